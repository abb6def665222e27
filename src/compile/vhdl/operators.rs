//! Replacements for the operators that GHDL 2.0 synthesises wrongly or not at all.
//!
//! A function declared in an architecture hides the one that a `use` clause brings in.

use super::library::WorkLibrary;
use crate::hdl::vhdl::edits::Edits;
use crate::hdl::vhdl::syntax::{DesignUnit, Syntax, UnitKind};

/// A function's name, and the rest of its declaration.
type Function = (String, String);

pub(super) fn insert(project: &WorkLibrary, syntax: &Syntax, edits: &mut Edits) {
    for unit in &syntax.units {
        if !matches!(unit.kind, UnitKind::Architecture | UnitKind::PackageBody) {
            continue;
        }
        let packages = ieee_packages(project, syntax.key(unit.name));
        edits.insert_before(unit.keyword, "library ieee;");
        for (name, rest) in packages
            .iter()
            .flat_map(|package| replacements(package))
            .chain([abs()])
            .chain(shifts())
        {
            if mentions(syntax, unit, name.trim_matches('"'))
                && !is_overloaded(project, &name, &rest)
            {
                edits.insert_after(unit.name + 1, &format!("function {name} {rest}"));
            }
        }
    }
}

/// The packages of `ieee` that an entity or a package uses in either of its halves.
fn ieee_packages<'a>(project: &'a WorkLibrary, name: &str) -> Vec<&'a str> {
    let mut packages = Vec::new();
    for syntax in project.syntaxes() {
        for unit in syntax
            .units
            .iter()
            .filter(|unit| syntax.key(unit.name) == name)
        {
            for at in unit
                .extent
                .clone()
                .filter(|&at| syntax.reads(at, &["ieee", "."]))
            {
                if syntax.key(at + 2) == "ieee_std_context" {
                    packages.push("numeric_std");
                } else if syntax.key(at + 4) == "all" {
                    packages.push(syntax.key(at + 2));
                }
            }
        }
    }
    packages.sort_unstable();
    packages.dedup();
    packages
}

fn mentions(syntax: &Syntax, unit: &DesignUnit, key: &str) -> bool {
    unit.extent.clone().any(|at| syntax.key(at) == key)
}

/// Whether the user has a function that ours could hide: one whose parameters' types ours names.
fn is_overloaded(project: &WorkLibrary, name: &str, ours: &str) -> bool {
    project.syntaxes().any(|syntax| {
        let mut theirs =
            (0..syntax.tokens.len()).filter(|&at| syntax.reads(at, &["function", name, "("]));
        theirs.any(|at| {
            let mut types = (at + 2..syntax.skip(at + 2)).filter(|&at| syntax.before(at) == ":");
            types.all(|at| {
                let kind = syntax.key(at + usize::from(syntax.key(at) == "in"));
                let mut words = ours.split(|c: char| !c.is_alphanumeric() && c != '_');
                kind == "natural" || words.any(|word| word == kind)
            })
        })
    })
}

fn replacements(package: &str) -> Vec<Function> {
    let mut functions = Vec::new();
    match package {
        "numeric_std" => {
            functions.extend(comparisons("ieee.numeric_std.unsigned", "V", "N"));
            functions.extend(comparisons(SIGNED, "V", "N"));
            functions.extend([subtraction(SIGNED, SIGNED), resize(), division()]);
        }
        "std_logic_unsigned" => {
            // This package makes the integer a signed number, one bit wider than the vector.
            let wrapped = "(N + 2 ** V'length) mod 2 ** (V'length + 1) - 2 ** V'length";
            functions.extend(comparisons(
                LOGIC_VECTOR,
                "ieee.numeric_std.unsigned(V)",
                wrapped,
            ));
            functions.extend(unsigned_vector_operators());
        }
        "std_logic_signed" => functions.push(subtraction(LOGIC_VECTOR, LOGIC_VECTOR)),
        "std_logic_arith" => {
            let signed = "ieee.std_logic_arith.signed";
            functions.extend([signed, LOGIC_VECTOR].map(|result| subtraction(signed, result)));
        }
        _ => {}
    }
    functions
}

const SIGNED: &str = "ieee.numeric_std.signed";
const LOGIC_VECTOR: &str = "ieee.std_logic_1164.std_logic_vector";

