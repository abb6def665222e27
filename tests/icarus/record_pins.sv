// Resets a lab's top and records its pins for one whole frame. The macros TOP, INPUTS (port
// connections, each with its comma) and HALF_PERIOD (in ns) come from the command line.

`timescale 1ns / 1ps

module record_pins;
  logic clk = 1'b0, rst = 1'b1;

  `TOP lab (
      `INPUTS
      .clk,
      .rst
  );

  always #(`HALF_PERIOD) clk = !clk;

  initial begin
    repeat (8) @(negedge clk);
    rst = 1'b0;
    $dumpfile("pins.vcd");
    $dumpvars(0, lab.hsync, lab.vsync, lab.red, lab.green, lab.blue);
    #33_000_000 $finish;
  end

  always @(rst, lab.hsync, lab.vsync, lab.red, lab.green, lab.blue) begin
    if (rst === 1'b0 && ^{lab.hsync, lab.vsync, lab.red, lab.green, lab.blue} === 1'bx)
      $fatal(1, "a pin is unknown after reset");
  end
endmodule
