//! Lab files that leave things to the student, through `ball` and `cursor` in `examples/labs`.

use crate::bare_scan::drawing;
use crate::lab_files::{assert_loses, check, example};
use std::fs;
use testing::project::{Outcome, Project};

const ROUND: &str = "(x - ball_x) * (x - ball_x) + (y - ball_y) * (y - ball_y) <= radius * radius";
const AT_THE_RIGHT: &str = "if (ball_x + radius >= 639) east <= 0;";

#[test]
fn any_ball_that_keeps_the_claims_passes() {
    check("ball", &[]).passes().says("12 of 11 points");
    let another = [
        (
            "RADIUS = 16, STEP_X = 7, STEP_Y = 5",
            "RADIUS = 40, STEP_X = 12, STEP_Y = 20",
        ),
        ("12'h04C", "12'h0F0"),
        ("12'hFFF", "12'h000"),
    ];
    check("ball", &another).passes().says("12 of 11 points");
    // It turns a step late, and is not drawn while it is over the top.
    let careless = [
        ("end else if (y == 481) begin", ""),
        ("else if (in_ball)", "else if (in_ball && ball_y >= radius)"),
    ];
    check("ball", &careless).passes();
}

#[test]
fn what_a_ball_is_costs_nothing_of_how_it_moves() {
    let square = "x >= ball_x - radius && x <= ball_x + radius && y >= ball_y - radius && y <= ball_y + radius";
    let outcome = check("ball", &[(ROUND, square), ("12'h04C", "12'h900")]);
    assert_loses(
        &outcome,
        &["colour", "round"],
        9,
        "the ball is a rectangle at",
    );
    outcome.says("is red (#990000), expected anything but red");
    let pictures = outcome.json["findings"][0]["pictures"].to_string();
    assert!(pictures.contains("actual") && !pictures.contains("expected"));
    let with_a_caption = [(
        "else if (in_ball)",
        "else if (in_ball || y == 1 && x > 9 && x < 30)",
    )];
    assert_loses(
        &check("ball", &with_a_caption),
        &["round"],
        10,
        "has 2 pieces",
    );
}

#[test]
fn each_edge_earns_its_share() {
    for (wrong, score, says) in [
        (
            "if (ball_x + radius >= 600) east <= 0;",
            11,
            "short of the right edge",
        ),
        (
            "if (ball_x >= 645) east <= 0;",
            11,
            "past the right edge before it turns",
        ),
        (
            "if (ball_x + radius >= 639) ball_x <= radius + 1;",
            10,
            "jumps back from the right edge",
        ),
        (
            "if (ball_x + radius >= 639) ball_x <= 639 - radius;",
            10,
            "stops at the right edge",
        ),
    ] {
        assert_loses(
            &check("ball", &[(AT_THE_RIGHT, wrong)]),
            &["bounces"],
            score,
            says,
        );
    }
    assert_loses(
        &check("ball", &[(AT_THE_RIGHT, "")]),
        &["bounces"],
        9,
        "leaves the screen at the right edge",
    );
}

#[test]
fn one_fault_has_one_finding() {
    let outcome = check("ball", &[("STEP_X = 7", "STEP_X = 0")]);
    assert_loses(
        outcome.fails(&["object"]),
        &["bounces", "diagonal"],
        8,
        "does not move across",
    );
    assert_eq!(
        outcome.printed.matches("error[").count(),
        1,
        "{}",
        outcome.printed
    );
    let outcome = check("ball", &[("12'h04C", "12'hFFF")]);
    assert_eq!(
        outcome
            .says("the ball is missing")
            .printed
            .matches("error[")
            .count(),
        1,
        "{}",
        outcome.printed
    );
    assert_eq!(outcome.json["score"], 2);
}

#[test]
fn a_speed_must_be_steady() {
    for (step, says) in [
        ("ball_y / 20", "not steady"),
        ("40", "moves 40 pixels a frame up or down, expected 1 to 32"),
    ] {
        let outcome = check("ball", &[("ball_y + STEP_Y", &format!("ball_y + {step}"))]);
        assert!(
            outcome
                .says(says)
                .requirements("failed")
                .contains("diagonal")
        );
    }
    let vanishes = [("else if (in_ball)", "else if (in_ball && ball_x < 400)")];
    check("ball", &vanishes)
        .exits_with(1)
        .says("diagonal: the ball stops moving across");
    let trembles = [(
        "if (ball_y - radius <= 0) south <= 1;",
        "south <= ball_y <= 240;",
    )];
    check("ball", &trembles)
        .exits_with(1)
        .says("never three the same way");
}

