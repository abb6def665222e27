// Brings buttons and switches into the clock domain. They can change at any instant, so the
// first flip-flop may go metastable; the second gives it a whole clock to settle.

`default_nettype none

module synchroniser #(
    parameter int WIDTH = 1
) (
    input  wire              clk,    // the clock domain to enter
    input  wire  [WIDTH-1:0] raw,    // straight from the pins
    output logic [WIDTH-1:0] stable  // the same, two clocks later
);
  logic [WIDTH-1:0] settling;

  always_ff @(posedge clk) begin
    settling <= raw;
    stable   <= settling;
  end
endmodule

`default_nettype wire
