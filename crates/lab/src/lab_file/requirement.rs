//! Reading a requirement of a lab file, with each case's keys laid over its own.

use super::case::{Against, Case};
use super::claims::Claims;
use super::clocks::MOST_CLOCKS;
use super::layout::MOST_LAG;
use super::looks::Looks;
use super::moves::Moves;
use super::object::Object;
use super::read::{LabFile, Reader, Region, is_a_word};
use super::stimulus::Phase;
use super::travel::Travels;
use crate::{Need, SheetRow};
use anyhow::{Context, Result, anyhow, ensure};
use diagnostics::{Aspect, BuildError, Visibility};
use itertools::Itertools;
use picture::Leeway;
use serde::Deserialize;
use serde::de::IgnoredAny;
use signal::Rect;
use signal::typing::Typing;
use signal::units::{Clocks, Frames};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const MOST_TOLERANCE: i32 = 8;
const MOST_CASES: usize = 200;
/// A case cannot override these.
const OF_THE_WHOLE: &str = "top supplied timing picture label text points bonus by_hand optional black_in_reset visibility need pool for";

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Colours {
    Exact,
    Free,
}

/// A requirement, or one with a case's keys laid over its own.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Written {
    pub label: Spanned<String>,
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
    #[serde(default)]
    optional: bool,
    #[serde(default)]
    black_in_reset: bool,
    pool: Option<String>,
    given: Option<String>,
    help: Option<String>,
    caption: Option<Spanned<String>>,
    pub run: Option<Spanned<String>>,
    visibility: Option<Visibility>,
    need: Option<Spanned<toml::Value>>,
    #[serde(rename = "for")]
    cases: Option<Spanned<Vec<toml::Table>>>,
    #[serde(default)]
    set: Vec<Spanned<String>>,
    #[serde(default)]
    key: Vec<Spanned<String>>,
    #[serde(default)]
    mouse: Vec<Spanned<String>>,
    #[serde(default)]
    uart: Vec<Spanned<String>>,
    #[serde(default)]
    press: Vec<Spanned<String>>,
    hold: Option<Spanned<Frames>>,
    pub chatter: Option<Spanned<String>>,
    pub before: Option<Phase>,
    skip: Option<Spanned<Frames>>,
    pub frames: Option<Spanned<Frames>>,
    region: Option<Spanned<Region>>,
    colours: Option<Spanned<Colours>>,
    tolerance: Option<Spanned<i32>>,
    pub lag: Option<Spanned<Frames>>,
    object: Option<Spanned<String>>,
    #[serde(default)]
    ignore: Vec<Spanned<String>>,
    is: Option<Spanned<Looks>>,
    pub moves: Option<Spanned<Moves>>,
    travels: Option<Spanned<Travels>>,
    pub clocks: Option<Spanned<Clocks>>,
}

