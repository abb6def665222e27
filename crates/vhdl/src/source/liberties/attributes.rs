//! Attributes that GHDL cannot synthesise, written in terms of those that it can.

use crate::source::edits::Edits;
use crate::source::syntax::Syntax;

/// GHDL crashes on these attributes, and does not say where.
pub fn spell_out_attributes(syntax: &Syntax, edits: &mut Edits) {
    for tick in (1..syntax.tokens.len()).filter(|&at| syntax.key(at) == "'") {
        let (prefix, attribute) = (syntax.before(tick), syntax.key(tick + 1));
        let argument = tick + 2..syntax.skip(tick + 2).min(syntax.tokens.len());
        match (prefix, attribute, syntax.key(tick + 2)) {
            (_, "succ" | "pred", "(") => {
                let step = if attribute == "succ" { "+ 1)" } else { "- 1)" };
                edits.replace(tick + 1, &format!("val({prefix}'pos"));
                edits.wrap(argument, "", step);
            }
            ("boolean", "pos", "(") => {
                edits.replace_all(tick - 1..tick + 2, "work.vgabench_helpers.one_if")
            }
            (_, "stable", next) if next != "(" && syntax.before(tick - 1) == "not" => {
                edits.replace(tick - 2, "");
                edits.replace(tick + 1, "event");
            }
            _ => {}
        }
    }
}
