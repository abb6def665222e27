//! Every student gets their own mark, and cannot raise it but by a better design.

use crate::classes::class;
use crate::handed_in::zipped;
use std::collections::BTreeMap;
use std::fs;
use testing::project::Project;

const GRADE: &str = "grade design --lab lab --out marks";

/// Each row's cells, by their headings.
pub fn rows(project: &Project) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_path(project.path("marks/marks.csv")).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

/// Each row as `name id verdict score`, and what its review says. An empty text means no review.
#[track_caller]
fn assert_rows(project: &Project, expected: &[(&str, &str)]) {
    let rows = rows(project);
    let marks = Vec::from_iter(rows.iter().map(|row| {
        let cells = ["submission", "id", "verdict", "score"].map(|column| row[column].as_str());
        cells.join(" ").replace("  ", " ")
    }));
    assert_eq!(
        marks,
        Vec::from_iter(expected.iter().map(|(mark, _)| *mark)),
        "{rows:#?}"
    );
    for (row, (_, review)) in rows.iter().zip(expected) {
        assert!(
            row["review"].contains(review) && row["review"].is_empty() == review.is_empty(),
            "{row:#?}"
        );
    }
}

fn wrong(right: &str) -> String {
    right.replace("y < 160", "y < 170")
}

#[test]
fn a_submission_cannot_state_its_own_clock() {
    let (project, right) = class();
    let undivided = right.replace("tick <= !tick", "tick <= 1");
    let second_input = undivided
        .replace("posedge clk", "posedge clk_25mhz")
        .replace(
            "input logic clk,",
            "input logic clk, clk_25mhz, output logic led,",
        )
        .replace(
            "endmodule",
            "always_ff @(posedge clk) led <= !led;\nendmodule",
        );
    let basys3 = "set_property PACKAGE_PIN W5 [get_ports clk]\nset_property PACKAGE_PIN R2 [get_ports board]\n\
        set_property PACKAGE_PIN P19 [get_ports hsync]\nset_property PACKAGE_PIN R19 [get_ports vsync]\n";
    let colour = "N18 L18 K18 J18 J17 H17 G17 D17 G19 H19 J19 N19"
        .split(' ')
        .enumerate();
    let colour = colour
        .map(|(bit, pin)| format!("set_property PACKAGE_PIN {pin} [get_ports {{rgb[{bit}]}}]\n"));
    let by_four = right
        .replace(
            "tick <= !tick;",
            "{half, tick} <= {half ^ odd, half & odd}; odd <= !odd;",
        )
        .replace("logic tick = 0;", "logic tick = 0, odd = 0, half = 0;");
    let project = project
        .with_file("board/bands.sv", by_four)
        .with_file(
            "board/pins.xdc",
            basys3.to_owned() + &String::from_iter(colour),
        )
        .with_file("name/bands.sv", undivided.replace("clk", "clk_25mhz"))
        .with_file("period/bands.sv", &undivided)
        .with_file(
            "period/pins.xdc",
            "create_clock -period 40.0 [get_ports clk]",
        )
        .with_file("second/bands.sv", second_input)
        .with_file("toml/bands.sv", &undivided)
        .with_file("toml/vgabench.toml", "clock = \"25MHz\"")
        .with_file("unhurt/bands.sv", right.replace("clk", "clk_25mhz"));
    project.run(GRADE).exits_with(0);
    assert_rows(
        &project,
        &[
            ("board pass 10", "100 MHz"),
            ("name fail 6", ""),
            ("period fail 6", ""),
            ("second fail 6", ""),
            ("toml fail 6", ""),
            ("unhurt pass 10", ""),
        ],
    );
    project
        .run("check design/toml --lab lab")
        .exits_with(1)
        .says("the lab's clock outranks");
    project
        .run("check design/toml --lab lab --clock 25MHz")
        .exits_with(0);
}

#[test]
fn leaving_out_a_file_earns_nothing() {
    let (project, right) = class();
    let with = |code: &str| right.replace("endmodule", &format!("{code}\nendmodule"));
    let wizard = |port: &str| {
        let declared = format!(
            "wire px; clk_wiz_0 w (.clk_in1(clk), .{port}(px));\n  always_ff @(posedge px)"
        );
        right
            .replace("always_ff @(posedge clk)", &declared)
            .replace("tick <= !tick", "tick <= 1")
    };
    let project = project
        .with_file("aside/bands.sv", with("digits d (.clk(clk));"))
        .with_file("named/bands.sv", wrong(&wizard("clk_25mhz")))
        .with_file(
            "needed/bands.sv",
            right.replace(
                "assign hsync =",
                "pulse p (.x(x), .q(hsync)); wire unused =",
            ),
        )
        .with_file(
            "rom/bands.sv",
            with("logic [9:0] m[1]; initial $readmemh(\"m.mem\", m);"),
        )
        .with_file("wizard/bands.sv", wizard("clk_out1"));
    project.run(GRADE).exits_with(0);
    let unchecked = "not all of it could be checked";
    assert_rows(
        &project,
        &[
            ("aside incomplete 6", unchecked),
            ("named fail 3", ""),
            ("needed incomplete 0", unchecked),
            ("rom incomplete 0", unchecked),
            ("wizard incomplete 6", unchecked),
        ],
    );
    let row = &rows(&project)[4];
    assert!(row["finding"].contains(".xci"), "{row:#?}");
    assert_eq!(
        ["top", "timing points", "B1 points"].map(|column| &*row[column]),
        ["bands", "0", "3"]
    );
}

