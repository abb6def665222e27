//! A keyboard and a mouse that answer, and inputs that are given live.

use anyhow::Result;
use driver::{Devices, Dut, Input, Plan, Playback, Settings, Test};
use simulation::sim::Simulation;
use std::sync::Arc;
use testing::project::{Project, assert_pixels};
use vgabench::{Check, Frame};

const KEYBOARD: &str = "--pin ps2_clock=ps2_clk --pin ps2_data=ps2_data";
/// The answers to the commands that the design gives unless it is told others.
const STARTED: &str = "FA AA 00 FA FA FA";

fn host() -> Project {
    Project::of("ps2_host")
}

/// The bytes that the design has heard, in hex.
fn heard(frame: &Frame) -> String {
    let words = (0..64).map(|x| frame.pixel(x, 0).0 ^ 0x100);
    let text = Vec::from_iter(words.map(|word| format!("{word:02X}"))).join(" ");
    text.trim_end_matches(" 100").to_owned()
}

fn answers(project: &Project, commands: &str, options: &str) -> String {
    let commands = commands.replace(' ', "");
    heard(&project.dump(&format!("--set commands=0x{commands:0<16} {options}")))
}

fn open(project: &Project, pins: &[&str]) -> Result<Arc<Dut>> {
    let mut settings = Settings::default();
    settings.design.paths = vec![project.source("")];
    settings.design.pin = pins.iter().map(|&pin| pin.to_owned()).collect();
    settings.design.receives = true;
    Ok(Arc::new(Dut::first(&settings)?))
}

fn play(dut: &Arc<Dut>, test: &Test) -> Result<Playback> {
    Playback::start(dut.clone(), &Plan::requested(dut, test, None)?)
}

#[test]
fn a_mouse_answers_and_reports() {
    let project = host();
    for (commands, moves, expected) in [
        ("FF F2 E9", "", "FA AA 00 FA 00 FA 00 02 64"),
        ("E8 01 E7 F3 28 F4 E9", "", "FA FA FA FA FA FA FA 30 01 28"),
        ("EE 12 EC 12 F2 FE", "", "FA 12 FA FE FA 00 FA 00"),
        (
            "F4",
            "--mouse 5,-3@2 --mouse -200,1@3",
            "FA 08 05 03 18 9C 00 38 9C FF",
        ),
        (
            "F4",
            "--mouse right=down@2 --mouse left@2",
            "FA 0A 00 00 0B 00 00 0A 00 00",
        ),
        ("E7 F4", "--mouse 4,-7@2", "FA FA 08 06 0E"),
        (
            "F3 C8 F3 64 F3 50 F2 F4",
            "--mouse wheel=-1@4",
            "FA FA FA FA FA FA FA 03 FA 08 00 00 FF",
        ),
        ("F4 F0", "--mouse 1,1@3", "FA FA"),
    ] {
        assert_eq!(
            answers(&project, commands, &format!("{moves} --skip 6")),
            expected
        );
    }
    let polled = "--mouse 3,0@2 --mouse 4,0@2 --set commands=0xF0EB000000000000@3 --skip 4";
    assert_eq!(answers(&project, "F0", polled), "FA FA 08 07 00");
    assert_eq!(answers(&project, "F4", "--set bad_parity=1 --skip 1"), "FE");
}

#[test]
fn a_keyboard_answers_and_repeats_a_key_that_is_held() {
    let project = host();
    for (commands, keys, expected) in [
        (
            "FF F2 EE ED 07 F0 02",
            "--skip 3",
            "FA AA FA AB 83 EE FA FA FA FA",
        ),
        ("E8 F2 FE", "--skip 2", "FE FA AB 83 83"),
        ("F5", "--key a@2 --skip 2", "FA"),
        (
            "F4",
            "--key up=down@2 --key up=up@9 --skip 9",
            "FA E0 75 E0 F0 75",
        ),
        // After a quarter of a second, and then twice a second.
        ("F3 1F", "--key a=down@2 --skip 19", "FA FA 1C 1C"),
    ] {
        assert_eq!(
            answers(&project, commands, &format!("{KEYBOARD} {keys}")),
            expected
        );
    }
}

#[test]
fn a_packet_that_is_inhibited_is_sent_again_whole() {
    // Five packets take longer than a frame, so the last is under way as frame 3 starts.
    let moves = "--mouse 600,0@3 --set inhibit=1@3 --set inhibit=0@5";
    let packets = |skip: u32| answers(&host(), "F4", &format!("{moves} --skip {skip}"));
    let (before, after) = (packets(5), packets(6));
    assert_eq!(before, format!("FA{} 08 78", " 08 78 00".repeat(4)));
    assert_eq!(after, before + " 08 78 00");
    let outcome = host().check(&format!("{KEYBOARD} --set inhibit=1 --key a@1"));
    outcome.says("held a PS/2 wire low from reset on");
}

