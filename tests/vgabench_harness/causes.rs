//! Places and fixes, as programs get them. Their wording is in `tests/cases`.

use std::fs;
use testing::project::{Outcome, Project};
use vgabench::Check;

/// The code, file and line of each finding that has a place.
fn places(outcome: &Outcome) -> Vec<String> {
    let findings = outcome.json["findings"].as_array().unwrap().iter();
    let placed = findings.filter_map(|finding| {
        let (code, place) = (finding["code"].as_str()?, &finding["location"]);
        Some(format!(
            "{code} {}:{}",
            place["file"].as_str()?,
            place["line"]
        ))
    });
    placed.collect()
}

#[test]
fn each_kind_of_fault_is_put_on_its_line() {
    for (file, old, new, place) in [
        (
            "vga_sync.v",
            "<= 751",
            "<= 752",
            "h-pulse design/vga_sync.v:21",
        ),
        (
            "vga_sync.v",
            "tick && line_end",
            "tick || line_end",
            "unsteady-sync design/vga_sync.v:20",
        ),
        (
            "vga_sync.v",
            "vcount < 480",
            "vcount <= 480",
            "blanking design/vga_sync.v:25",
        ),
        (
            "pixel_gen.v",
            "y >= 204",
            "y > 204",
            "object design/pixel_gen.v:5",
        ),
        (
            "pixel_gen.v",
            "always @*",
            "always @(wall)",
            "sensitivity design/pixel_gen.v:8",
        ),
        (
            "vga_top.v",
            "wire [11:0] colour;",
            "",
            "undeclared design/vga_top.v:9",
        ),
        (
            "vga_top.v",
            "endmodule",
            "assign tick = 1; endmodule",
            "drivers design/vga_top.v:12",
        ),
    ] {
        let outcome = Project::of("nexys4_objects")
            .edit(file, old, new)
            .check("--lab objects");
        assert!(
            places(&outcome).contains(&place.to_owned()),
            "{place}: {}",
            outcome.printed
        );
    }
}

#[test]
fn two_lines_that_are_as_likely_give_no_place() {
    let project = Project::of("nexys4_objects").edit(
        "vga_sync.v",
        "hsync <= ~(hcount >= 656 && hcount <= 751);",
        "if (hcount == 656) hsync <= 1;\nif (hcount == 752) hsync <= 0;",
    );
    let outcome = project.check("--lab objects");
    assert_eq!(places(outcome.fails(&["h-polarity"])), [""; 0]);
}

#[test]
fn a_design_passes_with_its_fixes_and_is_not_changed_by_the_search() {
    let mut project = Project::of("nexys4_objects")
        .edit("vga_sync.v", "== 524", "== 520")
        .edit("pixel_gen.v", "x <= 35", "x <= 38");
    assert!(project.check("--lab objects").json["findings"][0]["fix"].is_null());
    let outcome = project.check("--lab objects --explain --timeout 300");
    outcome.fails(&["v-total", "object"]);
    for finding in &outcome.json["findings"].as_array().unwrap()[..2] {
        let [file, old, new] =
            ["file", "old", "new"].map(|key| finding["fix"][key].as_str().unwrap());
        let text = fs::read_to_string(project.path(file)).unwrap();
        assert_eq!(
            text.lines()
                .nth(finding["fix"]["line"].as_u64().unwrap() as usize - 1),
            Some(old)
        );
        project = project.edit(file.strip_prefix("design/").unwrap(), old, new);
    }
    project.check("--lab objects").passes();
}

#[test]
fn an_edit_that_only_hides_an_error_is_no_fix() {
    // Blanking the whole picture would also remove the colour from the porches.
    let project =
        Project::of("basys3_gradient").edit("top.v", "on ? c : 12'h000", "x < 800 ? c : 12'h000");
    let outcome = project.check("--explain --timeout 300");
    assert!(
        outcome.fails(&["blanking"]).says("no fix was found").json["findings"][0]["fix"].is_null()
    );
}

#[test]
fn the_library_gives_the_fix() {
    let project = Project::of("basys3_gradient").edit("top.v", "!(y >= 490", "(y >= 490");
    let check = Check::design(project.source(""))
        .timing("640x480")
        .out(project.path("out"));
    let report = check.explain().timeout(300.0).run().unwrap();
    let fix = report.findings()[0].fix.as_ref().unwrap();
    assert_eq!((&fix.file, fix.line), (&project.source("top.v"), 15));
    assert!(
        ["!", "~"]
            .map(|not| format!("  assign vsync = {not}(y >= 490 && y < 492);"))
            .contains(&fix.new)
    );
}

#[test]
fn an_excerpt_stays_text_on_the_page_and_in_the_terminal() {
    let project =
        Project::of("basys3_gradient").edit("top.v", "x < 752);", "x < 753); // <script>\u{1b}[2J");
    let outcome = project.check("--timing 640x480 --html page.html");
    assert!(!outcome.says("// <script>").printed.contains('\u{1b}'));
    let page = fs::read_to_string(project.path("page.html")).unwrap();
    assert!(page.contains("// &lt;script&gt;") && !page.contains("<script>"));
}
