//! What an instructor has typed into `marks.csv`, kept from one run to the next.
//!
//! Each row that is written gets a stamp, and is remembered under it. A cell was typed if it differs
//! from that row. So it does not matter how a spreadsheet sorts the rows or respells names and ids,
//! or that it saves a table which it opened several runs ago.

use anyhow::{Context, Result};
use host::{cache, output};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

pub const STAMP: &str = "row stamp";
/// No student's record has a hidden name.
const FILE: &str = ".marked/.ledger.json";

/// By their headings.
pub type Cells = BTreeMap<String, String>;

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub text: String,
    /// The digest of the submission that it was given for.
    pub files: String,
}

/// A row as it was written.
#[derive(Hash, Serialize, Deserialize)]
pub struct Written {
    pub student: String,
    pub files: String,
    /// The cells that are only to be read, and those that may be typed over.
    pub fixed: Cells,
    pub open: Cells,
    /// The headings of those that make up the score.
    pub points: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Ledger {
    /// The digest of the table that was written last.
    pub table: String,
    /// By the student's key, and then by heading.
    pub typed: BTreeMap<String, BTreeMap<String, Entry>>,
    written: BTreeMap<String, Written>,
    /// By stamp, what has been taken from a table that may still be open.
    taken: BTreeMap<String, Cells>,
}

/// With a decimal point or a decimal comma.
pub fn as_number(cell: &str) -> Option<f64> {
    let number = cell.replace(',', ".").parse::<f64>().ok();
    number.filter(|number| number.is_finite())
}

impl Ledger {
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let read = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::default()),
            read => read.and_then(|bytes| Ok(serde_json::from_slice(&bytes)?)),
        };
        let remedy = "restore it, or delete it and type your marks again";
        read.with_context(|| format!("cannot read {}; {remedy}", path.display()))
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        output::replace(&folder.join(FILE), |file| {
            Ok(serde_json::to_writer(file, self)?)
        })
    }

    pub fn stamp(&mut self, row: Written) -> String {
        // With a letter first, no spreadsheet takes it for a number.
        let stamp = format!("r{}", &cache::digest(&row)[..12]);
        self.written.insert(stamp.clone(), row);
        self.taken.remove(&stamp);
        stamp
    }

    /// Takes in what was typed into a table. Gives the places of whatever it cannot take.
    pub fn take(&mut self, table: &str) -> Vec<String> {
        let mut tables = [b',', b';', b'\t'].into_iter().map(|by| split(table, by));
        let Some((headings, rows)) = tables.find(|it| it.0.iter().any(|name| name == STAMP)) else {
            return vec![format!("any row (it has no column `{STAMP}`)")];
        };
        let place = headings.iter().position(|name| name == STAMP).unwrap_or(0);
        let times = rows.iter().filter_map(|row| row.get(place)).counts();
        let mut left = Vec::new();
        for (number, row) in (2..).zip(&rows) {
            let mut cells = Cells::new();
            for (column, cell) in row.iter().enumerate() {
                let heading = headings.get(column).filter(|name| !name.is_empty());
                if let Some(heading) = heading.filter(|name| !cells.contains_key(*name)) {
                    cells.insert(heading.clone(), cell.clone());
                } else if !cell.is_empty() {
                    left.push(format!("column {} of row {number}", column + 1));
                }
            }
            let stamp = cells.remove(STAMP).unwrap_or_default();
            if self.belongs_to(&cells, &stamp, times.get(&stamp) == Some(&1)) {
                let fixed = self.take_row(&cells, &stamp).into_iter();
                left.extend(fixed.map(|heading| format!("`{heading}` of row {number}")));
            } else if cells.values().any(|cell| !cell.is_empty()) {
                left.push(format!("row {number} (its `{STAMP}` is not its own)"));
            }
        }
        left
    }

    /// A row that was copied, or sorted without some of its columns, has another student's stamp.
    fn belongs_to(&self, cells: &Cells, stamp: &str, is_the_only_one: bool) -> bool {
        let is_same = |row: &Written, heading: &str| {
            let both = cells.get(heading).zip(row.fixed.get(heading));
            both.is_some_and(|(now, then)| {
                now.trim_start_matches('0') == then.trim_start_matches('0')
            })
        };
        let has_its_name = |row: &Written| is_same(row, "submission");
        let is_named =
            |row: &Written| has_its_name(row) && (is_same(row, "id") || !cells.contains_key("id"));
        self.written.get(stamp).is_some_and(|own| {
            let is_a_rival =
                |row: &Written| is_named(row) || has_its_name(row) && !has_its_name(own);
            is_named(own) || is_the_only_one && !self.written.values().any(is_a_rival)
        })
    }

    /// Gives the headings of the cells that were changed, and cannot be taken.
    fn take_row(&mut self, cells: &Cells, stamp: &str) -> Vec<String> {
        let (row, mut left) = (&self.written[stamp], Vec::new());
        let typed = self.typed.entry(row.student.clone()).or_default();
        let taken = self.taken.entry(stamp.to_owned()).or_default();
        let points = |heading| as_number(cells.get(heading).or(row.open.get(heading))?);
        let sum: f64 = row.points.iter().filter_map(points).sum();
        for (heading, cell) in cells {
            let (text, files, number) = (cell.clone(), row.files.clone(), as_number(cell));
            if let Some(then) = row.fixed.get(heading) {
                if heading == "review" && cell.is_empty() && !then.is_empty() {
                    typed
                        .values_mut()
                        .for_each(|entry| entry.files.clone_from(&files));
                } else if letters(cell) != letters(then) {
                    left.push(heading.clone());
                }
                continue;
            }
            let is = |then: &str| cell == then || number.is_some() && number == as_number(then);
            if is(row.open.get(heading).map_or("", String::as_str)) {
                // The mark may have been taken back, or this may be an older copy of the table.
                if taken.contains_key(heading) && typed.contains_key(heading) {
                    left.push(heading.clone());
                }
                continue;
            }
            let last = taken.insert(heading.clone(), text.clone());
            if last.is_some_and(|last| is(&last)) {
                continue;
            }
            // A score that was only added up again must go on following its points.
            let is_the_sum =
                heading == "score" && number.is_some_and(|it| (it - sum).abs() < 0.005);
            if cell.is_empty() || is_the_sum {
                typed.remove(heading);
            } else {
                typed.insert(heading.clone(), Entry { text, files });
            }
        }
        left
    }
}

/// The headings, and the rows.
fn split(table: &str, delimiter: u8) -> (Vec<String>, Vec<Vec<String>>) {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true);
    let reader = reader.delimiter(delimiter).from_reader(table.as_bytes());
    let records = reader.into_records().flatten();
    let mut rows = records.map(|row| Vec::from_iter(row.iter().map(|it| it.trim().to_owned())));
    (rows.next().unwrap_or_default(), rows.collect())
}

/// What is left of a cell in any code page and any format of numbers.
fn letters(cell: &str) -> String {
    let letters = cell.replace(|c: char| !c.is_ascii_alphanumeric(), "");
    letters.trim_matches('0').to_owned()
}
