//! Edits that change nothing in simulation but steer GHDL's synthesis around its mistakes.

use super::Version;
use super::library::WorkLibrary;
use crate::source::edits::Edits;
use crate::source::syntax::{DesignUnit, Object, Syntax, UnitKind};
use std::collections::HashSet;
use std::mem;
use std::ops::Range;

/// A signal, so that GHDL cannot fold a condition on it. The writer does.
const ALWAYS: &str = "vgabench_always";

pub(super) fn insert(project: &WorkLibrary, syntax: &Syntax, version: &Version, edits: &mut Edits) {
    start_at_left_bounds(project, syntax, edits);
    if !version.has_old_faults() {
        return slice_constants_late(project, syntax, edits);
    }
    let vectors = vector_names(project);
    for unit in &syntax.units {
        if unit.kind == UnitKind::Architecture {
            edits.insert_before(
                unit.name + 2,
                &format!("signal {ALWAYS} : boolean := true;"),
            );
            call_impure_functions_late(project, syntax, unit, edits);
        }
        let mut walk = Walk {
            syntax,
            edits,
            vectors: &vectors,
            infers_latches: version.infers_latches(),
            signals: Vec::new(),
            bodies: Vec::new(),
        };
        walk.unit(unit.name + 2..unit.extent.end);
    }
}

/// While it analyses a file, GHDL 5 takes a slice of a constant from the constant's left end. A call
/// in a bound puts that off until synthesis.
fn slice_constants_late(project: &WorkLibrary, syntax: &Syntax, edits: &mut Edits) {
    let mut constants = HashSet::new();
    for other in project.syntaxes() {
        let keywords = (0..other.tokens.len()).filter(|&at| other.key(at) == "constant");
        let objects = keywords.flat_map(|at| other.objects(at..other.end_of(at)));
        constants.extend(objects.map(|object| other.key(object.name)));
    }
    for open in (1..syntax.tokens.len())
        .filter(|&at| syntax.key(at) == "(" && constants.contains(syntax.before(at)))
    {
        let close = syntax.skip(open) - 1;
        let direction = syntax.find(open + 1..close, &["to", "downto"]);
        let is_fixed = |at: usize| {
            at == direction
                || !syntax.is_word(at)
                || syntax.before(at) == "'"
                || constants.contains(syntax.key(at))
        };
        if open + 1 < direction && direction < close && (open..close).all(is_fixed) {
            edits.wrap(
                open + 1..direction,
                "work.vgabench_helpers.wrapped(",
                ", 32)",
            );
        }
    }
}

/// GHDL crashes if an option sets one of several generics that are declared together.
pub(super) fn separate_generics(syntax: &Syntax, top: &str, edits: &mut Edits) {
    let entity = syntax.declaration_of("entity", top).into_iter();
    for generic in entity.flat_map(|at| syntax.interface(at, "generic")) {
        if syntax.key(generic.name + 1) == "," {
            let rest = syntax.spell(generic.subtype.start..generic.value.end);
            edits.replace(generic.name + 1, &format!(" : {rest};"));
        }
    }
}

/// GHDL crashes on a function that reads signals or variables if all its arguments are constant.
/// So each gets one more, which is not.
fn call_impure_functions_late(
    project: &WorkLibrary,
    syntax: &Syntax,
    architecture: &DesignUnit,
    edits: &mut Edits,
) {
    let mut varying = HashSet::new();
    if let Some((theirs, entity)) = project.unit(UnitKind::Entity, syntax.key(architecture.name)) {
        let ports = theirs.interface(entity, "port");
        varying.extend(ports.iter().map(|port| theirs.key(port.name)));
    }
    let (mut at, end) = (architecture.name, architecture.extent.end);
    while at < end {
        if syntax.declares_object(at) && syntax.key(at) != "constant" {
            let objects = syntax.objects(at..syntax.end_of(at));
            varying.extend(objects.iter().map(|object| syntax.key(object.name)));
        } else if syntax.key(at) == "alias" {
            let mut aliased = at + 2..syntax.end_of(at);
            if aliased.any(|at| varying.contains(syntax.key(at))) {
                varying.insert(syntax.key(at + 1));
            }
        } else if syntax.key(at) == "function"
            && syntax.key(syntax.find(at..end, &["is", ";"])) == "is"
            && syntax.before(at) != "end"
        {
            let begin = syntax.find(at..end, &["begin"]);
            let body = begin..syntax.end_of_branch(begin + 1);
            let is_own = |name: &str| {
                (at..begin)
                    .any(|own| syntax.key(own) == name && [",", ":"].contains(&syntax.key(own + 1)))
            };
            let mut words = body.clone().map(|at| syntax.key(at));
            if syntax.before(at) == "impure"
                && words.any(|word| varying.contains(word) && !is_own(word))
                && syntax.is_word(at + 1)
            {
                let parameter = format!("vgabench_late : boolean := {ALWAYS}");
                if syntax.key(at + 2) == "(" {
                    edits.insert_before(syntax.skip(at + 2) - 1, &format!("; {parameter}"));
                } else {
                    edits.insert_after(at + 1, &format!("({parameter})"));
                }
                varying.insert(syntax.key(at + 1));
            }
            at = body.end;
        }
        at = syntax.skip(at);
    }
}

