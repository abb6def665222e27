//! What a tab asks for. `Command` in `protocol.d.ts` is the other end.

use serde::Deserialize;
use signal::units::Frames;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    /// It has drawn an update, and takes another.
    Ready,
    Raster(bool),
    Source {
        file: String,
        line: usize,
        is_of_the_picture: bool,
    },
    #[serde(untagged)]
    ForThePlayer(Command),
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    Play,
    Pause,
    /// Ends a replay at the frame that it has reached.
    StopHere,
    Step(i64),
    GoTo(Frames),
    Restart,
    Why {
        frame: Frames,
        x: u32,
        y: u32,
    },
    Pin(String),
    Unpin(String),
    Png,
    Gif {
        from: Frames,
    },
    Settings,
    Quit,
    #[serde(untagged)]
    ByHand(Action),
}

/// What the user does to the board.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Toggle(String),
    Button {
        name: String,
        is_down: bool,
    },
    /// `code` is the browser's name for the key's place.
    Key {
        code: String,
        is_down: bool,
    },
    /// Across, down and the wheel, with the buttons left, right and middle from bit 0.
    Mouse {
        motion: [i32; 3],
        buttons: u8,
    },
    Text(String),
    /// Releases every button and key.
    LetGo,
}

impl Action {
    /// As against only ending it.
    pub fn starts_something(&self) -> bool {
        match self {
            Self::Toggle(_) | Self::Text(_) => true,
            Self::Button { is_down, .. } | Self::Key { is_down, .. } => *is_down,
            Self::Mouse { motion, buttons } => *motion != [0; 3] || *buttons != 0,
            Self::LetGo => false,
        }
    }
}
