//! Following one bit back from a pin, along the branches that a machine takes.

use circuit::{
    AssignmentId, Binary, BlockKind, Circuit, Follow, Machine, NodeId, Op, Place, SignalId,
};

const LONGEST_WAY: usize = 10_000;

/// How a bit came by its value, from the pin backwards.
#[derive(Default)]
pub struct Way {
    /// Those of the statements on it that do more than copy.
    pub places: Vec<Place>,
    /// The first of them that decides.
    pub nearest: Option<Place>,
    /// The conditions that chose it.
    pub tests: Vec<NodeId>,
    /// The register or latch at its end, if that only keeps what it has.
    pub holder: Option<SignalId>,
    pub is_black: bool,
}

pub fn way(circuit: &Circuit, state: &mut Machine, mut signal: SignalId, mut bit: u32) -> Way {
    let (mut way, mut visited) = (Way::default(), Vec::new());
    while !visited.contains(&(signal, bit)) && visited.len() < LONGEST_WAY {
        visited.push((signal, bit));
        let mut writers = circuit.signals[signal].writers.clone();
        writers.retain(|&id| {
            let (kind, bits) = (circuit.kind_of(id), circuit.bits_written(id));
            *kind != BlockKind::Initial && bits.is_none_or(|bits| bits.contains(&bit))
        });
        let Some(id) = last_to_run(circuit, state, &writers) else {
            let is_lit =
                |&&id: &&AssignmentId| circuit.constant(circuit.assignments[id].value) != Some(0);
            let Some(&id) = writers.iter().find(is_lit) else {
                return way;
            };
            way.places.push(circuit.assignments[id].place);
            break;
        };
        let assignment = &circuit.assignments[id];
        let tests_before = way.tests.len();
        way.tests.extend(circuit.conditions_of(assignment));
        let start = circuit.bits_written(id).map_or(0, |bits| bits.start);
        let value = (assignment.value, bit - start);
        let (source, source_bit) = descend(circuit, state, value, &mut way.tests);
        let copied = match circuit.nodes[source].op {
            Op::Signal(signal) => Some(signal),
            _ => None,
        };
        // A reset or a pixel enable chooses no colour, but an `else` that gives black does.
        let is_a_position =
            |&id: &SignalId| circuit.is_counter(id) && circuit.signals[id].width > 4;
        let chooses = way.tests[tests_before..].iter().any(|&test| {
            let cone = circuit.back_to_counters(test, Follow::Everything);
            cone.signals.iter().any(is_a_position)
        });
        if copied.is_none() || chooses {
            way.places.push(assignment.place);
            // In converted VHDL, an `if` that is not taken hands on what came before it.
            let hands_on = circuit.is_converted(assignment.place)
                && copied.is_some_and(|next| !circuit.signals[next].is_named());
            way.nearest = way.nearest.or((!hands_on).then_some(assignment.place));
        }
        let Some(next) = copied else {
            let value = state.evaluate(source);
            way.is_black = value.is_some_and(|value| value.unbounded_shr(source_bit) & 1 == 0);
            return way;
        };
        (signal, bit) = (next, source_bit);
    }
    way.holder = Some(signal);
    way
}

/// Which of a signal's assignments has the last word, if their blocks run now.
fn last_to_run(
    circuit: &Circuit,
    state: &Machine,
    writers: &[AssignmentId],
) -> Option<AssignmentId> {
    let block = circuit.assignments[*writers.first()?].block;
    let writes = state.clone().writes_of(block).into_iter();
    let mut run = writes.map(|write| write.assignment);
    run.rfind(|id| writers.contains(id))
}

/// The part of an expression, and the bit of it, that one of its bits is taken from.
fn descend(
    circuit: &Circuit,
    state: &mut Machine,
    (mut id, mut bit): (NodeId, u32),
    tests: &mut Vec<NodeId>,
) -> (NodeId, u32) {
    let width = |node: NodeId| circuit.nodes[node].width.max(1);
    let is_mask = |node: NodeId| {
        circuit.nodes[node].op == Op::Repeat && width(circuit.nodes[node].operands[0]) == 1
    };
    loop {
        (id, bit) = match circuit.shape(id) {
            (Op::Select, &[from, offset]) => match circuit.constant(offset) {
                Some(offset) => (from, bit.saturating_add(offset as u32)),
                None => return (id, bit),
            },
            (Op::Concat, &[high, low]) if bit >= width(low) => (high, bit - width(low)),
            (Op::Concat, &[_, low]) => (low, bit),
            (Op::Repeat, &[part]) => (part, bit % width(part)),
            (Op::Extend, &[narrow]) if bit < width(narrow) => (narrow, bit),
            (Op::Choose, &[test, yes, no]) => {
                tests.push(test);
                match state.evaluate(test) {
                    Some(value) => (if value == 0 { no } else { yes }, bit),
                    None => return (id, bit),
                }
            }
            (Op::Binary(Binary::And), sides @ [_, _]) => {
                let is_a_test = |&&side: &&NodeId| is_mask(side) || width(id) == 1;
                tests.extend(sides.iter().filter(is_a_test));
                return (id, bit);
            }
            _ => return (id, bit),
        }
    }
}
