//! A position that steps on every clock for as long as a line, a pulse or a button lasts.

use super::scene::Scene;
use super::{Suspect, Suspects, Verdict};
use crate::source::Source;
use circuit::{Binary, Circuit, Cone, Follow, NodeId, Op, Relation, SignalId, Slice};
use diagnostics::{Code, Finding};
use itertools::Itertools;

/// So many steps within so many pixels. A condition that lasts one pixel gives a few, and is harmless.
const BURST: (usize, u32) = (16, 40);
/// A counter this wide is taken to time something.
const TIMER_BITS: u32 = 12;

struct Position<'a> {
    source: &'a Source<'a>,
    signal: SignalId,
    condition: NodeId,
    /// Such a counter may be meant to go along with the beam.
    is_by_column: bool,
}

pub fn suspects<'a>(source: &'a Source) -> Suspects<'a> {
    let (circuit, [Some(column), Some(line)]) = (source.circuit, source.counters) else {
        return Vec::new();
    };
    let scan = circuit.cone(&[circuit.whole(line)], Follow::Everything);
    let dividers = |register| {
        let clock = circuit.back_to_registers(circuit.clock_of(register)?, Follow::Everything);
        let mut bits = clock.bits_read(circuit);
        bits.retain(|it| circuit.is_register(it.signal));
        Some(bits)
    };
    let suspect = |signal: SignalId| {
        dividers(signal).filter(|own| own.is_empty() || Some(own) == dividers(column).as_ref())?;
        let stages = stages(circuit, signal);
        let is_a_pulse = |node: NodeId| {
            let Op::Compare(relation, _) = circuit.nodes[node].op else {
                return false;
            };
            let counters = circuit.counters_in(&circuit.back_to_counters(node, Follow::Data));
            let is_a_timer = |&id: &SignalId| {
                id != signal && !scan.has(id) && circuit.signals[id].width >= TIMER_BITS
            };
            relation == Relation::Equal && counters.contains(&column)
                || counters.iter().any(is_a_timer)
        };
        if stages
            .iter()
            .any(|it| it.nodes().into_iter().any(is_a_pulse) || finds_an_edge(circuit, it))
        {
            return None;
        }
        let own = &stages[0];
        let choices = own
            .nodes()
            .into_iter()
            .filter(|&it| circuit.nodes[it].op == Op::Choose);
        let tests = own
            .statements(circuit)
            .flat_map(|it| circuit.conditions_of(it));
        let tests = tests
            .chain(choices.map(|it| circuit.nodes[it].operands[0]))
            .collect_vec();
        let reading = |is_it: &dyn Fn(SignalId) -> bool| {
            let reads = |&test: &NodeId| {
                circuit
                    .back_to_counters(test, Follow::Everything)
                    .signals
                    .into_iter()
                    .any(is_it)
            };
            tests.iter().copied().find(reads)
        };
        let by_the_beam = reading(&|id| id == line || id == column);
        let condition =
            by_the_beam.or_else(|| reading(&|id| circuit.is_input(id) && !scan.has(id)))?;
        let is_by_column = stages.iter().any(|it| it.has(column));
        let suspect = Position {
            source,
            signal,
            condition,
            is_by_column,
        };
        is_a_position(source, signal).then(|| Box::new(suspect) as Box<dyn Suspect>)
    };
    let counters = circuit.counters_in(&source.cone).into_iter();
    counters
        .filter(|&id| !scan.has(id))
        .filter_map(suspect)
        .collect()
}

/// The logic before a register, and before each that only passes something on to it.
fn stages(circuit: &Circuit, register: SignalId) -> Vec<Cone> {
    let (mut pending, mut stages) = (vec![circuit.whole(register)], Vec::new());
    while let Some(bits) = pending.get(stages.len()) {
        let stage = circuit.cone_until(std::slice::from_ref(bits), Follow::Everything, |id| {
            circuit.is_register(id)
        });
        for read in stage.bits_read(circuit) {
            if !pending.contains(&read) && passes_on(circuit, &read) {
                pending.push(read);
            }
        }
        stages.push(stage);
    }
    stages
}

fn passes_on(circuit: &Circuit, bits: &Slice) -> bool {
    circuit.is_register(bits.signal) && !circuit.is_counter(bits.signal) && !circuit.can_hold(bits)
}

/// Whether it reads something beside that thing's last value.
fn finds_an_edge(circuit: &Circuit, logic: &Cone) -> bool {
    let read = logic.bits_read(circuit).into_iter().unique().collect_vec();
    read.iter().filter(|it| passes_on(circuit, it)).any(|late| {
        let early = circuit.cone_until(std::slice::from_ref(late), Follow::Data, |id| {
            circuit.is_register(id)
        });
        let is_read = |early: &Slice| read.iter().any(|it| it.overlaps(early));
        early.bits_read(circuit).iter().any(is_read)
    })
}

/// Whether it is compared with the beam's place, or taken from that.
fn is_a_position(source: &Source, signal: SignalId) -> bool {
    let circuit = source.circuit;
    source.nodes.iter().any(|&node| {
        matches!(
            circuit.nodes[node].op,
            Op::Compare(..) | Op::Binary(Binary::Subtract | Binary::Add)
        ) && circuit.back_to_registers(node, Follow::Data).has(signal)
            && source.is_of_the_beam(node)
    })
}

impl Suspect for Position<'_> {
    fn nodes(&self) -> Vec<NodeId> {
        let sum = self.source.circuit.step_of(self.signal);
        [self.condition].into_iter().chain(sum).collect()
    }

    fn examine(&self, scene: &Scene) -> Option<Verdict> {
        let circuit = self.source.circuit;
        let first = scene.each(|state| state.get(self.signal));
        let at = first.iter().position(|it| *it != first[0])?;
        let states = scene.replay(BURST.1, &[], |state| state.get(self.signal));
        let is_drawing = (0..states.len()).any(|at| scene.pixel_of(at).is_some());
        let values = states.into_iter().flatten().dedup().collect_vec();
        if values.len() <= BURST.0 || self.is_by_column && is_drawing {
            return None;
        }
        let (name, steps) = (circuit.name(self.signal), values.len() - 1);
        let message = format!(
            "`{name}` takes {steps} steps within {} pixels, from {} to {}, because this condition stays true",
            BURST.1, values[0], values[steps]
        );
        let help = "step on a pulse that lasts one clock of each frame, such as where both the line and the column have one value";
        let finding = Finding::warning(Code::Step, message).help(help);
        scene.witness(
            self.source
                .fault(finding, circuit.place(self.condition), &[]),
            at,
            false,
        )
    }
}
