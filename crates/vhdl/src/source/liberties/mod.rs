//! What the vendors' tools accept though VHDL forbids it. Most edits are made only on a line that
//! GHDL has objected to.

mod attributes;
mod instances;
mod numbers;
mod processes;
mod reals;
mod slices;
mod vectors;

pub use attributes::spell_out_attributes;
pub use numbers::declare_zero;
pub use reals::{REALS, reals_to_replace, replace_reals};
pub use vectors::slice_conversions;

use super::edits::Edits;
use super::syntax::Syntax;
use super::{choices, clocks};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Liberty {
    /// A choice depends on a generic.
    LooseChoice,
    /// The choices cover `0` and `1`, but not `X` and the rest; or a port map only part of a port.
    NoOthers,
    SignalInInitialValue,
    /// `counter'high` of a number.
    BoundOfScalar,
    /// `to_unsigned(-2, 10)`, or a constant beyond its target's range: in an aggregate, or `even_alone`.
    OutOfRange {
        even_alone: bool,
    },
    /// `(N - 1 downto 4 => '1', others => '0')`, where `N` is a generic.
    LooseAggregate,
    /// `a(0 to n) = b(0 to n)`, where `n` is a signal.
    VaryingSlice,
    /// A subprogram's parameters have other ranges in its body than in its declaration.
    Nonconforming,
    /// An attribute, which only advises synthesis, is given to something that is declared elsewhere.
    StrayAttribute,
    /// `end process name;` where the statement has no name.
    StrayEndLabel,
    /// The signal of this name has a second driver: in a `when others` that no value is left for, a
    /// signal or an output that nothing drives, or a RAM's other port.
    SecondDriver(String),
    /// Statements come before a process's `wait`, or it has neither that nor a sensitivity list.
    LateWait,
    /// `clk => not clk`
    ExpressionAsActual,
    /// A port and what it is connected to are numbers of different ranges, or a `buffer` and an `out`.
    Mismatch(String),
    /// `return (others => '0')` of a vector that has no length.
    ZerosOfNoLength,
    /// GHDL lacks an operator, and these functions take its place.
    Lacking(Vec<&'static str>),
    /// Somewhere vectors of different lengths may be put in order, which these functions do.
    UnequalVectors(Vec<&'static str>),
    /// A slice of a fixed length, at a place that takes more than a sum to compute.
    MovingSlice,
    /// Somewhere there may be a slice whose place varies.
    MovingSliceSomewhere,
    /// A procedure of the architecture assigns a signal that is not its parameter.
    ProcedureOutsideProcess,
    /// A register gets its default, or its reset, before the `if` of its clock.
    DefaultBeforeEdge,
    /// A process tests its clock's edge in some other way that GHDL makes no register of.
    OddClocking,
    /// Somewhere there may be such a process.
    OddClockingSomewhere,
    /// `(a when c else b)` as an operand, which only VHDL-2019 has.
    ConditionalOperand,
    /// `'0'` with no `use` of the package that has it.
    UnusedLogic,
    /// A vector is assigned to one of another length, which GHDL may have named.
    Length(Option<usize>),
    /// A component has other types than its entity. They are converted apart, and joined bit by bit.
    OtherTypes,
    /// `numeric_std` and `std_logic_arith` are both used, and each has an `unsigned`.
    RivalPackages,
    /// A vector has no range but that of its initial value.
    Unconstrained,
    /// A name that VHDL-2008 or `std_logic_arith` keeps for itself.
    NewKeyword,
    /// Nothing is connected to the input of this name.
    OpenInput(String),
}

/// The package that the edits call on.
pub const HELPERS: &str = include_str!("helpers.vhd");

impl Liberty {
    /// `all` are all the files, and `blamed` is the position of the one with the line.
    pub fn mend(
        &self,
        syntax: &Syntax,
        all: &[&Syntax],
        (blamed, line): (usize, usize),
        edits: &mut Edits,
    ) {
        match self {
            Self::OpenInput(name) => return instances::default_to_zero(syntax, name, edits),
            Self::UnequalVectors(functions) => {
                return vectors::declare_order(syntax, functions, all, edits);
            }
            Self::MovingSliceSomewhere => return slices::fix_varying(syntax, edits),
            Self::OddClockingSomewhere => return clocks::hide_edge(syntax, None, edits),
            Self::OtherTypes => return instances::hide_entity(syntax, all[blamed], line, edits),
            Self::NewKeyword => return rename_keywords(all[blamed], line, edits),
            _ if !std::ptr::eq(syntax, all[blamed]) => return,
            _ => {}
        }
        let unit = syntax
            .units
            .iter()
            .rfind(|unit| syntax.tokens[unit.keyword].line <= line);
        let here = (0..syntax.tokens.len()).filter(|&at| syntax.tokens[at].line == line);
        match self {
            Self::LooseChoice => choices::rewrite(syntax, line, edits),
            Self::NoOthers => {
                choices::end_with_others(syntax, line, edits);
                instances::connect_rest(syntax, line, all, edits);
            }
            Self::SignalInInitialValue => numbers::use_initial_values(syntax, line, edits),
            Self::BoundOfScalar => here.for_each(|at| numbers::spell_out_bound(syntax, at, edits)),
            Self::LooseAggregate => vectors::build_aggregates(syntax, line, edits),
            Self::VaryingSlice => here.for_each(|at| slices::compare_slices(syntax, at, edits)),
            Self::Nonconforming => processes::conform(syntax, line, edits),
            Self::StrayAttribute => {
                for at in
                    here.filter(|&at| syntax.key(at) == "attribute" && syntax.key(at + 2) == "of")
                {
                    edits.omit(at..syntax.end_of(at) + 1, String::new());
                }
            }
            Self::StrayEndLabel => {
                let is_a_label = |&at: &usize| {
                    syntax.key(at.wrapping_sub(2)) == "end" && syntax.key(at + 1) == ";"
                };
                here.filter(is_a_label).for_each(|at| edits.replace(at, ""));
            }
            Self::MovingSlice => here.for_each(|at| slices::fix_length(syntax, at, edits)),
            Self::SecondDriver(signal) => {
                choices::drop_dead_others(syntax, signal, all, edits);
                processes::drop_idle_driver(syntax, signal, edits);
                instances::open_idle_outputs(syntax, signal, all, edits);
                processes::join_ports(syntax, signal, edits);
            }
            Self::LateWait => processes::wait_first(syntax, line, edits),
            Self::OutOfRange { even_alone } => {
                for at in here.clone() {
                    numbers::wrap_constants(syntax, at, *even_alone, edits);
                    numbers::cut_literal(syntax, at, edits);
                }
                for at in here.filter(|&at| syntax.reads(at, &["to_unsigned", "("])) {
                    edits.replace(at, "ieee.numeric_std.unsigned(ieee.numeric_std.to_signed");
                    edits.insert_after(syntax.skip(at + 1) - 1, ")");
                }
            }
            Self::ExpressionAsActual => instances::name_actuals(syntax, line, None, all, edits),
            Self::Mismatch(port) => instances::name_actuals(syntax, line, Some(port), all, edits),
            Self::ProcedureOutsideProcess => processes::move_into_processes(syntax, line, edits),
            Self::DefaultBeforeEdge => {
                processes::clock_defaults(syntax, line, edits);
                processes::reset_last(syntax, line, edits);
            }
            Self::OddClocking => clocks::hide_edge(syntax, Some(line), edits),
            Self::ConditionalOperand => choices::call_for_operands(syntax, edits),
            Self::RivalPackages => numbers::choose_package(syntax, edits),
            Self::Unconstrained => vectors::constrain(syntax, line, edits),
            Self::ZerosOfNoLength => here.for_each(|at| vectors::size_zeros(syntax, at, edits)),
            Self::Length(length) => here.for_each(|at| vectors::fit(syntax, at, *length, edits)),
            Self::UnusedLogic => unit.into_iter().for_each(|unit| {
                edits.wrap(
                    unit.keyword..unit.name,
                    "library ieee; use ieee.std_logic_1164.all;",
                    "",
                )
            }),
            Self::Lacking(functions) => {
                for (unit, function) in unit
                    .iter()
                    .flat_map(|unit| functions.iter().map(move |f| (unit, f)))
                {
                    edits.wrap(unit.name..unit.name + 2, "", function);
                }
            }
            Self::OpenInput(_)
            | Self::OtherTypes
            | Self::NewKeyword
            | Self::MovingSliceSomewhere
            | Self::UnequalVectors(_)
            | Self::OddClockingSomewhere => {}
        }
    }
}

fn rename_keywords(blamed: &Syntax, line: usize, edits: &mut Edits) {
    const NEW: &str = "assume context cover default force parameter property protected release restrict sequence small_int strong";
    for word in NEW.split(' ').filter(|word| {
        blamed
            .tokens
            .iter()
            .any(|token| token.line == line && token.key == *word)
    }) {
        edits.rename(word);
    }
}

/// The value of each arm, if `at` is the `<=` or `:=` of an assignment or a declaration.
fn assigned_values(syntax: &Syntax, at: usize) -> Vec<Range<usize>> {
    const CONDITIONS: [&str; 3] = ["if", "elsif", "when"];
    const STATEMENTS: [&str; 6] = [";", "then", "else", "begin", "loop", "=>"];
    if !["<=", ":="].contains(&syntax.key(at)) {
        return Vec::new();
    }
    let mut words = (0..at).rev().map(|at| syntax.key(at));
    let start = words.find(|word| CONDITIONS.contains(word) || STATEMENTS.contains(word));
    if start.is_some_and(|word| CONDITIONS.contains(&word)) {
        return Vec::new();
    }
    let arms = syntax.split(at + 1..syntax.end_of(at), "else").into_iter();
    let values = arms.map(|arm| arm.start..syntax.find(arm, &["when", "after"]));
    values.filter(|value| !value.is_empty()).collect()
}
