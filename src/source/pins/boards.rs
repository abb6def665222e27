//! The boards whose VGA connectors we know by their package pins.

use super::video::Named;
use crate::source::port::{Bit, Direction, Port, VideoPins};
use std::collections::BTreeMap;

pub(super) struct Board {
    pub name: &'static str,
    oscillator: &'static str,
    pub hz: f64,
    syncs: [&'static str; 2],
    /// Red, green and blue, each from its most significant bit down.
    colour: [&'static [&'static str]; 3],
}

const ZYBO_JB: [&[&str]; 2] = [&["V7", "U7", "W8", "V8"], &["W6", "V6", "Y6", "Y7"]];
const ZYBO_JC: [&[&str]; 2] = [&["T10", "T11", "W15", "V15"], &["U12", "T12", "Y14", "W14"]];
const ZYBO_JD: [&[&str]; 2] = [&["R14", "P14", "T15", "T14"], &["V18", "V17", "U15", "U14"]];
const ZYBO_JE: [&[&str]; 2] = [&["H15", "J15", "W16", "V12"], &["Y17", "T17", "U17", "V13"]];

/// The Pmod VGA spans two headers, each of two rows: red over blue, then green over the syncs.
const fn zybo_z7(first: [&'static [&str]; 2], second: [&'static [&str]; 2]) -> Board {
    Board {
        name: "Zybo Z7 with Pmod VGA",
        oscillator: "K17",
        hz: 125e6,
        syncs: [second[1][3], second[1][2]],
        colour: [first[0], second[0], first[1]],
    }
}

/// From Digilent's master constraint files.
const BOARDS: &[Board] = &[
    Board {
        // The Nexys4 DDR and the Nexys A7 have the same pins.
        name: "Nexys4",
        oscillator: "E3",
        hz: 100e6,
        syncs: ["B11", "B12"],
        colour: [
            &["A4", "C5", "B4", "A3"],
            &["A6", "B6", "A5", "C6"],
            &["D8", "D7", "C7", "B7"],
        ],
    },
    Board {
        name: "Nexys3",
        oscillator: "V10",
        hz: 100e6,
        syncs: ["N6", "P7"],
        colour: [&["N7", "V7", "U7"], &["V6", "T6", "P8"], &["T7", "R7"]],
    },
    Board {
        name: "Basys2",
        oscillator: "B8",
        hz: 50e6,
        syncs: ["J14", "K13"],
        colour: [
            &["F13", "D13", "C14"],
            &["G14", "G13", "F14"],
            &["J13", "H13"],
        ],
    },
    Board {
        name: "Basys3",
        oscillator: "W5",
        hz: 100e6,
        syncs: ["P19", "R19"],
        colour: [
            &["N19", "J19", "H19", "G19"],
            &["D17", "G17", "H17", "J17"],
            &["J18", "K18", "L18", "N18"],
        ],
    },
    Board {
        name: "Zybo",
        oscillator: "L16",
        hz: 125e6,
        syncs: ["P19", "R19"],
        colour: [
            &["F19", "G20", "J20", "L20", "M19"],
            &["F20", "H20", "J19", "L19", "N20", "H18"],
            &["G19", "J18", "K19", "M20", "P20"],
        ],
    },
    zybo_z7(ZYBO_JB, ZYBO_JC),
    zybo_z7(ZYBO_JC, ZYBO_JD),
    zybo_z7(ZYBO_JD, ZYBO_JE),
];

/// A design's ports on a known board.
pub(super) struct Wiring {
    pub board: &'static Board,
    pub oscillator: Option<Bit>,
    pub video: VideoPins,
}

/// The one board that these package pins fit.
pub(super) fn recognise(pins: &BTreeMap<Bit, String>, ports: &[Port]) -> Option<Wiring> {
    let named = Named::new(ports);
    let syncs = [0, 1].into_iter().filter_map(|axis| named.sync(axis).ok()?);
    let colour = named.colour().unwrap_or_default().0;
    let named: Vec<Bit> = syncs.chain(colour.into_iter().flatten()).collect();
    let mut fitting = BOARDS
        .iter()
        .filter_map(|board| board.wire(pins, ports, &named));
    fitting.next().filter(|_| fitting.next().is_none())
}

impl Board {
    /// Every package has an `A3`, so a few shared pins prove nothing: nothing may contradict the
    /// board, and beside both syncs it takes two of: the oscillator, all three colours, and
    /// ports that are named as video.
    fn wire(
        &'static self,
        pins: &BTreeMap<Bit, String>,
        ports: &[Port],
        named_as_video: &[Bit],
    ) -> Option<Wiring> {
        let on = |pin: &&str| pins.iter().find(|(_, p)| p == pin).map(|(bit, _)| *bit);
        let is_input = |bit: &Bit| ports[bit.port].direction == Direction::Input;
        let syncs = [on(&self.syncs[0])?, on(&self.syncs[1])?];
        let colour = self
            .colour
            .map(|pins| pins.iter().filter_map(on).collect::<Vec<_>>());
        let wired = [&syncs[..], &colour.concat()].concat();
        let oscillator = on(&self.oscillator);

        let is_elsewhere = |bit: &Bit| pins.contains_key(bit) && !wired.contains(bit);
        let is_contradicted = wired.iter().any(is_input)
            || oscillator.is_some_and(|bit| !is_input(&bit))
            || named_as_video.iter().any(is_elsewhere);
        let signs = [
            oscillator.is_some(),
            colour.iter().all(|bits| !bits.is_empty()),
            named_as_video.iter().any(|bit| wired.contains(bit)),
        ];
        let is_confirmed = signs.into_iter().filter(|&sign| sign).count() >= 2;
        (is_confirmed && !is_contradicted).then(|| Wiring {
            board: self,
            oscillator,
            video: VideoPins {
                hsync: Some(syncs[0]),
                vsync: Some(syncs[1]),
                colour,
                ..VideoPins::default()
            },
        })
    }
}
