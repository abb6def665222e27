//! A throw-away copy of a design, and the command run on it.

use serde_json::Value;
use signal::{Colour, Frame};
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
    pub fn with_copy(mut self, from: &str, to: &str) -> Self {
        for (name, bytes) in files_in(&Path::new(REPOSITORY).join(from)) {
            self = self.with_file(Path::new(to).join(name), bytes);
        }
        self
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
        let count = text.matches(old).count();
        assert_eq!(count, 1, "`{old}` must stand once in {file}");
        self.with_file(file, text.replace(old, new))
    }

    pub fn in_folder(mut self, name: &str) -> Self {
        fs::rename(self.source(""), self.path(name)).unwrap();
        self.folder = name.to_owned();
        self
    }

    /// Saves every source again, with CRLF line ends.
    pub fn encoded(mut self, encode: impl Fn(&str) -> Vec<u8>) -> Self {
        for (name, bytes) in files_in(&self.source("")) {
            let text = String::from_utf8(bytes).unwrap().replace('\n', "\r\n");
            self = self.with_file(name, encode(&text));
        }
        self
    }

    /// Runs a shell command in the design's folder. It needs the tools of `scripts/setup --tests`.
    pub fn after(self, command: &str) -> Self {
        let mut shell = Command::new("sh");
        shell.args(["-c", command]).current_dir(self.source(""));
        let output = shell.output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let help = "missing tools come with `scripts/setup --tests`";
        assert!(output.status.success(), "`{command}`: {stderr}\n{help}");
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
        let named = |(name, bytes): (PathBuf, _)| (format!("{prefix}{}", name.display()), bytes);
        files_in(&self.source("")).into_iter().map(named).collect()
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(binary());
        command.current_dir(self.path(""));
        for variable in ["CI", "CLICOLOR_FORCE"] {
            command.env_remove(variable);
        }
        command
    }

    /// Runs `vgabench` with these words.
    pub fn run(&self, words: &str) -> Outcome {
        self.finish(self.command().args(words.split_whitespace()))
    }

    /// Runs a subcommand on the design.
    pub fn run_on_design(&self, subcommand: &str, options: &str) -> Outcome {
        let target = Path::new(&self.folder).join(&self.target);
        let mut command = self.command();
        command.arg(subcommand).arg(target.components().as_path());
        self.finish(command.args(options.split_whitespace()))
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
        let is_unchanged = files_in(&self.source("")) == before;
        assert!(is_unchanged, "the design's folder was changed");
        let all = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        // Whether it reports its progress depends on the machine's load.
        let is_progress = |line: &&str| line.starts_with("... ");
        let lines = all.split_inclusive('\n');
        let json = fs::read(self.path("result.json"));
        Outcome {
            status: output.status.code(),
            printed: lines.clone().filter(|line| !is_progress(line)).collect(),
            progress: lines.filter(is_progress).collect(),
            json: json.map_or(Value::Null, |json| serde_json::from_slice(&json).unwrap()),
        }
    }
}

/// By their paths from the folder.
fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in WalkDir::new(folder) {
        let path = entry.unwrap().into_path();
        if path.is_file() {
            let name = path.strip_prefix(folder).unwrap();
            files.insert(name.to_owned(), fs::read(&path).unwrap());
        }
    }
    files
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

    /// The `field` of each entry of a JSON list whose `key` has this value.
    fn pick(&self, list: &str, key: &str, value: &str, field: &str) -> Vec<&str> {
        let entries = self.json[list].as_array().unwrap().iter();
        let picked = entries.filter(|entry| entry[key] == value);
        picked.map(|it| it[field].as_str().unwrap()).collect()
    }

    /// The code of each finding of this severity.
    pub fn codes(&self, severity: &str) -> Vec<&str> {
        self.pick("findings", "severity", severity, "code")
    }

    /// The labels of the requirements that came out this way.
    pub fn requirements(&self, status: &str) -> BTreeSet<&str> {
        BTreeSet::from_iter(self.pick("requirements", "status", status, "label"))
    }

    /// With no warning.
    #[track_caller]
    pub fn passes(&self) -> &Self {
        self.warns(&[])
    }

    /// Passes, with exactly these warnings.
    #[track_caller]
    pub fn warns(&self, codes: &[&str]) -> &Self {
        let warnings = self.exits_with(0).codes("warning");
        assert_eq!(warnings, codes, "{}", self.printed);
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
        let printed = &self.printed;
        assert!(printed.contains(text), "`{text}` is not in:\n{printed}");
        self
    }
}

#[track_caller]
pub fn assert_pixels(frame: &Frame, pixels: &[(u32, u32, u32)]) {
    for &(x, y, rgb) in pixels {
        assert_eq!(frame.pixel(x, y), Colour(rgb), "at ({x}, {y})");
    }
}

#[test]
fn an_edit_shows_in_the_files_of_a_renamed_design() {
    let project = Project::empty().with_file("a/top.v", "wire x;");
    let project = project.in_folder("lab").edit("a/top.v", "x", "y");
    let edited = ("zip/a/top.v".to_owned(), b"wire y;".to_vec());
    assert_eq!(project.files("zip/"), [edited]);
}
