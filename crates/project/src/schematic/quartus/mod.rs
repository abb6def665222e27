//! Quartus's `.bdf`, in which things are connected by touching, or by having the same name.

mod items;

use super::{Drawing, literal};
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
    let items = items::parse(text)?;
    let mut sheet = Sheet::of(&items);
    for pin in items.iter().filter(|item| item.kind == "pin") {
        sheet.add_pin(pin, drawing)?;
    }
    for item in &items {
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
    fn of(items: &'a [Item]) -> Self {
        let connector = |item: &'a Item| Connector {
            ends: item.all("pt").filter_map(Item::point).collect(),
            label: item.text(0),
            is_bus: item.has("bus"),
        };
        let connectors = Vec::from_iter(
            items
                .iter()
                .filter(|item| item.kind == "connector")
                .map(connector),
        );
        let mut by_point = HashMap::<_, Vec<_>>::new();
        for (index, connector) in connectors.iter().enumerate() {
            for &end in &connector.ends {
                by_point.entry(end).or_default().push(index);
            }
        }
        let pins = items
            .iter()
            .filter(|item| item.kind == "pin")
            .map(|pin| pin.place_of(pin));
        let ports = items
            .iter()
            .flat_map(|symbol| symbol.all("port").map(|port| symbol.place_of(port)));
        Self {
            connectors,
            by_point,
            terminals: pins.chain(ports).flatten().collect(),
            unnamed: Vec::new(),
            two_way_pins: HashMap::new(),
        }
    }

    /// Two terminals may touch with no wire between them.
    fn is_connected(&self, point: Point) -> bool {
        self.by_point.contains_key(&point)
            || self
                .terminals
                .iter()
                .filter(|other| **other == point)
                .count()
                > 1
    }

    /// The labels along a terminal's wire, the nearest first, and the wire's points. A node that
    /// touches a bus is joined to it only by its name.
    fn follow(&self, terminal: &Terminal) -> (Vec<&'a str>, BTreeSet<Point>) {
        let at = |point: Point| {
            self.by_point
                .get(&point)
                .into_iter()
                .flatten()
                .map(|&index| &self.connectors[index])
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
            let other = labels
                .iter()
                .find(|other| !other.eq_ignore_ascii_case(nearest) && !other.contains('['));
            if let (Some(other), false) = (other, nearest.contains('[')) {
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
        let range = name
            .contains(['.', ','])
            .then(|| format!("[$bits({port})-1:0]"));
        let terminal = Terminal {
            point: pin.place_of(pin)?,
            range,
        };
        if !self.is_connected(terminal.point) {
            return Ok(());
        }
        let net = self.net(terminal, drawing)?;
        if direction == Direction::Either {
            self.two_way_pins.insert(net.clone(), port.clone());
        }
        let (target, source) = if direction == Direction::Output {
            (port, net)
        } else {
            (net, port)
        };
        if target != source {
            drawing
                .statements
                .push((pin.line, format!("assign {target} = {source};")));
        }
        Ok(())
    }

    fn add_symbol(&mut self, symbol: &Item, drawing: &mut Drawing) -> Result<()> {
        let (kind, name) = symbol
            .text(0)
            .zip(symbol.text(1))
            .context("a symbol has no name")?;
        let settings = symbol
            .all("parameter")
            .filter_map(|item| Some((*item.words.first()?, *item.words.get(1)?, item)));
        let settings = Vec::from_iter(settings.filter(|(_, value, _)| !value.is_empty()));
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for port in symbol.all("port").filter(|port| !port.has("unused")) {
            let label = port.text(0).context("a port has no name")?;
            let (port_name, range) = label
                .trim_end_matches(']')
                .split_once('[')
                .unwrap_or((label, ""));
            let range = (!range.is_empty())
                .then(|| range_of(range, &settings))
                .transpose()?;
            let point = symbol.place_of(port)?;
            if self.is_connected(point) {
                let net = self.net(Terminal { point, range }, drawing)?;
                let net = self.two_way_pins.get(&net).cloned().unwrap_or(net);
                if port.has("input") {
                    &mut inputs
                } else {
                    &mut outputs
                }
                .push((port_name, net));
            }
        }
        if let Some(value) = gate(kind, &inputs) {
            drawing.statements.extend(
                outputs
                    .first()
                    .map(|(_, net)| (symbol.line, format!("assign {net} = {value};"))),
            );
            return Ok(());
        }
        let parameters = Vec::from_iter(
            settings
                .iter()
                .map(|(name, value, item)| (*name, value_of(value, item))),
        );
        drawing.instance(
            symbol.line,
            kind,
            name,
            &parameters,
            &[inputs, outputs].concat(),
        )
    }
}

/// `[left:right]` for `left..right`, with the values of the symbol's parameters in it.
fn range_of(range: &str, settings: &[(&str, &str, &Item)]) -> Result<String> {
    let value = |name: &Captures| {
        let setting = settings
            .iter()
            .find(|(known, ..)| known.eq_ignore_ascii_case(&name[0]));
        setting.map_or("?", |(_, value, _)| value).to_owned()
    };
    let numeric = regex(r"[A-Za-z_]\w*")
        .replace_all(range, value)
        .replace("..", ":");
    let is_plain = numeric
        .chars()
        .all(|c| c.is_ascii_digit() || "+-*/() :".contains(c));
    ensure!(
        is_plain,
        "the range `{range}` of a port cannot be worked out"
    );
    Ok(if numeric.contains(':') {
        format!("[{numeric}]")
    } else {
        String::new()
    })
}

fn value_of(value: &str, parameter: &Item) -> String {
    let is_binary = parameter
        .all("type")
        .any(|kind| kind.words.iter().any(|word| word.ends_with("_BIN")));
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
