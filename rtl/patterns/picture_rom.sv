// A framed letter F, which shows at a glance if it is mirrored or upside down.

`default_nettype none

module picture_rom (
    input  wire  [11:0] column,  // from the left edge; left of it, this wraps to a large value
    input  wire  [11:0] row,     // from the top edge, likewise
    output logic        lit      // 0 outside the 28x28 bitmap
);
  localparam logic [27:0] LEFTMOST = 28'd1 << 27;

  logic [27:0] bits;

  always_comb begin
    case (row)
      12'd0:   bits = 28'b1111111111111111111111111111;
      12'd1:   bits = 28'b1000000000000000000000000001;
      12'd2:   bits = 28'b1000000000000000000000000001;
      12'd3:   bits = 28'b1000000000000000000000000001;
      12'd4:   bits = 28'b1000000000000000000000000001;
      12'd5:   bits = 28'b1000001111111111111111000001;
      12'd6:   bits = 28'b1000001111111111111111000001;
      12'd7:   bits = 28'b1000001111111111111111000001;
      12'd8:   bits = 28'b1000001111111111111111000001;
      12'd9:   bits = 28'b1000001111000000000000000001;
      12'd10:  bits = 28'b1000001111000000000000000001;
      12'd11:  bits = 28'b1000001111000000000000000001;
      12'd12:  bits = 28'b1000001111111111110000000001;
      12'd13:  bits = 28'b1000001111111111110000000001;
      12'd14:  bits = 28'b1000001111111111110000000001;
      12'd15:  bits = 28'b1000001111111111110000000001;
      12'd16:  bits = 28'b1000001111000000000000000001;
      12'd17:  bits = 28'b1000001111000000000000000001;
      12'd18:  bits = 28'b1000001111000000000000000001;
      12'd19:  bits = 28'b1000001111000000000000000001;
      12'd20:  bits = 28'b1000001111000000000000000001;
      12'd21:  bits = 28'b1000001111000000000000000001;
      12'd22:  bits = 28'b1000001111000000000000000001;
      12'd23:  bits = 28'b1000000000000000000000000001;
      12'd24:  bits = 28'b1000000000000000000000000001;
      12'd25:  bits = 28'b1000000000000000000000000001;
      12'd26:  bits = 28'b1000000000000000000000000001;
      12'd27:  bits = 28'b1111111111111111111111111111;
      default: bits = '0;
    endcase
  end

  // A column outside the bitmap shifts the mask out altogether.
  assign lit = |(bits & (LEFTMOST >> column));
endmodule

`default_nettype wire
