//! The text log that courses use, one sample a line: `535 ns: 1 1 010 010 01`.

use super::batches::Batcher;
use super::line_reader::LineReader;
use super::probe::{MAX_CHANNEL_BITS, levels, logic_level};
use super::{Sample, Trace};
use anyhow::{Result, bail};
use pinout::Override;
use signal::Colour;
use std::path::Path;

/// Lines may differ in unit, so the tick is one that is fine enough for any of them.
const TICK_SECONDS: f64 = 1e-12;
pub(super) const MAX_LINE_BYTES: usize = 1 << 16;
const MAX_TITLE_LINES: u32 = 1000;
const FORMAT: &str = "a line is time, unit, hsync, vsync, then red, green and blue in binary, \
                      as in `535 ns: 1 1 010 010 01`";

impl Trace {
    /// Takes from a log's first sample what a waveform would declare.
    pub(super) fn with_first_sample(mut self, overrides: &[Override]) -> Result<Self> {
        let (reader, depth, has_title) = open(&self.path)?;
        (self.tick_seconds, self.depth) = (TICK_SECONDS, depth);
        if has_title {
            let place = reader.place();
            let note = format!("the text before the first sample, at {place}, was passed over");
            self.notes.push(note);
        }
        if overrides.iter().any(|pin| pin.is_for_the_video()) {
            let note = "`--pin` has no effect on a text log, whose columns are fixed";
            self.notes.push(note.to_owned());
        }
        Ok(self)
    }
}

/// A reader at the first sample, the widths of its colours, and whether other text came first.
fn open(path: &Path) -> Result<(LineReader, [u32; 3], bool)> {
    let (mut reader, mut title) = (LineReader::open(path, MAX_LINE_BYTES)?, None);
    for _ in 0..MAX_TITLE_LINES {
        if !reader.next_line()? {
            break;
        }
        let problem = match parse(reader.text()) {
            Ok((_, depth)) => return Ok((reader, depth, title.is_some())),
            Err(problem) => malformed(&reader, problem),
        };
        // A title may start with a number, but then it does not end in binary.
        if starts_with_a_number(reader.text()) && ends_in_binary(reader.text()) {
            return Err(reader.error(problem));
        }
        title.get_or_insert(format!("{}: {problem}", reader.place()));
    }
    bail!(title.unwrap_or(format!("{} holds no samples; {FORMAT}", path.display())))
}

pub(super) fn read(path: &Path, batcher: &mut Batcher) -> Result<()> {
    let ((mut reader, first_depth, _), mut latest) = (open(path)?, 0);
    loop {
        match parse(reader.text()) {
            Ok((_, depth)) if depth != first_depth => bail!(reader.error(format!(
                "the colours have {depth:?} bits here but {first_depth:?} on the first line; \
                 print them with %b, which keeps leading zeros"
            ))),
            Ok(((tick, _), _)) if tick < latest => bail!(reader.error(format!(
                "time goes backwards at {}; a log must hold one run, in order, \
                 so write it afresh rather than append to it",
                reader.quoted()
            ))),
            Ok((sample, _)) => {
                latest = sample.0;
                batcher.push(sample)?;
            }
            Err(_) if is_remark(reader.text()) => {}
            Err(problem) => bail!(reader.error(malformed(&reader, problem))),
        }
        if !reader.next_line()? {
            return Ok(());
        }
    }
}

fn malformed(reader: &LineReader, problem: &str) -> String {
    format!("{problem} in {}; {FORMAT}", reader.quoted())
}

/// ModelSim's transcript starts every line with `# `.
fn without_prefix(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    line.strip_prefix(b"#").unwrap_or(line).trim_ascii_start()
}

fn starts_with_a_number(line: &[u8]) -> bool {
    without_prefix(line).first().is_some_and(u8::is_ascii_digit)
}

fn ends_in_binary(line: &[u8]) -> bool {
    let mut words = without_prefix(line).rsplit(u8::is_ascii_whitespace);
    words.next().is_some_and(|last| Field::parse(last).is_ok())
}

