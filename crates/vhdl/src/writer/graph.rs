//! Following a module's nets to the cells that really drive them.

use super::constant;
use super::uninferred::Uninferred;
use super::update::Update;
use crate::netlist::{Cell, Net, NetlistModule};
use std::collections::{HashMap, HashSet};

/// Bounds every walk, since signals can be wired in a circle.
pub(super) const MAX_DEPTH: usize = 256;

pub(super) struct Graph<'a> {
    pub module: &'a NetlistModule,
    drivers: HashMap<Net, &'a Cell>,
    /// Signals that keep their value some of the time, with no register that GHDL has inferred.
    latches: HashSet<Net>,
    pub uninferred: Uninferred,
    /// What the VHDL calls a net, if it is all of a signal.
    names: HashMap<Net, &'a str>,
}

impl<'a> Graph<'a> {
    pub fn new(module: &'a NetlistModule) -> Self {
        let outputs = |cell: &'a Cell| cell.outputs.iter().map(move |&net| (net, cell));
        let drivers = module.cells.iter().flat_map(outputs).collect();
        let signals = module.cells.iter().filter(|cell| is_signal(cell));
        // While all are taken for latches, a walk from one signal stops at the next.
        let latches = signals
            .clone()
            .flat_map(|cell| cell.outputs.clone())
            .collect();
        let mut graph = Self {
            uninferred: Uninferred::find(module, &drivers),
            module,
            drivers,
            latches,
            names: HashMap::new(),
        };
        let holds = |cell: &&Cell| {
            if graph.uninferred.owns(cell.outputs[0]) {
                return true;
            }
            let update = cell
                .input(0)
                .map(|input| Update::of(&graph, cell.outputs[0], input));
            update.is_some_and(|update| !matches!(update, Some(Update::Set(..))))
        };
        graph.latches = signals.filter(holds).map(|cell| cell.outputs[0]).collect();
        let ports = module.boundary.iter().flat_map(|boundary| {
            let outputs = (0..module.outputs.len()).map(|index| boundary.input(index));
            outputs.zip(&module.outputs)
        });
        let signals = module
            .cells
            .iter()
            .filter(|cell| is_signal(cell) && !cell.name.contains('%'));
        let mut signals = Vec::from_iter(signals);
        // A latch keeps its own name, and not that of a copy.
        signals.sort_by_key(|cell| {
            let driver = cell.input(0).and_then(|net| graph.driver(net));
            !graph.is_latch(cell.outputs[0]) && driver.is_none_or(|driver| driver.kind != "$dlatch")
        });
        for (net, name) in signals
            .into_iter()
            .map(|cell| (Some(cell.outputs[0]), &cell.name))
            .chain(ports)
        {
            if let Some(source) = net.map(|net| graph.source(net)) {
                graph
                    .names
                    .entry(source)
                    .or_insert(name.rsplit('.').next().unwrap_or(name));
            }
        }
        graph
    }

    pub fn name(&self, net: Net) -> Option<&'a str> {
        self.names.get(&net).copied()
    }

    /// Whether this is a signal or an output that nothing assigns, and that has no initial value.
    pub fn is_unassigned(&self, cell: &Cell) -> bool {
        let value = cell.input(0).and_then(|net| self.driver(net));
        let kinds = (
            cell.kind.as_str(),
            value.map_or("", |value| value.kind.as_str()),
        );
        [("$signal", "$const_X"), ("$output", "$const_Z")].contains(&kinds)
    }

    /// None for an input port.
    pub fn driver(&self, net: Net) -> Option<&'a Cell> {
        self.drivers.get(&net).copied()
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

    fn same_as(&self, net: Net) -> Option<Net> {
        let cell = self.driver(net)?;
        match cell.kind.as_str() {
            _ if self.is_unassigned(cell) => None,
            _ if is_signal(cell) && !self.is_latch(net) => cell.input(0).or(cell.input(1)),
            "$mux2" => {
                let select = self.driver(cell.input(0)?)?;
                let is_unassigned = select.kind == "$isignal"
                    && select.input(0).is_none_or(|i| Some(i) == select.input(1));
                let select = if is_unassigned {
                    self.driver(select.input(1)?)?
                } else {
                    select
                };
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
    [
        "$signal", "$isignal", "$output", "$ioutput", "$port", "$nop", "$enable",
    ]
    .contains(&cell.kind.as_str())
        && !cell.outputs.is_empty()
}

/// The operands of a concatenation with their offsets, the least significant first.
pub(super) fn parts(cell: &Cell) -> Option<Vec<(u32, Net)>> {
    let mut offset = 0;
    let place = |part: &Option<Net>| {
        let part = (*part)?;
        offset += part.width;
        Some((offset - part.width, part))
    };
    cell.kind
        .starts_with("$concat")
        .then(|| cell.inputs.iter().rev().map(place).collect())?
}
