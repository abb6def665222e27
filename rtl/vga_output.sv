// The last stage before the connector. One rank of flip-flops removes decoding glitches and
// delays the syncs and the colour alike, so the picture stays where the syncs say it is.

`default_nettype none

module vga_output #(
    parameter int COLOUR_BITS = 12
) (
    input  wire                    clk,         // the clock of vga_sync
    input  wire                    rst,         // the screen is black while this is held
    input  wire                    hsync,       // from vga_sync
    input  wire                    vsync,       // from vga_sync
    input  wire                    video_on,    // from vga_sync
    input  wire  [COLOUR_BITS-1:0] colour,      // of the pixel that vga_sync is at
    output logic                   hsync_pin,   // one clock later
    output logic                   vsync_pin,   // one clock later
    output logic [COLOUR_BITS-1:0] colour_pins  // one clock later, and blanked
);
  always_ff @(posedge clk) begin
    hsync_pin   <= hsync;
    vsync_pin   <= vsync;
    // A monitor takes its black level from the porches, so they must carry no colour.
    colour_pins <= video_on && !rst ? colour : '0;
  end
endmodule

`default_nettype wire