#[test]
fn the_designs_commands_say_which_device_it_wants() {
    let project = host();
    let outcome = project.check("--mouse 1,1@3");
    outcome
        .passes()
        .says("a mouse is on ps2_clk and ps2_data, since the design gives a mouse's");
    assert!(!outcome.printed.contains("not enabled"));
    project
        .check("--key a@1")
        .refuses("has a mouse on it; for a keyboard, give --pin ps2_clock");
    project
        .check(&format!("{KEYBOARD} --mouse 1,1@1"))
        .refuses("--pin mouse_clock=PORT");

    let project = project.edit("ps2_host.v", "FFE803F4", "FFED0200");
    assert_eq!(heard(&project.dump("--key a@2 --skip 2")), "FA AA FA FA 1C");
    project
        .check("--key a@1 --mouse 1,1@2")
        .refuses("cannot take both");
    for (command, signal) in [("check", ""), ("dump", ""), ("watch", "count")] {
        let outcome = project.run_on_design(command, &format!("{signal} --mouse 1,1@2 --frames 3"));
        outcome
            .exits_with(0)
            .says("had not enabled the mouse (command F4) in time for frame 2");
    }
}

#[test]
fn bad_moves_are_named() {
    let project = host();
    for (entry, remedy) in [
        ("1,1", "X,Y@FRAME"),
        ("1@1", "X,Y@FRAME"),
        ("left=1@1", "left=down@8"),
        ("-2147483648,0@1", "at most 4096"),
        ("left@18446744073709551615", "the limit is 100000"),
    ] {
        project.check(&format!("--mouse {entry}")).refuses(remedy);
    }
}

#[test]
fn a_mouse_may_be_on_bits_of_a_port() {
    let pins = "--pin mouse_clock=GPIO[1] --pin mouse_data=GPIO[3] --mouse 5,-3@2 --skip 2";
    let project = host();
    let text = std::fs::read_to_string(project.source("ps2_host.v")).unwrap();
    let text = text.replace("inout ps2_clk, inout ps2_data", "inout [4:1] GPIO");
    let text = text
        .replace("ps2_clk", "GPIO[1]")
        .replace("ps2_data", "GPIO[3]");
    let text = text.replace("assign uart_tx", "assign GPIO[2] = x[0], uart_tx");
    let frame = project.with_file("ps2_host.v", text).dump(pins);
    assert_eq!(heard(&frame), format!("{STARTED} 08 05 03"));

    let project = Project::of("ps2_host_vhdl")
        .edit(
            "ps2_host.vhd",
            "PS2_CLK, PS2_DAT : inout std_logic",
            "GPIO : inout std_logic_vector(4 downto 1)",
        )
        .edit(
            "ps2_host.vhd",
            "PS2_CLK, PS2_DAT, bytes);",
            "GPIO(1), GPIO(3), bytes); GPIO(2) <= clk_25mhz;",
        );
    assert_pixels(&project.dump(pins), &[(0, 0, 0x080503)]);
}

#[test]
fn a_register_that_holds_z_lets_go_of_its_pin() {
    let registered =
        "reg pull; assign ps2_data = pull, spare = 0; always @(posedge clk_25mhz) pull <=";
    let project = host().edit("ps2_host.v", "assign ps2_data =", registered);
    assert_eq!(heard(&project.dump("--skip 2")), STARTED);
}

#[test]
fn vhdl_pulls_its_pins_low_itself_or_through_a_pad() {
    let moved = |project: &Project| {
        assert_pixels(
            &project.dump("--mouse 5,-3@2 --skip 2"),
            &[(0, 0, 0x080503)],
        );
    };
    let project = Project::of("ps2_host_vhdl");
    moved(&project);
    project
        .check("")
        .passes()
        .says("since the design enables one");
    let pad = "module pad (inout pin, input pulls); assign pin = pulls ? 1'b0 : 1'bz; endmodule";
    let inhibited = "bytes); holder : entity work.pad port map (PS2_CLK, hold);";
    let project = (project.with_file("pad.v", pad))
        .edit("ps2_host.vhd", "(clk_25mhz : in", "(clk_25mhz, hold : in")
        .edit(
            "ps2_host.vhd",
            "PS2_DAT, bytes);",
            &format!("PS2_DAT, {inhibited}"),
        );
    moved(&project);
    assert_pixels(
        &project.dump("--set hold=1 --mouse 5,-3@2 --skip 2"),
        &[(0, 0, 1)],
    );
}

#[test]
fn files_and_the_library_move_the_mouse() -> Result<()> {
    let project = host().with_file("vgabench.toml", "mouse = ['1,0@2']");
    assert_eq!(
        heard(&project.dump("--skip 2")),
        format!("{STARTED} 08 01 00")
    );

    let project = host();
    project
        .run_on_design("approve", "--golden golden --mouse 1,0@2 --frames 3")
        .exits_with(0);
    project
        .check("--golden golden")
        .passes()
        .says("--mouse 1,0@2");
    project.check("--golden golden --mouse 2,0@2").exits_with(1);

    let mut bench = Check::design(project.source(""))
        .mouse_at(2, "1,0")
        .bench()?;
    bench.skip(2)?;
    bench.mouse("middle")?;
    assert_eq!(
        heard(&bench.frame()?),
        format!("{STARTED} 08 01 00 0C 00 00 08 00 00")
    );

    let mut bench = Check::design(project.source(""))
        .set("commands", 0xF5 << 56)
        .bench()?;
    let refusal = bench.mouse("1,0").unwrap_err();
    assert!(refusal.to_string().contains("not enabled"));
    Ok(())
}

