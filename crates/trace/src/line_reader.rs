//! Reads a text file of any length by lines or by words, in bounded memory.

use anyhow::{Context, Error, Result, anyhow, bail};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::fmt::Display;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

const READ_BYTES: usize = 1 << 16;
const MAX_QUOTED_CHARS: usize = 60;
/// DOS editors end a file with it.
const CTRL_Z: u8 = 0x1A;

pub(super) struct LineReader {
    path: PathBuf,
    input: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    /// The current line or word, within `buffer`.
    piece: Range<usize>,
    max_piece_bytes: usize,
    /// Where in `buffer` the next piece starts.
    unread: usize,
    /// The line of the current piece, and that of the unread text.
    line: u64,
    unread_line: u64,
    is_after_return: bool,
    has_read_all: bool,
}

impl LineReader {
    pub fn open(path: &Path, max_piece_bytes: usize) -> Result<Self> {
        let input = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(super::open_file(path)?);
        Ok(Self {
            path: path.to_owned(),
            input: Box::new(input),
            buffer: Vec::new(),
            piece: 0..0,
            max_piece_bytes,
            unread: 0,
            line: 1,
            unread_line: 1,
            is_after_return: false,
            has_read_all: false,
        })
    }

    /// Moves to the next line that is not blank. False at the end of the file.
    pub fn next_line(&mut self) -> Result<bool> {
        while self.next_piece(|byte| matches!(byte, b'\n' | b'\r' | CTRL_Z))? {
            if !self.text().trim_ascii().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next word. False at the end of the file.
    pub fn next_word(&mut self) -> Result<bool> {
        self.next_piece(|byte| byte.is_ascii_whitespace() || byte == CTRL_Z)
    }

    /// The current line or word.
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.piece.clone()]
    }

    fn next_piece(&mut self, is_separator: impl Fn(u8) -> bool) -> Result<bool> {
        let mut searched = 0;
        loop {
            let (start, rest) = (self.unread, &self.buffer[self.unread + searched..]);
            let length = match rest.iter().position(|&byte| is_separator(byte)) {
                Some(found) => searched + found,
                None if self.has_read_all => searched + rest.len(),
                None => {
                    searched += rest.len();
                    self.refill()?;
                    continue;
                }
            };
            let separator = self.buffer.get(start + length).copied();
            self.unread = start + length + usize::from(separator.is_some());
            if length > 0 {
                (self.piece, self.line) = (start..start + length, self.unread_line);
            }
            let completes_crlf = self.is_after_return && length == 0;
            self.is_after_return = separator == Some(b'\r');
            if self.is_after_return || separator == Some(b'\n') && !completes_crlf {
                self.unread_line += 1;
            }
            if length > 0 || separator.is_none() {
                return Ok(length > 0);
            }
        }
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..self.unread);
        (self.unread, self.piece) = (0, 0..0);
        if self.buffer.len() > self.max_piece_bytes {
            self.line = self.unread_line;
            bail!(
                "{}: the line is over {} kB long; is this file a trace?",
                self.place(),
                self.max_piece_bytes >> 10
            );
        }
        let read = (&mut self.input)
            .take(READ_BYTES as u64)
            .read_to_end(&mut self.buffer);
        let count = read.with_context(|| format!("cannot read {}", self.path.display()))?;
        self.has_read_all = count == 0;
        Ok(())
    }

    /// `file:line` of the current text.
    pub fn place(&self) -> String {
        format!("{}:{}", self.path.display(), self.line)
    }

    /// The current text, short and printable enough for a message.
    pub fn quoted(&self) -> String {
        let text = String::from_utf8_lossy(self.text().trim_ascii());
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let shown: String = text.chars().take(MAX_QUOTED_CHARS).map(printable).collect();
        let more = text.chars().nth(MAX_QUOTED_CHARS).map_or("", |_| "...");
        format!("`{shown}{more}`")
    }

    /// An error in the current text. If the file stops in the middle of it, that is the cause.
    pub fn error(&self, problem: impl Display) -> Error {
        if self.has_read_all && self.piece.end == self.buffer.len() {
            self.cut_off()
        } else {
            anyhow!("{}: {problem}", self.place())
        }
    }

    pub fn cut_off(&self) -> Error {
        anyhow!(
            "{}: the file is cut off here; let the simulation finish or close the file, \
             or remove the unfinished end",
            self.place()
        )
    }
}
