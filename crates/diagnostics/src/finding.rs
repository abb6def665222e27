//! What a rule, or a tool, has to say of a design.

use super::{Aspect, Clue, Code, Excerpt, Fix, Lead, Location};
use host::files::as_shown;
use signal::Frame;
use signal::units::{Frames, Ticks};
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use text::words::list;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The design fails.
    Error,
    /// Something is amiss, but a monitor would show the design.
    Warning,
    /// Something that was assumed.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// A frame that differs from what was expected. Both pictures have the same size, which is the
/// whole raster's, with the picture at the top left, if the difference is in the blanking.
#[derive(Debug)]
pub struct Mismatch {
    /// The stem of its files, such as `frame-0`.
    pub name: String,
    pub expected: Frame,
    pub actual: Frame,
}

/// What lights a picture that is black without it.
#[derive(Debug)]
pub struct Stimulus {
    pub advice: String,
    /// Words to add to a command.
    pub options: Vec<String>,
    pub picture: Frame,
}

/// One cause of failure, one warning or one assumption.
#[derive(Clone, Debug)]
pub struct Finding {
    /// Its kind, such as `h-pulse`. `docs/findings.md` explains each.
    pub code: Code,
    pub severity: Severity,
    /// What was measured and what was expected. In a lab's report it starts with the requirement.
    pub message: String,
    /// The likely cause.
    pub help: Option<String>,
    /// The requirements that it concerns, such as `S4`, the chief one first.
    pub requirements: Vec<String>,
    /// The expected, actual and diff PNG files, if it is about a frame. Where many pictures would
    /// be right, none is expected.
    pub pictures: Vec<PathBuf>,
    /// What a rule knows of those requirements, which have other labels in each lab.
    pub aspects: Vec<Aspect>,
    /// Further aspects whose own findings had this same cause.
    pub absorbed: Vec<Aspect>,
    /// Which frame it was, and what the inputs were. A report has them in the message.
    pub circumstances: Vec<String>,
    /// The line of your files that it is about, if one is known.
    pub location: Option<Location>,
    /// Counted from 1.
    pub column: Option<usize>,
    pub excerpt: Option<Excerpt>,
    /// The likeliest first.
    pub leads: Vec<Lead>,
    /// A change that removes it, if one was looked for and found.
    pub fix: Option<Fix>,
    /// It is a fault in the source that lies behind an error, and so is shown first.
    pub is_cause: bool,
    /// For such a fault, the numbers of the circuit's signals that it spoils.
    pub spoils: Vec<usize>,
    /// It says that something was not judged, so the design cannot pass.
    pub is_a_gap: bool,
    pub mismatch: Option<Arc<Mismatch>>,
    /// Many pictures would be right, so the mismatch's expected one only serves to point at the fault.
    pub is_open_ended: bool,
    pub lit_by: Option<Arc<Stimulus>>,
    /// The number and the picture of the frame in which it happened, if it has no other picture.
    pub frame: Option<Arc<(Frames, Frame)>>,
    pub clue: Clue,
    /// The first wrong pixel.
    pub pixel: Option<(u32, u32)>,
    pub tick: Option<Ticks>,
    /// Which of the check's runs it happened in.
    pub run: usize,
}

impl Finding {
    pub fn new(severity: Severity, code: Code, message: impl Into<String>) -> Self {
        Self {
            code,
            severity,
            requirements: Vec::new(),
            pictures: Vec::new(),
            spoils: Vec::new(),
            aspects: Vec::new(),
            absorbed: Vec::new(),
            message: message.into(),
            circumstances: Vec::new(),
            help: None,
            location: None,
            column: None,
            excerpt: None,
            leads: Vec::new(),
            fix: None,
            is_cause: false,
            is_a_gap: false,
            mismatch: None,
            is_open_ended: false,
            lit_by: None,
            frame: None,
            clue: Clue::default(),
            pixel: None,
            tick: None,
            run: 0,
        }
    }

    pub fn error(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    pub fn assumed(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, Code::Assumed, message)
    }

