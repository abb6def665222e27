//! The functions of `math_real` that GHDL lacks or gets wrong: it ignores the second argument of
//! `log` and `arctan`.

use crate::source::edits::Edits;
use crate::source::syntax::Syntax;

/// The package that takes their place.
pub const REALS: &str = include_str!("reals.vhd");

const REPLACED: [&str; 11] = [
    "arctan", "cbrt", "exp", "log", "log10", "realmax", "realmin", "sign", "sqrt", "tan", "trunc",
];

/// The functions to replace in a project of these files. A name that one of them declares for
/// itself is left alone.
pub fn reals_to_replace(all: &[&Syntax]) -> Vec<&'static str> {
    let mut tokens = all.iter().flat_map(|syntax| &syntax.tokens);
    if !tokens.any(|token| token.key == "math_real") {
        return Vec::new();
    }
    let mut names = Vec::from(REPLACED);
    for syntax in all {
        for at in 0..syntax.tokens.len() {
            let is_in_a_use_clause = syntax.before(at) == ".";
            if !is_called(syntax, at) && !is_in_a_use_clause {
                names.retain(|name| *name != syntax.key(at));
            }
        }
    }
    names
}

pub fn replace_reals(syntax: &Syntax, names: &[&str], edits: &mut Edits) {
    for at in (0..syntax.tokens.len()).filter(|&at| names.contains(&syntax.key(at))) {
        let is_selected = at >= 4 && syntax.reads(at - 4, &["ieee", ".", "math_real", "."]);
        if is_called(syntax, at) && (is_selected || syntax.before(at) != ".") {
            let start = if is_selected { at - 4 } else { at };
            let replacement = format!("work.vgabench_reals.{}", syntax.key(at));
            edits.replace_all(start..at + 1, &replacement);
        }
    }
}

fn is_called(syntax: &Syntax, at: usize) -> bool {
    syntax.key(at + 1) == "(" && !["function", "procedure"].contains(&syntax.before(at))
}
