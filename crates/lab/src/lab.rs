//! What every lab has to say about itself.

use super::exact::Exact;
use super::judge::Judge;
use super::{Audience, FileModel, Scenario, Scene, SheetRow, sheet};
use diagnostics::{Mark, Score};
use signal::units::Clocks;
use signal::{Frame, Timing};
use std::sync::Arc;

pub struct Lab {
    pub name: String,
    pub summary: String,
    /// Where our RTL for it is, below `rtl/`.
    pub rtl_folder: String,
    /// Bits of red, green and blue.
    pub depth: [u32; 3],
    pub inputs: Vec<Input>,
    /// The ways our RTL is built. The first is the assignment's.
    pub builds: Vec<Build>,
    /// The requirements on the picture. Those on the syncs follow from the timing.
    pub requirements: Vec<SheetRow>,
    pub model: Box<dyn Model>,
}

/// What a lab shows, and how that is put to the test.
pub trait Model: Send + Sync + std::panic::RefUnwindSafe {
    /// The picture, given its width and height.
    fn paint(&self, scene: &Scene, size: (u32, u32)) -> Frame;

    /// The label of the requirement that a wrong pixel in this scene breaks.
    fn requirement_of(&self, scene: &Scene) -> &str;

    fn stimulus(&self, build: &Build, audience: Audience) -> Vec<Scenario>;

    /// What judges a design's pictures, or `None` if they are the designer's own.
    fn judge(&self, exact: Exact, _audience: Audience) -> Option<Box<dyn Judge>> {
        Some(Box::new(exact))
    }

    /// Which bit of an input must have been set to turn one picture into the other, where the
    /// second is not the model's to the pixel.
    fn recognise(&self, _input: &str, _before: &Frame, _after: &Frame) -> Option<u32> {
        None
    }

    /// Whether the course's starter code begins vsync a line early, so that this is only a warning.
    fn forgives_early_vsync(&self) -> bool {
        false
    }

    /// Where the moving object is after reset.
    fn start(&self) -> (i32, i32) {
        (0, 0)
    }

    /// Where it is next frame, given the scene on a frame's last clock and the clocks since reset.
    fn next_position(&self, scene: &Scene, _build: &Build, _clocks: u64) -> (i32, i32) {
        scene.position
    }

    /// Whether this scene shows it.
    fn shows_motion(&self, _scene: &Scene) -> bool {
        true
    }

    /// The file and the frames, if the lab has those in place of code.
    fn file_model(&self) -> Option<&Arc<FileModel>> {
        None
    }
}

impl std::fmt::Debug for Lab {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

impl Lab {
    /// The points that someone else's design can earn, none of them earned yet.
    pub fn score(&self, timing: &Timing) -> Score {
        let mark = |name: &str, text: &str, labels, points| Mark {
            name: name.to_owned(),
            text: text.to_owned(),
            labels,
            points,
            is_earned: false,
        };
        let of_row =
            |row: &SheetRow| mark(&row.label, &row.text, vec![row.label.clone()], row.points);
        let syncs = sheet::of_syncs(timing, self.build_for(Some(timing)).pixel_hz());
        let mut marks = Vec::from_iter(syncs.iter().map(of_row));
        if let Some(model) = self.model.file_model() {
            let labels = syncs.into_iter().map(|row| row.label);
            let (blanking, others) =
                labels.partition(|label| ["S5", "S9", "S10"].contains(&&**label));
            let [for_timing, for_blanking] = model.file.points;
            let syncs = format!("the syncs are those of {}", timing.name);
            let picture = "there is colour in the picture, and none outside it";
            marks = vec![
                mark("timing", &syncs, others, for_timing),
                mark("blanking", picture, blanking, for_blanking),
            ];
        }
        let rows = self.requirements.iter().filter(|row| !row.is_ours_alone);
        marks.extend(rows.map(of_row));
        Score(marks)
    }

    /// Whether two scenes give the same picture, so that it need not be painted again.
    pub fn look_alike(&self, a: &Scene, b: &Scene) -> bool {
        a.inputs == b.inputs && (a.position == b.position || !self.model.shows_motion(a))
    }

    pub fn reset(&self, scene: &mut Scene) {
        scene.earlier_inputs.clear();
        scene.position = self.model.start();
    }

