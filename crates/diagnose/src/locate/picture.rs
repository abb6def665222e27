//! The part of the source behind wrong pixels: the one that, changed a little, mends them and
//! spoils no others.

use super::guesses::{Guess, Prior};
use super::samples::{Sample, Samples};
use super::{Suspects, line_of, moves};
use anyhow::Result;
use circuit::{Machine, NodeId, Op, SignalId, mask};
use std::cmp::Reverse;

/// Nodes evaluated for one finding, which is about a tenth of a second's worth.
const MOST_WORK: u64 = 15_000_000;

/// What is tried in place of the design as it is.
#[derive(Clone, Copy)]
enum Edit {
    Node(Guess),
    /// A register, such as a position, is greater by this much.
    Register(SignalId, i128),
}

impl Edit {
    fn apply(self, machine: &mut Machine) {
        match self {
            Self::Node(Guess { node, change }) => machine.alter(node, change),
            Self::Register(signal, by) => machine.set(
                signal,
                machine
                    .get(signal)
                    .map(|value| value.wrapping_add_signed(by)),
            ),
        }
    }
}

pub(super) fn suspects(samples: &Samples) -> Result<Suspects> {
    let (circuit, mut suspects) = (&samples.elaboration.circuit, Suspects::default());
    let (nodes, _) = samples.live_nodes(1, |_| {});
    let places = nodes.iter().rev().map(|&node| circuit.nodes[node].place);
    suspects.involved.extend(places);

    let mut scored = Vec::new();
    for trial in trials(samples, &nodes) {
        if samples.work() > MOST_WORK {
            return Ok(suspects);
        }
        let prior = match trial {
            Edit::Node(guess) => guess.prior(circuit),
            Edit::Register(..) => Prior::Measured,
        };
        if let Some(mended) = mended(samples, trial) {
            scored.push(((Reverse(mended), prior), trial));
        }
    }
    scored.sort_by_key(|(score, _)| *score);
    // Where the best are on several lines, the rest of the run may tell them apart.
    let tied = scored.partition_point(|(score, _)| *score == scored[0].0);
    let line = |trial: Edit| match trial {
        Edit::Node(guess) => Some(line_of(circuit.nodes[guess.node].place)),
        Edit::Register(..) => None,
    };
    let mut best = tied;
    if scored[..tied]
        .iter()
        .any(|(_, trial)| line(*trial) != line(scored[0].1))
    {
        let harm = |(_, trial): &(_, Edit)| {
            samples.changed_under_earlier_inputs(|machine| trial.apply(machine))
        };
        let mut ranked = Vec::from_iter(scored.drain(..tied).map(|one| (harm(&one), one)));
        ranked.sort_by_key(|(harm, _)| *harm);
        best = ranked.partition_point(|(harm, _)| *harm == ranked[0].0);
        scored.splice(..0, ranked.into_iter().map(|(_, one)| one));
    }
    let wrong = samples.all.iter().filter(|sample| sample.is_wrong).count();
    for (index, &((Reverse(mended), _), trial)) in scored.iter().enumerate() {
        match trial {
            Edit::Node(guess) => suspects.likely.push(guess.suspect(circuit)),
            Edit::Register(signal, by) if index < 2 => suspects
                .likely
                .extend(moves::suspects(samples, signal, by)?),
            Edit::Register(..) => {}
        }
        if index < best && 4 * mended >= wrong {
            suspects.best = suspects.likely.len();
        }
    }
    Ok(suspects)
}

fn trials(samples: &Samples, nodes: &[NodeId]) -> Vec<Edit> {
    let circuit = &samples.elaboration.circuit;
    let both_ways = |by: i128| [by, -by];
    let mut steps = Vec::from_iter([1].into_iter().chain(samples.extent).flat_map(both_ways));
    steps.sort_by_key(|by| (by.abs(), *by));
    steps.dedup();

    // The expected colour, channel by channel and as one word.
    let levels = samples.all[0].expected.channels().into_iter();
    let channels = levels.zip(samples.elaboration.video().depth());
    let mut colours = Vec::from_iter(
        channels.map(|(level, bits)| (bits, (u128::from(level) * mask(bits) + 127) / 255)),
    );
    let word = colours.iter().fold((0, 0), |(width, all), (bits, level)| {
        (width + bits, all << bits | level)
    });
    colours.push(word);

    let mut trials = Vec::from_iter(
        Guess::all(circuit, nodes, &steps, &colours)
            .into_iter()
            .map(Edit::Node),
    );
    let mut registers = Vec::from_iter(nodes.iter().filter_map(
        |&node| match circuit.nodes[node].op {
            Op::Signal(signal) if circuit.is_counter(signal) && !samples.scan.has(signal) => {
                Some(signal)
            }
            _ => None,
        },
    ));
    registers.sort_unstable();
    registers.dedup();
    // A step the wrong way leaves a position twice the step from its place.
    let further = samples.extent.into_iter().filter(|by| *by > 10);
    for by in (1..=10).chain(further).flat_map(both_ways) {
        trials.extend(registers.iter().map(|&signal| Edit::Register(signal, by)));
    }
    trials
}

/// How many wrong samples a trial mends, unless it leaves the first wrong or spoils a right one.
fn mended(samples: &Samples, trial: Edit) -> Option<usize> {
    let mut mended = 0;
    for (
        index,
        sample @ &Sample {
            expected, is_wrong, ..
        },
    ) in samples.all.iter().enumerate()
    {
        if samples.colour(sample, |machine| trial.apply(machine)) == Some(expected) {
            mended += usize::from(is_wrong);
        } else if !is_wrong || index == 0 {
            return None;
        }
    }
    Some(mended)
}
