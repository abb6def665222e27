//! Schematics, as Verilog. Each statement keeps the line of what it was drawn as.

mod ise;
mod quartus;

use anyhow::{Context, Result, bail, ensure};
use host::files::{extension, stem};
use std::collections::BTreeMap;
use std::path::Path;
use verilog::names;

/// Far more than any drawing has.
const WIDEST_BUS: u32 = 4096;

/// How to get HDL from the tool that drew a file, if it is of a kind that is drawn.
pub fn how_to_export(path: &Path) -> Option<&'static str> {
    Some(match extension(path).as_str() {
        "bdf" => {
            "in Quartus, choose File > Create/Update > Create HDL Design File from Current File"
        }
        "sch" => {
            "in ISE, run Design Utilities > View HDL Functional Model, and rename the result to .v or .vhd"
        }
        "bd" => "in Vivado, choose Generate Output Products and Create HDL Wrapper",
        "qsys" => "in Platform Designer, choose Generate HDL",
        _ => return None,
    })
}

pub(super) fn is_schematic(path: &Path) -> bool {
    ["bdf", "sch"].contains(&extension(path).as_str())
}

/// Empty for a circuit board's drawing, or whatever else has such an extension.
pub(super) fn as_verilog(path: &Path, text: &str) -> Result<String> {
    let drawing = if text.contains("(header \"graphic\"") {
        quartus::read(text)?
    } else if text.contains("<drawing") && text.contains("<netlist") {
        ise::read(text)?
    } else if text.starts_with("VERSION") && text.contains("BEGIN SCHEMATIC") {
        bail!("it is in the format of ISE 11 or older")
    } else {
        ensure!(!text.trim().is_empty(), "it is empty");
        return Ok(String::new());
    };
    Ok(drawing.verilog(&stem(path)))
}

/// A port or a parameter, and the Verilog for what it is given.
type Pair<'a> = (&'a str, String);

struct Net {
    /// As it was first written. Letter case tells no two apart.
    name: String,
    /// Its highest and lowest bit, if it is a bus.
    bits: Option<(u32, u32)>,
    /// `input`, `output` or `inout`.
    port: Option<&'static str>,
}

#[derive(Default)]
struct Drawing {
    nets: BTreeMap<String, Net>,
    /// Of the nets that have no name.
    declarations: String,
    /// Each with its line.
    statements: Vec<(usize, String)>,
}

impl Drawing {
    /// The Verilog for a name such as `a`, `x[3]` or `a,x[7..0]`.
    fn label(&mut self, label: &str, port: Option<&'static str>) -> Result<String> {
        let mut parts = Vec::new();
        for part in label.split(',') {
            let (name, range) = name_and_range(part.trim());
            let net = self.nets.entry(name.to_lowercase()).or_insert(Net {
                name: identifier(name)?,
                bits: None,
                port,
            });
            net.port = net.port.or(port);
            if range.is_empty() {
                parts.push(net.name.clone());
                continue;
            }
            let (left, right) = range.split_once("..").unwrap_or((range, range));
            let number = |text: &str| text.trim().parse().ok().filter(|&bit| bit < WIDEST_BUS);
            let (left, right): (u32, u32) = number(left)
                .zip(number(right))
                .with_context(|| format!("the range of `{part}` is not in plain numbers"))?;
            let (high, low) = net.bits.unwrap_or((left, left));
            net.bits = Some((high.max(left).max(right), low.min(left).min(right)));
            if left > right {
                parts.push(format!("{}[{left}:{right}]", net.name));
            } else {
                parts.extend((left..=right).map(|bit| format!("{}[{bit}]", net.name)));
            }
        }
        Ok(match &parts[..] {
            [only] => only.clone(),
            _ => format!("{{{}}}", parts.join(", ")),
        })
    }

    fn assign(&mut self, line: usize, net: &str, value: &str) {
        let statement = format!("assign {net} = {value};");
        self.statements.push((line, statement));
    }

    fn verilog(mut self, name: &str) -> String {
        let (mut ports, mut wires) = (Vec::new(), String::new());
        for Net { name, bits, port } in self.nets.values() {
            let range = bits.map_or(String::new(), |(high, low)| format!("[{high}:{low}] "));
            match port {
                Some(direction) => ports.push(format!("{direction} {range}{name}")),
                None => wires += &format!("wire {range}{name}; "),
            }
        }
        let name = identifier(name).unwrap_or_default();
        let (ports, mut line) = (ports.join(", "), 1);
        let mut text = format!("module {name} ({ports}); {wires}{}", self.declarations);
        self.statements.sort_by_key(|(line, _)| *line);
        for (own_line, statement) in self.statements {
            text += &("\n".repeat(own_line - line) + &statement);
            line = own_line;
        }
        text + " endmodule\n"
    }
}

/// `x` and `7..0` from `x[7..0]`.
fn name_and_range(label: &str) -> (&str, &str) {
    let parts = label.trim_end_matches(']').split_once('[');
    parts.unwrap_or((label, ""))
}

fn instance(of: &str, name: &str, parameters: &[Pair], ports: &[Pair]) -> Result<String> {
    let parameters = match parameters {
        [] => String::new(),
        _ => format!("#({})", connections(parameters)?),
    };
    // A symbol may be named as a net is, and an array of them has its range.
    let (name, range) = name.split_at(name.find('[').unwrap_or(name.len()));
    let range = range.replace("..", ":");
    let is_plain = range.chars().all(|c| "0123456789[:]".contains(c));
    ensure!(is_plain, "the range of `{name}` is not in plain numbers");
    let (of, name) = (identifier(of)?, identifier(&format!("{name}_"))?);
    let ports = connections(ports)?;
    Ok(format!("{of} {parameters} {name}{range} ({ports});"))
}

fn connections(pairs: &[Pair]) -> Result<String> {
    let mut items = Vec::new();
    for (name, value) in pairs {
        items.push(format!(".{}({value})", identifier(name)?));
    }
    Ok(items.join(", "))
}

/// The drawing's own text must stay a name, whatever it holds.
fn identifier(name: &str) -> Result<String> {
    let name = name.trim();
    let is_a_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_graphic());
    ensure!(is_a_name, "`{name}` is no name");
    Ok(names::identifier(name))
}

/// A parameter's value: a number as it is, and anything else as a string.
fn literal(value: &str) -> String {
    if value.parse::<f64>().is_ok() && value.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        return value.to_owned();
    }
    format!("\"{}\"", value.replace(['"', '\\', '\n'], ""))
}
