//! What a design prints, up to a limit.

use text::{pattern::regex, words::one_line};
use verilog::rewrites::MARK;

#[derive(Default)]
pub struct Printed {
    /// They cannot drive a terminal.
    pub lines: Vec<String>,
    /// There was more.
    pub is_cut: bool,
}

impl Printed {
    pub const MOST_LINES: usize = 100;
    pub const MOST_BYTES: usize = 16 << 10;

    pub(super) fn of(text: &str) -> Self {
        // What Verilator puts before the message of `$info` and its like names a copy of the source.
        let heading = regex(r"\[\d+\] [-%](\w+): \S+:\d+: (Assertion failed in )?\S+: ");
        let shown = |line| {
            let line = heading.replace(line, "$1: ");
            one_line(&line.replace(MARK, "assertion failed:"))
        };
        Self {
            lines: text.lines().take(Self::MOST_LINES).map(shown).collect(),
            is_cut: text.len() >= Self::MOST_BYTES || text.lines().nth(Self::MOST_LINES).is_some(),
        }
    }
}
