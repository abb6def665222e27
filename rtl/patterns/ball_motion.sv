// Moves the ball one pixel diagonally each time a divider wraps, bouncing off the four edges.

`default_nettype none

module ball_motion #(
    parameter int WIDTH        = 1920,  // of the screen
    parameter int HEIGHT       = 1080,
    parameter int DIVIDER_BITS = 19     // one step in 2 ** DIVIDER_BITS clocks
) (
    input  wire         clk,        // the pixel clock
    input  wire         rst,        // back to the start, heading down and to the right
    input  wire         frame_end,  // from vga_sync
    output logic [11:0] ball_x,     // left edge, constant through a frame
    output logic [11:0] ball_y      // top edge, constant through a frame
);
  localparam int SIZE = 20;
  localparam logic [11:0] START_X = 12'd100;
  localparam logic [11:0] START_Y = 12'd60;

  logic [DIVIDER_BITS-1:0] divider;
  logic [11:0] x, y;
  logic leftwards, upwards;

  always_ff @(posedge clk) divider <= rst ? '0 : divider + 1'b1;

  always_ff @(posedge clk) begin
    if (rst) begin
      x         <= START_X;
      y         <= START_Y;
      leftwards <= 1'b0;
      upwards   <= 1'b0;
    end else if (divider == '1) begin
      x <= leftwards ? x - 12'd1 : x + 12'd1;
      y <= upwards ? y - 12'd1 : y + 12'd1;
      // Turn on the step that reaches an edge.
      if (x == (leftwards ? 12'd1 : 12'(WIDTH - SIZE - 1))) leftwards <= !leftwards;
      if (y == (upwards ? 12'd1 : 12'(HEIGHT - SIZE - 1))) upwards <= !upwards;
    end
  end

  // The divider wraps at any time. Drawing from a copy taken between frames avoids tearing.
  always_ff @(posedge clk) begin
    if (rst || frame_end) begin
      ball_x <= x;
      ball_y <= y;
    end
  end
endmodule

`default_nettype wire
