//! Characters that come along with text from a PDF or a word processor.

use hdl::Language;
use vhdl::source;

/// What each was before it was typeset.
const ORIGINALS: [(&str, &str); 8] = [
    ("‘’′´", "'"),
    ("“”″", "\""),
    ("–—−‐‑", "-"),
    ("˜∼", "~"),
    ("∗×", "*"),
    ("ˆ", "^"),
    ("≤", "<="),
    ("≥", ">="),
];

/// The line of the first character outside comments and strings that is not ASCII, that character,
/// and what to say of it.
pub fn stray_character(text: &str, language: Language) -> Option<(usize, char, String)> {
    let stray = |spelling: &str, line| {
        let is_text = spelling.starts_with(['"', '\'', '\\']);
        Some((line, spelling.chars().find(|c| !c.is_ascii() && !is_text)?))
    };
    let (line, character) = if language == Language::Vhdl {
        // VHDL's names may have accents.
        let mut tokens = source::lexer::tokens(text).into_iter();
        let is_accented = |c: char| ('À'..='ÿ').contains(&c) && c.is_alphabetic();
        tokens.find_map(|t| stray(&t.spelling, t.line).filter(|&(_, c)| !is_accented(c)))?
    } else {
        let mut tokens = verilog::lexer::tokens(text).into_iter();
        tokens.find_map(|token| stray(token.text, token.line))?
    };
    let mut originals = ORIGINALS.iter();
    let what = match originals.find(|(typeset, _)| typeset.contains(character)) {
        Some((_, plain)) => &format!(
            "is a typographic character, as in text pasted from a PDF; type `{plain}` in its place"
        ),
        None => "may stand only in a comment or a string; delete it, or type it again in ASCII",
    };
    let message = format!("`{character}` (U+{:04X}) {what}", u32::from(character));
    Some((line, character, message))
}
