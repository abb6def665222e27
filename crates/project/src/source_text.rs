//! The text of a source, in which a string literal keeps its bytes: a font may be indexed by them.

use anyhow::Result;
use hdl::Language;
use std::path::Path;
use text::pattern::regex;

/// A comment, or else a string.
const VERILOG: &str = r#"//[^\r\n]*|(?s:/\*.*?\*/)|("(?:\\.|[^"\\\r\n])*")"#;
const VHDL: &str = r#"--[^\r\n]*|(?s:/\*.*?\*/)|'"'|("[^"\r\n]*")"#;

pub(super) fn read(path: &Path) -> Result<String> {
    let bytes = text::read_bytes(path)?;
    Ok(match Language::of(path) {
        _ if super::schematic::is_schematic(path) => text::decode(&bytes),
        Some(Language::Vhdl) => decode(&bytes, VHDL, for_ghdl),
        _ => decode(&bytes, VERILOG, for_verilator),
    })
}

fn decode(bytes: &[u8], pattern: &str, spell: fn(&[u8]) -> String) -> String {
    // The search is slow, and few files need it.
    let mut lines = bytes.split(|&byte| byte == b'\n');
    if !lines.any(|line| !line.is_ascii() && line.contains(&b'"')) {
        return text::decode(bytes);
    }
    let ascii = String::from_iter(bytes.iter().map(|&byte| char::from(byte.min(0x7F))));
    // A file is looked for by the letters of its name.
    let file_name = regex(r#"\.[A-Za-z]\w{0,3}"$"#);
    let (mut text, mut done) = (String::new(), 0);
    for found in regex(pattern).captures_iter(&ascii) {
        if let Some(literal) = found.get(1)
            && !file_name.is_match(literal.as_str())
        {
            text += &text::decode(&bytes[done..literal.start()]);
            text += &spell(&bytes[literal.range()]);
            done = literal.end();
        }
    }
    text + &text::decode(&bytes[done..])
}

/// Verilator is given UTF-8, so any other byte is an octal escape.
fn for_verilator(literal: &[u8]) -> String {
    let mut text = String::new();
    for chunk in literal.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("\\{byte:o}")));
    }
    text
}

/// GHDL is given Latin-1, and refuses its control characters in a string.
fn for_ghdl(literal: &[u8]) -> String {
    let letter = |&byte: &u8| match byte {
        0x80..0xA0 => '?',
        _ => char::from(byte),
    };
    literal.iter().map(letter).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_string_that_names_no_file_keeps_its_bytes() {
        let verilog = decode(
            b"/*\"\xB5*/ \"\\\"\xB5\" \"\xC2\xB5\" \"\xB5.mem\"",
            VERILOG,
            for_verilator,
        );
        assert_eq!(verilog, r#"/*"µ*/ "\"\265" "µ" "µ.mem""#);
        let vhdl = decode("'\"' 'µ' \"µ–\" -- \"µ\"".as_bytes(), VHDL, for_ghdl);
        assert_eq!(vhdl, "'\"' 'µ' \"Âµâ??\" -- \"µ\"");
    }
}
