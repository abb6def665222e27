// A box that btnR moves a pixel a frame, on a background from the switches. The LEDs repeat the
// switches, and the digits read 12. The bottom rows differ in every frame, and after any input.
module console (
    input clk_25mhz, input btnR, input [2:0] sw,
    output hsync, vsync, output [3:0] red, green, blue,
    output [2:0] led, output [6:0] seg, output [1:0] an);
  reg [9:0] x = 0, y = 0;
  always @(posedge clk_25mhz) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  assign hsync = !(x >= 656 && x < 752);
  assign vsync = !(y >= 490 && y < 492);

  reg [9:0] box_x = 100;
  reg [15:0] history = 1;
  wire is_between_frames = x == 0 && y == 500;
  always @(posedge clk_25mhz)
    if (is_between_frames) begin
      if (btnR) box_x <= box_x + 1;
      history <= {history[14:0], ^(history & 16'hB400)} ^ {11'd0, btnR, sw, 1'b0};
    end

  reg [11:0] colour;
  wire box = x >= box_x && x < box_x + 40 && y >= 200 && y < 240;
  always @* begin
    if (x >= 640 || y >= 480) colour = 0;
    else if (box) colour = 12'hF80;
    else if (y >= 470) colour = history[x[6:3]] ? 12'hFFF : 12'h111;
    else colour = {sw[2], 3'd1, sw[1], 3'd2, sw[0], 3'd3};
  end
  assign {red, green, blue} = colour;

  assign led = sw;
  assign an = y[4] ? 2'b01 : 2'b10;
  assign seg = y[4] ? 7'b1111001 : 7'b0100100;
endmodule
