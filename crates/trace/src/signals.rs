//! Chooses the VGA pins among the variables of a waveform.

use super::{Probe, Trace};
use anyhow::{Result, bail};
use itertools::Itertools;
use pinout::{Constraints, Override};
use ports::{Bit, Direction, Port, VideoPins};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Anything wider is a memory, not pins.
const MAX_SIGNAL_BITS: u32 = 1024;
/// No design nests so deep, and every variable keeps a copy of its scope.
pub(super) const MAX_SCOPE_DEPTH: usize = 200;

pub(super) struct Variable {
    /// Such as `tb.uut`.
    pub scope: String,
    /// With any range, such as `rgb [11:0]`.
    pub reference: String,
    pub width: u32,
    /// An output, or else either.
    pub direction: Direction,
    /// Variables that are one net share a stream of values.
    pub stream: usize,
}

/// A variable, or a vector that was recorded bit by bit.
#[derive(Clone)]
struct Signal<'a> {
    scope: &'a str,
    port: Port,
    /// From the least significant up, each with its stream for a port.
    bits: Vec<Bit>,
}

/// The pins as one scope has them.
struct Candidate<'a> {
    /// `None` gathers signals from every scope.
    scope: Option<&'a str>,
    signals: Vec<Signal<'a>>,
    video: VideoPins,
    /// How many of the signals that the overrides name are this scope's own.
    named_by_user: usize,
}

impl Trace {
    /// Takes the scope nearest the top that has both syncs and colour.
    pub(super) fn choose_pins(&mut self, variables: &[Variable], pins: &[Override]) -> Result<()> {
        let signals = signals_of(variables);
        self.clock = clock_of(&signals, pins);
        let mut pins = pins.to_vec();
        pins.retain(|pin| pin.is_for_the_video());
        let names = pins.iter().flat_map(Override::port_names);
        let named: Vec<_> = names.map(|name| look_up(name, &signals)).try_collect()?;

        let everywhere = signals.iter().unique_by(|signal| &signal.port.name);
        let everywhere = everywhere.cloned().collect_vec();
        let scopes = signals.chunk_by(|a, b| a.scope == b.scope);
        let scopes = scopes.map(|own| (Some(own[0].scope), own));
        let (mut candidates, errors): (Vec<_>, Vec<_>) = scopes
            .chain([(None, &everywhere[..])])
            .map(|(scope, own)| Candidate::new(scope, own, &named, &pins))
            .partition_result();
        candidates.retain(|candidate| candidate.video.is_whole());
        let likeliest = candidates.iter().min_set_by_key(|each| each.rank());
        let Some(best) = likeliest.first() else {
            let first_error = errors.into_iter().next();
            return Err(first_error.unwrap_or_else(|| nothing_fits(&everywhere)));
        };
        self.pins = best.probe();
        let rival = likeliest.iter().find(|other| other.probe() != self.pins);
        if let (Some(rival), Some(hsync)) = (rival, best.video.hsync) {
            let [one, other] = [best, rival].map(|each| each.scope.unwrap_or_default());
            let hsync = hsync.name(&ports_of(&best.signals, true));
            bail!("both {one} and {other} have them; choose with `--pin hsync={hsync}`");
        }
        (self.depth, self.order_is_guessed) = (best.video.depth(), best.video.order_is_guessed);
        let roles = pinout::describe(&best.video, &ports_of(&best.signals, best.scope.is_none()));
        self.notes.push(match best.scope {
            None | Some("") => format!("the pins are {roles}"),
            Some(scope) => format!("the pins are in {scope}: {roles}"),
        });
        Ok(())
    }
}

/// The one that `--pin clock` names, or else the likeliest by name in the scope nearest the top.
fn clock_of(signals: &[Signal], overrides: &[Override]) -> Option<(String, Probe)> {
    let for_the_clock = overrides.iter().filter(|pin| pin.is_for_the_clock());
    let named = for_the_clock.flat_map(Override::port_names).last();
    // The scopes come from the top down.
    let by_name = || {
        let mut scopes = signals.chunk_by(|a, b| a.scope == b.scope);
        scopes.find_map(|own| Some(own[pinout::likeliest_clock(&ports_of(own, false))?].clone()))
    };
    let signal = named.and_then(|name| look_up(name, signals).ok());
    let signal = signal.or_else(by_name)?;
    let as_hsync = VideoPins {
        hsync: Some(Bit::lowest(0)),
        ..VideoPins::default()
    };
    Some((signal.path(), Probe::new(&as_hsync, |_| signal.bits[0])))
}

/// TMDS is not decoded from a trace.
fn unless_encoded(video: VideoPins) -> VideoPins {
    video.lanes.map_or(video, |_| VideoPins::default())
}

fn nothing_fits(signals: &[Signal]) -> anyhow::Error {
    let ports = ports_of(signals, false);
    let found = pinout::find(&ports, &Constraints::default(), &[]);
    let video = found
        .map(|pinout| unless_encoded(pinout.video))
        .unwrap_or_default();
    let (missing, role) = match (video.hsync, video.vsync) {
        (None, _) => ("hsync", "hsync"),
        (_, None) => ("vsync", "vsync"),
        _ => ("the colour", "rgb"),
    };
    anyhow::anyhow!(
        "no signal is named like {missing}; record it, or name it with `--pin {role}=SIGNAL`; \
         the signals are {}",
        pinout::list(ports.iter())
    )
}

