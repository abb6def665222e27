// A ball, a paddle and ten bricks, with one fault left in on purpose. docs/walkthrough.md finds it.
module top (
  input clk_25mhz, rst,
  input left, right,
  output hsync, vsync,
  output reg [11:0] rgb
);
  reg [9:0] x, y;
  always @(posedge clk_25mhz)
    if (rst) begin
      x <= 0;
      y <= 0;
    end else begin
      x <= x == 799 ? 0 : x + 1;
      if (x == 799) y <= y == 524 ? 0 : y + 1;
    end
  assign hsync = !(x >= 656 && x < 752);
  assign vsync = !(y >= 490 && y < 492);

  wire [9:0] ball_x, ball_y, paddle_x, alive;
  game game (.clk(clk_25mhz), .rst(rst), .step(x == 0 && y == 480), .left(left), .right(right),
             .ball_x(ball_x), .ball_y(ball_y), .paddle_x(paddle_x), .alive(alive));

  wire [3:0] column = x[9:6];  // a brick is 64 pixels wide
  wire brick = y >= 32 && y < 64 && x[5:0] >= 4 && alive[column];
  wire ball = x >= ball_x && x < ball_x + 16 && y >= ball_y && y < ball_y + 16;
  wire paddle = x >= paddle_x && x < paddle_x + 96 && y >= 448 && y < 460;

  always @*
    if (x >= 640 || y >= 480) rgb = 12'h000;
    else if (ball || paddle) rgb = 12'hFFF;
    else if (brick) rgb = 12'hE62;
    else rgb = 12'h124;
endmodule