/// GHDL cuts the integer to the vector's width, so that `ten_bits < 1024` is never true.
///
/// `numeric` is the vector V as a type of `numeric_std`, and `number` is what the integer N means.
fn comparisons(vector: &str, numeric: &str, number: &str) -> Vec<Function> {
    let integer = format!("ieee.numeric_std.to_integer({numeric})");
    let forms = [
        (
            format!("l : {vector}; r : integer"),
            [&integer, number],
            [numeric, "N"],
            ["l", "r"],
        ),
        (
            format!("l : integer; r : {vector}"),
            [number, &integer],
            ["N", numeric],
            ["r", "l"],
        ),
    ];
    let mut functions = Vec::new();
    for operator in ["=", "/=", "<", "<=", ">", ">="] {
        for (parameters, [left, right], wide, [v, n]) in &forms {
            let rest = format!(
                "({parameters}) return boolean is begin \
                 if V'length < 30 then return {left} {operator} {right}; \
                 else return ieee.numeric_std.\"{operator}\"({}); end if; end;",
                wide.join(", ")
            );
            functions.push((
                format!("\"{operator}\""),
                rest.replace('V', v).replace('N', n),
            ));
        }
    }
    functions
}

/// GHDL cannot apply these to constants, as in `LAST - 1`, but can apply `numeric_std`'s.
fn unsigned_vector_operators() -> Vec<Function> {
    let operand = |name: &str, kind, other: &str| match kind {
        "integer" => {
            format!("ieee.numeric_std.unsigned(ieee.numeric_std.to_signed({name}, {other}'length))")
        }
        _ => format!("ieee.numeric_std.unsigned({name})"),
    };
    let function = |operator: &str, left, right| {
        let (l, r) = (operand("l", left, "r"), operand("r", right, "l"));
        let call = |operator| format!("ieee.numeric_std.\"{operator}\"({l}, {r})");
        let (result, value) = match operator {
            "+" | "-" | "*" => (LOGIC_VECTOR, format!("{LOGIC_VECTOR}({})", call(operator))),
            "/=" => ("boolean", format!("not {}", call("="))),
            _ => ("boolean", call(operator)),
        };
        let rest =
            format!("(l : {left}; r : {right}) return {result} is begin return {value}; end;");
        (format!("\"{operator}\""), rest)
    };
    let on_vectors = ["-", "*", "=", "/=", "<", "<=", ">", ">="];
    let mut functions =
        Vec::from(on_vectors.map(|operator| function(operator, LOGIC_VECTOR, LOGIC_VECTOR)));
    functions.push(function("-", LOGIC_VECTOR, "integer"));
    functions.extend(["+", "-"].map(|operator| function(operator, "integer", LOGIC_VECTOR)));
    functions
}

/// GHDL cannot divide an `unsigned` constant by an integer.
fn division() -> Function {
    let rest = "(l : ieee.numeric_std.unsigned; r : natural) return ieee.numeric_std.unsigned is begin \
         return ieee.numeric_std.\"/\"(l, ieee.numeric_std.to_unsigned(r, 31)); end;";
    ("\"/\"".into(), rest.into())
}

/// GHDL swaps the operands of `integer - signed`.
fn subtraction(vector: &str, result: &str) -> Function {
    let rest = format!(
        "(l : integer; r : {vector}) return {result} is begin return {result}(\
         ieee.numeric_std.\"-\"(ieee.numeric_std.to_signed(l, r'length), {SIGNED}(r))); end;"
    );
    ("\"-\"".into(), rest)
}

/// GHDL drops the sign bit when it narrows a signed number.
fn resize() -> Function {
    let rest = "(arg : ieee.numeric_std.signed; new_size : natural) return ieee.numeric_std.signed is \
         variable narrow : ieee.numeric_std.signed(new_size - 1 downto 0); \
         begin narrow := ieee.numeric_std.resize(arg, new_size); \
         if new_size > 0 and new_size < arg'length then narrow(new_size - 1) := arg(arg'left); end if; \
         return narrow; end;";
    ("resize".into(), rest.into())
}

/// GHDL has no gate for the `abs` of an integer.
fn abs() -> Function {
    let rest = "(l : integer) return integer is begin if l < 0 then return -l; else return l; end if; end;";
    ("\"abs\"".into(), rest.into())
}

/// GHDL has no gates for shifting a `std_logic_vector` or a `bit_vector`.
fn shifts() -> Vec<Function> {
    let mut functions = Vec::new();
    for (operator, function) in [
        ("sll", "shift_left"),
        ("srl", "shift_right"),
        ("rol", "rotate_left"),
        ("ror", "rotate_right"),
    ] {
        let shifted = |vector| {
            format!(
                "{LOGIC_VECTOR}(ieee.numeric_std.{function}(ieee.numeric_std.unsigned({vector}), r))"
            )
        };
        let of_bits = format!(
            "ieee.std_logic_1164.to_bitvector({})",
            shifted("ieee.std_logic_1164.to_stdlogicvector(l)")
        );
        for (vector, value) in [(LOGIC_VECTOR, shifted("l")), ("bit_vector", of_bits)] {
            let rest = format!(
                "(l : {vector}; r : integer) return {vector} is begin return {value}; end;"
            );
            functions.push((format!("\"{operator}\""), rest));
        }
    }
    functions
}
