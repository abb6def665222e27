//! Processes and their statements.

use super::Builder;
use super::dump::Entry;
use circuit::{Assignment, Block, BlockKind, Guard, NodeId, Op, Place, SignalId, Statement};

impl<'d, 'a> Builder<'d, 'a> {
    pub(super) fn add_block(
        &mut self,
        kind: BlockKind,
        place: Place,
        body: impl FnOnce(&mut Self) -> Vec<Statement>,
    ) {
        let body = body(self);
        self.circuit.blocks.push(Block { kind, body, place });
    }

    pub(super) fn add_process(&mut self, process: &'d Entry<'a>) {
        let mut body = self.dump.children(process);
        let lists: Vec<_> = body.extract_if(.., |part| part.kind == "SENTREE").collect();
        let mut edges = Vec::new();
        for item in lists.into_iter().flat_map(|list| self.dump.children(list)) {
            if let [signal, ..] = self.dump.children(item)[..] {
                // A list that is left with no edge in it wakes its block on any change.
                for (other, rises) in [("[NEG]", true), ("[POS]", false)] {
                    if !item.says(other) {
                        edges.push((self.expression(signal), rises));
                    }
                }
            }
        }
        let kind = match process.kind {
            "ALWAYS" if !edges.is_empty() => BlockKind::Clocked(edges),
            "ALWAYS" if process.says("[always_latch]") => BlockKind::MeantAsLatch,
            "ALWAYS" if !process.says("[cont_assign]") => BlockKind::Combinational,
            "ALWAYS" => BlockKind::Continuous,
            kind if kind.starts_with("INITIAL") => BlockKind::Initial,
            _ => {
                body = vec![process];
                BlockKind::Continuous
            }
        };
        self.add_block(kind, process.place, |this| this.statements(&body));
    }

    fn statements(&mut self, entries: &[&'d Entry<'a>]) -> Vec<Statement> {
        let each = entries.iter().flat_map(|entry| self.statement(entry));
        each.collect()
    }

    fn statement(&mut self, entry: &'d Entry<'a>) -> Vec<Statement> {
        let dump = self.dump;
        let (children, slot) = (dump.children(entry), |slot| dump.slot(entry, slot));
        let statement = match (entry.kind, &children[..]) {
            ("VAR", _) => return Vec::new(),
            ("BEGIN", _) => return self.statements(&children),
            ("ASSIGN" | "ASSIGNW" | "ASSIGNDLY", &[value, target, ..]) => {
                let value = self.expression(value);
                return self.assign(target, value, entry.kind == "ASSIGNDLY", entry.place);
            }
            ("IF", &[test, ..]) => {
                let test = self.expression(test);
                let [yes, no] = [2, 3].map(|arm| self.guarded(vec![test], &slot(arm)));
                Statement::If(test, yes, no)
            }
            ("CASE", &[subject, ..]) => self.case(subject, &slot(2)),
            ("WHILE", &[test, ref body @ ..]) if test.slot == 2 => self.repeat(test, body),
            ("LOOP", &[first, ref body @ ..])
                if first.kind == "LOOPTEST" && dump.children(first).len() == 1 =>
            {
                self.repeat(dump.children(first)[0], body)
            }
            _ => {
                let value = self.unknown(entry);
                return self.spoil(entry, value);
            }
        };
        vec![statement]
    }

    fn guarded(&mut self, conditions: Vec<NodeId>, body: &[&'d Entry<'a>]) -> Vec<Statement> {
        let outer = self.guard.replace(self.circuit.guards.len());
        self.circuit.guards.push(Guard { conditions, outer });
        let statements = self.statements(body);
        self.guard = outer;
        statements
    }

    fn repeat(&mut self, test: &'d Entry<'a>, body: &[&'d Entry<'a>]) -> Statement {
        let test = self.expression(test);
        Statement::While(test, self.guarded(vec![test], body))
    }

    fn case(&mut self, subject: &'d Entry<'a>, items: &[&'d Entry<'a>]) -> Statement {
        let subject = self.expression(subject);
        let mut labels: Vec<Vec<NodeId>> = Vec::new();
        for item in items {
            let entries = self.dump.slot(item, 1).into_iter();
            labels.push(entries.map(|label| self.expression(label)).collect());
        }
        let mut arms = Vec::new();
        for (item, own) in items.iter().zip(&labels) {
            let deciding = if own.is_empty() {
                labels.concat()
            } else {
                own.clone()
            };
            let conditions = [vec![subject], deciding].concat();
            arms.push((
                own.clone(),
                self.guarded(conditions, &self.dump.slot(item, 2)),
            ));
        }
        Statement::Case(subject, arms)
    }

