//! Reading a requirement of a lab file, with each case's keys laid over its own.

use super::case::{Against, Case};
use super::claims::Claims;
use super::clocks::{MOST_CLOCKS, MOST_DRAWINGS};
use super::looks::{Axes, Looks};
use super::object::Object;
use super::read::{LabFile, Reader, Region};
use super::stimulus::{MOST_SKIPPED, Phase, Stimulus};
use super::travel::{FRAMES_FOR_A_SPEED, Travels};
use crate::{Need, SheetRow};
use anyhow::{Context, Result, anyhow, ensure};
use diagnostics::{Aspect, Visibility};
use itertools::Itertools;
use picture::Leeway;
use serde::Deserialize;
use serde::de::IgnoredAny;
use signal::Rect;
use signal::typing::Typing;
use signal::units::{Clocks, Frames};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Each of these is recorded.
const MOST_COMPARED: Frames = 1200;
const MOST_WATCHED: Frames = 20_000;
/// Enough for a pixel a frame to cross 1,800 pixels and back.
const FRAMES_FOR_BOUNCES: Frames = 3600;
const MOST_TOLERANCE: i32 = 8;
const MOST_LAG: Frames = 10;
const MOST_CASES: usize = 200;
/// A case cannot override these.
const OF_THE_WHOLE: [&str; 12] = [
    "top",
    "supplied",
    "timing",
    "picture",
    "label",
    "text",
    "points",
    "bonus",
    "by_hand",
    "visibility",
    "need",
    "for",
];

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Colours {
    Exact,
    Free,
}

/// A requirement, or one with a case's keys laid over its own.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    label: Spanned<String>,
    text: String,
    /// These four are read as a `WrittenTarget`.
    #[serde(rename = "top")]
    _top: Option<IgnoredAny>,
    #[serde(rename = "supplied")]
    _supplied: Option<IgnoredAny>,
    #[serde(rename = "timing")]
    _timing: Option<IgnoredAny>,
    #[serde(rename = "picture")]
    _picture: Option<IgnoredAny>,
    points: Option<Spanned<f64>>,
    #[serde(default)]
    bonus: bool,
    #[serde(default)]
    by_hand: bool,
    visibility: Option<Visibility>,
    need: Option<Spanned<toml::Value>>,
    #[serde(rename = "for")]
    cases: Option<Spanned<Vec<toml::Table>>>,
    #[serde(default)]
    set: Vec<Spanned<String>>,
    #[serde(default)]
    key: Vec<Spanned<String>>,
    #[serde(default)]
    uart: Vec<Spanned<String>>,
    #[serde(default)]
    press: Vec<Spanned<String>>,
    hold: Option<Spanned<Frames>>,
    chatter: Option<Spanned<String>>,
    before: Option<Phase>,
    skip: Option<Spanned<Frames>>,
    frames: Option<Spanned<Frames>>,
    region: Option<Spanned<Region>>,
    colours: Option<Spanned<Colours>>,
    tolerance: Option<Spanned<i32>>,
    lag: Option<Spanned<Frames>>,
    object: Option<Spanned<String>>,
    #[serde(default)]
    ignore: Vec<Spanned<String>>,
    is: Option<Looks>,
    moves: Option<Spanned<Axes>>,
    travels: Option<Spanned<Travels>>,
    clocks: Option<Spanned<Clocks>>,
}

