//! From a name as the user types it to some bits of a variable, and from those bits to a value.

use crate::variables::{Elements, Shape, Type, Variable};
use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use text::{pattern::regex, words::list};

/// Of those that are read in one run, and of the bits in each.
const MOST_SIGNALS: usize = 1000;
const WIDEST: u64 = 4096;

/// One number in a design.
#[derive(Clone)]
pub struct Signal<'a> {
    pub name: String,
    pub variable: &'a Variable,
    /// Where in the variable its bits start.
    pub offset: u64,
    pub kind: Type,
}

/// What a signal holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    /// Of any size, and with its sign.
    pub decimal: String,
    /// In an enumeration.
    pub name: Option<String>,
}

/// The numbers that these names stand for. A record, an array or an instance stands for all that it holds.
pub fn find<'a>(variables: &'a [Variable], names: &[String]) -> Result<Vec<Signal<'a>>> {
    let mut signals = Vec::new();
    for name in names {
        for signal in named(variables, name)? {
            signal.add_numbers_to(&mut signals)?;
        }
    }
    Ok(signals)
}

fn named<'a>(variables: &'a [Variable], typed: &str) -> Result<Vec<Signal<'a>>> {
    let name = regex(r"(?i)\s(down)?to\s").replace_all(typed, ":");
    let name = name.replace(',', "][").replace('(', "[").replace(')', "]");
    let name = String::from_iter(name.split_whitespace());
    let whole = |variable: &'a Variable, name: String| Signal {
        name,
        variable,
        offset: 0,
        kind: variable.kind.clone(),
    };
    let starts_it = |it: &'a Variable| Some((it, after(&name, &it.name, it.is_vhdl)?));
    let longest = (variables.iter().filter_map(starts_it)).min_set_by_key(|(_, rest)| rest.len());
    if let [(variable, rest)] = longest[..] {
        let signal = whole(variable, variable.name.clone()).part(rest);
        let mut signal = signal.with_context(|| format!("there is no signal `{typed}`"))?;
        // An array's words have their own indices, in place of a range that was typed.
        if !matches!(signal.kind.shape, Shape::Array(_)) {
            signal.name = typed.to_owned();
        }
        return Ok(vec![signal]);
    }
    ensure!(
        longest.is_empty(),
        "several signals are called `{typed}`; label the processes or blocks that declare them"
    );
    let is_within = |it: &'a Variable| {
        let rest = after(&it.name, &name, it.is_vhdl)?;
        Some(whole(it, format!("{typed}{rest}")))
    };
    let within = Vec::from_iter(variables.iter().filter_map(is_within));
    ensure!(
        !within.is_empty(),
        "there is no signal `{typed}`; the nearest are {}",
        nearest(variables, &name)
    );
    Ok(within)
}

/// The indices and fields that follow `start` in `name`.
fn after<'a>(name: &'a str, start: &str, ignores_case: bool) -> Option<&'a str> {
    let (own, rest) = name.split_at_checked(start.len())?;
    let is_it = own == start || ignores_case && own.eq_ignore_ascii_case(start);
    (is_it && (rest.is_empty() || rest.starts_with(['.', '[']))).then_some(rest)
}

/// The instances may be left out of a name, or be wrong, so its last word counts most.
fn nearest(variables: &[Variable], name: &str) -> String {
    let last_word = |name: &str| {
        let last = name.rsplit('.').next().unwrap_or(name);
        last.split('[').next().unwrap_or(last).to_lowercase()
    };
    let likeness = |other: &str| {
        let (word, others) = (last_word(name), last_word(other));
        let of_words = strsim::sorensen_dice(&word, &others)
            + strsim::normalized_damerau_levenshtein(&word, &others);
        of_words + 0.3 * strsim::normalized_damerau_levenshtein(name, other)
    };
    let ranked = variables.iter().map(|it| (likeness(&it.name), &it.name));
    let best = ranked.sorted_by(|a, b| b.0.total_cmp(&a.0)).take(4);
    list(&Vec::from_iter(best.map(|(_, name)| format!("`{name}`"))))
}

