//! Options, their errors, and what is printed.

use testing::project::{Project, assert_pixels};
use vgabench::{Bench, Colour, Frame};

#[test]
fn a_bad_option_lists_what_is_valid() {
    let project = Project::empty();
    for (words, text) in [
        (
            "check --lab pong",
            "objects, switches, stripes, patterns, shapes",
        ),
        ("check --timing 640x481", "640x480-vsync3"),
        (
            "check --timing 800x600",
            "built for 640x480 and 640x480-vsync3",
        ),
        ("check --lab shapes --set color=1", "colour[1:0]"),
        ("check --lab shapes --set shape=4", "takes 0 to 3"),
        ("check --lab shapes --set clk=1", "there is no input `clk`"),
        ("check --lab shapes --set up", "PORT=VALUE@FRAME"),
        ("check --frames 0", "at least 1"),
        ("check --frames 18446744073709551615 --skip 2", "limit"),
        ("check --top x", "PATH"),
        ("view nowhere", "no file or folder nowhere"),
        (
            "view --no-open --set nothing=1",
            "there is no input `nothing`",
        ),
    ] {
        project.run(words).refuses(text);
    }
}

#[test]
fn inputs_change_just_before_their_frame() {
    let project = Project::empty();
    let sets = "--lab switches --set sw=0b1111 --set sw=0xF00@2";
    project
        .run(&format!("check {sets} --json result.json"))
        .passes();
    project
        .run(&format!("dump {sets} --skip 1 --frames 2 --out frames"))
        .exits_with(0);
    for (number, colour) in [(1, 0xff0000), (2, 0x0000ff)] {
        let frame = Frame::open(project.path(&format!("frames/frame-{number}.png"))).unwrap();
        assert_pixels(&frame, &[(0, 0, colour), (639, 479, colour)]);
    }
}

#[test]
fn list_gives_labs_inputs_and_timings_as_text_and_json() {
    let project = Project::empty();
    project
        .run("list")
        .exits_with(0)
        .says("sw[11:0]")
        .says("1920/88/44/148");
    let json = project.run("list --json result.json").json;
    assert_eq!(json["labs"][4]["inputs"][0]["name"], "shape");
    assert_eq!(json["timings"][10]["horizontal"]["total"], 2200);
}

#[test]
fn a_pipe_gets_no_colour_and_json_alone() {
    let project = Project::empty();
    assert!(
        !project
            .run("check")
            .exits_with(0)
            .says("PASS")
            .printed
            .contains('\x1b')
    );
    assert!(
        project
            .finish(
                project
                    .command()
                    .arg("check")
                    .env_remove("NO_COLOR")
                    .env("CLICOLOR_FORCE", "1")
            )
            .printed
            .contains('\x1b')
    );
    let json: serde_json::Value =
        serde_json::from_str(&project.run("check --json -").printed).unwrap();
    assert_eq!(
        (&json["version"], &json["verdict"]),
        (&1.into(), &"pass".into())
    );
}

#[test]
fn a_report_to_dev_stdout_follows_it_into_a_file() {
    let project = Project::empty();
    let file = std::fs::File::create(project.path("result.txt")).unwrap();
    let mut command = project.command();
    command.args(["list", "--json", "/dev/stdout"]).stdout(file);
    project.finish(&mut command).exits_with(0);
    let written = std::fs::read_to_string(project.path("result.txt")).unwrap();
    assert!(written.contains("\"labs\""), "{written}");
}

#[test]
fn a_missing_verilator_names_the_install_command() {
    let project = Project::of("tiny_rom");
    let mut command = project.command();
    project
        .finish(
            command
                .args(["check", "design"])
                .env("PATH", "")
                .env_remove("VERILATOR_ROOT"),
        )
        .refuses("apt-get install verilator");
}

#[test]
#[should_panic(expected = "pixel (3, 4) is black, expected #ffffff")]
fn a_bench_reports_the_wrong_pixel() {
    let out = tempfile::tempdir().unwrap();
    let mut bench: Bench = vgabench::Check::lab("switches")
        .out(out.path())
        .bench()
        .unwrap();
    bench.assert_frame(|x, y| {
        if (x, y) == (3, 4) {
            Colour::WHITE
        } else {
            Colour::BLACK
        }
    });
}
