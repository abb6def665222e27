//! A tree's tokens, by position. Past the last one there are only empty words.

use super::{Tree, parser};
use crate::lexer::{Kind, code_tokens};
use std::ops::Range;

pub(super) struct Stored {
    kind: Kind,
    span: Range<usize>,
    line: usize,
    /// The position after it, or after its partner if it opens a bracket.
    after: usize,
    has_partner: bool,
}

impl Tree {
    pub fn parse(text: String) -> Self {
        let mut tree = Self::default();
        let mut all = code_tokens(&text).into_iter();
        while let Some(token) = all.next() {
            let mut its_macro = || all.next().map_or("", |name| name.text).to_owned();
            match token.text {
                "`else" | "`endif" => {}
                "`define" => tree.defined.push(its_macro()),
                "`ifdef" | "`elsif" => tree.tested.push(its_macro()),
                "`undef" | "`ifndef" => _ = its_macro(),
                _ => tree.tokens.push(Stored {
                    kind: token.kind,
                    span: token.span(),
                    line: token.line,
                    after: tree.tokens.len() + 1,
                    has_partner: false,
                }),
            }
        }
        pair_brackets(&text, &mut tree.tokens);
        tree.text = text;
        tree.scopes = parser::scopes(&tree);
        tree
    }

    pub fn all(&self) -> Range<usize> {
        0..self.tokens.len()
    }

    pub fn word(&self, at: usize) -> &str {
        match self.tokens.get(at) {
            Some(token) => &self.text[token.span.start..token.span.end],
            None => "",
        }
    }

    pub fn before(&self, at: usize) -> &str {
        self.word(at.wrapping_sub(1))
    }

    pub fn words(&self, range: Range<usize>) -> impl Iterator<Item = &str> {
        range.map(|at| self.word(at))
    }

    /// Whether any of these words is in the range, at any depth.
    pub fn has(&self, range: Range<usize>, words: &[&str]) -> bool {
        self.words(range).any(|word| words.contains(&word))
    }

    pub fn is(&self, at: usize, kind: Kind) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == kind)
    }

    /// Counted from 1.
    pub fn line(&self, at: usize) -> usize {
        self.tokens.get(at).map_or(0, |token| token.line)
    }

    /// The bytes of one token.
    pub fn span_of(&self, at: usize) -> Range<usize> {
        let end = self.text.len();
        self.tokens.get(at).map_or(end..end, |t| t.span.clone())
    }

    /// The bytes of these tokens.
    pub fn span(&self, range: Range<usize>) -> Range<usize> {
        let start = self.span_of(range.start).start;
        start..range.last().map_or(start, |last| self.span_of(last).end)
    }

    /// These tokens on one line.
    pub fn spell(&self, range: Range<usize>) -> String {
        String::from_iter(range.flat_map(|at| [self.gap_before(at), self.word(at)]))
    }

    pub(crate) fn gap_before(&self, at: usize) -> &'static str {
        let touches = at > 0 && self.span_of(at - 1).end == self.span_of(at).start;
        if touches { "" } else { " " }
    }

    /// The position after a token, or after its partner if it opens a bracket.
    pub fn skip(&self, at: usize) -> usize {
        self.tokens.get(at).map_or(at + 1, |token| token.after)
    }

    /// What stands between a bracket and its partner.
    pub fn inside(&self, open: usize) -> Range<usize> {
        open + 1..self.skip(open) - usize::from(self.is_closed(open))
    }

    /// Whether a bracket opens here, and has its partner.
    pub(crate) fn is_closed(&self, open: usize) -> bool {
        self.tokens.get(open).is_some_and(|token| token.has_partner)
    }

    /// The positions in a range, without those inside brackets.
    pub(crate) fn outer(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let positions = std::iter::successors(Some(range.start), |&at| Some(self.skip(at)));
        positions.take_while(move |&at| at < range.end)
    }

    /// The first of these words outside brackets, or else the range's end.
    pub(crate) fn find(&self, range: Range<usize>, words: &[&str]) -> usize {
        let is_it = |&at: &usize| words.contains(&self.word(at));
        self.outer(range.clone()).find(is_it).unwrap_or(range.end)
    }

    /// The parts between commas. Only the last is left out if it is empty.
    pub(crate) fn split(&self, mut range: Range<usize>) -> Vec<Range<usize>> {
        let mut parts = Vec::new();
        while !range.is_empty() {
            let comma = self.find(range.clone(), &[","]);
            parts.push(range.start..comma);
            range.start = comma + 1;
        }
        parts
    }

    /// The name and the value of each `.name(value)`, `.name`, `.*` or bare value in a bracket.
    pub(crate) fn items(&self, open: usize) -> impl Iterator<Item = (Option<usize>, Range<usize>)> {
        let parts = self.split(self.inside(open)).into_iter();
        parts.map(|part| match self.word(part.start) {
            "." if part.len() > 1 => (Some(part.start + 1), self.inside(part.start + 2)),
            _ => (None, part),
        })
    }

    /// The same names alone.
    pub(crate) fn names(&self, open: usize) -> impl Iterator<Item = usize> {
        self.items(open).filter_map(|(name, _)| name)
    }
}

/// A bracket that its module never closes reaches to the next `;`, and so does not eat the file.
fn pair_brackets(text: &str, tokens: &mut [Stored]) {
    let mut end = tokens.len();
    for (at, token) in tokens.iter_mut().enumerate().rev() {
        match &text[token.span.clone()] {
            ";" | "endmodule" => end = at,
            "(" | "[" | "{" => token.after = end,
            _ => {}
        }
    }
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        match &text[tokens[at].span.clone()] {
            "(" | "[" | "{" => open.push(at),
            ")" | "]" | "}" => {
                if let Some(partner) = open.pop() {
                    (tokens[partner].after, tokens[partner].has_partner) = (at + 1, true);
                }
            }
            "endmodule" => open.clear(),
            _ => {}
        }
    }
}
