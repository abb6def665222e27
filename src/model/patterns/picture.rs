//! What each setting shows.

use super::{BALL, BALL_SIDE, PICTURE_SIDE, THIRDS};
use lab::Scene;
use signal::{Colour, Frame};

/// One row of the buttons' table.
struct Scale {
    ramp_shift: u32,
    checker_bit: u32,
    nested_shift: u32,
    combine: fn(u32, u32) -> u32,
}

fn scale_of(buttons: u32) -> Option<Scale> {
    let row = |ramp_shift, checker_bit, nested_shift, combine| Scale {
        ramp_shift,
        checker_bit,
        nested_shift,
        combine,
    };
    match buttons {
        0b0000 => Some(row(0, 5, 3, |x, y| x & y)),
        0b0001 => Some(row(1, 6, 3, |x, y| x | y)),
        0b0010 => Some(row(2, 7, 3, |x, y| x ^ y)),
        0b0100 => Some(row(3, 8, 4, |x, y| x ^ y)),
        0b1000 => Some(row(8, 9, 5, |x, y| x ^ y)),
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
    match (scene.input("sw"), scale_of(scene.input("btn"))) {
        (0b0001, _) => bands(&[Colour::RED]),
        (0b0010, _) => bands(&[Colour::GREEN]),
        (0b0011, _) => bands(&[Colour::BLUE]),
        (THIRDS, _) => bands(&[Colour::RED, Colour::GREEN, Colour::BLUE]),
        (0b0101, _) => {
            bands(&[0xFFF, 0xFF0, 0x0FF, 0x0F0, 0xF0F, 0xF00, 0x00F, 0x000].map(Colour::rgb12))
        }
        (0b0110, _) => bands(&[0xF, 0xE, 0xC, 0xA, 0x8, 0x6, 0x2, 0x0].map(grey)),
        (0b0111, Some(scale)) => Frame::from_fn(width, height, |x, _| grey(x >> scale.ramp_shift)),
        (0b1000, Some(scale)) => Frame::from_fn(width, height, |_, y| grey(y >> scale.ramp_shift)),
        (0b1001, Some(scale)) => Frame::from_fn(width, height, |x, y| {
            grey(15 * (((x ^ y) >> scale.checker_bit) & 1))
        }),
        (0b1010, Some(scale)) => Frame::from_fn(width, height, |x, y| {
            grey((scale.combine)(x, y) >> scale.nested_shift)
        }),
        (0b1011, _) => sprite(centre, Colour::rgb12(0xFF0), |x, y| {
            x * x + y * y <= 200 * 200
        }),
        (0b1100, _) => {
            let corner = (centre.0 - PICTURE_SIDE / 2, centre.1 - PICTURE_SIDE / 2);
            sprite(corner, Colour::WHITE, framed_letter)
        }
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
