//! A finding as text, coloured or plain.

use crate::{Excerpt, Finding, Location, Severity};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use std::fmt::{self, Display};
use text::words::{one_line, printable};

pub const BOLD: Style = Style::new().bold();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default().bold();
const CYAN: Style = AnsiColor::Cyan.on_default().bold();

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
            text += &self.place(location, finding.excerpt.as_ref());
        }
        let mut detail = |label: &str, detail: String| {
            text += &format!("  {} {detail}\n", self.paint(CYAN, format!("{label}:")));
        };
        if let Some(fix) = &finding.fix {
            detail("fix", indented(&fix.summary));
        } else if let Some(help) = &finding.help {
            detail("help", indented(help));
        }
        let labels = &["expected", "actual", "see"][usize::from(finding.is_open_ended)..];
        for (label, path) in labels.iter().zip(&finding.pictures) {
            if self == Self::Plain || *label == "see" {
                detail(label, one_line(&path.to_string_lossy()));
            }
        }
        text
    }

    /// A line of a user's file, with its number and a part of it underlined, or else only the place.
    pub fn place(self, location: &Location, excerpt: Option<&Excerpt>) -> String {
        let path = one_line(&location.file.to_string_lossy());
        let Some((text, span)) = excerpt.map(Excerpt::printable) else {
            return format!("  --> {path}:{}\n", location.line);
        };
        let indent = text.len() - text.trim_start().len();
        let code = text.split("//").next().unwrap_or_default().trim_end().len();
        let snippet = Snippet::source(&text).path(&path).line_start(location.line);
        let mark = AnnotationKind::Primary.span(span.unwrap_or(indent..code.max(indent)));
        let group = Group::with_level(Level::ERROR).element(snippet.annotation(mark));
        let renderer = match self {
            Self::Terminal => Renderer::styled(),
            Self::Plain => Renderer::plain(),
        };
        renderer.render(&[group]) + "\n"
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

#[cfg(test)]
mod tests {
    use crate::{Code, Finding, Location};

    #[test]
    fn a_finding_reads_as_its_label_its_place_and_its_help() {
        let finding = Finding::error(Code::HPulse, "too long\nPASS").help("shorten it");
        let finding = finding.on_line(Location::new("a.v", 7));
        let finding = finding.labelled(Some("S4"), Vec::new(), &[]);
        let text = "error[h-pulse] S4: too long\n    PASS\n  --> a.v:7\n  help: shorten it";
        assert_eq!(finding.to_string(), text);
    }
}
