//! Edits to preprocessed Verilog that synthesis tools accept and Verilator does not.

use super::lexer::{Kind, after_group, edited, tokens};

/// Options that make Verilator as lenient as the vendors' tools.
pub(super) const LENIENT: &str = "-Wno-lint -Wno-style -Wno-BLKANDNBLK -Wno-PROCASSWIRE -Wno-CONTASSREG \
    -Wno-ENUMVALUE -Wno-MODDUP -Wno-TIMESCALEMOD -Wno-ASSIGNIN -Wno-UNOPTFLAT --timescale-override 1ns/1ps \
    --unroll-count 4200 --unroll-stmts 200000";

pub(super) fn adapt(preprocessed: &str) -> String {
    let tokens = tokens(preprocessed);
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let mut edits = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if token.kind == Kind::System && token.text.starts_with("$dump") {
            // With --waves these would write wherever the design says.
            let end = if text(at + 1) == "(" {
                after_group(&tokens, at + 1)
            } else {
                at + 1
            };
            edits.push((token.start..tokens[end - 1].span().end, String::new()));
        } else if token.text == "," && text(at + 1) == ")" && ends_named_list(&tokens[..at]) {
            edits.push((token.span(), String::new()));
        }
    }
    edited(preprocessed, edits)
}

/// Whether a comma here trails a module's header, where Yosys and Quartus ignore it.
fn ends_named_list(before: &[super::lexer::Token]) -> bool {
    let statement = before
        .rsplit(|token| token.text == ";")
        .next()
        .unwrap_or_default();
    statement.iter().any(|token| token.text == "module")
}
