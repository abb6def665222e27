// The switches lab: twelve switches choose the colour of the whole picture.

`default_nettype none

module switches_top (
    input  wire         clk,    // 100 MHz
    input  wire         rst,    // a button, high when pressed
    input  wire  [11:0] sw,     // [3:0] red, [7:4] green, [11:8] blue
    output logic        hsync,  // low during the pulse
    output logic        vsync,  // low during the pulse
    output logic [ 3:0] red,    // 0 outside the picture
    output logic [ 3:0] green,  // 0 outside the picture
    output logic [ 3:0] blue    // 0 outside the picture
);
  logic reset, scan_hsync, scan_vsync, video_on;
  logic [11:0] switches, colour;

  synchroniser #(
      .WIDTH(13)
  ) inputs (
      .clk,
      .raw   ({rst, sw}),
      .stable({reset, switches})
  );

  assign colour = {switches[3:0], switches[7:4], switches[11:8]};

  /* verilator lint_off PINCONNECTEMPTY */
  vga_sync scan (
      .clk,
      .rst       (reset),
      .x         (),
      .y         (),
      .hsync     (scan_hsync),
      .vsync     (scan_vsync),
      .h_video_on(),
      .v_video_on(),
      .video_on,
      .frame_end ()
  );
  /* verilator lint_on PINCONNECTEMPTY */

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
