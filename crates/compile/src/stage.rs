//! The copies that Verilator reads. They have plain names and are UTF-8, they lack the modules
//! that the top does not need, and every line keeps its number.

use super::stand_ins::description_file;
use hdl::Language;
use hdl::SourceMap;
use project::{Project, UnitId};
use std::collections::{BTreeMap, BTreeSet};
use verilog::lexer::edited;
use verilog::nesting::THIS_FILE;

#[derive(Clone, Debug, Hash)]
pub(super) struct Staged {
    pub name: String,
    pub text: String,
    /// Otherwise another file includes it.
    pub is_listed: bool,
    /// Otherwise it is there for its macros or its text.
    pub has_needed_units: bool,
    /// It may use SystemVerilog's keywords as names.
    pub is_plain_verilog: bool,
}

/// The Verilog files that `needed` comes from, in an order that compiles.
pub(super) fn stage(project: &Project, needed: &[UnitId]) -> (Vec<Staged>, SourceMap) {
    let mut order = Order {
        project,
        seen: BTreeSet::new(),
        included: BTreeSet::new(),
        files: Vec::new(),
    };
    let (packages, modules): (Vec<_>, Vec<_>) =
        needed.iter().partition(|&&id| project.unit(id).is_package);
    for &id in packages
        .into_iter()
        .chain(modules)
        .filter(|id: &&UnitId| !project.is_vhdl(**id))
    {
        order.add(id.0);
    }
    let Order {
        files, included, ..
    } = order;
    // By position and not by path, so that a copy of a project finds the same build in the cache.
    let names: BTreeMap<usize, String> = files
        .iter()
        .zip(1..)
        .map(|(&file, n)| (file, format!("source_{n}.sv")))
        .collect();
    let staged = files.iter().map(|&file| {
        let source = &project.sources[file];
        let mut edits = Vec::new();
        for (unit, module) in source.scan.modules.iter().enumerate() {
            if !needed.contains(&(file, unit)) {
                edits.push((module.span.clone(), String::new()));
            }
            // Otherwise it may be a task's call.
            let is_module = |name: &str| {
                needed.iter().any(|&id| project.unit(id).name == name)
                    || description_file(project, name).is_some()
            };
            let unnamed = module.unnamed.iter().filter(|(name, at)| {
                is_module(name) || source.text[at + 1..].trim_start().starts_with('.')
            });
            edits.extend(unnamed.map(|&(_, at)| (at..at, format!(" unnamed_{at} "))));
        }
        for (name, span) in &source.scan.includes {
            let target = included_file(project, file, name).and_then(|target| names.get(&target));
            edits.extend(target.map(|name| (span.clone(), format!("\"{name}\""))));
        }
        Staged {
            name: names[&file].clone(),
            text: edited(&source.text, edits).replace(THIS_FILE, &format!("\"{}\"", names[&file])),
            is_listed: !included.contains(&file),
            has_needed_units: needed.iter().any(|id| id.0 == file),
            is_plain_verilog: source.language == Language::Verilog
                && !source.scan.is_system_verilog
                && !source.is_drawn(),
        }
    });
    let mut map = SourceMap::default();
    for (&file, name) in &names {
        map.add(name, &project.sources[file].path);
    }
    (staged.collect(), map)
}

fn included_file(project: &Project, from: usize, name: &str) -> Option<usize> {
    let path = project
        .data
        .find(name, Some(&project.sources[from].path))?
        .canonicalize()
        .ok()?;
    project
        .sources
        .iter()
        .position(|file| file.path.canonicalize().is_ok_and(|own| own == path))
}

struct Order<'a> {
    project: &'a Project,
    seen: BTreeSet<usize>,
    included: BTreeSet<usize>,
    files: Vec<usize>,
}

impl Order<'_> {
    /// Adds a file after those that it includes and those that define its macros.
    fn add(&mut self, file: usize) {
        if !self.seen.insert(file) {
            return;
        }
        let sources = &self.project.sources;
        let scan = &sources[file].scan;
        for (name, _) in &scan.includes {
            if let Some(target) = included_file(self.project, file, name) {
                self.included.insert(target);
                self.add(target);
            }
        }
        for name in scan.macros_used.iter().collect::<BTreeSet<_>>() {
            let defines = |other: &usize| sources[*other].scan.macros_defined.contains(name);
            // What a testbench defines is not meant for the hardware.
            let is_testbench = |other: &usize| {
                sources[*other]
                    .units
                    .iter()
                    .any(|unit| unit.ports.is_empty() && !unit.is_package)
            };
            if !self.files.iter().chain([&file]).any(defines) {
                let definers = (0..sources.len())
                    .rev()
                    .filter(|other| defines(other) && !is_testbench(other));
                if let Some(definer) = definers.max_by_key(|&other| self.project.standing(other)) {
                    self.add(definer);
                }
            }
        }
        self.files.push(file);
    }
}
