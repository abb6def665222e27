//! A black picture's finding says what lights it.

use crate::lab_files::example;
use crate::small_design::SmallDesign;
use std::fs;
use testing::project::{Outcome, Project};
use vgabench::Colour;

fn design(inputs: &str, body: &str) -> Project {
    SmallDesign::new(
        &format!("clk_25mhz{inputs}"),
        &format!("assign pixel_clk = clk_25mhz; {body}"),
    )
    .0
}

fn options_of(outcome: &Outcome) -> Option<String> {
    let mut findings = outcome.json["findings"].as_array().unwrap().iter();
    let words = findings.find_map(|finding| finding["try"].as_array())?;
    Some(Vec::from_iter(words.iter().map(|word| word.as_str().unwrap())).join(" "))
}

/// The options are these, and with them the first pixel is lit.
#[track_caller]
fn assert_wakes(project: &Project, given: &str, options: &str) -> Outcome {
    let outcome = project.check(given);
    assert_eq!(
        options_of(outcome.warns(&["blank-screen"])).as_deref(),
        Some(options),
        "{}",
        outcome.printed
    );
    assert_ne!(
        project.dump(&format!("{given} {options}")).pixel(0, 0),
        Colour::BLACK
    );
    outcome
}

#[test]
fn one_switch_of_many_is_named_in_the_finding_the_page_and_by_dump() {
    let project = design(", input [15:0] sw", "assign colour = sw[13] ? 12'hF80 : 0;");
    let advice = "it lights with `sw[13] = 1`; to see that, add `--set 'sw[13]=1'`";
    assert_wakes(&project, "", "--set sw[13]=1").says(advice);
    project.run_on_design("dump", "").exits_with(0).says(advice);
    project.check("--html page.html");
    assert!(
        fs::read_to_string(project.path("page.html"))
            .unwrap()
            .contains("With --set sw[13]=1")
    );
}

#[test]
fn a_button_may_be_active_low_and_act_on_its_release() {
    let body = "reg was = 1, on = 0; assign colour = on ? 12'h0F0 : 0;
                always @(posedge pixel_clk) begin was <= KEY[2]; if (KEY[2] && !was) on <= 1; end";
    assert_wakes(
        &design(", input [3:0] KEY", body),
        "",
        "--set KEY[2]=0@0 --set KEY[2]=1@4 --skip 4",
    );
}

#[test]
fn buttons_that_nothing_names_as_active_low_are_tried_so_too() {
    let body = "reg [2:0] was = 0; reg on = 0; assign colour = on ? 12'h0F0 : 0;
                always @(posedge pixel_clk) begin was <= b; if (was == 7 && b == 5) on <= 1; end";
    assert_wakes(
        &design(", input [2:0] b", body),
        "",
        "--set b=7@0 --set b[1]=0@4 --skip 4",
    )
    .says("active low");
}

#[test]
fn two_inputs_may_be_needed_and_a_third_gets_no_credit() {
    let project = design(
        ", input show, input dim, input [11:0] sw",
        "assign colour = show ? sw : {12{dim && x == 900}};",
    );
    assert_wakes(&project, "", "--set show=1 --set sw=0xFFF");
    assert_wakes(&project, "--set sw=5", "--set show=1");
    project
        .with_file("vgabench.toml", "set = 'show=1@6'")
        .run_on_design("dump", "--set sw=5")
        .says("frame 6 is lit; to see that, add `--skip 6`");
}

#[test]
fn no_input_gets_the_credit_for_time() {
    let body = |frames: u32| {
        format!(
            "reg [7:0] age = 0; always @(posedge pixel_clk) if (x == 0 && y == 100 && age != {frames}) age <= age + 1;
             assign colour = age == {frames} ? {{11'h7FF, sw}} : 0;"
        )
    };
    assert_wakes(&design(", input sw", &body(7)), "", "--skip 6");
    assert_wakes(&design(", input sw", &body(20)), "--skip 2", "--skip 19");
}

#[test]
fn a_key_or_a_text_may_light_it() {
    let project =
        || Project::of("typewriter").edit("typewriter.v", "y < 240 ? keys : text", "SHOWN");
    let showing = |what: &str| project().edit("typewriter.v", "SHOWN", what);
    assert_wakes(&showing("{24{keys[7:0] == 8'h29}}"), "", "--key space@0");
    assert_wakes(&showing("{24{text != 1}}"), "", r"--uart A\r@0");
}

#[test]
fn colour_without_syncs_is_no_picture() {
    let body = "reg running = 1; always @(posedge clk_25mhz) running <= !halt;
                assign pixel_clk = clk_25mhz & (running || x != 5 || y != 5), colour = {12{halt && x == 5 && y == 5}};";
    let outcome = SmallDesign::new("clk_25mhz, input halt", body).0.check("");
    assert_eq!(
        options_of(
            outcome
                .warns(&["blank-screen"])
                .says("found no input or wait")
        ),
        None
    );
}

#[test]
fn against_a_lab_the_error_says_it_too() {
    let project = example("bands").edit(
        "bands.sv",
        "input logic board,",
        "input logic board, power,",
    );
    let outcome = project
        .edit("bands.sv", "if (x >= 640 ||", "if (!power || x >= 640 ||")
        .check("--lab lab");
    assert_eq!(
        options_of(outcome.exits_with(1)).as_deref(),
        Some("--set power=1"),
        "{}",
        outcome.printed
    );
}

#[test]
fn dump_tries_a_labs_own_inputs_too() {
    Project::empty()
        .run("dump --lab switches")
        .exits_with(0)
        .says("add `--set sw=0xFFF`");
}

#[test]
fn a_change_that_no_run_can_reach_is_refused() {
    let far = u64::MAX / 2;
    design(", input sw", "assign colour = 0;")
        .run_on_design("dump", &format!("--set sw=1@{far}"))
        .refuses("comes after the last frame");
    Project::of("typewriter")
        .run_on_design("dump", &format!("--key a@{far}"))
        .refuses("comes after the last frame");
}
