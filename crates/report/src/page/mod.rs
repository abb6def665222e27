//! A report as one self-contained web page, to hand in or to print.

mod crop;
mod panels;
mod requirements;

pub use panels::Panels;

use crate::canvas;
use crate::comparison::{self, Cell};
use crate::diagram::timing_diagrams;
use crate::diff::{WRONG, count_wrong, diff};
use crate::terminal::{standard, tally, wanted_as};
use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use diagnostics::{Code, Excerpt, Finding, Mismatch, Report, Verdict};
use host::files::{as_shown, sha256};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use signal::Frame;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::SystemTime;
use text::words::{one_line, printable};

/// A whole page, with `own_style` after the style that all pages share.
pub fn document(title: &str, own_style: &'static str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) (PreEscaped(own_style)) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

/// `command` is what was run.
pub fn html(report: &Report, command: &str) -> Result<String> {
    let (verdict, checked) = match report.verdict {
        Verdict::Pass => ("passed", "Checked"),
        Verdict::Fail => ("failed", "Checked"),
        Verdict::Incomplete => ("incomplete", "Checked"),
        Verdict::Error => ("error", "Could not be checked"),
    };
    let (assumed, found) = assumed_and_found(report);
    let subject = one_line(&report.subject);
    let body = html! {
        header class=(verdict) {
            div {
                p.kind { "VGA check · vgabench " (env!("CARGO_PKG_VERSION")) }
                h1 { (subject) }
                p { (checked) " " (standard(report)) "." }
                p { (tally(report)) "." }
            }
            p.verdict { (verdict) }
        }
        @if !found.is_empty() { h2 { "Findings" } (findings(&found)?) }
        @if !report.requirements.is_empty() { (requirements::requirements(report, &HashMap::new())) }
        @if !report.is_unknown_timing {
            section.whole { h2 { "Timing" } (timing(report)) }
            @for (_, svg) in report.measured.iter().flat_map(timing_diagrams) {
                figure.diagram { (PreEscaped(svg)) }
            }
        }
        (frames(report)?)
        @if !assumed.is_empty() {
            section.whole {
                h2 { "What was assumed" }
                ul { @for note in assumed { li { (prose(&note.message)) } } }
            }
        }
        (provenance(report, command))
    };
    let title = format!("VGA check {verdict}: {subject}");
    Ok(document(&title, "", body))
}

/// A page that [`html`] made, with this below its header in place of any earlier notice.
pub fn with_notice(page: &str, notice: Option<Markup>) -> String {
    let end = "</header>";
    let (head, rest) = page.split_at(page.find(end).map_or(0, |at| at + end.len()));
    let rest = rest.split_once("</aside>").map_or(rest, |(_, after)| after);
    let notice = html! { @if let Some(notice) = notice { aside { (notice) } } };
    [head, &notice.into_string(), rest].concat()
}

fn assumed_and_found(report: &Report) -> (Vec<&Finding>, Vec<&Finding>) {
    let in_order = report.in_reading_order().into_iter();
    in_order.partition(|it| it.code == Code::Assumed)
}

fn findings(findings: &[&Finding]) -> Result<Markup> {
    let mut pictured = HashSet::new();
    Ok(html! {
        @for finding in findings {
            article class=(finding.severity) {
                p.message {
                    span.code { (finding.severity) "[" (finding.code) "]" } " "
                    (prose(&finding.message))
                }
                (source_line(finding))
                @if let Some(fix) = &finding.fix {
                    p.help { b { "Fix: " } (prose(&fix.summary)) }
                } @else if let Some(help) = &finding.help {
                    p.help { b { "Help: " } (prose(help)) }
                }
                @if let Some(lit_by) = &finding.lit_by {
                    .pair { (figure(&lit_by.picture, &format!("With {}", lit_by.options.join(" ")))?) }
                }
                @if let Some((number, frame)) = finding.frame.as_deref() {
                    .pair { (frame_of(finding, *number, frame)?) }
                }
                @if let Some(mismatch) = &finding.mismatch {
                    @if finding.is_open_ended {
                        .trio { (figure(&mismatch.actual, &format!("Your design in {}", one_line(&mismatch.name)))?) }
                    } @else {
                        @if pictured.insert(Arc::as_ptr(mismatch)) { (whole_frames(mismatch)?) }
                        (crop::crops(mismatch, finding.pixel).unwrap_or_default())
                    }
                }
            }
        }
    })
}

fn source_line(finding: &Finding) -> Markup {
    html! {
        @if let Some(location) = &finding.location {
            p.place data-file=(location.file.display()) data-line=(location.line) { (one_line(&location.to_string())) }
        }
        @if let Some((text, span)) = finding.excerpt.as_ref().map(Excerpt::printable) {
            @let span = span.unwrap_or(text.len()..text.len());
            pre.excerpt {
                (text[..span.start].trim_start())
                @if !span.is_empty() { mark { (text[span.clone()]) } }
                (text[span.end..])
            }
        }
        @if let Some(fix) = &finding.fix { pre.excerpt.fixed { (printable(fix.new.trim_start())) } }
    }
}

/// Text in which backticks mark code.
pub fn prose(text: &str) -> Markup {
    let text = printable(text);
    let paired = text.matches('`').count().is_multiple_of(2);
    html! {
        @if paired {
            @for (i, piece) in text.split('`').enumerate() {
                @if i % 2 == 1 { code { (piece) } } @else { (piece) }
            }
        } @else { (text) }
    }
}

fn frame_of(finding: &Finding, number: u64, frame: &Frame) -> Result<Markup> {
    let (mut frame, mut caption) = (frame.clone(), format!("Frame {number}"));
    if finding.code == Code::Stopped {
        caption += ", the last whole one";
    }
    let pixel = finding.pixel.map(|(x, y)| (x as i32, y as i32));
    if let Some((x, y)) = pixel.filter(|&pixel| frame.get(pixel).is_some()) {
        for arm in [-24..-4, 5..25] {
            let along = |middle| middle + arm.start..middle + arm.end;
            canvas::fill(&mut frame, along(x), y - 1..y + 2, WRONG);
            canvas::fill(&mut frame, x - 1..x + 2, along(y), WRONG);
        }
        caption += &format!(", with a magenta cross at ({x}, {y})");
    }
    figure(&frame, &caption)
}

fn whole_frames(mismatch: &Mismatch) -> Result<Markup> {
    let name = one_line(&mismatch.name);
    let wrong = count_wrong(mismatch);
    Ok(html! {
        .trio {
            (figure(&mismatch.expected, &format!("Expected {name}"))?)
            (figure(&mismatch.actual, "Actual")?)
            (figure(&diff(mismatch), &format!("Diff: {wrong}, in magenta"))?)
        }
    })
}

pub fn data_url(frame: &Frame) -> Result<String> {
    let png = BASE64_STANDARD.encode(frame.to_png()?);
    Ok(format!("data:image/png;base64,{png}"))
}

fn figure(frame: &Frame, caption: &str) -> Result<Markup> {
    Ok(html! {
        figure {
            img src=(data_url(frame)?) alt=(caption)
                width=(frame.width()) height=(frame.height());
            figcaption { (caption) }
        }
    })
}

fn timing(report: &Report) -> Markup {
    let cells = |(value, time): Cell| html! { td { (value) } td.time { (time) } };
    html! {
        @if report.measured.is_none() { p { "No timing could be measured on the syncs." } }
        table.timing {
            tr {
                td {}
                th colspan="2" { "Measured" }
                th colspan="2" { (wanted_as(report)) ": " (one_line(&report.expected.name)) }
            }
            @for row in comparison::rows(report.measured.as_ref(), &report.expected) {
                tr.detail[row.is_detail].differs[row.differs] {
                    th scope="row" { (row.name) }
                    (cells(row.measured.unwrap_or(("–".to_owned(), String::new()))))
                    (cells(row.expected))
                }
            }
        }
    }
}

fn frames(report: &Report) -> Result<Markup> {
    let columns = if [1, 2, 4].contains(&report.frames.len()) {
        2
    } else {
        3
    };
    Ok(html! {
        // Each row is a block of its own, since browsers break pages badly inside a grid.
        @for (i, row) in report.frames.chunks(columns).enumerate() {
            section.whole {
                @if i == 0 { h2 { "Frames" } }
                div class=(if columns == 3 { "trio" } else { "pair" }) {
                    @for (name, frame) in row { (figure(frame, &one_line(name))?) }
                }
            }
        }
    })
}

/// What was run, and on which files.
fn provenance(report: &Report, command: &str) -> Markup {
    let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
    let in_words = now.replace('T', " at ").replace('Z', " UTC");
    let sources = report.sources.iter();
    let hashed = Vec::from_iter(sources.filter_map(|path| Some((path, sha256(path).ok()?))));
    html! {
        section.whole {
            h2 { "This check" }
            p { "Run on " time datetime=(now) { (in_words) } ", as " code { (one_line(command)) } }
            @if !hashed.is_empty() {
                table.sources {
                    tr { th { "Source" } th { "SHA-256" } }
                    @for (path, hash) in hashed {
                        tr { td { (one_line(&as_shown(&path.to_string_lossy()))) } td.hash { (hash) } }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn embedded_frames(page: &str) -> Vec<Frame> {
        let decode = |rest: &str| {
            let png = BASE64_STANDARD.decode(rest.split('"').next().unwrap());
            Frame::from_png(&png.unwrap()).unwrap()
        };
        let sources = page.split("src=\"data:image/png;base64,").skip(1);
        sources.map(decode).collect()
    }

    #[test]
    fn a_pass_holds_its_frames_and_diagrams_and_loads_nothing() {
        let page = html(&samples::passing(), "vgabench check").unwrap();
        assert_eq!(embedded_frames(&page), [samples::picture(588)]);
        assert_eq!(page.matches("<svg").count(), 2);
        assert_eq!(page.matches("src=").count(), 1);
        assert!(!page.contains("href=") && !page.contains("url("));
        assert!(page.contains("3 of 5 passed") && page.contains("not on the pins"));
    }

    #[test]
    fn a_shared_mismatch_is_pictured_once_and_magnified_for_each_finding() {
        let mut report = samples::failing();
        report.frames.clear();
        let mut second = report.findings[1].clone();
        second.pixel = Some((588, 246));
        report.findings.push(second);
        let page = html(&report, "vgabench check").unwrap();
        let frames = embedded_frames(&page);
        assert_eq!(frames.len(), 3);
        assert_eq!(frames[..2], [588, 587].map(samples::picture));
        assert!(page.contains("9 wrong pixels"));
        assert!(page.contains("(588, 238): #ff5522") && page.contains("(588, 246): #111133"));
    }

    #[test]
    fn users_text_stays_text() {
        let page = html(&samples::awkward(), "vgabench check").unwrap();
        assert!(page.contains("&lt;script&gt;&amp;&quot;"));
        assert!(!page.contains("<script") && !page.contains(['\0', '\x1b']));
    }

    #[test]
    fn missing_and_absurd_measures_are_shown_as_such() {
        let mut report = samples::passing();
        report.frames.clear();
        for measured in samples::absurd_measures() {
            report.measured = Some(measured);
            assert!(!html(&report, "vgabench check").unwrap().contains("NaN"));
        }
        report.measured = None;
        let page = html(&report, "vgabench check").unwrap();
        assert!(page.contains("No timing could be measured") && !page.contains("<svg"));
    }
}
