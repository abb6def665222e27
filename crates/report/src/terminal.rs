//! A report as text, coloured or plain.

use crate::comparison::{self, Cell};
use crate::points;
use diagnostics::display::{BOLD, GREEN, Medium, RED, YELLOW};
use diagnostics::{BuildError, Finding, Mark, Report, Severity, Verdict};
use text::words::{count, one_line};

/// The report with ANSI colours, for a stream that strips them where they are not wanted.
pub fn terminal(report: &Report) -> String {
    text(report, Medium::Terminal)
}

pub fn finding(finding: &Finding) -> String {
    Medium::Terminal.finding(finding)
}

/// Why a command could not be done, with the lines at fault.
pub fn failure(error: &anyhow::Error) -> String {
    let tidy = |text: String| {
        let text = text.replace(|c: char| c.is_control() && c != '\n', " ");
        text.trim_end().replace('\n', "\n  ") + "\n"
    };
    let mut text = format!("{RED}error{RED:#}: ");
    let Some(build) = error.downcast_ref::<BuildError>() else {
        return text + &tidy(format!("{error:#}"));
    };
    if let Some(heading) = &build.heading {
        text += &tidy(format!("{heading}:"));
    }
    let indent = if build.heading.is_some() { "  " } else { "" };
    for finding in &build.findings {
        text += &tidy(format!("{indent}{}", finding.with_its_place()));
        if let Some(location) = &finding.location
            && let Some(excerpt) = hdl::excerpt::read(location, finding.column)
        {
            text += &Medium::Terminal.place(location, Some(&excerpt));
        }
    }
    text
}

pub fn plain(report: &Report) -> String {
    text(report, Medium::Plain).trim_end().to_owned()
}

