//! Someone else's design held to the objects lab, with the faults that students make.

use crate::project::{Outcome, Project, assert_pixels};

const SYNC: &str = "vga_sync.v";
const PIXELS: &str = "pixel_gen.v";
const COLOUR_REGISTER: &str = "always @(posedge clk) rgb <= colour;";

fn design() -> Project {
    Project::of("nexys4_objects")
}

fn on_black() -> Project {
    design().edit(PIXELS, "12'h222", "12'h000")
}

fn with(file: &str, old: &str, new: &str) -> Outcome {
    design().edit(file, old, new).check("--lab objects")
}

fn colour_late(project: Project, pixels: usize) -> Project {
    let pipeline = format!(
        "reg [47:0] late; always @(posedge clk) begin if (tick) late <= {{late, colour}}; rgb <= late[{} +: 12]; end",
        12 * (pixels - 1)
    );
    project.edit("vga_top.v", COLOUR_REGISTER, &pipeline)
}

#[test]
fn a_right_design_passes_in_its_own_colours() {
    let project = design();
    let outcome = project.check("--lab objects --clock 100MHz");
    assert_eq!(outcome.passes().requirements("passed").len(), 15);
    let pixels = [
        (31, 0, 0x222222),
        (32, 0, 0xff8800),
        (35, 479, 0xff8800),
        (600, 204, 0x00ccff),
        (588, 246, 0xff00ff),
    ];
    assert_pixels(&project.dump(""), &pixels);
}

#[test]
fn what_cannot_be_seen_is_listed_as_not_checked() {
    let outcome = on_black().check("--lab objects");
    assert_eq!(
        outcome.passes().requirements("not-checked"),
        ["S1", "S3", "S5", "S10"].into()
    );
}

#[test]
fn a_late_colour_is_a_warning_up_to_two_pixels() {
    with("vga_top.v", "rgb <= colour;", "if (tick) rgb <= colour;").warns(&["offset"]);
    colour_late(on_black(), 2)
        .check("--lab objects")
        .warns(&["offset"])
        .says("2 pixels right");
    colour_late(on_black(), 3)
        .check("--lab objects")
        .fails(&["offset"]);
}

#[test]
fn video_on_a_clock_ahead_of_the_colour_is_fine() {
    let gated = "reg [11:0] held; always @(posedge clk) held <= colour; always @* rgb = video_on ? held : 0;";
    design()
        .edit("vga_top.v", COLOUR_REGISTER, gated)
        .edit("vga_top.v", "p0(video_on,", "p0(1'b1,")
        .check("--lab objects")
        .passes();
}

#[test]
fn vsync_may_move_with_hsync() {
    with(
        SYNC,
        "if (tick && line_end) vcount",
        "if (tick && hcount == 655) vcount",
    )
    .passes();
    with(SYNC, "vsync <= ~(", "if (hcount == 656) vsync <= ~(").passes();
}

#[test]
fn wrong_lengths_give_measured_and_expected() {
    with(SYNC, "<= 751", "<= 752")
        .fails(&["h-pulse"])
        .says("S4: hsync is low for 97 pixels (656..752), expected 96 (656..751)");
    with(SYNC, ">= 656", "> 656")
        .fails(&["h-pulse"])
        .says("95 pixels (657..751)");
    with(SYNC, "== 799", "== 800")
        .fails(&["h-total"])
        .says("801 pixels, expected 800");
    with(SYNC, "== 524", "== 520")
        .fails(&["v-total"])
        .says("521 lines, expected 525");
}

#[test]
fn a_narrow_counter_is_recognised() {
    let narrow = design().edit(SYNC, "[9:0] vcount", "[8:0] vcount").edit(
        "vga_top.v",
        "wire [9:0] x, y;",
        "wire [9:0] x; wire [8:0] y;",
    );
    narrow
        .check("--lab objects")
        .fails(&["v-total"])
        .says("512 lines")
        .says("overflows");
}

#[test]
fn the_other_reading_of_s8_is_told_its_option() {
    let project = design().edit(SYNC, "<= 491", "<= 492");
    project
        .check("--lab objects")
        .fails(&["v-pulse"])
        .says("--timing 640x480-vsync3");
    project
        .check("--lab objects --timing 640x480-vsync3")
        .passes();
}

#[test]
fn another_mode_altogether_is_one_finding() {
    design()
        .check("--timing 800x600")
        .fails(&["h-total"])
        .says("the timing is 640x480");
}

#[test]
fn misplaced_inverted_and_swapped_syncs_fail() {
    with(SYNC, ">= 490 && vcount <= 491", ">= 489 && vcount <= 490")
        .fails(&["offset"])
        .says("1 line down");
    with(SYNC, "hsync <= ~(", "hsync <= (").fails(&["h-polarity"]);
    with("vga_top.v", "rst_s, hsync, vsync", "rst_s, vsync, hsync")
        .fails(&["no-sync"])
        .says("swapped");
}

