// A ball that bounces off all four edges.
module ball (
    input  logic       clk,    // 25 MHz
    input  logic       grow,   // doubles the ball's size
    output logic       hsync,
    output logic       vsync,
    output logic [3:0] red,
    output logic [3:0] green,
    output logic [3:0] blue
);
  localparam int RADIUS = 16, STEP_X = 7, STEP_Y = 5;

  int x = 0, y = 0;
  always_ff @(posedge clk) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  assign hsync = !(x >= 656 && x < 752);
  assign vsync = !(y >= 490 && y < 492);

  int radius, ball_x = 320, ball_y = 240;
  logic east = 1, south = 1;
  assign radius = grow ? 2 * RADIUS : RADIUS;
  always_ff @(posedge clk)
    if (x == 0 && y == 480) begin
      ball_x <= east ? ball_x + STEP_X : ball_x - STEP_X;
      ball_y <= south ? ball_y + STEP_Y : ball_y - STEP_Y;
    end else if (y == 481) begin
      if (ball_x + radius >= 639) east <= 0;
      if (ball_x - radius <= 0) east <= 1;
      if (ball_y + radius >= 479) south <= 0;
      if (ball_y - radius <= 0) south <= 1;
    end

  logic in_ball;
  assign in_ball = (x - ball_x) * (x - ball_x) + (y - ball_y) * (y - ball_y) <= radius * radius;
  always_comb
    if (x >= 640 || y >= 480) {red, green, blue} = 12'h000;
    else if (in_ball) {red, green, blue} = 12'h04C;
    else {red, green, blue} = 12'hFFF;
endmodule
