mod conversion;
mod faithfulness;
mod parsing;

use super::*;
use host::tool;
use std::process::Command;
use std::sync::LazyLock;

const INSTALL: &str = "`scripts/setup --vhdl`";

static VERSION: LazyLock<Version> = LazyLock::new(|| Version::find().unwrap());

/// Runs a program that must succeed, and returns what it printed.
fn run(command: &mut Command, folder: &Path) -> String {
    let output = tool::run(command.current_dir(folder), INSTALL, None).unwrap();
    let (errors, printed) = (&output.stderr, &output.stdout);
    assert!(output.succeeded, "{command:?}:\n{errors}{printed}");
    output.stdout
}

/// Converts these files, which are names and texts.
fn convert_plainly(sources: &[(&str, &str)], top: &str) -> Result<Converted> {
    with_request(sources, top, |request| convert(&request))
}

/// Gives `action` a plain request for them.
fn with_request<T>(sources: &[(&str, &str)], top: &str, action: impl FnOnce(Request) -> T) -> T {
    let work = tempfile::tempdir().unwrap();
    let syntaxes = Vec::from_iter(sources.iter().map(|(_, text)| Syntax::parse(text)));
    let files = sources
        .iter()
        .zip(&syntaxes)
        .map(|(&(name, _), syntax)| File {
            path: Path::new(name),
            label: name.to_owned(),
            syntax,
        });
    action(Request {
        files: &Vec::from_iter(files),
        top,
        module: top,
        version: &VERSION,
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
