//! Driving the top's `inout` pins from outside. Verilator overwrites what is written to such a port,
//! so each pin gets one more driver in the top, and the simulation sets that driver's variable.

use super::Options;
use ports::Direction;
use verilog::lexer::{edited, tokens};
use verilog::scan::ScannedModule;

pub(super) const PREFIX: &str = "vgabench_outside_";
const LEVEL_PREFIX: &str = "vgabench_level_";

/// That of the `number`th pin.
pub(super) fn variable(number: usize) -> String {
    format!("{PREFIX}{number}")
}

/// The variable that has the level on the pin which this one drives.
pub fn level_of(variable: &str) -> Option<String> {
    let (top, number) = variable.split_once(PREFIX)?;
    Some(format!("{top}{LEVEL_PREFIX}{number}"))
}

/// The bits that `--pin` gives to a PS/2 connector or a serial line.
pub(super) fn given(options: &Options) -> Vec<&str> {
    options.pins.iter().filter_map(|pin| pin.line()).collect()
}

/// Whether a port of one bit, or a bit such as `gpio[3]`, is one of them or is named for such a use.
pub(super) fn is_pulled_up(pin: &str, options: &Options) -> bool {
    given(options)
        .iter()
        .any(|bit| bit.eq_ignore_ascii_case(pin))
        || !pin.contains('[') && pinout::is_named_as_a_line(pin)
}

/// Those of them that are `inout`, and the `inout` ports that are named for such a use.
pub(super) fn pins(top: &ScannedModule, options: &Options) -> Vec<String> {
    let mut pins = Vec::new();
    let ports = top.unit.ports.iter();
    for (port, _) in ports.filter(|(_, direction)| *direction == Direction::Either) {
        let is_a_vector = top.vectors.contains_key(port);
        if !is_a_vector && pinout::is_named_as_a_line(port) {
            pins.push(port.clone());
        }
        for bit in given(options) {
            let (name, index) = bit.split_once('[').unwrap_or((bit, ""));
            let pin = match index.trim_end_matches(']').parse::<i32>() {
                Ok(index) if is_a_vector => format!("{port}[{index}]"),
                _ if is_a_vector => continue,
                _ => port.clone(),
            };
            if name.eq_ignore_ascii_case(port) && !pins.contains(&pin) {
                pins.push(pin);
            }
        }
    }
    pins
}

/// The text with their pull-ups and open-drain drivers, on the top's last line.
pub(super) fn driven(text: &str, top: &ScannedModule, pins: &[String]) -> String {
    let (before, rest) = text.split_at(top.span.start);
    let (body, after) = rest.split_at(
        rest[..top.span.len()]
            .rfind("endmodule")
            .unwrap_or(top.span.len()),
    );
    let (words, mut edits, mut added) = (tokens(body), Vec::new(), String::new());
    for (number, pin) in pins.iter().enumerate() {
        let (outside, level) = (variable(number), format!("{LEVEL_PREFIX}{number}"));
        let mut wire = pin.clone();
        if let Some((port, index)) = pin.trim_end_matches(']').split_once('[') {
            // Verilator pulls up no bit of a port that has a plain driver on another. So a wire stands
            // in where the top names that bit, and the bit follows it for those who read the whole port.
            wire = format!("vgabench_wire_{number}");
            for at in words.windows(5) {
                if at[0].text != "." && at[1..].iter().map(|it| it.text).eq([port, "[", index, "]"])
                {
                    edits.push((at[1].start..at[4].span().end, wire.clone()));
                }
            }
            added += &format!("tri1 {wire}; assign {pin} = {level} ? 1'b1 : 1'bz; ");
        } else {
            added += &format!("pullup ({wire}); ");
        }
        added += &format!("reg {outside} /*verilator public_flat_rw*/ = 1'b1; ");
        added += &format!("assign {wire} = {outside} ? 1'bz : 1'b0; ");
        added += &format!("wire {level} /*verilator public_flat_rd*/ = {wire}; ");
    }
    [before, &edited(body, edits), &added, after].concat()
}
