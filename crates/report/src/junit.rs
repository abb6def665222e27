//! A report as JUnit XML, which CI services show as a list of tests.

use diagnostics::{Code, Finding, Report, Status, Verdict};
use maud::{Markup, PreEscaped, html};
use std::collections::BTreeMap;
use text::words::{one_line, printable};

struct Case<'a> {
    name: String,
    status: Status,
    errors: Vec<&'a Finding>,
}

pub fn junit(report: &Report) -> String {
    let cases = cases(report);
    let failures = cases.iter().filter(|c| c.status == Status::Failed).count();
    let skipped = cases.iter().filter_map(|c| c.status.reason()).count();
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

impl<'a> Case<'a> {
    fn new(name: &str, status: Status, errors: Vec<&'a Finding>) -> Self {
        Self {
            name: one_line(name),
            status,
            errors,
        }
    }
}

fn cases(report: &Report) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    for row in &report.requirements {
        let name = format!("{}: {}", row.label, row.text);
        let errors = match row.status {
            Status::Failed => report.errors_about(row),
            _ => Vec::new(),
        };
        cases.push(Case::new(&name, row.status.clone(), errors));
    }
    // CI must see every error, also one that fails no requirement.
    let mut strays = BTreeMap::<_, Vec<_>>::new();
    for error in report.findings.iter().filter(|f| f.is_error()) {
        let mut listed = cases.iter().flat_map(|case| &case.errors);
        if !listed.any(|listed| std::ptr::eq(*listed, error)) {
            strays.entry(error.code.name()).or_default().push(error);
        }
    }
    for (code, errors) in strays {
        cases.push(Case::new(code, Status::Failed, errors));
    }
    // Skipped cases alone would look like a pass.
    if report.verdict == Verdict::Incomplete {
        let mut notes = Vec::from_iter(&report.findings);
        notes.retain(|found| found.code == Code::NotChecked);
        let name = "every requirement was checked";
        cases.push(Case::new(name, Status::Failed, notes));
    }
    // Many services take a file without tests for a broken run.
    if cases.is_empty() {
        let name = "the design has no errors";
        cases.push(Case::new(name, Status::Passed, Vec::new()));
    }
    cases
}

fn test_case(case: &Case, class: &str) -> Markup {
    let first = case.errors.first();
    html! {
        testcase name=(case.name) classname=(class) {
            @match &case.status {
                Status::Passed => {}
                Status::NotChecked(reason) => { skipped message=(printable(reason)) {} }
                Status::Failed => {
                    failure type=[first.map(|error| error.code.name())]
                        message=[first.map(|error| printable(&error.message))] {
                        @for error in &case.errors { (error) "\n" }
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

    /// Each case's name up to any colon, and the name of the element in it.
    fn outcomes(report: &Report) -> Vec<String> {
        let xml = junit(report);
        let document = roxmltree::Document::parse(&xml).unwrap();
        let named = |tag| document.descendants().filter(move |n| n.has_tag_name(tag));
        let suite = named("testsuite").next().unwrap();
        for (total, tag) in [
            ("tests", "testcase"),
            ("failures", "failure"),
            ("skipped", "skipped"),
        ] {
            let count = named(tag).count().to_string();
            assert_eq!(suite.attribute(total), Some(&*count));
        }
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
