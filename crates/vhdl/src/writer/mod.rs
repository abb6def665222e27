//! Writing a netlist as Verilog. A cell that is not known here is refused, never guessed at.

mod assertions;
mod constant;
mod gates;
mod graph;
mod hierarchy;
mod memory;
mod names;
mod storage;
mod uninferred;
mod update;

pub use graph::{is_signal, parts};
pub use names::{KEPT, ModuleNames, Names};

use crate::Request;
use crate::assertions::Assertions;
use crate::netlist::{Cell, Module, Net};
use crate::request::Place;
use crate::source::Syntax;
use anyhow::{Context, Result};
use diagnostics::{BuildError, Code};
use graph::Graph;
use itertools::Itertools;
use ports::Port;
use std::collections::{HashMap, HashSet};
use uninferred::Edge;
use verilog::names::plain;

/// Verilator copies all that it has joined so far for each further part.
const WIDEST_CONCATENATION: u32 = 128;

/// The top is the first of `modules`.
pub fn write(
    request: &Request,
    assertions: &Assertions,
    modules: &[Module],
    ports: &[Port],
) -> Result<(String, Names)> {
    let (mut text, mut names) = (String::new(), Names::new());
    for module in modules {
        if let Some(boundary) = &module.boundary {
            let mut writer = Writer::new(request, modules, module);
            text += &writer.header(boundary, ports)?;
            names.insert(writer.own_name(), writer.names()?);
            text += &writer.contents(assertions)?;
        }
    }
    Ok((text, names))
}

/// Writes one module backwards from its outputs, so that what an array replaces is left out.
struct Writer<'a> {
    request: &'a Request<'a>,
    modules: &'a [Module],
    graph: Graph<'a>,
    /// The width of the words of each net that is kept as an array.
    memories: HashMap<Net, u32>,
    named: HashSet<(Net, Option<Edge>)>,
    /// Named, but not yet declared or driven, each with the line that first read it.
    pending: Vec<(Net, Option<Edge>, Option<Place>)>,
    /// The clock edge at which logic is being written, if it matters.
    moment: Option<Edge>,
    /// The line of VHDL that is being written.
    place: Option<Place>,
    declared_arrays: HashSet<Net>,
    declarations: String,
    statements: String,
}

impl<'a> Writer<'a> {
    fn new(request: &'a Request, modules: &'a [Module], module: &'a Module) -> Self {
        let graph = Graph::new(module);
        Self {
            request,
            modules,
            memories: memory::find(&graph),
            graph,
            named: HashSet::new(),
            pending: Vec::new(),
            moment: None,
            place: None,
            declared_arrays: HashSet::new(),
            declarations: String::new(),
            statements: String::new(),
        }
    }

    fn contents(mut self, assertions: &Assertions) -> Result<String> {
        for (index, cell) in self.graph.module.cells.iter().enumerate() {
            self.place = cell.place;
            if cell.is_instance() {
                self.instance(index, cell)?;
            } else if let Some(message) = assertions.message(cell) {
                self.assertion(cell, message)?;
            }
        }
        while let Some((net, moment, reader)) = self.pending.pop() {
            self.moment = moment;
            let driver = self.graph.driver(net);
            let place = driver.and_then(|cell| cell.place);
            let own = place.filter(|&place| !self.is_heading(place));
            self.place = own.or(reader).or(place);
            match driver {
                Some(cell) if !cell.is_instance() && !self.graph.is_unassigned(cell) => {
                    self.drive(net, cell)?
                }
                _ => self.declare("wire", net, None),
            }
        }
        Ok(self.declarations + &self.statements + "endmodule\n\n")
    }

    /// Whether a line opens a unit, which is where our own functions are put.
    fn is_heading(&self, Place { file, line }: Place) -> bool {
        let is_it = |it: &Syntax| it.units().any(|unit| it.line(unit.name + 1) == line);
        self.request.syntaxes().nth(file).is_some_and(is_it)
    }

