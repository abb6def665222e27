//! Cells with no state.

use super::{Writer, constant, graph};
use crate::netlist::{Cell, Net};
use anyhow::{Context, Result};
use itertools::Itertools;
use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

/// Verilator tries the choices of a `case` one by one, which beyond this many is slow.
const MIN_TABLE_CHOICES: usize = 16;
const MAX_TABLE_ADDRESS_BITS: usize = 18;

type Bits = Vec<bool>;

static TEMPLATES: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let rows = include_str!("gates.txt").lines();
    rows.filter_map(|row| row.split_once(' ')).collect()
});

impl Writer<'_> {
    pub fn expression(&mut self, net: Net, cell: &Cell) -> Result<String> {
        if let Some(bits) = constant::bits(cell) {
            return Ok(constant::literal(&bits));
        }
        if let Some(&edge) = self.graph.edges.get(&net) {
            return Ok(format!("1'b{}", u8::from(self.moment == Some(edge))));
        }
        if self.is_against_a_metavalue(cell) {
            return Ok(format!("1'b{}", u8::from(cell.kind == "$ne")));
        }
        if let Some(template) = TEMPLATES.get(cell.kind.as_str()) {
            return self.fill(template.trim(), net, cell);
        }
        if let Some(parts) = graph::parts(cell) {
            let parts = parts.into_iter().rev().filter(|(_, part)| part.width > 0);
            let parts: Vec<_> = parts.map(|(_, part)| self.wire(part)).collect();
            // Verilator limits the number of tokens on a line.
            let lines: Vec<_> = parts.chunks(16).map(|line| line.join(", ")).collect();
            return Ok(format!("{{{}}}", lines.join(",\n    ")));
        }
        match cell.kind.as_str() {
            "$extract" | "$dyn_extract" => self.read(net, cell),
            "$inout" | "$iinout" => Ok(self.inout(net, cell)),
            _ if graph::is_signal(cell) => Ok(self.input_or_zero(cell, 0)),
            "$dlatch" => self.false_latch(net, cell),
            "$mdff" | "$midff" => {
                // It is the last of a chain of registers, each of which has the one before as its third input.
                let before = |link: &&Cell| {
                    let before = self.graph.module.behind(link, 2);
                    before.filter(|_| link.kind.starts_with("$m"))
                };
                let links = std::iter::successors(Some(cell), before).take(graph::MAX_DEPTH);
                let edges = Vec::from_iter(links.filter_map(|link| self.edge(link).ok()));
                Err(self.two_edges(cell, &edges))
            }
            kind => Err(self.refuse(cell, &format!("GHDL's `{kind}` cell"))),
        }
    }

    /// No wire equals `'X'`, `'Z'` or `'-'`, although elsewhere those become 0.
    fn is_against_a_metavalue(&self, cell: &Cell) -> bool {
        let mut operands = cell.inputs.iter().filter_map(|&it| self.graph.driver(it?));
        cell.is(&["$eq", "$ne"]) && operands.any(constant::has_a_metavalue)
    }

    /// A wide concatenation, part by part.
    pub fn assembly(&mut self, net: Net, cell: &Cell) -> Result<()> {
        let parts = graph::parts(cell)
            .with_context(|| self.refuse(cell, "a concatenation with an open input"))?;
        let mut block = "always_comb begin\n".to_owned();
        for (offset, part) in parts.into_iter().filter(|(_, part)| part.width > 0) {
            let (whole, value) = (self.name_of(net), self.wire(part));
            block += &format!("{whole}[{offset} +: {}] = {value};\n", part.width);
        }
        self.declare("reg", net, None);
        self.state(block + "end");
        Ok(())
    }

    fn fill(&mut self, template: &str, net: Net, cell: &Cell) -> Result<String> {
        let mut text = String::new();
        for character in template.chars() {
            let input = (character as usize).wrapping_sub('A' as usize);
            text += &match character {
                // An open input of a multiplexer is one that is never chosen.
                'B' | 'C' if cell.kind == "$mux2" => self.input_or_zero(cell, input),
                'A'..='C' => self.input(cell, input)?,
                'S' => format!("{}[{}]", self.input(cell, 0)?, net.width - 1),
                'W' => net.width.to_string(),
                other => other.to_string(),
            };
        }
        Ok(text)
    }

    /// A `$pmux`: its second input is `when others`, and the rest are the choices.
    pub fn selection(&mut self, net: Net, cell: &Cell) -> Result<()> {
        if self.graph.edges_of(net).is_empty()
            && let Some((subject, rows)) = self.truth_table(cell)
        {
            let array = self.declare_array(net, net.width, &rows.concat());
            let (subject, others) = (self.wire(subject), self.input(cell, 1)?);
            let value = format!("{subject} < {} ? {array}[{subject}] : {others}", rows.len());
            self.assign(net, &value);
            return Ok(());
        }
        let (name, mut arms) = (self.name_of(net), Vec::new());
        for index in 1..cell.inputs.len() {
            arms.push(format!("{name} = {};", self.input(cell, index)?));
        }
        let case = self.case(cell, &arms)?;
        self.declare("reg", net, None);
        self.state(format!("always_comb {case}"));
        Ok(())
    }

    /// The subject and the rows of a ROM that is written as a `case`, as fonts often are.
    fn truth_table(&self, cell: &Cell) -> Option<(Net, Vec<Bits>)> {
        let (subject, labels) = self.compared_values(&self.graph.selects(cell.input(0)?))?;
        if labels.len() < MIN_TABLE_CHOICES {
            return None;
        }
        let (others, mut rows) = (self.graph.constant(cell.input(1)?)?, Vec::new());
        for (arm, values) in labels.iter().enumerate() {
            let row = self.graph.constant(cell.input(arm + 2)?)?;
            for value in values {
                let (low, high) = value.split_at(value.len().min(MAX_TABLE_ADDRESS_BITS));
                let address = constant::number(low);
                if high.contains(&true) {
                    return None;
                }
                rows.resize(rows.len().max(address + 1), others.clone());
                rows[address].clone_from(&row);
            }
        }
        Some((subject, rows))
    }

    /// A `case` on the select of a `$pmux`, with a statement for each data input.
    pub fn case(&mut self, cell: &Cell, arms: &[String]) -> Result<String> {
        let selects = self.graph.selects(self.operand(cell, 0)?);
        if arms.len() != selects.len() + 1 {
            return Err(self.refuse(cell, "a `case` with more choices than branches"));
        }
        let (subject, labels) = match self.compared_values(&selects) {
            Some((subject, labels)) => {
                let list = |all: &Vec<Bits>| all.iter().map(|it| constant::literal(it)).join(", ");
                (self.wire(subject), labels.iter().map(list).collect_vec())
            }
            None => {
                let select = |&(net, bit): &(Net, u32)| format!("{}[{bit}]", self.wire(net));
                ("1'b1".to_owned(), selects.iter().map(select).collect())
            }
        };
        let mut case = format!("case ({subject})\n");
        for (label, arm) in labels.iter().zip(&arms[1..]) {
            case += &format!("    {label}: {arm}\n");
        }
        Ok(format!("{case}    default: {}\n  endcase", arms[0]))
    }

    /// The net that all selects compare with constants, and the constants of each.
    fn compared_values(&self, selects: &[(Net, u32)]) -> Option<(Net, Vec<Vec<Bits>>)> {
        let (mut subjects, mut labels) = (HashSet::new(), Vec::new());
        for &(select, _) in selects {
            let (mut pending, mut values) = (vec![select], Vec::new());
            while let Some(net) = pending.pop() {
                let cell = self.graph.driver(net).filter(|_| net.width == 1)?;
                match cell.kind.as_str() {
                    "$or" => pending.extend([cell.input(0)?, cell.input(1)?]),
                    "$eq" if !self.is_against_a_metavalue(cell) => {
                        subjects.insert(cell.input(0).filter(|subject| subject.width > 0)?);
                        values.push(self.graph.constant(cell.input(1)?)?);
                    }
                    _ => return None,
                }
            }
            labels.push(values);
        }
        Some((subjects.into_iter().exactly_one().ok()?, labels))
    }
}
