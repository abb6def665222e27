//! Sources as the vendors' tools accept them, and projects as those tools leave them.

use crate::small_design::SmallDesign;

/// A design whose colour comes from `painter`, in `painter.v`.
fn painted(instance: &str, painter: &str) -> SmallDesign {
    SmallDesign::new("clk", &format!("assign pixel_clk = clk; {instance}"))
        .with("painter.v", painter)
}

#[test]
fn spare_commas_long_literals_and_repeated_declarations_are_accepted() {
    let picture = painted(
        "painter #(.BASE(12'hF120),) paint (.clk(clk),, .x(x), .colour(colour),);",
        "module painter #(parameter BASE = 0,) (input clk, input [9:0] x, output [11:0] colour,);
           wire [3:0] low;
           wire [11:0] base = BASE, colour = base | low;
           old_style inner (clk, x[0], low);
         endmodule
         module old_style (clk, odd, value);
           input clk, odd, clk;
           reg [3:0] value = 9;
           output [3:0] value;
           always @(posedge clk) value <= odd ? 4'b10011 : 4'h15;
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 1..3), [0x125, 0x123]);
}

#[test]
fn an_inputs_default_counts_only_where_it_is_left_open() {
    let picture = painted(
        "painter open (.shade(colour[11:8])); painter named (.level(4'd2), .shade(colour[7:4]));
         painter placed (4'd3, colour[3:0]);",
        "module painter (level, shade);
           input [3:0] level = 4'd9; output [3:0] shade; assign shade = level;
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 0..1), [0x923]);
}

#[test]
fn a_blocking_assignment_beside_nonblocking_ones_takes_effect() {
    let picture = painted(
        "painter paint (clk, x, colour);",
        "module painter (input clk, input [9:0] x, output reg [11:0] colour);
           reg spare; reg [11:0] palette [0:1];
           initial colour = 0;
           always @(posedge clk) begin : choose
             palette[0] = 12'h00f; palette[1] <= 12'h0f0;
             if (x[1:0] == 0) colour <= palette[1];
             else case (x[1:0])
               1: colour = palette[0];
               2: {spare, colour[11:8]} = 5'h1a;
               default begin colour = 1;colour = colour + 1; end
             endcase
           end
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 1..5), [0x0f0, 0x00f, 0xa0f, 0x002]);
}

#[test]
fn parameters_are_read_as_quartus_reads_them() {
    let picture = painted(
        "wire unused; sizes other (unused); painter #(.BITS(4)) paint (colour);",
        "module sizes (output one);
           parameter SMALL = 4'd3, LARGE = SMALL + 2;
           localparam [3:0] WRAPPED = LARGE + 17;
           assign one = 1;
         endmodule
         module painter #(parameter BITS = $clog2(RENAMED + 1)) (output [11:0] colour);
           wire [BITS-1:0] middle = sizes.LARGE;
           assign colour = {sizes.SMALL, middle, sizes.WRAPPED};
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 0..1), [0x356]);
}

#[test]
fn packages_includes_and_macros_are_found_in_any_order() {
    let picture = painted(
        "painter paint (colour);",
        "`include \"C:/work/Shades.vh\"
         module painter (output [11:0] colour);
           assign colour = {`RED, `GREEN, a_palette::BLUE};
         endmodule",
    )
    .with("include/shades.vh", "`define RED 4'd1")
    .with("z_settings.v", "`define GREEN 4'd2")
    .with(
        "a.sv",
        "package a_palette; localparam logic [3:0] BLUE = b_base::ONE + 2; endpackage",
    )
    .with("b.sv", "package b_base; localparam ONE = 1; endpackage")
    .picture();
    assert_eq!(picture.row(0, 0..1), [0x123]);
}

