//! Value change dumps, streamed.
//!
//! Waveform crates load every signal, or reject VHDL's values, or pass over damage in silence.
//! A checker must name the damaged line, and that takes a reader of its own.

use super::batches::Batcher;
use super::line_reader::LineReader;
use super::log::femtosecond_places;
use super::probe::{Probe, logic_level};
use super::signals::{MAX_SCOPE_DEPTH, Variable};
use anyhow::{Error, Result, bail, ensure};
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

pub(super) struct Reader {
    words: LineReader,
    /// The number and width of the stream of values that each code stands for.
    streams: HashMap<Box<[u8]>, (usize, u32)>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            words: LineReader::open(path, MAX_WORD_BYTES)?,
            streams: HashMap::new(),
        })
    }

    /// Reads up to the first value, and gives the seconds in a tick and the variables.
    pub fn header(&mut self) -> Result<(f64, Vec<Variable>)> {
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
        Ok((tick_seconds, variables))
    }

    /// The next word, which must be there.
    fn word(&mut self) -> Result<&[u8]> {
        ensure!(self.words.next_word()?, self.words.cut_off());
        Ok(self.words.text())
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

    /// `digits` is only room to work in.
    fn vector(&mut self, digits: &mut Vec<u8>, probe: &mut Probe) -> Result<()> {
        self.words.text()[1..].clone_into(digits);
        if digits.iter().any(|&digit| logic_level(digit).is_none()) {
            return Err(self.malformed("is not a binary value"));
        }
        self.word()?;
        let (stream, width) = self.stream(0)?;
        // GHDL declares a null range as 0 bits wide, and gives it a value of no digits.
        if digits.len() > width.max(1) as usize || digits.is_empty() && width > 0 {
            return Err(self.malformed("is given a value that does not fit its width"));
        }
        probe.set(stream, digits);
        Ok(())
    }

    pub fn read(mut self, mut probe: Probe, batcher: &mut Batcher) -> Result<()> {
        self.header()?;
        let (mut now, mut awaits_end, mut digits) = (None, false, Vec::new());
        while self.words.next_word()? {
            match self.words.text() {
                [b'#', time @ ..] => {
                    let Ok(tick) = str::from_utf8(time).unwrap_or_default().parse() else {
                        return Err(self.malformed("is not a time"));
                    };
                    ensure!(Some(tick) >= now, self.malformed("goes back in time"));
                    if let Some(finished) = now.replace(tick) {
                        batcher.push((finished, probe.levels()))?;
                    }
                }
                [b'b' | b'B', ..] => self.vector(&mut digits, &mut probe)?,
                [digit, ..] if logic_level(*digit).is_some() => {
                    probe.set(self.stream(1)?.0, &[*digit]);
                }
                // A real number or a string, which no pin is.
                [b'r' | b'R' | b's' | b'S', ..] => {
                    self.word()?;
                    self.stream(0)?;
                }
                b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" => awaits_end = true,
                b"$end" => awaits_end = false,
                b"$comment" | b"$vcdclose" => self.skip_command()?,
                _ => return Err(self.malformed("is neither a time nor a value")),
            }
        }
        ensure!(!awaits_end, self.words.cut_off());
        now.map_or(Ok(()), |last| batcher.push((last, probe.levels())))
    }
}
