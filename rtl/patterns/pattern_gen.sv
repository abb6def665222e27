// Which colour where, for each setting of the switches.

`default_nettype none

module pattern_gen #(
    parameter int WIDTH  = 1920,  // of the screen
    parameter int HEIGHT = 1080
) (
    input  wire  [ 3:0] pattern,  // the switches
    input  wire  [ 3:0] scale,    // the buttons
    input  wire  [11:0] x,        // column, from the left
    input  wire  [11:0] y,        // line, from the top
    input  wire  [11:0] ball_x,   // from ball_motion
    input  wire  [11:0] ball_y,   // from ball_motion
    output logic [11:0] colour    // 4 bits each of red, green and blue
);
  localparam logic [11:0] BLACK = 12'h000, WHITE = 12'hFFF;
  localparam logic [11:0] RED = 12'hF00, GREEN = 12'h0F0, BLUE = 12'h00F;
  localparam logic [11:0] YELLOW = 12'hFF0, CYAN = 12'h0FF, MAGENTA = 12'hF0F;

  localparam logic [11:0] THIRD = 12'(WIDTH / 3);
  localparam logic [11:0] EIGHTH = 12'(WIDTH / 8);
  localparam logic [11:0] CENTRE_X = 12'(WIDTH / 2);
  localparam logic [11:0] CENTRE_Y = 12'(HEIGHT / 2);
  localparam logic [23:0] RADIUS = 24'd200;

  // Comparisons, because a divider would not settle within one clock at 148.5 MHz.
  logic [11:0] bar_colour;
  logic [ 3:0] bar_grey;

  always_comb begin
    if (x < EIGHTH) {bar_colour, bar_grey} = {WHITE, 4'hF};
    else if (x < 12'd2 * EIGHTH) {bar_colour, bar_grey} = {YELLOW, 4'hE};
    else if (x < 12'd3 * EIGHTH) {bar_colour, bar_grey} = {CYAN, 4'hC};
    else if (x < 12'd4 * EIGHTH) {bar_colour, bar_grey} = {GREEN, 4'hA};
    else if (x < 12'd5 * EIGHTH) {bar_colour, bar_grey} = {MAGENTA, 4'h8};
    else if (x < 12'd6 * EIGHTH) {bar_colour, bar_grey} = {RED, 4'h6};
    else if (x < 12'd7 * EIGHTH) {bar_colour, bar_grey} = {BLUE, 4'h2};
    else {bar_colour, bar_grey} = {BLACK, 4'h0};
  end

  logic [3:0] ramp_x, ramp_y, nested;
  logic white_square;

  pattern_scale scaled (
      .scale,
      .x,
      .y,
      .ramp_x,
      .ramp_y,
      .white_square,
      .nested
  );

  logic [23:0] dx, dy;
  logic on_disc, on_picture, on_ball;

  // A negative distance wraps around, which leaves its square unchanged.
  assign dx = 24'(x) - 24'(CENTRE_X);
  assign dy = 24'(y) - 24'(CENTRE_Y);
  assign on_disc = dx * dx + dy * dy <= RADIUS * RADIUS;

  picture_rom picture (
      .column(x - (CENTRE_X - 12'd14)),
      .row   (y - (CENTRE_Y - 12'd14)),
      .lit   (on_picture)
  );

  ball_rom ball (
      .column(x - ball_x),
      .row   (y - ball_y),
      .lit   (on_ball)
  );

  always_comb begin
    case (pattern)
      4'b0001: colour = RED;
      4'b0010: colour = GREEN;
      4'b0011: colour = BLUE;
      4'b0100: colour = x < THIRD ? RED : x < 12'd2 * THIRD ? GREEN : BLUE;
      4'b0101: colour = bar_colour;
      4'b0110: colour = {3{bar_grey}};
      4'b0111: colour = {3{ramp_x}};
      4'b1000: colour = {3{ramp_y}};
      4'b1001: colour = white_square ? WHITE : BLACK;
      4'b1010: colour = {3{nested}};
      4'b1011: colour = on_disc ? YELLOW : BLACK;
      4'b1100: colour = on_picture ? WHITE : BLACK;
      4'b1110: colour = on_ball ? RED : BLACK;
      default: colour = BLACK;
    endcase
  end
endmodule

`default_nettype wire
