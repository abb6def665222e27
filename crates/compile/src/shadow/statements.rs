//! The shadow's statements. Each has a doubt: a bit that is set if it may or may not be running.

use super::{Writer, expressions::Value};
use circuit::{Assignment, BlockKind, NodeId, Op, SignalId, Statement};
use itertools::Itertools;

pub const SURE: &str = "1'b0";

/// The labels of an arm, or none if it is the default, and its statements.
type Arm<'a> = (&'a [NodeId], &'a [Statement]);

impl Writer<'_> {
    pub fn statements(&mut self, statements: &[Statement], doubt: &str, is_looped: bool) {
        for statement in statements {
            let (length, first) = (self.code.len(), self.targets.len());
            match statement {
                Statement::Assign(id) => {
                    self.assign(&self.circuit.assignments[*id], doubt, is_looped);
                }
                Statement::If(test, yes, no) => {
                    let arms = [(std::slice::from_ref(test), &yes[..]), (&[], no)];
                    self.choose(None, &arms, doubt, is_looped);
                }
                Statement::Case(subject, arms) => {
                    let arms = arms.iter().map(|(labels, body)| (&labels[..], &body[..]));
                    let arms = arms.sorted_by_key(|arm| arm.0.is_empty()).collect_vec();
                    let subject = self.value(*subject);
                    self.choose(Some(&subject), &arms, doubt, is_looped);
                }
                Statement::While(test, body) => self.repeat(*test, body, doubt),
            }
            if self.targets.len() == first {
                self.code.truncate(length);
            }
        }
    }

    /// Runs every arm that may be the one. With no subject, the labels are conditions.
    fn choose(&mut self, subject: Option<&Value>, arms: &[Arm], doubt: &str, is_looped: bool) {
        let [(labels @ [_, ..], body), others @ ..] = arms else {
            let default = arms.first().map_or(&[][..], |arm| arm.1);
            return self.statements(default, doubt, is_looped);
        };
        let (mut fits, mut doubts) = (Vec::new(), Vec::from_iter(subject.map(Value::doubt)));
        for &label in *labels {
            let value = self.value(label);
            let ignored = match self.circuit.nodes[label].op {
                Op::Constant { ignored, .. } => ignored,
                _ => 0,
            };
            fits.push(match subject {
                None => format!("|{}", value.bits),
                Some(it) if ignored == 0 => format!("{} == {}", it.bits, value.bits),
                Some(it) => format!("(({} ^ {}) & ~128'h{ignored:x}) == 0", it.bits, value.bits),
            });
            doubts.push(value.doubt());
        }
        let (mut yes, mut no, mut doubt) = (fits.join(" || "), "else".to_owned(), doubt.to_owned());
        if doubts.iter().any(|it| it != SURE) {
            let (fits, may_fit) = (self.keep(1, &yes), self.keep(1, &doubts.join(" || ")));
            (yes, no) = (
                format!("{fits} || {may_fit}"),
                format!("if (!{fits} || {may_fit})"),
            );
            doubt = self.keep(1, &format!("{doubt} || {may_fit}"));
        }
        self.code += &format!("if ({yes}) begin\n");
        self.statements(body, &doubt, is_looped);
        self.code += &format!("end {no} begin\n");
        self.choose(subject, others, &doubt, is_looped);
        self.code += "end\n";
    }

    /// A loop ends once its test is unknown, and so is all that it writes.
    fn repeat(&mut self, test: NodeId, body: &[Statement], doubt: &str) {
        let goes_on = self.keep(1, "1");
        self.code += &format!("while ({goes_on}) begin\n");
        let (test, first) = (self.value(test), self.targets.len());
        let is_unknown = test.doubt();
        self.code += &format!("{goes_on} = |{} && !({is_unknown});\n", test.bits);
        self.code += &format!("if ({goes_on}) begin\n");
        self.statements(body, doubt, true);
        let targets = self.targets[first..].iter().unique();
        let spoilt = String::from_iter(targets.map(|&target| self.spoil(target)));
        self.code += &format!("end else if ({is_unknown}) begin {spoilt}end\nend\n");
    }

    fn assign(&mut self, assignment: &Assignment, doubt: &str, is_looped: bool) {
        let (id, width) = (assignment.signal, assignment.width.max(1));
        let (signal, kind) = (
            &self.circuit.signals[id],
            &self.circuit.blocks[assignment.block].kind,
        );
        if !self.copied.contains(&id) {
            return;
        }
        let is_delayed = assignment.is_delayed && matches!(kind, BlockKind::Clocked(_));
        self.targets.push((id, is_delayed));
        let is_a_whole_array = signal.words.is_some() && assignment.word.is_none();
        if is_a_whole_array || is_looped && is_delayed && !self.is_packed(id) {
            self.code += &format!("lost{id} = 1;\n");
            return;
        }
        let value = self.value(assignment.value);
        let (mut place, mut is_astray) = (id.to_string(), SURE.to_owned());
        for (index, length) in [(assignment.word, None), (assignment.offset, Some(width))] {
            if let Some(index) = index.map(|node| self.value(node)) {
                let length = length.map_or(String::new(), |length| format!(" +: {length}"));
                place += &format!("[{}{length}]", index.bits);
                is_astray += &format!(" || {}", index.doubt());
            }
        }
        let (spoilt, becomes) = (self.spoil((id, is_delayed)), operator(is_delayed));
        let mask = format!("{doubt} ? '1 : {}", value.unknown);
        // The mask comes first, since it may read the old value.
        self.code += &format!(
            "if ({is_astray}) {spoilt}else begin u{place} {becomes} {mask}; v{place} {becomes} {}; end\n",
            value.bits
        );
    }

    /// A statement that makes all of a signal unknown.
    fn spoil(&self, (id, is_delayed): (SignalId, bool)) -> String {
        if self.is_packed(id) {
            return format!("u{id} {} '1; ", operator(is_delayed));
        }
        format!("lost{id} = 1; ")
    }
}

fn operator(is_delayed: bool) -> &'static str {
    if is_delayed { "<=" } else { "=" }
}
