//! What sets a vendor's part from outside its instance, and what an HDMI encoder is given.

use crate::small_design::SmallDesign;
use crate::vendor_parts::{assert_pixel_clock, white, xml_xci};
use testing::project::Project;

#[test]
fn a_ucf_outranks_an_instances_own_parameters() {
    let clocks = "module clocks (input i, output o);
        (* CLKFX_MULTIPLY = 2 *) DCM_SP #(.CLKFX_DIVIDE(4), .CLKIN_DIVIDE_BY_2(\"true\")) dcm (.CLKIN(i), .CLKFX(o));
        endmodule";
    let design = white("clk_200mhz", "clocks u (clk_200mhz, pixel_clk);").with("clocks.v", clocks);
    let design = design.with("a.ucf", "INST \"u/dcm\" CLKFX_DIVIDE = 8 | LOC = DCM_X0Y0;");
    // A wizard's template names the instance from inside the core.
    let design = design.with("clocks_arwz.ucf", "INST dcm CLKFX_DIVIDE = 1;");
    assert_pixel_clock(&design.passes(), 25.0);
    let design = design.with("a.ucf", "NET hsync LOC = P1;\nINST \"scan/x_0\" INIT = S;");
    design
        .0
        .check("")
        .refuses("a.ucf:2: setting INIT for `scan/x_0`");
}

#[test]
fn an_attribute_of_a_vhdl_label_sets_its_part() {
    let clocks =
        "library ieee; use ieee.std_logic_1164.all; library unisim; use unisim.vcomponents.all;
        entity clocks is port (i : in std_logic; o : out std_logic); end;
        architecture rtl of clocks is
          attribute CLKFX_DIVIDE : string;
          attribute CLKFX_DIVIDE of dcm_i : label is \"16\";
        begin
          dcm_i : DCM generic map (DSS_MODE => \"NONE\") port map (CLKIN => i, CLKFX => o);
        end;";
    let design =
        white("clk_100mhz", "clocks u (clk_100mhz, pixel_clk);").with("clocks.vhd", clocks);
    assert_pixel_clock(&design.passes(), 25.0);
}

#[test]
fn a_vio_starts_at_its_initial_values_and_a_word_that_is_too_wide_is_cut_with_a_note() {
    let design = SmallDesign::new(
        "clk",
        "assign pixel_clk = clk;
         knobs turn (.clk(clk), .probe_out0(colour[3:0]), .probe_out1(colour[7:4]));
         reg [3:0] words[0:1]; initial $readmemh(\"words.mem\", words);
         assign colour[11:8] = words[x[0]];",
    )
    .with("words.mem", "07\n19\n")
    .with(
        "knobs.xci",
        &xml_xci("vio", "C_PROBE_OUT0_INIT_VAL=0xA C_PROBE_OUT1_INIT_VAL=0x5"),
    );
    assert_eq!(design.picture().row(0, 0..2), [0x75a, 0x95a]);
    design
        .0
        .check("")
        .says("words.mem:2 is wider than the memory's 4 bits");
}

#[test]
fn an_hdmi_encoders_enable_must_be_video_on() {
    let top = "module board (input clk_25mhz, input [2:0] sw, output [2:0] tmds);
        reg [9:0] x = 0, y = 0;
        always @(posedge clk_25mhz) begin x <= x == 799 ? 0 : x + 1; if (x == 799) y <= y == 524 ? 0 : y + 1; end
        wire [7:0] enables = {1'b1, x < 640 && y < 479, x <= 640 && y < 480, x < 640, y < 480, 2'b01, x < 640 && y < 480};
        wire lit = x >= 100 && x < 200 && y >= 100 && y < 200;
        rgb2dvi out (.PixelClk(clk_25mhz), .vid_pHSync(x < 656 || x >= 752), .vid_pVSync(y < 490 || y >= 492),
          .vid_pVDE(enables[sw]), .vid_pData({24{lit}}), .aRst(sw == 7), .TMDS_Data_p(tmds));
        endmodule";
    let project = Project::empty().with_file("board.v", top);
    let options = "--pin reset=none --frames 1";
    let with =
        |choice: usize| project.check(&format!("{options} --timing 640x480 --set sw={choice}"));
    project
        .check(&format!("{options} --set sw=5"))
        .warns(&["blanking"]);
    with(0).passes();
    for (choice, fault) in [
        (1, "is always high"),
        (3, "is high during hsync's pulse"),
        (4, "is high during vsync's pulse"),
        (5, "is high for 641 pixels, 480 times a frame"),
        (6, "is high for 640 pixels, 479 times a frame"),
    ] {
        with(choice)
            .fails(&["blanking"])
            .says(&format!("the HDMI encoder's enable {fault}"));
    }
    with(7).fails(&["no-sync"]);
    let never = project.edit("board.v", "enables[sw]", "1'b0");
    never
        .check("")
        .fails(&["blanking"])
        .says("enable is never high");
}