#[test]
fn vhdl_joins_verilog_and_memories_whatever_the_letter_case() {
    let painter = "library ieee; use ieee.std_logic_1164.all;
        entity Painter is port (Clk : in std_logic; Colour : out std_logic_vector(11 downto 0)); end;
        architecture rtl of Painter is
          component TINT is generic (level : integer); port (SHADE : out std_logic_vector(3 downto 0)); end component;
          component altsyncram is
            generic (operation_mode, init_file : string; width_a : natural);
            port (clock0 : in std_logic; q_a : out std_logic_vector(3 downto 0));
          end component;
        begin
          first : TINT generic map (level => 6) port map (SHADE => Colour(11 downto 8));
          rom : altsyncram generic map (\"ROM\", \"one.mif\", 4) port map (Clk, Colour(7 downto 4));
          last : entity work.second_rom port map (Clk, Colour(3 downto 0));
        end;
        library ieee, altera_mf; use ieee.std_logic_1164.all; use altera_mf.altera_mf_components.all;
        use ieee.numeric_std.all;
        entity second_rom is port (clk : in std_logic; q : out std_logic_vector(3 downto 0)); end;
        architecture rtl of second_rom is
          signal address : std_logic_vector(0 downto 0);
        begin
          address <= std_logic_vector(to_unsigned(2, 4))(1 downto 1);
          rom : altsyncram generic map (width_a => 4, init_file => \"one.mif\", operation_mode => \"ROM\")
            port map (clock0 => clk, address_a => address, q_a => q);
        end;";
    let picture = painted(
        "painter paint (.CLK(clk), .COLOUR(colour));",
        "module Tint #(parameter Level = 0) (output [3:0] Shade); assign Shade = Level; endmodule",
    )
    .with("painter.vhd", painter)
    .with("one.mif", "CONTENT BEGIN 0 : 7 8; END;")
    .picture();
    assert_eq!(picture.row(1, 0..1), [0x678]);
}

#[test]
fn a_module_that_survives_only_among_vivados_copies_is_used() {
    let copy = |name: &str, colour: &str| {
        format!("module {name} (output [5:0] bits); assign bits = 6'o{colour}; endmodule")
    };
    let picture = painted(
        "painter paint (colour[11:6]); wrapped block (colour[5:0]);",
        &copy("painter", "77"),
    )
    .with("lab.ip_user_files/bd/sim/painter.v", &copy("painter", "00"))
    .with("lab.ip_user_files/bd/sim/wrapped.v", &copy("wrapped", "01"))
    .picture();
    assert_eq!(picture.row(0, 0..1), [0xfc1]);
}

#[test]
fn nameless_syncs_clock_and_reset_are_found_by_behaviour() {
    let top = "module top (input beat, input [3:0] KEY, output p, q, output [11:0] rgb);
          wire hs, vs;
          raster scan (.pixel_clk(half), .colour(12'hfff), .hs(hs), .vs(vs), .pins(rgb));
          reg half;
          always @(posedge beat) half <= KEY[2] && !half;
          assign {q, p} = {hs, vs};
        endmodule";
    let report = SmallDesign::new("clk", "")
        .with("top.v", top)
        .passes()
        .to_string();
    for note in [
        "hsync = q, vsync = p",
        "clock = beat",
        "reset = KEY[2] (active low",
    ] {
        assert!(report.contains(note), "{report}");
    }
}

#[test]
fn a_stage_that_only_passes_syncs_on_is_not_a_failed_design() {
    let stage = "module overlay (input iClk, iHS, iVS, output reg oHS, oVS, output [11:0] oRgb);
          always @(posedge iClk) {oHS, oVS} <= {iHS, iVS};
          assign oRgb = 1;
        endmodule";
    let message = SmallDesign::new("clk", "").with("top.v", stage).refusal();
    assert!(message.contains("only part of a design"), "{message}");
}

#[test]
fn a_module_inside_another_and_a_register_that_floats_are_accepted() {
    let picture = SmallDesign::new(
        "clk",
        "assign pixel_clk = clk; painter paint (clk, x[0], colour);",
    )
    .with(
        "painter.sv",
        "module painter (input clk, odd, output logic [11:0] colour);
               module shade (output [11:0] q); // as the handout has it
                 assign q = 12'h5a5;
               endmodule
               wire [11:0] q; shade inner (q);
               always @(posedge clk) if (odd) colour <= q; else colour <= 12'h8zz;
             endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 1..3), [0x800, 0x5a5]);
}

#[test]
fn what_a_function_assigns_is_driven_and_one_assign_twice_is_one_driver() {
    let picture = painted(
        "painter paint (x, colour);",
        "module painter (input [9:0] x, output [11:0] colour);
           reg [11:0] scratch; reg [11:0] shade;
           function [11:0] doubled(input [9:0] n); begin scratch = n; doubled = scratch << 1; end endfunction
           always @* shade = doubled(x) | 12'h800;
           assign colour = shade;
           assign colour = shade;
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 3..4), [0x806]);
}

#[test]
fn a_picture_as_a_case_statement_keeps_its_words_and_its_default() {
    let words =
        String::from_iter((0..19_200).map(|n| format!("18'd{n}: q <= 12'h{:x};\n", n % 4096)));
    let rom = format!(
        "module rom (input clk, input [17:0] a, output reg [11:0] q); always @(posedge clk) case (a) {words} default: q <= 12'h777; endcase endmodule"
    );
    let picture = painted("rom picture (clk, 18'd160 * y + x + 1, colour);", &rom).picture();
    assert_eq!(picture.row(100, 1..3), [16_001 % 4096, 16_002 % 4096]);
    assert_eq!(picture.row(120, 1..2), [0x777]);
}

#[test]
fn of_two_modules_of_one_name_that_with_the_ports_in_use_is_meant() {
    let picture = painted(
        "painter paint (.colour(colour));",
        "module painter (output [6:0] segments); assign segments = 0; endmodule",
    )
    .with(
        "video/painter.v",
        "module painter (output [11:0] colour); assign colour = 12'h123; endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 0..1), [0x123]);
}

#[test]
fn wires_in_functions_and_spaced_part_selects_are_accepted() {
    let picture = painted(
        "painter paint (colour);",
        "module painter (output [11:0] colour);
           function [11:0] middle; input wire [19:0] bits; middle = bits[15 - : 12]; endfunction
           assign colour = middle(20'h12345);
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 0..1), [0x234]);
}

#[test]
fn ises_attributes_in_comments_set_a_clock_manager() {
    let body = "// synthesis attribute CLKFX_DIVIDE of dcm is 4
        // synthesis attribute CLKFX_MULTIPLY of dcm is \"2\"
        DCM dcm (.CLKIN(clk_50mhz), .CLKFX(pixel_clk)); assign colour = 12'hfff;";
    let report = SmallDesign::new("clk_50mhz", body).passes().to_string();
    assert!(report.contains("CLKFX runs at 25 MHz"), "{report}");
}

#[test]
fn of_two_cores_of_one_name_that_which_the_project_lists_is_meant() {
    let core = |mhz: u32| {
        format!(
            "SELECT Clocking_Wizard xilinx.com:ip:clk_wiz:3.6\nCSET prim_in_freq=100\nCSET clkout1_requested_out_freq={mhz}\n"
        )
    };
    let listing = r#"<Project><FileSets><FileSet Name="sources_1" Type="DesignSrcs">
        <File Path="$PPRDIR/ip/dots_1/dots.xco"/>
        <Config><Option Name="TopModule" Val="top"/></Config></FileSet></FileSets></Project>"#;
    let body = "dots clocks (.CLK_IN1(clk), .CLK_OUT1(pixel_clk)); assign colour = 12'hfff;";
    SmallDesign::new("clk", body)
        .with("ip/dots/dots.xco", &core(40))
        .with("ip/dots_1/dots.xco", &core(25))
        .with("lab.xpr", listing)
        .passes();
}

#[test]
fn a_tasks_output_is_cut_or_extended_to_its_actual() {
    let picture = painted(
        "painter paint (x, colour);",
        "module painter (input [9:0] x, output reg [11:0] colour);
           task split(input integer n, output [7:0] high, low); begin high = 8'hf3; low = n; end endtask
           always @* if (x < 9) split(x, colour[11:9], colour[8:0]); else colour = 0;
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 5..6), [0x605]);
}

#[test]
fn a_floating_element_of_an_array_reads_as_zero() {
    let picture = painted(
        "painter paint (x, colour);",
        "module painter (input [9:0] x, output [11:0] colour);
           reg [11:0] words [0:1];
           always @* if (x == 1) words[0] = 12'hzzz; else words[0] = 12'h123;
           assign colour = words[0];
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 0..2), [0x123, 0]);
}

#[test]
fn a_module_of_unnamed_instances_and_a_block_named_as_its_signal_are_accepted() {
    let picture = painted(
        "painter paint (x[0], colour);",
        "module painter (input odd, output [11:0] colour); inner (odd, colour); endmodule
         module inner (input odd, output reg [11:0] colour);
           always @* if (odd) begin : odd colour = 1; end else colour = 2;
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 0..2), [2, 1]);
}

