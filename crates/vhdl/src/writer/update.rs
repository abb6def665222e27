//! Recovering conditional assignments from logic that feeds a value back to itself.

use super::graph::{self, Graph, MAX_DEPTH};
use crate::netlist::{Cell, Net};
use std::collections::HashSet;

/// Shared branches are repeated, which could otherwise take exponential space.
const MAX_STEPS: usize = 20_000;

/// How a latch or a memory gets its next value.
pub(super) enum Update<'a> {
    Hold,
    /// The bits from an offset take a net's value.
    Set(u32, Net),
    /// A `$dyn_insert`, after the update of what it inserts into.
    Insert(&'a Cell, Box<Update<'a>>),
    /// A `$mux2` or a `$pmux`, with the update for each of its data inputs.
    Choice(&'a Cell, Vec<Update<'a>>),
    /// A concatenation, with the update for each operand.
    Parts(Vec<Update<'a>>),
}

impl<'a> Update<'a> {
    /// The assignments that give `state` the value `next`, unless they would be too many.
    pub fn of(graph: &Graph<'a>, state: Net, next: Net) -> Option<Self> {
        let unassigned = unassigned_parts(graph, state, next);
        Search {
            graph,
            state,
            unassigned,
            plain: HashSet::new(),
            steps: 0,
        }
        .update(next, 0, 0)
    }

    /// This update and all within it.
    pub fn flatten(&self) -> Vec<&Self> {
        let mut all = vec![self];
        match self {
            Self::Hold | Self::Set(..) => {}
            Self::Insert(_, before) => all.extend(before.flatten()),
            Self::Choice(_, inner) | Self::Parts(inner) => {
                all.extend(inner.iter().flat_map(Self::flatten))
            }
        }
        all
    }
}

/// GHDL drives `Z` onto the bits that nothing assigns, which ought to keep their initial value.
fn unassigned_parts(graph: &Graph, state: Net, next: Net) -> Vec<Net> {
    let is = |net, kinds: &[&str]| graph.driver(net).is_some_and(|cell| cell.is(kinds));
    let parts = graph.driver(next).and_then(graph::parts);
    let mut parts = Vec::from_iter(parts.unwrap_or(vec![(0, next)]).iter().map(|it| it.1));
    parts.retain(|&part| is(part, &["$const_Z"]) && is(state, &["$isignal", "$ioutput"]));
    parts
}

struct Search<'a, 'g> {
    graph: &'g Graph<'a>,
    state: Net,
    unassigned: Vec<Net>,
    /// Nets that are known not to pass the state on.
    plain: HashSet<(Net, u32)>,
    steps: usize,
}

impl<'a> Search<'a, '_> {
    fn update(&mut self, net: Net, offset: u32, depth: usize) -> Option<Update<'a>> {
        let net = self.graph.source(net);
        if net == self.state || self.unassigned.contains(&net) {
            return Some(Update::Hold);
        }
        let set = Update::Set(offset, net);
        let cell = self.graph.driver(net);
        let looks_inside = depth < MAX_DEPTH && !self.plain.contains(&(net, offset));
        let (Some(cell), true) = (cell, looks_inside) else {
            return Some(set);
        };
        let operands: Vec<(u32, Net)> = match cell.kind.as_str() {
            "$extract"
                if cell.parameter(0) == offset
                    && self.graph.source(cell.input(0)?) == self.state =>
            {
                return Some(Update::Hold);
            }
            "$mux2" | "$pmux" => Vec::from_iter(cell.arms()?.into_iter().map(|net| (0, net))),
            "$dyn_insert" if net.width == self.state.width => vec![(0, cell.input(0)?)],
            _ => graph::parts(cell).unwrap_or_default(),
        };
        let mut inner = (operands.into_iter())
            .map(|(start, operand)| self.update(operand, offset + start, depth + 1))
            .collect::<Option<Vec<_>>>()?;
        if inner.iter().all(|update| matches!(update, Update::Set(..))) {
            self.plain.insert((net, offset));
            return Some(set);
        }
        self.steps += inner.len();
        (self.steps < MAX_STEPS).then(|| match cell.kind.as_str() {
            "$mux2" | "$pmux" => Update::Choice(cell, inner),
            "$dyn_insert" => Update::Insert(cell, Box::new(inner.remove(0))),
            _ => Update::Parts(inner),
        })
    }
}
