//! Marking a whole class. In: an export and a lab. Out: a folder of marks, as `docs/classes.md` has it.

mod export;
mod index;
mod job;
mod layout;
mod loose;
mod marker;
mod outline;
mod roster;
mod rows;
mod schemes;
mod submission;
mod table;
mod uploads;

pub use job::Job;

use anyhow::{Result, bail, ensure};
use compile::program;
use host::cache;
use host::confinement::Confinement;
use host::files;
use host::output::Kind;
use host::threads::{so_many_at_a_time, with_a_deep_stack};
use lab::{Lab, sheet};
use marker::Marker;
use report::Progress;
use roster::Roster;
use rows::{Folder, Row};
use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use text::words::list;

const NO_LANDLOCK: &str = "this system has no Landlock, so only vgabench's own checks keep a submission from other files; \
    on Linux 6.2 or later the kernel does too";

pub struct Class {
    /// A folder or a zip.
    pub submissions: PathBuf,
    pub out: PathBuf,
    pub jobs: usize,
    pub time_limit: Duration,
    pub megabytes: u64,
    /// As it was typed.
    pub command: String,
}

pub struct Marked {
    pub summary: String,
    /// How many were as an earlier run left them.
    pub unchanged: usize,
    /// How many rows are of students who are not in this export.
    pub earlier: usize,
    /// What the instructor should know.
    pub cautions: Vec<String>,
}

impl Class {
    pub fn mark(&self, lab: Arc<Lab>, progress: &Progress) -> Result<Marked> {
        let roster = with_a_deep_stack(|| Roster::read(&self.submissions))??;
        let mut earlier = self.earlier_rows(&lab)?;
        let mut cautions =
            Vec::from_iter((!Confinement::is_possible()).then(|| NO_LANDLOCK.to_owned()));
        if !roster.strays.is_empty() {
            cautions.push(format!(
                "no one student's name is on {}, so that was not marked",
                list(&roster.strays)
            ));
        }

        progress.stage("building what all simulations share", None);
        let (runtime, scratch) = (program::runtime()?, cache::draft()?);
        let file_model = lab.model.file_model();
        let recording = file_model.and_then(|lab| lab.recording.as_ref());
        let frames = recording.map(|recording| {
            let folder = scratch.path().join("frames");
            recording.save(&folder).map(|()| folder)
        });
        let lab_text = file_model.map(|lab| fs::read(&lab.file.path)).transpose()?;
        let tools = (
            cache::own_identity(),
            &runtime,
            compile::ghdl_version(),
            self.megabytes,
        );
        let marker = Marker {
            class: self,
            export: &roster.export,
            lab_digest: cache::digest(&(&lab.name, lab_text, recording)),
            tools_digest: cache::digest(&tools),
            frames: frames.transpose()?,
            lab: lab.clone(),
            runtime,
            scratch: scratch.path(),
        };
        progress.stage("marking", Some(roster.submissions.len() as u64));
        let mut taken = BTreeSet::from_iter(earlier.iter().map(|row| row.stem.to_lowercase()));
        let mut jobs = Vec::new();
        for submission in &roster.submissions {
            let place = earlier
                .iter()
                .position(|row| row.record.student.key == submission.student.key);
            let (own, marker) = (place.map(|place| earlier.remove(place)), &marker);
            let stem = match &own {
                Some(row) => row.stem.clone(),
                None => Folder(&self.out).new_stem(&submission.student, &mut taken),
            };
            jobs.push(move || {
                marker
                    .mark(submission, &stem, own.as_ref())
                    .inspect(|_| progress.advance())
            });
        }
        let (mut rows, were_done): (Vec<_>, Vec<_>) = so_many_at_a_time(self.jobs, jobs)
            .into_iter()
            .collect::<Result<_>>()?;
        let of_other_exports = earlier.len();
        rows.extend(earlier);
        rows.sort_by_key(|row| row.record.student.place_in_the_list());
        add_reviews(&mut rows, &marker.lab_digest);
        cautions.extend(Folder(&self.out).keep_edited_table()?);
        self.write(&lab, &rows, &cautions)?;
        Ok(Marked {
            summary: index::summary(&rows),
            unchanged: were_done.into_iter().filter(|&was| was).count(),
            earlier: of_other_exports,
            cautions,
        })
    }

    /// The rows that are in the folder of marks already. Fails if marking would spoil anything there.
    fn earlier_rows(&self, lab: &Lab) -> Result<Vec<Row>> {
        ensure!(
            !files::lies_in(&self.out, &self.submissions),
            "{} lies among the submissions; give --out a folder outside them",
            self.out.display()
        );
        Kind::Marks.may_replace(&self.out.join("marks.csv"))?;
        Kind::ClassPage.may_replace(&self.out.join("index.html"))?;
        let rows = Folder(&self.out).rows();
        let mut labs = rows.iter().filter_map(|row| row.report.lab.as_ref());
        if let Some(other) = labs.find(|name| **name != lab.name) {
            bail!(
                "{} holds the marks of the {other} lab; give --out another folder for the {} lab",
                self.out.display(),
                lab.name
            );
        }
        Ok(rows)
    }

    fn write(&self, lab: &Lab, rows: &[Row], cautions: &[String]) -> Result<()> {
        let build = &lab.builds[0];
        let mut requirements = sheet::of_syncs(&build.timing, build.pixel_hz());
        requirements.extend(
            lab.requirements
                .iter()
                .filter(|row| !row.is_ours_alone)
                .cloned(),
        );
        let labels = Vec::from_iter(requirements.iter().map(|row| row.label.clone()));
        let marks = Vec::from_iter(
            lab.score(&build.timing)
                .0
                .iter()
                .map(|mark| mark.name.clone()),
        );
        Folder(&self.out).write_table(&table::csv(rows, &labels, &marks)?)?;
        let page = index::html(&lab.name, rows, &requirements, cautions);
        Kind::ClassPage.write(&self.out.join("index.html"), page)
    }
}

/// Says of each row why a person should look at it, if anybody should.
fn add_reviews(rows: &mut [Row], lab_digest: &str) {
    let with_pins = rows
        .iter()
        .filter(|row| row.record.remarks.places_pins == Some(true));
    let most_place_pins = 2 * with_pins.count() > rows.len();
    for row in rows {
        let (record, verdict) = (&row.record, row.report.verdict.as_str());
        let reasons = [
            (verdict == "incomplete", "not all of it could be checked"),
            (verdict == "error", "it could not be checked"),
            (
                record.lab != lab_digest,
                "it was marked against an earlier version of the lab, so mark its export again",
            ),
            (
                most_place_pins && record.remarks.places_pins == Some(false),
                "unlike most of the class it has no constraints for its top, so its pins were not judged",
            ),
        ];
        let reasons = reasons.into_iter().filter(|(applies, _)| *applies);
        row.review
            .extend(reasons.map(|(_, reason)| reason.to_owned()));
        row.review.extend(
            record
                .remarks
                .review
                .iter()
                .chain(&record.other_export)
                .cloned(),
        );
    }
}
