// The ball's bitmap.

`default_nettype none

module ball_rom (
    input  wire  [11:0] column,  // from the left edge; left of it, this wraps to a large value
    input  wire  [11:0] row,     // from the top edge, likewise
    output logic        lit      // 0 outside the 20x20 bitmap
);
  localparam logic [19:0] LEFTMOST = 20'd1 << 19;

  logic [19:0] bits;

  always_comb begin
    case (row)
      12'd0:   bits = 20'b00000001111110000000;
      12'd1:   bits = 20'b00000111111111100000;
      12'd2:   bits = 20'b00011111111111111000;
      12'd3:   bits = 20'b00111111111111111100;
      12'd4:   bits = 20'b00111111111111111100;
      12'd5:   bits = 20'b01111111111111111110;
      12'd6:   bits = 20'b01111111111111111110;
      12'd7:   bits = 20'b11111111111111111111;
      12'd8:   bits = 20'b11111111111111111111;
      12'd9:   bits = 20'b11111111111111111111;
      12'd10:  bits = 20'b11111111111111111111;
      12'd11:  bits = 20'b11111111111111111111;
      12'd12:  bits = 20'b11111111111111111111;
      12'd13:  bits = 20'b01111111111111111110;
      12'd14:  bits = 20'b01111111111111111110;
      12'd15:  bits = 20'b00111111111111111100;
      12'd16:  bits = 20'b00111111111111111100;
      12'd17:  bits = 20'b00011111111111111000;
      12'd18:  bits = 20'b00000111111111100000;
      12'd19:  bits = 20'b00000001111110000000;
      default: bits = '0;
    endcase
  end

  // A column outside the bitmap shifts the mask out altogether.
  assign lit = |(bits & (LEFTMOST >> column));
endmodule

`default_nettype wire
