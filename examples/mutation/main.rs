//! Measures what the testbench catches. It makes faulty versions of `rtl/` by rule, runs the real
//! checks on each, and fails if one survives that is not shown to leave the pins unchanged.
//!
//!     cargo run --example mutation                        all of them
//!     cargo run --example mutation -- --sample 30         some, chosen by --seed
//!     cargo run --example mutation -- --only shape_gen    those whose place contains this

mod mutants;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use mutants::Mutant;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{fs, thread};
use tempfile::TempDir;
use vgabench::Check;
use walkdir::WalkDir;

/// Each lab with a timing, and the parameters of the builds that have it. The quickest come first.
const CHECKS: [(&str, &str, &[&str]); 7] = [
    ("objects", "640x480", &[""]),
    ("objects", "640x480-vsync3", &["VSYNC_LINES 3"]),
    ("switches", "640x480", &[""]),
    ("patterns", "640x480", &["FULL_HD 0"]),
    ("stripes", "640x480-521", &[""]),
    ("shapes", "640x480", &[""]),
    ("patterns", "1920x1080", &["", "BALL_DIVIDER_BITS 12"]),
];

/// Survivors that Yosys cannot settle: `file: changed line`, and the reason indented below it.
const EQUIVALENT: &str = include_str!("equivalent.txt");

#[derive(Parser)]
struct Arguments {
    /// How many mutants to try
    #[arg(long)]
    sample: Option<usize>,
    /// Which sample
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Only mutants whose FILE:LINE: contains one of these
    #[arg(long)]
    only: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Caught,
    DoesNotCompile,
    ProvenEquivalent,
    ArguedEquivalent,
    Survived,
}

impl Fate {
    fn words(self) -> &'static str {
        match self {
            Self::Caught => "caught",
            Self::DoesNotCompile => "not compilable",
            Self::ProvenEquivalent => "equivalent by Yosys",
            Self::ArguedEquivalent => "equivalent for a stated reason",
            Self::Survived => "SURVIVED",
        }
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let rtl = Path::new(env!("CARGO_MANIFEST_DIR")).join("rtl");
    let sources = sources(&rtl)?;
    let mut mutants: Vec<Mutant> = sources
        .iter()
        .flat_map(|(file, text)| mutants::of(file, text))
        .collect();
    let place = |mutant: &Mutant| format!("{}:{}:", mutant.file, mutant.line);
    mutants.retain(|mutant| {
        arguments.only.is_empty()
            || arguments
                .only
                .iter()
                .any(|part| place(mutant).contains(part))
    });
    if let Some(count) = arguments.sample {
        mutants.sort_by_cached_key(|mutant| {
            let mut hasher = DefaultHasher::new();
            (arguments.seed, &mutant.text).hash(&mut hasher);
            hasher.finish()
        });
        mutants.truncate(count);
    }
    ensure!(!mutants.is_empty(), "no mutant matches");
    // Were the checks to fail everything, every mutant would count as caught.
    ensure!(
        survives(&rtl, "vga_sync.sv")? == Some(true),
        "the RTL fails its checks without any fault"
    );

    // And were Yosys to prove anything, every survivor would count as equivalent.
    let faulty = copy_with(
        &sources,
        "vga_sync.sv",
        &sources["vga_sync.sv"].replace("y + 12'd1", "y + 12'd2"),
    )?;
    ensure!(
        !is_equivalent(&sources, [&rtl, faulty.path()], "vga_sync.sv")?,
        "Yosys misses a plain fault"
    );

    println!("trying {} mutants", mutants.len());
    let (queue, tally) = (
        Mutex::new(mutants.iter()),
        Mutex::new(BTreeMap::<Fate, usize>::new()),
    );
    let work = || {
        while let Some(mutant) = { queue.lock().expect("no panic").next() } {
            let fate = fate(mutant, &sources, &rtl)?;
            if fate != Fate::Caught {
                println!("{}: {} {}", fate.words(), place(mutant), mutant.code);
            }
            *tally.lock().expect("no panic").entry(fate).or_default() += 1;
        }
        anyhow::Ok(())
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..thread::available_parallelism()?.get())
            .map(|_| scope.spawn(work))
            .collect();
        workers
            .into_iter()
            .try_for_each(|worker| worker.join().expect("no panic"))
    })?;

    let tally = tally.into_inner()?;
    let counts: Vec<_> = tally
        .iter()
        .map(|(fate, count)| format!("{count} {}", fate.words()))
        .collect();
    println!("{} mutants: {}", mutants.len(), counts.join(", "));
    ensure!(
        !tally.contains_key(&Fate::Survived),
        "strengthen the checks, or give the reason in equivalent.txt"
    );
    Ok(())
}

