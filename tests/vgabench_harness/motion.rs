//! A design that moves: its sheet, its waves, the frame of its fault, and the stimulus of its golden frames.

use crate::reports::read_vcd;
use crate::small_design::SmallDesign;
use std::fs;
use testing::project::Project;
use vgabench::{Colour, Frame};

/// Its red is `n`, which is 1 in frame 0. It is blue once `go` has been high, and objects to `bad` in frame 2.
fn design() -> Project {
    let body = "reg [3:0] n = 0; reg went = 0;
        assign pixel_clk = clk_25mhz, colour = {n, 4'd0, {4{went}}};
        always @(posedge pixel_clk) begin
          if (x == 0 && y == 480) n <= n + 1;
          if (go) went <= 1;
          assert (!(bad && n == 3 && y == 100));
        end";
    SmallDesign::new("clk_25mhz, go, bad", body).0
}

#[test]
fn a_sheet_takes_frames_evenly_and_in_reading_order() {
    let project = design();
    let sheet = project.dump("--sheet --skip 1 --frames 18");
    assert_eq!(sheet.size(), (3 * 648 + 8, 3 * 520 + 8));
    for at in 0..9 {
        let [red, ..] = sheet.pixel(at % 3 * 648 + 8, at / 3 * 520 + 40).channels();
        assert_eq!(u32::from(red), (2 + 2 * at) % 16 * 17);
    }
    let label = |left: u32| Vec::from_iter((0..200).map(|x| sheet.pixel(left + x, 20)));
    assert!(label(8).contains(&Colour::BLACK) && label(8) != label(656));
    let outcome = project.run_on_design("dump", "--sheet --out a.gif");
    outcome.refuses("a sheet is one picture");
}

#[test]
fn an_input_after_the_last_frame_is_refused_unless_it_is_stored() {
    let project = design();
    for (command, options) in [
        ("dump", ""),
        ("check", "--frames 5"),
        ("approve", "--skip 4"),
    ] {
        let outcome = project.run_on_design(command, &format!("--set go=1@5 {options}"));
        outcome
            .refuses("--set go=1@5 comes after the last frame")
            .says("--skip 5");
    }
    project.dump("--set go=1@5 --skip 5");
    let project = project.with_file("vgabench.toml", "set = 'go=1@5'");
    project.dump("");
    let project = project.with_file("vgabench.toml", "set = 'go=1@5'\nframes = 2");
    project.check("").refuses("which is frame 1");
}

#[test]
fn waves_follow_skip_and_can_be_aimed() {
    let project = design();
    let values = |options: &str, signal: &str| {
        project
            .check(&format!("--waves waves.vcd {options}"))
            .passes();
        Vec::from_iter(read_vcd(&project, signal).1.into_iter().map(|it| it.1))
    };
    assert_eq!(values("--skip 3", "n"), [4]);
    assert_eq!(values("--waves-at 5", "n"), [6, 7]);
    assert_eq!(values("--waves-at 9,200@5", "n"), [6]);
    assert_eq!(values("--waves-at 9,200", "y"), [198, 199, 200, 201, 202]);
    let outcome = project.check("--waves waves.vcd --waves-at 900,0");
    outcome.refuses("which is 800x525");
}

#[test]
fn the_page_shows_the_frame_in_which_an_assertion_failed() {
    let project = design();
    project
        .check("--set bad=1 --html page.html")
        .fails(&["assertion"]);
    let page = fs::read_to_string(project.path("page.html")).unwrap();
    let picture = |caption: &str| {
        let (before, _) = page.split_once(&format!("\" alt=\"{caption}\"")).unwrap();
        before.rsplit('"').next()
    };
    assert!(picture("Frame 2") == picture("frame-2") && picture("Frame 2") != picture("frame-1"));
}

#[test]
fn golden_frames_bring_their_stimulus_or_say_that_it_differs() {
    let project = design();
    let approve = |options: &str| project.run_on_design("approve", options);
    approve("--set go=1@1 --skip 2 --frames 2").exits_with(0);
    let frame = Frame::open(project.path("golden/frame-3.png")).unwrap();
    assert_eq!(frame.pixel(0, 0), Colour(0x4400ff));
    let outcome = project.check("--golden golden");
    outcome
        .passes()
        .says("approved with `--set go=1@1`, so this run has that too");
    let outcome = project.check("--golden golden --set go=0x1@1");
    assert!(!outcome.passes().printed.contains("approved with"));
    let outcome = project.check("--golden golden --set go=0");
    outcome
        .fails(&["pixel"])
        .says("but this run has `--set go=0`; give the same");
    approve("").exits_with(0).says("0 approved, 2 unchanged");
    approve("--set go=0 --skip 2").refuses("frame-3.png was approved with");
    project.run("approve --lab objects").exits_with(0);
    assert!(Frame::open(project.path("golden/frame-3.png")).unwrap() == frame);

    // Format 1 has only the pictures.
    let record = project.path("golden/stimulus.json");
    fs::write(&record, r#"{"version": 3}"#).unwrap();
    project
        .check("--golden golden")
        .refuses("install a newer one");
    fs::remove_file(record).unwrap();
    project.check("--golden golden --set go=1@1").passes();
    project.check("--golden golden").fails(&["pixel"]);
    approve("").exits_with(0).says("no inputs are recorded");
    assert!(!project.path("golden/stimulus.json").exists());
}

#[test]
fn only_a_check_takes_up_the_stimulus_and_its_order_counts() {
    let project = design().with_file("vgabench.toml", "golden = '../frames'");
    let outcome = project.run_on_design("approve", "--set go=0 --set go=1 --golden frames");
    outcome.exits_with(0);
    project.check("").passes();
    assert_eq!(project.dump("").pixel(0, 0), Colour(0x110000));
    let outcome = project.check("--set go=1 --set go=0");
    outcome.fails(&["pixel"]).says("but this run has");
}
