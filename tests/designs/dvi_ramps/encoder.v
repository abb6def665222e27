// One lane's word for each pixel.
module encoder (input clk, video_on, input [1:0] control, input [7:0] level, output reg [9:0] word = 0);
  wire [3:0] ones = $countones(level);
  wire by_xnor = ones > 4 || ones == 4 && !level[0];
  reg [7:0] chain;
  integer i;
  always @* begin
    chain[0] = level[0];
    for (i = 1; i < 8; i = i + 1) chain[i] = chain[i-1] ^ level[i] ^ by_xnor;
  end

  reg signed [15:0] disparity = 0;
  wire [3:0] weight = $countones(chain);
  wire invert = disparity == 0 || weight == 4 ? by_xnor : disparity > 0 == weight > 4;
  wire [9:0] symbol = {invert, !by_xnor, chain ^ {8{invert}}};
  always @(posedge clk) begin
    disparity <= video_on ? disparity + 2 * $countones(symbol) - 10 : 0;
    if (video_on) word <= symbol;
    else case (control)
      0: word <= 10'b1101010100;
      1: word <= 10'b0010101011;
      2: word <= 10'b0101010100;
      3: word <= 10'b1010101011;
    endcase
  end
endmodule
