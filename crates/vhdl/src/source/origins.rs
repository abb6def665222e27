//! The lines that GHDL's netlist does not give. It knows that of a choice or an operator, and not
//! that of an assignment, or of a table and its words.

use super::{Kind, Node, Syntax};

/// A condition's line, and the branch that it took: 0 if it held, 1 if not, or a `case`'s.
pub type Taken = (usize, usize);

const EDGES: &[&str] = &["rising_edge", "falling_edge", "event"];

impl Syntax {
    /// That of the last assignment to `name`, in the statement or the process at `line`, which
    /// these conditions let run.
    pub fn line_of_assignment(&self, name: &str, line: usize, taken: &[Taken]) -> Option<usize> {
        let around = self.around(self.on_line(line).start);
        let whole = around
            .filter(|it| [Kind::Process, Kind::Select].contains(&it.kind))
            .last()?;
        let taken_at = |head: &super::Span| {
            let lines =
                self.line(head.start.saturating_sub(1))..=self.line(head.end.saturating_sub(1));
            taken
                .iter()
                .find(|(line, _)| lines.contains(line) && !self.has(head, EDGES))
                .map(|(_, branch)| *branch)
        };
        let may_run = |branch: &Node| {
            let Some(choice) = branch.parent.filter(|_| branch.kind == Kind::Branch) else {
                return true;
            };
            let mut branches = self.children(&self.nodes[choice]);
            branches.retain(|it| it.kind == Kind::Branch);
            let own = branches.iter().take_while(|it| it.id != branch.id).count();
            if self.nodes[choice].kind != Kind::If {
                return taken_at(&self.nodes[choice].head)
                    .is_none_or(|it| it.min(branches.len() - 1) == own);
            }
            let holds = |it: &Node| {
                taken_at(&it.head)
                    .filter(|_| !it.head.is_empty())
                    .map(|it| it == 0)
            };
            holds(branch) != Some(false) && branches[..own].iter().all(|it| holds(it) != Some(true))
        };
        if whole.kind == Kind::Select {
            let mut branches = self.all_in(&whole.extent, Kind::Branch).into_iter();
            return branches
                .find(|it| may_run(it))
                .map(|it| self.line(it.head.start));
        }
        let mut assignments = self.all_in(&whole.extent, Kind::Assignment);
        assignments.retain(|it| self.key(it.head.start).eq_ignore_ascii_case(name));
        assignments.retain(|it| self.around(it.head.start).all(may_run));
        let last = assignments.last()?;
        let is_certain = |branch: &Node| {
            let choice = &self.nodes[branch.parent.unwrap_or(branch.id)];
            let is_known = match choice.kind {
                Kind::If if branch.head.is_empty() => self
                    .children(choice)
                    .iter()
                    .all(|it| it.id == branch.id || taken_at(&it.head).is_some()),
                Kind::If => taken_at(&branch.head).is_some(),
                _ => taken_at(&choice.head).is_some(),
            };
            is_known
                || assignments
                    .iter()
                    .all(|it| branch.extent.contains(&it.head.start))
        };
        let mut branches = self
            .around(last.head.start)
            .filter(|it| it.kind == Kind::Branch);
        (branches.all(is_certain) && !self.covers(last, line)).then(|| self.line(last.head.start))
    }

    /// The line on which the condition at `line` starts. GHDL puts an asynchronous reset's at the clock's edge.
    pub fn start_of_condition(&self, line: usize) -> usize {
        let lines = |it: &Node| self.line(it.head.start - 1)..=self.line(it.head.end - 1);
        let is_it = |it: &&Node| !it.head.is_empty() && lines(it).contains(&line);
        let start = self.all_of(&[Kind::If]).rev().find_map(|choice| {
            let branches = self.children(choice);
            let own = branches
                .iter()
                .position(|it| it.kind == Kind::Branch && is_it(it))?;
            let head = &branches[own].head;
            let is_an_edge = self.has(head, EDGES);
            let has_an_enable = self
                .keys(head)
                .into_iter()
                .filter(|key| *key == "and")
                .count()
                > usize::from(self.has(head, &["event"]));
            Some(
                *lines(branches[own - usize::from(own == 1 && is_an_edge && !has_an_enable)])
                    .start(),
            )
        });
        start.unwrap_or(line)
    }

    /// The lines of the assignments to `name` in the unit at `line`, or in the architecture that follows an entity.
    pub fn assignments_to(&self, name: &str, line: usize) -> Vec<usize> {
        let mut units = self.all_of(&[Kind::Architecture]);
        let unit = units.find(|it| self.line(it.extent.end - 1) >= line);
        let mut all = unit.map_or(Vec::new(), |it| self.all_in(&it.extent, Kind::Assignment));
        all.retain(|it| self.key(it.head.start).eq_ignore_ascii_case(name));
        all.iter().map(|it| self.line(it.head.start)).collect()
    }

    /// `text`, with the name at `start` in the letter case of its declaration. GHDL has only lower case.
    pub fn respelt(&self, text: &str, start: usize) -> String {
        let end = text[start..]
            .find(['(', '.'])
            .map_or(text.len(), |length| start + length);
        let declared = self
            .declarations_and_ports()
            .find(|it| it.key == text[start..end]);
        let name = declared.map_or(&text[start..end], |it| self.spelling(it.name));
        [&text[..start], name, &text[end..]].concat()
    }

    /// The names that are indexed on a line.
    pub fn indexed_on(&self, line: usize) -> Vec<&str> {
        let indexed = self
            .on_line(line)
            .filter(|&at| self.is_word(at) && self.key(at + 1) == "(");
        indexed.map(|at| self.spelling(at)).collect()
    }

    pub fn has_a_case_on(&self, line: usize) -> bool {
        self.all_of(&[Kind::Case, Kind::Select])
            .any(|it| self.line(it.keyword) == line)
    }

    /// The line of the last declaration of `name` up to `line`. If it has an aggregate for a value, also
    /// the line of each element, or just its own where they are not simply listed.
    pub fn declaration_of(&self, name: &str, line: usize) -> Option<(usize, Vec<usize>)> {
        let all = self
            .declarations_and_ports()
            .filter(|it| it.key.eq_ignore_ascii_case(name));
        let object = all
            .filter(|it| self.line(it.name) <= line)
            .max_by_key(|it| it.name)?;
        let words = self.split(self.unwrapped(&object.value).unwrap_or_default(), ",");
        let mut lines = Vec::from_iter(words.iter().map(|word| self.line(word.start)));
        let is_named = |word: &super::Span| self.find(word, &["=>"]) < word.end;
        if words.iter().any(is_named) || words.is_empty() && !object.value.is_empty() {
            lines = vec![self.line(object.name)];
        }
        Some((self.line(object.name), lines))
    }
}
