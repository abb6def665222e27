//! A design that plays a script into parts, records their outputs and shows the record as its picture.

use testing::project::Project;

/// A line of the picture shows four steps, of 128 pixels each.
pub const STEPS: usize = 4 * 480;
const MOST_OUTPUTS: usize = 128 * 12;
pub const STEP_MHZ: f64 = 800.0;
pub const REFERENCE_MHZ: f64 = 25.0;

/// Both tops share this. It starts on line 16, when every PLL has locked.
const BENCH: &str = r#"
module bench (input clk, output [INPUTS:0] stimulus, input [OUTPUTS:0] response,
              output hsync, vsync, output [3:0] red, green, blue);
  reg [INPUTS:0] script[0:1919];
  reg [1535:0] record[0:1919];
  reg [10:0] step = 0;
  reg [9:0] x = 0, y = 0;
  initial $readmemh("script.hex", script);
  wire stepping = clk && y >= 16 && step < 1920;
  always @(posedge stepping) begin
    record[step] <= response;
    step <= step + 1;
  end
  assign stimulus = script[step];
  always @(posedge clk) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  assign hsync = !(x >= 656 && x < 752), vsync = !(y >= 490 && y < 492);
  assign {red, green, blue} = x < 512 && y < 480 ? record[{y[8:0], x[8:7]}][12*x[6:0]+:12] : 0;
endmodule"#;

#[derive(Clone, Copy, Debug)]
pub enum Language {
    Verilog,
    Vhdl,
}

pub const LANGUAGES: [Language; 2] = [Language::Verilog, Language::Vhdl];

/// Written as an optional mark, a name, `[width]` or `[words,width]` if it is a vector, and an
/// optional `=value`. An input whose value is `ref` is on the reference clock, and one with `&NAME` on that output.
pub struct Pin {
    pub mark: String,
    pub name: String,
    pub value: Option<String>,
    shape: Vec<usize>,
}

impl Pin {
    fn new(word: &str) -> Self {
        let (pin, value) = word
            .split_once('=')
            .map_or((word, None), |(pin, value)| (pin, Some(value.to_owned())));
        let (mark, pin) = pin.split_at(pin.find(char::is_alphabetic).unwrap());
        let mut pieces = pin.trim_end_matches(']').split(['[', ',']);
        Self {
            mark: mark.to_owned(),
            name: pieces.next().unwrap().to_owned(),
            shape: pieces.map(|size| size.parse().unwrap()).collect(),
            value,
        }
    }

    pub fn width(&self) -> usize {
        self.shape.iter().product()
    }
}

pub struct Instance {
    pub part: String,
    /// `NAME=value, ...` with Verilog's literals, and `true` and `false` for Xilinx's booleans.
    pub generics: String,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
}

impl Instance {
    /// `pins` is the inputs, ` > ` and the outputs.
    pub fn new(part: &str, generics: &str, pins: &str) -> Self {
        let (inputs, outputs) = pins.split_once('>').unwrap();
        let list = |pins: &str| pins.split_whitespace().map(Pin::new).collect();
        Self {
            part: part.to_owned(),
            generics: generics.to_owned(),
            inputs: list(inputs),
            outputs: list(outputs),
        }
    }

    fn statement(&self, language: Language, label: &str) -> String {
        let join = |pairs: Vec<(&str, String)>| {
            let pair = |(formal, actual)| match language {
                Language::Verilog => format!(".{formal}({actual})"),
                Language::Vhdl => format!("{formal} => {actual}"),
            };
            Vec::from_iter(pairs.into_iter().map(pair)).join(",\n")
        };
        let generics = self.generics.split(", ").filter_map(|g| g.split_once('='));
        let generics = join(generics.map(|(g, v)| (g, literal(language, v))).collect());
        let pins = self.inputs.iter().chain(&self.outputs);
        let ports = pins.map(|pin| (pin.name.as_str(), format!("{label}_{}", pin.name)));
        let (part, ports) = (&self.part, join(ports.collect()));
        match (language, generics.is_empty()) {
            (Language::Verilog, true) => format!("{part} {label} ({ports});\n"),
            (Language::Verilog, _) => format!("{part} #({generics}) {label} ({ports});\n"),
            (_, true) => format!("{label} : {part} port map ({ports});\n"),
            _ => format!("{label} : {part} generic map ({generics}) port map ({ports});\n"),
        }
    }
}

