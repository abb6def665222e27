//! TMDS lanes, transmitters' buses, and the clocks that need no simulating.

use crate::small_design::SmallDesign;
use testing::project::{Project, assert_pixels};

/// The vendors' parts in each, and the body of a serialiser that is made of them.
pub const SERIALISERS: [(&str, &str); 5] = [
    (
        "OSER10",
        "OSER10 part (q, word[0], word[1], word[2], word[3], word[4], word[5], word[6], word[7], word[8], word[9],
           pixel_clk, clk_x5, 0);",
    ),
    (
        "OSERDESE2",
        r#"OSERDESE2 #(.DATA_WIDTH(10), .TRISTATE_WIDTH(1)) master (.OQ(q), .CLK(clk_x5), .CLKDIV(pixel_clk), .SHIFTIN1(a), .SHIFTIN2(b),
             .D1(word[0]), .D2(word[1]), .D3(word[2]), .D4(word[3]), .D5(word[4]), .D6(word[5]), .D7(word[6]), .D8(word[7]));
           OSERDESE2 #(.DATA_WIDTH(10), .SERDES_MODE("SLAVE")) slave (.CLK(clk_x5), .CLKDIV(pixel_clk), .SHIFTOUT1(a), .SHIFTOUT2(b),
             .D3(word[8]), .D4(word[9]));"#,
    ),
    (
        "OSERDESE1",
        r#"OSERDESE1 #(.DATA_WIDTH(10)) master (.OQ(q), .CLK(clk_x5), .CLKDIV(pixel_clk), .SHIFTIN1(a), .SHIFTIN2(b),
             .D1(word[0]), .D2(word[1]), .D3(word[2]), .D4(word[3]), .D5(word[4]), .D6(word[5]));
           OSERDESE1 #(.DATA_WIDTH(10), .SERDES_MODE("SLAVE")) slave (.CLK(clk_x5), .CLKDIV(pixel_clk), .SHIFTOUT1(a), .SHIFTOUT2(b),
             .D3(word[6]), .D4(word[7]), .D5(word[8]), .D6(word[9]));"#,
    ),
    (
        "OSERDES2 BUFPLL",
        r#"wire clk_x2, fast, strobe;
           DCM_SP #(.CLKFX_MULTIPLY(2), .CLKFX_DIVIDE(1)) twice (.CLKIN(pixel_clk), .CLKFX(clk_x2));
           BUFPLL #(.DIVIDE(5)) buffer (.IOCLK(fast), .SERDESSTROBE(strobe), .GCLK(clk_x2), .LOCKED(1'b1), .PLLIN(clk_x10));
           reg offered = 0, taken = 0;
           always @(posedge pixel_clk) offered <= !offered;
           always @(posedge clk_x2) taken <= offered;
           wire [4:0] half = offered != taken ? word[4:0] : word[9:5];
           OSERDES2 #(.DATA_RATE_OQ("SDR"), .DATA_WIDTH(5), .SERDES_MODE("MASTER")) master (.OQ(q), .CLK0(fast), .CLKDIV(clk_x2),
             .IOCE(strobe), .SHIFTOUT1(a), .SHIFTIN3(b), .D1(half[4]));
           OSERDES2 #(.DATA_RATE_OQ("SDR"), .DATA_WIDTH(5), .SERDES_MODE("SLAVE")) slave (.CLK0(fast), .CLKDIV(clk_x2),
             .IOCE(strobe), .SHIFTIN1(a), .SHIFTOUT3(b), .D1(half[0]), .D2(half[1]), .D3(half[2]), .D4(half[3]));"#,
    ),
    (
        "ODDR",
        "reg [9:0] bits = 0; reg [4:0] turn = 1;
         always @(posedge clk_x5) {turn, bits} <= {turn[3:0], turn[4], turn[2] ? word : bits >> 2};
         ODDR gowins (.Q0(q), .D0(bits[0]), .D1(bits[1]), .TX(0), .CLK(clk_x5));",
    ),
];

fn ramps() -> Project {
    Project::of("dvi_ramps")
}

#[test]
fn the_picture_is_decoded_from_the_lanes() {
    let pixels = [(0, 1, 0x000100), (255, 200, 0x3fc8ff), (639, 479, 0x9fdf7f)];
    assert_pixels(&ramps().dump(""), &pixels);
    ramps()
        .run_on_design("why", "1,1")
        .refuses("cannot be followed back through TMDS");
}

