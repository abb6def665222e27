//! Marking a class.

use super::{Bench, REPOSITORY, USERS_DESIGN, USERS_FILES, peak_megabytes, time};
use anyhow::{Result, ensure};
use std::fs;
use std::path::Path;
use std::time::Instant;

const CLASS: usize = 100;
const FEW: usize = 10;

impl Bench {
    /// `grade` against one `check` after another, each from a cold cache and writing the same reports.
    pub fn class(&self) -> Result<()> {
        let scratch = self.scratch.path();
        for number in 0..CLASS {
            let classes: &[&str] = if number < FEW {
                &["all", "few"]
            } else {
                &["all"]
            };
            for class in classes {
                let folder = scratch.join(format!("{class}/{number}"));
                fs::create_dir_all(&folder)?;
                for file in USERS_FILES {
                    let text =
                        fs::read_to_string(Path::new(REPOSITORY).join(USERS_DESIGN).join(file))?;
                    fs::write(
                        folder.join(file),
                        text.replace("h222", &format!("h{:X}", 0x300 + number)),
                    )?;
                }
            }
        }
        let cool = || fs::remove_dir_all(scratch.join("cache")).ok();
        cool();
        let one = |number| {
            time(&mut self.check(&format!(
                "all/{number} --lab objects --html loop/{number}.html --json loop/{number}.json"
            )))
        };
        let looped: f64 = (0..CLASS).map(one).sum::<Result<_>>()?;
        let grade = |class: &str, out: &str| {
            self.command(&format!("grade {class} --lab objects --out {out}"))
        };
        cool();
        let graded = time(&mut grade("all", "timed"))?;
        ensure!(
            fs::read_to_string(scratch.join("timed/marks.csv"))?
                .matches(",pass,")
                .count()
                == CLASS,
            "not every submission passed"
        );
        println!(
            "\n{:52}{:>10}{:>10}{:>8}",
            "seconds to mark a class", "a loop", "grade", "ratio"
        );
        println!(
            "  {:50}{looped:10.1}{graded:10.1}{:7.2}x",
            format!("{CLASS} submissions, from a cold cache"),
            looped / graded
        );
        let [few, all] = ["few", "all"]
            .map(|class| peak_megabytes(&mut grade(class, &format!("weighed-{class}"))));
        println!(
            "  peak memory in MB, without the tools: {:.1} for {FEW}, {:.1} for {CLASS}",
            few?, all?
        );
        Ok(())
    }

    /// Time and memory against the size of a class, whose balls are each followed to every edge.
    pub fn balls(&self) -> Result<()> {
        let (scratch, lab) = (
            self.scratch.path(),
            format!("{REPOSITORY}/examples/labs/ball"),
        );
        let source = fs::read_to_string(format!("{lab}/solution/ball.sv"))?;
        println!(
            "\n{:32}{:>10}{:>10}",
            "the ball lab, from a cold cache", "seconds", "MB"
        );
        for size in [FEW, CLASS] {
            for number in 0..size {
                let folder = scratch.join(format!("balls-{size}/{number}"));
                fs::create_dir_all(&folder)?;
                let own = source.replace("h04C", &format!("h{:03X}", 0x40 + number));
                fs::write(folder.join("ball.sv"), own)?;
            }
            fs::remove_dir_all(scratch.join("cache")).ok();
            let mut grade = self.command(&format!("grade balls-{size} --out marked-{size} --lab"));
            let start = Instant::now();
            let memory = peak_megabytes(grade.arg(&lab))?;
            let seconds = start.elapsed().as_secs_f64();
            let marks = fs::read_to_string(scratch.join(format!("marked-{size}/marks.csv")))?;
            ensure!(
                marks.matches(",pass,").count() == size,
                "not every submission passed"
            );
            println!(
                "  {:30}{seconds:10.1}{memory:10.1}",
                format!("{size} submissions")
            );
        }
        Ok(())
    }
}
