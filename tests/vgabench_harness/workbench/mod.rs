//! `view`, in a real Chromium.

mod board;
mod debugging;
mod guards;
mod picture;
mod saves;

use testing::project::Project;
use testing::workbench::Workbench;

const SOURCE: &str = "console.v";
const BOX: u32 = 0xff8800;
const BACKGROUND: u32 = 0x112233;

fn open(project: &Project, options: &str) -> Workbench {
    Workbench::open(
        project
            .command()
            .arg("view")
            .args(options.split_whitespace()),
    )
}

/// The design `console`, once it plays.
fn console() -> (Project, Workbench) {
    let project = Project::of("console");
    let mut page = open(&project, "design");
    page.shows((0, 0), BACKGROUND);
    (project, page)
}

/// Holds the right arrow for a few frames, and moves a switch. Gives the frame at which it then pauses.
fn play(page: &mut Workbench) -> u64 {
    page.key("ArrowRight", true);
    page.shows((103, 220), BACKGROUND);
    page.key("ArrowRight", false);
    page.press("Digit1");
    page.shows((0, 0), 0x11aa33);
    page.plays_on(3);
    page.pause()
}

/// Has the page save settings, and gives what `dump` draws with the command that it then shows.
fn replayed(page: &mut Workbench, project: &Project, more: &str) -> vgabench::Frame {
    page.value("$('#notice').replaceChildren()");
    page.click("#open-save");
    page.click("#save [value=settings]");
    page.sees("#notice", "vgabench dump ");
    let command = page.value("$('#notice code:last-child').innerText");
    let words = command.as_str().unwrap().trim_start_matches("vgabench ");
    project
        .run(&format!("{words} {more} --out replayed.png"))
        .exits_with(0);
    page.click("#notice button");
    vgabench::Frame::open(project.path("replayed.png")).unwrap()
}
