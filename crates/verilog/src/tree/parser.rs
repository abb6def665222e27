//! From tokens to scopes. It never fails: what it does not know is passed over, up to a `;` or to
//! whatever can only start a statement. A scope's items and a process's statements have one grammar
//! here, so a missing `end` hides nothing that follows it.

use super::*;
use crate::lexer::Kind;
use crate::names::{is_in, is_name};
use std::mem;

/// Text that nests deeper is taken to end there.
const MOST_DEPTH: usize = 500;
const OPENERS: [&str; 5] = ["module", "macromodule", "package", "interface", "primitive"];
const ENDS: [&str; 4] = ["endmodule", "endpackage", "endinterface", "endprimitive"];
const DECLARING: &str = "input output inout reg wire logic parameter localparam integer int bit \
    byte shortint longint real time genvar tri tri0 tri1 wand wor uwire supply0 supply1 typedef \
    enum struct union var const static automatic";
/// Only SystemVerilog keeps these for itself.
const NAMES_IN_VERILOG: &str = "bit byte const cover final logic priority static string";

pub(super) fn scopes(tree: &Tree) -> Vec<Scope> {
    let opens = |&at: &usize| {
        OPENERS.contains(&tree.word(at))
            && !["(", ",", ".", "virtual"].contains(&tree.before(at))
            && tree.is(at + 1, Kind::Word)
    };
    let mut starts = tree.all().filter(opens).peekable();
    let (mut scopes, mut outside) = (Vec::new(), 0);
    while let Some(start) = starts.next() {
        let limit = starts.peek().copied().unwrap_or(tree.all().end);
        let end = match (start..limit).find(|&at| ENDS.contains(&tree.word(at))) {
            Some(at) if at + 3 <= limit && tree.word(at + 1) == ":" => at + 3,
            Some(at) => at + 1,
            None => limit,
        };
        scopes.push(Parser::new(tree, outside..start).body(outside));
        scopes.push(Parser::new(tree, start..end).unit());
        outside = end;
    }
    scopes.push(Parser::new(tree, outside..tree.all().end).body(outside));
    scopes
}

