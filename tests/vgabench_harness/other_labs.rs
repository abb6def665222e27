//! Someone else's design held to the other four labs. Our RTL, given as a PATH and changed where
//! the labs leave a choice, serves as that design.

use testing::project::{Outcome, Project};

const PATTERNS: &str = "--lab patterns --timing 640x480 --param FULL_HD=0";

fn patterns(file: &str, old: &str, new: &str) -> Outcome {
    Project::of_our_rtl()
        .edit(&format!("patterns/{file}.sv"), old, new)
        .aimed_at("patterns")
        .check(PATTERNS)
}

fn shapes(file: &str, old: &str, new: &str) -> Outcome {
    Project::of_our_rtl()
        .edit(&format!("shapes/{file}.sv"), old, new)
        .check("--lab shapes")
}

#[test]
fn our_own_labs_pass_as_a_path() {
    let project = Project::of_our_rtl();
    for lab in ["objects", "switches", "stripes", "patterns", "shapes"] {
        let outcome = project.check(&format!("--lab {lab}"));
        let mut unchecked = outcome.passes().requirements("not-checked");
        // A shape never touches the picture's edges, so video-on does not show.
        unchecked.retain(|label| lab != "shapes" || !label.starts_with('S'));
        assert!(unchecked.is_empty(), "{lab}: {unchecked:?}");
    }
}

#[test]
fn their_files_serve_as_any_other_lab_file() {
    let project = Project::of_our_rtl()
        .edit("pixel_gen.sv", "12'd580", "12'd581")
        .edit("shapes/shape_motion.sv", "STEP = 12'd5", "STEP = 12'd4")
        .with_copy("rtl", "../rtl")
        .with_copy("examples/labs", "../examples/labs");
    let check = |lab| project.check(&format!("--lab examples/labs/{lab}"));
    check("objects")
        .fails(&["object"])
        .says("O5: the ball covers x 581..588");
    check("shapes")
        .fails(&["object"])
        .says("H4: the square moved 4 pixels up");
    check("switches").passes();
    check("stripes").passes();
}

#[test]
fn every_switch_is_tried() {
    Project::of("nexys4_switches")
        .check("--lab switches")
        .passes();
    let deaf = Project::of("nexys4_switches").edit("colours.v", "? sw :", "? sw & 12'hFDF :");
    deaf.check("--lab switches")
        .fails(&["pixel"])
        .says("what should light green[1] lights nothing");
}

#[test]
fn the_colour_order_is_learned_only_where_nothing_states_it() {
    let project = Project::of("nexys4_switches").edit(
        "colours.v",
        "? sw :",
        "? {sw[3:0], sw[7:4], sw[11:8]} :",
    );
    project
        .check("--lab switches")
        .fails(&["pixel"])
        .says("red and blue are exchanged");
    Project::of("nexys4_switches")
        .with_file("board.ucf", "")
        .check("--lab switches")
        .passes()
        .says("other way round");
}

#[test]
fn a_labs_inputs_are_found_by_other_names_or_given() {
    let renamed = |name: &str| {
        let project = Project::of_our_rtl().edit(
            "shapes/shapes_top.sv",
            "wire        up,",
            &format!("wire {name},"),
        );
        project.edit(
            "shapes/shapes_top.sv",
            "colour, up,",
            &format!("colour, {name},"),
        )
    };
    renamed("btnU")
        .check("--lab shapes")
        .passes()
        .says("up = btnU");
    renamed("j3").check("--lab shapes").passes().says("up = j3");
    let lacking = Project::of("nexys4_objects").check("--lab shapes");
    assert!(lacking.exits_with(1).requirements("failed").contains("H4"));
}

#[test]
fn stripes_is_held_to_timing_and_blanking_alone() {
    let project = Project::of("nexys3_stripes");
    project.check("--lab stripes").fails(&["h-total"]);
    project
        .edit("scanner.v", "col == 800", "col == 799")
        .check("--lab stripes")
        .passes();
}

#[test]
fn patterns_leaves_the_disc_its_setting_and_size() {
    let outcome = patterns(
        "pattern_gen",
        "4'b1011: colour = on_disc ? YELLOW",
        "4'b1111: colour = on_disc ? CYAN",
    );
    assert!(outcome.passes().requirements("passed").contains("P9"));
    patterns("pattern_gen", "x < 12'd2 * THIRD", "x <= 12'd2 * THIRD").passes();
}

#[test]
fn patterns_holds_the_fixed_rows_exactly() {
    patterns("pattern_scale", "x[8] ^ y[8]", "x[8] ^ y[7]")
        .fails(&["pixel"])
        .says("P7")
        .says("btn=0b0100");
    patterns(
        "pattern_gen",
        "default: colour = BLACK",
        "default: colour = WHITE",
    )
    .fails(&["pixel"])
    .says("P13");
}

#[test]
fn patterns_ball_must_be_red_diagonal_and_whole() {
    patterns("pattern_gen", "on_ball ? RED", "on_ball ? GREEN")
        .fails(&["object"])
        .says("is green (#00ff00), expected pure red");
    patterns("ball_motion", "y + 12'd1;", "y;")
        .fails(&["object"])
        .says("not diagonal");
    let tearing = Project::of_our_rtl()
        .edit("patterns/ball_motion.sv", "rst || frame_end", "1'b1")
        .aimed_at("patterns");
    tearing
        .check(&format!("{PATTERNS} --param BALL_DIVIDER_BITS=11"))
        .fails(&["object"])
        .says("P11");
}

#[test]
fn patterns_forgives_the_courses_early_vsync() {
    let early = Project::of_our_rtl()
        .edit("patterns/patterns_top.sv", "4 : 10", "4 : 9")
        .edit("patterns/patterns_top.sv", "36 : 33", "36 : 34");
    early
        .aimed_at("patterns")
        .check(PATTERNS)
        .warns(&["offset"]);
}

#[test]
fn shapes_leaves_three_geometries_free_but_different() {
    shapes("shape_gen", "dx < 12'd3 || dy < 12'd3", "y[2]").passes();
    shapes(
        "shape_gen",
        "distance_squared < 24'(REACH) * 24'(REACH)",
        "in_square",
    )
    .fails(&["object"])
    .says("the disc is a rectangle");
}

#[test]
fn shapes_holds_the_square_the_colours_and_the_steps() {
    shapes("shape_gen", "dx < REACH &&", "dx <= REACH &&")
        .fails(&["object"])
        .says("the square covers x 270..370");
    shapes("shapes_top", "3'b010", "3'b110")
        .fails(&["object"])
        .says("H3");
    shapes("shape_motion", "STEP = 12'd5", "STEP = 12'd4")
        .fails(&["object"])
        .says("moved 4 pixels up on a press of `up`, expected 5 pixels up");
    shapes("shape_motion", "buttons & ~held", "buttons")
        .fails(&["object"])
        .says("H4");
    shapes("shape_motion", "else if (left)", "if (left)")
        .fails(&["object"])
        .says("H4");
}

#[test]
fn shapes_must_be_black_in_reset() {
    let project = Project::of_our_rtl().edit(
        "shapes/shapes_top.sv",
        "on_shape ? ink : '0",
        "on_shape || reset ? ink : '0",
    );
    project
        .edit("vga_output.sv", " && !rst", "")
        .check("--lab shapes")
        .fails(&["pixel"])
        .says("H6");
}
