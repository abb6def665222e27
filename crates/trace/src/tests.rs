//! Traces as simulators write them, and as they get damaged.

use super::*;
use proptest::prelude::*;
use signal::Colour;
use std::fmt::Write;
use std::process::Command;
use testing::seeded;

const UNKNOWN: u32 = Levels::HSYNC_UNKNOWN | Levels::VSYNC_UNKNOWN | Levels::COLOUR_UNKNOWN;
const VCD_HEADER: &str = "$timescale 1ps $end\n$scope module tb $end\n$var wire 1 h hsync $end\n\
    $var wire 1 v vsync $end\n$var reg 12 # rgb [11:0] $end\n$upscope $end\n$enddefinitions $end\n";

struct Recording {
    trace: Trace,
    changes: Vec<Sample>,
    end: u64,
}

fn read_file(path: &Path, pins: &[&str]) -> Result<Recording> {
    let overrides: Vec<Override> = pins.iter().map(|pin| pin.parse().unwrap()).collect();
    let trace = Trace::open(path, &overrides)?;
    let (mut changes, mut end) = (Vec::new(), 0);
    for batch in trace.batches()? {
        let batch = batch?;
        assert!(batch.start >= end && (1..=1 << 15).contains(&batch.changes.len()));
        changes.extend(batch.timed());
        end = batch.end;
    }
    let is_a_change = |pair: &[Sample]| pair[0].0 < pair[1].0 && pair[0].1 != pair[1].1;
    assert!(changes.windows(2).all(is_a_change));
    Ok(Recording {
        trace,
        changes,
        end,
    })
}

fn read(name: &str, contents: impl AsRef<[u8]>, pins: &[&str]) -> Result<Recording> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join(name), contents)?;
    read_file(&folder.path().join(name), pins)
}

/// The error must hold each of these.
fn refuses(name: &str, contents: impl AsRef<[u8]>, parts: &[&str]) {
    let error = format!("{:#}", read(name, contents, &[]).err().expect("an error"));
    assert!(parts.iter().all(|part| error.contains(part)), "{error}");
}

fn levels(hsync: bool, vsync: bool, rgb: u16) -> Levels {
    Levels::new(hsync, vsync, Colour::rgb12(rgb))
}

#[test]
fn every_form_of_a_log_gives_the_same_changes() {
    let plain = "0 ns: 1 1 1111 0000 0000\n1500 ns: 0 1 0000 0000 0001\n";
    let units = [0xFEFF].into_iter().chain(plain.encode_utf16());
    let utf16 = Vec::from_iter(units.flat_map(u16::to_le_bytes));
    let (red, blue) = (levels(true, true, 0xF00), levels(false, true, 1));
    for log in [
        plain.as_bytes(),
        &utf16,
        b"\xEF\xBB\xBF   0 ns 1 1 1111 0000 0000\r\n\r\n  1500ns\t0 1 0000 0000 0001",
        b"0 fs: H 1 1111 0000 0000\r1.5 us : L 1 0000 0000 0001\r\x1a",
        b"# run -all\n# 0 ps: 1 1 1111 0000 0000\n# 0.0000015 sec: 0 1 0000 0000 0001\n# ** Note",
        b"time hs vs r g b\n0 ns: x x xxxx xxxx xxxx\n0 ns: 1 1 1111 0000 0000\n\
          5 ns: 1 1 1111 0000 0000\n1500.000 NS: 0 1 0000 0000 0001\ntb.v:9: $finish called\n",
    ] {
        let recording = read("pins.txt", log, &[]).unwrap();
        assert_eq!(recording.changes, [(0, red), (1_500_000, blue)]);
        assert_eq!((recording.end, recording.trace.depth), (1_500_001, [4; 3]));
    }
}

#[test]
fn an_unknown_sync_keeps_its_level() {
    let recording = read("a.log", "0 ps: 1 0 1 1 1\n1 ps: U z 1 X 0\n", &[]).unwrap();
    let kept = Levels(levels(true, false, 0xF00).0 | UNKNOWN);
    assert_eq!(recording.changes[1], (1, kept));
}

#[test]
fn long_logs_and_long_silences_are_split_into_batches() {
    let mut log: String = (0..70_000)
        .map(|t| format!("{t} ns: {} 1 0 0 0\n", t % 2))
        .collect();
    log.push_str("3600 s: 0 0 0 0 0\n");
    let recording = read("a.txt", log, &[]).unwrap();
    assert_eq!(recording.changes.len(), 70_001);
    assert_eq!(recording.changes[70_000].0, 3600 * 10u64.pow(12));
}