fn literal(language: Language, value: &str) -> String {
    match (language, value.split_once('\'')) {
        (Language::Verilog, _) if ["true", "false"].contains(&value) => {
            format!("\"{}\"", value.to_uppercase())
        }
        (Language::Vhdl, Some((width, digits))) => match (width, digits.split_at(1)) {
            ("1", ("b", bit)) => format!("'{bit}'"),
            (_, ("b", bits)) => format!("\"{bits}\""),
            (_, (_, digits)) => format!("X\"{digits}\""),
        },
        _ => value.to_owned(),
    }
}

/// The declaration of a pin's signal, and the bits of `bus` from `low` up that belong to it.
fn signal(language: Language, name: &str, pin: &Pin, bus: &str, low: usize) -> (String, String) {
    let high = low + pin.width() - 1;
    let (subtype, bits) = match (language, &pin.shape[..]) {
        (Language::Verilog, _) => {
            let declaration = format!("wire [{}:0] {name};\n", high - low);
            return (declaration, format!("{bus}[{high}:{low}]"));
        }
        (_, []) => ("std_logic".to_owned(), format!("{bus}({low})")),
        (_, &[words, width]) => {
            let bits = Vec::from_iter((low..=high).rev().map(|bit| format!("{bus}({bit})")));
            let rows = Vec::from_iter(bits.chunks(width).map(|row| row.join(", ")));
            (
                format!(
                    "std_logic_2d({} downto 0, {} downto 0)",
                    words - 1,
                    width - 1
                ),
                format!("(({}))", rows.join("), (")),
            )
        }
        _ => (
            format!("std_logic_vector({} downto 0)", high - low),
            format!("{bus}({high} downto {low})"),
        ),
    };
    (format!("signal {name} : {subtype};\n"), bits)
}

/// `script` has the values of every input at each step.
pub fn design(language: Language, instances: &[&Instance], script: &[Vec<u64>]) -> Project {
    let assign = |to: &str, from: &str| match language {
        Language::Verilog => format!("assign {to} = {from};\n"),
        Language::Vhdl => format!("{to} <= {from};\n"),
    };
    // Bit 0 of the response is the reference clock.
    let (mut signals, mut body, mut inputs, mut outputs) = (String::new(), String::new(), 0, 0);
    for (index, instance) in instances.iter().enumerate() {
        let label = format!("u{index}");
        for pin in &instance.inputs {
            let name = format!("{label}_{}", pin.name);
            let (declaration, bits) = signal(language, &name, pin, "stimulus", inputs);
            signals += &declaration;
            body += &match (pin.value.as_deref(), language, pin.width()) {
                (Some("ref"), Language::Vhdl, 2..) => {
                    assign(&name, "(0 => clk_25mhz, others => '0')")
                }
                (Some("ref"), ..) => assign(&name, "clk_25mhz"),
                (Some(output), ..) if output.starts_with('&') => {
                    assign(&name, &format!("{label}_{}", &output[1..]))
                }
                (Some(level), Language::Verilog, width) => {
                    assign(&name, &format!("{{{width}{{1'b{level}}}}}"))
                }
                (Some(level), _, 1) => assign(&name, &format!("'{level}'")),
                (Some(level), ..) => assign(&name, &format!("(others => '{level}')")),
                (None, ..) => assign(&name, &bits),
            };
            inputs += pin.width();
        }
        for pin in &instance.outputs {
            let name = format!("{label}_{}", pin.name);
            let (declaration, bits) = signal(language, &name, pin, "response", outputs + 1);
            signals += &declaration;
            body += &assign(&bits, &name);
            outputs += pin.width();
        }
        body += &instance.statement(language, &label);
    }
    assert!(
        outputs < MOST_OUTPUTS,
        "the picture has no room for {outputs} outputs"
    );
    let (file, top) = match language {
        Language::Verilog => ("top.v", VERILOG_TOP),
        Language::Vhdl => ("top.vhd", VHDL_TOP),
    };
    let sized = |text: &str| {
        text.replace("INPUTS", &inputs.to_string())
            .replace("OUTPUTS", &outputs.to_string())
    };
    Project::empty()
        .with_file("bench.v", sized(BENCH))
        .with_file("script.hex", script_text(instances, script))
        .with_file(
            file,
            sized(top)
                .replace("SIGNALS", &signals)
                .replace("BODY", &body),
        )
}

