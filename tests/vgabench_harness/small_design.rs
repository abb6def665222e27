//! A design in a line or two: a ready-made raster, and whatever a test puts around it.

use serde_json::Value;
use testing::project::Project;
use vgabench::Frame;

/// Standard 640x480 timing, which shows `colour` wherever it is visible.
const RASTER: &str = "
module raster (input pixel_clk, input [11:0] colour, output reg [9:0] x = 0, output reg [9:0] y = 0,
               output hs, vs, output [11:0] pins);
  always @(posedge pixel_clk) begin
    x <= x == 799 ? 0 : x + 1;
    if (x == 799) y <= y == 524 ? 0 : y + 1;
  end
  assign hs = !(x >= 656 && x < 752), vs = !(y >= 490 && y < 492);
  assign pins = x < 640 && y < 480 ? colour : 0;
endmodule";

pub struct SmallDesign(pub Project);

impl SmallDesign {
    /// A top whose `body` drives `pixel_clk` and `colour`, and may read `x` and `y`.
    pub fn new(inputs: &str, body: &str) -> Self {
        let top = format!(
            "module top (input {inputs}, output hsync, vsync, output [3:0] red, green, blue);
               wire pixel_clk; wire [11:0] colour; wire [9:0] x, y;
               raster scan (pixel_clk, colour, x, y, hsync, vsync, {{red, green, blue}});
               {body}
             endmodule"
        );
        Self(Project::empty())
            .with("raster.v", RASTER)
            .with("top.v", &top)
    }

    pub fn with(self, name: &str, text: &str) -> Self {
        Self(self.0.with_file(name, text))
    }

    /// The JSON report, and the codes of its errors and warnings.
    pub fn check(&self) -> (Value, Vec<String>) {
        let outcome = self.0.check("");
        let codes = [outcome.codes("error"), outcome.codes("warning")].concat();
        (
            outcome.json.clone(),
            codes.into_iter().map(str::to_owned).collect(),
        )
    }

    /// The report of a design that must have no fault.
    #[track_caller]
    pub fn passes(&self) -> Value {
        self.0.check("").passes().json.clone()
    }

    /// The message of a design that must be impossible to check.
    #[track_caller]
    pub fn refusal(&self) -> String {
        self.0.check("").exits_with(2).printed.clone()
    }

    /// The second frame of a design that must have no fault.
    #[track_caller]
    pub fn picture(&self) -> Picture {
        self.passes();
        Picture(self.0.dump("--skip 1"))
    }
}

pub struct Picture(pub Frame);

impl Picture {
    /// The values that `colour` had in part of a line.
    pub fn row(&self, y: u32, xs: std::ops::Range<u32>) -> Vec<u16> {
        let pack = |value: u16, level: u8| value << 4 | u16::from(level >> 4);
        xs.map(|x| self.0.pixel(x, y).channels().into_iter().fold(0, pack))
            .collect()
    }
}
