//! Modules declared inside others, which Vivado builds and Verilator does not.

use super::lexer::{edited, tokens};

/// What the marker before a moved module calls its file, until that has a name.
pub const THIS_FILE: &str = "\"vgabench-this-file\"";

/// The same text with each inner module moved to the end, under a marker that gives it back its lines.
pub fn unnested(text: String) -> String {
    let (mut open, mut inner) = (Vec::new(), Vec::new());
    for token in tokens(&text) {
        match token.text {
            "module" => open.push(token),
            "endmodule" => match open.pop() {
                Some(start) if !open.is_empty() => {
                    inner.push((start.line, start.start..token.span().end))
                }
                _ => {}
            },
            _ => {}
        }
    }
    // Headers that outnumber the ends are alternatives under `ifdef`, or a mistake.
    if inner.is_empty() || !open.is_empty() {
        return text;
    }
    let without_inner = |whole: std::ops::Range<usize>| {
        let within = inner
            .iter()
            .filter(|(_, span)| span.start > whole.start && span.end <= whole.end);
        let edits = within.map(|(_, span)| {
            (
                span.start - whole.start..span.end - whole.start,
                String::new(),
            )
        });
        edited(&text[whole.clone()], edits.collect())
    };
    let mut result = without_inner(0..text.len());
    for (line, span) in &inner {
        let indent = " ".repeat(span.start - text[..span.start].rfind('\n').map_or(0, |at| at + 1));
        result += &format!(
            "\n`line {line} {THIS_FILE} 0\n{indent}{}\n",
            without_inner(span.clone())
        );
    }
    result
}
