//! A check with no options, against the vgabench program that `VGABENCH_BASELINE` names.

use super::{Bench, REPOSITORY, projects::DESIGNS, time};
use anyhow::{Context, Result};
use std::fs;
use std::path::Path;

/// These are right, but have suspects that need a search for a witness.
const WITH_SUSPECTS: [&str; 2] = ["sprites", "sprites_vhdl"];

impl Bench {
    pub fn checks(&self) -> Result<()> {
        let baseline = std::env::var_os("VGABENCH_BASELINE");
        let baseline = baseline.context("set VGABENCH_BASELINE to an older vgabench")?;
        let programs = [baseline, env!("CARGO_BIN_EXE_vgabench").into()];
        println!(
            "{:32}{:>28}{:>28}",
            "seconds: baseline, ours, ratio", "after an edit", "unchanged"
        );
        for name in DESIGNS.into_iter().chain(WITH_SUSPECTS) {
            let design = Path::new(REPOSITORY).join("tests/designs").join(name);
            let mut best = [[f64::MAX; 2]; 2];
            // In turns, so that a busy spell of the machine falls on both alike.
            for (side, program) in programs.iter().enumerate().cycle().take(8) {
                let cache = self.scratch.path().join(format!("cache-{side}"));
                for entry in fs::read_dir(&cache).into_iter().flatten().flatten() {
                    if !entry.file_name().to_string_lossy().starts_with("runtime") {
                        let _ = fs::remove_dir_all(entry.path());
                    }
                }
                // The first builds and searches, and the second finds both in the cache.
                for times in &mut best {
                    let mut check = self.command_of(program, "check");
                    times[side] =
                        times[side].min(time(check.arg(&design).env("VGABENCH_CACHE", &cache))?);
                }
            }
            let [built, unchanged] =
                best.map(|[theirs, ours]| format!("{theirs:10.2}{ours:10.2}{:8.2}", ours / theirs));
            println!("  {name:30}{built}{unchanged}");
        }
        Ok(())
    }
}
