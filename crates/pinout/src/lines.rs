//! The wires of PS/2 connectors and of a serial line, by their names.

use super::words::{NAMES, meaningful};
use ports::{Bit, Direction, Port};
use regex_lite::Regex;
use signal::typing::{Connector, Line, Lines};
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

/// The output on which a design sends serial text.
pub(super) fn find_tx(ports: &[Port]) -> Option<Bit> {
    let outputs = Bit::lowest_of(ports, Direction::Output).filter(|(_, port)| port.width == 1);
    let named = outputs.filter_map(|(bit, port)| {
        let name = meaningful(&port.name).concat();
        // Some boards name it from the computer's end, as `uart_rxd_out`.
        let is_named_tx = UART.captures(&name)?.get(1).is_some();
        Some((!is_named_tx, bit))
    });
    Some(named.min()?.1)
}

/// The lines, every bit that rests high as they do, and the connectors that could take either device.
pub(super) fn find(ports: &[Port], given: &Lines) -> (Lines, Vec<Bit>, Vec<Connector>) {
    let mut wires = Vec::new();
    for (bit, port) in Bit::lowest_of(ports, Direction::Input) {
        if let (1, Some((line, device))) = (port.width, read(&port.name, port.direction)) {
            wires.push((bit, line, device));
        }
    }
    // A second port has a longer name than the first.
    wires.sort_by_key(|(.., device)| device.len());
    let (mut lines, mut high, mut unnamed) = (given.clone(), Vec::new(), Vec::new());
    let mut offer = |roles: &[Line], bits: &[Bit]| {
        let is_for_another = |(role, bit)| !roles.contains(role) && bits.contains(bit);
        if !given.iter().any(is_for_another) {
            for (&role, &bit) in roles.iter().zip(bits) {
                lines.entry(role).or_insert(bit);
            }
        }
    };
    for &(bit, line, ref device) in &wires {
        let partner = (wires.iter()).find(|(_, other, its)| its == device && *other != line);
        if line == Line::Uart || partner.is_some() || device.contains("ps2") {
            high.push(bit);
        }
        match (line, partner) {
            (Line::Uart, _) => offer(&[line], &[bit]),
            (Line::KeyboardClock, Some(&(data, ..))) if device.contains('m') => {
                offer(&Line::MOUSE, &[bit, data])
            }
            (Line::KeyboardClock, Some(&(data, ..))) => {
                offer(&Line::KEYBOARD, &[bit, data]);
                let is_given = given.values().any(|it| [bit, data].contains(it));
                if !is_given && NAMES.has("ps2_either", device.trim_end_matches(char::is_numeric)) {
                    unnamed.push([bit, data]);
                }
            }
            _ => {}
        }
    }
    if Line::MOUSE.iter().any(|role| lines.contains_key(role)) {
        unnamed.clear();
    }
    lines.extend(
        Line::MOUSE
            .into_iter()
            .zip(unnamed.iter().flatten().copied()),
    );
    (lines, high, unnamed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    /// The names of the lines that were found, and how many rest high.
    fn found(names: &str) -> (String, usize) {
        let ports = crate::tests::ports(&format!("{names} |"));
        let (lines, high, _) = find(&ports, &Lines::new());
        let names = Vec::from_iter(lines.values().unique().map(|bit| bit.name(&ports)));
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
    fn a_mouse_is_told_from_the_keyboard_and_a_second_port_only_rests_high() {
        let names = "PS2_MSCLK PS2_MSDAT PS2_CLK2 PS2_DAT2 PS2_DAT PS2_CLK";
        assert_eq!(
            found(names),
            ("PS2_CLK PS2_DAT PS2_MSCLK PS2_MSDAT".to_owned(), 6)
        );
    }

    #[test]
    fn other_inputs_are_left_alone() {
        let names = "clk data c d key_d mclk mdata eth_rxd rx_done uart_rts clk2 d2";
        assert_eq!(found(names), (String::new(), 0));
    }
}