/// The ramps have every level, so a bit out of its place draws a finding.
#[test]
fn the_vendors_serialisers_send_whole_words_in_order() {
    for (parts, body) in SERIALISERS {
        let module = format!(
            "module serialiser (input pixel_clk, clk_x5, clk_x10, input [9:0] word, output q);
               wire a, b; {body}
             endmodule"
        );
        let outcome = ramps()
            .with_file("serialiser.v", module)
            .check("--frames 1");
        for part in parts.split(' ') {
            outcome.passes().says(part);
        }
    }
}

#[test]
fn a_fault_before_the_encoder_has_its_line() {
    let long = ramps().edit("top.v", "x < 752", "x <= 752");
    let outcome = long.check("--timing 640x480 --frames 1");
    outcome.fails(&["h-pulse"]).says("top.v:9");
    let wide = ramps().edit("top.v", "x < 640", "x <= 640");
    let outcome = wide.check("--timing 640x480 --frames 1");
    outcome.fails(&["blanking"]).says("is high for 641 pixels");
}

#[test]
fn lanes_that_carry_no_picture_say_why() {
    let slow = ramps().edit("serialiser.v", "posedge clk_x10", "posedge clk_x5");
    slow.check("").fails(&["tmds-link"]).says("is 1/5 of");
    let lacking = ramps().edit(
        "top.v",
        "encoder lane2 (clk_25mhz, video_on, 2'b00, x[9:2], red);",
        "tiles rom (.addra(x), .douta(red));",
    );
    lacking.check("").refuses("no frame was checked");
    let unknown = ramps()
        .edit("top.v", "clk_250mhz, output", "clk_fast, output")
        .edit("top.v", "clk_250mhz, {", "clk_fast, {");
    unknown.check("").refuses("without the rates of");
}

#[test]
fn a_transmitter_shows_what_its_enable_lets_through() {
    let top = "module top (input clk25, input late, output HDMI_TX_CLK, HDMI_TX_HS, HDMI_TX_VS, HDMI_TX_DE, output [23:0] HDMI_TX_D);
        reg [9:0] x = 0, y = 0;
        always @(posedge clk25) begin x <= x == 799 ? 0 : x + 1; if (x == 799) y <= y == 524 ? 0 : y + 1; end
        assign HDMI_TX_HS = x < 656 || x >= 752, HDMI_TX_VS = y < 490 || y >= 492;
        assign HDMI_TX_DE = x >= late && x < 640 + late && y < 480;
        assign HDMI_TX_D = x == 100 ? 24'h123456 : 0;
        assign HDMI_TX_CLK = clk25;
        endmodule";
    let project = Project::empty().with_file("top.v", top);
    project.check("").passes().says("de = HDMI_TX_DE");
    assert_pixels(
        &project.dump(""),
        &[(100, 0, 0x123456), (100, 479, 0x123456)],
    );
    // The picture's edges are black, so only the enable says where it is.
    assert_pixels(&project.dump("--set late=1"), &[(99, 0, 0x123456)]);
    let project = project.edit("top.v", "= clk25", "= 0");
    let outcome = project.check("");
    outcome.fails(&["dac"]).says("transmitter has no clock");
    // Sixteen bits would be YCbCr.
    let narrow = project.edit("top.v", "[23:0]", "[15:0]");
    narrow.check("").refuses("no colour pins");
}

#[test]
fn a_clock_runs_only_if_the_video_or_an_assertion_depends_on_it() {
    let design = |more: &str| {
        let body = format!(
            "DCM_SP #(.CLKFX_MULTIPLY(2), .CLKFX_DIVIDE(2)) dcm (.CLKIN(clk_25mhz), .CLKFX(pixel_clk), .RST(0));
             reg [7:0] n = 0; always @(posedge clk_125mhz) n <= n + 1; assign led = n[7]; {more}"
        );
        SmallDesign::new("clk_25mhz, clk_125mhz, output led", &body).0
    };
    let idle = design("assign colour = 12'hfff;").check("");
    idle.passes().says("on clk_125mhz do not reach");
    let needed = design("reg lit = 0; always @(posedge led) lit <= 1; assign colour = {12{lit}};");
    assert_pixels(&needed.dump(""), &[(5, 5, 0xffffff)]);
    let asserted =
        design("assign colour = 12'hfff; always @(posedge clk_125mhz) assert (n < 200);");
    asserted.check("").fails(&["assertion"]);
}
