// The patterns lab: test patterns chosen by switches and buttons, one pixel a clock.
//
// Also built with: FULL_HD=0
// Also built with: BALL_DIVIDER_BITS=12

`default_nettype none

module patterns_top #(
    parameter int FULL_HD           = 1,  // 1920x1080, or else 640x480
    parameter int BALL_DIVIDER_BITS = 19  // 283 pixels a second at 148.5 MHz
) (
    input  wire        clk,    // the pixel clock: 148.5 MHz, or 25 MHz for 640x480
    input  wire        rst,    // high to reset
    input  wire  [3:0] sw,     // which pattern
    input  wire  [3:0] btn,    // how fine the ramps and checkerboards are
    output logic       hsync,  // high during the pulse; low at 640x480
    output logic       vsync,  // high during the pulse; low at 640x480
    output logic [3:0] red,    // 0 outside the picture
    output logic [3:0] green,  // 0 outside the picture
    output logic [3:0] blue    // 0 outside the picture
);
  localparam bit HD = FULL_HD != 0;
  localparam int WIDTH = HD ? 1920 : 640;
  localparam int HEIGHT = HD ? 1080 : 480;

  logic reset, scan_hsync, scan_vsync, video_on, frame_end;
  logic [3:0] pattern, scale;
  logic [11:0] x, y, ball_x, ball_y, colour;

  synchroniser #(
      .WIDTH(9)
  ) inputs (
      .clk,
      .raw   ({rst, sw, btn}),
      .stable({reset, pattern, scale})
  );

  /* verilator lint_off PINCONNECTEMPTY */
  vga_sync #(
      .CLOCKS_PER_PIXEL(1),
      .H_VISIBLE       (WIDTH),
      .H_FRONT_PORCH   (HD ? 88 : 16),
      .H_PULSE         (HD ? 44 : 96),
      .H_BACK_PORCH    (HD ? 148 : 48),
      .V_VISIBLE       (HEIGHT),
      .V_FRONT_PORCH   (HD ? 4 : 10),
      .V_PULSE         (HD ? 5 : 2),
      .V_BACK_PORCH    (HD ? 36 : 33),
      .H_PULSE_LEVEL   (HD),
      .V_PULSE_LEVEL   (HD)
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
      .frame_end
  );
  /* verilator lint_on PINCONNECTEMPTY */

  ball_motion #(
      .WIDTH       (WIDTH),
      .HEIGHT      (HEIGHT),
      .DIVIDER_BITS(BALL_DIVIDER_BITS)
  ) motion (
      .clk,
      .rst(reset),
      .frame_end,
      .ball_x,
      .ball_y
  );

  pattern_gen #(
      .WIDTH (WIDTH),
      .HEIGHT(HEIGHT)
  ) picture (
      .pattern,
      .scale,
      .x,
      .y,
      .ball_x,
      .ball_y,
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
