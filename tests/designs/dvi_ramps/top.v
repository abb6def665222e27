// Ramps of colour over DVI, with an encoder and a serialiser of its own.
module top (input clk_25mhz, clk_125mhz, clk_250mhz, output [2:0] tmds_p, tmds_n, output tmds_clk_p, tmds_clk_n);
  reg [9:0] x = 0, y = 0;
  always @(posedge clk_25mhz) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  wire video_on = x < 640 && y < 480;
  wire hsync = !(x >= 656 && x < 752);
  wire vsync = !(y >= 490 && y < 492);

  wire [9:0] blue, green, red;
  encoder lane0 (clk_25mhz, video_on, {vsync, hsync}, x[7:0], blue);
  encoder lane1 (clk_25mhz, video_on, 2'b00, y[7:0], green);
  encoder lane2 (clk_25mhz, video_on, 2'b00, x[9:2], red);
  serialiser lanes[2:0] (clk_25mhz, clk_125mhz, clk_250mhz, {red, green, blue}, tmds_p);
  assign tmds_clk_p = clk_25mhz;
  assign {tmds_clk_n, tmds_n} = ~{tmds_clk_p, tmds_p};
endmodule
