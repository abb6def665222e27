//! Plot interfaces, through `outline` in `examples/labs`.

use crate::lab_files::{assert_loses, check, example};
use std::fs;
use testing::project::{Project, assert_pixels};

const CELL: &str = "assign {x, y, colour} =";
const PLOT: &str = "assign plot =";
const DONE: &str = "assign done = step == 64;";
const LAB: &str = "../lab/lab.toml";

/// The example, with these in place of its requirements.
fn asking(requirements: &str) -> Project {
    let project = example("outline");
    let lab = fs::read_to_string(project.source(LAB)).unwrap();
    let head = lab.split("[[requirement]]").next().unwrap();
    project.with_file(LAB, format!("{head}[[requirement]]\n{requirements}"))
}

#[test]
fn outputs_may_be_registered_and_the_screen_clips() {
    let outcome = check("outline", &[]);
    outcome
        .passes()
        .says("at 160x120 cells")
        .says("9 of 9 points");
    assert_eq!(outcome.json["requirements"].as_array().unwrap().len(), 4);
    assert!(outcome.json["timing"]["name"].is_null());
    let registered = [
        (CELL, "always_ff @(posedge clk) {x, y, colour} <="),
        (PLOT, "always_ff @(posedge clk) plot <="),
        (" && column < 160", ""),
    ];
    check("outline", &registered).passes();
}

#[test]
fn cells_are_taken_just_before_each_rising_edge() {
    let outcome = check(
        "outline",
        &[(CELL, "always_ff @(posedge clk) {x, y, colour} <=")],
    );
    let lost = ["again", "clipped", "square", "time"];
    assert_loses(
        &outcome,
        &lost,
        0,
        "cell (10, 21) is unwritten, expected #00ff00",
    );
}

#[test]
fn an_unwritten_cell_is_not_a_black_one() {
    let outcome = check(
        "outline",
        &[("start && step < 64", "start && step < 64 && ink != 0")],
    );
    let says =
        "64 cells within x 70..86, y 3..19 are not plotted: (70, 3) is unwritten, expected black";
    assert_loses(&outcome, &["square"], 5, says);
    let free = "label = 'any'\ntext = ''\nset = ['ink=1']\ncolours = 'free'";
    let project = asking(free).edit("outline.sv", "ink};", "3'd0};");
    project.check("--lab lab").passes();
    let project = project.edit("outline.sv", "step < 64", "step > 64");
    project.check("--lab lab").fails(&["pixel"]);
}

#[test]
fn a_cell_that_wraps_is_a_stray_one() {
    let outcome = check("outline", &[(" && row < 120", "")]);
    assert_loses(&outcome, &["clipped"], 7, "are plotted, and should not be");
}

#[test]
fn a_lab_may_ask_that_no_cell_lies_off_the_screen() {
    let project = example("outline").edit(LAB, "size =", "must_clip = true, size =");
    project.check("--lab lab").passes();
    let project = project.edit("outline.sv", "column < 160", "column <= 160");
    let says = "cell (160, 115) is plotted, and lies off the screen";
    assert_loses(&project.check("--lab lab"), &["clipped"], 7, says);
}

#[test]
fn the_budget_holds_to_the_clock_and_until_the_last_cell() {
    check("outline", &[("== 64", "== 69")]).passes();
    let outcome = check("outline", &[("== 64", "== 70")]);
    assert_loses(
        &outcome,
        &["time"],
        7,
        "`done` comes after 70 clocks, expected at most 69",
    );
    // It says that it is done at once, and then takes its time.
    let hasty = [
        (
            DONE,
            "assign done = start;\nlogic [1:0] wait_for = 0;\nalways_ff @(posedge clk) wait_for <= wait_for + 1;",
        ),
        ("!rst_n || !start", "!rst_n || step == 64"),
        (
            "if (!done) step <= step + 1",
            "if (step == 0 ? start : wait_for == 0) step <= step + 1",
        ),
        ("start && step < 64", "(start || step > 0) && step < 64"),
    ];
    assert_loses(
        &check("outline", &hasty),
        &["time"],
        7,
        "the last cell is plotted after",
    );
}

