//! Registers that GHDL has not inferred, so that a clock's edge is an operand of plain logic.
//!
//! That logic is written twice: as it is at the edge, which gives a register its next value, and as it
//! is between edges, which either holds the register or sets it asynchronously.

use super::graph::{Graph, is_signal, parts};
use super::{Writer, constant, range};
use crate::netlist::{Cell, Net};
use crate::rewrites::clocks::HIDDEN_EDGE;
use anyhow::Result;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub clock: Net,
    pub is_rising: bool,
}

impl Edge {
    pub fn of(cell: &Cell) -> Option<Self> {
        let is_rising = cell.kind == "$posedge";
        let clock = cell.input(0)?;
        (is_rising || cell.kind == "$negedge").then_some(Self { clock, is_rising })
    }
}

impl Graph<'_> {
    /// Finds the edges, and all that they feed.
    pub fn follow_edges(&mut self) {
        let (module, mut readers) = (self.module, HashMap::<_, Vec<_>>::new());
        let edge_of = |cell: &Cell| {
            let is_hidden = is_signal(cell) && cell.name.contains(HIDDEN_EDGE);
            Edge::of(module.chain(cell).nth(if is_hidden { 2 } else { 0 })?)
        };
        for cell in &module.cells {
            self.edges
                .extend(edge_of(cell).map(|it| (cell.outputs[0], it)));
            if !cell.is_instance() && !cell.kind.ends_with("dff") {
                for &net in cell.inputs.iter().flatten() {
                    readers.entry(net).or_default().push(cell);
                }
            }
        }
        let mut pending = Vec::from_iter(self.edges.clone());
        while let Some((net, edge)) = pending.pop() {
            if !self.logic.entry(net).or_default().insert(edge) {
                continue;
            }
            for cell in readers.get(&net).into_iter().flatten() {
                // An `$enable` only says when an assertion is reached.
                if is_signal(cell) && cell.kind != "$enable" {
                    self.clocked.insert(cell.outputs[0]);
                } else {
                    pending.extend(cell.outputs.iter().map(|&net| (net, edge)));
                }
            }
        }
    }

    /// The edges that feed a net.
    pub fn edges_of(&self, net: Net) -> Vec<Edge> {
        Vec::from_iter(self.logic.get(&net).into_iter().flatten().copied())
    }

    /// Whether a net must not be taken for a copy of what drives it.
    pub fn owns(&self, net: Net) -> bool {
        self.clocked.contains(&net) || self.edges.contains_key(&net)
    }
}

impl Writer<'_> {
    /// `posedge clk`
    pub fn event(&mut self, edge: Edge) -> String {
        let sign = if edge.is_rising { "pos" } else { "neg" };
        format!("{sign}edge {}", self.wire(edge.clock))
    }

    /// Writes something as it is at an edge, or else between edges.
    pub fn at<T>(&mut self, edge: Option<Edge>, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.moment, edge);
        let written = write(self);
        self.moment = outer;
        written
    }

    /// The edge that is being written, if that makes a difference to `net`.
    pub fn moment_of(&self, net: Net) -> Option<Edge> {
        let edges = self.graph.logic.get(&net)?;
        self.moment.filter(|edge| edges.contains(edge))
    }

    /// What each process gives to a signal, with its offset.
    fn shares(&self, signal: &Cell) -> Vec<(u32, Net)> {
        let Some(whole) = signal.input(0) else {
            return Vec::new();
        };
        let shares = self.graph.driver(whole).and_then(parts);
        shares.unwrap_or(vec![(0, whole)])
    }

    pub fn uninferred(&mut self, net: Net, signal: &Cell) -> Result<()> {
        let (initial, mut names) = (self.initial_bits(signal)?, Vec::new());
        for (offset, next) in self.shares(signal).into_iter().rev() {
            let edges = self.graph.edges_of(next);
            if edges.len() > 1 {
                self.move_to(next);
                return Err(self.two_edges(signal, &edges));
            }
            let [edge] = edges[..] else {
                names.push(self.wire(next));
                continue;
            };
            let own = offset as usize..(offset + next.width) as usize;
            let start = constant::or_zero(initial.as_ref().map(|bits| &bits[own]));
            let (q, range) = (format!("{}_{offset}", self.name_of(net)), range(next.width));
            let (event, between) = (self.event(edge), self.wire(next));
            let clocked = self.at(Some(edge), |writer| writer.wire(next));
            self.declarations +=
                &format!("  reg {range} {q} = {start};\n  reg {q}_heard = 0;\n  wire {q}_call;\n");
            // `call` changes again and again for as long as the register is behind.
            self.state(format!(
                "assign {q}_call = {q}_heard ^ ({q} != {between});\n\
                 always @({event} or posedge {q}_call or negedge {q}_call)\n\
                 if ({q}_call != {q}_heard) begin {q} <= {between}; {q}_heard <= {q}_call; end\n\
                 else {q} <= {clocked};"
            ));
            names.push(q);
        }
        self.assign(net, &format!("{{{}}}", names.join(",\n")));
        Ok(())
    }

    /// GHDL takes such logic for a latch, whose memory is really that of the signal behind it.
    pub fn false_latch(&mut self, net: Net, latch: &Cell) -> Result<String> {
        let cells = self.graph.module.cells.iter();
        let held = cells.filter(|cell| is_signal(cell)).find_map(|signal| {
            let (offset, _) = self.shares(signal).into_iter().find(|it| it.1 == net)?;
            Some((signal.outputs[0], offset))
        });
        let (signal, offset) = held.ok_or_else(|| self.refuse(latch, "a latch on a clock edge"))?;
        let (data, enable) = (self.input(latch, 0)?, self.input(latch, 1)?);
        let (signal, width) = (self.wire(signal), net.width);
        Ok(format!("{enable} ? {data} : {signal}[{offset} +: {width}]"))
    }
}
