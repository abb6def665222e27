//! Which file filled which memory, and the line of each word.

use super::Simulator;
use diagnostics::Location;
use itertools::Itertools;
use project::memory_text;
use std::path::{Path, PathBuf};
use vendor::memory_file;

#[derive(Clone, PartialEq)]
pub(crate) struct Filling {
    /// The C++ that names the memory.
    target: String,
    /// The memory's lowest index, and the first and the last that are filled.
    indices: [i64; 3],
    file: PathBuf,
    radix: u32,
    is_a_vendors: bool,
}

impl Filling {
    /// `text` is as `cpp/prelude.h` describes it.
    pub fn read(text: &str, file: &Path, (radix, is_a_vendors): (u32, bool)) -> Option<Self> {
        let [lowest, first, last, target] = text.splitn(4, ',').next_array()?;
        let indices = [
            lowest.parse().ok()?,
            first.parse().ok()?,
            last.parse().ok()?,
        ];
        Some(Self {
            target: target.to_owned(),
            indices,
            file: file.to_owned(),
            radix,
            is_a_vendors,
        })
    }

    fn word(&self, width: usize, word: usize) -> Option<(String, Location)> {
        let ([lowest, first, last], text) = (self.indices, text::read(&self.file).ok()?);
        let index = lowest.checked_add(word.try_into().ok()?)?;
        let (bits, line) = if self.is_a_vendors {
            memory_file::word_at(&host::files::extension(&self.file), &text, width, word)?
        } else if (first.min(last)..=first.max(last)).contains(&index) {
            let (digits, line) =
                memory_text::word_at(&text, (first, (last - first).signum()), index)?;
            (memory_file::binary(&digits, self.radix, width)?, line)
        } else {
            return None;
        };
        Some((bits, Location::new(&self.file, line)))
    }
}

impl Simulator {
    /// The bits that a file gave a word of the memory that C++ calls `member`, and their line.
    pub fn loaded_word(&self, member: &str, width: u32, word: usize) -> Option<(String, Location)> {
        let fillings = self.executable()?.heard().fillings.clone();
        let is_its = |it: &&Filling| it.target.split(['>', '.', ')', '[']).contains(&member);
        fillings
            .iter()
            .rev()
            .filter(is_its)
            .find_map(|it| it.word(width as usize, word))
    }
}
