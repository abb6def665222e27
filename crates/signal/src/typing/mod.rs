//! What is typed at a design: keys on a PS/2 keyboard, and text on a serial line.

pub mod keyboard;
pub mod uart;

use super::units::Frames;
use anyhow::{Context, Result, ensure};
pub use keyboard::Key;
use ports::Bit;
use std::collections::BTreeMap;
use std::fmt;

pub const FRAMES_A_KEY_IS_DOWN: Frames = 4;
const USUAL_BAUD: u32 = 115_200;
const BAUDS: std::ops::RangeInclusive<u32> = 50..=12_000_000;

/// A wire that rests high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Line {
    KeyboardClock,
    KeyboardData,
    Uart,
}

/// Those that a design has.
pub type Lines = BTreeMap<Line, Bit>;

impl Line {
    pub const ALL: [Self; 3] = [Self::KeyboardClock, Self::KeyboardData, Self::Uart];
    pub const KEYBOARD: [Self; 2] = [Self::KeyboardClock, Self::KeyboardData];

    /// What `--pin` calls it.
    pub fn role(self) -> &'static str {
        match self {
            Self::KeyboardClock => "ps2_clock",
            Self::KeyboardData => "ps2_data",
            Self::Uart => "uart",
        }
    }

    pub fn of_role(role: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|line| line.role() == role)
    }
}

/// Levels, each with its time in seconds.
#[derive(Default)]
pub struct Waveform {
    pub levels: Vec<(f64, Line, bool)>,
    /// Until the next may start.
    pub seconds: f64,
}

impl Waveform {
    fn hold(&mut self, line: Line, level: bool, seconds: f64) {
        self.levels.push((self.seconds, line, level));
        self.seconds += seconds;
    }
}

/// All that is typed in one run, each with its frame.
#[derive(Clone, Debug, Default)]
pub struct Typing {
    keys: Vec<(Key, Frames)>,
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

    /// Adds `NAME@FRAME`, and gives the frame.
    pub fn add_key(&mut self, entry: &str) -> Result<Frames> {
        let (name, frame) =
            split(entry).context("a key is given as NAME@FRAME, such as space@1")?;
        self.keys.push((Key::named(name)?, frame));
        Ok(frame)
    }

    /// Adds `TEXT@FRAME`, and gives the frame.
    pub fn add_text(&mut self, entry: &str) -> Result<Frames> {
        let (text, frame) = split(entry).context("a text is given as TEXT@FRAME, such as Hi@1")?;
        self.texts.push((uart::unescaped(text)?, frame));
        self.texts.sort_by_key(|(_, frame)| *frame);
        Ok(frame)
    }

    /// Those that it drives.
    pub fn lines(&self) -> Vec<Line> {
        let is_used = |line: &Line| match line {
            Line::Uart => !self.texts.is_empty(),
            _ => !self.keys.is_empty(),
        };
        Line::ALL.into_iter().filter(is_used).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.lines().is_empty()
    }

    /// What the keyboard has sent by the start of each frame.
    pub fn of_the_keyboard(&self) -> Vec<(Frames, Waveform)> {
        let mut moves: BTreeMap<Frames, Vec<(Key, bool)>> = BTreeMap::new();
        for (later, is_down) in [(FRAMES_A_KEY_IS_DOWN, false), (0, true)] {
            for &(key, frame) in &self.keys {
                let frame = frame.saturating_add(later);
                moves.entry(frame).or_default().push((key, is_down));
            }
        }
        let send = |(frame, moves): (_, Vec<_>)| (frame, keyboard::waveform(&moves));
        moves.into_iter().map(send).collect()
    }

    /// What the serial line starts to send with each frame.
    pub fn of_the_uart(&self) -> Vec<(Frames, Waveform)> {
        let send = |(bytes, frame): &(Vec<u8>, _)| (*frame, uart::waveform(bytes, self.baud()));
        self.texts.iter().map(send).collect()
    }

    /// The first frame by which all is sent.
    pub fn end(&self, frames_a_second: f64) -> Frames {
        let sent = |end: Frames, (frame, wave): &(Frames, Waveform)| {
            end.max(*frame)
                .saturating_add((wave.seconds * frames_a_second).ceil() as Frames)
        };
        let last_release = self.of_the_keyboard().last().map_or(0, |(frame, _)| *frame);
        self.of_the_uart().iter().fold(0, sent).max(last_release)
    }
}

fn split(entry: &str) -> Option<(&str, Frames)> {
    let (what, frame) = entry.rsplit_once('@')?;
    (!what.is_empty()).then_some((what, frame.trim().parse().ok()?))
}

/// Each entry has a space before it.
impl fmt::Display for Typing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (key, frame) in &self.keys {
            write!(f, " key {}@{frame}", key.name)?;
        }
        for (bytes, frame) in &self.texts {
            let text = bytes.escape_ascii();
            write!(f, " uart {text}@{frame} at {}", self.baud())?;
        }
        Ok(())
    }
}