    /// One assignment for each signal of `target`.
    pub(super) fn assign(
        &mut self,
        target: &'d Entry<'a>,
        value: NodeId,
        is_delayed: bool,
        place: Place,
    ) -> Vec<Statement> {
        let children = self.dump.children(target);
        match (target.kind, &children[..]) {
            ("REPLICATE" | "EXTEND" | "EXTENDS", &[inner, ..]) => {
                return self.assign(inner, value, is_delayed, place);
            }
            ("CONCAT", &[high, low]) => {
                let first = self.circuit.assignments.len();
                let parts = [(high, low.width), (low, 0)].map(|(part, start)| {
                    let value = self.select(value, start, part.width, place);
                    self.assign(part, value, is_delayed, place)
                });
                for part in &mut self.circuit.assignments[first..] {
                    part.is_a_part = true;
                }
                return parts.into_iter().flatten().collect();
            }
            _ => {}
        }
        let (whole, offset) = match (target.kind, &children[..]) {
            ("SEL", &[whole, offset, ..]) => (whole, Some(self.expression(offset))),
            _ => (target, None),
        };
        let (named, word) = match (whole.kind, &self.dump.children(whole)[..]) {
            ("ARRAYSEL", &[array, index]) => (array, Some(self.expression(index))),
            _ => (whole, None),
        };
        let Some(signal) = self.signal(named).filter(|_| whole.words().is_none()) else {
            let reads = vec![value, self.unknown(target)];
            let value = self.node(Op::Unknown, reads, target.width, place);
            return self.spoil(target, value);
        };
        vec![self.add_assignment(Assignment {
            word,
            offset,
            width: target.width,
            is_delayed,
            ..self.plain_assignment(signal, value, place)
        })]
    }

    pub(super) fn assign_whole(
        &mut self,
        signal: SignalId,
        value: NodeId,
        place: Place,
    ) -> Statement {
        self.add_assignment(self.plain_assignment(signal, value, place))
    }

    /// The value of a declaration, which for an array is a list of words.
    pub(super) fn fill(&mut self, signal: SignalId, value: &'d Entry<'a>) -> Vec<Statement> {
        let items = self.dump.slot(value, 2);
        if value.kind != "INITARRAY" || Some(items.len()) != self.circuit.signals[signal].words {
            let node = self.expression(value);
            return vec![self.assign_whole(signal, node, value.place)];
        }
        let mut statements = Vec::new();
        let words = items.into_iter().flat_map(|item| self.dump.children(item));
        for (index, word) in words.enumerate() {
            let value = self.expression(word);
            let index = self.number(index as u128, word.place);
            statements.push(self.add_assignment(Assignment {
                word: Some(index),
                ..self.plain_assignment(signal, value, word.place)
            }));
        }
        statements
    }

    /// Gives `value` to whatever is written within `entry`, in a way that is not followed.
    fn spoil(&mut self, entry: &'d Entry<'a>, value: NodeId) -> Vec<Statement> {
        let mut statements = Vec::new();
        for part in self.dump.all_within(entry) {
            if let Some(signal) = self.signal(part).filter(|_| part.says("[LV]")) {
                self.circuit.signals[signal].is_obscure = true;
                let width = self.circuit.signals[signal].width;
                let value = self.node(Op::Unknown, vec![value], width, part.place);
                statements.push(self.assign_whole(signal, value, part.place));
            }
        }
        statements
    }

    fn plain_assignment(&self, signal: SignalId, value: NodeId, place: Place) -> Assignment {
        Assignment {
            signal,
            word: None,
            offset: None,
            width: self.circuit.signals[signal].width,
            value,
            is_delayed: false,
            is_a_part: false,
            guard: self.guard,
            block: self.circuit.blocks.len(),
            place,
        }
    }

    fn add_assignment(&mut self, mut assignment: Assignment) -> Statement {
        if self.circuit.nodes[assignment.value].width > assignment.width {
            assignment.value = self.select(assignment.value, 0, assignment.width, assignment.place);
        }
        let id = self.circuit.assignments.len();
        self.circuit.signals[assignment.signal].writers.push(id);
        self.circuit.assignments.push(assignment);
        Statement::Assign(id)
    }
}
