//! Running GHDL's synthesis, and putting its errors in terms of the user's files.

use crate::request::Place;
use crate::rewrites::drivers::Contested;
use crate::rewrites::table::Trigger;
use crate::rewrites::{Rewriter, clocks};
use crate::source::{Edits, Syntax};
use crate::{Request, WORDS, crash, packages};
use anyhow::{Context, Result, bail};
use diagnostics::{BuildError, Code, Finding, Location};
use host::confinement::Confinement;
use host::tool::{self, Output};
use itertools::Itertools;
use std::cmp::Ordering;
use std::fs;
use std::path::Path;
use std::process::Command;

pub const INSTALL: &str = "`sudo apt-get install ghdl`, or `scripts/setup --vhdl`";
/// What GHDL calls the revisions of VHDL, in the order in which they are tried.
const REVISIONS: [&str; 2] = ["08", "93c"];
/// The file of the declared components and of our helpers.
const VENDOR: &str = "vendor.vhd";
const MAX_ERRORS: usize = 5;
/// GHDL 5 says this and then goes on for ever, if a design reads a file that did not open.
const LAST_WORDS: &str = "error limit reached\n";
/// GHDL 2 refuses this. A later one only warns, and takes the signal's default.
const EARLY_READ: &str = "cannot use signal value during elaboration";
pub const USE_A_TRACE: &str = "check a trace from a simulator instead";

/// Fails if no revision of VHDL can parse a file.
pub fn check_syntax(path: &Path, syntax: &Syntax) -> Result<()> {
    let (work, mut findings) = (tempfile::tempdir()?, Vec::new());
    fs::write(work.path().join("0.vhd"), Edits::default().apply(syntax))?;
    for revision in REVISIONS {
        let output = run(command("-i", revision).arg("0.vhd"), work.path(), true)?;
        let error = output.stderr.lines().find_map(error_in);
        let Some((place, message)) = error.filter(|_| !output.succeeded) else {
            return Ok(());
        };
        let location = Location::new(path, place.line);
        findings = vec![Finding::of_a_tool(Some(location), message)];
    }
    bail!(BuildError::several("the design does not compile", findings))
}

pub fn command(action: &str, revision: &str) -> Command {
    let mut command = Command::new("ghdl");
    command.arg(action).arg(format!("--std={revision}"));
    command.args(["-fsynopsys", "-frelaxed", "-fexplicit"]);
    command
}

fn run(command: &mut Command, work: &Path, is_confined: bool) -> Result<Output> {
    let confinement = is_confined.then(|| Confinement::to(work));
    command.current_dir(work);
    tool::run(command, INSTALL, confinement.as_ref(), Some(LAST_WORDS))
}

/// GHDL reports a crash, or an assertion, where the netlist would have been.
pub fn messages(output: &Output) -> impl Iterator<Item = &str> {
    output.stderr.lines().chain(output.stdout.lines().take(20))
}

/// The place and the text, if a message is an error with a place.
fn error_in(line: &str) -> Option<(Place, &str)> {
    (!is_no_error(line)).then_some((Place::parse(line)?, without_place(line)))
}

fn without_place(line: &str) -> &str {
    let text = line.splitn(4, ':').last().unwrap_or(line);
    text.trim_start_matches("error:").trim()
}

fn is_no_error(line: &str) -> bool {
    line.contains(":warning:") || line.contains(":note:")
}

/// The netlist, and the revision of VHDL that gave it. Tries again for as long as GHDL's messages
/// call for something new.
pub fn dump(rewriter: &mut Rewriter, options: &[String]) -> Result<(String, &'static str)> {
    let request = rewriter.request;
    loop {
        write_files(rewriter)?;
        let (triggers, contested) = (&mut rewriter.triggers, &mut rewriter.contested);
        let (known, mut outputs) = (triggers.len(), Vec::new());
        for revision in REVISIONS {
            let output = synthesise(request, request.top, options, revision, "dump")?;
            if output.succeeded {
                refuse_early_reads(request, &output)?;
                return Ok((output.stdout, revision));
            }
            for line in messages(&output) {
                let trigger = Trigger::read(line, request, &triggers[..known]);
                triggers.extend(trigger.filter(|new| !triggers.contains(new)));
            }
            if let Some((code, mut error)) = fault(request, &output) {
                error.fault = Some(code);
                bail!(error);
            }
            outputs.push(output);
        }
        if triggers.len() > known {
            continue;
        }
        let known = contested.len();
        let failures = Vec::from_iter(outputs.iter().map(|output| errors(request, output)));
        for error in failures.iter().flatten() {
            contested.extend(Contested::named_by(error).filter(|new| !contested.contains(new)));
        }
        match contested.first() {
            _ if contested.len() > known => {}
            Some(signal) => bail!(signal.error(request)),
            None => bail!(failure(request, &outputs)?),
        }
    }
}

