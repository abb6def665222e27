// Whether a pixel is on the shape. Working with distances from the centre, rather than with the
// shape's edges, means that nothing wraps when part of it is off the screen.

`default_nettype none

module shape_gen (
    input  wire  [ 1:0] shape,     // square, lines, disc, triangle
    input  wire  [11:0] x,         // column, from the left
    input  wire  [11:0] y,         // line, from the top
    input  wire  [11:0] centre_x,  // from shape_motion
    input  wire  [11:0] centre_y,  // from shape_motion
    output logic        on_shape   // the pixel is lit
);
  localparam logic [11:0] REACH = 12'd50;

  logic [11:0] dx, dy;
  logic [23:0] distance_squared;
  logic in_square;

  assign dx = x < centre_x ? centre_x - x : x - centre_x;
  assign dy = y < centre_y ? centre_y - y : y - centre_y;
  assign distance_squared = 24'(dx) * 24'(dx) + 24'(dy) * 24'(dy);
  assign in_square = dx < REACH && dy < REACH;

  always_comb begin
    case (shape)
      2'd0: on_shape = in_square;
      2'd1: on_shape = in_square && (dx < 12'd3 || dy < 12'd3);  // two lines that cross
      2'd2: on_shape = distance_squared < 24'(REACH) * 24'(REACH);
      // The apex is at the top, and each side moves out one pixel in two lines.
      default: on_shape = in_square && 12'd2 * dx + centre_y < y + REACH;
    endcase
  end
endmodule

`default_nettype wire
