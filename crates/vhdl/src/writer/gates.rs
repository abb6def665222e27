//! Cells with no state.

use super::{Writer, constant, graph};
use crate::netlist::{Cell, Net};
use anyhow::{Context, Result};
use std::collections::HashSet;

/// Verilator tries the choices of a `case` one by one, which beyond this many is slow.
const MIN_TABLE_CHOICES: usize = 16;
const MAX_TABLE_ADDRESS_BITS: usize = 18;

type Bits = Vec<bool>;

/// A gate's value in terms of its inputs A, B and C, its width W and A's top bit S.
///
/// Each is assigned to a wire of its own, so Verilog's rules of width and sign stay simple.
fn template(kind: &str) -> Option<&'static str> {
    Some(match kind {
        "$not" => "~A",
        "$neg" => "-A",
        "$abs" => "S ? -A : A",
        "$and" => "A & B",
        // A driver that has let go gives 0.
        "$or" | "$resolver" => "A | B",
        "$tri" => "A ? B : '0",
        "$xor" => "A ^ B",
        "$nand" => "~(A & B)",
        "$nor" => "~(A | B)",
        "$xnor" => "~(A ^ B)",
        "$add" => "A + B",
        "$sub" => "A - B",
        // The operands are as wide as the product, so their signs make no difference.
        "$umul" | "$smul" => "A * B",
        "$udiv" => "A / B",
        "$umod" => "A % B",
        "$sdiv" => "$signed(A) / $signed(B)",
        "$srem" => "$signed(A) % $signed(B)",
        // `mod` takes the divisor's sign, and `%` the dividend's.
        "$smod" => {
            "$signed(A) % $signed(B) != 0 && S != B[W-1] \
             ? $signed(A) % $signed(B) + $signed(B) : $signed(A) % $signed(B)"
        }
        "$umin" => "A < B ? A : B",
        "$umax" => "A > B ? A : B",
        "$smin" => "$signed(A) < $signed(B) ? A : B",
        "$smax" => "$signed(A) > $signed(B) ? A : B",
        "$lsl" => "A << B",
        "$lsr" => "A >> B",
        "$asr" => "S ? ~(~A >> B) : A >> B",
        "$rol" => "A << B % W | A >> W - B % W",
        "$ror" => "A >> B % W | A << W - B % W",
        "$eq" => "A == B",
        "$ne" => "A != B",
        "$ult" => "A < B",
        "$ule" => "A <= B",
        "$ugt" => "A > B",
        "$uge" => "A >= B",
        "$slt" => "$signed(A) < $signed(B)",
        "$sle" => "$signed(A) <= $signed(B)",
        "$sgt" => "$signed(A) > $signed(B)",
        "$sge" => "$signed(A) >= $signed(B)",
        "$red_and" => "&A",
        "$red_or" => "|A",
        "$red_xor" => "^A",
        "$mux2" => "A ? C : B",
        "$bmux" => "W'(A >> W * B)",
        "$utrunc" | "$strunc" | "$uextend" => "W'(A)",
        "$sextend" => "W'($signed(A))",
        _ => return None,
    })
}

