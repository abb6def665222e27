//! A value that is worked out from the beam's column through more registers than the window that
//! shows it. The window's first pixel then has a value that was meant for none.

use super::scene::Scene;
use super::{Suspect, Suspects, Verdict};
use crate::source::Source;
use circuit::{Assignment, Binary, BlockKind, Change, Circuit, Follow, NodeId, Op, SignalId, mask};
use diagnostics::{Code, Finding};
use itertools::Itertools;
use std::collections::{BTreeMap, HashMap};
use text::words::count;

/// Of the tests around an assignment, only the innermost so many are taken for its window.
const MOST_TESTS: usize = 8;
/// What is added to a column is a look ahead up to this, and else the start of a picture in its memory.
const MOST_AHEAD: u128 = 8;

struct Late<'a> {
    source: &'a Source<'a>,
    /// From the column to the last register before the windows.
    path: Vec<NodeId>,
    windows: Vec<NodeId>,
}

/// For each node that is made from the column: through how many registers, and by way of which node.
struct Delays<'a> {
    circuit: &'a Circuit,
    column: SignalId,
    known: HashMap<NodeId, Option<(usize, Option<NodeId>)>>,
}

impl Delays<'_> {
    fn of(&mut self, node: NodeId) -> Option<usize> {
        if let Some(known) = self.known.get(&node) {
            return known.map(|it| it.0);
        }
        self.known.insert(node, None);
        let circuit = self.circuit;
        let sources = match circuit.shape(node) {
            (Op::Signal(id), _) if id == self.column => {
                self.known.insert(node, Some((0, None)));
                return Some(0);
            }
            (Op::Signal(id), _) if circuit.is_counter(id) => Vec::new(),
            (Op::Signal(id), _) => Vec::from_iter(circuit.writers(id).flat_map(|writer| {
                // A `case` may be a table.
                let guard = circuit
                    .guards_of(writer)
                    .next()
                    .filter(|it| it.conditions.len() > 1);
                [writer.value]
                    .into_iter()
                    .chain(guard.map(|it| it.conditions[0]))
            })),
            (Op::Compare(..), _) => Vec::new(),
            (Op::Choose, operands) => operands[1..].to_vec(),
            (_, operands) => operands.to_vec(),
        };
        let (delay, from) = sources
            .into_iter()
            .filter_map(|it| Some((self.of(it)?, it)))
            .max()?;
        let delay = delay + usize::from(register_in(circuit, node).is_some());
        self.known.insert(node, Some((delay, Some(from))));
        Some(delay)
    }

    /// Whether the column reaches a test through fewer registers than this.
    fn is_sooner(&self, test: NodeId, delay: usize) -> bool {
        let circuit = self.circuit;
        let mut cone = circuit.back_to_registers(test, Follow::Everything);
        for _ in 1..delay {
            let passed = cone
                .signals
                .iter()
                .filter(|&&id| id == self.column || !circuit.is_counter(id));
            let passed = passed.map(|&id| circuit.whole(id)).collect_vec();
            cone = circuit.cone_until(&passed, Follow::Everything, |id| circuit.is_register(id));
        }
        cone.has(self.column)
    }
}

fn register_in(circuit: &Circuit, node: NodeId) -> Option<SignalId> {
    let Op::Signal(id) = circuit.nodes[node].op else {
        return None;
    };
    // What a block works out with `=` and then reads itself is only a wire.
    let is_kept = |it: &Assignment| {
        it.is_delayed
            || !circuit
                .reads_of(circuit.assignments_in(it.block))
                .contains(&id)
    };
    let mut writers = circuit
        .writers(id)
        .filter(|it| circuit.blocks[it.block].kind != BlockKind::Initial);
    (circuit.is_register(id) && writers.next().is_some_and(is_kept)).then_some(id)
}

pub fn suspects<'a>(source: &'a Source) -> Suspects<'a> {
    let (circuit, [Some(column), _]) = (source.circuit, source.counters) else {
        return Vec::new();
    };
    let mut delays = Delays {
        circuit,
        column,
        known: HashMap::new(),
    };
    // Each test, and a value that it lets through.
    let mut gates = Vec::new();
    for &node in &source.nodes {
        match circuit.shape(node) {
            (Op::Choose, &[test, yes, no]) => gates.extend([(test, yes), (test, no)]),
            (Op::Binary(Binary::And), &[a, b]) => gates.extend([(a, b), (b, a)]),
            _ => {}
        }
    }
    for statement in source.cone.statements(circuit) {
        gates.extend(
            circuit
                .conditions_of(statement)
                .take(MOST_TESTS)
                .map(|test| (test, statement.value)),
        );
    }
    let mut windows = BTreeMap::<_, Vec<_>>::new();
    let mut is_sooner = HashMap::new();
    for (test, value) in gates {
        let Some(delay @ 1..) = delays.of(value) else {
            continue;
        };
        if delays.of(test).is_none()
            && *is_sooner
                .entry((test, delay))
                .or_insert_with(|| delays.is_sooner(test, delay))
        {
            let path = std::iter::successors(Some(value), |node| delays.known[node]?.1);
            let path = path.skip_while(|&it| register_in(circuit, it).is_none());
            windows.entry(path.collect_vec()).or_default().push(test);
        }
    }
    let suspect = |(mut path, windows): (Vec<NodeId>, Vec<NodeId>)| {
        path.reverse();
        Box::new(Late {
            source,
            path,
            windows,
        }) as Box<dyn Suspect>
    };
    windows.into_iter().map(suspect).collect()
}

