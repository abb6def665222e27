//! Verilator's errors, in terms of the user's files and with what to do about them.

use crate::pasted::stray_character;
use crate::source_at;
use diagnostics::{BuildError, Finding, Location};
use hdl::SourceMap;
use project::{Project, UnitId};
use verilator::diagnostics;
use verilog::lexer::code_tokens;

const HEADING: &str = "the design does not compile";
const MOST_ERRORS_SHOWN: usize = 3;
/// How a message starts, and the advice to add to it.
const ADVICE: [(&str, &str); 3] = [
    (
        "Duplicate declaration of signal",
        "declare it once, or with the same range both times",
    ),
    ("Cannot find include file", "put it in the project's folder"),
    (
        "Parameters from the command line",
        "--param takes the parameters of the top module",
    ),
];

pub(super) fn of(
    stderr: &str,
    project: &Project,
    needed: &[UnitId],
    source_map: &SourceMap,
) -> BuildError {
    let errors = diagnostics(stderr)
        .into_iter()
        .filter(|found| found.is_error);
    let mut findings = Vec::from_iter(errors.map(|error| {
        let place = (error.place).map(|(file, line)| source_map.locate(Location::new(file, line)));
        let finding = Finding {
            column: error.column,
            ..Finding::of_a_tool(place, error.message)
        };
        explain(finding, project, needed)
    }));
    findings.dedup();
    // After a syntax error the rest is noise.
    let syntax = findings
        .iter()
        .position(|line| line.message.contains("syntax error"));
    findings.truncate(
        syntax
            .map_or(findings.len(), |at| at + 1)
            .min(MOST_ERRORS_SHOWN),
    );
    if findings.is_empty() {
        let lines = stderr.lines().take(MOST_ERRORS_SHOWN);
        findings.extend(lines.map(|line| Finding::of_a_tool(None, line)));
    }
    BuildError::several(HEADING, findings)
}

/// The same error, unless it is about a file that has a pasted character, which is then the cause.
pub(super) fn or_pasted_character(error: anyhow::Error, project: &Project) -> anyhow::Error {
    let pasted = || {
        let place = first_finding(&error)?.location.as_ref()?;
        let file = source_at(project, place)?;
        let (line, character, message) = stray_character(&file.text, file.language)?;
        let offset = file.text.lines().nth(line - 1)?.find(character);
        let finding = Finding {
            column: offset.map(|at| at + 1),
            ..Finding::of_a_tool(Some(Location::new(&file.path, line)), message)
        };
        (line <= place.line).then(|| BuildError::several(HEADING, vec![finding]))
    };
    pasted().map_or(error, Into::into)
}

pub(super) fn first_finding(error: &anyhow::Error) -> Option<&Finding> {
    error.downcast_ref::<BuildError>()?.findings.first()
}

fn explain(mut error: Finding, project: &Project, needed: &[UnitId]) -> Finding {
    let advice = (ADVICE.iter()).find(|(start, _)| error.message.starts_with(start));
    if let Some(message) = of_a_connection(&error, project, needed) {
        error.message = message;
    } else if follows_an_open_statement(&error, project) {
        error.message += "; the statement before this one may lack its `;`";
    } else if let Some((_, advice)) = advice {
        error.message += &format!("; {advice}");
    }
    error
}

/// Whether a syntax error is at the start of a line, and the code before it ends as no statement does.
fn follows_an_open_statement(error: &Finding, project: &Project) -> bool {
    let before = || {
        let place = error.location.as_ref()?;
        let lines = source_at(project, place)?.text.split_inclusive('\n');
        let lines = Vec::from_iter(lines.take(place.line));
        let (line, earlier) = lines.split_last()?;
        let is_first = line.get(..error.column?.checked_sub(1)?)?.trim().is_empty();
        let last = code_tokens(&earlier.concat()).pop()?.text.to_owned();
        is_first.then_some(last)
    };
    let ends_a_value = |last: String| {
        let is_keyword =
            ["begin", "else", "generate"].contains(&last.as_str()) || last.starts_with("end");
        !is_keyword && last.ends_with(|c: char| c.is_alphanumeric() || ")]}_".contains(c))
    };
    error.message.starts_with("syntax error")
        && error.message.contains("';'")
        && before().is_some_and(ends_a_value)
}

/// A better message, if an instance connects a port that its module lacks.
fn of_a_connection(error: &Finding, project: &Project, needed: &[UnitId]) -> Option<String> {
    let (port, place) = (error.message.split('\'').nth(1)?, error.location.as_ref()?);
    let users = (needed.iter()).filter(|id| project.sources[id.0].path == place.file);
    let instances = users.flat_map(|&id| &project.unit(id).instances);
    let earlier = instances.filter(|instance| instance.line <= place.line);
    let instance = earlier.max_by_key(|instance| instance.line)?;
    let (of, connected) = (&instance.of, instance.positional);
    let ports = &project.unit(project.named(of).next()?).ports;
    let names = Vec::from_iter(ports.iter().map(|(name, _)| name.as_str()));
    let (count, list, first) = (
        names.len(),
        names.join(", "),
        names.first().unwrap_or(&"port"),
    );
    if port.starts_with("__pinNumber") {
        return (connected > count).then(|| format!(
            "this connects {connected} ports by position, but `{of}` has {count}: {list}; connect them by name, as in `.{first}(...)`"
        ));
    }
    let is_its = instance.ports.iter().any(|name| name == port) && !names.contains(&port);
    (is_its && error.message.starts_with("Pin not found"))
        .then(|| format!("`{of}` has no port `{port}`; its ports are {list}"))
}