/// GHDL gives no initial value to an integer that has none, but VHDL gives it its left bound.
fn start_at_left_bounds(project: &WorkLibrary, syntax: &Syntax, edits: &mut Edits) {
    let ranged = type_names(project, |syntax, definition| {
        syntax.key(definition) == "range" || syntax.key(definition + 1) == "range"
    });
    for Object {
        name,
        subtype,
        value,
        ..
    } in syntax.declarations()
    {
        let mark = syntax.key(subtype.start);
        let is_deferred_constant = syntax.before(name) == "constant";
        if !value.is_empty() || syntax.key(name + 1) != ":" || is_deferred_constant {
            continue;
        }
        let direction = syntax.find(subtype.clone(), &["to", "downto"]);
        if syntax.key(subtype.start + 1) == "range" && direction < subtype.end {
            let left = syntax.spell(subtype.start + 2..direction);
            edits.insert_before(subtype.end, &format!(":= {left}"));
        } else if subtype.len() == 1 && (mark == "positive" || ranged.contains(mark)) {
            edits.insert_before(subtype.end, &format!(":= {mark}'left"));
        } else if let Some(start) =
            (0..name).rfind(|&at| syntax.key(at + 1) != "," && syntax.key(at) != ",")
            && syntax.before(start) == "shared"
        {
            start_shared_variable(syntax, start - 1, subtype, edits);
        }
    }
}

/// GHDL crashes on a shared variable with no initial value. A function's variable has the default of any type.
fn start_shared_variable(syntax: &Syntax, shared: usize, subtype: Range<usize>, edits: &mut Edits) {
    if syntax.key(subtype.start) == "integer" {
        return edits.insert_before(subtype.end, ":= 0");
    }
    let (name, spelt) = (
        format!("vgabench_default_{shared}"),
        syntax.spell(subtype.clone()),
    );
    edits.insert_before(
        shared,
        &format!(
            "subtype {name}_type is {spelt}; \
             function {name} return {name}_type is variable v : {name}_type; begin return v; end;"
        ),
    );
    edits.insert_before(subtype.end, &format!(":= {name}"));
}

/// The types and subtypes whose definition, given by where it starts, passes `test`.
fn type_names<'a>(
    project: &'a WorkLibrary,
    test: impl Fn(&Syntax, usize) -> bool,
) -> HashSet<&'a str> {
    let mut names = HashSet::new();
    for syntax in project.syntaxes() {
        for at in 0..syntax.tokens.len() {
            let is_type = ["type", "subtype"].contains(&syntax.key(at));
            if is_type && syntax.key(at + 2) == "is" && test(syntax, at + 3) {
                names.insert(syntax.key(at + 1));
            }
        }
    }
    names
}

/// The names of the types that are vectors of bits.
fn vector_names<'a>(project: &'a WorkLibrary) -> HashSet<&'a str> {
    let standard = [
        "std_logic_vector",
        "std_ulogic_vector",
        "unsigned",
        "signed",
        "bit_vector",
    ];
    let mut names = type_names(project, |syntax, at| standard.contains(&syntax.key(at)));
    names.extend(standard);
    names
}

