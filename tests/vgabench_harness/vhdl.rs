//! VHDL projects from folder to verdict. The conversion itself is tested in `crates/vhdl`.

use crate::small_design::SmallDesign;
use testing::project::{Project, assert_pixels};

#[test]
fn a_1080p_design_behind_a_clock_wizard_keeps_its_when_others() {
    let project = Project::of("zybo_vhdl");
    project.check("--set sw=9").passes().says("1920x1080");
    assert_pixels(
        &project.dump("--set SW=9"),
        &[
            (31, 0, 0),
            (32, 0, 0xffffff),
            (32, 32, 0),
            (1887, 1079, 0xffffff),
        ],
    );
    assert_pixels(
        &project.dump("--set sw=6"),
        &[(0, 0, 0x005500), (16, 32, 0x115522), (1919, 1079, 0x775533)],
    );
}

#[test]
fn inout_pins_a_late_package_and_a_testbench_beside() {
    let testbench = "entity box_tb is end; architecture a of box_tb is begin uut : entity work.box port map (nope => open); end;";
    let project = Project::of("basys2_vhdl").with_file("BOX_TB.VHD", testbench);
    project.check("").passes();
    assert_pixels(
        &project.dump(""),
        &[
            (270, 240, 0x0000ff),
            (271, 191, 0xff00ff),
            (369, 289, 0xff00ff),
            (369, 290, 0x0000ff),
        ],
    );
}

#[test]
fn a_fault_is_found_and_an_error_names_the_vhdl_line() {
    Project::of("basys2_vhdl")
        .edit("z_timing.vhd", "799", "800")
        .check("--timing 640x480")
        .fails(&["h-total"]);
    Project::of("basys2_vhdl")
        .edit("box.vhd", "G <= '0';", "G <= ;")
        .check("")
        .refuses("box.vhd:");
}

#[test]
fn verilog_may_instantiate_vhdl() {
    let top = "module board(input clk, rst, output hs, vs, r, g, b); box inner(.clk(clk), .rst(rst), .hsync(hs), .vsync(vs), .r(r), .g(g), .b(b)); endmodule";
    let project = Project::of("basys2_vhdl").with_file("board.v", top);
    project.check("").passes().says("top = board");
    assert_pixels(&project.dump(""), &[(271, 191, 0xff00ff)]);
}

#[test]
fn each_instance_in_verilog_has_its_own_generics() {
    let entity = "library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
        entity level is generic (n : integer := 1; twice : boolean := false; idle : std_logic := '0'); port (q : out unsigned(3 downto 0)); end;
        architecture rtl of level is begin q <= to_unsigned(2 * n, 4) when twice else to_unsigned(n, 4); end;";
    let instances = "level a (colour[11:8]); level #(.N(5), .idle(\"'1'\")) b (colour[7:4]); level #(3, 1) c (colour[3:0]);";
    let design = SmallDesign::new("clk", &format!("assign pixel_clk = clk; {instances}"));
    assert_eq!(
        design.with("level.vhd", entity).picture().row(0, 0..1),
        [0x156]
    );
}

