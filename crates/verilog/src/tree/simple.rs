//! The statements that hold no other: assignments, declarations, instances and calls.

use super::parser::{Parser, closes};
use super::{Assignment, Declaration, Declarator, Instance, Level};
use crate::lexer::Kind;
use crate::names::{is_in, is_name};
use std::mem;
use std::ops::Range;

impl Parser<'_> {
    pub fn assignment(&mut self, start: usize) -> Option<usize> {
        let tree = self.tree;
        let target = |first: usize| {
            let mut at = first + 1;
            while ["[", "."].contains(&tree.word(at)) {
                at = tree.skip(at) + usize::from(tree.word(at) == ".");
            }
            first..at
        };
        let is_prefixed =
            ["+", "-"].contains(&self.word(start)) && self.word(start + 1) == self.word(start);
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
        let end = Some(self.end_of_simple(operator)).filter(|&end| self.word(end) == ";")?;
        let (_, value) = self.assigned_value(operator..end);
        self.scope.loose.assignments.push(Assignment {
            extent: start..end + 1,
            targets,
            is_blocking,
            value,
        });
        Some(end + 1)
    }

    /// What stands before the `=`, and what after. With no `=`, the second is empty.
    fn assigned_value(&self, range: Range<usize>) -> (Range<usize>, Range<usize>) {
        let equals = self.tree.find(range.clone(), &["="]);
        (range.start..equals, (equals + 1).min(range.end)..range.end)
    }

    /// Takes in a list such as `input [0:3] a, b, output c = 0`, which is two declarations.
    pub fn declare(&mut self, list: Range<usize>, level: Level) {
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

    pub fn defparams(&mut self, keyword: usize) -> usize {
        for item in self.tree.split(keyword + 1..self.end_of_simple(keyword)) {
            let (path, value) = self.assigned_value(item);
            if path.len() >= 3 && self.word(path.end - 2) == "." {
                self.scope.defparams.push((path, value));
            }
        }
        self.after_simple(keyword)
    }

    pub fn instance_or_call(&mut self, of: usize) -> usize {
        if let Some((name, ports)) = self.name_and_ports(of) {
            let parameters = (name > of + 1).then_some(of + 2);
            self.scope.instances.push(Instance {
                of,
                name,
                parameters,
                ports,
            });
            return self.after_simple(ports);
        }
        if self.tree.is(of, Kind::Word) {
            let open = Some(self.after_parameters(of + 1)).filter(|&at| self.word(at) == "(");
            self.scope.loose.calls.push((of, open));
        }
        self.after_simple(of)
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
            && (is_name(self.word(name)) || is_in("names_in_verilog", self.word(name)));
        is_instance.then_some((name, ports))
    }

    fn after_parameters(&self, at: usize) -> usize {
        match self.word(at) {
            "#" => self.tree.skip(at + 1),
            _ => at,
        }
    }

    /// The position after a statement that holds no other.
    pub fn after_simple(&self, start: usize) -> usize {
        let end = self.end_of_simple(start);
        end + usize::from(self.word(end) == ";")
    }

    /// Where its `;` is, or should be.
    pub fn end_of_simple(&self, start: usize) -> usize {
        if self.word(start) == ";" {
            return start;
        }
        let mut at = self.tree.skip(start);
        while !self.ends_simple(at) {
            at = self.tree.skip(at);
        }
        at
    }

    pub fn ends_simple(&self, at: usize) -> bool {
        match self.word(at) {
            ";" | ")" => true,
            word if !self.tree.is(at, Kind::Word) => word.is_empty(),
            word => is_in("starting", word) || closes(word) || self.name_and_ports(at).is_some(),
        }
    }
}
