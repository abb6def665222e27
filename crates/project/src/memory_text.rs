//! The text that `$readmemh` and `$readmemb` read.

use anyhow::{Result, bail};
use diagnostics::{BuildError, Location};
use std::fmt::Display;
use std::path::Path;
use text::words::count;
use vendor::memory_file::fits;

/// How many words a file holds, unless it gives addresses. Fails at the first line that is not
/// made of numbers, addresses and comments, and notes the first word that is beyond `width`.
pub fn count_words(
    path: &Path,
    text: &str,
    radix: u32,
    width: usize,
    note: impl Fn(String),
) -> Result<Option<usize>> {
    let (mut count, mut has_addresses, mut all_fit) = (0, false, true);
    for (line, number) in without_comments(text).lines().zip(1..) {
        for word in line.split_whitespace() {
            let address = word.strip_prefix('@');
            let (digits, base) = address.map_or((word, radix), |digits| (digits, 16));
            let is_stray = |c: &char| !c.is_digit(base) && !"xXzZ_".contains(*c);
            if let Some(stray) = digits.chars().find(is_stray) {
                let task = if radix == 2 { "$readmemb" } else { "$readmemh" };
                let kind = if base == 2 { "binary" } else { "hexadecimal" };
                let message = format!(
                    "`{stray}` is no {kind} digit; `{task}` takes only numbers with spaces or line ends between them, `@` addresses and comments"
                );
                bail!(BuildError::at(Some(Location::new(path, number)), message));
            }
            if all_fit && address.is_none() && !fits(&word.replace('_', ""), radix, width) {
                note(cut(&Location::new(path, number), word, width));
                all_fit = false;
            }
            count += 1;
            has_addresses |= address.is_some();
        }
    }
    Ok((!has_addresses).then_some(count))
}

/// The digits that a file gives a word, and their line. It starts to fill at `first`, by this `step`.
pub fn word_at(text: &str, (first, step): (i64, i64), address: i64) -> Option<(String, usize)> {
    let (mut next, mut found) = (first, None);
    for (line, number) in without_comments(text).lines().zip(1..) {
        for word in line.split_whitespace() {
            if let Some(digits) = word.strip_prefix('@') {
                next = i64::from_str_radix(&digits.replace('_', ""), 16).ok()?;
                continue;
            } else if next == address {
                found = Some((word.replace('_', ""), number));
            }
            next = next.saturating_add(step);
        }
    }
    found
}

/// The note on a word that is wider than its memory.
pub(super) fn cut(place: &dyn Display, word: &str, width: usize) -> String {
    let bits = count(width as f64, "bit");
    format!(
        "`{word}` in {place} is wider than the memory's {bits}, so it and any like it lose their high bits"
    )
}

/// Up to any stray `/`. Each line keeps its number. Verilator takes `#` for a comment too.
fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some((before, rest)) = text.find(['/', '#']).map(|at| text.split_at(at)) {
        let length = match rest.as_bytes() {
            [b'/', b'*', ..] => rest[2..].find("*/").map(|end| end + 4),
            [b'/', b'/', ..] | [b'#', ..] => rest.find('\n'),
            _ => break,
        };
        let (comment, after) = rest.split_at(length.unwrap_or(rest.len()));
        code.extend([before, " "].into_iter().chain(comment.matches('\n')));
        text = after;
    }
    code + text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(text: &str, radix: u32) -> Result<Option<usize>, String> {
        count_words(Path::new("a.mem"), text, radix, 8, drop).map_err(|error| error.to_string())
    }

    #[test]
    fn comments_hold_no_words_and_addresses_leave_the_count_open() {
        let commented = "F0 0_x // a, b /* \n/* c,\n d */ 1 /**/ 2\n";
        assert_eq!(count(commented, 16), Ok(Some(4)));
        assert_eq!(count("@1F 01\n", 2), Ok(None));
        assert_eq!(count("//*(10)\n01\n", 2), Ok(Some(1)));
    }

    #[test]
    fn a_stray_character_is_named_at_its_line() {
        for (text, says) in [
            ("01\n\n10,\n", "a.mem:3: `,` is no binary"),
            ("/*\n*/ 12\n", "a.mem:2: `2` is no binary"),
            ("@1G 01", "no hexadecimal digit; `$readmemb`"),
        ] {
            assert!(count(text, 2).unwrap_err().contains(says), "{text}");
        }
    }
}
