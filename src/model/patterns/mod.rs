//! The patterns lab: test patterns chosen by switches and scaled by buttons.

mod ball;
mod course;
mod free_settings;
mod judge;
mod picture;
mod stimulus;

use lab::judge::Judge;
use lab::{Audience, Build, Exact, Input, Lab, Model, Scenario, Scene, SheetRow};
use signal::Frame;
use std::ops::RangeInclusive;

const THIRDS: u32 = 0b0100;
const SCALED: RangeInclusive<u32> = 0b0111..=0b1010;
const BALL: u32 = 0b1110;
const BALL_SIDE: i32 = 20;
const PICTURE_SIDE: i32 = 28;
/// The settings that the assignment leaves for solid blue, the disc and the ROM picture.
const FREE_SETTINGS: [u32; 5] = [0b0011, 0b1011, 0b1100, 0b1101, 0b1111];

const BALL_START: (i32, i32) = (100, 60);

/// At its real speed the ball takes a thousand frames to meet all four edges, so one build is faster.
const FAST_BALL: &str = "fast-ball";

pub(super) fn lab() -> Lab {
    let full_hd = Build::new("1920x1080", 148.5e6, 1);
    let fixed = |label, text| SheetRow::new(label, text).needing(&["sw"]);
    let scaled = |label, text| SheetRow::new(label, text).needing(&["sw", "btn"]);
    let ball = "sw 1110: a red 20x20 ball on black moves diagonally and never tears";
    Lab {
        name: "patterns".to_owned(),
        summary: "test patterns at 1080p (Zybo Z7 with Pmod VGA)".to_owned(),
        rtl_folder: "patterns".to_owned(),
        depth: [4, 4, 4],
        inputs: vec![
            Input::switches(4, "which pattern"),
            Input::buttons(4, "the scale of the ramps and checkerboards").shown_with("sw", 0b0111),
        ],
        builds: vec![
            full_hd.clone(),
            Build::new("640x480", 25e6, 1).with_parameter("FULL_HD=0"),
            Build {
                name: FAST_BALL.to_owned(),
                ..full_hd.with_parameter("BALL_DIVIDER_BITS=12")
            },
        ],
        requirements: vec![
            fixed("P1", "sw 0001 and 0010: solid red and solid green"),
            fixed("P2", "sw 0100: thirds of red, green and blue"),
            fixed("P3", "sw 0101: eight colour bars"),
            fixed("P4", "sw 0110: eight grey bars"),
            scaled("P5", "sw 0111: a grey ramp from x, scaled by btn"),
            scaled("P6", "sw 1000: a grey ramp from y, scaled by btn"),
            scaled("P7", "sw 1001: a checkerboard, scaled by btn"),
            scaled("P8", "sw 1010: a nested checkerboard, chosen by btn"),
            fixed("P9", "a disc, by the circle equation"),
            fixed("P10", "a 28x28 one-bit picture from a ROM"),
            fixed("P11", ball),
            fixed("P12", "the ball bounces off all four edges"),
            fixed("P13", "sw 0000, and every other setting, is black"),
        ],
        model: Box::new(Patterns),
    }
}

struct Patterns;

impl Model for Patterns {
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame {
        picture::paint(scene, size)
    }

    fn requirement_of(&self, scene: &Scene) -> &str {
        let on_first_leg = scene.position.0 - BALL_START.0 == scene.position.1 - BALL_START.1;
        match scene.input("sw") {
            1..=3 => "P1",
            setting @ 4..=12 => {
                ["P2", "P3", "P4", "P5", "P6", "P7", "P8", "P9", "P10"][setting as usize - 4]
            }
            BALL if on_first_leg => "P11",
            BALL => "P12",
            _ => "P13",
        }
    }

    fn stimulus(&self, build: &Build, audience: Audience) -> Vec<Scenario> {
        stimulus::scenarios(build, audience)
    }

    fn judge(&self, exact: Exact, audience: Audience) -> Option<Box<dyn Judge>> {
        Some(match audience {
            Audience::OurRtl => Box::new(exact),
            Audience::AnyDesign => Box::new(judge::PatternsJudge::new(exact)),
        })
    }

    fn forgives_early_vsync(&self) -> bool {
        true
    }

    fn start(&self) -> (i32, i32) {
        BALL_START
    }

    /// Bouncing between two walls is straight motion, folded.
    fn next_position(&self, _: &Scene, build: &Build, clocks: u64) -> (i32, i32) {
        let clocks_a_step = if build.name == FAST_BALL {
            4096
        } else {
            524_288
        };
        let steps = clocks / clocks_a_step;
        let fold = |start: i32, screen: u32| {
            let room = u64::from(screen) - BALL_SIDE as u64;
            let travelled = (start as u64 + steps) % (2 * room);
            travelled.min(2 * room - travelled) as i32
        };
        let (width, height) = build.timing.size();
        (fold(BALL_START.0, width), fold(BALL_START.1, height))
    }

    fn shows_motion(&self, scene: &Scene) -> bool {
        scene.input("sw") == BALL
    }
}
