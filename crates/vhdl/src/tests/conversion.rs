//! Ports, libraries, vendor components, and what is refused.

use super::*;
use diagnostics::Code;
use ports::Direction::{Either, Input, Output};
use std::fs;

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

fn converted(text: &str) -> Result<Converted> {
    convert_plainly(&[("my dir/top.vhd", text)], "top")
}

/// With one generic set.
fn converted_with(sources: &[(&str, &str)], top: &str, generic: [&str; 2]) -> Result<Converted> {
    let generics = &[generic.map(str::to_owned).into()];
    with_request(sources, top, |request| {
        convert(&Request {
            generics,
            ..request
        })
    })
}

fn assert_refused(text: &str, line: usize, reason: &str) {
    let error = format!("{:#}", converted(text).err().expect("it was converted"));
    let place = format!("my dir/top.vhd:{line}: ");
    assert!(error.contains(&place) && error.contains(reason), "{error}");
}

fn assert_has(Converted { verilog, .. }: &Converted, parts: &[&str]) {
    for part in parts {
        assert!(verilog.contains(part), "no `{part}` in\n{verilog}");
    }
}

#[test]
fn an_untested_version_draws_a_warning_and_an_old_one_is_refused() {
    let of = |major| Version::parse(&format!("GHDL {major}.1.0 (Ubuntu)"));
    let [two, four, five] = [2, 4, 5].map(|major| of(major).unwrap().tool_warning());
    assert_eq!([two, five], [None, None]);
    assert!(four.unwrap().starts_with("GHDL 4.1.0 is untested"));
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
    let sources = [("top.vhd", top), ("z.vhd", sizes)];
    let top = converted_with(&sources, "CHIP", ["w", "5"]).unwrap();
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

    let error = converted_with(&sources, "chip", ["depth", "5"])
        .err()
        .unwrap()
        .to_string();
    assert_eq!(error, "`chip` has no generic `depth`; it has W");
}

#[test]
fn a_component_with_no_entity_keeps_its_spelling_and_generics() {
    let declaration = "component Pll generic (Ratio : real; Mode : string := \"a\"; Shift : integer := -3);
        port (Clk_In : in std_logic; Clk_Out : out std_logic); end component; signal s : std_logic;";
    let instances = "u : pll generic map (10.125) port map (clk, s); v : pll generic map (2.0, \"b\") port map (s, q);";
    let top = converted(&design("", declaration, instances)).unwrap();
    assert_has(&top, &["Pll #(.Ratio(10.125), .Mode(\"a\"), .Shift(-3))"]);
    assert_has(&top, &[".Ratio(2.0), .Mode(\"b\")", ".Clk_Out("]);
    assert!(!top.verilog.contains("module Pll"));
    assert_eq!(top.foreign.len(), 1);
    assert_eq!(
        top.foreign[0].ports,
        [("Clk_In".into(), Input), ("Clk_Out".into(), Output)]
    );
}

#[test]
fn vendor_libraries_need_not_be_installed() {
    let context = "library UNISIM, altera_mf; use unisim.VComponents.all; use altera_mf.altera_mf_components.all;";
    let instances = "u : dcm_sp generic map (clkfx_multiply => 5, clkin_divide_by_2 => true) port map (clkin => clk, clkfx => a);
        v : bufg port map (i => a, o => b);
        w : ALTPLL generic map (CLK0_DIVIDE_BY => 2) port map (inclk(0) => b, inclk(1) => '0', locked => c);
        x : entity xil_defaultlib.clk_wiz_0 port map (clk_in1 => c, clk_out1 => q);";
    let top = converted(&design(context, "signal a, b, c : std_logic;", instances)).unwrap();
    let dcm = "DCM_SP #(.CLKFX_MULTIPLY(5), .CLKIN_DIVIDE_BY_2(\"TRUE\"))";
    assert_has(&top, &[dcm, ".CLKIN(", "BUFG v"]);
    assert_has(&top, &["altpll #(.clk0_divide_by(2))", "clk_wiz_0 x"]);
    assert_eq!(
        top.foreign[3].ports,
        [("clk_in1".into(), Input), ("clk_out1".into(), Output)]
    );
}

#[test]
fn a_process_reads_what_its_sensitivity_list_omits() {
    let process = "process (clk) begin q <= clk xor d; end process;";
    let top = converted(&design("", "", process)).unwrap();
    assert_has(&top, &[" ^ "]);
    assert!(!top.verilog.contains("always"));
}

