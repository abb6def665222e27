//! The nested lists that a `.bdf` is written in.

use anyhow::{Context, Result, ensure};
use text::pattern::regex;

/// A drawing's lists go five deep.
const DEEPEST: usize = 32;

pub(super) type Point = (i64, i64);

/// `(kind words... items...)`
#[derive(Default)]
pub(super) struct Item<'a> {
    pub kind: &'a str,
    pub words: Vec<&'a str>,
    pub line: usize,
    pub items: Vec<Item<'a>>,
}

/// The whole file as one item.
pub(super) fn parse(text: &str) -> Result<Item<'_>> {
    let (mut open, mut line) = (vec![Item::default()], 1);
    let tokens = regex(r#"(?s)/\*.*?\*/|//[^\n]*|"(?:[^"\\]|\\.)*"|[()\n]|[^\s()"]+"#);
    for token in tokens.find_iter(text) {
        let token = token.as_str();
        line += token.matches('\n').count();
        ensure!(
            open.len() < DEEPEST && (token != ")" || open.len() > 1),
            "its brackets do not match, at line {line}"
        );
        let last = open.len() - 1;
        match token {
            "(" => open.push(Item {
                line,
                ..Item::default()
            }),
            ")" => {
                let item = open.remove(last);
                open[last - 1].items.push(item);
            }
            _ if token.starts_with(['/', '\n']) => {}
            _ if open[last].kind.is_empty() => open[last].kind = token,
            _ => open[last].words.push(token.trim_matches('"')),
        }
    }
    ensure!(open.len() == 1, "it ends too soon");
    Ok(open.remove(0))
}

impl<'a> Item<'a> {
    pub fn all(&self, kind: &'static str) -> impl Iterator<Item = &Self> {
        self.items.iter().filter(move |item| item.kind == kind)
    }

    pub fn has(&self, kind: &'static str) -> bool {
        self.all(kind).next().is_some()
    }

    /// The words of one of its texts.
    pub fn text(&self, index: usize) -> Option<&'a str> {
        self.all("text").nth(index)?.words.first().copied()
    }

    pub fn point(&self) -> Option<Point> {
        let number = |index: usize| self.words.get(index)?.parse::<i32>().ok().map(i64::from);
        number(0).zip(number(1))
    }

    /// Where on the sheet the point of this item's `part` is.
    pub fn place_of(&self, part: &Self) -> Result<Point> {
        let first = |item: &Self, kind| item.all(kind).next()?.point();
        let ((left, top), (x, y)) = first(self, "rect")
            .zip(first(part, "pt"))
            .with_context(|| format!("the {} at line {} has no place", part.kind, part.line))?;
        Ok((left + x, top + y))
    }
}
