//! Which words are names, and making other languages' names legal in SystemVerilog.

use text::lists::Lists;

/// Whether a word is in a list of `words.txt`.
pub(crate) fn is_in(list: &str, word: &str) -> bool {
    static WORDS: Lists = Lists::new(include_str!("words.txt"));
    WORDS.get(list).contains(&word)
}

pub(crate) fn is_name(word: &str) -> bool {
    !is_in("never_names", word) && !is_in("gates", word)
}

fn is_simple(name: &str) -> bool {
    plain(name) == name && !name.starts_with(|c: char| c.is_ascii_digit())
}

/// `name` itself, escaped if it has to be.
pub fn identifier(name: &str) -> String {
    if is_simple(name) && !is_in("keywords", name) {
        name.to_owned()
    } else {
        format!("\\{} ", name.replace(|c: char| !c.is_ascii_graphic(), "_"))
    }
}

/// A word without its escape, unless its characters need that.
pub(crate) fn bare(word: &str) -> &str {
    let simple = word.strip_prefix('\\').filter(|it| is_simple(it));
    simple.unwrap_or(word)
}

/// `name` with only the characters of a simple identifier.
pub fn plain(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

/// An instance's label without what a stand-in or the conversion from VHDL adds to it.
pub fn as_written(label: &str) -> &str {
    match label.strip_suffix('_').and_then(|it| it.rsplit_once('_')) {
        Some((written, number)) if number.parse::<u32>().is_ok() => written,
        _ => label.trim_start_matches("vgabench_"),
    }
}
