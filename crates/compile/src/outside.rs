//! Driving the top's `inout` pins from outside. Verilator overwrites what is written to such a port,
//! so each pin gets one more driver in the top, and the simulation sets that driver's variable.

use super::Options;
use ports::Direction;
use verilog::scan::ScannedModule;

/// That of the `number`th pin.
pub(super) fn variable(number: usize) -> String {
    format!("vgabench_outside_{number}")
}

/// The bits that `--pin` gives to a keyboard or a serial line.
pub(super) fn given(options: &Options) -> Vec<&str> {
    options.pins.iter().filter_map(|pin| pin.line()).collect()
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

/// The text with their drivers, on the top's last line. Verilator ORs all that drives a net, so a
/// pin follows its variable unless the design drives it high.
pub(super) fn driven(text: &str, top: &ScannedModule, pins: &[String]) -> String {
    let end = text[..top.span.end].rfind("endmodule");
    let (before, after) = text.split_at(end.unwrap_or(top.span.end));
    let mut drivers = String::new();
    for (name, pin) in (0..).map(variable).zip(pins) {
        drivers += &format!("reg {name} /*verilator public_flat_rw*/ = 1'b1; ");
        drivers += &format!("assign {pin} = {name} ? 1'b1 : 1'bz; ");
    }
    [before, &drivers, after].concat()
}
