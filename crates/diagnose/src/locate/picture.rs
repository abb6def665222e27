//! The part of the source behind wrong pixels: the one that, changed a little, mends them and
//! spoils no others.

use super::edits::{self, Edit};
use super::{Samples, Suspects, moves};
use anyhow::Result;
use circuit::{NodeId, Op, mask};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// Nodes evaluated for one finding, which is about a tenth of a second's worth.
const MOST_WORK: u64 = 15_000_000;

pub fn suspects(samples: &Samples) -> Result<Suspects> {
    let (circuit, mut suspects) = (samples.circuit, Suspects::default());
    let (nodes, _) = samples.live_nodes(1, |_| {});
    suspects.involved = Vec::from_iter(nodes.iter().rev().map(|&node| circuit.place(node)));

    // The least score is the best: the samples mended, the prior, and the harm done elsewhere.
    let mut scored = Vec::new();
    for edit in candidates(samples, &nodes) {
        if samples.work() > MOST_WORK {
            return Ok(suspects);
        }
        if let Some(mended) = mended(samples, edit) {
            scored.push(((Reverse(mended), edit.prior(circuit), 0), edit));
        }
    }
    scored.sort_by_key(|(score, _)| *score);
    // Where the best are on several lines, the rest of the run may tell them apart.
    let tied = scored.partition_point(|(score, _)| *score == scored[0].0);
    let line = |(_, edit): &(_, Edit)| {
        let place = edit.suspect(circuit)?.place;
        Some((place.file, place.line))
    };
    if BTreeSet::from_iter(scored[..tied].iter().map(line)).len() > 1 {
        for ((.., harm), edit) in &mut scored[..tied] {
            *harm = samples.changed_under_earlier_inputs(*edit);
        }
        scored.sort_by_key(|(score, _)| *score);
    }
    let wrong = samples.all.iter().filter(|one| one.is_wrong()).count();
    for (rank, &(score @ (Reverse(mended), ..), edit)) in scored.iter().enumerate() {
        let behind_it = match edit {
            Edit::Register(signal, by) if rank < 2 => moves::suspects(samples, signal, by)?,
            _ => Vec::from_iter(edit.suspect(circuit)),
        };
        if score == scored[0].0 && 4 * mended >= wrong {
            suspects.best.extend(behind_it);
        } else {
            suspects.likely.extend(behind_it);
        }
    }
    Ok(suspects)
}

fn candidates(samples: &Samples, nodes: &[NodeId]) -> Vec<Edit> {
    let circuit = samples.circuit;
    let both_ways = |by: i128| [by, -by];
    let steps = Vec::from_iter([1].into_iter().chain(samples.extent).flat_map(both_ways));

    // The expected colour, channel by channel and as one word.
    let (mut colours, mut word) = (Vec::new(), (0, 0));
    let levels = samples.all[0].expected.channels().into_iter();
    for (level, bits) in levels.zip(samples.elaboration.video().depth()) {
        let value = (u128::from(level) * mask(bits) + 127) / 255;
        colours.push((bits, value));
        word = (word.0 + bits, word.1 << bits | value);
    }
    colours.push(word);

    let mut edits = edits::of_nodes(circuit, nodes, &steps, &colours);
    let position = |&node: &NodeId| match circuit.nodes[node].op {
        Op::Signal(id) if circuit.is_counter(id) && !samples.scan.has(id) => Some(id),
        _ => None,
    };
    let positions = BTreeSet::from_iter(nodes.iter().filter_map(position));
    // A step the wrong way leaves a position twice the step from its place.
    let further = samples.extent.into_iter().filter(|by| *by > 10);
    for by in (1..=10).chain(further).flat_map(both_ways) {
        edits.extend(positions.iter().map(|&signal| Edit::Register(signal, by)));
    }
    edits
}

/// How many wrong samples an edit mends, unless it leaves the first wrong or spoils a right one.
fn mended(samples: &Samples, edit: Edit) -> Option<usize> {
    let mut mended = 0;
    for (index, sample) in samples.all.iter().enumerate() {
        if samples.colour(sample, |machine| edit.apply(machine)) == Some(sample.expected) {
            mended += usize::from(sample.is_wrong());
        } else if !sample.is_wrong() || index == 0 {
            return None;
        }
    }
    Some(mended)
}
