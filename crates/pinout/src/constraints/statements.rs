//! The statements of the vendors' constraint languages that place a pin or time a clock.

use regex_lite::Captures;
use text::frequency::{hertz_in, is_plausible};
use text::pattern::regex;

/// Longer statements are neither, and would only cost time.
const MAX_STATEMENT_BYTES: usize = 1000;
/// A port or one of its bits, in whatever quotes.
const PORT: &str = r#"["{\s]*(?<port>[a-z_][\w*]*(?:\.\w+)*(?:\\?[\[<(]\d+\\?[\]>)])?)["}]*"#;
const GET_PORT: &str = r"\[\s*get_(?:ports|nets)\s*(?:-\w+\s+)*PORT";
const QUANTITY: &str = r#"["{]?(?<number>\d*\.?\d+(?:e\d+)?)\.?\s*(?<unit>[pnum]s|[kmg]?hz)?"#;

#[derive(Debug, PartialEq)]
pub(super) enum Statement {
    Place {
        port: String,
        pin: String,
        line: usize,
    },
    Clock {
        port: String,
        hz: f64,
    },
}

/// A file's statements with their lines, without comments, in a form that patterns can be run over.
pub(super) struct Lines {
    statements: Vec<(usize, String)>,
    /// The lines on which a `#` follows a command, where Tcl takes it for one more argument.
    false_comments: Vec<usize>,
}

impl Lines {
    pub fn new(extension: &str, text: &str) -> Self {
        let text = match extension {
            "ucf" | "lpf" | "cst" => without_comments(text),
            _ => text.to_owned(),
        };
        let (mut statements, mut lines) = (Vec::new(), text.lines().zip(1..));
        let mut false_comments = Vec::new();
        while let Some((first, number)) = lines.next() {
            let mut line = first.to_owned();
            while line.ends_with('\\') {
                line.pop();
                line.extend([" ", lines.next().map_or("", |(next, _)| next)]);
            }
            // Hand-written files often lack the semicolons, so a line's end counts as one too.
            let (code, is_false) = match extension {
                "xdc" | "sdc" => before_tcl_comment(&line),
                _ => (line.split('#').next().unwrap_or_default(), false),
            };
            false_comments.extend(is_false.then_some(number));
            let parts = code.split(';').map(str::trim);
            let parts = parts.filter(|part| (1..MAX_STATEMENT_BYTES).contains(&part.len()));
            statements.extend(parts.map(|part| (number, part.to_owned())));
        }
        Self {
            statements,
            false_comments,
        }
    }

    pub fn numbered(&self, pattern: &str) -> Vec<(usize, Captures<'_>)> {
        let pattern = pattern.replace("PORT", PORT).replace("QUANTITY", QUANTITY);
        let pattern = regex(&format!("(?i)^{pattern}"));
        let statements = self.statements.iter();
        statements
            .filter_map(|(line, text)| Some((*line, pattern.captures(text)?)))
            .collect()
    }

