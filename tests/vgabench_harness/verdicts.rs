//! What a verdict rests on, and that every report carries it.

use std::fs;
use testing::project::Project;

const REPORTS: &str = "--junit junit.xml --html page.html --waves near.vcd";

fn read(project: &Project, file: &str) -> String {
    fs::read_to_string(project.path(file)).unwrap()
}

#[test]
fn no_report_of_an_earlier_pass_outlives_an_error() {
    let broken = Project::of("nexys4_objects").edit("pixel_gen.v", "x <= 35;", "x <= 35");
    for (project, options) in [
        (broken, ""),
        (Project::of("nexys4_objects"), "--timing 3x4x5"),
        (Project::of("nexys4_objects"), "--frames many"),
    ] {
        let files = ["junit.xml", "page.html", "near.vcd"];
        project
            .run(&format!("check --frames 1 {REPORTS}"))
            .exits_with(0);
        let passed = files.map(|file| read(&project, file));
        let outcome = project.check(&format!("{options} {REPORTS}"));
        assert_eq!(outcome.exits_with(2).json["verdict"], "error", "{options}");
        for (file, passed) in files.iter().zip(passed) {
            assert!(read(&project, file) != passed, "{file}");
        }
        assert!(read(&project, "junit.xml").contains("<failure"));
    }
}

#[test]
fn a_requirement_whose_input_is_missing_never_passes() {
    let project = Project::of("small_patterns")
        .edit("top.v", "sw, btn,", "sw, input unused,")
        .edit("top.v", "case (btn)", "case (4'd0)");
    let outcome = project.check("--lab patterns --timing 640x480");
    assert!(!outcome.exits_with(1).requirements("passed").contains("P7"));
}

#[test]
fn what_could_not_be_measured_never_passes() {
    // One frame in two is a line short.
    let unsteady = Project::of("nexys4_objects").edit(
        "vga_sync.v",
        "wire frame_end = (vcount == 524);",
        "reg odd = 0; wire frame_end = vcount == 524 - 30 * odd;
         always @(posedge clk) if (tick && line_end && frame_end) odd <= !odd;",
    );
    let outcome = unsteady
        .edit("vga_sync.v", "<= 491", "<= 493")
        .check("--lab objects");
    assert!(
        !outcome.exits_with(1).requirements("passed").contains("S6"),
        "{}",
        outcome.printed
    );
}

#[test]
fn syncs_that_die_in_a_skipped_frame_fail() {
    let dying = Project::of("nexys4_objects").edit(
        "vga_sync.v",
        "assign tick = (div == 3);",
        "reg [23:0] age = 0; always @(posedge clk) if (!age[23]) age <= age + 1;
         assign tick = div == 3 && !age[23];",
    );
    dying.check("--skip 8").exits_with(1);
}

#[test]
fn the_wall_stands_on_every_line_of_a_taller_picture() {
    let project = Project::of("nexys4_objects");
    let taller = [
        ("== 524", "== 544"),
        (">= 490", ">= 510"),
        ("<= 491", "<= 511"),
        ("< 480", "< 500"),
    ]
    .into_iter()
    .fold(project, |project, (old, new)| {
        project.edit("vga_sync.v", old, new)
    });
    let mut command = taller.command();
    command.args(["check", "design", "--lab", "objects", "--timing"]);
    command.arg("25 640 656 752 800 500 510 512 545 -hsync -vsync");
    taller.finish(&mut command).exits_with(0);
}

#[test]
fn with_no_path_the_working_folder_is_checked() {
    let project = Project::of("nexys4_objects").edit("vga_sync.v", "<= 751", "<= 760");
    let mut command = project.command();
    command.current_dir(project.source(""));
    command.args(["check", "--lab", "objects", "--out", "../out"]);
    project.finish(&mut command).exits_with(1).says("h-pulse");
    // One folder up there is no design, only a folder that holds one.
    project
        .run("check")
        .exits_with(0)
        .says("this is vgabench's own RTL, and not design/");
}

#[test]
fn only_the_command_line_narrows_a_check() {
    let deaf = Project::of("nexys4_switches").edit("colours.v", "? sw :", "? sw & 12'hFDF :");
    let narrowed = deaf.check("--lab switches --set sw=1");
    assert_eq!(narrowed.passes().json["narrowed"], true);
    deaf.with_file("vgabench.toml", "set = [\"sw=1\"]\nframes = 1")
        .check("--lab switches")
        .fails(&["pixel"])
        .says("vgabench.toml sets set sw=1, frames = 1");
}

#[test]
fn a_porch_is_given_only_if_the_pictures_edges_were_seen() {
    let porches = |project: Project| {
        let timing = &project.check("").json["timing"];
        ["horizontal", "vertical"].map(|axis| timing[axis]["front_porch"].as_u64())
    };
    assert_eq!(porches(Project::of("nexys4_objects")), [Some(16), Some(10)]);
    // Only the wall reaches an edge, at the top and the bottom.
    let on_black = Project::of("nexys4_objects").edit("pixel_gen.v", "12'h222", "12'h000");
    assert_eq!(porches(on_black), [None, Some(10)]);
}

#[test]
fn one_build_of_our_rtl_passes_and_says_what_the_others_show() {
    Project::empty()
        .run("check --lab patterns --timing 640x480")
        .exits_with(0)
        .says("P12 not checked: only another build shows it");
}

#[test]
fn a_stray_heading_before_the_top_is_not_passed_over_as_an_unused_module() {
    for stray in ["module ", "module spare (input a);\n"] {
        let heading = format!("{stray}module console");
        let project = Project::of("console").edit("console.v", "module console", &heading);
        project.check("").refuses("console.v:");
    }
}
