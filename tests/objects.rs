//! The course's testbench for the fixed-objects lab. Each test is one line of the marking sheet.
//!
//! `top` is simulated once and compared with the model on every sync edge and every pixel. A
//! failing test prints what is wrong, and where the pictures of the wrong frame are.

use std::sync::LazyLock;
use vgabench::{Check, Report};

static REPORT: LazyLock<Report> = LazyLock::new(|| check("640x480"));

fn check(timing: &str) -> Report {
    let check = Check::lab("objects").timing(timing).golden("golden");
    check
        .out(format!("vgabench-out/objects-{timing}"))
        .run()
        .unwrap()
}

#[test]
fn s01_sync_logic_advances_at_25_mhz() {
    REPORT.assert_meets("S1");
}

#[test]
fn s02_horizontal_count_runs_0_to_799() {
    REPORT.assert_meets("S2");
}

#[test]
fn s03_horizontal_count_advances_at_25_mhz() {
    REPORT.assert_meets("S3");
}

#[test]
fn s04_hsync_is_low_for_656_to_751() {
    REPORT.assert_meets("S4");
}

#[test]
fn s05_horizontal_video_on_for_0_to_639() {
    REPORT.assert_meets("S5");
}

#[test]
fn s06_vertical_count_runs_0_to_524() {
    REPORT.assert_meets("S6");
}

#[test]
fn s07_vertical_count_advances_once_a_line() {
    REPORT.assert_meets("S7");
}

#[test]
fn s08_vsync_is_low_for_490_to_491() {
    REPORT.assert_meets("S8");
}

/// The course's handout has three lines where the standard has two. The RTL can do either.
#[test]
fn s08_or_for_490_to_492_as_the_handout_says() {
    check("640x480-vsync3").assert_meets("S8");
}

#[test]
fn s09_vertical_video_on_for_0_to_479() {
    REPORT.assert_meets("S9");
}

#[test]
fn s10_video_on_when_both_are() {
    REPORT.assert_meets("S10");
}

#[test]
fn o1_wall_paddle_and_ball_are_shown() {
    REPORT.assert_meets("O1");
}

#[test]
fn o2_each_has_a_colour_of_its_own() {
    REPORT.assert_meets("O2");
}

#[test]
fn o3_wall_covers_x_32_to_35() {
    REPORT.assert_meets("O3");
}

#[test]
fn o4_paddle_covers_x_600_to_603_y_204_to_276() {
    REPORT.assert_meets("O4");
}

#[test]
fn o5_ball_covers_x_580_to_588_y_238_to_246() {
    REPORT.assert_meets("O5");
}

#[test]
fn reset_in_mid_frame_restarts_the_picture() {
    REPORT.assert_meets("reset");
}

#[test]
fn random_power_up_gives_the_same_picture() {
    REPORT.assert_meets("power-up");
}

#[test]
fn frames_equal_the_golden_ones() {
    REPORT.assert_meets("golden");
}
