//! The rows of a class, as its folder of marks keeps them from one run to the next.

use crate::submission::Student;
use anyhow::Result;
use host::output::Kind;
use host::{cache, files};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

/// Of four bytes each at most, which leaves room for the rest within a file system's limit.
const LONGEST_NAME: usize = 50;
const LONGEST_FINDING: usize = 500;

/// A row's files, by their extensions. The picture may be missing.
pub const REPORTS: [(&str, Kind); 3] = [
    ("png", Kind::Png),
    ("html", Kind::Page),
    ("json", Kind::Report),
];

/// What a submission's check learnt besides its report.
#[derive(Default, Serialize, Deserialize)]
pub struct Remarks {
    pub top: String,
    pub review: Vec<String>,
    /// Earned, by the name of what they are for.
    pub points: BTreeMap<String, f64>,
    /// Whether constraints say where its ports go, if it was built.
    pub places_pins: Option<bool>,
}

/// How a row came about.
#[derive(Default, Serialize, Deserialize)]
pub struct Record {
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

#[derive(Deserialize)]
pub struct Report {
    pub lab: Option<String>,
    pub verdict: String,
    pub score: f64,
    pub max_score: f64,
    findings: Vec<Finding>,
    requirements: Vec<Requirement>,
}

#[derive(Deserialize)]
struct Finding {
    code: String,
    severity: String,
    message: String,
    location: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
struct Requirement {
    label: String,
    status: String,
}

pub struct Row {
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
        let found = self.report.requirements.iter().find(|it| it.label == label);
        found.map_or("not-checked", |requirement| &requirement.status)
    }

    /// Empty if there is nothing to say.
    pub fn finding(&self) -> String {
        let matters = |found: &&Finding| match self.report.verdict.as_str() {
            "incomplete" => found.code == "not-checked",
            _ => found.severity != "note",
        };
        let first = self.report.findings.iter().find(matters);
        let message = first.map_or("", |found| &found.message);
        message.chars().take(LONGEST_FINDING).collect()
    }

    /// Whether a limit or the machine may be to blame, so that it could go better next time.
    pub fn has_stalled(&self) -> bool {
        let is_a_stall = |found: &Finding| match found.code.as_str() {
            "stopped" | "setup" => found.severity == "error",
            "build" => found.location.is_none(),
            _ => false,
        };
        self.report.findings.iter().any(is_a_stall)
    }
}

/// Says of each row why a person should look at it, if anybody should.
pub fn add_reviews(rows: &mut [Row], lab_digest: &str) {
    let places_pins = |row: &&Row| row.record.remarks.places_pins == Some(true);
    let most_place_pins = 2 * rows.iter().filter(places_pins).count() > rows.len();
    for row in rows {
        let (record, mut review) = (&row.record, Vec::new());
        match row.report.verdict.as_str() {
            "incomplete" => review.push("not all of it could be checked"),
            "error" => review.push("it could not be checked"),
            _ => {}
        }
        if record.lab != lab_digest {
            review.push(
                "it was marked against an earlier version of the lab, so mark its export again",
            );
        }
        if most_place_pins && record.remarks.places_pins == Some(false) {
            review.push("unlike most of the class it has no constraints for its top, so its pins were not judged");
        }
        row.review = review.into_iter().map(String::from).collect();
        row.review.extend_from_slice(&record.remarks.review);
        row.review.extend(record.other_export.clone());
    }
}

/// The folder that `--out` names. It has a row for each JSON report in it.
pub struct Folder<'a>(pub &'a Path);

impl Folder<'_> {
    pub fn report(&self, stem: &str, extension: &str) -> PathBuf {
        self.0.join(format!("reports/{stem}.{extension}"))
    }

    fn record(&self, stem: &str) -> PathBuf {
        self.0.join(format!(".marked/{stem}.json"))
    }

    pub fn rows(&self) -> Vec<Row> {
        let names = files::entries(&self.0.join("reports")).map(|entry| entry.file_name());
        let row = |name: OsString| self.row(name.to_str()?.strip_suffix(".json")?).ok();
        names.sorted().filter_map(row).collect()
    }

    pub fn row(&self, stem: &str) -> Result<Row> {
        let record = fs::read(self.record(stem)).unwrap_or_default();
        Ok(Row {
            stem: stem.to_owned(),
            record: serde_json::from_slice(&record).unwrap_or_else(|_| Record {
                student: Student::called(stem),
                ..Record::default()
            }),
            report: serde_json::from_slice(&fs::read(self.report(stem, "json"))?)?,
            has_picture: self.report(stem, "png").is_file(),
            review: Vec::new(),
        })
    }

    pub fn save(&self, stem: &str, record: &Record) -> Result<()> {
        Kind::Row.write(&self.record(stem), serde_json::to_vec(record)?)
    }

    /// A stem that every file system takes, and under which nothing of anybody else's is lost.
    /// `taken` has the others in lower case, and gains this one.
    pub fn new_stem(&self, student: &Student, taken: &mut BTreeSet<String>) -> String {
        let mut label = student.label();
        if !student.id.is_empty() {
            label = label.replace(" (", "_").replace(')', "");
        }
        let plain = label.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
        let plain = String::from_iter(plain.trim_start_matches('.').chars().take(LONGEST_NAME));
        let salted = |salt: i32| format!("{plain}-{}", &cache::digest(&(&student.key, salt))[..8]);
        let is_free = |stem: &String| {
            let mut reports = REPORTS.iter();
            reports.all(|(extension, kind)| kind.may_replace(&self.report(stem, extension)).is_ok())
                && taken.insert(stem.to_lowercase())
        };
        let own = (plain == label && !plain.is_empty()).then_some(label);
        let mut stems = own.into_iter().chain((0..).map(salted));
        stems.find(is_free).unwrap_or_default()
    }
}
