//! Cases that share a run or a setting, or that depend on another requirement, in any lab file.

use crate::bare_scan::drawing;
use std::fs;
use testing::project::{Outcome, Project};

/// `was` is the last setting of `mode` that was not 0.
fn showing(colour: &str) -> Project {
    let body = format!(
        "logic [1:0] was = 0; always_ff @(posedge clk) if (mode != 0) was <= mode;
         wire box = x - 100 < 20 && y - 100 < 20;
         assign rgb = !visible ? 0 : {colour};"
    );
    drawing(" input [1:0] mode,", &body)
}

const BOX_AT_1: &str = "mode == 1 && box ? 12'hF00 : 12'h008";

fn check(requirements: &[&str], colour: &str) -> Outcome {
    let mut file = "version = 1\nname = \"lab\"\ntiming = \"640x480\"\nreference = \"solution\"\n\
                    inputs.mode.width = 2\nobject.box = {}\n"
        .to_owned();
    for (label, keys) in ('A'..).zip(requirements) {
        file += &format!("[[requirement]]\nlabel = \"{label}\"\ntext = \"\"\n{keys}\n");
    }
    let solution = fs::read(showing(BOX_AT_1).source("screen.sv")).unwrap();
    showing(colour)
        .with_file("../lab/solution/screen.sv", solution)
        .with_file("../lab/lab.toml", file)
        .check("--lab lab")
}

#[test]
fn a_shared_run_shows_what_an_earlier_case_left_behind() {
    let cases = "skip = 1\nfor = [{ set = [\"mode=1\"] }, { set = [\"mode=0\"] }]";
    let latches = "was == 1 && box ? 12'hF00 : 12'h008";
    check(&[cases], latches).passes();
    let shared = format!("run = \"all\"\n{cases}");
    check(&[&shared], BOX_AT_1).passes();
    check(&[&shared], latches).exits_with(1).says("mode=0");
}

#[test]
fn a_setting_serves_one_requirement_of_its_pool() {
    let spare = "pool = \"p\"\nfor = [{ set = [\"mode=1\"] }, { set = [\"mode=2\"] }, { set = [\"mode=3\"] }]";
    let lab = [
        &format!("is.shape = \"rectangle\"\nneed = 1\n{spare}"),
        &format!("is.count = 0\n{spare}"),
    ];
    let fails = |colour, labels: &[&str]| {
        let outcome = check(&lab.map(String::as_str), colour);
        assert_eq!(Vec::from_iter(outcome.requirements("failed")), labels);
    };
    fails("mode == 3 && box ? 12'hFFF : 12'h008", &[]);
    fails("mode > 1 && box ? 12'hFFF : 12'h008", &["B"]);
    fails("mode == 2 && box && x > y ? 12'hFFF : 12'h008", &["A"]);
}

#[test]
fn a_failed_attempt_at_a_bonus_excuses_nothing() {
    let spare = "pool = \"p\"\nfor = [{ set = [\"mode=1\"] }, { set = [\"mode=2\"] }]";
    let bonus = format!("is.shape = \"rectangle\"\nneed = 1\nbonus = true\n{spare}");
    let rest = format!("is.count = 0\n{spare}");
    check(
        &[&bonus, &rest],
        "mode == 2 && box && x > y ? 12'hFFF : 12'h008",
    )
    .fails(&["pixel"]);
}

#[test]
fn a_fault_is_not_charged_again_to_what_is_given_it() {
    let lab = [
        "set = [\"mode=1\"]\nis.width = 20",
        "set = [\"mode=1\"]\nis.height = 20\ngiven = \"A\"",
    ];
    let outcome = check(
        &lab,
        "mode == 1 && box && x < 110 && y < 110 ? 12'hF00 : 12'h008",
    );
    assert_eq!(outcome.requirements("failed"), ["A"].into());
    assert!(outcome.requirements("not-checked").contains("B"));
    let outcome = check(&lab, "mode == 1 && box && y < 110 ? 12'hF00 : 12'h008");
    assert_eq!(outcome.requirements("failed"), ["B"].into());
}

#[test]
fn two_requirements_cannot_excuse_each_other() {
    let given = |label| format!("set = [\"mode=1\"]\nis.width = 20\ngiven = \"{label}\"");
    check(&[&given("B"), &given("A")], "12'h008").exits_with(2);
    check(&[&given("Z")], BOX_AT_1)
        .exits_with(2)
        .says("`Z` cannot be `given`");
}

#[test]
fn an_object_in_free_colours_must_still_be_there() {
    let lab = ["set = [\"mode=1\"]\nobject = \"box\"\ncolours = \"free\""];
    check(&lab, "box ? 12'h0F0 : 12'h111").passes();
    check(&lab, "12'h111").exits_with(1);
    check(&lab, "x - 300 < 20 && y - 100 < 20 ? 12'h0F0 : 12'h111").exits_with(1);
}
