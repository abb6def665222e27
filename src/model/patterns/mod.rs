//! The patterns lab: test patterns chosen by switches and scaled by buttons.

mod picture;

use lab::{Build, Model, Scenario, Scene, Step};
use signal::{Colour, Frame};
use std::ops::RangeInclusive;

const THIRDS: u32 = 0b0100;
const SCALED: RangeInclusive<u32> = 0b0111..=0b1010;
const BALL: u32 = 0b1110;
const BALL_SIDE: i32 = 20;
const PICTURE_SIDE: i32 = 28;

const BALL_START: (i32, i32) = (100, 60);

/// At its real speed the ball takes a thousand frames to meet all four edges, so one build is faster.
const FAST_BALL: &str = "fast-ball";

pub(super) struct Patterns;

impl Model for Patterns {
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame {
        picture::paint(scene, size)
    }

    /// A width that three does not divide leaves each border of the thirds open by a pixel or two.
    fn paint_like(&self, scene: &Scene, shown: &Frame) -> Frame {
        if scene.input("sw") != THIRDS {
            return self.paint(scene, shown.size());
        }
        let (width, height) = shown.size();
        let [green, blue] = [1, 2].map(|band| {
            let (first, last) = (band * (width / 3), band * width.div_ceil(3));
            let begins = |&x: &u32| shown.pixel(x, height / 2) != shown.pixel(x - 1, height / 2);
            (first..=last).find(begins).unwrap_or(first)
        });
        let bands = [Colour::RED, Colour::GREEN, Colour::BLUE];
        Frame::from_fn(width, height, |x, _| {
            bands[usize::from(x >= green) + usize::from(x >= blue)]
        })
    }

    fn requirement_of(&self, scene: &Scene) -> &str {
        let on_first_leg = scene.position.0 - BALL_START.0 == scene.position.1 - BALL_START.1;
        match scene.input("sw") {
            1..=3 => "P1",
            sw @ 4..=12 => ["P2", "P3", "P4", "P5", "P6", "P7", "P8", "P9", "P10"][sw as usize - 4],
            BALL if on_first_leg => "P11",
            BALL => "P12",
            _ => "P13",
        }
    }

    fn stimulus(&self, build: &Build) -> Vec<Scenario> {
        let show = |sw, btn| Step::set(&[("sw", sw), ("btn", btn)]);
        if build.name == FAST_BALL {
            return vec![vec![show(BALL, 0).hold(8)]];
        }
        let rows = [0b0001, 0b0010, 0b0100, 0b1000];
        let mut settings = vec![show(1, 0)];
        settings.extend((0..16).map(|sw| match sw {
            THIRDS..=12 => show(sw, 0).golden(&format!("sw-{sw:04b}")),
            BALL => show(sw, 0).hold(6).golden("sw-1110"),
            _ => show(sw, 0),
        }));
        // The buttons must not disturb the patterns that they do not scale.
        settings.extend([show(1, 0b0011), show(THIRDS, 0b0100)]);
        settings.extend([show(5, 0b1111), show(6, 0b1000)]);
        let other_chords = (5..16).filter(|btn| !rows.contains(btn));
        settings.extend(other_chords.map(|btn| show(0b0111 + btn % 4, btn)));
        let mut scales = vec![show(1, 0)];
        for sw in SCALED {
            scales.extend(rows.map(|btn| show(sw, btn)));
            scales.extend([show(sw, 0b0011), show(sw, 0b1100)]);
        }
        vec![settings, scales]
    }

    fn start(&self) -> (i32, i32) {
        BALL_START
    }

    /// Bouncing between two walls is straight motion, folded.
    fn next_position(&self, _: &Scene, build: &Build, clocks: u64) -> (i32, i32) {
        let is_fast = build.name == FAST_BALL;
        let clocks_a_step = if is_fast { 4096 } else { 524_288 };
        let fold = |start: i32, screen: u32| {
            let room = u64::from(screen) - BALL_SIDE as u64;
            let travelled = (start as u64 + clocks / clocks_a_step) % (2 * room);
            travelled.min(2 * room - travelled) as i32
        };
        let (width, height) = build.timing.size();
        (fold(BALL_START.0, width), fold(BALL_START.1, height))
    }

    fn shows_motion(&self, scene: &Scene) -> bool {
        scene.input("sw") == BALL
    }
}
