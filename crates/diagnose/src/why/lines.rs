//! The line behind a value, where the circuit does not have it: in VHDL, a table or a memory's file.

use circuit::{Cause, Circuit, Place};
use diagnostics::{Location, Step};
use simulation::design::Elaboration;
use std::collections::HashMap;
use std::rc::Rc;
use text::pattern::regex;
use vhdl::Syntax;

pub struct Lines<'a> {
    elaboration: &'a Elaboration<'a>,
    circuit: &'a Circuit,
    /// By the circuit's numbers for the files.
    syntaxes: HashMap<usize, Rc<Syntax>>,
    /// Where the condition on a file's line starts.
    starts: HashMap<(usize, usize), usize>,
}

impl<'a> Lines<'a> {
    pub fn new(elaboration: &'a Elaboration) -> Self {
        Self {
            elaboration,
            circuit: elaboration.circuit,
            syntaxes: HashMap::new(),
            starts: HashMap::new(),
        }
    }

    /// `None` unless the place is in VHDL.
    fn syntax(&mut self, place: Place) -> Option<Rc<Syntax>> {
        let converted = Some(place).filter(|&it| self.circuit.is_converted(it))?;
        let file = self.circuit.location(converted)?.file;
        let parse = || Rc::new(Syntax::parse(&text::read(&file).unwrap_or_default()));
        let syntax = self.syntaxes.entry(place.file).or_insert_with(parse);
        Some(syntax.clone())
    }

    /// Of a converted memory, that is where it is first read.
    fn last_writer(&self, cause: &Cause) -> Option<Place> {
        Some(self.circuit.writers(cause.signal).next_back()?.place)
    }

    pub fn is_of_a_case(&mut self, cause: &Cause) -> bool {
        let signal = &self.circuit.signals[cause.signal];
        let place = self
            .last_writer(cause)
            .filter(|_| signal.words.is_some() && self.circuit.is_constant(cause.signal));
        signal.name.starts_with("vgabench_table_")
            || place.is_some_and(|place| {
                self.syntax(place)
                    .is_some_and(|it| it.has_a_case_on(place.line))
            })
    }

    pub fn of_condition(&mut self, mut place: Place) -> Place {
        if let Some(syntax) = self.syntax(place) {
            let start = self.starts.entry((place.file, place.line));
            place.line = *start.or_insert_with(|| syntax.start_of_condition(place.line));
        }
        place
    }

    /// GHDL gives a constant the line that reads it, and a register may have its clock's. So a step
    /// with no causes goes by the assignments to its signal, or else by the declaration.
    fn of_a_last_step(&mut self, cause: &Cause, name: &str, place: Place) -> Option<usize> {
        let syntax = self.syntax(place)?;
        match syntax.assignments_to(name, place.line)[..] {
            [only] if cause.place.is_some() => Some(only),
            ref all if cause.place.is_some() && all.contains(&place.line) => None,
            _ => Some(syntax.declaration_of(name, place.line)?.0),
        }
    }

    /// Gives a step its line. Says whether that is where a memory got its word.
    pub fn place(&mut self, cause: &Cause, all: &[Cause], step: &mut Step) -> bool {
        let (circuit, signal) = (self.circuit, &self.circuit.signals[cause.signal]);
        let own = cause
            .place
            .filter(|&place| circuit.location(place).is_some());
        let mut place = own.unwrap_or(signal.place);
        // The register of one element or field has no name of its own.
        let whole = step.signal[step.instances..].split(['(', '.']).next();
        let name = whole
            .filter(|_| !signal.is_named())
            .unwrap_or(&signal.name)
            .to_owned();
        let is_last = cause.causes.is_empty() && cause.conditions.is_empty();
        let line = if own.is_some() {
            let table = cause
                .causes
                .iter()
                .map(|&at| &all[at])
                .find(|it| self.is_of_a_case(it));
            // GHDL drops a choice between equal values, but the process's other signals still have it.
            let is_beside = |it: &&Cause| {
                circuit.signals[it.signal].scope == signal.scope && it.tick == cause.tick
            };
            let conditions = [cause]
                .into_iter()
                .chain(all.iter().filter(is_beside))
                .flat_map(|it| &it.conditions);
            let taken = conditions
                .filter(|it| it.place.file == place.file)
                .filter_map(|it| Some((self.of_condition(it.place).line, it.branch?)))
                .collect::<Vec<_>>();
            match table {
                Some(table) => circuit
                    .location(place)
                    .and_then(|case| arm_for(&case, table.word)),
                // Without its conditions, nothing says which assignment a counter had.
                None if is_last => self.of_a_last_step(cause, &name, place),
                None => self
                    .syntax(place)
                    .and_then(|it| it.line_of_assignment(&name, place.line, &taken)),
            }
        } else if cause.place.is_none()
            && let Some(location) = self.origin_of_word(cause, step)
        {
            step.location = Some(location);
            return true;
        } else {
            // A port of converted VHDL has no line, so it takes that of another signal beside it.
            let mut neighbours = circuit.signals.iter().filter(|it| it.scope == signal.scope);
            let beside = neighbours.find(|it| circuit.location(it.place).is_some());
            place = beside
                .filter(|_| circuit.location(place).is_none())
                .map_or(place, |it| it.place);
            let own = step.signal.rsplit('.').next().unwrap_or_default();
            let memory = own.split('(').next().filter(|_| signal.words.is_some());
            let of_it = memory.unwrap_or(&name);
            let declared = |it: Rc<Syntax>| Some(it.declaration_of(of_it, place.line)?.0);
            let assigned = is_last
                .then(|| self.of_a_last_step(cause, &name, place))
                .flatten();
            assigned.or_else(|| declared(self.syntax(place)?))
        };
        if let Some(syntax) = self.syntax(place) {
            step.signal = syntax.respelt(&step.signal, step.instances);
        }
        step.location = circuit.location(Place {
            line: line.unwrap_or(place.line),
            ..place
        });
        false
    }

