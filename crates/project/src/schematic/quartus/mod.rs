//! Quartus's `.bdf`, in which things are connected by touching, or by having the same name.

mod items;

use super::{Drawing, literal, name_and_range};
use anyhow::{Context, Result, bail, ensure};
use items::{Item, Point};
use ports::Direction;
use regex_lite::Captures;
use std::collections::{BTreeSet, HashMap, VecDeque};
use text::pattern::regex;

struct Connector<'a> {
    ends: Vec<Point>,
    label: Option<&'a str>,
    is_bus: bool,
}

/// A pin, or a symbol's port.
struct Terminal {
    point: Point,
    /// `[left:right]`, if it is a bus.
    range: Option<String>,
}

#[derive(Default)]
struct Sheet<'a> {
    connectors: Vec<Connector<'a>>,
    by_point: HashMap<Point, Vec<usize>>,
    terminals: Vec<Point>,
    /// The points of the wires that have no name, and the range of each that is a bus.
    unnamed: Vec<(BTreeSet<Point>, Option<String>)>,
    /// The bidirectional pin on each net that has one. An `assign` goes only one way, so the
    /// symbols are connected to the pin itself.
    two_way_pins: HashMap<String, String>,
}

pub(super) fn read(text: &str, drawing: &mut Drawing) -> Result<()> {
    let file = items::parse(text)?;
    let mut sheet = Sheet::of(&file);
    for pin in file.all("pin") {
        sheet.add_pin(pin, drawing)?;
    }
    for item in &file.items {
        match item.kind {
            "symbol" => sheet.add_symbol(item, drawing)?,
            "block" => bail!("line {} has a block with conduits", item.line),
            _ => {}
        }
    }
    for (number, (_, range)) in sheet.unnamed.iter().enumerate() {
        drawing.declarations +=
            &format!("wire {} _{number}; ", range.as_deref().unwrap_or_default());
    }
    Ok(())
}

impl<'a> Sheet<'a> {
    fn of(file: &'a Item) -> Self {
        let mut sheet = Self::default();
        for (index, item) in file.all("connector").enumerate() {
            let ends = Vec::from_iter(item.all("pt").filter_map(Item::point));
            for &end in &ends {
                sheet.by_point.entry(end).or_default().push(index);
            }
            sheet.connectors.push(Connector {
                ends,
                label: item.text(0),
                is_bus: item.has("bus"),
            });
        }
        for item in &file.items {
            let pin = (item.kind == "pin").then_some(item);
            for terminal in item.all("port").chain(pin) {
                sheet.terminals.extend(item.place_of(terminal));
            }
        }
        sheet
    }

    /// Two terminals may touch with no wire between them.
    fn is_connected(&self, point: Point) -> bool {
        let there = self.terminals.iter().filter(|other| **other == point);
        self.by_point.contains_key(&point) || there.count() > 1
    }

    /// The labels along a terminal's wire, the nearest first, and the wire's points. A node that
    /// touches a bus is joined to it only by its name.
    fn follow(&self, terminal: &Terminal) -> (Vec<&'a str>, BTreeSet<Point>) {
        let at = |point: Point| {
            let indices = self.by_point.get(&point).into_iter().flatten();
            indices.map(|&index| &self.connectors[index])
        };
        let wants_a_bus = terminal.range.is_some();
        let is_bus =
            wants_a_bus == at(terminal.point).any(|connector| connector.is_bus == wants_a_bus);
        let (mut labels, mut points) = (Vec::new(), BTreeSet::from([terminal.point]));
        let mut pending = VecDeque::from([terminal.point]);
        while let Some(point) = pending.pop_front() {
            for connector in at(point).filter(|connector| connector.is_bus == is_bus) {
                labels.extend(connector.label);
                pending.extend(connector.ends.iter().filter(|&&end| points.insert(end)));
            }
        }
        (labels, points)
    }

    fn net(&mut self, terminal: Terminal, drawing: &mut Drawing) -> Result<String> {
        let (labels, points) = self.follow(&terminal);
        if let Some(nearest) = labels.first() {
            let differs = |it: &&&str| !it.eq_ignore_ascii_case(nearest) && !it.contains('[');
            if let (Some(other), false) = (labels.iter().find(differs), nearest.contains('[')) {
                bail!("one wire is named both `{nearest}` and `{other}`");
            }
            return drawing.label(nearest, None);
        }
        let known = self.unnamed.iter().position(|(other, _)| *other == points);
        let number = known.unwrap_or(self.unnamed.len());
        if known.is_none() {
            self.unnamed.push((points, None));
        }
        let range = &mut self.unnamed[number].1;
        *range = range.take().or(terminal.range);
        Ok(format!("_{number}"))
    }

