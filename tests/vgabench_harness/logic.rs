//! Faults in a picture's logic that need no reference, each beside the nearest right design.

use testing::project::Project;

fn verilog(old: &str, new: &str) -> Project {
    Project::of("sprites").edit("top.v", old, new)
}

fn vhdl(old: &str, new: &str) -> Project {
    Project::of("sprites_vhdl").edit("top.vhd", old, new)
}

/// It has this one warning, which says all of these.
#[track_caller]
fn warns(project: Project, code: &str, words: &[&str]) {
    let outcome = project.check("");
    outcome.warns(&[code]);
    words.iter().for_each(|text| _ = outcome.says(text));
}

#[test]
fn right_designs_with_suspects_of_every_kind_stay_quiet() {
    Project::of("sprites").check("").passes();
    Project::of("sprites_vhdl").check("").passes();
}

#[test]
fn a_negative_position_that_is_compared_as_unsigned() {
    let words =
        ["`left` is -2, but is compared as unsigned, so it counts as 2046 (frame 1, pixel "];
    warns(verilog("beam >= left", "x >= left"), "signed", &words);
    warns(
        vhdl("signed('0' & x) >= left", "x >= unsigned(left)"),
        "signed",
        &words,
    );
    verilog("beam >= left", "(left < 0 || x >= left)")
        .check("")
        .passes();
}

#[test]
fn a_witness_has_the_value_of_its_own_pixel_before_the_pipeline() {
    let new = "wire signed [10:0] dx = x - 11'd400;\n  wire crate = dx > -8 && dx < 11'd8";
    let words = ["`dx` is -7, but is compared as unsigned", "pixel 393,200"];
    let old = "wire crate = beam >= left && beam < left + 64";
    warns(verilog(old, new), "signed", &words);
}

#[test]
fn a_negative_speed_that_is_widened_shows_with_a_button_held() {
    let words = [
        "`speed` is -3, but is widened with zeros, so it counts as 13 (frame 0, with --set btn=1@0)",
    ];
    let unsigned = || verilog("$signed(cart) + speed", "cart + speed");
    warns(unsigned(), "signed", &words);
    warns(
        unsigned().edit("top.v", "signed [3:0] speed", "[3:0] speed"),
        "signed",
        &words,
    );
    unsigned()
        .edit("top.v", "[3:0] speed", "[9:0] speed")
        .check("")
        .passes();
}

#[test]
fn a_quiet_search_is_remembered_only_for_that_stimulus() {
    let late = verilog("beam >= left", "x >= left").edit("top.v", "left = 6", "left = 40");
    late.check("").passes();
    late.check("--frames 12").warns(&["signed"]);
}

#[test]
fn a_read_past_the_end_that_shows() {
    let words = ["`art` has 6000 words, but is read at offset 6000 (frame 0, pixel 300,159)"];
    warns(verilog("u < 100", "u <= 100"), "range", &words);
    warns(
        vhdl("y < 116", "y <= 116"),
        "range",
        &["256 elements, but is read at offset 2", ",116)"],
    );
}

#[test]
fn a_pattern_may_repeat_by_the_low_bits_of_its_index() {
    let tiled = verilog("art [0:5999]", "art [0:63]").edit("top.v", "i < 6000", "i < 64");
    tiled.check("").passes();
}

#[test]
fn a_write_past_the_end() {
    warns(
        verilog("entry == 2", "entry == 3"),
        "range",
        &["`trail` has 3 words, but is written at offset 3 (frame 2)"],
    );
    warns(
        vhdl("entry = 9", "entry = 10"),
        "range",
        &["10 elements, but is written at offset 10 (frame 1)"],
    );
}

#[test]
fn a_memory_that_is_behind_its_window_is_one_fault() {
    let words = ["`word` comes 1 pixel after the window"];
    let early = || verilog("show_art ? word", "in_art ? word");
    warns(early(), "latency", &words);
    warns(vhdl("when show_art", "when in_art"), "latency", &words);
    early()
        .edit("top.v", "100 + u]", "100 + (x - 199)]")
        .check("")
        .passes();
}

#[test]
fn a_position_that_steps_for_a_whole_line() {
    let words = ["`cart` takes ", "with --set btn=1@0"];
    for lasting in ["y == 480 && btn", "!hsync && btn"] {
        warns(verilog("tick && btn", lasting), "step", &words);
    }
    warns(vhdl("tick and btn", "y = 480 and btn"), "step", &words);
}

#[test]
fn a_clock_that_is_decoded() {
    let words = ["`cart` is clocked by `tick`, which is decoded from several bits of `"];
    warns(
        verilog("(posedge clk) if (tick && btn)", "(posedge tick) if (btn)"),
        "clocking",
        &words,
    );
    verilog("(posedge clk) if (tick && btn)", "(posedge vsync) if (btn)")
        .check("")
        .passes();
    let old = "process (clk_25mhz) begin\n    if rising_edge(clk_25mhz) then if tick and btn";
    let new = "pulse <= '1' when tick else '0';\n  process (pulse) begin if rising_edge(pulse) then if btn";
    warns(
        vhdl(old, new).edit(
            "top.vhd",
            "  signal tick,",
            "  signal pulse : std_logic;\n  signal tick,",
        ),
        "clocking",
        &["`cart` is clocked by `pulse`"],
    );
}

#[test]
fn a_value_that_crosses_to_an_unrelated_clock_needs_a_flag() {
    let with = |taking: &str| {
        let other = "reg [9:0] far = 300; reg [19:0] beat = 0; reg flag = 0; reg [2:0] seen = 0;
            always @(posedge clk_33mhz) begin
              beat <= beat + 1;
              if (beat == 0) {far, flag} <= {far + 10'd1, !flag};
            end
            always @(posedge clk) seen <= {seen[1:0], flag};";
        let old = "always @(posedge clk) if (tick && btn) cart <= $signed(cart) + speed;";
        let new = format!("{other} always @(posedge clk) if ({taking}) cart <= far;");
        verilog(old, &new).edit("top.v", "input btn", "input clk_33mhz")
    };
    warns(
        with("tick"),
        "clocking",
        &["`cart` reads the 10 bits of `far`"],
    );
    with("seen[2] != seen[1]").check("").passes();
}

#[test]
fn an_inversion_that_its_context_widens() {
    warns(
        verilog("{~y[8:5]}", "~y[8:5]"),
        "width",
        &["4 bits, but is widened to 5 before `~`"],
    );
    for harmless in ["(~y[8:5] + 1)", "(~y[8:5] << 1)", "(~y[8:5] + ~x[8:5])"] {
        verilog("{~y[8:5]}", harmless).check("").passes();
    }
}