/// A comment, or what a simulator says when it stops.
fn is_remark(line: &[u8]) -> bool {
    let text = String::from_utf8_lossy(line.trim_ascii());
    let is_a_comment = ["#", "//", "--"].iter().any(|mark| text.starts_with(mark));
    let is_an_end = ["$finish", "$stop", "simulation "].map(|word| text.contains(word));
    !starts_with_a_number(line) && (is_a_comment || is_an_end.contains(&true))
}

/// A line's sample and the widths of its colours, or what is wrong with it.
pub(super) fn parse(line: &[u8]) -> Result<(Sample, [u32; 3]), &'static str> {
    let (tick, rest) = parse_time(without_prefix(line))?;
    let is_separator = |byte: &u8| matches!(byte, b' ' | b'\t' | b':' | b',');
    let mut words = rest.split(is_separator).filter(|word| !word.is_empty());
    let mut field = || Field::parse(words.next().ok_or("there are fewer than five values")?);
    let (hsync, vsync, colour) = (field()?, field()?, [field()?, field()?, field()?]);
    if words.next().is_some() {
        return Err("there are more than five values");
    }
    if hsync.bits != 1 || vsync.bits != 1 {
        return Err("a sync has more than one bit");
    }
    let depth = colour.map(|field| field.bits);
    let kept = depth.map(|bits| bits.min(MAX_CHANNEL_BITS));
    let shown = Colour::from_pins(colour.map(|field| field.value), kept);
    let syncs = [hsync, vsync].map(|sync| (!sync.is_unknown).then_some(sync.value == 1));
    let is_known = colour.iter().all(|field| !field.is_unknown);
    Ok(((tick, levels(syncs, shown, is_known)), depth))
}

/// The time in ticks, and the rest of the line.
fn parse_time(line: &[u8]) -> Result<(u64, &[u8]), &'static str> {
    let (whole, rest) = split_while(line, u8::is_ascii_digit);
    let after_point = rest.strip_prefix(b".").unwrap_or(rest);
    let (fraction, rest) = split_while(after_point, u8::is_ascii_digit);
    if whole.is_empty() {
        return Err("there is no time");
    }
    let (unit, rest) = split_while(rest.trim_ascii_start(), u8::is_ascii_alphabetic);
    let places = femtosecond_places(unit).ok_or("the time has no unit from fs to s")?;
    let fraction = fraction.iter().chain(std::iter::repeat(&b'0')).take(places);
    let append = |sum: u64, digit: &u8| sum.checked_mul(10)?.checked_add(u64::from(digit - b'0'));
    let femtoseconds = whole.iter().chain(fraction).try_fold(0, append);
    let femtoseconds = femtoseconds.ok_or("the time is beyond five hours")?;
    Ok((femtoseconds.saturating_add(500) / 1000, rest))
}

/// The power of ten that turns this unit into femtoseconds.
pub(super) fn femtosecond_places(unit: &[u8]) -> Option<usize> {
    if unit.eq_ignore_ascii_case(b"sec") {
        return Some(15);
    }
    let mut units = ["fs", "ps", "ns", "us", "ms", "s"].iter();
    Some(3 * units.position(|name| unit.eq_ignore_ascii_case(name.as_bytes()))?)
}

fn split_while(text: &[u8], belongs: impl Fn(&u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| belongs(byte)).count())
}

#[derive(Clone, Copy, Default)]
struct Field {
    /// Of the leading bits, as many as a picture can show.
    value: u32,
    bits: u32,
    is_unknown: bool,
}

impl Field {
    fn parse(digits: &[u8]) -> Result<Self, &'static str> {
        let mut field = Self::default();
        for &digit in digits {
            let level = logic_level(digit).ok_or("a value is not binary")?;
            if field.bits < MAX_CHANNEL_BITS {
                field.value = field.value << 1 | u32::from(level == Some(true));
            }
            field.bits += 1;
            field.is_unknown |= level.is_none();
        }
        Ok(field)
    }
}