#[test]
fn a_wrong_divider_fails() {
    design()
        .edit(SYNC, "div == 3", "div == 1")
        .check("--lab objects --clock 100MHz")
        .fails(&["pixel-clock"])
        .says("50 MHz");
    with(SYNC, "div == 3", "div == 2")
        .fails(&["pixel-clock"])
        .says("33.333 MHz");
}

#[test]
fn unsteady_syncs_fail() {
    with(SYNC, "tick && line_end", "line_end").fails(&["unsteady-sync"]);
    with(
        SYNC,
        "hcount <= 751);",
        "hcount <= 751 || (vcount == 100 && hcount == 10 && div == 1));",
    )
    .fails(&["unsteady-sync"])
    .says("hsync glitches: it goes low for 1 clock, at (10, 100)");
    with(SYNC, "hcount <= 751);", "hcount <= 751 && vcount < 480);")
        .fails(&["unsteady-sync"])
        .says("pauses for 46 lines");
    with(
        SYNC,
        "vcount <= 491);",
        "vcount <= 491 || (vcount == 9 && hcount == 9));",
    )
    .fails(&["unsteady-sync"])
    .says("vsync glitches");
    with(SYNC, "(hcount == 799)", "(hcount == 799 + (vcount == 7))")
        .fails(&["unsteady-sync"])
        .says("801 pixels");
}

#[test]
fn a_dead_sync_fails_and_can_still_be_dumped() {
    let project = design().edit(SYNC, "vcount <= 491", "vcount <= 489");
    project
        .check("--lab objects")
        .fails(&["no-sync"])
        .says("vsync never pulses");
    assert_pixels(
        &project.dump(""),
        &[(32, 0, 0xff8800), (588, 246, 0xff00ff)],
    );
    with(SYNC, "hcount <= 751", "hcount <= 651")
        .fails(&["no-sync"])
        .says("hsync never pulses");
}

#[test]
fn colour_in_the_blanking_fails() {
    with(
        SYNC,
        "hcount < 640 && vcount < 480",
        "hcount < 656 && vcount < 490",
    )
    .fails(&["blanking"])
    .says("x 640..655");
    let one_over = design().edit(SYNC, "hcount < 640", "hcount <= 640");
    one_over
        .check("--lab objects")
        .fails(&["blanking"])
        .says("S5");
    one_over.check("").warns(&["blanking"]);
    design()
        .edit(PIXELS, "if (!video_on) ", "if (1'b0) ")
        .check("")
        .fails(&["blanking"]);
}

#[test]
fn a_wrong_object_is_named() {
    with(PIXELS, "x <= 588", "x < 588")
        .fails(&["object"])
        .says("O5: the ball covers x 580..587, expected 580..588");
    with(PIXELS, "y >= 204", "y > 204")
        .fails(&["object"])
        .says("the paddle covers y 205..276");
    with(PIXELS, "12'hF0F", "12'h0CF")
        .fails(&["object"])
        .says("the paddle and the ball have the same colour");
    with(PIXELS, "x >= 32 && x <= 35", "x >= 35 && x <= 32")
        .fails(&["object"])
        .says("the wall is missing");
    with(PIXELS, "x >= 580 && x <= 588", "x >= 480 && x <= 488")
        .fails(&["object"])
        .says("x 480..488");
}

#[test]
fn one_misplaced_object_on_black_is_no_offset() {
    on_black()
        .edit(PIXELS, "x >= 32 && x <= 35", "x >= 33 && x <= 36")
        .check("--lab objects")
        .fails(&["object"])
        .says("wall");
}

#[test]
fn one_wrong_pixel_or_one_wrong_clock_fails() {
    with(
        PIXELS,
        "colour = 12'h222;",
        "colour = x == 300 && y == 200 ? 12'h223 : 12'h222;",
    )
    .fails(&["pixel"])
    .says("(300, 200)");
    with(
        "vga_top.v",
        "rgb <= colour;",
        "rgb <= x == 9 && y == 8 && tick ? 0 : colour;",
    )
    .fails(&["pixel"])
    .says("glitches");
}

#[test]
fn two_causes_are_two_findings() {
    let project = design()
        .edit(SYNC, "<= 751", "<= 752")
        .edit(PIXELS, "x <= 588", "x < 588");
    project.check("--lab objects").fails(&["h-pulse", "object"]);
}

#[test]
fn a_black_screen_is_one_finding() {
    let project = design().edit("vga_top.v", "rgb <= colour;", "rgb <= 0;");
    project.check("--lab objects").fails(&["object"]);
    project.check("").warns(&["blank-screen"]);
}
