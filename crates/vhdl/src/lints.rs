//! What is wrong in the VHDL and no longer shows in the Verilog.

use super::library::WorkLibrary;
use super::netlist::{Cell, NetlistModule};
use crate::source::sensitivity::incomplete_lists;
use crate::source::syntax::UnitKind;
use hdl::lints::{Lint, LintKind};
use std::collections::HashMap;

const COMPARISONS: [&str; 6] = ["$eq", "$ne", "$ult", "$ule", "$ugt", "$uge"];

pub(super) fn of(project: &WorkLibrary, modules: &[NetlistModule]) -> Vec<Lint> {
    let ports_of = |entity: &str| {
        let found = project.unit(UnitKind::Entity, entity).into_iter();
        Vec::from_iter(found.flat_map(|(syntax, name)| {
            let ports = syntax.interface(name, "port").into_iter();
            ports.map(|port| syntax.key(port.name).to_owned())
        }))
    };
    let mut lints = Vec::new();
    for source in &project.sources {
        let lists = incomplete_lists(&source.syntax, ports_of).into_iter();
        lints.extend(lists.map(|list| Lint {
            file: source.label.clone().into(),
            lines: list.lines,
            what: LintKind::NotListed(list.missing),
        }));
    }
    for module in modules {
        lints.extend(out_of_reach(project, module));
    }
    lints
}

/// GHDL gives such a number the vector's width, but still prints all of its value.
fn out_of_reach(project: &WorkLibrary, module: &NetlistModule) -> Vec<Lint> {
    let cells = module.cells.iter();
    let drivers: HashMap<_, _> = cells
        .filter_map(|cell| Some((*cell.outputs.first()?, cell)))
        .collect();
    let lint = |cell: &Cell| {
        let (vector, number) = (cell.input(0)?, drivers.get(&cell.input(1)?)?);
        let (name, limit) = (&drivers.get(&vector)?.name, u128::from(number.parameter(0)));
        let is_it = number.kind == "$const_UB32"
            && limit.unbounded_shr(vector.width) > 0
            && limit < 1 << 31;
        let what = LintKind::OutOfReach {
            name: name.clone(),
            width: vector.width,
            limit,
        };
        let place = project.labelled(cell.place.as_ref())?;
        (is_it && !name.contains('%')).then(|| Lint::new(place, what))
    };
    let cells = module.cells.iter();
    cells
        .filter(|cell| COMPARISONS.contains(&cell.kind.as_str()))
        .filter_map(lint)
        .collect()
}
