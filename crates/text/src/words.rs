//! Numbers and lists as findings and reports write them.

pub use super::frequency::megahertz;
use crate::pattern::regex;
use std::fmt::Display;

/// At most two decimals, and none for a whole number.
pub fn number(value: f64) -> String {
    decimals(value, 2)
}

pub fn decimals(value: f64, most: i32) -> String {
    if !value.is_finite() {
        return "?".to_owned();
    }
    if value.abs() >= 1e10 {
        return format!("{value:.2e}");
    }
    let scale = 10f64.powi(most);
    // Adding zero turns -0 into 0.
    ((value * scale).round() / scale + 0.0).to_string()
}

/// `1 pixel`, `97 pixels`.
pub fn count(value: f64, unit: &str) -> String {
    // A part of a line must not be rounded away.
    let value = if (0.0001..0.01).contains(&(value - value.round()).abs()) {
        format!("{value:.4}")
    } else {
        number(value)
    };
    format!("{value} {unit}{}", if value == "1" { "" } else { "s" })
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{} s", number(seconds)),
        1e-3.. => format!("{} ms", number(seconds * 1e3)),
        1e-6.. => format!("{} µs", number(seconds * 1e6)),
        _ => format!("{} ns", number(seconds * 1e9)),
    }
}

/// `580..588`, or `640` if that is both the first and the last.
pub fn span<T: Display + PartialEq>((first, last): (T, T)) -> String {
    if first == last {
        return first.to_string();
    }
    format!("{first}..{last}")
}

pub fn level(high: bool) -> &'static str {
    if high { "high" } else { "low" }
}

/// `a`, `a and b`, `a, b and c`.
pub fn list<T: AsRef<str>>(items: &[T]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// `2 pixels right and 1 line up`.
pub fn displacement((dx, dy): (i32, i32)) -> String {
    let mut parts = Vec::new();
    for (by, unit, back, forward) in [(dx, "pixel", "left", "right"), (dy, "line", "up", "down")] {
        if by != 0 {
            let way = if by < 0 { back } else { forward };
            parts.push(format!("{} {way}", count(by.abs().into(), unit)));
        }
    }
    list(&parts)
}

/// A word as it must be typed in a shell.
pub fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=@:,+".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// `text` with what a terminal would obey, or XML refuse, spelled out. Line ends and tabs stay.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.replace("\r\n", "\n").chars() {
        let reorders_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let is_not_xml = matches!(c, '\u{fffe}' | '\u{ffff}');
        if (c.is_control() && c != '\n' && c != '\t') || reorders_text || is_not_xml {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Like [`printable`], for a name, which must not start a line of its own.
pub fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}

/// Like [`one_line`], for a cell of a CSV file, in which a spreadsheet must find no formula.
pub fn text_cell(text: &str) -> String {
    // One that splits on semicolons starts a cell after each, whatever the quotes say.
    let formula = regex(r#"(^|[;\t])([\s"]*[-=+@])"#);
    formula.replace_all(&one_line(text), "$1'$2").into_owned()
}
