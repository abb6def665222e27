//! `why` against `dump` of the same frame, with a warm cache.

use super::{Bench, REPOSITORY, projects::DESIGNS, time};
use anyhow::Result;

impl Bench {
    pub fn why(&self) -> Result<()> {
        println!(
            "\n{:40}{:>8}{:>8}{:>8}",
            "seconds to one pixel's causes", "dump", "why", "ratio"
        );
        let designs =
            DESIGNS.map(|name| (name, vec![format!("{REPOSITORY}/tests/designs/{name}")]));
        let own = ("our RTL", vec!["--lab=objects".to_owned()]);
        for (name, design) in designs.into_iter().chain([own]) {
            for skip in [0, 100] {
                let run = |command: &str, last: &str| {
                    time(
                        self.command(&format!("{command} --skip {skip}"))
                            .args(&design)
                            .arg(last),
                    )
                };
                // In turns, so that a busy spell of the machine falls on both alike.
                let (mut dump, mut why) = (f64::MAX, f64::MAX);
                for _ in 0..4 {
                    dump = dump.min(run("dump", "--out=frame.png")?);
                    why = why.min(run("why", "320,240")?);
                }
                println!(
                    "  {:38}{dump:8.2}{why:8.2}{:7.1}x",
                    format!("{name}, frame {skip}"),
                    why / dump
                );
            }
        }
        Ok(())
    }
}
