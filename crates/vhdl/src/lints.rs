//! What is wrong in the VHDL and no longer shows in the Verilog.

use crate::netlist::{Cell, Module};
use crate::rewrites::clocks::CLOCKING;
use crate::source::{Class, Kind, Node, Span, Syntax};
use crate::{File, Request};
use hdl::lints::{Lint, LintKind};
use std::collections::HashSet;

const COMPARISONS: [&str; 6] = ["$eq", "$ne", "$ult", "$ule", "$ugt", "$uge"];

pub fn of(request: &Request, modules: &[Module]) -> Vec<Lint> {
    let mut lints = Vec::new();
    for File { syntax, label, .. } in request.files {
        for unit in syntax.all(Kind::Architecture) {
            let signals = changing(request, syntax, unit);
            for process in syntax.all_in(&unit.extent, Kind::Process) {
                let missing = not_listed(syntax, process, &signals);
                if !missing.is_empty() {
                    lints.push(Lint {
                        file: label.into(),
                        lines: syntax.line(process.keyword)..syntax.line(process.body.end) + 1,
                        what: LintKind::NotListed(missing),
                    });
                }
            }
        }
    }
    for module in modules {
        let comparisons = module.all(&COMPARISONS);
        lints.extend(comparisons.filter_map(|cell| out_of_reach(request, module, cell)));
    }
    lints
}

/// The signals that a process with no clock reads, and that its sensitivity list lacks.
fn not_listed(syntax: &Syntax, process: &Node, signals: &HashSet<&str>) -> Vec<String> {
    let (list, contents) = (&process.head, process.head.end..process.body.end);
    if list.is_empty() || syntax.key(list.start + 1) == "all" || syntax.has(&contents, &CLOCKING) {
        return Vec::new();
    }
    // What the process declares, counts with or assigns cannot wake it from outside.
    let is_own = |at: &usize| syntax.is(at + 1, &[":", "in"]);
    let mut known = assigned_signals(syntax, &contents);
    known.extend(syntax.keys(list));
    known.extend(contents.clone().filter(is_own).map(|at| syntax.key(at)));
    let missing = contents.filter(|&at| {
        signals.contains(syntax.key(at))
            && syntax.before(at) != "."
            && !syntax.is(at + 1, &["'", "=>"])
            && known.insert(syntax.key(at))
    });
    missing.map(|at| syntax.spelling(at).to_owned()).collect()
}

fn assigned_signals<'a>(syntax: &'a Syntax, span: &Span) -> HashSet<&'a str> {
    let nodes = syntax.within(span).iter();
    let assignments = nodes.filter(|node| syntax.assigns_signal(node));
    assignments.map(|node| syntax.key(node.keyword)).collect()
}

/// An architecture's ports and signals, but for signals that nothing assigns and so serve as constants.
fn changing<'a>(request: &Request<'a>, syntax: &'a Syntax, unit: &Node) -> HashSet<&'a str> {
    let mut driven = assigned_signals(syntax, &unit.extent);
    let ports = syntax.instances_in(unit).flat_map(|it| &it.ports);
    driven.extend(ports.flat_map(|port| syntax.keys(&port.extent)));
    let mut signals = request.ports_of(syntax.key(unit.name));
    for each in &syntax.objects {
        let is_a_signal = each.class == Class::Signal || syntax.key(each.start) == "signal";
        if is_a_signal && unit.extent.contains(&each.name) {
            signals.extend(driven.get(each.key.as_str()));
        }
    }
    signals
}

/// GHDL gives a number that a vector is compared with the vector's width, but still prints all of its value.
fn out_of_reach(request: &Request, module: &Module, comparison: &Cell) -> Option<Lint> {
    let (width, number) = (comparison.input(0)?.width, module.behind(comparison, 1)?);
    let name = module.behind(comparison, 0)?.name.clone();
    let limit = u128::from(number.parameter(0));
    let is_beyond = limit.unbounded_shr(width) > 0 && limit < 1 << 31;
    let place = request.labelled(comparison.place)?;
    (number.kind == "$const_UB32" && is_beyond && !name.contains('%'))
        .then(|| Lint::new(place, LintKind::OutOfReach { name, width, limit }))
}
