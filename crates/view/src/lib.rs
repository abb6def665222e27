//! A live window. In: a running design. Out: its picture, with keys for its buttons and switches.

mod events;
mod keyboard;
mod keys;
mod player;
mod screen;

use anyhow::{Result, anyhow};
use diagnostics::Shown;
use events::Events;
use minifb::{Key, Window, WindowOptions};
use player::Player;
use screen::Screen;
use signal::typing;
use std::panic::resume_unwind;
use std::path::Path;
use std::time::Duration;
use std::{env, thread};
use text::words::one_line;

/// How often the keys are read and the window is redrawn while no frame is due.
const IDLE: Duration = Duration::from_millis(30);

/// An input of the design that keys can work.
pub struct Control {
    pub name: String,
    pub width: u32,
    /// A button's bit is 1 while its key is held. A switch's bit toggles.
    pub is_button: bool,
    pub initial: u64,
}

/// A running design, or a trace.
pub trait Live: Send {
    /// Drives the control with this index from the next frame on.
    fn set(&mut self, control: usize, value: u64) -> Result<()>;
    /// Whether it takes a PS/2 keyboard.
    fn has_a_keyboard(&self) -> bool;
    /// Has that tell of a key, with the next frame.
    fn move_key(&mut self, key: typing::Key, is_down: bool) -> Result<()>;
    /// The next frame, or `None` at the end of a trace.
    fn next(&mut self) -> Result<Option<Shown>>;
}

/// Fails at once where [`view`] would certainly fail, so that nothing is compiled in vain.
pub fn require_display() -> Result<()> {
    let uses_x11 = cfg!(all(unix, not(target_os = "macos")));
    if uses_x11 && env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) {
        return Err(no_display("DISPLAY is not set"));
    }
    Ok(())
}

fn no_display(cause: &str) -> anyhow::Error {
    anyhow!(
        "there is no display to open a window on ({cause}); \
         save the frames instead with `vgabench dump --frames 60 --out film.gif`"
    )
}

/// Shows `live` until the window is closed.
pub fn view(
    title: &str,
    controls: &[Control],
    scale: u32,
    screenshots: &Path,
    live: &mut dyn Live,
) -> Result<()> {
    let mut player = Player::start(live, controls, screenshots)?;
    let mut screen = Screen::new(&player, scale)?;
    let [width, height] = [screen.frame.width(), screen.frame.height()].map(|side| side as usize);
    let title = format!("vgabench: {}", one_line(title));
    let mut window = Window::new(&title, width, height, WindowOptions::default())
        .map_err(|error| no_display(&error.to_string()))?;
    // The player keeps time, from the design's own frame rate.
    window.set_target_fps(0);
    let events = Events::default();
    window.set_input_callback(Box::new(events.clone()));

    while window.is_open() {
        screen.draw(&player)?;
        let pixels = bytemuck::cast_slice(screen.frame.pixels());
        // The next frame is simulated while this one goes to the display.
        thread::scope(|scope| {
            let running = scope.spawn(|| player.run_frame_if_due_within(IDLE));
            (window.update_with_buffer(pixels, width, height))
                .map_err(|error| anyhow!("cannot draw in the window: {error}"))?;
            running.join().unwrap_or_else(|panic| resume_unwind(panic))
        })?;
        // Keys that moved meanwhile are in time for the frame after.
        window.update();
        for (key, down) in events.moves(window.is_active()) {
            if key == Key::Escape && down && player.typing != Some(true) {
                return Ok(());
            }
            player.key_moved(key, down);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    pub fn control(name: &str, width: u32, is_button: bool) -> super::Control {
        super::Control {
            name: name.to_owned(),
            width,
            is_button,
            initial: 0,
        }
    }
}
