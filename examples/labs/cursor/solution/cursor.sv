// A cursor on a ruler, which two debounced buttons move.
module cursor (
    input  logic       clk,    // 25 MHz
    input  logic       left,
    input  logic       right,
    output logic       hsync,
    output logic       vsync,
    output logic [3:0] red,
    output logic [3:0] green,
    output logic [3:0] blue
);
  localparam logic [9:0] STEP = 8;
  localparam int CALM_CLOCKS = 100_000;  // 4 ms

  logic [9:0] x = 0, y = 0;
  always_ff @(posedge clk) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  assign hsync = !(x >= 656 && x < 752);
  assign vsync = !(y >= 490 && y < 492);

  logic [1:0] buttons, held = 0, was_held = 0, pressed;
  logic [9:0] place = 200;
  int calm = 0;
  assign buttons = {left, right};
  assign pressed = held & ~was_held;
  always_ff @(posedge clk) begin
    calm <= buttons == held ? 0 : calm + 1;
    if (calm == CALM_CLOCKS) held <= buttons;
    was_held <= held;
    if (pressed[1]) place <= place - STEP;
    if (pressed[0]) place <= place + STEP;
  end

  always_comb
    if (x >= 640 || y >= 480) {red, green, blue} = 12'h000;
    else if (x >= place && x < place + 20 && y >= 400 && y < 420) {red, green, blue} = 12'h0F0;
    else if (x[4:0] == 0) {red, green, blue} = 12'hFFF;
    else {red, green, blue} = 12'h004;
endmodule
