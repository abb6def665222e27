//! A design's own `assert` and `report` statements.

use super::edits::Edits;
use super::lexer::Kind;
use super::syntax::Syntax;
use std::ops::Range;

pub struct Assertion {
    /// From its keyword to before its `;`.
    pub extent: Range<usize>,
    /// Of severity `error` or `failure`. `None` if that takes more than a constant to tell.
    pub is_grave: Option<bool>,
    /// What it reports, with `...` for what is computed; or else its condition.
    pub text: String,
}

impl Assertion {
    pub fn all(syntax: &Syntax) -> Vec<Self> {
        let (mut found, mut at) = (Vec::new(), 0);
        while at < syntax.tokens.len() {
            if ["assert", "report"].contains(&syntax.key(at)) {
                let extent = at..syntax.end_of(at);
                at = extent.end;
                found.push(Self::read(syntax, extent));
            }
            at += 1;
        }
        found
    }

    fn read(syntax: &Syntax, extent: Range<usize>) -> Self {
        let severity = syntax.find(extent.clone(), &["severity"]);
        let report = syntax.find(extent.start..severity, &["report"]);
        let part = |part: Range<usize>| match &syntax.tokens[part.clone()] {
            tokens if tokens.iter().all(|token| token.kind == Kind::String) => {
                Vec::from_iter(tokens.iter().map(|token| token.spelling.trim_matches('"')))
                    .join("\"")
            }
            _ => "...".to_owned(),
        };
        let text = if report < severity {
            syntax
                .split(report + 1..severity, "&")
                .into_iter()
                .map(part)
                .collect()
        } else {
            syntax.spell(extent.start + 1..severity).trim().to_owned()
        };
        let is_grave = if severity == extent.end {
            Some(syntax.key(extent.start) == "assert")
        } else {
            let constant = syntax.declaration(severity + 1).map(|object| object.value);
            match syntax
                .spell(constant.unwrap_or(severity + 1..extent.end))
                .trim()
                .to_lowercase()
                .as_str()
            {
                "error" | "failure" => Some(true),
                "note" | "warning" => Some(false),
                _ => None,
            }
        };
        Self {
            extent,
            is_grave,
            text,
        }
    }

    /// Whether its condition asks about time, as only a simulator can.
    pub fn is_about_time(&self, syntax: &Syntax) -> bool {
        let attributes = [
            "active",
            "delayed",
            "last_active",
            "last_event",
            "last_value",
            "quiet",
            "stable",
            "transaction",
        ];
        let mut condition = self.extent.start..syntax.find(self.extent.clone(), &["report"]);
        condition.any(|at| match syntax.key(at) {
            "now" => syntax.declaration(at).is_none(),
            word => syntax.before(at) == "'" && attributes.contains(&word),
        })
    }

    /// Makes it an `assert` with this label, which names its gate.
    pub fn label(&self, syntax: &Syntax, label: &str, edits: &mut Edits) {
        let keyword = self.extent.start;
        let start = keyword - usize::from(syntax.before(keyword) == "postponed");
        if syntax.before(start) == ":" && start >= 2 {
            edits.replace(start - 2, label);
        } else {
            edits.insert_before(start, &format!("{label} :"));
        }
        if syntax.key(keyword) == "report" {
            edits.replace(keyword, "assert false report");
        }
    }

    pub fn disable(&self, edits: &mut Edits) {
        edits.omit(self.extent.clone(), " assert true".to_owned());
    }
}
