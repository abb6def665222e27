//! Finding what lights a black picture: a switch, a button, a key, or time.
//!
//! Each attempt is a list of options, played as `dump` would play it. So the advice is proven.

use super::dut::Dut;
use super::effort;
use super::mode::Mode;
use super::plan::{MAX_FRAMES, Plan};
use super::playback::{Playback, is_the_designs_fault};
use super::settings::Test;
use super::wiring::read;
use crate::plan::FRAMES_A_LEVEL;
use anyhow::Result;
use diagnostics::Stimulus;
use host::activity;
use host::threads::{side_by_side, with_a_deep_stack};
use pinout::write_bits;
use ports::Bit;
use signal::typing::Line;
use signal::units::{Clocks, Frames};
use signal::{Colour, Frame, has_colour};
use simulation::sim::Simulator;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use text::words::{count, list, quoted};

/// The work of each way of searching, in the seconds of `effort`. Narrowing down gets as much again.
const SECONDS: u64 = 5;
/// A slow design gets this many clocks all the same.
const LEAST_CLOCKS: Clocks = 60_000_000;
const LONGEST_WAIT: Frames = 600;
/// A port of more bits is first tried as a whole.
const MOST_BUTTONS: usize = 5;
const KEYS: [&str; 3] = ["enter", "space", "a"];
const TEXT: &str = r"A\r";

#[derive(Clone)]
enum Attempt {
    Wait(Frames),
    /// Each group is of one port.
    Flip(Vec<Vec<Bit>>),
    /// These groups are taken to be active low, and so go high. Then one bit is pressed and released.
    PressLow(Vec<Vec<Bit>>, Bit),
    Key(&'static str),
    Text,
}

/// Options beside the user's own, as names and values.
type Options = Vec<(&'static str, String)>;

struct Lit {
    attempt: Attempt,
    options: Options,
    frame: Frames,
    picture: Frame,
}

struct Search<'a> {
    dut: &'a Arc<Dut>,
    test: &'a Test,
    mode: Mode,
    /// The ports' values once the user's own changes are over, and the frame of that.
    at_rest: (Vec<u64>, Frames),
    /// How many frames each way of searching may simulate.
    most_frames: AtomicU64,
}

pub const IN_VAIN: &str = "a short search found no input or wait that lights it; it may \
    need several inputs (--set) or more time (--skip), or else no colour reaches the pins";

/// `None` if the search found nothing.
pub fn find(dut: &Arc<Dut>, test: &Test) -> Result<Option<Stimulus>> {
    let _doing = activity::start("trying what lights the black picture");
    let plan = Plan::requested(dut, test, Some(1))?;
    let Some(playback) = unless_dark(Playback::start(dut.clone(), &plan).map(Some))? else {
        return Ok(None);
    };
    let mut values = plan.initial_values(dut);
    for (_, drive) in &plan.changes {
        drive.apply(&mut values);
    }
    let mode = playback.mode().clone();
    drop(playback);
    let clocks = (SECONDS * effort::clocks_a_second(dut)?).max(LEAST_CLOCKS);
    let clock = dut.source.simulator().map_or(1, Simulator::clock_ticks);
    let search = Search {
        dut,
        test,
        most_frames: (clocks * clock / mode.lock.frame.period).into(),
        mode,
        at_rest: (values, plan.last_change().min(MAX_FRAMES)),
    };
    Ok(search.run()?.map(|lit| search.worded(lit)))
}

/// The run of one frame, with these words added to the command.
pub fn plan_with(dut: &Dut, test: &Test, words: &[String]) -> Result<Plan> {
    let mut test = Test {
        frames: Some(1),
        ..test.clone()
    };
    for [name, value] in words.as_chunks().0 {
        match name.as_str() {
            "--set" => test.set.push(value.clone()),
            "--key" => test.key.push(value.clone()),
            "--uart" => test.uart.push(value.clone()),
            _ => test.skip = Some(value.parse()?),
        }
    }
    Plan::requested(dut, &test, None)
}

fn words(options: &Options) -> Vec<String> {
    let pairs = options
        .iter()
        .map(|(name, value)| [(*name).to_owned(), value.clone()]);
    pairs.flatten().collect()
}

/// An attempt that stops the design, or its syncs, has lit nothing.
fn unless_dark<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(error) if is_the_designs_fault(&error) => Ok(None),
        result => result,
    }
}