/// Its methods take the position at which a thing starts, and give the position after it.
struct Parser<'a> {
    tree: &'a Tree,
    /// While a process is read, the statements in here are its own.
    scope: Scope,
    level: Level,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(tree: &'a Tree, extent: Range<usize>) -> Self {
        Self {
            tree,
            scope: Scope {
                extent,
                ..Scope::default()
            },
            level: Level::Scope,
            depth: 0,
        }
    }

    /// Empty past the scope's end.
    fn word(&self, at: usize) -> &'a str {
        if at < self.scope.extent.end {
            self.tree.word(at)
        } else {
            ""
        }
    }

    fn unit(mut self) -> Scope {
        let mut at = self.scope.extent.start;
        self.scope.keyword = self.word(at).to_owned();
        at += 1 + usize::from(["automatic", "static"].contains(&self.word(at + 1)));
        self.scope.name = self.word(at).to_owned();
        at += 1;
        while self.word(at) == "import" {
            at = self.after_simple(at);
        }
        if self.word(at) == "#" {
            self.scope.parameters = Some(at + 1);
            self.declare(self.tree.inside(at + 1), Level::Scope);
            at = self.tree.skip(at + 1);
        }
        self.scope.ports = at;
        if self.word(at) == "(" {
            self.declare(self.tree.inside(at), Level::Header);
            at = self.tree.skip(at);
        }
        self.body(at)
    }

    fn body(mut self, mut at: usize) -> Scope {
        while at < self.scope.extent.end {
            at = self.statement(at).max(at + 1);
        }
        self.scope
    }

    /// Statements, up to a closing keyword. That is taken too if it is one of `ends`.
    fn block(&mut self, mut at: usize, level: Level, ends: &[&str]) -> usize {
        let outer = mem::replace(&mut self.level, level);
        while !closes(self.word(at)) {
            at = self.statement(at).max(at + 1);
        }
        self.level = outer;
        if ends.contains(&self.word(at)) {
            at = self.after_label(at + 1);
        }
        at
    }

    fn statement(&mut self, at: usize) -> usize {
        if self.depth > MOST_DEPTH {
            return at;
        }
        self.depth += 1;
        let end = self.statement_with_prefixes(at);
        self.depth -= 1;
        end
    }

    /// It loops over whatever only leads to another statement, as in a long chain of `else if`.
    fn statement_with_prefixes(&mut self, mut at: usize) -> usize {
        let tree = self.tree;
        loop {
            let next = self.word(at + 1);
            at = match self.word(at) {
                word if closes(word) => return at,
                "begin" | "fork" => {
                    let ends = ["end", "join", "join_any", "join_none"];
                    return self.block(self.after_label(at + 1), Level::Local, &ends);
                }
                "case" | "casez" | "casex" => return self.case(at),
                "always" | "always_comb" | "always_ff" | "always_latch" | "initial" | "assign"
                | "function" | "task" => return self.process(at),
                "defparam" => return self.defparams(at),
                "if" => match self.statement(tree.skip(at + 1)) {
                    end if self.word(end) == "else" => end + 1,
                    end => return end,
                },
                "for" if is_in(DECLARING, self.word(at + 2)) => {
                    self.declare(at + 2..self.end_of_simple(at + 2), Level::Local);
                    tree.skip(at + 1)
                }
                "#" if self.word(at + 2) == "." => at + 4,
                "for" | "while" | "repeat" | "wait" | "@" | "#" => tree.skip(at + 1),
                "else" | "forever" | "generate" | "endgenerate" => at + 1,
                "endspecify" | "endclass" | "endclocking" | "endgroup" => self.after_label(at + 1),
                "`timescale" | "`default_nettype" => {
                    let on_its_line = (at..).take_while(|&other| tree.line(other) == tree.line(at));
                    at + on_its_line.count()
                }
                // A macro's argument may be a statement.
                word if word.starts_with('`') => {
                    at + 1 + usize::from(next == "(" || next.starts_with('"'))
                }
                _ if next == ":" && tree.is(at, Kind::Word) => at + 2,
                // SystemVerilog's keywords are names in Verilog, as in `do <= ram[a]`.
                "foreach" if next == "(" => tree.skip(at + 1),
                "unique" | "unique0" | "priority" | "final" if tree.is(at + 1, Kind::Word) => {
                    at + 1
                }
                _ => return self.assignment(at).unwrap_or_else(|| self.other(at)),
            };
        }
    }

    fn other(&mut self, at: usize) -> usize {
        let known = match self.word(at) {
            "do" => {
                let condition = self.statement(at + 1);
                Some(self.statement(condition))
            }
            "assert" | "assume" | "cover" => self.assertion(at),
            "property" | "sequence" => self.property(at),
            word if is_in(DECLARING, word) => {
                let is_an_argument = self.level == Level::Argument && DIRECTIONS.contains(&word);
                let is_local = self.level != Level::Scope && !is_an_argument;
                let level = if is_local { Level::Local } else { self.level };
                self.declare(at..self.end_of_simple(at), level);
                Some(self.after_simple(at))
            }
            _ => None,
        };
        known
            .or_else(|| self.instance(at))
            .unwrap_or_else(|| self.call(at))
    }

    fn add(&mut self, extent: Range<usize>, kind: StatementKind) -> usize {
        let end = extent.end;
        self.scope.statements.push(Statement { extent, kind });
        end
    }

    fn process(&mut self, keyword: usize) -> usize {
        let outer = mem::take(&mut self.scope.statements);
        let (name, end) = match self.word(keyword) {
            "function" | "task" => self.subroutine(keyword),
            _ => (None, self.statement(keyword + 1)),
        };
        let events = match self.word(keyword + 1) {
            "@" if self.tree.is_closed(keyword + 2) || self.tree.is(keyword + 2, Kind::Word) => {
                keyword + 2..self.tree.skip(keyword + 2)
            }
            _ => 0..0,
        };
        let statements = mem::replace(&mut self.scope.statements, outer);
        self.scope.processes.push(Process {
            extent: keyword..end,
            name,
            events,
            statements,
        });
        end
    }

    /// Gives its name too.
    fn subroutine(&mut self, keyword: usize) -> (Option<usize>, usize) {
        let rest = keyword + 1..self.scope.extent.end;
        let open = self.tree.find(rest.clone(), &["(", ";"]);
        // A function's name is a variable of its type.
        self.declare(keyword..open, Level::Local);
        self.declare(self.tree.inside(open), Level::Argument);
        let mut end = self.tree.skip(open);
        // A prototype has no body.
        let next = (self.tree).find(rest, &["function", "task", "endfunction", "endtask"]);
        if self.word(next).starts_with("end") {
            end = self.block(end, Level::Argument, &["endfunction", "endtask"]);
        }
        (Some(open - 1), end)
    }

    fn case(&mut self, keyword: usize) -> usize {
        let (subject, mut at) = (self.tree.inside(keyword + 1), self.tree.skip(keyword + 1));
        let is_plain = !subject.is_empty() && !["inside", "matches"].contains(&self.word(at));
        let mut arms = Vec::new();
        while !closes(self.word(at)) {
            let (is_default, first) = (self.word(at) == "default", self.scope.statements.len());
            let (labels, start) = if is_default {
                (Vec::new(), at + 1 + usize::from(self.word(at + 1) == ":"))
            } else {
                self.labels(at)
            };
            at = self.statement(start).max(at + 1);
            arms.push(Arm {
                is_default,
                labels,
                body: start..at,
                statements: first..self.scope.statements.len(),
            });
        }
        if self.word(at) != "endcase" {
            return at;
        }
        if is_plain {
            self.add(keyword..at + 1, StatementKind::Case(Case { subject, arms }));
        }
        at + 1
    }

    /// Those of one arm of a `case`, and where its statement starts.
    fn labels(&self, start: usize) -> (Vec<Range<usize>>, usize) {
        let (mut at, mut choices) = (start, 0);
        while !self.ends_simple(at) {
            match self.word(at) {
                "?" if !self.is_a_digit(at) => choices += 1,
                ":" if choices == 0 => return (self.tree.split(start..at), at + 1),
                ":" => choices -= 1,
                _ => {}
            }
            at = self.tree.skip(at);
        }
        (Vec::new(), at)
    }

    /// Whether a token goes on a literal such as `4'b1??0`, which is several tokens.
    fn is_a_digit(&self, at: usize) -> bool {
        let is_digits = |at: usize| self.word(at).chars().all(|c| "01xXzZ?_".contains(c));
        let first = (0..at).rfind(|&at| !is_digits(at)).unwrap_or(0);
        // Only the base may stand apart from the digits.
        let is_base = self.word(first).len() == 2;
        self.word(first).starts_with('\'')
            && (first + 1 + usize::from(is_base)..=at).all(|at| self.tree.gap_before(at).is_empty())
    }

    fn assertion(&mut self, keyword: usize) -> Option<usize> {
        let is_kind = |at: usize| ["property", "final", "#", "0"].contains(&self.word(at));
        let open = (keyword + 1..).find(|&at| !is_kind(at))?;
        if self.word(open) != "(" || !self.tree.is_closed(open) {
            return None;
        }
        let start = self.tree.skip(open);
        let mut end = start;
        if self.word(start) != "else" {
            end = self.statement(start);
        }
        // After a bare `;`, an `else` belongs to an `if`.
        if self.word(start) != ";" && self.word(end) == "else" {
            end = self.statement(end + 1);
        }
        let last = self.word(end - 1);
        if end > start && (last == ";" || closes(last) || self.word(end - 2) == ":") {
            self.add(keyword..end, StatementKind::Assertion(start..end));
        }
        Some(end)
    }

    fn property(&mut self, keyword: usize) -> Option<usize> {
        let is_its_end =
            |&at: &usize| self.word(at).strip_prefix("end") == Some(self.word(keyword));
        let last = (keyword..self.scope.extent.end).find(is_its_end)?;
        Some(self.add(keyword..self.after_label(last + 1), StatementKind::Property))
    }

    fn assignment(&mut self, start: usize) -> Option<usize> {
        let tree = self.tree;
        let target = |first: usize| {
            let mut at = first + 1;
            while ["[", "."].contains(&tree.word(at)) {
                at = tree.skip(at) + usize::from(tree.word(at) == ".");
            }
            first..at
        };
        let is_prefixed = matches!(
            [self.word(start), self.word(start + 1)],
            ["+", "+"] | ["-", "-"]
        );
        let first = if is_prefixed { start + 2 } else { start };
        let (targets, operator) = if self.word(first) == "{" {
            let is_member =
                |&at: &usize| tree.is(at, Kind::Word) && ["{", ","].contains(&tree.before(at));
            let members = tree.inside(first).filter(is_member);
            (members.map(target).collect(), tree.skip(first))
        } else if tree.is(first, Kind::Word) {
            (vec![target(first)], target(first).end)
        } else {
            return None;
        };
        let is_blocking = match (self.word(operator), self.word(operator + 1)) {
            ("<", "=") => false,
            ("=" | "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<" | ">", _) => true,
            _ if is_prefixed => true,
            _ => return None,
        };
        let end = self.end_of_simple(operator);
        let assignment = StatementKind::Assignment(Assignment {
            targets,
            is_blocking,
            value: self.assigned_value(operator..end).1,
        });
        (self.word(end) == ";").then(|| self.add(start..end + 1, assignment))
    }

    /// What stands before the `=`, and what after. With no `=`, the second is empty.
    fn assigned_value(&self, range: Range<usize>) -> (Range<usize>, Range<usize>) {
        let equals = self.tree.find(range.clone(), &["="]);
        (range.start..equals, (equals + 1).min(range.end)..range.end)
    }

    /// Takes in a list such as `input [0:3] a, b, output c = 0`, which is two declarations.
    fn declare(&mut self, list: Range<usize>, level: Level) {
        let (tree, mut found) = (self.tree, Vec::<Declaration>::new());
        for item in tree.split(list) {
            let (head, value) = self.assigned_value(item.clone());
            let words = tree.outer(head).filter(|&at| tree.is(at, Kind::Word));
            let Some(name) = words.last() else { continue };
            let declarator = Declarator {
                name,
                is_array: tree.word(name + 1) == "[",
                value,
            };
            match found.last_mut() {
                Some(last) if name == item.start => {
                    last.names.push(declarator);
                    last.end = item.end;
                }
                _ => found.push(Declaration {
                    level,
                    prefix: item.start..name,
                    names: vec![declarator],
                    end: item.end,
                }),
            }
            let open = tree.find(item.start..name, &["{"]);
            if open < name && tree.has(item.start..open, &["struct", "union"]) {
                let members = tree.inside(open);
                let end = mem::replace(&mut self.scope.extent.end, members.end);
                self.block(members.start, Level::Local, &[]);
                self.scope.extent.end = end;
            }
        }
        self.scope.declarations.append(&mut found);
    }

    fn defparams(&mut self, keyword: usize) -> usize {
        for item in self.tree.split(keyword + 1..self.end_of_simple(keyword)) {
            let (path, value) = self.assigned_value(item);
            if path.len() >= 3 && self.word(path.end - 2) == "." {
                self.scope.defparams.push(Defparam { path, value });
            }
        }
        self.after_simple(keyword)
    }

    fn instance(&mut self, of: usize) -> Option<usize> {
        let (name, ports) = self.name_and_ports(of)?;
        self.scope.instances.push(Instance {
            of,
            name,
            parameters: (name > of + 1).then(|| self.list(of + 2)),
            ports: self.list(ports),
        });
        Some(self.after_simple(ports))
    }

    /// Where those are, if an instance starts here.
    fn name_and_ports(&self, of: usize) -> Option<(usize, usize)> {
        let name = self.after_parameters(of + 1);
        if !self.tree.is(of, Kind::Word) || !self.tree.is(name, Kind::Word) {
            return None;
        }
        let mut after_name = self.tree.outer(name + 1..self.scope.extent.end);
        let ports = after_name.find(|&at| self.word(at) != "[")?;
        let is_instance = self.word(ports) == "("
            && is_name(self.word(of))
            && (is_name(self.word(name)) || is_in(NAMES_IN_VERILOG, self.word(name)));
        is_instance.then_some((name, ports))
    }

    fn call(&mut self, start: usize) -> usize {
        let (open, end) = (self.after_parameters(start + 1), self.after_simple(start));
        if self.tree.is(start, Kind::Word) {
            let arguments = (self.word(open) == "(").then(|| self.list(open));
            self.add(start..end, StatementKind::Call(arguments));
        }
        end
    }

    fn list(&self, open: usize) -> List {
        let item = |item: Range<usize>| {
            let is_named = item.len() > 1 && self.word(item.start) == ".";
            Item {
                name: is_named.then_some(item.start + 1),
                value: if is_named {
                    self.tree.inside(item.start + 2)
                } else {
                    item
                },
            }
        };
        let parts = self.tree.split(self.tree.inside(open));
        let items = parts.into_iter().map(item).collect();
        List { open, items }
    }

    fn after_parameters(&self, at: usize) -> usize {
        match self.word(at) {
            "#" => self.tree.skip(at + 1),
            _ => at,
        }
    }

    fn after_label(&self, at: usize) -> usize {
        if self.word(at) == ":" { at + 2 } else { at }
    }

    /// The position after a statement that holds no other.
    fn after_simple(&self, start: usize) -> usize {
        let end = self.end_of_simple(start);
        end + usize::from(self.word(end) == ";")
    }

    /// Where its `;` is, or should be.
    fn end_of_simple(&self, start: usize) -> usize {
        if self.word(start) == ";" {
            return start;
        }
        let mut at = self.tree.skip(start);
        while !self.ends_simple(at) {
            at = self.tree.skip(at);
        }
        at
    }

    fn ends_simple(&self, at: usize) -> bool {
        match self.word(at) {
            ";" | ")" => true,
            word if !self.tree.is(at, Kind::Word) => word.is_empty(),
            "always" | "always_comb" | "always_ff" | "always_latch" | "initial" | "assign"
            | "function" | "task" | "begin" | "if" | "else" | "case" | "casez" | "casex"
            | "for" | "generate" | "endgenerate" | "input" | "output" | "inout" | "parameter"
            | "localparam" | "defparam" => true,
            word => closes(word) || self.name_and_ports(at).is_some(),
        }
    }
}

