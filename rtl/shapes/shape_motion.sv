// Moves the shape's centre one step for each press of a button, keeping it on the screen.
// The buttons are read once a frame. That outlasts their bounce, and the shape never tears.

`default_nettype none

module shape_motion (
    input  wire         clk,        // the clock of vga_sync
    input  wire         rst,        // back to the middle
    input  wire         frame_end,  // from vga_sync
    input  wire  [ 3:0] buttons,    // up, down, left, right; already synchronised
    output logic [11:0] centre_x,   // 0 to 635
    output logic [11:0] centre_y    // 0 to 475
);
  localparam logic [11:0] STEP = 12'd5;

  logic [3:0] held;
  logic up, down, left, right;

  assign {up, down, left, right} = buttons & ~held;

  always_ff @(posedge clk) begin
    if (rst) begin
      held     <= '0;
      centre_x <= 12'd320;
      centre_y <= 12'd240;
    end else if (frame_end) begin
      held <= buttons;
      if (up) centre_y <= centre_y == '0 ? centre_y : centre_y - STEP;
      else if (down) centre_y <= centre_y == 12'd475 ? centre_y : centre_y + STEP;
      else if (left) centre_x <= centre_x == '0 ? centre_x : centre_x - STEP;
      else if (right) centre_x <= centre_x == 12'd635 ? centre_x : centre_x + STEP;
    end
  end
endmodule

`default_nettype wire
