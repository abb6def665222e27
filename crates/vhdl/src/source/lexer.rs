//! Splitting VHDL into tokens, leaving out what synthesis does not see.

use crate::WORDS;
use TokenKind::{Character, Number, Space, Symbol, Word};
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    /// A string or a bit string, with its quotes and its base.
    String,
    Character,
    Symbol,
    /// Or a comment. It makes no token.
    Space,
}
pub struct Token {
    pub kind: TokenKind,
    pub spelling: String,
    /// The spelling in lower case, for comparing.
    pub key: String,
    pub line: usize,
    /// Whether a space or a comment comes before it.
    pub spaced: bool,
}

/// The tokens outside comments and `translate_off` regions.
pub fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut rest, mut line, mut translated, mut spaced) = (text, 1, true, false);
    while !rest.is_empty() {
        let (kind, length) = next(rest, tokens.last());
        let (spelling, after) = rest.split_at(length);
        let follows_a_number = tokens.last().is_some_and(|last| last.kind == Number);
        if kind == Space {
            translated = translate_pragma(spelling).unwrap_or(translated);
        } else if translated {
            tokens.push(Token {
                kind,
                spelling: spelling.to_owned(),
                key: spelling.to_ascii_lowercase(),
                line,
                spaced: spaced || kind == Word && follows_a_number,
            });
        }
        spaced = kind == Space;
        line += spelling.matches('\n').count();
        rest = after;
    }
    tokens
}

/// The kind and length of what `rest` starts with.
fn next(rest: &str, previous: Option<&Token>) -> (TokenKind, usize) {
    let until = |stop: fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());
    let may_be_type_mark =
        |it: &Token| it.kind == Word && !["when", "else", "return"].contains(&&*it.key);
    let mut characters = rest.chars();
    let first = characters.next().unwrap_or(' ');
    match (first, characters.next(), characters.next()) {
        _ if first.is_whitespace() => (Space, until(|c| !c.is_whitespace())),
        ('-', Some('-'), _) => (Space, until(|c| c == '\n')),
        ('/', Some('*'), _) => (Space, rest[2..].find("*/").map_or(rest.len(), |at| at + 4)),
        ('"', ..) => (TokenKind::String, quoted_length(rest, '"')),
        ('\\', ..) => (Word, quoted_length(rest, '\\')),
        // In `std_logic'('1')` the first tick qualifies; it does not quote the parenthesis.
        ('\'', Some('('), _) if previous.is_some_and(may_be_type_mark) => (Symbol, 1),
        ('\'', Some(c), Some('\'')) => (Character, 2 + c.len_utf8()),
        _ if first.is_alphanumeric() => {
            let (word, after) = rest.split_at(until(|c| !c.is_alphanumeric() && c != '_'));
            if after.starts_with('"') && is_base(word) {
                (TokenKind::String, word.len() + quoted_length(after, '"'))
            } else if first.is_ascii_digit() {
                let end = until(|c| !c.is_alphanumeric() && !"_#.".contains(c));
                (Number, number_length(&rest[..end]))
            } else {
                (Word, word.len())
            }
        }
        ('<' | '>' | ':' | '/', Some('='), _) | ('=', Some('>'), _) => (Symbol, 2),
        _ => (Symbol, first.len_utf8()),
    }
}

/// The vendors' tools let a word follow at once, as in `10ns` and `99then`.
fn number_length(run: &str) -> usize {
    let digits = run.rfind('#').map_or(0, |at| at + 1);
    let word = run[digits..].trim_start_matches(|c: char| !c.is_alphabetic());
    match word.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "e" | "E" => run.len(),
        _ => run.len() - word.len(),
    }
}

fn is_base(word: &str) -> bool {
    let base = word.trim_start_matches(|c: char| c.is_ascii_digit());
    WORDS.has("bases of bit strings", &base.to_ascii_lowercase())
}

/// An unclosed quotation ends with its line.
fn quoted_length(rest: &str, quote: char) -> usize {
    match rest[1..].find([quote, '\n']) {
        Some(at) if rest[1 + at..].starts_with(quote) => at + 2,
        Some(at) => at + 1,
        None => rest.len(),
    }
}

fn translate_pragma(comment: &str) -> Option<bool> {
    let lower = comment.strip_prefix("--")?.to_ascii_lowercase();
    let words = lower.split([' ', '\t', '_']);
    // Each vendor has a first word of its own.
    let state = match Vec::from_iter(words.filter(|word| !word.is_empty()))[..] {
        [_, "translate" | "synthesis", state] => state,
        ["pragma" | "synthesis" | "synopsys", "translate", state, ..] => state,
        _ => return None,
    };
    ["on", "off"].contains(&state).then_some(state == "on")
}
