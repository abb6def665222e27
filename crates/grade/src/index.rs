//! `index.html`: a class at a glance.

use crate::rows::Row;
use itertools::Itertools;
use lab::SheetRow;
use maud::{Markup, PreEscaped, html};
use report::{document, prose};
use text::words::{count, number, one_line};

pub fn html(lab: &str, rows: &[Row], requirements: &[SheetRow], cautions: &[String]) -> String {
    let title = format!("Marks for the {} lab", one_line(lab));
    let body = html! {
        header.note {
            div {
                p.kind { "vgabench " (env!("CARGO_PKG_VERSION")) }
                h1 { (title) }
                p { (summary(rows)) ". The same is in " a href="marks.csv" { "marks.csv" } "." }
            }
        }
        @for caution in cautions { article.warning { p { (prose(caution)) } } }
        (failures(rows, requirements))
        (submissions(rows, requirements))
        script { (PreEscaped(include_str!("sort.js"))) }
    };
    document(&title, include_str!("index.css"), body)
}

/// Such as `11 submissions: 6 pass, 4 fail, 1 error; the median is 80 of 100`.
pub fn summary(rows: &[Row]) -> String {
    let times = rows.iter().counts_by(|row| row.report.verdict.as_str());
    let verdicts = ["pass", "fail", "incomplete", "error"].iter();
    let verdicts = verdicts.filter_map(|it| Some(format!("{} {it}", times.get(it)?)));
    let verdicts = verdicts.format(", ");
    let mut scores = Vec::from_iter(rows.iter().map(|row| row.report.score));
    scores.sort_by(f64::total_cmp);
    let median = f64::midpoint(scores[(rows.len() - 1) / 2], scores[rows.len() / 2]);
    let to_review = match rows.iter().filter(|row| !row.review.is_empty()).count() {
        0 => String::new(),
        many => format!("; {many} to review"),
    };
    let all = count(rows.len() as f64, "submission");
    let (median, most) = (number(median), number(rows[0].report.max_score));
    format!("{all}: {verdicts}; the median is {median} of {most}{to_review}")
}

fn failures(rows: &[Row], requirements: &[SheetRow]) -> Markup {
    let having = |label, status| rows.iter().filter(|it| it.status(label) == status).count();
    html! {
        h2 { "Requirements" }
        table.failures {
            thead { tr { th {} th {} th colspan="2" { "Failed" } th { "Not checked" } } }
            @for row in requirements {
                @let failed = having(row.label.as_str(), "failed");
                tr {
                    th scope="row" { (row.label) }
                    td { (prose(&row.text)) }
                    td.number { (failed) }
                    td.share { div style={ "width:" (100 * failed / rows.len()) "%" } {} }
                    td.number { (having(row.label.as_str(), "not-checked")) }
                }
            }
        }
    }
}

fn submissions(rows: &[Row], requirements: &[SheetRow]) -> Markup {
    html! {
        h2 { "Submissions " small { "choose a heading to sort by it" } }
        table #submissions {
            thead { tr { th {} @for heading in ["Submission", "Verdict", "Score", "Failed", "First finding", "To review"] { th { button { (heading) } } } } }
            tbody {
                @for row in rows {
                    @let link = format!("reports/{}", as_link(&row.stem));
                    @let failed = requirements.iter().map(|requirement| requirement.label.clone()).filter(|label| row.status(label) == "failed");
                    @let class = match row.report.verdict.as_str() { "pass" => "passed", "fail" => "failed", other => other };
                    tr {
                        td.picture { @if row.has_picture { a href={ (link) ".html" } { img src={ (link) ".png" } alt="Its first frame" loading="lazy"; } } }
                        td { a href={ (link) ".html" } { (one_line(&row.record.student.label())) } @if row.record.student.is_late { " " small { "late" } } }
                        td { span class={ "status " (class) } { (row.report.verdict) } }
                        td.number data-number=(row.report.score) { (number(row.report.score)) }
                        td { (Vec::from_iter(failed).join(" ")) }
                        td { (prose(&row.finding())) }
                        td.review { @for reason in &row.review { p { (prose(reason)) } } }
                    }
                }
            }
        }
    }
}

fn as_link(name: &str) -> String {
    let spelt = |byte: u8| match char::from(byte) {
        plain if plain.is_ascii_alphanumeric() || "-_.".contains(plain) => plain.to_string(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().map(spelt).collect()
}
