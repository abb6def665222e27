//! A finding as text, coloured or plain.

use crate::{Finding, Severity, excerpt};
use anstyle::{AnsiColor, Style};
use std::fmt::{self, Display};
use text::words::{one_line, printable};

pub const BOLD: Style = Style::new().bold();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default().bold();
pub const CYAN: Style = AnsiColor::Cyan.on_default().bold();

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    /// Coloured, and naming only the diff picture.
    Terminal,
    Plain,
}

impl Medium {
    pub fn paint(self, style: Style, text: impl Display) -> String {
        match self {
            Self::Terminal => format!("{style}{text}{style:#}"),
            Self::Plain => text.to_string(),
        }
    }

    pub fn finding(self, finding: &Finding) -> String {
        let Finding { severity, code, .. } = finding;
        let (colour, weight) = match severity {
            Severity::Error => (RED, BOLD),
            Severity::Warning => (YELLOW, BOLD),
            Severity::Note => (CYAN, Style::new()),
        };
        let head = self.paint(colour, format!("{severity}[{code}]"));
        let message = self.paint(weight, indented(&finding.message));
        let mut text = format!("{head} {message}\n");
        if let Some(location) = &finding.location {
            text += &excerpt::draw(location, finding.excerpt.as_ref(), self == Self::Terminal);
        }
        let mut detail = |label: &str, detail: String| {
            text += &format!("  {} {detail}\n", self.paint(CYAN, format!("{label}:")));
        };
        if let Some(fix) = &finding.fix {
            detail("fix", indented(&fix.summary));
        } else if let Some(help) = &finding.help {
            detail("help", indented(help));
        }
        for (label, path) in ["expected", "actual", "see"].iter().zip(&finding.pictures) {
            if self == Self::Plain || *label == "see" {
                detail(label, one_line(&path.to_string_lossy()));
            }
        }
        text
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(Medium::Plain.finding(self).trim_end())
    }
}

/// So that a design's own output never passes for a finding or a verdict.
fn indented(text: &str) -> String {
    printable(text.trim_end()).replace('\n', "\n    ")
}
