//! What has been released keeps working: the library, the flags, the JSON and users' stored files.
//!
//! Add to this file and to `tests/released`, but never change or remove what is there.

use crate::project::{Project, REPOSITORY};
use serde_json::Value;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::str::FromStr;
use vgabench::{Axis, Bench, Check, Colour, Finding, Frame, Module, Report, Severity, Timing};

type Result<T> = anyhow::Result<T>;

/// The compiler checks this.
#[expect(dead_code, clippy::type_complexity)]
fn signatures(finding: Finding, timing: Timing, axis: Axis) {
    fn plain<T: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn value<T: Copy + Eq + Ord + Display>() {}
    fn other<
        A: Hash + Default + bytemuck::Pod,
        B: Hash + Eq,
        C: PartialEq + FromStr<Err = anyhow::Error>,
        D: Send,
        E: Display,
        F: Copy + Eq,
    >() {
    }
    let _ = (
        plain::<Check>,
        plain::<Report>,
        plain::<Finding>,
        plain::<Frame>,
        plain::<Module>,
        plain::<Timing>,
    );
    let _ = (
        value::<Colour>,
        value::<Severity>,
        other::<Colour, Frame, Timing, Bench, Report, Axis>,
        other::<Colour, Frame, Timing, Bench, Finding, Axis>,
    );

    let _: (fn(&str) -> Check, fn(PathBuf) -> Check) = (Check::lab, Check::design);
    let _: [fn(Check, &str) -> Check; 2] = [Check::against_lab, Check::timing];
    let _: fn(Check, &str, u64) -> Check = Check::set;
    let _: fn(Check, u64, &str, u64) -> Check = Check::set_at;
    let _: fn(Check, u64) -> Check = Check::frames;
    let _: [fn(Check, String) -> Check; 3] = [Check::rtl, Check::golden, Check::out];
    let _: (fn(Check) -> Result<Report>, fn(Check) -> Result<Bench>) = (Check::run, Check::bench);

    let _: (fn(&Report) -> bool, fn(&Report) -> &[Finding]) = (Report::passed, Report::findings);
    let _: (fn(&Report), fn(&Report, &str)) = (Report::assert_passed, Report::assert_meets);
    let Finding {
        code,
        severity,
        requirements,
        message,
        help,
        pictures,
        ..
    } = finding;
    let _: (&'static str, Vec<&'static str>, Severity) = (code, requirements, severity);
    let _: (String, Option<String>, Vec<PathBuf>) = (message, help, pictures);
    let _ = [Severity::Error, Severity::Warning, Severity::Note];

    let _: fn(&str) -> Result<Bench> = Bench::lab;
    let _: fn(&mut Bench, &str, u64) -> Result<()> = Bench::set;
    let _: fn(&mut Bench, &str) -> Result<()> = Bench::press;
    let _: fn(&mut Bench, u64) -> Result<()> = Bench::skip;
    let _: fn(&mut Bench) -> Result<Frame> = Bench::frame;
    let _: fn(&mut Bench, fn(u32, u32) -> Colour) = Bench::assert_frame;

    let _: (fn(String) -> Module, fn(Module, &str, u32) -> Module) =
        (Module::new, Module::parameter);
    let _: fn(&Module, [&str; 2], usize) -> Result<Vec<[u32; 2]>> = Module::watch;

    const _: [Colour; 3] = [
        Colour::rgb(1u8, 2, 3),
        Colour::rgb12(1u16),
        Colour::from_pins([1u32; 3], [1u32; 3]),
    ];
    const _: [u8; 3] = Colour::RED.channels();
    let _ = [Colour::BLACK, Colour::WHITE, Colour::GREEN, Colour::BLUE];
    let _: fn(u32, u32, fn(u32, u32) -> Colour) -> Frame = Frame::from_fn;
    let _: [fn(&Frame) -> u32; 2] = [Frame::width, Frame::height];
    let _: fn(&Frame, u32, u32) -> Colour = Frame::pixel;
    let _: (
        fn(&Frame, String) -> Result<()>,
        fn(String) -> Result<Frame>,
    ) = (Frame::save, Frame::open);

    let _: (String, f64, [Axis; 2]) = (
        timing.name,
        timing.pixel_hz,
        [timing.horizontal, timing.vertical],
    );
    let _: fn() -> Vec<Timing> = Timing::taught;
    let _: [u32; 5] = [
        axis.visible,
        axis.front_porch,
        axis.pulse,
        axis.back_porch,
        axis.total(),
    ];
    let _: [bool; 2] = [axis.pulse_high, axis.sync_at(0u32)];
    let _: fn() -> std::process::ExitCode = vgabench::main;
}

fn stored(name: &str) -> String {
    std::fs::read_to_string(format!("{REPOSITORY}/tests/released/{name}")).unwrap()
}

#[test]
fn every_flag_is_still_taken() {
    let project = Project::empty();
    for line in stored("flags.txt").lines() {
        let (subcommand, flag) = line.split_once(' ').unwrap();
        project
            .run(&format!("{subcommand} --help"))
            .exits_with(0)
            .says(flag);
    }
}

/// Objects may gain fields and lists entries. Sentences may be reworded.
#[track_caller]
fn assert_kept(then: &Value, now: &Value, path: &str) {
    match then {
        Value::Object(fields) => {
            for (name, value) in fields {
                let path = format!("{path}.{name}");
                assert_kept(value, now.get(name).expect(&path), &path);
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                let path = format!("{path}[{index}]");
                assert_kept(item, now.get(index).expect(&path), &path);
            }
        }
        Value::String(text) if text.contains(' ') => assert!(now.is_string(), "{path}"),
        _ => assert_eq!(then, now, "{path}"),
    }
}

#[test]
fn the_json_keeps_its_fields_and_values() {
    let project = Project::of("nexys4_objects")
        .edit("vga_sync.v", "<= 751", "<= 752")
        .edit("pixel_gen.v", "x <= 588", "x < 588");
    let check = project.check("--lab objects --clock 100MHz");
    let list = project.run("list --json result.json");
    for (outcome, status, file) in [(check, 1, "check.json"), (list, 0, "list.json")] {
        let then = serde_json::from_str(&stored(file)).unwrap();
        assert_kept(&then, &outcome.exits_with(status).json, file);
    }
}

#[test]
fn a_stored_settings_file_and_its_golden_frames_open_whole() {
    let project = Project::of("nexys4_switches").with_copy("tests/released/project", "");
    let outcome = project.check("");
    let passed = outcome.passes().requirements("passed");
    assert!(
        ["W1", "S1", "golden", "power-up"]
            .iter()
            .all(|label| passed.contains(label))
    );
    crate::project::assert_pixels(&project.dump("--frames 1"), &[(0, 0, 0xff8811)]);

    let changed = project.edit("vgabench.toml", "0x18F", "0x18E");
    assert_eq!(
        changed.check("").exits_with(1).requirements("failed"),
        ["golden"].into()
    );
    assert_eq!(changed.path("vgabench-out").read_dir().unwrap().count(), 3);
}

#[test]
fn the_labs_stored_golden_frames_are_found() {
    let golden = format!("check --golden {REPOSITORY}/tests/released/golden --json result.json");
    assert!(
        Project::empty()
            .run(&golden)
            .passes()
            .requirements("passed")
            .contains("golden")
    );
}
