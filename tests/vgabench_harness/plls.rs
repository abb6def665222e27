//! A PLL follows the circuit around it, and is held to its range. `primitives/clocks.rs` has each part's own waves.

use crate::vendor_parts::{assert_pixel_clock, white, xml_xci};
use testing::project::Outcome;

/// An MMCM that divides by 4, on a line of its own.
fn quarter(input: &str, reset: &str) -> String {
    format!(
        "wire back;\nMMCME2_BASE #(.CLKFBOUT_MULT_F(10.0), .CLKOUT0_DIVIDE_F(40.0))
           mmcm (.CLKIN1({input}), .RST({reset}), .CLKFBIN(back), .CLKFBOUT(back), .CLKOUT0(pixel_clk));"
    )
}

fn line_of_the_error(outcome: &Outcome) -> u64 {
    let mut findings = outcome.json["findings"].as_array().unwrap().iter();
    let error = findings.find(|found| found["severity"] == "error").unwrap();
    error["location"]["line"].as_u64().unwrap()
}

#[test]
fn one_that_gives_no_clock_is_named_with_the_reason() {
    for (body, reason) in [
        (
            quarter("loose", "1'b0"),
            "nothing drives its input, `loose`",
        ),
        (
            quarter("sw", "1'b0"),
            "no clock comes to its input from `sw`",
        ),
        (quarter("clk_100mhz", "1'b1"), "it stays in reset"),
        (
            quarter("clk_100mhz", "1'b0").replace(".CLKFBIN(back),", ""),
            "none of its outputs is fed back",
        ),
    ] {
        let outcome = white("clk_100mhz, sw", &format!("wire loose; {body}"))
            .0
            .check("");
        outcome
            .fails(&["no-sync"])
            .says(&format!("the MMCME2_BASE `mmcm` gives no clock: {reason}"));
        assert_eq!(line_of_the_error(&outcome), 5);
    }
}

#[test]
fn a_late_divider_sets_the_rate_and_a_switch_stops_or_changes_it() {
    let body = "reg [16:0] waited = 0; reg [1:0] count = 0;
        always @(posedge clk_300mhz)
          if (!waited[16]) waited <= waited + 1;
          else if (!sw[0]) count <= count >= 2 - sw[1] ? 0 : count + 1;";
    let design = white(
        "clk_300mhz, input [1:0] sw",
        &format!("{body}{}", quarter("count[0]", "1'b0")),
    );
    assert_pixel_clock(
        &design.0.check("--pin reset=none --frames 1").passes().json,
        25.0,
    );
    design
        .0
        .check("--pin reset=none --set sw=1")
        .fails(&["no-sync"]);
    design
        .0
        .check("--pin reset=none --set sw=2")
        .refuses("a PLL whose input changes its rate");
}

#[test]
fn a_second_pll_runs_on_the_first_and_stops_with_it() {
    let first = "wire doubled; DCM_SP first (.CLKIN(clk_50mhz), .CLKFB(doubled), .CLK2X(doubled), .RST(RESET));";
    let with = |reset| {
        white(
            "clk_50mhz",
            &(first.replace("RESET", reset) + &quarter("doubled", "1'b0")),
        )
    };
    assert_pixel_clock(&with("1'b0").passes(), 25.0);
    let outcome = with("1'b1").0.check("");
    outcome
        .fails(&["no-sync"])
        .says("the DCM_SP `first` gives no clock: it stays in reset");
}

#[test]
fn an_input_that_feeds_a_pll_is_its_clock_whatever_its_name() {
    let body = quarter("source", "1'b0").replace("#(", "#(.CLKIN1_PERIOD(10.0), ");
    assert_pixel_clock(&white("source", &body).passes(), 25.0);
}

#[test]
fn a_pin_that_is_left_open_is_not_random_at_power_up() {
    let body = "DCM_SP #(.CLKFX_MULTIPLY(2), .CLKFX_DIVIDE(8)) dcm (.CLKIN(clk_100mhz), .CLKFX(pixel_clk));";
    white("clk_100mhz", body)
        .0
        .check("--power-up --frames 1")
        .passes();
}

#[test]
fn the_oscillators_range_is_judged_at_the_real_input_and_for_the_boards_chip() {
    let design = white(
        "clk",
        &quarter("clk", "1'b0")
            .replace("10.0", "14.0")
            .replace("40.0", "56.0"),
    );
    design.0.check("--clock 100MHz").passes();
    let outcome = design.0.check("--clock 200MHz");
    outcome
        .fails(&["pixel-clock", "synthesis"])
        .says("(VCO) at 2800 MHz, but the part takes 600 to 1600 MHz");
    let mut places = vec![
        ("clk".to_owned(), "W5"),
        ("hsync".to_owned(), "P19"),
        ("vsync".to_owned(), "R19"),
    ];
    for (port, pins) in [
        ("red", "G19 H19 J19 N19"),
        ("green", "J17 H17 G17 D17"),
        ("blue", "N18 L18 K18 J18"),
    ] {
        places.extend(
            pins.split(' ')
                .enumerate()
                .map(|(bit, pin)| (format!("{port}[{bit}]"), pin)),
        );
    }
    let line = |(port, pin)| format!("set_property PACKAGE_PIN {pin} [get_ports {{{port}}}]\n");
    let outcome = design
        .with("pins.xdc", &String::from_iter(places.into_iter().map(line)))
        .0
        .check("");
    outcome
        .fails(&["synthesis"])
        .says("at 1400 MHz, but the chip of the Basys3 takes 600 to 1200 MHz");
    assert_eq!(line_of_the_error(&outcome), 5);
}

#[test]
fn a_setting_beyond_its_range_is_named_at_its_line() {
    let body = "DCM_SP #(.CLKFX_MULTIPLY(9),\n.CLKFX_DIVIDE(36)) dcm (.CLKIN(clk_100mhz), .CLKFX(pixel_clk));";
    let outcome = white("clk_100mhz", body).0.check("");
    outcome
        .fails(&["synthesis"])
        .says("has CLKFX_DIVIDE = 36, but the part takes 1 to 32");
    assert_eq!(line_of_the_error(&outcome), 5);
}

#[test]
fn a_wizards_reset_has_the_polarity_of_its_description() {
    let with = |level: &str| {
        let settings = "PRIM_IN_FREQ=100 CLKOUT1_REQUESTED_OUT_FREQ=25 RESET_TYPE=ACTIVE_LOW";
        let body =
            format!("clk_wiz_0 clocks (.clk_in1(clk), .reset(1'b{level}), .clk_out1(pixel_clk));");
        white("clk", &body).with("clk_wiz_0.xci", &xml_xci("clk_wiz", settings))
    };
    with("1").passes();
    with("0")
        .0
        .check("")
        .fails(&["no-sync"])
        .says("it stays in reset");
}

#[test]
fn a_missing_module_before_a_pll_is_not_taken_for_a_dead_clock() {
    let body = format!(
        "wire fed; buffer pad (.i(clk), .o(fed)); {}",
        quarter("fed", "1'b0")
    );
    white("clk", &body)
        .0
        .check("")
        .refuses("no source defines `buffer`");
}

#[test]
fn either_bit_of_a_clocks_port_may_feed_a_pll() {
    assert_pixel_clock(
        &white("[1:0] CLOCK_100", &quarter("CLOCK_100[1]", "1'b0")).passes(),
        25.0,
    );
}