#[test]
fn a_broken_handshake_is_charged_once() {
    let never = [(DONE, "assign done = 0;"), ("(!done)", "(step < 64)")];
    assert_loses(
        &check("outline", &never),
        &["time"],
        7,
        "`done` does not rise in",
    );
    let eager = [("!rst_n || !start", "!rst_n"), ("start && step", "step")];
    assert_loses(
        &check("outline", &eager),
        &["again", "time"],
        6,
        "if `start` never rises",
    );
    let polite = [
        eager[0],
        eager[1],
        (DONE, "assign done = start && step == 64;"),
        ("(!done)", "(step < 64)"),
    ];
    check("outline", &polite).says("if `start` never rises");
    let only_once = [
        ("!rst_n || !start", "!rst_n"),
        ("(!done)", "(start && !done)"),
    ];
    assert_loses(
        &check("outline", &only_once),
        &["again"],
        8,
        "are not plotted",
    );
    // With no claim of `clocks`, the picture pays for it.
    let project = asking("label = 'any'\ntext = ''").edit("outline.sv", never[0].0, never[0].1);
    project.check("--lab lab").fails(&["clocks"]);
}

#[test]
fn an_object_is_claimed_in_cells_and_a_handshake_is_optional() {
    let claim = "label = 'wide'\ntext = ''\nset = ['left=9', 'start=1']\nis = { width = 17, x = 9, colour = 'black' }";
    let project = asking(claim)
        .edit(LAB, r#", start = "start", done = "done""#, "")
        .edit(LAB, "[inputs]", "[inputs]\nstart = { width = 1 }");
    project.check("--lab lab").passes();
    let project = project.edit("outline.sv", "{5'd16, along}", "{5'd17, along}");
    project
        .check("--lab lab")
        .fails(&["object"])
        .says("a width of 18");
}

#[test]
fn recorded_frames_keep_the_clocks_and_the_unwritten_cells() {
    let project = example("outline");
    project.run("approve --lab lab").exits_with(0);
    fs::remove_dir_all(project.path("lab/solution")).unwrap();
    project.check("--lab lab").passes();
    let outcome = project
        .edit("outline.sv", "== 64", "== 70")
        .check("--lab lab");
    assert_loses(&outcome, &["time"], 7, "the reference's 64");
}

#[test]
fn dump_shows_the_cells() {
    let frame = example("outline").dump("--lab lab --set left=3 --set top=5 --set ink=4");
    assert_eq!(frame.size(), (160, 120));
    assert_pixels(
        &frame,
        &[(3, 5, 0xFF0000), (19, 21, 0xFF0000), (4, 6, 0x3F3F3F)],
    );
}

#[test]
fn what_does_not_suit_a_plot_interface_is_refused() {
    for (keys, says) in [
        (
            "lag = 1",
            "takes no `key`, `mouse`, `uart`, `chatter` or `lag`",
        ),
        ("[points]\ntiming = 2", "leave out [points]"),
        ("skip = 64", "at most 64"),
        ("clocks = 1\nframes = 2", "leave out `frames`"),
        ("clocks = 1\ntolerance = 2", "this is for a comparison"),
    ] {
        let project = asking(&format!("label = 'any'\ntext = ''\n{keys}"));
        project.check("--lab lab").refuses(says).says("lab.toml:");
    }
    let video = asking("label = 'any'\ntext = ''\nclocks = 1").edit(
        LAB,
        "picture =",
        "timing = '640x480' #",
    );
    video.check("--lab lab").refuses("is for a plot interface");
    let renamed = example("outline").edit("outline.sv", DONE, "wire done = step == 64;");
    let renamed = renamed.edit("outline.sv", "done,    //", "ready, //");
    renamed
        .check("--lab lab")
        .refuses("there is no port `done`");
}

#[test]
fn the_labs_top_is_found_beside_a_supplied_file() {
    let project = example("outline")
        .with_file(
            "../lab/buffer.sv",
            "module buffer(input a, output b);\nassign b = a;\nendmodule\n",
        )
        .edit(LAB, "picture =", "supplied = ['buffer.sv']\npicture =");
    project.check("--lab lab").passes();
}
