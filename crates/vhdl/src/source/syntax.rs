//! The coarse structure of a VHDL file. GHDL does the real parsing, so this tolerates anything.

use super::lexer::{self, Kind, Token};
use ports::Direction;
use std::ops::Range;

pub struct Syntax<'a> {
    pub tokens: Vec<Token<'a>>,
    pub units: Vec<DesignUnit>,
    /// For each `(`, where it closes.
    closers: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitKind {
    Entity,
    Architecture,
    Package,
    PackageBody,
}

/// Positions here and below count tokens.
pub struct DesignUnit {
    pub kind: UnitKind,
    /// Its name; for an architecture, its entity's.
    pub name: usize,
    pub keyword: usize,
    /// From its first `library` or `use` clause to its end.
    pub extent: Range<usize>,
}

/// One name of a port list, a generic list or an object declaration.
pub struct Object {
    pub name: usize,
    pub direction: Direction,
    pub subtype: Range<usize>,
    /// Empty if it has no initial value.
    pub value: Range<usize>,
}

pub struct Instantiation {
    pub label: usize,
    /// The last part of the name of what it instantiates.
    pub name: usize,
    pub is_direct: bool,
    /// The formal of each association, unless that is by position.
    pub generics: Vec<Option<usize>>,
    pub ports: Vec<Option<usize>>,
}

