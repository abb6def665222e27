//! A throw-away copy of a design, and the command run on it.

use serde_json::Value;
use signal::Frame;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;
use walkdir::WalkDir;

pub const REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The command. Cargo puts it beside the folder that the running test is in.
pub fn binary() -> PathBuf {
    let test = std::env::current_exe().unwrap();
    test.parent().unwrap().with_file_name("vgabench")
}

/// The design is in a folder of its own inside the working directory.
pub struct Project {
    scratch: TempDir,
    folder: String,
    target: String,
}

impl Project {
    pub fn empty() -> Self {
        let project = Self {
            scratch: TempDir::new().unwrap(),
            folder: "design".to_owned(),
            target: String::new(),
        };
        fs::create_dir(project.source("")).unwrap();
        project
    }

    /// One of `tests/designs`.
    pub fn of(design: &str) -> Self {
        Self::empty().with_copy(&format!("tests/designs/{design}"), "")
    }

    pub fn of_our_rtl() -> Self {
        Self::empty().with_copy("rtl", "")
    }

    /// Adds a folder of the repository under the name `to`.
    pub fn with_copy(self, from: &str, to: &str) -> Self {
        let from = Path::new(REPOSITORY).join(from);
        files_in(&from).iter().fold(self, |project, (path, bytes)| {
            project.with_file(Path::new(to).join(path.strip_prefix(&from).unwrap()), bytes)
        })
    }

    pub fn with_file(self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Self {
        let path = self.source("").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    #[track_caller]
    pub fn edit(self, file: &str, old: &str, new: &str) -> Self {
        let text = fs::read_to_string(self.source(file)).unwrap();
        assert_eq!(
            text.matches(old).count(),
            1,
            "`{old}` must stand once in {file}"
        );
        self.with_file(file, text.replace(old, new))
    }

    pub fn in_folder(mut self, name: &str) -> Self {
        fs::rename(self.source(""), self.path(name)).unwrap();
        self.folder = name.to_owned();
        self
    }

    /// Saves every source again, with CRLF line ends.
    pub fn encoded(self, encode: impl Fn(&str) -> Vec<u8>) -> Self {
        files_in(&self.source(""))
            .into_iter()
            .fold(self, |project, (path, bytes)| {
                project.with_file(
                    path,
                    encode(&String::from_utf8(bytes).unwrap().replace('\n', "\r\n")),
                )
            })
    }

    /// Runs a shell command in the design's folder. It needs the tools of `scripts/setup --tests`.
    pub fn after(self, command: &str) -> Self {
        let output = Command::new("sh")
            .args(["-c", command])
            .current_dir(self.source(""))
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success(),
            "`{command}`: {stderr}\nmissing tools come with `scripts/setup --tests`"
        );
        self
    }

    /// Checks this file or folder of the design in place of the whole.
    pub fn aimed_at(mut self, target: &str) -> Self {
        self.target = target.to_owned();
        self
    }

    /// A path in the working directory, which is where reports go.
    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn source(&self, name: &str) -> PathBuf {
        self.path(&self.folder).join(name)
    }

    /// The design's files, each with `prefix` before its name.
    pub fn files(&self, prefix: &str) -> Vec<(String, Vec<u8>)> {
        let name = |path: PathBuf| {
            format!(
                "{prefix}{}",
                path.strip_prefix(self.source("")).unwrap().display()
            )
        };
        Vec::from_iter(
            files_in(&self.source(""))
                .into_iter()
                .map(|(path, bytes)| (name(path), bytes)),
        )
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(binary());
        command
            .current_dir(self.path(""))
            .env_remove("CI")
            .env_remove("DISPLAY")
            .env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs `vgabench` with these words.
    pub fn run(&self, words: &str) -> Outcome {
        self.finish(self.command().args(words.split_whitespace()))
    }

    /// Runs a subcommand on the design.
    pub fn run_on_design(&self, subcommand: &str, options: &str) -> Outcome {
        let target = Path::new(&self.folder).join(&self.target);
        let target = target.components().as_path();
        self.finish(
            self.command()
                .arg(subcommand)
                .arg(target)
                .args(options.split_whitespace()),
        )
    }

    pub fn check(&self, options: &str) -> Outcome {
        self.run_on_design("check", &format!("{options} --json result.json"))
    }

    #[track_caller]
    pub fn dump(&self, options: &str) -> Frame {
        self.run_on_design("dump", &format!("{options} --out frame.png"))
            .exits_with(0);
        Frame::open(self.path("frame.png")).unwrap()
    }

    pub fn finish(&self, command: &mut Command) -> Outcome {
        let before = files_in(&self.source(""));
        let _ = fs::remove_file(self.path("result.json"));
        let output = command.output().unwrap();
        assert!(
            files_in(&self.source("")) == before,
            "the design's folder was changed"
        );
        let all = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        // Whether it reports its progress depends on the machine's load.
        let (progress, printed): (Vec<_>, Vec<_>) = all
            .split_inclusive('\n')
            .partition(|line| line.starts_with("... "));
        Outcome {
            status: output.status.code(),
            printed: printed.concat(),
            progress: progress.concat(),
            json: fs::read(self.path("result.json"))
                .map_or(Value::Null, |json| serde_json::from_slice(&json).unwrap()),
        }
    }
}

fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = WalkDir::new(folder)
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    paths
        .filter(|path| path.is_file())
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

pub struct Outcome {
    status: Option<i32>,
    pub printed: String,
    pub progress: String,
    pub json: Value,
}

impl Outcome {
    #[track_caller]
    pub fn exits_with(&self, status: i32) -> &Self {
        assert_eq!(self.status, Some(status), "{}", self.printed);
        self
    }

    /// The code of each finding of this severity.
    pub fn codes(&self, severity: &str) -> Vec<&str> {
        let findings = self.json["findings"].as_array().unwrap().iter();
        findings
            .filter(|finding| finding["severity"] == severity)
            .map(|finding| finding["code"].as_str().unwrap())
            .collect()
    }

    /// The labels of the requirements that came out this way.
    pub fn requirements(&self, status: &str) -> BTreeSet<&str> {
        let all = self.json["requirements"].as_array().unwrap().iter();
        all.filter(|requirement| requirement["status"] == status)
            .map(|requirement| requirement["label"].as_str().unwrap())
            .collect()
    }

    /// With no warning.
    #[track_caller]
    pub fn passes(&self) -> &Self {
        self.warns(&[])
    }

    /// Passes, with exactly these warnings.
    #[track_caller]
    pub fn warns(&self, codes: &[&str]) -> &Self {
        assert_eq!(
            self.exits_with(0).codes("warning"),
            codes,
            "{}",
            self.printed
        );
        self
    }

    /// With exactly these errors.
    #[track_caller]
    pub fn fails(&self, codes: &[&str]) -> &Self {
        assert_eq!(self.exits_with(1).codes("error"), codes, "{}", self.printed);
        self
    }

    /// It could not be checked, and says this.
    #[track_caller]
    pub fn refuses(&self, text: &str) -> &Self {
        self.exits_with(2).says(text)
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(
            self.printed.contains(text),
            "`{text}` is not in:\n{}",
            self.printed
        );
        self
    }
}

#[track_caller]
pub fn assert_pixels(frame: &Frame, pixels: &[(u32, u32, u32)]) {
    for &(x, y, rgb) in pixels {
        assert_eq!(
            frame.pixel(x, y).channels(),
            rgb.to_be_bytes()[1..],
            "at ({x}, {y})"
        );
    }
}
