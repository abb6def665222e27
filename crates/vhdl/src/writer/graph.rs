//! Following a module's nets to the cells that really drive them.

use super::constant;
use super::uninferred::{Edge, Uninferred};
use super::update::Update;
use crate::netlist::{Cell, Drivers, Module, Net};
use std::collections::{HashMap, HashSet};

/// Bounds every walk, since signals can be wired in a circle.
pub(super) const MAX_DEPTH: usize = 256;

pub(super) struct Graph<'a> {
    pub module: &'a Module,
    pub drivers: Drivers<'a>,
    /// Signals that keep their value some of the time, with no register that GHDL has inferred.
    latches: HashSet<Net>,
    pub uninferred: Uninferred,
    /// What the VHDL calls a net, if it is all of a signal.
    names: HashMap<Net, &'a str>,
}

impl<'a> Graph<'a> {
    pub fn new(module: &'a Module) -> Self {
        let drivers = module.drivers();
        let signals = module.cells.iter().filter(|cell| is_signal(cell));
        // While all are taken for latches, a walk from one signal stops at the next.
        let latches = signals.clone().map(|cell| cell.outputs[0]).collect();
        let mut graph = Self {
            uninferred: Uninferred::find(module, &drivers),
            module,
            drivers,
            latches,
            names: HashMap::new(),
        };
        let holds = |cell: &&Cell| {
            let state = cell.outputs[0];
            let is_set = |next| matches!(Update::of(&graph, state, next), Some(Update::Set(..)));
            graph.uninferred.owns(state) || !cell.input(0).is_none_or(is_set)
        };
        graph.latches = signals
            .clone()
            .filter(holds)
            .map(|it| it.outputs[0])
            .collect();
        let mut named = Vec::from_iter(signals.filter(|cell| !cell.name.contains('%')));
        // A latch keeps its own name, and not that of a copy.
        named.sort_by_key(|cell| {
            let driver = graph.drivers.behind(cell, 0);
            !graph.is_latch(cell.outputs[0]) && driver.is_none_or(|driver| driver.kind != "$dlatch")
        });
        let named = named.into_iter().map(|cell| (&cell.name, cell.outputs[0]));
        for (name, net) in named.chain(module.output_nets()) {
            let (source, name) = (graph.source(net), name.rsplit('.').next().unwrap_or(name));
            graph.names.entry(source).or_insert(name);
        }
        graph
    }

    pub fn name(&self, net: Net) -> Option<&'a str> {
        self.names.get(&net).copied()
    }

    /// Whether this is a signal or an output that nothing assigns, and that has no initial value.
    pub fn is_unassigned(&self, cell: &Cell) -> bool {
        let value = self.drivers.behind(cell, 0).map_or("", |it| &it.kind);
        [("$signal", "$const_X"), ("$output", "$const_Z")].contains(&(&cell.kind, value))
    }

    /// None for an input port.
    pub fn driver(&self, net: Net) -> Option<&'a Cell> {
        self.drivers.of(net)
    }

    pub fn is_latch(&self, net: Net) -> bool {
        self.latches.contains(&net)
    }

    /// The furthest net upstream that always has the same value as `net`.
    pub fn source(&self, mut net: Net) -> Net {
        for _ in 0..MAX_DEPTH {
            match self.same_as(net) {
                Some(upstream) => net = upstream,
                None => break,
            }
        }
        net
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
                let mut select = self.drivers.behind(cell, 0)?;
                // A signal that nothing assigns keeps its initial value.
                if select.kind == "$isignal"
                    && select
                        .input(0)
                        .is_none_or(|net| Some(net) == select.input(1))
                {
                    select = self.drivers.behind(select, 1)?;
                }
                cell.input(1 + usize::from(*constant::bits(select)?.first()?))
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
                let within = |&(start, part): &(u32, Net)| {
                    start <= offset && offset + width <= start + part.width
                };
                let (start, part) = parts(cell)?.into_iter().find(within)?;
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
        let mut pending = vec![select];
        let mut selects = Vec::new();
        while let Some(net) = pending.pop() {
            match self.driver(net).and_then(parts) {
                Some(parts) => pending.extend(parts.into_iter().rev().map(|(_, part)| part)),
                None => selects.extend((0..net.width).map(|bit| (net, bit))),
            }
        }
        selects
    }
}

pub(super) fn is_signal(cell: &Cell) -> bool {
    cell.is(&[
        "$signal", "$isignal", "$output", "$ioutput", "$port", "$nop", "$enable",
    ]) && !cell.outputs.is_empty()
}

/// The operands of a concatenation with their offsets, the least significant first.
pub(super) fn parts(cell: &Cell) -> Option<Vec<(u32, Net)>> {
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
