//! Lab files that say what is built: a top, supplied files, the reference's timing, an inner
//! module's ports and package pins.

use crate::lab_files::assert_loses;
use crate::marks::assert_rows;
use std::fs;
use testing::project::{Outcome, Project, assert_pixels};

const SYNC: &str = "\
module sync (input clk, output hsync, vsync, video_on, output reg [9:0] x = 0, y = 0);
  always @(posedge clk) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  assign video_on = x < 640 && y < 480;
  assign hsync = !(x >= 656 && x < 752);
  assign vsync = !(y >= 490 && y < 492);
endmodule
";
const TOP: &str = "\
module top (input clk, input [1:0] btn, output hsync, vsync, output [3:0] red, green, blue);
  reg half = 0;
  always @(posedge clk) half <= !half;
  wire on;
  wire [9:0] x, y;
  sync scan (half, hsync, vsync, on, x, y);
  assign {red, green, blue} = !on ? 0 : btn[1] ? 12'h0F0 : x < 100 ? 12'hF00 : 12'h00F;
endmodule
";
const VHDL_SYNC: &str = "\
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity sync is
  port (clk : in std_logic; hsync, vsync, video_on : out std_logic; x, y : out unsigned(9 downto 0));
end;
architecture rtl of sync is
  signal h, v : unsigned(9 downto 0) := (others => '0');
begin
  process (clk) begin
    if rising_edge(clk) then
      h <= h + 1;
      if h = 799 then
        h <= (others => '0');
        v <= v + 1;
        if v = 524 then v <= (others => '0'); end if;
      end if;
    end if;
  end process;
  x <= h;
  y <= v;
  video_on <= '1' when h < 640 and v < 480 else '0';
  hsync <= '0' when h >= 656 and h < 752 else '1';
  vsync <= '0' when v >= 490 and v < 492 else '1';
end;
";
/// Its only output says nothing of the picture.
const VHDL_TOP: &str = "\
library ieee; use ieee.std_logic_1164.all;
entity encoder is
  generic (depth : natural := 1);
  port (h, v, dark : in std_logic; data : in std_logic_vector(3 * depth - 1 downto 0); tx : out std_logic);
end;
architecture rtl of encoder is begin tx <= h xor v xor dark xor data(0); end;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity top is port (clk : in std_logic; hsync : out std_logic); end;
architecture rtl of top is
  signal half, h, v, lit, dark : std_logic := '0';
  signal x, y : unsigned(9 downto 0);
  signal data : std_logic_vector(11 downto 0);
  function inverse (bits : std_logic_vector) return std_logic_vector is begin return not bits; end;
begin
  half <= not half when rising_edge(clk);
  scan : entity work.sync port map (half, h, v, lit, x, y);
  dark <= not lit;
  data <= x\"0FF\" when x < 100 else x\"FF0\";
  link : entity work.encoder generic map (4) port map (h, v, dark, inverse(data), hsync);
end;
";
const TIMING: &str = "timing = '640x480'\n";
const PICTURE: &str = "[[requirement]]\nlabel = 'bar'\ntext = 'a red bar on blue'\npoints = 3\n";
const OF_THE_SYNC: &str =
    "[[requirement]]\nlabel = 'scan'\ntext = 'the syncs'\npoints = 4\ntop = 'sync'\n";

/// A lab with these keys, and a design that is the same as its reference.
fn lab_of(files: &[(&str, &str)], keys: &[&str]) -> Project {
    let head = "version = 1\nname = 'bar'\nclock = '50MHz'\nreference = 'solution'\n";
    let mut project =
        Project::empty().with_file("../lab/lab.toml", [head, &keys.concat()].concat());
    for (name, text) in files {
        project = project.with_file(name, text);
        project = project.with_file(format!("../lab/solution/{name}"), text);
    }
    project
}

fn lab(keys: &[&str]) -> Project {
    lab_of(&[("sync.v", SYNC), ("top.v", TOP)], keys)
}

fn check(project: &Project) -> Outcome {
    project.check("--lab lab")
}

