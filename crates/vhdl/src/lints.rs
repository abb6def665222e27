//! What is wrong in the VHDL and no longer shows in the Verilog.

use crate::library::Library;
use crate::netlist::{Cell, Drivers, Module};
use crate::rewrites::clocks::CLOCKING;
use crate::source::{Class, Interface, Kind, Node, Span, Syntax};
use hdl::lints::{Lint, LintKind};
use std::collections::BTreeSet;

const COMPARISONS: [&str; 6] = ["$eq", "$ne", "$ult", "$ule", "$ugt", "$uge"];

pub fn of(library: Library, modules: &[Module]) -> Vec<Lint> {
    let mut lints = Vec::new();
    for (file, syntax) in library.0.iter().zip(library.syntaxes()) {
        for unit in syntax.all(Kind::Architecture) {
            let signals = changing_signals(library, syntax, unit);
            for process in syntax.all_in(&unit.extent, Kind::Process) {
                let missing = not_listed(syntax, process, &signals);
                if !missing.is_empty() {
                    lints.push(Lint {
                        file: file.label.clone().into(),
                        lines: syntax.line(process.keyword)..syntax.line(process.body.end) + 1,
                        what: LintKind::NotListed(missing),
                    });
                }
            }
        }
    }
    for module in modules {
        let drivers = module.drivers();
        let comparisons = module.cells.iter().filter(|cell| cell.is(&COMPARISONS));
        lints.extend(comparisons.filter_map(|cell| out_of_reach(library, &drivers, cell)));
    }
    lints
}

/// The signals that a process with no clock reads, and that its sensitivity list lacks.
fn not_listed(syntax: &Syntax, process: &Node, signals: &BTreeSet<&str>) -> Vec<String> {
    let (list, contents) = (&process.head, process.head.end..process.body.end);
    if list.is_empty() || syntax.key(list.start + 1) == "all" || syntax.has(&contents, &CLOCKING) {
        return Vec::new();
    }
    // What the process declares, counts with or assigns cannot wake it from outside.
    let own = contents
        .clone()
        .filter(|at| [":", "in"].contains(&syntax.key(at + 1)));
    let mut known = assigned_signals(syntax, &contents);
    known.extend(list.clone().chain(own).map(|at| syntax.key(at)));
    let missing = contents.filter(|&at| {
        signals.contains(syntax.key(at))
            && syntax.before(at) != "."
            && !["'", "=>"].contains(&syntax.key(at + 1))
            && known.insert(syntax.key(at))
    });
    missing.map(|at| syntax.spelling(at).to_owned()).collect()
}

fn assigned_signals<'a>(syntax: &'a Syntax, span: &Span) -> BTreeSet<&'a str> {
    let assignments = syntax
        .within(span)
        .iter()
        .filter(|node| syntax.assigns_signal(node));
    assignments.map(|node| syntax.key(node.keyword)).collect()
}

/// An architecture's ports and signals, but for signals that nothing assigns and so serve as constants.
fn changing_signals<'a>(
    library: Library<'a>,
    syntax: &'a Syntax,
    unit: &Node,
) -> BTreeSet<&'a str> {
    let mut driven = assigned_signals(syntax, &unit.extent);
    for instance in syntax.instances_in(unit) {
        driven.extend(
            instance
                .ports
                .iter()
                .flat_map(|port| syntax.keys(port.extent())),
        );
    }
    let signals = syntax.objects.iter().filter(|each| {
        let is_a_signal = each.class == Class::Signal || syntax.key(each.start) == "signal";
        is_a_signal && unit.extent.contains(&each.name) && driven.contains(each.key.as_str())
    });
    let entity = library.named(Kind::Entity, syntax.key(unit.name));
    let ports = entity.into_iter().flat_map(Interface::ports);
    ports.chain(signals).map(|each| each.key.as_str()).collect()
}

/// GHDL gives a number that a vector is compared with the vector's width, but still prints all of its value.
fn out_of_reach(library: Library, drivers: &Drivers, comparison: &Cell) -> Option<Lint> {
    let (width, number) = (comparison.input(0)?.width, drivers.behind(comparison, 1)?);
    let name = drivers.behind(comparison, 0)?.name.clone();
    let limit = u128::from(number.parameter(0));
    let is_beyond = limit.unbounded_shr(width) > 0 && limit < 1 << 31;
    let place = library.labelled(comparison.place)?;
    (number.kind == "$const_UB32" && is_beyond && !name.contains('%'))
        .then(|| Lint::new(place, LintKind::OutOfReach { name, width, limit }))
}
