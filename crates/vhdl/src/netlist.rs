//! Reading the netlist that `ghdl --synth --out=dump` prints.

use crate::assertions;
use crate::request::Place;
use anyhow::{Context, Result};
use itertools::{Itertools, chain};
use ports::Direction;
use std::collections::{HashMap, HashSet};

/// A gate that is merged with another loses its line, so only a large module's are.
const MOST_CELLS_KEPT_APART: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Net {
    pub id: u32,
    pub width: u32,
}

/// A gate, or an instance of a module.
#[derive(Debug, Default)]
pub struct Cell {
    pub name: String,
    /// `$add` for a gate; a module's name has no `$`.
    pub kind: String,
    pub place: Option<Place>,
    pub parameters: Vec<u32>,
    /// An instance's generics, as a Verilog parameter list.
    pub generics: String,
    /// The names of an instance's generics, inputs and outputs.
    formals: Vec<String>,
    pub inputs: Vec<Option<Net>>,
    pub outputs: Vec<Net>,
}

impl Cell {
    pub fn is(&self, kinds: &[&str]) -> bool {
        kinds.contains(&self.kind.as_str())
    }

    pub fn is_instance(&self) -> bool {
        !self.kind.starts_with('$')
    }

    /// Whether it matters although nothing reads it.
    fn is_a_root(&self) -> bool {
        self.is_instance() || self.kind == "$assert" && self.name.contains(assertions::LABEL)
    }

    /// The module that this instantiates. A component that is declared twice, with different
    /// generics or ports, is two modules of one name.
    pub fn definition<'a>(&self, modules: &'a [Module]) -> Option<&'a Module> {
        let fits = |module: &&Module| {
            module.name == self.kind
                && module.inputs.len() == self.inputs.len()
                && module.outputs.len() == self.outputs.len()
        };
        let has_formals = |module: &&Module| {
            let generics = module.generics.iter().map(|(name, _)| name);
            chain!(generics, &module.inputs, &module.outputs).eq(&self.formals)
        };
        let mut fitting = modules.iter().filter(fits);
        fitting.clone().find(has_formals).or_else(|| fitting.next())
    }

    pub fn input(&self, index: usize) -> Option<Net> {
        *self.inputs.get(index)?
    }

    /// The data inputs of a multiplexer, unless one is open.
    pub fn arms(&self) -> Option<Vec<Net>> {
        self.inputs.iter().skip(1).copied().collect()
    }

    pub fn parameter(&self, index: usize) -> u32 {
        self.parameters.get(index).copied().unwrap_or(0)
    }
}

/// A signal, a variable or a port.
#[derive(Debug)]
pub struct Named {
    pub name: String,
    pub net: Net,
    pub place: Option<Place>,
    pub is_a_port: bool,
}

impl Named {
    /// Whether the last word of its name is one of these.
    pub fn is_among(&self, words: &[String]) -> bool {
        let own = self.name.rsplit('.').next().unwrap_or_default();
        words.iter().any(|word| word == own)
    }
}

#[derive(Debug, Default)]
pub struct Module {
    pub name: String,
    /// Each generic's name and type.
    pub generics: Vec<(String, String)>,
    pub inputs: Vec<String>,
    /// These include the `inout` ports.
    pub outputs: Vec<String>,
    /// The module as its contents see it: a cell that drives the inputs and reads the outputs.
    /// A component with no entity has none.
    pub boundary: Option<Cell>,
    pub cells: Vec<Cell>,
    /// One that nothing reads has cells only if it is to be kept.
    pub signals: Vec<Named>,
    /// Which of them drives each net.
    drivers: HashMap<Net, usize>,
}

