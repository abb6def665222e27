//! What the window shows: the picture, and under it the status and the keys.

use super::keys::{KeyedBit, KeyedInput};
use anyhow::Result;
use report::Zoom;
use report::canvas::{GLYPH, fill, paste, write};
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

const COMMANDS: [(&str, &str); 4] = [
    ("Space", "pause"),
    ("Enter", "one frame"),
    ("F12", "screenshot"),
    ("Esc", "quit"),
];

const COMMANDS_WHILE_TYPING: [(&str, &str); 2] =
    [("F8", "buttons, pause and quit"), ("F12", "screenshot")];

type Text = Vec<(char, Colour)>;

/// What the keys do just now.
pub(super) struct Keys<'a> {
    pub inputs: &'a [KeyedInput<'a>],
    /// Whether they go to the design's keyboard, if it has one.
    pub typing: Option<bool>,
}

pub(super) struct Screen {
    zoom: Zoom,
    picture_height: i32,
    frame: Frame,
}

impl Screen {
    /// A screen for pictures as large as `first`.
    pub fn new(first: &Frame, zoom: Zoom, keys: &Keys) -> Result<Self> {
        let picture = fitted(first, zoom)?;
        let width = picture.width().max(NARROWEST);
        let not_typing = Keys {
            typing: keys.typing.and(Some(false)),
            ..*keys
        };
        let rows = 1 + legend(&not_typing, width).len() as i32;
        let height = picture.height() + (rows * ROW + 2 * PADDING) as u32;
        Ok(Self {
            zoom,
            picture_height: picture.height() as i32,
            frame: Frame::filled((width, height), PANEL),
        })
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    pub fn draw(&mut self, picture: &Frame, status: &str, keys: &Keys) -> Result<()> {
        let frame = &mut self.frame;
        frame.pixels_mut().fill(PANEL);
        paste(frame, &*fitted(picture, self.zoom)?);
        let (width, height) = (frame.width(), frame.height() as i32);
        fill(frame, 0..width as i32, self.picture_height..height, PANEL);
        let top = self.picture_height + PADDING + 2;
        write(frame, (PADDING, top), 1, status, Colour::WHITE);
        for (row, text) in (1..).zip(legend(keys, width)) {
            for (column, (c, colour)) in (0..).zip(text) {
                let corner = (PADDING + column * GLYPH.0, top + row * ROW);
                write(frame, corner, 1, c.encode_utf8(&mut [0; 4]), colour);
            }
        }
        Ok(())
    }
}

/// Enlarged if that was asked for, or else shrunk if it must be.
fn fitted(picture: &Frame, zoom: Zoom) -> Result<Cow<'_, Frame>> {
    let (width, height) = picture.size();
    let step = width.div_ceil(LARGEST.0).max(height.div_ceil(LARGEST.1));
    Ok(if zoom.scale != 1 {
        Cow::Owned(zoom.enlarge(picture)?)
    } else if step > 1 {
        Cow::Owned(picture.shrunk(step))
    } else {
        Cow::Borrowed(picture)
    })
}

/// Its rows, whose lengths do not depend on the inputs' values.
fn legend(&Keys { inputs, typing }: &Keys, width: u32) -> Vec<Text> {
    let columns = ((width as i32 - 2 * PADDING) / GLYPH.0) as usize;
    let command = |(key, action)| [text(key, KEY), text(action, TEXT)].join(&(' ', TEXT));
    if typing == Some(true) {
        let mut rows = vec![text("The keys go to the design's PS/2 keyboard.", TEXT)];
        rows.extend(flowed(COMMANDS_WHILE_TYPING.map(command).to_vec(), columns));
        return rows;
    }
    let has_key = |input: &&KeyedInput| input.bits.iter().any(|bit| bit.key.is_some());
    let mut entries: Vec<_> = inputs.iter().filter(has_key).map(entry).collect();
    let keyless = inputs.len() - entries.len();
    if keyless > 0 {
        entries.push(text(&format!("({keyless} more without a key)"), OFF));
    }

    if typing.is_some() {
        entries.push(command(("F8", "PS/2 keyboard")));
    }
    let mut rows = flowed(entries, columns);
    rows.extend(flowed(COMMANDS.map(command).to_vec(), columns));
    rows
}

/// Such as `3210 sw=0101`: the keys are in the order of the bits, with `-` for none.
fn entry(input: &KeyedInput) -> Text {
    let key_name = |bit: &KeyedBit| match bit.key {
        Some(key) => format!("{key:?}").replace("Key", ""),
        None => "-".to_owned(),
    };
    let bits = input.bits.iter().rev();
    let name: String = input.control.name.chars().take(LONGEST_NAME).collect();
    let mut entry = text(&bits.clone().map(key_name).collect::<String>(), KEY);
    entry.extend(text(&format!(" {name}="), TEXT));
    entry.extend(bits.map(|bit| if bit.is_lit() { ('1', ON) } else { ('0', OFF) }));
    entry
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
    use minifb::Key;

    #[test]
    fn the_legend_shows_keys_and_values() {
        let controls = [control("sw", 4, false), control("btnL", 1, true)];
        let mut inputs = keys::assign(&controls);
        inputs[0].key_moved(Key::Key1, true);
        let keys = Keys {
            inputs: &inputs,
            typing: None,
        };
        let first_row = String::from_iter(legend(&keys, 640)[0].iter().map(|(c, _)| c));
        assert_eq!(first_row, "3210 sw=0010   Left btnL=0");
    }

    #[test]
    fn full_hd_is_halved_and_keeps_a_thin_line() {
        let mut large = Frame::filled((1920, 1080), Colour::BLACK);
        fill(&mut large, 101..102, 0..1080, Colour::WHITE);
        let small = fitted(&large, Zoom { scale: 1 }).unwrap();
        assert_eq!((small.width(), small.height()), (960, 540));
        assert_eq!(small.pixel(50, 9), Colour::rgb(127, 127, 127));
    }
}
