//! A design's PLLs: what feeds each, which of their outputs run, and how fast.
//!
//! The variables that are read here are those of `vgabench_pll` and `vgabench_clock`, in `vendor/blocks`.

mod counted;
mod faults;
mod inputs;
mod trace;

pub(super) use faults::faults;
pub(super) use inputs::cone_through_plls;

use crate::sim::Simulation;
use anyhow::Result;
use ports::Bit;
use std::collections::BTreeMap;

const INSTANCE: &str = "vgabench_pll__DOT__";
/// Below that.
const INPUT_PIN: &str = "input_pin__DOT__vgabench_in";
const FEEDBACK_PIN: &str = "feedback_pin__DOT__vgabench_in";
/// Only the ratios between clocks matter when the board's is unknown.
const SOME_BOARD_HZ: f64 = 100e6;

/// No PLL feeds itself, directly or through others.
#[derive(Default)]
pub struct Plls {
    pub all: Vec<Pll>,
    /// Every clock that a stand-in makes, by its signal.
    pub outputs: BTreeMap<usize, Output>,
    pub board: BTreeMap<Bit, Rate>,
}

#[derive(Default)]
pub struct Pll {
    /// What C++ puts before the names of the part's signals.
    scope: String,
    /// The variables of its `vgabench_pll`, by their names in that.
    pub signals: BTreeMap<String, usize>,
    /// As its parameters state it, or 0.
    input_hz: f64,
    feed: Option<Feed>,
    feedback: Feedback,
    /// Its reset is tied active, which a PLL that it feeds would not notice.
    is_off: bool,
}

/// The clock that a PLL's input follows.
#[derive(Clone, Copy)]
struct Feed {
    clock: Bit,
    division: f64,
    is_inverted: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Feedback {
    /// By how much the output that is fed back makes it run faster than its parameters mean.
    Closed(f64),
    #[default]
    Open,
    /// A DLL gets back nothing that it can compare with its input.
    Unfit,
}

/// 0 stands for "not stated".
#[derive(Default)]
pub struct Output {
    /// `None` for an oscillator.
    pll: Option<usize>,
    ratio: f64,
    hz: f64,
    phase: f64,
    pub duty: f64,
    needs_feedback: bool,
    is_used: bool,
}

#[derive(Clone, Copy)]
pub struct Rate {
    pub hz: f64,
    pub is_known: bool,
    /// Seconds by which it rises after the board's clock.
    pub delay: f64,
}

impl Rate {
    pub fn of_the_board(hz: Option<f64>, otherwise: Option<f64>) -> Self {
        Self {
            hz: hz.or(otherwise).unwrap_or(SOME_BOARD_HZ),
            is_known: hz.is_some(),
            delay: 0.0,
        }
    }
}

impl Pll {
    fn member(&self, name: &str) -> String {
        format!("{}{INSTANCE}{name}", self.scope)
    }

    /// 0 if it has no such variable.
    fn read(&self, simulation: &mut Simulation, name: &str) -> Result<u64> {
        let signal = self.signals.get(name);
        signal.map_or(Ok(0), |&signal| simulation.signal(signal))
    }

    fn is_steered(&self) -> bool {
        matches!(self.feedback, Feedback::Closed(_))
    }
}

impl Plls {
    fn maker_of(&self, clock: Bit) -> Option<usize> {
        self.outputs.get(&clock.port)?.pll
    }

    fn descends_from(&self, clock: Bit, number: usize) -> bool {
        self.maker_of(clock).is_some_and(|maker| {
            let feed = self.all[maker].feed;
            maker == number || feed.is_some_and(|feed| self.descends_from(feed.clock, number))
        })
    }

    pub fn runs(&self, clock: Bit) -> bool {
        self.maker_of(clock).is_none_or(|maker| {
            let (pll, output) = (&self.all[maker], &self.outputs[&clock.port]);
            self.is_fed(pll) && !pll.is_off && (pll.is_steered() || !output.needs_feedback)
        })
    }

    fn is_fed(&self, pll: &Pll) -> bool {
        pll.feed.is_some_and(|feed| self.runs(feed.clock))
    }

    /// A DCM locks without feedback if only its synthesiser is used.
    pub fn locks(&self, number: usize) -> bool {
        let (pll, mut needed) = (&self.all[number], self.needed_outputs(number).into_iter());
        self.is_fed(pll) && (pll.is_steered() || !needed.any(|output| output.needs_feedback))
    }

    /// Those of a PLL's outputs that are used, or feed a PLL with such an output.
    fn needed_outputs(&self, number: usize) -> Vec<&Output> {
        let feeds = |signal: usize, other: usize| {
            let feed = self.all[other].feed;
            feed.is_some_and(|it| it.clock.port == signal) && !self.needed_outputs(other).is_empty()
        };
        let needed = self.outputs.iter().filter(|&(&signal, output)| {
            output.pll == Some(number)
                && (output.is_used || (0..self.all.len()).any(|other| feeds(signal, other)))
        });
        needed.map(|(_, output)| output).collect()
    }

    /// A clock's rate according to each PLL that it feeds, or 0.
    pub fn implied_rates(&self, clock: Bit) -> Vec<f64> {
        let implied = |pll: &Pll| {
            let feed = pll.feed.filter(|feed| feed.clock == clock)?;
            Some(pll.input_hz * feed.division)
        };
        self.all.iter().filter_map(implied).collect()
    }

    /// `None` if the PLL gets no clock.
    fn input_of(&self, pll: &Pll) -> Option<Rate> {
        let feed = pll.feed?;
        let mut rate = self.rate_of(feed.clock)?;
        if feed.is_inverted {
            rate.delay += 0.5 / rate.hz;
        }
        rate.hz /= feed.division;
        Some(rate)
    }

    pub fn rate_of(&self, clock: Bit) -> Option<Rate> {
        let Some(output) = self.outputs.get(&clock.port) else {
            return self.board.get(&clock).copied();
        };
        let mut rate = match output.pll {
            Some(pll) => self.input_of(&self.all[pll])?,
            None => Rate::of_the_board(None, None),
        };
        if output.ratio > 0.0 {
            rate.hz *= output.ratio;
        } else if output.hz > 0.0 {
            (rate.hz, rate.is_known) = (output.hz, true);
        } else {
            rate.is_known = false;
        }
        rate.delay += output.phase / 360.0 / rate.hz;
        self.runs(clock).then_some(rate)
    }
}
