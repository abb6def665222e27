//! Reading users' text files, however their editor saved them.

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use std::fs;
use std::path::Path;

const MAX_FILE_MB: u64 = 32;

/// The text of a file, with `\n` line ends.
pub fn read(path: &Path) -> Result<String> {
    Ok(decode(&read_bytes(path)?))
}

/// The bytes of a file, without its byte-order mark. UTF-16 is given as UTF-8.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let cannot_read = || format!("cannot read {}", path.display());
    let metadata = fs::metadata(path).with_context(cannot_read)?;
    let (is_a_file, size) = (metadata.is_file(), metadata.len());
    ensure!(is_a_file, "{}: it is not a regular file", cannot_read());
    ensure!(
        size <= MAX_FILE_MB << 20,
        "{} is too large: {} MB, and the limit for a source file is {MAX_FILE_MB} MB; \
         name only the files that the design needs",
        path.display(),
        size >> 20
    );
    Ok(unmarked(&fs::read(path).with_context(cannot_read)?))
}

fn unmarked(bytes: &[u8]) -> Vec<u8> {
    match Encoding::for_bom(bytes) {
        None => bytes.to_vec(),
        Some((encoding, mark)) if encoding == UTF_8 => bytes[mark..].to_vec(),
        Some((encoding, _)) => encoding.decode(bytes).0.as_bytes().to_vec(),
    }
}

/// Text is UTF-8 unless a byte-order mark says otherwise. A byte that is no part of UTF-8 reads as
/// in Windows-1252, so that another code page garbles no more than comments.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in unmarked(bytes).utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    // DOS editors end a file with Ctrl-Z, and text pasted from a handout has no-break spaces.
    text.trim_end_matches('\x1a')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = "\u{feff}// 25 µs\r\nmodule";
        let wide =
            |order: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(order));
        for bytes in [
            marked.as_bytes(),
            &marked.as_bytes()[3..],
            b"//\xA025 \xB5s\rmodule\x1a",
            &wide(u16::to_le_bytes),
            &wide(u16::to_be_bytes),
        ] {
            assert_eq!(crate::decode(bytes), "// 25 µs\nmodule");
        }
    }
}
