//! A design's own assertions.

use super::Pass;
use crate::lexer::Kind;
use crate::tree::{Scope, Statement, StatementKind, Tree};
use std::ops::Range;

/// Starts the text of a failure. `cpp/runtime.cpp` looks for it.
pub const MARK: &str = "vgabench assertion:";
/// Follows the mark in an `initial` block, where no reset can put things right.
pub const AT_POWER_UP: &str = "!";

pub(super) fn report_assertions(tree: &Tree, pass: &mut Pass) {
    // In plain Verilog it is a name like any other.
    let mut subroutines = tree.processes().filter_map(|process| process.name);
    if subroutines.any(|name| tree.word(name) == "assert") {
        return;
    }
    for scope in &tree.scopes {
        report(tree, &scope.statements, false, pass);
    }
    for process in tree.processes() {
        let is_initial = tree.word(process.extent.start) == "initial";
        report(tree, &process.statements, is_initial, pass);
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

fn report(tree: &Tree, statements: &[Statement], is_initial: bool, pass: &mut Pass) {
    // Backwards, so that one in another's action is dropped with that action.
    for Statement { extent, kind } in statements.iter().rev() {
        if let StatementKind::Assertion(action) = kind
            && tree.word(extent.start) != "cover"
        {
            let is_at_power_up = is_initial && tree.word(extent.start + 1) == "(";
            let when = if is_at_power_up { AT_POWER_UP } else { " " };
            let report = match message(tree, action.clone()) {
                Some(said) => format!(") else $error(\"{MARK}{when}\"{said});"),
                None => ") else $write(\"\");".to_owned(),
            };
            pass.replace(tree.span_of(action.start - 1), report);
            blank(tree, action.clone(), pass);
        }
    }
}

/// What an action prints on failing, as arguments with a comma before each. `None` if its author
/// calls the failure harmless.
fn message(tree: &Tree, action: Range<usize>) -> Option<String> {
    let on_failing = action.skip_while(|&at| tree.word(at) != "else");
    let call = |names: [&str; 2]| {
        on_failing
            .clone()
            .find(|&at| names.contains(&tree.word(at)))
    };
    let grave = call(["$fatal", "$error"]);
    if grave.is_none() && call(["$warning", "$info"]).is_some() {
        return None;
    }
    let printing = grave.or(call(["$display", "$write"]));
    let arguments = printing.map_or(Vec::new(), |at| tree.split(tree.inside(at + 1)));
    // `$fatal` takes a number first.
    let said = arguments
        .into_iter()
        .skip_while(|argument| argument.len() == 1 && tree.is(argument.start, Kind::Number))
        .filter(|argument| !argument.is_empty())
        .map(|argument| format!(", {}", tree.text()[tree.span(argument)].replace('\n', " ")));
    Some(said.collect())
}

pub(super) fn drop_properties(tree: &Tree, pass: &mut Pass) {
    for Statement { extent, kind } in tree.scopes.iter().flat_map(Scope::all_statements) {
        let Range { mut start, end } = *extent;
        match kind {
            StatementKind::Property => blank(tree, start..end, pass),
            StatementKind::Assertion(_) if tree.word(start + 1) == "property" => {
                let before_label = tree.word(start.wrapping_sub(3));
                if tree.before(start) == ":" && [";", "end", "endproperty"].contains(&before_label)
                {
                    start -= 2;
                }
                // Its last semicolon may be a whole branch.
                blank(
                    tree,
                    start..end - usize::from(tree.before(end) == ";"),
                    pass,
                );
            }
            _ => {}
        }
    }
}

/// Token by token, so that the line markers between them stay.
fn blank(tree: &Tree, range: Range<usize>, pass: &mut Pass) {
    for at in range {
        pass.replace(tree.span_of(at), "");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(text: &str) -> Option<String> {
        crate::rewrites::with_reports(&Tree::parse(text.to_owned()))
    }

    fn words(text: &str) -> String {
        let marked = marked(&format!("{text} endmodule")).unwrap();
        let words = Vec::from_iter(marked.split_whitespace()).join(" ");
        words.replace(MARK, "M").replace(" endmodule", "")
    }

    #[test]
    fn every_kind_of_action_becomes_one_report() {
        for (written, expected) in [
            ("assert (a);", r#"assert (a) else $error("M ");"#),
            (
                r#"assert (a) else $fatal(1, "at %d", a + 1); b = 1;"#,
                r#"assert (a) else $error("M ", "at %d", a + 1); b = 1;"#,
            ),
            (
                r#"assume property (a |-> b) $info("ok"); else begin n++; $display("no"); $stop; end"#,
                r#"assume property (a |-> b) else $error("M ", "no");"#,
            ),
            (
                "if (c) assert (a); else b = 1;",
                r#"if (c) assert (a) else $error("M "); else b = 1;"#,
            ),
            (
                r#"assert (a) else $warning("odd");"#,
                r#"assert (a) else $write("");"#,
            ),
            (
                "initial assert (W > 0) else $fatal;",
                r#"initial assert (W > 0) else $error("M!");"#,
            ),
            (
                "assert final (a); always_comb unique case (a)",
                r#"assert final (a) else $error("M "); always_comb case (a)"#,
            ),
        ] {
            assert_eq!(words(written), expected);
        }
    }

    #[test]
    fn an_action_that_lacks_its_semicolon_is_left_for_verilator_to_refuse() {
        assert_eq!(marked("initial begin assert (a) else $stop end"), None);
    }

    #[test]
    fn a_task_may_be_called_assert() {
        assert_eq!(
            marked("task assert(input a); endtask initial assert(b); end"),
            None
        );
    }
}
