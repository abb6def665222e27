//! What a project's constraint files say about the clock and the VGA connector.

mod attributes;
mod info_yaml;
mod statements;
#[cfg(test)]
mod tests;

pub use attributes::{Attribute, attributes};

use super::Clock;
use super::boards::{self, Fit};
use super::selection::{find_port, select};
use super::video::Named;
use diagnostics::Location;
use host::files::extension;
use ports::{Bit, Direction, Port, VideoPins};
use statements::Statement;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const EXTENSIONS: &[&str] = &["xdc", "ucf", "qsf", "pcf", "sdc", "lpf", "cst"];

/// Whether [`Constraints::read`] can learn from a file of this name.
pub fn is_constraint_file(path: &Path) -> bool {
    EXTENSIONS.contains(&extension(path).as_str()) || is_info_yaml(path)
}

fn is_info_yaml(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_ascii_lowercase();
    name == "info.yaml" || name == "info.yml"
}

/// What is known of one list of ports.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub(super) clocks: Vec<Clock>,
    pub(super) oscillators: Vec<Bit>,
    pub(super) video: VideoPins,
    /// Set if the files are clearly for these ports, and place most of them.
    pub layout: Option<Layout>,
}

/// Which pin each port is on.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The file that places the most.
    pub file: PathBuf,
    pub placed: BTreeMap<Bit, Placed>,
    /// What is placed, and is no port.
    pub strangers: Vec<Placed>,
    /// The commands that Vivado drops, since a `#` follows them, each with its port.
    pub dropped: Vec<(usize, Location)>,
    /// No statement that was passed over could place a pin.
    pub is_whole: bool,
    /// The bits that no file places, if that is so.
    pub pinless: Vec<Bit>,
    /// The video's bits by their names alone.
    pub named: VideoPins,
    pub fit: Option<Fit>,
}

/// One statement that places a pin.
#[derive(Clone, Debug)]
pub struct Placed {
    /// As it is written there.
    pub port: String,
    pub pin: String,
    pub location: Location,
}

impl Layout {
    /// The bit that is on a pin.
    pub fn on(&self, pin: &str) -> Option<Bit> {
        let mut placed = self.placed.iter();
        placed
            .find(|(_, placed)| placed.pin == pin)
            .map(|(bit, _)| *bit)
    }
}

impl Constraints {
    /// Reads the files that fit `ports` best. What cannot be read is passed over.
    pub fn read(files: &[PathBuf], ports: &[Port]) -> Self {
        let read = |path: &PathBuf| Some(Facts::new(path, &text::read(path).ok()?, ports));
        Self::from_facts(files.iter().filter_map(read).collect(), ports)
    }

