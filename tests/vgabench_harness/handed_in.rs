//! Zips, project files and repositories as the path to check.

use std::io::{Cursor, Write};
use testing::project::Project;
use zip::{ZipWriter, write::SimpleFileOptions};

/// A zip of names and contents.
pub fn zipped(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        zip.start_file(name.as_ref(), SimpleFileOptions::default())
            .unwrap();
        zip.write_all(contents.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_zip_is_checked_and_its_faults_have_their_lines() {
    let zip_of = |design: Project| {
        Project::empty()
            .with_file("lab.zip", zipped(&design.files("lab\\")))
            .aimed_at("lab.zip")
    };
    zip_of(Project::of("nexys4_objects"))
        .check("--lab objects")
        .passes();
    let wrong = zip_of(Project::of("nexys4_objects").edit("pixel_gen.v", "x <= 588", "x < 588"));
    wrong
        .check("--lab objects")
        .fails(&["object"])
        .says("lab/pixel_gen.v:")
        .says("x < 588");
}

#[test]
fn a_zip_writes_nothing_outside_its_folder() {
    let project = Project::empty();
    let outside = project.path("escaped.v");
    let project = project.aimed_at("lab.zip");
    for name in [
        "../escaped.v",
        "a/../../escaped.v",
        outside.to_str().unwrap(),
    ] {
        std::fs::write(
            project.source("lab.zip"),
            zipped(&[(name, "module m; endmodule")]),
        )
        .unwrap();
        project.check("").refuses("lies outside it");
        assert!(!outside.exists());
    }
    project
        .with_file("lab.zip", "PK, but no zip")
        .check("")
        .refuses("make the zip again");
}

#[test]
fn a_zip_that_claims_too_much_is_refused() {
    let mut zip = zipped(&[("top.v", "module m; endmodule")]);
    let entry = zip
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    zip[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    Project::empty()
        .with_file("lab.zip", zip)
        .aimed_at("lab.zip")
        .check("")
        .refuses("512 MB");
}

#[test]
fn the_project_file_says_which_of_two_versions_is_built() {
    let project = Project::of("vendors/vivado_project").after("cp pixel_gen.v pixel_gen2.v");
    let project = project
        .edit("pixel_gen.v", "x <= 588", "x < 588")
        .aimed_at("lab.xpr");
    project.check("--lab objects").passes();
    let project = project
        .edit("pixel_gen2.v", "x <= 588", "x < 588")
        .aimed_at("");
    project
        .check("--lab objects")
        .fails(&["object"])
        .says("pixel_gen2.v");
}

#[test]
fn no_part_is_checked_in_place_of_the_top_that_the_project_names() {
    let project = Project::of("vendors/ise_schematic_top")
        .with_file("board.sch", "VERSION 6\nBEGIN SCHEMATIC");
    project.check("").refuses("board.sch").says("HDL");
    let project = Project::of("vendors/quartus_schematic_top").with_file("board.bdf", "");
    project.check("").refuses("board.bdf").says("it is empty");
    let project = Project::of("vendors/quartus_schematic_top").after("rm board.bdf");
    project
        .with_file(
            "board.v",
            "module board (input clk, output hs, vs); endmodule",
        )
        .check("")
        .refuses("only declared");
}

#[test]
fn a_library_is_found_elsewhere_in_the_repository() {
    Project::of("nexys4_objects")
        .after("mkdir -p .git lib labs/two && mv vga_sync.v lib && mv *.v labs/two")
        .aimed_at("labs/two")
        .check("--lab objects")
        .passes()
        .says("lib/vga_sync.v");
}

#[test]
fn so_is_the_file_of_a_rom() {
    Project::of("tiny_rom")
        .after("mkdir .git art && mv src/palette.mem art")
        .aimed_at("src")
        .check("")
        .exits_with(0);
}

#[test]
fn a_sync_module_does_not_pass_for_a_design_whose_top_is_broken() {
    Project::of("vendors/sync_module_alone")
        .with_file(
            "top.v",
            "module vga_timing(\nmodule top (input clk, output [11:0] q); assign q = 0; endmodule",
        )
        .check("")
        .exits_with(2);
}
