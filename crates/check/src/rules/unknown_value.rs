//! A trace's first unknown value after start-up.

use crate::run::Observation;
use diagnostics::Aspect::{HsyncPulse, VideoOnBothWays, VsyncPulse};
use diagnostics::{Code, Finding};
use driver::Screen;
use signal::levels::Levels;

pub fn rule(Screen { mode, scanner, .. }: &Screen, _: &Observation, _: &[Finding]) -> Vec<Finding> {
    let Some((tick, levels)) = scanner.unknown() else {
        return Vec::new();
    };
    let ((frame, x, y), (width, height)) = (mode.place_of(tick), mode.timing.size());
    let (code, pin, aspect) = if levels.has(Levels::HSYNC_UNKNOWN) {
        (Code::UnsteadySync, "hsync", Some(HsyncPulse))
    } else if levels.has(Levels::VSYNC_UNKNOWN) {
        (Code::UnsteadySync, "vsync", Some(VsyncPulse))
    } else {
        let outside = (x >= width || y >= height).then_some(VideoOnBothWays);
        (Code::Pixel, "the colour", outside)
    };
    let mut statement = format!("{pin} is unknown (x, U or z) at ({x}, {y}) of frame {frame}");
    if let Some(seconds) = mode.tick_seconds {
        let nanoseconds = (tick as f64 * seconds * 1e9).round();
        statement += &format!(", {nanoseconds} ns into the trace");
    }
    let help = "a register that it depends on has no reset or initial value, or two drivers clash";
    let found = Finding::error(code, statement).about(aspect.as_slice());
    vec![found.help(help).when(tick)]
}
