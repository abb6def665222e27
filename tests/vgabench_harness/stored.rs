//! What users have stored with an earlier release still opens, and JSON reports keep their fields.

use serde_json::Value;
use testing::project::{Project, REPOSITORY};

fn stored(name: &str) -> String {
    std::fs::read_to_string(format!("{REPOSITORY}/tests/stored/{name}")).unwrap()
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
    let project = Project::of("nexys4_switches").with_copy("tests/stored/project", "");
    let outcome = project.check("");
    let passed = outcome.passes().requirements("passed");
    assert!(
        ["W1", "S1", "golden", "power-up"]
            .iter()
            .all(|label| passed.contains(label))
    );
    testing::project::assert_pixels(&project.dump("--frames 1"), &[(0, 0, 0xff8811)]);

    let changed = project.edit("vgabench.toml", "0x18F", "0x18E");
    assert_eq!(
        changed.check("").exits_with(1).requirements("failed"),
        ["golden"].into()
    );
    assert_eq!(changed.path("vgabench-out").read_dir().unwrap().count(), 3);
}

#[test]
fn the_labs_stored_golden_frames_are_found() {
    let golden = format!("check --golden {REPOSITORY}/tests/stored/golden --json result.json");
    assert!(
        Project::empty()
            .run(&golden)
            .passes()
            .requirements("passed")
            .contains("golden")
    );
}