#[test]
fn a_bad_log_names_the_line_and_the_cause() {
    for (third_line, says) in [
        ("5 ns: 1 1 00 00 00\n", "backwards"),
        ("20 ns: 1 1 00 000 00\n", "[2, 3, 2] bits"),
        ("20 ns: 1 1 00 00 0", "cut off"),
        ("2", "cut off"),
        ("20: 1 1 00 00 00\n", "no unit"),
        ("20 ns: 1 1 00 0f 00\n", "not binary"),
        ("20 ns: 1 1 000000\n", "fewer than five"),
        ("99999999999 s: 1 1 00 00 00\n", "beyond"),
        ("rubbish\n", "535 ns"),
        (&"1".repeat(200_000), "kB long"),
    ] {
        let log = format!("10 ns: 1 1 00 00 00\r\n\r\n{third_line}");
        refuses("a.txt", log, &["a.txt:3: ", says]);
    }
    refuses("a.txt", "", &["is empty"]);
    refuses("a.txt", "Dear diary\n", &["a.txt:1: "]);
    refuses("a.wdb", "Xilinx", &["write a VCD"]);
}

#[test]
fn a_bad_vcd_names_the_line_and_the_cause() {
    for (ninth_line, says) in [
        ("#5\n", "back in time"),
        ("#2x\n", "not a time"),
        ("1?\n", "no declared variable"),
        ("b102 #\n", "not a binary"),
        ("b11 h\n", "does not fit"),
        ("oops\n", "neither a time nor a value"),
        ("b0101", "cut off"),
        ("#1", "cut off"),
        ("$dumpvars 1h\n", "cut off"),
    ] {
        let vcd = format!("{VCD_HEADER}#10\n{ninth_line}");
        refuses("a.vcd", vcd, &["a.vcd:9: ", says]);
    }
    refuses("a.vcd", &VCD_HEADER[..60], &["a.vcd:3: the file is cut"]);
    refuses("a.vcd", &VCD_HEADER[20..], &["$timescale"]);
    let renamed = VCD_HEADER.replace("vsync", "other");
    refuses("a.vcd", renamed, &["--pin vsync=", "other, rgb[11:0]"]);
}

#[test]
fn vectors_may_be_bit_by_bit_ascending_or_short() {
    let vcd = "$timescale 10 ns $end $var wire 1 h HS $end $var wire 1 v VS $end \
        $var parameter 1 p hsync $end $var wire 1 ! red [1] $end $var wire 1 \" red [0] $end \
        $var reg 2 g green[0:1] $end $var reg 2 b blue $end $var reg 1 n blank_n $end \
        $enddefinitions $end #0 Uh Wv -! Z\" bU g bx b 1n #1 Hh Lv 1! 0\" b1 g bLH b #2 0n bx b #9";
    let recording = read("a.vcd", vcd, &[]).unwrap();
    let expected = [
        Levels(UNKNOWN),
        levels(true, false, 0xA55),
        levels(true, false, 0),
    ];
    assert_eq!(recording.changes, (0..).zip(expected).collect::<Vec<_>>());
    assert_eq!((recording.trace.tick_seconds, recording.end), (1e-8, 10));
}

#[test]
fn the_scope_nearest_the_top_has_the_pins_unless_told_otherwise() {
    let pins = |n| format!("$var wire 1 h{n} hs $end $var wire 1 v vs $end $var wire 3 c rgb $end");
    let scope = |name, inside: &str| format!("$scope module {name} $end {inside} $upscope $end ");
    let chosen = |inside: &str, pins: &[&str]| {
        let inside = scope("tb", inside);
        let vcd = format!("$timescale 1ns $end {inside} $enddefinitions $end");
        read("a.vcd", vcd, pins).map_or_else(|e| format!("{e:#}"), |r| r.trace.notes.concat())
    };
    let nested = scope("uut", &(scope("inner", &pins(1)) + &pins(2)));
    assert!(chosen(&nested, &[]).contains("in tb.uut: hsync = hs,"));
    assert!(chosen(&nested, &["hsync=inner.hs"]).contains("in tb.uut.inner: "));
    assert!(chosen(&nested, &["red=/tb/uut/rgb[0]"]).contains("red = /tb/uut/rgb[0]"));
    assert!(chosen(&nested, &["hsync=nope"]).contains("tb.uut.inner.rgb[2:0]"));
    let twins = scope("a", &pins(1)) + &scope("b", &pins(2));
    let choice = "both tb.a and tb.b have them; choose with `--pin hsync=tb.a.hs`";
    assert!(chosen(&twins, &[]).contains(choice));
    assert!(chosen(&twins, &["hsync=tb.b.hs"]).contains("in tb.b: "));
    let apart =
        scope("a", "$var wire 1 h hs $end $var wire 1 v vs $end") + "$var wire 3 c rgb $end";
    assert!(chosen(&apart, &[]).contains("vsync = tb.a.vs, red = tb.rgb[2]"));
}

