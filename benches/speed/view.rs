//! The workbench in a real Chromium: its frames a second, a save against `dump`, and its memory.

use super::{Bench, REPOSITORY, time};
use anyhow::Result;
use std::fs;
use std::time::{Duration, Instant};
use testing::workbench::Workbench;

/// Each design, a file of it, and an edit to a colour there that shows at a pixel.
const DESIGNS: [(&str, &str, &str, (u32, u32)); 3] = [
    ("console", "console.v", "12'hF80", (100, 220)),
    ("nexys4_objects", "pixel_gen.v", "12'h222", (0, 0)),
    ("pong", "pong_top.v", "12'h013", (100, 100)),
];
const WATCHED: Duration = Duration::from_secs(10);
const REAL_TIME: f64 = 59.5;

impl Bench {
    pub fn view(&self) -> Result<()> {
        println!(
            "{:28}{:>12}{:>8}{:>8}",
            "frames a second", "simulation", "page", "ratio"
        );
        for (name, ..) in DESIGNS {
            self.frames_shown(name, "", false)?;
        }
        self.frames_shown("patterns_1080_fast_ball", "--set sw=5", false)?;
        // Off the tuned path it is slower than real time.
        self.frames_shown("pong", "", true)?;
        println!(
            "\n{:28}{:>12}{:>8}{:>8}",
            "seconds after a save", "dump", "page", "ratio"
        );
        for design in DESIGNS {
            for frame in [0, 300] {
                self.save(design, frame)?;
            }
        }
        self.memory();
        Ok(())
    }

    fn open(&self, design: &str, options: &str) -> Workbench {
        let mut page = Workbench::open(self.command(&format!("view {options}")).arg(design));
        page.sees("#verdict", "PASS");
        page
    }

    /// Against the simulation alone, with no page and no browser beside it.
    fn frames_shown(&self, name: &str, options: &str, is_portable: bool) -> Result<()> {
        let command = |words: &str| {
            let mut command = self.command(&format!("{words} {options}"));
            command.arg(format!("{REPOSITORY}/tests/designs/{name}"));
            command.envs(is_portable.then_some(("VGABENCH_PORTABLE", "1")));
            command
        };
        let frames: u32 = if is_portable { 100 } else { 600 };
        let mut page = Workbench::open(&mut command("view"));
        page.sees("#verdict", "PASS");
        // By then it has its second build.
        page.plays_on(frames.into());
        page.value(
            "const context = $('#screen').getContext('2d'), draw = context.putImageData; window.drawn = 0;
             context.putImageData = function (...all) { drawn++; draw.apply(this, all); }",
        );
        let started = Instant::now();
        std::thread::sleep(WATCHED);
        let shown = page.value("drawn").as_f64().unwrap_or(0.0) / started.elapsed().as_secs_f64();
        drop(page);
        let dump = |frames: u32| {
            time(&mut command(&format!(
                "dump --skip {frames} --out frame.png"
            )))
        };
        // The first gives `dump` its own second build.
        dump(4 * frames)?;
        let made = f64::from(frames) / (dump(2 * frames)? - dump(frames)?);
        let name = format!("{name}{}", if is_portable { ", portable" } else { "" });
        println!(
            "  {name:26}{made:12.1}{shown:8.1}{:8.2}",
            shown / made.min(REAL_TIME)
        );
        Ok(())
    }

    /// Each has a copy of its own, and edits that the cache has not seen.
    fn save(
        &self,
        (name, file, old, pixel): (&str, &str, &str, (u32, u32)),
        frame: u64,
    ) -> Result<()> {
        let original = format!("{REPOSITORY}/tests/designs/{name}");
        let text = fs::read_to_string(format!("{original}/{file}"))?;
        let mut shade = 0x300 + frame as u32 / 4;
        let mut edit = |copy: &str| {
            shade += 1;
            fs::write(
                self.scratch.path().join(copy).join(file),
                text.replace(old, &format!("12'h{shade:X}")),
            )?;
            anyhow::Ok(vgabench::Colour::rgb12(shade as u16).0)
        };
        let copies = ["viewed", "dumped"].map(|copy| format!("{copy}-{name}-{frame}"));
        for copy in &copies {
            fs::create_dir(self.scratch.path().join(copy))?;
            for entry in fs::read_dir(&original)?.flatten() {
                fs::copy(
                    entry.path(),
                    self.scratch.path().join(copy).join(entry.file_name()),
                )?;
            }
        }
        let mut page = self.open(&copies[0], &format!("--skip {frame} --frames 1"));
        let (mut dump, mut save) = (f64::MAX, f64::MAX);
        for _ in 0..3 {
            self.wait_for_builds();
            let (started, colour) = (Instant::now(), edit(&copies[0])?);
            page.shows(pixel, colour);
            page.shows_frame(frame);
            save = save.min(started.elapsed().as_secs_f64());
            page.sees("#verdict", "PASS");
            self.wait_for_builds();
            edit(&copies[1])?;
            let options = format!("dump {} --skip {frame} --out frame.png", copies[1]);
            dump = dump.min(time(&mut self.command(&options))?);
        }
        println!(
            "  {:26}{dump:12.2}{save:8.2}{:8.2}",
            format!("{name}, frame {frame}"),
            save / dump
        );
        Ok(())
    }

    /// A second build that the page has started would slow whatever is timed next.
    fn wait_for_builds(&self) {
        let is_a_lock = |it: fs::DirEntry| it.path().extension().is_some_and(|it| it == "lock");
        let cache = || {
            fs::read_dir(self.scratch.path().join("cache"))
                .into_iter()
                .flatten()
                .flatten()
        };
        while cache().any(is_a_lock) {
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    /// In live play, with a button pressed now and then.
    fn memory(&self) {
        println!(
            "\n{:28}{:>12}{:>8}",
            "megabytes, at frame", "vgabench", "page"
        );
        let mut page = self.open(&format!("{REPOSITORY}/tests/designs/console"), "");
        for frame in (1..=20).map(|thousands| 1000 * thousands) {
            page.press("ArrowRight");
            std::thread::sleep(Duration::from_secs(10));
            page.until(&format!("$('#frame').dataset.shown >= {frame}"));
            if frame == 2000 || frame % 5000 == 0 {
                page.call("HeapProfiler.collectGarbage", serde_json::json!({}));
                let heap =
                    page.call("Runtime.getHeapUsage", serde_json::json!({}))["usedSize"].as_f64();
                let own = page.server.resident_kilobytes() as f64 / 1e3;
                println!("  {frame:<26}{own:12.1}{:8.1}", heap.unwrap_or(0.0) / 1e6);
            }
        }
    }
}
