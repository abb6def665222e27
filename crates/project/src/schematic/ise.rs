//! ISE's `.sch`, which holds a netlist beside its drawing.

use super::{Drawing, Pair, instance, literal};
use anyhow::{Context, Result};
use roxmltree::Node;
use text::xml::{self, attribute, elements, elements_with};

pub(super) fn read(text: &str) -> Result<Drawing> {
    let (document, mut drawing) = (xml::parse(text)?, Drawing::default());
    let netlist = elements(document.root(), "netlist").next();
    let netlist = netlist.context("it has no netlist")?;
    let ranged = |name: &str| name.replace('(', "[").replace(')', "]").replace(':', "..");
    for port in elements(netlist, "port") {
        let direction = match attribute(port, "polarity") {
            "Input" => "input",
            "Output" => "output",
            _ => "inout",
        };
        drawing.label(&ranged(attribute(port, "name")), Some(direction))?;
    }
    let declaration_bytes = text.len() - document.input_text().len();
    for block in elements(netlist, "block") {
        let before = &text[..declaration_bytes + block.range().start];
        let line = 1 + before.matches('\n').count();
        let mut ports = Vec::new();
        for pin in elements(block, "blockpin").filter(|pin| pin.has_attribute("signalname")) {
            let name = attribute(pin, "name").split('(').next().unwrap_or_default();
            let net = drawing.label(&ranged(attribute(pin, "signalname")), None)?;
            ports.push((name, net));
        }
        match (attribute(block, "symbolname"), &ports[..]) {
            ("constant", [(_, net)]) => {
                let setting = elements_with(block, "attr", ("name", "CValue")).next();
                let value = setting.and_then(hexadecimal);
                drawing.assign(line, net, &value.context("a constant has no value")?);
            }
            // A title block, or the like.
            (_, []) => {}
            (symbol, _) => {
                let parameters = Vec::from_iter(elements(block, "attr").filter_map(parameter));
                let name = ranged(attribute(block, "name"));
                let statement = instance(symbol, &name, &parameters, &ports)?;
                drawing.statements.push((line, statement));
            }
        }
    }
    Ok(drawing)
}

/// The attributes that ISE passes to Verilog as parameters are marked `dp:1`.
fn parameter<'a>(setting: Node<'a, '_>) -> Option<Pair<'a>> {
    let marks = |key| elements(setting, "trait").map(move |mark| attribute(mark, key));
    marks("verilog").find(|mark| mark.contains("dp:1"))?;
    let value = if marks("valuetype").any(|kind| kind.starts_with("BitVector")) {
        hexadecimal(setting)?
    } else {
        literal(attribute(setting, "value"))
    };
    Some((attribute(setting, "name"), value))
}

fn hexadecimal(setting: Node) -> Option<String> {
    let digits = attribute(setting, "value");
    let is_number = !digits.is_empty() && digits.chars().all(|c| c.is_ascii_hexdigit());
    is_number.then(|| format!("{}'h{digits}", 4 * digits.len()))
}
