//! Running GHDL's synthesis, and putting its errors in terms of the user's files.

use super::project::{Place, Project};
use crate::source::tool::{self, Output};
use anyhow::{Result, bail};
use std::path::Path;
use std::process::Command;

pub(super) const INSTALL: &str = "`sudo apt-get install ghdl`, or `scripts/setup --vhdl`";
pub(super) const LENIENCY: [&str; 3] = ["-fsynopsys", "-frelaxed", "-fexplicit"];
const MAX_ERRORS: usize = 5;

/// The first line of `ghdl --version`.
pub(crate) fn ghdl_version() -> Result<String> {
    let output = tool::run(Command::new("ghdl").arg("--version"), INSTALL)?;
    match output.stdout.lines().next() {
        Some(line) if output.succeeded => Ok(line.to_owned()),
        _ => bail!(
            "`ghdl --version` failed: {}; install GHDL with {INSTALL}",
            output.stderr.trim()
        ),
    }
}

pub(super) struct Synthesis<'a> {
    pub project: &'a Project<'a>,
    pub folder: &'a Path,
    /// The generics and the files.
    pub arguments: Vec<String>,
    pub top: &'a str,
}

impl Synthesis<'_> {
    /// The netlist as a dump, and the revision of VHDL under which the design was accepted.
    pub fn dump(&self) -> Result<(String, &'static str)> {
        let mut failures = Vec::new();
        for standard in ["08", "93c"] {
            let output = self.run(standard, "dump")?;
            if output.succeeded {
                return Ok((output.stdout, standard));
            }
            failures.push(self.errors(&output));
        }
        // What both revisions object to is the real fault. Failing that, the one that got further.
        let (newer, older) = (&failures[0], &failures[1]);
        let mut errors: Vec<_> = newer
            .iter()
            .filter(|e| older.contains(e))
            .cloned()
            .collect();
        if errors.is_empty() {
            errors.clone_from(if older.len() < newer.len() {
                older
            } else {
                newer
            });
        }
        errors.truncate(MAX_ERRORS);
        bail!("GHDL cannot compile `{}`:\n{}", self.top, errors.join("\n"))
    }

    /// The netlist as VHDL, the only form of it that has the values of generics.
    pub fn vhdl(&self, standard: &str) -> Result<String> {
        let output = self.run(standard, "raw-vhdl")?;
        if !output.succeeded {
            let errors = self.errors(&output).join("\n");
            bail!(
                "GHDL cannot list the generics of the components in `{}`:\n{errors}",
                self.top
            );
        }
        Ok(output.stdout)
    }

    fn run(&self, standard: &str, format: &str) -> Result<Output> {
        let mut command = Command::new("ghdl");
        command
            .current_dir(self.folder)
            .args(["--synth", &format!("--std={standard}")]);
        command
            .args(LENIENCY)
            .args(["--latches", "--no-formal", "-fno-caret-diagnostics"]);
        // Memories stay as wide registers with dynamic indices: GHDL's own inference of them
        // loses clocks, and its expansion of the rest into multiplexers simulates slowly.
        command.args(["-dm", "-de", &format!("--out={format}")]);
        tool::run(
            command.args(&self.arguments).args(["-e", self.top]),
            INSTALL,
        )
    }

    fn errors(&self, output: &Output) -> Vec<String> {
        let mut errors = Vec::new();
        for line in output.stderr.lines().chain(output.stdout.lines().take(20)) {
            if line.contains(":warning:") || line.contains(":note:") {
                continue;
            }
            if let Some(place) = Place::parse(line) {
                let message = line.splitn(4, ':').last().unwrap_or_default();
                let message = message.trim_start_matches("error:").trim();
                errors.push(format!("{}{message}", self.project.prefix(Some(place))));
            } else if let Some(exception) = line.strip_prefix("raised ") {
                errors.push(format!(
                    "GHDL's synthesis crashed ({exception}); check a trace from a simulator instead"
                ));
            } else if let Some((program, message)) = line.split_once(": ")
                && program.contains("ghdl")
            {
                errors.push(message.to_owned());
            }
        }
        errors.dedup();
        if errors.is_empty() {
            let last = output.stderr.lines().last().unwrap_or("it gave no reason");
            errors.push(format!("{last}; check a trace from a simulator instead"));
        }
        errors
    }
}
