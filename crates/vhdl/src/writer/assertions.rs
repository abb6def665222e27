//! The design's own assertions, as SystemVerilog's.

use super::Writer;
use super::uninferred::Edge;
use crate::netlist::{Cell, Net};
use anyhow::Result;
use std::collections::HashSet;

impl Writer<'_> {
    pub(super) fn assertion(&mut self, cell: &Cell, text: &str) -> Result<()> {
        let condition = self.operand(cell, 0)?;
        // That of a clocked process comes through a register, which an asynchronous reset holds true.
        let (edge, value, excuse) = match self.graph.driver(condition) {
            Some(register) if register.kind.ends_with("dff") => {
                let (edge, is_reset) = (self.edge(register)?, register.kind.ends_with("adff"));
                let reset = register.input(2).filter(|_| is_reset);
                (Some(edge), self.operand(register, 1)?, reset)
            }
            _ => {
                let hidden = self.graph.uninferred.edges_of(condition).first().copied();
                let edge = hidden.or_else(|| self.settled_at(condition));
                (edge, condition, None)
            }
        };
        let mut holds = self.at(edge, |writer| writer.wire(value));
        if let Some(reset) = excuse {
            holds += &format!(" || {}", self.wire(reset));
        }
        let event = edge.map_or("*".to_owned(), |edge| self.event(edge));
        self.state(format!(
            "always @({event}) assert ({holds}) else $error(\"%s\", \"{}\");",
            escaped(text)
        ));
        Ok(())
    }

    /// Registers on a derived clock change a moment after the others. If a net may read any, this is
    /// an edge of a clock that is a port, just before which they have all caught up.
    fn settled_at(&self, net: Net) -> Option<Edge> {
        let is_a_port = |edge: &Edge| self.graph.driver(self.graph.source(edge.clock)).is_none();
        let (mut pending, mut seen, mut may_lag) = (vec![net], HashSet::new(), false);
        while let Some(net) = pending.pop() {
            match self.graph.driver(net).filter(|_| seen.insert(net)) {
                Some(cell) if cell.is_instance() => may_lag = true,
                Some(cell) if cell.kind.ends_with("dff") => {
                    may_lag |= !self.edge(cell).is_ok_and(|edge| is_a_port(&edge))
                }
                Some(cell) => pending.extend(cell.inputs.iter().flatten()),
                None => {}
            }
        }
        let mut edges = self.graph.module.cells.iter().filter_map(Edge::of);
        edges.find(|edge| may_lag && is_a_port(edge))
    }
}

/// As the inside of a string, with nothing in it that the preprocessor or the guard would act on.
fn escaped(text: &str) -> String {
    let byte = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\`$".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    text.bytes().map(byte).collect()
}
