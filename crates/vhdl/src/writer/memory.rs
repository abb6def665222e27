//! Finding the ROMs and RAMs, which must be arrays to simulate quickly.

use super::graph::Graph;
use super::update::Update;
use crate::netlist::{Cell, Net};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Anything up to this width is quickest as a plain vector.
const MACHINE_WORD: u32 = 64;

/// The nets to be kept as arrays, each with the width of its words.
pub(super) fn find(graph: &Graph) -> HashMap<Net, u32> {
    let mut reads: BTreeMap<Net, Vec<&Cell>> = BTreeMap::new();
    for cell in &graph.module.cells {
        if cell.kind == "$dyn_extract"
            && let Some(table) = cell.input(0).filter(|net| net.width > MACHINE_WORD)
        {
            reads.entry(graph.source(table)).or_default().push(cell);
        }
    }
    let word_of = |(table, reads): (Net, Vec<&Cell>)| {
        let driver = graph.driver(table)?;
        let accesses = match driver.kind.as_str() {
            "$dff" | "$idff" => ram_accesses(graph, table, driver)?,
            kind if kind.starts_with("$const") => reads,
            _ => return None,
        };
        let sizes = accesses.into_iter().flat_map(|access| sizes(graph, access));
        Some((table, sizes.fold(table.width, greatest_common_divisor)))
    };
    reads.into_iter().filter_map(word_of).collect()
}

/// Every read and write of a register, if it is never used as a whole.
fn ram_accesses<'a>(graph: &Graph<'a>, ram: Net, register: &Cell) -> Option<Vec<&'a Cell>> {
    let mut versions = HashSet::from([ram]);
    for update in Update::of(graph, ram, register.input(1)?)?.flatten() {
        match update {
            Update::Hold => {}
            Update::Insert(cell, _) | Update::Choice(cell, _) => versions.extend(&cell.outputs),
            Update::Set(..) | Update::Parts(..) => return None,
        }
    }
    let is_version = |net: &Net| versions.contains(&graph.source(*net));
    let mut accesses = Vec::new();
    for cell in &graph.module.cells {
        let output = cell.outputs.first();
        let is_alias = output.is_some_and(|&net| graph.source(net) != net);
        if is_alias || !cell.inputs.iter().flatten().any(is_version) {
            continue;
        }
        let is_read = cell.is(&["$dyn_extract", "$extract"]) && graph.source(cell.input(0)?) == ram;
        if !is_read && !output.is_some_and(is_version) {
            return None;
        }
        if is_read || cell.kind == "$dyn_insert" {
            accesses.push(cell);
        }
    }
    let is_output = graph.module.output_nets().any(|(_, net)| is_version(&net));
    (!is_output).then_some(accesses)
}

/// The numbers that a word's width must divide for this access to take whole words.
fn sizes(graph: &Graph, access: &Cell) -> Vec<u32> {
    let (data, index) = match access.kind.as_str() {
        "$dyn_insert" => (access.input(1), access.input(2)),
        _ => (access.outputs.first().copied(), access.input(1)),
    };
    let mut sizes = vec![access.parameter(0), data.map_or(1, |net| net.width)];
    sizes.extend(terms(graph, index).iter().map(|(_, step)| step));
    sizes
}

/// A dynamic offset as a sum of nets, each times a number of bits.
pub(super) fn terms(graph: &Graph, index: Option<Net>) -> Vec<(Net, u32)> {
    let (net, step) = match index.and_then(|net| graph.driver(net)) {
        Some(cell) if cell.kind == "$addidx" => {
            return Vec::from_iter(cell.inputs.iter().flat_map(|&net| terms(graph, net)));
        }
        Some(cell) if cell.kind == "$memidx" => (cell.input(0), cell.parameter(0)),
        _ => (index, 1),
    };
    Vec::from_iter(net.map(|net| (net, step)))
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
