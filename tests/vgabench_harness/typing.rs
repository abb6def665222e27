//! A PS/2 keyboard and a serial line, on a design whose colours are the last bytes that it got.

use testing::project::{Project, assert_pixels};
use vgabench::{Check, Frame};

const FILE: &str = "typewriter.v";
const WIRES: &str = "input ps2_clk, input ps2_data, input uart_rx,";

fn typewriter() -> Project {
    Project::of("typewriter")
}

#[track_caller]
fn assert_got(frame: &Frame, keys: u32, text: u32) {
    assert_pixels(frame, &[(0, 0, keys), (639, 479, text)]);
}

#[test]
fn a_key_has_arrived_by_its_frame_and_is_released_four_frames_later() {
    let project = typewriter();
    let outcome = project.run_on_design("dump", "--key w@1 --frames 2 --out early");
    outcome.exits_with(0);
    let before = Frame::open(project.path("early/frame-0.png")).unwrap();
    assert_got(&before, 0x000001, 1);
    for (frame, keys) in [(1, 0x00011D), (4, 0x00011D), (5, 0x1DF01D)] {
        assert_got(&project.dump(&format!("--key w@1 --skip {frame}")), keys, 1);
    }
    assert_got(&project.dump("--key UP@0 --key 7@0"), 0xE0753D, 1);
    let outcome = project.check("--key space@2");
    outcome
        .passes()
        .says("ps2_clock = ps2_clk, ps2_data = ps2_data, uart = uart_rx");
    assert_eq!(outcome.json["frames"], 10);
}

#[test]
fn texts_are_sent_one_after_the_other_at_the_baud_rate() {
    let project = typewriter();
    assert_got(
        &project.dump(r"--uart a@@1 --uart \xFF@1 --skip 1"),
        1,
        0x6140FF,
    );
    assert_got(
        &project.dump(r"--uart Hi\r@0 --baud 9600 --param BAUD=9600"),
        1,
        0x48690D,
    );
}

#[test]
fn inout_pins_are_driven_too() {
    let pulling = "inout ps2_clk, inout ps2_data, inout uart_rx, input inhibit,";
    let project = typewriter().edit(FILE, WIRES, pulling);
    let project = project.edit(
        FILE,
        "reg [9:0] word = 0;",
        "reg [9:0] word = 0; assign ps2_clk = inhibit ? 1'b0 : 1'bz;",
    );
    assert_got(&project.dump(""), 1, 1);
    assert_got(&project.dump("--key w@0 --uart abc@0"), 0x00011D, 0x616263);
    let outcome = project.check("");
    assert!(!outcome.passes().printed.contains("too large"));
}

#[test]
fn vhdl_hears_its_inout_pins() {
    let project = Project::of("typewriter_vhdl");
    assert_got(&project.dump("--key w@0 --skip 4"), 0x1DF01D, 0x1DF01D);
    project.check("").passes();
}

#[test]
fn pin_names_wires_that_have_no_telling_name() {
    let pins = "--pin ps2_clock=GPIO[1] --pin ps2_data=gpio[3] --pin uart=ja[1]";
    let project = typewriter().edit(FILE, WIRES, "inout [4:1] GPIO, input [1:0] ja,").edit(
        FILE,
        "reg [9:0] x = 0, y = 0;",
        "reg [9:0] x = 0, y = 0; wire ps2_clk = GPIO[1], ps2_data = GPIO[3], uart_rx = ja[1]; assign GPIO[2] = x[0];",
    );
    assert_got(
        &project.dump(&format!("{pins} --key w@0 --uart abc@0")),
        0x00011D,
        0x616263,
    );
    project.check(pins).passes();
    project
        .check("--key w@0")
        .refuses("say which with --pin ps2_clock=PORT --pin ps2_data=PORT");
    project
        .check("--uart w@0")
        .refuses("a serial line; say which with --pin uart=PORT");
}

#[test]
fn bad_options_are_named() {
    let project = typewriter();
    for (options, remedy) in [
        ("--key w", "NAME@FRAME"),
        ("--key ww@1", "there is no key `ww`"),
        ("--key w@18446744073709551615", "the limit is 100000"),
        ("--uart a@b", "TEXT@FRAME"),
        (r"--uart \q@1", "a backslash must start"),
        ("--baud 0", "from 50 to"),
        ("--pin uart=hsync", "needs an input"),
    ] {
        project.check(options).refuses(remedy);
    }
}

#[test]
fn the_designs_own_file_may_type() {
    let project = typewriter().with_file(
        "vgabench.toml",
        "key = ['w@0']\nuart = 'a@0'\nbaud = 115200",
    );
    assert_got(&project.dump(""), 0x00011D, 0x000161);
}

#[test]
fn the_library_types() -> anyhow::Result<()> {
    let project = typewriter();
    let check = Check::design(project.source(""))
        .param("BAUD", 1200)
        .baud(1200);
    let mut bench = check.key_at(0, "a").uart_at(0, b"\\").bench()?;
    bench.skip(4)?;
    assert_got(&bench.frame()?, 0x1CF01C, 0x00015C);
    bench.key("left")?;
    bench.uart("hello")?;
    assert_got(&bench.frame()?, 0xE0F06B, 0x6C6C6F);
    Ok(())
}

#[test]
fn what_is_typed_live_waits_for_what_was_planned() -> anyhow::Result<()> {
    let project = typewriter();
    let check = Check::design(project.source(""));
    let mut bench = check.uart_at(1, "ab").uart_at(9, "z").bench()?;
    bench.skip(1)?;
    bench.uart("c")?;
    assert_got(&bench.frame()?, 1, 0x616263);
    Ok(())
}

#[test]
fn a_lab_file_types() {
    let lab = "version = 1\nname = 'typing'\ntiming = '640x480'\nclock = '25MHz'\nreference = 'solution'\n\
        [[requirement]]\nlabel = 'rest'\ntext = 'at rest'\n\
        [[requirement]]\nlabel = 'keys'\ntext = 'a key'\nkey = ['w@0']\nskip = 4\n\
        [[requirement]]\nlabel = 'text'\ntext = 'a text'\nuart = ['abc@0']\n";
    let with_lab = |lab: &str| {
        typewriter()
            .with_copy("tests/designs/typewriter", "../lab/solution")
            .with_file("../lab/lab.toml", lab)
    };
    let failed = |old: &str, new: &str| {
        let outcome = with_lab(lab).edit(FILE, old, new).check("--lab lab");
        Vec::from_iter(outcome.exits_with(1).requirements("failed")).join(" ")
    };
    with_lab(lab)
        .check("--lab lab")
        .passes()
        .says("5 of 5 points");
    assert_eq!(failed("^word[9:1]", "~^word[9:1]"), "keys");
    assert_eq!(
        failed("{uart_rx, letter[7:1]}", "{letter[6:0], uart_rx}"),
        "text"
    );
    let deaf = with_lab(lab).edit(FILE, ", input uart_rx", "").edit(
        FILE,
        "reg [3:0] left = 0;",
        "reg [3:0] left = 0; wire uart_rx = 1;",
    );
    deaf.check("--lab lab")
        .fails(&["input"])
        .says("no port is left to serve as uart");
    with_lab(&lab.replace("w@0", "w@5"))
        .check("--lab lab")
        .refuses("lab.toml:12");
    with_lab(&lab.replace("w@0", "what@0"))
        .check("--lab lab")
        .refuses("there is no key `what`");
}
