use super::{command_line, say, warn_of};
use crate::run::BUILT_IN;
use anyhow::Result;
use check::lab_file;
use grade::Class;
use host::threads::cores;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use text::words::{count, one_line};

const EXAMPLES: &str = "\
Examples:
  vgabench grade submissions.zip --lab lab.toml --out marks
  vgabench grade lab3-submissions --lab objects --jobs 8

Run it again, and only what has changed is marked again. It exits with 0 if every submission got a row.";

/// Mark a whole class: a table of marks, a page that shows them, and a report for each submission
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// An export from Canvas, Moodle, Blackboard or Gradescope, or a folder or zip with an entry for each student
    #[arg(value_name = "FOLDER")]
    submissions: PathBuf,
    /// A lab file, or a lab from `vgabench list`
    #[arg(long, value_name = "NAME|FILE")]
    lab: String,
    /// Where marks.csv, index.html and the reports go
    #[arg(long, value_name = "DIR", default_value = "vgabench-out")]
    out: PathBuf,
    /// How many submissions to mark at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// CPU time for one submission
    #[arg(long, value_name = "SECONDS", default_value_t = 300, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    time_limit: u64,
    /// For each of a submission's processes
    #[arg(long, value_name = "MB", default_value_t = 4096, value_parser = clap::value_parser!(u64).range(1024..=1 << 20))]
    memory_limit: u64,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let progress = super::progress("opening the lab");
    let lab = Arc::new(lab_file::open(&arguments.lab, &BUILT_IN)?);
    warn_of(&lab);
    let class = Class {
        submissions: arguments.submissions,
        out: arguments.out,
        jobs: arguments.jobs.map_or(cores(), usize::from),
        time_limit: Duration::from_secs(arguments.time_limit),
        megabytes: arguments.memory_limit,
        command: command_line(),
    };
    let marked = class.mark(lab, BUILT_IN, &progress)?;
    drop(progress);
    for caution in &marked.cautions {
        say(format!("warning: {}\n", one_line(caution)));
    }
    if let same @ 1.. = marked.unchanged {
        say(format!("{same} had not changed since the last run\n"));
    }
    if marked.earlier > 0 {
        let rows = count(marked.earlier as f64, "row");
        say(format!("kept {rows} from earlier runs\n"));
    }
    let [page, table] = ["index.html", "marks.csv"].map(|name| class.out.join(name));
    say(format!("marked {}\n", marked.summary));
    say(format!("see {} and {}\n", page.display(), table.display()));
    Ok(())
}
