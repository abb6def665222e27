//! Recovering conditional assignments from logic that feeds a value back to itself.

use super::graph::{self, Graph, MAX_DEPTH};
use crate::netlist::{Cell, Net};
use std::collections::HashSet;

/// Shared branches are repeated, which could otherwise take exponential space.
const MAX_STEPS: usize = 20_000;

/// How a latch or a memory gets its next value.
pub enum Update<'a> {
    Hold,
    /// The bits from an offset take a net's value.
    Set(u32, Net),
    /// A `$mux2`, a `$pmux` or a concatenation, with the update for each of its data inputs; or a
    /// `$dyn_insert`, with that of what it inserts into.
    Through(&'a Cell, Vec<Update<'a>>),
}

impl<'a> Update<'a> {
    /// The assignments that give `state` the value `next`, unless they would be too many.
    pub fn of(graph: &Graph<'a>, state: Net, next: Net) -> Option<Self> {
        // GHDL drives `Z` onto the bits that nothing assigns, which ought to keep their initial value.
        let is = |net, kinds: &[&str]| graph.driver(net).is_some_and(|cell| cell.is(kinds));
        let parts = graph.driver(next).and_then(graph::parts);
        let mut held = Vec::from_iter(parts.unwrap_or(vec![(0, next)]).iter().map(|it| it.1));
        held.retain(|&part| is(part, &["$const_Z"]) && is(state, &["$isignal", "$ioutput"]));
        let mut search = Search {
            graph,
            state,
            held,
            plain: HashSet::new(),
            steps: 0,
        };
        search.update(next, 0, 0)
    }
}

struct Search<'a, 'g> {
    graph: &'g Graph<'a>,
    state: Net,
    held: Vec<Net>,
    /// Nets that are known not to pass the state on.
    plain: HashSet<(Net, u32)>,
    steps: usize,
}

impl<'a> Search<'a, '_> {
    fn update(&mut self, net: Net, offset: u32, depth: usize) -> Option<Update<'a>> {
        let net = self.graph.source(net);
        if net == self.state || self.held.contains(&net) {
            return Some(Update::Hold);
        }
        let set = Update::Set(offset, net);
        let looks_inside = depth < MAX_DEPTH && !self.plain.contains(&(net, offset));
        let Some(cell) = self.graph.driver(net).filter(|_| looks_inside) else {
            return Some(set);
        };
        let is_in_place = cell.kind == "$extract" && cell.parameter(0) == offset;
        if is_in_place && self.graph.source(cell.input(0)?) == self.state {
            return Some(Update::Hold);
        }
        let operands: Vec<(u32, Net)> = match cell.kind.as_str() {
            "$mux2" | "$pmux" => Vec::from_iter(cell.arms()?.into_iter().map(|net| (0, net))),
            "$dyn_insert" if net.width == self.state.width => vec![(0, cell.input(0)?)],
            _ => graph::parts(cell).unwrap_or_default(),
        };
        let update = |(start, operand): (u32, Net)| self.update(operand, offset + start, depth + 1);
        let inner: Vec<_> = operands.into_iter().map(update).collect::<Option<_>>()?;
        if inner.iter().all(|update| matches!(update, Update::Set(..))) {
            self.plain.insert((net, offset));
            return Some(set);
        }
        self.steps += inner.len();
        (self.steps < MAX_STEPS).then_some(Update::Through(cell, inner))
    }
}
