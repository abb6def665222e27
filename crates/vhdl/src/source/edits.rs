//! Changing a file's tokens while every one of them stays on its line, for GHDL's messages.

use super::syntax::Syntax;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

#[derive(Default)]
pub struct Edits {
    insertions: HashMap<usize, String>,
    replacements: HashMap<usize, String>,
    additions: HashMap<usize, String>,
    omitted: Vec<(Range<usize>, String)>,
    wrapped: HashSet<(Range<usize>, String)>,
    renamed: HashSet<&'static str>,
}

impl Edits {
    pub fn insert_before(&mut self, at: usize, text: &str) {
        let insertion = self.insertions.entry(at).or_default();
        insertion.extend([" ", text, " "]);
    }

    /// On the token's own line, wherever the next one is.
    pub fn insert_after(&mut self, at: usize, text: &str) {
        self.additions
            .entry(at)
            .or_default()
            .extend([" ", text, " "]);
    }

    /// Once, however often it is asked for.
    pub fn wrap(&mut self, range: Range<usize>, before: &str, after: &str) {
        if self
            .wrapped
            .insert((range.clone(), [before, after].concat()))
        {
            self.insert_before(range.start, before);
            self.insert_after(range.end - 1, after);
        }
    }

    /// Puts `text` in place of these tokens, whatever else is done to them.
    pub fn omit(&mut self, range: Range<usize>, text: String) {
        self.omitted.push((range, text));
    }

    pub fn omits(&self, at: usize) -> bool {
        self.omitted.iter().any(|(range, _)| range.contains(&at))
    }

    pub fn replace(&mut self, at: usize, text: &str) {
        self.replacements.insert(at, text.to_owned());
    }

    pub fn replace_all(&mut self, range: Range<usize>, text: &str) {
        for at in range.clone() {
            self.replace(at, if at == range.start { text } else { "" });
        }
    }

    /// Adds `_name` to a word wherever it stands, also in the text of other edits.
    pub fn rename(&mut self, word: &'static str) {
        self.renamed.insert(word);
    }

    /// The edited text without its comments, in Latin-1, which is what GHDL reads.
    pub fn apply(&self, syntax: &Syntax) -> Vec<u8> {
        let (mut text, mut line) = (String::new(), 1);
        for (at, token) in syntax.tokens.iter().enumerate() {
            text.push_str(&"\n".repeat(token.line - line));
            line = token.line;
            if let Some((range, other)) = self.omitted.iter().find(|(range, _)| range.contains(&at))
            {
                text.push_str(if at == range.start { other } else { "" });
                continue;
            }
            text.extend([
                if token.spaced { " " } else { "" },
                self.insertions.get(&at).map_or("", String::as_str),
                self.replacements
                    .get(&at)
                    .map_or(token.spelling, String::as_str),
                self.additions.get(&at).map_or("", String::as_str),
            ]);
        }
        if !self.renamed.is_empty() {
            let (syntax, mut edits) = (Syntax::new(&text), Self::default());
            for at in (0..syntax.tokens.len()).filter(|&at| self.renamed.contains(syntax.key(at))) {
                edits.replace(at, &format!("{}_name", syntax.key(at)));
            }
            return edits.apply(&syntax);
        }
        text.chars()
            .map(|c| u8::try_from(c).unwrap_or(b'?'))
            .collect()
    }
}
