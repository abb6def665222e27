//! Traces that Icarus recorded, and logs with the flaws that real ones have.

use std::fmt::Write;
use testing::project::{Project, assert_pixels};

fn recorded(project: Project, arguments: &str, file: &str) -> Project {
    let shorter = project.edit("vga_top_tb.v", "#51_000_000", "#34_000_000");
    shorter
        .after(&format!("iverilog -o tb.vvp *.v && vvp tb.vvp {arguments}"))
        .aimed_at(file)
}

/// A blue 640x480 screen as a log of changes, with `colour` given the chance to replace a line's blue.
fn log(pixel_ns: f64, lines: u32, colour: impl Fn(u32) -> &'static str) -> Project {
    let mut text = String::from("0 ns: U U UU UU UU\r\n");
    for line in 0..lines {
        let (y, vsync) = (line % 525, u8::from(!(490..492).contains(&(line % 525))));
        for (x, hsync, blue) in [
            (0, 1, if y < 480 { colour(line) } else { "00" }),
            (640, 1, "00"),
            (656, 0, "00"),
            (752, 1, "00"),
        ] {
            let time = 100.0 + f64::from(line * 800 + x) * pixel_ns;
            write!(
                text,
                "  {} ns {hsync} {vsync} 00 00 {blue}\r\n",
                time.round()
            )
            .unwrap();
        }
    }
    Project::empty()
        .with_file("pins.txt", text)
        .aimed_at("pins.txt")
}

#[test]
fn a_text_log_gets_the_same_verdict_and_picture_as_the_design() {
    let project = recorded(Project::of("nexys4_objects"), "", "pins.txt");
    project.check("--lab objects").passes();
    assert!(project.dump("") == Project::of("nexys4_objects").dump(""));
}

#[test]
fn a_fault_shows_in_a_vcd() {
    let project = recorded(
        Project::of("nexys4_objects").edit("pixel_gen.v", "x <= 588", "x < 588"),
        "+vcd",
        "pins.vcd",
    );
    project
        .check("--lab objects --waves near.vcd")
        .fails(&["object"])
        .says("ball");
    assert!(project.path("near.vcd").metadata().unwrap().len() < 5000);
    project
        .check("--waves design/pins.vcd")
        .refuses("overwrite");
}

#[test]
fn times_rounded_to_nanoseconds_are_not_unsteady() {
    let project = log(1e3 / 25.175, 1100, |_| "10");
    project
        .check("--timing 640x480")
        .passes()
        .says("25.175 MHz");
    assert_pixels(&project.dump(""), &[(0, 0, 0x0000aa), (639, 479, 0x0000aa)]);
}

#[test]
fn unknown_values_count_from_the_first_whole_frame() {
    log(40.0, 1100, |line| if line < 400 { "xx" } else { "10" })
        .check("")
        .passes();
    log(40.0, 1100, |line| if line == 600 { "1X" } else { "10" })
        .check("")
        .fails(&["pixel"])
        .says("unknown")
        .says("(0, 75)");
}

#[test]
fn a_short_trace_says_how_long_it_must_be_and_how_its_lines_are() {
    log(40.0, 63, |_| "10")
        .check("")
        .refuses("2.01 ms long")
        .says("at least 34 ms")
        .says("800 pixels")
        .says("96 pixels");
}

#[test]
fn hours_of_silence_are_a_pause_and_take_no_time_to_scan() {
    let project = log(40.0, 1100, |_| "10");
    let text =
        std::fs::read_to_string(project.source("pins.txt")).unwrap() + "9000 s 1 1 00 00 11\n";
    project
        .with_file("pins.txt", text)
        .check("")
        .fails(&["unsteady-sync"])
        .says("pauses");
}

#[test]
fn a_trace_cannot_be_driven_or_skipped_past_its_end() {
    let project = log(40.0, 1100, |_| "10");
    project.check("--set sw=1").refuses("a trace has no input");
    project.check("--skip 5").refuses("ends before frame 5");
}

/// The same screen as a VCD that counts a step for each half of a 50 MHz clock.
fn unit_steps() -> Project {
    let mut text = String::from(
        "$timescale 1ps $end $scope module top $end $var wire 1 h hsync $end $var wire 1 v vsync $end
         $var wire 3 c rgb [2:0] $end $upscope $end $enddefinitions $end\n",
    );
    for line in 0..1100 {
        let (y, vsync) = (line % 525, u8::from(!(490..492).contains(&(line % 525))));
        for (x, hsync, blue) in [
            (0, 1, u8::from(y < 480)),
            (640, 1, 0),
            (656, 0, 0),
            (752, 1, 0),
        ] {
            let step = 4 * (line * 800 + x);
            writeln!(text, "#{step}\n{hsync}h\n{vsync}v\nb00{blue} c").unwrap();
        }
    }
    Project::empty()
        .with_file("pins.vcd", text)
        .aimed_at("pins.vcd")
}

#[test]
fn a_clock_gives_time_to_a_trace_that_counts_steps() {
    let project = unit_steps();
    project
        .check("")
        .says("give the clock's frequency with --clock");
    let outcome = project.check("--timing 640x480 --clock 50MHz");
    assert_eq!(outcome.passes().json["timing"]["pixel_hz"], 25_000_000);
    project
        .check("--timing 640x480 --clock 100MHz")
        .fails(&["pixel-clock"]);
}

#[test]
fn a_trace_with_swapped_syncs_keeps_its_real_time() {
    let project =
        log(40.0, 1100, |_| "10").after(r"sed -i -E 's/ns ([01]) ([01])/ns \2 \1/' pins.txt");
    let outcome = project.check("--timing 640x480");
    assert_eq!(
        outcome.fails(&["no-sync"]).says("swapped").json["timing"]["pixel_hz"],
        25_000_000
    );
}
