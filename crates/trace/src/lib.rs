//! Another simulator's recording. In: a VCD or FST waveform, or a text log. Out: the changes on its VGA pins.

mod batches;
mod clock;
mod fst;
mod line_reader;
mod log;
mod probe;
mod signals;
#[cfg(test)]
mod tests;
mod vcd;

use anyhow::{Context, Result, bail};
use host::files::extension;
use line_reader::LineReader;
use pinout::Override;
use probe::Probe;
use signal::levels::{Batches, Levels};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Waveforms that only their own simulator reads.
const FOREIGN_EXTENSIONS: &[&str] = &["wdb", "wlf", "ghw", "fsdb", "vpd", "lxt", "lxt2"];

/// The pins' levels at a tick.
type Sample = (u64, Levels);

/// A recording whose VGA pins have been found. Its changes stay on disk until they are asked for.
#[derive(Default)]
pub struct Trace {
    pub tick_seconds: f64,
    /// Bits of red, green and blue.
    pub depth: [u32; 3],
    /// One packed signal was split with nothing but its name to say at which end red is.
    pub order_is_guessed: bool,
    /// What was assumed, such as which signals are the pins.
    pub notes: Vec<String>,
    path: PathBuf,
    format: Format,
    /// A log, whose columns are fixed, needs none.
    pins: Probe,
    /// A clock that was recorded too: its name, and a probe that shows it as hsync.
    clock: Option<(String, Probe)>,
}

#[derive(Clone, Copy, Default)]
enum Format {
    #[default]
    Log,
    Vcd,
    Fst,
}

impl Trace {
    /// Reads as much of the file as it takes to find the pins.
    pub fn open(path: &Path, overrides: &[Override]) -> Result<Self> {
        let mut trace = Self {
            path: path.to_owned(),
            format: format_of(path)?,
            ..Self::default()
        };
        let (tick_seconds, variables) = match trace.format {
            Format::Log => return trace.with_first_sample(overrides),
            Format::Vcd => vcd::Reader::open(path)?.header()?,
            Format::Fst => fst::header(path)?,
        };
        trace.tick_seconds = tick_seconds;
        let chosen = trace.choose_pins(&variables, overrides);
        chosen.with_context(|| format!("cannot find the VGA pins in {}", path.display()))?;
        Ok(trace)
    }

    /// The changes from the beginning. An error is the last item.
    pub fn batches(&self) -> Result<Batches> {
        self.read(&self.pins)
    }

    fn read(&self, probe: &Probe) -> Result<Batches> {
        let (format, path, probe) = (self.format, self.path.clone(), probe.clone());
        batches::of(move |batcher| match format {
            Format::Log => log::read(&path, batcher),
            Format::Vcd => vcd::Reader::open(&path)?.read(probe, batcher),
            Format::Fst => fst::read(&path, probe, batcher),
        })
    }
}

/// Whether a file that the user named is a trace, by its extension or else by how it starts.
pub fn is_trace(path: &Path) -> bool {
    let extension = extension(path);
    path.is_file()
        && (["vcd", "fst", "txt", "log"].contains(&extension.as_str())
            || FOREIGN_EXTENSIONS.contains(&extension.as_str())
            || format_by_content(path).is_ok_and(|format| format.is_some()))
}

/// The content decides, since Icarus writes FST into whatever file `$dumpfile` names.
fn format_of(path: &Path) -> Result<Format> {
    if let Some(format) = format_by_content(path)? {
        return Ok(format);
    }
    let file = path.display();
    match (&first_bytes(path)?[..], extension(path).as_str()) {
        ([], _) => bail!("{file} is empty; let the simulation finish, so that it writes the file"),
        ([0x1F, 0x8B, ..] | [b'P', b'K', 3, 4, ..], _) => {
            bail!("{file} is compressed; unpack it first")
        }
        (_, extension) if FOREIGN_EXTENSIONS.contains(&extension) => {
            bail!("{file} is in a simulator's own format; have the simulator write a VCD instead")
        }
        (_, "vcd") => Ok(Format::Vcd),
        (_, "fst") => Ok(Format::Fst),
        _ => Ok(Format::Log),
    }
}

fn format_by_content(path: &Path) -> Result<Option<Format>> {
    if fst::has_signature(&first_bytes(path)?) {
        return Ok(Some(Format::Fst));
    }
    let mut reader = LineReader::open(path, log::MAX_LINE_BYTES)?;
    Ok(match reader.next_line() {
        Ok(true) if vcd::is_first_line(reader.text()) => Some(Format::Vcd),
        Ok(true) if log::parse(reader.text()).is_ok() => Some(Format::Log),
        _ => None,
    })
}

fn open_file(path: &Path) -> Result<File> {
    let cannot_read = format!("cannot read {}", path.display());
    // Opening a pipe would wait for ever, and a trace is read more than once.
    if !fs::metadata(path).context(cannot_read.clone())?.is_file() {
        bail!("{cannot_read}: it is not a regular file; save the trace to one");
    }
    File::open(path).context(cannot_read)
}

fn first_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = open_file(path)?.take(16).read_to_end(&mut bytes);
    read.with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}
