//! Nets that were never declared, and nets that nothing drives.

use crate::source::{Source, bits_for};
use circuit::{BlockKind, Follow, Instance, SignalId};
use diagnostics::{Code, Finding};
use hdl::lints::LintKind;
use itertools::Itertools;
use ports::Direction;
use text::words::count;

pub fn check(source: &Source) -> Vec<Finding> {
    let fault = |&signal| meets_a_bus(source, signal).or_else(|| undriven(source, signal));
    let mut faults = Vec::from_iter(source.cone.signals.iter().filter_map(fault));
    let wires = source.live_lints().filter_map(|lint| match &lint.what {
        LintKind::NetInProcess(name) => Some((name, lint)),
        _ => None,
    });
    for (name, lint) in wires.unique_by(|&(name, lint)| (name, &lint.file)) {
        let message = format!("`{name}` is a wire, but an `always` block assigns it");
        let help = "it was simulated as a `reg`, and the vendors' tools need it declared as one";
        let finding = Finding::warning(Code::Undeclared, message).help(help);
        faults.push(finding.on_line(lint.location()));
    }
    faults
}

/// An implicit net that is given more than its one bit, or is taken for more by a port.
fn meets_a_bus(source: &Source, id: SignalId) -> Option<Finding> {
    let (circuit, signal) = (source.circuit, &source.circuit.signals[id]);
    if signal.width != 1 || signal.writers.is_empty() || !source.is_implicit(id) {
        return None;
    }
    let given = circuit.writers(id).filter_map(|writer| {
        let wide = circuit.silently_cut_from(writer)?;
        // Unsized numbers make a sum or a choice 32 bits wide, whatever it can be.
        let data = circuit.cone_of_node(wide, Follow::Data, |_| true);
        let read = data.bits_read(circuit);
        let widest = read.iter().map(|read| read.bits.len() as u32).max();
        widest.max(circuit.largest_given(wide).map(bits_for))
    });
    let ports = circuit.assignments.iter().filter(|port| {
        circuit.blocks[port.block].kind == BlockKind::Port(Direction::Input)
            && circuit.signal_in(port.value) == Some(id)
    });
    let widths = given.chain(ports.map(|port| port.width));
    let width = widths.max().filter(|&width| width > 1)?;
    let (name, high) = (&signal.name, width - 1);
    let message =
        format!("`{name}` is not declared, so it is a net of 1 bit where {width} are connected");
    let help = format!("declare it before this, as `wire [{high}:0] {name};`");
    let finding = Finding::warning(Code::Undeclared, message).help(help);
    Some(source.fault(finding, signal.place, &[id]))
}

fn undriven(source: &Source, id: SignalId) -> Option<Finding> {
    let (circuit, signal) = (source.circuit, &source.circuit.signals[id]);
    if !signal.writers.is_empty() || circuit.is_input(id) || signal.is_obscure || !signal.is_named()
    {
        return None;
    }
    let name = &signal.name;
    if let Some(instance) = &signal.left_open_by {
        return left_open(source, id, instance);
    }
    let similar = similar_to(source, id);
    let (implicit, meant, unfed) = match similar {
        _ if source.is_implicit(id) => (id, similar, "it".to_owned()),
        Some(other) if source.is_implicit(other) => (other, Some(id), format!("`{name}`")),
        _ => {
            let message = format!("nothing drives `{name}`, so it is always 0");
            let finding = Finding::warning(Code::Undriven, message)
                .help("assign it, or connect it to an instance's output");
            return Some(source.fault(finding, signal.place, &[id]));
        }
    };
    let written = circuit.name(implicit);
    let message = format!(
        "`{written}` is not declared, so it is a new net of 1 bit, and nothing drives {unfed}"
    );
    let mut finding = Finding::warning(Code::Undeclared, message);
    finding.help = meant.map(|meant| format!("did you mean `{}`?", circuit.name(meant)));
    Some(source.fault(finding, circuit.signals[implicit].place, &[id]))
}

/// Leaving out a name is a choice, but a list by position that is too short is usually a slip.
fn left_open(source: &Source, port: SignalId, instance: &Instance) -> Option<Finding> {
    let (connected, all) = instance.positional;
    let message = format!(
        "`{}` connects {} by position, but its module has {all}, so nothing drives the input `{}`",
        instance.name,
        count(connected as f64, "port"),
        source.circuit.name(port)
    );
    let finding = Finding::warning(Code::Undriven, message)
        .help("every port after a missing one is connected wrongly; connect them by name");
    (0 < connected && connected < all).then(|| source.fault(finding, instance.place, &[port]))
}

/// The driven signal of the same module whose name is nearest, if it could be a slip of the hand.
fn similar_to(source: &Source, id: SignalId) -> Option<SignalId> {
    let (circuit, signal) = (source.circuit, &source.circuit.signals[id]);
    let plain = |name: &str| name.to_lowercase().replace('_', "");
    let is_driven =
        |other: SignalId| !circuit.signals[other].writers.is_empty() || circuit.is_input(other);
    let neighbours = (0..circuit.signals.len())
        .filter(|&other| circuit.signals[other].scope == signal.scope && is_driven(other));
    let distances = neighbours.map(|other| {
        let distance =
            strsim::damerau_levenshtein(&plain(&signal.name), &plain(circuit.name(other)));
        (distance, !source.is_implicit(other), other)
    });
    let (distance, _, nearest) = distances.min()?;
    (distance <= (signal.name.len() / 4).min(2)).then_some(nearest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use circuit::Sketch;

    #[test]
    fn a_wire_needs_a_driver() {
        let design = |is_driven| {
            let mut top = Sketch::default();
            let (a, y) = (top.input("a", 1), top.output("y", 1));
            let wire = top.signal("shade", 1, None);
            top.assign(y, wire);
            if is_driven {
                top.assign(wire, a);
            }
            Source::messages(check, &top.finish(), &[])
        };
        let expected = "nothing drives `shade`, so it is always 0";
        assert_eq!(design(false), expected);
        assert!(design(true).is_empty());
    }
}
