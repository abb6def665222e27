//! Open-drain pins. Elsewhere `'Z'` becomes 0 and drivers are joined by OR. In all that drives a pin
//! with a pull-up, it becomes 1 and they are joined by AND.

use crate::Request;
use crate::netlist::{Cell, Module, Net};
use ports::{Direction, Port};
use std::collections::HashSet;

/// The places of a port's bits that are pulled up.
pub fn bits_of(request: &Request, port: &Port) -> Vec<u32> {
    let is_pulled_up = |&bit: &u32| match port.width {
        1 if (request.is_pulled_up)(&port.name) => true,
        _ => (request.is_pulled_up)(&format!("{}[{}]", port.name, port.index_at(bit))),
    };
    let bits = (0..port.width).filter(|_| port.direction == Direction::Either);
    bits.filter(is_pulled_up).collect()
}

pub fn apply(request: &Request, modules: &mut [Module], ports: &[Port]) {
    let (mut pending, mut seen) = (Vec::new(), HashSet::new());
    for (name, net) in modules[0].output_nets() {
        let port = ports
            .iter()
            .filter(|port| port.name.eq_ignore_ascii_case(name));
        let bits = port.flat_map(|port| bits_of(request, port));
        pending.extend(bits.map(|bit| (0, net, bit)));
    }
    while let Some((module, net, bit)) = pending.pop() {
        let driver = modules[module]
            .cells
            .iter()
            .position(|it| it.outputs.contains(&net));
        let (true, Some(driver)) = (seen.insert((module, net, bit)), driver) else {
            continue;
        };
        let cell = &modules[module].cells[driver];
        if cell.is_instance() {
            let inner = modules.iter().position(|it| it.name == cell.kind);
            let output = cell.outputs.iter().position(|&it| it == net);
            let inside = || {
                Some((
                    inner?,
                    modules[inner?].boundary.as_ref()?.input(output?)?,
                    bit,
                ))
            };
            pending.extend(inside());
        } else {
            pending.extend(
                sources(cell, bit)
                    .into_iter()
                    .map(|(net, bit)| (module, net, bit)),
            );
            pull_up(&mut modules[module].cells[driver], bit);
        }
    }
}

/// The bits whose `'Z'` would come through to this one of a cell's output.
fn sources(cell: &Cell, bit: u32) -> Vec<(Net, u32)> {
    let is_data = |input: usize| match cell.kind.as_str() {
        "$adff" | "$iadff" => input != 0 && input != 2,
        "$dff" | "$idff" | "$mux2" | "$mux4" | "$pmux" | "$tri" => input != 0,
        "$dlatch" => input == 0,
        "$inout" | "$iinout" | "$resolver" | "$wired_and" => true,
        _ => crate::writer::is_signal(cell),
    };
    if let Some(parts) = crate::writer::parts(cell) {
        let holding = parts
            .into_iter()
            .filter(|(at, it)| (*at..at + it.width).contains(&bit));
        return holding.map(|(at, part)| (part, bit - at)).collect();
    } else if cell.kind == "$extract" {
        return Vec::from_iter(cell.input(0).map(|whole| (whole, cell.parameter(0) + bit)));
    }
    let inputs = (0..cell.inputs.len()).filter(|&input| is_data(input));
    inputs
        .filter_map(|input| Some((cell.input(input)?, bit)))
        .collect()
}

fn pull_up(cell: &mut Cell, bit: u32) {
    if cell.kind == "$const_Z" {
        let words = cell.outputs[0].width.div_ceil(32) as usize;
        (cell.kind, cell.parameters) = ("$const_log".to_owned(), [0, u32::MAX].repeat(words));
    }
    match cell.kind.as_str() {
        "$resolver" => cell.kind = "$wired_and".to_owned(),
        "$tri" => cell.kind = "$tri_high".to_owned(),
        // Each word of values is followed by one that marks `'Z'`, where the value is 0, and `'X'`.
        "$const_log" | "$const_UL32" => {
            let at = 2 * (bit / 32) as usize;
            if let Some([values, marks]) = cell.parameters.get_mut(at..at + 2) {
                let floating = *marks & !*values & 1 << (bit % 32);
                (*values, *marks) = (*values | floating, *marks & !floating);
            }
        }
        _ => {}
    }
}
