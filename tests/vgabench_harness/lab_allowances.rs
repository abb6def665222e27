//! What a lab file's `tolerance` and `lag` admit, how its inputs are found, and how a difference is told.

use crate::bare_scan::drawing;
use std::fs;
use testing::project::{Outcome, Project};

/// A lab with the input `go` and one requirement, whose solution shows `colour`.
struct Lab {
    keys: &'static str,
    colour: &'static str,
}

/// `age` counts frames, and `presses` the presses of `go`.
fn showing(inputs: &str, go: &str, colour: &str) -> Project {
    let body = format!(
        "wire held = {go}; logic was = 0; logic [9:0] age = 0, presses = 0;
         always_ff @(posedge clk) begin
           was <= held; if (held && !was) presses <= presses + 1;
           if (x == 0 && y == 480) age <= age + 1;
         end
         assign rgb = !visible ? 0 : {colour};"
    );
    drawing(inputs, &body)
}

impl Lab {
    fn beside(&self, design: Project) -> Project {
        let solution = showing(" input go,", "go", self.colour);
        let file = format!(
            "version = 1\nname = \"lab\"\ntiming = \"640x480\"\nreference = \"solution\"\n\
             inputs.go.width = 1\n[[requirement]]\nlabel = \"A\"\ntext = \"\"\n{}",
            self.keys
        );
        design
            .with_file(
                "../lab/solution/screen.sv",
                fs::read(solution.source("screen.sv")).unwrap(),
            )
            .with_file("../lab/lab.toml", file)
    }

    fn check(&self, colour: &str) -> Outcome {
        self.beside(showing(" input go,", "go", colour))
            .check("--lab lab")
    }
}

const STRIPES: &str = "x[5] ? 12'hFFF : 12'h080";

#[test]
fn a_tolerance_holds_at_the_border_but_admits_no_stray_strip_there() {
    let lab = Lab {
        keys: "tolerance = 1",
        colour: STRIPES,
    };
    lab.check("(x + 1) & 32 ? 12'hFFF : 12'h080").passes();
    lab.check("x == 0 ? 0 : x[5] ? 12'hFFF : 12'h080").passes();
    lab.check("x[5] || x == 0 ? 12'hFFF : 12'h080")
        .fails(&["pixel"])
        .says("480 pixels differ, in a strip at x 0..0, y 0..479");
}

#[test]
fn a_tolerance_admits_no_dotted_line() {
    let lab = Lab {
        keys: "tolerance = 2",
        colour: "y == 40 || x == y + 99 ? 12'hFFF : 12'h008",
    };
    lab.check("y == 42 && x > 0 || x == y + 98 ? 12'hFFF : 12'h008")
        .passes();
    for dotted in [
        "y == 41 && x[0] || x == y + 99",
        "y == 40 || x == y + 99 && y[1]",
    ] {
        lab.check(&format!("{dotted} ? 12'hFFF : 12'h008"))
            .exits_with(1);
    }
}

#[test]
fn a_difference_is_told_by_its_wrong_pixels() {
    let lab = Lab {
        keys: "",
        colour: STRIPES,
    };
    lab.check("(x + 1) & 32 ? 12'hFFF : 12'h080")
        .exits_with(1)
        .says("is shifted 1 pixel left");
    lab.check("x[5] || x == 5 && y == 5 ? 12'hFFF : 12'h080")
        .fails(&["pixel"])
        .says("pixel (5, 5) is #ffffff, expected #008800");
}

#[test]
fn a_lag_leaves_no_frame_unjudged() {
    let lab = Lab {
        keys: "frames = 2\nlag = 2",
        colour: "x - 4 * age - 100 < 20 ? 12'hFFF : 12'h008",
    };
    lab.check("x - 4 * age - 92 < 20 ? 12'hFFF : 12'h008")
        .passes();
    lab.check("x - 4 * age - 92 < 20 ? 12'hFFF : age == 2 ? 12'hF00 : 12'h008")
        .exits_with(1);

    let lab = Lab {
        keys: "set = [\"go=1@2\"]\nskip = 2\nlag = 1",
        colour: "held ? 12'hFFF : 12'h008",
    };
    lab.check("age > 3 ? 12'hFFF : 12'h008").passes();
    lab.check("age > 3 ? 12'hFFF : age == 3 ? 12'hF00 : 12'h008")
        .exits_with(1);
}

#[test]
fn frames_recorded_without_those_before_still_serve_where_they_can() {
    let lab = Lab {
        keys: "set = [\"go=1@2\"]\nskip = 2\nlag = 1",
        colour: "held ? 12'hFFF : 12'h008",
    };
    let project = lab.beside(showing(" input go,", "go", lab.colour));
    project.run("approve --lab lab").exits_with(0);
    fs::remove_dir_all(project.path("lab/solution")).unwrap();
    let index = project.path("lab/lab.frames/recording.json");
    let mut json: serde_json::Value = serde_json::from_slice(&fs::read(&index).unwrap()).unwrap();
    json["runs"]["A"]
        .as_object_mut()
        .unwrap()
        .remove("before")
        .unwrap();
    fs::write(index, json.to_string()).unwrap();
    project.check("--lab lab").passes();
    let outcome = project
        .edit("screen.sv", "held ?", "age > 3 ?")
        .check("--lab lab");
    assert_eq!(
        outcome.says("record them again").json["verdict"],
        "incomplete"
    );
}

const NUDGE: Lab = Lab {
    keys: "set = [\"go=1@1\", \"go=0@2\"]\nskip = 3",
    colour: "x - 10 * presses - 100 < 20 ? 12'hFFF : 12'h008",
};

#[test]
fn an_input_is_found_by_its_timed_stimulus_or_the_verdict_is_incomplete() {
    let check = |go: &str, colour: &str| {
        NUDGE
            .beside(showing(" input [2:0] btn,", go, colour))
            .check("--lab lab")
    };
    check("btn[1]", NUDGE.colour).passes().says("go = btn[1]");
    let outcome = check("btn[1]", "x - 11 * presses - 100 < 20 ? 12'hFFF : 12'h008");
    assert_eq!(outcome.says("--pin go=PORT").json["verdict"], "incomplete");
}

#[test]
fn an_active_low_input_rests_released() {
    let lab = Lab {
        keys: "set = [\"go=1@2\"]\nframes = 3",
        colour: "held ? 12'hFFF : 12'h008",
    };
    lab.beside(showing(" input go,", "!go", lab.colour))
        .check("--lab lab --pin go=!go")
        .passes();
    lab.beside(showing(" input [1:0] btn,", "!btn[1]", lab.colour))
        .check("--lab lab")
        .passes()
        .says("go = btn[1] (active low)");
}
