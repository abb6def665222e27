//! What the user calls a signal, and the element or the field of it that was read.

use circuit::{Cause, Circuit, SignalId, Slice};
use diagnostics::Step;
use hdl::variables::{Shape, Type, Variable};
use itertools::Itertools;
use std::collections::HashSet;
use std::ops::Range;

pub struct Names<'a> {
    circuit: &'a Circuit,
    /// For each signal.
    variables: Vec<Option<&'a Variable>>,
    /// The user's own instances, each with a dot.
    instances: HashSet<&'a str>,
}

/// The instances in a member's name, below the top.
fn instances_of(member: &str) -> &str {
    let path = &member[..member.rfind("__DOT__").unwrap_or(0)];
    path.split_once("__DOT__").map_or("", |(_, below)| below)
}

fn split_path(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('.').map_or(0, |dot| dot + 1))
}

impl<'a> Names<'a> {
    pub fn new(circuit: &'a Circuit, all: &'a [Variable]) -> Self {
        let key =
            |member: &'a str, name: &str| (instances_of(member), split_path(name).1.to_lowercase());
        let whole = all.iter().filter(|it| it.part_from.is_none());
        let by_name = whole.into_group_map_by(|it| key(&it.member, &it.name));
        let by_member = all.iter().into_group_map_by(|it| it.member.as_str());
        let variable = |signal: &'a circuit::Signal| {
            let is_a_table = signal.words.is_some() && circuit.is_converted(signal.place);
            let named = by_name
                .get(&key(&signal.member, &signal.name))
                .filter(|_| !is_a_table && !signal.is_local);
            let alike = by_member.get(signal.member.as_str()).or(named)?;
            alike
                .iter()
                .copied()
                .min_by_key(|it| it.name.split('.').next_back() != Some(&signal.name))
        };
        let variables = Vec::from_iter(circuit.signals.iter().map(variable));
        let own = (circuit.signals.iter().zip(&variables))
            .filter(|(it, _)| circuit.location(it.place).is_some());
        let instances = own
            .filter_map(|(_, variable)| Some(split_path(&(*variable)?.name).0))
            .collect();
        Self {
            circuit,
            variables,
            instances,
        }
    }

    /// Whether it is of our making, or GHDL's. A memory never is, since its words tell something.
    pub fn is_hidden(&self, id: SignalId) -> bool {
        let (circuit, signal) = (self.circuit, &self.circuit.signals[id]);
        // Converted VHDL has a second signal for an output, and that one has the line.
        let is_a_twin = |&inner: &SignalId| {
            circuit.signals[inner].scope == signal.scope
                && circuit.name(inner).eq_ignore_ascii_case(&signal.name)
        };
        let is_the_users = match self.variables[id] {
            Some(variable) if variable.is_vhdl => {
                !circuit.copied_by(id).first().is_some_and(is_a_twin)
            }
            Some(_) => signal.is_named() && circuit.location(signal.place).is_some(),
            None => signal.is_local && circuit.location(signal.place).is_some(),
        };
        !is_the_users && signal.words.is_none()
    }

    /// Where in its variable a word of a signal starts.
    fn first_bit(&self, signal: SignalId, word: usize) -> u64 {
        let part_from = self.variables[signal].and_then(|it| it.part_from);
        part_from.unwrap_or(word as u64 * u64::from(self.circuit.signals[signal].width))
    }

    /// The bits of a word that make one value with these.
    pub fn extent(&self, Slice { signal, bits }: Slice, word: usize) -> Range<u32> {
        let width = self.circuit.signals[signal].width;
        let first = self.first_bit(signal, word);
        let whole = self
            .part(signal, first, &bits)
            .map_or(0..width.into(), |(_, kind, start)| {
                start.saturating_sub(first)..(start + kind.width - first).min(width.into())
            });
        if whole.end - whole.start > u128::BITS.into() {
            return bits;
        }
        whole.start as u32..whole.end as u32
    }

    /// The smallest element or field that holds some bits of the word which starts at bit `first`:
    /// its name, its type and its first bit.
    fn part(
        &self,
        signal: SignalId,
        first: u64,
        bits: &Range<u32>,
    ) -> Option<(String, &'a Type, u64)> {
        let variable = self.variables[signal].filter(|it| first < it.kind.width)?;
        let (low, high) = (
            first + u64::from(bits.start),
            first + u64::from(bits.end) - 1,
        );
        let (mut name, mut kind, mut start) = (variable.name.clone(), &variable.kind, 0);
        loop {
            let (suffix, offset, inner) = match &kind.shape {
                Shape::Vector(elements) if elements.kind.width == 1 => break,
                Shape::Vector(elements) | Shape::Array(elements) => {
                    let at = (low - start) / elements.kind.width.max(1);
                    (
                        indices(variable, elements.ends, at..at + 1),
                        at * elements.kind.width,
                        &*elements.kind,
                    )
                }
                Shape::Record(fields) => {
                    let field = fields
                        .iter()
                        .find(|it| (it.1..it.1 + it.2.width).contains(&(low - start)))?;
                    (format!(".{}", field.0), field.1, &field.2)
                }
                _ => break,
            };
            if high >= start + offset + inner.width {
                break;
            }
            (name, kind, start) = (name + &suffix, inner, start + offset);
        }
        Some((name, kind, start))
    }

    /// Gives a step its name, and the type of its value.
    pub fn name(&self, cause: &Cause, step: &mut Step) {
        let (signal, variable) = (
            &self.circuit.signals[cause.signal],
            self.variables[cause.signal],
        );
        let first = self.first_bit(cause.signal, cause.word);
        let word = signal
            .words
            .map_or(String::new(), |_| format!("[{}]", cause.word));
        let part = self.part(cause.signal, first, &cause.bits).zip(variable);
        step.signal = match (variable, part) {
            // A vendor's memory goes by the name of its instance.
            (Some(variable), _)
                if !variable.is_vhdl && self.circuit.location(signal.place).is_none() =>
            {
                let mut ends = variable.name.match_indices('.').map(|(dot, _)| dot);
                let end = ends.find(|&dot| !self.instances.contains(&variable.name[..=dot]));
                variable.name[..end.unwrap_or(variable.name.len())].to_owned() + &word
            }
            (_, Some(((name, kind, _), _))) if kind.width == u64::from(step.width) => {
                step.is_signed = kind.is_signed;
                if let Shape::Scalar(values) = &kind.shape {
                    let own = values
                        .iter()
                        .find(|(value, _)| Some(*value) == step.number());
                    step.value_name = own.map(|(_, name)| name.clone());
                }
                name
            }
            (_, Some(((name, kind, start), variable))) => {
                let low = first + u64::from(cause.bits.start) - start;
                match &kind.shape {
                    Shape::Vector(bits) if bits.kind.width == 1 => {
                        name + &indices(variable, bits.ends, low..low + u64::from(step.width))
                    }
                    _ => format!("{} bits of {name}", step.width),
                }
            }
            (Some(variable), None) => variable.name.clone() + &word,
            (None, _) if step.width < signal.width => {
                format!("{} bits of {}{word}", step.width, signal.name)
            }
            (None, _) => {
                step.is_signed = signal.is_signed;
                signal.name.clone() + &word
            }
        };
        let path = variable.map_or("", |it| split_path(&it.name).0);
        step.instances = step.signal.strip_prefix(path).map_or(0, |_| path.len());
    }
}

/// `[7:4]` or `(3)`, for elements that are counted from the one in the lowest bits.
fn indices(variable: &Variable, (highest, lowest): (i64, i64), elements: Range<u64>) -> String {
    let index = |at: u64| lowest + (highest - lowest).signum() * at as i64;
    let (left, right) = (index(elements.end - 1), index(elements.start));
    match (variable.is_vhdl, left.cmp(&right)) {
        (false, std::cmp::Ordering::Equal) => format!("[{left}]"),
        (false, _) => format!("[{left}:{right}]"),
        (true, std::cmp::Ordering::Equal) => format!("({left})"),
        (true, std::cmp::Ordering::Less) => format!("({left} to {right})"),
        (true, _) => format!("({left} downto {right})"),
    }
}
