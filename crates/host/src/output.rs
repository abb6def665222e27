//! Writing results, so that nobody sees half of one, and none takes the place of a user's file.

use super::files::folder_of;
use anyhow::{Context, Result, bail, ensure};
use serde::de::IgnoredAny;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Read, Write};
use std::path::Path;

/// The first line of our waves. Any other VCD file is somebody's trace.
pub const WAVES_MARK: &str = "$comment written by vgabench $end\n";
/// Enough to get past a page's style.
const BYTES_LOOKED_AT: u64 = 64 << 10;
const GRADESCOPE_KEYS: &str = "score execution_time output output_format test_output_format \
    test_name_format visibility stdout_visibility extra_data tests leaderboard";

/// A file replaces only an empty one, or one whose contents are of the same kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Report,
    Explanation,
    ListOfLabs,
    Gradescope,
    Autograder,
    Recording,
    Stimulus,
    Row,
    Junit,
    Page,
    ClassPage,
    Marks,
    Waves,
    Diagram,
    Png,
    Gif,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Report => "a JSON report of vgabench's",
            Self::Explanation => "what `vgabench why` wrote",
            Self::ListOfLabs => "vgabench's list of labs",
            Self::Gradescope => "a results file for Gradescope",
            Self::Autograder => "an autograder that vgabench made",
            Self::Recording => "the index of a lab's recorded frames",
            Self::Stimulus => "the stimulus of golden frames",
            Self::Row => "a row of vgabench's marks",
            Self::Junit => "a JUnit report of vgabench's",
            Self::Page => "a report page of vgabench's",
            Self::ClassPage => "a class page of vgabench's",
            Self::Marks => "a table of vgabench's marks",
            Self::Waves => "a VCD file that vgabench wrote",
            Self::Diagram => "a timing diagram of vgabench's",
            Self::Png => "a PNG picture",
            Self::Gif => "a GIF picture",
        }
    }

    fn is_kind_of(self, path: &Path) -> Result<bool> {
        let mut bytes = Vec::new();
        (File::open(path)?.take(BYTES_LOOKED_AT)).read_to_end(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);
        let keys = || {
            let file = BufReader::new(File::open(path).ok()?);
            serde_json::from_reader::<_, BTreeMap<String, IgnoredAny>>(file).ok()
        };
        let has_keys = |wanted: &[&str]| {
            keys().is_some_and(|keys| wanted.iter().all(|key| keys.contains_key(*key)))
        };
        let has_tag = |tag: &str| text.starts_with('<') && text.contains(tag);
        Ok(match self {
            Self::Report => has_keys(&["version", "verdict", "findings"]),
            Self::Explanation => has_keys(&["version", "colour", "steps"]),
            Self::ListOfLabs => has_keys(&["version", "labs", "timings"]),
            Self::Recording => has_keys(&["version", "depth", "runs"]),
            Self::Stimulus => has_keys(&["version", "set", "key", "uart"]),
            Self::Row => has_keys(&["student", "review"]),
            // An autograder's script may have left one in case the check does not end.
            Self::Gradescope => keys().is_some_and(|keys| {
                let is_known = |key: &String| GRADESCOPE_KEYS.split(' ').any(|known| known == key);
                keys.keys().all(is_known)
            }),
            Self::Autograder => crate::archive::names(path).contains(&"vgabench.deb".to_owned()),
            Self::Junit => has_tag("<testsuites name=\"vgabench\""),
            Self::Page => has_tag("<p class=\"kind\">VGA check · vgabench "),
            Self::ClassPage => has_tag("<p class=\"kind\">vgabench "),
            Self::Diagram => has_tag("viewBox=\"0 0 720 200\"") && text.contains(">video</text>"),
            // A spreadsheet may have saved it in UTF-16, with other separators, or in another order.
            Self::Marks => text
                .replace('\0', "")
                .lines()
                .next()
                .is_some_and(|headings| {
                    let has = |heading| headings.contains(heading);
                    has("row stamp") || has("submission") && has("verdict") && has("max_score")
                }),
            Self::Waves => text.starts_with(WAVES_MARK),
            Self::Png => bytes.starts_with(b"\x89PNG"),
            Self::Gif => bytes.starts_with(b"GIF8"),
        })
    }

    /// Fails unless a file of this kind may be written there.
    pub fn may_replace(self, path: &Path) -> Result<()> {
        let Ok(facts) = fs::metadata(path) else {
            return Ok(());
        };
        if facts.is_dir() {
            bail!("{}: it is a folder; name a file", cannot_write(path));
        }
        if facts.len() == 0 || is_a_stream(path) {
            return Ok(());
        }
        ensure!(
            self.is_kind_of(path).with_context(|| cannot_write(path))?,
            "will not overwrite {}, which is not {}; choose another name, or move that file away",
            path.display(),
            self.name()
        );
        Ok(())
    }

    pub fn write(self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(path, |file| Ok(file.write_all(bytes.as_ref())?))
    }

    pub fn write_with(
        self,
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        self.may_replace(path)?;
        if is_a_stream(path) {
            let stream = File::options().append(true).open(path);
            return fill(&mut stream.with_context(|| cannot_write(path))?);
        }
        replace(path, fill)
    }
}

/// A device or a pipe must be written to and not replaced, as must /dev/stdout where it leads to a file.
fn is_a_stream(path: &Path) -> bool {
    path.exists() && (!path.is_file() || path.starts_with("/dev") && path.is_symlink())
}

/// Puts whatever `fill` writes at `path`, whatever was there, or leaves it alone if `fill` fails.
pub fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let (folder, failed) = (folder_of(path), || cannot_write(path));
    fs::create_dir_all(folder).with_context(failed)?;
    // Not `NamedTempFile::new_in`, whose files only their owner may read.
    let temporary = tempfile::Builder::new().make_in(folder, |name| File::create_new(name));
    let (file, name) = temporary.with_context(failed)?.into_parts();
    let mut file = BufWriter::new(file);
    fill(&mut file)?;
    file.flush().with_context(failed)?;
    name.persist(path).with_context(failed)
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
