//! A dim picture: the two most significant bits of all three colours are never set.

use crate::board::Board;
use anyhow::Result;
use diagnostics::{Code, Finding};
use ports::Bit;

pub fn check(board: &Board) -> Result<Vec<Finding>> {
    Ok(Vec::from_iter(dim(board)))
}

fn dim(board: &Board) -> Option<Finding> {
    let (elaboration, colour) = (board.elaboration?, &board.connected.video.colour);
    let channels = [0, 1, 2].map(|channel| match board.fit() {
        Some((layout, fit)) => {
            let pins = fit.connector.colour()[channel].iter();
            Vec::from_iter(pins.map(|pin| layout.on(pin)))
        }
        None => colour[channel].iter().copied().map(Some).collect(),
    });
    let circuit = elaboration.circuit;
    let is_zero = |bit: Bit| circuit.is_always_zero(&[elaboration.slice(bit)]);
    let unused = |bits: &Vec<Option<Bit>>| {
        bits.iter()
            .take_while(|bit| bit.is_none_or(is_zero))
            .count()
    };
    let depth = channels.iter().map(Vec::len).min()?;
    if depth < 8 {
        return None;
    }
    let unused = channels.iter().map(unused).min()?;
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
