//! Partial points, bonuses, marks by hand and hidden results, in each kind of report.

use crate::lab_files::example;
use serde_json::{Value, json};
use std::fs;
use testing::project::Project;

fn read(project: &Project, name: &str) -> String {
    fs::read_to_string(project.path(name)).unwrap()
}

fn gradescope(project: &Project) -> Value {
    let design = project.path("design");
    project.run(&format!(
        "check {} --lab lab --gradescope results.json",
        design.display()
    ));
    let text = read(project, "results.json");
    assert!(
        !text.contains(design.to_str().unwrap()) && !text.contains(".png"),
        "{text}"
    );
    serde_json::from_str(&text).unwrap()
}

#[test]
fn a_missed_bonus_and_a_mark_by_hand_fail_nothing() {
    let style = "[[requirement]]\nlabel = \"style\"\ntext = \"it is tidy\"\npoints = 2\nby_hand = true\n\n[object.ball]";
    let project = example("ball")
        .edit("../lab/lab.toml", "[object.ball]", style)
        .edit("ball.sv", "2 * RADIUS", "RADIUS + 1");
    let outcome =
        project.check("--lab lab --junit junit.xml --html page.html --gradescope results.json");
    outcome
        .exits_with(0)
        .says("11 of 13 points (before up to 2 by hand)")
        .says("0 of 1, a bonus");
    let marks = &outcome.json["marks"];
    assert_eq!(
        [&marks[2]["earned"], &marks[7]["earned"], &marks[7]["bonus"]],
        [&json!(null), &json!(0), &json!(true)]
    );
    let junit = read(&project, "junit.xml");
    assert!(
        !junit.contains("<failure") && junit.contains("not met, and not required: big:"),
        "{junit}"
    );
    let page = read(&project, "page.html");
    assert!(page.contains(">not met<") && page.contains(">by hand<") && !page.contains(">failed<"));
    let results: Value = serde_json::from_str(&read(&project, "results.json")).unwrap();
    assert!(results["tests"][2].get("status").is_none());
    assert_eq!(results["tests"][7]["max_score"], 0.0);
}

#[test]
fn a_share_is_shown_as_such() {
    let project = example("ball").edit("ball.sv", "radius >= 639", "radius >= 600");
    project
        .check("--lab lab --html page.html")
        .exits_with(1)
        .says("3 of 4")
        .says("(with a bonus of 1)");
    let page = read(&project, "page.html");
    assert!(page.contains("in part</span></td><td>3 of 4<"));
    // No one picture is expected of a ball that may be anywhere.
    assert!(page.contains("Your design in frame-") && !page.contains("Expected frame-"));
}

#[test]
fn gradescope_has_the_pictures_and_only_the_students_own_paths() {
    let results = gradescope(&example("bands").edit("bands.sv", "y < 160", "y < 165"));
    let output = results["tests"][2]["output"].as_str().unwrap();
    assert_eq!(
        output.matches("<img src=\"data:image/png;base64,").count(),
        3
    );
    let results = gradescope(&example("bands").edit("bands.sv", "endmodule", "= <b> endmodule"));
    let output = results["output"].as_str().unwrap();
    assert!(
        output.contains("--&gt; bands.sv:") && !output.contains("<b>"),
        "{output}"
    );
}

#[test]
fn no_visible_reason_points_to_a_hidden_error() {
    let project = example("bands").edit("bands.sv", "x >= 640 || y >= 480", "1");
    let lab = read(&project, "lab/lab.toml").replace("label =", "visibility = 'hidden'\nlabel =");
    let results = gradescope(&project.with_file("../lab/lab.toml", lab));
    let blanking = results["tests"][1]["output"].as_str().unwrap();
    assert!(blanking.contains("S5 not checked: the run did not show it"));
}

#[test]
fn what_is_visible_tells_nothing_of_what_is_hidden() {
    let hidden = "label = \"bounces\"\nvisibility = \"after_due_date\"";
    let lab = || example("ball").edit("../lab/lab.toml", "label = \"bounces\"", hidden);
    let visible = |mut results: Value| {
        let hidden = results["tests"].as_array_mut().unwrap().remove(5);
        assert_eq!(hidden["visibility"], "after_due_date");
        (
            json!([results["output"], results["tests"]]).to_string(),
            hidden,
        )
    };
    let (right, _) = visible(gradescope(&lab()));
    let (wrong, hidden) = visible(gradescope(&lab().edit(
        "ball.sv",
        "radius >= 639",
        "radius >= 600",
    )));
    assert_eq!(right, wrong);
    assert!(
        hidden["output"]
            .as_str()
            .unwrap()
            .contains("short of the right edge")
    );
    let (both, _) = visible(gradescope(&lab().edit(
        "ball.sv",
        "STEP_X = 7",
        "STEP_X = 0",
    )));
    assert!(
        both.contains("does not move across") && !both.contains("bounces"),
        "{both}"
    );
}
