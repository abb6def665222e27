//! `inout` pins that a register drives.

use super::Pass;
use crate::lexer::Kind;
use crate::names::plain;
use crate::tree::{Assignment, Declaration, Tree};

/// The register takes `z` as 0, and a twin takes it as 1. The pin floats while they differ.
pub(super) fn float_registered_pins(tree: &Tree, pass: &mut Pass) {
    let is_z = |at: usize| tree.is(at, Kind::Number) && tree.word(at).contains(['z', 'Z']);
    let sets = |each: &Assignment, name: &str| matches!(&each.targets[..], [only] if tree.words(only.clone()).eq([name]));
    for module in tree.modules() {
        let is_a_pin =
            |each: &&Declaration| tree.keyword(each) == "inout" && !tree.is_declared(each, &["["]);
        let pins = module.declarations.iter().filter(is_a_pin);
        for pin in pins.flat_map(|each| tree.scalar_names(each)) {
            let is_the_link = |&at: &usize| {
                tree.before(at) == "="
                    && tree.before(at - 1) == pin
                    && [",", ";"].contains(&tree.word(at + 1))
            };
            let assigns = module.bodies().filter(|each| each.keyword == "assign");
            let link = assigns
                .flat_map(|each| each.extent.clone())
                .find(is_the_link);
            let register = link.map_or(pin, |at| tree.word(at));
            let mut writes = tree.assignments(module, |each| each.keyword != "assign");
            writes.retain(|each| sets(each, register));
            if !writes.iter().any(|each| each.value.clone().any(is_z)) {
                continue;
            }
            let [own, twin] = ["held", "twin"].map(|role| format!("_{}_{role}", plain(pin)));
            let low = if link.is_none() { &own } else { register };
            for each in writes {
                let rest = |level| {
                    let word = |at| {
                        let word = tree.word(at);
                        let word = if is_z(at) {
                            &word.replace(['z', 'Z'], level)
                        } else {
                            word
                        };
                        [tree.gap_before(at), word].concat()
                    };
                    String::from_iter((each.targets[0].end..each.extent.end).map(word))
                };
                let both = format!("begin {low} {} {twin} {} end", rest("0"), rest("1"));
                pass.replace(tree.span(each.extent.clone()), both);
            }
            for each in module.outer_declarations().flat_map(Declaration::scalars) {
                if tree.word(each.name) == register && each.value.clone().any(is_z) {
                    let value = if link.is_some() { "= 0" } else { "" };
                    pass.replace(tree.span(each.name + 1..each.value.end), value);
                }
            }
            let level = format!("{low} == {twin} ? {twin} : 1'bz");
            let mut added = format!("reg {twin} = 1; ");
            match link {
                Some(at) => pass.replace(tree.span_of(at), level),
                None => added += &format!("reg {own} = 0; assign {pin} = {level}; "),
            }
            let end = tree.span_of(module.extent.end - 1).start;
            pass.replace(end..end, added);
        }
    }
}
