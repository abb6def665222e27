//! What the names of outputs say, other than the video's: a DAC's clock, video-on and coordinates.

use crate::words::{NAMES, split};
use ports::{Bit, Direction, Port};

/// The one-bit outputs, each with its name.
fn single_outputs(ports: &[Port]) -> impl Iterator<Item = (Bit, &str)> {
    Bit::lowest_of(ports, Direction::Output)
        .filter(|(_, port)| port.width == 1)
        .map(|(bit, port)| (bit, port.name.as_str()))
}

/// The output that is named as a video DAC's clock.
pub fn dac_clock(ports: &[Port]) -> Option<Bit> {
    let (bit, _) = single_outputs(ports).find(|(_, name)| {
        let says = |list| NAMES.has_any(list, &split(name));
        says("dac") && says("dac_clock") && !says("not_dac_clock")
    })?;
    Some(bit)
}

/// The pin of a sync module that tells the picture from the blanking, and whether it is high for
/// the picture, if its name says so.
pub fn video_on(ports: &[Port]) -> Option<(Bit, Option<bool>)> {
    let read = |(bit, name): (Bit, &str)| {
        let words = split(name);
        if NAMES.has_any("not_video_on", &words) {
            None
        } else if name.to_lowercase().contains("blank") {
            Some((bit, None))
        } else {
            let is_high = words.iter().all(|word| word != "n");
            NAMES
                .has_any("video_on", &words)
                .then_some((bit, Some(is_high)))
        }
    };
    let candidates = single_outputs(ports).filter_map(read);
    candidates.max_by_key(|(_, level)| level.is_some())
}

pub fn is_a_coordinate(name: &str) -> bool {
    NAMES.has_any("coordinate", &split(name))
}
