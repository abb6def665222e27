//! Recognising a board by the package pins that a design's ports are on.

use crate::Layout;
use itertools::Itertools;
use ports::{ActiveBit, Bit, Direction, Port, VideoPins};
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

/// The one board that a layout's pins fit.
pub(super) fn recognise(layout: &Layout, ports: &[Port]) -> Option<Fit> {
    let mut fits = Vec::new();
    for board in BOARDS.iter() {
        fits.extend(board.vga.iter().map(|vga| fit(board, vga, layout, ports)));
    }
    fits.into_iter().flatten().exactly_one().ok()
}

/// Every package has an `A3`, so a few shared pins prove nothing. Two thirds of the bits that are
/// named as video must be on the connector, or both syncs if none is named. And it takes two of:
/// an oscillator, all three colours, and such names.
fn fit(
    board: &'static Board,
    connector: &'static Connector,
    layout: &Layout,
    ports: &[Port],
) -> Option<Fit> {
    let on = |pin: &String| layout.on(pin);
    let is_input = |bit: &Bit| ports[bit.port].direction == Direction::Input;
    let [hsync, vsync] = connector.syncs().map(on);
    let bits_on = |pins: &[String]| pins.iter().filter_map(on).collect();
    let blank = connector.dac.as_ref().and_then(|dac| on(&dac.blank));
    let blank = blank.filter(|bit| !is_input(bit));
    let video = VideoPins {
        hsync,
        vsync,
        colour: connector.colour().map(bits_on),
        blank: blank.map(|bit| ActiveBit::new(bit, false)),
        ..VideoPins::default()
    };
    let oscillators = board.oscillators.iter();
    let oscillators = Vec::from_iter(oscillators.filter_map(|o| Some((on(&o.pin)?, o.mhz * 1e6))));

    let wired = video.bits();
    let mut placed = layout.named.bits();
    placed.retain(|bit| layout.placed.contains_key(bit));
    let here = placed.iter().filter(|bit| wired.contains(bit)).count();
    // Another board with the same package may have a Pmod on the colours' pins.
    let has_only_colours = oscillators.is_empty() && hsync.is_none() && vsync.is_none();
    let is_contradicted = wired.iter().any(is_input)
        || !oscillators.iter().all(|(bit, _)| is_input(bit))
        || 3 * here < 2 * placed.len()
        || has_only_colours;
    let has_enough = hsync.is_some() && vsync.is_some() || here >= 3;
    let has_all_colours = !video.depth().contains(&0);
    let signs = [!oscillators.is_empty(), has_all_colours, here > 0];
    let is_confirmed = has_enough && signs.into_iter().filter(|&sign| sign).count() >= 2;
    (is_confirmed && !is_contradicted).then_some(Fit {
        board,
        connector,
        oscillators,
        video,
    })
}
