//! The design's own assertions, as SystemVerilog's.

use super::Writer;
use super::uninferred::Edge;
use crate::netlist::{Cell, Net};
use anyhow::Result;

impl Writer<'_> {
    pub fn assertion(&mut self, cell: &Cell, text: &str) -> Result<()> {
        let condition = self.operand(cell, 0)?;
        // That of a clocked process comes through a register, which an asynchronous reset holds true.
        let (edge, value, excuse) = match self.graph.driver(condition) {
            Some(register) if register.kind.ends_with("dff") => {
                let (edge, is_reset) = (self.edge(register)?, register.kind.ends_with("adff"));
                let reset = register.input(2).filter(|_| is_reset);
                (Some(edge), self.operand(register, 1)?, reset)
            }
            _ => {
                let hidden = self.graph.edges_of(condition).first().copied();
                let edge = hidden.or_else(|| self.settled_at(condition));
                (edge, condition, None)
            }
        };
        let mut holds = self.at(edge, |writer| writer.wire(value));
        if let Some(reset) = excuse {
            holds += &format!(" || {}", self.wire(reset));
        }
        let event = edge.map_or("*".to_owned(), |edge| self.event(edge));
        let text = escaped(text);
        self.state(format!(
            "always @({event}) assert ({holds}) else $error(\"%s\", \"{text}\");"
        ));
        Ok(())
    }

    /// Registers on a derived clock change a moment after the others. If a net may read any, this is
    /// an edge of a clock that is a port, just before which they have all caught up.
    fn settled_at(&self, net: Net) -> Option<Edge> {
        let module = self.graph.module;
        let is_a_port = |edge: &Edge| module.driver(self.graph.source(edge.clock)).is_none();
        let is_a_register = |cell: &Cell| cell.kind.ends_with("dff");
        let may_lag = |cell: &Cell| {
            cell.is_instance()
                || is_a_register(cell) && !self.edge(cell).is_ok_and(|it| is_a_port(&it))
        };
        let nets = module.upstream(&[net], |cell, _| {
            !cell.is_instance() && !is_a_register(cell)
        });
        let lags = nets.iter().flat_map(|&it| module.driver(it)).any(may_lag);
        let mut edges = module.cells.iter().filter_map(Edge::of);
        edges.find(|edge| lags && is_a_port(edge))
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
