//! Splitting VHDL into tokens, leaving out what synthesis does not see.

/// What sort of thing a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    /// A string or a bit string, with its quotes and its base.
    String,
    Character,
    Symbol,
}

#[derive(Clone, Debug)]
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
        match kind {
            Some(kind) if translated => tokens.push(Token {
                kind,
                spelling: spelling.to_owned(),
                key: spelling.to_ascii_lowercase(),
                line,
                spaced: spaced
                    || kind == TokenKind::Word
                        && tokens
                            .last()
                            .is_some_and(|last| last.kind == TokenKind::Number),
            }),
            Some(_) => {}
            None => translated = translate_pragma(spelling).unwrap_or(translated),
        }
        spaced = kind.is_none();
        line += spelling.matches('\n').count();
        rest = after;
    }
    tokens
}

/// The kind and length of what `rest` starts with. Spaces and comments have no kind.
fn next(rest: &str, previous: Option<&Token>) -> (Option<TokenKind>, usize) {
    let until = |stop: fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());
    let mut characters = rest.chars();
    let first = characters.next().unwrap_or(' ');
    match (first, characters.next(), characters.next()) {
        (first, ..) if first.is_whitespace() => (None, until(|c| !c.is_whitespace())),
        ('-', Some('-'), _) => (None, until(|c| c == '\n')),
        ('/', Some('*'), _) => (None, rest[2..].find("*/").map_or(rest.len(), |at| at + 4)),
        ('"', ..) => (Some(TokenKind::String), quoted_length(rest, '"')),
        ('\\', ..) => (Some(TokenKind::Word), quoted_length(rest, '\\')),
        // In `std_logic'('1')` the first tick qualifies; it does not quote the parenthesis.
        ('\'', Some(c), Some('\'')) if c != '(' || !previous.is_some_and(may_be_type_mark) => {
            (Some(TokenKind::Character), 2 + c.len_utf8())
        }
        (first, ..) if first.is_alphanumeric() => {
            let word = until(|c| !c.is_alphanumeric() && c != '_');
            if rest[word..].starts_with('"') && is_base(&rest[..word]) {
                (
                    Some(TokenKind::String),
                    word + quoted_length(&rest[word..], '"'),
                )
            } else if first.is_ascii_digit() {
                let end = until(|c| !c.is_alphanumeric() && !"_#.".contains(c));
                (Some(TokenKind::Number), number_length(&rest[..end]))
            } else {
                (Some(TokenKind::Word), word)
            }
        }
        ('<' | '>' | ':' | '/', Some('='), _) | ('=', Some('>'), _) => (Some(TokenKind::Symbol), 2),
        _ => (Some(TokenKind::Symbol), first.len_utf8()),
    }
}

/// The vendors' tools let a word follow at once, as in `10ns` and `99then`.
fn number_length(run: &str) -> usize {
    let digits = run.rfind('#').map_or(0, |at| at + 1);
    let word = run[digits..]
        .find(char::is_alphabetic)
        .map(|at| digits + at);
    let is_exponent = |&at: &usize| {
        run[at..]
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .eq_ignore_ascii_case("e")
    };
    word.filter(|at| !is_exponent(at)).unwrap_or(run.len())
}

fn may_be_type_mark(token: &Token) -> bool {
    token.kind == TokenKind::Word && !["when", "else", "return"].contains(&token.key.as_str())
}

fn is_base(word: &str) -> bool {
    let base = word.trim_start_matches(|c: char| c.is_ascii_digit());
    ["b", "o", "x", "d", "ub", "uo", "ux", "sb", "so", "sx"]
        .iter()
        .any(|known| base.eq_ignore_ascii_case(known))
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
    let words = Vec::from_iter(
        lower
            .split([' ', '\t', '_'])
            .filter(|word| !word.is_empty()),
    );
    // Each vendor has a first word of its own.
    match words[..] {
        [_, "translate" | "synthesis", state @ ("on" | "off")]
        | [
            "pragma" | "synthesis" | "synopsys",
            "translate",
            state @ ("on" | "off"),
            ..,
        ] => Some(state == "on"),
        _ => None,
    }
}
