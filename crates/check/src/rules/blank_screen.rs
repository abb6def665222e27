//! Syncs with no colour, where no lab says what the picture should be.

use crate::run::Observation;
use diagnostics::{Code, Finding};
use driver::Screen;

pub fn rule(screen: &Screen, seen: &Observation, _: &[Finding]) -> Vec<Finding> {
    let is_dark = !seen.is_lit && !seen.is_pulsed && !seen.is_disturbed && seen.frames > 0;
    let is_dark = is_dark && !screen.has_unknown_pixels;
    if !is_dark || screen.knows_picture || screen.dut.source.sync_module().is_some() {
        return Vec::new();
    }
    let black = Finding::warning(Code::BlankScreen, "every visible pixel is black");
    vec![black.help("the syncs run, but no colour reaches the pins")]
}

#[cfg(test)]
mod tests {
    use crate::rules::signal_generator::*;

    #[test]
    fn one_lit_pixel_is_enough() {
        assert_eq!(codes(&Timing::standard(), |_, _| false), ["blank-screen"]);
        assert!(codes(&Timing::standard(), |x, y| (x, y) == (9, 9)).is_empty());
    }
}
