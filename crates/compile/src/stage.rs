//! The copies that Verilator reads. They have plain names, and blank lines in place of the modules
//! that the top does not need.

use super::stand_ins::description_file;
use hdl::{Language, SourceMap, outline::Unit};
use project::{Project, UnitId};
use std::collections::{BTreeMap, BTreeSet};
use text::pattern::regex;
use verilog::lexer::edited;
use verilog::rewrites::THIS_FILE;

const ENDS: &str = r"\bend(module|package|interface|program|primitive)\b";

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
    let mut order = Order::default();
    let mut units = Vec::from_iter(needed.iter().filter(|&&id| !project.is_vhdl(id)));
    units.sort_by_key(|&&id| !project.unit(id).is_package);
    for (file, _) in units {
        order.add(project, *file);
    }
    // By position and not by path, so that a copy of a project finds the same build in the cache.
    let (mut names, mut map) = (BTreeMap::new(), SourceMap::default());
    for (&file, number) in order.files.iter().zip(1..) {
        names.insert(file, format!("source_{number}.sv"));
        map.add(&names[&file], &project.sources[file].path);
    }
    let staged = order.files.iter().map(|&file| {
        let source = &project.sources[file];
        let mut edits = Vec::new();
        for (unit, module) in source.scan.modules.iter().enumerate() {
            // One that never ends is a slip in the next one's heading, which must be reported.
            let ends = || regex(ENDS).is_match(&source.text[module.span.clone()]);
            if !needed.contains(&(file, unit)) && ends() {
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
            is_listed: !order.included.contains(&file),
            has_needed_units: needed.iter().any(|id| id.0 == file),
            is_plain_verilog: source.language == Language::Verilog
                && !source.scan.is_system_verilog
                && !source.is_drawn(),
        }
    });
    (staged.collect(), map)
}

fn included_file(project: &Project, from: usize, name: &str) -> Option<usize> {
    let path = project.data.find(name, Some(&project.sources[from].path))?;
    let (path, mut sources) = (path.canonicalize().ok()?, project.sources.iter());
    sources.position(|file| file.path.canonicalize().is_ok_and(|own| own == path))
}

#[derive(Default)]
struct Order {
    seen: BTreeSet<usize>,
    included: BTreeSet<usize>,
    files: Vec<usize>,
}

impl Order {
    /// Adds a file after those that it includes and those that define its macros.
    fn add(&mut self, project: &Project, file: usize) {
        if !self.seen.insert(file) {
            return;
        }
        let (sources, scan) = (&project.sources, &project.sources[file].scan);
        for (name, _) in &scan.includes {
            if let Some(target) = included_file(project, file, name) {
                self.included.insert(target);
                self.add(project, target);
            }
        }
        let is_testbench = |unit: &Unit| unit.ports.is_empty() && !unit.is_package;
        for name in BTreeSet::from_iter(&scan.macros_used) {
            let defines = |other: &usize| sources[*other].scan.macros_defined.contains(name);
            // What a testbench defines is not meant for the hardware.
            let definers = (0..sources.len()).filter(defines);
            let definers = definers.filter(|&it| !sources[it].units.iter().any(is_testbench));
            if !self.files.iter().chain([&file]).any(defines)
                && let Some(definer) = definers.rev().max_by_key(|&it| project.standing(it))
            {
                self.add(project, definer);
            }
        }
        self.files.push(file);
    }
}
