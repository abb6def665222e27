//! Recognising a board by the package pins that a design's ports are on.

use ports::{ActiveBit, Bit, Direction, Port, VideoPins};
use std::collections::BTreeMap;
use vendor::boards::{BOARDS, Board, Connector};

/// A design's ports on a known board.
#[derive(Clone, Debug)]
pub struct Fit {
    pub board: &'static Board,
    pub connector: &'static Connector,
    /// The inputs that are on an oscillator, with its frequency.
    pub oscillators: Vec<(Bit, f64)>,
    /// The bits that are on the connector.
    pub video: VideoPins,
}

/// The one board that these package pins fit. `named` are the video's bits by their names alone.
pub(super) fn recognise(
    pins: &BTreeMap<Bit, String>,
    ports: &[Port],
    named: &VideoPins,
) -> Option<Fit> {
    let connectors = BOARDS
        .iter()
        .flat_map(|board| board.vga.iter().map(move |vga| (board, vga)));
    let mut fitting = connectors.filter_map(|(board, vga)| fit(board, vga, pins, ports, named));
    match (fitting.next(), fitting.next()) {
        (only, None) => only,
        _ => None,
    }
}

/// Every package has an `A3`, so a few shared pins prove nothing. Two thirds of the bits that are
/// named as video must be on the connector, or both syncs if none is named. And it takes two of:
/// an oscillator, all three colours, and such names.
fn fit(
    board: &'static Board,
    connector: &'static Connector,
    pins: &BTreeMap<Bit, String>,
    ports: &[Port],
    named: &VideoPins,
) -> Option<Fit> {
    let on = |pin: &String| pins.iter().find(|(_, p)| *p == pin).map(|(bit, _)| *bit);
    let is_input = |bit: &Bit| ports[bit.port].direction == Direction::Input;
    let [hsync, vsync] = connector.syncs().map(on);
    let video = VideoPins {
        hsync,
        vsync,
        colour: connector
            .colour()
            .map(|pins| pins.iter().filter_map(on).collect()),
        blank: connector.dac.as_ref().and_then(|dac| {
            let bit = on(&dac.blank).filter(|bit| !is_input(bit))?;
            Some(ActiveBit {
                bit,
                active_high: false,
            })
        }),
        ..VideoPins::default()
    };
    let oscillators = board.oscillators.iter();
    let oscillators = Vec::from_iter(oscillators.filter_map(|o| Some((on(&o.pin)?, o.mhz * 1e6))));

    let wired = video.bits();
    let placed = named
        .bits()
        .into_iter()
        .filter(|bit| pins.contains_key(bit));
    let (here, elsewhere): (Vec<Bit>, Vec<Bit>) = placed.partition(|bit| wired.contains(bit));
    // Another board with the same package may have a Pmod on the colours' pins.
    let has_only_colours = oscillators.is_empty() && hsync.is_none() && vsync.is_none();
    let is_contradicted = wired.iter().any(is_input)
        || !oscillators.iter().all(|(bit, _)| is_input(bit))
        || here.len() < 2 * elsewhere.len()
        || has_only_colours;
    let has_enough = hsync.is_some() && vsync.is_some() || here.len() >= 3;
    let signs = [
        !oscillators.is_empty(),
        video.colour.iter().all(|bits| !bits.is_empty()),
        !here.is_empty(),
    ];
    let is_confirmed = has_enough && signs.into_iter().filter(|&sign| sign).count() >= 2;
    (is_confirmed && !is_contradicted).then_some(Fit {
        board,
        connector,
        oscillators,
        video,
    })
}