impl Writer<'_> {
    pub(super) fn expression(&mut self, net: Net, cell: &Cell) -> Result<String> {
        if let Some(bits) = constant::bits(cell) {
            return Ok(constant::literal(&bits));
        }
        if let Some(&edge) = self.graph.uninferred.edges.get(&net) {
            return Ok(format!("1'b{}", u8::from(self.moment == Some(edge))));
        }
        if self.is_against_a_metavalue(cell) {
            return Ok(format!("1'b{}", u8::from(cell.kind == "$ne")));
        }
        if let Some(template) = template(&cell.kind) {
            return self.fill(template, net, cell);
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
            _ if graph::is_signal(cell) => {
                Ok(cell.input(0).map_or("'0".into(), |net| self.wire(net)))
            }
            "$dlatch" => self.false_latch(net, cell),
            "$mdff" | "$midff" => {
                // It is the last of a chain of registers, each of which has the one before as its third input.
                let chain = std::iter::successors(Some(cell), |link| {
                    self.graph
                        .driver(link.input(2).filter(|_| link.kind.starts_with("$m"))?)
                });
                let edges = Vec::from_iter(
                    chain
                        .take(graph::MAX_DEPTH)
                        .filter_map(|link| self.edge(link).ok()),
                );
                Err(self.two_edges(cell, &edges))
            }
            kind => Err(self.refuse(cell, &format!("GHDL's `{kind}` cell"))),
        }
    }

    /// No wire equals `'X'`, `'Z'` or `'-'`, although elsewhere those become 0.
    fn is_against_a_metavalue(&self, cell: &Cell) -> bool {
        let mut operands = cell
            .inputs
            .iter()
            .filter_map(|&net| self.graph.driver(net?));
        ["$eq", "$ne"].contains(&cell.kind.as_str()) && operands.any(constant::has_a_metavalue)
    }

    /// A wide concatenation, part by part.
    pub(super) fn assembly(&mut self, net: Net, cell: &Cell) -> Result<()> {
        let parts = graph::parts(cell)
            .with_context(|| self.refuse(cell, "a concatenation with an open input"))?;
        let mut block = "always @* begin\n".to_owned();
        for (offset, part) in parts.into_iter().filter(|(_, part)| part.width > 0) {
            block += &format!(
                "{}[{offset} +: {}] = {};\n",
                self.name_of(net),
                part.width,
                self.wire(part)
            );
        }
        self.declare("reg", net, None);
        self.state(block + "end");
        Ok(())
    }

    fn fill(&mut self, template: &str, net: Net, cell: &Cell) -> Result<String> {
        let mut text = String::new();
        for character in template.chars() {
            text += &match character {
                // An open input of a multiplexer is one that is never chosen.
                'B' | 'C'
                    if cell.kind == "$mux2"
                        && cell.input(character as usize - 'A' as usize).is_none() =>
                {
                    "'0".to_owned()
                }
                'A'..='C' => self.input(cell, character as usize - 'A' as usize)?,
                'S' => format!("{}[{}]", self.input(cell, 0)?, net.width - 1),
                'W' => net.width.to_string(),
                other => other.to_string(),
            };
        }
        Ok(text)
    }

    /// A `$pmux`: its second input is `when others`, and the rest are the choices.
    pub(super) fn selection(&mut self, net: Net, cell: &Cell) -> Result<()> {
        if let Some((subject, rows)) = self
            .truth_table(cell)
            .filter(|_| !self.graph.uninferred.logic.contains_key(&net))
        {
            let array = self.declare_array(net, net.width, &rows.concat());
            let (subject, others) = (self.wire(subject), self.input(cell, 1)?);
            self.declare("wire", net, None);
            self.state(format!(
                "assign {} = {subject} < {} ? {array}[{subject}] : {others};",
                self.name_of(net),
                rows.len()
            ));
            return Ok(());
        }
        let arms = (1..cell.inputs.len())
            .map(|index| {
                Ok(format!(
                    "{} = {};",
                    self.name_of(net),
                    self.input(cell, index)?
                ))
            })
            .collect::<Result<Vec<_>>>()?;
        let case = self.case(cell, &arms)?;
        self.declare("reg", net, None);
        self.state(format!("always @* {case}"));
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
                let address = low
                    .iter()
                    .rfold(0, |address, &bit| address << 1 | usize::from(bit));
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
    pub(super) fn case(&mut self, cell: &Cell, arms: &[String]) -> Result<String> {
        let selects = self.graph.selects(self.operand(cell, 0)?);
        let Some((others, arms)) = arms
            .split_first()
            .filter(|(_, arms)| arms.len() == selects.len())
        else {
            return Err(self.refuse(cell, "a `case` with more choices than branches"));
        };
        let (subject, labels) = match self.compared_values(&selects) {
            Some((subject, labels)) => {
                let list = |values: &Vec<Bits>| {
                    values
                        .iter()
                        .map(|value| constant::literal(value))
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                (
                    self.wire(subject),
                    labels.iter().map(list).collect::<Vec<_>>(),
                )
            }
            None => {
                let bits = selects
                    .iter()
                    .map(|&(net, bit)| format!("{}[{bit}]", self.wire(net)));
                ("1'b1".to_owned(), bits.collect())
            }
        };
        let arms: String = labels
            .iter()
            .zip(arms)
            .map(|(label, arm)| format!("    {label}: {arm}\n"))
            .collect();
        Ok(format!(
            "case ({subject})\n{arms}    default: {others}\n  endcase"
        ))
    }

    /// The net that all selects compare with constants, and the constants of each.
    fn compared_values(&self, selects: &[(Net, u32)]) -> Option<(Net, Vec<Vec<Bits>>)> {
        let mut subjects = HashSet::new();
        let mut labels = Vec::new();
        for &(select, _) in selects {
            let (mut pending, mut values) = (vec![select], Vec::new());
            while let Some(net) = pending.pop() {
                if net.width != 1 {
                    return None;
                }
                let cell = self.graph.driver(net)?;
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
        if subjects.len() != 1 {
            return None;
        }
        let subject = subjects.iter().next()?;
        Some((*subject, labels))
    }
}
