//! Which of a design's assertions go into the netlist.

use super::library::WorkLibrary;
use super::netlist::{Cell, NetlistModule};
use crate::source::assertions::Assertion;
use crate::source::edits::Edits;
use diagnostics::{BuildError, Location};
use std::collections::HashMap;

/// Starts the label of each that is checked. Its position follows.
pub(super) const LABEL: &str = "vgabench_assertion_";

struct Entry {
    source: usize,
    assertion: Assertion,
    is_checked: bool,
}

pub(super) struct Assertions<'a> {
    project: &'a WorkLibrary<'a>,
    all: Vec<Entry>,
}

impl<'a> Assertions<'a> {
    pub fn of(project: &'a WorkLibrary<'a>) -> Self {
        let all = project.syntaxes().enumerate().flat_map(|(source, syntax)| {
            Assertion::all(syntax)
                .into_iter()
                .map(move |assertion| Entry {
                    source,
                    is_checked: assertion.is_grave == Some(true)
                        && !assertion.is_about_time(syntax),
                    assertion,
                })
        });
        Self {
            project,
            all: all.collect(),
        }
    }

    pub fn are_checked(&self) -> bool {
        self.all.iter().any(|entry| entry.is_checked)
    }

    pub fn mark(&self, source: usize, edits: &mut Edits) {
        for (number, entry) in self
            .all
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.source == source)
        {
            if entry.is_checked {
                let syntax = &self.project.sources[source].syntax;
                entry
                    .assertion
                    .label(syntax, &format!("{LABEL}{number}"), edits);
            } else {
                entry.assertion.disable(edits);
            }
        }
    }

    /// The text of the one that a gate is named after.
    pub fn text(&self, gate: &Cell) -> Option<&str> {
        Some(&self.all.get(number_of(gate)?)?.assertion.text)
    }

    /// Leaves out those that an error blames, or else all. False if none was left.
    pub fn give_up(&mut self, error: &anyhow::Error) -> bool {
        let findings = error
            .downcast_ref::<BuildError>()
            .map_or(&[][..], |error| &error.findings);
        let is_blamed = |entry: &Entry| {
            let (source, extent) = (&self.project.sources[entry.source], &entry.assertion.extent);
            let lines = source.locate(extent.start).line..=source.locate(extent.end - 1).line;
            let mut places = findings
                .iter()
                .filter_map(|finding| finding.location.as_ref());
            entry.is_checked
                && places.any(|place| place.file == source.path && lines.contains(&place.line))
        };
        let (blamed, had_any) = (
            Vec::from_iter(self.all.iter().map(is_blamed)),
            self.are_checked(),
        );
        for (entry, &is_blamed) in self.all.iter_mut().zip(&blamed) {
            entry.is_checked &= !is_blamed && blamed.contains(&true);
        }
        had_any
    }

    /// Where those stand that could fail the design, and are not checked.
    pub fn unchecked(&self, modules: &[NetlistModule]) -> Vec<Location> {
        let mut never_reached = Vec::new();
        for module in modules {
            let drivers = HashMap::<_, _>::from_iter(
                module
                    .cells
                    .iter()
                    .filter_map(|cell| Some((*cell.outputs.first()?, cell))),
            );
            // GHDL 2 loses the condition under which a subprogram is called, and puts 0 for it.
            let is_never_reached = |gate: &&Cell| {
                let chain = std::iter::successors(Some(*gate), |cell| {
                    drivers.get(&cell.input(0)?).copied()
                });
                matches!(Vec::from_iter(chain.skip(3).take(2))[..], [enable, value]
                    if enable.kind == "$enable" && value.kind == "$const_UB32" && value.parameter(0) == 0)
            };
            let gates = module.cells.iter().filter(|cell| cell.kind == "$assert");
            never_reached.extend(gates.filter(is_never_reached).filter_map(number_of));
        }
        let left_out = self.all.iter().enumerate().filter(|(number, entry)| {
            entry.assertion.is_grave != Some(false)
                && (!entry.is_checked || never_reached.contains(number))
        });
        left_out
            .map(|(_, entry)| {
                self.project.sources[entry.source].locate(entry.assertion.extent.start)
            })
            .collect()
    }
}

fn number_of(gate: &Cell) -> Option<usize> {
    gate.name.rsplit_once(LABEL)?.1.parse().ok()
}
