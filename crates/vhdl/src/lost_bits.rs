//! The constants that GHDL 2.0 damages. A literal that is simply assigned is saved, and the rest are refused.
//!
//! If a constant's width is a multiple of 32 and all but its leftmost 32 bits are zero (or all
//! undefined), the netlist has it as zero throughout. Only the source tells the two apart.

use super::library::{WorkLibrary, copy_name};
use super::netlist::{Cell, Net, NetlistModule};
use crate::source::edits::Edits;
use crate::source::lexer::{Kind, Token};
use crate::source::liberties::declare_zero;
use crate::source::syntax::{DesignUnit, Object, Syntax, UnitKind};
use anyhow::{Result, bail};
use diagnostics::{BuildError, Location};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// Those that can put ones at the left end. A small number, such as `to_unsigned` gives, is safe.
const CONVERSIONS: [&str; 6] = [
    "std_logic_vector",
    "unsigned",
    "signed",
    "shift_left",
    "sll",
    "not",
];

/// Each becomes the inverse of its inverse, which GHDL is kept from working out.
pub(super) fn save_literals(syntax: &Syntax, edits: &mut Edits) {
    for unit in syntax
        .units
        .iter()
        .filter(|unit| unit.kind == UnitKind::Architecture)
    {
        let is_damaged = |&at: &usize| {
            is_saved(syntax, at)
                && damaged_width(&syntax.tokens[at])
                    .is_some_and(|width| width > 32 && width.is_multiple_of(32))
        };
        for at in unit.extent.clone().filter(is_damaged) {
            declare_zero(unit, edits);
            edits.wrap(
                at..at + 1,
                "not work.vgabench_helpers.unfolded(not",
                ", vgabench_zero)",
            );
        }
    }
}

fn is_saved(syntax: &Syntax, at: usize) -> bool {
    let is_inside =
        |unit: &DesignUnit| unit.kind == UnitKind::Architecture && unit.extent.contains(&at);
    syntax.before(at) == "<=" && syntax.key(at + 1) == ";" && syntax.units.iter().any(is_inside)
}

pub(super) fn refuse(project: &WorkLibrary, modules: &[NetlistModule]) -> Result<()> {
    let mut widths = HashSet::new();
    let mut uses = Vec::new();
    for module in modules {
        let blanks: HashMap<_, _> = (module.cells.iter())
            .filter(|cell| is_blank(cell))
            .map(|cell| (cell.outputs[0], &cell.place))
            .collect();
        widths.extend(blanks.keys().map(|net| net.width as usize));
        for cell in &module.cells {
            let table = match cell.kind.as_str() {
                "$isignal" | "$ioutput" => cell.input(1),
                "$dyn_extract" | "$signal" => cell.input(0),
                _ => None,
            };
            if let Some(place) = table.and_then(|net| blanks.get(&net)) {
                uses.extend([*place, &cell.place].into_iter().flatten().cloned());
            }
        }
    }
    if widths.is_empty() {
        return Ok(());
    }
    let named = names_at(project, &uses);
    let wide_names = HashSet::from_iter(modules.iter().flat_map(given_a_blank));
    for source in &project.sources {
        let syntax = &source.syntax;
        let table = syntax.declarations().into_iter().find(|object| {
            named.contains(syntax.key(object.name)) && !is_surely_intact(syntax, object)
        });
        let literal = || {
            (0..syntax.tokens.len()).find(|&at| {
                damaged_width(&syntax.tokens[at]).is_some_and(|width| widths.contains(&width))
                    && !is_saved(syntax, at)
            })
        };
        if let Some(at) = table
            .map(|object| object.name)
            .or_else(literal)
            .or_else(|| assigned(project, syntax, &wide_names))
        {
            let message = format!(
                "`{}` cannot be converted faithfully: this GHDL loses the leftmost 32 bits of a \
                 constant that is a multiple of 32 bits wide and otherwise zero; install GHDL 5, make it one \
                 element longer or, if it is all zero, write it with `(others => ...)`",
                syntax.tokens[at].spelling
            );
            bail!(BuildError::at(Some(source.locate(at)), message));
        }
    }
    Ok(())
}