impl Module {
    pub fn all(&self, kinds: &[&str]) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| cell.is(kinds))
    }

    /// None for an input port.
    pub fn driver(&self, net: Net) -> Option<&Cell> {
        Some(&self.cells[*self.drivers.get(&net)?])
    }

    /// What drives an input of `cell`.
    pub fn behind(&self, cell: &Cell, input: usize) -> Option<&Cell> {
        self.driver(cell.input(input)?)
    }

    /// A cell, what drives its first input, and so on.
    pub fn chain<'a>(&'a self, cell: &'a Cell) -> impl Iterator<Item = &'a Cell> {
        std::iter::successors(Some(cell), |cell| self.behind(cell, 0))
    }

    /// These nets and all that feed them, through the inputs of cells that `follows` accepts.
    pub fn upstream(&self, nets: &[Net], follows: impl Fn(&Cell, usize) -> bool) -> HashSet<Net> {
        let (mut pending, mut seen) = (nets.to_vec(), HashSet::new());
        while let Some(net) = pending.pop() {
            if let (true, Some(cell)) = (seen.insert(net), self.driver(net)) {
                let inputs = (0..cell.inputs.len()).filter(|&input| follows(cell, input));
                pending.extend(inputs.filter_map(|input| cell.input(input)));
            }
        }
        seen
    }

    pub fn ports(&self) -> impl Iterator<Item = (&str, Direction)> {
        let inputs = self.inputs.iter().map(|it| (&**it, Direction::Input));
        inputs.chain(self.outputs.iter().map(|it| (&**it, Direction::Output)))
    }

    pub fn input_nets(&self) -> impl Iterator<Item = (&String, Net)> {
        let nets = self.boundary.iter().flat_map(|cell| &cell.outputs);
        self.inputs.iter().zip(nets.copied())
    }

    /// Those that are driven.
    pub fn output_nets(&self) -> impl Iterator<Item = (&String, Net)> {
        let nets = self.boundary.iter().flat_map(|cell| &cell.inputs);
        let ports = self.outputs.iter().zip(nets);
        ports.filter_map(|(name, net)| Some((name, (*net)?)))
    }

    fn find_signals(&self) -> Vec<Named> {
        let named = |name: &String, net, place, is_a_port| Named {
            name: name.clone(),
            net,
            place,
            is_a_port,
        };
        let on_the_wire = |net| match self.driver(net) {
            Some(cell) if cell.is(&["$inout", "$iinout"]) => cell.outputs[0],
            _ => net,
        };
        let ports = self.input_nets().chain(self.output_nets());
        let ports = ports.map(|(name, net)| named(name, on_the_wire(net), None, true));
        let inner = self.all(&["$signal", "$isignal"]);
        let inner =
            inner.filter_map(|it| Some(named(&it.name, *it.outputs.first()?, it.place, false)));
        ports.chain(inner).filter(|it| it.net.width > 0).collect()
    }

    fn find_drivers(&mut self) {
        self.drivers.clear();
        for (index, Cell { outputs, .. }) in self.cells.iter().enumerate() {
            self.drivers.extend(outputs.iter().map(|&net| (net, index)));
        }
    }
}

/// The user's modules, the top first. An instance's `kind` is the name of one of them.
pub fn parse(dump: &str, keeps: &[String]) -> Result<Vec<Module>> {
    let mut modules: Vec<Module> = Vec::new();
    let mut place = None;
    for line in dump.lines().map(str::trim) {
        read_line(line, &mut modules, &mut place).with_context(|| {
            format!(
                "cannot read GHDL's netlist at `{line:.80}`; install GHDL 2, 4 or 5, which are tested"
            )
        })?;
    }
    modules.retain(|module| !module.name.starts_with('$'));
    for module in &mut modules {
        // The dump ends with the boundary of `$top`, which encloses all the modules.
        module.cells.retain(|cell| cell.kind != "$top");
        module.boundary = (!module.cells.is_empty()).then(|| module.cells.remove(0));
        rejoin_latches(module);
        module.find_drivers();
        module.signals = module.find_signals();
        remove_unused(module, keeps);
        if module.cells.len() > MOST_CELLS_KEPT_APART {
            merge_equal_gates(module);
            remove_unused(module, keeps);
        }
    }
    Ok(modules)
}

/// When GHDL 5 makes a latch of a variable, what reads it afterwards is left on a multiplexer with no
/// inputs. Nothing but its width tells which latch that was.
fn rejoin_latches(module: &mut Module) {
    let is_of_a_signal = |cell: &&Cell| {
        cell.kind.ends_with("output") || cell.kind.ends_with("signal") && !cell.name.contains('%')
    };
    let signals = module.cells.iter().filter(is_of_a_signal);
    let of_signals = HashSet::<_>::from_iter(signals.filter_map(|cell| cell.input(0)));
    let mut latches = Vec::new();
    for cell in module.all(&["$dlatch"]) {
        let net = cell.outputs[0];
        // The variable itself has the initial value.
        let is_its_variable = |it: &&Cell| it.kind.ends_with("signal") && it.input(0) == Some(net);
        if !of_signals.contains(&net) {
            let variable = module.cells.iter().find(is_its_variable);
            latches.push(variable.unwrap_or(cell).outputs[0]);
        }
    }
    for cell in &mut module.cells {
        let is_alike = |latch: &&Net| latch.width == cell.outputs[0].width;
        if cell.kind == "$mux2"
            && cell.input(0).is_none()
            && let Ok(&latch) = latches.iter().filter(is_alike).exactly_one()
        {
            (cell.kind, cell.inputs) = ("$nop".to_owned(), vec![Some(latch)]);
        }
    }
}