#[test]
fn every_choice_is_put_up_for_review() {
    let (project, right) = class();
    let project = project
        .with_file("copy/bands.sv", &right)
        .with_file("copy/bands.zip", zipped(&[("bands.sv", &right)]))
        .with_file("copy/report.pdf", "")
        .with_file("Dee_4_assignsubmission_onlinetext/onlinetext.html", "sorry")
        .with_file("old/bands.sv", &right)
        .with_file("old/old/bands.sv", wrong(&right))
        .with_file("pin/bands.sv", &right)
        .with_file("pin/vgabench.toml", "pin = [\"hsync=hsync\"]")
        .with_file("rar/bands.sv", &right)
        .with_file("rar/final.rar", "")
        .with_file("stale/bands.sv", &right)
        .with_file("stale/backup.zip", zipped(&[("bands.sv", wrong(&right))]))
        .with_file(".notes/bands.sv", &right)
        .after("touch -d '2 days ago' stale/bands.sv");
    project
        .run(GRADE)
        .exits_with(0)
        .says("no one student's name is on .notes");
    assert_rows(
        &project,
        &[
            ("copy pass 10", ""),
            ("Dee 4 error 0", "could not be checked"),
            ("old pass 10", "not what is in old/bands.sv"),
            ("pin pass 10", "pin hsync=hsync"),
            ("rar pass 10", "final.rar"),
            ("stale pass 10", "backup.zip"),
        ],
    );
    let report = fs::read_to_string(project.path("marks/reports/copy.html")).unwrap();
    assert!(report.contains("report.pdf"));
}

#[test]
fn a_newer_file_mends_an_older_upload() {
    let (project, right) = class();
    let top = "module top (input clk, board, output hsync, vsync, output [11:0] rgb); bands inner (.*); endmodule";
    let rom = right.replace("12'hF00", "ink[0]").replace(
        "always_comb",
        "logic [11:0] ink[1]; initial $readmemh(\"ink.mem\", ink);\nalways_comb",
    );
    let project = project
        .with_file("di_4_40_bands.sv", &right)
        .with_file(
            "di_4_41_final.sv",
            right.replace(");\n  // Two", "\n  // Two"),
        )
        .with_file("ed_5_50_lab.zip", zipped(&[("bands.sv", wrong(&right))]))
        .with_file("ed_5_51_Archive.zip", zipped(&[("bands.sv", &right)]))
        .with_file(
            "ann_1_10_lab.zip",
            zipped(&[("top.sv", top), ("src/bands.sv", &wrong(&right))]),
        )
        .with_file("ann_1_11_mended.sv", &right)
        .with_file("bo_2_20_bands.sv", rom)
        .with_file("bo_2_21_ink.mem", "00F")
        .with_file("bo_2_22_ink-1.mem", "F00")
        .with_file("cy_3_30_top.sv", top)
        .with_file("cy_3_31_bands.sv", &right);
    project.run(GRADE).exits_with(0);
    assert_rows(
        &project,
        &[
            ("ann 1 pass 10", "src/bands.sv of lab.zip"),
            ("bo 2 pass 10", "ink.mem"),
            ("cy 3 pass 10", ""),
            ("di 4 error 0", "final.sv counted"),
            ("ed 5 pass 10", "Archive.zip counted"),
        ],
    );
    assert!(
        rows(&project)
            .iter()
            .map(|row| &row["top"])
            .eq(["top", "bands", "top", "", "bands"])
    );
}

