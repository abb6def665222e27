//! Parameters as Quartus reads them.

use super::code::{Edits, ModuleTokens, Parsed};
use crate::lexer::Token;
use std::ops::Range;

/// Parameters that refer to each other in a circle must come to an end.
const MOST_SUBSTITUTIONS: u32 = 200;

/// A default that every instance overrides is never evaluated, so it may use a name that does
/// not exist.
pub fn mend_unused_defaults(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for module in &code.modules {
        let overrides = code.instances_of(module.name).map(|i| code.overrides(i));
        let overrides: Vec<_> = overrides.collect();
        for (_, name, value) in parameters(code, module) {
            let is_set = |set: &Vec<_>| set.iter().any(|t: &Token| t.text == code.text(name));
            if overrides.is_empty() || !overrides.iter().all(is_set) {
                continue;
            }
            let is_unknown = |&at: &usize| {
                let mentions = code.tokens.iter().filter(|t| t.text == code.text(at));
                let is_operand = ["(", "+", "-", "*", "/"].contains(&code.before(at))
                    || ["+", "-", "*", "/"].contains(&code.text(at + 1));
                let is_call = code.text(at + 1).starts_with(['(', '\'']);
                code.is_word(at) && is_operand && !is_call && mentions.count() == 1
            };
            let unknown = value.filter(is_unknown);
            edits.extend(unknown.map(|at| (code.tokens[at].span(), "1".to_owned())));
        }
    }
    edits
}

/// In `parameter SIZE = SIZE`, the second is the one that is declared outside the modules.
pub fn reach_outer_namesakes(code: &Parsed) -> Edits {
    let all = code
        .modules
        .iter()
        .flat_map(|module| parameters(code, module));
    let namesakes = all
        .filter(|(_, name, value)| value.len() == 1 && code.text(value.start) == code.text(*name));
    namesakes
        .map(|(_, name, value)| (code.span(value), format!("$unit::{}", code.text(name))))
        .collect()
}

/// `Ball.SIZE`, where `Ball` is a module and not an instance, becomes that parameter's value.
pub fn inline_other_modules(code: &Parsed) -> Edits {
    let inlined = |at: usize| {
        let module = module_named_at(code, at)?;
        let value = value_of(code, module, code.text(at + 2), &mut { MOST_SUBSTITUTIONS })?;
        Some((code.span(at..at + 3), value))
    };
    (0..code.tokens.len()).filter_map(inlined).collect()
}

/// The module, if `at` starts `Module.name` and nothing else has the module's name.
fn module_named_at<'c, 'a>(code: &'c Parsed<'a>, at: usize) -> Option<&'c ModuleTokens<'a>> {
    let name = code.text(at);
    if code.text(at + 1) != "." || !code.is_word(at) || code.before(at) == "." {
        return None;
    }
    let module = code.modules.iter().find(|module| module.name == name)?;
    let is_instance = code
        .instances
        .iter()
        .any(|instance| instance.name == name && instance.of.text != "module");
    (!is_instance).then_some(module)
}

/// An expression that means the same anywhere. `None` unless the parameter has one value, and a
/// type that is easily spelt.
fn value_of(code: &Parsed, module: &ModuleTokens, name: &str, budget: &mut u32) -> Option<String> {
    *budget = budget.checked_sub(1)?;
    let (keyword, _, value) = parameters(code, module).find(|(_, at, _)| code.text(*at) == name)?;
    let first = code.declared(keyword).first()?.0;
    let kind: Vec<&str> = (keyword + 1..first).map(|at| code.text(at)).collect();
    let is_overridden = code.instances_of(module.name).any(|instance| {
        let by_position = (instance.parameters).is_some_and(|open| code.text(open + 1) != ".");
        by_position || code.overrides(instance).iter().any(|t| t.text == name)
    });
    if is_overridden {
        return None;
    }
    let (mut text, mut at) = (String::new(), value.start);
    while at < value.end {
        text += code.gap_before(at);
        if let Some(other) = module_named_at(code, at) {
            at += 2;
            text += &value_of(code, other, code.text(at), budget)?;
        } else if code.is_word(at) {
            text += &value_of(code, module, code.text(at), budget)?;
        } else {
            text += code.text(at);
        }
        at += 1;
    }
    match kind[..] {
        [] => {}
        ["int" | "integer"] => return Some(format!("int'({text})")),
        ["[", top, ":", "0", "]"] => {
            let width = top.parse::<u32>().ok()?.checked_add(1)?;
            return Some(format!("$unsigned({width}'({text}))"));
        }
        _ => return None,
    }
    // A parameter's width does not depend on where it is used, and neither does a concatenation's.
    // But a concatenation has no sign and takes no unsized number.
    let is_sized = text.contains('\'') && !text.contains("'s");
    let has_unsized = value.clone().any(|at| {
        code.text(at).starts_with(|c: char| c.is_ascii_digit())
            && !code.text(at + 1).starts_with('\'')
    });
    Some(if is_sized && !has_unsized {
        format!("{{{text}}}")
    } else {
        format!("({text})")
    })
}

/// Where each parameter's keyword, name and value stand.
fn parameters(
    code: &Parsed,
    module: &ModuleTokens,
) -> impl Iterator<Item = (usize, usize, Range<usize>)> {
    let is_keyword = |at: &usize| ["parameter", "localparam"].contains(&code.text(*at));
    module.extent.clone().filter(is_keyword).flat_map(|at| {
        let declared = code.declared(at).into_iter();
        declared.map(move |(name, value)| (at, name, value))
    })
}
