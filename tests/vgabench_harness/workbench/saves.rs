//! Saving a source, and saving what was played.

use super::{BOX, SOURCE, console, open, play, replayed};
use testing::project::Project;
use testing::workbench::Workbench;
use vgabench::{Colour, Frame};

#[test]
fn a_save_replays_the_inputs_up_to_the_same_frame_and_a_compile_error_leaves_the_picture() {
    let (project, mut page) = console();
    let (frame, before) = (play(&mut page), page.picture());
    page.sees("#verdict", "PASS");

    let project = project.edit(SOURCE, "12'hF80;", "12'h0F0");
    page.sees("#banner", "It does not build");
    page.sees("#findings", "syntax error");
    assert!(page.frame() == frame && page.picture() == before);
    page.click("#findings button.place");
    page.sees("#lines", "colour = 12'h0F0");

    let project = project
        .edit(SOURCE, "12'h0F0", "12'h0F0;")
        .edit(SOURCE, "x < 752", "x <= 752");
    let green = |x, y| {
        if before.pixel(x, y) == Colour(BOX) {
            Colour::GREEN
        } else {
            before.pixel(x, y)
        }
    };
    page.sees("#findings", "97 pixels");
    page.until("$('#banner').hidden");
    assert_eq!(page.frame(), frame);
    assert!(page.picture() == Frame::from_fn(640, 480, green));
    page.click("#findings button.place");
    page.sees("#lines [aria-current]", "x <= 752");
    let project = project.edit(SOURCE, "y < 492);", "y < 492); // the same findings");
    page.sees("#lines", "the same findings");
    page.until("$('#banner').hidden");
    assert!(replayed(&mut page, &project, "") == page.picture());
    page.has_behaved();
}

#[test]
fn a_design_that_never_built_is_mended_by_a_new_file_and_follows_its_memory_and_its_settings() {
    let (own, rom) = ("colour = 12'hF80;", "colour = paint;");
    let memory = "wire [11:0] paint; pot #(SHIFT) pot (paint); reg [11:0] colour;";
    let project =
        Project::of("console")
            .edit(SOURCE, own, rom)
            .edit(SOURCE, "reg [11:0] colour;", memory);
    let project = project.edit(
        SOURCE,
        "module console (",
        "`include \"shift.vh\"\nmodule console #(parameter SHIFT = `SHIFT) (",
    );
    let pot = "module pot #(parameter SHIFT = 0) (output [11:0] paint); reg [11:0] words[0:0];
        initial $readmemh(\"paint.mem\", words); assign paint = words[0] << SHIFT; endmodule";
    let project = project
        .with_file("pot.v", pot)
        .with_file("paint.mem", "00F");
    let mut page = open(&project, "design --frames 2");
    page.sees("#banner", "shift.vh");
    let project = project.with_file("shift.vh", "`define SHIFT 0");
    page.shows((100, 220), 0x0000ff);
    page.sees("#notice", "--frames");
    let project = project.with_file("paint.mem", "0FF");
    page.shows((100, 220), 0x00ffff);
    let _project = project.with_file("vgabench.toml", "param = \"SHIFT=4\"");
    page.shows((100, 220), 0xffff00);
    page.shows_frame(1);
}

#[test]
fn the_working_folder_stays_the_design_and_its_own_file_says_how_it_is_checked() {
    let settings = "frames = 1\nstrict = true\ngolden = \"golden\"";
    let project = Project::of("console");
    let mut view = project.command();
    let mut page = Workbench::open(view.arg("view").current_dir(project.source("")));
    page.shows((100, 220), BOX);
    page.go_to(1);
    let project = project.after("mv console.v ../away");
    page.sees("#banner", "It does not build");
    let project = project.after("mv ../away console.v");
    page.sees("#verdict", "PASS");

    let project = project.after("mkdir golden");
    let project = project.with_file("vgabench.toml", settings);
    page.sees("#verdict", "ERROR");
    project.run("approve design --golden golden").exits_with(0);
    let project = project.after("mv ../golden/* golden");
    page.sees("#verdict", "PASS");
    page.click("#restart");
    page.until("$('#frame').dataset.shown > 3");
    page.click("#open-save");
    page.click("#save [value=settings]");
    page.sees("#notice", "play-1.toml");
    let saved = std::fs::read_to_string(project.source("vgabench-out/play-1.toml"));
    assert!(saved.unwrap().contains("strict = true"));
}

#[test]
fn a_save_of_a_labs_other_top_marks_it_again() {
    let lab = "version = 1\nname = \"two\"\nreference = \"solution\"\ntiming = \"640x480\"\ntop = \"console\"
        [[requirement]]\nlabel = \"A\"\ntext = \"one\"
        [[requirement]]\nlabel = \"B\"\ntext = \"another\"\ntop = \"other\"";
    let copies = "sed 's/module console/module other/' console.v > other.v; cp -r . ../solution";
    let project = Project::of("console").after(copies);
    let project = project.with_file("../lab.toml", lab);
    let mut page = open(&project, "design --lab lab.toml --frames 1");
    page.sees("#verdict", "PASS");
    let _project = project.edit("other.v", "12'hF80", "12'h0F0");
    page.sees("#verdict", "FAIL");
}

#[test]
fn what_was_played_is_saved_as_a_film_and_as_settings_for_dump_check_and_approve() {
    let (project, mut page) = console();
    let (frame, shown) = (play(&mut page), page.picture());
    assert!(replayed(&mut page, &project, "") == shown);
    assert!(project.dump(&format!("--skip {frame}")) != shown);

    let settings = "--settings vgabench-out/play-1.toml --golden golden";
    project.run_on_design("approve", settings).exits_with(0);
    assert!(Frame::open(project.path(&format!("golden/frame-{frame}.png"))).unwrap() == shown);
    project.check(settings).passes();

    page.click("#open-save");
    page.enter("#gif-from", &(frame - 3).to_string());
    page.sees("#notice", "vgabench-out/film-1.gif");
    let options = format!(
        "--settings vgabench-out/play-1.toml --skip {} --frames 4 --out film.gif",
        frame - 3
    );
    project.run_on_design("dump", &options).exits_with(0);
    let [ours, dumped] =
        ["vgabench-out/film-1.gif", "film.gif"].map(|it| std::fs::read(project.path(it)).unwrap());
    assert!(ours == dumped);
    assert_eq!(project.path("vgabench-out").read_dir().unwrap().count(), 2);

    let other = project.edit(SOURCE, "box_x + 1", "box_x + 2");
    other.check(settings).fails(&["pixel"]);
}
