//! The wires of a PS/2 keyboard and of a serial line, by their names.

use super::words::{NAMES, meaningful};
use ports::{Bit, Direction, Port};
use regex_lite::Regex;
use signal::typing::{Line, Lines};
use std::sync::LazyLock;
use text::pattern::regex;

static PS2: LazyLock<Regex> = LazyLock::new(|| {
    let [device, wire] = ["ps2_device_pattern", "ps2_wire_pattern"].map(|key| NAMES.get(key)[0]);
    regex(&format!(r"^({device}){wire}({device}\d?)$"))
});
static UART: LazyLock<Regex> = LazyLock::new(|| {
    let [device, wire] = ["uart_device_pattern", "uart_wire_pattern"].map(|key| NAMES.get(key)[0]);
    regex(&format!("^{device}{wire}{device}$"))
});

/// What a port of this name would carry, and the rest of its name.
fn read(name: &str, direction: Direction) -> Option<(Line, String)> {
    let name = meaningful(name).concat();
    if let Some(parts) = UART.captures(&name) {
        let is_inward = parts.get(1).is_none() || direction == Direction::Input;
        return is_inward.then(|| (Line::Uart, String::new()));
    }
    let parts = PS2.captures(&name)?;
    let clock = parts.get(2).map(|_| Line::KeyboardClock);
    let device = format!("{}{}", &parts[1], &parts[3]);
    let is_a_device = device.contains(|c: char| c.is_alphabetic()) && device != "m";
    is_a_device.then_some((clock.unwrap_or(Line::KeyboardData), device))
}

/// Whether an `inout` port of this name is to be pulled up.
pub fn is_named_as_a_line(name: &str) -> bool {
    read(name, Direction::Either).is_some()
}

/// The keyboard's wires and the serial line, and every bit that rests high as they do.
pub(super) fn find(ports: &[Port]) -> (Lines, Vec<Bit>) {
    let mut wires = Vec::new();
    for (bit, port) in Bit::lowest_of(ports, Direction::Input) {
        if let (1, Some((line, device))) = (port.width, read(&port.name, port.direction)) {
            wires.push((bit, line, device));
        }
    }
    // A second port has a longer name than the first.
    wires.sort_by_key(|(.., device)| device.len());
    let (mut lines, mut high) = (Lines::new(), Vec::new());
    for &(bit, line, ref device) in &wires {
        let partner = (wires.iter()).find(|(_, other, its)| its == device && *other != line);
        if line == Line::Uart || partner.is_some() || device.contains("ps2") {
            high.push(bit);
        }
        let is_for_typing = line == Line::Uart || partner.is_some() && !device.contains('m');
        if is_for_typing && !lines.contains_key(&line) {
            lines.insert(line, bit);
            lines.extend(partner.map(|&(bit, line, _)| (line, bit)));
        }
    }
    (lines, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the clock, the data and the serial line that were found, and how many rest high.
    fn found(names: &str) -> (String, usize) {
        let ports = crate::tests::ports(&format!("{names} |"));
        let (lines, high) = find(&ports);
        let names = Vec::from_iter(lines.values().map(|bit| bit.name(&ports)));
        (names.join(" "), high.len())
    }

    #[test]
    fn the_boards_names_are_known() {
        for pair in [
            "PS2_CLK PS2_DAT",
            "PS2Clk PS2Data",
            "ps2c ps2d",
            "kclk kdata",
            "iPS2_KBCLK iPS2_KBDAT",
            "clk_kb data_kb",
            "keyboard_clock keyboard_data",
        ] {
            assert_eq!(found(&format!("clk {pair} data")), (pair.to_owned(), 2));
        }
        for name in "rx RsRx UART_RXD uart_txd_in RS232_DCE_RXD i_RX_Serial serial_in".split(' ') {
            assert_eq!(found(name), (name.to_owned(), 1));
        }
    }

    #[test]
    fn a_mouse_and_a_second_port_only_rest_high() {
        let names = "PS2_MSCLK PS2_MSDAT PS2_CLK2 PS2_DAT2 PS2_DAT PS2_CLK";
        assert_eq!(found(names), ("PS2_CLK PS2_DAT".to_owned(), 6));
    }

    #[test]
    fn other_inputs_are_left_alone() {
        let names = "clk data c d key_d mclk mdata eth_rxd rx_done uart_rts clk2 d2";
        assert_eq!(found(names), (String::new(), 0));
    }
}
