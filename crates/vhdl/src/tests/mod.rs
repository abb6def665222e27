mod conversion;
mod faithfulness;
mod parsing;

use super::*;
use hdl::Tool;
use host::tool;
use serde::Deserialize;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

static VERSION: LazyLock<Version> = LazyLock::new(|| Version::find().unwrap());

/// Runs a program that must succeed, and returns what it printed.
fn run(command: &mut Command, folder: &Path) -> String {
    let output = tool::run(
        command.current_dir(folder),
        crate::ghdl::INSTALL,
        None,
        None,
    )
    .unwrap();
    let (errors, printed) = (&output.stderr, &output.stdout);
    assert!(output.succeeded, "{command:?}:\n{errors}{printed}");
    output.stdout
}

/// What a test may change in a plain request.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    generics: Vec<(String, String)>,
    /// Names and contents.
    data_files: Vec<(String, String)>,
    #[serde(skip)]
    tool: Option<Tool>,
    is_trusted: bool,
}

impl Settings {
    /// Converts these files, which are names and texts.
    fn convert(&self, sources: &[(&str, &str)], top: &str) -> Result<Converted> {
        self.request(sources, top, convert)
    }

    fn request<T>(&self, sources: &[(&str, &str)], top: &str, action: fn(&Request) -> T) -> T {
        let (folder, mut data_files) = (tempfile::tempdir().unwrap(), Vec::new());
        for (name, contents) in &self.data_files {
            fs::write(folder.path().join(name), contents).unwrap();
            data_files.push(folder.path().join(name));
        }
        let syntaxes = Vec::from_iter(sources.iter().map(|it| (it.0, Syntax::parse(it.1))));
        let files = syntaxes.iter().map(|(name, syntax)| File {
            path: Path::new(name),
            label: name.to_string(),
            syntax,
        });
        action(&Request {
            files: &Vec::from_iter(files),
            top,
            module: top,
            version: &VERSION,
            generics: &self.generics,
            stubs: &[],
            modules: &[],
            tool: self.tool.unwrap_or(Tool::Other),
            keeps: &[],
            is_pulled_up: &|_| false,
            prints: false,
            data_files: &data_files,
            allow_host_access: self.is_trusted,
            work: tempfile::tempdir().unwrap().path(),
        })
    }
}

impl DataFiles for Vec<PathBuf> {
    fn all(&self) -> &[PathBuf] {
        self
    }

    fn admits(&self, path: &Path) -> bool {
        path.exists()
    }
}
