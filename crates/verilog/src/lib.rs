//! Verilog and SystemVerilog. In: a user's text, which may not even compile. Out: its [`tree`], its
//! outline ([`scan`]), and the same text as Verilator accepts it ([`rewrites`]).

pub mod guard;
pub mod lexer;
pub mod lints;
pub mod markers;
pub mod names;
pub mod rewrites;
pub mod scan;
pub mod sinking;
pub mod tree;

/// Whether Verilog text has any of these keywords.
pub fn has_any(text: &str, keywords: &[&str]) -> bool {
    let tokens = lexer::tokens(text);
    tokens.iter().any(|token| keywords.contains(&token.text))
}
