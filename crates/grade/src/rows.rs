//! The rows of a class, as its folder of marks keeps them from one run to the next.

use crate::ledger::Entry;
use crate::submission::Student;
use anyhow::Result;
use diagnostics::Mark;
use host::output::Kind;
use host::{cache, files};
use itertools::Itertools;
use maud::html;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use text::words::{count, number};

/// Of four bytes each at most, which leaves room for the rest within a file system's limit.
const LONGEST_NAME: usize = 50;
const LONGEST_FINDING: usize = 500;

/// A row's files, by their extensions. The picture and the film may be missing.
pub const REPORTS: [(&str, Kind); 4] = [
    ("gif", Kind::Gif),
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
    requirements: Vec<String>,
    location: Option<Location>,
}

#[derive(Deserialize)]
struct Location {
    file: PathBuf,
    line: usize,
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
    /// The extension of its film, or else of its picture.
    pub picture: Option<&'static str>,
    /// What a person has typed in its row, by heading.
    pub typed: BTreeMap<String, Entry>,
    /// Why a person should look at it, once the whole class is known.
    pub review: Vec<String>,
}

impl Row {
    pub fn status(&self, label: &str) -> &str {
        let found = self.report.requirements.iter().find(|it| it.label == label);
        found.map_or("not-checked", |requirement| &requirement.status)
    }

    pub fn was_checked(&self) -> bool {
        ["pass", "fail"].contains(&self.report.verdict.as_str())
    }

    /// The first of those that cost most.
    fn costliest(&self, marks: &[Mark]) -> Option<&Finding> {
        let matters = |found: &&Finding| match self.report.verdict.as_str() {
            "incomplete" => {
                found.code == "not-checked" && !found.message.ends_with("marked by hand")
            }
            _ => found.severity != "note",
        };
        let cost = |found: &Finding| -> f64 {
            let is_its =
                |mark: &&Mark| mark.labels.iter().any(|it| found.requirements.contains(it));
            let is_charged = |mark: &&Mark| found.severity == "error" && !mark.is_bonus;
            let lost = |mark: &Mark| self.measured(mark).map_or(0.0, |it| mark.points - it);
            let own = marks.iter().filter(is_its).filter(is_charged);
            own.map(lost).fold(0.0, |sum, lost| sum + lost)
        };
        let findings = self.report.findings.iter().filter(matters);
        findings.min_by(|a, b| cost(b).total_cmp(&cost(a)))
    }

    /// Empty if there is nothing to say.
    pub fn finding(&self, marks: &[Mark]) -> String {
        let message = self.costliest(marks).map_or("", |found| &found.message);
        message.chars().take(LONGEST_FINDING).collect()
    }

    /// What stopped its check, or cost it every point, without the folder and the line that are its own.
    pub fn stop(&self, marks: &[Mark]) -> Option<String> {
        let has_stopped =
            self.report.verdict != "pass" && (!self.was_checked() || self.report.score == 0.0);
        let found = self.costliest(marks).filter(|_| has_stopped)?;
        let mut stop = self.finding(marks);
        if let Some(Location { file, line }) = &found.location {
            let words = stop.trim_start_matches(&format!("{}:{line}: ", file.display()));
            stop = format!("{}: {words}", file.file_name()?.display());
        }
        let anybodys = |it| {
            if it == self.stem {
                "the submission"
            } else {
                it
            }
        };
        Some(stop.split(' ').map(anybodys).join(" "))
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
pub fn add_reviews(rows: &mut [Row], marks: &[Mark], lab_digest: &str) {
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
        row.review.extend(row.doubts(marks));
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
        let is_there = |extension: &&str| self.report(stem, extension).is_file();
        Ok(Row {
            stem: stem.to_owned(),
            record: serde_json::from_slice(&record).unwrap_or_else(|_| Record {
                student: Student::called(stem),
                ..Record::default()
            }),
            report: serde_json::from_slice(&fs::read(self.report(stem, "json"))?)?,
            picture: ["gif", "png"].into_iter().find(is_there),
            typed: BTreeMap::new(),
            review: Vec::new(),
        })
    }

    /// Puts them on the student's page, which must not give another score than the table.
    pub fn show_typed_marks(&self, row: &Row, marks: &[Mark]) -> Result<()> {
        let (path, typed) = (self.report(&row.stem, "html"), row.typed_marks(marks));
        let notice = html! {
            p { b { "Your score is " (number(row.score(marks))) " of " (count(row.report.max_score, "point")) "." } }
            p { "Your instructor gave: " (typed.join(", ")) ". The other figures on this page are the automatic check's." }
        };
        let Ok(old) = fs::read_to_string(&path) else {
            return Ok(());
        };
        let new = report::with_notice(&old, (!typed.is_empty()).then_some(notice));
        if new != old {
            Kind::Page.write(&path, new)?;
        }
        Ok(())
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
