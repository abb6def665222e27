//! Designs for real boards, checked with no options: pins, resets, clocks and timings are found.

use testing::project::{Project, assert_pixels};

#[test]
fn a_constraint_file_says_which_bits_are_red() {
    let project = Project::of("nexys4_switches");
    project
        .check("--set sw=0x01F")
        .passes()
        .says("red = RGB[3:0]")
        .says("100 MHz");
    assert_pixels(
        &project.dump("--set sw=0x01F"),
        &[(0, 0, 0xff1100), (639, 479, 0xff1100)],
    );
    assert_pixels(
        &project.dump("--set sw=0x01F --pin rgb=RGB"),
        &[(0, 0, 0x0011ff)],
    );
}

#[test]
fn a_line_too_long_only_warns_unless_strict() {
    let project = Project::of("nexys3_stripes");
    project
        .check("")
        .warns(&["h-total"])
        .says("801")
        .says("reset = Sw0");
    project.check("--strict").fails(&["h-total"]);
    assert_pixels(
        &project.dump(""),
        &[
            (110, 50, 0xffffaa),
            (110, 150, 0xff00aa),
            (300, 300, 0x0000aa),
        ],
    );
}

#[test]
fn a_vivado_tree_with_a_clock_wizard_and_a_stale_testbench() {
    let project = Project::of("basys3_wizard");
    project.check("").passes().says("800x600");
    assert_pixels(
        &project.dump(""),
        &[(0, 0, 0x000088), (64, 63, 0x110088), (799, 599, 0xcc9988)],
    );
}

#[test]
fn counters_that_start_at_the_pulse_are_held_to_the_line() {
    let project =
        Project::of("basys3_wizard").edit("lab.srcs/sources_1/new/display.v", "v - 27", "v - 26");
    project
        .check("--timing 800x600")
        .fails(&["offset"])
        .says("1 line up");
}

#[test]
fn the_dac_blanks_and_a_key_resets() {
    let project = Project::of("de1_bars");
    project
        .check("")
        .passes()
        .says("reset = KEY[0] (active low");
    assert_pixels(
        &project.dump(""),
        &[(0, 0, 0x000040), (255, 1, 0xff0140), (639, 479, 0x7fdf40)],
    );
}

#[test]
fn tiny_tapeout_with_a_rom_file() {
    let project = Project::of("tiny_rom");
    project.check("").passes();
    assert_pixels(
        &project.dump(""),
        &[
            (0, 0, 0xff0000),
            (64, 0, 0x00ff00),
            (191, 479, 0x0000ff),
            (192, 479, 0xaa5500),
        ],
    );
}

#[test]
fn a_misnamed_reset_is_confirmed_by_behaviour() {
    let project = Project::of("nexys4_switches").edit("colours.v", "if (reset)", "if (!reset)");
    project
        .check("--lab switches")
        .passes()
        .says("although its name suggests the opposite");
}

#[test]
fn a_clock_and_syncs_with_no_telling_names_are_found() {
    let source =
        std::fs::read_to_string(Project::of("nexys4_switches").source("colours.v")).unwrap();
    let source = source
        .replace("h_sync", "j2")
        .replace("v_sync", "j1")
        .replace("clk", "tock");
    Project::empty()
        .with_file("top.v", source)
        .check("--lab switches")
        .passes()
        .says("hsync = j2, vsync = j1")
        .says("clock = tock");
}

#[test]
fn a_fractional_pixel_enable_is_not_unsteady() {
    let project = Project::of("nexys4_switches")
        .edit(
            "colours.v",
            "reg [1:0] phase;",
            "reg [15:0] phase; wire [16:0] next = phase + 16'd16499;",
        )
        .edit("colours.v", "phase <= phase + 1;", "phase <= next;")
        .edit("colours.v", "if (&phase)", "if (next[16])");
    project.check("--lab switches").passes().says("25.17");
}

#[test]
fn a_line_counted_in_clocks_of_any_speed_is_right_if_its_time_is() {
    let top = "module top(input clk, output hsync, vsync, r, g, b);
          reg [10:0] h, v;
          always @(posedge clk) begin h <= h == 1524 ? 0 : h + 1; if (h == 1524) v <= v == 524 ? 0 : v + 1; end
          assign {hsync, vsync} = {h < 1250 || h >= 1433, v < 490 || v > 491};
          assign {r, g, b} = h < 1220 && v < 480;
        endmodule";
    Project::empty()
        .with_file("top.v", top)
        .check("--clock 48MHz")
        .passes();
}

#[test]
fn a_timing_near_none_fails_a_monitor() {
    Project::of("nexys4_switches")
        .edit("colours.v", "v == 524", "v == 579")
        .check("--set sw=1")
        .fails(&["v-total"]);
}

#[test]
fn a_design_that_needs_its_power_up_state_is_told_so() {
    Project::of("nexys4_objects").check("--power-up").passes();
    let project = Project::of("nexys4_objects").edit(
        "vga_top.v",
        "always @(posedge clk) rgb <= colour;",
        "reg [11:0] tint; always @(posedge clk) begin tint <= tint; rgb <= colour & ~tint; end",
    );
    project.check("").passes();
    project.check("--power-up").fails(&["power-up"]);
}

#[test]
fn a_design_is_dumped_in_its_own_colours_even_with_a_dead_sync() {
    let pixels = [
        (31, 0, 0x222222),
        (32, 0, 0xff8800),
        (35, 479, 0xff8800),
        (600, 204, 0x00ccff),
        (588, 246, 0xff00ff),
    ];
    let project = Project::of("nexys4_objects");
    assert_pixels(&project.dump(""), &pixels);
    let project = project.edit("vga_sync.v", "vcount <= 491", "vcount <= 489");
    assert_pixels(&project.dump(""), &pixels);
}