impl Written {
    /// The stimulus that is measured.
    pub fn phase(&self) -> Phase {
        Phase {
            set: self.set.clone(),
            key: self.key.clone(),
            mouse: self.mouse.clone(),
            uart: self.uart.clone(),
            press: self.press.clone(),
            hold: self.hold.clone(),
            skip: self.skip.clone(),
        }
    }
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
        let has_cases = !whole.by_hand && !whole.black_in_reset;
        if let Some(written) = &whole.cases {
            self.at(written, |cases| {
                ensure!((1..=MOST_CASES).contains(&cases.len()) && has_cases, "`for` lists 1 to {MOST_CASES} cases, of a requirement that is not `by_hand` or `black_in_reset`");
                Ok(())
            })?;
        }
        let earlier = lab.cases.len();
        let mut shared = table.clone();
        if let DeValue::Table(keys) = shared.get_mut() {
            keys.remove("for");
        }
        let tables = table
            .get_ref()
            .get("for")
            .and_then(|cases| cases.get_ref().as_array());
        for (own, number) in tables.into_iter().flatten().zip(1..) {
            let written = self.written(&shared, own.get_ref().as_table())?;
            lab.cases
                .push(self.case(lab, format!("{label}~{number}"), &written, silence)?);
        }
        if whole.cases.is_none() && has_cases {
            lab.cases
                .push(self.case(lab, label.clone(), &whole, silence)?);
        }
        let cases = &lab.cases[earlier..];
        let aspect = if whole.black_in_reset {
            Aspect::BlackInReset
        } else {
            Aspect::Lab(label.clone())
        };
        let has_no_given = cases.iter().any(|case| case.given.is_none());
        let certain = cases
            .iter()
            .filter(|case| case.given.is_none() || !has_no_given);
        let mut row = SheetRow {
            points: self.points(whole.points.clone())?,
            is_bonus: whole.bonus,
            is_by_hand: whole.by_hand,
            visibility: whole.visibility,
            pool: whole.pool.clone(),
            cases: cases.iter().map(Case::aspect).collect(),
            inputs: certain
                .flat_map(|case| case.stimulus.inputs())
                .unique()
                .collect(),
            ..SheetRow::about(&label, aspect, &whole.text)
        };
        if let Some(written) = &whole.need {
            row.need = self.at(written, |written| need(written, cases.len().max(1)))?;
        }
        if whole.optional {
            lab.optional.push(row);
        } else {
            lab.requirements.push(row);
        }
        Ok(())
    }

    /// A fault can stand for another only if it costs something, and earns no share of the points.
    pub(super) fn check_givens(&self, lab: &LabFile) -> Result<()> {
        let has_its_own = |row: &SheetRow| lab.cases_of(row).any(|case| case.given.is_none());
        for (case, given) in lab
            .cases
            .iter()
            .filter_map(|it| Some((it, it.given.as_ref()?)))
        {
            let row = |label: &str| lab.requirements.iter().find(|row| row.label == label);
            let what = if given == case.label()
                || !row(given).is_some_and(|it| it.costs() && has_its_own(it))
            {
                format!(
                    "`{given}` cannot be `given`; name another requirement on the same top, worth points, with a case that is given nothing"
                )
            } else if row(case.label()).is_some_and(|it| it.need != Need::All && has_its_own(it)) {
                "beside this `need`, write `given` for the whole requirement, and not for some cases".to_owned()
            } else {
                continue;
            };
            return Err(BuildError::at(Some(case.location.clone()), what).into());
        }
        Ok(())
    }

    fn written(&self, table: &Spanned<DeValue>, case: Option<&DeTable>) -> Result<Written> {
        let mut table = table.clone();
        if let DeValue::Table(keys) = table.get_mut() {
            for (key, value) in case.into_iter().flatten() {
                if OF_THE_WHOLE.split(' ').contains(key.get_ref().as_ref()) {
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
        written: &Written,
        silence: &Typing,
    ) -> Result<Case> {
        let screen = Rect::of_size(lab.size());
        let region = written
            .region
            .as_ref()
            .map_or(Ok(screen), |it| self.at(it, |it| it.within(screen)))?;
        let named = |name| self.at(name, |name: &String| lab.object(name, region));
        let object = written.object.as_ref().map(named).transpose()?;
        self.suit_the_picture(lab, written)?;
        let against = self.against(lab, written, object.clone(), region)?;
        let layout = self.layout(lab, written, &against, silence)?;
        let word = |word: &Spanned<String>| {
            self.at(word, |word| {
                ensure!(
                    (1..=32).contains(&word.len()) && is_a_word(word, "-_"),
                    "this is a short word of letters and digits"
                );
                Ok(word.clone())
            })
        };
        // A shared run may have many cases, and a report need not show them all.
        let caption = written.caption.as_ref().map(word).transpose()?;
        let allowed = |clocks| self.within("clocks", Some(clocks), 0..=MOST_CLOCKS);
        Ok(Case {
            is_plotted: lab.timing.is_of_cells(),
            clocks: written.clocks.clone().map(allowed).transpose()?,
            caption: caption.or(written.run.is_none().then(|| name.clone())),
            name,
            location: self.locate(written.label.span()),
            run: written.run.as_ref().map(word).transpose()?,
            given: written.given.clone(),
            help: written.help.clone(),
            stimulus: layout.stimulus,
            frames: layout.frames,
            first: layout.first,
            lag: self.within("lag", written.lag.clone(), 0..=MOST_LAG)?,
            against,
            leeway: Leeway {
                region,
                has_free_colours: written
                    .colours
                    .iter()
                    .any(|it| *it.get_ref() == Colours::Free),
                tolerance: self.within(
                    "tolerance",
                    written.tolerance.clone(),
                    0..=MOST_TOLERANCE,
                )?,
            },
            object,
            ignored: written.ignore.iter().map(named).try_collect()?,
        })
    }

    /// Refuses the keys that need a video signal, or else those that need a plot interface.
    fn suit_the_picture(&self, lab: &LabFile, written: &Written) -> Result<()> {
        let clocks = written.clocks.as_ref().map(Spanned::span);
        let phase = written.phase();
        let typed = written.before.iter().chain([&phase]).flat_map(Phase::typed);
        let mut timed = typed.chain(&written.chatter);
        let mut of_video = timed
            .clone()
            .map(Spanned::span)
            .chain(written.lag.as_ref().map(Spanned::span));
        let (span, what) = if let (Some(run), Some(_)) = (&written.run, timed.next()) {
            (
                Some(run.span()),
                "a case in a `run` takes no `key`, `mouse`, `uart` or `chatter`",
            )
        } else if !lab.timing.is_of_cells() {
            (
                clocks,
                "`clocks` is for a plot interface; describe one in `picture`",
            )
        } else if let Some(span) = of_video.next() {
            (
                Some(span),
                "a plot interface takes no `key`, `mouse`, `uart`, `chatter` or `lag`",
            )
        } else {
            let span = clocks.filter(|_| written.frames.is_some());
            (span, "`clocks` is about one frame; leave out `frames`")
        };
        span.map_or(Ok(()), |span| Err(self.mistake(span, what)))
    }

    fn against(
        &self,
        lab: &LabFile,
        written: &Written,
        object: Option<Object>,
        region: Rect,
    ) -> Result<Against> {
        let has_claims =
            written.is.is_some() || written.moves.is_some() || written.travels.is_some();
        if !has_claims && written.optional {
            return Ok(Against::Nothing);
        } else if !has_claims && written.chatter.is_none() && written.clocks.is_none() {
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
            .map(|it| (it.span(), it.get_ref().axes().to_string()));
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
        let (screen, mut unlike) = (Rect::of_size(lab.size()), Vec::new());
        if let Some(is) = &written.is {
            unlike = self.at(is, |is| {
                is.covers.as_ref().map(|it| it.within(screen)).transpose()?;
                is.unlike
                    .iter()
                    .map(|name| lab.object(name, screen))
                    .collect()
            })?;
        }
        Ok(Against::Claims(Box::new(Claims {
            object: object.unwrap_or(Object::anything(region)),
            is: written.is.clone().map(Spanned::into_inner),
            unlike,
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
