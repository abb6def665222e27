//! Tiny Tapeout's `info.yaml`: the clock's frequency and a label for each pin.

use super::statements::Statement;
use crate::selection::select;
use crate::video::{Named, tiny_tapeout};
use ports::{Bit, Direction, Port, VideoPins};
use text::frequency::parse_frequency;

/// The `key: value` lines. The keys that matter are unique, so their nesting does not.
fn entries(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.lines().filter_map(|line| {
        let (key, value) = line.split('#').next()?.split_once(':')?;
        Some((key.trim(), value.trim().trim_matches(['"', '\''])))
    })
}

pub(super) fn clock(text: &str) -> Option<Statement> {
    let (_, value) = entries(text).find(|(key, _)| *key == "clock_hz")?;
    Some(Statement::Clock {
        port: "clk".to_owned(),
        hz: parse_frequency(value).ok()?,
    })
}

/// The video pins by their labels, if those are not simply the Tiny VGA Pmod's.
pub(super) fn video(text: &str, ports: &[Port]) -> Option<VideoPins> {
    let labelled = |(key, label): (&str, &str)| {
        let (bus @ ("uo" | "uio"), index) = key.split_once('[')? else {
            return None;
        };
        let bit = *select(&format!("{bus}_out[{index}"), ports).ok()?.first()?;
        Some((bit, Port::new(label, Direction::Output, 1)))
    };
    let (bits, labels): (Vec<Bit>, Vec<Port>) = entries(text).filter_map(labelled).take(16).unzip();
    let named = Named::new(&labels);
    let real = |label: Bit| bits[label.port];
    let (colour, _) = named.colour().ok()?;
    let video = VideoPins {
        hsync: Some(real(named.sync(0).ok()??)),
        vsync: Some(real(named.sync(1).ok()??)),
        colour: colour.map(|labels| labels.into_iter().map(real).collect()),
        ..VideoPins::default()
    };
    // Authors number a channel's two bits from either end, but the Pmod's resistors are fixed.
    let is_the_pmod = tiny_tapeout(ports).is_some_and(|pmod| {
        let mut channels = video.colour.iter().zip(&pmod.colour);
        (pmod.hsync, pmod.vsync) == (video.hsync, video.vsync)
            && channels.all(|(ours, its)| ours.iter().all(|bit| its.contains(bit)))
    });
    (!is_the_pmod).then_some(video)
}
