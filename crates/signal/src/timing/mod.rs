//! Video timings: the named ones, those of the VESA formulas, and X11 modelines.

pub mod formulas;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use std::str::FromStr;
use std::sync::LazyLock;

/// The most pixels a line, and lines a frame, that a timing may have, blanking included.
pub const MAX_TOTAL: u32 = 4400;

/// One direction of a timing, in pixels or in lines. Counts start at the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axis {
    /// The picture.
    pub visible: u32,
    /// From the picture to the sync pulse.
    pub front_porch: u32,
    /// The sync pulse.
    pub pulse: u32,
    /// From the sync pulse to the next picture.
    pub back_porch: u32,
    /// The level of the sync during its pulse.
    pub pulse_high: bool,
}

impl Axis {
    /// The picture and its blanking.
    pub fn total(&self) -> u32 {
        self.pulse_start() + self.pulse + self.back_porch
    }

    /// The level of the sync at `count`.
    pub fn sync_at(&self, count: u32) -> bool {
        let pulse = self.pulse_start()..self.pulse_start() + self.pulse;
        pulse.contains(&count) == self.pulse_high
    }

    pub fn pulse_start(&self) -> u32 {
        self.visible + self.front_porch
    }
}

/// A video timing. Parse one from its name, such as `640x480`, or from an X11 modeline.
#[derive(Clone, Debug, PartialEq)]
pub struct Timing {
    /// As `--timing` takes it, or for a modeline its size, as in `640x480 (modeline)`.
    pub name: String,
    /// Pixels a second.
    pub pixel_hz: f64,
    /// Along a line.
    pub horizontal: Axis,
    /// Down a frame.
    pub vertical: Axis,
}

/// The named timings, in the sections of `modes.txt`: taught, common and rare.
static NAMED: LazyLock<Vec<Vec<Timing>>> = LazyLock::new(|| {
    let timing = |row: &str| {
        let (name, modeline) = row.split_once(' ').filter(|_| !row.starts_with('#'))?;
        let mut timing = Timing::from_modeline(modeline).expect("a valid row");
        timing.name = name.to_owned();
        Some(timing)
    };
    let sections = include_str!("modes.txt").split("\n[").skip(1);
    Vec::from_iter(sections.map(|rows| rows.lines().filter_map(timing).collect()))
});

impl Timing {
    /// The timings that courses use.
    pub fn taught() -> Vec<Self> {
        NAMED[0].clone()
    }

    /// 640x480, for when nothing suggests another.
    pub fn standard() -> Self {
        NAMED[0][0].clone()
    }

    /// The timings that a faulty design may be an attempt at, the taught ones first.
    pub fn common() -> Vec<Self> {
        NAMED[..2].concat()
    }

    /// The rest of VESA's and the CEA's.
    pub fn rare() -> Vec<Self> {
        NAMED[2].clone()
    }

    pub fn known() -> Vec<Self> {
        NAMED.concat()
    }

    /// The screen of a plot interface, which has a size and no syncs.
    #[doc(hidden)]
    pub fn of_cells((width, height): (u32, u32)) -> Self {
        Self {
            name: format!("{width}x{height} cells"),
            pixel_hz: 50e6,
            horizontal: axis([width, 0, 0, 0], false),
            vertical: axis([height, 0, 0, 0], false),
        }
    }

    #[doc(hidden)]
    pub fn is_of_cells(&self) -> bool {
        self.horizontal.pulse == 0
    }

    /// Whether its lines are as few and as slow as a television's, which a VGA monitor does not show.
    pub fn is_for_television(&self) -> bool {
        self.vertical.total() < 320 && self.pixel_hz / f64::from(self.horizontal.total()) < 20e3
    }

    pub fn has_counts_of(&self, other: &Self) -> bool {
        (self.horizontal, self.vertical) == (other.horizontal, other.vertical)
    }

    pub fn size(&self) -> (u32, u32) {
        (self.horizontal.visible, self.vertical.visible)
    }

    pub fn pixels_a_frame(&self) -> u64 {
        u64::from(self.horizontal.total()) * u64::from(self.vertical.total())
    }

