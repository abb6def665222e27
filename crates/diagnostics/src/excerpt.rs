//! A line of a user's file, with its number and a part of it underlined.

use crate::{Excerpt, Location};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::ops::Range;
use text::words::{one_line, printable};

impl Excerpt {
    /// The text with nothing in it that a terminal would obey, and the span within that.
    pub fn printable(&self) -> (String, Option<Range<usize>>) {
        let at = |end: usize| printable(&self.text[..end]).len();
        (
            printable(&self.text),
            self.span.as_ref().map(|span| at(span.start)..at(span.end)),
        )
    }
}

/// Its lines end in a line end. Without an excerpt there is only the place.
pub fn draw(location: &Location, excerpt: Option<&Excerpt>, is_coloured: bool) -> String {
    let path = one_line(&location.file.to_string_lossy());
    let Some((text, span)) = excerpt.map(Excerpt::printable) else {
        return format!("  --> {path}:{}\n", location.line);
    };
    let indent = text.len() - text.trim_start().len();
    let code = text.split("//").next().unwrap_or_default().trim_end().len();
    let snippet = Snippet::source(&text).path(&path).line_start(location.line);
    let mark = AnnotationKind::Primary.span(span.unwrap_or(indent..code.max(indent)));
    let group = Group::with_level(Level::ERROR).element(snippet.annotation(mark));
    let renderer = if is_coloured {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    renderer.render(&[group]) + "\n"
}
