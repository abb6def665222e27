//! Following procedural statements, to find where a process ends and what it assigns.

use super::code::{ModuleTokens, Parsed};
use std::ops::Range;

/// Text that nests deeper is taken to end there.
const MOST_DEPTH: usize = 500;

pub(super) struct Assignment {
    /// One target, or the members of a concatenation.
    pub targets: Vec<Range<usize>>,
    pub is_blocking: bool,
    /// From its first token to its `;`.
    pub statement: Range<usize>,
}

pub(super) struct Case {
    /// Without its brackets.
    pub subject: Range<usize>,
    pub labels: Vec<Range<usize>>,
}

/// What some statements do.
#[derive(Default)]
pub(super) struct Effects<'a> {
    pub assignments: Vec<Assignment>,
    pub cases: Vec<Case>,
    /// The first word of every other simple statement, which may be a task's name.
    calls: Vec<&'a str>,
}

impl<'a> Effects<'a> {
    /// Those of each process, `assign` and subroutine whose keyword `is_wanted`, and of the tasks that they call.
    pub fn of(code: &Parsed<'a>, module: &ModuleTokens, is_wanted: impl Fn(usize) -> bool) -> Self {
        let (mut effects, mut tasks) = (Self::default(), Vec::new());
        for at in module.extent.clone() {
            match code.text(at) {
                "task" | "function" if is_wanted(at) => effects.add_subroutine(code, at),
                "task" => tasks.push(at),
                "always" | "always_comb" | "always_ff" | "always_latch" | "initial" | "assign"
                    if is_wanted(at) =>
                {
                    effects.add(code, at + 1);
                }
                _ => {}
            }
        }
        let name = |task: usize| code.before(code.find(task, &["(", ";"]));
        while let Some(called) = tasks
            .iter()
            .position(|&task| effects.calls.contains(&name(task)))
        {
            effects.add_subroutine(code, tasks.swap_remove(called));
        }
        effects
    }

    fn add_subroutine(&mut self, code: &Parsed<'a>, keyword: usize) {
        let mut at = code.find(keyword, &[";"]) + 1;
        while !closes(code.text(at)) {
            at = self.add(code, at).max(at + 1);
        }
    }

    /// Adds those of the statement at `at`, and gives the position after it.
    pub fn add(&mut self, code: &Parsed<'a>, at: usize) -> usize {
        self.statement(code, at, 0)
    }

    fn statement(&mut self, code: &Parsed<'a>, mut at: usize, depth: usize) -> usize {
        loop {
            at = match code.text(at) {
                word if depth > MOST_DEPTH || closes(word) => return at,
                "begin" | "fork" => {
                    at = after_label(code, at + 1);
                    while !closes(code.text(at)) {
                        at = self.statement(code, at, depth + 1).max(at + 1);
                    }
                    return after_label(code, at + 1);
                }
                "case" | "casez" | "casex" => {
                    let (subject, mut labels) = (at + 2..code.skip(at + 1) - 1, Vec::new());
                    at = subject.end + 1;
                    let is_plain = !["inside", "matches"].contains(&code.text(at));
                    while !closes(code.text(at)) {
                        let start = after_labels(code, at, &mut labels);
                        at = self.statement(code, start, depth + 1).max(at + 1);
                    }
                    self.cases.extend(
                        (is_plain && !subject.is_empty()).then_some(Case { subject, labels }),
                    );
                    return at + 1;
                }
                "if" | "assert" | "assume" | "cover" => {
                    at = code.skip(code.find(at, &["(", ";"]));
                    if code.text(at) != "else" {
                        at = self.statement(code, at, depth + 1);
                    }
                    if code.text(at) != "else" {
                        return at;
                    }
                    at + 1
                }
                "do" => return code.find(self.statement(code, at + 1, depth + 1), &[";"]) + 1,
                "for" | "foreach" | "while" | "repeat" | "wait" | "@" => code.skip(at + 1),
                "#" if code.text(at + 2) == "." => at + 4,
                "#" => code.skip(at + 1),
                "forever" | "unique" | "unique0" | "priority" => at + 1,
                _ if code.is_word(at) && code.text(at + 1) == ":" => at + 2,
                word => {
                    match assignment_at(code, at) {
                        Some(assignment) => self.assignments.push(assignment),
                        None => self.calls.push(word),
                    }
                    return code.find(at, &[";"]) + 1;
                }
            };
        }
    }
}

fn closes(word: &str) -> bool {
    [
        "",
        "end",
        "join",
        "endcase",
        "endtask",
        "endfunction",
        "endmodule",
    ]
    .contains(&word)
}

fn after_label(code: &Parsed, at: usize) -> usize {
    if code.text(at) == ":" { at + 2 } else { at }
}

/// Where the statement of the arm of a `case` at `at` starts.
fn after_labels(code: &Parsed, mut at: usize, labels: &mut Vec<Range<usize>>) -> usize {
    if code.text(at) == "default" {
        return at + 1 + usize::from(code.text(at + 1) == ":");
    }
    let (mut colons, mut start) = (1, at);
    while colons > 0 && !closes(code.text(at)) {
        match code.text(at) {
            // In `4'b1??0` it is a digit.
            "?" if !code.is_in_a_number(at) => colons += 1,
            ":" => colons -= 1,
            _ => {}
        }
        if colons == 0 || code.text(at) == "," {
            labels.push(start..at);
            start = at + 1;
        }
        at = code.skip(at);
    }
    at
}

/// The assignment, if the statement that starts at `start` is one.
fn assignment_at(code: &Parsed, start: usize) -> Option<Assignment> {
    let target_end = |mut at: usize| {
        at += 1;
        while ["[", "."].contains(&code.text(at)) {
            at = code.skip(at) + usize::from(code.text(at) == ".");
        }
        at
    };
    let is_prefixed = matches!(
        [code.text(start), code.text(start + 1)],
        ["+", "+"] | ["-", "-"]
    );
    let first = if is_prefixed { start + 2 } else { start };
    let (targets, operator) = if code.text(first) == "{" {
        let members = (first + 1..code.skip(first))
            .filter(|&at| code.is_word(at) && ["{", ","].contains(&code.before(at)));
        (
            members.map(|at| at..target_end(at)).collect(),
            code.skip(first),
        )
    } else if code.is_word(first) {
        let target = first..target_end(first);
        (vec![target], target_end(first))
    } else {
        return None;
    };
    let is_blocking = match (code.text(operator), code.text(operator + 1)) {
        ("<", "=") => false,
        ("=" | "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<" | ">", _) => true,
        _ if is_prefixed => true,
        _ => return None,
    };
    let end = code.find(operator, &[";"]);
    (code.text(end) == ";").then_some(Assignment {
        targets,
        is_blocking,
        statement: start..end + 1,
    })
}