/// GHDL repeats a function's gates for each call, and even for each bit of `(others => f(x))`.
fn merge_equal_gates(module: &mut Module) {
    let (mut first, mut merged) = (HashMap::new(), HashMap::new());
    let redirect = |cell: &mut Cell, merged: &HashMap<Net, Net>| {
        for net in cell.inputs.iter_mut().flatten() {
            *net = *merged.get(net).unwrap_or(net);
        }
    };
    for cell in &mut module.cells {
        redirect(cell, &merged);
        let has_an_identity = ["signal", "output", "inout", "port", "nop", "dff", "latch"];
        if let [net] = cell.outputs[..]
            && !cell.is_instance()
            && !has_an_identity.iter().any(|kind| cell.kind.ends_with(kind))
        {
            let gate = (cell.kind.clone(), cell.parameters.clone(), net.width);
            let earliest = first.entry((gate, cell.inputs.clone())).or_insert(net);
            merged.insert(net, *earliest);
        }
    }
    for cell in module.cells.iter_mut().chain(&mut module.boundary) {
        redirect(cell, &merged);
    }
}

/// Keeps the instances and assertions, and the gates that lead to one of them, to an output or to a
/// signal that is to be kept.
fn remove_unused(module: &mut Module, keeps: &[String]) {
    module.find_drivers();
    let roots = module.cells.iter().filter(|cell| cell.is_a_root());
    let inputs = roots.chain(&module.boundary).flat_map(|cell| &cell.inputs);
    let kept = module.signals.iter().filter(|it| it.is_among(keeps));
    let nets = inputs.flatten().copied().chain(kept.map(|it| it.net));
    let used = module.upstream(&nets.collect_vec(), |_, _| true);
    let is_used = |cell: &Cell| cell.outputs.iter().any(|net| used.contains(net));
    module.cells.retain(|it| it.is_a_root() || is_used(it));
    module.find_drivers();
}

fn read_line(line: &str, modules: &mut Vec<Module>, place: &mut Option<Place>) -> Option<()> {
    let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
    if keyword == "module" {
        modules.push(Module {
            name: name(rest.split_once("} ")?.1),
            ..Module::default()
        });
        return Some(());
    }
    // What comes before the first module was printed by the design's own functions.
    let Some(module) = modules.last_mut() else {
        return Some(());
    };
    let port = || name(rest.split(['[', ';']).next().unwrap_or(rest));
    if let Some(cell) = module.cells.last_mut().filter(|cell| cell.is_instance()) {
        cell.formals.extend(formals(keyword, rest));
    }
    match keyword {
        "" | "connect" | "attribute" => {}
        "#" => *place = Place::parse(rest),
        "parameter" => {
            let (generic, kind) = rest.split_once(": ")?;
            module.generics.push((name(generic), kind.to_owned()));
        }
        "input" if rest.ends_with(';') => module.inputs.push(port()),
        "output" => module.outputs.push(port()),
        "instance" => {
            let (label, kind) = rest.split_once("}: ")?;
            module.cells.push(Cell {
                name: name(label.rsplit_once('{')?.0),
                kind: name(kind),
                place: place.take(),
                ..Cell::default()
            });
        }
        "parameters" => {
            let values = rest.split(' ').filter_map(|p| p.rsplit('=').next());
            let numbers = values.filter(|&it| it != "generic").map(str::parse);
            module.cells.last_mut()?.parameters = numbers.try_collect().ok()?;
        }
        "input" => {
            let driver = match rest.split_once(" <-")?.1 {
                "" => None,
                driver => Some(net(driver)?),
            };
            module.cells.last_mut()?.inputs.push(driver);
        }
        "outputs" => {
            let nets = rest.split_inclusive('}').map(net);
            module.cells.last_mut()?.outputs = nets.collect::<Option<_>>()?;
        }
        _ => return None,
    }
    Some(())
}

/// Reads `\width=generic`, `\u.\clk{p4} <- ...` and `\u.\q{n5w8}`.
fn formals(keyword: &str, rest: &str) -> Vec<String> {
    let port = |text: &str| Some(name(text.rsplit_once('{')?.0.rsplit_once('.')?.1));
    let generic = |word: &str| word.strip_suffix("=generic").map(name);
    let words = rest.split(' ');
    match keyword {
        "parameters" => words.filter_map(generic).collect(),
        "input" => words.take(1).filter_map(port).collect(),
        "outputs" => words.filter_map(port).collect(),
        _ => Vec::new(),
    }
}

fn name(text: &str) -> String {
    text.replace('\\', "")
}

/// Reads `%4.$o{n10w8}`.
fn net(text: &str) -> Option<Net> {
    let (_, numbers) = text.strip_suffix('}')?.rsplit_once("{n")?;
    let (id, width) = numbers.split_once('w')?;
    let (id, width) = (id.parse().ok()?, width.parse().ok()?);
    Some(Net { id, width })
}
