//! Our own RTL with one fault, really compiled, must fail at the right requirement.

use testing::project::{Outcome, Project};
use vgabench::Frame;

fn check(project: &Project, lab: &str) -> Outcome {
    project.run(&format!(
        "check --lab {lab} --rtl design --json result.json"
    ))
}

#[track_caller]
fn assert_fails_at(lab: &str, (file, old, new): (&str, &str, &str), requirements: &[&str]) {
    let outcome = check(&Project::of_our_rtl().edit(file, old, new), lab);
    assert_eq!(
        outcome.exits_with(1).codes("error").len(),
        1,
        "{}",
        outcome.printed
    );
    let unjudged = outcome.requirements("not-checked");
    assert!(
        lab != "objects" || unjudged.is_empty(),
        "{}",
        outcome.printed
    );
    assert_eq!(
        Vec::from_iter(outcome.requirements("failed")),
        requirements,
        "{}",
        outcome.printed
    );
}

#[test]
fn an_unchanged_copy_meets_every_requirement() {
    assert_eq!(
        check(&Project::of_our_rtl(), "objects")
            .passes()
            .requirements("passed")
            .len(),
        17
    );
}

#[test]
fn the_balls_right_edge_fails_o5_and_leaves_three_pictures() {
    let project = Project::of_our_rtl().edit("pixel_gen.sv", "12'd588", "12'd587");
    assert_eq!(
        check(&project, "objects")
            .fails(&["object"])
            .requirements("failed"),
        ["O5"].into()
    );
    let [expected, actual, diff] = ["expected", "actual", "diff"].map(|kind| {
        Frame::open(project.path(&format!("vgabench-out/frame-0.{kind}.png"))).unwrap()
    });
    let places = || (0..480).flat_map(|y| (0..640).map(move |x| (x, y)));
    let wrong: Vec<_> = places()
        .filter(|&(x, y)| expected.pixel(x, y) != actual.pixel(x, y))
        .collect();
    let marked: Vec<_> = places()
        .filter(|&(x, y)| diff.pixel(x, y) == diff.pixel(588, 238))
        .collect();
    assert_eq!(wrong, Vec::from_iter((238..=246).map(|y| (588, y))));
    assert_eq!(marked, wrong);
}

#[test]
fn a_misplaced_ball_leaves_reset_and_power_up_passed() {
    assert_fails_at("objects", ("pixel_gen.sv", "12'd580", "12'd581"), &["O5"]);
}

#[test]
fn colour_during_reset_fails_its_own_requirement() {
    let fault = ("vga_output.sv", " && !rst", "");
    assert_fails_at("objects", fault, &["reset"]);
}

#[test]
fn the_end_of_hsync_fails_s4() {
    assert_fails_at(
        "objects",
        (
            "vga_sync.sv",
            "x < 12'(H_PULSE_END)",
            "x <= 12'(H_PULSE_END)",
        ),
        &["S4"],
    );
}

#[test]
fn the_last_line_fails_s6() {
    assert_fails_at(
        "objects",
        ("vga_sync.sv", "V_BACK_PORCH - 1", "V_BACK_PORCH"),
        &["S6"],
    );
}

#[test]
fn a_register_without_reset_fails() {
    assert_fails_at(
        "objects",
        ("vga_sync.sv", "      phase <= '0;\n", ""),
        &["power-up", "reset"],
    );
}

#[test]
fn an_input_that_skips_a_synchroniser_stage_fails() {
    let outcome = check(
        &Project::of_our_rtl().edit("synchroniser.sv", "<= settling", "<= raw"),
        "switches",
    );
    outcome.fails(&["pixel"]).says("clocks into the run");
}

#[test]
fn one_constant_fails_each_other_lab() {
    assert_fails_at(
        "switches",
        ("switches/switches_top.sv", "switches[7:4]", "switches[8:5]"),
        &["W1"],
    );
    assert_fails_at(
        "stripes",
        ("stripes/box_axis.sv", "SPEED = 12'd8", "SPEED = 12'd4"),
        &["T1"],
    );
    assert_fails_at(
        "patterns",
        (
            "patterns/ball_motion.sv",
            "HEIGHT - SIZE - 1",
            "HEIGHT - SIZE - 2",
        ),
        &["P12"],
    );
    assert_fails_at(
        "shapes",
        ("shapes/shape_motion.sv", "12'd635", "12'd630"),
        &["H5"],
    );
}
