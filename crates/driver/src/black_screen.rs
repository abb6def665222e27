//! Finding what lights a black picture: a switch, a button, a key, or time.
//!
//! Each attempt is a list of options, played as `dump` would play it. So the advice is proven.

use crate::plan::MAX_FRAMES;
use crate::{Dut, FRAMES_A_LEVEL, Mode, Plan, Playback, Test, effort, read, unless_dark};
use anyhow::Result;
use diagnostics::Stimulus;
use host::threads::{side_by_side, with_a_deep_stack};
use itertools::Itertools;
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

pub const IN_VAIN: &str = "a short search found no input or wait that lights it; it may \
    need several inputs (--set) or more time (--skip), or else no colour reaches the pins";

/// Some bits of one port.
type Group = Vec<Bit>;

enum Attempt {
    Wait(Frames),
    Flip(Vec<Group>),
    /// These groups are taken to be active low, and so go high. Then one bit is pressed and released.
    PressLow(Vec<Group>, Bit),
    Key(&'static str),
    Text,
}

struct Lit {
    attempt: Attempt,
    /// Beside the user's own, as names and values.
    options: Vec<[String; 2]>,
    frame: Frames,
    picture: Frame,
}

struct Search<'a> {
    dut: &'a Arc<Dut>,
    test: &'a Test,
    mode: Mode,
    /// The frame at which the user's own changes are over, and the ports' values then.
    start: Frames,
    at_rest: Vec<u64>,
    /// How many frames each way of searching may simulate.
    most_frames: AtomicU64,
}

/// `None` if the search found nothing.
pub fn find(dut: &Arc<Dut>, test: &Test) -> Result<Option<Stimulus>> {
    let _doing = host::activity::start("trying what lights the black picture");
    let plan = Plan::requested(dut, test, Some(1))?;
    let mode = Playback::start(dut.clone(), &plan).map(|playback| playback.mode().clone());
    let Some(mode) = unless_dark(mode)? else {
        return Ok(None);
    };
    let mut at_rest = plan.initial_values(dut);
    for (_, drive) in &plan.changes {
        drive.apply(&mut at_rest);
    }
    let clocks = (SECONDS * effort::clocks_a_second(dut)?).max(LEAST_CLOCKS);
    let clock = dut.source.simulator().map_or(1, Simulator::clock_ticks);
    let search = Search {
        dut,
        test,
        most_frames: (clocks * clock / mode.lock.frame.period).into(),
        mode,
        start: plan.last_change().min(MAX_FRAMES),
        at_rest,
    };
    Ok(search.run()?.map(|lit| search.worded(lit)))
}

