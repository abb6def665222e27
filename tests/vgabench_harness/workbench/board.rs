//! Switches, buttons, lamps, the PS/2 devices and the serial line.

use super::{BACKGROUND, BOX, console, open, replayed};
use testing::project::Project;

#[test]
fn a_clicked_switch_and_a_held_button_reach_the_design_and_its_lamps_light() {
    let (_project, mut page) = console();
    page.until("$('#digits .lamps').ariaLabel == 'bc abdeg'");
    page.click("[aria-label='sw[0]']");
    page.shows((0, 0), 0x1122bb);
    page.until("$('#leds .lamps').ariaLabel == '001'");

    let button = page.point("[aria-label=btnR]", (0.5, 0.3));
    page.mouse("Pressed", button);
    page.shows((105, 220), 0x1122bb);
    page.mouse("Released", button);
    page.until("$('[aria-label=btnR]').ariaPressed == 'false'");
    page.plays_on(2);
    let stopped = page.picture();
    page.plays_on(3);
    assert!(page.picture().row(220) == stopped.row(220));

    page.click("#restart");
    page.shows((0, 0), BACKGROUND);
    page.shows((100, 220), BOX);
    page.has_behaved();
}

#[test]
fn the_unused_pins_of_a_template_take_no_keys() {
    let spare = "input [7:0] ENET_RX, inout PS2_CLK, inout PS2_DAT, input UART_RXD, input btnR";
    let project = Project::of("console").edit(super::SOURCE, "input btnR", spare);
    let mut page = open(&project, "design");
    page.shows((0, 0), BACKGROUND);
    page.press("Digit0");
    page.shows((0, 0), 0x1122bb);
    assert_eq!(page.value("$('#serial').hidden"), true);
    page.click("#about summary");
    page.sees("#about", "nothing reads them: ENET_RX.");
}

#[test]
fn a_button_is_released_by_its_key_while_the_design_has_the_keyboard() {
    let ports = "input ps2_clk, input ps2_data, input btnC, input btnR";
    let project = Project::of("console").edit(super::SOURCE, "input btnR", ports);
    let project = project.edit(super::SOURCE, "12'hF80", "{9'd0, ps2_clk, ps2_data, btnC}");
    let mut page = open(&project, "design");
    page.sees("#ps2-hint", "gets your keys");
    page.value("$('#play').focus()");
    for is_down in [true, false] {
        page.key("KeyJ", is_down);
        page.until(&format!(
            "$('[aria-label=btnC]').ariaPressed == '{is_down}'"
        ));
    }
}

#[test]
fn a_design_with_a_keyboard_gets_the_real_one_until_f8() {
    let project = Project::of("typewriter");
    let mut page = open(&project, "design");
    page.shows((0, 0), 1);
    for (key, codes) in [
        ("KeyW", 0x1DF01D),
        ("ArrowUp", 0xE0F075),
        ("Escape", 0x76F076),
        ("Space", 0x29F029),
    ] {
        page.press(key);
        page.shows((0, 0), codes);
    }
    page.enter("#text", "<é");
    page.shows((0, 400), 0x3CC3A9);
    page.press("F8");
    page.press("Space");
    page.sees("#rate", "paused");
    assert!(replayed(&mut page, &project, "") == page.picture());
    page.has_behaved();
}

#[test]
fn the_mouse_answers_the_design_and_moves_and_the_serial_line_comes_back() {
    let project = Project::of("ps2_host");
    let mut page = open(&project, "design");
    // Its reset and its settings take seven bytes to answer.
    page.shows((5, 0), 0x01FA);
    page.enter("#text", "<b>Hi</b>");
    page.sees("#received", "<b>Hi</b>");

    let (x, y) = page.point("#mouse", (0.5, 0.5));
    page.click_at((x, y));
    page.sees("#ps2-hint", "has your mouse");
    page.mouse("Moved", (x + 20.0, y));
    page.mouse("Moved", (x + 40.0, y));
    page.mouse("Pressed", (x + 40.0, y));
    let heard = "[...$('#screen').getContext('2d').getImageData(6, 0, 58, 1).data].filter((_, at) => at % 4 == 2)";
    page.until(&format!("/8,[24]0,0,9,0,0,0/.test({heard}.join())"));
    page.mouse("Released", (x + 40.0, y));
    page.value("document.exitPointerLock()");
    page.until("$('#mouse').ariaPressed == 'false'");
    page.pause();
    // Its picture changes with any input that is a clock early or late.
    assert!(replayed(&mut page, &project, "") == page.picture());
    page.has_behaved();
}

#[test]
fn a_missing_module_hatches_its_pixels_and_lamps_on_a_clock_of_their_own_still_run() {
    let lamps = "reg [2:0] lit = 0; always @(posedge clk_50mhz) lit <= 5; assign led = lit; assign uart_tx = uart_rx;
                 wire [11:0] art; sprite_rom rom (.address(x), .data(art));";
    let ports = "input clk_50mhz, input uart_rx, output uart_tx, input btnR";
    let project = Project::of("console")
        .edit(super::SOURCE, "input btnR", ports)
        .edit(super::SOURCE, "assign led = sw;", "");
    let project = project
        .edit(
            super::SOURCE,
            "reg [11:0] colour;",
            &format!("{lamps} reg [11:0] colour;"),
        )
        .edit(super::SOURCE, "12'hF80", "art");
    let mut page = open(&project, "design");
    page.shows((0, 0), BACKGROUND);
    page.sees(
        "#board-notes",
        "hatched in grey where it may depend on sprite_rom",
    );
    page.sees("#verdict", "INCOMPLETE");
    page.until("$('#leds .lamps').ariaLabel == '101'");
    page.enter("#text", "echo");
    page.sees("#received", "echo");
    page.pause();
    assert!(replayed(&mut page, &project, "") == page.picture());
}
