//! Comments and attributes that mean something to a synthesis tool, or to Verilator.

use super::lexer::{edited, tokens};
use regex_lite::Regex;
use std::ops::Range;
use std::sync::LazyLock;
use text::pattern::regex;

/// The text as synthesis sees it. `request` gives the name under which a memory asks for the words
/// of a vendor's file.
pub fn as_synthesised(text: &str, request: fn(&str) -> String) -> String {
    static FOR_SIMULATION: LazyLock<Regex> = LazyLock::new(|| {
        let mark = |state| {
            format!(r"(?://|/\*)[ \t]*\w+[ \t]+(?:translate|synthesis)[_ ]{state}\b(?:\s*\*/)?")
        };
        regex(&format!("(?is){}.*?{}", mark("off"), mark("on")))
    });
    let lower = text.to_ascii_lowercase();
    let mut edits = Vec::new();
    if ["translate", "synthesis_off", "synthesis off"]
        .iter()
        .any(|word| lower.contains(word))
    {
        edits.extend(
            FOR_SIMULATION
                .find_iter(text)
                .map(|region| (region.range(), "/**/".to_owned())),
        );
    }
    // Verilator takes any comment that starts with its name for an order.
    for (at, _) in lower.match_indices("verilator") {
        let before = text[..at].trim_end();
        if before.ends_with("//") || before.ends_with("/*") {
            edits.push((at..at + 1, "-".to_owned()));
        }
    }
    edits.extend(
        lower
            .match_indices("ram_init_file")
            .filter_map(|(at, _)| fill_memory(text, at, request)),
    );
    edited(text, edits)
}

/// Quartus fills a memory from the file named in an attribute before its declaration, or in a
/// comment just before that ends. `at` is the attribute's name.
fn fill_memory(
    text: &str,
    at: usize,
    request: fn(&str) -> String,
) -> Option<(Range<usize>, String)> {
    let file = text[at..]
        .split('"')
        .nth(1)
        .filter(|file| !file.contains('\n'))?;
    let line = text[..at].rsplit('\n').next()?;
    if line.contains("//") || !line.contains("(*") && !line.contains("/*") {
        return None;
    }
    let all = tokens(text);
    let end = all
        .iter()
        .position(|token| token.start > at && token.text == ";")?;
    // The name stands before the last pair of brackets.
    let open = all[..end].iter().rposition(|token| token.text == "[")?;
    let name = all[open.checked_sub(1)?].text;
    let request = request(&file.replace('\\', "/"));
    (all[end - 1].text == "]").then(|| {
        (
            all[end].span(),
            format!("; initial $readmemb(\"{request}\", {name});"),
        )
    })
}

#[cfg(test)]
mod tests {
    fn adapted(text: &str) -> String {
        super::as_synthesised(text, |file| format!("<{file}>"))
    }

    #[test]
    fn every_vendor_may_mark_code_for_simulation() {
        for mark in [
            "synthesis translate_",
            "xilinx translate_",
            "ALTERA TRANSLATE_",
            "pragma synthesis_",
        ] {
            assert_eq!(
                adapted(&format!("a // {mark}off\nb\n/* {mark}on */ c")),
                "a /**/\n\n c"
            );
        }
    }

    #[test]
    fn a_memory_is_filled_from_either_kind_of_attribute() {
        for declaration in [
            r#"(* ram_init_file = "a.mif" *) reg [7:0] m [0:3]"#,
            r#"reg [7:0] m[3:0] /* synthesis ram_init_file = "a.mif" */"#,
        ] {
            assert_eq!(
                adapted(&format!("{declaration}; b;")),
                format!("{declaration}; initial $readmemb(\"<a.mif>\", m); b;")
            );
        }
        let unused = "// (* ram_init_file = \"a.mif\" *)\nreg [7:0] m [0:3];";
        assert_eq!(adapted(unused), unused);
    }
}
