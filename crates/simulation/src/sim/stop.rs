//! Why a design stopped, or what it asserted in vain.

use anyhow::{Error, Result, anyhow};
use diagnostics::{BuildError, Location};
use hdl::SourceMap;
use itertools::Itertools;
use std::fmt;
use vendor::parts::REFUSAL;
use verilog::rewrites::{AT_POWER_UP, MARK};

pub const NOT_MODELLED: &str = "is not modelled; check a trace from the vendor's simulator instead";

/// The design finished, aborted or hung. Unlike other errors, this is the design's failure.
#[derive(Debug)]
pub struct Stopped {
    pub what: String,
    pub help: &'static str,
    pub location: Option<Location>,
}

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.what)
    }
}

impl std::error::Error for Stopped {}

pub(super) fn stopped(what: &str, help: &'static str, location: Option<Location>) -> Error {
    Error::new(Stopped {
        what: what.to_owned(),
        help,
        location,
    })
}

pub fn unless_stopped<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is::<Stopped>() => Ok(None),
        result => result.map(Some),
    }
}

#[derive(Clone, Debug)]
pub struct FailedAssertion {
    pub location: Location,
    /// Its own message, which may be empty.
    pub text: String,
    /// Whether it is in an `initial` block.
    pub is_at_power_up: bool,
}

/// The driver's reason is a file, a line and a message on three lines.
fn place_and_message<'a>(reason: &'a str, source_map: &SourceMap) -> (Location, &'a str) {
    let mut parts = reason.splitn(3, '\n');
    let mut next = || parts.next().unwrap_or_default();
    let place = source_map.locate(Location::new(next(), next().parse().unwrap_or(0)));
    (place, next().trim())
}

pub(super) fn assertion(reason: &str, source_map: &SourceMap) -> FailedAssertion {
    let (location, message) = place_and_message(reason, source_map);
    let said = message.strip_prefix(MARK).unwrap_or(message);
    let at_power_up = said.strip_prefix(AT_POWER_UP);
    FailedAssertion {
        location,
        text: at_power_up.unwrap_or(said).split_whitespace().join(" "),
        is_at_power_up: at_power_up.is_some(),
    }
}

pub fn explain(reason: &str, source_map: &SourceMap) -> Error {
    let (place, message) = place_and_message(reason, source_map);
    let location = (place.line > 0).then(|| place.clone());
    if message.contains("$readmem") {
        let message = format!("{message}; the file must hold only numbers, addresses and comments");
        BuildError::at(Some(place), message).into()
    } else if let Some((_, what)) = message.split_once(REFUSAL) {
        anyhow!("{what} {NOT_MODELLED}")
    } else if message == "$finish" {
        let what = format!("the design called $finish at {place}");
        let help = "hardware never finishes; $finish belongs in a testbench";
        stopped(&what, help, location)
    } else if let Some(printed) = message.strip_prefix("$stop") {
        let failure = printed.split_once("Assertion failed in ");
        let said = failure.and_then(|(_, rest)| rest.split_once(": "));
        let said = said.map_or(String::new(), |(_, text)| format!(": {}", text.trim()));
        let what = format!("the design called $fatal, $error or $stop at {place}{said}");
        let help = "look at the condition that leads to that line";
        stopped(&what, help, location)
    } else if message.contains("not converge") {
        let what = "the design has a combinational loop that never settles";
        let help = "look for a signal that depends on itself outside a clocked block; \
                    `verilator --lint-only -Wall` names it as UNOPTFLAT";
        stopped(what, help, None)
    } else {
        let what = format!("the design aborted at {place}: {message}");
        stopped(&what, "look at that line", location)
    }
}
