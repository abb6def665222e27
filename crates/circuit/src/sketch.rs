//! Making a small circuit by hand, so that a test needs no Verilator.

use super::{
    Assignment, Block, BlockKind, Circuit, Guard, Node, NodeId, Op, Place, Signal, SourceName,
    Statement,
};
use ports::Direction;

/// A top module in the file `top.v`. Each part that is added stands on a line of its own.
#[derive(Default)]
pub struct Sketch {
    circuit: Circuit,
    lines: usize,
}

impl Sketch {
    pub fn input(&mut self, name: &str, width: u32) -> NodeId {
        self.signal(name, width, Some(Direction::Input))
    }

    pub fn output(&mut self, name: &str, width: u32) -> NodeId {
        self.signal(name, width, Some(Direction::Output))
    }

    /// Declares a signal, and gives the expression that names it.
    pub fn signal(&mut self, name: &str, width: u32, direction: Option<Direction>) -> NodeId {
        let place = self.next_line();
        self.circuit.signals.push(Signal {
            name: name.to_owned(),
            place,
            width,
            direction,
            is_of_the_top: true,
            ..Signal::default()
        });
        self.node(Op::Signal(self.circuit.signals.len() - 1), &[], width)
    }

    pub fn number(&mut self, value: u128) -> NodeId {
        self.node(Op::Constant { value, ignored: 0 }, &[], 32)
    }

    pub fn node(&mut self, op: Op, operands: &[NodeId], width: u32) -> NodeId {
        let place = self.next_line();
        self.circuit.nodes.push(Node {
            op,
            operands: operands.to_vec(),
            width,
            place,
        });
        self.circuit.nodes.len() - 1
    }

    /// `assign target = value;`
    pub fn assign(&mut self, target: NodeId, value: NodeId) {
        self.block(BlockKind::Continuous, &[(None, target, value)]);
    }

    /// A block of statements `if (condition) target = value;`, each with its `if` or without.
    pub fn block(&mut self, kind: BlockKind, statements: &[(Option<NodeId>, NodeId, NodeId)]) {
        let place = self.next_line();
        let mut body = Vec::new();
        for &(condition, target, value) in statements {
            let place = self.next_line();
            let circuit = &mut self.circuit;
            let signal = circuit.signal_in(target).expect("a target is a signal");
            let id = circuit.assignments.len();
            circuit.signals[signal].writers.push(id);
            circuit.assignments.push(Assignment {
                signal,
                width: circuit.signals[signal].width,
                value,
                guard: condition.map(|_| circuit.guards.len()),
                block: circuit.blocks.len(),
                place,
                ..Assignment::default()
            });
            let mut statement = Statement::Assign(id);
            if let Some(test) = condition {
                circuit.guards.push(Guard {
                    conditions: vec![test],
                    outer: None,
                });
                statement = Statement::If(test, vec![statement], Vec::new());
            }
            body.push(statement);
        }
        self.circuit.blocks.push(Block { kind, body, place });
    }

    pub fn finish(mut self) -> Circuit {
        self.circuit.files = vec![Some(SourceName {
            path: "top.v".into(),
            is_converted: false,
        })];
        self.circuit
    }

    fn next_line(&mut self) -> Place {
        self.lines += 1;
        Place {
            line: self.lines,
            ..Place::default()
        }
    }
}
