//! What each setting shows.

use super::{BALL, BALL_SIDE, PICTURE_SIDE, THIRDS};
use lab::Scene;
use signal::{Colour, Frame};

const BARS: [u16; 8] = [0xFFF, 0xFF0, 0x0FF, 0x0F0, 0xF0F, 0xF00, 0x00F, 0x000];

/// Gives the grey level at (x, y).
type Levels = fn(u32, u32) -> u32;

/// The buttons' table: a ramp's lowest bit, the checkerboard's bit, and the nested checkerboard.
fn scale_of(buttons: u32) -> Option<(u32, u32, Levels)> {
    match buttons {
        0b0000 => Some((0, 5, |x, y| (x & y) >> 3)),
        0b0001 => Some((1, 6, |x, y| (x | y) >> 3)),
        0b0010 => Some((2, 7, |x, y| (x ^ y) >> 3)),
        0b0100 => Some((3, 8, |x, y| (x ^ y) >> 4)),
        0b1000 => Some((8, 9, |x, y| (x ^ y) >> 5)),
        _ => None,
    }
}

pub(super) fn paint(scene: &Scene, (width, height): (u32, u32)) -> Frame {
    let grey = |level: u32| Colour::rgb12(0x111 * (level % 16) as u16);
    let bands = |colours: &[Colour]| {
        let band = width / colours.len() as u32;
        Frame::from_fn(width, height, |x, _| {
            colours[((x / band) as usize).min(colours.len() - 1)]
        })
    };
    let sprite = |(left, top): (i32, i32), ink, covers: fn(i32, i32) -> bool| {
        Frame::from_fn(width, height, |x, y| {
            let lit = covers(x as i32 - left, y as i32 - top);
            if lit { ink } else { Colour::BLACK }
        })
    };
    let centre = (width as i32 / 2, height as i32 / 2);
    let corner = (centre.0 - PICTURE_SIDE / 2, centre.1 - PICTURE_SIDE / 2);
    let disc = |x, y| x * x + y * y <= 200 * 200;
    match (scene.input("sw"), scale_of(scene.input("btn"))) {
        (0b0001, _) => bands(&[Colour::RED]),
        (0b0010, _) => bands(&[Colour::GREEN]),
        (0b0011, _) => bands(&[Colour::BLUE]),
        (THIRDS, _) => bands(&[Colour::RED, Colour::GREEN, Colour::BLUE]),
        (0b0101, _) => bands(&BARS.map(Colour::rgb12)),
        (0b0110, _) => bands(&[0xF, 0xE, 0xC, 0xA, 0x8, 0x6, 0x2, 0x0].map(grey)),
        (0b0111, Some((bit, _, _))) => Frame::from_fn(width, height, |x, _| grey(x >> bit)),
        (0b1000, Some((bit, _, _))) => Frame::from_fn(width, height, |_, y| grey(y >> bit)),
        (0b1001, Some((_, bit, _))) => {
            Frame::from_fn(width, height, |x, y| grey(15 * (((x ^ y) >> bit) & 1)))
        }
        (0b1010, Some((_, _, nested))) => Frame::from_fn(width, height, |x, y| grey(nested(x, y))),
        (0b1011, _) => sprite(centre, Colour::rgb12(0xFF0), disc),
        (0b1100, _) => sprite(corner, Colour::WHITE, framed_letter),
        (BALL, _) => sprite(scene.position, Colour::RED, ball),
        _ => bands(&[Colour::BLACK]),
    }
}

/// The pixels whose centres lie in the circle that fills the ball's square.
fn ball(x: i32, y: i32) -> bool {
    let (dx, dy) = (2 * x + 1 - BALL_SIDE, 2 * y + 1 - BALL_SIDE);
    dx * dx + dy * dy <= BALL_SIDE * BALL_SIDE
}

fn framed_letter(x: i32, y: i32) -> bool {
    let stem = matches!((x, y), (6..=9, 5..=22));
    let arms = matches!((x, y), (6..=21, 5..=8) | (6..=17, 12..=15));
    let frame = matches!((x, y), (0 | 27, 0..=27) | (0..=27, 0 | 27));
    stem || arms || frame
}
