//! The `` `line `` markers with which preprocessed text says where each line came from.

use diagnostics::Location;
use itertools::Itertools;
use std::path::Path;

/// Each file that the preprocessor entered, after the place from which it did.
pub fn includes(preprocessed: &str) -> impl Iterator<Item = (Location, &Path)> {
    let markers = Markers::of(preprocessed);
    let lines = preprocessed.lines().zip(1..);
    lines.filter_map(move |(line, number)| {
        // Not only at the start of a line: an `include` may stand in a macro's argument.
        let (_, entered) = line.split_once("`line 1 \"")?;
        let (file, _) = entered.rsplit_once("\" 1")?;
        Some((markers.locate(number), Path::new(file)))
    })
}

/// Each marker's own line in the text, and the place of the line after it.
pub struct Markers(Vec<(usize, Location)>);

impl Markers {
    pub fn of(preprocessed: &str) -> Self {
        let marker = |(line, number): (&str, usize)| {
            let (first, rest) = line.strip_prefix("`line ")?.split_once(" \"")?;
            let (file, _) = rest.rsplit_once('"')?;
            Some((number, Location::new(file, first.parse().ok()?)))
        };
        Self(preprocessed.lines().zip(1..).filter_map(marker).collect())
    }

    /// Where a line of the text, counted from 1, came from.
    pub fn locate(&self, line: usize) -> Location {
        match self.0[..self.0.partition_point(|(own, _)| *own < line)].last() {
            Some((own, next)) => Location::new(&next.file, next.line + line - own - 1),
            None => Location::new("", line),
        }
    }

    /// In the order of their first mention.
    pub fn files(&self) -> Vec<String> {
        let files = self.0.iter().map(|(_, next)| next.file.display());
        files.map(|file| file.to_string()).unique().collect()
    }
}
