//! Our RTL in a second simulator, and through synthesis.

use testing::project::Project;

fn sources(lab: &str) -> (String, String) {
    match lab {
        "objects" => ("top".to_owned(), "*.sv".to_owned()),
        _ => (
            format!("{lab}_top"),
            format!("synchroniser.sv vga_*.sv {lab}/*.sv"),
        ),
    }
}

/// Icarus has four states, and `record_pins.sv` fails if a pin is ever unknown after reset.
fn assert_icarus_agrees(
    lab: &str,
    clock_ns: u32,
    parameter: &str,
    inputs: &[(&str, u32)],
    options: &str,
) {
    let (top, files) = sources(lab);
    let connections: String = inputs
        .iter()
        .map(|(port, value)| format!(".{port}({value}),"))
        .collect();
    let defines = format!(
        "-DHALF_PERIOD={} '-DTOP={top}{parameter}' '-DINPUTS={connections}'",
        clock_ns / 2
    );
    let project = Project::of_our_rtl()
        .with_copy("tests/icarus", "icarus")
        .after(&format!(
            "iverilog -g2012 -o run {defines} icarus/record_pins.sv {files} && vvp run"
        ))
        .aimed_at("pins.vcd");
    let sets: String = inputs
        .iter()
        .map(|(port, value)| format!(" --set {port}={value}"))
        .collect();
    let options = format!("--lab {lab} {options}{sets}");
    project.check(&options).passes();
    project
        .run(&format!("dump {options} --out ours.png"))
        .exits_with(0);
    assert!(project.dump(&options) == vgabench::Frame::open(project.path("ours.png")).unwrap());
}

#[test]
fn icarus_runs_objects() {
    assert_icarus_agrees("objects", 10, "", &[], "");
}

#[test]
fn icarus_runs_switches() {
    assert_icarus_agrees("switches", 10, "", &[("sw", 0x5A3)], "");
}

#[test]
fn icarus_runs_stripes() {
    assert_icarus_agrees(
        "stripes",
        10,
        "",
        &[("sw", 3), ("up", 0), ("down", 0), ("left", 0), ("right", 1)],
        "",
    );
}

#[test]
fn icarus_runs_patterns() {
    assert_icarus_agrees(
        "patterns",
        40,
        "#(.FULL_HD(0))",
        &[("sw", 10), ("btn", 2)],
        "--timing 640x480",
    );
}

#[test]
fn icarus_runs_shapes() {
    let inputs = [
        ("shape", 0),
        ("colour", 3),
        ("up", 0),
        ("down", 0),
        ("left", 0),
        ("right", 0),
    ];
    assert_icarus_agrees("shapes", 20, "", &inputs, "");
}

#[test]
fn yosys_synthesizes_every_lab_with_no_latch() {
    let project = Project::empty()
        .with_copy("rtl", "rtl")
        .with_copy("scripts", "scripts")
        .after("bash scripts/synthesize > cells.txt");
    let cells = std::fs::read_to_string(project.source("cells.txt")).unwrap();
    assert_eq!(cells.lines().count(), 1 + 5);
    assert!(cells.split_whitespace().all(|word| word != "0"), "{cells}");
    let latched = project
        .edit("rtl/pixel_gen.sv", "always_comb", "always @*")
        .edit("rtl/pixel_gen.sv", "else colour = BACKGROUND;", "");
    let refused = latched.after("! bash scripts/synthesize 2> reason.txt");
    let reason = std::fs::read_to_string(refused.source("reason.txt")).unwrap();
    assert_eq!(reason, "synthesize: top has a latch\n");
}
