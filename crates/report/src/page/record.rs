//! What a page rests on: what was assumed, and what was run on which files.

use super::prose;
use diagnostics::{Code, Finding, Report};
use host::files::{as_shown, sha256};
use maud::{Markup, html};
use std::time::SystemTime;
use text::words::one_line;

pub(super) fn is_an_assumption(finding: &Finding) -> bool {
    finding.code == Code::Assumed
}

pub(super) fn assumptions(report: &Report) -> Markup {
    let mut assumed = Vec::from_iter(&report.findings);
    assumed.retain(|finding| is_an_assumption(finding));
    html! {
        @if !assumed.is_empty() {
            section.whole {
                h2 { "What was assumed" }
                ul { @for note in assumed { li { (prose(&note.message)) } } }
            }
        }
    }
}

pub(super) fn provenance(report: &Report, command: &str) -> Markup {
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
