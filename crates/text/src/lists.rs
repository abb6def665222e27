//! Word lists that are kept in a data file.
//!
//! Each is `key: words`, and a line that starts with a space goes on. A line that starts with `#`
//! is a comment. A word may hold `*`, which stands for any letters.

use std::collections::BTreeMap;
use std::sync::OnceLock;

pub struct Lists {
    text: &'static str,
    by_key: OnceLock<BTreeMap<&'static str, Vec<&'static str>>>,
}

impl Lists {
    pub const fn new(text: &'static str) -> Self {
        let by_key = OnceLock::new();
        Self { text, by_key }
    }

    pub fn find(&self, key: &str) -> Option<&[&'static str]> {
        let read = || BTreeMap::from_iter(rows(self.text));
        self.by_key.get_or_init(read).get(key).map(Vec::as_slice)
    }

    /// The key is written in our code, so that a missing one is our mistake.
    pub fn get(&self, key: &str) -> &[&'static str] {
        self.find(key).unwrap_or_else(|| panic!("no list `{key}`"))
    }

    pub fn has(&self, key: &str, word: &str) -> bool {
        self.get(key).iter().any(|pattern| fits(pattern, word))
    }

    pub fn has_any(&self, key: &str, words: &[impl AsRef<str>]) -> bool {
        words.iter().any(|word| self.has(key, word.as_ref()))
    }
}

/// Each key with its words, in the file's order.
pub fn rows(text: &str) -> Vec<(&str, Vec<&str>)> {
    let mut rows: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        if let Some((key, words)) = line.split_once(':')
            && !line.starts_with(' ')
        {
            rows.push((key, words.split_whitespace().collect()));
        } else if let Some((_, words)) = rows.last_mut() {
            words.extend(line.split_whitespace());
        }
    }
    rows
}

/// Whether `word` is `pattern`, with any letters for each `*`.
pub fn fits(pattern: &str, word: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern == word;
    };
    let Some(word) = word.strip_prefix(start) else {
        return false;
    };
    let mut ends = (0..=word.len()).filter_map(|at| word.get(at..));
    ends.any(|end| fits(rest, end))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_list_goes_on_and_its_words_may_be_patterns() {
        let lists = super::Lists::new("# a: b\na: osc\n  *clk* ck*\n\nb: x");
        let found = ["osc", "clk", "µclk2", "ck1", "oscar", "sck", "x"].map(|w| lists.has("a", w));
        assert_eq!(found, [true, true, true, true, false, false, false]);
    }
}
