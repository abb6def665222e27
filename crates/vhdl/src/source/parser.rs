//! Building the tree. Nothing is refused: what is not understood becomes a node of kind `Other`, and
//! a mistake reaches no further than its design unit. There is no recursion, so any depth will do.

use super::{Association, Binding, Class, Instance, Kind, Node, Object, Span, Syntax};
use ports::Direction;

/// The tree of these tokens, without them.
pub fn tree(syntax: &Syntax) -> Syntax {
    let mut parser = Parser {
        syntax,
        tree: Syntax::default(),
        open: Vec::new(),
        end: 0,
    };
    let mut units = units(syntax).into_iter().peekable();
    while let Some((kind, context, name)) = units.next() {
        parser.end = units.peek().map_or(syntax.tokens.len(), |it| it.1.start);
        parser.unit(kind, context, name);
    }
    parser.tree
}

/// The kind of each design unit, its context clause and its name.
fn units(syntax: &Syntax) -> Vec<(Kind, Span, usize)> {
    let (mut units, mut context) = (Vec::new(), None);
    let after_semicolons = syntax.each(&[";"]).into_iter().map(|at| at + 1);
    for at in std::iter::once(0).chain(after_semicolons) {
        let start = context.take().unwrap_or(at);
        let (kind, name) = match (syntax.key(at), syntax.key(at + 1)) {
            ("library" | "use" | "context", _) => {
                context = Some(start);
                continue;
            }
            ("entity", _) => (Kind::Entity, at + 1),
            ("architecture", _) => (Kind::Architecture, at + 3),
            ("package", "body") => (Kind::PackageBody, at + 2),
            ("package", _) => (Kind::Package, at + 1),
            _ => continue,
        };
        if syntax.is_word(name) && syntax.key(name + 1) == "is" {
            units.push((kind, start..at, name));
        }
    }
    units
}

struct Parser<'a> {
    syntax: &'a Syntax,
    /// What has been read so far. It has no tokens.
    tree: Syntax,
    /// The ids of the nodes that have not met their `end`, the unit first.
    open: Vec<usize>,
    /// Of the unit.
    end: usize,
}

