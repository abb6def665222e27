// Plots the outline of a square of 17 cells a side, clockwise from its corner, one cell a clock.
module outline (
    input  logic       clk,
    input  logic       rst_n,   // synchronous, active low
    input  logic       start,   // held until `done`
    input  logic [7:0] left,    // the corner's column
    input  logic [6:0] top,     // and its row
    input  logic [2:0] ink,     // red, green, blue
    output logic       done,    // high until `start` falls
    output logic [7:0] x,       // the cell to write
    output logic [6:0] y,
    output logic [2:0] colour,
    output logic       plot     // the cell is written at the next rising edge
);
  logic [6:0] step;
  always_ff @(posedge clk)
    if (!rst_n || !start) step <= 0;
    else if (!done) step <= step + 1;

  logic [4:0] along, across, down;
  assign along = {1'b0, step[3:0]};
  always_comb
    case (step[5:4])
      0: {across, down} = {along, 5'd0};
      1: {across, down} = {5'd16, along};
      2: {across, down} = {5'd16 - along, 5'd16};
      3: {across, down} = {5'd0, 5'd16 - along};
    endcase

  // A bit wider than the ports, so that a cell beyond the screen stays there.
  logic [8:0] column;
  logic [7:0] row;
  assign column = 9'(left) + 9'(across);
  assign row = 8'(top) + 8'(down);

  assign {x, y, colour} = {column[7:0], row[6:0], ink};
  assign plot = start && step < 64 && column < 160 && row < 120;
  assign done = step == 64;
endmodule
