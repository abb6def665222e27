//! Every setting of the switches, and every scale.

use super::ball::MOST_FRAMES;
use super::{BALL, FAST_BALL, SCALED, THIRDS};
use lab::{Audience, Build, Scenario, Step};

pub(super) fn scenarios(build: &Build, audience: Audience) -> Vec<Scenario> {
    let show = |sw, btn| Step::set(&[("sw", sw), ("btn", btn)]);
    if build.name == FAST_BALL {
        return vec![vec![show(BALL, 0).hold(8)]];
    }
    let rows = [0b0001, 0b0010, 0b0100, 0b1000];
    let mut settings = vec![show(1, 0)];
    settings.extend((0..16).map(|sw| match sw {
        THIRDS..=12 => show(sw, 0).golden(&format!("sw-{sw:04b}")),
        BALL if audience == Audience::OurRtl => show(sw, 0).hold(6).golden("sw-1110"),
        _ => show(sw, 0),
    }));
    // The buttons must not disturb the patterns that they do not scale.
    settings.extend([show(1, 0b0011), show(THIRDS, 0b0100)]);
    settings.extend([show(5, 0b1111), show(6, 0b1000)]);
    let mut scales = vec![show(1, 0)];
    for sw in SCALED {
        scales.extend(rows.map(|btn| show(sw, btn)));
        scales.extend([show(sw, 0b0011), show(sw, 0b1100)]);
    }
    let other_chords = (5..16).filter(|btn| !rows.contains(btn));
    settings.extend(other_chords.map(|btn| show(0b0111 + btn % 4, btn)));
    let mut scenarios = vec![settings, scales];
    if audience == Audience::AnyDesign {
        scenarios.push(vec![show(1, 0), show(BALL, 0).until_judged(MOST_FRAMES)]);
    }
    scenarios
}
