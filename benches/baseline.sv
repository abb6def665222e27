// The same for Icarus: clocks the objects lab through one frame and stores its pixels.

module baseline;
  logic clk = 1'b0, rst = 1'b1;
  logic [11:0] pixels[0:419_999];

  top lab (
      .clk,
      .rst
  );

  always #1 clk = !clk;

  initial begin
    repeat (8) @(negedge clk);
    rst = 1'b0;
    for (int pixel = 0; pixel < 420_000; pixel++) begin
      repeat (4) @(negedge clk);
      pixels[pixel] = {lab.red, lab.green, lab.blue};
    end
    $finish;
  end
endmodule
