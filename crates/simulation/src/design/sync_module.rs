//! A module that only makes the syncs and video-on, as the first part of most labs does.

use super::{Design, reset};

use anyhow::Result;
use pinout::Pinout;
use ports::{ActiveBit, Direction, VideoPins};
use signal::Colour;
use verilator::Watch;

/// More than a frame of the usual timings.
const CLOCKS_WATCHED: u64 = 2_000_000;

impl Design {
    /// A whole design whose colour pins were not recognised must not pass for one, and nor must what
    /// is left of a design whose top is missing.
    pub(super) fn is_a_sync_module(&self, pinout: &Pinout) -> bool {
        let (project, video) = (&self.project, &pinout.video);
        let ports = self.verilated.model.ports.iter();
        let mut buses = ports.filter(|port| port.direction != Direction::Input && port.width > 1);
        let needed = project.needed_by(self.top).unwrap_or_default();
        let is_its_own = |other| {
            let text = project.normalised_text(other);
            needed.iter().any(|&id| project.normalised_text(id) == text)
        };
        let mut hardware = project
            .units()
            .filter(|&id| !project.unit(id).ports.is_empty());
        let has_own_outputs = pinout::video_on(&self.verilated.model.ports).is_some()
            || buses.clone().next().is_some();
        video.hsync.is_some()
            && video.vsync.is_some()
            && has_own_outputs
            && buses.all(|port| pinout::is_a_coordinate(&port.name))
            && pinout.layout.is_none()
            && self.options.lab.is_none()
            && (self.options.top.is_some() || hardware.all(is_its_own))
    }

    /// A pin that is named `blank` may be active at either level, so the picture is taken to be
    /// at the level that it has for most of the time.
    pub(super) fn video_on(&self, pinout: &Pinout) -> Result<Option<ActiveBit>> {
        let model = &self.verilated.model;
        let bit = match pinout::video_on(&model.ports) {
            None => return Ok(None),
            Some((bit, Some(active_high))) => return Ok(Some(ActiveBit { bit, active_high })),
            Some((bit, None)) => bit,
        };
        let video = VideoPins {
            colour: [vec![bit], Vec::new(), Vec::new()],
            blank: None,
            ..pinout.video.clone()
        };
        let (mut simulator, ..) = self.simulator(pinout, Watch::Video(video))?;
        reset::confirm(&mut simulator, pinout)?;
        let end = CLOCKS_WATCHED * simulator.clock_ticks();
        let (mut high_ticks, mut last) = (0, (0, false));
        simulator.start()?.for_each_change(end, |tick, levels| {
            high_ticks += if last.1 { tick - last.0 } else { 0 };
            last = (tick, levels.colour() != Colour::BLACK);
        })?;
        let active_high = 2 * high_ticks > end;
        Ok(Some(ActiveBit { bit, active_high }))
    }
}
