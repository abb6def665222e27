// Scans the screen: counts pixels and lines, and decodes the syncs from the counts.
// Both counts start at the picture, so (0, 0) is the top-left visible pixel:
//
//   0 ... visible ... | front porch | sync pulse | back porch | 0 ...
//
// All outputs describe the same pixel in the same clock. The decoded ones can glitch between
// clocks, so they go to the pins through vga_output.

`default_nettype none

module vga_sync #(
    parameter int CLOCKS_PER_PIXEL = 4,     // 100 MHz / 4 = 25 MHz
    parameter int H_VISIBLE        = 640,   // pixels
    parameter int H_FRONT_PORCH    = 16,
    parameter int H_PULSE          = 96,
    parameter int H_BACK_PORCH     = 48,
    parameter int V_VISIBLE        = 480,   // lines
    parameter int V_FRONT_PORCH    = 10,
    parameter int V_PULSE          = 2,
    parameter int V_BACK_PORCH     = 33,
    parameter bit H_PULSE_LEVEL    = 1'b0,  // polarity: the level during the pulse
    parameter bit V_PULSE_LEVEL    = 1'b0
) (
    input  wire         clk,         // CLOCKS_PER_PIXEL times the pixel rate
    input  wire         rst,         // synchronous: back to (0, 0)
    output logic [11:0] x,           // horizontal count
    output logic [11:0] y,           // vertical count
    output logic        hsync,       // one pulse a line
    output logic        vsync,       // one pulse a frame
    output logic        h_video_on,  // x is in the picture
    output logic        v_video_on,  // y is in the picture
    output logic        video_on,    // both are
    output logic        frame_end    // the last clock of the frame
);
  localparam int H_PULSE_START = H_VISIBLE + H_FRONT_PORCH;
  localparam int H_PULSE_END = H_PULSE_START + H_PULSE;
  localparam int H_LAST = H_PULSE_END + H_BACK_PORCH - 1;

  localparam int V_PULSE_START = V_VISIBLE + V_FRONT_PORCH;
  localparam int V_PULSE_END = V_PULSE_START + V_PULSE;
  localparam int V_LAST = V_PULSE_END + V_BACK_PORCH - 1;

  // An enable, not a divided clock, keeps the whole design in one clock domain.
  logic [3:0] phase;
  logic pixel_end, line_end;

  assign pixel_end = phase == 4'(CLOCKS_PER_PIXEL - 1);
  assign line_end  = pixel_end && x == 12'(H_LAST);
  assign frame_end = line_end && y == 12'(V_LAST);

  always_ff @(posedge clk) begin
    if (rst) begin
      phase <= '0;
      x     <= '0;
      y     <= '0;
    end else begin
      phase <= pixel_end ? '0 : phase + 4'd1;
      if (pixel_end) x <= line_end ? '0 : x + 12'd1;
      if (line_end) y <= frame_end ? '0 : y + 12'd1;
    end
  end

  logic h_in_pulse, v_in_pulse;

  assign h_in_pulse = x >= 12'(H_PULSE_START) && x < 12'(H_PULSE_END);
  assign v_in_pulse = y >= 12'(V_PULSE_START) && y < 12'(V_PULSE_END);
  assign hsync      = h_in_pulse ? H_PULSE_LEVEL : !H_PULSE_LEVEL;
  assign vsync      = v_in_pulse ? V_PULSE_LEVEL : !V_PULSE_LEVEL;

  assign h_video_on = x < 12'(H_VISIBLE);
  assign v_video_on = y < 12'(V_VISIBLE);
  assign video_on   = h_video_on && v_video_on;
endmodule

`default_nettype wire
