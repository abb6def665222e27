//! FST waveforms, through `fst-reader`.

use super::batches::Batcher;
use super::probe::Probe;
use super::signals::{MAX_SCOPE_DEPTH, Variable};
use anyhow::{Context, Result, anyhow, ensure};
use flate2::read::GzDecoder;
use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarDirection,
    FstVarType,
};
use ports::Direction;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Once;
use std::{panic, thread};

const THREAD_NAME: &str = "vgabench-fst";
/// The best that deflate can do.
const MAX_COMPRESSION: u64 = 1032;

// The kinds of block.
const GZIP_WRAPPER: u8 = 254;
const GEOMETRY: u8 = 3;
const HIERARCHIES: [u8; 3] = [4, 6, 7];
const VALUE_CHANGES: [u8; 3] = [1, 5, 8];

type Reader = FstReader<BufReader<File>>;

/// Whether a file starts with FST's header block, which is 329 bytes long, or with its wrapper.
pub(super) fn has_signature(start: &[u8]) -> bool {
    start.starts_with(&[0, 0, 0, 0, 0, 0, 0, 1, 73]) || start.starts_with(&[GZIP_WRAPPER, 0, 0, 0])
}

/// The seconds in a tick, and the variables.
pub(super) fn header(path: &Path) -> Result<(f64, Vec<Variable>)> {
    guarded(path, read_header)
}

fn read_header(mut reader: Reader) -> Result<(f64, Vec<Variable>)> {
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
                direction: match direction {
                    FstVarDirection::Output => Direction::Output,
                    _ => Direction::Either,
                },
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
    Ok((1.0 / 10f64.powi(-exponent), variables))
}

pub(super) fn read(path: &Path, mut probe: Probe, batcher: &mut Batcher) -> Result<()> {
    let handles = probe.streams().map(FstSignalHandle::from_index).collect();
    let (filter, mut latest) = (FstFilter::filter_signals(handles), 0);
    guarded(path, |mut reader| {
        let read = reader.read_signals(&filter, |tick, handle, value| {
            ensure!(tick >= latest, "time goes backwards after {latest}");
            latest = tick;
            if let FstSignalValue::String(digits) = value {
                probe.set(handle.get_index(), digits);
                batcher.push((tick, probe.levels()))?;
            }
            Ok(())
        });
        read.map_err(|_| anyhow!("it is damaged after time {latest}"))?;
        batcher.push((reader.get_header().end_time.max(latest), probe.levels()))
    })
}

fn is_wire(kind: FstVarType) -> bool {
    use FstVarType::{Event, GenericString, Parameter};
    !kind.is_real() && !matches!(kind, Event | GenericString | Parameter)
}

/// The crate trusts the lengths in a file, and a bad one can send it round in circles or make it
/// ask for more memory than there is. So they are checked first, inside any wrapper.
fn open(mut file: File) -> Result<Reader> {
    let mut start = [0; 9];
    let is_one = file.read_exact(&mut start).is_ok() && has_signature(&start);
    ensure!(is_one, "it does not start as one");
    if start[0] == GZIP_WRAPPER {
        let length = number_at(&file, 9)?;
        file.seek(SeekFrom::Start(17))?;
        let mut unpacked = tempfile::tempfile()?;
        let mut contents = GzDecoder::new(file).take(length.saturating_add(1));
        io::copy(&mut contents, &mut unpacked).context("it cannot be unpacked")?;
        file = unpacked;
    }
    let size = file.metadata()?.len();
    let mut at = 0;
    while at < size {
        at = end_of_block(&file, at, size)
            .with_context(|| format!("it is cut off or damaged in the block at byte {at}"))?;
    }
    file.rewind()?;
    Ok(FstReader::open(BufReader::new(file))?)
}

/// Where the block at `at` ends, if the sizes that it states are possible.
fn end_of_block(file: &File, at: u64, file_size: u64) -> Option<u64> {
    let mut kind = [0];
    file.read_exact_at(&mut kind, at).ok()?;
    let length = number_at(file, at + 1).ok()?;
    let is_within = (8..file_size - at).contains(&length);
    let end = is_within.then(|| at + 1 + length)?;
    let stated_sizes = match kind[0] {
        GZIP_WRAPPER => return None,
        GEOMETRY => vec![at + 9, at + 17],
        kind if HIERARCHIES.contains(&kind) => vec![at + 9],
        kind if VALUE_CHANGES.contains(&kind) => vec![end.checked_sub(24)?, end - 16, end - 8],
        _ => Vec::new(),
    };
    let is_possible = |at| number_at(file, at).is_ok_and(|n| n / MAX_COMPRESSION <= length);
    stated_sizes.into_iter().all(is_possible).then_some(end)
}

fn number_at(file: &File, at: u64) -> io::Result<u64> {
    let mut bytes = [0; 8];
    file.read_exact_at(&mut bytes, at)?;
    Ok(u64::from_be_bytes(bytes))
}

/// The crate panics on some damaged files, so it runs on a thread whose panics are not printed.
fn guarded<T: Send>(path: &Path, work: impl FnOnce(Reader) -> Result<T> + Send) -> Result<T> {
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if thread::current().name() != Some(THREAD_NAME) {
                report(panic);
            }
        }));
    });
    let file = super::open_file(path)?;
    let builder = thread::Builder::new().name(THREAD_NAME.to_owned());
    let joined = thread::scope(|scope| {
        let thread = builder.spawn_scoped(scope, || work(open(file)?));
        thread.map(|thread| thread.join())
    });
    let result = joined.context("cannot start a thread")?;
    let result = result.unwrap_or(Err(anyhow!("it is damaged")));
    let file = path.display();
    let remedy = "record it again, and let the simulation finish so that it closes the file";
    result.map_err(|cause| anyhow!("cannot read {file} as an FST file: {cause}; {remedy}"))
}
