//! What the names of buttons and switches say.

use crate::words::{NAMES, which};

/// Whether an input is pressed and released, and not switched.
pub fn is_a_button(name: &str) -> bool {
    NAMES.has("pressed", &name.to_lowercase())
}

/// 0 to 3 for up, down, left and right, from a name such as `up`, `i_left_button` or `BTNL`.
pub fn arrow(name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    let mut bare = name.clone();
    for word in NAMES.get("button") {
        bare = bare.replace(word, "_");
    }
    let is_telling = |word: &&str| !word.is_empty() && !NAMES.has("around_an_arrow", word);
    let [word] = Vec::from_iter(bare.split('_').filter(is_telling))[..] else {
        return None;
    };
    which(&["up", "down", "left", "right"], word).filter(|_| word.len() > 1 || bare != name)
}

/// Whether `name` is `word` with nothing around it but what designs add to an input's name.
pub fn is_spelled(name: &str, word: &str) -> bool {
    name.match_indices(word)
        .any(|(at, _)| is_added(&name[..at]) && is_added(&name[at + word.len()..]))
}

fn is_added(text: &str) -> bool {
    let words = NAMES.get("around_a_control").iter();
    let mut rests = words.filter_map(|word| text.strip_prefix(word));
    text.is_empty() || rests.any(is_added)
}