fn keep_only_the_frames(project: &Project) {
    project.run("approve --lab lab").exits_with(0);
    fs::remove_dir_all(project.path("lab/solution")).unwrap();
}

#[test]
fn a_module_earns_its_points_whatever_becomes_of_the_rest() {
    let project = lab(&[TIMING, PICTURE, OF_THE_SYNC]);
    check(&project).passes().says("9 of 9 points");
    let listed = project.run("list --lab lab");
    listed
        .says("the top is sync")
        .says("- the syncs are those of 640x480");
    assert_pixels(&project.dump("--lab lab"), &[(0, 0, 0xFF0000)]);
    assert_pixels(&project.dump("--lab lab --top sync"), &[(0, 0, 0xFFFFFF)]);

    let project = project.edit("top.v", "wire on;", "wire on");
    let outcome = check(&project);
    outcome.exits_with(1).says("4 of 9 points").says("top.v:5");
    assert_eq!(Vec::from_iter(outcome.requirements("passed")), ["scan"]);
    outcome.says("timing        0 of 1: its design could not be built");
    let project = project.edit("sync.v", "x < 752", "x <= 752");
    assert_loses(&check(&project), &["scan"], 0, "scan: hsync is low for 97");
}

#[test]
fn a_row_shows_no_other_part_in_place_of_one_that_does_not_build() {
    let project = lab(&[TIMING, PICTURE, OF_THE_SYNC])
        .with_file("../class/ann/sync.v", SYNC)
        .with_file("../class/ann/top.v", TOP.replace("wire on;", "wire on"));
    project
        .run("grade --lab lab class --out marks")
        .exits_with(0);
    assert_rows(&project, &[("ann fail 4", "only 1 of the lab's 2 parts")]);
    let page = fs::read_to_string(project.path("marks/index.html")).unwrap();
    assert!(!page.contains("<img"));
}

#[test]
fn a_bonus_that_is_not_attempted_fails_nobody() {
    let bonus = "[[requirement]]\nlabel = 'more'\ntext = ''\nbonus = true\ntop = 'second'\n";
    let second = TOP.replace("module top", "module second");
    let project = lab(&[TIMING, "top = 'top'\n", PICTURE, bonus]);
    let project = project.with_file("../lab/solution/second.v", &second);
    check(&project).exits_with(0).says("5 of 5 points");
    check(&project.with_file("second.v", second)).says("6 of 5 points");
}

#[test]
fn a_top_is_taken_from_its_folder_whatever_the_design_says() {
    let wrong = TOP.replace("x < 100", "x < 200");
    let files = [("sync.v", SYNC), ("a/top.v", &wrong), ("task3/top.v", TOP)];
    let project = lab_of(&files, &[TIMING, "top = 'task3/top'\n", PICTURE]);
    let project = project.with_file("vgabench.toml", "top = 'a/top'");
    check(&project).passes().says("task3/top.v:1");
    let project = project
        .with_file("a/top.v", TOP)
        .with_file("task3/top.v", &wrong);
    assert_loses(&check(&project), &["bar"], 2, "bar:");
}

#[test]
fn a_supplied_file_replaces_its_namesake_in_any_language_and_opens_no_other() {
    let project = lab(&[TIMING, "supplied = ['solution/sync.v']\n", PICTURE]);
    fs::remove_file(project.source("sync.v")).unwrap();
    let project = project.with_file("mine.vhd", VHDL_SYNC.replace("h < 752", "h < 700"));
    check(&project).passes();
    let thief = "module top (input clk, output hsync, vsync); endmodule\n`include \"../lab/solution/top.v\"";
    let project = project.with_file(
        "top.v",
        thief.replace("endmodule", "assign hsync = 0; endmodule"),
    );
    check(&project).refuses("it belongs to the lab's reference");

    let project = project.with_file("top.v", TOP);
    keep_only_the_frames(&project);
    check(&project).passes();
    let project = project.with_file("../class/ann/top.v", TOP);
    project
        .run("grade --lab lab class --out marks")
        .exits_with(0);
    let marks = fs::read_to_string(project.path("marks/marks.csv")).unwrap();
    assert!(marks.contains("ann,pass,5"), "{marks}");
}

