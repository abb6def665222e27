//! Running GHDL's synthesis, and putting its errors in terms of the user's files.

use super::assertions::Assertions;
use super::drivers::Contested;
use super::library::{WorkLibrary, copy_name, place_in_copy};
use super::objections::Objection;
use super::{Request, prepare};
use crate::source::clocks;
use crate::source::edits::Edits;
use crate::source::syntax::Syntax;
use anyhow::{Result, bail};
use diagnostics::{BuildError, Code, Finding, Location};
use host::confinement::Confinement;
use host::tool::{self, Output};
use std::cmp::Ordering;
use std::path::Path;
use std::process::Command;

pub(super) const INSTALL: &str = "`sudo apt-get install ghdl`, or `scripts/setup --vhdl`";
pub(super) const LENIENCY: [&str; 3] = ["-fsynopsys", "-frelaxed", "-fexplicit"];
const MAX_ERRORS: usize = 5;
const USE_A_TRACE: &str = "check a trace from a simulator instead";

/// Fails if no revision of VHDL can parse a file.
pub fn check_syntax(path: &Path, text: &str) -> Result<()> {
    let work = tempfile::tempdir()?;
    let copy = Edits::default().apply(&Syntax::new(text));
    std::fs::write(work.path().join(copy_name(0)), copy)?;
    let mut findings = Vec::new();
    for standard in ["--std=08", "--std=93c"] {
        let mut command = Command::new("ghdl");
        command
            .current_dir(work.path())
            .args(["-i", standard])
            .args(LENIENCY);
        let output = tool::run(
            command.arg(copy_name(0)),
            INSTALL,
            Some(&Confinement::to(work.path())),
        )?;
        let Some((place, message)) = output
            .stderr
            .lines()
            .find_map(error_in)
            .filter(|_| !output.succeeded)
        else {
            return Ok(());
        };
        findings = vec![Finding::of_a_tool(
            Some(Location::new(path, place.line)),
            message,
        )];
    }
    bail!(BuildError::several("the design does not compile", findings))
}

/// The place in a copy and the message, if a line that GHDL printed is an error with a place.
fn error_in(line: &str) -> Option<(Location, &str)> {
    let message = line
        .splitn(4, ':')
        .last()?
        .trim_start_matches("error:")
        .trim();
    (!is_no_error(line)).then_some((place_in_copy(line)?, message))
}

fn is_no_error(line: &str) -> bool {
    line.contains(":warning:") || line.contains(":note:")
}

pub(super) struct Synthesis<'a> {
    pub project: &'a WorkLibrary<'a>,
    pub request: &'a Request<'a>,
    pub assertions: &'a Assertions<'a>,
    /// The options that set the top's generics.
    pub generics: Vec<String>,
}

/// A netlist, and what GHDL needed in order to make it.
pub(super) struct Dump {
    pub text: String,
    /// The signals with several drivers, which were split.
    pub contested: Vec<Contested>,
    standard: &'static str,
    files: Vec<String>,
}

