//! Recording a stretch of a run as a VCD file.

use super::sim::{Script, Simulation};
use super::{Kind, Source, own};
use anyhow::Result;
use compile::Options;
use host::output::{self, WAVES_MARK};
use signal::levels::Levels;
use signal::units::Ticks;
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

impl Source {
    /// Repeats the run, and writes the ticks in `window`: every signal of a design, or a trace's pins.
    pub fn record(
        &self,
        script: &Script,
        window: (u64, u64),
        tick_seconds: f64,
        path: &Path,
    ) -> Result<()> {
        let write = |fill: &dyn Fn(&mut dyn Write) -> Result<()>| {
            output::Kind::Waves.write_with(path, |file| {
                file.write_all(WAVES_MARK.as_bytes())?;
                fill(file)
            })
        };
        let scratch = tempfile::tempdir()?;
        let simulator = match &self.kind {
            Kind::Design(design, connected) => design.recording(connected, scratch.path())?,
            Kind::Linked(_, lab) => {
                let options = Options {
                    timeout: Duration::from_secs(60),
                    ..Options::default()
                };
                let design = own::design(lab, None, options)?;
                design.recording(&design.connect()?, scratch.path())?
            }
            Kind::Trace(_) => return write(&|file| self.write_pins(window, tick_seconds, file)),
        };
        let recorded = scratch.path().join("waves.vcd");
        Simulation::start(&simulator, script)?.record(window, tick_seconds, &recorded)?;
        write(&|file| Ok(std::io::copy(&mut File::open(&recorded)?, file).map(drop)?))
    }

    /// How far a run gets before the design stops, to within a few hundred clocks.
    pub fn last_tick(&self, script: &Script) -> Ticks {
        let Some(simulator) = self.simulator() else {
            return 0;
        };
        let Ok(mut simulation) = Simulation::start(simulator, script) else {
            return 0;
        };
        let step = 256 * simulator.clock_ticks();
        while simulation.now() < step << 20 && simulation.advance(simulation.now() + step).is_ok() {
        }
        simulation.now()
    }

    fn write_pins(
        &self,
        (from, to): (u64, u64),
        tick_seconds: f64,
        file: &mut dyn Write,
    ) -> Result<()> {
        writeln!(file, "$timescale 1ps $end\n$scope module pins $end")?;
        for (width, name) in [
            (1, "hsync"),
            (1, "vsync"),
            (8, "red"),
            (8, "green"),
            (8, "blue"),
        ] {
            writeln!(file, "$var wire {width} {} {name} $end", &name[..1])?;
        }
        writeln!(file, "$upscope $end\n$enddefinitions $end")?;
        let mut write = |tick: Ticks, levels: Levels| {
            let bit = |pin, unknown| {
                if levels.has(unknown) {
                    'x'
                } else {
                    char::from(b'0' + u8::from(levels.has(pin)))
                }
            };
            let (hsync, vsync) = (
                bit(Levels::HSYNC, Levels::HSYNC_UNKNOWN),
                bit(Levels::VSYNC, Levels::VSYNC_UNKNOWN),
            );
            let [red, green, blue] = levels.colour().channels().map(|level| {
                if levels.has(Levels::COLOUR_UNKNOWN) {
                    "x".to_owned()
                } else {
                    format!("{level:b}")
                }
            });
            let time = (tick as f64 * tick_seconds * 1e12).round();
            writeln!(
                file,
                "#{time}\n{hsync}h\n{vsync}v\nb{red} r\nb{green} g\nb{blue} b"
            )
        };
        for change in self.watch(&Script::default(), from..to + 1)? {
            let (tick, levels) = change?;
            write(from + tick, levels)?;
        }
        Ok(())
    }
}