fn closes(word: &str) -> bool {
    match word {
        "" | "end" | "endcase" | "endfunction" | "endtask" => true,
        "join" | "join_any" | "join_none" => true,
        _ => word.starts_with("end") && ENDS.contains(&word),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_process_holds_its_own_assignments() {
        for (process, assigned) in [
            (
                "always @(*) if (c) a = 1; else #1.5 {b, d[0]} <= 2;",
                "a b d",
            ),
            (
                "always casez (c) 2'b1?: a++; c ? 1 : 2: ; default b = 1; endcase",
                "a b",
            ),
            (
                "always @(posedge c) begin : l do <= m[a]; final = 1; end : l",
                "do final",
            ),
            ("initial do a = 1; while (c);", "a"),
            ("typedef struct t; task t; input i; a = i; endtask", "a"),
            (
                "import \"DPI\" task t(); initial assert (c) else a = 1;",
                "a",
            ),
        ] {
            let tree = Tree::parse(format!("module m; {process} assign z = 1; endmodule"));
            let found = tree.processes().flat_map(Process::assigned);
            let found = Vec::from_iter(found.map(|at| tree.word(at))).join(" ");
            assert_eq!(found, format!("{assigned} z"));
            assert_eq!(tree.processes().last().unwrap().statements.len(), 1);
        }
    }

    #[test]
    fn no_depth_overflows_the_stack() {
        for opener in ["begin ", "if (a) ", "always ", "case (a) 1: ", "do ", "("] {
            Tree::parse(format!("module m; {}", opener.repeat(5000)));
        }
    }
}
