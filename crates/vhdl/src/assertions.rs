//! A design's own `assert` and `report` statements, and which of them go into the netlist.

use crate::netlist::{Cell, Module};
use crate::source::{Edits, Kind, Node, Span, TokenKind};
use crate::{File, Request, WORDS};
use diagnostics::{Finding, Location};
use itertools::Itertools;

/// Starts the label of each that is checked. Its position follows.
pub const LABEL: &str = "vgabench_assertion_";

struct Assertion<'a> {
    file: &'a File<'a>,
    node: &'a Node,
    /// Of severity `error` or `failure`. `None` if that takes more than a constant to tell.
    is_grave: Option<bool>,
    is_checked: bool,
    /// What it reports, with `...` for what is computed; or else its condition.
    text: String,
}

impl<'a> Assertion<'a> {
    fn read(file: &'a File, node: &'a Node) -> Self {
        let syntax = file.syntax;
        let severity = syntax.find(&node.body, &["severity"]);
        let report = syntax.find(node.keyword..severity, &["report"]);
        let literal = |part: Span| {
            let tokens = &syntax.tokens[part];
            let mut texts = tokens.iter().map(|token| token.spelling.trim_matches('"'));
            if tokens.iter().any(|token| token.kind != TokenKind::String) {
                return "...".to_owned();
            }
            texts.join("\"")
        };
        let text = if report < severity {
            let parts = syntax.split(report + 1..severity, "&");
            parts.into_iter().map(literal).collect()
        } else {
            syntax.spell(node.body.start..severity).trim().to_owned()
        };
        let constant = syntax.declaration(severity + 1).map(|it| it.value.clone());
        let is_grave = match syntax.keys(constant.unwrap_or(severity + 1..node.body.end))[..] {
            _ if severity == node.body.end => Some(syntax.key(node.keyword) == "assert"),
            ["error" | "failure"] => Some(true),
            ["note" | "warning"] => Some(false),
            _ => None,
        };
        // Only a simulator can answer these.
        let is_about_time = (node.keyword..report).any(|at| match syntax.key(at) {
            "now" => syntax.declaration(at).is_none(),
            word => syntax.before(at) == "'" && WORDS.has("attributes of time", word),
        });
        Self {
            file,
            node,
            is_grave,
            is_checked: is_grave == Some(true) && !is_about_time,
            text,
        }
    }
}

pub struct Assertions<'a>(Vec<Assertion<'a>>);

impl<'a> Assertions<'a> {
    pub fn of(request: &Request<'a>) -> Self {
        let mut all = Vec::new();
        for file in request.files {
            let nodes = file.syntax.all(Kind::Assertion);
            all.extend(nodes.map(|node| Assertion::read(file, node)));
        }
        Self(all)
    }

    pub fn are_checked(&self) -> bool {
        self.0.iter().any(|assertion| assertion.is_checked)
    }

    /// Makes each of a file's an `assert` whose label names its gate, or else one that always holds.
    pub fn mark(&self, file: &File, edits: &mut Edits) {
        let syntax = file.syntax;
        for (number, assertion) in self.0.iter().enumerate() {
            let (keyword, Node { extent, body, .. }) = (assertion.node.keyword, assertion.node);
            if !std::ptr::eq(assertion.file, file) {
                continue;
            }
            if !assertion.is_checked {
                edits.omit(keyword..body.end, " assert true");
            } else if syntax.key(extent.start + 1) == ":" {
                edits.replace(extent.start, &format!("{LABEL}{number}"));
            } else {
                edits.insert_before(extent.start, &format!("{LABEL}{number} :"));
            }
            if syntax.key(keyword) == "report" {
                edits.replace(keyword, "assert false report");
            }
        }
    }

    /// The text of the one that a gate is named after.
    pub fn text(&self, gate: &Cell) -> Option<&str> {
        Some(&self.0.get(number_of(gate)?)?.text)
    }

    /// Leaves out those that `errors` blame, or else all. False if none was left.
    pub fn give_up(&mut self, errors: &[Finding]) -> bool {
        let is_blamed = |Assertion { file, node, .. }: &Assertion| {
            let lines = file.syntax.line(node.keyword)..=file.syntax.line(node.body.end - 1);
            let mut places = errors.iter().filter_map(|error| error.location.as_ref());
            places.any(|place| place.file == file.path && lines.contains(&place.line))
        };
        let had_any = self.are_checked();
        let blames_one = self.0.iter().any(|it| it.is_checked && is_blamed(it));
        for assertion in &mut self.0 {
            assertion.is_checked &= blames_one && !is_blamed(assertion);
        }
        had_any
    }

    /// Where those stand that could fail the design, and are not checked.
    pub fn unchecked(&self, modules: &[Module]) -> Vec<Location> {
        let mut never_reached = Vec::new();
        for module in modules {
            // GHDL 2 loses the condition under which a subprogram is called, and puts 0 for it.
            for gate in module.all(&["$assert"]) {
                if let Some((enable, value)) = module.chain(gate).skip(3).next_tuple()
                    && enable.kind == "$enable"
                    && value.kind == "$const_UB32"
                    && value.parameter(0) == 0
                {
                    never_reached.extend(number_of(gate));
                }
            }
        }
        let mut locations = Vec::new();
        for (number, it) in self.0.iter().enumerate() {
            if it.is_grave != Some(false) && (!it.is_checked || never_reached.contains(&number)) {
                locations.push(it.file.locate(it.node.keyword));
            }
        }
        locations
    }
}

fn number_of(gate: &Cell) -> Option<usize> {
    gate.name.rsplit_once(LABEL)?.1.parse().ok()
}
