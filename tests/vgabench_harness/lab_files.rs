//! Labs that a file describes, through the two in `examples/labs`.

use std::fs;
use testing::project::{Outcome, Project, assert_pixels};

/// An example's solution as the design, with the lab beside it in `lab`.
pub fn example(name: &str) -> Project {
    let project = Project::empty().with_copy(&format!("examples/labs/{name}/solution"), "");
    project.with_copy(&format!("examples/labs/{name}"), "../lab")
}

pub fn check(name: &str, edits: &[(&str, &str)]) -> Outcome {
    let edit =
        |project: Project, (old, new): &(&str, &str)| project.edit(&format!("{name}.sv"), old, new);
    edits
        .iter()
        .fold(example(name), edit)
        .check("--lab lab/lab.toml")
}

#[track_caller]
pub fn assert_loses(outcome: &Outcome, labels: &[&str], score: u32, says: &str) {
    assert_eq!(
        Vec::from_iter(outcome.exits_with(1).says(says).requirements("failed")),
        labels,
        "{}",
        outcome.printed
    );
    assert_eq!(outcome.json["score"], score);
    assert!(!outcome.printed.contains("approve"));
}

#[test]
fn the_solutions_earn_every_point() {
    for name in ["bands", "racket"] {
        check(name, &[]).passes().says("10 of 10 points");
    }
}

