//! Verilog as tokens, and edits to its text.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// `$display`
    System,
    /// `` `define ``
    Directive,
    /// With its quotes.
    Text,
    Number,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
    /// Counted from 1.
    pub line: usize,
}

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// Comments and attributes are left out.
pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut found, mut start, mut line) = (Vec::new(), 0, 1);
    while start < source.len() {
        let (kind, length) = next(&source[start..]);
        let text = &source[start..start + length];
        found.extend(kind.map(|kind| Token {
            kind,
            text,
            start,
            line,
        }));
        line += text.matches('\n').count();
        start += length;
    }
    found
}

/// The same without the preprocessor's line markers, which may stand anywhere.
pub fn code_tokens(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut marker_line) = (tokens(source), 0);
    tokens.retain(|token| {
        if token.text == "`line" {
            marker_line = token.line;
        }
        token.line != marker_line
    });
    tokens
}

fn next(rest: &str) -> (Option<Kind>, usize) {
    let run = |keep: fn(char) -> bool| rest[1..].find(|c| !keep(c)).map_or(rest.len(), |at| at + 1);
    let through = |end: &str| (rest[2..].find(end)).map_or(rest.len(), |at| at + 2 + end.len());
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    let first = rest.chars().next().unwrap_or_default();
    match rest.as_bytes() {
        [b'/', b'/', ..] => (None, through("\n")),
        [b'/', b'*', ..] => (None, through("*/")),
        [b'(', b'*', ..] if !rest[2..].trim_start().starts_with(')') => (None, through("*)")),
        [b'"', ..] => (Some(Kind::Text), text_length(rest)),
        [b'$', ..] => (Some(Kind::System), run(in_word)),
        [b'`', ..] => (Some(Kind::Directive), run(in_word)),
        [b'\\', ..] => (Some(Kind::Word), run(|c| !c.is_whitespace())),
        [b'0'..=b'9' | b'\'', ..] => (Some(Kind::Number), run(in_word)),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Some(Kind::Word), run(in_word)),
        [b':', b':', ..] => (Some(Kind::Symbol), 2),
        _ if first.is_ascii_whitespace() => (None, run(|c| c.is_ascii_whitespace())),
        _ => (Some(Kind::Symbol), first.len_utf8()),
    }
}

fn text_length(rest: &str) -> usize {
    let mut escaped = false;
    for (at, c) in rest.char_indices().skip(1) {
        if !escaped && (c == '"' || c == '\n') {
            return at + 1;
        }
        escaped = !escaped && c == '\\';
    }
    rest.len()
}

/// `text` with each span replaced, and its line ends kept. A span that overlaps an earlier one is dropped.
pub fn edited(text: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(span, _)| (span.start, usize::MAX - span.end));
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for (span, replacement) in edits {
        if span.start >= done {
            result += &text[done..span.start];
            result += &replacement;
            result.extend(text[span.clone()].matches('\n'));
            done = span.end;
        }
    }
    result + &text[done..]
}
