//! A trace's first unknown value after start-up.

use crate::run::Observation;
use diagnostics::{Aspect, Code, Finding};
use driver::screen::Screen;
use signal::levels::Levels;

pub fn rule(screen: &Screen, _: &Observation, _: &[Finding]) -> Vec<Finding> {
    let (mode, Some((tick, levels))) = (&screen.mode, screen.scanner.unknown()) else {
        return Vec::new();
    };
    let (frame, x, y) = mode.place_of(tick);
    let (width, height) = mode.timing.size();
    let (code, pin, aspect) = match (
        levels.has(Levels::HSYNC_UNKNOWN),
        levels.has(Levels::VSYNC_UNKNOWN),
    ) {
        (true, _) => (Code::UnsteadySync, "hsync", Some(Aspect::HsyncPulse)),
        (_, true) => (Code::UnsteadySync, "vsync", Some(Aspect::VsyncPulse)),
        _ => (
            Code::Pixel,
            "the colour",
            (x >= width || y >= height).then_some(Aspect::VideoOnBothWays),
        ),
    };
    let time = mode.tick_seconds.map_or(String::new(), |seconds| {
        format!(
            ", {} ns into the trace",
            (tick as f64 * seconds * 1e9).round()
        )
    });
    let found = Finding::error(
        code,
        format!("{pin} is unknown (x, U or z) at ({x}, {y}) of frame {frame}{time}"),
    );
    vec![
        found
            .about(aspect.as_slice())
            .help(
                "a register that it depends on has no reset or initial value, or two drivers clash",
            )
            .when(tick),
    ]
}
