//! The variables of every instance, with their types.

use super::dump::{Dump, Entry};
use super::expressions::constant;
use circuit::Op;
use hdl::variables::{Shape, Type, Variable};
use verilator::source_name;
use vhdl::{ModuleNames, Names};

pub(super) struct Walk<'a> {
    pub dump: &'a Dump<'a>,
    /// What the modules that were made from VHDL declare there.
    pub vhdl: &'a Names,
    pub found: Vec<Variable>,
}

/// `None` unless the module was made from VHDL.
pub(super) fn names_of<'a>(vhdl: &'a Names, module: &Entry) -> Option<&'a ModuleNames> {
    let own = source_name(module.name());
    // We may have put a word before a module's name, or Verilator its parameters after it.
    let plain = (own.strip_prefix("vgabench_")).or(own.rsplit_once("__").map(|it| it.0));
    vhdl.get(&own).or_else(|| vhdl.get(plain?))
}

impl Walk<'_> {
    /// `name` is what goes before the names of an instance's variables, and `member` before their members.
    pub fn module(&mut self, module: &Entry, name: &str, member: &str) {
        let Some(names) = names_of(self.vhdl, module) else {
            return self.scope(module, name, member);
        };
        self.found.extend(names.variables.iter().map(|it| Variable {
            name: format!("{name}{}", it.name),
            member: format!("{member}{}", it.member),
            ..it.clone()
        }));
        for cell in self.dump.children(module) {
            if let Some(label) = names.labels.get(&source_name(cell.name()))
                && let Some(inner) = self.dump.target(cell)
            {
                let member = format!("{member}{}__DOT__", cell.name());
                self.module(inner, &format!("{name}{label}."), &member);
            }
        }
    }

    fn scope(&mut self, within: &Entry, name: &str, member: &str) {
        for entry in self.dump.children(within) {
            let own = || source_name(&entry.name().replace("__BRA__", "[").replace("__KET__", "]"));
            let own_member = || format!("{member}{}", entry.name());
            match entry.kind {
                "FUNC" | "TASK" | "ASSIGN" | "ASSIGNW" | "ASSIGNDLY" => {}
                "VAR" if entry.says("GENVAR") || entry.says("IFACEREF") => {}
                "VAR" if own().starts_with("vgabench_") || own().starts_with("__V") => {}
                "VAR" => self.found.push(Variable {
                    name: format!("{name}{}", own()),
                    member: own_member(),
                    word: entry.width,
                    kind: self.kind(entry).unwrap_or_default(),
                    is_vhdl: false,
                    part_from: None,
                }),
                "CELL" => self.instances(entry, &format!("{name}{}", own()), &own_member()),
                "BEGIN" | "GENBLOCK" if !entry.name().is_empty() => {
                    let mut name = name.to_owned();
                    if !entry.says("[UNNAMED]") || own().ends_with(']') {
                        name += &(own() + ".");
                    }
                    self.scope(entry, &name, &(own_member() + "__DOT__"));
                }
                _ => self.scope(entry, name, member),
            }
        }
    }

    fn instances(&mut self, cell: &Entry, name: &str, member: &str) {
        let Some(module) = self.dump.target(cell) else {
            return;
        };
        let ranges = self.dump.slot(cell, 3).into_iter();
        let ends = ranges.flat_map(|range| self.dump.children(range));
        let mut suffixes = vec![(String::new(), String::new())];
        if let [a, b] = Vec::from_iter(ends.filter_map(number))[..] {
            let suffix = |index| (format!("[{index}]"), format!("__BRA__{index}__KET__"));
            suffixes = (a.min(b)..=a.max(b)).map(suffix).collect();
        }
        for (index, encoded) in suffixes {
            let member = match module.kind {
                "IFACE" => format!("vlSymsp->TOP__{member}{encoded}."),
                _ => format!("{member}{encoded}__DOT__"),
            };
            self.module(module, &format!("{name}{index}."), &member);
        }
    }

    /// The type that an entry has, or is.
    fn kind(&self, entry: &Entry) -> Option<Type> {
        let (width, is_signed) = (u64::from(entry.width), entry.is_signed);
        let ends = |text: &str| {
            let (left, right) = text.split_once('[')?.1.split_once(']')?.0.split_once(':')?;
            Some((left.parse::<i64>().ok()?, right.parse::<i64>().ok()?))
        };
        let inner = || self.kind(self.dump.type_of(entry)?);
        let children = self.dump.children(entry);
        let shape = match entry.kind {
            "BASICDTYPE" if width == 0 || entry.says("kwd=string") => return None,
            "BASICDTYPE" => match entry.rest.split_once("range=") {
                Some((_, range)) => return Some(Type::vector(ends(range)?, is_signed)),
                None => Shape::Scalar(Vec::new()),
            },
            "PACKARRAYDTYPE" => Type::row(Shape::Vector, ends(entry.shape)?, inner()?).shape,
            "UNPACKARRAYDTYPE" => {
                let (a, b) = ends(entry.shape)?;
                return Some(Type::row(Shape::Array, (a.max(b), a.min(b)), inner()?));
            }
            "ENUMDTYPE" => {
                let named = |item: &&Entry| {
                    let value = number(self.dump.children(item).last()?)?;
                    Some((value, source_name(item.name())))
                };
                let items = children.iter().filter(|it| it.kind == "ENUMITEM");
                Shape::Scalar(items.filter_map(named).collect())
            }
            "STRUCTDTYPE" | "UNIONDTYPE" if entry.says("[PACKED]") => {
                let (mut fields, mut end) = (Vec::new(), width);
                for member in children {
                    let offset = end.checked_sub(member.width.into())?;
                    fields.push((source_name(member.name()), offset, self.kind(member)?));
                    if entry.kind == "STRUCTDTYPE" {
                        end = offset;
                    }
                }
                Shape::Record(fields)
            }
            "VAR" | "REFDTYPE" | "MEMBERDTYPE" | "PARAMTYPEDTYPE" => return inner(),
            _ => return None,
        };
        Some(Type {
            width,
            is_signed,
            shape,
        })
    }
}

/// `None` if it has an `x` or a `z`.
fn number(entry: &Entry) -> Option<i128> {
    match constant(entry.name())? {
        Op::Constant { value, ignored: 0 } => value.try_into().ok(),
        _ => None,
    }
}
