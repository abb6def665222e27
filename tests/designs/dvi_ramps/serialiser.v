module serialiser (input pixel_clk, clk_x5, clk_x10, input [9:0] word, output q);
  reg [9:0] bits = 0;
  reg [1:0] seen = 0;
  always @(posedge clk_x10) begin
    seen <= {seen[0], pixel_clk};
    bits <= seen == 2'b01 ? word : bits >> 1;
  end
  assign q = bits[0];
endmodule
