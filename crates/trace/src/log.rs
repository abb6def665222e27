//! The text log that courses use, one sample a line: `535 ns: 1 1 010 010 01`.

use super::Sample;
use super::batches::Samples;
use super::line_reader::LineReader;
use super::probe::{MAX_CHANNEL_BITS, logic_level};
use anyhow::{Result, bail};
use signal::Colour;
use signal::levels::Levels;
use std::path::Path;

/// Lines may differ in unit, so the tick is one that is fine enough for any of them.
pub(super) const TICK_SECONDS: f64 = 1e-12;
pub(super) const MAX_LINE_BYTES: usize = 1 << 16;
const MAX_TITLE_LINES: u32 = 1000;
const FORMAT: &str = "a line is time, unit, hsync, vsync, then red, green and blue in binary, \
                      as in `535 ns: 1 1 010 010 01`";

pub(super) struct Log {
    pub reader: LineReader,
    pub depth: [u32; 3],
    /// How many lines of other text come before the first sample.
    pub title_lines: u32,
    first: Option<Sample>,
    tick: u64,
}

pub(super) fn samples(path: &Path) -> Result<impl Samples + use<>> {
    let mut log = Log::open(path)?;
    Ok(move || log.next_sample())
}

impl Log {
    /// Reads up to the first sample, which sets the widths.
    pub fn open(path: &Path) -> Result<Self> {
        let mut reader = LineReader::open(path, MAX_LINE_BYTES)?;
        let mut title = None;
        for title_lines in 0..MAX_TITLE_LINES {
            if !reader.next_line()? {
                break;
            }
            match parse(reader.text()) {
                Ok((sample, depth)) => {
                    return Ok(Self {
                        reader,
                        depth,
                        title_lines,
                        first: Some(sample),
                        tick: sample.0,
                    });
                }
                // A title may start with a number, but then it does not end in binary.
                Err(problem) if looks_like_data(reader.text()) => {
                    bail!(reader.error(malformed(&reader, problem)));
                }
                Err(problem) => {
                    let error = || format!("{}: {}", reader.place(), malformed(&reader, problem));
                    title.get_or_insert_with(error);
                }
            }
        }
        match title {
            Some(error) => bail!(error),
            None => bail!("{} holds no samples; {FORMAT}", path.display()),
        }
    }

    fn next_sample(&mut self) -> Result<Option<Sample>> {
        if let Some(first) = self.first.take() {
            return Ok(Some(first));
        }
        let reader = &mut self.reader;
        while reader.next_line()? {
            let problem = match parse(reader.text()) {
                Ok((_, depth)) if depth != self.depth => format!(
                    "the colours have {depth:?} bits here but {:?} on the first line; \
                     print them with %b, which keeps leading zeros",
                    self.depth
                ),
                Ok(((tick, _), _)) if tick < self.tick => format!(
                    "time goes backwards at {}; a log must hold one run, in order, \
                     so write it afresh rather than append to it",
                    reader.quoted()
                ),
                Ok((sample, _)) => {
                    self.tick = sample.0;
                    return Ok(Some(sample));
                }
                Err(_) if is_remark(reader.text()) => continue,
                Err(problem) => malformed(reader, problem),
            };
            return Err(reader.error(problem));
        }
        Ok(None)
    }
}

fn malformed(reader: &LineReader, problem: &str) -> String {
    format!("{problem} in {}; {FORMAT}", reader.quoted())
}

pub(super) fn is_sample(line: &[u8]) -> bool {
    parse(line).is_ok()
}

/// ModelSim's transcript starts every line with `# `.
fn without_prefix(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    line.strip_prefix(b"#").unwrap_or(line).trim_ascii_start()
}

fn looks_like_data(line: &[u8]) -> bool {
    let line = without_prefix(line);
    let mut last_word = line.iter().rev().take_while(|it| !it.is_ascii_whitespace());
    line.first().is_some_and(u8::is_ascii_digit)
        && last_word.all(|&digit| logic_level(digit).is_some())
}

/// A comment, or what a simulator says when it stops.
fn is_remark(line: &[u8]) -> bool {
    let text = String::from_utf8_lossy(line.trim_ascii());
    let is_a_comment = ["#", "//", "--"].iter().any(|mark| text.starts_with(mark));
    let is_an_end = ["$finish", "$stop", "simulation "].map(|word| text.contains(word));
    !without_prefix(line).first().is_some_and(u8::is_ascii_digit)
        && (is_a_comment || is_an_end.contains(&true))
}

/// A line's sample and the widths of its colours, or what is wrong with it.
fn parse(line: &[u8]) -> Result<(Sample, [u32; 3]), &'static str> {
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
    let unknown = (u32::from(hsync.is_unknown) * Levels::HSYNC_UNKNOWN)
        | (u32::from(vsync.is_unknown) * Levels::VSYNC_UNKNOWN)
        | (u32::from(colour.iter().any(|field| field.is_unknown)) * Levels::COLOUR_UNKNOWN);
    let levels = Levels::new(hsync.value == 1, vsync.value == 1, shown);
    Ok(((tick, Levels(levels.0 | unknown)), depth))
}

/// The time in ticks, and the rest of the line.
fn parse_time(line: &[u8]) -> Result<(u64, &[u8]), &'static str> {
    let (whole, rest) = split_while(line, u8::is_ascii_digit);
    let (fraction, rest) = match rest.strip_prefix(b".") {
        Some(rest) => split_while(rest, u8::is_ascii_digit),
        None => (&[][..], rest),
    };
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
