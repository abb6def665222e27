//! Ports and instances.
//!
//! GHDL treats an `inout` port as an output. Below the top each becomes two ports here: what the
//! module drives, and what is on the wire once every driver has had its say.

use super::graph::{self, Graph, MAX_DEPTH};
use super::{Writer, range};
use crate::foreign::{part_of, spelt};
use crate::netlist::{Cell, Module, Net};
use crate::pull_ups;
use anyhow::Result;
use ports::{Direction, Port};
use std::ptr;
use verilog::names::{identifier, plain};

impl Writer<'_> {
    pub fn is_top(&self) -> bool {
        ptr::eq(self.graph.module, &self.modules[0])
    }

    fn module_name(&self, module: &Module) -> String {
        format!("{}__{}", self.request.module, plain(&module.name))
    }

    pub fn own_name(&self) -> String {
        if self.is_top() {
            return self.request.module.to_owned();
        }
        self.module_name(self.graph.module)
    }

    pub fn header(&mut self, boundary: &Cell, pins: &[Port]) -> Result<String> {
        let (module, mut ports) = (self.graph.module, Vec::new());
        for (port, net) in module.input_nets().filter(|(_, net)| net.width > 0) {
            let (name, wire) = (port_name(port), self.wire(net));
            ports.push(format!("input wire {} {name}", range(net.width)));
            self.state(format!("assign {wire} = {name};"));
        }
        for (index, port) in module.outputs.iter().enumerate() {
            let (net, inout) = (self.operand(boundary, index)?, inout_cell(module, index));
            let (name, range) = (port_name(port), range(net.width));
            ports.push(format!("output wire {range} {name}"));
            ports.extend(inout.map(|_| format!("input wire {range} {}", sensed_name(port))));
            if !self.is_top() || inout.is_none() {
                let wire = self.wire(net);
                self.state(format!("assign {name} = {wire};"));
            } else if let Some(pin) = pins.iter().find(|pin| port_name(&pin.name) == name)
                && !pull_ups::bits_of(self.request, pin).is_empty()
            {
                self.drive_open_drain(pin, net);
            } else if !self.is_released(&self.graph, net, 0) {
                // `Z` has become 0. Verilator joins a driver outside only to one that may float.
                let (wire, width) = (self.wire(net), net.width);
                self.state(format!("assign {name} = |{wire} ? {wire} : {width}'bz;"));
            }
        }
        let (name, mut parameters) = (identifier(&self.own_name()), String::new());
        if self.is_top() {
            ports = pins.iter().map(pin).collect();
            // The generics have had their effect, but an instance still sets them.
            for (generic, _) in self.request.generics {
                parameters += &format!("  parameter {} = 0;\n", port_name(generic));
            }
        }
        let ports = ports.join(",\n  ");
        Ok(format!("module {name} (\n  {ports});\n{parameters}"))
    }

    /// Each bit lets go at the level that stands for `Z` in it.
    fn drive_open_drain(&mut self, pin: &Port, net: Net) {
        let (name, wire) = (port_name(&pin.name), self.wire(net));
        let pulled_up = pull_ups::bits_of(self.request, pin);
        for bit in 0..pin.width {
            let levels = if pulled_up.contains(&bit) {
                "1'bz : 1'b0"
            } else {
                "1'b1 : 1'bz"
            };
            let index = match (pin.width, pin.index_at(bit)) {
                (1, 0) => String::new(),
                (_, index) => format!("[{index}]"),
            };
            self.state(format!(
                "assign {name}{index} = |({wire} & {}'d1 << {bit}) ? {levels};",
                pin.width
            ));
        }
    }

    /// The top's open-drain pin that an output of a Verilog instance is wired to.
    fn pin_on(&self, output: Net) -> Option<String> {
        let module = self.graph.module;
        let is_a_join = |cell: &Cell, _| {
            graph::is_signal(cell) || cell.is(&["$inout", "$iinout", "$wired_and"])
        };
        let (port, _) = module
            .output_nets()
            .filter(|_| self.is_top())
            .find(|&(port, net)| {
                (self.request.is_pulled_up)(port)
                    && module
                        .driver(net)
                        .is_some_and(|it| it.is(&["$inout", "$iinout"]))
                    && module.upstream(&[net], is_a_join).contains(&output)
            })?;
        Some(port_name(port))
    }

    /// One of the outputs of an `$inout`: the first is the port's value, the second its driver.
    pub fn inout(&mut self, net: Net, cell: &Cell) -> String {
        let module = self.graph.module;
        let is_this =
            |&index: &usize| inout_cell(module, index).is_some_and(|it| ptr::eq(it, cell));
        match (0..module.outputs.len()).find(|output| net == cell.outputs[0] && is_this(output)) {
            Some(index) if !self.is_top() => sensed_name(&module.outputs[index]),
            Some(index) => port_name(&module.outputs[index]),
            None => self.input_or_zero(cell, 0),
        }
    }

    /// Whether nothing ever drives `net`, here or in a module below.
    fn is_released(&self, graph: &Graph, net: Net, depth: usize) -> bool {
        let net = graph.source(net);
        let (Some(cell), true) = (graph.driver(net), depth < MAX_DEPTH) else {
            return false;
        };
        let released = |net: &Net| self.is_released(graph, *net, depth + 1);
        let all_released = || cell.inputs.iter().flatten().all(released);
        match cell.kind.as_str() {
            "$const_Z" => true,
            "$inout" => net == cell.outputs[1] && all_released(),
            "$resolver" | "$extract" | "$output" => all_released(),
            kind if kind.starts_with("$concat") => all_released(),
            kind => {
                let module = self.modules.iter().find(|it| it.name == kind);
                let index = cell.outputs.iter().position(|&output| output == net);
                let inner = module.and_then(|module| module.boundary.as_ref()?.input(index?));
                let is_released = |(it, net)| self.is_released(&Graph::new(it), net, depth + 1);
                module.zip(inner).is_some_and(is_released)
            }
        }
    }

    /// The value on the wire that `driver` is one of the drivers of.
    fn sense(&mut self, driver: Net) -> String {
        let (mut net, mut offset) = (driver, 0);
        let mut resolved = (net, offset);
        for _ in 0..MAX_DEPTH {
            let passes_it_on = |cell: &&Cell| {
                let is_join = cell.is(&["$resolver", "$wired_and", "$inout", "$iinout"]);
                cell.inputs.contains(&Some(net))
                    && (is_join || graph::is_signal(cell) || graph::parts(cell).is_some())
            };
            let Some(cell) = self.graph.module.cells.iter().find(passes_it_on) else {
                break;
            };
            let parts = graph::parts(cell).unwrap_or_default();
            offset += parts.iter().find(|it| it.1 == net).map_or(0, |it| it.0);
            net = cell.outputs[0];
            if parts.is_empty() {
                resolved = (net, offset);
            }
            // Beyond a signal or a port lie its readers, not its drivers.
            if parts.is_empty() && !cell.is(&["$resolver", "$wired_and", "$port", "$nop"]) {
                break;
            }
        }
        let (net, offset) = resolved;
        format!("{}[{offset} +: {}]", self.wire(net), driver.width)
    }

    pub fn instance(&mut self, index: usize, cell: &Cell) -> Result<()> {
        let Some(module) = cell.definition(self.modules) else {
            return Err(self.refuse(cell, &format!("this instance of `{}`", cell.kind)));
        };
        let spelling = module.boundary.is_none().then(|| part_of(module));
        let spell =
            |port: &str| spelling.map_or(port_name(port), |it| identifier(&spelt(it, port)));
        let mut connections = Vec::new();
        for (port, net) in module.inputs.iter().zip(&cell.inputs) {
            if let Some(net) = net.filter(|net| net.width > 0) {
                connections.push(format!(".{}({})", spell(port), self.wire(net)));
            }
        }
        for (index, (port, &net)) in module.outputs.iter().zip(&cell.outputs).enumerate() {
            if let Some(pin) = spelling.and_then(|_| self.pin_on(net)) {
                let released = self.wire(net);
                self.state(format!("assign {released} = '1;"));
                connections.push(format!(".{}({pin})", spell(port)));
            } else if net.width > 0 {
                self.wire(net);
                connections.push(format!(".{}({})", spell(port), self.name_of(net)));
            }
            if net.width > 0 && inout_cell(module, index).is_some() {
                connections.push(format!(".{}({})", sensed_name(port), self.sense(net)));
            }
        }
        let mut kind = spelling.map_or(identifier(&self.module_name(module)), |_| {
            spell(&module.name)
        });
        if !cell.generics.is_empty() {
            kind += &format!(" #({})", cell.generics);
        }
        let (label, connections) = (label(index, cell), connections.join(", "));
        self.state(format!("{kind} {label} ({connections});"));
        Ok(())
    }
}

/// The copies that a generate statement makes may share a label, so the cell's place is added.
pub fn label(index: usize, cell: &Cell) -> String {
    format!("{}_{index}_", plain(&cell.name).trim_start_matches('_'))
}

/// The `$inout` behind an output of `module`, if that output is an `inout` port.
fn inout_cell(module: &Module, output: usize) -> Option<&Cell> {
    let net = module.boundary.as_ref()?.input(output)?;
    let mut inouts = module.all(&["$inout", "$iinout"]);
    inouts.find(|cell| cell.outputs.get(1) == Some(&net))
}

/// A port of the top, numbered as the VHDL numbers it.
fn pin(port: &Port) -> String {
    let direction = match port.direction {
        Direction::Input => "input",
        Direction::Output => "output",
        Direction::Either => "inout",
    };
    let range = match (port.index_at(port.width - 1), port.lsb_index) {
        (0, 0) => String::new(),
        (left, right) => format!("[{left}:{right}] "),
    };
    format!("{direction} wire {range}{}", port_name(&port.name))
}

fn port_name(port: &str) -> String {
    identifier(&port.to_ascii_lowercase().replace('.', "_"))
}

fn sensed_name(port: &str) -> String {
    format!("_{}_sensed", plain(port))
}
