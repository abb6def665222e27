//! Following a module's nets to the cells that really drive them.

use super::constant;
use super::uninferred::Edge;
use super::update::Update;
use crate::netlist::{Cell, Module, Net};
use crate::rewrites::branches::CURTAIN;
use std::collections::{BTreeSet, HashMap, HashSet};

/// Bounds every walk, since signals can be wired in a circle.
pub const MAX_DEPTH: usize = 256;

pub struct Graph<'a> {
    pub module: &'a Module,
    /// Signals that keep their value some of the time, with no register that GHDL has inferred.
    latches: HashSet<Net>,
    /// What the VHDL calls a net, if it is all of a signal.
    pub names: HashMap<Net, &'a str>,
    /// The nets that are true at a clock's edge, and only then.
    pub edges: HashMap<Net, Edge>,
    /// Those and the logic that they feed.
    pub logic: HashMap<Net, BTreeSet<Edge>>,
    /// The signals that this logic drives.
    pub clocked: HashSet<Net>,
}

impl<'a> Graph<'a> {
    pub fn new(module: &'a Module) -> Self {
        let signals = module.cells.iter().filter(|cell| is_signal(cell));
        let mut graph = Self {
            module,
            // While all are taken for latches, a walk from one signal stops at the next.
            latches: signals.clone().map(|cell| cell.outputs[0]).collect(),
            names: HashMap::new(),
            edges: HashMap::new(),
            logic: HashMap::new(),
            clocked: HashSet::new(),
        };
        graph.follow_edges();
        let latch = |cell: &Cell| {
            let state = cell.outputs[0];
            let is_set = |next| matches!(Update::of(&graph, state, next), Some(Update::Set(..)));
            (graph.owns(state) || !cell.input(0).is_none_or(is_set)).then_some(state)
        };
        graph.latches = signals.clone().filter_map(latch).collect();
        let mut named = Vec::from_iter(signals.filter(|cell| !cell.name.contains('%')));
        // A latch keeps its own name, and not that of a copy.
        let is_a_copy = |cell| module.behind(cell, 0).is_none_or(|it| it.kind != "$dlatch");
        named.sort_by_key(|cell| !graph.is_latch(cell.outputs[0]) && is_a_copy(*cell));
        let named = named.into_iter().map(|cell| (&cell.name, cell.outputs[0]));
        for (name, net) in named.chain(module.output_nets()) {
            let (source, name) = (graph.source(net), name.rsplit('.').next().unwrap_or(name));
            graph.names.entry(source).or_insert(name);
        }
        graph
    }

    /// Whether this is a signal or an output that nothing assigns, and that has no initial value.
    pub fn is_unassigned(&self, cell: &Cell) -> bool {
        let value = self.module.behind(cell, 0).map_or("", |it| &it.kind);
        [("$signal", "$const_X"), ("$output", "$const_Z")].contains(&(&cell.kind, value))
    }

    /// None for an input port.
    pub fn driver(&self, net: Net) -> Option<&'a Cell> {
        self.module.driver(net)
    }

    pub fn is_latch(&self, net: Net) -> bool {
        self.latches.contains(&net)
    }

    /// The furthest net upstream that always has the same value as `net`.
    pub fn source(&self, net: Net) -> Net {
        let upstream = std::iter::successors(Some(net), |&net| self.same_as(net));
        upstream.take(MAX_DEPTH + 1).last().unwrap_or(net)
    }

    pub fn source_edge(&self, edge: Edge) -> Edge {
        let clock = self.source(edge.clock);
        Edge { clock, ..edge }
    }

    fn same_as(&self, net: Net) -> Option<Net> {
        let cell = self.driver(net)?;
        match cell.kind.as_str() {
            _ if self.is_unassigned(cell) => None,
            _ if is_signal(cell) && !self.is_latch(net) => cell.input(0).or(cell.input(1)),
            "$mux2" => {
                let mut select = self.module.behind(cell, 0)?;
                // A signal that nothing assigns keeps its initial value.
                let is_unassigned = select.input(0).is_none_or(|it| Some(it) == select.input(1));
                if select.kind == "$isignal" && is_unassigned {
                    select = self.module.behind(select, 1)?;
                }
                cell.input(1 + usize::from(*constant::bits(select)?.first()?))
            }
            "$pmux" => {
                let mut select = self.module.chain(cell).take(3);
                cell.input(2)
                    .filter(|_| select.any(|it| it.name.contains(CURTAIN)))
            }
            "$extract" => self.piece(cell.input(0)?, cell.parameter(0), net.width),
            _ => None,
        }
    }

    /// The net that was concatenated into these bits of `whole`. Going straight to it spares
    /// Verilator a false loop when one bit of a vector is computed from another.
    fn piece(&self, mut whole: Net, mut offset: u32, width: u32) -> Option<Net> {
        for _ in 0..MAX_DEPTH {
            if offset == 0 && whole.width == width {
                return Some(whole);
            }
            let cell = self.driver(whole)?;
            if is_signal(cell) && !self.is_latch(whole) {
                whole = cell.input(0)?;
            } else {
                let holds =
                    |(at, it): &(u32, Net)| *at <= offset && offset + width <= at + it.width;
                let (start, part) = parts(cell)?.into_iter().find(holds)?;
                (whole, offset) = (part, offset - start);
            }
        }
        None
    }

    pub fn constant(&self, net: Net) -> Option<Vec<bool>> {
        constant::bits(self.driver(self.source(net))?)
    }

    /// Each select of a `$pmux` as a net and a bit of it, in the order of the data inputs.
    pub fn selects(&self, select: Net) -> Vec<(Net, u32)> {
        let (mut pending, mut selects) = (vec![select], Vec::new());
        while let Some(net) = pending.pop() {
            match self.driver(net).and_then(parts) {
                Some(parts) => pending.extend(parts.into_iter().rev().map(|(_, part)| part)),
                None => selects.extend((0..net.width).map(|bit| (net, bit))),
            }
        }
        selects
    }
}

pub fn is_signal(cell: &Cell) -> bool {
    cell.is(&[
        "$signal", "$isignal", "$output", "$ioutput", "$port", "$nop", "$enable",
    ]) && !cell.outputs.is_empty()
}

/// The operands of a concatenation with their offsets, the least significant first.
pub fn parts(cell: &Cell) -> Option<Vec<(u32, Net)>> {
    if !cell.kind.starts_with("$concat") {
        return None;
    }
    let (mut parts, mut offset) = (Vec::new(), 0);
    for &part in cell.inputs.iter().rev() {
        parts.push((offset, part?));
        offset += part?.width;
    }
    Some(parts)
}
