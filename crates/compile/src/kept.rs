//! Having Verilator keep variables that it would drop or merge, so that they can be read.

use itertools::Itertools;
use verilator::source_name;
use verilog::lexer::edited;
use verilog::{names::identifier, scan::Scan, tree::Tree};

/// A file that keeps the variables of these names, in every module.
pub(super) fn settings(names: &[String]) -> String {
    // Versions differ in whether they match the encoded name.
    let pattern = |name: &String| name.replace(|c: char| !c.is_ascii_alphanumeric(), "*");
    let patterns = names
        .iter()
        .map(pattern)
        .chain(vhdl::KEPT.map(str::to_owned));
    let lines = patterns.map(|it| format!("public_flat_rd -module \"*\" -var \"{it}\"\n"));
    format!("`verilator_config\n{}", String::from_iter(lines))
}

/// The member that holds a copy of this one, the `number`th.
pub fn copy_of(member: &str, number: usize) -> String {
    let top = member.split("__DOT__").next().unwrap_or_default();
    format!("{top}__DOT__vgabench_copy_{number}")
}

/// A member's hierarchical name in Verilog. That of the top's port has no top in it.
pub(super) fn path_below_the_top(member: &str) -> String {
    // An escaped name may hold any code, and the design has already passed the guard.
    let step = |encoded: &str| {
        let (name, indices) = encoded.split_at(encoded.find("__BRA__").unwrap_or(encoded.len()));
        let indices = indices.replace("__BRA__", "[").replace("__KET__", "]");
        identifier(&source_name(name)) + &indices.replace("__02D", "-").replace("__02d", "-")
    };
    let below = member.split_once("__DOT__").map_or(member, |it| it.1);
    below.split("__DOT__").map(step).join(".")
}

/// The design with a copy of each of these members.
pub(super) fn with_copies(design: &Tree, top: &str, members: &[String]) -> Tree {
    let copy = |(number, member): (usize, &String)| {
        let path = path_below_the_top(member);
        format!(
            "wire [$bits({path})-1:0] vgabench_copy_{number} /*verilator public_flat_rd*/ = {path}; "
        )
    };
    let copies = String::from_iter(members.iter().enumerate().map(copy));
    ending_with(design, top, &copies)
}

/// The design with this code on its top's last line.
pub(super) fn ending_with(design: &Tree, top: &str, code: &str) -> Tree {
    let (text, modules) = (design.text(), Scan::of(design).modules);
    let tops = modules.iter().filter(|module| module.unit.name == top);
    let ends = tops.filter_map(|top| text[..top.span.end].rfind("endmodule"));
    let edits = ends.map(|end| (end..end, code.to_owned()));
    Tree::parse(edited(text, edits.collect()))
}
