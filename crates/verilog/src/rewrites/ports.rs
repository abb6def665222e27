//! Declarations of ports.

use super::Pass;
use crate::lexer::Kind;
use crate::tree::{DIRECTIONS, Declaration, Declarator, Instance, Level, Scope, Tree};
use std::collections::{BTreeMap, BTreeSet};

const VARIABLES: [&str; 3] = ["reg", "wire", "logic"];

/// If the value cannot move, the declaration stays as it is, and Verilator names it.
pub(super) fn move_input_defaults(tree: &Tree, pass: &mut Pass) {
    for module in tree.modules() {
        let inputs = (module.outer_declarations()).filter(|each| tree.keyword(each) == "input");
        let inputs = inputs.flat_map(Declaration::scalars);
        for input in inputs.filter(|input| !input.value.is_empty()) {
            let mut open = Vec::from_iter(tree.instances_of(module));
            open.retain(|instance| !connects(tree, module, instance, input));
            // A name in the value would mean something else outside its module.
            let is_literal = !input.value.clone().any(|at| tree.is(at, Kind::Word));
            if (open.iter()).all(|each| is_literal && tree.names(each.ports).next().is_some()) {
                let (name, value) = (tree.word(input.name), tree.spell(input.value.clone()));
                for instance in open {
                    let start = tree.span_of(instance.ports).end;
                    pass.replace(start..start, format!(".{name}({value}), "));
                }
                pass.replace(tree.span(input.name + 1..input.value.end), "");
            }
        }
    }
}

fn connects(tree: &Tree, module: &Scope, instance: &Instance, port: &Declarator) -> bool {
    let name = tree.word(port.name);
    let named = Vec::from_iter(tree.names(instance.ports).map(|at| tree.word(at)));
    if !named.is_empty() {
        return named.contains(&name) || named.contains(&"*");
    }
    let ports = tree.split(tree.inside(module.ports)).into_iter();
    let mut connected = ports.take(tree.items(instance.ports).count());
    connected.any(|item| tree.has(item, &[name]))
}

/// The port alone will do, since `LENIENT` lets it serve as a `reg` or as a `wire`.
pub(super) fn drop_repeated_genvars(tree: &Tree, pass: &mut Pass) {
    for module in tree.modules() {
        let mut declared = BTreeSet::new();
        for at in module.extent.clone() {
            let is_one = [0, 1, 3].map(|by| tree.word(at + by)) == ["generate", "genvar", ";"];
            if is_one && !declared.insert(tree.word(at + 2)) {
                pass.replace(tree.span(at + 1..at + 4), "");
            }
        }
    }
}

pub(super) fn drop_redeclarations(tree: &Tree, pass: &mut Pass) {
    let sign_and_range = |declaration: &Declaration| {
        let words = tree.words(declaration.prefix.clone()).skip(1);
        Vec::from_iter(words.filter(|word| !VARIABLES.contains(word)))
    };
    for module in tree.modules() {
        let mut ports = BTreeMap::new();
        for each in module.outer_declarations() {
            if DIRECTIONS.contains(&tree.keyword(each)) {
                ports.extend(tree.scalar_names(each).map(|name| (name, each)));
            }
        }
        // A statement that also declares an array is left alone.
        let variables = module.outer_declarations().filter(|each| {
            VARIABLES.contains(&tree.keyword(each))
                && tree.word(each.end) == ";"
                && each.names.iter().all(|name| !name.is_array)
        });
        for declaration in variables {
            let repeats = |each: &Declarator| {
                ports.get(tree.word(each.name)).is_some_and(|port| {
                    (port.level == Level::Header || port.end > declaration.end)
                        && sign_and_range(port) == sign_and_range(declaration)
                })
            };
            let prefix = tree.spell(declaration.prefix.clone());
            let statements = declaration.names.iter().map(|each| {
                let item = tree.spell(each.name..each.value.end);
                match tree.keyword(declaration) {
                    _ if !repeats(each) => format!("{prefix} {item};"),
                    _ if each.value.is_empty() => String::new(),
                    "wire" => format!("assign {item};"),
                    _ => format!("initial {item};"),
                }
            });
            if declaration.names.iter().any(repeats) {
                let whole = tree.span(declaration.prefix.start..declaration.end + 1);
                pass.replace(whole, String::from_iter(statements));
            }
        }
    }
}

pub(super) fn drop_repeated_names(tree: &Tree, pass: &mut Pass) {
    let all = tree.declarations();
    for declaration in all.filter(|each| DIRECTIONS.contains(&tree.keyword(each))) {
        let mut seen = BTreeSet::new();
        for each in declaration.scalars() {
            if !seen.insert(tree.word(each.name)) && each.value.is_empty() {
                pass.replace(tree.span(each.name - 1..each.name + 1), "");
            }
        }
    }
}
