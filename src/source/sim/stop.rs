//! Why a design stopped.

use anyhow::anyhow;
use std::fmt;

/// The design finished, aborted or hung. Unlike other errors, this is the design's failure.
#[derive(Debug)]
pub(crate) struct Stopped {
    pub what: String,
    pub help: &'static str,
}

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.what)
    }
}

impl std::error::Error for Stopped {}

/// Words the driver's reason, which is a file, a line and a message on three lines.
pub(super) fn explain(reason: &str, users_name: impl Fn(&str) -> String) -> anyhow::Error {
    let mut parts = reason.splitn(3, '\n');
    let mut next = || parts.next().unwrap_or_default();
    let (file, line, message) = (users_name(next()), next(), next().trim());
    let (what, help) = if message.contains("$readmem") {
        return anyhow!(
            "{file}:{line}: {message}; the file must hold only numbers, addresses and comments"
        );
    } else if message == "$finish" {
        (
            format!("the design called $finish at {file}:{line}"),
            "hardware never finishes; $finish belongs in a testbench",
        )
    } else if let Some(printed) = message.strip_prefix("$stop") {
        let said = printed
            .split_once("Assertion failed in ")
            .and_then(|(_, rest)| rest.split_once(": "));
        let said = said.map_or(String::new(), |(_, text)| format!(": {}", text.trim()));
        (
            format!("the design called $fatal, $error or $stop at {file}:{line}{said}"),
            "look at the condition that leads to that line",
        )
    } else if message.contains("not converge") {
        (
            "the design has a combinational loop that never settles".to_owned(),
            "look for a signal that depends on itself outside a clocked block; \
             `verilator --lint-only -Wall` names it as UNOPTFLAT",
        )
    } else {
        (
            format!("the design aborted at {file}:{line}: {message}"),
            "look at that line",
        )
    };
    Stopped { what, help }.into()
}