    fn add_pin(&mut self, pin: &Item, drawing: &mut Drawing) -> Result<()> {
        let name = pin.text(1).context("a pin has no name")?;
        let direction = if pin.has("input") {
            Direction::Input
        } else if pin.has("output") {
            Direction::Output
        } else {
            Direction::Either
        };
        let port = drawing.label(name, Some(direction))?;
        let point = pin.place_of(pin)?;
        if !self.is_connected(point) {
            return Ok(());
        }
        let is_bus = name.contains(['.', ',']);
        let range = is_bus.then(|| format!("[$bits({port})-1:0]"));
        let net = self.net(Terminal { point, range }, drawing)?;
        if direction == Direction::Either {
            self.two_way_pins.insert(net.clone(), port.clone());
        }
        match direction {
            _ if port == net => {}
            Direction::Output => drawing.assign(pin.line, &port, &net),
            _ => drawing.assign(pin.line, &net, &port),
        }
        Ok(())
    }

    fn add_symbol(&mut self, symbol: &Item, drawing: &mut Drawing) -> Result<()> {
        let names = symbol.text(0).zip(symbol.text(1));
        let (kind, name) = names.context("a symbol has no name")?;
        let (mut settings, mut parameters) = (Vec::new(), Vec::new());
        for item in symbol.all("parameter") {
            if let [name, value, ..] = item.words[..]
                && !value.is_empty()
            {
                settings.push((name, value));
                parameters.push((name, value_of(value, item)));
            }
        }
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for port in symbol.all("port").filter(|port| !port.has("unused")) {
            let label = port.text(0).context("a port has no name")?;
            let (port_name, range) = name_and_range(label);
            let range = match range {
                "" => None,
                _ => Some(range_of(range, &settings)?),
            };
            let point = symbol.place_of(port)?;
            if self.is_connected(point) {
                let net = self.net(Terminal { point, range }, drawing)?;
                let net = self.two_way_pins.get(&net).cloned().unwrap_or(net);
                if port.has("input") {
                    inputs.push((port_name, net));
                } else {
                    outputs.push((port_name, net));
                }
            }
        }
        let Some(value) = gate(kind, &inputs) else {
            let ports = [inputs, outputs].concat();
            return drawing.instance(symbol.line, kind, name, &parameters, &ports);
        };
        if let Some((_, net)) = outputs.first() {
            drawing.assign(symbol.line, net, &value);
        }
        Ok(())
    }
}

/// `[left:right]` for `left..right`, with the values of the symbol's parameters in it.
fn range_of(range: &str, settings: &[(&str, &str)]) -> Result<String> {
    let value = |name: &Captures| {
        let mut all = settings.iter();
        let setting = all.find(|(known, _)| known.eq_ignore_ascii_case(&name[0]));
        setting.map_or("?", |(_, value)| value).to_owned()
    };
    let numeric = regex(r"[A-Za-z_]\w*").replace_all(range, value);
    let numeric = numeric.replace("..", ":");
    ensure!(
        numeric.chars().all(|c| "0123456789+-*/() :".contains(c)),
        "the range `{range}` of a port cannot be worked out"
    );
    Ok(if numeric.contains(':') {
        format!("[{numeric}]")
    } else {
        String::new()
    })
}

fn value_of(value: &str, parameter: &Item) -> String {
    let mut types = parameter.all("type").flat_map(|kind| &kind.words);
    let is_binary = types.any(|word| word.ends_with("_BIN"));
    if is_binary && value.chars().all(|c| "01".contains(c)) {
        format!("{}'b{value}", value.len())
    } else {
        literal(value)
    }
}

/// What one of Quartus's own gates gives. As signed numbers, single bits are spread over a bus.
fn gate(kind: &str, inputs: &[(&str, String)]) -> Option<String> {
    let (inversion, operator) = match kind.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "VCC" => return Some("~0".to_owned()),
        "GND" => return Some("0".to_owned()),
        "WIRE" | "LCELL" | "GLOBAL" | "SOFT" | "AND" => ("", " & "),
        "NOT" | "NAND" => ("~", " & "),
        "OR" => ("", " | "),
        "NOR" => ("~", " | "),
        "XOR" => ("", " ^ "),
        "XNOR" => ("~", " ^ "),
        _ => return None,
    };
    let operands = Vec::from_iter(inputs.iter().map(|(_, net)| format!("$signed({net})")));
    (!operands.is_empty()).then(|| format!("{inversion}({})", operands.join(operator)))
}