    fn drive(&mut self, net: Net, cell: &'a Cell) -> Result<()> {
        let is_wide = net.width > WIDEST_CONCATENATION;
        match cell.kind.as_str() {
            _ if self.graph.clocked.contains(&net) => self.uninferred(net, cell),
            "$dff" | "$idff" | "$adff" | "$iadff" => self.register(net, cell),
            "$dyn_insert" => self.insertion(net, cell),
            "$pmux" => self.selection(net, cell),
            "$dlatch" if self.graph.edges_of(net).is_empty() => self.plain_latch(net, cell),
            kind if kind.starts_with("$concat") && is_wide => self.assembly(net, cell),
            _ if self.graph.is_latch(net) && !self.graph.owns(net) => self.latch(net, cell),
            _ => {
                let value = self.expression(net, cell)?;
                self.assign(net, &value);
                Ok(())
            }
        }
    }

    /// What to call `net`, which will then be declared and driven.
    fn wire(&mut self, net: Net) -> String {
        if net.width == 0 {
            return "1'b0".to_owned();
        }
        let net = self.graph.source(net);
        let moment = self.moment_of(net);
        if self.named.insert((net, moment)) {
            self.pending.push((net, moment, self.place));
        }
        self.name_of(net)
    }

    /// No name from VHDL starts with an underscore.
    fn name_of(&self, net: Net) -> String {
        match (self.moment_of(net), self.graph.names.get(&net)) {
            (Some(Edge { clock, is_rising }), _) => {
                let way = if is_rising { "rise" } else { "fall" };
                format!("_{}_at_{way}_{}", net.id, clock.id)
            }
            (_, Some(written)) => format!("_{}_{}", net.id, plain(written)),
            _ => format!("_{}", net.id),
        }
    }

    fn operand(&self, cell: &Cell, index: usize) -> Result<Net> {
        cell.input(index)
            .with_context(|| self.refuse(cell, &format!("a `{}` with an open input", cell.kind)))
    }

    fn input(&mut self, cell: &Cell, index: usize) -> Result<String> {
        Ok(self.wire(self.operand(cell, index)?))
    }

    fn input_or_zero(&mut self, cell: &Cell, index: usize) -> String {
        cell.input(index).map_or("'0".into(), |net| self.wire(net))
    }

    fn declare(&mut self, keyword: &str, net: Net, initial: Option<Vec<bool>>) {
        let initial = initial.map_or(String::new(), |it| format!(" = {}", constant::literal(&it)));
        let (marker, range, name) = (self.marker(), range(net.width), self.name_of(net));
        self.declarations += &format!("{marker}  {keyword} {range} {name}{initial};\n");
    }

    fn assign(&mut self, net: Net, value: &str) {
        self.declare("wire", net, None);
        self.state(format!("assign {} = {value};", self.name_of(net)));
    }

    /// Moves on to the line of the gate that drives `net`, if it has one.
    fn move_to(&mut self, net: Net) {
        let place = self.graph.driver(net).and_then(|cell| cell.place);
        self.place = place.or(self.place);
    }

    fn state(&mut self, statement: String) {
        let marker = self.marker();
        for line in statement.lines() {
            self.statements.extend([&marker, "  ", line, "\n"]);
        }
    }

    /// Tells Verilator which line of VHDL the next line comes from.
    fn marker(&self) -> String {
        match self.request.labelled(self.place) {
            Some(place) => format!("`line {} \"{}\" 0\n", place.line, place.file.display()),
            None => "`line 1 \"converted\" 0\n".to_owned(),
        }
    }

    /// For a register that waits for these edges, of which there are several.
    fn two_edges(&self, cell: &Cell, edges: &[Edge]) -> anyhow::Error {
        let mut edges = edges.iter().map(|&edge| self.graph.source_edge(edge));
        let mut writes = self.graph.module.all(&["$dyn_insert"]);
        // A block RAM does have two clocks.
        if edges.all_equal() || writes.any(|it| it.outputs[0].width == cell.outputs[0].width) {
            let what = "a register or a memory that is written at two clock edges";
            return self.refuse(cell, what);
        }
        let message = "this register waits for two clock edges, and no flip-flop has two; \
            clock it by one, and find the other event by comparing a signal with its last value";
        let mut error = BuildError::at(self.request.locate(self.place), message);
        error.fault = Some(Code::Synthesis);
        error.into()
    }

    fn refuse(&self, cell: &Cell, what: &str) -> anyhow::Error {
        let message = format!(
            "{what} cannot be converted faithfully; rewrite it, or check a trace from a simulator"
        );
        BuildError::at(self.request.locate(cell.place), message).into()
    }
}

fn range(width: u32) -> String {
    format!("[{}:0]", width.max(1) - 1)
}
