//! `cargo bench`: vgabench with full checking, against the same RTL built with Verilator's defaults
//! in a bare loop that checks nothing. Each time is a whole command's, the best of three.
//! `cargo bench -- class` times only the marking of a class, `-- balls` only that against claims, `cargo bench -- projects` only
//! designs in a student's style, `-- checks` only default checks against an older program,
//! `-- public` only whole projects against one,
//! `-- why` only `why` against `dump`, `-- view` only the workbench, and `cargo bench -- verilators` only one Verilator against another.

mod checks;
mod class;
mod projects;
mod public;
mod verilators;
mod view;
mod why;

use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");
const USERS_DESIGN: &str = "tests/designs/nexys4_objects";
const USERS_FILES: [&str; 4] = ["vga_top.v", "vga_sync.v", "pixel_gen.v", "reset_sync.v"];
const OBJECTS: &str =
    "#define PIXELS_A_FRAME 420000\n#define CLOCKS_A_PIXEL 4\n#define SET_INPUTS\n";
const CHANNELS: &str = "#define COLOUR top.red << 8 | top.green << 4 | top.blue\n";

struct Bench {
    scratch: TempDir,
}

fn main() -> Result<()> {
    let bench = Bench {
        scratch: TempDir::new()?,
    };
    if std::env::args().any(|word| word == "class") {
        return bench.class();
    }
    if std::env::args().any(|word| word == "balls") {
        return bench.balls();
    }
    if std::env::args().any(|word| word == "projects") {
        return bench.projects();
    }
    if std::env::args().any(|word| word == "checks") {
        return bench.checks();
    }
    if std::env::args().any(|word| word == "view") {
        return bench.view();
    }
    if std::env::args().any(|word| word == "public") {
        return bench.public();
    }
    if std::env::args().any(|word| word == "why") {
        return bench.why();
    }
    if std::env::args().any(|word| word == "verilators") {
        return bench.verilators();
    }
    let users = bench.scratch.path().join("design");
    fs::create_dir(&users)?;
    for file in USERS_FILES {
        fs::copy(
            Path::new(REPOSITORY).join(USERS_DESIGN).join(file),
            users.join(file),
        )?;
    }
    let first_run = time(&mut bench.check("design --lab objects"))?;

    println!(
        "{:52}{:>10}{:>10}{:>8}",
        "frames a second", "baseline", "vgabench", "ratio"
    );
    let rate = |what: &str, frames: u32, baseline: &Path, options: &str| {
        // In turns, so that a busy spell of the machine falls on both alike.
        let (mut theirs, mut ours) = (f64::MAX, f64::MAX);
        for _ in 0..3 {
            theirs = theirs.min(time(Command::new(baseline).arg(frames.to_string()))?);
            ours = ours.min(time(
                &mut bench.check(&format!("{options} --frames {frames}")),
            )?);
        }
        let [theirs, ours] = [theirs, ours].map(|seconds| f64::from(frames) / seconds);
        println!("  {what:50}{theirs:10.1}{ours:10.1}{:7.1}x", ours / theirs);
        anyhow::Ok(ours)
    };
    let (baseline, _) = bench.baseline("top", &sources("rtl")?, &format!("{OBJECTS}{CHANNELS}"))?;
    let objects = rate("objects, our RTL", 80, &baseline, "")?;
    let users_baseline = || {
        bench.baseline(
            "vga_top",
            &USERS_FILES.map(|file| users.join(file)),
            &format!("{OBJECTS}#define COLOUR top.rgb\n"),
        )
    };
    let (baseline, build) = users_baseline()?;
    rate(
        "objects, a user's design",
        120,
        &baseline,
        "design --lab objects",
    )?;
    // A check looks at four frames.
    let build_and_run =
        build.min(users_baseline()?.1) + best(|| time(Command::new(&baseline).arg("4")))?;
    for (what, sw) in [("colour bars", 5), ("a new colour on every clock", 7)] {
        let macros = format!(
            "#define PIXELS_A_FRAME 2475000\n#define CLOCKS_A_PIXEL 1\n#define SET_INPUTS top.sw = {sw}, top.btn = 0\n{CHANNELS}"
        );
        let (baseline, _) = bench.baseline(
            "patterns_top",
            &[sources("rtl")?, sources("rtl/patterns")?].concat(),
            &macros,
        )?;
        rate(
            &format!("patterns at 1080p, {what}"),
            60,
            &baseline,
            &format!("--lab patterns --set sw={sw}"),
        )?;
    }
    let icarus = 1.0 / bench.icarus()?;
    println!(
        "  {:50}{icarus:10.2}{objects:10.1}{:7.0}x",
        "objects, with Icarus as the baseline",
        objects / icarus
    );

    println!(
        "\n{:52}{:>10}{:>10}{:>8}",
        "seconds to a user's verdict", "baseline", "vgabench", "share"
    );
    let mut shade = 0x222;
    let edited = best(|| {
        let file = users.join("pixel_gen.v");
        shade += 1;
        fs::write(
            &file,
            fs::read_to_string(&file)?
                .replace(&format!("h{:X}", shade - 1), &format!("h{shade:X}")),
        )?;
        time(&mut bench.check("design --lab objects"))
    })?;
    let unchanged = best(|| time(&mut bench.check("design --lab objects")))?;
    for (what, seconds) in [
        ("after an edit", edited),
        ("unchanged", unchanged),
        ("the first time ever, with an empty cache", first_run),
    ] {
        println!(
            "  {what:50}{build_and_run:10.2}{seconds:10.2}{:8.2}",
            seconds / build_and_run
        );
    }

    println!(
        "\n{:52}{:>10}{:>12}",
        "peak memory in MB, simulator included", "100 frames", "1000 frames"
    );
    for (what, options) in [
        ("objects, our RTL", ""),
        ("objects, a user's design", "design --lab objects"),
    ] {
        let peak =
            |frames| peak_megabytes(&mut bench.check(&format!("{options} --frames {frames}")));
        println!("  {what:50}{:10.1}{:12.1}", peak(100)?, peak(1000)?);
    }
    bench.projects()?;
    bench.why()?;
    if std::env::var_os(verilators::VARIABLE).is_some() {
        bench.verilators()?;
    }
    bench.class()?;
    bench.balls()
}