#[test]
fn icarus_records_the_same_in_all_three_formats() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let run = |program: &str, arguments: &str| {
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(&folder);
        let output = command.output().expect("`apt install iverilog`");
        assert!(output.status.success(), "{output:?}");
        output.stdout
    };
    let testbench = r#"`timescale 1ns / 1ps
        module tb;
          reg hsync, vsync;
          reg [11:0] rgb;
          initial begin
            $dumpfile("wave.out");
            $dumpvars;
            $monitor("%0d ns: %b %b %b %b %b", $time, hsync, vsync, rgb[11:8], rgb[7:4], rgb[3:0]);
            repeat (20000) #40 {hsync, vsync, rgb} = $random;
          end
        endmodule"#;
    fs::write(path("tb.v"), testbench).unwrap();
    run("iverilog", "-o tb.vvp tb.v");
    fs::write(path("pins.txt"), run("vvp", "tb.vvp -none")).unwrap();
    let log = read_file(&path("pins.txt"), &[]).unwrap();
    assert!(log.changes.len() > 19_990 && !is_trace(&path("tb.v")));
    for format in ["-vcd", "-fst-space", "-fst"] {
        run("vvp", &format!("tb.vvp {format}"));
        assert!(is_trace(&path("wave.out")));
        let wave = read_file(&path("wave.out"), &[]).unwrap();
        assert!(wave.changes == log.changes, "{format}");
        assert_eq!(wave.end, log.end);
        assert_eq!(wave.trace.tick_seconds, log.trace.tick_seconds);
    }
    let fst = fs::read(path("wave.out")).unwrap();
    let mut vast_time_table = fst.clone();
    let first_block_length = u64::from_be_bytes(fst[331..339].try_into().unwrap());
    vast_time_table[331 + first_block_length as usize - 22] = 0x7F;
    refuses("a.fst", vast_time_table, &["block at byte 330"]);
    for length in [5, 330, 400, fst.len() / 2, fst.len() - 1] {
        refuses("a.fst", &fst[..length], &["record it again"]);
    }
}

proptest! {
    #![proptest_config(seeded!(256))]

    #[test]
    fn random_signals_come_back_from_a_log_and_a_vcd(
        steps in prop::collection::vec(
            (prop_oneof![0..3u64, 0..1u64 << 34], any::<[bool; 2]>(), prop_oneof![0..2u16, 0..4096u16]),
            1..50,
        ),
    ) {
        let (mut log, mut vcd) = (String::new(), VCD_HEADER.to_owned());
        let (mut tick, mut last_at) = (0, std::collections::BTreeMap::new());
        for (delay, [hsync, vsync], rgb) in steps {
            tick += delay;
            let (h, v, [r, g, b]) = (u8::from(hsync), u8::from(vsync), [8, 4, 0].map(|s| rgb >> s & 15));
            writeln!(log, "{tick} ps: {h} {v} {r:04b} {g:04b} {b:04b}").unwrap();
            writeln!(vcd, "#{tick}\n{h}h\n{v}v\nb{rgb:b} #").unwrap();
            last_at.insert(tick, levels(hsync, vsync, rgb));
        }
        let mut expected: Vec<Sample> = last_at.into_iter().collect();
        expected.dedup_by_key(|(_, levels)| *levels);
        for recording in [read("a.txt", log, &[]).unwrap(), read("a.vcd", vcd, &[]).unwrap()] {
            prop_assert_eq!((&recording.changes, recording.end), (&expected, tick + 1));
        }
    }

    #[test]
    fn a_damaged_file_is_read_or_named_in_an_error(
        is_vcd: bool,
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), 0..4usize, "[0-9]{0,22}|[ \n\r#$.:bx\\[\\]-]{0,3}|\\PC"),
            1..5,
        ),
    ) {
        let (name, mut bytes) = if is_vcd { ("a.vcd", format!("{VCD_HEADER}#0\n$dumpvars 1h 0v b1 # $end\n#5\n0h\n").into_bytes()) } else { ("a.txt", b"0 ns: 1 1 01 10 11\n2.5 us: 0 x 00 11 00\n".to_vec()) };
        for (place, removed, inserted) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), inserted.bytes());
        }
        if let Err(error) = read(name, bytes, &[]) {
            prop_assert!(error.to_string().contains(name), "{error}");
        }
    }
}
