// Gives a PS/2 device the bytes of `commands`, from the top down to the first that is 0. Row 0 has a
// pixel for each byte that came back. The other rows change with any clock's change of any input.
module ps2_host (
    input clk_25mhz, inout ps2_clk, inout ps2_data, input uart_rx, output uart_tx,
    input [63:0] commands, input inhibit, input bad_parity,
    output hsync, vsync, output [7:0] red, green, blue);
  reg [9:0] x = 0, y = 0;
  always @(posedge clk_25mhz) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  assign hsync = !(x >= 656 && x < 752), vsync = !(y >= 490 && y < 492);
  assign uart_tx = uart_rx;

  localparam [15:0] REQUEST = 25_000, RELEASE = 28_000;
  reg [15:0] quiet = 0;
  reg [3:0] given = 0, bits = 0;
  reg [1:0] clocks = 3;
  reg [10:0] word = 0;
  reg is_sending = 0;
  reg [5:0] count = 0;
  reg [8:0] heard[0:63];
  wire [63:0] list = commands != 0 ? commands : 64'hFFE803F4_00000000;
  wire [7:0] command = list << 8 * given >> 56;
  wire is_requesting = quiet >= REQUEST && command != 0;
  assign ps2_clk = is_requesting || inhibit ? 1'b0 : 1'bz;
  assign ps2_data = is_sending && !word[0] ? 1'b0 : 1'bz;

  always @(posedge clk_25mhz) begin
    clocks <= {clocks[0], ps2_clk};
    if (inhibit) begin
      {clocks, bits, quiet} <= 0;
    end else if (is_requesting) begin
      quiet <= quiet == RELEASE ? 0 : quiet + 1;
      if (quiet == RELEASE) begin
        word <= {1'b1, ~^command ^ bad_parity, command, 1'b0};
        {is_sending, given, bits} <= {1'b1, given + 4'd1, 4'd0};
      end
    end else if (clocks == 2'b10) begin
      word <= {is_sending || ps2_data, word[10:1]};
      bits <= bits == 10 ? 0 : bits + 1;
      quiet <= 0;
      if (bits == 10) is_sending <= 0;
      // A command that is not acknowledged, and a byte that is not sound, leave a gap.
      if (bits == 10 && (!is_sending || ps2_data)) begin
        heard[count] <= {!is_sending && !word[1] && ^word[10:2] && ps2_data, word[9:2]};
        count <= count + 1;
      end
    end else if (!is_sending && quiet < REQUEST) quiet <= quiet + 1;
  end

  reg [23:0] history = 1;
  always @(posedge clk_25mhz)
    history <= {history[22:0], ^(history & 24'hE10000)} ^ {ps2_clk, ps2_data, uart_rx, inhibit};
  wire [23:0] byte_here = x < 64 ? heard[x] : 0;
  assign {red, green, blue} = x >= 640 || y >= 480 ? 0 : y == 0 ? byte_here : history | 1;
endmodule