impl Bench {
    fn check(&self, options: &str) -> Command {
        self.command(&format!("check {options}"))
    }

    fn command(&self, words: &str) -> Command {
        self.command_of(env!("CARGO_BIN_EXE_vgabench"), words)
    }

    fn command_of(&self, program: impl AsRef<OsStr>, words: &str) -> Command {
        let mut command = Command::new(program);
        command.args(words.split_whitespace());
        command
            .current_dir(self.scratch.path())
            .env("VGABENCH_CACHE", self.scratch.path().join("cache"));
        command
    }

    /// The program, and the seconds that it took to build.
    fn baseline(&self, top: &str, files: &[PathBuf], macros: &str) -> Result<(PathBuf, f64)> {
        let folder = TempDir::new_in(self.scratch.path())?.keep();
        fs::write(folder.join("macros.h"), macros)?;
        fs::copy(
            Path::new(REPOSITORY).join("benches/baseline.cpp"),
            folder.join("baseline.cpp"),
        )?;
        let mut build = Command::new("verilator");
        build.args([
            "--cc",
            "--exe",
            "--build",
            "-Wno-fatal",
            "--prefix",
            "Vtop",
            "--top-module",
            top,
            "baseline.cpp",
        ]);
        Ok((
            folder.join("obj_dir/Vtop"),
            time(build.args(files).current_dir(&folder))?,
        ))
    }

    /// Seconds a frame.
    fn icarus(&self) -> Result<f64> {
        let program = self.scratch.path().join("icarus");
        let mut compile = Command::new("iverilog");
        time(
            compile
                .args(["-g2012", "-o"])
                .arg(&program)
                .args(sources("benches")?)
                .args(sources("rtl")?),
        )?;
        time(Command::new("vvp").arg(&program))
    }
}

fn sources(folder: &str) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(Path::new(REPOSITORY).join(folder))?
        .flatten()
        .map(|entry| entry.path());
    Ok(paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "sv"))
        .collect())
}

fn time(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    let output = command
        .output()
        .with_context(|| format!("cannot run {command:?}; try `scripts/setup --tests`"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(start.elapsed().as_secs_f64())
}

fn best(mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    Ok(measure()?.min(measure()?).min(measure()?))
}

/// The most that a command and its children hold at once, looked at twenty times a second.
fn peak_megabytes(command: &mut Command) -> Result<f64> {
    let mut run = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut peak = 0;
    while run.try_wait()?.is_none() {
        let listing = Command::new("ps")
            .args(["-A", "-o", "pid=,ppid=,rss="])
            .output()?
            .stdout;
        let listing = String::from_utf8_lossy(&listing);
        let rows = listing.lines().map(|line| {
            line.split_whitespace()
                .filter_map(|word| word.parse().ok())
                .collect::<Vec<u32>>()
        });
        peak = peak.max(
            rows.filter(|row| row[..2].contains(&run.id()))
                .map(|row| row[2])
                .sum(),
        );
        std::thread::sleep(Duration::from_millis(50));
    }
    ensure!(run.wait()?.success(), "{command:?} failed");
    Ok(f64::from(peak) / 1024.0)
}
