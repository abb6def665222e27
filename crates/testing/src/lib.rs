//! What the tests share. In: a design. Out: a throw-away copy of it, and what the command made of that.

pub mod browser;
pub mod project;
mod seeded;
pub mod workbench;
