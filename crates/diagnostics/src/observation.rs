//! What a rule saw, as data. It is worded as a [`Finding`] once, when the marking sheet is known.

use super::{Aspect, Clue, Code, Excerpt, Finding, Fix, Lead, Location, Severity};
use host::files::as_shown;
use signal::Frame;
use signal::units::Ticks;
use std::path::PathBuf;
use std::sync::Arc;
use text::words::list;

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
pub struct Awakening {
    pub advice: String,
    /// Words to add to a command.
    pub options: Vec<String>,
    pub picture: Frame,
}

#[derive(Clone, Debug)]
pub struct Observation {
    pub code: Code,
    pub severity: Severity,
    /// The chief one first.
    pub aspects: Vec<Aspect>,
    /// Further aspects whose own observations had this same cause.
    pub absorbed: Vec<Aspect>,
    /// What was measured, against what was expected.
    pub statement: String,
    /// Which frame it was, and what the inputs were.
    pub circumstances: Vec<String>,
    pub help: Option<String>,
    pub location: Option<Location>,
    /// Counted from 1.
    pub column: Option<usize>,
    pub excerpt: Option<Excerpt>,
    /// The likeliest first.
    pub leads: Vec<Lead>,
    pub fix: Option<Fix>,
    pub is_cause: bool,
    /// It says that something was not judged, so the design cannot pass.
    pub is_a_gap: bool,
    pub mismatch: Option<Arc<Mismatch>>,
    pub awakening: Option<Arc<Awakening>>,
    pub clue: Clue,
    /// Which of a judge's pictures it is about, counted from 0, if it was found only after the last.
    pub look: Option<usize>,
    /// The first wrong pixel.
    pub pixel: Option<(u32, u32)>,
    pub tick: Option<Ticks>,
    /// Which of the check's runs it happened in.
    pub run: usize,
}

impl Observation {
    pub fn new(severity: Severity, code: Code, statement: impl Into<String>) -> Self {
        Self {
            code,
            severity,
            aspects: Vec::new(),
            absorbed: Vec::new(),
            statement: statement.into(),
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
            awakening: None,
            clue: Clue::default(),
            look: None,
            pixel: None,
            tick: None,
            run: 0,
        }
    }

    pub fn error(code: Code, statement: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, statement)
    }

    pub fn warning(code: Code, statement: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, statement)
    }

    pub fn assumed(statement: impl Into<String>) -> Self {
        Self::new(Severity::Note, Code::Assumed, statement)
    }

    /// What could not be judged, and makes the verdict `incomplete`.
    pub fn gap(statement: impl Into<String>) -> Self {
        Self {
            is_a_gap: true,
            ..Self::warning(Code::NotChecked, statement)
        }
    }

    /// Adds to what it is about.
    pub fn about(mut self, aspects: &[Aspect]) -> Self {
        for aspect in aspects {
            if !self.aspects.contains(aspect) {
                self.aspects.push(*aspect);
            }
        }
        self
    }

    /// The same, for a lab's own requirements.
    pub fn against(self, labels: &[&'static str]) -> Self {
        self.about(&Vec::from_iter(labels.iter().copied().map(Aspect::Lab)))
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
            return self.statement == other.statement;
        }
        (self.code, self.severity) == (other.code, other.severity)
            && (self.code == Code::Blanking || self.aspects.first() == other.aspects.first())
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The finding, where no marking sheet gives labels.
    pub fn unlabelled(self) -> Finding {
        self.labelled(None, Vec::new(), &[])
    }

    /// The finding, given the label to start with, and those of its aspects and its absorbed ones.
    pub fn labelled(
        self,
        lead: Option<&str>,
        mut requirements: Vec<&'static str>,
        absorbed: &[&'static str],
    ) -> Finding {
        let mut message = lead.map_or(String::new(), |label| format!("{label}: "));
        message += &self.statement;
        if !self.circumstances.is_empty() {
            message += &format!(" ({})", self.circumstances.join(", "));
        }
        if !absorbed.is_empty() {
            message += &format!("; {} fail too", list(absorbed));
        }
        requirements.extend(absorbed);
        let shown = |file: PathBuf| {
            file.to_str()
                .map_or(file.clone(), |path| as_shown(path).into())
        };
        Finding {
            code: self.code.name(),
            severity: self.severity,
            requirements,
            message: as_shown(&message),
            help: self.help.as_deref().map(as_shown),
            pictures: Vec::new(),
            location: self
                .location
                .map(|place| Location::new(shown(place.file), place.line)),
            fix: self.fix.map(|fix| Fix {
                file: shown(fix.file),
                ..fix
            }),
            excerpt: self.excerpt,
            is_cause: self.is_cause,
            mismatch: self.mismatch,
            awakening: self.awakening,
            pixel: self.pixel,
        }
    }
}
