//! Value change dumps, streamed.
//!
//! Waveform crates load every signal, or reject VHDL's values, or pass over damage in silence.
//! A checker must name the damaged line, and that takes a reader of its own.

use super::Sample;
use super::batches::Samples;
use super::line_reader::LineReader;
use super::log::femtosecond_places;
use super::probe::{Probe, logic_level};
use super::signals::{Header, MAX_SCOPE_DEPTH, Variable};
use anyhow::{Error, Result, bail};
use ports::Direction;
use std::collections::HashMap;
use std::path::Path;

/// A frame buffer can be one vector.
const MAX_WORD_BYTES: usize = 64 << 20;
const MAX_DECLARATION_WORDS: usize = 16;
const OPENING_COMMANDS: &str = "$date $version $timescale $comment $scope $var";
/// Variables that cannot be pins, though a parameter is often called `H_SYNC` or `RED`.
const NOT_WIRES: &str = "parameter real realtime real_parameter string event";

pub(super) fn is_first_line(line: &[u8]) -> bool {
    let mut commands = OPENING_COMMANDS.split(' ').map(str::as_bytes);
    commands.any(|command| line.trim_ascii_start().starts_with(command))
}

pub(super) fn header(path: &Path) -> Result<Header> {
    Reader::open(path)?.header()
}

pub(super) fn samples(path: &Path, mut probe: Probe) -> Result<impl Samples + use<>> {
    let mut reader = Reader::open(path)?;
    reader.header()?;
    Ok(move || reader.next_sample(&mut probe))
}

struct Reader {
    words: LineReader,
    /// The number and width of the stream of values that each code stands for.
    streams: HashMap<Box<[u8]>, (usize, u32)>,
    /// The time that the values being read belong to; `None` before the first and after the last.
    tick: Option<u64>,
    /// Within `$dumpvars` or the like.
    awaits_end: bool,
    digits: Vec<u8>,
}

