//! `marks.csv`.

use crate::at_most;
use crate::ledger::{Cells, Ledger, STAMP, Written, as_number};
use crate::rows::Row;
use anyhow::Result;
use diagnostics::Mark;
use host::cache;
use host::output::Kind;
use itertools::Itertools;
use lab::SheetRow;
use std::fs;
use std::path::Path;
use text::words::{number, text_cell};

const MOST_PLACES_NAMED: usize = 5;

/// Takes in what somebody has typed since the table was written, and keeps their file. Gives a
/// caution if some of it is only there.
pub fn read(folder: &Path, ledger: &mut Ledger) -> Result<Option<String>> {
    let path = folder.join("marks.csv");
    if !path.exists() {
        return Ok(None);
    }
    let table = fs::read(path)?;
    let digest = cache::digest(&table);
    if table.is_empty() || digest == ledger.table {
        return Ok(None);
    }
    let copy = folder.join(format!("edited/marks-{}.csv", &digest[..8]));
    Kind::Marks.write(&copy, &table)?;
    let left = ledger.take(&text::decode(&table));
    Ok((!left.is_empty()).then(|| {
        let (left, copy) = (at_most(MOST_PLACES_NAMED, &left), copy.display());
        format!(
            "nothing was taken from {left} in marks.csv. Open it anew, and type only points, the score, or under a heading of your own. Your file was kept as {copy}"
        )
    }))
}

pub fn write(
    folder: &Path,
    rows: &[Row],
    requirements: &[SheetRow],
    marks: &[Mark],
    mut ledger: Ledger,
) -> Result<()> {
    let labels = requirements.iter().map(|requirement| &requirement.label);
    let mut headings = Vec::from(["submission", "verdict", "score", "max_score"].map(String::from));
    headings.extend(labels.clone().cloned());
    headings.extend(["finding", "id", "late", "top"].map(String::from));
    headings.extend(marks.iter().map(heading));
    headings.extend(["review", "typed marks"].map(String::from));
    let typed = rows.iter().flat_map(|row| row.typed.keys()).unique();
    let own = Vec::from_iter(typed.filter(|name| !headings.contains(name)).cloned());
    headings.extend_from_slice(&own);

    let as_text = |cell: &String| match as_number(cell) {
        Some(_) => cell.clone(),
        None => text_cell(cell),
    };
    // The mark tells Excel that it is UTF-8.
    let mut writer = csv::Writer::from_writer(Vec::from("\u{feff}"));
    writer.write_record(headings.iter().map(as_text).chain([STAMP.to_owned()]))?;
    for row in rows {
        let (student, remarks) = (&row.record.student, &row.record.remarks);
        let late = if student.is_late { "yes" } else { "" };
        let typed = |heading: &str| row.typed.get(heading).map(|entry| entry.text.clone());
        let points = |heading: &str, measured: Option<f64>| {
            let given = row.given(heading).map(number).or(typed(heading));
            given.or(measured.map(number)).unwrap_or_default()
        };
        let mut cells = vec![student.name.clone(), row.report.verdict.clone()];
        cells.push(points("score", Some(row.score(marks))));
        cells.push(number(row.report.max_score));
        cells.extend(labels.clone().map(|label| row.status(label).to_owned()));
        cells.extend([&row.finding(marks), &student.id, late, &remarks.top].map(String::from));
        for mark in marks {
            cells.push(points(&heading(mark), row.measured(mark)));
        }
        cells.extend([row.review.join(". "), row.typed_marks(marks).join(", ")]);
        cells.extend(own.iter().map(|heading| typed(heading).unwrap_or_default()));
        let cells = Vec::from_iter(cells.iter().map(as_text));

        let is_open = |(name, _): &(String, String)| {
            name == "score" || name.ends_with(" points") || own.contains(name)
        };
        let trimmed = cells.iter().map(|cell| cell.trim().to_owned());
        let (open, fixed): (Cells, Cells) =
            headings.iter().cloned().zip(trimmed).partition(is_open);
        let stamp = ledger.stamp(Written {
            student: student.key.clone(),
            files: row.record.files.clone(),
            fixed,
            open,
            points: marks.iter().map(heading).collect(),
        });
        writer.write_record(cells.iter().chain([&stamp]))?;
    }
    let table = writer.into_inner()?;
    ledger.table = cache::digest(&table);
    // First, so that no table has a stamp that the ledger lacks.
    ledger.save(folder)?;
    Kind::Marks.write(&folder.join("marks.csv"), table)
}

pub fn heading(mark: &Mark) -> String {
    format!("{} points", mark.name)
}