    fn from_modeline(text: &str) -> Result<Self> {
        // A quoted name may hold spaces; an unquoted one is whatever precedes the clock.
        let after_name = text.rsplit('"').next().unwrap_or(text);
        let words = after_name.split_whitespace();
        let mut words = words.skip_while(|word| word.parse::<f64>().is_err());
        let mhz: f64 = words.next().context("it has no numbers")?.parse()?;
        ensure!(
            (0.1..=1000.0).contains(&mhz),
            "{mhz} is no pixel clock in MHz"
        );
        let mut next_axis = || {
            let counts = words.by_ref().take(4).map_while(|word| word.parse().ok());
            let [visible, start, end, total] = counts.collect::<Vec<u32>>()[..] else {
                bail!("it needs four whole numbers for each axis");
            };
            ensure!(
                0 < visible && visible <= start && start < end && end <= total,
                "{visible} {start} {end} {total} must rise: visible, pulse start, pulse end, total"
            );
            ensure!(
                total <= MAX_TOTAL,
                "{total} is over the limit of {MAX_TOTAL}"
            );
            let counts = [visible, start - visible, end - start, total - end];
            Ok(axis(counts, false))
        };
        let (mut horizontal, mut vertical) = (next_axis()?, next_axis()?);
        for flag in words {
            match flag.to_lowercase().as_str() {
                "+hsync" => horizontal.pulse_high = true,
                "+vsync" => vertical.pulse_high = true,
                "-hsync" | "-vsync" => {}
                _ => bail!("`{flag}` is not supported; the flags are ±hsync and ±vsync"),
            }
        }
        Ok(Self {
            name: format!("{}x{} (modeline)", horizontal.visible, vertical.visible),
            pixel_hz: mhz * 1e6,
            horizontal,
            vertical,
        })
    }
}

fn axis([visible, front_porch, pulse, back_porch]: [u32; 4], pulse_high: bool) -> Axis {
    Axis {
        visible,
        front_porch,
        pulse,
        back_porch,
        pulse_high,
    }
}

impl FromStr for Timing {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        const EXAMPLE: &str = "\"25.175 640 656 752 800 480 490 492 525 -hsync -vsync\"";
        let text = text.trim();
        if text.contains(char::is_whitespace) {
            return Self::from_modeline(text)
                .with_context(|| format!("`{text}` is not a modeline like {EXAMPLE}"));
        }
        let name = text.to_lowercase();
        let short = name.replacen("@60-", "-", 1);
        let short = short.strip_suffix("@60").unwrap_or(&short);
        let known = NAMED.iter().flatten().find(|timing| timing.name == short);
        known.cloned().or_else(|| formulas::named(&name)).with_context(|| {
            let names = NAMED[0].iter().map(|timing| &timing.name).join(", ");
            format!(
                "there is no timing `{text}`; give one of {names}, another from `vgabench list`, or a modeline like {EXAMPLE}"
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_modeline_equals_the_named_timing() {
        let named: Timing = "800x600".parse().unwrap();
        for name in ["", "Modeline \"800 x 600\" ", "modeline 800x600_60 "] {
            let line = format!("{name}40.00 800 840 968 1056 600 601 605 628 +HSync +VSync");
            let parsed: Timing = line.parse().unwrap();
            assert!(parsed.has_counts_of(&named));
            assert_eq!(parsed.pixel_hz, named.pixel_hz);
        }
    }

    #[test]
    fn every_name_is_unique_and_gives_its_size_and_rate() {
        let known = Timing::known();
        assert_eq!((Timing::taught().len(), Timing::common().len()), (11, 23));
        for timing in &known {
            let (name, (width, height)) = (&timing.name, timing.size());
            assert_eq!(&name.parse::<Timing>().unwrap(), timing);
            let rest = name.strip_prefix(&format!("{width}x{height}")).unwrap();
            if let Some(rate) = rest.strip_prefix('@') {
                let rate: f64 = rate.trim_end_matches("-rb").parse().unwrap();
                let refresh = timing.pixel_hz / timing.pixels_a_frame() as f64;
                assert!((refresh - rate).abs() < 1.0, "{name}");
            }
        }
    }

    #[test]
    fn a_bad_timing_names_its_fault() {
        for (text, fault) in [
            ("640x481", "give one of 640x480,"),
            ("25 640 656 752 800", "four whole numbers"),
            ("25 640 656 600 800 480 490 492 525", "must rise"),
            ("25 640 656 752 99999 480 490 492 525", "over the limit"),
            (
                "25 640 656 752 800 480 490 492 525 interlace",
                "`interlace`",
            ),
        ] {
            let error = format!("{:#}", text.parse::<Timing>().unwrap_err());
            assert!(error.contains(fault), "{error}");
        }
    }
}
