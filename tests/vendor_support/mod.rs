//! Small projects in temporary folders, and the built command run on them.

use image::RgbImage;
use serde_json::Value;
use std::fs;
use std::process::{Command, Output};
use tempfile::TempDir;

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

pub struct Project(TempDir);

impl Project {
    /// A top whose `body` drives `pixel_clk` and `colour`, and may read `x` and `y`.
    pub fn new(inputs: &str, body: &str) -> Self {
        let top = format!(
            "module top (input {inputs}, output hsync, vsync, output [3:0] red, green, blue);
               wire pixel_clk; wire [11:0] colour; wire [9:0] x, y;
               raster scan (pixel_clk, colour, x, y, hsync, vsync, {{red, green, blue}});
               {body}
             endmodule"
        );
        let project = Self(TempDir::new().unwrap());
        project.with("raster.v", RASTER).with("top.v", &top)
    }

    pub fn with(self, name: &str, text: &str) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self
    }

    fn run(&self, arguments: &[&str]) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_vgabench"));
        command.current_dir(self.0.path()).env(
            "VGABENCH_CACHE",
            concat!(env!("CARGO_TARGET_TMPDIR"), "/cache"),
        );
        command.args(arguments).arg(".").output().unwrap()
    }

    /// The JSON report, and the codes of its errors and warnings.
    pub fn check(&self) -> (Value, Vec<String>) {
        let output = self.run(&["check", "--json", "-"]);
        let report: Value = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
        let findings = report["findings"].as_array().unwrap().iter();
        let faults = findings.filter(|finding| finding["severity"] != "note");
        let codes = faults.map(|fault| fault["code"].as_str().unwrap().to_owned());
        let codes = codes.collect();
        (report, codes)
    }

    /// The report of a design that must have no fault.
    #[track_caller]
    pub fn passes(&self) -> Value {
        let (report, faults) = self.check();
        assert!(faults.is_empty(), "{:#}", report["findings"]);
        report
    }

    /// The message of a design that must be impossible to check.
    #[track_caller]
    pub fn refusal(&self) -> String {
        let output = self.run(&["check"]);
        assert_eq!(output.status.code(), Some(2), "{output:?}");
        String::from_utf8_lossy(&output.stderr).into_owned()
    }

    /// The second frame of a design that must have no fault.
    #[track_caller]
    pub fn picture(&self) -> Picture {
        self.passes();
        self.run(&["dump", "--skip", "1", "--out", "frame.png"]);
        Picture(
            image::open(self.0.path().join("frame.png"))
                .unwrap()
                .to_rgb8(),
        )
    }
}

pub struct Picture(RgbImage);

impl Picture {
    /// The values that `colour` had in part of a line.
    pub fn row(&self, y: u32, xs: std::ops::Range<u32>) -> Vec<u16> {
        let pack = |value: u16, level: &u8| value << 4 | u16::from(level >> 4);
        xs.map(|x| self.0[(x, y)].0.iter().fold(0, pack)).collect()
    }
}
