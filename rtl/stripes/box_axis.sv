// One coordinate of the box: the X register or the Y register.
// It moves between frames, so the box never tears, and it stops at the edge of the screen.

`default_nettype none

module box_axis #(
    parameter int SCREEN = 640  // visible pixels along this axis
) (
    input  wire         clk,        // the clock of vga_sync
    input  wire         rst,        // back to the middle
    input  wire         frame_end,  // from vga_sync
    input  wire         back,       // towards 0; with `forward`, the two cancel
    input  wire         forward,    // away from 0
    input  wire  [11:0] count,      // where the scan is along this axis
    output logic        covered     // the box is there
);
  // The start and both ends are multiples of the speed, so the box meets the edges exactly.
  localparam logic [11:0] SIZE = 12'd48;
  localparam logic [11:0] SPEED = 12'd8;  // pixels a frame
  localparam logic [11:0] LAST = 12'(SCREEN) - SIZE;

  logic [11:0] position;

  always_ff @(posedge clk) begin
    if (rst) position <= LAST / 12'd2;
    else if (frame_end && back != forward) begin
      if (back && position != '0) position <= position - SPEED;
      if (forward && position != LAST) position <= position + SPEED;
    end
  end

  assign covered = count >= position && count < position + SIZE;
endmodule

`default_nettype wire
