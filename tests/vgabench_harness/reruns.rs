//! Marking into a folder that has marks already.

use crate::classes::class;
use crate::handed_in::zipped;
use crate::marks::{GRADE, assert_rows, rows, wrong};
use std::fs;
use testing::project::Project;

#[test]
fn a_second_export_loses_no_row() {
    let (project, right) = class();
    let first = zipped(&[
        ("li_1_10_bands.sv", wrong(&right)),
        ("li_2_11_bands.sv", wrong(&right)),
    ]);
    let second = zipped(&[("li_LATE_2_30_bands-1.sv", &right), ("Li/bands.sv", &right)]);
    let project = project
        .with_file("first.zip", first)
        .with_file("second.zip", second);
    let grade = |project: &Project, export: &str| {
        project.run(&format!("grade design/{export}.zip --lab lab --out marks"))
    };
    grade(&project, "first").exits_with(0);
    grade(&project, "second").exits_with(0).says("kept 1 row");
    assert_rows(
        &project,
        &[
            ("li 1 fail 7", ""),
            ("li 2 pass 10", "first.zip (fail, 7 points)"),
            ("Li pass 10", ""),
        ],
    );
    grade(&project, "first").exits_with(0);
    assert_rows(
        &project,
        &[
            ("li 1 fail 7", ""),
            ("li 2 pass 10", "not the one that is in first.zip"),
            ("Li pass 10", ""),
        ],
    );
    assert_eq!(rows(&project)[1]["late"], "yes");
    let edited = fs::read_to_string(project.path("marks/marks.csv")).unwrap() + "my own remarks";
    fs::write(project.path("marks/marks.csv"), &edited).unwrap();
    let printed = grade(&project, "first").printed;
    let copy = printed
        .split_once("kept as ")
        .unwrap()
        .1
        .lines()
        .next()
        .unwrap();
    assert_eq!(fs::read_to_string(project.path(copy)).unwrap(), edited);
    let project = project.edit("../lab/lab.toml", "points = 3", "points = 5");
    grade(&project, "second").exits_with(0);
    assert_rows(
        &project,
        &[
            ("li 1 fail 7", "earlier version of the lab"),
            ("li 2 pass 12", "first.zip"),
            ("Li pass 12", ""),
        ],
    );
    project
        .run("grade design/first.zip --lab objects --out marks")
        .refuses("holds the marks of the bands lab");
}

#[test]
fn a_stall_is_tried_again() {
    let (project, right) = class();
    let project = project
        .with_file(
            "crash/bands.sv",
            right.replace(
                "endmodule",
                "always @(posedge clk) if (y == 9) $finish;\nendmodule",
            ),
        )
        .with_file("right/bands.sv", &right)
        .with_file("wrong/bands.sv", wrong(&right));
    project.run(GRADE).exits_with(0);
    project.run(GRADE).exits_with(0).says("2 had not changed");
}
