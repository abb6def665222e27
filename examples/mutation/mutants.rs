//! Making faulty versions of a source file by rule: every constant plus and minus one, and every
//! comparison, logic and adding operator exchanged for its neighbour.

use regex_lite::Regex;
use std::ops::Range;

/// Apart from the edits that `--explain` tries, or its figure would measure a list against itself.
const EXCHANGES: [(&str, &str); 19] = [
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
    ("^", "|"),
    ("!", ""),
    ("~", ""),
    ("+", "-"),
    ("-", "+"),
    ("'0", "'1"),
    ("'1", "'0"),
    ("<<", ">>"),
    (">>", "<<"),
];

pub struct Mutant {
    /// Below the subject's folder.
    pub file: String,
    pub line: usize,
    /// The changed line without its comment and layout, which is how the lists of reasons name it.
    pub code: String,
    pub text: String,
    /// The parameter whose value was changed, if it was one's.
    pub constant: Option<String>,
}

pub fn of(file: &str, text: &str) -> Vec<Mutant> {
    let mutant = |(span, new): (Range<usize>, String)| {
        let line = text[..span.start].matches('\n').count();
        let text = [&text[..span.start], &new, &text[span.end..]].concat();
        let code = text
            .lines()
            .nth(line)
            .and_then(|line| line.split("//").next())
            .unwrap_or_default();
        let before = text[..span.start].lines().last().unwrap_or_default();
        let name = before
            .rsplit_once('=')
            .and_then(|(before, _)| before.split_whitespace().last());
        Mutant {
            constant: name.filter(|_| before.contains("param")).map(str::to_owned),
            file: file.to_owned(),
            line: line + 1,
            code: code.split_whitespace().collect::<Vec<_>>().join(" "),
            text,
        }
    };
    edits(text).into_iter().map(mutant).collect()
}

fn edits(text: &str) -> Vec<(Range<usize>, String)> {
    // Comments, the ranges of declarations and the sizes of casts match first, and are passed over.
    let token = Regex::new(
        r"//.*|`timescale.*|/\*.*?\*/|(?:wire|logic|reg|input|output)\s*\[[^\]]*\]|\d+'\(|[A-Za-z_`]\w*|\d+'[bdh]\w+|'[01]|\d[\d_]*|<<|>>|[<>=!]=|&&|\|\||\S",
    )
    .expect("a valid pattern");
    let (mut edits, mut depth, mut is_in_value) = (Vec::new(), 0, false);
    for found in token.find_iter(text) {
        let word = found.as_str();
        let is_assignment = word == "=" || word == "<=" && depth == 0 && !is_in_value;
        depth += i32::from(word.ends_with('(')) - i32::from(word == ")");
        is_in_value = (is_in_value || is_assignment) && word != ";";
        let exchanged = EXCHANGES
            .iter()
            .filter(|(old, _)| *old == word && !is_assignment);
        let replacements = exchanged
            .map(|(_, new)| (*new).to_owned())
            .chain(neighbours(word));
        edits.extend(replacements.map(|new| (found.range(), new)));
    }
    edits
}

/// The numbers one above and one below, wrapping within a stated width.
fn neighbours(word: &str) -> Vec<String> {
    let plain = word.replace('_', "");
    if let Ok(value) = plain.parse::<i64>() {
        return vec![(value + 1).to_string(), (value - 1).to_string()];
    }
    let sized = || {
        let (width, rest) = plain.split_once('\'')?;
        let (width, (base, digits)): (u32, _) = (width.parse().ok()?, rest.split_at_checked(1)?);
        let radix = [("b", 2), ("d", 10), ("h", 16)]
            .iter()
            .find(|(letter, _)| *letter == base)?
            .1;
        let value = u64::from_str_radix(digits, radix).ok()?;
        let write = |value: u64| match base {
            "b" => format!("{width}'b{value:0count$b}", count = digits.len()),
            "h" => format!("{width}'h{value:0count$X}", count = digits.len()),
            _ => format!("{width}'d{value}"),
        };
        let mut both = [value + 1, value.wrapping_sub(1)]
            .map(|value| write(value % (1 << width)))
            .to_vec();
        both.dedup();
        Some(both)
    };
    sized().unwrap_or_default()
}
