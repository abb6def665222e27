//! Quartus's `.bdf`, in which things are connected by touching, or by having the same name.

use super::{Drawing, Pair, instance, literal, name_and_range};
use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use regex_lite::Captures;
use std::collections::{BTreeSet, HashMap, VecDeque};
use text::pattern::regex;

/// A drawing's lists go five deep.
const DEEPEST: usize = 32;

type Point = (i64, i64);

/// One of the nested lists that the file is written in: `(kind words... items...)`
#[derive(Default)]
struct Item<'a> {
    kind: &'a str,
    words: Vec<&'a str>,
    line: usize,
    items: Vec<Item<'a>>,
}

/// The whole file as one item.
fn parse(text: &str) -> Result<Item<'_>> {
    let (mut open, mut line) = (vec![Item::default()], 1);
    let tokens = regex(r#"(?s)/\*.*?\*/|//[^\n]*|"(?:[^"\\]|\\.)*"|[()\n]|[^\s()"]+"#);
    for token in tokens.find_iter(text) {
        let token = token.as_str();
        line += token.matches('\n').count();
        ensure!(
            open.len() < DEEPEST && (token != ")" || open.len() > 1),
            "its brackets do not match, at line {line}"
        );
        let last = open.len() - 1;
        match token {
            "(" => open.push(Item {
                line,
                ..Item::default()
            }),
            ")" => {
                let item = open.remove(last);
                open[last - 1].items.push(item);
            }
            _ if token.starts_with(['/', '\n']) => {}
            _ if open[last].kind.is_empty() => open[last].kind = token,
            _ => open[last].words.push(token.trim_matches('"')),
        }
    }
    ensure!(open.len() == 1, "it ends too soon");
    Ok(open.remove(0))
}

impl<'a> Item<'a> {
    fn all(&self, kind: &'static str) -> impl Iterator<Item = &Self> {
        self.items.iter().filter(move |item| item.kind == kind)
    }

    fn has(&self, kind: &'static str) -> bool {
        self.all(kind).next().is_some()
    }

    /// The words of one of its texts.
    fn text(&self, index: usize) -> Option<&'a str> {
        self.all("text").nth(index)?.words.first().copied()
    }

    fn points(&self, kind: &'static str) -> impl Iterator<Item = Point> {
        let number = |word: &&str| word.parse::<i32>().ok().map(i64::from);
        let point = move |item: &Self| number(item.words.first()?).zip(number(item.words.get(1)?));
        self.all(kind).filter_map(point)
    }

    /// Where on the sheet the point of this item's `part` is.
    fn place_of(&self, part: &Self) -> Result<Point> {
        let lacks = || format!("the {} at line {} has no place", part.kind, part.line);
        let (left, top) = self.points("rect").next().with_context(lacks)?;
        let (x, y) = part.points("pt").next().with_context(lacks)?;
        Ok((left + x, top + y))
    }
}

#[derive(Default)]
struct Sheet<'a> {
    drawing: Drawing,
    /// The connectors that end at each point.
    connectors: HashMap<Point, Vec<&'a Item<'a>>>,
    /// Where the pins and the symbols' ports are.
    terminals: Vec<Point>,
    /// The points of the wires that have no name, and the range of each that is a bus.
    unnamed: Vec<(BTreeSet<Point>, Option<String>)>,
    /// The bidirectional pin on each net that has one. An `assign` goes only one way, so the
    /// symbols are connected to the pin itself.
    two_way_pins: HashMap<String, String>,
}

pub(super) fn read(text: &str) -> Result<Drawing> {
    let (file, mut sheet) = (parse(text)?, Sheet::default());
    for connector in file.all("connector") {
        for end in connector.points("pt") {
            sheet.connectors.entry(end).or_default().push(connector);
        }
    }
    for item in &file.items {
        for terminal in item.all("port").chain((item.kind == "pin").then_some(item)) {
            sheet.terminals.extend(item.place_of(terminal));
        }
    }
    for pin in file.all("pin") {
        sheet.add_pin(pin)?;
    }
    for item in &file.items {
        match item.kind {
            "symbol" => sheet.add_symbol(item)?,
            "block" => bail!("line {} has a block with conduits", item.line),
            _ => {}
        }
    }
    for (number, (_, range)) in sheet.unnamed.into_iter().enumerate() {
        sheet.drawing.declarations += &format!("wire {} _{number}; ", range.unwrap_or_default());
    }
    Ok(sheet.drawing)
}

