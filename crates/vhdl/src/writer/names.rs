//! What a module's signals and instances are called in the VHDL, and where they are in the Verilog.

use super::{Writer, hierarchy, range};
use crate::netlist::{Named, Net};
use crate::source::{Class, Kind, Node, Object, Syntax};
use crate::types::Types;
use anyhow::Result;
use hdl::variables::{Shape, Type, Variable};
use itertools::Itertools;
use std::collections::{BTreeMap, HashMap};

/// By the module's name in the Verilog.
pub type Names = BTreeMap<String, ModuleNames>;

#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct ModuleNames {
    pub variables: Vec<Variable>,
    /// Each instance's label, by its name in the Verilog.
    pub labels: BTreeMap<String, String>,
}

/// The members that hold the signals which are kept.
pub const KEPT: [&str; 2] = ["_kept_*", "_*_words"];

/// The entity that a module was made from.
struct Origin<'a> {
    /// It and its architectures.
    units: Vec<(&'a Syntax, &'a Node)>,
    generics: HashMap<&'a str, i64>,
}

impl<'a> Writer<'a> {
    pub fn names(&mut self) -> Result<ModuleNames> {
        let Some(origin) = self.origin() else {
            return Ok(ModuleNames::default());
        };
        let cells = self.graph.module.cells.iter().enumerate();
        let label = |(at, it)| (hierarchy::label(at, it), self.path(&origin, &it.name));
        Ok(ModuleNames {
            labels: cells.filter(|it| it.1.is_instance()).map(label).collect(),
            variables: self.variables(&origin)?,
        })
    }