impl Reader<'_> {
    /// Adds a requirement and its cases to the lab.
    pub(super) fn add_requirement(
        &self,
        lab: &mut LabFile,
        table: &Spanned<DeValue>,
        silence: &Typing,
    ) -> Result<()> {
        let whole = self.written(table, None)?;
        let label = self.at(&whole.label, |label| lab.free_label(label))?;
        let tables = table
            .get_ref()
            .get("for")
            .and_then(|cases| cases.get_ref().as_array());
        let mut cases = Vec::new();
        if let Some(written) = &whole.cases {
            self.at(written, |cases| {
                ensure!((1..=MOST_CASES).contains(&cases.len()) && !whole.by_hand, "`for` lists 1 to {MOST_CASES} cases, of a requirement that is not marked `by_hand`");
                Ok(())
            })?;
        }
        for (own, number) in tables.into_iter().flatten().zip(1..) {
            let written = self.written(table, own.get_ref().as_table())?;
            cases.push(self.case(lab, format!("{label}~{number}"), written, silence)?);
        }
        let mut row = SheetRow {
            points: self.points(whole.points.clone())?,
            is_bonus: whole.bonus,
            is_by_hand: whole.by_hand,
            visibility: whole.visibility,
            ..SheetRow::about(&label, Aspect::Lab(label.clone()), &whole.text)
        };
        if let Some(written) = &whole.need {
            row.need = self.at(written, |written| need(written, cases.len().max(1)))?;
        }
        if cases.is_empty() && !whole.by_hand {
            cases.push(self.case(lab, label, whole, silence)?);
        }
        row.cases = cases.iter().map(Case::aspect).collect();
        row.inputs = cases
            .iter()
            .flat_map(|case| case.stimulus.inputs())
            .unique()
            .collect();
        lab.requirements.push(row);
        lab.cases.extend(cases);
        Ok(())
    }

    fn written(&self, table: &Spanned<DeValue>, case: Option<&DeTable>) -> Result<Written> {
        let mut table = table.clone();
        if let DeValue::Table(keys) = table.get_mut() {
            for (key, value) in case.into_iter().flatten() {
                if OF_THE_WHOLE.contains(&key.get_ref().as_ref()) {
                    return Err(self.mistake(
                        key.span(),
                        format!("`{key}` is of the whole requirement, and not of one case"),
                    ));
                }
                keys.insert(key.clone(), value.clone());
            }
            // A list is short for its presses.
            if let Some(before) = keys.get_mut("before").filter(|it| it.get_ref().is_array()) {
                let press = (Spanned::new(before.span(), "press".into()), before.clone());
                *before.get_mut() = DeValue::Table(DeTable::from_iter([press]));
            }
        }
        self.value(table)
    }

    fn case(
        &self,
        lab: &LabFile,
        name: String,
        written: Written,
        silence: &Typing,
    ) -> Result<Case> {
        let screen = Rect::of_size(lab.size());
        let region = written
            .region
            .as_ref()
            .map_or(Ok(screen), |it| self.at(it, |it| it.within(screen)))?;
        let named = |name| self.at(name, |name: &String| lab.object(name, region));
        let object = written.object.as_ref().map(named).transpose()?;
        self.suit_the_picture(lab, &written)?;
        let against = self.against(&written, object.clone(), region)?;
        let ignored = written.ignore.iter().map(named).try_collect()?;

        let mut stimulus = Stimulus::default();
        stimulus.typing = silence.clone();
        let mut start = 0;
        if let Some(before) = &written.before {
            let skip = self.within("skip", before.skip.clone(), 0..=MOST_SKIPPED)?;
            start = stimulus.add(self, lab, before, 0)?.settled + skip + 1;
        }
        let Written {
            set,
            key,
            uart,
            press,
            hold,
            skip,
            ..
        } = written;
        let phase = Phase {
            set,
            key,
            uart,
            press,
            hold,
            skip,
        };
        let timeline = stimulus.add(self, lab, &phase, start)?;
        if let Some(time) = &written.chatter {
            self.at(time, |time| stimulus.set_chatter(time, start))?;
        }
        let mut first =
            timeline.origin + self.within("skip", phase.skip.clone(), 0..=MOST_SKIPPED)?;
        let (mut count, mut most, mut has_a_baseline) = (1, MOST_WATCHED, true);
        match &against {
            Against::Reference => (most, has_a_baseline) = (MOST_COMPARED, false),
            Against::Claims(claims) => {
                has_a_baseline = claims.moves.is_some();
                if claims.travels.is_some() {
                    count = if claims.is_open() {
                        FRAMES_FOR_BOUNCES
                    } else {
                        FRAMES_FOR_A_SPEED
                    };
                }
            }
            Against::CleanPresses => {}
            Against::Clocks => has_a_baseline = false,
        }
        // A handshake waits for its inputs' effect by itself.
        let settles = lab.target.picture.start.is_none() && written.clocks.is_none();
        if phase.skip.is_none() && settles && !matches!(against, Against::Reference) {
            first = timeline.settled;
        }
        if written.frames.is_some() {
            count = self.within("frames", written.frames, 1..=most)?;
        }
        let (last, lag) = (
            first + count - 1,
            self.within("lag", written.lag, 0..=MOST_LAG)?,
        );
        if let Some(frame) = timeline.latest.filter(|frame| *frame.get_ref() > last) {
            let what =
                format!("this comes before frame {frame}, but the last that is compared is {last}");
            return Err(self.mistake(frame.span(), what + "; raise `skip` or `frames`"));
        } else if let Some(moves) = written.moves.filter(|_| last <= timeline.baseline) {
            return Err(self.mistake(
                moves.span(),
                "`moves` needs a `press`, a `set` or a `skip`, to have time to move in",
            ));
        }
        let is_plotted = lab.timing.is_of_cells();
        if is_plotted && last >= MOST_DRAWINGS {
            let what = format!(
                "this needs frame {last}, and a plot interface is run for at most {MOST_DRAWINGS}"
            );
            return Err(self.mistake(
                written.label.span(),
                what + "; lower `skip`, `frames` or the presses",
            ));
        }
        let allowed = |clocks| self.within("clocks", Some(clocks), 0..=MOST_CLOCKS);
        Ok(Case {
            is_plotted,
            clocks: written.clocks.map(allowed).transpose()?,
            name,
            location: self.locate(written.label.span()),
            stimulus,
            frames: if has_a_baseline {
                timeline.baseline.min(first)
            } else {
                first
            }..last + 1 + lag,
            first,
            lag,
            against,
            leeway: Leeway {
                region,
                has_free_colours: written
                    .colours
                    .is_some_and(|it| it.into_inner() == Colours::Free),
                tolerance: self.within("tolerance", written.tolerance, 0..=MOST_TOLERANCE)?,
            },
            object,
            ignored,
        })
    }

    /// Refuses the keys that need a video signal, or else those that need a plot interface.
    fn suit_the_picture(&self, lab: &LabFile, written: &Written) -> Result<()> {
        let clocks = written.clocks.as_ref().map(Spanned::span);
        let typed = written
            .before
            .iter()
            .flat_map(|it| it.key.iter().chain(&it.uart));
        let timed = typed
            .chain(&written.key)
            .chain(&written.uart)
            .chain(&written.chatter);
        let mut of_video = timed
            .map(Spanned::span)
            .chain(written.lag.as_ref().map(Spanned::span));
        let (span, what) = if !lab.timing.is_of_cells() {
            (
                clocks,
                "`clocks` is for a plot interface; describe one in `picture`",
            )
        } else if let Some(span) = of_video.next() {
            (
                Some(span),
                "a plot interface takes no `key`, `uart`, `chatter` or `lag`",
            )
        } else {
            let span = clocks.filter(|_| written.frames.is_some());
            (span, "`clocks` is about one frame; leave out `frames`")
        };
        span.map_or(Ok(()), |span| Err(self.mistake(span, what)))
    }

    fn against(&self, written: &Written, object: Option<Object>, region: Rect) -> Result<Against> {
        let has_claims =
            written.is.is_some() || written.moves.is_some() || written.travels.is_some();
        if !has_claims && written.chatter.is_none() && written.clocks.is_none() {
            return Ok(Against::Reference);
        }
        let of_a_comparison = [
            written.colours.as_ref().map(Spanned::span),
            written.tolerance.as_ref().map(Spanned::span),
            written.lag.as_ref().map(Spanned::span),
        ];
        if let Some(span) = of_a_comparison.into_iter().flatten().next() {
            return Err(self.mistake(span, "this is for a comparison with the reference, and a claim or `chatter` takes the place of that"));
        }
        let moves = written
            .moves
            .as_ref()
            .map(|it| (it.span(), it.get_ref().to_string()));
        let travels = written
            .travels
            .as_ref()
            .map(|it| (it.span(), it.get_ref().to_string()));
        if let Some((span, _)) = [moves, travels]
            .into_iter()
            .flatten()
            .find(|(_, words)| words.is_empty())
        {
            return Err(self.mistake(
                span,
                "this claims nothing; say what must hold, or leave it out",
            ));
        } else if !has_claims && written.clocks.is_some() {
            return Ok(Against::Clocks);
        } else if !has_claims {
            return Ok(Against::CleanPresses);
        }
        let (name, colour) = ("object".to_owned(), None);
        Ok(Against::Claims(Box::new(Claims {
            object: object.unwrap_or(Object {
                name,
                colour,
                region,
            }),
            is: written.is.clone(),
            moves: written.moves.clone().map(Spanned::into_inner),
            travels: written.travels.clone().map(Spanned::into_inner),
        })))
    }
}

impl LabFile {
    /// As far as it lies in a requirement's region.
    fn object(&self, name: &str, region: Rect) -> Result<Object> {
        let mut object = self
            .objects
            .iter()
            .find(|object| object.name == name)
            .cloned()
            .with_context(|| format!("there is no object `{name}`; add [object.{name}]"))?;
        object.region = object.region.cut_to(region);
        ensure!(
            object.region.points().next().is_some(),
            "the {name}'s region lies outside the requirement's"
        );
        Ok(object)
    }
}

fn need(written: &toml::Value, cases: usize) -> Result<Need> {
    match (written.as_str(), written.as_integer()) {
        (Some("all"), _) => Ok(Need::All),
        (Some("share"), _) => Ok(Need::Share),
        (_, Some(some)) if (1..=cases as i64).contains(&some) => Ok(Need::Some(some as usize)),
        _ => Err(anyhow!(
            "`need` is \"all\", \"share\", or a number of cases from 1 to {cases}"
        )),
    }
}
