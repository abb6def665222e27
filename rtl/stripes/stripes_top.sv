// The stripes lab: red stripes placed by the switches, and a box that the buttons move.

`default_nettype none

module stripes_top (
    input  wire        clk,    // 100 MHz
    input  wire        rst,    // a switch, high to reset
    input  wire  [3:0] sw,     // which stripe of the sixteen is red
    input  wire        up,     // moves the box while held
    input  wire        down,   // moves the box while held
    input  wire        left,   // moves the box while held
    input  wire        right,  // moves the box while held
    output logic       hsync,  // low during the pulse
    output logic       vsync,  // low during the pulse
    output logic [2:0] red,    // 0 outside the picture
    output logic [2:0] green,  // 0 outside the picture
    output logic [1:0] blue    // 0 outside the picture
);
  localparam logic [7:0] BOX_COLOUR = 8'b111_111_11;
  localparam logic [7:0] STRIPE_COLOUR = 8'b111_000_00;

  logic reset, go_up, go_down, go_left, go_right;
  logic scan_hsync, scan_vsync, video_on, frame_end, in_box_columns, in_box_lines, on_stripe;
  logic [3:0] stripe;
  logic [7:0] background, colour;
  logic [11:0] x, y;

  synchroniser #(
      .WIDTH(9)
  ) inputs (
      .clk,
      .raw   ({rst, sw, up, down, left, right}),
      .stable({reset, stripe, go_up, go_down, go_left, go_right})
  );

  /* verilator lint_off PINCONNECTEMPTY */
  vga_sync #(
      .V_BACK_PORCH(29)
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

  box_axis #(
      .SCREEN(640)
  ) box_x (
      .clk,
      .rst    (reset),
      .frame_end,
      .back   (go_left),
      .forward(go_right),
      .count  (x),
      .covered(in_box_columns)
  );

  box_axis #(
      .SCREEN(480)
  ) box_y (
      .clk,
      .rst    (reset),
      .frame_end,
      .back   (go_up),
      .forward(go_down),
      .count  (y),
      .covered(in_box_lines)
  );

  // Every colour pin changes somewhere in the background, so a dead one shows.
  assign background = {y[8:6], x[8:6], y[5:4]};
  assign on_stripe  = x[8:5] == stripe;

  always_comb begin
    if (in_box_columns && in_box_lines) colour = BOX_COLOUR;
    else if (on_stripe) colour = STRIPE_COLOUR;
    else colour = background;
  end

  vga_output #(
      .COLOUR_BITS(8)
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
