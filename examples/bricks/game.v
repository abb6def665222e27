// Moves the ball and the paddle, and takes away the brick that the ball hits.
module game (
  input clk, rst,
  input step,  // one clock in each frame
  input left, right,
  output reg [9:0] ball_x, ball_y, paddle_x,
  output reg [9:0] alive  // a bit for each brick
);
  reg going_right, going_down;

  wire [2:0] struck = ball_x[8:6];  // the brick above the ball
  wire hit = ball_y == 64 && !going_down && alive[struck];
  wire caught = ball_y == 432 && ball_x + 16 > paddle_x && ball_x < paddle_x + 96;
  wire to_right = ball_x == 0 || going_right && ball_x < 624;
  wire to_bottom = hit || ball_y == 0 || going_down && !caught;

  always @(posedge clk)
    if (rst) begin
      {ball_x, ball_y, paddle_x} <= {10'd504, 10'd96, 10'd272};
      {going_right, going_down} <= 2'b10;
      alive <= 10'h3FF;
    end else if (step && ball_y < 480) begin
      {going_right, going_down} <= {to_right, to_bottom};
      ball_x <= to_right ? ball_x + 8 : ball_x - 8;
      ball_y <= to_bottom ? ball_y + 8 : ball_y - 8;
      if (hit) alive[struck] <= 0;
      if (left && paddle_x > 0) paddle_x <= paddle_x - 8;
      if (right && paddle_x < 544) paddle_x <= paddle_x + 8;
    end
endmodule
