//! The small changes that can be made to a line: to a constant, an operator or an inversion.

use hdl::Language;
use regex_lite::Regex;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::LazyLock;
use text::pattern::regex;

#[derive(serde::Deserialize)]
struct Slips {
    before_an_operand: Vec<String>,
    verilog: HashMap<String, Vec<String>>,
    vhdl: HashMap<String, Vec<String>>,
    reversals: HashMap<String, Vec<String>>,
}

static SLIPS: LazyLock<Slips> =
    LazyLock::new(|| toml::from_str(include_str!("slips.toml")).expect("slips.toml is valid"));

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"(?i)//.*|/\*.*?\*/|\d*'s?[bodh]\s*[\da-f_]+|'[01]'?|[xbo]?"[^"]*"|[a-z_`$][\w$]*|\d[\d_]*(?:\.\d+)?|<<|>>|=>|[<>=!/:]=|&&|\|\||[+-]:|\S"#;
    regex(pattern)
});

#[derive(Clone, Copy, PartialEq)]
pub enum EditKind {
    /// A constant grows by this much.
    Number(i128),
    Operator,
    /// An inversion is added, or a comparison is turned round.
    Rare,
}

pub struct SmallEdit {
    pub span: Range<usize>,
    pub new: String,
    pub kind: EditKind,
}

impl SmallEdit {
    pub fn apply(&self, line: &str) -> String {
        let mut rest = &line[self.span.end..];
        if self.new.is_empty() {
            rest = rest.trim_start();
        }
        [&line[..self.span.start], &self.new, rest].concat()
    }
}

/// In lower case, and without comments.
fn tokens(line: &str, language: Language) -> Vec<(Range<usize>, String)> {
    let comment = line.find("--").filter(|_| language == Language::Vhdl);
    let all = TOKEN.find_iter(&line[..comment.unwrap_or(line.len())]);
    all.map(|token| (token.range(), token.as_str().to_lowercase()))
        .filter(|(_, text)| !text.starts_with("//") && !text.starts_with("/*"))
        .collect()
}

fn is_a_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The names on a line, in lower case and without a macro's mark.
pub fn names(line: &str, language: Language) -> Vec<String> {
    let tokens = tokens(line, language);
    let words = tokens.iter().map(|(_, text)| text.trim_start_matches('`'));
    Vec::from_iter(words.filter(|word| is_a_name(word)).map(str::to_owned))
}

/// Constants change by one, and by `step`.
pub fn of_line(line: &str, language: Language, step: Option<i128>) -> Vec<SmallEdit> {
    let (tokens, is_vhdl) = (tokens(line, language), language == Language::Vhdl);
    let text = |at: usize| tokens.get(at).map_or("", |(_, text)| text.as_str());
    let common = if is_vhdl { &SLIPS.vhdl } else { &SLIPS.verilog };
    let inversions: &[_] = if is_vhdl { &["not "] } else { &["~", "!"] };
    let (mut edits, mut depth, mut is_in_value) = (Vec::new(), 0, false);
    let mut add = |span, new, kind| edits.push(SmallEdit { span, new, kind });
    for (at, (span, word)) in tokens.iter().enumerate() {
        let (word, before) = (word.as_str(), text(at.wrapping_sub(1)));
        let assigns = depth == 0 && !is_in_value && ["<=", "=", ":="].contains(&word);
        depth += i32::from(word == "(") - i32::from(word == ")");
        is_in_value = match word {
            ";" | "then" | "begin" => false,
            _ => is_in_value || assigns || is_vhdl && ["if", "elsif", "when"].contains(&word),
        };
        if assigns {
            continue;
        }
        for new in common.get(word).into_iter().flatten() {
            add(span.clone(), new.clone(), EditKind::Operator);
        }
        for new in SLIPS.reversals.get(word).into_iter().flatten() {
            add(span.clone(), new.clone(), EditKind::Rare);
        }
        let ends_an_operand = |c: char| c.is_alphanumeric() || "_)]}".contains(c);
        let is_negative = before == "-" && !text(at.wrapping_sub(2)).ends_with(ends_an_operand);
        let whole = tokens[at - usize::from(is_negative)].0.start..span.end;
        for by in [1, -1].into_iter().chain(step.filter(|by| by.abs() > 1)) {
            if let Some(new) = moved(&line[whole.clone()], by) {
                add(whole.clone(), new, EditKind::Number(by));
            }
        }
        if (word == "(" || is_a_name(word))
            && (is_in_value || depth > i32::from(word == "("))
            && SLIPS.before_an_operand.iter().any(|one| one == before)
            && !["posedge", "negedge", "not"].contains(&word)
        {
            for &inversion in inversions {
                add(span.start..span.start, inversion.to_owned(), EditKind::Rare);
            }
        }
    }
    edits
}

/// A literal with `by` added, spelt as it was. One with a width wraps round.
fn moved(literal: &str, by: i128) -> Option<String> {
    if let Ok(value) = literal.replace(['_', ' '], "").parse::<i128>() {
        let new = value.checked_add(by)?;
        return (new >= 0 || literal.starts_with('-')).then(|| new.to_string());
    }
    let is_a_base = |c: char| "bodhBODH".contains(c);
    let (start, end) = match literal.find('\'') {
        Some(tick) => (tick + literal[tick..].find(is_a_base)? + 1, literal.len()),
        None => (literal.find('"')? + 1, literal.rfind('"')?),
    };
    let digits = literal.get(start..end)?.trim().replace('_', "");
    let (head, length) = (&literal[..start], digits.len());
    let radix: u32 = match head.trim_end_matches('"').to_lowercase().chars().last() {
        Some('h' | 'x') => 16,
        Some('d') => 10,
        Some('o') => 8,
        _ => 2,
    };
    let width = match head.split_once('\'') {
        Some((width, _)) => width.parse().unwrap_or(32),
        None => length as u32 * radix.ilog2(),
    };
    let old = u128::from_str_radix(&digits, radix).ok()?;
    let value = old.wrapping_add_signed(by) & u128::MAX.checked_shr(128u32.checked_sub(width)?)?;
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

    /// Every edit keeps `head` and `tail`, and some make each of `wanted` of the `middle`.
    fn assert_edits(language: Language, [head, middle, tail]: [&str; 3], wanted: &[&str]) {
        let line = [head, middle, tail].concat();
        let mut middles = Vec::new();
        for edit in of_line(&line, language, Some(16)) {
            let new = edit.apply(&line);
            assert!(new.starts_with(head) && new.ends_with(tail), "{new}");
            middles.push(new[head.len()..new.len() - tail.len()].to_owned());
        }
        for one in wanted {
            assert!(middles.contains(&one.to_string()), "{one} in {middles:#?}");
        }
    }

    #[test]
    fn verilog_keeps_its_assignments_and_comments() {
        let wanted = [
            "a < -1 ? 4'hF : 0",
            "a <= 0 ? 4'hF : 0",
            "a <= -1 ? 4'h0 : 0",
            "~a <= -1 ? 4'hF : 0",
            "a <= -1 ? 4'hF : 16",
        ];
        let line = ["q <= ", "a <= -1 ? 4'hF : 0", "; // 5 < 6"];
        assert_edits(Language::Verilog, line, &wanted);
    }

    #[test]
    fn vhdl_has_its_own_operators_and_literals() {
        let condition = ["if ", "x <= 7", " then c <= "];
        assert_edits(Language::Vhdl, condition, &["x < 7"]);
        let value = ["then c <= ", r#"x"0F""#, "; end if; -- 1"];
        assert_edits(Language::Vhdl, value, &[r#"x"10""#]);
    }
}
