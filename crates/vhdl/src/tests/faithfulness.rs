//! The converted designs, run by Verilator, against their sources, run by GHDL's own simulator.

use super::*;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/constructs");
const DESIGNS: &str =
    "arithmetic choices constants edges hierarchy latches memories reals registers shifts synopsys";
const CYCLES: usize = 1000;

/// Each step is `clk & rst & a & b`. The data, the reset and the clock take turns to change.
fn stimulus() -> Vec<u32> {
    let (mut random, mut step) = (0x2545_f491_u32, 0);
    let mut steps = vec![step];
    for _ in 0..CYCLES {
        random ^= random << 13;
        random ^= random >> 17;
        random ^= random << 5;
        step = step & !0xffff | random & 0xffff;
        steps.push(step);
        step = step & 0xffff | u32::from(random >> 29 == 0) << 16;
        steps.extend([step, step | 1 << 17, step]);
    }
    steps
}

fn simulate_source(name: &str, width: u32, folder: &Path) -> String {
    let bench = include_str!("../../fixtures/constructs/bench.vhd.in").replace("DESIGN", name);
    let bench = bench.replace("WIDTH", &width.to_string());
    fs::write(folder.join("bench.vhd"), bench).unwrap();
    let is_older = ["constants", "synopsys"].contains(&name);
    let mut ghdl = ghdl::command("-c", if is_older { "93c" } else { "08" });
    ghdl.arg(format!("{FIXTURES}/{name}.vhd"));
    ghdl.args(["bench.vhd", "-r", "bench", "--ieee-asserts=disable"]);
    run(&mut ghdl, folder)
}

/// One build serves all the designs, and shows that their modules' names do not clash.
fn simulate_converted(designs: &[Converted], folder: &Path) -> String {
    let mut verilog = String::from_iter(designs.iter().map(|design| design.verilog.as_str()));
    verilog += "module all (input [17:0] step, input sample);\n";
    for (Converted { ports, .. }, top) in designs.iter().zip(DESIGNS.split(' ')) {
        verilog += &format!(
            "wire [{}:0] {top}_y;
             {top} {top}_design (step[17], step[16], step[15:8], step[7:0], {top}_y);
             always @(posedge sample) $display(\"{top} %b\", {top}_y);\n",
            ports[4].width - 1
        );
    }
    fs::write(folder.join("all.sv"), verilog + "endmodule\n").unwrap();
    let options = "--cc -O3 --flatten --no-timing --x-assign 0 --x-initial unique -Wno-fatal \
                   --exe --build -j 2 -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0 --top-module all all.sv main.cpp";
    fs::copy(format!("{FIXTURES}/main.cpp"), folder.join("main.cpp")).unwrap();
    run(Command::new("verilator").args(options.split(' ')), folder);
    let mut shell = Command::new("sh");
    run(shell.args(["-c", "obj_dir/Vall < steps.txt"]), folder)
}

/// The first difference, or the first bit that the source never defines and so would hide one.
fn fault(expected: &[&str], actual: &[&str]) -> Option<String> {
    let mut defined = vec![false; expected[0].len()];
    for (step, (expected, actual)) in expected.iter().zip(actual).enumerate() {
        for (bit, (want, got)) in expected.chars().rev().zip(actual.chars().rev()).enumerate() {
            let is_defined = "01".contains(want);
            if is_defined && want != got {
                let values = format!("{expected} in GHDL\n{actual} converted");
                return Some(format!("y({bit}) at step {step}:\n{values}"));
            }
            defined[bit] |= is_defined;
        }
    }
    let undefined = defined.iter().position(|&is| !is)?;
    Some(format!("y({undefined}) is never defined"))
}

#[test]
fn every_construct_behaves_as_in_ghdls_simulator() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, steps) = (folder.path(), stimulus());
    let lines: String = steps.iter().map(|step| format!("{step}\n")).collect();
    fs::write(folder.join("steps.txt"), lines).unwrap();
    fs::copy(format!("{FIXTURES}/bytes.txt"), folder.join("bytes.txt")).unwrap();
    let plain = Settings::default();
    let designs = Vec::from_iter(DESIGNS.split(' ').map(|name| {
        let path = format!("{FIXTURES}/{name}.vhd");
        let text = fs::read_to_string(&path).unwrap();
        plain.convert(&[(&path, &text)], name).unwrap()
    }));
    let printed = simulate_converted(&designs, folder);
    let mut faults = Vec::new();
    for (name, design) in DESIGNS.split(' ').zip(&designs) {
        let expected = simulate_source(name, design.ports[4].width, folder);
        let expected: Vec<_> = expected.lines().collect();
        let prefix = format!("{name} ");
        let actual = Vec::from_iter(printed.lines().filter_map(|it| it.strip_prefix(&prefix)));
        assert_eq!([expected.len(), actual.len()], [steps.len(); 2], "{name}");
        faults.extend(fault(&expected, &actual).map(|fault| format!("{name}: {fault}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