#[test]
fn a_bonus_and_what_is_worth_nothing_cannot_fail_a_design() {
    let outcome = check("ball", &[("grow ? 2 * RADIUS", "grow ? RADIUS + 1")]);
    outcome
        .exits_with(0)
        .says("has a width of 35, expected 60 to 640")
        .says("11 of 11 points");
    assert!(outcome.requirements("failed").contains("big"));
    let late = example("cursor").edit("cursor.sv", "y == 524", "y == 525");
    let with = |points: &str| format!("[points]\n{points}\n[inputs]");
    let late = late.edit("../lab/lab.toml", "[inputs]", &with("S6 = 0"));
    assert_eq!(
        late.check("--lab lab").warns(&["v-total"]).json["score"],
        10
    );
    let late = late.edit("../lab/lab.toml", "S6 = 0", "S6 = 3");
    assert_loses(&late.check("--lab lab"), &["S6"], 10, "10 of 15 points");
}

#[test]
fn a_cursor_may_start_anywhere_and_take_any_step() {
    let own = [
        ("STEP = 8", "STEP = 33"),
        ("place = 200", "place = 90"),
        ("12'h0F0", "12'h282"),
    ];
    let outcome = check("cursor", &own);
    outcome
        .passes()
        .says("10 of 12 points")
        .says("style not checked: it is marked by hand");
    let unnamed = [
        (
            "logic       left,\n    input  logic       right",
            "logic [3:0] key",
        ),
        ("{left, right}", "~{key[2], key[0]}"),
    ];
    check("cursor", &unnamed)
        .passes()
        .says("left = key[2] (active low)");
}

#[test]
fn a_fault_of_the_cursor_costs_only_its_own_points() {
    let bouncing = [
        ("if (calm == CALM_CLOCKS) held", "held"),
        ("STEP = 8", "STEP = 2"),
    ];
    assert_loses(
        &check("cursor", &bouncing),
        &["debounce"],
        8,
        "ends 14 pixels right of its place",
    );
    assert_loses(
        &check("cursor", &[("x[4:0] == 0", "x[5:0] == 0")]),
        &["ruler"],
        8,
        "ruler",
    );
    assert_loses(
        &check("cursor", &[("place - STEP", "place + STEP")]),
        &["buttons"],
        8,
        "moved 8 pixels right on a press of `left`",
    );
    assert_loses(
        &check("cursor", &[("if (pressed[0])", "if (0)")]),
        &["buttons"],
        8,
        "1 of 2 cases held",
    );
    let repeats = [(
        "if (pressed[1]) place <= place - STEP",
        "if (held[1] && x == 0 && y == 480) place <= place - 20",
    )];
    assert_loses(
        &check("cursor", &repeats),
        &["buttons"],
        8,
        "while the button is held",
    );
}

#[test]
fn growing_is_no_move_and_a_forgiven_button_excuses_no_debouncer() {
    check("cursor", &[("x >= place", "x >= 200")])
        .exits_with(1)
        .says("changes its size on a press of `left`");
    let blinking = "else if (x == 3 && y == 3 && blink)";
    let project = example("cursor")
        .edit("../lab/lab.toml", "\"share\"", "1")
        .edit("../lab/lab.toml", "ignore = [", "region = { y = [9, 479] }\nignore = [")
        .edit("cursor.sv", "if (pressed[0])", "if (0)")
        .edit("cursor.sv", "  int calm", "  logic blink = 0;\n  always_ff @(posedge clk) if (x == 0 && y == 480) blink <= !blink;\n  int calm")
        .edit("cursor.sv", "else if (x[4:0] == 0)", &format!("{blinking} {{red, green, blue}} = 0;\nelse if (x[4:0] == 0)"));
    assert_loses(
        &project.check("--lab lab"),
        &["debounce"],
        8,
        "does not change on a press",
    );
}

#[test]
fn an_ignored_object_cannot_hide_what_is_asked_for() {
    for (old, new) in [("12'hFFF", "12'h0F0"), ("12'h004", "12'h040")] {
        assert!(
            check("cursor", &[(old, new)])
                .requirements("failed")
                .contains("ruler")
        );
    }
}

#[test]
fn claims_hold_from_recorded_frames() {
    let project = example("cursor").edit("cursor.sv", "place - STEP", "place + STEP");
    let with_solution = project.check("--lab lab");
    project.run("approve --lab lab").exits_with(0);
    fs::remove_dir_all(project.path("lab/solution")).unwrap();
    assert_eq!(
        project.check("--lab lab").exits_with(1).json,
        with_solution.json
    );
}

