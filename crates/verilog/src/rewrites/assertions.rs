//! A design's own assertions.

use super::Pass;
use crate::lexer::Kind;
use crate::tree::{Scope, Tree};
use std::ops::Range;

/// Starts the text of a failure. `cpp/runtime.cpp` looks for it.
pub const MARK: &str = "vgabench assertion:";
/// Follows the mark in an `initial` block, where no reset can put things right.
pub const AT_POWER_UP: &str = "!";

pub(super) fn report_assertions(tree: &Tree, pass: &mut Pass) {
    // In plain Verilog it is a name like any other.
    if tree.processes().any(|process| process.name == "assert") {
        return;
    }
    for body in tree.scopes.iter().flat_map(Scope::bodies) {
        // Backwards, so that one in another's action is dropped with that action.
        let all = body.assertions.iter().rev();
        for (keyword, action) in all.filter(|(keyword, _)| tree.word(*keyword) != "cover") {
            let is_at_power_up = body.keyword == "initial" && tree.word(keyword + 1) == "(";
            let when = if is_at_power_up { AT_POWER_UP } else { " " };
            let report = match message(tree, action.clone()) {
                Some(said) => format!(") else $error(\"{MARK}{when}\"{said});"),
                None => ") else $write(\"\");".to_owned(),
            };
            pass.replace(tree.span_of(action.start - 1), report);
            blank(tree, action.clone(), pass);
        }
    }
    if pass.edits.is_empty() {
        return;
    }
    // These only tell synthesis what it may assume, but Verilator would check them too.
    for at in tree.all() {
        if ["unique", "unique0", "priority"].contains(&tree.word(at))
            && ["if", "case", "casez", "casex"].contains(&tree.word(at + 1))
        {
            blank(tree, at..at + 1, pass);
        }
    }
    for hint in ["/*verilator full_case*/", "/*verilator parallel_case*/"] {
        for (at, _) in tree.text().match_indices(hint) {
            pass.replace(at..at + hint.len(), "");
        }
    }
}

/// What an action prints on failing, as arguments with a comma before each. `None` if its author
/// calls the failure harmless.
fn message(tree: &Tree, action: Range<usize>) -> Option<String> {
    let on_failing = || action.clone().skip_while(|&at| tree.word(at) != "else");
    let call = |names: [&str; 2]| on_failing().find(|&at| names.contains(&tree.word(at)));
    let grave = call(["$fatal", "$error"]);
    if grave.is_none() && call(["$warning", "$info"]).is_some() {
        return None;
    }
    let printing = grave.or(call(["$display", "$write"]));
    let arguments = (printing.into_iter()).flat_map(|at| tree.split(tree.inside(at + 1)));
    // `$fatal` takes a number first.
    let said = arguments.skip_while(|it| it.len() == 1 && tree.is(it.start, Kind::Number));
    let spelt = |it| format!(", {}", tree.text()[tree.span(it)].replace('\n', " "));
    Some(said.filter(|it| !it.is_empty()).map(spelt).collect())
}

pub(super) fn drop_properties(tree: &Tree, pass: &mut Pass) {
    for body in tree.scopes.iter().flat_map(Scope::bodies) {
        blank(tree, body.properties.iter().cloned().flatten(), pass);
        for &(keyword, Range { end, .. }) in &body.assertions {
            let has_a_label = tree.before(keyword) == ":"
                && [";", "end", "endproperty"].contains(&tree.word(keyword.wrapping_sub(3)));
            let start = if has_a_label { keyword - 2 } else { keyword };
            if tree.word(keyword + 1) == "property" {
                // Its last semicolon may be a whole branch.
                let end = end - usize::from(tree.before(end) == ";");
                blank(tree, start..end, pass);
            }
        }
    }
}

/// Token by token, so that the line markers between them stay.
fn blank(tree: &Tree, tokens: impl Iterator<Item = usize>, pass: &mut Pass) {
    for at in tokens {
        pass.replace(tree.span_of(at), "");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    fn marked(text: &str) -> Option<String> {
        crate::rewrites::with_reports(&Tree::parse(text.to_owned()))
    }

    #[test]
    fn every_kind_of_action_becomes_one_report() {
        let pairs = r#"assert (a);
            assert (a) else $error("M ");
            assert (a) else $fatal(1, "at %d", a + 1); b = 1;
            assert (a) else $error("M ", "at %d", a + 1); b = 1;
            assume property (a |-> b) $info("ok"); else begin n++; $display("no"); $stop; end
            assume property (a |-> b) else $error("M ", "no");
            if (c) assert (a); else b = 1;
            if (c) assert (a) else $error("M "); else b = 1;
            assert (a) else $warning("odd");
            assert (a) else $write("");
            initial assert (W > 0) else $fatal;
            initial assert (W > 0) else $error("M!");
            assert final (a); always_comb unique case (a)
            assert final (a) else $error("M "); always_comb case (a)"#;
        for (written, expected) in pairs.lines().map(str::trim).tuples() {
            let marked = marked(&format!("{written} endmodule")).unwrap();
            let words = marked.replace(MARK, "M").split_whitespace().join(" ");
            assert_eq!(words, format!("{expected} endmodule"));
        }
    }

    #[test]
    fn an_action_that_lacks_its_semicolon_is_left_for_verilator_to_refuse() {
        assert_eq!(marked("initial begin assert (a) else $stop end"), None);
    }

    #[test]
    fn a_task_may_be_called_assert() {
        let text = "task assert(input a); endtask initial assert(b); end";
        assert_eq!(marked(text), None);
    }
}
