// A crate that slides, a cart that a button moves, a bitmap, and a log of where the cart has been.
module top (input clk_25mhz, input btn, output reg hsync = 1, output reg vsync = 1, output reg [11:0] rgb = 0);
  wire clk = clk_25mhz;
  reg [9:0] x = 0, y = 0;
  always @(posedge clk) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  wire tick = x == 0 && y == 480;

  reg signed [10:0] left = 6;
  always @(posedge clk) if (tick) left <= left < -64 ? 11'sd640 : left - 11'sd4;
  wire signed [10:0] beam = {1'b0, x};
  wire crate = beam >= left && beam < left + 64 && y >= 200 && y < 264;

  reg [9:0] cart = 300;
  reg signed [3:0] speed = -3;
  always @(posedge clk) if (tick && btn) cart <= $signed(cart) + speed;
  wire on_cart = x >= cart && x < cart + 32 && y >= 400 && y < 416;

  reg [11:0] art [0:5999];
  integer i;
  initial for (i = 0; i < 6000; i = i + 1) art[i] = i[11:0] ^ 12'h5A5;
  wire [9:0] u = x - 10'd200, v = y - 10'd100;
  wire in_art = u < 100 && v < 60;
  reg [11:0] word = 0;
  always @(posedge clk) word <= art[v * 100 + u];

  reg [3:0] trail [0:2];
  reg [1:0] entry = 0;
  always @(posedge clk) if (tick) begin
    trail[entry] <= cart[3:0];
    entry <= entry == 2 ? 0 : entry + 1;
  end
  wire [4:0] shade = trail[0] + {~y[8:5]};

  reg hs = 1, vs = 1, video_on = 0, show_art = 0;
  reg [11:0] flat = 0;
  always @(posedge clk) begin
    {hs, vs} <= {!(x >= 656 && x < 752), !(y >= 490 && y < 492)};
    {video_on, show_art} <= {x < 640 && y < 480, in_art};
    flat <= crate ? 12'hFA0 : on_cart ? 12'h0F0 : {7'b1, shade};
    {hsync, vsync} <= {hs, vs};
    rgb <= !video_on ? 12'h000 : show_art ? word : flat;
  end
endmodule