impl<'a> Sheet<'a> {
    /// The labels along a terminal's wire, the nearest first, and the wire's points. A node that
    /// touches a bus is joined to it only by its name.
    fn follow(&self, start: Point, wants_a_bus: bool) -> (Vec<&'a str>, BTreeSet<Point>) {
        let at = |point: Point| self.connectors.get(&point).into_iter().flatten();
        let is_bus = wants_a_bus == at(start).any(|connector| connector.has("bus") == wants_a_bus);
        let (mut labels, mut points) = (Vec::new(), BTreeSet::from([start]));
        let mut pending = VecDeque::from([start]);
        while let Some(point) = pending.pop_front() {
            for connector in at(point).filter(|connector| connector.has("bus") == is_bus) {
                labels.extend(connector.text(0));
                pending.extend(connector.points("pt").filter(|&end| points.insert(end)));
            }
        }
        (labels, points)
    }

    /// The net of a terminal, unless nothing touches it. One that is a bus has a `[left:right]`.
    fn net(&mut self, point: Point, range: Option<String>) -> Result<Option<String>> {
        // Two terminals may touch with no wire between them.
        let there = self.terminals.iter().filter(|other| **other == point);
        if !self.connectors.contains_key(&point) && there.count() < 2 {
            return Ok(None);
        }
        let (labels, points) = self.follow(point, range.is_some());
        if let Some(nearest) = labels.first() {
            let differs = |it: &&&str| !it.eq_ignore_ascii_case(nearest) && !it.contains('[');
            if let (Some(other), false) = (labels.iter().find(differs), nearest.contains('[')) {
                bail!("one wire is named both `{nearest}` and `{other}`");
            }
            return self.drawing.label(nearest, None).map(Some);
        }
        let known = self.unnamed.iter().position(|(other, _)| *other == points);
        let number = known.unwrap_or(self.unnamed.len());
        if known.is_none() {
            self.unnamed.push((points, None));
        }
        self.unnamed[number].1 = self.unnamed[number].1.take().or(range);
        Ok(Some(format!("_{number}")))
    }

    fn add_pin(&mut self, pin: &Item) -> Result<()> {
        let name = pin.text(1).context("a pin has no name")?;
        let one_way = ["input", "output"].into_iter().find(|way| pin.has(way));
        let port = self.drawing.label(name, one_way.or(Some("inout")))?;
        let is_bus = name.contains(['.', ',']);
        let range = is_bus.then(|| format!("[$bits({port})-1:0]"));
        let Some(net) = self.net(pin.place_of(pin)?, range)? else {
            return Ok(());
        };
        match one_way {
            _ if port == net => {}
            Some("output") => self.drawing.assign(pin.line, &port, &net),
            _ => self.drawing.assign(pin.line, &net, &port),
        }
        if one_way.is_none() {
            self.two_way_pins.insert(net, port);
        }
        Ok(())
    }

    fn add_symbol(&mut self, symbol: &Item) -> Result<()> {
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
            if let Some(net) = self.net(symbol.place_of(port)?, range)? {
                let net = self.two_way_pins.get(&net).cloned().unwrap_or(net);
                if port.has("input") {
                    inputs.push((port_name, net));
                } else {
                    outputs.push((port_name, net));
                }
            }
        }
        if let Some(value) = gate(kind, &inputs) {
            if let Some((_, net)) = outputs.first() {
                self.drawing.assign(symbol.line, net, &value);
            }
        } else {
            let statement = instance(kind, name, &parameters, &[inputs, outputs].concat())?;
            self.drawing.statements.push((symbol.line, statement));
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
    let range = numeric.contains(':').then(|| format!("[{numeric}]"));
    Ok(range.unwrap_or_default())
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
fn gate(kind: &str, inputs: &[Pair]) -> Option<String> {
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
    let mut operands = inputs.iter().map(|(_, net)| format!("$signed({net})"));
    (!inputs.is_empty()).then(|| format!("{inversion}({})", operands.join(operator)))
}
