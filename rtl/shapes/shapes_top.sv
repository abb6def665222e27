// The shapes lab: four shapes in four colours, moved by the buttons.

`default_nettype none

module shapes_top (
    input  wire        clk,     // 50 MHz
    input  wire        rst,     // a switch, high to reset
    input  wire  [1:0] shape,   // square, lines, disc, triangle
    input  wire  [1:0] colour,  // red, green, blue, white
    input  wire        up,      // 5 pixels a press
    input  wire        down,    // 5 pixels a press
    input  wire        left,    // 5 pixels a press
    input  wire        right,   // 5 pixels a press
    output logic       hsync,   // low during the pulse
    output logic       vsync,   // low during the pulse
    output logic       red,     // 0 outside the picture
    output logic       green,   // 0 outside the picture
    output logic       blue     // 0 outside the picture
);
  logic reset, scan_hsync, scan_vsync, video_on, frame_end, on_shape;
  logic [1:0] which_shape, which_colour;
  logic [2:0] ink;
  logic [3:0] buttons;
  logic [11:0] x, y, centre_x, centre_y;

  synchroniser #(
      .WIDTH(9)
  ) inputs (
      .clk,
      .raw   ({rst, shape, colour, up, down, left, right}),
      .stable({reset, which_shape, which_colour, buttons})
  );

  /* verilator lint_off PINCONNECTEMPTY */
  vga_sync #(
      .CLOCKS_PER_PIXEL(2)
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

  shape_motion motion (
      .clk,
      .rst(reset),
      .frame_end,
      .buttons,
      .centre_x,
      .centre_y
  );

  shape_gen outline (
      .shape(which_shape),
      .x,
      .y,
      .centre_x,
      .centre_y,
      .on_shape
  );

  always_comb begin
    case (which_colour)
      2'd0: ink = 3'b100;
      2'd1: ink = 3'b010;
      2'd2: ink = 3'b001;
      default: ink = 3'b111;
    endcase
  end

  vga_output #(
      .COLOUR_BITS(3)
  ) pins (
      .clk,
      .rst        (reset),
      .hsync      (scan_hsync),
      .vsync      (scan_vsync),
      .video_on,
      .colour     (on_shape ? ink : '0),
      .hsync_pin  (hsync),
      .vsync_pin  (vsync),
      .colour_pins({red, green, blue})
  );
endmodule

`default_nettype wire
