// The objects lab: three fixed objects at 640x480, from a 100 MHz clock.
//
// Also built with: VSYNC_LINES=3

`default_nettype none

module top #(
    parameter int VSYNC_LINES = 2  // S8: the standard says 2, the course's handout 3
) (
    input  wire        clk,    // 100 MHz
    input  wire        rst,    // a button, high when pressed
    output logic       hsync,  // low during the pulse
    output logic       vsync,  // low during the pulse
    output logic [3:0] red,    // 0 outside the picture
    output logic [3:0] green,  // 0 outside the picture
    output logic [3:0] blue    // 0 outside the picture
);
  logic reset, scan_hsync, scan_vsync, video_on;
  logic [11:0] x, y, colour;

  synchroniser inputs (
      .clk,
      .raw   (rst),
      .stable(reset)
  );

  /* verilator lint_off PINCONNECTEMPTY */
  vga_sync #(
      .V_PULSE     (VSYNC_LINES),
      .V_BACK_PORCH(35 - VSYNC_LINES)
  ) scan (
      .clk,
      .rst       (reset),
      .x,
      .y,
      .hsync     (scan_hsync),
      .vsync     (scan_vsync),
      .h_video_on(),
      .v_video_on(),
      .video_on,
      .frame_end ()
  );
  /* verilator lint_on PINCONNECTEMPTY */

  pixel_gen picture (
      .x,
      .y,
      .colour
  );

  vga_output #(
      .COLOUR_BITS(12)
  ) pins (
      .clk,
      .rst        (reset),
      .hsync      (scan_hsync),
      .vsync      (scan_vsync),
      .video_on,
      .colour,
      .hsync_pin  (hsync),
      .vsync_pin  (vsync),
      .colour_pins({red, green, blue})
  );
endmodule

`default_nettype wire