impl<'a> Syntax<'a> {
    pub fn new(text: &'a str) -> Self {
        let tokens = lexer::tokens(text);
        let mut closers = vec![tokens.len(); tokens.len()];
        let mut open = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            match token.spelling {
                "(" => open.push(at),
                ")" => open.pop().into_iter().for_each(|o| closers[o] = at),
                _ => {}
            }
        }
        let units = Vec::new();
        let mut syntax = Self {
            tokens,
            units,
            closers,
        };
        syntax.units = syntax.find_units();
        syntax
    }

    /// The token at `at` in lower case, or nothing beyond the end.
    pub fn key(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &token.key)
    }

    pub fn before(&self, at: usize) -> &str {
        self.key(at.wrapping_sub(1))
    }

    pub fn is_word(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|t| t.kind == Kind::Word)
    }

    pub fn reads(&self, at: usize, keys: &[&str]) -> bool {
        (at..).zip(keys).all(|(at, key)| self.key(at) == *key)
    }

    pub fn spell(&self, range: Range<usize>) -> String {
        let mut text = String::new();
        for token in self.tokens.get(range).unwrap_or_default() {
            text.extend([if token.spaced { " " } else { "" }, token.spelling]);
        }
        text
    }

    /// The position after the token at `at`, or after its partner if it opens a parenthesis.
    pub fn skip(&self, at: usize) -> usize {
        match self.key(at) {
            "(" => self.closers[at] + 1,
            _ => at + 1,
        }
    }

    /// The first of `keys` in `range` outside parentheses, or else the end of the range.
    pub fn find(&self, range: Range<usize>, keys: &[&str]) -> usize {
        let mut at = range.start;
        while at < range.end && !keys.contains(&self.key(at)) {
            at = self.skip(at);
        }
        at.min(range.end)
    }

    /// The `;` that ends the statement at `at`.
    pub fn end_of(&self, at: usize) -> usize {
        self.find(at..self.tokens.len(), &[";"])
    }

    /// The `end`, `else`, `elsif` or `when` that ends the sequential statements which `at` starts one of.
    pub fn end_of_branch(&self, mut at: usize) -> usize {
        let mut depth = 0;
        while at < self.tokens.len() {
            let starts_one =
                [";", "then", "else", "loop", "=>", "is", "begin"].contains(&self.before(at));
            match self.key(at) {
                "end" if depth == 0 => break,
                "else" | "elsif" | "when" if depth == 0 && starts_one => break,
                "end" => (depth, at) = (depth - 1, at + 1),
                "if" | "case" | "loop" => depth += 1,
                _ => {}
            }
            at = self.skip(at);
        }
        at.min(self.tokens.len())
    }

    pub fn split(&self, range: Range<usize>, separator: &str) -> Vec<Range<usize>> {
        let (mut parts, mut start) = (Vec::new(), range.start);
        while start < range.end {
            let end = self.find(start..range.end, &[separator]);
            parts.push(start..end);
            start = end + 1;
        }
        parts
    }

    fn find_units(&self) -> Vec<DesignUnit> {
        let mut units: Vec<DesignUnit> = Vec::new();
        let mut context = None;
        for at in (0..self.tokens.len()).filter(|&at| at == 0 || self.before(at) == ";") {
            let (kind, name) = match (self.key(at), self.key(at + 1)) {
                ("library" | "use" | "context", _) => {
                    context.get_or_insert(at);
                    continue;
                }
                ("entity", _) => (UnitKind::Entity, at + 1),
                ("architecture", _) => (UnitKind::Architecture, at + 3),
                ("package", "body") => (UnitKind::PackageBody, at + 2),
                ("package", _) => (UnitKind::Package, at + 1),
                _ => {
                    context = None;
                    continue;
                }
            };
            let start = context.take().unwrap_or(at);
            if self.is_word(name) && self.key(name + 1) == "is" {
                if let Some(previous) = units.last_mut() {
                    previous.extent.end = start;
                }
                let extent = start..self.tokens.len();
                units.push(DesignUnit {
                    kind,
                    name,
                    keyword: at,
                    extent,
                });
            }
        }
        units
    }

    /// The names of `a, b : [mode] subtype [:= value]`.
    pub fn objects(&self, range: Range<usize>) -> Vec<Object> {
        let colon = self.find(range.clone(), &[":"]);
        let (direction, subtype) = match self.key(colon + 1) {
            "in" => (Direction::Input, colon + 2),
            "out" | "buffer" => (Direction::Output, colon + 2),
            "inout" => (Direction::Either, colon + 2),
            _ => (Direction::Input, colon + 1),
        };
        let assign = self.find(subtype..range.end, &[":="]);
        (range.start..colon)
            .filter(|&at| self.is_word(at) && [",", ":"].contains(&self.key(at + 1)))
            .map(|name| Object {
                name,
                direction,
                subtype: subtype..assign,
                value: assign + 1..range.end,
            })
            .collect()
    }

    /// The `generic` or `port` list of the entity or component whose name is at `name`.
    pub fn interface(&self, name: usize, list: &str) -> Vec<Object> {
        let mut at = name + 1 + usize::from(self.key(name + 1) == "is");
        if list == "port" && self.key(at) == "generic" {
            at = self.skip(at + 1) + 1;
        }
        if !self.reads(at, &[list, "("]) {
            return Vec::new();
        }
        let declarations = self.split(at + 2..self.closers[at + 1], ";");
        declarations
            .into_iter()
            .flat_map(|d| self.objects(d))
            .collect()
    }

    /// Every constant, signal and variable that has a declaration of its own.
    pub fn declarations(&self) -> Vec<Object> {
        let (mut objects, mut at) = (Vec::new(), 0);
        while at < self.tokens.len() {
            if self.declares_object(at) {
                let end = self.end_of(at);
                objects.extend(self.objects(at..end));
                at = end;
            }
            // A process's sensitivity list and a subprogram's parameters are passed over whole.
            at = self.skip(at);
        }
        objects
    }

    /// The latest declaration of the name at `at`, among objects and ports.
    pub fn declaration(&self, at: usize) -> Option<Object> {
        let ports = self
            .units
            .iter()
            .flat_map(|unit| self.interface(unit.name, "port"));
        let objects = ports.chain(self.declarations());
        objects
            .filter(|object| object.name < at && self.key(object.name) == self.key(at))
            .max_by_key(|object| object.name)
    }

    pub fn declares_object(&self, at: usize) -> bool {
        ["constant", "signal", "variable"].contains(&self.key(at)) && self.before(at) != ":"
    }

    /// The name of the entity or component that `name` stands for.
    pub fn declaration_of(&self, keyword: &str, name: &str) -> Option<usize> {
        let name = name.to_ascii_lowercase();
        (0..self.tokens.len())
            .find(|&at| {
                self.reads(at, &[keyword, &name]) && ![":", "end"].contains(&self.before(at))
            })
            .map(|at| at + 1)
    }

    pub fn instantiations(&self, range: Range<usize>) -> Vec<Instantiation> {
        range
            .filter(|&at| self.is_word(at) && self.key(at + 1) == ":")
            .filter_map(|label| self.instantiation(label))
            .collect()
    }

    fn instantiation(&self, label: usize) -> Option<Instantiation> {
        let is_direct = self.key(label + 2) == "entity";
        let has_keyword = is_direct || self.key(label + 2) == "component";
        let mut name = label + 2 + usize::from(has_keyword);
        while self.key(name + 1) == "." {
            name += 2;
        }
        let mut at = name + 1;
        if is_direct && self.key(at) == "(" {
            at = self.skip(at);
        }
        let has_map = self.key(at + 1) == "map";
        if !self.is_word(name) || !(has_map || has_keyword && self.key(at) == ";") {
            return None;
        }
        let mut formals = |list| {
            if !self.reads(at, &[list, "map", "("]) {
                return Vec::new();
            }
            let associations = self.split(at + 3..self.closers[at + 2], ",");
            at = self.skip(at + 2);
            let formal =
                |a: Range<usize>| (self.find(a.clone(), &["=>"]) < a.end).then_some(a.start);
            associations.into_iter().map(formal).collect()
        };
        let (generics, ports) = (formals("generic"), formals("port"));
        Some(Instantiation {
            label,
            name,
            is_direct,
            generics,
            ports,
        })
    }

    /// What an instance's `generic` or `port` map gives to the whole of a formal.
    pub fn actual(
        &self,
        instance: &Instantiation,
        list: &str,
        formal: &str,
        position: usize,
    ) -> Option<Range<usize>> {
        let open = self.find(instance.name..self.end_of(instance.name), &[list]) + 2;
        if !self.reads(open - 1, &["map", "("]) {
            return None;
        }
        let associations = self.split(open + 1..self.closers[open], ",");
        if let Some(named) = associations
            .iter()
            .find(|each| self.reads(each.start, &[formal, "=>"]))
        {
            return Some(named.start + 2..named.end);
        }
        associations
            .get(position)
            .cloned()
            .filter(|each| self.find(each.clone(), &["=>"]) == each.end)
    }

    /// Whether a `use` at one of those positions reads `use package.all`, as ISE allows.
    pub fn lacks_its_library(&self, at: usize) -> bool {
        let is_declared = || {
            (0..at).any(|other| {
                self.key(other) == self.key(at) && ["library", ","].contains(&self.before(other))
            })
        };
        self.key(at + 2) == "all" && self.key(at) != "work" && !is_declared()
    }

    /// The position of `lib` in each `use lib.package...` of `range`.
    pub fn uses(&self, range: Range<usize>) -> Vec<usize> {
        let mut in_clause = false;
        let mut found = Vec::new();
        for at in range {
            match self.key(at) {
                "use" => in_clause = true,
                ";" | "entity" | "configuration" => in_clause = false,
                "." if in_clause && ["use", ","].contains(&self.before(at - 1)) => {
                    found.push(at - 1)
                }
                _ => {}
            }
        }
        found
    }
}