/// The run of one frame, with these words added to the command.
pub fn plan_with(dut: &Dut, mut test: Test, words: &[String]) -> Result<Plan> {
    test.frames = Some(1);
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

impl Search<'_> {
    fn run(&self) -> Result<Option<Lit>> {
        let budget = self.most_frames.load(Ordering::Relaxed);
        // No input gets the credit for what these frames show by themselves.
        if let Some(lit) = self.attempt(Attempt::Wait(2 * FRAMES_A_LEVEL), &mut 0)? {
            return Ok(Some(lit));
        }
        // The way that needs fewer frames wins, whichever is done first.
        let inputs = with_a_deep_stack(|| self.attempts())?;
        let ways = [inputs, vec![Attempt::Wait(LONGEST_WAIT)]].map(|way| || self.first_of(way));
        let found: Vec<_> = side_by_side(ways.into()).into_iter().try_collect()?;
        let best = found.into_iter().flatten().min_by_key(|(spent, _)| *spent);
        self.most_frames.store(budget, Ordering::Relaxed);
        best.map(|(_, lit)| self.narrowed(lit, 0)).transpose()
    }

    /// The first that lights the picture, with the frames that it took to get there.
    fn first_of(&self, attempts: Vec<Attempt>) -> Result<Option<(Frames, Lit)>> {
        let mut spent = 0;
        for attempt in attempts {
            if let Some(lit) = self.attempt(attempt, &mut spent)? {
                self.most_frames.fetch_min(spent, Ordering::Relaxed);
                return Ok(Some((spent, lit)));
            }
        }
        Ok(None)
    }

    /// The likeliest first.
    fn attempts(&self) -> Vec<Attempt> {
        let wiring = &self.dut.wiring;
        let bits = self.dut.reaching_the_colour(wiring.switches());
        let ports = bits.chunk_by(|a, b| a.port == b.port);
        let ports = Vec::from_iter(ports.map(|bits| bits.iter().rev().copied().collect_vec()));
        let is_narrow = |bits: &Group| bits.len() <= MOST_BUTTONS;
        let (mut narrow, wide): (Vec<_>, Vec<_>) = ports.iter().cloned().partition(is_narrow);
        let flip = |bits: Group| Attempt::Flip(vec![bits]);
        let each_bit = |bits: Group| bits.into_iter().rev().map(|bit| flip(vec![bit]));
        let mut attempts = narrow.iter().cloned().flat_map(each_bit).collect_vec();
        let wholes = ports.iter().filter(|bits| bits.len() > 1);
        attempts.extend(wholes.cloned().map(flip));
        if wiring.require(&Line::KEYBOARD).is_ok() {
            attempts.extend(KEYS.map(Attempt::Key));
        }
        if wiring.require(&[Line::Uart]).is_ok() {
            attempts.push(Attempt::Text);
        }
        if ports.len() > 1 {
            attempts.push(Attempt::Flip(ports));
        }
        // Nothing says that these are active low, so all of them are held down at rest.
        narrow.retain(|bits| read(bits, &self.at_rest) == 0);
        for bits in &narrow {
            let press = |&bit: &Bit| Attempt::PressLow(vec![bits.clone()], bit);
            attempts.extend(bits.iter().rev().map(press));
        }
        if narrow.len() > 1 {
            let press = |&bit: &Bit| Attempt::PressLow(narrow.clone(), bit);
            attempts.extend(narrow.iter().flatten().map(press));
        }
        attempts.extend(wide.into_iter().flat_map(each_bit));
        attempts
    }

    /// The options that put groups at rest, or flip them. `when` is empty, or such as `@4`.
    fn sets(&self, groups: &[Group], is_flipped: bool, when: &str) -> Vec<[String; 2]> {
        let set = |bits: &Group| {
            let mut value = read(bits, &self.at_rest);
            if is_flipped {
                value ^= u64::MAX >> (64 - bits.len());
            }
            let name = pinout::write_bits(bits, &self.dut.wiring.ports);
            let radix = if value > 9 { "0x" } else { "" };
            ["--set".into(), format!("{name}={radix}{value:X}{when}")]
        };
        groups.iter().map(set).collect()
    }

    /// Adds the frames that it simulates to those `spent`.
    fn attempt(&self, attempt: Attempt, spent: &mut Frames) -> Result<Option<Lit>> {
        let at = |step: Frames| format!("@{}", self.start + step * FRAMES_A_LEVEL);
        let typed = |option: &str, what: &str| vec![[option.to_owned(), what.to_owned() + &at(0)]];
        let (options, frames) = match &attempt {
            Attempt::Wait(frames) => (Vec::new(), *frames),
            Attempt::Flip(groups) => {
                let mut options = self.sets(groups, true, &at(0));
                options.extend(self.sets(groups, false, &at(1)));
                (options, 2 * FRAMES_A_LEVEL)
            }
            Attempt::PressLow(groups, bit) => {
                let mut options = self.sets(groups, true, &at(0));
                options.extend(self.sets(&[vec![*bit]], false, &at(1)));
                options.extend(self.sets(&[vec![*bit]], true, &at(2)));
                (options, 3 * FRAMES_A_LEVEL)
            }
            Attempt::Key(name) => (typed("--key", name), 2 * FRAMES_A_LEVEL),
            Attempt::Text => (typed("--uart", TEXT), FRAMES_A_LEVEL),
        };
        let mut goes_on = || {
            *spent += 1;
            *spent <= self.most_frames.load(Ordering::Relaxed)
        };
        if !goes_on() {
            return Ok(None);
        }
        let playback = Playback::in_mode(self.dut, &self.mode, &self.plan(&options)?);
        let lit = first_lit(playback, (0..self.start + frames).take_while(|_| goes_on()));
        Ok(unless_dark(lit)?.flatten().map(|(frame, picture)| Lit {
            attempt,
            options,
            frame,
            picture,
        }))
    }

    fn plan(&self, options: &[[String; 2]]) -> Result<Plan> {
        let mut from_the_start = self.test.clone();
        from_the_start.skip = None;
        plan_with(self.dut, from_the_start, options.as_flattened())
    }

    /// Without the ports that play no part, and then with half of a port's bits, for as long as
    /// they give the same picture.
    fn narrowed(&self, mut lit: Lit, mut spent: Frames) -> Result<Lit> {
        let Attempt::Flip(groups) = &lit.attempt else {
            return Ok(lit);
        };
        let half = |bits: &[Bit]| vec![bits.to_vec()];
        let all_but = |one: usize| [&groups[..one], &groups[one + 1..]].concat();
        let fewer = match &groups[..] {
            [bits] if bits.len() == 1 => Vec::new(),
            [bits] => bits.rchunks(bits.len().div_ceil(2)).map(half).collect(),
            _ => (0..groups.len()).map(all_but).collect(),
        };
        for fewer in fewer {
            if let Some(other) = self.attempt(Attempt::Flip(fewer), &mut spent)?
                && (groups.len() > 1 || other.picture.same_as(&lit.picture))
            {
                return self.narrowed(other, spent);
            }
        }
        // An input that needs no release is set from the start, if that lights the picture too.
        if lit.frame < self.start + FRAMES_A_LEVEL {
            lit.options.truncate(groups.len());
            let held = self.sets(groups, true, "");
            let playback = Playback::start(self.dut.clone(), &self.plan(&held)?);
            if let Some(Some(shown)) = unless_dark(first_lit(playback, 0..=lit.frame))? {
                (lit.options, (lit.frame, lit.picture)) = (held, shown);
            }
        }
        Ok(lit)
    }

    fn worded(&self, lit: Lit) -> Stimulus {
        let (test, frame, skip) = (self.test, lit.frame, self.test.skip.unwrap_or(0));
        let is_driven = test.inputs().next().is_some();
        let what = match &lit.attempt {
            Attempt::Wait(_) if is_driven || frame < skip => format!("frame {frame} is lit"),
            Attempt::Wait(_) => {
                let frames = count(frame as f64, "frame");
                format!("it lights by itself, after {frames}")
            }
            Attempt::Flip(groups) => {
                let spaced = |[_, set]: &[String; 2]| format!("`{}`", set.replace('=', " = "));
                let sets = list(&self.sets(groups, true, "").iter().map(spaced).collect_vec());
                if lit.options.len() > groups.len() {
                    format!("it lights after a press and release: {sets}")
                } else {
                    format!("it lights with {sets}")
                }
            }
            Attempt::PressLow(_, bit) => format!(
                "it lights after a press and release of `{}`, as a button that is active low",
                bit.name(&self.dut.wiring.ports)
            ),
            Attempt::Key(name) => format!("it lights with the keyboard's {name} key"),
            Attempt::Text => "it lights with text on the serial line".to_owned(),
        };
        // A release after that frame would be refused.
        let is_late = |set: &str| ports::parse_set(set).is_ok_and(|(.., at)| at > Some(frame));
        let in_time = lit
            .options
            .into_iter()
            .filter(|[flag, it]| flag != "--set" || !is_late(it));
        let mut options = Vec::from_iter(in_time.flatten());
        if frame != skip {
            options.extend(["--skip".to_owned(), frame.to_string()]);
        }
        let typed = options.iter().map(|word| quoted(word)).join(" ");
        Stimulus {
            advice: format!("{what}; to see that, add `{typed}`"),
            options,
            picture: lit.picture,
        }
    }
}

/// The first steady frame with any colour, or the next if this one was lit only part of the way down.
fn first_lit(
    playback: Result<Playback>,
    frames: impl Iterator<Item = Frames>,
) -> Result<Option<(Frames, Frame)>> {
    let mut playback = playback?;
    let mut next = || {
        let picture = playback.next(false)?.map(|shown| shown.picture);
        anyhow::Ok(picture.filter(|picture| playback.is_steady && has_colour(picture.pixels())))
    };
    let start = |picture: &Frame| picture.pixels().iter().position(|&at| at != Colour::BLACK);
    for frame in frames {
        if let Some(picture) = next()? {
            return Ok(Some(match unless_dark(next())?.flatten() {
                Some(later) if start(&later) < start(&picture) => (frame + 1, later),
                _ => (frame, picture),
            }));
        }
    }
    Ok(None)
}
