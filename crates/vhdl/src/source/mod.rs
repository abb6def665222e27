//! VHDL text: its tokens, its tree, and edits to it.

mod edits;
pub mod lexer;
mod outline;
mod parser;
mod syntax;
mod tree;

pub(crate) use edits::Edits;
pub(crate) use lexer::{Token, TokenKind};
pub use syntax::Syntax;
pub(crate) use tree::{Association, Binding, Class, Instance, Interface, Kind, Node, Object};

/// Consecutive tokens. All positions in this module count tokens.
pub(crate) type Span = std::ops::Range<usize>;
