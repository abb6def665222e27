//! The picture, the keys, and each state that has something to say.

use super::{BACKGROUND, BOX, SOURCE, console, open};
use serde_json::json;
use std::fmt::Write;
use testing::project::Project;
use vgabench::{Colour, Frame};

#[test]
fn the_screen_has_the_pixels_of_dump_at_any_zoom_and_the_raster_around_them() {
    let (project, mut page) = console();
    let dumped = project.dump("--skip 3");
    assert!(page.go_to(3) == dumped);
    page.mouse("Moved", (0.0, 0.0));
    assert!(page.screenshot("#screen") == dumped);

    // On a display with one and a half dots to the pixel, too, each is a square of whole dots.
    let display = json!({"width": 2000, "height": 1400, "deviceScaleFactor": 1.5, "mobile": false});
    page.call("Emulation.setDeviceMetricsOverride", display);
    page.press("+");
    page.press("+");
    page.until("$('#screen').offsetWidth == 1280");
    let shot = page.screenshot("#screen");
    let orange = shot.pixels().iter().filter(|it| **it == Colour(BOX));
    assert_eq!(orange.count(), 120 * 120);
    let is_known = |it: &Colour| [BOX, BACKGROUND].contains(&it.0);
    assert!(shot.row(660)[2..1900].iter().all(is_known));

    page.click("#raster");
    page.sees("#bands", "hsync pulse, 96 pixels");
    page.sees("#bands", "back porch, 33 lines");
    let raster = page.picture();
    assert_eq!(raster.size(), (800, 525));
    assert!(Frame::from_fn(640, 480, |x, y| raster.pixel(x, y)) == dumped);
    page.has_behaved();
}

#[test]
fn the_documented_keys_work_a_lab() {
    let project = Project::empty();
    let mut page = open(&project, "--lab shapes --scale 2 --out shots");
    let left_edge = |frame: &Frame| (0..640).find(|&x| frame.pixel(x, 240) == Colour::RED);
    page.shows((271, 240), 0xff0000);
    assert_eq!(page.value("$('#screen').offsetWidth"), 1280);
    page.plays_on(1);
    page.press("Space");
    page.sees("#rate", "paused");
    let paused = page.frame();
    page.press("ArrowRight");
    for step in 1..=4 {
        page.press("Enter");
        page.shows_frame(paused + step);
    }
    assert_eq!(left_edge(&page.picture()), Some(276));

    std::fs::create_dir(project.path("shots")).unwrap();
    std::fs::write(project.path("shots/screenshot-1.png"), "mine").unwrap();
    page.press("F12");
    page.sees("#notice", "shots/screenshot-2.png");
    assert!(Frame::open(project.path("shots/screenshot-2.png")).unwrap() == page.picture());
    assert_eq!(
        std::fs::read(project.path("shots/screenshot-1.png")).unwrap(),
        b"mine"
    );

    page.has_behaved();
    page.press("Escape");
    page.press("Enter");
    assert!(page.server.process.wait().unwrap().success());
    page.sees(
        "#banner",
        "Disconnected. If vgabench view has ended, run it again",
    );
}

#[test]
fn every_control_has_a_name_and_is_reached_by_tab_in_light_and_in_dark() {
    let (_project, mut page) = console();
    page.pause();
    let controls = "[...document.querySelectorAll('button, input, select')].filter((it) => it.checkVisibility())";
    let unnamed = format!(
        "{controls}.filter((it) => !it.ariaLabel && !it.labels.length && !it.innerText).length"
    );
    assert_eq!(page.value(&unnamed), 0);
    for _ in 0..60 {
        page.press("Tab");
        page.value("document.activeElement.wasReached = true");
    }
    let missed = format!(
        "{controls}.filter((it) => !it.wasReached && it.role != 'tab').map((it) => it.outerHTML)"
    );
    assert_eq!(page.value(&missed), json!([]));

    page.value("$('[aria-label=\"sw[2]\"]').focus()");
    page.press("Space");
    page.until("$('[aria-label=\"sw[2]\"]').ariaChecked == 'true'");
    page.sees("#rate", "paused");

    let mut paper = |scheme: &str| {
        let features = json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]});
        page.call("Emulation.setEmulatedMedia", features);
        page.screenshot("#transport").pixel(2, 5)
    };
    assert_eq!(
        [paper("light"), paper("dark")],
        [Colour::WHITE, Colour(0x171b21)]
    );
}

#[test]
fn a_design_with_no_picture_is_told_what_to_do_until_it_has_one() {
    let (sync, dead) = ("y >= 490 && y < 492", "y >= 590 && y < 592");
    let (lit, dark) = ("} = colour;", "} = sw[2] ? colour : 0;");
    let project = Project::of("console")
        .edit(SOURCE, sync, dead)
        .edit(SOURCE, lit, dark);
    let mut page = open(&project, "design");
    page.sees("#banner", "No signal");
    page.sees("#banner", "Mend what Findings says");
    page.sees("#findings", "vsync");
    page.go_to(2);

    let project = project.edit(SOURCE, dead, sync);
    page.sees("#banner", "The picture is black");
    page.sees("#banner", "sw[2] = 1");
    page.click("[aria-label='sw[2]']");
    page.click("#step");
    page.shows((0, 0), 0x992233);
    page.until("$('#banner').hidden");

    page.go_to(5);
    let finish = "always @(posedge clk_25mhz) if (box_x == 101) $finish;";
    let _project = project
        .edit(SOURCE, "assign led = sw;", finish)
        .edit(SOURCE, "12'hF80", "12'h0F0");
    page.shows((100, 220), 0x00ff00);
    page.shows_frame(5);
    page.press("ArrowRight");
    page.click("#play");
    page.sees("#banner", "The design stopped");
    page.sees("#banner", "$finish");
    page.click("#back");
    page.until("$('#banner').hidden");
    page.has_behaved();
}

#[test]
fn a_trace_stays_on_its_last_frame_and_can_be_gone_back_in() {
    let mut log = String::new();
    for line in 0..4 * 525 {
        let (y, frame) = (line % 525, line / 525);
        let (vsync, blue) = (
            u8::from(!(490..492).contains(&y)),
            if y < 480 { frame } else { 0 },
        );
        for (x, hsync, blue) in [(0, 1, blue), (640, 1, 0), (656, 0, 0), (752, 1, 0)] {
            writeln!(
                log,
                "{} ns {hsync} {vsync} 00 00 {blue:02b}",
                40 * (line * 800 + x)
            )
            .unwrap();
        }
    }
    let project = Project::empty()
        .with_file("pins.txt", log)
        .aimed_at("pins.txt");
    let mut page = open(&project, "design/pins.txt");
    page.sees("#banner", "The trace ends here");
    let last = page.frame();
    assert!(last > 0 && page.picture() == project.dump(&format!("--skip {last}")));
    assert!(page.go_to(0) == project.dump(""));
    page.click("#screen");
    page.sees("#answer", "give its sources");
}
