//! Every student gets one row, for their newest upload.

use crate::classes::class;
use crate::handed_in::zipped;
use crate::marks::{GRADE, assert_rows, rows, wrong};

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
