//! Our own labs as sources.

use super::design::Design;
use super::sim::{Linked, Program, Simulator};
use anyhow::{Context, Result};
use compile::Options;
use host::cache;
use pinout::Constraints;
use ports::Port;
use std::path::{Path, PathBuf};
use std::{fmt, fs};
use verilator::lab_files;

/// One build of one of our labs.
#[derive(Clone)]
pub struct OwnLab {
    pub rtl: Rtl,
    /// Below `rtl/`.
    pub folder: String,
    pub parameter: Option<String>,
    pub clock_hz: f64,
    pub depth: [u32; 3],
}

/// Our own RTL as it was when the program was compiled, so that it needs no checkout.
#[derive(Clone, Copy, Default)]
pub struct Rtl {
    /// Each path, from `rtl/` on, and its contents.
    pub files: &'static [(&'static str, &'static [u8])],
    pub models: &'static [Linked],
}

impl fmt::Debug for Rtl {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} files of RTL", self.files.len())
    }
}

/// A loop could hang this process, and only a child process reports an assertion.
const NEED_A_CHILD: [&str; 5] = ["for", "forever", "while", "assert", "assume"];

/// The model that `build.rs` linked in, if that will do.
pub(super) fn linked(lab: &OwnLab) -> Result<Option<Simulator>> {
    let needs_a_child = |(_, bytes): &(&str, &[u8])| {
        verilog::has_any(&String::from_utf8_lossy(bytes), &NEED_A_CHILD)
    };
    let model = lab.rtl.models.iter().find(|model| {
        model.folder == lab.folder
            && model.parameter == lab.parameter.as_deref().unwrap_or_default()
    });
    let (Some(model), false) = (model, lab.rtl.files.iter().any(needs_a_child)) else {
        return Ok(None);
    };
    let port = |&(name, direction, width): &(&str, _, _)| Port::new(name, direction, width);
    let ports = Vec::from_iter(model.ports.iter().map(port));
    let pinout = pinout::find(&ports, &Constraints::default(), &[])?;
    let mut simulator = Simulator::new(Program::Linked(model), ports, &pinout);
    simulator.idle.fill(0);
    Ok(Some(simulator))
}

/// A lab compiled now, from a copy of `rtl/` or else from the built-in one.
pub(super) fn design(lab: &OwnLab, rtl: Option<&Path>, mut options: Options) -> Result<Design> {
    let rtl = rtl.map_or_else(|| lab.rtl.unpacked(), |rtl| Ok(rtl.to_owned()))?;
    let mut labs = lab_files::all(&rtl)?.into_iter();
    let files = labs.find(|files| files.folder == lab.folder && files.top_file.is_file());
    let rtl = rtl.display();
    let files = files
        .with_context(|| format!("{rtl} has no top for this lab; --rtl takes a copy of `rtl/`"))?;
    options.top = Some(files.top);
    options.pins = vec!["reset=rst".parse()?];
    options.trusts_names = true;
    if let Some(parameter) = &lab.parameter
        && let Some((name, value)) = parameter.split_once('=')
    {
        options.parameters.push((name.to_owned(), value.to_owned()));
    }
    let design = Design::read(&files.files, options)?;
    // Its pins are held to a model's, clock for clock.
    design.require_its_outputs()?;
    Ok(design)
}

impl Rtl {
    /// Whether a folder holds `rtl/` just as it was built in.
    pub fn is_in(&self, folder: &Path) -> bool {
        let is_same = |(name, bytes): &(&str, &[u8])| {
            fs::read(folder.with_file_name(name)).is_ok_and(|copy| copy == *bytes)
        };
        self.files.iter().all(is_same)
    }

    fn unpacked(&self) -> Result<PathBuf> {
        let folder = cache::entry("rtl", &self.files, |folder| {
            self.files.iter().try_for_each(|(name, bytes)| {
                let path = folder.join(name);
                fs::create_dir_all(path.parent().unwrap_or(folder))?;
                Ok(fs::write(path, bytes)?)
            })
        })?;
        Ok(folder.join("rtl"))
    }
}
