//! The wires of a PS/2 keyboard and of a serial line, by their names.

use super::words::{self, is_filler};
use ports::{Bit, Direction, Port};
use regex_lite::Regex;
use signal::typing::{Line, Lines};
use std::sync::LazyLock;
use text::pattern::regex;

/// A wire that rests high, and the device that it belongs to.
struct Wire {
    bit: Bit,
    line: Line,
    device: String,
}

/// What a port of this name would carry, and the rest of its name.
fn read(name: &str, direction: Direction) -> Option<(Line, String)> {
    static WIRE: LazyLock<Regex> = LazyLock::new(|| {
        let device =
            "(?:ps2|keyboard|keyb|key|kbd|kb|k|usb|hid|teclado|clavier|tastatur|mouse|ms|m)*";
        regex(&format!(
            r"^({device})(?:(clock|clk|ck|c)|data|dat|dta|dt|din|d)({device}\d?)$"
        ))
    });
    // Some boards name the wire from the computer's end, so that `uart_txd` is an input.
    static UART: LazyLock<Regex> = LazyLock::new(|| {
        let other = r"(?:uart|rs232|rs|serial|ser|usb|ftdi|dce|dte|fpga|pc|line|data|\d)*";
        regex(&format!("^{other}(?:rxd?|(txd?)|uart|serial){other}$"))
    });
    let mut words = words::split(name);
    words.retain(|word| !is_filler(word));
    let name = words.concat();
    if let Some(parts) = UART.captures(&name) {
        let is_inward = parts.get(1).is_none() || direction == Direction::Input;
        return is_inward.then(|| (Line::Uart, String::new()));
    }
    let parts = WIRE.captures(&name)?;
    let line = if parts.get(2).is_some() {
        Line::KeyboardClock
    } else {
        Line::KeyboardData
    };
    let device = format!("{}{}", &parts[1], &parts[3]);
    let is_a_device = device.contains(|c: char| c.is_alphabetic()) && device != "m";
    is_a_device.then_some((line, device))
}

/// Whether an `inout` port of this name is to be pulled up.
pub fn is_named_as_a_line(name: &str) -> bool {
    read(name, Direction::Either).is_some()
}

/// The keyboard's wires and the serial line, and every bit that rests high as they do.
pub(super) fn find(ports: &[Port]) -> (Lines, Vec<Bit>) {
    let wire = |(at, port): (usize, &Port)| {
        if port.direction != Direction::Input || port.width != 1 {
            return None;
        }
        let (line, device) = read(&port.name, port.direction)?;
        Some(Wire {
            bit: Bit {
                port: at,
                position: 0,
            },
            line,
            device,
        })
    };
    let mut wires = Vec::from_iter(ports.iter().enumerate().filter_map(wire));
    // A second port has a longer name than the first.
    wires.sort_by_key(|wire| wire.device.len());
    let partner = |wire: &Wire| {
        wires
            .iter()
            .find(|other| other.device == wire.device && other.line != wire.line)
    };
    let (mut lines, mut high) = (Lines::new(), Vec::new());
    for wire in &wires {
        let is_of_a_pair = partner(wire).is_some();
        if wire.line == Line::Uart || is_of_a_pair || wire.device.contains("ps2") {
            high.push(wire.bit);
        }
        if wire.line == Line::Uart {
            lines.entry(Line::Uart).or_insert(wire.bit);
        } else if let Some(other) = partner(wire)
            && !wire.device.contains('m')
            && !lines.contains_key(&wire.line)
        {
            lines.extend([(wire.line, wire.bit), (other.line, other.bit)]);
        }
    }
    (lines, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the clock, the data and the serial line that were found, and how many rest high.
    fn found(names: &str) -> (String, usize) {
        let ports = Vec::from_iter(
            names
                .split(' ')
                .map(|name| Port::new(name, Direction::Input, 1)),
        );
        let (lines, high) = find(&ports);
        (
            Vec::from_iter(lines.values().map(|bit| bit.name(&ports))).join(" "),
            high.len(),
        )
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
        for name in [
            "rx",
            "RsRx",
            "UART_RXD",
            "uart_txd_in",
            "RS232_DCE_RXD",
            "i_RX_Serial",
            "serial_in",
        ] {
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
