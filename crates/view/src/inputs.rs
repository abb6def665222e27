//! A design's switches and buttons, and the key that works each.

use driver::Dut;
use itertools::Itertools;
use ports::Bit;
use serde::Serialize;

/// In the order of [`pinout::arrow`].
const ARROWS: [&str; 4] = ["Up", "Down", "Left", "Right"];
/// Buttons start here, which leaves the hex digits to switches.
const FIRST_BUTTON: &str = "J";

/// One port.
#[derive(Serialize)]
pub struct Input {
    name: String,
    pub is_button: bool,
    /// The most significant first.
    pub bits: Vec<Contact>,
}

#[derive(Serialize)]
pub struct Contact {
    /// As `--set` takes it.
    pub name: String,
    /// Such as `7`, `J` or `Up`.
    key: Option<String>,
    #[serde(skip)]
    pub bit: Bit,
    /// Its level while it is up, or pressed.
    #[serde(skip)]
    pub level_when_on: bool,
}

/// And the names of those that nothing reads, of which a top from a board's template has dozens.
pub fn of(dut: &Dut) -> (Vec<Input>, Vec<String>) {
    let (wiring, mut inputs, mut unread) = (&dut.wiring, Vec::new(), Vec::new());
    let by_hand = wiring.by_hand().filter(|_| !dut.is_a_trace());
    for (port, bits) in &by_hand.chunk_by(|bit| bit.port) {
        let name = wiring.ports[port].name.clone();
        if !dut.reads(port) {
            unread.push(name);
            continue;
        }
        let is_button = pinout::is_a_button(&name);
        let contact = |bit: Bit| Contact {
            name: bit.name(&wiring.ports),
            key: None,
            bit,
            level_when_on: !is_button || driver::read(&[bit], &wiring.idle) == 0,
        };
        let bits = bits.map(contact).collect();
        inputs.push(Input {
            name,
            is_button,
            bits,
        });
    }
    assign_keys(&mut inputs);
    (inputs, unread)
}

fn assign_keys(inputs: &mut [Input]) {
    // Switches take these in order, so that the key of a lone input's bit is its number in hex.
    let mut spare = Vec::from_iter(('0'..='9').chain('A'..='Z').map(String::from));
    let mut arrows = ARROWS.map(Some);
    // Narrow inputs choose first, so that one wide bus does not take every key.
    for input in inputs.iter_mut().sorted_by_key(|it| it.bits.len() > 16) {
        if let [bit] = &mut input.bits[..]
            && let Some(arrow) = pinout::arrow(&input.name).and_then(|way| arrows[way].take())
        {
            bit.key = Some(arrow.to_owned());
            continue;
        }
        for bit in input.bits.iter_mut().rev() {
            let suits = |key: &String| !input.is_button || key.as_str() >= FIRST_BUTTON;
            let index = spare.iter().position(suits).unwrap_or(0);
            bit.key = (index < spare.len()).then(|| spare.remove(index));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each input, its keys from bit 0 up. One of a single bit is a button.
    fn keys(inputs: &[(&str, usize)]) -> Vec<String> {
        let contact = || Contact {
            name: String::new(),
            key: None,
            bit: Bit::lowest(0),
            level_when_on: true,
        };
        let input = |&(name, width): &(&str, usize)| Input {
            name: name.to_owned(),
            is_button: width == 1,
            bits: std::iter::repeat_with(contact).take(width).collect(),
        };
        let mut inputs = Vec::from_iter(inputs.iter().map(input));
        assign_keys(&mut inputs);
        let keys = |input: Input| input.bits.into_iter().rev().flat_map(|it| it.key).collect();
        inputs.into_iter().map(keys).collect()
    }

    #[test]
    fn directions_are_known_by_their_usual_names() {
        for name in ["left", "btnL", "BTNL", "btn_left", "i_left_button", "KEY_L"] {
            assert_eq!(keys(&[(name, 1)]), ["Left"], "{name}");
        }
        for name in ["r", "btnC", "update", "left_score", "btn"] {
            assert_eq!(keys(&[(name, 1)]), [FIRST_BUTTON], "{name}");
        }
    }

    #[test]
    fn no_key_is_given_twice_and_a_wide_bus_gets_what_is_left() {
        let keys = keys(&[("data", 64), ("sw", 2), ("up", 1), ("btnU", 1)]);
        assert_eq!(keys, ["23456789ABCDEFGHIKLMNOPQRSTUVWXYZ", "01", "Up", "J"]);
    }
}