    pub fn end_frame(&self, scene: &mut Scene, build: &Build, clocks_since_reset: Clocks) {
        scene.position = self.model.next_position(scene, build, clocks_since_reset);
        scene.earlier_inputs.clone_from(&scene.inputs);
    }

    /// The build with this timing's counts, or else the assignment's.
    pub fn build_for(&self, timing: Option<&Timing>) -> &Build {
        let fits = |build: &&Build| timing.is_some_and(|timing| build.timing.has_counts_of(timing));
        self.builds.iter().find(fits).unwrap_or(&self.builds[0])
    }

    /// The names of the timings that it is built for, the assignment's first.
    pub fn timings(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for build in &self.builds {
            if !names.contains(&build.timing.name.as_str()) {
                names.push(build.timing.name.as_str());
            }
        }
        names
    }
}

#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub width: u32,
    pub meaning: String,
    /// What designs call it, its own name first.
    pub spellings: Vec<String>,
    /// Its bits are a board's switches or buttons, so bit n has index n however the range is declared.
    pub is_a_row: bool,
    /// What the other inputs must be for this one to change the picture.
    pub shown_with: Vec<(String, u32)>,
}

impl Input {
    pub fn new(name: &str, width: u32, meaning: &str) -> Self {
        Self {
            name: name.to_owned(),
            width,
            meaning: meaning.to_owned(),
            spellings: vec![name.to_owned()],
            is_a_row: false,
            shown_with: Vec::new(),
        }
    }

    pub fn also_called(mut self, aliases: &[&str]) -> Self {
        self.spellings
            .extend(aliases.iter().map(|&alias| alias.to_owned()));
        self
    }

    pub fn shown_with(mut self, input: &str, value: u32) -> Self {
        self.shown_with.push((input.to_owned(), value));
        self
    }

    /// A row of slide switches.
    pub fn switches(width: u32, meaning: &str) -> Self {
        Self::row("sw", width, meaning).also_called(&["switch", "switches", "sws", "swt"])
    }

    /// A row of push buttons.
    pub fn buttons(width: u32, meaning: &str) -> Self {
        Self::row("btn", width, meaning)
            .also_called(&["btns", "button", "buttons", "key", "keys", "pb"])
    }

    fn row(name: &str, width: u32, meaning: &str) -> Self {
        Self {
            is_a_row: true,
            ..Self::new(name, width, meaning)
        }
    }

    /// A button for each direction.
    pub fn directions(meaning: &str) -> [Self; 4] {
        let button = |name, aliases| Self::new(name, 1, meaning).also_called(aliases);
        [
            button("up", &["u", "north"]),
            button("down", &["d", "dn", "south"]),
            button("left", &["l", "west"]),
            button("right", &["r", "east"]),
        ]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Build {
    /// Tells its golden and failing frames from those of the lab's other builds.
    pub name: String,
    pub timing: Timing,
    pub clock_hz: f64,
    pub clocks_per_pixel: Clocks,
    /// The parameter of the RTL's top that selects this build, as `NAME=VALUE`.
    pub parameter: Option<String>,
    /// Whether a check of our RTL runs it without being asked by `--timing`.
    pub is_routine: bool,
}

impl Build {
    pub fn new(timing: &str, clock_hz: f64, clocks_per_pixel: Clocks) -> Self {
        Self {
            name: timing.to_owned(),
            timing: timing.parse().expect("labs use named timings"),
            clock_hz,
            clocks_per_pixel,
            parameter: None,
            is_routine: true,
        }
    }

    pub fn with_parameter(self, parameter: &str) -> Self {
        Self {
            parameter: Some(parameter.to_owned()),
            ..self
        }
    }

    /// What the clock divides down to, unless that would take a PLL.
    pub fn pixel_hz(&self) -> f64 {
        let divided = self.clock_hz / self.clocks_per_pixel as f64;
        if (divided / self.timing.pixel_hz - 1.0).abs() < 0.02 {
            divided
        } else {
            self.timing.pixel_hz
        }
    }

    pub fn clocks_a_frame(&self) -> u64 {
        self.timing.pixels_a_frame() * self.clocks_per_pixel
    }
}