    /// GHDL names a module below the top after its entity and the values of its generics.
    fn origin(&self) -> Option<Origin<'a>> {
        let (request, name) = (self.request, self.graph.module.name.to_lowercase() + "_");
        let entities = request
            .all(Kind::Entity)
            .map(|(file, it)| file.key(it.name));
        let fitting = entities.filter(|key| name.starts_with(&format!("{key}_")));
        let key = fitting.max_by_key(|key| key.len())?;
        let entity = request.named(Kind::Entity, key)?;
        let is_an_integer = |it: &&Object| ["integer", "natural", "positive"].contains(&&*it.mark);
        let integers = Vec::from_iter(entity.generics().filter(is_an_integer));
        let values = name[key.len()..].split('_').flat_map(str::parse::<u64>);
        let (values, mut generics) = (Vec::from_iter(values), HashMap::new());
        for (at, generic) in integers.iter().enumerate() {
            let mut given = request.generics.iter();
            let value = match given.rfind(|it| it.0.eq_ignore_ascii_case(&generic.key)) {
                _ if values.len() == integers.len() => Some(values[at] as i64),
                _ if !self.is_top() => None,
                Some((_, value)) => value.parse().ok(),
                None => Types::new(request, &generics).number(entity.syntax, generic.value.clone()),
            };
            generics.extend(value.map(|value| (&*generic.key, value)));
        }
        let units = |file: &'a Syntax| file.units_named(key).map(move |unit| (file, unit));
        let units = request.syntaxes().flat_map(units).collect();
        Some(Origin { units, generics })
    }

    /// Lists the signals, ports and variables, and gives a member to each that is to be kept.
    fn variables(&mut self, origin: &Origin<'a>) -> Result<Vec<Variable>> {
        let mut variables = Vec::new();
        for signal in &self.graph.module.signals {
            let Some(kind) = self.type_of(origin, signal) else {
                continue;
            };
            let (net, mut member) = (self.graph.source(signal.net), String::new());
            let word = self.memories.get(&net).copied();
            if signal.is_among(self.request.keeps) {
                self.place = signal.place;
                member = self.keep(net, word, variables.len())?;
            } else if word.is_some() {
                member = super::storage::array_name(net);
            }
            let whole = Variable {
                name: self.path(origin, &signal.name),
                member,
                word: word.unwrap_or(net.width),
                kind,
                is_vhdl: true,
                part_from: None,
            };
            // What reads one element or field may be wired straight to that one's register.
            let parts = self.graph.driver(net).and_then(super::graph::parts);
            for (first, part) in parts.into_iter().flatten().filter(|_| !signal.is_a_port) {
                let is_a_register = self
                    .graph
                    .driver(part)
                    .is_some_and(|it| it.kind.ends_with("dff"));
                if is_a_register && !self.graph.names.contains_key(&self.graph.source(part)) {
                    variables.push(Variable {
                        member: self.name_of(self.graph.source(part)),
                        part_from: Some(first.into()),
                        ..whole.clone()
                    });
                }
            }
            variables.push(whole);
        }
        Ok(variables)
    }

    fn keep(&mut self, net: Net, word: Option<u32>, number: usize) -> Result<String> {
        if let Some(word) = word {
            return self.declared_array(net, word);
        }
        let (name, value) = (format!("_kept_{number}"), self.wire(net));
        self.state(format!("wire {} {name} = {value};", range(net.width)));
        Ok(name)
    }

    /// `None` unless the user declared it, outside a subprogram.
    fn type_of(&self, origin: &Origin<'a>, signal: &Named) -> Option<Type> {
        // A port that is a record has a net for each field.
        let (name, field) = match signal.name.split_once('.') {
            Some((port, field)) if signal.is_a_port => (port, Some(field)),
            _ => (signal.name.rsplit('.').next()?, None),
        };
        let declared = origin.units.iter().flat_map(|&(file, unit)| {
            let is_it = move |it: &&Object| {
                it.key.eq_ignore_ascii_case(name)
                    && unit.extent.contains(&it.name)
                    && (it.class == Class::Port) == signal.is_a_port
                    && !matches!(
                        file.nodes[it.owner].kind,
                        Kind::Component | Kind::Subprogram
                    )
            };
            file.objects.iter().filter(is_it).map(move |it| (file, it))
        });
        let line = signal.place.map_or(0, |place| place.line);
        let (file, object) = declared.min_by_key(|(file, it)| file.line(it.name).abs_diff(line))?;
        let types = Types::new(self.request, &origin.generics);
        let width = signal.net.width.into();
        let mut kind = types.of((file, object.subtype.clone()), &[], Some(width));
        if let (Some(field), Some(Shape::Record(fields))) = (field, kind.clone().map(|it| it.shape))
        {
            let own = fields
                .into_iter()
                .find(|it| it.0.eq_ignore_ascii_case(field));
            kind = own.map(|(_, _, kind)| kind);
        }
        Some(kind.filter(|kind| kind.width == width).unwrap_or_default())
    }

    /// GHDL writes `%2` for the second turn of a `generate`, and some such number for a missing label.
    fn path(&self, origin: &Origin<'a>, name: &str) -> String {
        let (mut path, mut label) = (String::new(), "");
        for word in name.split('.') {
            match word.strip_prefix('%').and_then(|it| it.parse().ok()) {
                Some(turn) => path += &self.index(origin, label, turn),
                None => path += &format!(".{word}"),
            }
            label = word;
        }
        path.trim_start_matches('.').to_owned()
    }

    /// Such as `[4]`, or nothing if the label is no loop's. Loops in different places may share one.
    fn index(&self, origin: &Origin<'a>, label: &str, turn: i64) -> String {
        let (label, mut indices) = (label.to_lowercase(), Vec::new());
        for &(file, unit) in &origin.units {
            for Node { extent, head, .. } in file.all_in(&unit.extent, Kind::Generate) {
                if file.reads(extent.start, &[&label, ":", "for"]) {
                    let types = Types::new(self.request, &origin.generics);
                    indices.push(match types.range((file, head.start + 2..head.end)) {
                        Some((Some(left), _, true)) => Some(left + turn - 1),
                        Some((Some(left), _, false)) => Some(left - turn + 1),
                        _ => None,
                    });
                }
            }
        }
        match indices.into_iter().dedup().collect_vec()[..] {
            [] => String::new(),
            [Some(index)] => format!("[{index}]"),
            _ => format!("[#{turn}]"),
        }
    }
}
