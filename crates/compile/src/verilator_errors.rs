//! Verilator's errors, in terms of the user's files and with what to do about them.

use crate::pasted::stray_character;
use diagnostics::{BuildError, Finding, Location};
use hdl::SourceMap;
use hdl::outline::Instance;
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
        let place = error
            .downcast_ref::<BuildError>()?
            .findings
            .first()?
            .location
            .as_ref()?;
        let file = project
            .sources
            .iter()
            .find(|file| file.path == place.file)?;
        let (line, character, message) = stray_character(&file.text, file.language)?;
        let finding = Finding {
            column: file
                .text
                .lines()
                .nth(line - 1)?
                .find(character)
                .map(|at| at + 1),
            ..Finding::of_a_tool(Some(Location::new(&file.path, line)), message)
        };
        (line <= place.line).then(|| BuildError::several(HEADING, vec![finding]))
    };
    pasted().map_or(error, Into::into)
}

fn explain(mut error: Finding, project: &Project, needed: &[UnitId]) -> Finding {
    let quoted = error
        .message
        .split('\'')
        .nth(1)
        .unwrap_or_default()
        .to_owned();
    if quoted.starts_with("__pinNumber") {
        error.message = surplus_connections(&error, project, needed).unwrap_or(error.message);
    } else if error.message.starts_with("Pin not found") {
        error.message = no_such_port(&quoted, &error, project, needed).unwrap_or(error.message);
    } else if follows_an_open_statement(&error, project) {
        error.message += "; the statement before this one may lack its `;`";
    } else if let Some((_, advice)) = ADVICE
        .iter()
        .find(|(start, _)| error.message.starts_with(start))
    {
        error.message += &format!("; {advice}");
    }
    error
}

/// Whether a syntax error is at the start of a line, and the code before it ends as no statement does.
fn follows_an_open_statement(error: &Finding, project: &Project) -> bool {
    let before = || {
        let place = error.location.as_ref()?;
        let file = project
            .sources
            .iter()
            .find(|file| file.path == place.file)?;
        let lines = Vec::from_iter(file.text.split_inclusive('\n').take(place.line));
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

/// The instance that an error is in, and the ports of its module.
fn instance_at<'a>(
    error: &Finding,
    project: &'a Project,
    needed: &[UnitId],
) -> Option<(&'a Instance, Vec<&'a str>)> {
    let place = error.location.as_ref()?;
    let users = needed
        .iter()
        .filter(|id| project.sources[id.0].path == place.file);
    let instances = users.flat_map(|&id| &project.unit(id).instances);
    let instance = instances
        .filter(|instance| instance.line <= place.line)
        .max_by_key(|i| i.line)?;
    let ports = &project.unit(project.named(&instance.of).next()?).ports;
    Some((
        instance,
        Vec::from_iter(ports.iter().map(|(name, _)| name.as_str())),
    ))
}

fn no_such_port(
    port: &str,
    error: &Finding,
    project: &Project,
    needed: &[UnitId],
) -> Option<String> {
    let (instance, names) = instance_at(error, project, needed)?;
    let is_its = instance.ports.iter().any(|name| name == port) && !names.contains(&port);
    is_its.then(|| {
        format!(
            "`{}` has no port `{port}`; its ports are {}",
            instance.of,
            names.join(", ")
        )
    })
}

fn surplus_connections(error: &Finding, project: &Project, needed: &[UnitId]) -> Option<String> {
    let (instance, names) = instance_at(error, project, needed)?;
    (instance.positional > names.len()).then(|| {
        format!(
            "this connects {} ports by position, but `{}` has {}: {}; connect them by name, as in `.{}(...)`",
            instance.positional,
            instance.of,
            names.len(),
            names.join(", "),
            names.first().unwrap_or(&"port"),
        )
    })
}
