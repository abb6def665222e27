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
        let start = |simulator| Simulation::start(simulator, script);
        let Some(Ok(mut run)) = self.simulator().map(start) else {
            return 0;
        };
        let step = 256 * run.clock_ticks;
        while run.now() < step << 20 && run.advance(run.now() + step).is_ok() {}
        run.now()
    }

    fn write_pins(&self, (from, to): (u64, u64), seconds: f64, file: &mut dyn Write) -> Result<()> {
        writeln!(file, "$timescale 1ps $end\n$scope module pins $end")?;
        for name in ["hsync", "vsync", "red", "green", "blue"] {
            let width = if name.ends_with("sync") { 1 } else { 8 };
            writeln!(file, "$var wire {width} {} {name} $end", &name[..1])?;
        }
        writeln!(file, "$upscope $end\n$enddefinitions $end")?;
        for change in self.watch(&Script::default(), from..to + 1)? {
            let (tick, levels) = change?;
            let known = |value: u8, unknown| (!levels.has(unknown)).then(|| format!("{value:b}"));
            let shown = |value, unknown| known(value, unknown).unwrap_or("x".to_owned());
            let hsync = shown(levels.has(Levels::HSYNC).into(), Levels::HSYNC_UNKNOWN);
            let vsync = shown(levels.has(Levels::VSYNC).into(), Levels::VSYNC_UNKNOWN);
            let channels = levels.colour().channels();
            let [red, green, blue] = channels.map(|level| shown(level, Levels::COLOUR_UNKNOWN));
            let time = ((from + tick) as f64 * seconds * 1e12).round();
            writeln!(file, "#{time}\n{hsync}h\n{vsync}v")?;
            writeln!(file, "b{red} r\nb{green} g\nb{blue} b")?;
        }
        Ok(())
    }
}