impl Signal<'_> {
    fn inner(&self, suffix: String, offset: u64, kind: Type) -> Self {
        Self {
            name: format!("{}{suffix}", self.name),
            variable: self.variable,
            offset: self.offset + offset,
            kind,
        }
    }

    fn element(&self, Elements { ends, kind }: &Elements, index: i64) -> Self {
        let offset = index.abs_diff(ends.1) * kind.width;
        self.inner(format!("[{index}]"), offset, Type::clone(kind))
    }

    /// What `[3]`, `[7:4]`, `.field`, or several of those in a row, select.
    fn part(self, selection: &str) -> Result<Self> {
        if selection.is_empty() {
            return Ok(self);
        }
        let step = regex(r"^(?:\.(\w+)|\[(-?\d{1,18})(?::(-?\d{1,18}))?\])").captures(selection);
        let step = step.context("write a part as in `a.field`, `a[3]` or `a[7:4]`")?;
        let number = |at| step.get(at).and_then(|it| it.as_str().parse::<i64>().ok());
        let (name, is_vhdl) = (&self.name, self.variable.is_vhdl);
        let part = match (&self.kind.shape, number(2)) {
            (Shape::Record(fields), _) => {
                let is_it = |it: &&(String, _, _)| after(&step[0][1..], &it.0, is_vhdl) == Some("");
                let Some((field, offset, kind)) = fields.iter().find(is_it) else {
                    let fields = Vec::from_iter(fields.iter().map(|it| format!("`{}`", it.0)));
                    bail!("`{name}` has the fields {}", list(&fields));
                };
                self.inner(format!(".{field}"), *offset, kind.clone())
            }
            (Shape::Vector(elements) | Shape::Array(elements), Some(first)) => {
                self.elements(elements, first, number(3))?
            }
            (Shape::Unknown, _) => return Err(self.unknown()),
            _ => bail!("`{name}` has no part `{}`", &step[0]),
        };
        part.part(&selection[step[0].len()..])
    }

    fn elements(&self, elements: &Elements, first: i64, last: Option<i64>) -> Result<Self> {
        let (name, (left, right)) = (&self.name, elements.ends);
        let (low, high) = (left.min(right), left.max(right));
        let mut ends = (first, last.unwrap_or(first));
        ensure!(
            low <= ends.0.min(ends.1) && ends.0.max(ends.1) <= high,
            "the indices of `{name}` go from {low} to {high}"
        );
        if last.is_none() {
            return Ok(self.element(elements, first));
        }
        let is_a_vector = matches!(self.kind.shape, Shape::Vector(_));
        if ends.0.abs_diff(right) < ends.1.abs_diff(right) {
            ensure!(
                !is_a_vector,
                "`{name}` runs the other way: [{left}:{right}]"
            );
            ends = (ends.1, ends.0);
        }
        let shape = if is_a_vector {
            Shape::Vector
        } else {
            Shape::Array
        };
        let mut kind = Type::row(shape, ends, Type::clone(&elements.kind));
        // In Verilog a slice has no sign.
        kind.is_signed = self.kind.is_signed && self.variable.is_vhdl;
        let offset = ends.1.abs_diff(right) * elements.kind.width;
        Ok(self.inner(String::new(), offset, kind))
    }

    fn add_numbers_to(self, signals: &mut Vec<Self>) -> Result<()> {
        match self.kind.shape.clone() {
            Shape::Unknown => return Err(self.unknown()),
            Shape::Record(fields) => {
                for (field, offset, kind) in fields {
                    (self.inner(format!(".{field}"), offset, kind)).add_numbers_to(signals)?;
                }
            }
            Shape::Array(elements) => {
                let (left, right) = elements.ends;
                for index in left.min(right)..=left.max(right) {
                    self.element(&elements, index).add_numbers_to(signals)?;
                }
            }
            Shape::Scalar(_) | Shape::Vector(_) => {
                ensure!(
                    signals.len() < MOST_SIGNALS && self.kind.width <= WIDEST,
                    "`{}` is past the limit of {MOST_SIGNALS} signals of {WIDEST} bits each; \
                     name a word or a slice, as in `a[3]` or `a[7:4]`",
                    self.name
                );
                signals.push(self);
            }
        }
        Ok(())
    }

    fn unknown(&self) -> anyhow::Error {
        anyhow::anyhow!(
            "`{}` cannot be read, since the bits of its type are not known; \
             copy what you need of it to a plain vector, and name that",
            self.name
        )
    }
}

impl Value {
    /// From its bits, the most significant first.
    pub fn of(kind: &Type, bits: &[bool]) -> Self {
        let is_negative = kind.is_signed && bits.first() == Some(&true);
        let mut digits = vec![0];
        let mut multiply_and_add = |factor: u8, mut carry: u8| {
            for digit in &mut digits {
                let sum = *digit * factor + carry;
                (*digit, carry) = (sum % 10, sum / 10);
            }
            digits.extend((carry > 0).then_some(carry));
        };
        for &bit in bits {
            multiply_and_add(2, (bit != is_negative).into());
        }
        multiply_and_add(1, is_negative.into());
        let sign = if is_negative { "-" } else { "" };
        let pattern = (bits.iter()).fold(0, |high: i128, &bit| high << 1 | i128::from(bit));
        let name = match &kind.shape {
            Shape::Scalar(names) => names.iter().find(|(value, _)| *value == pattern),
            _ => None,
        };
        Self {
            decimal: format!("{sign}{}", digits.iter().rev().join("")),
            name: name.map(|(_, name)| name.clone()),
        }
    }
}
