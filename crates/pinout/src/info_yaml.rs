//! Tiny Tapeout's `info.yaml`: its sources, the clock's frequency and a label for each pin.

use crate::selection::select;
use crate::video::{Named, tiny_tapeout};
use ports::{Bit, Direction, Port, VideoPins};
use yaml_rust2::parser::{Event, Parser};

/// Each value with its key, as far as the text can be read. The keys that matter are unique, so
/// their nesting does not. The library's loader would refuse a repeated key, and Tiny Tapeout's does not.
pub fn yaml_entries(text: &str) -> Vec<(String, String)> {
    let (mut parser, mut entries) = (Parser::new_from_str(text), Vec::new());
    // The key whose value comes next, and for each open list, the key that its items have.
    let (mut key, mut lists) = (None, Vec::<Option<String>>::new());
    while let Ok((event, _)) = parser.next_token() {
        let list = lists.last().cloned().flatten();
        match event {
            Event::StreamEnd => break,
            Event::Scalar(text, ..) => match key.take().or(list) {
                Some(key) => entries.push((key, text)),
                None => key = Some(text),
            },
            Event::SequenceStart(..) => lists.push(Some(key.take().unwrap_or_default())),
            Event::MappingStart(..) => {
                key = None;
                lists.push(None);
            }
            Event::SequenceEnd | Event::MappingEnd => drop(lists.pop()),
            _ => key = None,
        }
    }
    entries
}

/// The video pins by their labels, if those are not simply the Tiny VGA Pmod's.
pub(super) fn video(entries: &[(String, String)], ports: &[Port]) -> Option<VideoPins> {
    let labelled = |(key, label): &(String, String)| {
        let (bus @ ("uo" | "uio"), index) = key.split_once('[')? else {
            return None;
        };
        let bit = *select(&format!("{bus}_out[{index}"), ports).ok()?.first()?;
        Some((bit, Port::new(label, Direction::Output, 1)))
    };
    let (bits, labels): (Vec<Bit>, Vec<Port>) =
        entries.iter().filter_map(labelled).take(16).unzip();
    let named = Named::new(&labels);
    let real = |label: Bit| bits[label.port];
    let colour = named.colour().ok()?.colour;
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