/// Those that the rewrite `signal_in_initial_value` has not found, such as one through an alias.
fn refuse_early_reads(request: &Request, output: &Output) -> Result<()> {
    let warnings = output.stderr.lines().filter(|it| it.contains(EARLY_READ));
    let wants_only_a_size = |place: &Place| {
        let sizers = WORDS.get("sized by their last argument");
        let syntax = request.syntaxes().nth(place.file);
        syntax.is_some_and(|it| it.has(it.on_line(place.line), sizers))
    };
    let mut places = warnings.filter_map(Place::parse);
    if let Some(place) = places.find(|it| !wants_only_a_size(it)) {
        let message = format!("{EARLY_READ}; make this a signal, and assign it");
        bail!(BuildError::at(request.locate(Some(place)), message));
    }
    Ok(())
}

/// It is the only form that has the values of generics.
pub fn netlist_as_vhdl(request: &Request, options: &[String], revision: &str) -> Result<String> {
    let top = request.top;
    let output = synthesise(request, top, options, revision, "raw-vhdl")?;
    if !output.succeeded {
        let heading = format!("GHDL cannot list the generics of the components in `{top}`");
        bail!(BuildError::several(
            heading,
            reasons(request, revision, &output)?
        ));
    }
    Ok(output.stdout)
}

fn files(request: &Request) -> impl Iterator<Item = String> {
    let copies = (0..request.files.len()).map(|index| format!("{index}.vhd"));
    copies.chain([VENDOR.to_owned()])
}

