//! Approving frames, and comparing with them.

use std::fs;
use std::path::Path;
use testing::project::{Project, REPOSITORY};
use vgabench::{Colour, Frame};

const FRAME: &str = "golden/objects/640x480-objects.png";
const CHECK: &str = "check --golden golden --json result.json";

fn approved() -> Project {
    let project = Project::of_our_rtl();
    project
        .run("approve --lab objects")
        .exits_with(0)
        .says("2 approved");
    project
}

fn save_with_16_bits_and_alpha(path: &Path) {
    let wide = image::open(path).unwrap().into_rgba16();
    wide.save(path).unwrap();
}

#[test]
fn approving_writes_the_committed_frames_and_then_nothing() {
    let project = approved();
    assert!(
        Frame::open(project.path(FRAME)).unwrap()
            == Frame::open(format!("{REPOSITORY}/{FRAME}")).unwrap()
    );
    project
        .run("approve --lab objects")
        .exits_with(0)
        .says("0 approved, 2 unchanged");
}

#[test]
fn frames_are_compared_by_pixels_not_bytes() {
    let project = approved();
    save_with_16_bits_and_alpha(&project.path(FRAME));
    project.run(CHECK).passes();
    let frame = Frame::open(project.path(FRAME)).unwrap();
    Frame::from_fn(640, 480, |x, y| {
        if (x, y) == (7, 9) {
            Colour::RED
        } else {
            frame.pixel(x, y)
        }
    })
    .save(project.path(FRAME))
    .unwrap();
    project
        .run(CHECK)
        .fails(&["pixel"])
        .says("(7, 9)")
        .says("vgabench approve");
}

#[test]
fn a_wrong_sized_corrupt_or_missing_frame_is_a_clear_failure() {
    let project = approved();
    Frame::from_fn(320, 240, |_, _| Colour::RED)
        .save(project.path(FRAME))
        .unwrap();
    project
        .run(CHECK)
        .fails(&["pixel"])
        .says("it is 320x240, but the picture is 640x480");
    fs::write(project.path(FRAME), b"\x89PNG\r\n\x1a\n cut off").unwrap();
    project.run(CHECK).refuses("corrupt").says(FRAME);
    fs::remove_file(project.path(FRAME)).unwrap();
    project.run(CHECK).refuses("missing").says(FRAME);
}

#[test]
fn nothing_is_approved_in_ci_or_against_the_model() {
    let project = Project::of_our_rtl().edit("pixel_gen.sv", "12'h113", "12'h114");
    project
        .finish(project.command().arg("approve").env("CI", "true"))
        .refuses("in CI");
    project
        .run("approve --lab objects --rtl design")
        .exits_with(1)
        .says("nothing was approved");
    assert!(!project.path("golden").exists());
}

#[test]
fn any_design_can_have_regression_frames() {
    let project = Project::of("de1_bars");
    project
        .run_on_design("approve", "--frames 2 --golden frames")
        .exits_with(0);
    project.check("--golden frames").passes();
    project
        .check("--golden frames --frames 3")
        .refuses("frame-2.png is missing");
    let changed = project.edit("bars.sv", "8'h40", "8'h41");
    changed.check("--golden frames").fails(&["pixel"]);
    changed
        .check("--golden frames/frame-0.png")
        .fails(&["pixel"]);
}