impl Late<'_> {
    /// In each state, the column that the path would look up if it had no registers, counted from
    /// that of its picture's left edge.
    fn columns(&self, scene: &Scene) -> Vec<Option<u128>> {
        let (circuit, mut columns) = (self.source.circuit, scene.values(self.path[0]));
        for (&from, &node) in self.path.iter().tuple_windows() {
            let (op, operands) = circuit.shape(node);
            let other = operands
                .iter()
                .find(|&&it| it != from)
                .filter(|&&it| !self.source.is_of_the_beam(it));
            let others = match (op, other) {
                (Op::Word(_), _) => break,
                (Op::Binary(Binary::Add), Some(&other)) => scene.values(other),
                (Op::Binary(_) | Op::Select, Some(&other)) if operands[0] == from => {
                    scene.values(other)
                }
                _ => continue,
            };
            for (column, other) in columns.iter_mut().zip(others) {
                let next = |(column, other): (u128, u128)| match op {
                    Op::Binary(Binary::Add) if column == 0 && other > MOST_AHEAD => 0,
                    Op::Binary(Binary::Add) => column.wrapping_add(other),
                    Op::Binary(Binary::Subtract) => column.wrapping_sub(other),
                    Op::Binary(Binary::Divide) => column / other.max(1),
                    Op::Binary(Binary::ShiftRight) | Op::Select => column >> other.min(127),
                    _ => column,
                };
                *column = column
                    .zip(other)
                    .map(|it| next(it) & mask(circuit.nodes[node].width));
            }
        }
        columns
    }

    /// The state in which the last register has what the path took in at `start`.
    fn arrival(&self, scene: &Scene, start: usize) -> Option<usize> {
        let circuit = self.source.circuit;
        let registers = self.path[1..].iter();
        let mut registers = registers.filter(|&&it| register_in(circuit, it).is_some());
        // Its input lasts a pixel, so a register that has not changed by then had the value already.
        registers.try_fold(start, |at, &register| {
            let values = scene.values(register);
            let mut later = values.get(at + 1..=at + scene.states_a_pixel)?.iter();
            Some(at + 1 + later.position(|it| *it != values[at]).unwrap_or(0))
        })
    }
}

impl Suspect for Late<'_> {
    /// A late read is first made outside its memory, and that is the same cause.
    fn nodes(&self) -> Vec<NodeId> {
        let is_a_read =
            |node: &&NodeId| matches!(self.source.circuit.nodes[**node].op, Op::Word(_));
        let cause = self.path.iter().find(is_a_read).unwrap_or(&self.path[0]);
        [&[*cause], &self.windows[..]].concat()
    }

    fn needs_a_pixel(&self) -> bool {
        true
    }

    fn examine(&self, scene: &Scene) -> Option<Verdict> {
        let (circuit, last, pixel) = (
            self.source.circuit,
            *self.path.last()?,
            scene.states_a_pixel,
        );
        let columns = self.columns(scene);
        let start =
            (1..columns.len()).find(|&at| columns[at] == Some(0) && columns[at - 1] > Some(0))?;
        let arrival = self.arrival(scene, start)?;
        let opening = |&window: &NodeId| {
            let values = scene.values(window);
            let turns = |&at: &usize| values[at].zip(values[at - 1]).is_some_and(|(a, b)| a != b);
            Some((
                window,
                (start..(arrival + 1).saturating_sub(pixel)).find(turns)?,
            ))
        };
        let (window, opens) = self.windows.iter().find_map(opening)?;
        let values = scene.values(last);
        let (shown, value) = (values[opens]?, values[arrival]?);
        let at = scene.first_recoloured(&[
            (opens, last, Change::To(Op::Constant { value, ignored: 0 })),
            (opens + pixel, last, Change::To(circuit.nodes[last].op)),
        ])?;

        let name = circuit.name(register_in(circuit, last)?);
        let late = count(((arrival - opens) / pixel) as f64, "pixel");
        let message = format!(
            "`{name}` comes {late} after the window that shows it, so it is {shown:#x} there, and not yet {value:#x}"
        );
        let help = format!(
            "delay the window by {late} too, with the syncs if it is video-on, or look `{name}` up that much earlier"
        );
        let finding = Finding::warning(Code::Latency, message).help(help);
        scene.witness(
            self.source.fault(finding, circuit.place(window), &[]),
            at,
            true,
        )
    }
}