fn write_files(rewriter: &Rewriter) -> Result<()> {
    let packages = REVISIONS.map(|it| (format!("packages_{it}.vhd"), packages::source(it == "08")));
    let copies = files(rewriter.request).zip(rewriter.copies()?);
    for (name, bytes) in copies.chain(packages) {
        let path = rewriter.request.work.join(name);
        fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

pub fn synthesise(
    request: &Request,
    top: &str,
    options: &[String],
    revision: &str,
    form: &str,
) -> Result<Output> {
    let mut command = command("--synth", revision);
    // With `-v` it names each entity as it starts on it.
    command.args(["-fno-caret-diagnostics", "--latches", "-v"]);
    // Memories stay as wide registers with dynamic indices: GHDL's own inference of them
    // loses clocks, and its expansion of the rest into multiplexers simulates slowly.
    command.args(["-dm", "-de", &format!("--out={form}")]);
    // Its clean-up would take the initial values of output ports with it.
    command.args((form == "dump").then_some("-dc"));
    command.args(options).args(files(request));
    command.args([&format!("packages_{revision}.vhd"), "-e", top]);
    run(&mut command, request.work, !request.allow_host_access)
}

/// What stopped GHDL, if it is a fault of the design.
fn fault(request: &Request, output: &Output) -> Option<(Code, BuildError)> {
    for (place, message) in messages(output).filter_map(error_in) {
        if let Some((kind, text)) = message.split_once("): ")
            && kind.starts_with('(')
            && (kind.ends_with(" error") || kind.ends_with(" failure"))
        {
            let location = request.locate(Some(place));
            let message = format!("an assertion fails as the design is built: {text}");
            return Some((Code::Assertion, BuildError::at(location, message)));
        }
        if message.contains("else part")
            && let Some(file) = request.files.get(place.file)
            && let Some(at) = clocks::else_after_edge(file.syntax, place.line)
        {
            let message = "this `else` gives a register another value whenever its clock has no edge, which no flip-flop can do; \
                put the `else` inside the test of the edge, or delete it";
            return Some((Code::Synthesis, file.error(at, message)));
        }
    }
    // GHDL 2 crashes on this, and does not say where.
    let signs = ["event attribute not allowed", "IIR_KIND_EVENT_ATTRIBUTE"];
    signs.iter().find(|sign| output.stderr.contains(**sign))?;
    let mut files = request.files.iter();
    let (file, at) = files.find_map(|file| Some((file, clocks::event_alone(file.syntax)?)))?;
    let clock = file.syntax.spelling(at);
    let message = format!(
        "`{clock}'event` alone is true at both edges, and no flip-flop has two; write `rising_edge({clock})`"
    );
    Some((Code::Synthesis, file.error(at, message)))
}

/// What both revisions refuse is the real fault. Failing that, the design is in the one that gets further.
fn failure(request: &Request, outputs: &[Output]) -> Result<BuildError> {
    let newer = reasons(request, REVISIONS[0], &outputs[0])?;
    let older = reasons(request, REVISIONS[1], &outputs[1])?;
    let mut errors = newer.clone();
    errors.retain(|error| older.contains(error));
    if errors.is_empty() {
        let [as_newer, as_older] = REVISIONS.map(|revision| parsed(request, revision));
        let signs = ["2008", "vhdl08", "cannot be read"];
        let needs_newer = signs.iter().any(|sign| older[0].message.contains(sign));
        let both = [(&older[0], "93"), (&newer[0], "2008")].map(|(error, revision)| {
            let message = format!("{} (as VHDL-{revision})", error.message);
            Finding::of_a_tool(error.location.clone(), message)
        });
        errors = match as_newer?.cmp(&as_older?) {
            Ordering::Less => older,
            Ordering::Equal if !needs_newer => both.into(),
            _ => newer,
        };
    }
    errors.truncate(MAX_ERRORS);
    let heading = format!("GHDL cannot compile `{}`", request.top);
    Ok(BuildError::several(heading, errors))
}

/// The file and the line of the first syntax error, if any.
fn parsed(request: &Request, revision: &str) -> Result<(usize, usize)> {
    let (mut ghdl, is_confined) = (command("-i", revision), !request.allow_host_access);
    let output = run(ghdl.args(files(request)), request.work, is_confined)?;
    let error = output.stderr.lines().find_map(error_in);
    Ok(error.map_or((usize::MAX, 0), |(place, _)| (place.file, place.line)))
}

/// At least one. A crash that follows an error tells nothing more.
fn reasons(request: &Request, revision: &str, output: &Output) -> Result<Vec<Finding>> {
    let errors = errors(request, output);
    if !errors.is_empty() {
        return Ok(errors);
    }
    if crash::exception(output).is_some() {
        return Ok(vec![crash::finding(request, revision, output)?]);
    }
    let last = output.stderr.lines().rfind(|line| !is_no_error(line));
    let message = format!("{}; {USE_A_TRACE}", last.unwrap_or("it gave no reason"));
    Ok(vec![Finding::of_a_tool(None, message)])
}

fn errors(request: &Request, output: &Output) -> Vec<Finding> {
    let mut errors = Vec::<Finding>::new();
    for line in messages(output).filter(|line| !is_no_error(line)) {
        let Some(message) = in_users_terms(request, line) else {
            continue;
        };
        let location = request.locate(Place::parse(line));
        // GHDL spreads one message over several lines, each with a place.
        let is_a_remark = message.starts_with("with ") || message.starts_with("not compatible");
        let goes_on = |last: &&mut Finding| {
            last.message.ends_with(':')
                || message.starts_with('(')
                || last.location == location && is_a_remark
        };
        match errors.last_mut().filter(goes_on) {
            Some(last) if location.is_some() => last.message += &format!(" {message}"),
            _ => errors.push(Finding::of_a_tool(location, message)),
        }
    }
    errors.dedup();
    errors
}

/// What to say of a line that GHDL printed, if it is an error.
fn in_users_terms(request: &Request, line: &str) -> Option<String> {
    let with_path = |word: &str| {
        let location = request.locate(Place::parse(word));
        location.map_or(word.to_owned(), |location| location.to_string())
    };
    let text = without_place(line);
    Some(if Place::parse(line).is_some() {
        text.split(' ').map(with_path).join(" ")
    } else if line.starts_with("packages_") || line.starts_with(VENDOR) {
        format!("in a call of a standard function or operator: {text}")
    } else {
        let (program, message) = line.split_once(": ")?;
        program.contains("ghdl").then_some(message)?.to_owned()
    })
}
