//! Names whose letter case does not matter: of vendors' parts, and between Verilog and VHDL.

use super::StandIn;
use super::code::{Edits, Parsed};
use crate::lexer::tokens;

pub fn match_case(code: &Parsed, caseless: &[String], stand_in: StandIn) -> Edits {
    let mut edits = Edits::new();
    for instance in &code.instances {
        let is_it = |name: &str| name.eq_ignore_ascii_case(instance.of.text);
        let ports = code.named_in(instance.ports);
        let alike = code.modules.iter().filter(|module| is_it(module.name));
        let words: Vec<&str> = match alike.max_by_key(|module| module.name == instance.of.text) {
            Some(module) if caseless.iter().any(|name| is_it(name)) => {
                module.extent.clone().map(|at| code.text(at)).collect()
            }
            Some(_) => continue,
            None => match stand_in(
                instance.of.text,
                &Vec::from_iter(ports.iter().map(|port| port.text)),
            ) {
                Some(text) if !ports.is_empty() => tokens(text)
                    .iter()
                    .map(|token| token.text)
                    .take_while(|word| *word != ";")
                    .collect(),
                _ => continue,
            },
        };
        let names = [ports, code.overrides(instance)].concat();
        for name in names.into_iter().chain([instance.of]) {
            // The first mention of a port or a parameter is its declaration.
            let spelt = (words.iter().find(|word| **word == name.text)).or_else(|| {
                words
                    .iter()
                    .find(|word| word.eq_ignore_ascii_case(name.text))
            });
            edits.extend(spelt.map(|spelt| (name.span(), (*spelt).to_owned())));
        }
    }
    edits
}
