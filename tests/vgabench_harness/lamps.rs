//! LEDs and seven-segment digits, as a playback sees them.

use crate::small_design::SmallDesign;
use driver::{Dut, Lamps, Plan, Playback, Settings};
use itertools::Itertools;
use pinout::{Constraints, Lamp, LampPins};
use ports::{Direction, Port};
use std::sync::Arc;
use testing::project::Project;

const PORTS: &str = "clk_25mhz, input [23:0] turn, lag, input [8:0] duty,
                     output [2:0] led, output reg [6:0] seg, output [7:0] an";
/// Each digit is chosen for `turn` clocks, and has the segments of the one before for `lag` of them.
const SCANNER: &str = "
  assign pixel_clk = clk_25mhz, colour = {x[5:0], y[5:0]};
  reg [23:0] count = 0; reg [2:0] digit = 0; reg [7:0] ramp = 0;
  always @(posedge clk_25mhz) begin
    ramp <= ramp + 1;
    count <= count + 1 >= turn ? 0 : count + 1;
    if (count + 1 >= turn) digit <= digit + 1;
  end
  wire [2:0] shown = digit - (count < lag);
  always @* seg = ~(7'd1 << shown);
  assign an = ~({7'd0, ramp < duty} << digit), led = {2'b10, ramp < duty};";

fn play(project: &Project, shows_lamps: bool) -> Playback {
    let mut settings = Settings::default();
    settings.design.paths = vec![project.path("design")];
    settings.design.shows_lamps = shows_lamps;
    let dut = Arc::new(Dut::first(&settings).unwrap());
    Playback::start(dut, &Plan::at_rest(1000)).unwrap()
}

/// Six frames, once the eye has got used to these inputs.
fn seen(playback: &mut Playback, inputs: &[(&str, u64)]) -> Vec<Lamps> {
    for (name, value) in inputs {
        playback.set(name, *value).unwrap();
    }
    let next = |_| playback.picture().map(|_| playback.lamps()).unwrap();
    Vec::from_iter((0..9).map(next)).split_off(3)
}

/// The letters of each digit's segments, which must be fully lit or dark.
fn letters(lamps: &Lamps) -> String {
    let letter = |(level, letter): (&u8, char)| match level {
        0 => None,
        255 => Some(letter),
        _ => Some('?'),
    };
    let digit = |levels: &[u8; 8]| {
        String::from_iter(levels.iter().zip("abcdefg.".chars()).filter_map(letter))
    };
    Vec::from_iter(lamps.digits.iter().map(digit)).join("|")
}

#[test]
fn a_scanned_display_looks_as_it_would_to_the_eye() {
    let design = SmallDesign::new(PORTS, SCANNER).0;
    let (mut playback, mut plain) = (play(&design, true), play(&design, false));
    assert!(playback.picture().unwrap() == plain.picture().unwrap());
    assert_eq!(plain.lamps(), Lamps::default());

    // From one digit a clock, through the sampling's own period, to a scan of 60 Hz.
    for turn in [1, 2, 3, 127, 128, 1024, 1025, 32_768, 45_000, 52_083] {
        for lamps in seen(&mut playback, &[("turn", turn), ("duty", 256)]) {
            assert_eq!(letters(&lamps), "|g|f|e|d|c|b|a", "{turn}");
            assert_eq!(lamps.leds[0].levels, [255, 0, 255]);
        }
    }
    let assumed = playback.lamps().assumed.unwrap();
    assert!(assumed.contains("`seg[0]` is segment a"), "{assumed}");

    // A dimmed display holds still, though its samples are all but random.
    for duty in [150, 180, 230] {
        seen(&mut playback, &[("turn", 257), ("duty", duty)]);
        let mut lamps = seen(&mut playback, &[]);
        lamps.dedup();
        assert!(lamps.len() <= 2, "{lamps:?}");
    }
    for lamps in seen(&mut playback, &[("turn", 25_600), ("duty", 64)]) {
        assert!(lamps.leds[0].levels[2].abs_diff(64) < 20, "{lamps:?}");
        assert!(lamps.digits[7][0].abs_diff(64) < 48, "{lamps:?}");
    }
    for lamps in seen(&mut playback, &[("lag", 6400), ("duty", 256)]) {
        let [ghost, own, ..] = lamps.digits[6];
        assert!(
            ghost.abs_diff(64) < 20 && own.abs_diff(191) < 30,
            "{lamps:?}"
        );
    }
    for lamps in seen(&mut playback, &[("lag", 0), ("turn", 2_000_000)]) {
        let lit = lamps.digits.iter().filter(|digit| **digit != [0; 8]);
        assert!(lit.count() <= 2, "{lamps:?}");
    }
}

#[test]
fn a_known_boards_pins_outrank_the_names() {
    // The segments are placed from g to a, and the second digit's are driven as if active high.
    let ports = "clk, output [6:0] seg, output [1:0] an, output won";
    let body = "
      reg [16:0] count = 0;
      always @(posedge clk) count <= count + 1;
      assign pixel_clk = count[1], colour = 0, won = 1;
      assign an = count[16] ? 1 : 2, seg = count[16] ? 7'b0110000 : ~7'b0110000;";
    let mut constraints = String::new();
    for (port, pins) in [
        ("clk", "W5"),
        ("hsync", "P19"),
        ("vsync", "R19"),
        ("red", "G19 H19 J19 N19"),
        ("green", "J17 H17 G17 D17"),
        ("blue", "N18 L18 K18 J18"),
        ("seg", "U7 V5 U5 V8 U8 W6 W7"),
        ("an", "U2 U4"),
        ("won", "E19"),
    ] {
        for (index, pin) in pins.split(' ').enumerate() {
            let index = String::from_iter((pin != pins).then(|| format!("[{index}]")));
            constraints +=
                &format!("set_property PACKAGE_PIN {pin} [get_ports {{{port}{index}}}]\n");
        }
    }
    let design = SmallDesign::new(ports, body).with("top.xdc", &constraints);
    let lamps = seen(&mut play(&design.0, true), &[]).remove(0);
    assert_eq!(letters(&lamps), "||adefg|bc");
    assert_eq!(lamps.leds[0].levels[13..], [0, 255, 0]);
    assert_eq!(lamps.assumed, None);
}

#[test]
fn direct_digits_in_vhdl_go_by_their_indices() {
    let top = "
library ieee; use ieee.std_logic_1164.all;
entity top is port (
  clk_25mhz : in std_logic; SW : in std_logic_vector(1 downto 0);
  hsync, vsync, red, green, blue : out std_logic;
  HEX0 : out std_logic_vector(0 to 6); HEX1 : out std_logic_vector(7 downto 0);
  LEDR : out std_logic_vector(2 downto 0));
end;
architecture rtl of top is
  signal x, y : integer range 0 to 799 := 0;
begin
  process (clk_25mhz) begin
    if rising_edge(clk_25mhz) then
      x <= (x + 1) mod 800;
      if x = 799 then y <= (y + 1) mod 525; end if;
      if x = 0 and y = 0 then LEDR <= '0' & SW; end if;
    end if;
  end process;
  hsync <= '0' when x >= 656 and x < 752 else '1';
  vsync <= '0' when y >= 490 and y < 492 else '1';
  red <= '1' when x < 640 and y < 480 else '0';
  green <= '0'; blue <= '0';
  HEX0 <= \"0001111\"; HEX1 <= \"01111001\";
end;";
    let mut playback = play(&Project::empty().with_file("top.vhd", top), true);
    let lamps = seen(&mut playback, &[("SW", 1)]).remove(1);
    assert_eq!(letters(&lamps), "bc.|abc");
    assert_eq!(lamps.leds[0].levels, [0, 0, 255]);
}

/// The rows of LEDs, and the pins of segment a in each digit.
fn found(outputs: &str) -> String {
    let port = |text: &str| {
        let (name, width) = text.split_once(':').unwrap_or((text, "1"));
        Port::new(name, Direction::Output, width.parse().unwrap())
    };
    let ports = Vec::from_iter(format!("hs vs r g b {outputs}").split(' ').map(port));
    let pinout = pinout::find(&ports, &Constraints::default(), &[]).unwrap();
    let found = LampPins::find(&ports, &pinout, &pinout.video);
    let name = |lamp: &Lamp| lamp.iter().map(|pin| pin.bit.name(&ports)).join("&");
    let leds = found
        .leds
        .iter()
        .map(|(_, row)| row.iter().map(name).join(","));
    leds.chain(found.digits.iter().map(|it| name(&it[0])))
        .join(" ")
}

#[test]
fn the_usual_names_are_known() {
    for (outputs, lamps) in [
        ("LED0 LED1 oLEDG:2", "LED1,LED0 oLEDG[1],oLEDG[0]"),
        ("seg:7 an:2 dp", "seg[0]&an[1] seg[0]&an[0]"),
        ("CA CB CC CD CE CF CG DP AN0 AN1", "CA&AN1 CA&AN0"),
        ("cathode:8 anode", "cathode[0]&anode"),
        ("sseg:8 an", "sseg[6]&an"),
        ("SSEG_CA:8 SSEG_AN", "SSEG_CA[0]&SSEG_AN"),
        ("LED_out:7 Anode_Activate", "LED_out[6]&Anode_Activate"),
        ("seg_LED:7 seg_select led", "led seg_LED[0]&seg_select"),
        ("HEX0_D:7 HEX0_DP HEX1_D:7", "HEX1_D[0] HEX0_D[0]"),
        ("digit0:7 digit1:7", "digit1[0] digit0[0]"),
        ("oled_dc enabled data:8 sel:4 a d hex_value:8 an:4", ""),
    ] {
        assert_eq!(found(outputs), lamps);
    }
}
