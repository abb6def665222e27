//! Marking one submission in a process of its own, unless that has been done.

use super::Class;
use super::export::Export;
use super::job::{REMARKS, REPORTS, UPLOADS, write_reports};
use super::rows::{Folder, Record, Remarks, Row};
use super::submission::Submission;
use anyhow::{Context, Result, bail};
use check::error_report;
use driver::settings::Settings;
use host::tool::Group;
use host::{files, patience};
use lab::Lab;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, mpsc};
use std::thread;
use text::words::number;

pub(super) struct Marker<'a> {
    pub class: &'a Class,
    pub export: &'a Export,
    pub lab: Arc<Lab>,
    /// Of a lab file's reference.
    pub frames: Option<PathBuf>,
    pub runtime: PathBuf,
    pub scratch: &'a Path,
    /// Of all that a mark depends on, but for the submission.
    pub lab_digest: String,
    pub tools_digest: String,
}

impl Marker<'_> {
    /// The row, and whether its mark is the `earlier` one. Only a failure to write it is an error.
    pub fn mark(
        &self,
        submission: &Submission,
        stem: &str,
        earlier: Option<&Row>,
    ) -> Result<(Row, bool)> {
        let (out, room) = (Folder(&self.class.out), tempfile::tempdir_in(self.scratch)?);
        let room = room.path();
        let copy = submission.copy_to(self.export, &room.join(UPLOADS));
        let mut record = Record {
            student: submission.student.clone(),
            export: files::resolved(&self.class.submissions),
            newest: submission.newest(),
            files: copy
                .as_ref()
                .map_or(String::new(), |copy| copy.digest.clone()),
            lab: self.lab_digest.clone(),
            ..Record::default()
        };
        if let Some(earlier) = earlier
            && let Some(kept) = self.still_valid(earlier, &mut record)
        {
            out.save(stem, &kept)?;
            return Ok((out.row(stem)?, true));
        }
        let checked = copy.and_then(|copy| {
            let mut remarks = self.check(submission, stem, room)?;
            remarks.review.splice(..0, copy.review);
            Ok(remarks)
        });
        record.remarks = match checked {
            Ok(remarks) => remarks,
            Err(error) => self.report_error(submission, &error, room)?,
        };
        // Saved first as one to try again, in case this is killed between its files.
        out.save(stem, &record)?;
        for (extension, kind) in REPORTS {
            let path = out.report(stem, extension);
            match fs::read(room.join(format!("report.{extension}"))) {
                Ok(bytes) => kind.write(&path, bytes)?,
                Err(_) if kind.may_replace(&path).is_ok() => drop(fs::remove_file(path)),
                Err(_) => {}
            }
        }
        if !out.row(stem)?.has_stalled() {
            record.tools.clone_from(&self.tools_digest);
            out.save(stem, &record)?;
        }
        Ok((out.row(stem)?, false))
    }

    /// The record to keep with the earlier mark, if that stands. If not, `new` says what it replaces.
    fn still_valid(&self, earlier: &Row, new: &mut Record) -> Option<Record> {
        let old = &earlier.record;
        if old.files == new.files {
            new.other_export.clone_from(&old.other_export);
            let is_whole = Folder(&self.class.out)
                .report(&earlier.stem, "html")
                .is_file();
            let is_current = old.lab == new.lab && old.tools == self.tools_digest;
            return (is_whole && is_current).then(|| Record {
                remarks: old.remarks.clone(),
                tools: old.tools.clone(),
                ..new.clone()
            });
        }
        if old.files.is_empty() {
            return None;
        }
        let [old_name, new_name] = [old, new].map(|record| {
            record
                .export
                .file_name()
                .unwrap_or_default()
                .display()
                .to_string()
        });
        if old
            .newest
            .zip(new.newest)
            .is_some_and(|(old, new)| old > new)
        {
            let other_export = Some(format!(
                "a newer upload from an earlier run on {old_name} was kept, and not the one that is in {new_name}"
            ));
            return Some(Record {
                other_export,
                ..old.clone()
            });
        }
        // In the same folder, the files were simply edited.
        if old.export == new.export && new.export.is_dir() {
            return None;
        }
        new.other_export = Some(format!(
            "this is from {new_name}, and takes the place of other work under the same name in {old_name} ({}, {} points)",
            earlier.report.verdict,
            number(earlier.report.score)
        ));
        None
    }

    fn report_error(
        &self,
        submission: &Submission,
        error: &anyhow::Error,
        room: &Path,
    ) -> Result<Remarks> {
        let settings = Settings {
            loaded_lab: Some(self.lab.clone()),
            ..Settings::default()
        };
        let mut report = error_report(&settings, error);
        report.subject = submission.student.label();
        for (extension, _) in REPORTS {
            let _ = fs::remove_file(room.join(format!("report.{extension}")));
        }
        write_reports(&report, Remarks::default(), &self.class.command, room)?;
        Ok(Remarks::default())
    }

    fn check(&self, submission: &Submission, stem: &str, room: &Path) -> Result<Remarks> {
        let [work, cache, temporary] = ["work", "cache", "tmp"].map(|name| room.join(name));
        for folder in [&work, &cache, &temporary] {
            fs::create_dir_all(folder)?;
        }
        std::os::unix::fs::symlink(
            &self.runtime,
            cache.join(self.runtime.file_name().unwrap_or_default()),
        )?;
        let lab = self
            .lab
            .model
            .file_model()
            .map(|lab| std::path::absolute(&lab.file.path))
            .transpose()?;
        let mut command = Command::new(std::env::current_exe()?);
        command
            .arg("grade-one")
            .arg("--room")
            .arg(room)
            .arg("--runtime")
            .arg(&self.runtime);
        command
            .arg("--lab")
            .arg(lab.unwrap_or(self.lab.name.clone().into()));
        if let Some(frames) = &self.frames {
            command.arg("--frames").arg(frames);
        }
        command.args([
            format!("--megabytes={}", self.class.megabytes),
            format!("--command={}", self.class.command),
            format!("--name={}", submission.student.label()),
        ]);
        command.args(["--", stem]);
        command
            .current_dir(&work)
            .env("VGABENCH_CACHE", &cache)
            .env("TMPDIR", &temporary)
            // Or each thread would reserve 64 MB of the memory limit, and their number follows the cores.
            .env("MALLOC_ARENA_MAX", "2");
        let group = Group::new()?;
        command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut child = group.spawn(&mut command, None)?;
        let process = child.id();
        let (sender, ended) = mpsc::channel();
        thread::spawn(move || sender.send(child.wait()));
        let seconds = self.class.time_limit.as_secs_f64();
        let wait = |time| ended.recv_timeout(time).ok();
        let status = patience::within(self.class.time_limit, process, wait).with_context(|| format!("its check was stopped at the limit of {seconds} s; if it is only slow, raise --time-limit"))?;
        if !status?.success() {
            bail!(
                "its check ended early, most likely at the limit of {} MB; if it is only large, raise --memory-limit",
                self.class.megabytes
            );
        }
        Ok(serde_json::from_slice(&fs::read(room.join(REMARKS))?)?)
    }
}
