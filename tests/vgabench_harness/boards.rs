//! What each lab needs on its board: constraints that fit its ports, and plain Verilog for ISE.

use regex_lite::Regex;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;
use testing::project::REPOSITORY;

/// Each top, and its constraint file in `rtl/boards`.
const TOPS: [(&str, &str); 5] = [
    ("rtl/top.sv", "nexys4_objects.xdc"),
    ("rtl/switches/switches_top.sv", "nexys4_switches.xdc"),
    ("rtl/stripes/stripes_top.sv", "nexys3_stripes.ucf"),
    ("rtl/shapes/shapes_top.sv", "basys2_shapes.ucf"),
    ("rtl/boards/zybo_patterns_top.sv", "zybo_z7_patterns.xdc"),
];

/// What a command prints. It must succeed, and needs the Debian package `package`.
fn run(command: &mut Command, package: &str) -> String {
    let output = command.current_dir(REPOSITORY).output();
    let output = output.unwrap_or_else(|error| panic!("{error}; run `apt install {package}`"));
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {stderr}");
    String::from_utf8(output.stdout).unwrap()
}

/// The direction of every bit of every port of the one module in a file.
fn port_bits(file: &Path) -> BTreeMap<String, String> {
    let script = format!("read_verilog -sv -lib \"{}\"; write_json", file.display());
    let json = run(Command::new("yosys").args(["-q", "-p", &script]), "yosys");
    let design: Value = serde_json::from_str(&json).unwrap();
    let modules = design["modules"].as_object().unwrap();
    assert_eq!(modules.len(), 1, "{}", file.display());

    let mut bits = BTreeMap::new();
    for (name, port) in modules.values().next().unwrap()["ports"]
        .as_object()
        .unwrap()
    {
        let width = port["bits"].as_array().unwrap().len();
        for index in 0..width {
            let bit = if width == 1 {
                name.clone()
            } else {
                format!("{name}[{index}]")
            };
            bits.insert(bit, port["direction"].to_string());
        }
    }
    bits
}

#[test]
fn every_port_has_one_pin_of_its_own() {
    let xdc = r"(?m)^set_property .*PACKAGE_PIN (?<pin>\w+).*get_ports \{(?<port>.+)\}";
    let ucf = r#"(?m)^NET "(?<port>\S+)" +LOC = "(?<pin>\w+)""#;
    for (top, file) in TOPS {
        let text = fs::read_to_string(format!("{REPOSITORY}/rtl/boards/{file}")).unwrap();
        let pattern = Regex::new(if file.ends_with(".xdc") { xdc } else { ucf }).unwrap();
        let (mut placed, mut pins) = (Vec::new(), BTreeSet::new());
        for place in pattern.captures_iter(&text) {
            placed.push(place["port"].replace('<', "[").replace('>', "]"));
            assert!(
                pins.insert(place["pin"].to_owned()),
                "{file} uses {} twice",
                &place["pin"]
            );
        }
        placed.sort();
        let ports: Vec<String> = port_bits(Path::new(top)).into_keys().collect();
        assert_eq!(placed, ports, "{file}");
    }
}

#[test]
fn the_labs_for_ise_become_verilog_2001_with_the_same_ports() {
    let folder = tempfile::tempdir().unwrap();
    for lab in ["stripes", "shapes"] {
        let plain = folder.path().join(format!("{lab}.v"));
        let script = format!("{REPOSITORY}/scripts/plain-verilog");
        fs::write(&plain, run(Command::new(script).arg(lab), "bash")).unwrap();

        let only_parse = ["-g2001", "-gno-xtypes", "-t", "null"];
        run(
            Command::new("iverilog").args(only_parse).arg(&plain),
            "iverilog",
        );
        let original = format!("rtl/{lab}/{lab}_top.sv");
        assert_eq!(port_bits(&plain), port_bits(Path::new(&original)));
    }
}

#[test]
fn an_unknown_lab_is_told_the_known_ones() {
    let mut script = Command::new(format!("{REPOSITORY}/scripts/plain-verilog"));
    let output = script.arg("pong").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("shapes stripes"));
}
