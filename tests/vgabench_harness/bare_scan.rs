//! Variations on `tests/designs/bare_scan`.

use std::fs;
use testing::project::{Outcome, Project};

pub const HSYNC: &str = "assign hsync = !(x >= 656 && x < 752);";
pub const VSYNC: &str = "assign vsync = !(y >= 490 && y < 492);";
pub const COLOUR: &str = "assign rgb = visible ? 12'h48C : 0;";

pub fn replacing(old: &str, new: &str) -> Project {
    Project::of("bare_scan").edit("screen.sv", old, new)
}

/// With more inputs, and `body` in place of the colour.
pub fn drawing(inputs: &str, body: &str) -> Project {
    let ports = format!("input clk_25mhz,{inputs} output");
    replacing(COLOUR, body).edit("screen.sv", "input clk_25mhz, output", &ports)
}

/// The finding of this code is on the line that holds `text`.
#[track_caller]
pub fn assert_line(project: &Project, outcome: &Outcome, code: &str, text: &str) {
    let mut findings = outcome.json["findings"].as_array().unwrap().iter();
    let place = &findings
        .find(|found| found["code"] == code)
        .expect(&outcome.printed)["location"];
    let file = project.path(place["file"].as_str().expect(&outcome.printed));
    let source = fs::read_to_string(file).unwrap();
    let line = source
        .lines()
        .nth(place["line"].as_u64().unwrap() as usize - 1);
    assert!(
        line.unwrap().contains(text),
        "not at `{text}`:\n{}",
        outcome.printed
    );
}

/// The design has this one error, on the line that holds `text`.
#[track_caller]
pub fn assert_fails_at(project: &Project, options: &str, code: &str, text: &str) -> Outcome {
    let outcome = project.check(options);
    assert_line(project, outcome.fails(&[code]), code, text);
    outcome
}
