//! A dim picture: the two most significant bits of all three colours are never set.

use crate::board::Board;
use diagnostics::{Code, Finding};
use ports::Bit;

pub fn check(board: &mut Board) -> Option<Finding> {
    let (elaboration, colour) = (board.elaboration?, &board.connected.video.colour);
    let channels = [0, 1, 2].map(|channel| match board.fit() {
        Some((layout, fit)) => {
            let pins = fit.connector.colour()[channel].iter();
            Vec::from_iter(pins.map(|pin| layout.on(pin)))
        }
        None => colour[channel].iter().copied().map(Some).collect(),
    });
    let depth = channels.iter().map(Vec::len).min().filter(|&n| n >= 8)?;
    let circuit = elaboration.circuit;
    let is_zero = |bit: Bit| circuit.is_always_zero(&[elaboration.slice(bit)]);
    let is_unused = |bit: &Option<Bit>| bit.is_none_or(is_zero);
    let unused = channels.map(|bits| bits.into_iter().take_while(is_unused).count());
    let unused = unused.into_iter().min()?;
    if !(2..depth).contains(&unused) {
        return None;
    }
    let message = format!(
        "the colour uses only the low {} of the video DAC's {depth} bits, so the picture has at most 1/{} of its brightness",
        depth - unused,
        1 << unused
    );
    let mut finding = Finding::warning(Code::Dac, message);
    finding.location = board.driver_of(*colour.concat().first()?);
    Some(finding.help("put the colour on the most significant bits"))
}