/// A design whose colour comes from a VHDL entity with this architecture.
fn painted(architecture: &str) -> SmallDesign {
    let painter = format!(
        "library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
         entity painter is generic (n : integer := 1; source : string := \"\"); port (x : in unsigned(9 downto 0); q : out std_logic_vector(11 downto 0)); end;
         architecture rtl of painter is {architecture} end;"
    );
    let body = "assign pixel_clk = clk; painter #(.n(5'b10000)) paint (x, colour);";
    SmallDesign::new("clk", body).with("rtl/painter.vhd", &painter)
}

#[test]
fn a_binary_number_for_an_integer_generic_is_not_read_as_decimal() {
    let design = painted("begin q <= std_logic_vector(to_unsigned(n, 12));");
    assert_eq!(design.picture().row(0, 0..1), [16]);
}

#[test]
fn an_operator_for_a_type_of_the_designs_own_leaves_the_others_right() {
    let design = painted(
        r#"type point is record a, b : integer; end record;
           function "<" (l, r : in point) return boolean is begin return l.a < r.a; end;
           signal write_mode : boolean;
           begin write_mode <= x < 1024; q <= x"123" when write_mode else x"456";"#,
    );
    assert_eq!(design.picture().row(0, 0..1), [0x123]);
}

#[test]
fn a_package_may_have_its_body_in_another_file() {
    for body in ["a_body.vhd", "z_body.vhd"] {
        let design = painted("begin q <= std_logic_vector(to_unsigned(work.sums.twice(n), 12));")
            .with("sums.vhd", "package sums is function twice (n : integer) return integer; end;")
            .with(body, "package body sums is function twice (n : integer) return integer is begin return 2 * n; end; end;");
        assert_eq!(design.picture().row(0, 0..1), [32], "{body}");
    }
}

#[test]
fn a_changed_data_file_changes_the_picture_wherever_it_is_named() {
    for name in ["\"../data/shade.bin\"", "source"] {
        let mut design = painted(&format!(
            "type bytes is file of character;
             impure function load return integer is
               file f : bytes open read_mode is {name}; variable c : character;
             begin read(f, c); return character'pos(c); end;
             constant SHADE : integer := load;
             begin q <= std_logic_vector(to_unsigned(SHADE, 12));"
        ));
        if name == "source" {
            design.0 = design
                .0
                .edit("top.v", ".n(5'b10000)", ".source(\"shade.bin\")");
        }
        for (text, shade) in [("A", 65), ("B", 66)] {
            design = design.with("data/shade.bin", text);
            assert_eq!(design.picture().row(0, 0..1), [shade], "{name}");
        }
    }
}

#[test]
fn two_instances_of_a_verilog_module_may_use_other_parameters() {
    let design = painted(
        "begin
           one : entity work.tint generic map (low => 3) port map (shade => q(11 downto 6));
           two : entity work.tint generic map (high => 5) port map (shade => q(5 downto 0));",
    )
    .with(
        "tint.v",
        "module tint #(parameter high = 1, low = 1) (output [5:0] shade); assign shade = 8 * high + low; endmodule",
    );
    assert_eq!(design.picture().row(0, 0..1), [0o1351]);
}

#[test]
fn of_two_tops_in_one_file_neither_is_chosen_in_silence() {
    let top = |name: &str| {
        format!(
            "library ieee; use ieee.std_logic_1164.all;
             entity {name} is port (clk, rst : in std_logic; hs, vs, r, g, b : out std_logic); end;
             architecture rtl of {name} is begin
               inner : entity work.box port map (clk => clk, rst => rst, hsync => hs, vsync => vs, r => r, g => g, b => b);
             end;\n"
        )
    };
    Project::of("basys2_vhdl")
        .with_file("boards.vhd", top("first") + &top("second"))
        .check("")
        .refuses("2 modules could be the top");
}

#[test]
fn a_pasted_multiplication_sign_is_named() {
    let message = painted("begin q <= std_logic_vector(to_unsigned(n × 2, 12));").refusal();
    assert!(
        message.contains("painter.vhd:3") && message.contains("`×`"),
        "{message}"
    );
}

#[test]
fn each_field_of_a_record_is_a_pin() {
    let top = "library ieee; use ieee.std_logic_1164.all;
        package video is type colour is record r, g, b : std_logic; end record; end;
        library ieee; use ieee.std_logic_1164.all, work.video.all;
        entity board is port (clk, rst : in std_logic; hs, vs : out std_logic; vga : out colour); end;
        architecture rtl of board is begin
          inner : entity work.box port map (clk => clk, rst => rst, hsync => hs, vsync => vs, r => vga.r, g => vga.g, b => vga.b);
        end;";
    let project = Project::of("basys2_vhdl").with_file("board.vhd", top);
    project.check("").passes().says("red = vga_r");
    assert_pixels(&project.dump(""), &[(270, 240, 0x0000ff)]);
}

#[test]
fn two_processes_write_one_ram() {
    let one = Project::of("vendors/vhdl_liberties");
    let split = "marked; end if; end process; process (clk) begin if rising_edge(clk) then";
    let two = Project::of("vendors/vhdl_liberties").edit(
        "parts.vhd",
        "ram(place) := marked;",
        &format!("ram(place) := {split}"),
    );
    assert!(two.dump("") == one.dump(""));
}
