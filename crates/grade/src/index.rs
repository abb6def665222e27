//! `index.html`: a class at a glance.

use crate::rows::Row;
use crate::statistics::summary;
use diagnostics::Mark;
use itertools::Itertools;
use lab::SheetRow;
use maud::{Markup, PreEscaped, html};
use report::{document, prose};
use text::words::{number, one_line};

pub const SOLUTION: &str = "solution.gif";

pub fn html(
    lab: &str,
    rows: &[Row],
    requirements: &[SheetRow],
    marks: &[Mark],
    cautions: &[String],
    has_solution: bool,
) -> String {
    let title = format!("Marks for the {} lab", one_line(lab));
    let body = html! {
        header.note {
            div {
                p.kind { "vgabench " (env!("CARGO_PKG_VERSION")) }
                h1 { (title) }
                p { (summary(rows, marks)) ". The same is in " a href="marks.csv" { "marks.csv" } "." }
            }
        }
        @for caution in cautions { article.warning { p { (prose(caution)) } } }
        (submissions(rows, marks, has_solution))
        (failures(rows, requirements, marks))
        script { (PreEscaped(include_str!("sort.js"))) }
    };
    document(&title, include_str!("index.css"), body)
}

fn failures(rows: &[Row], requirements: &[SheetRow], marks: &[Mark]) -> Markup {
    let rows = Vec::from_iter(rows.iter().filter(|row| row.was_checked()));
    let having = |label, status| rows.iter().filter(|it| it.status(label) == status).count();
    let bonuses = marks.iter().filter(|mark| mark.is_bonus);
    let is_a_bonus = |label| bonuses.clone().any(|mark| mark.labels.contains(label));
    html! {
        @if !rows.is_empty() {
            h2 { "Requirements " small { "in the " (rows.len()) " that could be checked" } }
            table.failures {
                thead { tr { th {} th {} th colspan="2" { "Failed" } th { "Not checked" } } }
                @for row in requirements.iter().filter(|row| !row.is_by_hand) {
                    @let failed = having(row.label.as_str(), "failed");
                    tr {
                        th scope="row" { (row.label) }
                        td { (prose(&row.text)) @if is_a_bonus(&row.label) { " " small { "a bonus" } } }
                        td.number { (failed) }
                        td.share { div style={ "width:" (100 * failed / rows.len()) "%" } {} }
                        td.number { (having(row.label.as_str(), "not-checked")) }
                    }
                }
            }
        }
    }
}

fn submissions(rows: &[Row], marks: &[Mark], has_solution: bool) -> Markup {
    html! {
        h2 { "Submissions " small { "those to review come first; choose a heading to sort by it" } }
        table #submissions {
            thead { tr {
                th { "Solution" } th { "Theirs" }
                @for heading in ["Submission", "Verdict", "Score", "What cost most", "To review"] { th { button { (heading) } } }
            } }
            tbody { @for row in rows.iter().sorted_by_key(|row| row.review.is_empty()) { (submission(row, marks, has_solution)) } }
        }
    }
}

fn submission(row: &Row, marks: &[Mark], has_solution: bool) -> Markup {
    let link = format!("reports/{}", as_link(&row.stem));
    let class = match row.report.verdict.as_str() {
        "pass" => "passed",
        "fail" => "failed",
        other => other,
    };
    let score = row.is_marked(marks).then(|| row.score(marks));
    let lost = |mark: &Mark| {
        let earned = row.measured(mark).filter(|it| *it < mark.points)?;
        let [earned, most] = [earned, mark.points].map(number);
        (!mark.is_bonus).then(|| format!("{}\u{a0}{earned}/{most}", mark.name))
    };
    let lost = marks.iter().filter_map(lost).join(", ");
    let typed = row.typed_marks(marks).join(", ");
    html! {
        tr {
            td.picture { @if has_solution && row.picture.is_some() { img src=(SOLUTION) alt="The solution" loading="lazy"; } }
            td.picture { @if let Some(kind) = row.picture { a href={ (link) ".html" } { img src={ (link) "." (kind) } alt="What it shows" loading="lazy"; } } }
            td { a href={ (link) ".html" } { (one_line(&row.record.student.label())) } @if row.record.student.is_late { " " small { "late" } } }
            td { span class={ "status " (class) } { (row.report.verdict) } }
            td.number data-number=(score.unwrap_or(-1.0)) {
                @if let Some(score) = score { (number(score)) } @else { small title="Not yet a mark" { "(" (number(row.score(marks))) ")" } }
            }
            td {
                (prose(&row.finding(marks)))
                @if row.was_checked() && !lost.is_empty() { p.why { (lost) } }
                @if !typed.is_empty() { p.why { "Typed: " (typed) } }
            }
            td.review { @for reason in &row.review { p { (prose(reason)) } } }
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
