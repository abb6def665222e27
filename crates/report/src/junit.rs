//! A report as JUnit XML, which CI services show as a list of tests.

use diagnostics::{Code, Finding, Report, Status, Verdict};
use maud::{Markup, PreEscaped, html};
use std::collections::BTreeMap;
use text::words::{one_line, printable};

/// Its name, how it came out, and the findings that say why.
type Case<'a> = (String, Status, Vec<&'a Finding>);

pub fn junit(report: &Report) -> String {
    let cases = cases(report);
    let failures = cases.iter().filter(|case| case.1 == Status::Failed).count();
    let skipped = cases.iter().filter_map(|case| case.1.reason()).count();
    let class = format!("vgabench.{}", report.lab.as_deref().unwrap_or("design"));
    let document = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
        testsuites name="vgabench" tests=(cases.len()) failures=(failures) errors="0" {
            "\n"
            testsuite name=(one_line(&report.subject)) tests=(cases.len()) failures=(failures)
                errors="0" skipped=(skipped) {
                "\n"
                @for case in &cases { (test_case(case, &class)) "\n" }
                system-out { (crate::plain(report)) }
                "\n"
            }
            "\n"
        }
        "\n"
    };
    document.into_string()
}

fn cases(report: &Report) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    for row in &report.requirements {
        let mut errors = report.errors_about(row);
        errors.retain(|_| row.status == Status::Failed);
        let name = format!("{}: {}", row.label, row.text);
        let status = match report.reasons_for(row).first() {
            Some(warning) if !warning.is_error() => {
                Status::NotChecked(format!("not met, and not required: {}", warning.message))
            }
            _ => row.status.clone(),
        };
        cases.push((name, status, errors));
    }
    // CI must see every error, also one that fails no requirement.
    let mut strays = BTreeMap::<_, Vec<_>>::new();
    for error in report.findings.iter().filter(|f| f.is_error()) {
        let mut listed = cases.iter().flat_map(|(_, _, errors)| errors);
        if !listed.any(|listed| std::ptr::eq(*listed, error)) {
            strays.entry(error.code.name()).or_default().push(error);
        }
    }
    let mut add = |name: &str, status, findings| cases.push((name.to_owned(), status, findings));
    let is_empty = report.requirements.is_empty() && strays.is_empty();
    for (code, errors) in strays {
        add(code, Status::Failed, errors);
    }
    if report.verdict == Verdict::Incomplete {
        // Skipped cases alone would look like a pass.
        let mut notes = Vec::from_iter(&report.findings);
        notes.retain(|found| found.code == Code::NotChecked);
        add("every requirement was checked", Status::Failed, notes);
    } else if is_empty {
        // Many services take a file without tests for a broken run.
        add("the design has no errors", Status::Passed, Vec::new());
    }
    cases
}

fn test_case((name, status, errors): &Case, class: &str) -> Markup {
    html! {
        testcase name=(one_line(name)) classname=(class) {
            @if let Some(reason) = status.reason() { skipped message=(printable(reason)) {} }
            @if *status == Status::Failed {
                failure type=[errors.first().map(|error| error.code.name())]
                    message=[errors.first().map(|error| printable(&error.message))] {
                    @for error in errors { (error) "\n" }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    /// Each case's name up to any colon, and the name of the element in it.
    fn outcomes(report: &Report) -> Vec<String> {
        let xml = junit(report);
        let document = roxmltree::Document::parse(&xml).unwrap();
        let named = |tag| document.descendants().filter(move |n| n.has_tag_name(tag));
        let suite = named("testsuite").next().unwrap();
        let totals = ["tests", "failures", "skipped"].map(|it| suite.attribute(it).unwrap());
        let counts = ["testcase", "failure", "skipped"].map(|tag| named(tag).count().to_string());
        assert_eq!(totals, counts);
        let outcome = |case: roxmltree::Node| {
            let name = case.attribute("name").unwrap().split(':').next().unwrap();
            let child = case.first_element_child();
            format!("{name} {}", child.map_or("ok", |c| c.tag_name().name()))
        };
        named("testcase").map(outcome).collect()
    }

    #[test]
    fn each_requirement_is_a_case() {
        let expected = "S3 ok, S4 failure, S9 skipped, S10 skipped, O5 failure";
        assert_eq!(outcomes(&samples::failing()).join(", "), expected);
    }

    #[test]
    fn errors_without_a_requirement_still_fail() {
        let mut report = samples::failing();
        report.requirements.clear();
        assert_eq!(outcomes(&report), ["h-pulse failure", "object failure"]);
        report.findings.clear();
        assert_eq!(outcomes(&report), ["the design has no errors ok"]);
    }

    #[test]
    fn users_text_stays_text() {
        let xml = junit(&samples::awkward());
        let document = roxmltree::Document::parse(&xml).unwrap();
        assert!(!document.descendants().any(|n| n.has_tag_name("script")));
        let failure = document.descendants().find(|n| n.has_tag_name("failure"));
        assert!(failure.unwrap().text().unwrap().contains("<script>&\"']]>"));
    }
}
