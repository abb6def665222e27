//! `marks.csv`.

use crate::rows::Row;
use anyhow::Result;
use diagnostics::Mark;
use host::cache;
use host::output::Kind;
use lab::SheetRow;
use std::fs;
use std::path::Path;
use text::pattern::regex;
use text::words::{number, one_line};

/// With the mark that tells Excel that it is UTF-8.
pub fn csv(rows: &[Row], requirements: &[SheetRow], marks: &[Mark]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::from("\u{feff}"));
    let labels = requirements.iter().map(|requirement| &requirement.label);
    let mut headings = Vec::from(["submission", "verdict", "score", "max_score"].map(String::from));
    headings.extend(labels.clone().cloned());
    headings.extend(["finding", "id", "late", "top"].map(String::from));
    headings.extend(marks.iter().map(|mark| format!("{} points", mark.name)));
    headings.push("review".to_owned());
    writer.write_record(headings)?;
    // A spreadsheet that splits on semicolons starts a cell after each, whatever the quotes say.
    let formula = regex(r#"(^|[;\t])([\s"]*[-=+@])"#);
    let as_text = |cell: &String| formula.replace_all(&one_line(cell), "$1'$2").into_owned();
    for row in rows {
        let (student, remarks) = (&row.record.student, &row.record.remarks);
        let late = if student.is_late { "yes" } else { "" };
        let points = |mark: &Mark| number(remarks.points.get(&mark.name).copied().unwrap_or(0.0));
        let mut cells = vec![student.name.clone(), row.report.verdict.clone()];
        cells.extend([row.report.score, row.report.max_score].map(number));
        cells.extend(labels.clone().map(|label| row.status(label).to_owned()));
        cells.extend([&row.finding(), &student.id, late, &remarks.top].map(String::from));
        cells.extend(marks.iter().map(points));
        cells.push(row.review.join(". "));
        writer.write_record(cells.iter().map(as_text))?;
    }
    Ok(writer.into_inner()?)
}

/// If somebody has edited the table since it was last written, that is kept, and the result says so.
pub fn write(folder: &Path, table: &[u8]) -> Result<Option<String>> {
    let [path, last] = ["marks.csv", ".marked/marks.csv"].map(|name| folder.join(name));
    let (old, mut caution) = (fs::read(&path).unwrap_or_default(), None);
    if !old.is_empty() && !fs::read(&last).is_ok_and(|last| last == old) {
        let copy = folder.join(format!("marks-edited-{}.csv", &cache::digest(&old)[..8]));
        Kind::Marks.write(&copy, old)?;
        caution = Some(format!(
            "marks.csv is not as it was last written, so it was kept as {}",
            copy.display()
        ));
    }
    Kind::Marks.write(&path, table)?;
    Kind::Marks.write(&last, table)?;
    Ok(caution)
}