/// The labs' files, by their paths below `rtl/`.
fn sources(rtl: &Path) -> Result<BTreeMap<String, String>> {
    let files = WalkDir::new(rtl)
        .into_iter()
        .filter_entry(|entry| entry.file_name() != "boards");
    let paths = files
        .flatten()
        .map(|entry| entry.into_path())
        .filter(|path| path.is_file());
    paths
        .map(|path| {
            Ok((
                path.strip_prefix(rtl)?.display().to_string(),
                fs::read_to_string(&path)?,
            ))
        })
        .collect()
}

fn belongs(file: &str, lab: &str) -> bool {
    match file.split_once('/') {
        Some((folder, _)) => folder == lab,
        None => lab == "objects" || !["top.sv", "pixel_gen.sv"].contains(&file),
    }
}

fn copy_with(sources: &BTreeMap<String, String>, changed: &str, new_text: &str) -> Result<TempDir> {
    let copy = tempfile::tempdir()?;
    for (file, text) in sources {
        let path = copy.path().join(file);
        fs::create_dir_all(path.parent().context("a folder")?)?;
        fs::write(path, if file == changed { new_text } else { text })?;
    }
    Ok(copy)
}

fn fate(mutant: &Mutant, sources: &BTreeMap<String, String>, original: &Path) -> Result<Fate> {
    let copy = copy_with(sources, &mutant.file, &mutant.text)?;
    let listed = format!("{}: {}", mutant.file, mutant.code);
    Ok(match survives(copy.path(), &mutant.file)? {
        None => Fate::DoesNotCompile,
        Some(false) => Fate::Caught,
        Some(true) if EQUIVALENT.lines().any(|line| line == listed) => Fate::ArguedEquivalent,
        Some(true) if is_equivalent(sources, [original, copy.path()], &mutant.file)? => {
            Fate::ProvenEquivalent
        }
        Some(true) => Fate::Survived,
    })
}

/// Whether every lab that uses `file` passes. `None` if one does not compile.
fn survives(rtl: &Path, file: &str) -> Result<Option<bool>> {
    let out = tempfile::tempdir()?;
    for (lab, timing, _) in CHECKS.iter().filter(|(lab, ..)| belongs(file, lab)) {
        match Check::lab(lab)
            .timing(timing)
            .rtl(rtl)
            .out(out.path())
            .run()
        {
            Ok(report) if report.passed() => {}
            Ok(_) => return Ok(Some(false)),
            Err(error) if error.to_string().contains("does not compile") => return Ok(None),
            Err(error) => return Err(error),
        }
    }
    Ok(Some(true))
}

/// Whether Yosys proves, for every build, that the two versions step alike from any one state.
fn is_equivalent(
    sources: &BTreeMap<String, String>,
    versions: [&Path; 2],
    file: &str,
) -> Result<bool> {
    let builds = CHECKS.iter().filter(|(lab, ..)| belongs(file, lab));
    for (lab, parameter) in
        builds.flat_map(|(lab, _, parameters)| parameters.iter().map(move |p| (*lab, *p)))
    {
        let top = if lab == "objects" {
            "top".to_owned()
        } else {
            format!("{lab}_top")
        };
        let choose = if parameter.is_empty() {
            String::new()
        } else {
            format!("-chparam {parameter}")
        };
        let mut script = String::new();
        for (folder, name) in versions.iter().zip(["gold", "gate"]) {
            let files = sources
                .keys()
                .filter(|file| belongs(file, lab))
                .map(|file| folder.join(file));
            let files: Vec<_> = files
                .map(|path: PathBuf| format!("\"{}\"", path.display()))
                .collect();
            script += &format!(
                "read_verilog -sv -defer {}; hierarchy -top {top} {choose}; proc; flatten; memory; opt -full; \
                 rename -top {name}; design -stash {name}; ",
                files.join(" ")
            );
        }
        // Matching every wire makes a proof quick, but only pins and registers have to agree.
        let proves = |hide: &str| {
            let script = format!(
                "{script} design -copy-from gold gold; design -copy-from gate gate; {hide}; \
                 equiv_make gold gate both; hierarchy -top both; opt_merge; equiv_simple; equiv_status -assert"
            );
            let limited = ["-c", "ulimit -t 30; exec yosys -q -p \"$0\"", &script];
            let status = Command::new("sh").args(limited).output()?.status;
            ensure!(
                status.code() != Some(127),
                "Yosys was not found; install it with `scripts/setup --tests`"
            );
            Ok(status.success())
        };
        if !proves("")? && !proves("rename -hide w:* t:$*dff* %co1:+[Q] %d x:* %d")? {
            return Ok(false);
        }
    }
    Ok(true)
}
