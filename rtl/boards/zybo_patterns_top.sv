// The patterns lab on a Zybo Z7: makes the 148.5 MHz pixel clock from the board's 125 MHz.

`default_nettype none

module zybo_patterns_top (
    input  wire        sysclk,  // 125 MHz
    input  wire  [3:0] sw,      // which pattern
    input  wire  [3:0] btn,     // how fine the ramps and checkerboards are
    output logic       hsync,   // high during the pulse
    output logic       vsync,   // high during the pulse
    output logic [3:0] red,     // 0 outside the picture
    output logic [3:0] green,   // 0 outside the picture
    output logic [3:0] blue     // 0 outside the picture
);
  logic feedback, unbuffered_clk, pixel_clk, locked;

  /* verilator lint_off PINCONNECTEMPTY */
  MMCME2_BASE #(
      .CLKIN1_PERIOD   (8.0),     // in ns
      .DIVCLK_DIVIDE   (5),       // 25 MHz at the phase detector, which takes 10 to 450
      .CLKFBOUT_MULT_F (37.125),  // 928.125 MHz at the oscillator, which takes 600 to 1200
      .CLKOUT0_DIVIDE_F(6.25)     // 148.5 MHz exactly
  ) clock_manager (
      .CLKIN1   (sysclk),
      .RST      (1'b0),
      .PWRDWN   (1'b0),
      .CLKFBIN  (feedback),
      .CLKFBOUT (feedback),
      .CLKFBOUTB(),
      .CLKOUT0  (unbuffered_clk),
      .CLKOUT0B (),
      .CLKOUT1  (),
      .CLKOUT1B (),
      .CLKOUT2  (),
      .CLKOUT2B (),
      .CLKOUT3  (),
      .CLKOUT3B (),
      .CLKOUT4  (),
      .CLKOUT5  (),
      .CLKOUT6  (),
      .LOCKED   (locked)
  );
  /* verilator lint_on PINCONNECTEMPTY */

  BUFG clock_buffer (
      .I(unbuffered_clk),
      .O(pixel_clk)
  );

  // The lab uses every button and switch, so the reset is the wait for a steady clock.
  patterns_top lab (
      .clk(pixel_clk),
      .rst(!locked),
      .sw,
      .btn,
      .hsync,
      .vsync,
      .red,
      .green,
      .blue
  );
endmodule

`default_nettype wire
