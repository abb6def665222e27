//! A parsed file, and reading its tokens. The tree stops at statements: an expression is a span.

mod edits;
pub mod lexer;
mod origins;
mod outline;
mod parser;
mod tree;

pub(crate) use edits::Edits;
pub(crate) use lexer::{Token, TokenKind};
pub(crate) use tree::{Association, Binding, Class, Instance, Interface, Kind, Node, Object};

use std::borrow::Borrow;

/// Consecutive tokens. All positions in this module count tokens.
pub(crate) type Span = std::ops::Range<usize>;

/// One file's tokens and tree.
#[derive(Default)]
pub struct Syntax {
    pub(crate) tokens: Vec<Token>,
    /// For each parenthesis, where the other of its pair is; or else the end of the file.
    partners: Vec<usize>,
    /// In source order, so a node comes before its children.
    pub(crate) nodes: Vec<Node>,
    pub(crate) objects: Vec<Object>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) bindings: Vec<Binding>,
    pub opens_files: bool,
}

/// `left to right` or `left downto right`.
pub struct Bounds {
    pub left: Span,
    pub right: Span,
    pub is_rising: bool,
}

impl Syntax {
    /// Accepts any text. It is GHDL that reports a syntax error.
    pub fn parse(text: &str) -> Self {
        let tokens = lexer::tokens(text);
        let (mut partners, mut open) = (vec![tokens.len(); tokens.len()], Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            if token.key == "(" {
                open.push(at);
            } else if token.key == ")"
                && let Some(opener) = open.pop()
            {
                (partners[opener], partners[at]) = (at, opener);
            }
        }
        let mut lexed = Self::default();
        (lexed.tokens, lexed.partners) = (tokens, partners);
        let mut syntax = parser::tree(&lexed);
        syntax.opens_files = lexed.has(lexed.whole(), &["file", "file_open"]);
        (syntax.tokens, syntax.partners) = (lexed.tokens, lexed.partners);
        syntax
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.has(self.whole(), &[&word.to_ascii_lowercase()])
    }

    pub(crate) fn whole(&self) -> Span {
        0..self.tokens.len()
    }

