//! The rows of a class, as its folder of marks keeps them from one run to the next.

use super::job::REPORTS;
use super::submission::Student;
use anyhow::Result;
use host::cache;
use host::output::Kind;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Of four bytes each at most, which leaves room for the rest within a file system's limit.
const LONGEST_NAME: usize = 50;
const LONGEST_FINDING: usize = 500;
const LAST_TABLE: &str = ".marked/marks.csv";

/// What a submission's check learnt besides its report.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Remarks {
    pub top: String,
    pub review: Vec<String>,
    /// Earned, by the name of what they are for.
    pub points: BTreeMap<String, f64>,
    /// Whether constraints say where its ports go, if it was built.
    pub places_pins: Option<bool>,
}

/// How a row came about.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Record {
    pub student: Student,
    #[serde(flatten)]
    pub remarks: Remarks,
    pub export: PathBuf,
    /// The course system's number for the newest upload.
    pub newest: Option<u64>,
    /// Digests of the files, of the lab, and of the tools. The last is empty if it is to be tried again.
    pub files: String,
    pub lab: String,
    pub tools: String,
    /// What became of the same student's work in another export.
    pub other_export: Option<String>,
}

#[derive(Clone, Deserialize)]
pub(super) struct Report {
    pub lab: Option<String>,
    pub verdict: String,
    pub score: f64,
    pub max_score: f64,
    findings: Vec<Finding>,
    requirements: Vec<Requirement>,
}

#[derive(Clone, Deserialize)]
struct Finding {
    code: String,
    severity: String,
    message: String,
    location: Option<serde::de::IgnoredAny>,
}

#[derive(Clone, Deserialize)]
struct Requirement {
    label: String,
    status: String,
}

#[derive(Clone)]
pub(super) struct Row {
    /// Of the names of its files.
    pub stem: String,
    pub record: Record,
    pub report: Report,
    pub has_picture: bool,
    /// Why a person should look at it, once the whole class is known.
    pub review: Vec<String>,
}

impl Row {
    pub fn status(&self, label: &str) -> &str {
        let mut requirements = self.report.requirements.iter();
        (requirements.find(|row| row.label == label)).map_or("not-checked", |row| &row.status)
    }

    /// Empty if there is nothing to say.
    pub fn finding(&self) -> String {
        let matters = |found: &&Finding| {
            if self.report.verdict == "incomplete" {
                found.code == "not-checked"
            } else {
                found.severity != "note"
            }
        };
        let first = self.report.findings.iter().find(matters);
        first.map_or(String::new(), |found| {
            found.message.chars().take(LONGEST_FINDING).collect()
        })
    }

    /// Whether a limit or the machine may be to blame, so that it could go better next time.
    pub fn has_stalled(&self) -> bool {
        self.report
            .findings
            .iter()
            .any(|found| match found.code.as_str() {
                "stopped" | "setup" => found.severity == "error",
                "build" => found.location.is_none(),
                _ => false,
            })
    }
}

/// The folder that `--out` names. It has a row for each JSON report in it.
pub(super) struct Folder<'a>(pub &'a Path);

impl Folder<'_> {
    pub fn report(&self, stem: &str, extension: &str) -> PathBuf {
        self.0.join(format!("reports/{stem}.{extension}"))
    }

    fn record(&self, stem: &str) -> PathBuf {
        self.0.join(format!(".marked/{stem}.json"))
    }

    pub fn rows(&self) -> Vec<Row> {
        let names = fs::read_dir(self.0.join("reports"))
            .into_iter()
            .flatten()
            .flatten();
        let names =
            BTreeSet::from_iter(names.filter_map(|entry| entry.file_name().into_string().ok()));
        let stems = names.iter().filter_map(|name| name.strip_suffix(".json"));
        stems.filter_map(|stem| self.row(stem).ok()).collect()
    }

    pub fn row(&self, stem: &str) -> Result<Row> {
        let record = fs::read(self.record(stem)).ok();
        let record = record.and_then(|json| serde_json::from_slice(&json).ok());
        let by_its_name = || Record {
            student: Student {
                key: stem.to_owned(),
                name: stem.to_owned(),
                ..Student::default()
            },
            ..Record::default()
        };
        Ok(Row {
            stem: stem.to_owned(),
            record: record.unwrap_or_else(by_its_name),
            report: serde_json::from_slice(&fs::read(self.report(stem, "json"))?)?,
            has_picture: self.report(stem, "png").is_file(),
            review: Vec::new(),
        })
    }

    pub fn save(&self, stem: &str, record: &Record) -> Result<()> {
        Kind::Row.write(&self.record(stem), serde_json::to_vec(record)?)
    }

    pub fn write_table(&self, table: &[u8]) -> Result<()> {
        Kind::Marks.write(&self.0.join("marks.csv"), table)?;
        Kind::Marks.write(&self.0.join(LAST_TABLE), table)
    }

    /// If somebody has edited the table since it was written, copies it and says so.
    pub fn keep_edited_table(&self) -> Result<Option<String>> {
        let table = fs::read(self.0.join("marks.csv")).unwrap_or_default();
        if table.is_empty() || fs::read(self.0.join(LAST_TABLE)).is_ok_and(|last| last == table) {
            return Ok(None);
        }
        let copy = self
            .0
            .join(format!("marks-edited-{}.csv", &cache::digest(&table)[..8]));
        Kind::Marks.write(&copy, table)?;
        Ok(Some(format!(
            "marks.csv is not as it was last written, so it was kept as {}",
            copy.display()
        )))
    }

    /// A stem that every file system takes, and under which nothing of anybody else's is lost.
    /// `taken` has the others in lower case, and gains this one.
    pub fn new_stem(&self, student: &Student, taken: &mut BTreeSet<String>) -> String {
        let label = student.label().replace(" (", "_").replace(')', "");
        let label = if student.id.is_empty() {
            &student.name
        } else {
            &label
        };
        let plain = label.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
        let plain = String::from_iter(plain.trim_start_matches('.').chars().take(LONGEST_NAME));
        let numbered =
            (0..).map(|salt| format!("{plain}-{}", &cache::digest(&(&student.key, salt))[..8]));
        let is_free = |stem: &String| {
            (REPORTS.iter())
                .all(|(extension, kind)| kind.may_replace(&self.report(stem, extension)).is_ok())
                && taken.insert(stem.to_lowercase())
        };
        let mut stems = (plain == *label && !plain.is_empty())
            .then(|| plain.clone())
            .into_iter()
            .chain(numbered);
        stems.find(is_free).unwrap_or_default()
    }
}
