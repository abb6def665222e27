//! Ports and instances.
//!
//! GHDL treats an `inout` port as an output. Below the top each becomes two ports here: what the
//! module drives, and what is on the wire once every driver has had its say.

use super::graph::{self, Graph, MAX_DEPTH};
use super::{Writer, range};
use crate::foreign::{part_of, spelt};
use crate::netlist::{Cell, Net, NetlistModule};
use anyhow::{Context, Result};
use ports::Direction;
use std::ptr;
use verilog::names::{identifier, plain};

impl Writer<'_> {
    fn is_top(&self) -> bool {
        ptr::eq(self.graph.module, &self.design.modules[0])
    }

    fn module_name(&self, module: &NetlistModule) -> String {
        identifier(&format!("{}__{}", self.design.top, plain(&module.name)))
    }

    pub(super) fn header(&mut self, boundary: &Cell) -> Result<String> {
        let module = self.graph.module;
        let mut ports = Vec::new();
        for (port, &net) in module
            .inputs
            .iter()
            .zip(&boundary.outputs)
            .filter(|(_, net)| net.width > 0)
        {
            ports.push(format!(
                "input wire {} {}",
                range(net.width),
                port_name(port)
            ));
            let wire = self.wire(net);
            self.state(format!("assign {wire} = {};", port_name(port)));
        }
        for (index, port) in module.outputs.iter().enumerate() {
            let net = self.operand(boundary, index)?;
            ports.push(format!(
                "output wire {} {}",
                range(net.width),
                port_name(port)
            ));
            let inout = inout_cell(module, index);
            if inout.is_some() {
                ports.push(format!(
                    "input wire {} {}",
                    range(net.width),
                    sensed_name(port)
                ));
            }
            if !(self.is_top() && inout.is_some() && self.is_released(&self.graph, net, 0)) {
                let mut wire = self.wire(net);
                if self.is_top() && inout.is_some() {
                    // `Z` has become 0. Verilator joins a driver outside only to one that may float.
                    wire = format!("|{wire} ? {wire} : {}'bz", net.width);
                }
                self.state(format!("assign {} = {wire};", port_name(port)));
            }
        }
        if !self.is_top() {
            return Ok(format!(
                "module {} (\n  {});\n",
                self.module_name(module),
                ports.join(",\n  ")
            ));
        }
        let ports: Vec<_> = (self.design.ports.iter())
            .map(|port| {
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
            })
            .collect();
        // The generics have had their effect, but an instance still sets them.
        let parameters: String = self
            .design
            .generics
            .iter()
            .map(|(name, _)| format!("  parameter {} = 0;\n", port_name(name)))
            .collect();
        Ok(format!(
            "module {} (\n  {});\n{parameters}",
            identifier(self.design.top),
            ports.join(",\n  ")
        ))
    }

    /// One of the outputs of an `$inout`: the first is the port's value, the second its driver.
    pub(super) fn inout(&mut self, net: Net, cell: &Cell) -> String {
        let module = self.graph.module;
        let is_this =
            |&index: &usize| inout_cell(module, index).is_some_and(|other| ptr::eq(other, cell));
        match (0..module.outputs.len()).find(|output| net == cell.outputs[0] && is_this(output)) {
            Some(index) if !self.is_top() => sensed_name(&module.outputs[index]),
            Some(index) => port_name(&module.outputs[index]),
            _ => cell
                .input(0)
                .map_or("'0".into(), |driver| self.wire(driver)),
        }
    }

    /// Whether nothing ever drives `net`, here or in a module below.
    fn is_released(&self, graph: &Graph, net: Net, depth: usize) -> bool {
        let net = graph.source(net);
        let (Some(cell), true) = (graph.driver(net), depth < MAX_DEPTH) else {
            return false;
        };
        let released =
            |input: &Option<Net>| input.is_none_or(|net| self.is_released(graph, net, depth + 1));
        match cell.kind.as_str() {
            "$const_Z" => true,
            "$inout" => net == cell.outputs[1] && cell.inputs.iter().all(released),
            "$resolver" | "$extract" | "$output" => cell.inputs.iter().all(released),
            kind if kind.starts_with("$concat") => cell.inputs.iter().all(released),
            kind => self
                .design
                .modules
                .iter()
                .find(|module| module.name == kind)
                .is_some_and(|module| {
                    let index = cell.outputs.iter().position(|&output| output == net);
                    let inner = module
                        .boundary
                        .as_ref()
                        .zip(index)
                        .and_then(|(b, index)| b.input(index));
                    inner.is_some_and(|net| self.is_released(&Graph::new(module), net, depth + 1))
                }),
        }
    }

    /// The value on the wire that `driver` is one of the drivers of.
    fn sense(&mut self, driver: Net) -> String {
        let (mut net, mut offset) = (driver, 0);
        let mut resolved = (net, offset);
        for _ in 0..MAX_DEPTH {
            let readers = self
                .graph
                .module
                .cells
                .iter()
                .filter(|cell| cell.inputs.contains(&Some(net)));
            let Some(cell) = readers.into_iter().find(|cell| {
                let is_join = ["$resolver", "$inout", "$iinout"].contains(&cell.kind.as_str());
                is_join || graph::is_signal(cell) || graph::parts(cell).is_some()
            }) else {
                break;
            };
            let parts = graph::parts(cell).unwrap_or_default();
            offset += parts
                .iter()
                .find(|(_, part)| *part == net)
                .map_or(0, |(start, _)| *start);
            net = cell.outputs[0];
            if parts.is_empty() {
                resolved = (net, offset);
            }
            // Beyond a signal or a port lie its readers, not its drivers.
            if parts.is_empty() && !["$resolver", "$port", "$nop"].contains(&cell.kind.as_str()) {
                break;
            }
        }
        format!(
            "{}[{} +: {}]",
            self.wire(resolved.0),
            resolved.1,
            driver.width
        )
    }

    pub(super) fn instance(&mut self, index: usize, cell: &Cell) -> Result<()> {
        let module = cell.definition(self.design.modules);
        let module = module
            .with_context(|| self.refuse(cell, &format!("this instance of `{}`", cell.kind)))?;
        let spelling = module.boundary.is_none().then(|| part_of(module));
        let spell =
            |port: &str| spelling.map_or(port_name(port), |part| identifier(&spelt(part, port)));
        let mut connections = Vec::new();
        for (port, net) in module.inputs.iter().zip(&cell.inputs) {
            if let Some(net) = net.filter(|net| net.width > 0) {
                connections.push(format!(".{}({})", spell(port), self.wire(net)));
            }
        }
        for (index, (port, &net)) in module.outputs.iter().zip(&cell.outputs).enumerate() {
            if net.width > 0 {
                self.wire(net);
                connections.push(format!(".{}({})", spell(port), self.name_of(net)));
            }
            if net.width > 0 && inout_cell(module, index).is_some() {
                connections.push(format!(".{}({})", sensed_name(port), self.sense(net)));
            }
        }
        let mut kind = if spelling.is_some() {
            spell(&module.name)
        } else {
            self.module_name(module)
        };
        let parameters = self
            .design
            .parameters
            .get(&(self.graph.module.name.clone(), index));
        if let Some(parameters) = parameters.filter(|list| !list.is_empty()) {
            kind += &format!(" #({parameters})");
        }
        // The copies that a generate statement makes share a label.
        let label = plain(&cell.name).trim_start_matches('_').to_owned();
        self.state(format!(
            "{kind} {label}_{index}_ ({});",
            connections.join(", ")
        ));
        Ok(())
    }
}

/// The `$inout` behind an output of `module`, if that output is an `inout` port.
fn inout_cell(module: &NetlistModule, output: usize) -> Option<&Cell> {
    let net = module.boundary.as_ref()?.input(output)?;
    let mut inouts = module
        .cells
        .iter()
        .filter(|cell| ["$inout", "$iinout"].contains(&cell.kind.as_str()));
    inouts.find(|cell| cell.outputs.get(1) == Some(&net))
}

fn port_name(port: &str) -> String {
    identifier(&port.to_ascii_lowercase().replace('.', "_"))
}

fn sensed_name(port: &str) -> String {
    format!("_{}_sensed", plain(port))
}