    fn matching(&self, pattern: &str) -> Vec<Captures<'_>> {
        self.numbered(pattern)
            .into_iter()
            .map(|(_, found)| found)
            .collect()
    }

    /// `family` keeps other makers' pin names apart from those of our boards.
    fn places(&self, pattern: &str, family: &str) -> Vec<Statement> {
        let place = |(line, found): (usize, Captures)| Statement::Place {
            line,
            port: found["port"].to_owned(),
            pin: format!("{family}{}", found["pin"].to_ascii_uppercase()),
        };
        self.numbered(pattern).into_iter().map(place).collect()
    }

    fn clocks(&self, pattern: &str, usual_unit: &str) -> Vec<Statement> {
        let found = self.matching(pattern).into_iter();
        found
            .filter_map(|f| clock(&f["port"], &f, usual_unit))
            .collect()
    }

    /// ISE names a group of nets in one statement and gives its period in another.
    fn timespecs(&self) -> Vec<Statement> {
        let periods = self.matching(r#"timespec\s.*\bperiod\s+"?(?<group>\w+)"?\s+QUANTITY"#);
        let groups = self.matching(r#"net\sPORT.*\btnm(?:_net)?\s*=\s*"?(?<group>\w+)"#);
        let timed = |member: &Captures| {
            let group = &member["group"];
            let period = periods
                .iter()
                .find(|p| p["group"].eq_ignore_ascii_case(group))?;
            clock(&member["port"], period, "ns")
        };
        groups.iter().filter_map(timed).collect()
    }

    fn tcl(&self) -> Vec<Statement> {
        let pin = r#"set_property\s.*\b(?:package_pin|loc)\s+["{]?(?<pin>\w+)"#;
        let mut statements = self.places(&format!("{pin}.*{GET_PORT}"), "");
        for pattern in [
            r"set_location_assignment\s+(?<pin>\w+)\s+-to\sPORT",
            r"set_location_assignment\s+-to\sPORT\s+(?<pin>\w+)",
        ] {
            statements.extend(self.places(pattern, ""));
        }
        for pattern in [
            &format!(r"create_clock\b.*-period\s+QUANTITY.*{GET_PORT}"),
            &format!(r"create_clock\b.*{GET_PORT}.*-period\s+QUANTITY"),
            // Quartus takes a bare name, last.
            r#"create_clock\b.*-period\s+QUANTITY["}]?(?:\s+-\w+\s+(?:\{[^}]*\}|\S+))*\sPORT$"#,
        ] {
            statements.extend(self.clocks(pattern, "ns"));
        }
        statements
    }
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

/// The line and the port of each `set_property` that Vivado drops, since a `#` follows it.
pub(super) fn dropped(extension: &str, text: &str) -> Vec<(usize, String)> {
    if extension != "xdc" {
        return Vec::new();
    }
    let mut lines = Lines::new(extension, text);
    lines
        .statements
        .retain(|(line, _)| lines.false_comments.contains(line));
    // Only the last command of a line has the `#`.
    lines.statements.reverse();
    lines.statements.dedup_by_key(|(line, _)| *line);
    let found = lines
        .numbered(&format!(r"set_property\s.*{GET_PORT}"))
        .into_iter()
        .rev();
    found
        .map(|(line, found)| (line, found["port"].to_owned()))
        .collect()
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

fn clock(port: &str, quantity: &Captures, usual_unit: &str) -> Option<Statement> {
    let number: f64 = quantity["number"].parse().ok()?;
    let unit = quantity
        .name("unit")
        .map_or(usual_unit, |unit| unit.as_str());
    let hz = match unit.to_ascii_lowercase().as_str() {
        "ps" => 1e12 / number,
        "ns" => 1e9 / number,
        "us" => 1e6 / number,
        "ms" => 1e3 / number,
        unit => number * hertz_in(unit)?,
    };
    is_plausible(hz).then(|| Statement::Clock {
        port: port.to_owned(),
        hz: hz.round(),
    })
}

/// What a file with this lower-case extension states. Anything else in it is passed over.
pub(super) fn parse(extension: &str, text: &str) -> Vec<Statement> {
    let source = Lines::new(extension, text);
    let parts = match extension {
        "ucf" => vec![
            source.places(r#"net\sPORT.*\bloc\s*=\s*"?(?<pin>\w+)"#, ""),
            source.clocks(r"net\sPORT.*\bperiod\s*=?\s*QUANTITY", "ns"),
            source.timespecs(),
        ],
        "pcf" => vec![
            source.places(r"set_io(?:\s.*)?\sPORT\s+(?<pin>\w+)$", "Lattice "),
            source.clocks(r"set_frequency\sPORT\s+QUANTITY", "mhz"),
        ],
        "lpf" => vec![
            source.places(r#"locate\s+comp\sPORT\s+site\s+"?(?<pin>\w+)"#, "Lattice "),
            source.clocks(r"frequency\s+(?:port|net)\sPORT\s+QUANTITY", "mhz"),
        ],
        "cst" => vec![source.places(r"io_loc\sPORT\s+(?<pin>\w+)", "Gowin ")],
        _ => vec![source.tcl()],
    };
    parts.into_iter().flatten().collect()
}

/// How many statements of such a file seem to place a pin, or could make others that do.
pub(super) fn count_placing(extension: &str, text: &str) -> usize {
    let words =
        r".*\b(?:package_pin|loc|set_location_assignment|set_io|locate|io_loc|foreach)\b|source\s";
    Lines::new(extension, text)
        .numbered(&format!("(?:{words})"))
        .len()
}
