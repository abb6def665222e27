use anyhow::Result;
use diagnostics::Shown;
use driver::settings::Settings;
use driver::{Dut, Plan, Playback};
use ports::Port;
use report::Progress;
use signal::typing::Key;
use signal::units::NO_END;
use std::path::PathBuf;
use std::sync::Arc;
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
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=4), help_heading = "Window")]
    scale: u32,
    /// Where screenshots go
    #[arg(
        long,
        value_name = "DIR",
        default_value = "vgabench-out",
        help_heading = "Window"
    )]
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
        self.playback.has_a_keyboard()
    }

    fn move_key(&mut self, key: Key, is_down: bool) -> Result<()> {
        self.playback.move_key(key, is_down)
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
    let progress = Progress::shown();
    progress.stage("building", None);
    let dut = Arc::new(Dut::first(&settings)?);
    let mut plan = Plan::requested(&dut, &settings.test, None)?;
    if settings.test.frames.is_none() {
        plan.frames.end = NO_END;
    }
    let mut playback = Playback::start(dut.clone(), &plan)?;
    for _ in 0..plan.frames.start {
        playback.next(false)?;
    }
    drop(progress);
    super::say_notes(&dut);

    let control = |(port, idle, now): (Port, u64, u64)| {
        let is_button = pinout::is_a_button(&port.name);
        let inverted = if is_button { idle } else { 0 };
        let control = Control {
            name: port.name.clone(),
            width: port.width,
            is_button,
            initial: now ^ inverted,
        };
        (control, (port.name, inverted))
    };
    let (controls, ports): (Vec<_>, _) = playback.inputs().into_iter().map(control).unzip();
    let mut controlled = Controlled {
        playback,
        ports,
        frames_left: settings.test.frames.unwrap_or(NO_END),
    };
    view::view(
        &dut.name,
        &controls,
        arguments.scale,
        &arguments.out,
        &mut controlled,
    )
}
