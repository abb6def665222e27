//! Why a pixel has its colour, as a tree for a terminal and as JSON.

use crate::json::location;
use diagnostics::display::{BOLD, YELLOW};
use diagnostics::{Condition, Explanation, Location, Step};
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::PathBuf;
use text::words::{count, one_line};

/// Of a longer list of causes, only the two ends are shown.
const MOST_ROWS: usize = 12;
const MOST_COLUMNS: usize = 100;
const DEEPEST: usize = 24;

pub fn explanation_json(why: &Explanation) -> String {
    let condition = |it: &Condition| json!({"location": location(&it.location), "holds": it.holds, "causes": it.causes});
    let step = |step: &Step| {
        let wide = || step.value.map(|value| format!("{value:#x}")).into();
        json!({
            "signal": step.signal,
            "value": step.number().and_then(serde_json::Number::from_i128).map_or_else(wide, Value::Number),
            "location": step.location.as_ref().map(location),
            "clocks": step.clocks,
            "picoseconds": step.picoseconds,
            "note": step.note,
            "conditions": Value::from_iter(step.conditions.iter().map(condition)),
            "causes": step.causes,
        })
    };
    let document = json!({
        "version": 1,
        "frame": why.frame,
        "x": why.pixel.0,
        "y": why.pixel.1,
        "colour": format!("{:06x}", why.colour.0),
        "pins": why.pins,
        "steps": Value::from_iter(why.steps.iter().map(step)),
        "doubts": why.doubts,
    });
    format!("{document:#}\n")
}

/// One row of the tree.
pub struct Row {
    pub depth: usize,
    pub claim: String,
    /// The signal whose value it gives, with its instances.
    pub signal: Option<String>,
    pub location: Option<Location>,
}

pub fn explanation_rows(why: &Explanation) -> Vec<Row> {
    let mut tree = Tree {
        steps: &why.steps,
        ..Tree::default()
    };
    tree.list(&[], &why.pins, None, 0);
    tree.rows
}

/// A line of a source, with no spare spaces and not too long.
pub fn shortened(line: &str) -> String {
    let mut text = Vec::from_iter(line.split_whitespace()).join(" ");
    if let Some((end, _)) = text.char_indices().nth(MOST_COLUMNS) {
        text.replace_range(end.., "...");
    }
    one_line(&text)
}

pub fn explanation(why: &Explanation) -> String {
    let mut files: HashMap<PathBuf, Vec<String>> = HashMap::new();
    let mut quote = |Location { file, line }| {
        let name = one_line(&file.file_name().unwrap_or_default().to_string_lossy());
        let lines = files.entry(file).or_insert_with_key(|file| {
            let text = text::read(file).unwrap_or_default();
            text.lines().map(str::to_owned).collect()
        });
        let text = lines.get(line.wrapping_sub(1)).map_or("", String::as_str);
        format!("{name}:{line}: {}", shortened(text))
    };
    let rows = Vec::from_iter(explanation_rows(why).into_iter().map(|row| {
        let source = row.location.map_or(String::new(), &mut quote);
        ("  ".repeat(row.depth) + &row.claim, source)
    }));
    let ((x, y), mut text) = (why.pixel, String::new());
    text += &format!(
        "{BOLD}({x}, {y}) is {} in frame {}{BOLD:#}\n\n",
        why.colour, why.frame
    );
    let placed = rows.iter().filter(|(_, source)| !source.is_empty());
    let width = placed
        .map(|(claim, _)| claim.chars().count())
        .filter(|width| *width < 60)
        .max();
    for (claim, source) in &rows {
        text += format!("{claim:0$}  {source}", width.unwrap_or(0)).trim_end();
        text.push('\n');
    }
    for doubt in &why.doubts {
        text += &format!("{YELLOW}warning{YELLOW:#}: {}\n", one_line(doubt));
    }
    text
}

#[derive(Default)]
struct Tree<'a> {
    steps: &'a [Step],
    rows: Vec<Row>,
    /// For each step, a digest of all that is said of it but its time. Those that are alike are shown once.
    digests: HashMap<usize, u64>,
    shown: HashSet<u64>,
}

impl<'a> Tree<'a> {
    fn row(&mut self, depth: usize, claim: &str, location: Option<&Location>) -> &mut Row {
        self.rows.push(Row {
            depth,
            claim: one_line(claim),
            signal: None,
            location: location.cloned(),
        });
        self.rows.last_mut().expect("one was just added")
    }

    /// The step whose value another only passes on.
    fn original(&self, step: usize) -> usize {
        let copied = |&step: &usize| {
            self.steps[step]
                .causes
                .first()
                .copied()
                .filter(|_| self.steps[step].is_a_copy)
        };
        std::iter::successors(Some(step), copied)
            .take(self.steps.len())
            .last()
            .unwrap_or(step)
    }

    fn digest(&mut self, at: usize) -> u64 {
        if let Some(&known) = self.digests.get(&at) {
            return known;
        }
        // Logic may run in a circle.
        self.digests.insert(at, 0);
        let step = &self.steps[at];
        let mut parts = Vec::from_iter(step.causes.iter().map(|&it| self.digest(it)));
        parts.extend(
            step.conditions
                .iter()
                .map(|it| self.digest_of_condition(it)),
        );
        let digest = hash((
            &step.signal,
            step.value,
            step.location.as_ref().map(|it| it.line),
            parts,
        ));
        self.digests.insert(at, digest);
        digest
    }

