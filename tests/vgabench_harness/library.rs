//! The library's options, and what its report tells.

use crate::small_design::SmallDesign;
use testing::project::Project;
use vgabench::{Check, Status, Verdict};

fn check(project: &Project) -> Check {
    Check::design(project.source("")).out(project.path("out"))
}

#[test]
fn a_report_gives_the_verdict_the_sheet_the_timing_and_json() {
    let project = Project::of("nexys4_objects").edit("vga_sync.v", "<= 751", "<= 752");
    let report = check(&project)
        .against_lab("objects")
        .clock(100e6)
        .run()
        .unwrap();
    assert_eq!(report.verdict(), Verdict::Fail);
    let unmet = report
        .requirements()
        .iter()
        .filter(|row| row.status != Status::Passed);
    assert_eq!(Vec::from_iter(unmet.map(|row| row.label.clone())), ["S4"]);
    let line = report.timing().unwrap().horizontal;
    assert_eq!((line.front_porch(), line.pulse), (Some(16.0), 97.0));
    assert_eq!(report.expected_timing().unwrap().horizontal.pulse, 96);
    let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
    assert_eq!(json["findings"][0]["code"], "h-pulse");
}

#[test]
fn each_option_reaches_the_design() {
    let project = Project::of("nexys4_objects")
        .with_copy("tests/designs/nexys4_switches", "")
        .with_file("board.ucf", "")
        .edit(
            "vga_top.v",
            "module vga_top(",
            "module vga_top #(parameter MASK = 0) (",
        )
        .edit(
            "vga_top.v",
            "rgb <= colour;",
            "rgb <= colour & MASK & `ALSO;",
        );
    assert!(check(&project).run().is_err());
    let check = check(&project)
        .top("vga_top")
        .param("MASK", 0xFF0)
        .define("ALSO=12'hF0F");
    let wall = |check: Check| {
        check
            .bench()
            .unwrap()
            .frame()
            .unwrap()
            .pixel(32, 0)
            .channels()
    };
    assert_eq!(wall(check.clone()), [255, 0, 0]);
    assert_eq!(wall(check.clone().pin("bgr", "rgb")), [0, 0, 255]);

    let a_little_fast = check.clock("103MHz");
    assert!(a_little_fast.clone().run().unwrap().passed());
    assert!(!a_little_fast.strict().run().unwrap().passed());
}

#[test]
fn skipped_frames_go_by_unseen() {
    let project = Project::of("nexys4_switches");
    let late = check(&project).set_at(2, "sw", 0xF).frames(1);
    let is_black = |check: Check| {
        check
            .run()
            .unwrap()
            .findings()
            .iter()
            .any(|found| found.code == "blank-screen")
    };
    assert!(is_black(check(&project).frames(1)) && late.clone().run().is_err());
    assert!(!is_black(late.clone().skip(2)));
    let red = late.skip(2).bench().unwrap().frame().unwrap();
    assert_eq!(red.pixel(0, 0), vgabench::Colour::RED);
}

#[test]
fn a_press_leaves_a_button_at_the_level_where_it_rests() {
    let body = "reg [3:0] presses = 0; reg was = 1; assign pixel_clk = clk, colour = {presses, KEY, 4'hF};
                always @(posedge clk) begin was <= KEY[2]; presses <= presses + (was && !KEY[2]); end";
    let project = SmallDesign::new("clk, input [3:0] KEY", body).0;
    let mut bench = check(&project).bench().unwrap();
    bench.press("KEY[2]").unwrap();
    assert_eq!(
        bench.frame().unwrap().pixel(0, 0).channels(),
        [0x11, 0xFF, 0xFF]
    );
}

#[test]
fn an_assertion_panics_with_the_findings_that_concern_it() {
    let project = Project::of("nexys4_objects")
        .edit("vga_sync.v", "<= 751", "<= 752")
        .edit("pixel_gen.v", "x <= 588", "x < 588");
    let check = Check::design(project.source("")).against_lab("objects");
    let report = check.out(project.path("out")).run().unwrap();
    let panic_of = |test: &dyn Fn()| -> String {
        *std::panic::catch_unwind(std::panic::AssertUnwindSafe(test))
            .unwrap_err()
            .downcast()
            .unwrap()
    };
    report.assert_meets("S3");
    assert!(panic_of(&|| report.assert_passed()).contains("error[h-pulse]"));
    let text = panic_of(&|| report.assert_meets("O5"));
    assert!(
        text.contains("is not met")
            && text.contains("frame-0.actual.png")
            && !text.contains("h-pulse")
    );
    assert!(panic_of(&|| report.assert_meets("S44")).contains("are S1, S2"));
}
