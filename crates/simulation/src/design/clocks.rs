//! Which clocks to drive, and how fast.
//!
//! Each output of a PLL stand-in is a `vgabench_clock` (see `vendor/blocks`), which the driver
//! toggles like an input. A clock that affects nothing is left still, so a design whose board
//! clock only feeds a PLL runs on the PLL's output alone.

use super::pll::{Pll, Plls};
use super::{Design, waves};
use crate::sim::Simulator;
use pinout::Clock;
use ports::Bit;
use signal::units::Ticks;
use std::collections::BTreeMap;
use text::frequency::megahertz;
use verilator::Generated;
use verilog::names::as_written;

/// Only the ratios between clocks matter when the board's is unknown.
const SOME_BOARD_HZ: f64 = 100e6;

/// The delay of a wave that does not rise.
pub(super) const NEVER: Ticks = Ticks::MAX / 2;

/// The signals of stand-ins that end in `vgabench_<role>`.
pub(super) fn stand_in_signals(model: &Generated, role: &str) -> Vec<usize> {
    let ending = format!("__DOT__vgabench_{role}");
    (0..model.signals.len())
        .filter(|&signal| model.signals[signal].ends_with(&ending))
        .collect()
}

/// The board's clocks, then the stand-ins'.
pub(super) fn all(model: &Generated, board: &[Clock]) -> Vec<Bit> {
    let mut clocks = Vec::from_iter(board.iter().map(|clock| clock.bit));
    let generated = ["out", "tick"].map(|role| stand_in_signals(model, role));
    clocks.extend(
        generated
            .concat()
            .iter()
            .map(|&port| Bit { port, position: 0 }),
    );
    clocks
}

/// The clocks that affect anything.
pub(super) fn driven(model: &Generated, board: &[Clock]) -> Vec<Bit> {
    let mut clocks = all(model, board);
    clocks.retain(|bit| model.is_used(bit.port));
    clocks
}

#[derive(Clone, Copy)]
pub(super) struct Rate {
    pub hz: f64,
    pub is_known: bool,
    /// Seconds by which it rises after the board's clock.
    delay: f64,
}

impl Rate {
    fn of_the_board(hz: Option<f64>, otherwise: Option<f64>) -> Self {
        Self {
            hz: hz.or(otherwise).unwrap_or(SOME_BOARD_HZ),
            is_known: hz.is_some(),
            delay: 0.0,
        }
    }
}

#[derive(Default)]
pub(super) struct Clocking {
    pub tick_seconds: Option<f64>,
    pub notes: Vec<String>,
    /// The rate of each clock input in use, where that is known, and the same in words.
    pub inputs: Vec<(f64, String)>,
    pub plls: Plls,
    board: BTreeMap<Bit, Rate>,
}

impl Clocking {
    /// `None` if the PLL gets no clock.
    pub fn input_of(&self, pll: &Pll) -> Option<Rate> {
        let feed = pll.feed?;
        let mut rate = self.rate_of(feed.clock)?;
        if feed.is_inverted {
            rate.delay += 0.5 / rate.hz;
        }
        rate.hz /= feed.division;
        Some(rate)
    }

    fn rate_of(&self, clock: Bit) -> Option<Rate> {
        let Some(output) = self.plls.outputs.get(&clock.port) else {
            return self.board.get(&clock).copied();
        };
        let mut rate = match output.pll {
            Some(pll) => self.input_of(&self.plls.all[pll])?,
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
        self.plls.runs(clock).then_some(rate)
    }
}

impl Design {
    /// Sets the simulator's waves, and keeps a PLL that cannot lock from saying that it has.
    pub(super) fn time(
        &self,
        simulator: &mut Simulator,
        plls: Plls,
        board: &[Clock],
        driven: &[Bit],
    ) -> Clocking {
        for (number, pll) in plls.all.iter().enumerate() {
            if let Some(locked) = pll.signals.get("vgabench_locked")
                && !plls.locks(number)
            {
                simulator.lock_signals.retain(|signal| signal != locked);
            }
        }
        let mut clocking = Clocking {
            plls,
            ..Clocking::default()
        };
        for clock in board {
            let fed = clocking.plls.all.iter().filter_map(|pll| {
                let feed = pll.feed.filter(|feed| feed.clock == clock.bit)?;
                Some(pll.input_hz * feed.division)
            });
            let fed = Vec::from_iter(fed);
            let stated = self.stated_rate(clock, clock.bit == board[0].bit, &fed);
            if !fed.is_empty() || driven.contains(&clock.bit) {
                let rate = stated.map_or("frequency unknown".to_owned(), |(hz, from)| {
                    format!("{} from {from}", megahertz(hz))
                });
                let name = clock.bit.name(&simulator.ports);
                clocking.notes.push(format!("clock = {name} ({rate})"));
                let input = stated.map(|(hz, _)| (hz, format!("{name} ({rate})")));
                clocking.inputs.extend(input);
            }
            let rate = Rate::of_the_board(stated.map(|(hz, _)| hz), board[0].hz);
            clocking.board.insert(clock.bit, rate);
        }
        let (mut shapes, mut is_known) = (Vec::new(), true);
        for &clock in driven {
            let Some(rate) = clocking.rate_of(clock) else {
                continue;
            };
            let output = clocking.plls.outputs.get(&clock.port);
            let path = self.model().signals[clock.port].strip_suffix("vgabench_out");
            if let Some(path) = path.filter(|_| rate.is_known) {
                let note = format!("{} runs at {}", label(path), megahertz(rate.hz));
                clocking.notes.push(note);
            }
            // A PLL's watch on its input times nothing that shows.
            is_known &= rate.is_known || output.is_some() && path.is_none();
            shapes.push(waves::Shape {
                hz: rate.hz,
                phase: 360.0 * rate.delay * rate.hz,
                duty: output.map_or(0.5, |output| output.duty),
            });
        }
        let (mut waves, tick_seconds) = waves::in_ticks(&shapes);
        for (at, &clock) in driven.iter().enumerate() {
            if !clocking.plls.runs(clock) {
                waves.insert(at, waves[0]);
                waves[at].delay = NEVER;
            }
        }
        simulator.waves = waves;
        clocking.tick_seconds = is_known.then_some(tick_seconds);
        clocking
    }

    /// A board clock's rate, and who says so. `by_plls` is what each PLL that it feeds implies, or 0.
    fn stated_rate<'a>(
        &self,
        clock: &'a Clock,
        is_first: bool,
        by_plls: &[f64],
    ) -> Option<(f64, &'a str)> {
        let own = clock.hz.map(|hz| (hz, clock.hz_from.as_str()));
        let implied = by_plls.iter().find(|&&hz| hz > 0.0);
        let plls = implied.map(|&hz| (hz, "its PLL's parameters"));
        let labs = (self.options.labs_clock_hz).map(|hz| (hz, "the lab; --clock gives another"));
        let is_given = self.options.clock_hz.is_some();
        // Of every input, or a second one could be named for any rate that suits the design.
        if self.options.labs_clock_is_stated && !clock.is_an_oscillator && !is_given {
            return labs;
        }
        own.or(plls).or(labs.filter(|_| is_first))
    }
}

/// An instance's path below the top, from what C++ puts before the names of its signals.
pub(super) fn label(scope: &str) -> String {
    let labels = scope.trim_end_matches("__DOT__").split("__DOT__").skip(1);
    Vec::from_iter(labels.map(as_written)).join(".")
}