    fn from_facts(files: Vec<Facts>, ports: &[Port]) -> Self {
        let all = (0..ports.len()).flat_map(|port| Bit::all_of(port, ports));
        let is_whole = files.iter().all(|file| file.is_understood);
        let is_pinless =
            |bit: &Bit| is_whole && files.iter().all(|file| !file.placed.contains_key(bit));
        let pinless = all.clone().filter(is_pinless).collect();
        let facts = Facts::merge(files);
        let mut known = Self {
            clocks: facts.clocks.values().cloned().collect(),
            ..Self::default()
        };
        let (named, pins) = (Named::new(ports).video(), facts.pins());
        let fit = boards::recognise(&pins, ports, &named);
        if let Some(video) = facts.labelled {
            known.video = video;
        } else if let Some(fit) = &fit {
            // A stated period only guides timing analysis; the oscillator is what runs, unless a
            // jumper can give that period.
            for &(bit, hz) in &fit.oscillators {
                let hz_from = format!("{} ({})", file_name(&facts.file), fit.board.name);
                known.oscillators.push(bit);
                let mut choices = fit
                    .board
                    .oscillators
                    .iter()
                    .flat_map(|oscillator| &oscillator.other_mhz);
                let stated = facts.clocks.get(&bit).and_then(|clock| clock.hz);
                if choices.any(|mhz| stated.is_some_and(|hz| (hz / 1e6 - mhz).abs() < 0.01)) {
                    continue;
                }
                known.clocks.retain(|clock| clock.bit != bit);
                known.clocks.push(Clock {
                    bit,
                    hz: Some(hz),
                    hz_from,
                    is_an_oscillator: true,
                });
            }
            known.video = fit.video.clone();
            // With a sync off the connector there is no picture, so the design is run as it was meant.
            let is_on_it = |sync| [fit.video.hsync, fit.video.vsync].contains(sync);
            if [named.hsync, named.vsync]
                .iter()
                .any(|sync| sync.is_some() && !is_on_it(sync))
            {
                (known.video.hsync, known.video.vsync) = (named.hsync, named.vsync);
            }
        }
        known.layout = (2 * pins.len() > all.count()).then_some(Layout {
            file: facts.file,
            placed: facts.placed,
            strangers: facts.strangers,
            dropped: facts.dropped,
            is_whole,
            pinless,
            named,
            fit,
        });
        known
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

/// What one file, or several that agree, say of the ports.
#[derive(Default)]
struct Facts {
    file: PathBuf,
    placed: BTreeMap<Bit, Placed>,
    clocks: BTreeMap<Bit, Clock>,
    labelled: Option<VideoPins>,
    strangers: Vec<Placed>,
    dropped: Vec<(usize, Location)>,
    /// How many statements, of any kind, are about ports that the design does not have.
    misses: usize,
    /// Every statement that could place a pin was read.
    is_understood: bool,
}

impl Facts {
    fn new(path: &Path, text: &str, ports: &[Port]) -> Self {
        let mut facts = Self {
            file: path.to_owned(),
            ..Self::default()
        };
        let statements = if is_info_yaml(path) {
            facts.labelled = info_yaml::video(text, ports);
            // A wrapper for an FPGA board has a `clk` too, but its own oscillator.
            let is_the_chip = find_port("uo_out", ports).is_some();
            if is_the_chip {
                Vec::from_iter(info_yaml::clock(text))
            } else {
                Vec::new()
            }
        } else {
            statements::parse(&extension(path), text)
        };
        let places = statements
            .iter()
            .filter(|statement| matches!(statement, Statement::Place { .. }));
        facts.is_understood = places.count() >= statements::count_placing(&extension(path), text);
        for (line, name) in statements::dropped(&extension(path), text) {
            let port = find_port(
                name.split(['[', '\\', '*']).next().unwrap_or_default(),
                ports,
            );
            facts
                .dropped
                .extend(port.map(|port| (port, Location::new(path, line))));
        }
        for statement in statements {
            let (Statement::Place { port, .. } | Statement::Clock { port, .. }) = &statement;
            let bit = bit_named(port, ports);
            facts.misses += usize::from(bit.is_none());
            match (statement, bit) {
                (Statement::Place { port, pin, line }, _) => {
                    let location = Location::new(path, line);
                    let placed = Placed {
                        port,
                        pin,
                        location,
                    };
                    match bit {
                        Some(bit) => drop(facts.placed.insert(bit, placed)),
                        None => facts.strangers.push(placed),
                    }
                }
                (Statement::Clock { hz, .. }, Some(bit))
                    if ports[bit.port].direction != Direction::Output =>
                {
                    let (hz, hz_from) = (Some(hz), file_name(path));
                    facts.clocks.insert(
                        bit,
                        Clock {
                            bit,
                            hz,
                            hz_from,
                            is_an_oscillator: false,
                        },
                    );
                }
                (Statement::Clock { .. }, _) => {}
            }
        }
        facts
    }

    fn pins(&self) -> BTreeMap<Bit, String> {
        let placed = self.placed.iter();
        placed
            .map(|(bit, placed)| (*bit, placed.pin.clone()))
            .collect()
    }

    /// Lower is better.
    fn misfit(&self) -> (Reverse<usize>, usize) {
        (Reverse(self.placed.len()), self.misses)
    }

    /// The best-fitting file, completed by the others that agree with it, since projects often
    /// keep pins and timing apart. Those that disagree are for another top or another board.
    fn merge(mut files: Vec<Self>) -> Self {
        files.sort_by_key(Self::misfit);
        let mut known = Self::default();
        for equals in files.chunk_by(|a, b| a.misfit() == b.misfit()) {
            let mut together = Self::default();
            for file in equals.iter().filter(|file| file.agrees_with(&known)) {
                if !file.agrees_with(&together) {
                    return known;
                }
                together.add(file);
            }
            known.add(&together);
        }
        known
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let pin_agrees = |(bit, ours): (&Bit, &Placed)| match other.placed.get(bit) {
            Some(theirs) => theirs.pin == ours.pin,
            None => !other.placed.values().any(|taken| taken.pin == ours.pin),
        };
        let clock_agrees = |c: &Clock| other.clocks.get(&c.bit).is_none_or(|o| o.hz == c.hz);
        self.placed.iter().all(pin_agrees) && self.clocks.values().all(clock_agrees)
    }

    fn add(&mut self, other: &Self) {
        if self.placed.is_empty() {
            self.file.clone_from(&other.file);
            self.strangers.clone_from(&other.strangers);
        }
        for (bit, placed) in &other.placed {
            self.placed.entry(*bit).or_insert_with(|| placed.clone());
        }
        for (bit, clock) in &other.clocks {
            self.clocks.entry(*bit).or_insert_with(|| clock.clone());
        }
        self.dropped.extend_from_slice(&other.dropped);
        self.labelled = self.labelled.take().or_else(|| other.labelled.clone());
    }
}

/// The bit that a constraint calls `clk`, `clk*`, `red[0]`, `red\[0\]`, `red<0>` or `red(0)`,
/// or `rgb.r[0]` if it is in a record.
fn bit_named(name: &str, ports: &[Port]) -> Option<Bit> {
    let name = name
        .trim_end_matches('*')
        .replace('\\', "")
        .replace('.', "_");
    let name = name.replace(['<', '('], "[").replace(['>', ')'], "]");
    // Most lines of a vendor's master file are for other ports, and need no error message built.
    find_port(name.split('[').next()?, ports)?;
    match select(&name, ports).ok()?[..] {
        [bit] => Some(bit),
        _ => None,
    }
}
