//! Why a pixel has its colour, and the lines and fixes that come of knowing it.

use crate::small_design::SmallDesign;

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