pub fn script_text(instances: &[&Instance], script: &[Vec<u64>]) -> String {
    let line = |values: &Vec<u64>| {
        let pins = instances.iter().flat_map(|instance| &instance.inputs);
        let bits = pins
            .zip(values)
            .flat_map(|(pin, &value)| bits_of(value, pin.width()));
        hex(&Vec::from_iter(bits)) + "\n"
    };
    script.iter().map(line).collect()
}

const VERILOG_TOP: &str = "
module top (input clk_800mhz, clk_25mhz, output hsync, vsync, output [3:0] red, green, blue);
  wire [INPUTS:0] stimulus;
  wire [OUTPUTS:0] response;
  bench player (clk_800mhz, stimulus, response, hsync, vsync, red, green, blue);
  assign response[0] = clk_25mhz;
  SIGNALS BODY
endmodule";

const VHDL_TOP: &str = "
library ieee; use ieee.std_logic_1164.all;
library unisim; use unisim.vcomponents.all;
library unimacro; use unimacro.vcomponents.all;
library altera; use altera.altera_primitives_components.all;
library altera_mf; use altera_mf.altera_mf_components.all;
library lpm; use lpm.lpm_components.all;
entity top is
  port (clk_800mhz, clk_25mhz : in std_logic; hsync, vsync : out std_logic;
        red, green, blue : out std_logic_vector(3 downto 0));
end;
architecture rtl of top is
  component bench
    port (clk : in std_logic; stimulus : out std_logic_vector(INPUTS downto 0);
          response : in std_logic_vector(OUTPUTS downto 0); hsync, vsync : out std_logic;
          red, green, blue : out std_logic_vector(3 downto 0));
  end component;
  signal stimulus : std_logic_vector(INPUTS downto 0);
  signal response : std_logic_vector(OUTPUTS downto 0);
  SIGNALS
begin
  player : bench port map (clk_800mhz, stimulus, response, hsync, vsync, red, green, blue);
  response(0) <= clk_25mhz;
  BODY
end;";

/// The values at each step of the reference clock, and then of every output.
pub fn record(design: &Project, instances: &[&Instance]) -> Vec<Vec<u64>> {
    let frame = design.dump("");
    let bit = |step: usize, at: usize| {
        let pixel = frame.pixel((step % 4 * 128 + at / 12) as u32, step as u32 / 4);
        pixel.channels()[2 - at % 12 / 4] >> (4 + at % 4) & 1 == 1
    };
    let outputs = instances.iter().flat_map(|instance| &instance.outputs);
    let mut end = 0;
    let trace = |width: usize| {
        end += width;
        Vec::from_iter((0..STEPS).map(|step| number((end - width..end).map(|at| bit(step, at)))))
    };
    [1].into_iter()
        .chain(outputs.map(Pin::width))
        .map(trace)
        .collect()
}

/// Here and below, the lowest bit comes first.
pub fn bits_of(value: u64, width: usize) -> impl Iterator<Item = bool> {
    (0..width).map(move |bit| value >> bit & 1 == 1)
}

pub fn number(bits: impl IntoIterator<Item = bool>) -> u64 {
    let weighed = bits.into_iter().enumerate();
    weighed.map(|(at, bit)| u64::from(bit) << at).sum()
}

pub fn hex(bits: &[bool]) -> String {
    let digit = |bits: &[bool]| char::from_digit(number(bits.iter().copied()) as u32, 16);
    bits.chunks(4).rev().filter_map(digit).collect()
}
