//! Which write gave some bits their value, and when and where it did.

use super::{MOST_CAUSES, Search, Stamp, When, Write};
use crate::{Op, Place, Slice, mask};
use std::ops::Range;

/// Some bits, and the write that they have their value from.
type Written = (Range<u32>, Option<(Stamp, Write)>);

impl Search<'_, '_> {
    /// The write that last gave each of these bits a value, if any has.
    pub(super) fn writes_of(&mut self, slice: &Slice, word: usize, when: When) -> Vec<Written> {
        let (signal, mut found) = (slice.signal, Vec::new());
        for (index, share) in self.circuit.signals[signal].cells(word, slice.bits.clone()) {
            let writes = self.history.writes.get(&(signal, index));
            let writes = writes.map_or(&[][..], Vec::as_slice);
            let before = |end| &writes[..writes.partition_point(|(stamp, _)| *stamp < end)];
            let [then, now] =
                [when.read, when.used].map(|it| self.at(it).stored(signal, word, share.clone()));
            let is_own = before(when.read)
                .last()
                .is_some_and(|(_, it)| it.stamps.0 == when.began);
            let base = share.start / u128::BITS * u128::BITS;
            let mut open = mask(share.len() as u32) << (share.start - base);
            let end = if is_own || then != now {
                when.read
            } else {
                when.used
            };
            for &(stamp, write) in before(end).iter().rev() {
                let may_hold = self.circuit.assignments[write.assignment].is_delayed
                    && self.is_clocked(&write);
                for bits in runs(write.bits & open, base) {
                    if !(may_hold && self.source(&write, bits.clone(), when).1) {
                        open &= !(mask(bits.len() as u32) << (bits.start - base));
                        found.push((bits, Some((stamp, write))));
                    }
                }
            }
            found.extend(runs(open, base).map(|bits| (bits, None)));
        }
        found
    }

    /// When a write read its operands, for a reader that read it `later`.
    pub(super) fn when(&self, write: &Write, later: When) -> When {
        let (mut when, block) = (later, self.circuit.assignments[write.assignment].block);
        (when.began, when.read) = write.stamps;
        if let Some(wakings) = self.history.wakings.get(&block)
            && when.began != later.began
        {
            let is_since = |it: &&Stamp| (when.began..self.end).contains(it);
            (when.used, when.clocks) = (when.began, wakings.iter().filter(is_since).count());
        }
        when
    }

    /// Where the value of a write's bits is written down, and whether it is only what the signal had.
    pub(super) fn source(&mut self, write: &Write, bits: Range<u32>, later: When) -> (Place, bool) {
        let (circuit, own) = (self.circuit, &self.circuit.assignments[write.assignment]);
        let (mut place, mut is_its_own, mut when) = (own.place, true, self.when(write, later));
        let (mut id, mut part) = (own.value, write.of_its_value(&bits));
        for _ in 0..MOST_CAUSES {
            let (node, mut next) = (&circuit.nodes[id], None);
            if let Some((signal, word)) = self.at(when.read).word_of(node) {
                if signal == own.signal || circuit.is_register(signal) {
                    let cell = circuit.signals[signal].cells(word, bits.clone()).next();
                    let is_the_same =
                        signal == own.signal && part == bits && cell.map(|it| it.0) == write.cell;
                    return (place, is_the_same);
                }
                let [(bits, Some((_, write)))] =
                    &self.writes_of(&Slice { signal, bits: part }, word, when)[..]
                else {
                    break;
                };
                let assignment = &circuit.assignments[write.assignment];
                is_its_own &= (self.is_hidden)(signal);
                // In converted VHDL a constant has no line of its own.
                let is_a_constant = circuit.constant(assignment.value).is_some();
                next = (!is_a_constant).then_some(assignment.place);
                (id, part) = (assignment.value, write.of_its_value(bits));
                when = self.when(write, when);
            } else if let Some([(from, bits, _)]) =
                self.at(when.read).routes(node, &part).as_deref()
            {
                (id, part) = (*from, bits.clone());
                next = (node.op == Op::Choose).then(|| circuit.place(id)).or(next);
            } else {
                break;
            }
            place = next
                .filter(|&it| is_its_own && circuit.location(it).is_some())
                .unwrap_or(place);
        }
        (place, false)
    }
}

/// Each unbroken row of ones, in a cell that starts at bit `base`.
fn runs(mut bits: u128, base: u32) -> impl Iterator<Item = Range<u32>> {
    std::iter::from_fn(move || {
        let start = bits.trailing_zeros();
        let end = start + bits.checked_shr(start)?.trailing_ones();
        bits &= !mask(end);
        Some(base + start..base + end)
    })
}
