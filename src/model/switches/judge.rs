//! The switches lab in someone else's design: every pixel exactly, and then what the wrong colours
//! have in common.

use super::colour_of;
use lab::judge::{Judge, Judgement, wrong_pixels};
use lab::{Exact, Scene};
use signal::Frame;
use std::collections::BTreeSet;
use text::words::list;

const CHANNELS: [&str; 3] = ["red", "green", "blue"];

pub(super) struct SwitchesJudge {
    exact: Exact,
    /// Each setting, and the one that would give the colour which it showed.
    seen: BTreeSet<(u32, u32)>,
    is_uneven: bool,
}

impl SwitchesJudge {
    pub fn new(exact: Exact) -> Self {
        Self {
            exact,
            seen: BTreeSet::new(),
            is_uneven: false,
        }
    }

    fn diagnosis(&self) -> Option<String> {
        // What each switch lights alone.
        let lit_by = |switch: u32| Some(self.seen.iter().find(|(set, _)| *set == 1 << switch)?.1);
        let alone: Vec<u32> = (0..12).map(lit_by).collect::<Option<_>>()?;
        let is_always =
            |rule: &dyn Fn(u32) -> u32| self.seen.iter().all(|&(set, shown)| shown == rule(set));
        if self.is_uneven || is_always(&|set| set) {
            return None;
        }
        if is_always(&|_| alone[0]) {
            let colour = colour_of(alone[0]);
            let what = "the picture does not follow the switches";
            return Some(format!("{what}: it is {colour} whatever they are"));
        }
        if is_always(&|set| set ^ 0xFFF) {
            return Some("every switch is inverted: it lights its bit when it is off".to_owned());
        }
        let together = |set| ones(set).fold(0, |lit, switch| lit | alone[switch]);
        is_always(&together).then(|| miswiring(&alone))
    }
}

/// Words a wiring in which switch n lights the bits `alone[n]`.
fn miswiring(alone: &[u32]) -> String {
    let feeds = |channel: usize, order: [usize; 4], to: usize| {
        (0..4).all(|bit| alone[4 * channel + bit] == 1 << (4 * to + order[bit]))
    };
    let (straight, reversed) = ([0, 1, 2, 3], [3, 2, 1, 0]);
    let mut faults = Vec::new();
    for (channel, name) in CHANNELS.iter().enumerate() {
        let switches = format!("sw[{}:{}]", 4 * channel + 3, 4 * channel);
        if let Some(to) = (0..3).find(|&to| feeds(channel, straight, to)) {
            let other = CHANNELS[to];
            if !feeds(to, straight, channel) {
                faults.push(format!("{switches} gives {other}, expected {name}"));
            } else if channel < to {
                faults.push(format!("{name} and {other} are exchanged"));
            }
        } else if feeds(channel, reversed, channel) {
            faults.push(format!("{name}'s bits are reversed"));
        } else if alone[4 * channel..][..4] == [0; 4] {
            faults.push(format!("{name} does not follow {switches}"));
        } else {
            for switch in ones(0xF << (4 * channel)).filter(|&n| alone[n] != 1 << n) {
                let (lit, own) = (bits(alone[switch]), bits(1 << switch));
                faults.push(format!("sw[{switch}] lights {lit}, expected {own}"));
            }
        }
    }
    faults.join("; ")
}

/// The numbers of the bits that are 1.
fn ones(bits: u32) -> impl Iterator<Item = usize> {
    (0..12).filter(move |bit| bits >> bit & 1 == 1)
}

fn bits(lit: u32) -> String {
    let names = ones(lit).map(|bit| format!("{}[{}]", CHANNELS[bit / 4], bit % 4));
    match lit {
        0 => "nothing".to_owned(),
        _ => list(&Vec::from_iter(names)),
    }
}

impl Judge for SwitchesJudge {
    fn look(&mut self, scene: &Scene, picture: &Frame) -> Judgement {
        let (setting, colour) = (scene.input("sw"), picture.pixel(0, 0));
        let mut judgement = self.exact.look(scene, picture);
        if !judgement.findings.is_empty() {
            self.is_uneven |= picture.pixels().iter().any(|other| *other != colour);
        }
        let [red, green, blue] = colour.channels().map(|level| u32::from(level >> 4));
        self.seen.insert((setting, blue << 8 | green << 4 | red));
        // A design with no switches at all is black too.
        if setting == 0 {
            judgement.tested.clear();
        }
        judgement
    }

    fn conclude(&mut self) -> Judgement {
        Judgement::saying(self.diagnosis().map(|cause| wrong_pixels(&["W1"], cause)))
    }
}