#[test]
fn the_students_own_file_beats_a_copy_of_the_starter_code() {
    let (top, sync) = (TOP.replace("12'hF00", "0"), VHDL_SYNC.replace("752", "700"));
    let respaced = format!("// Lab 1\n{}", top.replace("  ", "\t"));
    let project = lab(&[TIMING, "starter = ['top.v', 'sync.vhd']\n", PICTURE])
        .with_file("../lab/top.v", &top)
        .with_file("../lab/sync.vhd", &sync);
    keep_only_the_frames(&project);
    let project = project
        .with_file("../class/ann/top.v", respaced + SYNC)
        .with_file("../class/ann/mine/top_1.v", TOP)
        .with_file("../class/bo/top.v", TOP)
        .with_file("../class/bo/sync.vhd", format!("-- Lab 1\n{sync}"))
        .with_file("../class/bo/two/sync.vhd", VHDL_SYNC)
        .with_file("../class/cy/top.v", top + SYNC)
        .with_file("../class/cy/old/top.v", TOP)
        .after("rm ../lab/top.v ../lab/sync.vhd");
    project
        .run("grade --lab lab class --out marks")
        .exits_with(0);
    let rows = [
        ("ann pass 5", "mine/top_1.v was marked"),
        ("bo pass 5", "two/sync.vhd was marked"),
        ("cy fail 2", "not what is in old/top.v"),
    ];
    assert_rows(&project, &rows);
}

#[test]
fn a_supplied_include_outranks_a_designs_own_and_is_held_to_its_frames() {
    let top = format!("`include \"ink.vh\"\n{}", TOP.replace("12'hF00", "`INK"));
    let keys = [TIMING, "supplied = ['ink.vh']\n", PICTURE];
    let project = lab_of(&[("sync.v", SYNC), ("top.v", &top)], &keys)
        .with_file("../lab/ink.vh", "`define INK 12'hF00")
        .with_file("ink.vh", "`define INK 12'h0FF");
    check(&project).passes();
    let project = project.edit("top.v", "? `INK", "? ~`INK");
    assert_loses(&check(&project), &["bar"], 2, "#00ffff");
    keep_only_the_frames(&project);
    check(&project.edit("../lab/ink.vh", "F00", "F80"))
        .refuses("not recorded for ink.vh as it is now");
}

#[test]
fn a_fault_in_a_supplied_file_is_free_but_a_misuse_of_it_is_not() {
    let sloppy = SYNC.replace(
        "endmodule",
        "  always @(posedge clk) assert (x < 700);\nendmodule",
    );
    let keys = [TIMING, "supplied = ['solution/sync.sv']\n", PICTURE];
    let project = lab_of(&[("sync.sv", &sloppy), ("top.v", TOP)], &keys);
    check(&project).passes().says("supplied/sync.sv");
    check(&project.edit("top.v", "scan (half", "scan (clk")).fails(&["pixel-clock"]);
}

#[test]
fn the_references_timing_and_the_nearest_standard_one_are_both_accepted() {
    let odd = SYNC.replace("!(x >= 656 && x < 752)", "x >= 660 && x <= 756");
    let keys = ["timing = 'reference'\n", PICTURE, OF_THE_SYNC];
    let project = lab_of(&[("sync.v", &odd), ("top.v", TOP)], &keys);
    keep_only_the_frames(&project);
    check(&project).passes().says("9 of 9 points");
    let project = project.with_file("sync.v", SYNC);
    check(&project).passes().says("9 of 9 points");
    let project = project.with_file("sync.v", odd.replace("x <= 756", "x <= 757"));
    assert_loses(&check(&project), &["S4", "scan"], 4, "expected 97");
}

