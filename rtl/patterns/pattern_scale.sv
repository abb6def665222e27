// The patterns that the buttons scale, by choosing which bits of x and y they are made of.

`default_nettype none

module pattern_scale (
    input  wire  [ 3:0] scale,         // the buttons; more than one gives black
    input  wire  [11:0] x,             // column, from the left
    input  wire  [11:0] y,             // line, from the top
    output logic [ 3:0] ramp_x,        // grey level, rising to the right
    output logic [ 3:0] ramp_y,        // grey level, rising downwards
    output logic        white_square,  // of the checkerboard
    output logic [ 3:0] nested         // grey level of the nested checkerboard
);
  logic [12:0] row;  // one row of the lab's table

  assign row = scale == 4'b0000 ? {x[3:0], y[3:0], x[5] ^ y[5], y[6:3] & x[6:3]}
             : scale == 4'b0001 ? {x[4:1], y[4:1], x[6] ^ y[6], y[6:3] | x[6:3]}
             : scale == 4'b0010 ? {x[5:2], y[5:2], x[7] ^ y[7], y[6:3] ^ x[6:3]}
             : scale == 4'b0100 ? {x[6:3], y[6:3], x[8] ^ y[8], y[7:4] ^ x[7:4]}
             : scale == 4'b1000 ? {x[11:8], y[11:8], x[9] ^ y[9], y[8:5] ^ x[8:5]}
             : '0;

  assign {ramp_x, ramp_y, white_square, nested} = row;
endmodule

`default_nettype wire
