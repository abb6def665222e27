//! Which words are names, and making other languages' names legal in SystemVerilog.

/// All of SystemVerilog's.
const KEYWORDS: &str = include_str!("keywords.txt");
/// Those that could be taken for a module, an instance or a port. Verilog allows many of the others.
const NEVER_NAMES: &str = "always always_comb always_ff always_latch assert assign assume automatic \
    begin bit byte case casex casez const cover default defparam disable do else end endcase \
    endfunction endgenerate endtask enum final for foreach forever function generate genvar if import \
    initial inout input inside int integer localparam logic longint modport negedge output parameter \
    posedge priority property real reg repeat return shortint signed static string struct task time \
    tri typedef unique unsigned var void wait while wire";
pub(crate) const GATES: &str =
    "and nand or nor xor xnor not buf bufif0 bufif1 notif0 notif1 pullup pulldown";

pub(crate) fn is_in(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|entry| entry == word)
}

pub(crate) fn is_name(word: &str) -> bool {
    !is_in(NEVER_NAMES, word) && !is_in(GATES, word)
}

/// `name` itself, escaped if it has to be.
pub fn identifier(name: &str) -> String {
    let is_simple = plain(name) == name && !name.starts_with(|c: char| c.is_ascii_digit());
    if is_simple && !is_in(KEYWORDS, name) {
        name.to_owned()
    } else {
        format!("\\{} ", name.replace(|c: char| !c.is_ascii_graphic(), "_"))
    }
}

/// `name` with only the characters of a simple identifier.
pub fn plain(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

/// An instance's label without what a stand-in or the conversion from VHDL adds to it.
pub fn as_written(label: &str) -> &str {
    let numbered = label
        .strip_suffix('_')
        .and_then(|rest| rest.rsplit_once('_'));
    match numbered {
        Some((written, number)) if number.parse::<u32>().is_ok() => written,
        _ => label.trim_start_matches("vgabench_"),
    }
}
