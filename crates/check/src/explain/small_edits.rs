//! The small changes that can be made to a line: to a constant, an operator or an inversion.

use hdl::Language;
use regex_lite::Regex;
use std::ops::Range;
use std::sync::LazyLock;
use text::pattern::regex;

const VERILOG: [(&str, &str); 20] = [
    ("<", "<="),
    ("<=", "<"),
    (">", ">="),
    (">=", ">"),
    ("==", "!="),
    ("!=", "=="),
    ("&&", "||"),
    ("||", "&&"),
    ("&", "|"),
    ("|", "&"),
    ("|", "^"),
    ("^", "|"),
    ("+", "-"),
    ("-", "+"),
    ("<<", ">>"),
    (">>", "<<"),
    ("!", ""),
    ("~", ""),
    ("'0", "'1"),
    ("'1", "'0"),
];
const VHDL: [(&str, &str); 15] = [
    ("<", "<="),
    ("<=", "<"),
    (">", ">="),
    (">=", ">"),
    ("=", "/="),
    ("/=", "="),
    ("and", "or"),
    ("or", "and"),
    ("or", "xor"),
    ("xor", "or"),
    ("+", "-"),
    ("-", "+"),
    ("not", ""),
    ("'0'", "'1'"),
    ("'1'", "'0'"),
];
/// Those that turn a comparison round, which is a rarer slip.
const REVERSALS: [(&str, &str); 8] = [
    ("<", ">"),
    (">", "<"),
    ("<=", ">="),
    (">=", "<="),
    ("<", ">="),
    (">=", "<"),
    (">", "<="),
    ("<=", ">"),
];
/// After these an operand starts.
const BEFORE_AN_OPERAND: [&str; 21] = [
    "=", "<=", ":=", "(", "{", ",", "?", ":", "&", "|", "^", "&&", "||", "and", "or", "xor", "if",
    "elsif", "when", "else", "[",
];

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"(?i)//.*|/\*.*?\*/|\d*'s?[bodh]\s*[\da-f_]+|'[01]'?|[xbo]?"[^"]*"|[a-z_`$][\w$]*|\d[\d_]*(?:\.\d+)?|<<|>>|=>|[<>=!/:]=|&&|\|\||[+-]:|\S"#;
    regex(pattern)
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditKind {
    /// A constant grows by this much.
    Number(i128),
    Operator,
    /// An inversion is added, or a comparison is turned round.
    Rare,
}

#[derive(Clone, Debug)]
pub struct SmallEdit {
    pub span: Range<usize>,
    pub new: String,
    pub kind: EditKind,
}

fn tokens(line: &str, language: Language) -> Vec<(Range<usize>, String)> {
    let code = if language == Language::Vhdl {
        line.split("--").next().unwrap_or(line)
    } else {
        line
    };
    let all = TOKEN
        .find_iter(code)
        .map(|token| (token.range(), token.as_str().to_lowercase()));
    all.filter(|(_, text)| !text.starts_with("//") && !text.starts_with("/*"))
        .collect()
}

/// The names on a line, in lower case and without a macro's mark.
pub fn names(line: &str, language: Language) -> Vec<String> {
    let words = tokens(line, language)
        .into_iter()
        .map(|(_, text)| text.trim_start_matches('`').to_owned());
    words
        .filter(|word| word.starts_with(|c: char| c.is_alphabetic() || c == '_'))
        .collect()
}

/// Constants change by one, and by each of `steps`.
pub fn of_line(line: &str, language: Language, steps: &[i128]) -> Vec<SmallEdit> {
    let (tokens, is_vhdl) = (tokens(line, language), language == Language::Vhdl);
    let text = |at: usize| tokens.get(at).map_or("", |(_, text)| text.as_str());
    let (mut edits, mut depth, mut is_in_value) = (Vec::new(), 0, false);
    for (at, (span, word)) in tokens.iter().enumerate() {
        let (word, before) = (word.as_str(), text(at.wrapping_sub(1)));
        let assigns = depth == 0 && !is_in_value && ["<=", "=", ":="].contains(&word);
        depth += i32::from(word == "(") - i32::from(word == ")");
        is_in_value = match word {
            ";" | "then" | "begin" => false,
            _ => is_in_value || assigns || is_vhdl && ["if", "elsif", "when"].contains(&word),
        };
        let mut add = |span: &Range<usize>, new: String, kind| {
            edits.push(SmallEdit {
                span: span.clone(),
                new,
                kind,
            })
        };
        let common: &[_] = if is_vhdl { &VHDL } else { &VERILOG };
        for (table, kind) in [(common, EditKind::Operator), (&REVERSALS, EditKind::Rare)] {
            for (_, new) in table.iter().filter(|(old, _)| *old == word && !assigns) {
                add(span, (*new).to_owned(), kind);
            }
        }
        let is_negative = before == "-" && starts_an_operand(text(at.wrapping_sub(2)));
        let whole = if is_negative {
            tokens[at - 1].0.start..span.end
        } else {
            span.clone()
        };
        for &by in [1, -1].iter().chain(steps.iter().filter(|by| by.abs() > 1)) {
            if let Some(new) = moved(&line[whole.clone()], by) {
                add(&whole, new, EditKind::Number(by));
            }
        }
        let is_operand = word == "(" || word.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let is_read = is_in_value && !assigns || depth > i32::from(word == "(");
        if is_operand
            && is_read
            && BEFORE_AN_OPERAND.contains(&before)
            && !["posedge", "negedge", "not"].contains(&word)
        {
            let inversions: &[_] = if is_vhdl { &["not "] } else { &["~", "!"] };
            for inversion in inversions {
                add(
                    &(span.start..span.start),
                    (*inversion).to_owned(),
                    EditKind::Rare,
                );
            }
        }
    }
    edits
}

fn starts_an_operand(before: &str) -> bool {
    !before.ends_with(|c: char| c.is_alphanumeric() || "_)]}".contains(c))
}

/// A literal with `by` added, spelt as it was. One with a width wraps round.
fn moved(literal: &str, by: i128) -> Option<String> {
    if let Ok(value) = literal.replace(['_', ' '], "").parse::<i128>() {
        return Some(value.checked_add(by)?.to_string())
            .filter(|new| !new.starts_with('-') || literal.starts_with('-'));
    }
    let (start, end) = match literal.find('\'') {
        Some(tick) => (
            tick + literal[tick..].find(|c: char| "bodhBODH".contains(c))? + 1,
            literal.len(),
        ),
        None => (literal.find('"')? + 1, literal.rfind('"')?),
    };
    let (head, digits) = (
        &literal[..start],
        literal.get(start..end)?.trim().replace('_', ""),
    );
    let radix: u32 = match head.trim_end_matches('"').to_lowercase().chars().last() {
        Some('h' | 'x') => 16,
        Some('d') => 10,
        Some('o') => 8,
        _ => 2,
    };
    let width = match head.split_once('\'') {
        Some((width, _)) => width.parse().unwrap_or(32),
        None => digits.len() as u32 * radix.ilog2(),
    };
    let value = u128::from_str_radix(&digits, radix)
        .ok()?
        .wrapping_add_signed(by)
        & u128::MAX.checked_shr(128u32.checked_sub(width)?)?;
    let length = digits.len();
    let digits = match radix {
        2 => format!("{value:0length$b}"),
        8 => format!("{value:0length$o}"),
        10 => value.to_string(),
        _ if digits.contains(char::is_lowercase) => format!("{value:0length$x}"),
        _ => format!("{value:0length$X}"),
    };
    Some(format!("{head}{digits}{}", &literal[end..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(line: &str, language: Language) -> Vec<String> {
        let apply = |edit: SmallEdit| {
            [&line[..edit.span.start], &edit.new, &line[edit.span.end..]].concat()
        };
        of_line(line, language, &[16])
            .into_iter()
            .map(apply)
            .collect()
    }

    #[test]
    fn verilog_keeps_its_assignments_and_comments() {
        let lines = edited("q <= a <= -1 ? 4'hF : 0; // 5 < 6", Language::Verilog);
        for line in [
            "q <= a < -1 ? 4'hF : 0;",
            "q <= a <= 0 ? 4'hF : 0;",
            "q <= a <= -1 ? 4'h0 : 0;",
            "q <= ~a <= -1 ? 4'hF : 0;",
            "q <= a <= -1 ? 4'hF : 16;",
        ] {
            assert!(
                lines.contains(&format!("{line} // 5 < 6")),
                "{line} in {lines:#?}"
            );
        }
        assert!(
            lines
                .iter()
                .all(|line| line.starts_with("q <= ") && line.ends_with("; // 5 < 6"))
        );
    }

    #[test]
    fn vhdl_has_its_own_operators_and_literals() {
        let lines = edited(r#"if x <= 7 then c <= x"0F"; end if; -- 1"#, Language::Vhdl);
        for line in [
            r#"if x < 7 then c <= x"0F";"#,
            r#"if x <= 7 then c <= x"10";"#,
        ] {
            assert!(
                lines.contains(&format!("{line} end if; -- 1")),
                "{line} in {lines:#?}"
            );
        }
        assert!(lines.iter().all(|line| line.contains(" c <= ")));
    }
}
