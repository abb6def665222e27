//! What is typed at a design: on a PS/2 keyboard, with a PS/2 mouse, and on a serial line.

mod device;
pub mod keyboard;
pub mod mouse;
mod peripherals;
mod ps2;
pub mod uart;

use super::units::Frames;
use anyhow::{Context, Result, ensure};
use device::Action;
pub use device::Device;
pub use keyboard::Key;
pub use peripherals::Peripherals;
use ports::Bit;
use std::collections::BTreeMap;
use std::fmt;

pub const FRAMES_A_KEY_IS_DOWN: Frames = 4;
const DOWN: &str = "=down";
const UP: &str = "=up";
const USUAL_BAUD: u32 = 115_200;
const BAUDS: std::ops::RangeInclusive<u32> = 50..=12_000_000;

/// A wire that rests high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Line {
    KeyboardClock,
    KeyboardData,
    MouseClock,
    MouseData,
    Uart,
}

/// Those that a design has.
pub type Lines = BTreeMap<Line, Bit>;

impl Line {
    pub const KEYBOARD: [Self; 2] = [Self::KeyboardClock, Self::KeyboardData];
    pub const MOUSE: [Self; 2] = [Self::MouseClock, Self::MouseData];

    /// What `--pin` calls it.
    pub fn role(self) -> &'static str {
        match self {
            Self::KeyboardClock => "ps2_clock",
            Self::KeyboardData => "ps2_data",
            Self::MouseClock => "mouse_clock",
            Self::MouseData => "mouse_data",
            Self::Uart => "uart",
        }
    }

    pub fn of_role(role: &str) -> Option<Self> {
        let mut all = Self::KEYBOARD
            .into_iter()
            .chain(Self::MOUSE)
            .chain([Self::Uart]);
        all.find(|line| line.role() == role)
    }
}

/// The clock and the data of a PS/2 connector.
pub type Connector = [Bit; 2];

/// The one that has these roles.
pub fn connector(lines: &Lines, [clock, data]: [Line; 2]) -> Option<Connector> {
    Some([*lines.get(&clock)?, *lines.get(&data)?])
}

#[derive(Clone, Copy, Debug)]
struct Move {
    action: Action,
    frame: Frames,
    /// It is the release that follows a tap, and comes before its frame's other moves.
    is_implied: bool,
}

/// All that is typed in one run, each with its frame.
#[derive(Clone, Debug, Default)]
pub struct Typing {
    moves: Vec<Move>,
    has_keys: bool,
    has_a_mouse: bool,
    /// The entries that gave those, with one spelling for each.
    words: String,
    texts: Vec<(Vec<u8>, Frames)>,
    baud: Option<u32>,
}

impl Typing {
    pub fn at_baud(baud: Option<u32>) -> Result<Self> {
        ensure!(
            baud.is_none_or(|baud| BAUDS.contains(&baud)),
            "the baud rate is from {} to {}, such as 9600",
            BAUDS.start(),
            BAUDS.end()
        );
        Ok(Self {
            baud,
            ..Self::default()
        })
    }

    pub fn baud(&self) -> u32 {
        self.baud.unwrap_or(USUAL_BAUD)
    }

    /// Adds `NAME@FRAME`, `NAME=down@FRAME` or `NAME=up@FRAME`, and gives the frame.
    pub fn add_key(&mut self, entry: &str) -> Result<Frames> {
        let (what, frame) = split(entry)
            .context("a key is given as NAME@FRAME, such as space@1, up=down@10 or up=up@25")?;
        let (name, way) = split_way(what);
        let key = Key::named(name)?;
        self.words += &format!(" key {}{way}@{frame}", key.name);
        self.press(|is_down| Action::Key(key, is_down), way, frame);
        Ok(frame)
    }

