//! What a lab file says is built, and where its pixels are.

use super::read::{Reader, is_a_word};
use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use ports::PlotPorts;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use toml::Spanned;

const MOST_CELLS_A_SIDE: u32 = 2048;

/// By their paths in the lab file. No two have one name.
type Files = BTreeMap<String, Vec<u8>>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Target {
    /// A module's name, perhaps after its folder's.
    pub top: Option<String>,
    /// They replace a design's modules of the same names.
    pub supplied: Files,
    /// What the students were given to edit.
    pub starter: Files,
    pub timing: LabTiming,
    pub picture: Picture,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum LabTiming {
    /// Only a plot interface may leave it so.
    #[default]
    Unsaid,
    Named(String),
    OfTheReference,
}

/// Each text but `at` names a port.
#[derive(Clone, Debug, Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Picture {
    /// The module whose ports these are, if not the top.
    pub at: Option<String>,
    pub hsync: Option<String>,
    pub vsync: Option<String>,
    pub blank: Option<String>,
    pub red: Option<String>,
    pub green: Option<String>,
    pub blue: Option<String>,
    pub rgb: Option<String>,
    /// Of a plot interface, in cells. It then has `x`, `y`, `rgb` and `plot` too.
    pub size: Option<(u32, u32)>,
    pub x: Option<String>,
    pub y: Option<String>,
    pub plot: Option<String>,
    pub start: Option<String>,
    pub done: Option<String>,
    /// A cell outside `size` is a fault, and is not just dropped.
    #[serde(default)]
    pub must_clip: bool,
}

/// The keys, among the others of a lab or of a requirement.
#[derive(Deserialize)]
pub(super) struct WrittenTarget {
    top: Option<Spanned<String>>,
    supplied: Option<Vec<Spanned<PathBuf>>>,
    starter: Option<Vec<Spanned<PathBuf>>>,
    timing: Option<Spanned<String>>,
    picture: Option<Spanned<Picture>>,
}

/// What a design is built with, or nothing if the lab leaves that to the design.
impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut words = Vec::from_iter(self.top.iter().map(|top| format!("the top is {top}")));
        if !self.supplied.is_empty() {
            let names = self.supplied.keys().map(|path| name_of(path)).join(", ");
            words.push(format!("the lab supplies {names}"));
        }
        if self.picture.must_clip {
            words.push("no cell may lie off the screen".to_owned());
        }
        let at = self.picture.at.iter();
        words.extend(at.map(|at| format!("the picture is taken at {at}")));
        let pins = self.picture.video_pins().into_iter();
        words.extend(pins.map(|(role, port)| format!("{role} = {port}")));
        f.write_str(&words.join("; "))
    }
}

impl Picture {
    /// The ports of a video signal that are named, by the roles of `--pin`.
    pub fn video_pins(&self) -> Vec<(&str, &str)> {
        let pins = [
            ("hsync", &self.hsync),
            ("vsync", &self.vsync),
            ("blank", &self.blank),
            ("red", &self.red),
            ("green", &self.green),
            ("blue", &self.blue),
            ("rgb", &self.rgb),
        ];
        let pins = pins.into_iter().filter(|_| self.size.is_none());
        Vec::from_iter(pins.filter_map(|(role, port)| Some((role, port.as_deref()?))))
    }

    /// Those of a plot interface, if it is one.
    pub fn plot_ports(&self) -> Option<PlotPorts> {
        Some(PlotPorts {
            x: self.x.clone()?,
            y: self.y.clone()?,
            plot: self.plot.clone()?,
            start: self.start.clone(),
            done: self.done.clone(),
        })
    }

    fn checked(&self) -> Result<Self> {
        let colours = [&self.red, &self.green, &self.blue].map(Option::is_some);
        let syncs = [&self.hsync, &self.vsync, &self.blank].map(Option::is_some);
        let cells = [&self.x, &self.y, &self.plot].map(Option::is_some);
        let handshake = self.start.is_some() || self.done.is_some();
        if self.size.is_some() || cells.contains(&true) || handshake || self.must_clip {
            let (Some(size), [true, true, true], Some(_)) = (self.size, cells, &self.rgb) else {
                bail!("a plot interface needs `size`, `x`, `y`, `rgb` and `plot`");
            };
            ensure!(
                !colours.contains(&true) && !syncs.contains(&true),
                "a plot interface has no syncs and no `blank`, and its colour is `rgb`"
            );
            ensure!(
                size.0.min(size.1) > 0 && size.0.max(size.1) <= MOST_CELLS_A_SIDE,
                "each side of `size` is from 1 to {MOST_CELLS_A_SIDE}"
            );
        } else if colours.contains(&true) && self.rgb.is_some() {
            bail!("give either `rgb`, or `red`, `green` and `blue`");
        }
        if let Some(at) = &self.at {
            ensure!(is_a_name(at), "`at` is a module's name, such as `vga`");
        }
        Ok(self.clone())
    }
}

impl Reader<'_> {
    /// `outer`, with the keys that are written in place of its own.
    pub(super) fn target(&self, written: &WrittenTarget, outer: &Target) -> Result<Target> {
        let mut target = outer.clone();
        if let Some(top) = &written.top {
            target.top = Some(self.at(top, |top| checked_top(top))?);
        }
        if let Some(files) = &written.supplied {
            target.supplied = self.files(files)?;
        }
        if let Some(files) = &written.starter {
            target.starter = self.files(files)?;
        }
        if let Some(timing) = &written.timing {
            target.timing = self.at(timing, |name| match name.as_str() {
                "reference" => Ok(LabTiming::OfTheReference),
                name => match name.parse::<signal::Timing>() {
                    Ok(_) => Ok(LabTiming::Named(name.to_owned())),
                    Err(error) => bail!("{error:#}"),
                },
            })?;
        }
        if let Some(picture) = &written.picture {
            target.picture = self.at(picture, Picture::checked)?;
        }
        Ok(target)
    }

    fn files(&self, paths: &[Spanned<PathBuf>]) -> Result<Files> {
        let mut files = Files::new();
        for path in paths {
            self.at(path, |path| self.add_file(path, &mut files))?;
        }
        Ok(files)
    }

    /// A file that is not there may have been recorded with the frames.
    fn add_file(&self, file: &Path, files: &mut Files) -> Result<()> {
        let (path, written) = (self.folder().join(file), file.display().to_string());
        ensure!(!path.is_dir(), "{written} is a folder; list its files");
        let bytes = if path.is_file() {
            Some(text::read_bytes(&path)?)
        } else {
            self.recording.and_then(|it| it.supplied_file(&written))
        };
        let bytes = bytes.context(format!("there is no {written}, as seen from the lab file"))?;
        let name = name_of(&written);
        ensure!(
            files.keys().all(|other| name_of(other) != name),
            "two of these files are named {name}; rename one"
        );
        files.insert(written, bytes);
        Ok(())
    }
}

fn name_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn checked_top(top: &str) -> Result<String> {
    ensure!(
        is_a_name(name_of(top)),
        "`top` is a module's name, such as `circle`, or `task3/circle` with its folder"
    );
    Ok(top.to_owned())
}

fn is_a_name(text: &str) -> bool {
    !text.is_empty() && is_a_word(text, "_$")
}
