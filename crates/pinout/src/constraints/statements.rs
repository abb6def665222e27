//! The statements of a constraint file, as `languages.txt` describes them.

use super::Placed;
use diagnostics::Location;
use host::files::extension;
use regex_lite::{Captures, Regex};
use std::path::Path;
use text::frequency::{hertz_in, is_plausible};
use text::lists::Lists;
use text::pattern::regex;

static LANGUAGES: Lists = Lists::new(include_str!("languages.txt"));
/// Longer statements place no pin and time no clock, and would only cost time.
const MAX_STATEMENT_BYTES: usize = 1000;

pub(super) struct Statement {
    pub location: Location,
    text: String,
    /// A `#` follows it, which Vivado takes for one more argument.
    is_dropped: bool,
}

pub(super) struct Statements {
    language: &'static str,
    /// Without comments.
    all: Vec<Statement>,
}

impl Statements {
    pub fn new(path: &Path, text: &str) -> Self {
        let extension = extension(path);
        let mut others = ["ucf", "pcf", "lpf", "cst"].into_iter();
        let language = others.find(|other| *other == extension).unwrap_or("tcl");
        let text = match language {
            "ucf" | "lpf" | "cst" => without_comments(text),
            _ => text.to_owned(),
        };
        let (mut all, mut lines) = (Vec::new(), text.lines().zip(1..));
        while let Some((first, number)) = lines.next() {
            let mut line = first.to_owned();
            while line.ends_with('\\') {
                line.pop();
                line.extend([" ", lines.next().map_or("", |(next, _)| next)]);
            }
            let (code, is_an_argument) = match extension.as_str() {
                "xdc" | "sdc" => before_tcl_comment(&line),
                _ => (line.split('#').next().unwrap_or_default(), false),
            };
            // Hand-written files often lack the semicolons, so a line's end counts as one too.
            let mut parts = Vec::from_iter(code.split(';').map(str::trim));
            parts.retain(|part| (1..MAX_STATEMENT_BYTES).contains(&part.len()));
            all.extend(parts.iter().zip(1..).map(|(part, count)| Statement {
                location: Location::new(path, number),
                text: (*part).to_owned(),
                is_dropped: is_an_argument && extension == "xdc" && count == parts.len(),
            }));
        }
        Self { language, all }
    }

    /// This language's patterns of a kind, if it has any.
    pub fn patterns(&self, kind: &str) -> &'static [&'static str] {
        let key = format!("{} {kind}", self.language);
        LANGUAGES.find(&key).unwrap_or_default()
    }

    /// The statements that fit those, pattern by pattern.
    pub fn matching(&self, kind: &str) -> Vec<(&Statement, Captures<'_>)> {
        let mut found = Vec::new();
        for pattern in self.patterns(kind).iter().copied().map(compiled) {
            let all = self.all.iter();
            found.extend(all.filter_map(|each| Some((each, pattern.captures(&each.text)?))));
        }
        found
    }

    pub fn places(&self) -> Vec<Placed> {
        let maker = self.patterns("maker").first();
        let maker = maker.map_or(String::new(), |maker| format!("{maker} "));
        let placed = |(statement, found): (&Statement, Captures)| Placed {
            port: found["port"].to_owned(),
            pin: format!("{maker}{}", found["pin"].to_ascii_uppercase()),
            location: statement.location.clone(),
        };
        self.matching("places").into_iter().map(placed).collect()
    }

    /// How many statements seem to place a pin, or could make others that do.
    pub fn count_placing(&self) -> usize {
        let pattern = compiled(&LANGUAGES.get("placing").join("|"));
        let placing = self.all.iter().filter(|each| pattern.is_match(&each.text));
        placing.count()
    }

    /// Each port that is timed, with its frequency.
    pub fn clocks(&self) -> Vec<(String, f64)> {
        let (mut clocks, periods) = (Vec::new(), self.matching("periods"));
        for (_, found) in self.matching("clocks") {
            clocks.extend(self.clock(&found["port"], &found));
        }
        for (_, member) in self.matching("groups") {
            let is_its = |period: &Captures| period["group"].eq_ignore_ascii_case(&member["group"]);
            let period = periods.iter().find(|(_, period)| is_its(period));
            clocks.extend(period.and_then(|(_, period)| self.clock(&member["port"], period)));
        }
        clocks
    }

    fn clock(&self, port: &str, quantity: &Captures) -> Option<(String, f64)> {
        let number: f64 = quantity["number"].parse().ok()?;
        let unit = quantity.name("unit").map(|it| it.as_str().to_lowercase());
        let hz = match unit.as_deref().unwrap_or(self.patterns("unit")[0]) {
            "ps" => 1e12 / number,
            "ns" => 1e9 / number,
            "us" => 1e6 / number,
            "ms" => 1e3 / number,
            unit => number * hertz_in(unit)?,
        };
        is_plausible(hz).then(|| (port.to_owned(), hz.round()))
    }

    /// The port and the place of each `set_property` that Vivado drops.
    pub fn dropped(&self) -> Vec<(String, Location)> {
        let pattern = compiled(LANGUAGES.get("tcl properties")[0]);
        let read = |statement: &Statement| {
            let found = pattern.captures(&statement.text)?;
            Some((found["port"].to_owned(), statement.location.clone()))
        };
        let dropped = self.all.iter().filter(|statement| statement.is_dropped);
        dropped.filter_map(read).collect()
    }
}

fn compiled(pattern: &str) -> Regex {
    let mut pattern = format!("(?i)^(?:{pattern})");
    for name in ["GET_PORT", "PORT", "QUANTITY"] {
        pattern = pattern.replace(name, LANGUAGES.get(name)[0]);
    }
    regex(&pattern)
}

/// A line up to the `#` that was meant to open a comment, and whether Tcl takes that for an argument.
fn before_tcl_comment(line: &str) -> (&str, bool) {
    let (mut depth, mut is_quoted) = (0, false);
    for (at, letter) in line.char_indices() {
        match letter {
            _ if line[..at].ends_with('\\') => {}
            '"' => is_quoted = !is_quoted,
            '{' | '[' => depth += 1,
            '}' | ']' => depth -= 1,
            '#' if depth <= 0 && !is_quoted => {
                let code = line[..at].trim_end();
                return (code, !code.is_empty() && !code.ends_with(';'));
            }
            _ => {}
        }
    }
    (line, false)
}

/// Each line keeps its number. In a wildcard path such as `core/*`, no comment opens.
fn without_comments(text: &str) -> String {
    let comment = regex(r"(?:#|//).*|(?<path>\w/\*)|(?s:/\*.*?(?:\*/|$))");
    let kept = |found: &Captures| match found.name("path") {
        Some(path) => path.as_str().to_owned(),
        None => found[0].matches('\n').collect(),
    };
    comment.replace_all(text, kept).into_owned()
}
