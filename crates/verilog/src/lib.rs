//! Verilog and SystemVerilog. In: a user's text, which may not even compile. Out: its outline, and
//! the same text as Verilator accepts it.

pub mod assertions;
pub mod dialect;
pub mod guard;
pub mod lexer;
pub mod markers;
pub mod names;
pub mod nesting;
pub mod pragmas;
pub mod scan;

use lexer::tokens;

/// Whether Verilog text has any of these keywords.
pub fn has_any(text: &str, keywords: &[&str]) -> bool {
    tokens(text)
        .iter()
        .any(|token| keywords.contains(&token.text))
}