    fn digest_of_condition(&mut self, condition: &Condition) -> u64 {
        let causes = Vec::from_iter(condition.causes.iter().map(|&it| self.digest(it)));
        hash((condition.location.to_string(), condition.holds, causes))
    }

    fn is_new(&mut self, step: usize) -> bool {
        let digest = self.digest(self.original(step));
        !self.shown.contains(&digest)
    }

    /// What was read for the step `of`.
    fn list(
        &mut self,
        conditions: &'a [Condition],
        causes: &[usize],
        of: Option<&Step>,
        depth: usize,
    ) {
        // Those on the step's own line need no row, since their values tell the rest.
        let is_its_line =
            |it: &&Condition| Some(&it.location) == of.and_then(|of| of.location.as_ref());
        let (own, mut others): (Vec<_>, Vec<_>) = conditions.iter().partition(is_its_line);
        others.retain(|it| {
            let digest = self.digest_of_condition(it);
            !it.causes.is_empty() && !self.shown.contains(&digest)
        });
        let is_decided_above = others.is_empty()
            && own.is_empty()
            && causes.is_empty()
            && conditions.iter().any(|it| !it.causes.is_empty());
        if let Some(row) = self.rows.last_mut().filter(|_| is_decided_above) {
            row.claim += ", as above";
        }
        for (at, condition) in others.iter().enumerate() {
            if self.is_shown(at, others.len(), depth) {
                let digest = self.digest_of_condition(condition);
                self.shown.insert(digest);
                let claim = condition
                    .holds
                    .map_or("chosen", |holds| if holds { "true" } else { "false" });
                self.row(depth, claim, Some(&condition.location));
                self.causes(&condition.causes, of, depth + 1);
            }
        }
        let own = own.iter().flat_map(|condition| &condition.causes);
        self.causes(&Vec::from_iter(own.chain(causes).copied()), of, depth);
    }

    fn is_shown(&mut self, at: usize, all: usize, depth: usize) -> bool {
        let left_out = MOST_ROWS / 2..all.saturating_sub(MOST_ROWS / 2);
        if left_out.len() > 1 && at == left_out.start {
            self.row(
                depth,
                &format!("... and {} more, which --json has", left_out.len()),
                None,
            );
        }
        left_out.len() < 2 || !left_out.contains(&at)
    }

    fn causes(&mut self, causes: &[usize], of: Option<&Step>, depth: usize) {
        let mut seen = HashSet::new();
        let causes = causes.iter().filter(|&&cause| seen.insert(cause));
        let (new, known): (Vec<usize>, Vec<_>) = causes.partition(|&&it| self.is_new(it));
        if !known.is_empty() {
            let mut values = Vec::from_iter(
                known
                    .iter()
                    .take(MOST_ROWS)
                    .map(|&it| value(&self.steps[it])),
            );
            values.extend((known.len() > MOST_ROWS).then(|| "...".to_owned()));
            // If that is all, it goes on the row that it explains.
            match self.rows.last_mut() {
                Some(row) if new.is_empty() && row.depth < depth => {
                    row.claim += &one_line(&format!(", as {}", values.join(", ")));
                }
                _ => _ = self.row(depth, &values.join(", "), None),
            }
        }
        for (at, &cause) in new.iter().enumerate() {
            if self.is_shown(at, new.len(), depth) {
                self.step(cause, of, depth);
            }
        }
    }

    fn step(&mut self, cause: usize, of: Option<&Step>, depth: usize) {
        let (named, original) = (&self.steps[cause], self.original(cause));
        let step = &self.steps[original];
        let is_earlier = named.clocks != of.map_or(0, |of| of.clocks);
        let when = is_earlier.then(|| format!("{} before", count(named.clocks as f64, "clock")));
        let notes = Vec::from_iter(when.into_iter().chain(step.note.clone()));
        let mut claim = value(named);
        if !notes.is_empty() {
            claim += &format!(" ({})", notes.join("; "));
        }
        self.row(depth, &claim, step.location.as_ref()).signal = Some(named.signal.clone());
        let digest = self.digest(original);
        if depth >= DEEPEST {
            self.row(depth + 1, "... and more, which --json has", None);
        } else if self.shown.insert(digest) {
            self.list(&step.conditions, &step.causes, Some(step), depth + 1);
        }
    }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

/// `x = 5`, with the name that it has in its own module.
fn value(step: &Step) -> String {
    let name = &step.signal[step.instances..];
    match (step.value, step.number()) {
        _ if step.value_name.is_some() => format!(
            "{name} = {}",
            step.value_name.as_deref().unwrap_or_default()
        ),
        (None, _) => format!("{name} = ?"),
        (_, Some(number)) if !step.is_a_pattern || step.width == 1 || number < 0 => {
            format!("{name} = {number}")
        }
        (Some(value), _) => format!("{name} = 0x{value:00$x}", step.width.div_ceil(4) as usize),
    }
}
