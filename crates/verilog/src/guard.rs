//! Refusing what would let a design act on this machine. This is a guard against accidents, not a sandbox.
//!
//! It reads the very text that Verilator will compile, so macros, includes and our own edits hide
//! nothing. And it looks at every place where such a thing could start, even in what seems to be a
//! string or an attribute, so it does not rest on reading the rest as Verilator does.

use super::lexer::tokens;
use super::markers::Markers;
use super::names::is_in;
use diagnostics::Location;
use text::pattern::regex;

/// How much text after `$fopen` is read for its mode.
const LONGEST_CALL: usize = 2000;

/// Where the design first reaches for the host, and how.
pub fn host_access(preprocessed: &str) -> Option<(Location, String)> {
    // The preprocessor puts these between any two tokens.
    let text = regex(r#"(?m)^`line \d+ "[^"\n]*" \d$"#).replace_all(preprocessed, "");
    let suspect = regex(r#"[$`]\w+|(?:import|export)\s*"|"DPI(?:-C)?""#);
    let (found, what) = suspect
        .find_iter(&text)
        .find_map(|found| Some((found, danger(found.as_str(), &text[found.start()..])?)))?;

    let line = text[..found.start()].matches('\n').count() + 1;
    let location = Markers::of(preprocessed).locate(line);
    let name = match found.as_str() {
        word if word.ends_with('"') => "DPI",
        word => word.trim_start_matches('`'),
    };
    Some((location, format!("`{name}` {what}")))
}

/// What `word`, which starts `text`, would do.
fn danger(word: &str, text: &str) -> Option<&'static str> {
    let after = text[word.len()..].trim_start();
    let is_call = after.starts_with(['(', '/', '`']);
    // Verilator embeds C++ through `$c`, `$c32`, `$cpure` and the like.
    let is_cpp = word.starts_with("$c") && !is_in("standard_c_names", &word[1..]);
    match word {
        "$system" if is_call => Some("runs a command"),
        "$writememh" | "$writememb" if is_call => Some("writes a file"),
        "$fopen" if is_call && !only_reads(text) => Some("writes a file"),
        _ if is_call && is_cpp || word.starts_with("`systemc_") => Some("embeds C++"),
        // Verilator preprocesses this text once more when it compiles it.
        "`define" | "`include" => Some("came out of a macro and could hide anything"),
        // The name of the interface may be spelt with escapes.
        _ if word.starts_with('"') || word.ends_with('"') && after.starts_with(['D', '\\']) => {
            Some("calls C code")
        }
        _ => None,
    }
}

/// Whether the `$fopen` that starts `text` has a file's name and a mode that only reads.
fn only_reads(text: &str) -> bool {
    let call = String::from_iter(text.chars().take(LONGEST_CALL));
    let words = Vec::from_iter(tokens(&call).iter().map(|token| token.text));
    let mut depth = 0;
    for at in 1..words.len() {
        match words[at] {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "," if depth == 1 => return matches!(words[at + 1..], ["\"r\"" | "\"rb\"", ")", ..]),
            _ => {}
        }
        if depth <= 0 {
            break;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::host_access;

    #[test]
    fn no_spelling_or_surrounding_hides_it() {
        for text in [
            "x = $cpure32(\"f()\");",
            "x = $c1 (\"f()\");",
            "import\n`line 1 \"a.vh\" 1\n`line 2 \"b.v\" 2\n \"DPI-C\" function int f();",
            "import /*verilator public*/ \"DPI\" function int f();",
            "import \"\\104PI-C\" function int f();",
            "always @(*\n`line 9 \"a.v\" 0\n) x = $system(\"ls\"); always @(*) y = 0;",
            "s = \"\"\"a\"b\"\"\"; $system\n`line 9 \"a.v\" 0\n(\"ls\"); t = \"\";",
            "f = $fopen(\"a\", mode);",
            "f = $fopen(g(a, \"r\")); h(a, \"r\");",
        ] {
            assert!(host_access(text).is_some(), "{text}");
        }
    }

    #[test]
    fn ordinary_code_is_let_through() {
        let text = "import p::*; f = $fopen({\"a\", b}, \"r\"); n = $clog2(9) + $countones(a$c);
            $display(\"no $system here, nor DPI, nothing to import\");";
        assert_eq!(host_access(text), None);
    }

    #[test]
    fn the_place_follows_the_line_markers() {
        let (location, _) = host_access("a\n`line 7 \"b.v\" 0\n\n $system(c);").unwrap();
        assert_eq!(location.to_string(), "b.v:8");
    }
}