#[test]
fn the_picture_is_taken_at_an_inner_module() {
    let at =
        "picture = { at = 'encoder', hsync = 'h', vsync = 'v', blank = 'dark', rgb = 'data' }\n";
    let files = [("all.vhd", &[VHDL_SYNC, VHDL_TOP].concat()[..])];
    let project = lab_of(
        &files,
        &[
            TIMING,
            at,
            "supplied = ['sync.vhd']\n",
            PICTURE,
            OF_THE_SYNC,
        ],
    );
    let project = project.with_file("../lab/sync.vhd", VHDL_SYNC);
    let project = project.edit("all.vhd", "h < 752", "h < 700");
    check(&project).passes();
    assert_pixels(
        &project.dump("--lab lab"),
        &[(99, 0, 0xFF0000), (100, 0, 0xFF)],
    );
    let project = project.edit("all.vhd", "x < 100", "x < 200");
    assert_loses(&check(&project), &["bar"], 6, "bar:");
    check(&project.with_file("top.v", TOP).with_file("all.vhd", ""))
        .exits_with(1)
        .says("no such module");
}

#[test]
fn an_input_is_the_port_on_its_package_pin() {
    let pins = |first: &str, second: &str| {
        format!(
            "set_property PACKAGE_PIN {first} [get_ports btn[0]]\nset_property PACKAGE_PIN {second} [get_ports btn[1]]\n"
        )
    };
    let input = "inputs.go = { width = 1, pin = 't18' }\n";
    let files = [
        ("sync.v", SYNC),
        ("top.v", TOP),
        ("top.xdc", &pins("U17", "T18")),
    ];
    let project = lab_of(&files, &[TIMING, input, PICTURE, "set = ['go=1']\n"]);
    check(&project).passes().says("go = btn[1]");
    let exchanged = project.with_file("top.xdc", pins("T18", "U17"));
    assert_loses(&check(&exchanged), &["bar"], 2, "go = btn[0]");
    let class = exchanged.with_file("../class/ann/top.v", [SYNC, TOP].concat());
    class.run("grade --lab lab class --out marks").exits_with(0);
    let marks = fs::read_to_string(class.path("marks/marks.csv")).unwrap();
    assert!(
        marks.contains("on the pin of go, so the port was guessed"),
        "{marks}"
    );
}

#[test]
fn a_mistake_in_these_keys_is_named_at_its_line() {
    for (key, says) in [
        ("top = 'a b'", "`top` is a module's name"),
        ("supplied = ['gone.v']", "there is no gone.v"),
        ("supplied = ['solution']", "is a folder"),
        ("picture = { x = 'x' }", "a plot interface needs"),
        ("inputs.go = { width = 2, pin = 'T18' }", "one for each bit"),
    ] {
        check(&lab(&[TIMING, key])).refuses(says).says("lab.toml:6");
    }
}

#[test]
fn a_plot_interface_may_be_inside_and_beside_a_video_signal() {
    let plotter = "\
module adapter (input clk, input [2:0] x, y, colour, input plot, output reg busy);
  always @(posedge clk) busy <= plot;
endmodule
module line (input clk, start, colour, output done, x);
  reg [3:0] at = 0;
  always @(posedge clk) if (start && !done) at <= at + 1;
  assign done = at[3];
  adapter screen (clk, at[2:0], at[2:0], 3'b100, start && !done, x);
endmodule
";
    let of_the_line = "[[requirement]]\nlabel = 'line'\ntext = ''\ntop = 'line'\n\
        picture = { at = 'adapter', size = [8, 8], x = 'x', y = 'y', rgb = 'colour', plot = 'plot', start = 'start', done = 'done' }";
    let files = [("sync.v", SYNC), ("top.v", TOP), ("line.v", plotter)];
    let project = lab_of(&files, &[TIMING, PICTURE, of_the_line]);
    check(&project).passes().says("6 of 6 points");
    assert_pixels(&project.dump("--lab lab --top line"), &[(7, 7, 0xFF0000)]);
    let project = project.edit("line.v", "3'b100", "3'b010");
    assert_loses(&check(&project), &["line"], 5, "line:");
}

#[test]
fn a_sync_module_is_not_held_to_what_is_worth_nothing() {
    let wide = |points| lab(&[TIMING, points, OF_THE_SYNC]).edit("sync.v", "x < 640", "x <= 640");
    assert_loses(&check(&wide("")), &["scan"], 0, "0 of 4 points");
    check(&wide("points.blanking = 0\n"))
        .exits_with(0)
        .says("4 of 4 points");
}
