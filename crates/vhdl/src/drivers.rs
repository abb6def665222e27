//! Signals with several drivers. GHDL refuses them all, and the vendors' tools only those that
//! reach an output.
//!
//! To tell which it is, every mention of such a signal becomes a signal of its own. If none of those
//! feeds anything, nothing has changed.

use super::library::WorkLibrary;
use super::netlist::NetlistModule;
use crate::source::edits::Edits;
use crate::source::syntax::Syntax;
use diagnostics::{BuildError, Code, Finding, Location};
use std::path::Path;

const MARK: &str = "_vgabench_";

#[derive(Clone, PartialEq)]
pub(super) struct Contested {
    name: String,
    /// In the user's file.
    declared: Location,
}

impl Contested {
    pub fn named_by(error: &Finding) -> Option<Self> {
        let quoted = error.message.strip_prefix("multiple assignments for ")?;
        Some(Self {
            name: quoted.split('"').nth(1)?.to_lowercase(),
            declared: error.location.clone()?,
        })
    }

    /// Where its name stands in the unit that declares it, the declaration first.
    fn mentions(&self, syntax: &Syntax) -> Vec<usize> {
        let is_it = |at: &usize| {
            syntax.key(*at) == self.name && syntax.before(*at) != "." && syntax.key(at + 1) != "=>"
        };
        let declares = |at: &usize| is_it(at) && syntax.tokens[*at].line == self.declared.line;
        let Some(first) = (0..syntax.tokens.len()).find(declares) else {
            return Vec::new();
        };
        let unit = syntax
            .units
            .iter()
            .find(|unit| unit.extent.contains(&first));
        // A component's port may be its namesake.
        let mut is_in_a_component = false;
        let mut mentions = Vec::new();
        for at in first..unit.map_or(first, |unit| unit.extent.end) {
            if syntax.key(at) == "component" && syntax.before(at) != ":" {
                is_in_a_component = syntax.before(at) != "end";
            } else if is_it(&at) && !is_in_a_component {
                mentions.push(at);
            }
        }
        mentions
    }

    pub fn split(&self, path: &Path, syntax: &Syntax, edits: &mut Edits) {
        if let ([declaration, others @ ..], true) =
            (&self.mentions(syntax)[..], path == self.declared.file)
        {
            for &at in others {
                let own = format!("{}{MARK}{at}", self.name);
                let object = syntax.declaration(at);
                match object.zip(loop_around(syntax, at)) {
                    // Each turn of the loop needs a signal of its own.
                    Some((object, generate)) => {
                        let subtype = syntax.spell(object.subtype);
                        edits.insert_after(generate, &format!("signal {own} : {subtype};"));
                        if !["begin", "signal", "constant"].contains(&syntax.key(generate + 1)) {
                            edits.wrap(generate + 1..generate + 2, "begin", "");
                        }
                    }
                    None => edits.insert_after(*declaration, &format!(", {own}")),
                }
                edits.replace(at, &own);
            }
        }
    }

    pub fn error(&self, project: &WorkLibrary) -> BuildError {
        let sources = project
            .sources
            .iter()
            .filter(|source| source.path == self.declared.file);
        let mut tokens = sources.flat_map(|source| &source.syntax.tokens);
        let takes_turns = tokens.any(|token| token.key == "'z'" || token.key.starts_with("\"z"));
        let mut syntaxes = project.syntaxes();
        let is_a_ram = syntaxes.any(|syntax| {
            (0..syntax.tokens.len()).any(|at| syntax.reads(at, &["shared", "variable", &self.name]))
        });
        let rest = if is_a_ram {
            "which can be converted only if both are plain processes on one clock"
        } else if takes_turns {
            "which cannot be converted even if they take turns with 'Z'"
        } else {
            "which the vendors' tools refuse"
        };
        let message = format!(
            "`{}` has more than one driver, {rest}; assign it in one process or statement only",
            self.name
        );
        BuildError {
            fault: (!takes_turns && !is_a_ram).then_some(Code::Drivers),
            ..BuildError::at(Some(self.declared.clone()), message)
        }
    }

    /// Whether a part of it feeds an output or an instance, in a netlist that was made after `split`.
    pub fn matters(&self, modules: &[NetlistModule]) -> bool {
        let prefix = format!("{}{MARK}", self.name);
        // Parsing has removed the cells that feed nothing.
        let mut cells = modules.iter().flat_map(|module| &module.cells);
        cells.any(|cell| cell.name.contains(&prefix))
    }
}

/// The `generate` of the innermost such statement around `at`.
fn loop_around(syntax: &Syntax, at: usize) -> Option<usize> {
    let mut open = Vec::new();
    for word in (0..at).filter(|&word| syntax.key(word) == "generate") {
        if syntax.before(word) == "end" {
            open.pop();
        } else {
            open.push(word);
        }
    }
    open.pop()
}