    /// Adds `X,Y@FRAME`, `wheel=N@FRAME`, or a button as a key is given, and gives the frame.
    pub fn add_mouse(&mut self, entry: &str) -> Result<Frames> {
        let (what, frame) = split(entry).context(mouse::FORMS)?;
        let what = what.replace(' ', "").to_lowercase();
        let (name, way) = split_way(&what);
        if let Some(button) = mouse::button(name) {
            self.press(|is_down| Action::Button(button, is_down), way, frame);
        } else {
            for motion in mouse::motions(&what)? {
                self.add(Action::Motion(motion), frame, false);
            }
        }
        self.words += &format!(" mouse {what}@{frame}");
        Ok(frame)
    }

    fn press(&mut self, action: impl Fn(bool) -> Action, way: &str, frame: Frames) {
        self.add(action(way != UP), frame, false);
        if way.is_empty() {
            self.add(
                action(false),
                frame.saturating_add(FRAMES_A_KEY_IS_DOWN),
                true,
            );
        }
    }

    fn add(&mut self, action: Action, frame: Frames, is_implied: bool) {
        self.has_keys |= !action.is_the_mouses();
        self.has_a_mouse |= action.is_the_mouses();
        self.moves.push(Move {
            action,
            frame,
            is_implied,
        });
    }

    /// Adds `TEXT@FRAME`, and gives the frame.
    pub fn add_text(&mut self, entry: &str) -> Result<Frames> {
        let (text, frame) = split(entry).context("a text is given as TEXT@FRAME, such as Hi@1")?;
        let place = self.texts.partition_point(|(_, other)| *other <= frame);
        self.texts.insert(place, (uart::unescaped(text)?, frame));
        Ok(frame)
    }

    /// Those that it drives, device by device.
    pub fn lines(&self) -> Vec<&'static [Line]> {
        let devices = [
            self.has_keys.then_some(&Line::KEYBOARD[..]),
            self.has_a_mouse.then_some(&Line::MOUSE[..]),
            (!self.texts.is_empty()).then_some(&[Line::Uart][..]),
        ];
        devices.into_iter().flatten().collect()
    }

    pub fn is_empty(&self) -> bool {
        self.moves.is_empty() && self.texts.is_empty()
    }

    /// The first frame by which all is sent.
    pub fn end(&self, frames_a_second: f64) -> Frames {
        let mut moves = BTreeMap::new();
        for Move { action, frame, .. } in &self.moves {
            let seconds = moves.entry(*frame).or_insert(0.0);
            if action.is_the_mouses() {
                *seconds += action.seconds();
            }
        }
        // The moves of a frame start up to a frame before it.
        let whole_frames =
            |(frame, seconds): (_, f64)| (frame, (seconds * frames_a_second).floor());
        let moves = moves.into_iter().map(whole_frames);
        let texts = self.texts.iter().map(|(bytes, frame)| {
            // Bit by bit, since the frames that labs have recorded depend on the rounding.
            let bits = std::iter::repeat_n(1.0 / f64::from(self.baud()), 10 * bytes.len());
            (*frame, bits.sum::<f64>() * frames_a_second)
        });
        let sent = |end: Frames, (frame, length): (Frames, f64)| {
            end.max(frame).saturating_add(length.ceil() as Frames)
        };
        moves.fold(0, sent).max(texts.fold(0, sent))
    }
}

/// A key or a button, and `DOWN`, `UP` or nothing.
fn split_way(what: &str) -> (&str, &'static str) {
    let with = |way| Some((what.strip_suffix(way)?, way));
    with(DOWN).or(with(UP)).unwrap_or((what, ""))
}

fn split(entry: &str) -> Option<(&str, Frames)> {
    let (what, frame) = entry.rsplit_once('@')?;
    (!what.is_empty()).then_some((what, frame.trim().parse().ok()?))
}

/// Each entry has a space before it.
impl fmt::Display for Typing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.words)?;
        for (bytes, frame) in &self.texts {
            let text = bytes.escape_ascii();
            write!(f, " uart {text}@{frame} at {}", self.baud())?;
        }
        Ok(())
    }
}
