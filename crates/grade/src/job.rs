//! The process that checks one submission.

use super::rows::Remarks;
use super::uploads;
use anyhow::Result;
use check::FILE_NAME;
use check::{Observer, check, error_report};
use diagnostics::{Finding, Report};
use driver::Dut;
use driver::settings::BuiltIn;
use driver::settings::Settings;
use hdl::Language;
use host::archive;
use host::confinement::Confinement;
use host::files;
use host::output::Kind;
use lab::{FileModel, LabFile, Recording};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use text::words::{list, megahertz};

const FRAMES_A_RUN: usize = 1;
const THUMBNAIL_WIDTH: u32 = 160;
const LARGEST_FILE: u64 = 1 << 30;
const MOST_FILES_NAMED: usize = 40;

/// In its room: the folders that it is given, and the files that it leaves. The picture may be missing.
pub(super) const UPLOADS: &str = "uploads";
pub(super) const REMARKS: &str = "remarks.json";
pub(super) const REPORTS: [(&str, Kind); 3] = [
    ("png", Kind::Png),
    ("html", Kind::Page),
    ("json", Kind::Report),
];

/// Check one submission for `grade`
#[derive(clap::Args)]
pub struct Job {
    /// The only folder that it may use.
    #[arg(long)]
    room: PathBuf,
    #[arg(long)]
    runtime: PathBuf,
    #[arg(long)]
    megabytes: u64,
    /// The name of a lab, or the path of a lab file if there are `frames`.
    #[arg(long)]
    lab: String,
    #[arg(long)]
    frames: Option<PathBuf>,
    /// What the page says was run.
    #[arg(long)]
    command: String,
    #[arg(long)]
    name: String,
    /// Where the uploads are to be put together.
    project: PathBuf,
}

struct KeepsFrames;

impl Observer for KeepsFrames {
    fn wants_frame(&self, kept: usize, _: bool) -> bool {
        kept < FRAMES_A_RUN
    }
}

impl Job {
    pub fn run(self, built_in: &BuiltIn) -> Result<()> {
        let lab = match &self.frames {
            Some(frames) => {
                let file = LabFile::read(Path::new(&self.lab))?;
                FileModel {
                    recording: Some(Recording::open(frames, &file)?),
                    file,
                }
                .into_lab()
            }
            None => built_in.lab_named(&self.lab)?,
        };
        // The lab is in memory by now, and its files are out of reach from here on.
        limit_memory(self.megabytes << 20)?;
        Confinement::to(&self.room).reading(&self.runtime).enter()?;
        let mut settings = Settings {
            loaded_lab: Some(Arc::new(lab)),
            is_a_submission: true,
            ..Settings::default()
        };
        let mut remarks = Remarks::default();
        let mut report = (self.check(&mut settings, &mut remarks))
            .unwrap_or_else(|error| error_report(&settings, &error));
        report.subject = self.name;
        write_reports(&report, remarks, &self.command, &self.room)
    }

    fn check(&self, settings: &mut Settings, remarks: &mut Remarks) -> Result<Report> {
        remarks.review = uploads::assemble(&self.room.join(UPLOADS), &self.project)?.review;
        settings.design.paths.push(root_of(&self.project));
        *settings = check::load(settings.clone())?;
        if !settings.design.own_word.is_empty() {
            let said = list(&settings.design.own_word);
            remarks
                .review
                .push(format!("its own {FILE_NAME} sets {said}"));
        }
        let (mut report, replay) = check(settings, &KeepsFrames)?;
        if let Some(replay) = replay {
            remark_on(&replay.dut, remarks);
            let note = unused_files(&replay.dut, &self.project);
            report
                .findings
                .extend(note.map(|note| Finding::assumed(note).unlabelled()));
        }
        Ok(report)
    }
}

/// The folder with the settings, if all the sources are there too.
fn root_of(project: &Path) -> PathBuf {
    let files = Vec::from_iter(files::below(project));
    let mut sources = files.iter().filter(|file| Language::of(file).is_some());
    let settings = files.iter().find(|file| file.ends_with(FILE_NAME));
    let folder = settings.map(|file| files::folder_of(file));
    let folder = folder.filter(|folder| sources.all(|source| source.starts_with(folder)));
    folder.map_or_else(|| archive::innermost(project), Path::to_owned)
}

fn remark_on(dut: &Dut, remarks: &mut Remarks) {
    let (Some((design, connected)), Some(build)) = (dut.source.design(), dut.build()) else {
        return;
    };
    design.top_name().clone_into(&mut remarks.top);
    remarks.places_pins = Some(connected.pinout.layout.is_some());
    remarks.review.extend(design.choices());
    for (hz, clock) in &connected.clock_inputs {
        if (hz / build.clock_hz - 1.0).abs() > 0.001 {
            let labs = megahertz(build.clock_hz);
            remarks
                .review
                .push(format!("its clock is {clock}, and the lab's is {labs}"));
        }
    }
}

fn unused_files(dut: &Dut, project: &Path) -> Option<String> {
    let (design, _) = dut.source.design()?;
    let used = BTreeSet::from_iter(design.used_files().iter().map(|file| files::resolved(file)));
    let unused = files::below(project)
        .filter(|file| !used.contains(&files::resolved(file)) && !file.ends_with(FILE_NAME));
    let mut names = Vec::from_iter(
        unused.filter_map(|file| Some(file.strip_prefix(project).ok()?.display().to_string())),
    );
    names.sort_by_key(|name| name.matches('/').count());
    if names.len() > MOST_FILES_NAMED {
        let more = names.split_off(MOST_FILES_NAMED).len();
        names.push(format!("{more} more"));
    }
    (!names.is_empty()).then(|| {
        format!(
            "handed in, but no part of the design that was marked: {}",
            list(&names)
        )
    })
}

pub(super) fn write_reports(
    report: &Report,
    mut remarks: Remarks,
    command: &str,
    room: &Path,
) -> Result<()> {
    Kind::Page.write(&room.join("report.html"), report::html(report, command)?)?;
    let kept = report.frames.first().map(|(_, frame)| frame);
    if let Some(frame) = kept.or_else(|| {
        report
            .findings
            .iter()
            .find_map(|found| Some(&found.mismatch.as_ref()?.actual))
    }) {
        let by = frame.width().div_ceil(THUMBNAIL_WIDTH).min(frame.height());
        frame.shrunk(by).save(room.join("report.png"))?;
    }
    let marks = report.score.iter().flat_map(|score| &score.0);
    remarks
        .points
        .extend(marks.map(|mark| (mark.name.to_owned(), mark.earned())));
    std::fs::write(room.join(REMARKS), serde_json::to_vec(&remarks)?)?;
    Kind::Report.write(&room.join("report.json"), report::json(report))
}

/// Limits this process, and those that it starts, each to so much memory, to files of
/// [`LARGEST_FILE`] bytes, and to no core dump.
fn limit_memory(bytes: u64) -> Result<()> {
    for (resource, most) in [
        (Resource::As, bytes),
        (Resource::Fsize, LARGEST_FILE),
        (Resource::Core, 0),
    ] {
        let most = Some(
            getrlimit(resource)
                .maximum
                .map_or(most, |hard| hard.min(most)),
        );
        setrlimit(
            resource,
            Rlimit {
                current: most,
                maximum: most,
            },
        )?;
    }
    Ok(())
}
