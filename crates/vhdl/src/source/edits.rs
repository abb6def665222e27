//! Changing a file's tokens while every one of them stays on its line, for GHDL's messages.

use super::{Node, Span, Syntax};
use std::borrow::Borrow;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Edits {
    insertions: HashMap<usize, String>,
    replacements: HashMap<usize, String>,
    additions: HashMap<usize, String>,
    omitted: Vec<(Span, String)>,
    wrapped: HashSet<(Span, String)>,
    renamed: HashSet<&'static str>,
}

impl Edits {
    pub fn insert_before(&mut self, at: usize, text: &str) {
        *self.insertions.entry(at).or_default() += &format!(" {text} ");
    }

    /// On the token's own line, wherever the next one is.
    pub fn insert_after(&mut self, at: usize, text: &str) {
        *self.additions.entry(at).or_default() += &format!(" {text} ");
    }

    /// Once, however often it is asked for.
    pub fn wrap(&mut self, span: impl Borrow<Span>, before: &str, after: &str) {
        let (span, both) = (span.borrow(), [before, after].concat());
        if self.wrapped.insert((span.clone(), both)) {
            self.insert_before(span.start, before);
            self.insert_after(span.end - 1, after);
        }
    }

    /// Declares something at the start of a design unit, once.
    pub fn declare(&mut self, unit: &Node, declaration: &str) {
        self.wrap(unit.name..unit.name + 2, "", declaration);
    }

    /// Puts `text` in place of these tokens, whatever else is done to them.
    pub fn omit(&mut self, span: impl Borrow<Span>, text: &str) {
        self.omitted.push((span.borrow().clone(), text.to_owned()));
    }

    pub fn omits(&self, at: usize) -> bool {
        self.omitted.iter().any(|(span, _)| span.contains(&at))
    }

    pub fn replace(&mut self, at: usize, text: &str) {
        self.replacements.insert(at, text.to_owned());
    }

    pub fn replace_all(&mut self, span: impl Borrow<Span>, text: &str) {
        let span = span.borrow();
        for at in span.clone() {
            self.replace(at, if at == span.start { text } else { "" });
        }
    }

    /// Makes a word an extended identifier wherever it stands, also in the text of other edits.
    pub fn rename(&mut self, word: &'static str) {
        self.renamed.insert(word);
    }

    /// The edited text without its comments, in Latin-1, which is what GHDL reads.
    pub fn apply(&self, syntax: &Syntax) -> Vec<u8> {
        let (mut text, mut line) = (String::new(), 1);
        for (at, token) in syntax.tokens.iter().enumerate() {
            text.push_str(&"\n".repeat(token.line - line));
            line = token.line;
            if let Some((span, other)) = self.omitted.iter().find(|(span, _)| span.contains(&at)) {
                text.push_str(if at == span.start { other } else { "" });
                continue;
            }
            text += if token.spaced { " " } else { "" };
            text.extend(self.insertions.get(&at).cloned());
            text += self.replacements.get(&at).unwrap_or(&token.spelling);
            text.extend(self.additions.get(&at).cloned());
        }
        if self.renamed.is_empty() {
            return Vec::from_iter(text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')));
        }
        let (syntax, mut edits) = (Syntax::parse(&text), Self::default());
        for at in self.renamed.iter().flat_map(|word| syntax.each(&[word])) {
            edits.replace(at, &format!("\\{}\\", syntax.key(at)));
        }
        edits.apply(&syntax)
    }
}
