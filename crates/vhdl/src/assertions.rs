//! A design's own `assert` and `report` statements, and which of them go into the netlist.

use crate::netlist::{Cell, Module};
use crate::source::{Edits, Kind, Node, Span, Syntax, TokenKind};
use crate::types::Types;
use crate::{File, Request, WORDS};
use diagnostics::{Finding, Location};
use hdl::variables::Shape;
use itertools::Itertools;
use std::collections::HashMap;

/// Starts the label of each that is checked. Its position follows.
pub const LABEL: &str = "vgabench_assertion_";

/// A number in a message is compared with this plus its place there, by which its net is found.
pub const MARKER: u32 = 2_147_430_701;

struct Assertion<'a> {
    file: &'a File<'a>,
    node: &'a Node,
    /// Of severity `error` or `failure`, or to be printed. `None` if that takes more than a constant to tell.
    is_grave: Option<bool>,
    is_checked: bool,
    /// What it reports, or else its condition.
    message: Vec<Part>,
}

pub enum Part {
    /// It is `...` for what is computed and cannot be shown.
    Text(String),
    /// An expression of an integer, and the names of its values if it stands for an enumeration.
    Number(String, Vec<String>),
}

impl Part {
    fn read(request: &Request, syntax: &Syntax, part: Span) -> Self {
        let tokens = &syntax.tokens[part.clone()];
        if tokens.iter().all(|token| token.kind == TokenKind::String) {
            let mut texts = tokens.iter().map(|token| token.spelling.trim_matches('"'));
            return Self::Text(texts.join("\""));
        }
        let number = Self::number(request, syntax, part).filter(|_| request.prints);
        number.unwrap_or(Self::Text("...".to_owned()))
    }

    /// From `TYPE'image(VALUE)`.
    fn number(request: &Request, syntax: &Syntax, part: Span) -> Option<Self> {
        let (mark, generics) = (part.start..part.start + 1, HashMap::new());
        let is_an_image = syntax.reads(mark.end, &["'", "image"]);
        let value = syntax.unwrapped(&(mark.end + 2..part.end));
        let value = syntax.spell(value.filter(|_| is_an_image)?);
        let kind = Types::new(request, &generics).of((syntax, mark.clone()), &[], Some(32))?;
        let names = match kind.shape {
            _ if syntax.is(mark.start, &["std_logic", "std_ulogic", "bit"]) => {
                vec!["'0'".to_owned(), "'1'".to_owned()]
            }
            Shape::Scalar(names) if names.is_empty() => {
                // In a narrower type the marker would wrap round to one of its values.
                return Some(Self::Number(format!("integer({value})"), Vec::new()));
            }
            Shape::Scalar(names) => names.into_iter().map(|(_, name)| name).collect(),
            _ => return None,
        };
        // GHDL 2 crashes on `'pos` of a signal.
        let term = |(at, name)| format!("{at} * work.vgabench_helpers.one_if(({value}) = {name})");
        Some(Self::Number(
            names.iter().enumerate().map(term).join(" + "),
            names,
        ))
    }
}

impl<'a> Assertion<'a> {
    fn read(request: &Request, file: &'a File, node: &'a Node) -> Self {
        let syntax = file.syntax;
        let severity = syntax.find(&node.body, &["severity"]);
        let report = syntax.find(node.keyword..severity, &["report"]);
        let message = if report < severity {
            let parts = syntax.split(report + 1..severity, "&").into_iter();
            parts
                .map(|part| Part::read(request, syntax, part))
                .collect()
        } else {
            vec![Part::Text(
                syntax.spell(node.body.start..severity).trim().to_owned(),
            )]
        };
        let constant = syntax.declaration(severity + 1).map(|it| it.value.clone());
        let is_grave = match syntax.keys(constant.unwrap_or(severity + 1..node.body.end))[..] {
            _ if request.prints => Some(true),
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
            message,
        }
    }

    /// What is added to its condition, so that the netlist has each number in its message.
    fn markers(&self) -> String {
        let marker = |(at, part): (u32, &Part)| match part {
            Part::Number(value, _) => format!(" or (({value}) = {})", MARKER + at),
            Part::Text(_) => String::new(),
        };
        (0..).zip(&self.message).map(marker).collect()
    }
}

pub struct Assertions<'a>(Vec<Assertion<'a>>);

impl<'a> Assertions<'a> {
    pub fn of(request: &Request<'a>) -> Self {
        let mut all = Vec::new();
        for file in request.files {
            let nodes = file.syntax.all(Kind::Assertion);
            all.extend(nodes.map(|node| Assertion::read(request, file, node)));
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
            let markers = assertion.markers();
            if syntax.key(keyword) == "report" {
                edits.replace(keyword, &format!("assert false{markers} report"));
            } else if !markers.is_empty() {
                let condition = keyword + 1..syntax.find(body, &["report"]);
                edits.wrap(condition, "(", &format!("){markers}"));
            }
        }
    }

    /// The message of the one that a gate is named after.
    pub fn message(&self, gate: &Cell) -> Option<&[Part]> {
        Some(&self.0.get(number_of(gate)?)?.message)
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
