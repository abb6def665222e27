//! Which of a design's outputs are sampled as LEDs and digits.

use super::Design;
use anyhow::Result;
use pinout::{LampPins, Pinout};
use text::words::list;
use verilator::{Glue, Watch};

impl Design {
    pub(super) fn lamps(&self, pinout: &Pinout, watch: &Watch) -> Result<LampPins> {
        let (true, Watch::Video(video)) = (self.options.shows_lamps, watch) else {
            return Ok(LampPins::default());
        };
        let mut lamps = LampPins::find(&self.named_ports()?, pinout, video);
        let (bits, most) = (lamps.bits(), Glue::MOST_SAMPLED);
        if bits.len() > most {
            lamps = LampPins::default();
            let why = format!("No LED or digit is shown, since they have over {most} pins.");
            lamps.assumed.push(why);
        } else if let names @ [_, ..] = &self.missing_behind(&bits)[..] {
            let names = list(names);
            let why = format!("No source defines {names}, so some of these may be wrong.");
            lamps.assumed.push(why);
        }
        Ok(lamps)
    }
}
