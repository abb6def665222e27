//! Reading the netlist that `ghdl --synth --out=dump` prints.

use super::project::Place;
use anyhow::{Context, Result};
use std::mem;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Net {
    pub id: u32,
    pub width: u32,
}

/// A gate, or an instance of a module.
#[derive(Debug, Default)]
pub(super) struct Cell {
    pub name: String,
    /// `$add` for a gate; a module's name has no `$`.
    pub kind: String,
    pub place: Option<Place>,
    pub parameters: Vec<u32>,
    pub inputs: Vec<Option<Net>>,
    pub outputs: Vec<Net>,
}

impl Cell {
    pub fn input(&self, index: usize) -> Option<Net> {
        *self.inputs.get(index)?
    }

    pub fn parameter(&self, index: usize) -> u32 {
        self.parameters.get(index).copied().unwrap_or(0)
    }
}

#[derive(Debug, Default)]
pub(super) struct Module {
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

/// The user's modules, the top first. An instance's `kind` is the name of one of them.
pub(super) fn parse(dump: &str) -> Result<Vec<Module>> {
    let mut modules: Vec<Module> = Vec::new();
    let mut place = None;
    for line in dump.lines().map(str::trim) {
        read_line(line, &mut modules, &mut place).with_context(|| {
            let start: String = line.chars().take(80).collect();
            format!("cannot read GHDL's netlist at `{start}`; VHDL is supported with GHDL 2.0")
        })?;
    }
    modules.retain(|module| !module.name.starts_with('$'));
    for module in &mut modules {
        // The dump ends with the boundary of `$top`, which encloses all the modules.
        module.cells.retain(|cell| cell.kind != "$top");
        module.boundary = (!module.cells.is_empty()).then(|| module.cells.remove(0));
    }
    Ok(modules)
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
                place: mem::take(place),
                ..Cell::default()
            });
        }
        "parameters" => {
            let values = rest.split(' ').filter_map(|p| p.rsplit('=').next());
            let numbers = values
                .filter(|&value| value != "generic")
                .map(|value| value.parse().ok());
            module.cells.last_mut()?.parameters = numbers.collect::<Option<_>>()?;
        }
        "input" => {
            let driver = rest.split_once(" <-")?.1;
            let driver = if driver.is_empty() {
                None
            } else {
                Some(net(driver)?)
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

fn name(text: &str) -> String {
    text.replace('\\', "")
}

/// Reads `%4.$o{n10w8}`.
fn net(text: &str) -> Option<Net> {
    let (id, width) = text
        .rsplit_once("{n")?
        .1
        .strip_suffix('}')?
        .split_once('w')?;
    Some(Net {
        id: id.parse().ok()?,
        width: width.parse().ok()?,
    })
}
