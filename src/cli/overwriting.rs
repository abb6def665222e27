//! A slip such as `--json top.v` must not cost the user a source or a trace.

use crate::base::files::extension;
use crate::check::settings::Settings;
use crate::hdl::Language;
use crate::project::is_project_file;
use crate::project::pins::is_constraint_file;
use crate::project::schematic::is_schematic;
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};

/// Includes, memories' contents, cores, settings and traces.
const OTHER_INPUTS: [&str; 13] = [
    "vh", "svh", "mem", "hex", "mif", "coe", "xci", "xcix", "xco", "toml", "zip", "vcd", "fst",
];

/// Fails if a report's name is that of an input, by its kind or because `settings` names it.
pub(super) fn refuse_input(report: &Path, settings: &Settings) -> Result<()> {
    let kind = extension(report);
    let is_for_waves = settings.outputs.waves.as_deref() == Some(report)
        && ["vcd", "fst"].contains(&kind.as_str());
    let looks_like_one = Language::of(report).is_some()
        || is_constraint_file(report)
        || is_project_file(report)
        || is_schematic(report)
        || OTHER_INPUTS.contains(&kind.as_str()) && !is_for_waves;
    let is_checked = |path: &PathBuf| {
        path.canonicalize()
            .is_ok_and(|path| report.canonicalize().is_ok_and(|report| report == path))
    };
    ensure!(
        !looks_like_one && !settings.design.paths.iter().any(is_checked),
        "a report would overwrite {}, which looks like an input; give the report another name",
        report.display()
    );
    Ok(())
}
