//! Which of a design's outputs are sampled as LEDs and digits.

use super::Design;
use super::pll::cone_through_plls;
use anyhow::Result;
use compile::missing;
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
        } else if !self.verilated.missing.is_empty()
            && let Some(circuit) = self.circuit()
        {
            let signals = bits.iter().filter_map(|bit| self.signal_of(bit.port));
            if missing::is_needed(circuit, &cone_through_plls(circuit, signals.collect())) {
                lamps.assumed.push(format!(
                    "No source defines {}, so some of these may be wrong.",
                    list(&self.verilated.missing)
                ));
            }
        }
        Ok(lamps)
    }
}
