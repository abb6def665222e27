//! FST waveforms, through `fst-reader`.

use super::Sample;
use super::batches::Samples;
use super::probe::Probe;
use super::signals::{Header, MAX_SCOPE_DEPTH, Variable};
use anyhow::{Context, Result, anyhow, bail, ensure};
use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarDirection,
    FstVarType,
};
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};
use std::{panic, vec};

const THREAD_NAME: &str = "vgabench-fst";
const SAMPLES_A_MESSAGE: usize = 1 << 14;
const GZIP_WRAPPER: u8 = 254;

/// Whether a file starts with FST's header block, which is 329 bytes long, or with its wrapper.
pub(super) fn has_signature(start: &[u8]) -> bool {
    matches!(
        start,
        [0, 0, 0, 0, 0, 0, 0, 1, 73, ..] | [GZIP_WRAPPER, 0, 0, 0, ..]
    )
}

pub(super) fn header(path: &Path) -> Result<Header> {
    let file = super::open_file(path)?;
    finish(spawn(|| read_header(file))?, path)
}

fn read_header(file: File) -> Result<Header> {
    let mut reader = open(file)?;
    let (mut scopes, mut variables) = (Vec::new(), Vec::new());
    let streams = reader.get_header().max_handle;
    reader.read_hierarchy(|entry| match entry {
        FstHierarchyEntry::Scope { name, .. } => scopes.push(name),
        FstHierarchyEntry::UpScope => drop(scopes.pop()),
        FstHierarchyEntry::Var {
            tpe,
            direction,
            name,
            length,
            handle,
            ..
        } if is_wire(tpe)
            && scopes.len() <= MAX_SCOPE_DEPTH
            && (handle.get_index() as u64) < streams =>
        {
            variables.push(Variable {
                scope: scopes.join("."),
                reference: name,
                width: length,
                is_output: direction == FstVarDirection::Output,
                stream: handle.get_index(),
            });
        }
        _ => {}
    })?;
    let exponent = i32::from(reader.get_header().timescale_exponent);
    ensure!(
        (-18..=2).contains(&exponent),
        "its unit of time is 1e{exponent} s"
    );
    Ok(Header {
        tick_seconds: 1.0 / 10f64.powi(-exponent),
        variables,
    })
}

fn is_wire(kind: FstVarType) -> bool {
    use FstVarType::{Event, GenericString, Parameter};
    !kind.is_real() && !matches!(kind, Event | GenericString | Parameter)
}

/// The crate trusts the lengths of the blocks, and a bad one can send it round in circles.
fn open(mut file: File) -> Result<FstReader<BufReader<File>>> {
    let size = file.metadata()?.len();
    let mut at = 0;
    while at < size {
        let (mut kind, mut length) = ([0], [0; 8]);
        file.seek(SeekFrom::Start(at))?;
        let is_whole = file
            .read_exact(&mut kind)
            .and(file.read_exact(&mut length))
            .is_ok();
        let length = u64::from_be_bytes(length);
        if at == 0 && !has_signature(&[&kind[..], &length.to_be_bytes()].concat()) {
            bail!("it does not start as one");
        }
        if !is_whole || !(8..size - at).contains(&length) {
            bail!("it is cut off in the block at byte {at}");
        }
        at += 1 + length;
    }
    file.rewind()?;
    Ok(FstReader::open(BufReader::new(file))?)
}

/// The crate panics on some damaged files, so it runs on a thread whose panics are not printed.
fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<JoinHandle<Result<T>>> {
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if thread::current().name() != Some(THREAD_NAME) {
                report(panic);
            }
        }));
    });
    let builder = thread::Builder::new().name(THREAD_NAME.to_owned());
    builder.spawn(work).context("cannot start a thread")
}

fn finish<T>(thread: JoinHandle<Result<T>>, path: &Path) -> Result<T> {
    let result = thread
        .join()
        .unwrap_or_else(|_| Err(anyhow!("it is damaged")));
    result.map_err(|cause| {
        anyhow!(
            "cannot read {} as an FST file: {cause}; record it again, and let the simulation \
             finish so that it closes the file",
            path.display()
        )
    })
}

/// The values. The crate pushes them to a callback, and a channel turns that into pulling.
pub(super) struct Body {
    path: PathBuf,
    thread: Option<JoinHandle<Result<()>>>,
    messages: Receiver<Vec<Sample>>,
    samples: vec::IntoIter<Sample>,
}

impl Body {
    pub fn open(path: &Path, probe: Probe) -> Result<Self> {
        let file = super::open_file(path)?;
        let (sender, messages) = mpsc::sync_channel(2);
        Ok(Self {
            path: path.to_owned(),
            thread: Some(spawn(move || send_samples(file, probe, &sender))?),
            messages,
            samples: Vec::new().into_iter(),
        })
    }
}

/// Stops early, with an error that nobody sees, once the receiver is dropped.
fn send_samples(file: File, mut probe: Probe, sender: &SyncSender<Vec<Sample>>) -> Result<()> {
    let mut reader = open(file)?;
    let handles = probe.streams().map(FstSignalHandle::from_index).collect();
    let (mut samples, mut latest) = (Vec::new(), 0);
    let read = reader.read_signals(
        &FstFilter::filter_signals(handles),
        |tick, handle, value| {
            ensure!(tick >= latest, "time goes backwards after {latest}");
            latest = tick;
            if let FstSignalValue::String(digits) = value {
                probe.set(handle.get_index(), digits);
                samples.push((tick, probe.levels()));
            }
            if samples.len() == SAMPLES_A_MESSAGE {
                sender.send(std::mem::take(&mut samples))?;
            }
            Ok(())
        },
    );
    read.map_err(|_| anyhow!("it is damaged after time {latest}"))?;
    samples.push((reader.get_header().end_time.max(latest), probe.levels()));
    Ok(sender.send(samples)?)
}

impl Samples for Body {
    fn next_sample(&mut self) -> Result<Option<Sample>> {
        if self.samples.len() == 0 {
            match self.messages.recv() {
                Ok(samples) => self.samples = samples.into_iter(),
                Err(_) => self
                    .thread
                    .take()
                    .map_or(Ok(()), |t| finish(t, &self.path))?,
            }
        }
        Ok(self.samples.next())
    }
}
