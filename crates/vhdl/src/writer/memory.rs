//! Finding the ROMs and RAMs, which must be arrays to simulate quickly.

use super::graph::Graph;
use super::update::Update;
use crate::netlist::{Cell, Net};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Anything up to this width is quickest as a plain vector.
const MACHINE_WORD: u32 = 64;

/// A read of a variable asks each write before it, so their number is bounded.
const MOST_VERSIONS: usize = 12;

/// The nets to be kept as arrays, each with the width of its words.
pub fn find(graph: &Graph) -> HashMap<Net, u32> {
    let mut reads: BTreeMap<Net, Vec<&Cell>> = BTreeMap::new();
    for cell in graph.module.all(&["$dyn_extract"]) {
        if let Some(table) = cell.input(0).filter(|net| net.width > MACHINE_WORD) {
            reads.entry(behind(graph, table)).or_default().push(cell);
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
        Some((table, sizes.fold(table.width, gcd)))
    };
    reads.into_iter().filter_map(word_of).collect()
}

/// The register of which a net may be a version, with some words written; or else the net's source.
pub fn behind(graph: &Graph, net: Net) -> Net {
    let earlier = |cell: &&Cell| {
        let input = match cell.kind.as_str() {
            "$dyn_insert" => cell.input(0),
            "$mux2" | "$pmux" => cell.input(1),
            _ => None,
        };
        graph.driver(graph.source(input?))
    };
    let cells = std::iter::successors(graph.driver(graph.source(net)), earlier);
    let register = cells
        .take(MOST_VERSIONS)
        .find(|it| it.is(&["$dff", "$idff"]));
    register.map_or(graph.source(net), |cell| cell.outputs[0])
}

/// Every read and write of a register, if it is never used as a whole.
fn ram_accesses<'a>(graph: &Graph<'a>, ram: Net, register: &Cell) -> Option<Vec<&'a Cell>> {
    let mut versions = HashSet::from([ram]);
    let mut pending = vec![Update::of(graph, ram, register.input(1)?)?];
    while let Some(update) = pending.pop() {
        match update {
            Update::Hold => {}
            Update::Through(cell, inner) if !cell.kind.starts_with("$concat") => {
                versions.extend(&cell.outputs);
                pending.extend(inner);
            }
            _ => return None,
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
        let is_read = cell.is(&["$dyn_extract", "$extract"])
            && (graph.source(cell.input(0)?) == ram
                || versions.len() <= MOST_VERSIONS && is_version(&cell.input(0)?));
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

/// What an access writes or reads.
pub fn data(access: &Cell) -> Option<Net> {
    match access.kind.as_str() {
        "$dyn_insert" => access.input(1),
        _ => access.outputs.first().copied(),
    }
}

/// The numbers that a word's width must divide for this access to take whole words.
fn sizes(graph: &Graph, access: &Cell) -> Vec<u32> {
    let index = access.input(if access.kind == "$dyn_insert" { 2 } else { 1 });
    let mut sizes = vec![access.parameter(0), data(access).map_or(1, |net| net.width)];
    sizes.extend(terms(graph, index).iter().map(|(_, step)| step));
    sizes
}

/// A dynamic offset as a sum of nets, each times a number of bits.
pub fn terms(graph: &Graph, index: Option<Net>) -> Vec<(Net, u32)> {
    let (net, step) = match index.and_then(|net| graph.driver(net)) {
        Some(cell) if cell.kind == "$addidx" => {
            return Vec::from_iter(cell.inputs.iter().flat_map(|&net| terms(graph, net)));
        }
        Some(cell) if cell.kind == "$memidx" => (cell.input(0), cell.parameter(0)),
        _ => (index, 1),
    };
    Vec::from_iter(net.map(|net| (net, step)))
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}
