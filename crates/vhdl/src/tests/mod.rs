mod conversion;
mod faithfulness;
mod parsing;

use super::*;
use host::tool;
use std::process::Command;

const INSTALL_VERILATOR: &str = "`sudo apt-get install verilator g++ make`";

/// Runs a program that must succeed, and returns what it printed.
fn run(command: &mut Command, install: &str) -> String {
    let output = tool::run(command, install, None).unwrap();
    assert!(
        output.succeeded,
        "{command:?}:\n{}{}",
        output.stderr, output.stdout
    );
    output.stdout
}

/// Gives `convert` a plain request for these files, which are names and texts.
fn convert_with(
    sources: &[(&str, &str)],
    top: &str,
    convert: impl FnOnce(Request) -> Result<Converted>,
) -> Result<Converted> {
    let work = tempfile::tempdir().unwrap();
    let files: Vec<_> = sources
        .iter()
        .map(|&(name, text)| File {
            path: Path::new(name),
            label: name.to_owned(),
            text,
        })
        .collect();
    convert(Request {
        files: &files,
        top,
        module: top,
        version: &Version::find().unwrap(),
        generics: &[],
        stubs: &[],
        modules: &[],
        tool: Tool::Other,
        data_files: &Vec::new(),
        allow_host_access: false,
        work: work.path(),
    })
}

impl DataFiles for Vec<std::path::PathBuf> {
    fn all(&self) -> &[std::path::PathBuf] {
        self
    }

    fn admits(&self, path: &Path) -> bool {
        path.exists()
    }
}
