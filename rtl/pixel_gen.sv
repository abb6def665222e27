// Which colour where: a wall, a paddle and a ball on a plain background.

`default_nettype none

module pixel_gen (
    input  wire  [11:0] x,      // column, from the left
    input  wire  [11:0] y,      // line, from the top
    output logic [11:0] colour  // 4 bits each of red, green and blue
);
  localparam logic [11:0] WALL_COLOUR = 12'h38F;
  localparam logic [11:0] PADDLE_COLOUR = 12'h4D6;
  localparam logic [11:0] BALL_COLOUR = 12'hF52;
  // Not black, so that the edges of the picture show on the pins.
  localparam logic [11:0] BACKGROUND = 12'h113;

  logic on_wall, on_paddle, on_ball;

  assign on_wall   = x >= 12'd32 && x <= 12'd35;
  assign on_paddle = x >= 12'd600 && x <= 12'd603 && y >= 12'd204 && y <= 12'd276;
  assign on_ball   = x >= 12'd580 && x <= 12'd588 && y >= 12'd238 && y <= 12'd246;

  always_comb begin
    if (on_wall) colour = WALL_COLOUR;
    else if (on_paddle) colour = PADDLE_COLOUR;
    else if (on_ball) colour = BALL_COLOUR;
    else colour = BACKGROUND;
  end
endmodule

`default_nettype wire