impl Search<'_> {
    fn run(&self) -> Result<Option<Lit>> {
        let budget = self.most_frames.load(Ordering::Relaxed);
        // No input gets the credit for what these frames show by themselves.
        if let Some(lit) = self.attempt(Attempt::Wait(2 * FRAMES_A_LEVEL), &mut 0)? {
            return Ok(Some(lit));
        }
        // The way that needs fewer frames wins, whichever is done first.
        let way = |attempts: Vec<Attempt>| {
            move || {
                let mut spent = 0;
                for attempt in attempts {
                    if let Some(lit) = self.attempt(attempt, &mut spent)? {
                        self.most_frames.fetch_min(spent, Ordering::Relaxed);
                        return Ok(Some((spent, lit)));
                    }
                }
                anyhow::Ok(None)
            }
        };
        let ways = [
            with_a_deep_stack(|| self.attempts())?,
            vec![Attempt::Wait(LONGEST_WAIT)],
        ];
        let found = side_by_side(ways.map(way).into())
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let Some((_, lit)) = found.into_iter().flatten().min_by_key(|(spent, _)| *spent) else {
            return Ok(None);
        };
        self.most_frames.store(budget, Ordering::Relaxed);
        Ok(Some(self.simplest(self.narrowed(lit)?)?))
    }

    /// The likeliest first.
    fn attempts(&self) -> Vec<Attempt> {
        let wiring = &self.dut.wiring;
        let spare = self.dut.reaching_the_colour(wiring.switches());
        let ports = spare.chunk_by(|a, b| a.port == b.port);
        let ports = Vec::from_iter(ports.map(|bits| Vec::from_iter(bits.iter().rev().copied())));
        let (narrow, wide): (Vec<_>, Vec<_>) =
            ports.iter().partition(|bits| bits.len() <= MOST_BUTTONS);
        let each_bit = |ports: &[&Vec<Bit>]| {
            let bits = ports.iter().flat_map(|bits| bits.iter().rev());
            Vec::from_iter(bits.map(|&bit| Attempt::Flip(vec![vec![bit]])))
        };
        let mut attempts = each_bit(&narrow);
        let wholes = ports.iter().filter(|bits| bits.len() > 1);
        attempts.extend(wholes.map(|bits| Attempt::Flip(vec![bits.clone()])));
        if wiring.require(&Line::KEYBOARD).is_ok() {
            attempts.extend(KEYS.map(Attempt::Key));
        }
        if wiring.require(&[Line::Uart]).is_ok() {
            attempts.push(Attempt::Text);
        }
        if ports.len() > 1 {
            attempts.push(Attempt::Flip(ports.clone()));
        }
        // Nothing says that these are active low, so all of them are held down at rest.
        let low = Vec::from_iter(
            narrow
                .into_iter()
                .filter(|bits| read(bits, &self.at_rest.0) == 0)
                .cloned(),
        );
        for bits in &low {
            let press = |&bit: &Bit| Attempt::PressLow(vec![bits.clone()], bit);
            attempts.extend(bits.iter().rev().map(press));
        }
        if low.len() > 1 {
            let press = |&bit: &Bit| Attempt::PressLow(low.clone(), bit);
            attempts.extend(low.iter().flatten().map(press));
        }
        attempts.extend(each_bit(&wide));
        attempts
    }

    fn sets(&self, groups: &[Vec<Bit>], is_flipped: bool, frame: Option<Frames>) -> Options {
        let set = |bits: &Vec<Bit>| {
            let flipped = if is_flipped {
                u64::MAX >> (64 - bits.len())
            } else {
                0
            };
            let value = read(bits, &self.at_rest.0) ^ flipped;
            let value = if value > 9 {
                format!("0x{value:X}")
            } else {
                value.to_string()
            };
            let when = frame.map_or(String::new(), |frame| format!("@{frame}"));
            (
                "--set",
                format!("{}={value}{when}", write_bits(bits, &self.dut.wiring.ports)),
            )
        };
        groups.iter().map(set).collect()
    }

    /// Adds the frames that it simulates to those `spent`.
    fn attempt(&self, attempt: Attempt, spent: &mut Frames) -> Result<Option<Lit>> {
        let start = self.at_rest.1;
        let (options, frames) = match &attempt {
            Attempt::Wait(frames) => (Vec::new(), *frames),
            Attempt::Flip(groups) => {
                let release = self.sets(groups, false, Some(start + FRAMES_A_LEVEL));
                (
                    [self.sets(groups, true, Some(start)), release].concat(),
                    2 * FRAMES_A_LEVEL,
                )
            }
            Attempt::PressLow(groups, bit) => {
                let (button, step) = ([vec![*bit]], |count| Some(start + count * FRAMES_A_LEVEL));
                let steps = [
                    self.sets(groups, true, step(0)),
                    self.sets(&button, false, step(1)),
                    self.sets(&button, true, step(2)),
                ];
                (steps.concat(), 3 * FRAMES_A_LEVEL)
            }
            Attempt::Key(name) => (
                vec![("--key", format!("{name}@{start}"))],
                2 * FRAMES_A_LEVEL,
            ),
            Attempt::Text => (vec![("--uart", format!("{TEXT}@{start}"))], FRAMES_A_LEVEL),
        };
        let mut goes_on = || {
            *spent += 1;
            *spent <= self.most_frames.load(Ordering::Relaxed)
        };
        if !goes_on() {
            return Ok(None);
        }
        let playback =
            Playback::in_mode(self.dut.clone(), self.mode.clone(), &self.plan(&options)?);
        let lit = unless_dark(
            playback.and_then(|playback| first_lit(playback, start + frames, goes_on)),
        )?;
        Ok(lit.map(|(frame, picture)| Lit {
            attempt,
            options,
            frame,
            picture,
        }))
    }

    fn plan(&self, options: &Options) -> Result<Plan> {
        let from_the_start = Test {
            skip: None,
            ..self.test.clone()
        };
        plan_with(self.dut, &from_the_start, &words(options))
    }

    /// Without the ports that play no part, and then with half of a port's bits, for as long as
    /// they give the same picture.
    fn narrowed(&self, mut lit: Lit) -> Result<Lit> {
        let mut spent = 0;
        'smaller: while let Attempt::Flip(groups) = lit.attempt.clone() {
            let fewer = match &groups[..] {
                [bits] if bits.len() == 1 => break,
                [bits] => Vec::from_iter(
                    bits.rchunks(bits.len().div_ceil(2))
                        .map(|half| vec![half.to_vec()]),
                ),
                _ => Vec::from_iter(
                    (0..groups.len())
                        .map(|left_out| [&groups[..left_out], &groups[left_out + 1..]].concat()),
                ),
            };
            for fewer in fewer {
                let other = self.attempt(Attempt::Flip(fewer), &mut spent)?;
                if let Some(other) =
                    other.filter(|other| groups.len() > 1 || other.picture.same_as(&lit.picture))
                {
                    lit = other;
                    continue 'smaller;
                }
            }
            break;
        }
        Ok(lit)
    }

    /// An input that needs no release is set from the start, if that lights the picture too.
    fn simplest(&self, mut lit: Lit) -> Result<Lit> {
        let Attempt::Flip(groups) = &lit.attempt else {
            return Ok(lit);
        };
        if lit.frame < self.at_rest.1 + FRAMES_A_LEVEL {
            lit.options.truncate(groups.len());
            let options = self.sets(groups, true, None);
            let playback = Playback::start(self.dut.clone(), &self.plan(&options)?);
            let held = playback.and_then(|playback| first_lit(playback, lit.frame + 1, || true));
            if let Some((frame, picture)) = unless_dark(held)? {
                return Ok(Lit {
                    options,
                    frame,
                    picture,
                    ..lit
                });
            }
        }
        Ok(lit)
    }

    fn worded(
        &self,
        Lit {
            attempt,
            mut options,
            frame,
            picture,
        }: Lit,
    ) -> Stimulus {
        let is_driven = [&self.test.set, &self.test.key, &self.test.uart]
            .iter()
            .any(|entries| !entries.is_empty());
        let what = match &attempt {
            Attempt::Wait(_) if is_driven || frame < self.test.skip.unwrap_or(0) => {
                format!("frame {frame} is lit")
            }
            Attempt::Wait(_) => format!(
                "it lights by itself, after {}",
                count(frame as f64, "frame")
            ),
            Attempt::Flip(groups) => {
                let sets = self.sets(groups, true, None);
                let sets = list(&Vec::from_iter(
                    sets.iter()
                        .map(|(_, set)| format!("`{}`", set.replace('=', " = "))),
                ));
                let is_released = options.len() > groups.len();
                format!(
                    "it lights {} {sets}",
                    if is_released {
                        "after a press and release:"
                    } else {
                        "with"
                    }
                )
            }
            Attempt::PressLow(_, bit) => format!(
                "it lights after a press and release of `{}`, as a button that is active low",
                bit.name(&self.dut.wiring.ports)
            ),
            Attempt::Key(name) => format!("it lights with the keyboard's {name} key"),
            Attempt::Text => "it lights with text on the serial line".to_owned(),
        };
        if frame != self.test.skip.unwrap_or(0) {
            options.push(("--skip", frame.to_string()));
        }
        let options = words(&options);
        let typed = Vec::from_iter(options.iter().map(|word| quoted(word))).join(" ");
        Stimulus {
            advice: format!("{what}; to see that, add `{typed}`"),
            options,
            picture,
        }
    }
}

/// The first steady frame with any colour, or the next if this one was lit only part of the way down.
fn first_lit(
    mut playback: Playback,
    end: Frames,
    mut goes_on: impl FnMut() -> bool,
) -> Result<Option<(Frames, Frame)>> {
    let mut next = || -> Result<Option<Frame>> {
        let picture = playback.next(false)?.map(|shown| shown.picture);
        Ok(picture.filter(|picture| playback.is_steady() && has_colour(picture.pixels())))
    };
    for frame in (0..end).take_while(|_| goes_on()) {
        let Some(picture) = next()? else { continue };
        let first_lit_pixel = |picture: &Frame| {
            picture
                .pixels()
                .iter()
                .position(|&colour| colour != Colour::BLACK)
        };
        let starts_higher = |later: &Frame| first_lit_pixel(later) < first_lit_pixel(&picture);
        return Ok(Some(match unless_dark(next())? {
            Some(later) if starts_higher(&later) => (frame + 1, later),
            _ => (frame, picture),
        }));
    }
    Ok(None)
}