    /// The token at `at` in lower case, or nothing beyond the end.
    pub(crate) fn key(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &token.key)
    }

    pub(crate) fn before(&self, at: usize) -> &str {
        self.key(at.wrapping_sub(1))
    }

    pub(crate) fn spelling(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &token.spelling)
    }

    /// Beyond the end, that of the last token.
    pub(crate) fn line(&self, at: usize) -> usize {
        let token = self.tokens.get(at).or(self.tokens.last());
        token.map_or(1, |token| token.line)
    }

    pub(crate) fn on_line(&self, line: usize) -> Span {
        let count_before = |line| self.tokens.partition_point(|token| token.line < line);
        count_before(line)..count_before(line + 1)
    }

    pub(crate) fn is_word(&self, at: usize) -> bool {
        at < self.tokens.len() && self.tokens[at].kind == TokenKind::Word
    }

    pub(crate) fn is(&self, at: usize, any_of: &[&str]) -> bool {
        any_of.contains(&self.key(at))
    }

    pub(crate) fn reads(&self, at: usize, keys: &[&str]) -> bool {
        (at..).zip(keys).all(|(at, key)| self.key(at) == *key)
    }

    /// Each place in `span` that reads so.
    pub(crate) fn each_in(&self, span: impl Borrow<Span>, keys: &[&str]) -> Vec<usize> {
        Vec::from_iter(span.borrow().clone().filter(|&at| self.reads(at, keys)))
    }

    pub(crate) fn each(&self, keys: &[&str]) -> Vec<usize> {
        self.each_in(self.whole(), keys)
    }

    pub(crate) fn keys(&self, span: impl Borrow<Span>) -> Vec<&str> {
        span.borrow().clone().map(|at| self.key(at)).collect()
    }

    /// Whether any of `keys` is in `span`, however deep in parentheses.
    pub(crate) fn has(&self, span: impl Borrow<Span>, keys: &[&str]) -> bool {
        span.borrow().clone().any(|at| self.is(at, keys))
    }

    pub(crate) fn spell(&self, span: impl Borrow<Span>) -> String {
        let mut text = String::new();
        for token in self.tokens.get(span.borrow().clone()).unwrap_or_default() {
            text.extend([if token.spaced { " " } else { "" }, &token.spelling]);
        }
        text
    }

    /// The position after the token at `at`, or after its partner if it opens a parenthesis.
    pub(crate) fn skip(&self, at: usize) -> usize {
        match self.key(at) {
            "(" => self.partners[at] + 1,
            _ => at + 1,
        }
    }

    /// What is between the parenthesis at `open` and its partner.
    pub(crate) fn inside(&self, open: usize) -> Span {
        open + 1..self.skip(open) - 1
    }

    /// The same, if `span` is one pair of parentheses.
    pub(crate) fn unwrapped(&self, span: &Span) -> Option<Span> {
        let is_wrapped = self.key(span.start) == "(" && self.skip(span.start) == span.end;
        is_wrapped.then(|| self.inside(span.start))
    }

    /// The parenthesis that closes just before `at`.
    pub(crate) fn opener(&self, at: usize) -> Option<usize> {
        let partner = (self.before(at) == ")").then(|| self.partners[at - 1]);
        partner.filter(|&open| open < at)
    }

    /// The first of `keys` in `span` outside parentheses, or else the end of the span.
    pub(crate) fn find(&self, span: impl Borrow<Span>, keys: &[&str]) -> usize {
        let Span { start: mut at, end } = *span.borrow();
        while at < end && !self.is(at, keys) {
            at = self.skip(at);
        }
        at.min(end)
    }

    /// The `;` that ends the statement at `at`.
    pub(crate) fn end_of(&self, at: usize) -> usize {
        self.find(at..self.tokens.len(), &[";"])
    }

    pub(crate) fn split(&self, span: impl Borrow<Span>, separator: &str) -> Vec<Span> {
        let (mut parts, Span { mut start, end }) = (Vec::new(), span.borrow().clone());
        while start < end {
            let stop = self.find(start..end, &[separator]);
            parts.push(start..stop);
            start = stop + 1;
        }
        parts
    }

    /// If `span` is a range.
    pub(crate) fn bounds(&self, span: impl Borrow<Span>) -> Option<Bounds> {
        let span = span.borrow();
        let direction = self.find(span, &["to", "downto"]);
        (direction < span.end).then(|| Bounds {
            left: span.start..direction,
            right: direction + 1..span.end,
            is_rising: self.key(direction) == "to",
        })
    }

    /// The lower and the upper bound, if `span` is a range.
    pub(crate) fn low_and_high(&self, span: impl Borrow<Span>) -> Option<[Span; 2]> {
        match self.bounds(span)? {
            bounds if bounds.is_rising => Some([bounds.left, bounds.right]),
            bounds => Some([bounds.right, bounds.left]),
        }
    }

    /// Those of a subtype such as `integer range 0 to 9`.
    pub(crate) fn range_of(&self, subtype: &Span) -> Option<Bounds> {
        let bounds = self.bounds(subtype.start + 2..subtype.end);
        bounds.filter(|_| self.key(subtype.start + 1) == "range")
    }

    /// The value of each arm of `a when c else b`.
    pub(crate) fn arms(&self, value: &Span) -> Vec<Span> {
        let arms = self.split(value, "else").into_iter();
        let values = arms.map(|arm| arm.start..self.find(&arm, &["when", "after"]));
        values.filter(|value| !value.is_empty()).collect()
    }

    /// The end of each index, slice or field that follows the name at `at`.
    pub(crate) fn suffixes(&self, at: usize) -> impl Iterator<Item = usize> {
        let next = |&at: &usize| match self.key(at) {
            "(" => Some(self.skip(at)),
            "." => Some(at + 2),
            _ => None,
        };
        std::iter::successors(next(&self.skip(at)), next)
    }

    /// Where a name such as `rom(y).bits` starts, given what follows it.
    pub(crate) fn start_of_name(&self, mut at: usize) -> usize {
        loop {
            match self.opener(at) {
                Some(open) => at = open,
                None if self.before(at.wrapping_sub(1)) == "." => at -= 2,
                None => return at.saturating_sub(1),
            }
        }
    }
}
