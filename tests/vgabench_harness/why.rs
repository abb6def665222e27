//! Why a pixel has its colour, and the lines and fixes that come of knowing it.

use crate::small_design::SmallDesign;
use serde_json::Value;
use testing::project::Project;

const LABS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/labs");
/// Halves `clk`, with a clock of its own.
const PLL: &str = "wire fb; DCM_SP #(.CLKDV_DIVIDE(2.0), .CLKIN_PERIOD(20.0))
  dcm (.CLKIN(clk), .CLKFB(fb), .CLK0(fb), .CLKDV(pixel_clk), .RST(1'b0));";

#[test]
fn wrong_pixels_have_a_line_in_a_design_with_two_clocks() {
    let body = format!(
        "{PLL}
         reg squares = 0; always @(posedge clk) squares <= board;
         function [11:0] band(input [9:0] row);
           if (row < 150) band = 12'hF00;
           else if (row < 320) band = 12'h888;
           else band = 12'h00F;
         endfunction
         assign colour = squares ? {{12{{x[5] ^ y[5]}}}} : band(y);"
    );
    let design = SmallDesign::new("clk, board", &body).0;
    let outcome = design.check(&format!("--lab {LABS}/bands/lab.toml"));
    outcome.fails(&["object"]).says("top.v:8");
}

/// Each step as `signal = value file:line`, and each of its conditions as `holds file:line`.
struct Why(Vec<String>);

impl Why {
    #[track_caller]
    fn of(project: &Project, words: &str, colour: &str) -> Self {
        let outcome = project.run(&format!("why {words} --json result.json"));
        let why = &outcome.exits_with(0).json;
        assert_eq!(why["colour"], colour, "{}", outcome.printed);
        assert_eq!(why["doubts"], serde_json::json!([]), "{}", outcome.printed);
        let place = |it: &Value| {
            let file = it["location"]["file"].as_str().unwrap();
            format!(
                "{}:{}",
                file.rsplit('/').next().unwrap(),
                it["location"]["line"]
            )
        };
        let mut rows = Vec::new();
        for step in why["steps"].as_array().unwrap() {
            rows.push(format!(
                "{} = {} {}",
                step["signal"].as_str().unwrap(),
                step["value"],
                place(step)
            ));
            let conditions = step["conditions"].as_array().unwrap().iter();
            rows.extend(conditions.map(|it| format!("{} {}", it["holds"], place(it))));
        }
        Self(rows)
    }

    #[track_caller]
    fn has(&self, rows: &[&str]) -> &Self {
        for row in rows {
            assert!(
                self.0.iter().any(|it| it == row),
                "no `{row}` in {:#?}",
                self.0
            );
        }
        self
    }

    #[track_caller]
    fn lacks(&self, words: &[&str]) {
        let is_there = |word: &&&str| self.0.iter().any(|it| it.contains(**word));
        assert_eq!(words.iter().find(is_there), None, "{:#?}", self.0);
    }
}

/// A design on one clock, whose `body` starts on line 5.
fn plain(body: &str) -> SmallDesign {
    SmallDesign::new(
        "clk_25mhz",
        &format!("assign pixel_clk = clk_25mhz;\n{body}"),
    )
}

#[test]
fn only_what_made_a_difference_is_given() {
    let design = plain(
        "reg signed [10:0] left = -20; reg [11:0] shade;
         wire near = $signed({1'b0, x}) < left + 120, low = y > 400, corner = x > 600 && low;
         always @* begin
           shade = 12'h00F;
           if (near || low) shade = 12'hF00;
           if (corner) shade = 12'h0F0;
         end
         assign colour = shade;",
    );
    let steps = [
        "shade = 3840 top.v:9",
        "near = 1 top.v:6",
        "left = -20 top.v:5",
        "false top.v:10",
    ];
    Why::of(&design.0, "design 50,450", "ff0000")
        .has(&steps)
        .lacks(&["low"]);
    let steps = ["shade = 15 top.v:8", "false top.v:9", "low = 0 top.v:6"];
    Why::of(&design.0, "design 200,10", "0000ff").has(&steps);
}

#[test]
fn a_line_is_given_only_for_the_bits_that_it_wrote() {
    let design = plain(
        "reg [3:0] lamps; assign colour = {12{lamps[x[1:0]]}};
         always @(posedge pixel_clk) begin lamps <= 0;
           lamps[2] <= 1; end",
    );
    Why::of(&design.0, "design 1,1", "000000").has(&["lamps[1] = 0 top.v:6"]);
    Why::of(&design.0, "design 2,1", "ffffff").has(&["lamps[2] = 1 top.v:7"]);
    let design = design.0.edit("top.v", "lamps[x[1:0]]", "lamps == 4");
    Why::of(&design, "design 2,1", "ffffff")
        .has(&["lamps[1:0] = 0 top.v:6", "lamps[3] = 0 top.v:6"]);
}

#[test]
fn functions_loops_and_wide_values_are_followed() {
    let design = plain(
        "reg [9:0] posts [1:2][0:2]; reg [199:0] stripes = 200'b1 << 150; reg [11:0] ink;
         initial begin posts[1][0] = 9; posts[1][1] = 9; posts[1][2] = 9; posts[2][0] = 9;
           posts[2][1] = 70; posts[2][2] = 70; end
         function automatic [3:0] first_post(input [9:0] column);
           for (int at = 0; at < 3; at++)
             if (posts[2][at] == column) return 4'(at);
           return 15;
         endfunction
         task paint(input lit, output [11:0] made); made = lit ? 12'hFF0 : 12'h000; endtask
         always @(posedge pixel_clk) if (x == 0) stripes[y % 4] <= 1;
         always @* case (first_post(x)) 1: paint(stripes[y], ink); default: ink = 0; endcase
         assign colour = ink;",
    );
    let why = Why::of(&design.0, "design 70,150", "ffff00");
    why.has(&[
        "first_post = 1 top.v:10",
        "posts[2][1] = 70 top.v:7",
        "made = 4080 top.v:13",
    ]);
    why.has(&["stripes[150] = 1 top.v:5"])
        .lacks(&["posts[2][2]"]);
}

#[test]
fn a_word_has_the_line_of_its_file_or_its_table() {
    let arms = String::from_iter((0..120).map(|at| format!("7'd{at}: glyph = {};\n", at % 16)));
    let body = format!(
        r#"reg [3:0] art [4:515], glyph; wire [3:0] word; initial $readmemh("art.hex", art);
           lpm_rom #(.lpm_width(4), .lpm_widthad(2), .lpm_file("rom.mif"), .lpm_outdata("UNREGISTERED"))
             rom (.address(y[1:0]), .inclock(pixel_clk), .q(word));
           assign colour = {{art[x], word, glyph}};
           always @* case (x[6:0])
           {arms} default: glyph = 0; endcase"#
    );
    let mif = "WIDTH=4; DEPTH=4; % two\nlines %\nCONTENT BEGIN\n[0..1] : 1;\n2 : 7;\n3 : 2;\nEND;";
    let design = plain(&body)
        .with("art.hex", "1 2\n// far on\n@12\n3\n9 4\n")
        .with("rom.mif", mif);
    let steps = [
        "art[19] = 9 art.hex:5",
        "rom[2] = 7 rom.mif:5",
        "glyph = 3 top.v:29",
    ];
    Why::of(&design.0, "design 19,2", "997733")
        .has(&steps)
        .lacks(&["vgabench", "words"]);
}

#[test]
fn a_frame_buffer_with_two_clocks_is_followed_through_its_pipeline() {
    let body = format!(
        "{PLL}
         reg [11:0] cells [0:1023], read, held; reg [9:0] at = 0;
         always @(posedge clk) begin at <= at + 1; cells[at] <= {{2'b0, at}}; end
         always @(posedge pixel_clk) begin read <= cells[x]; held <= read; end
         assign colour = held;"
    );
    let why = Why::of(&SmallDesign::new("clk", &body).0, "design 293,7", "112233");
    why.has(&[
        "scan.x = 293 raster.v:5",
        "scan.x = 291 raster.v:5",
        "read = 291 top.v:8",
    ]);
    assert!(
        why.0.iter().any(|it| it.starts_with("cells[291] = 291")),
        "{:#?}",
        why.0
    );
}

#[test]
fn vhdl_has_its_own_names_and_lines() {
    let vhdl = r#"library ieee; use ieee.std_logic_1164.all;
      entity top is port (clk_25mhz : in std_logic; hsync, vsync : out std_logic; rgb : out std_logic_vector(11 downto 0)); end;
      architecture rtl of top is
        type rows is array (0 to 7) of std_logic_vector(15 downto 0);
        constant SPRITE : rows := (x"0001", x"0003",
          x"0007",
          x"000F", x"001F", x"003F", x"007F", x"00FF");
        type places is array (1 to 2) of integer range -99 to 99;
        signal edge : places := (5, -7);
        signal x, y : integer range 0 to 799 := 0;
        signal row : std_logic_vector(15 downto 0);
      begin
        process (clk_25mhz) begin
          if rising_edge(clk_25mhz) then
            if x < 799 then x <= x + 1; else x <= 0; if y < 524 then y <= y + 1; else y <= 0; end if; end if;
            if y = 500 then edge(2) <= -9; end if;
            row <= SPRITE(y mod 8);
            if x >= 640 or y >= 480 then
              rgb <= x"000";
            elsif x > edge(2) and row(x mod 16) = '1' then
              rgb <= x"F00";
            else
              rgb <= x"00F";
            end if;
          end if;
        end process;
        hsync <= '0' when x >= 657 and x < 753 else '1';
        vsync <= '0' when y >= 490 and y < 492 else '1';
      end;"#;
    let project = Project::empty().with_file("top.vhd", vhdl);
    let why = Why::of(&project, "design 34,2 --skip 1", "ff0000");
    why.has(&[
        "rgb = 3840 top.vhd:21",
        "false top.vhd:18",
        "true top.vhd:20",
        "edge(2) = -9 top.vhd:9",
    ]);
    why.has(&["row = 7 top.vhd:17", "a word of SPRITE = 7 top.vhd:6"])
        .lacks(&["_"]);
    Why::of(&project, "design 35,2 --skip 1", "0000ff")
        .has(&["rgb = 15 top.vhd:23"])
        .lacks(&["edge"]);
    let project = project
        .edit("top.vhd", "clk_25mhz : in", "clk_25mhz, rst : in")
        .edit(
            "top.vhd",
            "(clk_25mhz) begin",
            "(clk_25mhz, rst) begin if rst = '1' then rgb <= x\"000\";",
        )
        .edit("top.vhd", "if rising_edge", "elsif rising_edge");
    Why::of(&project, "design 34,2 --skip 1", "ff0000")
        .has(&["rgb = 3840 top.vhd:21", "false top.vhd:13"]);
}

#[test]
fn our_own_rtl_is_explained_in_a_few_rows() {
    let project = Project::empty();
    let outcome = project.run("why --lab objects 584,242");
    outcome
        .says("on_ball = 1, as x = 584, y = 242")
        .says("pixel_gen.sv:25: else if (on_ball)");
    assert!(outcome.printed.lines().count() < 25, "{}", outcome.printed);
    Why::of(&project, "--lab shapes 10,10", "000000").has(&["outline.dx = 310 shape_gen.sv:20"]);
    project
        .run("why --lab objects 640,0")
        .refuses("the picture is 640x480");
    project.run("why --lab objects").refuses("name a pixel");
}

#[test]
fn what_cannot_be_followed_is_said() {
    let design = plain(
        "reg [11:0] count; always @(posedge pixel_clk) count <= $countones(y); assign colour = count;",
    );
    let outcome = design.0.run("why design 9,7");
    outcome
        .says("count = 0x003 (not all of its causes can be followed)")
        .says("warning: some of");
}

#[test]
fn one_wrong_constant_or_operator_gets_its_line_and_its_fix() {
    for (lab, right, wrong, line) in [
        ("cursor", "x[4:0] == 0", "x[4:0] == 3", 39),
        ("bands", "x[5] ^ y[5]", "x[5] & y[5]", 21),
    ] {
        let project = Project::empty().with_copy(&format!("examples/labs/{lab}/solution"), "");
        let project = project.edit(&format!("{lab}.sv"), right, wrong);
        let options = format!("--lab {LABS}/{lab}/lab.toml");
        let outcome = project.check(&options);
        assert_eq!(
            outcome.exits_with(1).json["findings"][0]["location"]["line"],
            line
        );
        let outcome = project.check(&format!("{options} --explain"));
        let fix = &outcome.json["findings"][0]["fix"]["new"];
        assert!(
            fix.as_str().is_some_and(|it| it.contains(right)),
            "{}",
            outcome.printed
        );
    }
}
