//! Marking one submission in a process of its own, unless that has been done.

use crate::Class;
use crate::job::{REMARKS, UPLOADS, write_reports};
use crate::rows::{Folder, REPORTS, Record, Remarks, Row};
use crate::submission::{Part, Submission};
use anyhow::{Context, Result, bail};
use driver::settings::Settings;
use host::tool::Group;
use host::{cache, files, patience};
use lab::Lab;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, mpsc};
use std::{fs, thread};
use tempfile::TempDir;
use text::words::number;

pub struct Marker<'a> {
    class: &'a Class,
    lab: Arc<Lab>,
    /// The last of a job's arguments: the lab's name, or its file and its frames.
    lab_arguments: Vec<OsString>,
    runtime: PathBuf,
    scratch: TempDir,
    /// Of all that a mark depends on, but for the submission.
    pub lab_digest: String,
    tools_digest: String,
}

impl<'a> Marker<'a> {
    /// Builds what all simulations share.
    pub fn new(class: &'a Class, lab: Arc<Lab>) -> Result<Self> {
        let (runtime, scratch) = (compile::program::runtime()?, cache::draft()?);
        let (mut lab_arguments, mut text, mut recording) = (vec![(&lab.name).into()], None, None);
        if let Some(model) = lab.model.file_model() {
            lab_arguments = vec![path::absolute(&model.file.path)?.into()];
            (text, recording) = (Some(fs::read(&model.file.path)?), model.recording.as_ref());
        }
        if let Some(recording) = recording {
            let frames = scratch.path().join("frames");
            recording.save(&frames)?;
            lab_arguments.push(frames.into());
        }
        let (own, ghdl) = (cache::own_identity(), compile::ghdl_version());
        Ok(Self {
            lab_digest: cache::digest(&(&lab.name, text, recording)),
            tools_digest: cache::digest(&(own, &runtime, ghdl, class.megabytes)),
            class,
            lab,
            lab_arguments,
            runtime,
            scratch,
        })
    }

    /// The row, and whether its mark is the `earlier` one. Only a failure to write it is an error.
    pub fn mark(&self, work: &Submission, stem: &str, earlier: Option<Row>) -> Result<(Row, bool)> {
        let room = tempfile::tempdir_in(&self.scratch)?;
        let (out, room, mut review) = (Folder(&self.class.out), room.path(), work.review.clone());
        let copied = work.copy_to(&room.join(UPLOADS), &mut review);
        let mut record = Record {
            student: work.student.clone(),
            export: files::resolved(&self.class.submissions),
            newest: work.parts.iter().filter_map(Part::number).max(),
            files: copied.as_ref().cloned().unwrap_or_default(),
            lab: self.lab_digest.clone(),
            ..Record::default()
        };
        if earlier.is_some_and(|earlier| self.still_stands(earlier, &mut record)) {
            return Ok((out.save(stem, &record).and_then(|()| out.row(stem))?, true));
        }
        let name = work.student.label();
        match copied.and_then(|_| self.check(&name, stem, room)) {
            Ok(remarks) => {
                record.remarks = remarks;
                record.remarks.review.splice(..0, review);
            }
            Err(error) => self.report_error(name, &error, room)?,
        }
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

    /// If the earlier mark stands, `new` becomes the record to keep with it. If not, it says what it replaces.
    fn still_stands(&self, earlier: Row, new: &mut Record) -> bool {
        let mut old = earlier.record;
        if old.files == new.files {
            new.other_export = old.other_export;
            let page = Folder(&self.class.out).report(&earlier.stem, "html");
            let stands = page.is_file() && old.lab == new.lab && old.tools == self.tools_digest;
            if stands {
                (new.remarks, new.tools) = (old.remarks, old.tools);
            }
            return stands;
        }
        if old.files.is_empty() {
            return false;
        }
        let name = |export: &Path| export.file_name().unwrap_or_default().display().to_string();
        let (old_name, new_name) = (name(&old.export), name(&new.export));
        if new.newest.is_some() && old.newest > new.newest {
            old.other_export = Some(format!(
                "a newer upload from an earlier run on {old_name} was kept, and not the one that is in {new_name}"
            ));
            *new = old;
            return true;
        }
        // In the same folder, the files were simply edited.
        if old.export != new.export || !new.export.is_dir() {
            let (verdict, score) = (earlier.report.verdict, number(earlier.report.score));
            new.other_export = Some(format!(
                "this is from {new_name}, and takes the place of other work under the same name in {old_name} ({verdict}, {score} points)"
            ));
        }
        false
    }

    fn report_error(&self, name: String, error: &anyhow::Error, room: &Path) -> Result<()> {
        let settings = Settings {
            loaded_lab: Some(self.lab.clone()),
            ..Settings::default()
        };
        let mut report = check::error_report(&settings, error);
        report.subject = name;
        for (extension, _) in REPORTS {
            let _ = fs::remove_file(room.join(format!("report.{extension}")));
        }
        write_reports(&report, &self.class.command, room)
    }

    /// Runs a [`Job`](crate::Job), which leaves its reports in the room.
    fn check(&self, name: &str, stem: &str, room: &Path) -> Result<Remarks> {
        let (limit, megabytes) = (self.class.time_limit, self.class.megabytes);
        let [work, cache, temporary] = ["work", "cache", "tmp"].map(|name| room.join(name));
        for folder in [&work, &cache, &temporary] {
            fs::create_dir_all(folder)?;
        }
        let link = cache.join(self.runtime.file_name().unwrap_or_default());
        std::os::unix::fs::symlink(&self.runtime, link)?;
        let mut command = Command::new(std::env::current_exe()?);
        command
            .args(["grade-one", "--"])
            .args([room, &self.runtime])
            .args([&megabytes.to_string(), &self.class.command, name, stem])
            .args(&self.lab_arguments)
            .current_dir(&work)
            .envs([("VGABENCH_CACHE", &cache), ("TMPDIR", &temporary)])
            // Or each thread would reserve 64 MB of the memory limit, and their number follows the cores.
            .env("MALLOC_ARENA_MAX", "2")
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let group = Group::new()?;
        let mut child = group.spawn(&mut command, None)?;
        let (process, (sender, ended)) = (child.id(), mpsc::channel());
        thread::spawn(move || sender.send(child.wait()));
        let status = patience::within(limit, process, |time| ended.recv_timeout(time).ok());
        if let Ok(remarks) = fs::read(room.join(REMARKS)) {
            return Ok(serde_json::from_slice(&remarks)?);
        }
        status.with_context(|| {
            let seconds = limit.as_secs_f64();
            format!("its check was stopped at the limit of {seconds} s; if it is only slow, raise --time-limit")
        })??;
        bail!(
            "its check ended early, most likely at the limit of {megabytes} MB; if it is only large, raise --memory-limit"
        )
    }
}
