//! One entry of `--set`, `--key`, `--mouse` or `--uart`.

use crate::Test;
use signal::typing::uart;
use signal::units::Frames;

/// As the option spells it, such as `sw=3@10`, `up=down@10`, `20,-5@10` or `Hi\r@10`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    Set(String),
    Key(String),
    Mouse(String),
    Uart(String),
}

impl Input {
    /// Any bytes on the serial line.
    pub fn text(bytes: &[u8], frame: Frames) -> Self {
        Self::Uart(format!("{}@{frame}", uart::escaped(bytes)))
    }

    /// The option, and its value.
    pub fn words(&self) -> (&'static str, &str) {
        match self {
            Self::Set(entry) => ("--set", entry),
            Self::Key(entry) => ("--key", entry),
            Self::Mouse(entry) => ("--mouse", entry),
            Self::Uart(entry) => ("--uart", entry),
        }
    }
}

impl Test {
    pub fn add(&mut self, input: Input) {
        match input {
            Input::Set(entry) => self.set.push(entry),
            Input::Key(entry) => self.key.push(entry),
            Input::Mouse(entry) => self.mouse.push(entry),
            Input::Uart(entry) => self.uart.push(entry),
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        itertools::chain!(
            self.key.iter().cloned().map(Input::Key),
            self.mouse.iter().cloned().map(Input::Mouse),
            self.uart.iter().cloned().map(Input::Uart),
            self.set.iter().cloned().map(Input::Set),
        )
    }
}