#[test]
fn a_variable_that_is_only_declared_with_a_signals_value_follows_it() {
    let picture = painted(
        "painter paint (clk, x, colour);",
        "module painter (input logic clk, input logic [9:0] x, output logic [11:0] colour);
           localparam logic [3:0] BASE = 3;
           logic [3:0] fixed = BASE, next = x[3:0] + fixed;
           logic [3:0] stepped = x[3:0];
           always_ff @(posedge clk) stepped <= 7;
           assign colour = {fixed, stepped, next};
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 1..3), [0x374, 0x375]);
}

#[test]
fn an_input_that_follows_an_output_in_a_header_keeps_its_constant() {
    let picture = painted(
        "painter paint (.on(colour[11]), .width(11'd96), .colour(colour[10:0]));",
        "module painter (output on, input [10:0] width, output [10:0] colour);
           assign on = 1, colour = width;
         endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 0..1), [0x860]);
}

#[test]
fn a_long_case_sees_its_subject_at_its_own_width_and_keeps_a_case_in_its_default() {
    let rom = |name: &str, subject: &str, otherwise: &str| {
        let arms = String::from_iter((0..200).map(|n| format!("8'd{n}: q = 4'd{};\n", n % 16)));
        format!(
            "module {name} (input [7:0] a, output reg [3:0] q);
               always @* case ({subject}) {arms} default: {otherwise} endcase
             endmodule\n"
        )
    };
    let roms = [
        rom("mirrored", "~a", "q = 0;"),
        rom("wrapped", "a + 8'd9", "q = 0;"),
        rom("nested", "a", "case (a[0]) 0: q = 5; 1: q = 6; endcase"),
    ];
    let instances = "mirrored r (x[7:0], colour[11:8]); wrapped g (x[7:0], colour[7:4]); nested b (x[7:0], colour[3:0]);";
    let picture = painted(instances, &roms.concat()).picture();
    assert_eq!(picture.row(0, 250..252), [0x535, 0x446]);
}

#[test]
fn a_module_is_built_although_its_include_is_switched_off() {
    let picture = painted(
        "painter paint (colour);",
        "`ifdef SIMULATION\n`include \"shade.v\"\n`endif
         module painter (output [11:0] colour); shade inner (colour); endmodule",
    )
    .with(
        "shade.v",
        "module shade (output [11:0] q); assign q = 12'h123; endmodule",
    )
    .picture();
    assert_eq!(picture.row(0, 0..1), [0x123]);
}