impl Parser<'_> {
    fn unit(&mut self, kind: Kind, context: Span, name: usize) {
        let mut at = self.open(kind, context, name..name, name + 2);
        self.innermost().name = name;
        if kind == Kind::Entity {
            self.interface(at);
        }
        while at < self.end {
            at = self.statement(at);
        }
        self.close(0, self.end, self.end);
    }

    /// Reads a declaration, a simple statement or one part of a compound one. Returns where it ends.
    fn statement(&mut self, start: usize) -> usize {
        let syntax = self.syntax;
        let is_labelled = syntax.is_word(start) && syntax.key(start + 1) == ":";
        let mut keyword = if is_labelled { start + 2 } else { start };
        keyword += usize::from(syntax.is(keyword, &["postponed", "pure", "impure"]));
        let (label, next) = (start..keyword, keyword + 1);
        if let Some(mut instance) = self.instance(start) {
            let end = self.simple(Kind::Other, label, instance.name + 1);
            instance.extent.end = end;
            self.tree.instances.push(instance);
            return end;
        }
        match syntax.key(keyword) {
            "begin" => {
                let node = self.innermost();
                (node.declarations.end, node.body.start) = (keyword, next);
                next
            }
            "end" => self.end_at(keyword),
            "process" => self.region(Kind::Process, label),
            "block" => self.region(Kind::Block, label),
            "component" => {
                let first = self.over(next + 1, "is");
                self.open(Kind::Component, label, next..next, first);
                self.interface(first);
                first
            }
            "function" | "procedure" => self.subprogram(label),
            "type" | "subtype" => self.type_declaration(label),
            "constant" => self.declaration(Class::Constant, label),
            "signal" => self.declaration(Class::Signal, label),
            "variable" => self.declaration(Class::Variable, label),
            "shared" => self.declaration(Class::Shared, label),
            "if" | "case" | "for" | "while" | "loop" => self.compound(label),
            "elsif" => self.branch(keyword, self.until(next, &["then", "generate"])),
            "when" => self.branch(keyword, self.until(next, &["=>"])),
            "else" => self.branch(keyword, next),
            "with" => self.selection(label),
            "wait" => self.simple(Kind::Wait, label, next),
            "assert" | "report" => self.simple(Kind::Assertion, label, next),
            "return" => self.simple(Kind::Other, label, next),
            _ => self.assignment(label),
        }
    }

    /// The first of `stops` outside parentheses. Failing that, where the statement ends or, if it
    /// lacks its `;`, where another plainly starts.
    fn until(&self, mut at: usize, stops: &[&str]) -> usize {
        let is_a_stop = |key| stops.contains(&key) || [";", "begin", "end"].contains(&key);
        while at < self.end && !is_a_stop(self.syntax.key(at)) && self.instance(at).is_none() {
            let next = self.syntax.skip(at);
            at = if next <= self.end { next } else { at + 1 };
        }
        at.min(self.end)
    }

    /// The position after `at` if that reads `key`, or else `at`.
    fn over(&self, at: usize, key: &str) -> usize {
        at + usize::from(self.syntax.key(at) == key)
    }

    /// The parentheses at `at`, or else an empty span there.
    fn list(&self, at: usize) -> Span {
        match self.syntax.key(at) {
            "(" if self.syntax.skip(at) <= self.end => at..self.syntax.skip(at),
            _ => at..at,
        }
    }

    fn innermost(&mut self) -> &mut Node {
        &mut self.tree.nodes[self.open[self.open.len() - 1]]
    }

    /// Starts a node whose keyword follows `label`, and whose contents start at `first`, which is returned.
    fn open(&mut self, kind: Kind, label: Span, head: Span, first: usize) -> usize {
        let id = self.tree.nodes.len();
        self.tree.nodes.push(Node {
            kind,
            id,
            parent: self.open.last().copied(),
            extent: label.start..first,
            keyword: label.end,
            name: label.end + 1,
            head,
            declarations: first..first,
            body: first..first,
        });
        self.open.push(id);
        first
    }

    /// Ends the open node at `depth`, and all within it. Their contents end at `at`.
    fn close(&mut self, depth: usize, at: usize, end: usize) -> usize {
        for (inner, id) in self.open.drain(depth..).enumerate() {
            let node = &mut self.tree.nodes[id];
            (node.body.end, node.extent.end) = (at, if inner == 0 { end } else { at });
        }
        end
    }

    /// Ends the innermost node with the statement that goes on at `from`.
    fn finish(&mut self, from: usize) -> usize {
        let stop = self.until(from, &[]);
        self.close(self.open.len() - 1, stop, self.over(stop, ";"))
    }

    fn simple(&mut self, kind: Kind, label: Span, from: usize) -> usize {
        self.open(kind, label, from..from, from);
        self.finish(from)
    }

    fn end_at(&mut self, at: usize) -> usize {
        let kind = match self.syntax.key(at + 1) {
            "if" => Kind::If,
            "case" => Kind::Case,
            "loop" => Kind::Loop,
            "generate" => Kind::Generate,
            "process" | "postponed" => Kind::Process,
            "block" | "protected" => Kind::Block,
            "component" => Kind::Component,
            _ => Kind::Subprogram,
        };
        let end = self.over(self.until(at + 1, &[]), ";");
        let is_it = |&id: &usize| self.tree.nodes[id].kind == kind;
        let depth = self.open.iter().rposition(is_it);
        depth.map_or(end, |depth| self.close(depth, at, end))
    }

    fn region(&mut self, kind: Kind, label: Span) -> usize {
        let list = self.list(label.end + 1);
        self.open(kind, label, list.clone(), self.over(list.end, "is"))
    }

    fn subprogram(&mut self, label: Span) -> usize {
        let list = self.list(self.over(label.end + 2, "parameter"));
        let is = self.until(list.end, &["is"]);
        self.open(Kind::Subprogram, label, list.clone(), is + 1);
        if !list.is_empty() {
            self.interface_list(Class::Parameter, list.start);
        }
        if self.syntax.key(is) == "is" && self.syntax.key(is + 1) != "new" {
            return is + 1;
        }
        self.innermost().kind = Kind::Prototype;
        self.finish(is)
    }

    fn type_declaration(&mut self, label: Span) -> usize {
        let name = label.end + 1;
        let mut stop = self.until(name, &["record", "units", "protected"]);
        if self.syntax.key(stop) == "protected" {
            return self.open(Kind::Block, label, name..name, self.over(stop + 1, "body"));
        }
        if self.syntax.is(stop, &["record", "units"]) {
            let end = (stop..self.end).find(|&at| self.syntax.key(at) == "end");
            stop = end.map_or(stop, |end| end + 1);
        }
        self.open(Kind::Type, label, name..name, self.over(name + 1, "is"));
        self.finish(stop)
    }

    fn declaration(&mut self, class: Class, label: Span) -> usize {
        let stop = self.until(label.end + 1, &[]);
        self.objects(class, label.end..stop);
        self.simple(Kind::Other, label, stop)
    }

    /// The `generic` and `port` clauses at `at`.
    fn interface(&mut self, mut at: usize) {
        for (keyword, class) in [("generic", Class::Generic), ("port", Class::Port)] {
            if self.syntax.reads(at, &[keyword, "("]) {
                self.interface_list(class, at + 1);
                at = self.syntax.skip(at + 1) + 1;
            }
        }
    }

    fn interface_list(&mut self, class: Class, open: usize) {
        for declaration in self.syntax.split(self.syntax.inside(open), ";") {
            self.objects(class, declaration);
        }
    }

    /// `a, b : [mode] subtype [:= value]`
    fn objects(&mut self, class: Class, span: Span) {
        let (syntax, owner) = (self.syntax, self.innermost().id);
        let colon = syntax.find(&span, &[":"]);
        let (direction, mark) = match syntax.key(colon + 1) {
            "in" => (Direction::Input, colon + 2),
            "out" | "buffer" => (Direction::Output, colon + 2),
            "inout" => (Direction::Either, colon + 2),
            _ => (Direction::Input, colon + 1),
        };
        let assign = syntax.find(mark..span.end, &[":="]);
        let is_a_name = |&at: &usize| syntax.is_word(at) && syntax.is(at + 1, &[",", ":"]);
        for name in (span.start..colon).filter(is_a_name) {
            self.tree.objects.push(Object {
                key: syntax.key(name).to_owned(),
                mark: syntax.key(mark).to_owned(),
                class,
                owner,
                start: span.start,
                name,
                direction,
                subtype: mark..assign,
                value: assign + 1..span.end,
            });
        }
    }

    /// An `if`, a `case`, a loop or a `generate`; or the `for` of a binding.
    fn compound(&mut self, label: Span) -> usize {
        let keyword = label.end;
        let stop = self.until(keyword, &["then", "is", "loop", "generate"]);
        let kind = match (self.syntax.key(keyword), self.syntax.key(stop)) {
            (_, "generate") => Kind::Generate,
            (_, "loop") => Kind::Loop,
            ("if", "then") => Kind::If,
            ("case", "is") => Kind::Case,
            _ => return self.other(label),
        };
        self.open(kind, label, keyword + 1..stop, stop + 1);
        if kind != Kind::Loop && self.syntax.key(keyword) != "case" {
            self.open(Kind::Branch, keyword..keyword, keyword + 1..stop, stop + 1);
        }
        stop + 1
    }

    fn branch(&mut self, keyword: usize, stop: usize) -> usize {
        if self.innermost().kind == Kind::Branch {
            self.close(self.open.len() - 1, keyword, keyword);
        }
        let first = stop + usize::from(self.syntax.is(stop, &["then", "generate", "=>"]));
        self.open(Kind::Branch, keyword..keyword, keyword + 1..stop, first)
    }

    fn selection(&mut self, label: Span) -> usize {
        let subject = label.end + 1..self.until(label.end + 1, &["select"]);
        let target = self.over(self.over(subject.end, "select"), "?");
        let stop = self.until(target, &[]);
        self.open(Kind::Select, label, subject, target);
        self.assignment(target..target);
        for arm in self.syntax.split(target..stop, ",") {
            let when = self.syntax.find(&arm, &["when"]);
            if when < arm.end {
                self.open(Kind::Branch, when..when, when + 1..arm.end, arm.end);
                self.close(self.open.len() - 1, arm.end, arm.end);
            }
        }
        self.finish(stop)
    }

    fn assignment(&mut self, label: Span) -> usize {
        let (syntax, target) = (self.syntax, label.end);
        let operator = syntax.suffixes(target).last();
        let operator = operator.unwrap_or(syntax.skip(target));
        if !syntax.is(operator, &["<=", ":="]) || self.until(target, &[]) < operator {
            return self.other(label);
        }
        self.open(Kind::Assignment, label, target..operator, operator + 1);
        self.finish(operator + 1)
    }

    /// A configuration has no nodes of its own, but its bindings are found as a declared one is.
    fn other(&mut self, label: Span) -> usize {
        let (syntax, start) = (self.syntax, label.end);
        let end = self.simple(Kind::Other, label, start);
        for at in syntax.each_in(start..end, &["use", "entity"]) {
            if let Some(start) = (0..at).rfind(|&at| syntax.key(at) == "for") {
                self.tree.bindings.push(Binding {
                    extent: start..end,
                    component: at - 1,
                    entity: at + if syntax.key(at + 3) == "." { 4 } else { 2 },
                });
            }
        }
        end
    }

    /// The instance whose label this is, if any. Its extent ends with its name.
    fn instance(&self, label: usize) -> Option<Instance> {
        let syntax = self.syntax;
        if !syntax.is_word(label) || syntax.key(label + 1) != ":" {
            return None;
        }
        let is_direct = syntax.key(label + 2) == "entity";
        let has_keyword = is_direct || syntax.key(label + 2) == "component";
        let mut name = label + 2 + usize::from(has_keyword);
        while syntax.key(name + 1) == "." {
            name += 2;
        }
        let mut at = name + 1;
        if is_direct && syntax.key(at) == "(" {
            at = syntax.skip(at);
        }
        let has_map = syntax.key(at + 1) == "map";
        if !syntax.is_word(name) || !(has_map || has_keyword && syntax.key(at) == ";") {
            return None;
        }
        let [generics, ports] = ["generic", "port"].map(|keyword| {
            if !syntax.reads(at, &[keyword, "map", "("]) {
                return Vec::new();
            }
            let list = syntax.split(syntax.inside(at + 2), ",");
            at = syntax.skip(at + 2);
            Vec::from_iter(list.into_iter().map(|span| association(syntax, span)))
        });
        Some(Instance {
            extent: label..name + 1,
            name,
            is_direct,
            generics,
            ports,
        })
    }
}

fn association(syntax: &Syntax, extent: Span) -> Association {
    let arrow = syntax.find(&extent, &["=>"]);
    let name = (arrow < extent.end).then_some(extent.start);
    Association {
        actual: name.map_or(extent.start, |_| arrow + 1)..extent.end,
        name,
        extent,
    }
}