#[test]
fn choices_that_depend_on_a_generic_are_the_conditions_they_stand_for() {
    let with = |statements| {
        let text = design("", "signal s : std_logic;", statements);
        let text = text.replace("top is port", "top is generic (G : natural := 4); port");
        converted(&text).unwrap().verilog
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
fn a_large_ram_is_an_array() {
    let ram =
        "type ram_t is array (0 to 4095) of std_logic_vector(7 downto 0); signal ram : ram_t;";
    let process = "process (clk) begin if rising_edge(clk) then
        if d = '1' then ram(n) <= x\"5A\"; end if; q <= ram(n + 1)(3); end if; end process;";
    let top = converted(&design("", ram, process)).unwrap();
    assert_has(&top, &["_words ["]);
    assert!(!top.verilog.contains("reg [32767:0]"));
}

#[test]
fn errors_name_the_users_file_and_line() {
    let undeclared = design("", "", "q <= missing;");
    assert_refused(&undeclared, 5, "no declaration for \"missing\"");
    assert_refused(&design("", "signal s std_logic;", "q <= d;"), 4, "expected");
}

#[test]
fn a_constant_that_ghdl_damages_is_refused() {
    let rom = |first| {
        let rom = format!(
            "type t is array (0 to 15) of unsigned(7 downto 0); constant ROM : t := (0 => {first}, others => x\"00\");"
        );
        design("", &rom, "q <= rom(n)(0);")
    };
    let rows = "signal row : unsigned(63 downto 0); signal other : unsigned(63 downto 0) := (others => '0');";
    let row = |statements| design("", rows, statements);
    let literal =
        row("row <= x\"FF00000000000000\" when d = '1' else (others => '1'); q <= row(n + 48);");
    let aggregate = row(
        "row <= (63 => '1', others => '0') when d = '1' else (others => '1'); q <= row(n + 48);",
    );
    let intact = row(
        "row <= (63 | 0 => '1', others => '0'); other <= row when rising_edge(clk); q <= other(n);",
    );
    assert!(converted(&rom("x\"00\"")).is_ok() && converted(&intact).is_ok());
    let point = "type t is record x, y : integer; end record; signal p : t := (x => 0, y => 0);";
    let moved = "p.x <= n when rising_edge(clk); q <= '1' when p.x > p.y else '0';";
    assert!(converted(&design("", point, moved)).is_ok());
    if VERSION.has_old_faults() {
        assert_refused(&rom("x\"FF\""), 4, "`ROM` cannot be converted faithfully");
        assert_refused(&literal, 5, "leftmost 32 bits");
        assert_refused(&aggregate, 5, "install GHDL 5");
    } else {
        assert_has(&converted(&rom("x\"FF\"")).unwrap(), &["128'hff00"]);
        assert_has(&converted(&literal).unwrap(), &["64'hff00"]);
        assert_has(&converted(&aggregate).unwrap(), &["64'h8000"]);
    }
}

#[test]
fn writing_files_and_foreign_code_need_permission() {
    for declaration in [
        "file log : std.textio.text open write_mode is \"log.txt\";",
        "procedure p; attribute foreign of p : procedure is \"VHPIDIRECT p\";",
    ] {
        let text = design("", declaration, "q <= d;");
        assert_refused(&text, 4, "--allow-host-access");
    }
    let writer = "type bytes is file of character; constant MODE : file_open_kind := write_mode;";
    let text = design("", writer, "q <= d;");
    with_request(&[("top.vhd", &text)], "top", |mut request| {
        request.allow_host_access = true;
        assert!(convert(&request).is_ok());
    });
}

#[test]
fn a_data_file_is_found_by_its_name() {
    let loader = r#"impure function load return bit_vector is
          file f : text open read_mode is "C:\lab\row.txt"; variable l : line; variable v : bit_vector(15 downto 0);
        begin readline(f, l); read(l, v); return v; end;
        constant ROW : bit_vector(15 downto 0) := load;"#;
    let initial_files = r#"type t is array (0 to 1) of bit_vector(7 downto 0); signal rom : t;
        attribute ram_init_file : string; attribute ram_init_file of rom : signal is "row.mif";"#;
    let mif =
        "WIDTH=8; DEPTH=2; ADDRESS_RADIX=HEX; DATA_RADIX=HEX; CONTENT BEGIN 0 : A5; 1 : C3; END;";
    for (name, contents, declarations, bit) in [
        ("Row.txt", "1010010111000011\n", loader, "ROW(n)"),
        ("Row.mif", mif, initial_files, "rom(n mod 2)(n / 2)"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let data_files = &vec![folder.path().join(name)];
        fs::write(&data_files[0], contents).unwrap();
        let statement = format!("q <= to_stdulogic({bit});");
        let text = design("use std.textio.all;", declarations, &statement);
        let top = with_request(&[("top.vhd", &text)], "top", |request| {
            convert(&Request {
                data_files,
                ..request
            })
        });
        assert_has(&top.unwrap(), &["16'ha5c3"]);
    }
}

#[test]
fn one_of_two_generics_that_are_declared_together_can_be_set() {
    let top = "entity top is generic (a, b : bit_vector(2 downto 0) := \"001\"); port (q : out bit_vector(5 downto 0)); end;
        architecture rtl of top is begin q <= a & b; end;";
    let converted = converted_with(&[("top.vhd", top)], "top", ["a", "110"]);
    assert_has(&converted.unwrap(), &["6'h31"]);
}

#[test]
fn quartus_lets_an_input_be_left_open() {
    let top = "entity inner is port (a : in bit; b : out bit); end;
        architecture rtl of inner is begin b <= a; end;
        entity top is port (q : out bit); end;
        architecture rtl of top is begin u : entity work.inner port map (b => q); end;";
    let builds = |tool| {
        with_request(&[("top.vhd", top)], "top", |request| {
            convert(&Request { tool, ..request }).is_ok()
        })
    };
    assert_eq!([Tool::Quartus, Tool::Other].map(builds), [true, false]);
}

#[test]
fn a_large_modules_equal_gates_are_written_once() {
    let statements = "process (n) variable odd : std_logic; begin odd := '0';
        for i in 1 to 1500 loop if n * 3 = 9 then odd := not odd; end if; end loop; q <= odd; end process;";
    let verilog = converted(&design("", "", statements)).unwrap().verilog;
    assert_eq!(verilog.matches(" == ").count(), 1);
}

fn fault_of(statements: &str) -> Option<Code> {
    let error = converted(&design("", "signal s : std_logic;", statements)).err()?;
    let error = error.downcast::<BuildError>().unwrap();
    let place = error.findings[0].location.as_ref().unwrap();
    assert_eq!(place.line, 5, "{error}");
    Some(error.fault.unwrap_or(Code::Build))
}

#[test]
fn edges_that_no_flip_flop_has_are_a_fault_of_the_design() {
    for body in [
        "if clk'event then q <= d; end if;",
        "if rising_edge(clk) or falling_edge(clk) then q <= d; end if;",
        "if rising_edge(clk) then q <= d; end if; if falling_edge(clk) then q <= '0'; end if;",
        "if rising_edge(d) then q <= '0'; elsif rising_edge(clk) then q <= '1'; end if;",
        "if rising_edge(clk) then if rising_edge(d) then q <= '1'; end if; end if;",
        "if rising_edge(clk) then q <= d; else q <= '0'; end if;",
        "if n = 0 then q <= '0'; elsif clk'event and clk = '1' and d = '1' then q <= '1'; else q <= '0'; end if;",
    ] {
        let process = format!("process (clk, d, n) begin {body} end process;");
        assert_eq!(fault_of(&process), Some(Code::Synthesis), "{body}");
    }
}

#[test]
fn edges_that_a_vendors_tool_builds_are_no_fault() {
    for body in [
        "if rising_edge(clk) then s <= d; end if; if falling_edge(clk) then q <= s; end if;",
        "if rising_edge(clk) and d = '1' then s <= not s; else s <= s; end if; q <= s;",
        "if rising_edge(clk) then q <= d; else null; end if;",
        "if rising_edge(clk) then if d = '1' then q <= '1'; else q <= '0'; end if; end if;",
        "if rising_edge(clk) then if rising_edge(clk) and d = '1' then q <= '1'; else q <= '0'; end if; end if;",
        "q <= '0'; if rising_edge(clk) then q <= d; end if;",
    ] {
        let process = format!("process (clk, d, s) begin {body} end process;");
        assert_eq!(fault_of(&process), None, "{body}");
    }
}

#[test]
fn an_assertion_is_clocked_as_its_process_is() {
    let check = r#"function checked(n : natural) return std_logic is begin assert n < 9 report "big"; return '1'; end;"#;
    for (statements, event) in [
        (
            r#"process (clk) begin if falling_edge(clk) then assert n < 9 report "big"; end if; end process;"#,
            "negedge",
        ),
        (
            r#"process begin wait until clk = '1'; if n > 8 then report "big" severity error; end if; end process;"#,
            "posedge",
        ),
        (
            r#"process (clk) begin if rising_edge(clk) and d = '1' then q <= checked(n); end if; end process;"#,
            "posedge",
        ),
        (
            r#"process (clk) begin if rising_edge(clk) and d = '1' then q <= '1';
            elsif rising_edge(clk) then q <= '0'; assert n < 9 report "big"; end if; end process;"#,
            "posedge",
        ),
        (
            r#"process (n) begin for i in 1 to 1 loop assert n < 9 report "big"; end loop; end process;"#,
            "*",
        ),
        (r#"q <= checked(n);"#, "*"),
    ] {
        let top = converted(&design("", check, statements)).unwrap();
        if statements.contains("checked(n)") && VERSION.has_old_faults() {
            assert_eq!(top.unchecked, [Location::new("my dir/top.vhd", 4)]);
            continue;
        }
        assert_eq!(top.unchecked, []);
        let assertions = Vec::from_iter(top.verilog.lines().filter(|line| line.contains("assert")));
        let is_right =
            |line: &str| line.contains(&format!("@({event}")) && line.contains("\"big\"");
        assert!(
            matches!(assertions[..], [only] if is_right(only)),
            "{statements}: {assertions:?}"
        );
    }
}
