//! Ports, libraries, vendor components, and what is refused.

use super::*;
use diagnostics::Code;
use ports::Direction::{Either, Input, Output};
use std::collections::BTreeMap;

/// An entity `top` whose declarations are on line 4 and whose statements are on line 5.
fn design(context: &str, declarations: &str, statements: &str) -> String {
    format!(
        "library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all; {context}
         entity top is port (clk, d : in std_logic; n : in natural range 0 to 15; q : out std_logic); end;
         architecture rtl of top is
         {declarations}
         begin {statements}
         end;"
    )
}

/// Its file's heading explains the fields.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    settings: Settings,
    context: String,
    declarations: String,
    statements: Vec<String>,
    old_faults: Option<bool>,
    has: Vec<String>,
    lacks: Vec<String>,
    once: Vec<String>,
    unchecked: Vec<usize>,
    foreign: Option<(usize, String)>,
    line: usize,
    error: String,
    fault: Option<String>,
}

impl Case {
    fn check(&self, statements: &str) {
        let path = "my dir/top.vhd";
        let text = design(&self.context, &self.declarations, statements);
        let place = |line: &usize| Location::new(path, *line);
        let top = match self.settings.convert(&[(path, &text)], "top") {
            Ok(top) => top,
            Err(error) => {
                let error = error.downcast::<BuildError>().unwrap();
                assert!(error.to_string().contains(&self.error), "{error}");
                assert_eq!(error.findings[0].location, Some(place(&self.line)));
                return assert_eq!(error.fault.map(Code::name), self.fault.as_deref());
            }
        };
        let unchecked = Vec::from_iter(self.unchecked.iter().map(place));
        assert_eq!((self.line, &top.unchecked), (0, &unchecked));
        let ports = top.foreign.last().map(|unit| format!("{:?}", unit.ports));
        assert_eq!(ports.map(|it| (top.foreign.len(), it)), self.foreign);
        assert_has(&top, &self.has);
        assert!(!self.lacks.iter().any(|part| top.verilog.contains(part)));
        if let Some(first) = self.once.first() {
            let lines = Vec::from_iter(top.verilog.lines().filter(|line| line.contains(first)));
            let is_right = |line: &str| self.once.iter().all(|part| line.contains(part));
            assert!(matches!(lines[..], [only] if is_right(only)), "{lines:?}");
        }
    }
}

fn assert_has(Converted { verilog, .. }: &Converted, parts: &[impl AsRef<str>]) {
    for part in parts.iter().map(AsRef::as_ref) {
        assert!(verilog.contains(part), "no `{part}` in\n{verilog}");
    }
}

#[test]
fn each_small_design_gives_what_its_case_says() {
    let cases = toml::from_str::<BTreeMap<String, Case>>(include_str!("../../fixtures/cases.toml"));
    for (name, case) in cases.unwrap() {
        let applies = case.old_faults != Some(!VERSION.has_old_faults());
        for statements in case.statements.iter().filter(|_| applies) {
            println!("{name}: {statements}");
            case.check(statements);
        }
    }
}

#[test]
fn an_untested_version_draws_a_warning_and_an_old_one_is_refused() {
    let of = |major| Version::parse(&format!("GHDL {major}.1.0 (Ubuntu)"));
    let [two, three, four, five] = [2, 3, 4, 5].map(|major| of(major).unwrap().tool_warning());
    assert_eq!([two, four, five], [None, None, None]);
    assert!(three.unwrap().starts_with("GHDL 3.1.0 is untested"));
    let error = of(1).err().unwrap().to_string();
    assert!(error.starts_with("GHDL 1.1.0 is too old; install GHDL 2"));
    assert!(VERSION.major >= 2);
}

#[test]
fn ports_keep_their_order_spelling_and_indices() {
    let top = "library ieee, mine; use ieee.std_logic_1164.all, mine.sizes.all; -- 25 µs, 像素
        entity Chip is generic (W : natural := 2);
          port (Red : out std_logic_vector(W downto 1); Reg : in std_logic_vector(0 to LAST);
                HS, Key : inout std_logic);
        end;
        architecture rtl of chip is begin red <= (others => reg(0)); hs <= key; end;";
    let sizes = "package sizes is constant LAST : natural := 3; end;";
    let (sources, mut settings) = ([("top.vhd", top), ("z.vhd", sizes)], Settings::default());
    settings.generics.push(("w".into(), "5".into()));
    let top = settings.convert(&sources, "CHIP").unwrap();
    let red = Port {
        lsb_index: 1,
        ..Port::new("Red", Output, 5)
    };
    let reg = Port {
        lsb_index: 3,
        ascending: true,
        ..Port::new("Reg", Input, 4)
    };
    let [hs, key] = ["HS", "Key"].map(|name| Port::new(name, Either, 1));
    assert_eq!(top.ports, [red, reg, hs, key]);
    assert_has(&top, &["module CHIP (", "[5:1] red", "[0:3] \\reg "]);
    assert_has(&top, &["= key;", "assign hs ="]);
    assert!(!top.verilog.contains("assign key"));

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("top.sv"), &top.verilog).unwrap();
    let options = ["--lint-only", "-Wno-fatal", "top.sv"];
    run(Command::new("verilator").args(options), folder.path());

    settings.generics[0].0 = "depth".into();
    let error = settings.convert(&sources, "chip").err().unwrap();
    assert_eq!(error.to_string(), "`chip` has no generic `depth`; it has W");
}

#[test]
fn choices_that_depend_on_a_generic_are_the_conditions_they_stand_for() {
    let with = |statements| {
        let text = design("", "signal s : std_logic;", statements);
        let text = text.replace("top is port", "top is generic (G : natural := 4); port");
        let top = Settings::default().convert(&[("top.vhd", &text)], "top");
        top.unwrap().verilog
    };
    let choices =
        "process (n, d) begin case n is when 0 to G - 1 | 9 => s <= d; when G => s <= '1';
          when others => s <= '0'; end case; end process;
        with n select q <= s when G + 2 downto G, clk when others;";
    let conditions = "process (n, d) begin if (n >= 0 and n <= 3) or n = 9 then s <= d; elsif n = 4 then s <= '1';
          else s <= '0'; end if; end process;
        q <= s when n <= 6 and n >= 4 else clk;";
    assert_eq!(with(choices), with(conditions));
}

#[test]
fn one_of_two_generics_that_are_declared_together_can_be_set() {
    let top = "entity top is generic (a, b : bit_vector(2 downto 0) := \"001\"); port (q : out bit_vector(5 downto 0)); end;
        architecture rtl of top is begin q <= a & b; end;";
    let mut settings = Settings::default();
    settings.generics.push(("a".into(), "110".into()));
    let converted = settings.convert(&[("top.vhd", top)], "top");
    assert_has(&converted.unwrap(), &["6'h31"]);
}

#[test]
fn quartus_lets_an_input_be_left_open() {
    let top = "entity inner is port (a : in bit; b : out bit); end;
        architecture rtl of inner is begin b <= a; end;
        entity top is port (q : out bit); end;
        architecture rtl of top is begin u : entity work.inner port map (b => q); end;";
    let (sources, mut settings) = ([("top.vhd", top)], Settings::default());
    assert!(settings.convert(&sources, "top").is_err());
    settings.tool = Some(Tool::Quartus);
    assert!(settings.convert(&sources, "top").is_ok());
}
