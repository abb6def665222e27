//! Registers, latches, memories and whatever else is indexed at run time.

use super::constant::{self, MAX_LITERAL_BITS};
use super::graph::is_signal;
use super::uninferred::Edge;
use super::update::Update;
use super::{WIDEST_CONCATENATION, Writer, memory, range};
use crate::netlist::{Cell, Net};
use anyhow::{Context, Result};
use std::iter::successors;

/// Beyond this many, choosing the whole once is the shorter text.
const MOST_CHOICES: usize = 40;

/// A net, and a bit of it.
type Select = (Net, u32);

impl Writer<'_> {
    pub fn register(&mut self, net: Net, cell: &Cell) -> Result<()> {
        let (q, edge) = (self.name_of(net), self.edge(cell)?);
        let within = self.graph.edges_of(self.operand(cell, 1)?);
        let is_another = |&it: &Edge| self.graph.source_edge(it) != self.graph.source_edge(edge);
        if let Some(other) = within.into_iter().find(is_another) {
            return Err(self.two_edges(cell, &[edge, other]));
        }
        let d = self.at(Some(edge), |writer| writer.input(cell, 1))?;
        let edge = self.event(edge);
        let initial = self.initial_bits(cell)?;
        if !cell.kind.ends_with("adff") {
            self.declare("reg", net, initial);
            self.state(format!("always @({edge}) {q} <= {d};"));
            return Ok(());
        }
        let (reset, value) = (self.input(cell, 2)?, self.input(cell, 3)?);
        let always = format!("always @({edge} or posedge {reset})");
        if self.bits(self.operand(cell, 3)?, 0).is_some() {
            self.declare("reg", net, initial);
            self.state(format!(
                "{always} if ({reset}) {q} <= {value}; else {q} <= {d};"
            ));
            return Ok(());
        }
        // The value can change while it is being loaded, which no edge would notice.
        let (initial, range) = (constant::or_zero(initial.as_deref()), range(net.width));
        self.declare("wire", net, None);
        self.declarations +=
            &format!("  reg {range} {q}_load, {q}_clocked = {initial};\n  reg {q}_loaded = 0;\n");
        self.state(format!(
            "always_latch if ({reset}) {q}_load = {value};\n\
             always @({edge}) {q}_clocked <= {d};\n\
             {always} if ({reset}) {q}_loaded <= 1; else {q}_loaded <= 0;\n\
             assign {q} = {reset} || {q}_loaded ? {q}_load : {q}_clocked;"
        ));
        Ok(())
    }

    pub fn edge(&self, register: &Cell) -> Result<Edge> {
        let clock = self.operand(register, 0)?;
        let edge = self.graph.driver(clock).and_then(Edge::of);
        edge.with_context(|| self.refuse(register, "a register with no clock edge"))
    }

    pub fn initial_bits(&self, cell: &Cell) -> Result<Option<Vec<bool>>> {
        if !cell.is(&["$idff", "$iadff", "$isignal", "$ioutput"]) {
            return Ok(None);
        }
        let bits = self.bits(self.operand(cell, cell.inputs.len().max(1) - 1)?, 0);
        let refusal = || self.refuse(cell, "an initial value that is not constant");
        bits.map(Some).with_context(refusal)
    }

    /// The value of a net that is a constant or is cut and joined from constants.
    fn bits(&self, net: Net, depth: usize) -> Option<Vec<bool>> {
        let source = self.graph.source(net);
        let cell = self.graph.driver(source).filter(|_| depth < 8)?;
        if cell.kind == "$extract" {
            let start = cell.parameter(0) as usize;
            let whole = self.bits(cell.input(0)?, depth + 1)?;
            return Some(whole.get(start..start + net.width as usize)?.to_vec());
        }
        let Some(parts) = super::graph::parts(cell) else {
            return constant::bits(cell);
        };
        let parts = parts.iter().map(|&(_, part)| self.bits(part, depth + 1));
        Some(parts.collect::<Option<Vec<_>>>()?.concat())
    }

    pub fn latch(&mut self, net: Net, cell: &Cell) -> Result<()> {
        let next = self.operand(cell, 0)?;
        let update = Update::of(&self.graph, net, next).unwrap_or(Update::Set(0, next));
        let initial = self.initial_bits(cell)?;
        self.declare("reg", net, initial);
        self.move_to(next);
        let statement = self.assignments(net, &update)?;
        self.state(format!("always @* {statement}"));
        Ok(())
    }

    /// A `$dlatch`, whose inputs are its data and its enable.
    pub fn plain_latch(&mut self, net: Net, cell: &Cell) -> Result<()> {
        let (data, enable) = (self.input(cell, 0)?, self.input(cell, 1)?);
        // Its own line is that of the process, and the line of its condition says more.
        let module = self.graph.module;
        let gates = successors(module.behind(cell, 1), |gate| module.behind(gate, 0));
        let mut gates = gates.take_while(|gate| !is_signal(gate)).take(8);
        let test = gates.find(|gate| gate.place != cell.place);
        self.place = test.and_then(|test| test.place).or(self.place);
        let mut cells = module.cells.iter();
        let signal = cells.find(|signal| is_signal(signal) && signal.input(0) == Some(net));
        let initial = signal.map_or(Ok(None), |signal| self.initial_bits(signal))?;
        self.declare("reg", net, initial);
        let name = self.name_of(net);
        self.state(format!("always @* if ({enable}) {name} = {data};"));
        Ok(())
    }

    /// A copy of a vector with some bits replaced.
    pub fn insertion(&mut self, net: Net, cell: &Cell) -> Result<()> {
        let (whole, write) = (self.input(cell, 0)?, self.write(net, cell)?);
        self.declare("reg", net, None);
        let name = self.name_of(net);
        self.state(format!("always_comb begin {name} = {whole}; {write} end"));
        Ok(())
    }

    fn assignments(&mut self, state: Net, update: &Update) -> Result<String> {
        let (cell, inner) = match update {
            Update::Hold | Update::Set(_, Net { width: 0, .. }) => return Ok("begin end".into()),
            Update::Set(offset, net) => {
                let (name, value) = (self.name_of(state), self.wire(*net));
                return Ok(format!("{name}[{offset} +: {}] = {value};", net.width));
            }
            Update::Through(cell, inner) => (cell, inner),
        };
        let inner = inner.iter().map(|update| self.assignments(state, update));
        let inner = inner.collect::<Result<Vec<_>>>()?;
        Ok(match (cell.kind.as_str(), inner.as_slice()) {
            ("$dyn_insert", [before]) => format!("begin {before} {} end", self.write(state, cell)?),
            ("$mux2", [low, high]) => {
                format!("if ({}) {high}\n    else {low}", self.input(cell, 0)?)
            }
            ("$mux2" | "$pmux", arms) => self.case(cell, arms)?,
            (_, parts) => format!("begin {} end", parts.join("\n    ")),
        })
    }

    /// The assignment that a `$dyn_insert` makes to `target`.
    fn write(&mut self, target: Net, cell: &Cell) -> Result<String> {
        let (data, index) = (self.operand(cell, 1)?, Some(self.operand(cell, 2)?));
        let value = self.wire(data);
        let Some(&word) = self.memories.get(&target) else {
            let (name, offset) = (self.name_of(target), self.offset(cell, index, 1));
            return Ok(format!("{name}[{offset} +: {}] = {value};", data.width));
        };
        let (array, first) = (array_name(target), self.offset(cell, index, word));
        let write = |n| {
            let start = n * word;
            format!("{array}[{first} + {n}] <= {value}[{start} +: {word}];\n    ")
        };
        Ok((0..data.width / word).map(write).collect())
    }

    /// The value of an `$extract` or a `$dyn_extract`.
    pub fn read(&mut self, net: Net, cell: &Cell) -> Result<String> {
        let (whole, index) = (self.graph.source(self.operand(cell, 0)?), cell.input(1));
        if index.is_none()
            && let Some(bits) = self.bits(net, 0)
        {
            return Ok(constant::literal(&bits));
        }
        let memory = memory::behind(&self.graph, whole);
        let Some(&word) = self.memories.get(&memory) else {
            let offset = self.offset(cell, index, 1);
            let bits = format!("[{offset} +: {}]", net.width);
            return Ok(self.read_chosen(whole, &bits, &mut index.map_or(0, |_| MOST_CHOICES)));
        };
        let first = self.offset(cell, index, word);
        let addresses = (0..net.width / word)
            .rev()
            .map(|n| format!("{first} + {n}"));
        let words = addresses.map(|address| self.read_word(whole, &address, word));
        let words = words.collect::<Result<Vec<_>>>()?;
        Ok(format!("{{{}}}", words.join(",\n    ")))
    }

    /// A word of a memory. A variable's may have been written just before, at the same edge.
    fn read_word(&mut self, version: Net, address: &str, word: u32) -> Result<String> {
        let version = self.graph.source(version);
        let cell = self
            .graph
            .driver(version)
            .context("a memory has no driver")?;
        let (mut text, mut otherwise) = ("(".to_owned(), 0);
        if cell.kind == "$dyn_insert" {
            let (data, first) = (
                self.operand(cell, 1)?,
                self.offset(cell, cell.input(2), word),
            );
            for n in 0..data.width / word {
                let value = format!("{}[{} +: {word}]", self.wire(data), n * word);
                text += &format!("{address} == {first} + {n} ? {value} :\n");
            }
        } else if cell.is(&["$mux2", "$pmux"]) {
            for (arm, (select, bit)) in (2..).zip(self.graph.selects(self.operand(cell, 0)?)) {
                let value = self.read_word(self.operand(cell, arm)?, address, word)?;
                text += &format!("{}[{bit}] ? {value} :\n", self.wire(select));
            }
            otherwise = 1;
        } else {
            return Ok(format!(
                "{}[{address}]",
                self.declared_array(version, word)?
            ));
        }
        Ok(text + &self.read_word(self.operand(cell, otherwise)?, address, word)? + ")")
    }

    /// Some bits of a net. If that is one of several sprites or the like, the choice is made among
    /// those bits, which spares copying the whole on every clock.
    fn read_chosen(&mut self, whole: Net, bits: &str, budget: &mut usize) -> String {
        let whole = self.graph.source(whole);
        let Some((selects, arms)) = self.choices(whole).filter(|it| it.0.len() <= *budget) else {
            return self.wire(whole) + bits;
        };
        *budget -= selects.len();
        let mut text = "(".to_owned();
        for ((select, bit), &arm) in selects.into_iter().zip(&arms[1..]) {
            let (select, arm) = (self.wire(select), self.read_chosen(arm, bits, budget));
            text += &format!("{select}[{bit}] ? {arm} :\n");
        }
        text + &self.read_chosen(arms[0], bits, budget) + ")"
    }

    /// The selects of a wide multiplexer, and its arms. The first arm is chosen if no select is set.
    fn choices(&self, net: Net) -> Option<(Vec<Select>, Vec<Net>)> {
        let is_wide = |it: &&Cell| it.is(&["$mux2", "$pmux"]) && net.width > WIDEST_CONCATENATION;
        let cell = self.graph.driver(net).filter(is_wide)?;
        let (selects, arms) = (self.graph.selects(cell.input(0)?), cell.arms()?);
        (selects.len() + 1 == arms.len()).then_some((selects, arms))
    }

    /// Where an access starts, counted in units of `unit` bits.
    fn offset(&mut self, cell: &Cell, index: Option<Net>, unit: u32) -> String {
        let mut sum = (cell.parameter(0) as i32 / unit as i32).to_string();
        for (net, step) in memory::terms(&self.graph, index) {
            let position = match self.overflowing(cell, net, step) {
                Some((constant, sign, varying)) => {
                    format!("({constant} {sign} 32'({}))", self.wire(varying))
                }
                None => format!("32'({})", self.wire(net)),
            };
            sum += &format!(" + {position} * {}", step / unit);
        }
        sum
    }

    /// GHDL 2 works out the place of `v(n + 27 downto n + 20)` in no more bits than `n` has. This
    /// gives the constant, the sign and `n`, unless the sum may be an index that is meant to wrap.
    fn overflowing(&self, access: &Cell, place: Net, step: u32) -> Option<(i32, char, Net)> {
        let is_at_risk = self.request.version.has_old_faults() && place.width < 31;
        let sum = self.graph.driver(place).filter(|_| is_at_risk)?;
        let (sign, constant, varying) = match sum.kind.as_str() {
            "$add" => ('+', sum.input(1)?, sum.input(0)?),
            "$sub" => ('-', sum.input(0)?, sum.input(1)?),
            _ => return None,
        };
        let constant = self.graph.driver(constant)?;
        let constant = (constant.kind == "$const_SB32").then_some(constant.parameter(0) as i32)?;
        let data = memory::data(access)?;
        let places = access.input(0)?.width.checked_sub(data.width)? / step.max(1);
        let driver = self.graph.driver(varying);
        let is_cut = driver.is_some_and(|cell| cell.kind.ends_with("trunc"));
        let is_a_slice =
            sign == '+' || constant >= 1 << place.width && (data.width > step || !is_cut);
        (places >= 1 << place.width && is_a_slice).then_some((constant, sign, varying))
    }

    /// What to call the array of a memory, which is then declared and driven.
    pub fn declared_array(&mut self, net: Net, word: u32) -> Result<String> {
        if !self.declared_arrays.insert(net) {
            return Ok(array_name(net));
        }
        let cell = self.graph.driver(net).context("a memory has no driver")?;
        let mut contents = constant::bits(cell);
        if contents.is_none() {
            let update = Update::of(&self.graph, net, self.operand(cell, 1)?)
                .with_context(|| self.refuse(cell, "a memory with this many writes"))?;
            let edge = self.edge(cell)?;
            let writes = self.at(Some(edge), |writer| writer.assignments(net, &update))?;
            let edge = self.event(edge);
            self.state(format!("always @({edge}) {writes}"));
            contents = self.initial_bits(cell)?;
        }
        let contents = contents.unwrap_or_else(|| vec![false; net.width as usize]);
        Ok(self.declare_array(net, word, &contents))
    }

    /// Declares the array that goes with `net`, and returns its name.
    pub fn declare_array(&mut self, net: Net, word: u32, contents: &[bool]) -> String {
        let (array, last) = (array_name(net), contents.len() / word as usize - 1);
        self.declarations += &format!("  reg {} {array} [0:{last}];\n", range(word));
        // Wide literals become static data, where an assignment for each word would be code.
        let words_each = (MAX_LITERAL_BITS / word as usize).max(1);
        for (n, chunk) in contents.chunks(words_each * word as usize).enumerate() {
            let (part, literal) = (format!("{array}_{n}"), constant::literal(chunk));
            let (first, count) = (n * words_each, chunk.len() / word as usize);
            let range = range(chunk.len() as u32);
            self.declarations += &format!("  localparam {range} {part} = {literal};\n");
            // With a constant limit, Verilator would copy the literal for each turn of the loop.
            self.state(format!(
                "initial begin int _count; _count = {count}; for (int _i = 0; _i < _count; _i++) {array}[{first} + _i] = {part}[_i * {word} +: {word}]; end"
            ));
        }
        array
    }
}

pub fn array_name(net: Net) -> String {
    format!("_{}_words", net.id)
}
