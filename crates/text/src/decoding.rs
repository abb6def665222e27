//! Reading users' text files, however their editor saved them.

use anyhow::{Context, Result, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs;
use std::path::Path;

const MAX_FILE_BYTES: u64 = 32 << 20;

/// The text of a file, with `\n` line ends.
pub fn read(path: &Path) -> Result<String> {
    let cannot_read = || format!("cannot read {}", path.display());
    let metadata = fs::metadata(path).with_context(cannot_read)?;
    if !metadata.is_file() {
        bail!("{}: it is not a regular file", cannot_read());
    }
    if metadata.len() > MAX_FILE_BYTES {
        bail!(
            "{} is too large: {} MB, and the limit for a source file is {} MB; \
             name only the files that the design needs",
            path.display(),
            metadata.len() >> 20,
            MAX_FILE_BYTES >> 20
        );
    }
    Ok(decode(&fs::read(path).with_context(cannot_read)?))
}

/// UTF-16, if a file starts with its mark or, lacking one, with ASCII padded by zero bytes.
pub fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub fn decode(bytes: &[u8]) -> String {
    // Any other code page only garbles comments, since the languages themselves are ASCII.
    let narrow = || str::from_utf8(bytes).map_or(WINDOWS_1252, |_| UTF_8);
    let (text, ..) = utf16_of(bytes).unwrap_or_else(narrow).decode(bytes);
    // DOS editors end a file with Ctrl-Z, and text pasted from a handout has no-break spaces.
    text.trim_end_matches('\x1a')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ")
}

#[cfg(test)]
mod tests {
    use crate::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "// 25 µs\r\nmodule";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes(),
            &[b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            b"// 25 \xB5s\rmodule\x1a",
            &[b"\xFF\xFE", &little[..]].concat(),
            &little,
            &big,
        ] {
            assert_eq!(decode(bytes), "// 25 µs\nmodule");
        }
    }
}