fn text(report: &Report, medium: Medium) -> String {
    let findings = report.in_reading_order().into_iter();
    let findings = findings.map(|finding| medium.finding(finding)).collect();
    let mut sections = vec![
        findings,
        timing(report, medium),
        marks(report, medium),
        verdict(report, medium),
    ];
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

/// Each mark's points, unless they are simply all earned.
fn marks(report: &Report, medium: Medium) -> String {
    let marks = points::shown(report).map_or(&[][..], |score| &score.0);
    if marks.iter().all(|it| it.is_required() && it.share == 1.0) {
        return String::new();
    }
    let line = |mark: &Mark| {
        let why = points::forfeit(report, mark).map_or(String::new(), |why| format!(": {why}"));
        format!("  {:13} {}{why}\n", mark.name, points::of(mark))
    };
    medium.paint(BOLD, "points") + "\n" + &String::from_iter(marks.iter().map(line))
}

pub fn timing(report: &Report, medium: Medium) -> String {
    if report.measured.is_none() || report.is_unknown_timing {
        return String::new();
    }
    let rows = comparison::rows(report.measured.as_ref(), &report.expected);
    let unknown = ("-".to_owned(), String::new());
    let seen = column(rows.iter().map(|r| r.measured.as_ref().unwrap_or(&unknown)));
    let wanted = column(rows.iter().map(|row| &row.expected));
    let (width, name) = (seen[0].chars().count(), one_line(&report.expected.name));
    let title = wanted_as(report).to_lowercase();
    let heading = format!("{:16}{:width$}    {title} ({name})", "timing", "measured");
    let mut text = medium.paint(BOLD, heading) + "\n";
    for ((row, seen), wanted) in rows.iter().zip(seen).zip(wanted) {
        let name = if row.is_detail { "  " } else { "" }.to_owned() + &row.name;
        let seen = if row.differs {
            medium.paint(YELLOW, format!("{seen}  ≠"))
        } else {
            format!("{seen}   ")
        };
        text += &format!("{name:16}{seen} {}\n", wanted.trim_end());
    }
    text
}

/// What the timing is that the measured one stands beside.
pub fn wanted_as(report: &Report) -> &str {
    if report.against_specification {
        "Expected"
    } else {
        "Nearest"
    }
}

fn verdict(report: &Report, medium: Medium) -> String {
    let colour = match report.verdict {
        Verdict::Pass => GREEN,
        Verdict::Incomplete => YELLOW,
        Verdict::Fail | Verdict::Error => RED,
    };
    let verdict = medium.paint(colour, report.verdict.to_string().to_uppercase());
    let subject = one_line(&report.subject);
    let (standard, tally) = (standard(report), tally(report));
    format!("{verdict} {subject}, {standard}: {tally}\n")
}

/// The cells, aligned and all as wide.
fn column<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> Vec<String> {
    let width = |text: &str| text.chars().count();
    let values = cells.clone().map(|cell| width(&cell.0)).max().unwrap_or(0);
    let times = cells.clone().map(|cell| width(&cell.1)).max().unwrap_or(0);
    Vec::from_iter(cells.map(|(value, time)| format!("{value:values$}  {time:>times$}")))
}

/// The question that the check answered, to follow its subject.
pub fn standard(report: &Report) -> String {
    let timing = one_line(&report.expected.name);
    match &report.lab {
        Some(lab) if report.is_narrowed => {
            format!("against the {lab} lab at {timing}, narrowed by --set")
        }
        Some(lab) => format!("against the {lab} lab at {timing}"),
        None if report.against_specification => format!("against {timing}"),
        None if !report.is_unknown_timing => format!("as a monitor would see it, near {timing}"),
        None => "as a monitor would see it".to_owned(),
    }
}

/// Such as `2 errors, 1 warning, 3 frames checked`.
pub fn tally(report: &Report) -> String {
    let mut parts = Vec::new();
    for severity in [Severity::Error, Severity::Warning] {
        let found = report.findings.iter().filter(|f| f.severity == severity);
        if let many @ 1.. = found.count() {
            parts.push(count(many as f64, &severity.to_string()));
        }
    }
    let rows = report.requirements.iter();
    let unchecked = rows.filter_map(|row| row.status.reason()).count() as f64;
    if unchecked > 0.0 && (report.verdict == Verdict::Incomplete || report.is_narrowed) {
        parts.push(format!("{} not checked", count(unchecked, "requirement")));
    }
    let frames = count(report.frames_checked as f64, "frame");
    parts.push(format!("{frames} checked"));
    parts.extend(points::shown(report).map(points::total));
    parts.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    #[test]
    fn a_failure_reads_from_findings_to_verdict() {
        let expected = "\
error[h-pulse] S4: hsync is low for 97 pixels (656..752), expected 96 (656..751)
  help: one too many usually means `<=` where `<` was meant
error[object] O5: the ball covers x 580..587, expected 580..588
  expected: out/frame-0.expected.png
  actual: out/frame-0.actual.png
  see: out/frame-0.diff.png
note[assumed] `clk` is taken to run at 100 MHz

timing          measured                 expected (640x480)
line            800 pixels  32.000 µs    800 pixels  31.778 µs
  front porch   16 pixels    0.640 µs    16 pixels    0.636 µs
  hsync pulse   97 pixels    3.880 µs  ≠ 96 pixels    3.813 µs
  back porch    47 pixels    1.880 µs  ≠ 48 pixels    1.907 µs
  polarity      active low               active low
frame           525 lines   16.800 ms    525 lines   16.683 ms
  front porch   10 lines   320.000 µs    10 lines   317.776 µs";
        let text = plain(&samples::failing());
        let words = |text: &str| text.replace(' ', "");
        assert!(words(&text).starts_with(&words(expected)), "{text}");
        let ending = "\n\n\
            FAIL pong/, against the objects lab at 640x480: 2 errors, 3 frames checked";
        assert!(text.ends_with(ending), "{text}");
    }

    #[test]
    fn the_terminal_gets_colour_and_only_the_diff() {
        let text = terminal(&samples::failing());
        assert!(text.starts_with(&format!("{RED}error[h-pulse]{RED:#} ")));
        assert!(text.contains("out/frame-0.diff.png") && !text.contains("actual.png"));
        assert!(terminal(&samples::passing()).contains(&format!("{GREEN}PASS")));
    }

    #[test]
    fn without_a_lab_or_syncs_only_findings_and_verdict_remain() {
        let mut report = samples::failing();
        (report.lab, report.measured) = (None, None);
        report.findings.clear();
        report.verdict = Verdict::Pass;
        let verdict = "PASS pong/, against 640x480: 3 frames checked";
        assert_eq!(plain(&report), verdict);
    }

    #[test]
    fn users_text_cannot_drive_the_terminal() {
        let text = terminal(&samples::awkward());
        for raw in ["\x1b[2J", "\x07", "\0", "\r", "\nPASS"] {
            assert!(!text.contains(raw), "{raw:?} in {text}");
        }
        let spelled = one_line("a\x1b[2J\r\n\tµ\r\u{9b}");
        assert_eq!(spelled, "a\\u{1b}[2J\\n\tµ\\r\\u{9b}");
    }
}