    /// What could not be judged, and makes the verdict `incomplete`.
    pub fn gap(message: impl Into<String>) -> Self {
        Self {
            is_a_gap: true,
            ..Self::warning(Code::NotChecked, message)
        }
    }

    /// Adds to what it is about.
    pub fn about(mut self, aspects: &[Aspect]) -> Self {
        for aspect in aspects {
            if !self.aspects.contains(aspect) {
                self.aspects.push(aspect.clone());
            }
        }
        self
    }

    /// The same, for a lab's own requirements.
    pub fn against(self, labels: &[&str]) -> Self {
        self.about(&Aspect::of_labels(labels))
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn at(mut self, pixel: (u32, u32)) -> Self {
        self.pixel = Some(pixel);
        self
    }

    pub fn clue(mut self, clue: Clue) -> Self {
        self.clue = clue;
        self
    }

    pub fn on_line(mut self, location: Location) -> Self {
        self.location = Some(location);
        self
    }

    pub fn when(mut self, tick: Ticks) -> Self {
        self.tick = Some(tick);
        self
    }

    /// The same fault shows in frame after frame, and in run after run.
    pub fn has_same_cause(&self, other: &Self) -> bool {
        if self.severity == Severity::Note {
            return self.message == other.message;
        }
        (self.code, self.severity) == (other.code, other.severity)
            && (self.code == Code::Blanking || self.aspects.first() == other.aspects.first())
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether that is the chief thing that it is about.
    pub fn is_about(&self, aspect: &Aspect) -> bool {
        self.aspects.first() == Some(aspect)
    }

    pub fn fails(&self, aspect: &Aspect) -> bool {
        self.is_error() && (self.aspects.contains(aspect) || self.absorbed.contains(aspect))
    }

    /// What a tool has against a source.
    pub fn of_a_tool(location: Option<Location>, message: impl Into<String>) -> Self {
        Self {
            location,
            ..Self::error(Code::Build, message)
        }
    }

    /// The message after its file and line.
    pub fn with_its_place(&self) -> String {
        match &self.location {
            Some(location) => format!("{location}: {}", self.message),
            None => self.message.clone(),
        }
    }

    /// The message of a labelled finding, less its word on other requirements.
    pub fn without_what_fails_too(&self) -> &str {
        let rest = self.message.strip_suffix(" fail too");
        let rest = rest.or(self.message.strip_suffix(" fails too"));
        let parts = rest.and_then(|it| it.rsplit_once("; "));
        parts.map_or(&self.message, |(own, _)| own)
    }

    /// If the picture is black: the options that light it, as words to add to the command.
    pub fn options_to_try(&self) -> Option<&[String]> {
        Some(&self.lit_by.as_ref()?.options)
    }

    /// As a report has it, where no marking sheet gives labels.
    pub fn unlabelled(self) -> Self {
        self.labelled(None, Vec::new(), &[])
    }

    /// As a report has it, given the label to start with, and those of its aspects and its absorbed ones.
    pub fn labelled(
        mut self,
        lead: Option<&str>,
        requirements: Vec<String>,
        absorbed: &[String],
    ) -> Self {
        let mut message = lead.map_or(String::new(), |label| format!("{label}: ")) + &self.message;
        if !self.circumstances.is_empty() {
            message += &format!(" ({})", std::mem::take(&mut self.circumstances).join(", "));
        }
        if !absorbed.is_empty() {
            let verb = if absorbed.len() == 1 { "fails" } else { "fail" };
            message += &format!("; {} {verb} too", list(absorbed));
        }
        self.requirements = [&requirements, absorbed].concat();
        (self.message, self.help) = (as_shown(&message), self.help.as_deref().map(as_shown));
        let files = self.location.iter_mut().map(|place| &mut place.file);
        for file in files.chain(self.fix.iter_mut().map(|fix| &mut fix.file)) {
            if let Some(path) = file.to_str() {
                *file = as_shown(path).into();
            }
        }
        self
    }
}

/// Two that say the same of the same place.
impl PartialEq for Finding {
    fn eq(&self, other: &Self) -> bool {
        (&self.location, self.column, &self.message)
            == (&other.location, other.column, &other.message)
    }
}