#[test]
fn the_author_is_told_what_will_be_done_and_what_the_reference_measures() {
    let listed = example("cursor").run("list --lab lab");
    listed
        .exits_with(0)
        .says("press left: in frame 11 the cursor moves by x -40 to -1 and y 0");
    listed.says("the picture is the reference's in x 0..639, y 0..479, but for the cursor");
    let slow = example("ball").edit("../lab/lab.toml", "x = [1, 32]", "x = [1, 4]");
    slow.run("list --lab lab").refuses("the reference fails its own lab: diagonal: the ball moves 7 pixels a frame across, expected 1 to 4");
    let bonus = example("ball").edit("../lab/lab.toml", "[60, 640]", "[70, 640]");
    bonus.run("list --lab lab").refuses("has a width of 65");
}

#[test]
fn a_mistake_in_a_claim_has_its_line() {
    for (old, new, line, says) in [
        ("\"green\"", "\"teal\"", 12, "one of red, orange"),
        ("[\"cursor\"]", "[\"arrow\"]", 18, "add [object.arrow]"),
        ("\"share\"", "3", 25, "from 1 to 2"),
        ("[-40, -1]", "[-1, -40]", 27, "`[low, high]`"),
        ("[\"left\"]", "[\"left*0\"]", 27, "up*20"),
        ("press = [\"left\"]", "points = 1", 27, "not of one case"),
        ("press = [\"left\"]", "lag = 1", 27, "for a comparison"),
        ("press = [\"left\"], ", "", 27, "needs a `press`"),
        ("{ x = [1, 40], y = 0 }", "{}", 28, "claims nothing"),
        ("[\"left\"]", "[\"left*999\"], hold = 99", 27, "over within"),
        ("\"2ms\"", "\"2s\"", 37, "up to 30 ms"),
    ] {
        let project = example("cursor").edit("../lab/lab.toml", old, new);
        project
            .run("list --lab lab")
            .refuses(&format!("lab.toml:{line}: "))
            .says(says);
    }
}

/// A design that shows `colour`, against one requirement. Its solution shows `right`.
fn judged(keys: &str, right: &str, colour: &str) -> Outcome {
    let showing = |colour| {
        let presses = "logic was = 0; logic [9:0] n = 0; always_ff @(posedge clk) begin was <= go; if (go && !was) n <= n + 1; end";
        drawing(
            " input go, input [1:0] sw,",
            &format!("{presses} assign rgb = !visible ? 0 : {colour};"),
        )
    };
    let solution: Project = showing(right);
    let file = format!(
        "version = 1\nname = \"lab\"\ntiming = \"640x480\"\nreference = \"solution\"\n\
         inputs.go.width = 1\ninputs.sw.width = 2\n[[requirement]]\nlabel = \"A\"\ntext = \"\"\n{keys}"
    );
    showing(colour)
        .with_file(
            "../lab/solution/screen.sv",
            fs::read(solution.source("screen.sv")).unwrap(),
        )
        .with_file("../lab/lab.toml", file)
        .check("--lab lab")
}

#[test]
fn a_place_and_a_size_are_told_with_their_line() {
    let keys = "is = { x = 100, y = 50, width = 9, height = 9 }";
    let square =
        |last: u32| format!("x >= 100 && x <= {last} && y >= 50 && y <= 58 ? 12'hFFF : 12'h222");
    let outcome = judged(keys, &square(108), &square(107));
    outcome
        .fails(&["object"])
        .says("the object covers x 100..107, expected 100..108");
    assert!(outcome.json["findings"][0]["location"]["line"].is_number());
}

#[test]
fn some_cases_may_be_enough_and_what_comes_before_is_not_measured() {
    let keys =
        "need = 1\nis = { colour = \"green\" }\nfor = [{ set = [\"sw=1\"] }, { set = [\"sw=2\"] }]";
    let at = |setting: u32| format!("sw == {setting} && x < 9 ? 12'h0F0 : 12'h222");
    judged(keys, &at(1), &at(2)).passes();
    judged(keys, &at(1), &at(3))
        .exits_with(1)
        .says("0 of 2 cases held");

    let keys = "before = [\"go*3\"]\npress = [\"go*2\"]\nmoves = { x = 0 }";
    let stops_at = |n: u32| format!("x - 10 * (n < {n} ? n : {n}) - 50 < 9 ? 12'hFFF : 12'h222");
    judged(keys, &stops_at(3), &stops_at(2)).passes();
    judged(keys, &stops_at(3), &stops_at(4))
        .exits_with(1)
        .says("moved 10 pixels right on 2 presses of `go`");
}

#[test]
fn a_button_that_does_nothing_is_not_debounced() {
    let outcome = judged(
        "press = [\"go\"]\nchatter = \"1ms\"",
        "n > 0 ? 12'hFFF : 12'h222",
        "12'h222",
    );
    outcome
        .exits_with(1)
        .says("does not change on a press of `go`");
}