impl<'a> Candidate<'a> {
    fn new(
        scope: Option<&'a str>,
        own: &[Signal<'a>],
        named: &[Signal<'a>],
        overrides: &[Override],
    ) -> Result<Self> {
        let mut signals = own.to_vec();
        let mut named_by_user = 0;
        for signal in named {
            let is_alike = |other: &Signal| other.port.name.eq_ignore_ascii_case(&signal.port.name);
            named_by_user += usize::from(own.iter().any(is_alike) || scope == Some(signal.scope));
            if !signals.iter().any(is_alike) {
                signals.push(signal.clone());
            }
        }
        let ports = ports_of(&signals, false);
        let video = pinout::find(&ports, &Constraints::default(), overrides)?.video;
        Ok(Self {
            scope,
            video: unless_encoded(video),
            signals,
            named_by_user,
        })
    }

    /// Lower is better.
    fn rank(&self) -> impl Ord + use<> {
        let depth = self.scope.map(depth_of);
        let lacks_a_channel = self.video.depth().contains(&0);
        let unnamed = Reverse(self.named_by_user);
        (depth.is_none(), unnamed, lacks_a_channel, depth)
    }

    fn probe(&self) -> Probe {
        let source_of = |bit: Bit| self.signals[bit.port].bits[bit.position as usize];
        Probe::new(&self.video, source_of)
    }
}

fn ports_of(signals: &[Signal], with_scopes: bool) -> Vec<Port> {
    let mut ports = Vec::from_iter(signals.iter().map(|signal| signal.port.clone()));
    if with_scopes {
        for (port, signal) in ports.iter_mut().zip(signals) {
            port.name = signal.path();
        }
    }
    ports
}

impl Signal<'_> {
    fn path(&self) -> String {
        let name = self.port.name.rsplit(['.', '/']).next().unwrap_or_default();
        let path = format!("{}.{name}", self.scope);
        path.trim_start_matches('.').to_owned()
    }
}

fn depth_of(scope: &str) -> usize {
    scope.split_terminator('.').count()
}

/// The signal nearest the top whose path ends in `name`, renamed so that an override finds it.
fn look_up<'a>(name: &str, signals: &[Signal<'a>]) -> Result<Signal<'a>> {
    let dotted = name.replace('/', ".");
    let ending = format!(".{}", dotted.trim_start_matches('.'));
    let find = |fold: fn(&str) -> String| {
        let path = |signal: &Signal| fold(&format!(".{}.{}", signal.scope, signal.port.name));
        signals.iter().find(|it| path(it).ends_with(&fold(&ending)))
    };
    let Some(signal) = find(str::to_owned).or_else(|| find(str::to_ascii_lowercase)) else {
        let all = pinout::list(ports_of(signals, true).iter());
        bail!("there is no signal `{name}`; the signals are {all}");
    };
    let mut signal = signal.clone();
    name.clone_into(&mut signal.port.name);
    Ok(signal)
}

/// The signals, scope by scope from the top down.
fn signals_of(variables: &[Variable]) -> Vec<Signal<'_>> {
    // ModelSim records a vector as one variable a bit, so every name gathers its bits by index.
    let mut vectors: BTreeMap<_, (&Variable, bool, BTreeMap<i32, Bit>)> = BTreeMap::new();
    let could_be_pins = |variable: &&Variable| (1..=MAX_SIGNAL_BITS).contains(&variable.width);
    for variable in variables.iter().filter(could_be_pins) {
        let (name, msb, lsb) = split_range(&variable.reference, variable.width);
        let key = (depth_of(&variable.scope), &variable.scope, name);
        let first = (variable, msb < lsb, BTreeMap::new());
        let (.., bits) = vectors.entry(key).or_insert(first);
        for position in 0..variable.width {
            let index = lsb + (msb - lsb).signum() * position as i32;
            let port = variable.stream;
            bits.entry(index).or_insert(Bit { port, position });
        }
    }
    let mut signals = Vec::new();
    for ((_, scope, name), (variable, ascending, bits)) in vectors {
        let mut bits = Vec::from_iter(bits);
        if ascending {
            bits.reverse();
        }
        if bits.windows(2).any(|two| two[0].0.abs_diff(two[1].0) != 1) {
            continue;
        }
        let port = Port {
            lsb_index: bits[0].0,
            ascending,
            ..Port::new(name, variable.direction, bits.len() as u32)
        };
        let bits = bits.into_iter().map(|(_, bit)| bit).collect();
        signals.push(Signal { scope, port, bits });
    }
    signals
}

/// The name, and the indices of the first and last bit. An index that does not fit the width
/// picks an element of an array, and stays in the name.
fn split_range(reference: &str, width: u32) -> (&str, i32, i32) {
    let reference = reference.trim().trim_start_matches('\\');
    let ranged = || {
        let unclosed = reference.strip_suffix([']', ')'])?;
        let (name, range) = unclosed.rsplit_once(['[', '('])?;
        let (msb, lsb) = range.split_once(':').unwrap_or((range, range));
        let (msb, lsb): (i32, i32) = (msb.trim().parse().ok()?, lsb.trim().parse().ok()?);
        (msb.abs_diff(lsb) == width - 1).then_some((name.trim(), msb, lsb))
    };
    ranged().unwrap_or((reference, width as i32 - 1, 0))
}
