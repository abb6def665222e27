//! Splits a port's name into words, so that `VGA_HS_O`, `vgaHs` and `vgahsout` read alike.

/// Words that are often written against their neighbour with no change of case.
const JOINED_BEFORE: &[&str] = &["vga", "video", "out", "led", "pixel"];
const JOINED_AFTER: &[&str] = &["output", "out", "vga", "leds", "led", "mhz"];

/// Words that say only that something is a port.
const PORT_WORDS: &[&str] = &["io", "pin", "pins", "pad", "port", "sig", "signal", "top"];
pub(super) const INPUT_WORDS: &[&str] = &["i", "in", "input"];
pub(super) const OUTPUT_WORDS: &[&str] = &["o", "out", "output"];

/// Lower-case words, and numbers as words of their own.
pub(super) fn split(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for part in name.split(|c: char| !c.is_ascii_alphanumeric()) {
        let bytes = part.as_bytes();
        let mut start = 0;
        for end in 1..=bytes.len() {
            if end == bytes.len() || starts_a_word(bytes, end) {
                push_unjoined(&part[start..end].to_ascii_lowercase(), &mut words);
                start = end;
            }
        }
    }
    words
}

fn starts_a_word(name: &[u8], at: usize) -> bool {
    let (before, here) = (name[at - 1], name[at]);
    // The `S` of `HSync` starts a word, but the `T` of `RSTn` does not.
    let is_capitalised = name
        .get(at + 1..at + 3)
        .is_some_and(|rest| rest.iter().all(u8::is_ascii_lowercase));
    before.is_ascii_digit() != here.is_ascii_digit()
        || here.is_ascii_uppercase() && (before.is_ascii_lowercase() || is_capitalised)
}

fn push_unjoined(mut word: &str, words: &mut Vec<String>) {
    while let Some(prefix) = JOINED_BEFORE.iter().find(|p| word.starts_with(**p))
        && !JOINED_AFTER.contains(&word)
    {
        words.push((*prefix).to_owned());
        word = &word[prefix.len()..];
    }
    let suffix = JOINED_AFTER.iter().find(|s| word.ends_with(**s));
    let (stem, suffix) = word.split_at(word.len() - suffix.map_or(0, |s| s.len()));
    let parts = [stem, suffix].into_iter().filter(|part| !part.is_empty());
    words.extend(parts.map(str::to_owned));
}

pub(super) fn is_one_of(word: &str, list: &[&str]) -> bool {
    list.contains(&word)
}

pub(super) fn has_any(words: &[String], list: &[&str]) -> bool {
    words.iter().any(|word| is_one_of(word, list))
}

pub(super) fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a word adds nothing to what a port is for.
pub(super) fn is_filler(word: &str) -> bool {
    [PORT_WORDS, INPUT_WORDS, OUTPUT_WORDS]
        .iter()
        .any(|list| is_one_of(word, list))
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn names_split_at_case_digits_and_common_words() {
        for (name, words) in [
            ("oVGA_HS", "o vga hs"),
            ("vgahsout", "vga hs out"),
            ("VGAHSync", "vga h sync"),
            ("CLK100MHZ", "clk 100 mhz"),
            ("RSTn", "rstn"),
            ("LEDR", "led r"),
            ("red_output", "red output"),
            ("größe", "gr e"),
        ] {
            assert_eq!(split(name).join(" "), words);
        }
    }
}
