//! The design's own assertions, as SystemVerilog's.

use super::Writer;
use super::graph::is_signal;
use super::uninferred::Edge;
use crate::assertions::{MARKER, Part};
use crate::netlist::{Cell, Net};
use anyhow::Result;

impl Writer<'_> {
    pub fn assertion(&mut self, cell: &Cell, message: &[Part]) -> Result<()> {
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
        if self.request.prints {
            let writes = self.at(edge, |writer| writer.writes(value, message));
            self.state(format!(
                "always @({event}) if (!({holds})) begin {writes}$display; end"
            ));
            return Ok(());
        }
        let text = String::from_iter(message.iter().map(|part| match part {
            Part::Text(text) => escaped(text),
            Part::Number(..) => "...".to_owned(),
        }));
        self.state(format!(
            "always @({event}) assert ({holds}) else $error(\"%s\", \"{text}\");"
        ));
        Ok(())
    }

    /// The statements that print a message, whose numbers are among what feeds the `condition`.
    fn writes(&mut self, condition: Net, message: &[Part]) -> String {
        let (module, mut writes) = (self.graph.module, String::new());
        let nets = module.upstream(&[condition], |cell, _| {
            !is_signal(cell) && !cell.is_instance()
        });
        let write = |text: &str| format!("$write(\"{}\"); ", escaped(&text.replace('%', "%%")));
        for (at, part) in (0..).zip(message) {
            let is_its = |cell: &&Cell| {
                let other = module
                    .behind(cell, 1)
                    .filter(|it| it.kind.starts_with("$const"));
                cell.kind == "$eq" && other.is_some_and(|it| it.parameter(0) == MARKER + at)
            };
            let gate = nets.iter().flat_map(|&net| module.driver(net)).find(is_its);
            writes += &match (part, gate.and_then(|gate| gate.input(0))) {
                (Part::Text(text), _) => write(text),
                (Part::Number(..), None) => write("..."),
                (Part::Number(_, names), Some(net)) => {
                    let arm = |(at, name): (usize, &String)| format!("{at}: {}", write(name));
                    let arms = String::from_iter(names.iter().enumerate().map(arm));
                    let number = self.wire(net);
                    format!(
                        "case ({number}) {arms}default: $write(\"%0d\", $signed({number})); endcase "
                    )
                }
            };
        }
        writes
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
