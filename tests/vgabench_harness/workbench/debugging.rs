//! Going back, `why`, pinned signals and the marking sheet.

use super::{BACKGROUND, BOX, SOURCE, console, open, play, replayed};
use testing::project::Project;
use testing::workbench::Workbench;
use vgabench::{Colour, Frame};

fn left_edge(frame: &Frame) -> u32 {
    (0..640)
        .find(|&x| frame.pixel(x, 220) == Colour(BOX))
        .unwrap()
}

fn goes_back_to_the_frames_of_dump(project: &Project, page: &mut Workbench) {
    let last = play(page);
    assert!(replayed(page, project, "") == page.picture());
    for frame in [last / 2, 0, last - 1, 1, last] {
        let dumped = project.dump(&format!(
            "--settings vgabench-out/play-1.toml --skip {frame}"
        ));
        assert!(page.go_to(frame) == dumped, "frame {frame}");
    }
}

#[test]
fn any_earlier_frame_comes_back_and_an_input_there_starts_another_future() {
    let (project, mut page) = console();
    goes_back_to_the_frames_of_dump(&project, &mut page);
    while left_edge(&page.picture()) > 102 {
        let frame = page.frame();
        page.press("Shift+Enter");
        page.shows_frame(frame - 1);
    }
    page.until("$('[aria-label=btnR]').ariaPressed == 'true'");
    page.press("Digit2");
    page.press("Space");
    page.plays_on(10);
    page.pause();
    let other = page.picture();
    assert_eq!(
        (left_edge(&other), other.pixel(0, 0)),
        (102, Colour(0x992233))
    );
    assert!(replayed(&mut page, &project, "") == other);
}

#[test]
fn so_does_one_of_a_design_whose_state_cannot_be_saved() {
    let random = "if (btnR) box_x <= box_x + 1; else if ($urandom % 2) history <= 0;\n else";
    let project = Project::of("console").edit(SOURCE, "if (btnR) box_x <= box_x + 1;", random);
    let project = project.edit(SOURCE, "history <= 0;", "history <= $urandom;");
    let mut page = open(&project, "design");
    page.plays_on(5);
    goes_back_to_the_frames_of_dump(&project, &mut page);

    // A switch that is moved while the run is still on its way back moves there.
    let last = page.frame();
    page.value("$('#back').click(); $('[aria-label=\"sw[1]\"]').click()");
    page.shows_frame(last - 1);
    assert_eq!(page.go_to(last).pixel(0, 0), Colour(BACKGROUND));
}

#[test]
fn a_clicked_pixel_is_explained_beside_its_source_and_a_pinned_signal_is_plotted() {
    let (project, mut page) = console();
    let (frame, edge) = (play(&mut page), left_edge(&page.picture()));
    let pixel = page.point("#screen", ((f64::from(edge) + 39.5) / 640.0, 220.5 / 480.0));
    page.click_at(pixel);
    page.sees(
        "#answer",
        &format!("({}, 220) is #ff8800 in frame {frame}", edge + 39),
    );
    page.sees("#answer", &format!("box_x = {edge}"));
    page.sees("#lines [aria-current]", "blue} = colour;");
    page.click("#answer li:nth-child(2) button");
    page.sees("#lines [aria-current]", "else if (box) colour = 12'hF80;");
    assert_eq!(page.value("$('#answer .warning')"), serde_json::Value::Null);

    page.click("[aria-label='Pin box_x']");
    page.sees("#pins small", &format!(" to {frame}"));
    page.sees("#pins small", &format!("to {edge} in frames"));
    page.sees("#pins b", &edge.to_string());
    let heights = page.value("new Set($('#pins path').getAttribute('d').match(/[V ][\\d.]+/g).map((it) => it.slice(1))).size");
    assert!(heights.as_u64().unwrap() >= 4, "{heights}");
    page.enter("#signal", "box_y");
    page.sees("#notice", "there is no signal box_y; the nearest are");
    page.until("$('#pins').children.length == 1 && $('#banner').hidden");

    // The same pixel is explained anew in another frame, and by the sources that drew it.
    let _project = project.edit(SOURCE, "wire box =", "\n\nwire wire box =");
    page.sees("#findings", "syntax error");
    page.click("#why-tab");
    page.go_to(0);
    page.sees("#answer", "is #112233 in frame 0");
    page.sees("#answer", "else colour = {sw[2]");
    page.sees("#lines [aria-current]", "blue} = colour;");
    page.click("#signals-tab");
    page.sees("#pins b", "100");
    page.click("[aria-label='Unpin box_x']");
    page.until("$('#pins').children.length == 0");

    // A click leaves the keys with the picture, and play ends the explanation.
    page.click("#why-tab");
    page.press("Space");
    page.sees("#no-question", "Click a pixel");
    page.has_behaved();
}

#[test]
fn a_pixel_of_a_vhdl_design_is_explained_in_vhdl() {
    let project = Project::of("vhdl_bar");
    let mut page = open(&project, "design --frames 1");
    page.shows_frame(0);
    page.click("#why-tab");
    page.enter("#x", "320");
    page.enter("#y", "240");
    page.sees("#place", ".vhd:");
    page.sees("#lines [aria-current]", "<=");
}

#[test]
fn a_plot_interface_has_no_picture_and_is_still_marked_after_a_save() {
    let project = crate::lab_files::example("outline");
    let mut page = open(&project, "design --lab lab/lab.toml");
    page.sees("#banner", "No picture. a plot interface");
    page.sees("#verdict", "PASS");
    page.press("F12");
    page.sees("#notice", "no picture");
    let _project = project.edit("outline.sv", "start && step < 64", "start && step < 63");
    page.sees("#verdict", "FAIL");
}

#[test]
fn the_marking_sheet_shows_expected_against_actual_until_the_fault_is_mended() {
    let (right, wrong) = ("x <= 588", "x < 588");
    let project = Project::of("nexys4_objects").edit("pixel_gen.v", right, wrong);
    let mut page = open(&project, "design --lab objects --frames 1");
    page.sees(
        "#sheet .evidence",
        "the ball covers x 580..587, expected 580..588",
    );
    page.sees("#verdict", "FAIL");
    let failed = "[...document.querySelectorAll('#sheet .status.failed')].map((it) => it.closest('tr').cells[0].innerText).join()";
    assert_eq!(page.value(failed), "O5");
    let [expected, actual] = ["Expected", "Actual"].map(|name| {
        let url = page.value(&format!("$('#sheet img[alt^={name}]').src"));
        testing::browser::png(url.as_str().unwrap().split_once(',').unwrap().1)
    });
    assert!(actual == page.picture());
    assert_eq!(expected.pixels_unlike(&actual), 9);

    let _project = project.edit("pixel_gen.v", wrong, right);
    page.sees("#verdict", "PASS");
    page.until("!$('#sheet .evidence, #sheet .failed') && $('#sheet .passed')");
    page.has_behaved();
}
