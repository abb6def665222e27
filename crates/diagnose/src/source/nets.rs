//! Nets that were never declared, and nets that nothing drives.

use super::{Sources, bits_for};
use circuit::{BlockKind, Follow, Instance, Op, SignalId};
use diagnostics::{Code, Finding};
use hdl::lints::{Lint, LintKind};
use ports::Direction;
use text::words::count;

pub(super) fn faults(sources: &Sources) -> Vec<Finding> {
    let signals = sources.cone.signals.iter();
    let mut faults =
        Vec::from_iter(signals.filter_map(|&signal| {
            meets_a_bus(sources, signal).or_else(|| undriven(sources, signal))
        }));
    let mut named = Vec::new();
    for lint in sources.lints() {
        if let LintKind::NetInProcess(name) = &lint.what
            && !named.contains(&(name, &lint.file))
        {
            named.push((name, &lint.file));
            faults.push(net_in_process(name, lint));
        }
    }
    faults
}

fn net_in_process(name: &str, lint: &Lint) -> Finding {
    let statement = format!("`{name}` is a wire, but an `always` block assigns it");
    let found = Finding::warning(Code::Undeclared, statement)
        .help("it was simulated as a `reg`, and the vendors' tools need it declared as one")
        .on_line(lint.location());
    found
}

/// An implicit net that is given more than its one bit, or is taken for more by a port.
fn meets_a_bus(sources: &Sources, signal: SignalId) -> Option<Finding> {
    let circuit = sources.circuit;
    if circuit.signals[signal].width != 1
        || circuit.signals[signal].writers.is_empty()
        || !sources.is_implicit(signal)
    {
        return None;
    }
    let given = circuit.signals[signal].writers.iter().filter_map(|&id| {
        let wide = circuit.silently_cut_from(&circuit.assignments[id])?;
        let cone = circuit.cone_of_node(wide, Follow::Data, |_| true);
        // Unsized numbers make a sum or a choice 32 bits wide, whatever it can be.
        let read = cone
            .pieces
            .iter()
            .filter(|(node, _)| matches!(circuit.nodes[*node].op, Op::Signal(_) | Op::Word(_)));
        let widths = read.map(|(_, bits)| bits.len() as u32);
        let largest = circuit.largest_given(wide).map(bits_for);
        widths.chain(largest).max()
    });
    let ports = circuit.assignments.iter().filter(|port| {
        circuit.blocks[port.block].kind == BlockKind::Port(Direction::Input)
            && circuit.signal_in(port.value) == Some(signal)
    });
    let width = given
        .chain(ports.map(|port| port.width))
        .max()
        .filter(|&width| width > 1)?;
    let name = sources.name(signal);
    let statement =
        format!("`{name}` is not declared, so it is a net of 1 bit where {width} are connected");
    let help = format!(
        "declare it before this, as `wire [{}:0] {name};`",
        width - 1
    );
    let found = Finding::warning(Code::Undeclared, statement).help(help);
    Some(sources.fault(found, circuit.signals[signal].place, signal))
}

fn undriven(sources: &Sources, id: SignalId) -> Option<Finding> {
    let (circuit, signal) = (sources.circuit, &sources.circuit.signals[id]);
    if !signal.writers.is_empty() || circuit.is_input(id) || signal.is_obscure || !signal.is_named()
    {
        return None;
    }
    let name = &signal.name;
    if let Some(instance) = &signal.left_open_by {
        return left_open(sources, id, instance);
    }
    let similar = similar_to(sources, id);
    let misspelt = match similar {
        _ if sources.is_implicit(id) => Some((id, similar)),
        Some(other) if sources.is_implicit(other) => Some((other, Some(id))),
        _ => None,
    };
    let Some((implicit, meant)) = misspelt else {
        let statement = format!("nothing drives `{name}`, so it is always 0");
        let found = Finding::warning(Code::Undriven, statement)
            .help("assign it, or connect it to an instance's output");
        return Some(sources.fault(found, signal.place, id));
    };
    let written = sources.name(implicit);
    let statement = format!(
        "`{written}` is not declared, so it is a new net of 1 bit, and nothing drives {}",
        if implicit == id {
            "it".to_owned()
        } else {
            format!("`{name}`")
        }
    );
    let mut found = Finding::warning(Code::Undeclared, statement);
    found.help = meant.map(|meant| format!("did you mean `{}`?", sources.name(meant)));
    Some(sources.fault(found, circuit.signals[implicit].place, id))
}

/// Leaving out a name is a choice, but a list by position that is too short is usually a slip.
fn left_open(sources: &Sources, port: SignalId, instance: &Instance) -> Option<Finding> {
    let (connected, all) = instance.positional;
    let statement = format!(
        "`{}` connects {} by position, but its module has {all}, so nothing drives the input `{}`",
        instance.name,
        count(connected as f64, "port"),
        sources.name(port)
    );
    let found = Finding::warning(Code::Undriven, statement)
        .help("every port after a missing one is connected wrongly; connect them by name");
    (0 < connected && connected < all).then(|| sources.fault(found, instance.place, port))
}

/// The driven signal of the same module whose name is nearest, if it could be a slip of the hand.
fn similar_to(sources: &Sources, id: SignalId) -> Option<SignalId> {
    let (circuit, signal) = (sources.circuit, &sources.circuit.signals[id]);
    let plain = |name: &str| name.to_lowercase().replace('_', "");
    let is_driven =
        |other: SignalId| !circuit.signals[other].writers.is_empty() || circuit.is_input(other);
    let neighbours = (0..circuit.signals.len())
        .filter(|&other| circuit.signals[other].scope == signal.scope && is_driven(other));
    let distances = neighbours.map(|other| {
        let distance =
            strsim::damerau_levenshtein(&plain(&signal.name), &plain(sources.name(other)));
        (distance, !sources.is_implicit(other), other)
    });
    let (distance, _, nearest) = distances.min()?;
    (distance <= (signal.name.len() / 4).min(2)).then_some(nearest)
}