#[test]
fn a_lab_file_moves_the_mouse() {
    let lab = "version = 1\nname = 'mouse'\ntiming = '640x480'\nclock = '25MHz'\nreference = 'solution'\n\
        [[requirement]]\nlabel = 'moves'\ntext = 'a move'\nmouse = ['5,-3@2']\nskip = 2\n";
    let project = Project::of("ps2_host_vhdl")
        .with_copy("tests/designs/ps2_host_vhdl", "../lab/solution")
        .with_file("../lab/lab.toml", lab);
    project.check("--lab lab").passes();
    let disabling = project.edit("ps2_host.vhd", "10111101000", "11111101010");
    disabling
        .check("--lab lab")
        .exits_with(1)
        .says("not enabled");
}

#[test]
fn what_is_given_live_is_played_again_exactly() -> Result<()> {
    const FRAMES: u64 = 14;
    let (project, mut random) = (host(), fastrand::Rng::with_seed(1));
    let keyboard = ["ps2_clock=ps2_clk", "ps2_data=ps2_data"];
    let (keys, moves) = (
        ["up", "a", "a=down", "a=up"],
        ["9,-4", "300,0", "left", "right=down"],
    );
    for (pins, kind, actions) in [
        (&keyboard[..], Input::Key as fn(_) -> _, keys),
        (&[], Input::Mouse, moves),
    ] {
        let dut = open(&project, pins)?;
        let kinds = [
            (kind, &actions[..]),
            (Input::Set, &["inhibit=1", "inhibit=0", "inhibit=0"]),
            (Input::Uart, &["a", "Hello"]),
        ];
        for _ in 0..3 {
            let mut test = Test {
                baud: Some(2400),
                ..Test::default()
            };
            let (mut live, mut shown) = (play(&dut, &test)?, Vec::new());
            for frame in 0..FRAMES {
                for _ in 0..random.usize(0..6) {
                    let (kind, actions) = kinds[random.usize(..kinds.len())];
                    let (open, action) = (
                        live.first_open_frame(kind),
                        actions[random.usize(..actions.len())],
                    );
                    assert!(open <= frame + 1);
                    if frame > 0 {
                        assert!(live.give(&kind(format!("{action}@{}", open - 1))).is_err());
                    }
                    let input = kind(format!("{action}@{}", open + random.u64(..5) / 3));
                    live.give(&input)?;
                    test.add(input);
                }
                shown.push(live.picture()?);
            }
            let mut again = play(&dut, &test)?;
            for (frame, picture) in shown.iter().enumerate() {
                assert!(
                    again.picture()?.same_as(picture),
                    "frame {frame} of {test:?}"
                );
            }

            let script = Plan::requested(&dut, &test, None)?.script(&dut, live.mode());
            // This is in the middle of a picture, whose colour depends on all that came before.
            let end = live.mode().tick_before(FRAMES / 2) + live.mode().lock.frame.period / 2 + 800;
            let mut last_change = |longest_batch: u64| {
                let mut simulation = Simulation::start(dut.source.simulator().unwrap(), &script)?;
                let mut last = None;
                while simulation.now() < end {
                    let limit = end.min(simulation.now() + random.u64(1..longest_batch));
                    last = simulation.advance(limit)?.changes.pop().or(last);
                }
                anyhow::Ok(last.unwrap().levels)
            };
            assert_eq!(last_change(20_000)?, last_change(2_000_000)?);
        }
    }
    Ok(())
}

#[test]
fn the_serial_line_is_received_at_the_baud_rate() -> Result<()> {
    let project = host();
    let dut = open(&project, &[])?;
    let (mut playback, bytes) = (play(&dut, &Test::default())?, Vec::from_iter(0..=255));
    let expected = Devices {
        mouse: true,
        rx: true,
        tx: true,
        ..Devices::default()
    };
    assert_eq!(playback.devices(), expected);
    playback.give(&Input::text(&bytes, 0))?;
    let mut received = Vec::new();
    for _ in 0..3 {
        playback.picture()?;
        received.extend(playback.take_received());
    }
    assert_eq!((received, playback.notes()), (bytes, Vec::new()));

    let slow = project.edit("ps2_host.v", "uart_tx = uart_rx", "uart_tx = y[4]");
    let mut playback = play(&open(&slow, &[])?, &Test::default())?;
    playback.picture()?;
    assert!(playback.take_received().is_empty() && playback.notes()[0].contains("framing error"));
    Ok(())
}