    /// The line of the file or the table that gave a word the value which it still has.
    fn origin_of_word(&mut self, cause: &Cause, step: &mut Step) -> Option<Location> {
        let (circuit, signal) = (self.circuit, &self.circuit.signals[cause.signal]);
        let words = signal.words.filter(|&words| cause.word < words)?;
        if let Some((bits, location)) = self.elaboration.connected.simulator.loaded_word(
            &signal.member,
            signal.width,
            cause.word,
        ) {
            let digit = |at: u32| {
                bits.len()
                    .checked_sub(at as usize + 1)
                    .is_some_and(|at| bits.as_bytes()[at] == b'1')
            };
            let value = cause
                .bits
                .clone()
                .rfold(0, |value, at| value << 1 | u128::from(digit(at)));
            return (Some(value) == cause.value).then_some(location);
        }
        let gives_it = |it: &&circuit::Assignment| {
            it.word.and_then(|word| circuit.constant(word)) == Some(cause.word as u128)
                && circuit.blocks[it.block].kind == circuit::BlockKind::Initial
        };
        if let Some(given) = circuit.writers(cause.signal).rfind(gives_it) {
            let is_kept =
                circuit.is_constant(cause.signal) || circuit.constant(given.value) == cause.value;
            return circuit.location(given.place).filter(|_| is_kept);
        }
        let read = self
            .last_writer(cause)
            .filter(|_| circuit.is_constant(cause.signal))?;
        let Some(syntax) = self.syntax(read) else {
            return circuit.location(read);
        };
        // GHDL's constants have no names, so it is the table that the line indexes. That may be a package's.
        let elsewhere = (0..circuit.files.len()).map(|file| Place {
            file,
            line: usize::MAX,
            column: 0,
        });
        let places = Vec::from_iter([read].into_iter().chain(elsewhere));
        let (name, place, (line, lines)) =
            syntax.indexed_on(read.line).into_iter().find_map(|name| {
                places.iter().find_map(|&place| {
                    let declared = self.syntax(place)?.declaration_of(name, place.line);
                    Some((
                        name,
                        place,
                        declared.filter(|(_, lines)| !lines.is_empty())?,
                    ))
                })
            })?;
        // The first that is listed is in the highest bits.
        let at =
            (words % lines.len() == 0).then(|| (words - 1 - cause.word) / (words / lines.len()));
        if step.signal.starts_with("words[") {
            step.signal = format!("a word of {name}");
        }
        circuit.location(Place {
            line: at.map_or(line, |at| lines[at]),
            ..place
        })
    }
}

/// The line of the arm that has this number for a label, in the `case` that starts here.
fn arm_for(case: &Location, number: usize) -> Option<usize> {
    let label =
        regex(r#"(?:^|when|[;,|])\s*(?:\d*'([bodh])\s*|([xo]?")|)([\da-f_]+)"?\s*(?:[:,;|]|=>)"#);
    let is_it = |found: regex_lite::Captures| {
        let radix = match found
            .get(1)
            .or(found.get(2))
            .map_or("d", |base| base.as_str())
        {
            "b" | "\"" => 2,
            "o" | "o\"" => 8,
            "d" => 10,
            _ => 16,
        };
        usize::from_str_radix(&found[3].replace('_', ""), radix) == Ok(number)
    };
    let text = text::read(&case.file).ok()?.to_lowercase();
    let lines = text.lines().zip(1..).skip(case.line - 1);
    let mut within = lines.take_while(|(line, _)| {
        !["endcase", "end case"]
            .iter()
            .any(|end| line.trim().starts_with(end))
    });
    let is_the_rest =
        |line: &str| line.trim().starts_with("default") || line.contains("when others");
    Some(
        within
            .find(|(line, _)| label.captures_iter(line).any(is_it) || is_the_rest(line))?
            .1,
    )
}
