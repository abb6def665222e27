//! What the window shows: the picture, and under it the status and the keys.

use crate::keys::Input;
use crate::player::Player;
use anyhow::Result;
use report::canvas::{GLYPH, enlarged, fill, paste, write};
use signal::{Colour, Frame};
use std::borrow::Cow;

/// The largest picture that leaves room for the legend on a laptop.
const LARGEST: (u32, u32) = (1280, 768);
const NARROWEST: u32 = 640;
const PADDING: i32 = 8;
const ROW: i32 = GLYPH.1 + 4;
const LONGEST_NAME: usize = 20;

const PANEL: Colour = Colour::rgb(32, 36, 44);
const TEXT: Colour = Colour::rgb(208, 214, 222);
const KEY: Colour = Colour::rgb(255, 196, 84);
const ON: Colour = Colour::rgb(96, 232, 136);
const OFF: Colour = Colour::rgb(128, 136, 148);

type Text = Vec<(char, Colour)>;

pub struct Screen {
    scale: u32,
    picture_height: i32,
    pub frame: Frame,
}

impl Screen {
    /// A screen for pictures as large as the player's first, and for its longer legend.
    pub fn new(player: &Player, scale: u32) -> Result<Self> {
        let (width, height) = fitted(&player.picture, scale)?.size();
        let width = width.max(NARROWEST);
        let rows = 1 + legend(&player.inputs, player.typing.and(Some(false)), width).len() as i32;
        Ok(Self {
            scale,
            picture_height: height as i32,
            frame: Frame::filled((width, height + (rows * ROW + 2 * PADDING) as u32), PANEL),
        })
    }

    pub fn draw(&mut self, player: &Player) -> Result<()> {
        let frame = &mut self.frame;
        frame.pixels_mut().fill(PANEL);
        paste(frame, (0, 0), &*fitted(&player.picture, self.scale)?);
        let (width, height) = (frame.width(), frame.height() as i32);
        fill(frame, 0..width as i32, self.picture_height..height, PANEL);
        let top = self.picture_height + PADDING + 2;
        write(frame, (PADDING, top), 1, &player.status(), Colour::WHITE);
        for (row, text) in (1..).zip(legend(&player.inputs, player.typing, width)) {
            for (column, (c, colour)) in (0..).zip(text) {
                let corner = (PADDING + column * GLYPH.0, top + row * ROW);
                write(frame, corner, 1, c.encode_utf8(&mut [0; 4]), colour);
            }
        }
        Ok(())
    }
}

/// Enlarged if that was asked for, or else shrunk if it must be.
fn fitted(picture: &Frame, scale: u32) -> Result<Cow<'_, Frame>> {
    let (width, height) = picture.size();
    match width.div_ceil(LARGEST.0).max(height.div_ceil(LARGEST.1)) {
        step @ 2.. if scale == 1 => Ok(Cow::Owned(picture.shrunk(step))),
        _ => enlarged(picture, scale),
    }
}

/// Its rows, whose lengths do not depend on the inputs' values.
fn legend(inputs: &[Input], typing: Option<bool>, width: u32) -> Vec<Text> {
    let columns = ((width as i32 - 2 * PADDING) / GLYPH.0) as usize;
    let command = |key, action| [text(key, KEY), text(action, TEXT)].join(&(' ', TEXT));
    let screenshot = command("F12", "screenshot");
    if typing == Some(true) {
        let notice = text("The keys go to the design's PS/2 keyboard.", TEXT);
        let commands = vec![command("F8", "buttons, pause and quit"), screenshot];
        return [vec![notice], flowed(commands, columns)].concat();
    }
    let has_key = |input: &&Input| input.bits.iter().any(|bit| bit.key.is_some());
    let mut entries = Vec::from_iter(inputs.iter().filter(has_key).map(entry));
    let keyless = inputs.len() - entries.len();
    if keyless > 0 {
        entries.push(text(&format!("({keyless} more without a key)"), OFF));
    }
    entries.extend(typing.map(|_| command("F8", "PS/2 keyboard")));
    let (pause, step) = (command("Space", "pause"), command("Enter", "one frame"));
    let commands = vec![pause, step, screenshot, command("Esc", "quit")];
    [flowed(entries, columns), flowed(commands, columns)].concat()
}

/// Such as `3210 sw=0101`: the keys are in the order of the bits, with `-` for none.
fn entry(input: &Input) -> Text {
    let bits = input.bits.iter().rev();
    let keys = String::from_iter(bits.clone().map(|bit| bit.key.as_deref().unwrap_or("-")));
    let name = format!(" {:.LONGEST_NAME$}=", input.control.name);
    let value = bits.map(|bit| if bit.is_lit() { ('1', ON) } else { ('0', OFF) });
    [text(&keys, KEY), text(&name, TEXT), value.collect()].concat()
}

fn text(text: &str, colour: Colour) -> Text {
    text.chars().map(|c| (c, colour)).collect()
}

fn flowed(entries: Vec<Text>, columns: usize) -> Vec<Text> {
    const GAP: [(char, Colour); 3] = [(' ', TEXT); 3];
    let mut rows: Vec<Text> = Vec::new();
    for entry in entries {
        match rows.last_mut() {
            Some(row) if row.len() + GAP.len() + entry.len() <= columns => {
                row.extend(GAP.into_iter().chain(entry));
            }
            _ => rows.extend(entry.chunks(columns).map(<[_]>::to_vec)),
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::keys;
    use crate::tests::control;

    #[test]
    fn the_legend_shows_keys_and_values() {
        let controls = [control("sw", 4, false), control("btnL", 1, true)];
        let mut inputs = keys::assign(&controls);
        inputs[0].key_moved("1", true);
        let first_row = String::from_iter(legend(&inputs, None, 640)[0].iter().map(|(c, _)| c));
        assert_eq!(first_row, "3210 sw=0010   Left btnL=0");
    }

    #[test]
    fn full_hd_is_halved_and_keeps_a_thin_line() {
        let mut large = Frame::filled((1920, 1080), Colour::BLACK);
        fill(&mut large, 101..102, 0..1080, Colour::WHITE);
        let small = fitted(&large, 1).unwrap();
        assert_eq!(small.size(), (960, 540));
        assert_eq!(small.pixel(50, 9), Colour::rgb(127, 127, 127));
    }
}
