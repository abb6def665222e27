//! The line that a finding is about, and the part of it to underline.

use super::Language;
use diagnostics::{Excerpt, Location};
use host::files;
use std::ops::Range;
use std::path::Path;

/// A `` `line `` directive can name any file, and a report must quote none but the design's.
const OTHER_QUOTABLE: &str = "xdc ucf qsf pcf lpf cst mem hex mif coe data";
const RELATING: &str = "<>=!/";

/// The text of one of a design's files, if it is of a kind that may be quoted.
pub fn whole(file: &Path) -> Option<String> {
    let extension = files::extension(file);
    if Language::of(file).is_none() && OTHER_QUOTABLE.split(' ').all(|other| other != extension) {
        return None;
    }
    text::read(file).ok()
}

/// `column` is counted from 1, in the line as the compiler saw it.
pub fn read(location: &Location, column: Option<usize>) -> Option<Excerpt> {
    let whole = whole(&location.file)?;
    let text = whole.lines().nth(location.line.checked_sub(1)?)?.to_owned();
    let span = column.and_then(|column| {
        let before = text.get(..column.checked_sub(1)?)?;
        // Macros and comments are gone by then, which moves what follows them.
        span_at(&text, before.len()).filter(|_| !before.contains('`') && !before.contains("/*"))
    });
    Some(Excerpt { text, span })
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_'$\"`.".contains(c)
}

/// The name or number that starts at `at`, or the operator there with its operands.
fn span_at(line: &str, at: usize) -> Option<Range<usize>> {
    let rest = line.get(at..)?;
    let length = |is_part: &dyn Fn(char) -> bool| rest.find(|c| !is_part(c)).unwrap_or(rest.len());
    match rest.chars().next()? {
        first if is_in_word(first) => Some(at..at + length(&is_in_word)),
        first if RELATING.contains(first) => {
            Some(around(line, at..at + length(&|c| RELATING.contains(c))))
        }
        first if "+-".contains(first) => Some(around(line, at..at + 1)),
        first if "&|^~".contains(first) => Some(at..at + length(&|c| c == first)),
        first if !first.is_ascii() => Some(at..at + first.len_utf8()),
        _ => None,
    }
}

/// `span` with enough around it to be recognised: the comparison or the assignment that it is in.
pub fn phrase(line: &str, span: Range<usize>) -> Range<usize> {
    let mut span = around(line, span);
    let before = line[..span.start].trim_end();
    let operator =
        before.trim_end_matches(|c| RELATING.contains(c) || c == ':' && before.ends_with('='));
    if operator.len() < before.len() && !line[span.clone()].contains(['<', '>', '=']) {
        span = around(line, operator.len()..span.end);
    }
    // A bare number, or a type with its value, says too little.
    let shown = &line[span.clone()];
    if shown.contains(":=") || !shown.contains(char::is_alphabetic) {
        let start = line[..span.start].rfind(';').map_or(0, |at| at + 1);
        let rest = line[span.end..].find([';', ',']);
        span = start..rest.map_or(line.len(), |length| span.end + length);
    }
    span
}

/// `span` and the arithmetic on either side of it.
fn around(line: &str, span: Range<usize>) -> Range<usize> {
    let before = reach(line[..span.start].chars().rev(), ")]", "([");
    span.start - before..span.end + reach(line[span.end..].chars(), "([", ")]")
}

/// How many bytes of these characters make one operand.
fn reach(characters: impl Iterator<Item = char>, opening: &str, closing: &str) -> usize {
    let (mut length, mut kept, mut depth) = (0, 0, 0);
    let (mut follows_operand, mut follows_space) = (false, false);
    for c in characters {
        length += c.len_utf8();
        let starts_another = depth == 0 && follows_operand && follows_space;
        match c {
            _ if c.is_whitespace() => {}
            _ if opening.contains(c) && !starts_another => depth += 1,
            _ if closing.contains(c) && depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            '+' | '-' | '*' | '/' | '%' => follows_operand = false,
            _ if is_in_word(c) && !starts_another => {}
            _ => break,
        }
        follows_space = c.is_whitespace();
        if depth == 0 && (is_in_word(c) || closing.contains(c)) {
            (kept, follows_operand) = (length, true);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::span_at;

    #[test]
    fn a_comparison_is_underlined_with_its_operands_and_no_more() {
        for (marked, operator) in [
            ("hsync <= ~(hcount >= 656 && «hcount <= 752»);", "<= 752"),
            ("wire e = («h[9:0] == W + (P - 1)»); // end", "=="),
            ("else if («x<10'd640») c = 1;", "<10"),
            ("'0' when «x + 1 >= 656» and x < 752 else '1';", ">="),
            ("c = «12'hF80»;", "12"),
        ] {
            let line = marked.replace(['«', '»'], "");
            let span = span_at(&line, line.find(operator).unwrap()).unwrap();
            assert_eq!(Some(&line[span]), marked.split(['«', '»']).nth(1));
        }
    }
}
