//! A design's own assertions. Each is made to report in one way, whatever it says to do on failing:
//! the board has no such action, so the run must go on.

use super::lexer::{Kind, Token, after_group, code_tokens, edited, items};
use std::ops::Range;

/// Starts the text of a failure. `cpp/runtime.cpp` looks for it.
pub const MARK: &str = "vgabench assertion:";
/// Follows the mark in an `initial` block, where no reset can put things right.
pub const AT_POWER_UP: &str = "!";

/// The text with its assertions marked, or `None` if it has none.
pub fn marked(text: &str) -> Option<String> {
    let tokens = code_tokens(text);
    let word = |at: usize| tokens.get(at).map_or("", |token| token.text);
    // In plain Verilog it is a name like any other.
    if (0..tokens.len()).any(|at| [word(at), word(at + 1)] == ["task", "assert"]) {
        return None;
    }
    let (mut edits, mut has_any, mut is_initial) = (Vec::new(), false, false);
    let blank = |token: &Token| (token.span(), String::new());
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "initial" => is_initial = true,
            "module" | "function" | "task" => is_initial = false,
            other if other.starts_with("always") => is_initial = false,
            // These only tell synthesis what it may assume, but Verilator would check them too.
            "unique" | "unique0" | "priority"
                if ["if", "case", "casez", "casex"].contains(&word(at + 1)) =>
            {
                edits.push(blank(token));
            }
            "assert" | "assume" => {
                let Some(action) = action_of(&tokens, at) else {
                    continue;
                };
                let at_power_up = if is_initial && word(at + 1) == "(" {
                    AT_POWER_UP
                } else {
                    " "
                };
                let report = message(text, &tokens[action.clone()])
                    .map_or(" else $write(\"\");".to_owned(), |said| {
                        format!(" else $error(\"{MARK}{at_power_up}\"{said});")
                    });
                let condition_end = tokens[action.start - 1].span();
                edits.push((condition_end, format!("){report}")));
                edits.extend(tokens[action].iter().map(blank));
                has_any = true;
            }
            _ => {}
        }
    }
    for hint in ["/*verilator full_case*/", "/*verilator parallel_case*/"] {
        let found = text.match_indices(hint);
        edits.extend(found.map(|(at, _)| (at..at + hint.len(), String::new())));
    }
    has_any.then(|| edited(text, edits))
}

/// The text without its properties and sequences, of which Verilator can read only some.
pub fn without_properties(text: &str) -> String {
    let tokens = code_tokens(text);
    let word = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let (mut edits, mut at) = (Vec::new(), 0);
    while at < tokens.len() {
        let (start, end) = match [word(at), word(at + 1)] {
            ["assert" | "assume" | "cover", "property"] => {
                let label = if word(at.wrapping_sub(1)) == ":"
                    && [";", "end", "endproperty"].contains(&word(at.wrapping_sub(3)))
                {
                    2
                } else {
                    0
                };
                // Its last semicolon may be a whole branch.
                (
                    at - label,
                    action_of(&tokens, at)
                        .map(|action| action.end - usize::from(word(action.end - 1) == ";")),
                )
            }
            [kind @ ("property" | "sequence"), _] => {
                let last =
                    (at..tokens.len()).find(|&end| word(end).strip_prefix("end") == Some(kind));
                (
                    at,
                    last.map(|last| last + if word(last + 1) == ":" { 3 } else { 1 }),
                )
            }
            _ => (at, None),
        };
        let dropped = tokens.get(start..end.unwrap_or(start)).unwrap_or_default();
        edits.extend(dropped.iter().map(|token| (token.span(), String::new())));
        at = end.unwrap_or(at + 1);
    }
    edited(text, edits)
}

/// The tokens after the condition of the assertion whose keyword is at `at`.
fn action_of(tokens: &[Token], at: usize) -> Option<Range<usize>> {
    let is_kind = |token: &&Token| ["property", "final", "#", "0"].contains(&token.text);
    let open = at + 1 + tokens[at + 1..].iter().take_while(is_kind).count();
    if tokens.get(open)?.text != "(" {
        return None;
    }
    let start = after_group(tokens, open);
    let end = match tokens.get(start)?.text {
        ";" => start + 1,
        _ => after_branches(tokens, start)?,
    };
    Some(start..end)
}

/// The end of a statement, of an `else` with its statement, or of both.
fn after_branches(tokens: &[Token], mut at: usize) -> Option<usize> {
    if tokens.get(at)?.text != "else" {
        at = after_statement(tokens, at)?;
    }
    match tokens.get(at)?.text {
        "else" => after_statement(tokens, at + 1),
        _ => Some(at),
    }
}

fn after_statement(tokens: &[Token], mut at: usize) -> Option<usize> {
    let mut depth = 0;
    loop {
        match tokens.get(at)?.text {
            "if" if depth == 0 => return after_branches(tokens, after_group(tokens, at + 1)),
            "(" => at = after_group(tokens, at) - 1,
            "begin" | "case" | "casez" | "casex" => depth += 1,
            "end" | "endcase" if depth > 1 => depth -= 1,
            "end" if tokens.get(at + 1)?.text == ":" => return Some(at + 3),
            "end" | "endcase" => return (depth == 1).then_some(at + 1),
            ";" if depth == 0 => return Some(at + 1),
            _ => {}
        }
        at += 1;
    }
}

/// What an action prints on failing, as arguments with a comma before each. `None` if its author
/// calls the failure harmless.
fn message(text: &str, action: &[Token]) -> Option<String> {
    let on_failing = action.iter().position(|token| token.text == "else");
    let action = on_failing.map_or(&[][..], |at| &action[at..]);
    let call = |names: &[&str]| action.iter().position(|token| names.contains(&token.text));
    let grave = call(&["$fatal", "$error"]);
    if grave.is_none() && call(&["$warning", "$info"]).is_some() {
        return None;
    }
    let arguments = grave
        .or(call(&["$display", "$write"]))
        .filter(|&at| action.get(at + 1).is_some_and(|next| next.text == "("))
        .map_or(Vec::new(), |at| items(action, at + 1));
    // `$fatal` takes a number first.
    let said = arguments
        .into_iter()
        .skip_while(|argument| matches!(argument, [only] if only.kind == Kind::Number))
        .filter_map(|argument| Some(argument.first()?.start..argument.last()?.span().end));
    let said = said.map(|span| format!(", {}", text[span].replace('\n', " ")));
    Some(said.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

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
    fn a_task_may_be_called_assert() {
        assert_eq!(
            marked("task assert(input a); endtask initial assert(b); end"),
            None
        );
    }
}
