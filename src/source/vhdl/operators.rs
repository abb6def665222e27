//! Replacements for the operators that GHDL 2.0 synthesises wrongly or not at all.
//!
//! A function declared in an architecture hides the one that a `use` clause brings in.

use super::edits::Edits;
use super::project::Project;
use super::syntax::{DesignUnit, Syntax, UnitKind};

/// A function's name, and the rest of its declaration.
type Function = (String, String);

pub(super) fn insert(project: &Project, syntax: &Syntax, edits: &mut Edits) {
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
        {
            if mentions(syntax, unit, name.trim_matches('"'))
                && !is_overloaded(project, &name, &rest)
            {
                edits.insert_before(unit.name + 2, &format!("function {name} {rest}"));
            }
        }
    }
}

/// The packages of `ieee` that an entity or a package uses in either of its halves.
fn ieee_packages<'a>(project: &'a Project, name: &str) -> Vec<&'a str> {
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
fn is_overloaded(project: &Project, name: &str, ours: &str) -> bool {
    project.syntaxes().any(|syntax| {
        let mut theirs =
            (0..syntax.tokens.len()).filter(|&at| syntax.reads(at, &["function", name, "("]));
        theirs.any(|at| {
            let mut types = (at + 2..syntax.skip(at + 2)).filter(|&at| syntax.before(at) == ":");
            types.all(|at| ours.contains(syntax.key(at)) || syntax.key(at) == "natural")
        })
    })
}

fn replacements(package: &str) -> Vec<Function> {
    let mut functions = Vec::new();
    match package {
        "numeric_std" => {
            for vector in ["ieee.numeric_std.unsigned", "ieee.numeric_std.signed"] {
                functions.extend(comparisons(
                    package,
                    vector,
                    "ieee.numeric_std.to_integer(V)",
                    "N",
                ));
            }
            functions.extend([subtraction(package, "ieee.numeric_std.signed"), resize()]);
        }
        // This package makes the integer a signed number, one bit wider than the vector.
        "std_logic_unsigned" => functions.extend(comparisons(
            package,
            LOGIC_VECTOR,
            "ieee.numeric_std.to_integer(ieee.numeric_std.unsigned(V))",
            "(N + 2 ** V'length) mod 2 ** (V'length + 1) - 2 ** V'length",
        )),
        "std_logic_signed" => functions.push(subtraction(package, LOGIC_VECTOR)),
        "std_logic_arith" => functions.push(subtraction(package, "ieee.std_logic_arith.signed")),
        _ => {}
    }
    functions
}

const LOGIC_VECTOR: &str = "ieee.std_logic_1164.std_logic_vector";

/// GHDL cuts the integer to the vector's width, so that `ten_bits < 1024` is never true.
///
/// `from_vector` and `from_number` give the integers to compare, in terms of the operands V and N.
fn comparisons(package: &str, vector: &str, from_vector: &str, from_number: &str) -> Vec<Function> {
    let forms = [
        (
            format!("l : {vector}; r : integer"),
            [from_vector, from_number],
            "l",
            "r",
        ),
        (
            format!("l : integer; r : {vector}"),
            [from_number, from_vector],
            "r",
            "l",
        ),
    ];
    let mut functions = Vec::new();
    for operator in ["=", "/=", "<", "<=", ">", ">="] {
        for (parameters, [left, right], v, n) in &forms {
            let rest = format!(
                "({parameters}) return boolean is begin \
                 if V'length < 30 then return {left} {operator} {right}; \
                 else return ieee.{package}.\"{operator}\"(l, r); end if; end;"
            );
            functions.push((
                format!("\"{operator}\""),
                rest.replace('V', v).replace('N', n),
            ));
        }
    }
    functions
}

/// GHDL swaps the operands of `integer - signed`.
fn subtraction(package: &str, vector: &str) -> Function {
    let rest = format!(
        "(l : integer; r : {vector}) return {vector} is \
         variable wide : {vector}(r'length - 1 downto 0); \
         begin wide := {vector}(ieee.numeric_std.to_signed(l, r'length)); \
         return ieee.{package}.\"-\"(wide, r); end;"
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
