use crate::run::play;
use anyhow::Result;
use diagnostics::Shown;
use driver::settings::Settings;
use driver::{Input, Playback};
use signal::typing::Key;
use signal::units::NO_END;
use std::path::PathBuf;
use view::{Control, Live};

const EXAMPLES: &str = "\
Examples:
  vgabench view --lab shapes
  vgabench view my-project --scale 2

The keys are listed under the picture. A design that takes a PS/2 keyboard gets yours.";

/// Watch the design in a window, with keys for its buttons and switches
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// Make each pixel N by N
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Window")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=4))]
    scale: u32,
    /// Where screenshots go
    #[arg(long, value_name = "DIR", default_value = "vgabench-out")]
    #[arg(help_heading = "Window")]
    out: PathBuf,
}

struct Controlled {
    playback: Playback,
    /// Each control's port, and the bits of it that are active low.
    ports: Vec<(String, u64)>,
    frames_left: u64,
}

impl Live for Controlled {
    fn set(&mut self, control: usize, value: u64) -> Result<()> {
        let (name, inverted) = &self.ports[control];
        self.playback.set(name, value ^ inverted)
    }

    fn has_a_keyboard(&self) -> bool {
        self.playback.devices().keyboard
    }

    fn move_key(&mut self, key: Key, is_down: bool) -> Result<()> {
        let frame = self.playback.first_open_frame(Input::Key);
        let way = if is_down { "down" } else { "up" };
        self.playback
            .give(&Input::Key(format!("{}={way}@{frame}", key.name)))
    }

    fn next(&mut self) -> Result<Option<Shown>> {
        if self.frames_left == 0 {
            return Ok(None);
        }
        self.frames_left -= 1;
        self.playback.next(false)
    }
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    view::require_display()?;
    let settings = super::load(arguments.settings)?;
    let progress = super::progress("building");
    let (dut, plan, mut playback) = play(&settings, Some(NO_END))?;
    for _ in 0..plan.frames.start {
        playback.next(false)?;
    }
    drop(progress);
    super::say_notes(&dut);

    let (mut controls, mut ports) = (Vec::new(), Vec::new());
    for (port, idle, now) in playback.inputs() {
        let is_button = pinout::is_a_button(&port.name);
        let inverted = if is_button { idle } else { 0 };
        ports.push((port.name.clone(), inverted));
        controls.push(Control {
            name: port.name,
            width: port.width,
            is_button,
            initial: now ^ inverted,
        });
    }
    let mut live = Controlled {
        playback,
        ports,
        frames_left: settings.test.frames.unwrap_or(NO_END),
    };
    let (scale, out) = (arguments.scale, &arguments.out);
    view::view(&dut.name, &controls, scale, out, &mut live)
}
