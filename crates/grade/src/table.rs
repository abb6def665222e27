//! `marks.csv`.

use super::rows::Row;
use anyhow::Result;
use text::pattern::regex;
use text::words::number;
use text::words::one_line;

/// With the mark that tells Excel that it is UTF-8. `marks` are the names of what earns points.
pub(super) fn csv(rows: &[Row], labels: &[String], marks: &[String]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::from("\u{feff}"));
    let mut headings = Vec::from(["submission", "verdict", "score", "max_score"].map(String::from));
    headings.extend_from_slice(labels);
    headings.extend(["finding", "id", "late", "top"].map(String::from));
    headings.extend(marks.iter().map(|mark| format!("{mark} points")));
    headings.push("review".to_owned());
    writer.write_record(headings)?;
    // A spreadsheet that splits on semicolons starts a cell after each, whatever the quotes say.
    let formula = regex(r#"(^|[;\t])([\s"]*[-=+@])"#);
    for row in rows {
        let (student, remarks) = (&row.record.student, &row.record.remarks);
        let mut cells = vec![
            student.name.clone(),
            row.report.verdict.clone(),
            number(row.report.score),
            number(row.report.max_score),
        ];
        cells.extend(labels.iter().map(|label| row.status(label).to_owned()));
        let late = if student.is_late { "yes" } else { "" };
        cells.extend([
            row.finding(),
            student.id.clone(),
            late.to_owned(),
            remarks.top.clone(),
        ]);
        cells.extend(
            marks
                .iter()
                .map(|mark| number(remarks.points.get(mark).copied().unwrap_or(0.0))),
        );
        cells.push(row.review.join(". "));
        writer.write_record(
            cells
                .iter()
                .map(|cell| formula.replace_all(&one_line(cell), "$1'$2").into_owned()),
        )?;
    }
    Ok(writer.into_inner()?)
}