#[test]
fn students_who_cannot_be_told_apart_stop_the_marking() {
    let top = "module top (input clk, output hsync, vsync, output [11:0] rgb); part p (clk, rgb); endmodule";
    let part = "module part (input clk, output [11:0] q); assign q = 0; endmodule";
    let class_of = |names: &[&str]| {
        names.iter().fold(class().0, |project, name| {
            project.with_file(name, if name.contains("part") { part } else { top })
        })
    };
    class_of(&["top_ann.v", "part_ann.v", "top_bo.v", "part_bo.v"])
        .run(GRADE)
        .refuses("cannot be told apart")
        .says("part_ann.v");
    class_of(&["lab_3_2041_ann.v", "lab_3_2042_bo.v"])
        .run(GRADE)
        .refuses("cannot be told apart");
    for (names, students) in [
        (
            &["a/ann/top.v", "a/bo/top.v", "b/cy/top.v", "b/di/top.v"][..],
            &["a/ann", "a/bo", "b/cy", "b/di"][..],
        ),
        (
            &["ann.zip", "late/bo.zip", "late/cy.zip"],
            &["ann", "late/bo", "late/cy"],
        ),
        (&["ann_1_5_top.v", "late/ann_LATE_1_9_top.v"], &["ann"]),
        (
            &[
                "ann/top.v",
                "bo/vga_640_480_top.v",
                "cy/test_1_1_a.png",
                "cy/test_2_1_a.png",
            ],
            &["ann", "bo", "cy"],
        ),
        (
            &[
                "ann_640_480_top.v",
                "ann_part.v",
                "bo_top.v",
                "bo_2025_1015_photo.jpg",
            ],
            &["ann", "bo"],
        ),
        (
            &["Lab_3_2041_ann.zip", "Lab_3_2042_bo.zip"],
            &["Lab_3_2041_ann", "Lab_3_2042_bo"],
        ),
        (
            &["lab3/ann/top.v", "lab3/bo/report.pdf", "lab3/cy/lab.rar"],
            &["ann", "bo", "cy"],
        ),
        (&["lab3-submissions/lab3-ann/rtl/top.v"], &["lab3-ann"]),
        (&["ann/part1/top.v", "ann/part2/top.v"], &["ann"]),
        (
            &["ann/.git/HEAD", "ann/pong/top.v", "ann/snake/top.v"],
            &["ann"],
        ),
        (
            &[
                "ann/one/top.v",
                "ann/two/top.v",
                "bo/one/top.v",
                "bo/two/top.v",
            ][..],
            &["ann", "bo"][..],
        ),
        (
            &["ann/rtl/top.v", "ann/lib/part.v", "ann/old/top.v"],
            &["ann"],
        ),
        (
            &["lab3_ann.v", "lab3_bo.v", "lab3_cy.v"],
            &["lab3_ann", "lab3_bo", "lab3_cy"],
        ),
        (&["ann_top.v", "ann_part.v"], &["ann"]),
        (
            &[
                "a/ann_1_5_top.v",
                "a/bo_2_6_top.v",
                "b/cy_3_7_top.v",
                "b/di_4_8_top.v",
            ],
            &["ann", "bo", "cy", "di"],
        ),
        (
            &[
                "L_jo_li_attempt_2026-01-01-00-00-00_top.v",
                "L_al_li_attempt_2026-01-01-00-00-00_top.v",
            ],
            &["al_li", "jo_li"],
        ),
    ] {
        let project = class_of(names);
        project.run(GRADE).exits_with(0);
        assert_eq!(
            Vec::from_iter(rows(&project).iter().map(|row| &row["submission"])),
            students
        );
    }
}

#[test]
fn each_of_a_group_gets_its_row() {
    let (project, right) = class();
    let roster = "submission_7:\n  :submitters:\n  - :name: Ann\n    :sid: '01'\n  - :name: Bo\n    :sid:\n    :email: bo@example.edu\n";
    let project = project
        .with_file("export/submission_metadata.yml", roster)
        .with_file("export/submission_7/bands.sv", &right)
        .with_file("export/submission_8/bands.sv", wrong(&right));
    project.run(GRADE).exits_with(0);
    assert_rows(
        &project,
        &[
            ("Ann 01 pass 10", ""),
            ("Bo bo@example.edu pass 10", ""),
            ("submission_8 fail 7", ""),
        ],
    );
    project
        .with_file("export/submission_metadata.yml", "[")
        .run(GRADE)
        .refuses("submission_metadata.yml");
}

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
fn limits_apply_to_each_submission() {
    let (project, right) = class();
    let mut zip = zipped(&[
        ("ann/bands.sv", &*right),
        ("bo/bands.sv", &right),
        ("bo/huge.bit", "x"),
        ("cy/../../bands.sv", &right),
    ]);
    let entries = zip
        .windows(4)
        .enumerate()
        .filter(|(_, bytes)| bytes == b"PK\x01\x02");
    let huge = entries.map(|(at, _)| at).nth(2).unwrap();
    zip[huge + 24..huge + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    let project = project.with_file("class.zip", zip);
    project
        .run("grade design/class.zip --lab lab --out marks")
        .exits_with(0);
    assert_rows(
        &project,
        &[
            ("ann pass 10", ""),
            ("bo error 0", "could not be checked"),
            ("cy pass 10", ""),
        ],
    );
    assert!(rows(&project)[1]["finding"].contains("512 MB"));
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

#[test]
fn no_cell_is_a_formula_whatever_splits_it() {
    let names = ["a;=1+1", "b; @x", "c;\"=2"];
    let project = names.iter().fold(class().0, |project, name| {
        project.with_file(format!("{name}/notes.txt"), "")
    });
    project.run(GRADE).exits_with(0);
    let text = fs::read_to_string(project.path("marks/marks.csv")).unwrap();
    let mut cells = text
        .split([';', ',', '\n'])
        .map(|cell| cell.trim_start_matches(['"', ' ']));
    assert!(
        !cells.any(|cell| cell.starts_with(['=', '+', '-', '@'])),
        "{text}"
    );
    assert_eq!(rows(&project)[0]["submission"], "a;'=1+1");
}