#[test]
fn an_edge_may_be_off_by_the_tolerance_and_no_more() {
    check("bands", &[("y < 160", "y < 161")]).passes();
    let outcome = check("bands", &[("y < 160", "y < 165")]);
    assert_loses(
        &outcome,
        &["B1"],
        7,
        "covers y 165..319, expected 160..319; that is 5 pixels off, and 1 is allowed",
    );
    assert_eq!(
        outcome.json["findings"][0]["pictures"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
    assert_eq!(outcome.json["findings"][0]["location"]["line"], 22);
}

#[test]
fn a_thin_line_may_move_but_not_vanish() {
    check("racket", &[("y == 40 || y == 41", "y == 41 || y == 42")]).passes();
    assert_loses(
        &check("racket", &[("y == 40 || y == 41", "0")]),
        &["R1"],
        8,
        "the #ffffff area at x 0..639, y 40..41 is missing",
    );
}

#[test]
fn a_thin_line_of_a_free_colour_may_move_off_its_place_but_not_vanish() {
    let check = |line: &str| {
        example("racket")
            .edit(
                "../lab/lab.toml",
                "tolerance = 1",
                "tolerance = 2\ncolours = \"free\"",
            )
            .edit("racket.sv", "y == 40 || y == 41", line)
            .check("--lab lab")
    };
    check("y == 42 || y == 43").passes();
    for wrong in ["y == 43 || y == 44", "0"] {
        assert_loses(&check(wrong), &["R1"], 8, "R1");
    }
}

#[test]
fn free_colours_must_be_alike_and_unlike_where_the_references_are() {
    check("bands", &[("12'hFFF : 12'h080", "12'h000 : 12'hF0F")]).passes();
    assert_loses(
        &check("bands", &[("12'hFFF : 12'h080", "12'h080 : 12'h080")]),
        &["B2"],
        8,
        "#008800",
    );
    assert_loses(
        &check(
            "bands",
            &[("12'hFFF : 12'h080", "12'hFFF : x == 64 ? 12'h081 : 12'h080")],
        ),
        &["B2"],
        8,
        "(64, 0)",
    );
}

#[test]
fn colours_are_compared_at_the_depth_that_both_have() {
    let two_bits = |grey| {
        [
            (
                "output logic [11:0] rgb\n);",
                "output logic [1:0] r, g, b\n);\nlogic [11:0] rgb; assign {r, g, b} = {rgb[11:10], rgb[7:6], rgb[3:2]};",
            ),
            ("12'h888", grey),
        ]
    };
    check("bands", &two_bits("12'h888")).passes();
    assert_loses(&check("bands", &two_bits("12'h444")), &["B1"], 7, "#555555");
    assert_loses(
        &check("bands", &[("12'h888", "12'h999")]),
        &["B1"],
        7,
        "#999999",
    );
}

#[test]
fn a_late_colour_is_only_a_warning() {
    let late = [("always_comb", "always_ff @(posedge clk) if (tick)")];
    check("bands", &late).warns(&["offset"]);
}

#[test]
fn red_and_blue_have_one_order_in_every_run() {
    let lab = "[[requirement]]\nlabel = \"B3\"\ntext = \"\"\nset = [\"board=1\"]\n\n[points]";
    let project = example("bands").edit("../lab/lab.toml", "[points]", lab);
    let project = project
        .edit("../lab/solution/bands.sv", "12'h080", "12'h008")
        .edit("bands.sv", "12'h080", "12'h800");
    project.check("--lab lab").exits_with(1);
    project
        .edit("bands.sv", "rgb = 12'hF00", "rgb =  12'h00F")
        .edit("bands.sv", "else rgb = 12'h00F", "else rgb = 12'hF00")
        .check("--lab lab")
        .passes();
}

#[test]
fn motion_may_lag_but_must_have_its_speed() {
    let debounced = |frames: &str| {
        format!(
            "logic [3:0] was = 0; always_ff @(posedge clk) if (tick && x == 0 && y == 100) was <= {{was[2:0], right}}; wire held = was[{frames} - 1];\n  logic [9:0] left"
        )
    };
    check(
        "racket",
        &[
            ("logic [9:0] left", &debounced("2")),
            ("&& right &&", "&& held &&"),
        ],
    )
    .passes();
    assert_loses(
        &check(
            "racket",
            &[
                ("logic [9:0] left", &debounced("3")),
                ("&& right &&", "&& held &&"),
            ],
        ),
        &["R3"],
        8,
        "#ffff00",
    );
    assert_loses(
        &check("racket", &[("left + 4;", "left + 3;")]),
        &["R3"],
        8,
        "moves 15 pixels right in 11 frames, expected 20 pixels right",
    );
    assert_loses(
        &check("racket", &[("&& right &&", "&&")]),
        &["R2", "R3"],
        6,
        "R2: the #ffff00 area moves 4 pixels right a frame, but should stand still",
    );
}

#[test]
fn timing_points_go_together_and_an_input_is_found_by_what_it_does() {
    assert_loses(
        &check("bands", &[("x < 752", "x < 753")]),
        &["S4"],
        6,
        "97 pixels",
    );
    check(
        "bands",
        &[
            ("input logic board,", "input logic spare, pattern,"),
            ("(board)", "(pattern)"),
        ],
    )
    .passes()
    .says("board = pattern");
    assert_loses(
        &check("bands", &[("input logic board,", ""), ("(board)", "(0)")]),
        &["B2"],
        8,
        "no port is left to serve as board",
    );
}

#[test]
fn recorded_frames_give_the_same_verdicts_without_the_solution() {
    let project = example("racket").edit("racket.sv", "left + 4;", "left + 3;");
    let with_solution = project.check("--lab lab");
    project.run("approve --lab lab/lab.toml").exits_with(0);
    fs::remove_dir_all(project.path("lab/solution")).unwrap();
    assert_eq!(
        project.check("--lab lab").exits_with(1).json,
        with_solution.json
    );
    project
        .run("approve --lab lab")
        .refuses("nothing to record");
    let project = project.edit("../lab/lab.toml", "right=0@7", "right=0@8");
    project
        .check("--lab lab")
        .refuses("not recorded for R3 as it is now");
    let project = project
        .edit("../lab/lab.toml", "right=0@8", "right=0@7")
        .with_file("../lab/lab.frames/R1-0.png", "");
    project.check("--lab lab").refuses("R1-0.png is damaged");
}

#[test]
fn the_other_commands_and_the_library_take_a_lab_file() {
    let project = example("bands");
    assert_pixels(
        &project.dump("--lab lab --set board=1"),
        &[(0, 0, 0x008800), (32, 0, 0xffffff)],
    );
    project
        .run("dump --lab lab/lab.toml --out reference.png")
        .exits_with(0);
    project
        .run("list --lab lab")
        .exits_with(0)
        .says("10 in all")
        .says("B2");
    let narrowed = project.check("--lab lab --set board=1");
    assert!(
        narrowed.passes().requirements("passed").contains("B2")
            && narrowed.requirements("not-checked").contains("B1")
    );
    let lab = project.path("lab/lab.toml");
    let report = vgabench::Check::design(project.source(""))
        .against_lab(lab.to_str().unwrap())
        .run()
        .unwrap();
    assert_eq!(report.score(), Some((10.0, 10.0)));
    project
        .with_file("vgabench.toml", "lab = \"../lab/lab.toml\"")
        .check("")
        .passes()
        .says("against the bands lab");
}

#[test]
fn a_mistake_in_the_file_has_its_line_and_a_remedy() {
    for (old, new, line, says) in [
        ("version = 1", "version = 2", 1, "install a newer one"),
        ("\"640x480\"", "\"640x481\"", 3, "640x481"),
        (
            "\"640x480\"",
            "\"25.175 640 600 752 800 480 490 492 525\"",
            3,
            "must rise",
        ),
        ("\"50MHz\"", "\"fast\"", 4, "write it like 100MHz"),
        ("width = 1", "width = 0", 8, "from 1 to 32"),
        ("timing = 4", "timing = nan", 11, "from 0 to"),
        ("tolerance = 1", "tolerence = 1", 18, "`tolerance`"),
        (
            "tolerance = 1",
            "region = { x = [0, 640] }",
            18,
            "within x 0..639",
        ),
        ("\"B2\"", "\"b1\"", 21, "is taken"),
        ("\"B2\"", "\"S4\"", 21, "is taken"),
        ("board=1", "sw=1", 24, "which has board"),
        ("board=1", "board=2", 24, "too wide"),
        ("board=1", "board=1@1", 24, "raise `skip` or `frames`"),
        ("\"free\"", "\"any\"", 25, "`exact` or `free`"),
    ] {
        let project = example("bands").edit("../lab/lab.toml", old, new);
        project
            .check("--lab lab")
            .refuses(&format!("lab/lab.toml:{line}: "))
            .says(says);
    }
}

#[test]
fn a_wrong_reference_is_refused_and_an_empty_requirement_draws_a_warning() {
    let reference = |old, new| example("bands").edit("../lab/solution/bands.sv", old, new);
    reference("x < 752", "x < 753")
        .check("--lab lab")
        .refuses("the reference fails its own lab: S4");
    reference("input logic board,", "")
        .edit("../lab/solution/bands.sv", "(board)", "(0)")
        .check("--lab lab")
        .refuses("no input `board`");
    let project = example("bands").edit(
        "../lab/lab.toml",
        "colours = \"free\"",
        "colours = \"free\"\nregion = { x = [0, 9], y = [0, 9] }",
    );
    project
        .check("--lab lab")
        .warns(&["setup"])
        .says("a black screen would meet B2");
    project
        .run("approve --lab lab")
        .exits_with(0)
        .says("a black screen would meet B2");
}

#[test]
fn gradescope_gets_its_results_even_if_nothing_builds() {
    let results = |project: Project, status| {
        project
            .check("--lab lab --gradescope results.json")
            .exits_with(status);
        serde_json::from_slice::<serde_json::Value>(
            &fs::read(project.path("results.json")).unwrap(),
        )
        .unwrap()
    };
    let wrong = results(
        example("bands")
            .edit("bands.sv", "y < 160", "y < 165")
            .with_file("vgabench.toml", "set = [\"board=1\"]\nout = \"design\""),
        1,
    );
    assert_eq!(
        [
            &wrong["score"],
            &wrong["tests"][2]["score"],
            &wrong["tests"][2]["max_score"]
        ],
        [7.0, 0.0, 3.0]
    );
    assert!(
        wrong["tests"][2]["output"]
            .as_str()
            .unwrap()
            .contains("5 pixels off")
    );
    let broken = results(example("bands").edit("bands.sv", "endmodule", ""), 2);
    assert_eq!(
        (
            broken["score"].as_f64(),
            broken["tests"].as_array().unwrap().len()
        ),
        (Some(0.0), 4)
    );
    assert!(broken["output"].as_str().unwrap().contains("syntax error"));
}

#[test]
fn the_page_says_what_was_run_on_which_sources() {
    let project = example("bands").after("sha256sum bands.sv > ../hash.txt");
    project.check("--lab lab --html page.html").passes();
    let [page, hash] =
        ["page.html", "hash.txt"].map(|name| fs::read_to_string(project.path(name)).unwrap());
    for part in [
        &hash[..64],
        "vgabench check design --lab lab --html page.html",
        "<time datetime=\"20",
        "What was assumed",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("<h2>Findings"));
}
