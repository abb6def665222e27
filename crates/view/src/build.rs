//! One build of the design, with what is known of its sources.

use crate::display::{Sources, read_sources};
use crate::inputs::{self, Input};
use anyhow::{Result, ensure};
use driver::{Dut, Plan, Settings};
use host::files::sha256;
use host::journal::Journal;
use host::threads::with_a_deep_stack;
use signal::units::NO_END;
use std::fmt;
use std::path::{PathBuf, absolute};
use std::sync::Arc;

pub const MOST_PINS: usize = 16;

/// The context of an error in the inputs or the frames that the options ask for.
#[derive(Debug)]
pub struct OptionsError;

impl fmt::Display for OptionsError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the options do not fit the design")
    }
}

pub struct Build {
    /// With those of the design's own file.
    pub settings: Settings,
    pub dut: Arc<Dut>,
    /// What the options ask for.
    pub plan: Plan,
    pub inputs: Vec<Input>,
    /// The inputs that are not among those, since nothing reads them.
    pub unread: Vec<String>,
    /// Its keyboard feeds the colour, and is not only a pair of pins from a template.
    pub takes_the_keys: bool,
    /// The numbers that it reads in each frame.
    pub pins: Vec<String>,
    /// All that it was made from, as whole paths. This and the rest are known after `take_stock`.
    pub files: Vec<PathBuf>,
    /// Changes with those. `None` if one was saved during the build.
    pub digest: Option<String>,
    pub sources: Arc<Sources>,
}

impl Build {
    /// The journal hears of every path that could change the outcome, even if that is an error.
    pub fn open(given: &Settings, pins: &[String], journal: &Journal) -> Result<Self> {
        let design = &given.design;
        let mut files = Vec::from_iter(design.paths.iter().chain(&design.rtl).cloned());
        files.push(check::settings_path(given).unwrap_or(check::FILE_NAME.into()));
        files.extend(given.test.lab.iter().map(PathBuf::from));
        files.iter().for_each(|path| journal.add(path));
        let settings = check::load_for_a_command(given.clone())?;
        files.extend(settings.lab_file().map(|lab| lab.path.clone()));
        let paths = files.iter().chain(&settings.test.golden);
        paths.for_each(|path| journal.add(path));

        let mut own = settings.shown_part();
        let is_a_trace = matches!(&own.design.paths[..], [path] if trace::is_trace(path));
        own.journal = Some(journal.clone());
        (own.design.is_followed, own.design.shows_lamps) = (!is_a_trace, true);
        own.design.receives = true;
        own.design.watched = pins.to_vec();
        let dut = Arc::new(Dut::first(&own)?);
        let pins = dut
            .source
            .design()
            .map_or(Vec::new(), |it| it.0.signal_names());
        ensure!(
            pins.len() <= MOST_PINS,
            "that makes {} signals, and {MOST_PINS} can be pinned; unpin some, or name one word of an array",
            pins.len()
        );
        let plan = Plan::requested(&dut, &own.test, None).and_then(|mut plan| {
            // Those in the design's own file are for its check.
            if given.test.frames.is_none() {
                plan.frames.end = NO_END;
            }
            plan.require_its_inputs().map(|()| plan)
        });
        let (inputs, unread) = inputs::of(&dut);
        Ok(Self {
            pins: pins.into_iter().map(str::to_owned).collect(),
            plan: plan.map_err(|error| error.context(OptionsError))?,
            inputs,
            unread,
            takes_the_keys: with_a_deep_stack(|| dut.shows_what_is_typed())?,
            settings,
            dut,
            files,
            digest: None,
            sources: Arc::default(),
        })
    }

    /// For a design that has been started, and so has read its memories' files.
    pub fn take_stock(&mut self, journal: &Journal) {
        let design = self.dut.source.design().map(|it| it.0);
        let used = design.map_or(Vec::new(), |it| it.used_files());
        self.sources = Arc::new(read_sources(used.clone()));
        let files = self.files.drain(..).chain(used).filter(|it| !it.is_dir());
        self.files = files.flat_map(absolute).collect();
        let contents = self.files.iter().map(|file| (file, sha256(file).ok()));
        // A trace may be huge, and is new whenever it is written.
        let digest = design.map(|_| host::cache::digest(&Vec::from_iter(contents)));
        self.digest = digest.filter(|_| journal.copy().changes().iter().all(|it| it.is_dir()));
    }

    /// Whether its verdict also rests on files that the digest leaves out: golden frames, or a lab's other tops.
    pub fn is_checked_by_more(&self) -> bool {
        self.settings.test.golden.is_some() || self.settings.parts().len() > 1
    }

    /// How many numbers a name stands for, if the design has it.
    pub fn numbers_in(&self, name: &str) -> Option<usize> {
        let variables = self.dut.source.design()?.0.whole_variables().ok()?;
        Some(
            hdl::signals::find(&variables, &[name.to_owned()])
                .ok()?
                .len(),
        )
    }
}