impl Reader {
    fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            words: LineReader::open(path, MAX_WORD_BYTES)?,
            streams: HashMap::new(),
            tick: None,
            awaits_end: false,
            digits: Vec::new(),
        })
    }

    /// Reads up to the first value.
    fn header(&mut self) -> Result<Header> {
        let (mut scopes, mut variables, mut tick_seconds) = (Vec::new(), Vec::new(), None);
        loop {
            match self.word()? {
                b"$enddefinitions" => break,
                b"$timescale" => tick_seconds = Some(self.timescale()?),
                b"$scope" if scopes.len() == MAX_SCOPE_DEPTH => {
                    return Err(self.malformed("is nested too deeply"));
                }
                b"$scope" => scopes.push(self.arguments()?.pop().unwrap_or_default()),
                b"$upscope" => {
                    self.skip_command()?;
                    scopes.pop();
                }
                b"$var" => variables.extend(self.variable(&scopes)?),
                b"$end" => {}
                [b'$', ..] => self.skip_command()?,
                _ => return Err(self.malformed("is not a VCD declaration such as `$var`")),
            }
        }
        self.skip_command()?;
        let Some(tick_seconds) = tick_seconds else {
            bail!(
                "{}: the declarations end with no unit of time; add `$timescale 1ns $end`, \
                 or the unit that applies, at the top",
                self.words.place()
            );
        };
        Ok(Header {
            tick_seconds,
            variables,
        })
    }

    /// The next word, which must be there.
    fn word(&mut self) -> Result<&[u8]> {
        if self.words.next_word()? {
            Ok(self.words.text())
        } else {
            Err(self.words.cut_off())
        }
    }

    fn skip_command(&mut self) -> Result<()> {
        while self.word()? != b"$end" {}
        Ok(())
    }

    fn arguments(&mut self) -> Result<Vec<String>> {
        let mut words = Vec::new();
        loop {
            let word = String::from_utf8_lossy(self.word()?).into_owned();
            if word == "$end" {
                return Ok(words);
            }
            let is_opening = OPENING_COMMANDS.split(' ').any(|command| command == word);
            if words.len() == MAX_DECLARATION_WORDS || is_opening {
                return Err(self.malformed("stands where `$end` should be"));
            }
            words.push(word);
        }
    }

    fn timescale(&mut self) -> Result<f64> {
        let text = self.arguments()?.concat();
        let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let places = femtosecond_places(&text.as_bytes()[number.len()..]);
        match (number.parse::<f64>(), places) {
            (Ok(count), Some(places)) if (1.0..=1e9).contains(&count) => {
                Ok(count / 10f64.powi(15 - places as i32))
            }
            _ => Err(self.malformed("closes a `$timescale` that is not like `1ns`")),
        }
    }

    fn variable(&mut self, scopes: &[String]) -> Result<Option<Variable>> {
        let words = self.arguments()?;
        let [kind, width, code, reference @ ..] = &words[..] else {
            return Err(self.malformed("closes a `$var` that lacks a type, a width or a code"));
        };
        let (Ok(width), false) = (width.parse(), reference.is_empty()) else {
            return Err(self.malformed("closes a `$var` that lacks a width or a name"));
        };
        let unused = self.streams.len();
        let entry = self.streams.entry(code.as_bytes().into());
        let (stream, _) = *entry.or_insert((unused, width));
        let is_a_wire = NOT_WIRES.split(' ').all(|other| other != kind);
        Ok(is_a_wire.then(|| Variable {
            scope: scopes.join("."),
            reference: reference.concat(),
            width,
            direction: Direction::Either,
            stream,
        }))
    }

    /// The stream and width of the code that starts `skip` bytes into the current word.
    fn stream(&self, skip: usize) -> Result<(usize, u32)> {
        let stream = self.streams.get(&self.words.text()[skip..]).copied();
        stream.ok_or_else(|| self.malformed("names no declared variable"))
    }

    fn malformed(&self, problem: &str) -> Error {
        let word = self.words.quoted();
        let message = format!("{word} {problem}; the file is damaged, so record it again");
        self.words.error(message)
    }

    fn time(&self, digits: &[u8]) -> Result<u64> {
        match str::from_utf8(digits).unwrap_or_default().parse() {
            Err(_) => Err(self.malformed("is not a time")),
            Ok(tick) if Some(tick) < self.tick => Err(self.malformed("goes back in time")),
            Ok(tick) => Ok(tick),
        }
    }

    fn vector(&mut self, probe: &mut Probe) -> Result<()> {
        self.digits.clear();
        self.digits.extend(&self.words.text()[1..]);
        if self.digits.iter().any(|&it| logic_level(it).is_none()) {
            return Err(self.malformed("is not a binary value"));
        }
        self.word()?;
        let (stream, width) = self.stream(0)?;
        // GHDL declares a null range as 0 bits wide, and gives it a value of no digits.
        if self.digits.len() > width.max(1) as usize || self.digits.is_empty() && width > 0 {
            return Err(self.malformed("is given a value that does not fit its width"));
        }
        probe.set(stream, &self.digits);
        Ok(())
    }

    fn next_sample(&mut self, probe: &mut Probe) -> Result<Option<Sample>> {
        while self.words.next_word()? {
            match self.words.text() {
                [b'#', digits @ ..] => {
                    if let Some(finished) = self.tick.replace(self.time(digits)?) {
                        return Ok(Some((finished, probe.levels())));
                    }
                }
                [b'b' | b'B', ..] => self.vector(probe)?,
                [digit, ..] if logic_level(*digit).is_some() => {
                    probe.set(self.stream(1)?.0, &[*digit]);
                }
                // A real number or a string, which no pin is.
                [b'r' | b'R' | b's' | b'S', ..] => {
                    self.word()?;
                    self.stream(0)?;
                }
                b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" => self.awaits_end = true,
                b"$end" => self.awaits_end = false,
                b"$comment" | b"$vcdclose" => self.skip_command()?,
                _ => return Err(self.malformed("is neither a time nor a value")),
            }
        }
        if self.awaits_end {
            return Err(self.words.cut_off());
        }
        Ok(self.tick.take().map(|tick| (tick, probe.levels())))
    }
}
