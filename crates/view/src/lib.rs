//! The workbench. In: a command's settings. Out: a page on the loopback address, on which the design
//! runs, is checked, and is built again whenever it is saved.

mod build;
mod builder;
mod checker;
mod checkpoints;
mod command;
mod display;
mod hands;
mod inputs;
mod pace;
mod panels;
mod player;
mod recording;
mod run;
mod saving;
mod server;
mod tab;
mod timeline;
mod trouble;
mod why;
mod worker;

pub use server::Server;

use anyhow::Result;
use builder::Builder;
use display::Display;
use driver::Settings;
use player::Player;
use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;

/// A tab that sends more than this waits for the player.
const MOST_EVENTS_WAITING: usize = 1024;

/// Runs until the user quits. `settings` are as the command line gave them, and `out` is the folder
/// for what the user saves.
pub fn view(server: Server, settings: Settings, scale: Option<u32>, out: PathBuf) -> Result<()> {
    let (events, inbox) = mpsc::sync_channel(MOST_EVENTS_WAITING);
    let (wishes, wished) = mpsc::channel();
    let display = Display::default();
    display.set("scale", scale);
    let builder = Builder::new(settings.clone(), events.clone(), display.clone());
    thread::Builder::new().spawn(move || builder.run(&wished))?;
    server.start(display.clone(), events)?;
    let saver = saving::Saver::new(out, settings.clone(), display.clone());
    let checker = checker::Checker::new(settings, display.clone());
    Player::new(display, wishes, saver, checker).run(&inbox)
}

/// Says something in the terminal.
fn say(text: &str) {
    use std::io::Write;
    let _ = anstream::stderr().write_all(text.as_bytes());
}