/// The signals and outputs that can take the value of a blank constant after power-up.
fn given_a_blank(module: &NetlistModule) -> Vec<&str> {
    let drivers: HashMap<_, _> = module
        .cells
        .iter()
        .filter_map(|cell| Some((*cell.outputs.first()?, cell)))
        .collect();
    let is_given = |first: Option<Net>| {
        let (mut pending, mut seen) = (Vec::from_iter(first), HashSet::new());
        while let Some(net) = pending.pop() {
            let Some(cell) = drivers.get(&net).filter(|_| seen.insert(net)) else {
                continue;
            };
            let data = match cell.kind.as_str() {
                _ if is_blank(cell) => return true,
                "$signal" | "$isignal" => &[],
                "$idff" | "$iadff" | "$ioutput" => &cell.inputs[..cell.inputs.len() - 1],
                _ => &cell.inputs[..],
            };
            pending.extend(
                data.iter()
                    .flatten()
                    .filter(|input| input.width == net.width),
            );
        }
        false
    };
    let signals = module
        .cells
        .iter()
        .filter(|cell| cell.kind.ends_with("signal"))
        .map(|cell| (&cell.name, cell.input(0)));
    let outputs = module.outputs.iter().zip(
        module
            .boundary
            .iter()
            .flat_map(|boundary| boundary.inputs.iter().copied()),
    );
    signals
        .chain(outputs)
        .filter(|(_, net)| is_given(*net))
        .filter_map(|(name, _)| name.rsplit('.').next())
        .collect()
}

/// One of these names that is given a constant which has to be worked out, and is not plainly zero.
fn assigned(project: &WorkLibrary, syntax: &Syntax, names: &HashSet<&str>) -> Option<usize> {
    let is_constant = |word: &str| {
        project
            .syntaxes()
            .any(|syntax| (0..syntax.tokens.len()).any(|at| syntax.reads(at, &["constant", word])))
    };
    let is_fixed = |at: usize| {
        let word = syntax.key(at);
        !syntax.is_word(at)
            || ["others", "to", "downto"].contains(&word)
            || CONVERSIONS.contains(&word)
            || is_constant(word)
    };
    let may_be_lost = |value: Range<usize>| {
        let is_literal = value.len() == 1 && !syntax.is_word(value.start);
        let is_uniform = syntax.reads(value.start, &["(", "others"]);
        !is_literal
            && !is_uniform
            && value.clone().all(is_fixed)
            && !value.clone().all(|at| is_zero(&syntax.tokens[at]))
    };
    (0..syntax.tokens.len()).find(|&at| {
        let is_target = names.contains(syntax.key(at))
            && ["<=", ":="].contains(&syntax.key(at + 1))
            && [";", "begin", "then", "else", "=>", "loop", "select"].contains(&syntax.before(at));
        is_target
            && syntax
                .split(at + 2..syntax.end_of(at), "else")
                .into_iter()
                .any(|arm| may_be_lost(arm.start..syntax.find(arm, &["when"])))
    })
}

fn is_zero(token: &Token) -> bool {
    match token.kind {
        Kind::Symbol => true,
        Kind::Word => token.key == "others",
        _ => token
            .key
            .trim_start_matches(['x', 'b', 'o'])
            .chars()
            .all(|c| "0_'\"".contains(c)),
    }
}

fn is_blank(cell: &Cell) -> bool {
    ["$const_UB32", "$const_X", "$const_Z"].contains(&cell.kind.as_str())
        && cell.parameter(0) == 0
        && cell
            .outputs
            .first()
            .is_some_and(|net| net.width > 32 && net.width.is_multiple_of(32))
}

/// The names that are declared or indexed on the given lines.
fn names_at<'a>(project: &'a WorkLibrary, places: &[Location]) -> HashSet<&'a str> {
    let mut names = HashSet::new();
    for (source, syntax) in project.syntaxes().enumerate() {
        for (at, token) in syntax.tokens.iter().enumerate() {
            let is_here = |place: &Location| {
                place.line == token.line && place.file.as_os_str() == copy_name(source).as_str()
            };
            if ["(", ":", ","].contains(&syntax.key(at + 1)) && places.iter().any(is_here) {
                names.insert(token.key.as_str());
            }
        }
    }
    names
}

fn is_surely_intact(syntax: &Syntax, object: &Object) -> bool {
    let scalars = ["integer", "natural", "positive", "boolean", "std_logic"];
    scalars.contains(&syntax.key(object.subtype.start))
        || syntax.reads(object.value.start, &["(", "others"])
        || (object.value.clone())
            .all(|at| is_zero(&syntax.tokens[at]) || syntax.key(at + 1) == "=>")
}

/// The width of a literal that has ones in its leftmost 32 bits and nowhere else.
fn damaged_width(token: &Token) -> Option<usize> {
    let (base, digits) = token.key.strip_suffix('"')?.split_once('"')?;
    let bits_each = if base.ends_with('x') { 4 } else { 1 };
    let digits = digits.replace('_', "");
    let (left, rest) = digits.split_at_checked(32 / bits_each)?;
    let is_zero = |digits: &str| digits.bytes().all(|digit| digit == b'0');
    (!is_zero(left) && is_zero(rest)).then_some(digits.len() * bits_each)
}