impl Synthesis<'_> {
    /// Tries each revision of VHDL, and tries again for as long as that finds something to rewrite.
    pub fn dump(&self) -> Result<Dump> {
        let (mut objections, mut contested) = (Vec::new(), Vec::new());
        loop {
            let files = prepare::write_sources(
                self.project,
                self.request,
                self.assertions,
                &objections,
                &contested,
            )?;
            let (known, mut failures) = ((objections.len(), contested.len()), Vec::new());
            for standard in prepare::REVISIONS {
                let output = self.run(standard, &files, "dump")?;
                if output.succeeded {
                    return Ok(Dump {
                        text: output.stdout,
                        contested,
                        standard,
                        files,
                    });
                }
                for line in output.stderr.lines().chain(output.stdout.lines().take(20)) {
                    let objection = Objection::read(line, self.request.tool)
                        .map(|new| new.or_else(&objections[..known.0], self.request.tool));
                    objections.extend(objection.filter(|new| !objections.contains(new)));
                }
                self.refuse_faults(&output)?;
                failures.push(self.errors(&output));
            }
            if objections.len() > known.0 {
                continue;
            }
            for signal in failures.iter().flatten().filter_map(Contested::named_by) {
                if !contested.contains(&signal) {
                    contested.push(signal);
                }
            }
            if contested.len() == known.1 {
                if let Some(signal) = contested.first() {
                    bail!(signal.error(self.project));
                }
                return self.fail(&files, &failures[0], &failures[1]);
            }
        }
    }

    /// Fails if what stopped GHDL is a fault of the design.
    fn refuse_faults(&self, output: &Output) -> Result<()> {
        let fail = |code, place, message: &str| {
            bail!(BuildError {
                fault: Some(code),
                ..BuildError::at(place, message)
            })
        };
        for (place, message) in output
            .stderr
            .lines()
            .chain(output.stdout.lines().take(20))
            .filter_map(error_in)
        {
            let said = message.split_once("): ").filter(|(kind, _)| {
                kind.starts_with('(') && (kind.ends_with(" error") || kind.ends_with(" failure"))
            });
            if let Some((_, text)) = said {
                return fail(
                    Code::Assertion,
                    self.project.locate(Some(&place)),
                    &format!("an assertion fails as the design is built: {text}"),
                );
            }
            if let Some(source) = self
                .project
                .source_of(&place)
                .filter(|_| message.contains("else part"))
                && let Some(at) = clocks::else_after_edge(&source.syntax, place.line)
            {
                let message = "this `else` gives a register another value whenever its clock has no edge, which no flip-flop can do; \
                    put the `else` inside the test of the edge, or delete it";
                return fail(Code::Synthesis, Some(source.locate(at)), message);
            }
        }
        // GHDL 2 crashes on this, and does not say where.
        if output.stderr.contains("event attribute not allowed")
            || output.stderr.contains("IIR_KIND_EVENT_ATTRIBUTE")
        {
            for source in &self.project.sources {
                if let Some(at) = clocks::event_alone(&source.syntax) {
                    let clock = source.syntax.tokens[at].spelling;
                    let message = format!(
                        "`{clock}'event` alone is true at both edges, and no flip-flop has two; write `rising_edge({clock})`"
                    );
                    return fail(Code::Synthesis, Some(source.locate(at)), &message);
                }
            }
        }
        Ok(())
    }

    fn fail(&self, files: &[String], newer: &[Finding], older: &[Finding]) -> Result<Dump> {
        // What both revisions object to is the real fault. Failing that, the design is in the one that gets further.
        let mut errors =
            Vec::from_iter(newer.iter().filter(|error| older.contains(error)).cloned());
        if errors.is_empty() {
            let [as_newer, as_older] =
                prepare::REVISIONS.map(|revision| self.parsed(revision, files));
            let needs_newer = |error: &Finding| {
                ["2008", "vhdl08", "cannot be read"]
                    .iter()
                    .any(|part| error.message.contains(part))
            };
            errors = match as_newer?.cmp(&as_older?) {
                Ordering::Greater => newer.to_vec(),
                Ordering::Less => older.to_vec(),
                Ordering::Equal if older.first().is_some_and(needs_newer) => newer.to_vec(),
                Ordering::Equal => {
                    Vec::from_iter([(older, "93"), (newer, "2008")].into_iter().filter_map(
                        |(found, revision)| {
                            let error = found.first()?;
                            Some(Finding::of_a_tool(
                                error.location.clone(),
                                format!("{} (as VHDL-{revision})", error.message),
                            ))
                        },
                    ))
                }
            };
        }
        errors.truncate(MAX_ERRORS);
        let heading = format!("GHDL cannot compile `{}`", self.request.top);
        bail!(BuildError::several(heading, errors))
    }

    /// How many of the files come before the first syntax error, and its line.
    fn parsed(&self, revision: &str, files: &[String]) -> Result<(usize, usize)> {
        let mut command = Command::new("ghdl");
        command.args(["-i", &format!("--std={revision}")]);
        let output = self.finish(command.args(LENIENCY).args(files))?;
        let error = output
            .stderr
            .lines()
            .find_map(error_in)
            .and_then(|(place, _)| {
                Some((
                    files
                        .iter()
                        .position(|file| place.file.as_os_str() == file.as_str())?,
                    place.line,
                ))
            });
        Ok(error.unwrap_or((files.len(), 0)))
    }

    /// The netlist as VHDL, the only form of it that has the values of generics.
    pub fn vhdl(&self, dump: &Dump) -> Result<String> {
        let format = self.request.version.vhdl_format();
        let output = self.run(dump.standard, &dump.files, format)?;
        if !output.succeeded {
            let heading = format!(
                "GHDL cannot list the generics of the components in `{}`",
                self.request.top
            );
            bail!(BuildError::several(heading, self.errors(&output)));
        }
        Ok(output.stdout)
    }

    fn run(&self, standard: &str, files: &[String], format: &str) -> Result<Output> {
        let mut command = Command::new("ghdl");
        command.args(["--synth", &format!("--std={standard}")]);
        command
            .args(LENIENCY)
            .arg("-fno-caret-diagnostics")
            .args((!self.assertions.are_checked()).then_some("--no-formal"));
        command.args(
            self.request
                .version
                .has_latches_option()
                .then_some("--latches"),
        );
        // Memories stay as wide registers with dynamic indices: GHDL's own inference of them
        // loses clocks, and its expansion of the rest into multiplexers simulates slowly.
        command.args(["-dm", "-de", &format!("--out={format}")]);
        // Its clean-up would take the initial values of output ports with it.
        command.args((format == "dump").then_some("-dc"));
        self.finish(
            command
                .args(&self.generics)
                .args(files)
                .arg(prepare::packages_file(standard))
                .args(["-e", self.request.top]),
        )
    }

    fn finish(&self, command: &mut Command) -> Result<Output> {
        let Request {
            work,
            allow_host_access,
            ..
        } = self.request;
        let confinement = (!allow_host_access).then(|| Confinement::to(work));
        tool::run(command.current_dir(work), INSTALL, confinement.as_ref())
    }

    fn errors(&self, output: &Output) -> Vec<Finding> {
        let newer = if self.request.version.has_old_faults() {
            "install GHDL 5, or "
        } else {
            ""
        };
        let mut errors = Vec::new();
        for line in output.stderr.lines().chain(output.stdout.lines().take(20)) {
            if is_no_error(line) {
                continue;
            }
            if let Some((place, message)) = error_in(line) {
                let place = self.project.locate(Some(&place));
                // GHDL spreads one message over several lines, each with a place.
                match errors.last_mut() {
                    Some(Finding {
                        message: start,
                        location,
                        ..
                    }) if start.ends_with(':')
                        || message.starts_with('(')
                        || *location == place
                            && ["with ", "not compatible"]
                                .iter()
                                .any(|word| message.starts_with(word)) =>
                    {
                        *start += &format!(" {}", self.project.in_users_terms(message))
                    }
                    _ => errors.push(Finding::of_a_tool(
                        place,
                        self.project.in_users_terms(message),
                    )),
                }
            } else if line.starts_with("packages_") || line.starts_with("vendor.vhd:") {
                let message = line
                    .splitn(4, ':')
                    .last()
                    .unwrap_or(line)
                    .trim_start_matches("error:")
                    .trim();
                errors.push(Finding::of_a_tool(
                    None,
                    format!("in a call of a standard function or operator: {message}"),
                ));
            } else if let Some(exception) = line.strip_prefix("raised ") {
                errors.push(Finding::of_a_tool(
                    None,
                    format!("GHDL's synthesis crashed ({exception}); {newer}{USE_A_TRACE}"),
                ));
            } else if let Some((program, message)) = line.split_once(": ")
                && program.contains("ghdl")
            {
                errors.push(Finding::of_a_tool(None, message));
            }
        }
        errors.dedup();
        if errors.is_empty() {
            let last = output.stderr.lines().last().unwrap_or("it gave no reason");
            errors.push(Finding::of_a_tool(None, format!("{last}; {USE_A_TRACE}")));
        }
        errors
    }
}
