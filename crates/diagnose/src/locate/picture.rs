//! The part of the source behind wrong pixels: the one that, changed a little, mends them and
//! spoils no others.

use super::edits::{self, Edit, Prior};
use super::{Samples, Suspects, moves};
use anyhow::Result;
use circuit::{Cause, Follow, Machine, NodeId, Op, mask};
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

/// Nodes evaluated for one finding, which is about a tenth of a second's worth.
const MOST_WORK: u64 = 15_000_000;

pub fn suspects(samples: &Samples) -> Result<Suspects> {
    let (circuit, mut suspects) = (samples.circuit, Suspects::default());
    let (causes, (mut nodes, _)) = (
        samples.causes(&samples.all[0]),
        samples.live_nodes(1, |_| {}),
    );
    let decisive = HashSet::<NodeId>::from_iter(parts(&causes).map(|(node, _)| node));
    nodes.sort_by_key(|node| !decisive.contains(node));
    // No other edit can change this pixel, unless it changes a register that was set long before.
    let ends = causes[1..].iter().filter(|cause| cause.parts.is_empty());
    let ends = ends.map(|cause| circuit.whole(cause.signal)).collect_vec();
    let places = nodes.iter().rev().filter(|node| decisive.contains(node));
    suspects.involved = places.map(|&node| circuit.place(node)).collect();
    suspects
        .involved
        .extend(causes.iter().filter_map(|cause| cause.place));
    suspects
        .involved
        .extend(circuit.cone(&ends, Follow::Everything).places(circuit));
    suspects.is_exhaustive = true;

    // The least score is the best: what it does to the samples, the prior, and the harm done elsewhere.
    let (mut scored, edits) = (Vec::new(), candidates(samples, &nodes, &causes));
    let wrong = samples.all.iter().filter(|one| one.is_wrong()).count();
    for &edit in &edits {
        if samples.work() > MOST_WORK {
            break;
        }
        if let Some((spoils, gain)) = effect(samples, edit) {
            scored.push((((spoils, Reverse(gain)), edit.prior(circuit), 0), edit));
        }
    }
    // Where a lab leaves the colours free, those of the expected picture are only a guess.
    // Any edit that lets a blank picture show would pass for its cause.
    let is_blank = samples.all.iter().map(|it| it.actual).all_equal();
    let is_unmended = scored.iter().all(|(((spoils, _), ..), _)| *spoils);
    if is_unmended && !is_blank && !has_its_form(samples, |_| {}) {
        for &edit in edits.iter().take_while(|_| samples.work() <= MOST_WORK) {
            if has_its_form(samples, |machine| edit.apply(machine)) {
                scored.push((((false, Reverse(wrong)), edit.prior(circuit), 0), edit));
            }
        }
    }
    // An edit that was not tried may be as good as the best.
    let has_tried_all = samples.work() <= MOST_WORK;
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
    for (rank, &(score @ ((spoils, Reverse(gain)), ..), edit)) in scored.iter().enumerate() {
        let behind_it = match edit {
            Edit::Register(signal, by) if rank < 2 && !spoils => {
                moves::suspects(samples, signal, by)?
            }
            _ => Vec::from_iter(edit.suspect(circuit)),
        };
        let is_enough = 4 * gain >= wrong && (has_tried_all || gain == wrong);
        if score == scored[0].0 && !spoils && is_enough {
            suspects.best.extend(behind_it);
        } else {
            suspects.likely.extend(behind_it);
        }
    }
    Ok(suspects)
}

fn parts(causes: &[Cause]) -> impl Iterator<Item = (NodeId, Option<u128>)> {
    causes.iter().flat_map(|cause| cause.parts.iter().copied())
}

/// `causes` are those of the first sample.
fn candidates(samples: &Samples, nodes: &[NodeId], causes: &[Cause]) -> Vec<Edit> {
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

    // At the first and the last wrong pixel, a comparison misses by just as much as its constant is off.
    let last = samples.all.get(1).filter(|sample| sample.is_wrong());
    let last = last.map_or(Vec::new(), |sample| samples.causes(sample));
    for (comparison, gap) in parts(causes).chain(parts(&last)).unique() {
        let Some(gap) = gap.and_then(|gap| i64::try_from(gap).ok()).map(i128::from) else {
            continue;
        };
        let cone = circuit.back_to_counters(comparison, Follow::Data);
        let steps = [gap, gap + 1].map(both_ways).concat();
        let moved = edits::of_nodes(circuit, &samples.outside_the_scan(&cone), &steps, &[]);
        edits.extend(
            moved
                .into_iter()
                .filter(|edit| edit.prior(circuit) == Prior::Measured),
        );
    }
    edits.into_iter().unique().collect()
}

/// Whether the samples have one colour for each that is expected, and another for every other.
fn has_its_form(samples: &Samples, prepare: impl Fn(&mut Machine)) -> bool {
    let mut pairs = Vec::new();
    samples.all.iter().all(|sample| {
        let (shown, expected) = (samples.colour(sample, &prepare), sample.expected);
        pairs.push((shown, expected));
        shown.is_some()
            && pairs
                .iter()
                .all(|other| (other.0 == shown) == (other.1 == expected))
    })
}

/// Whether an edit spoils a right sample, and by how many more it mends wrong ones. `None` unless it
/// mends the first. A lab that allows for something may call a pixel right that is not.
fn effect(samples: &Samples, edit: Edit) -> Option<(bool, usize)> {
    let (mut mended, mut spoilt) = (0_usize, 0);
    for (index, sample) in samples.all.iter().enumerate() {
        if samples.colour(sample, |machine| edit.apply(machine)) == Some(sample.expected) {
            mended += usize::from(sample.is_wrong());
        } else {
            spoilt += usize::from(!sample.is_wrong());
            if index == 0 || 2 * spoilt > mended {
                return None;
            }
        }
    }
    Some((spoilt > 0, mended - spoilt))
}
