//! Functions and tasks, each call with variables of its own, and the jumps out of blocks.

use super::dump::Entry;
use super::{Builder, MOST_NODES};
use circuit::{Binary, Block, BlockKind, NodeId, Op, Place, Signal, SignalId, Unary};
use itertools::Itertools;
use ports::Direction;
use std::mem;

impl Builder<'_> {
    /// A function's call as an expression.
    pub fn call(&mut self, call: &Entry) -> Option<NodeId> {
        let (node, outer) = (self.unknown(call), mem::take(&mut self.body));
        let result = self.add_call(call).flatten();
        let (body, place) = (mem::replace(&mut self.body, outer), call.place);
        if let Some(result) = result {
            let result = self.node(Op::Signal(result), Vec::new(), call.width, place);
            self.circuit.nodes[node].op = Op::Call(self.circuit.functions.len());
            self.circuit.nodes[node].operands.insert(0, result);
            let kind = BlockKind::Continuous;
            self.circuit.functions.push(Block { kind, body, place });
        }
        Some(node)
    }

    /// Adds a call's statements, and gives the signal with a function's result. `None` for one that
    /// calls itself, or once copies would make the design too large.
    pub fn add_call(&mut self, call: &Entry) -> Option<Option<SignalId>> {
        let (dump, place) = (self.dump, call.place);
        let callee = dump.target(call)?;
        if self.calls.contains(&callee.address) || self.circuit.nodes.len() > MOST_NODES / 8 {
            return None;
        }
        let mut variables = vec![callee];
        for next in 0.. {
            let Some(entry) = variables.get(next) else {
                break;
            };
            variables.extend(dump.children(entry));
        }
        variables.retain(|entry| entry.kind == "VAR");
        let arguments = dump
            .children(call)
            .into_iter()
            .filter(|it| it.kind == "ARG");
        let actuals = arguments.flat_map(|it| dump.children(it)).collect_vec();
        let values = actuals.iter().map(|it| self.expression(it)).collect_vec();
        let first = self.circuit.signals.len();
        variables.iter().for_each(|entry| self.declare(entry, ""));
        for signal in &mut self.circuit.signals[first..] {
            (signal.is_local, signal.is_obscure) = (true, true);
            signal.member.clear();
        }
        let own = |entry: &&Entry| self.scopes[self.scope].get(entry.address).copied();
        let result = variables
            .iter()
            .find(|it| it.says("[FUNCRTN]"))
            .and_then(own);
        let ports = variables.iter().filter(|it| !it.says("[FUNCRTN]"));
        let formal = |entry| own(entry).zip(self.circuit.signals[own(entry)?].direction);
        let formals = ports.filter_map(formal).collect_vec();
        for (&(formal, direction), value) in formals.iter().zip(values) {
            if direction != Direction::Output {
                self.add_assignment(self.to_whole(formal, value, place));
            }
        }
        self.calls.push(callee.address);
        let outer = (mem::take(&mut self.exits), mem::take(&mut self.arguments));
        self.add_statements(&dump.children(callee));
        (self.exits, self.arguments) = outer;
        self.calls.pop();
        for (&(formal, direction), actual) in formals.iter().zip(actuals) {
            if direction != Direction::Input {
                let width = self.circuit.signals[formal].width;
                let value = self.node(Op::Signal(formal), Vec::new(), width, place);
                self.assign(actual, value, false, place);
            }
        }
        for entry in variables {
            self.scopes[self.scope].remove(entry.address);
        }
        Some(result)
    }

    pub fn add_block_with_exit(&mut self, block: &Entry) {
        let has_left = self.circuit.signals.len();
        self.circuit.signals.push(Signal {
            name: format!("_{has_left}"),
            width: 1,
            is_local: true,
            is_obscure: true,
            ..Signal::default()
        });
        self.set_flag(has_left, 0, block.place);
        self.exits.push((block.address.to_owned(), has_left));
        self.add_statements(&self.dump.children(block));
        self.exits.pop();
    }

    pub fn add_exit(&mut self, jump: &Entry) {
        if let Some(&(_, flag)) = self.exits.iter().find(|exit| jump.rest.contains(&exit.0)) {
            self.set_flag(flag, 1, jump.place);
        }
    }

    fn set_flag(&mut self, flag: SignalId, value: u128, place: Place) {
        let value = self.node(Op::Constant { value, ignored: 0 }, Vec::new(), 1, place);
        self.add_assignment(self.to_whole(flag, value, place));
    }

    /// The test that none of these statements has jumped out of an open block, if one can.
    pub fn goes_on_after(&mut self, entries: &[&Entry]) -> Option<NodeId> {
        self.exits.first()?;
        let mut within = entries.iter().flat_map(|entry| self.dump.all_within(entry));
        let is_open = |jump: &Entry| self.exits.iter().any(|exit| jump.rest.contains(&exit.0));
        within.find(|entry| entry.kind == "JUMPGO" && is_open(entry))?;
        let (flags, place) = (
            self.exits.iter().map(|exit| exit.1).collect_vec(),
            Place::default(),
        );
        let mut any = self.number(0, place);
        for flag in flags {
            let both = vec![any, self.node(Op::Signal(flag), Vec::new(), 1, place)];
            any = self.node(Op::Binary(Binary::Or), both, 1, place);
        }
        Some(self.node(Op::Unary(Unary::IsZero), vec![any], 1, place))
    }
}
