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
use batches::Batches;
use host::files::extension;
use line_reader::LineReader;
use pinout::Override;
use probe::Probe;
use signal::levels::Levels;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Waveforms that only their own simulator reads.
const FOREIGN_EXTENSIONS: &[&str] = &["wdb", "wlf", "ghw", "fsdb", "vpd", "lxt", "lxt2"];

/// The pins' levels at a tick.
type Sample = (u64, Levels);

/// A recording whose VGA pins have been found. Its changes stay on disk until they are asked for.
pub struct Trace {
    pub tick_seconds: f64,
    /// Bits of red, green and blue.
    pub depth: [u32; 3],
    /// One packed signal was split with nothing but its name to say at which end red is.
    pub order_is_guessed: bool,
    /// What was assumed, such as which signals are the pins.
    pub notes: Vec<String>,
    path: PathBuf,
    contents: Contents,
    /// A clock that was recorded too: its name, and how to read it as if it were hsync.
    clock: Option<(String, Contents)>,
}

enum Contents {
    Log,
    Vcd(Probe),
    Fst(Probe),
}

#[derive(Clone, Copy)]
enum Format {
    Log,
    Vcd,
    Fst,
}

/// Whether a file that the user named is a trace, by its extension or else by how it starts.
pub fn is_trace(path: &Path) -> bool {
    path.is_file()
        && (format_by_name(path).is_some()
            || FOREIGN_EXTENSIONS.contains(&extension(path).as_str())
            || format_by_content(path).is_ok_and(|format| format.is_some()))
}

fn format_by_name(path: &Path) -> Option<Format> {
    match extension(path).as_str() {
        "vcd" => Some(Format::Vcd),
        "fst" => Some(Format::Fst),
        "txt" | "log" => Some(Format::Log),
        _ => None,
    }
}

fn format_by_content(path: &Path) -> Result<Option<Format>> {
    if fst::has_signature(&first_bytes(path)?) {
        return Ok(Some(Format::Fst));
    }
    let mut reader = LineReader::open(path, log::MAX_LINE_BYTES)?;
    Ok(match reader.next_line() {
        Ok(true) if vcd::is_first_line(reader.text()) => Some(Format::Vcd),
        Ok(true) if log::is_sample(reader.text()) => Some(Format::Log),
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

/// The content decides, since Icarus writes FST into whatever file `$dumpfile` names.
fn format_of(path: &Path) -> Result<Format> {
    if let Some(format) = format_by_content(path)? {
        return Ok(format);
    }
    let file = path.display();
    match first_bytes(path)?[..] {
        [] => bail!("{file} is empty; let the simulation finish, so that it writes the file"),
        [0x1F, 0x8B, ..] | [b'P', b'K', 3, 4, ..] => bail!("{file} is compressed; unpack it first"),
        _ if FOREIGN_EXTENSIONS.contains(&extension(path).as_str()) => {
            bail!("{file} is in a simulator's own format; have the simulator write a VCD instead")
        }
        _ => Ok(format_by_name(path).unwrap_or(Format::Log)),
    }
}

impl Trace {
    /// Reads as much of the file as it takes to find the pins.
    pub fn open(path: &Path, overrides: &[Override]) -> Result<Self> {
        let (header, contents): (_, fn(Probe) -> Contents) = match format_of(path)? {
            Format::Log => return Self::open_log(path, overrides),
            Format::Vcd => (vcd::header(path)?, Contents::Vcd),
            Format::Fst => (fst::header(path)?, Contents::Fst),
        };
        let choice = signals::choose(&header.variables, overrides)
            .with_context(|| format!("cannot find the VGA pins in {}", path.display()))?;
        Ok(Self {
            tick_seconds: header.tick_seconds,
            depth: choice.probe.depth,
            order_is_guessed: choice.order_is_guessed,
            notes: vec![choice.description],
            path: path.to_owned(),
            contents: contents(choice.probe),
            clock: choice.clock.map(|(name, probe)| (name, contents(probe))),
        })
    }

    fn open_log(path: &Path, overrides: &[Override]) -> Result<Self> {
        let log = log::Log::open(path)?;
        let mut notes = Vec::new();
        if log.title_lines > 0 {
            let place = log.reader.place();
            notes.push(format!(
                "the text before the first sample, at {place}, was passed over"
            ));
        }
        if overrides.iter().any(|pin| !pin.is_for_an_input()) {
            notes.push("`--pin` has no effect on a text log, whose columns are fixed".to_owned());
        }
        Ok(Self {
            tick_seconds: log::TICK_SECONDS,
            depth: log.depth,
            order_is_guessed: false,
            notes,
            path: path.to_owned(),
            contents: Contents::Log,
            clock: None,
        })
    }

    /// The changes from the beginning. An error is the last item.
    pub fn batches(&self) -> Result<signal::levels::Batches> {
        self.read(&self.contents)
    }

    fn read(&self, contents: &Contents) -> Result<signal::levels::Batches> {
        let path = &self.path;
        Ok(match contents {
            Contents::Log => Box::new(Batches::new(log::samples(path)?)),
            Contents::Vcd(probe) => Box::new(Batches::new(vcd::samples(path, probe.clone())?)),
            Contents::Fst(probe) => Box::new(Batches::new(fst::samples(path, probe.clone())?)),
        })
    }
}