/// A process or a subprogram whose declarations are being read.
struct Body {
    start: usize,
    variables: Vec<Object>,
}

struct Walk<'a> {
    syntax: &'a Syntax<'a>,
    edits: &'a mut Edits,
    vectors: &'a HashSet<&'a str>,
    infers_latches: bool,
    /// Declared since the last `begin` of an architecture, a block or a generate statement.
    signals: Vec<Object>,
    bodies: Vec<Body>,
}

impl Walk<'_> {
    fn unit(&mut self, extent: Range<usize>) {
        let syntax = self.syntax;
        let mut at = extent.start;
        while at < extent.end {
            let opens = !["end", ":"].contains(&syntax.before(at));
            match syntax.key(at) {
                "signal" | "shared" if opens => {
                    let signals = syntax.objects(at..syntax.end_of(at));
                    self.signals.extend(signals);
                }
                "variable" if opens => {
                    if let Some(body) = self.bodies.last_mut() {
                        body.variables.extend(syntax.objects(at..syntax.end_of(at)));
                    }
                }
                "process" if syntax.before(at) != "end" => {
                    self.bodies.push(Body {
                        start: at,
                        variables: Vec::new(),
                    });
                }
                "function" | "procedure" if opens => {
                    let is = syntax.find(at..extent.end, &["is", ";"]);
                    if syntax.key(is) == "is" && syntax.key(is + 1) != "new" {
                        self.bodies.push(Body {
                            start: at,
                            variables: Vec::new(),
                        });
                    }
                }
                "begin" => match self.bodies.pop() {
                    Some(body) => self.statements(&body, at + 1..self.end_of_body(at, extent.end)),
                    None => self.read_signals(at + 1),
                },
                _ => {}
            }
            at = syntax.skip(at);
        }
    }

    fn end_of_body(&self, begin: usize, limit: usize) -> usize {
        let closes_body = |&at: &usize| {
            self.syntax.key(at) == "end"
                && !["if", "case", "loop"].contains(&self.syntax.key(at + 1))
        };
        (begin..limit).find(closes_body).unwrap_or(limit)
    }

    /// GHDL replaces a latch by `X` unless it has already seen something read it.
    fn read_signals(&mut self, at: usize) {
        let signals = mem::take(&mut self.signals);
        if !signals.is_empty() && !self.infers_latches {
            let reads: String = signals
                .iter()
                .map(|signal| read(self.syntax, signal))
                .collect();
            let process = format!("process ({ALWAYS}) begin {reads} end process;");
            self.edits.insert_before(at, &process);
        }
    }

    fn statements(&mut self, body: &Body, range: Range<usize>) {
        let syntax = self.syntax;
        let is_process = syntax.key(body.start) == "process";
        let clocking = ["rising_edge", "falling_edge", "event", "stable", "wait"];
        let is_clocked =
            (range.clone()).any(|at| clocking.contains(&syntax.key(at)) && !self.edits.omits(at));
        let targets = self.targets(range.clone());
        let in_parts: HashSet<_> = (targets.iter())
            .filter(|&&at| ["(", "."].contains(&syntax.key(at + 1)))
            .map(|&at| syntax.key(at))
            .collect();
        for variable in &body.variables {
            let name = syntax.key(variable.name);
            if is_process && !is_clocked && !self.infers_latches && self.may_be_held(name, &range) {
                self.edits
                    .insert_before(range.start, &read(syntax, variable));
            } else if !is_process
                && in_parts.contains(name)
                && self.may_be_mirrored(variable.name, &variable.value)
            {
                self.edits.insert_before(range.start, &touch(name));
            }
        }
        // When part of a vector is assigned after the whole was assigned a constant, GHDL takes
        // the other bits from the wrong end of the constant. So let it not be a constant.
        for &at in &targets {
            let (name, end) = (syntax.key(at), syntax.end_of(at));
            let operator = self.after_name(at);
            // The same goes for a vector that lies within a record or an array.
            let is_deeper = |other: &usize| {
                syntax.key(*other) == name && self.depth(*other) > self.depth(at).max(1)
            };
            if is_process
                && targets.iter().any(is_deeper)
                && !syntax.reads(operator + 1, &["(", "others", "=>", "'0'"])
            {
                self.edits.insert_before(at, &format!("if {ALWAYS} then"));
                self.edits.insert_before(end, "; end if");
                continue;
            }
            if operator != at + 1
                || !in_parts.contains(name)
                || !self.may_be_mirrored(at, &(at + 2..end))
            {
                continue;
            }
            if syntax.key(at + 1) == ":=" {
                self.edits
                    .insert_before(end, &format!("; {} null", touch(name)));
            } else if is_process {
                self.edits.insert_before(at, &format!("if {ALWAYS} then"));
                self.edits
                    .insert_before(end, &format!("; else {name} <= (others => '0'); end if"));
            }
        }
    }

    /// The end of each index, slice or field that follows the name at `at`.
    fn selections(&self, at: usize) -> impl Iterator<Item = usize> {
        let next = |&at: &usize| match self.syntax.key(at) {
            "(" => Some(self.syntax.skip(at)),
            "." => Some(at + 2),
            _ => None,
        };
        std::iter::successors(next(&(at + 1)), next)
    }

    fn after_name(&self, at: usize) -> usize {
        self.selections(at).last().unwrap_or(at + 1)
    }

    fn depth(&self, at: usize) -> usize {
        self.selections(at).count()
    }

    /// False if a variable is plainly given a value before anything reads it. Reading such a one first
    /// would make GHDL look for a latch in it, which can take for ever.
    fn may_be_held(&self, name: &str, statements: &Range<usize>) -> bool {
        let syntax = self.syntax;
        let mut mentions = statements
            .clone()
            .filter(|&at| syntax.key(at) == name)
            .peekable();
        while let Some(at) = mentions.next() {
            if syntax.key(at + 1) != ":="
                || mentions
                    .peek()
                    .is_some_and(|&next| next < syntax.end_of(at))
            {
                return true;
            }
            let end = syntax.end_of_branch(at);
            while mentions.next_if(|&next| next < end).is_some() {}
        }
        false
    }

    /// Where each assignment to a name, or to an element or slice of one, starts.
    fn targets(&self, range: Range<usize>) -> Vec<usize> {
        let syntax = self.syntax;
        let mut targets = Vec::new();
        let (mut at, mut in_assignment) = (range.start, false);
        while at < range.end {
            let starts =
                ["begin", ";", "then", "else", "loop", "=>", ":"].contains(&syntax.before(at));
            let operator = self.after_name(at);
            let is_keyword = ["if", "elsif", "while", "return", "assert"].contains(&syntax.key(at));
            if starts
                && !in_assignment
                && !is_keyword
                && ["<=", ":="].contains(&syntax.key(operator))
            {
                targets.push(at);
                in_assignment = true;
            }
            in_assignment &= syntax.key(at) != ";";
            at = syntax.skip(at);
        }
        targets
    }

    /// Whether the name at `at` is a vector, and `value` could differ from its mirror image.
    fn may_be_mirrored(&self, at: usize, value: &Range<usize>) -> bool {
        let syntax = self.syntax;
        let declares = |&other: &usize| {
            let rest = (other + 1..)
                .step_by(2)
                .find(|&next| syntax.key(next) != ",");
            syntax.key(other) == syntax.key(at) && rest.is_some_and(|next| syntax.key(next) == ":")
        };
        let is_vector = (0..=at).rfind(declares).is_some_and(|name| {
            let objects = syntax.objects(name..syntax.end_of(name));
            objects
                .first()
                .is_some_and(|o| self.vectors.contains(syntax.key(o.subtype.start)))
        });
        is_vector && !value.is_empty() && !syntax.reads(value.start, &["(", "others"])
    }
}

fn read(syntax: &Syntax, object: &Object) -> String {
    let name = syntax.tokens[object.name].spelling;
    // A design may use two packages that each have an `=` for this type.
    if syntax.key(object.subtype.start) == "std_logic_vector" {
        return format!("if ieee.std_logic_1164.\"=\"({name}, {name}) then null; end if; ");
    }
    format!("if {name} = {name} then null; end if; ")
}

fn touch(name: &str) -> String {
    format!("if {name}'length > 1 then {name}({name}'left) := {name}({name}'left); end if;")
}
