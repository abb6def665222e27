//! Splits a port's name into words, so that `VGA_HS_O`, `vgaHs` and `vgahsout` read alike.

use text::lists::Lists;

pub(super) static NAMES: Lists = Lists::new(include_str!("names.txt"));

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

/// Those of the words that add to what a port is for.
pub(super) fn meaningful(name: &str) -> Vec<String> {
    let mut words = split(name);
    words.retain(|word| which(&["port", "input", "output"], word).is_none());
    words
}

/// Whether a name has a word of this list.
pub(super) fn says(name: &str, list: &str) -> bool {
    NAMES.has_any(list, &split(name))
}

/// The first of these lists that has a word.
pub(super) fn which(lists: &[&str], word: &str) -> Option<usize> {
    lists.iter().position(|list| NAMES.has(list, word))
}

pub(super) fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

fn starts_a_word(name: &[u8], at: usize) -> bool {
    let (before, here) = (name[at - 1], name[at]);
    // The `S` of `HSync` starts a word, but the `T` of `RSTn` does not.
    let is_capitalised = matches!(name[at + 1..], [b'a'..=b'z', b'a'..=b'z', ..]);
    before.is_ascii_digit() != here.is_ascii_digit()
        || here.is_ascii_uppercase() && (before.is_ascii_lowercase() || is_capitalised)
}

fn push_unjoined(mut word: &str, words: &mut Vec<String>) {
    let (prefixes, suffixes) = (NAMES.get("joined_before"), NAMES.get("joined_after"));
    while let Some(prefix) = prefixes.iter().find(|p| word.starts_with(**p))
        && !suffixes.contains(&word)
    {
        words.push((*prefix).to_owned());
        word = &word[prefix.len()..];
    }
    let suffix = suffixes.iter().find(|s| word.ends_with(**s));
    let (stem, suffix) = word.split_at(word.len() - suffix.map_or(0, |s| s.len()));
    let parts = [stem, suffix].into_iter().filter(|part| !part.is_empty());
    words.extend(parts.map(str::to_owned));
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
