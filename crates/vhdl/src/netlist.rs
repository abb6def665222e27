//! Reading the netlist that `ghdl --synth --out=dump` prints.

use super::assertions;
use super::library::Place;
use anyhow::{Context, Result};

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
            (generics.chain(&module.inputs).chain(&module.outputs)).eq(&self.formals)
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
}

impl Module {
    pub fn drivers(&self) -> Drivers<'_> {
        let cells = self.cells.iter();
        Drivers(HashMap::from_iter(cells.flat_map(|cell| {
            cell.outputs.iter().map(move |&net| (net, cell))
        })))
    }

    pub fn input_nets(&self) -> impl Iterator<Item = (&String, Net)> {
        let nets = self.boundary.iter().flat_map(|cell| &cell.outputs);
        self.inputs.iter().zip(nets.copied())
    }

    /// Those that are driven.
    pub fn output_nets(&self) -> impl Iterator<Item = (&String, Net)> {
        let nets = self.boundary.iter().flat_map(|cell| &cell.inputs);
        self.outputs
            .iter()
            .zip(nets)
            .filter_map(|(name, net)| Some((name, (*net)?)))
    }
}

/// The cell that drives each net of a module. An input port has none.
pub struct Drivers<'a>(HashMap<Net, &'a Cell>);

impl<'a> Drivers<'a> {
    pub fn of(&self, net: Net) -> Option<&'a Cell> {
        self.0.get(&net).copied()
    }

    /// What drives an input of `cell`.
    pub fn behind(&self, cell: &Cell, input: usize) -> Option<&'a Cell> {
        self.of(cell.input(input)?)
    }
}

/// The user's modules, the top first. An instance's `kind` is the name of one of them.
pub fn parse(dump: &str) -> Result<Vec<Module>> {
    let mut modules: Vec<Module> = Vec::new();
    let mut place = None;
    for line in dump.lines().map(str::trim) {
        read_line(line, &mut modules, &mut place).with_context(|| {
            let start: String = line.chars().take(80).collect();
            format!(
                "cannot read GHDL's netlist at `{start}`; install GHDL 2 or 5, which are tested"
            )
        })?;
    }
    modules.retain(|module| !module.name.starts_with('$'));
    for module in &mut modules {
        // The dump ends with the boundary of `$top`, which encloses all the modules.
        module.cells.retain(|cell| cell.kind != "$top");
        module.boundary = (!module.cells.is_empty()).then(|| module.cells.remove(0));
        rejoin_latches(module);
        remove_unused(module);
        if module.cells.len() > MOST_CELLS_KEPT_APART {
            merge_equal_gates(module);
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
    for cell in module.cells.iter().filter(|cell| cell.kind == "$dlatch") {
        let net = cell.outputs[0];
        // The variable itself has the initial value.
        let is_its_variable = |it: &&Cell| it.kind.ends_with("signal") && it.input(0) == Some(net);
        if !of_signals.contains(&net) {
            latches.push(
                module
                    .cells
                    .iter()
                    .find(is_its_variable)
                    .unwrap_or(cell)
                    .outputs[0],
            );
        }
    }
    for cell in &mut module.cells {
        let alike = latches
            .iter()
            .filter(|it| it.width == cell.outputs[0].width);
        if cell.kind == "$mux2"
            && cell.input(0).is_none()
            && let [&latch] = Vec::from_iter(alike)[..]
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
    remove_unused(module);
}

/// Keeps the instances and assertions, and the gates that lead to one of them or to an output.
fn remove_unused(module: &mut Module) {
    let (drivers, mut used) = (module.drivers(), HashSet::new());
    let roots = module.cells.iter().filter(|cell| cell.is_a_root());
    let mut pending = Vec::from_iter(roots.chain(&module.boundary));
    while let Some(cell) = pending.pop() {
        let inputs = cell.inputs.iter().flatten().copied();
        pending.extend(
            inputs
                .filter(|&net| used.insert(net))
                .filter_map(|net| drivers.of(net)),
        );
    }
    let is_used = |cell: &Cell| cell.outputs.iter().any(|net| used.contains(net));
    module.cells.retain(|it| it.is_a_root() || is_used(it));
}

fn read_line(line: &str, modules: &mut Vec<Module>, place: &mut Option<Place>) -> Option<()> {
    let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
    if keyword == "module" {
        let name = name(rest.split_once("} ")?.1);
        modules.push(Module {
            name,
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
            let numbers = values
                .filter(|&it| it != "generic")
                .map(|it| it.parse().ok());
            module.cells.last_mut()?.parameters = numbers.collect::<Option<_>>()?;
        }
        "input" => {
            let driver = match rest.split_once(" <-")?.1 {
                "" => None,
                driver => Some(net(driver)?),
            };
            module.cells.last_mut()?.inputs.push(driver);
        }
        "outputs" => {
            module.cells.last_mut()?.outputs =
                rest.split_inclusive('}').map(net).collect::<Option<_>>()?;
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
