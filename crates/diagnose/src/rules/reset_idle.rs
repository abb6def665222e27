//! A reset that does nothing.

use crate::board::Board;
use diagnostics::{Code, Finding};
use ports::{Bit, Direction};

pub fn check(board: &mut Board) -> Option<Finding> {
    // A missing module may use it.
    let elaboration = board.elaboration.filter(|_| board.design.is_whole())?;
    let simulator = &board.connected.simulator;
    let (circuit, ports) = (elaboration.circuit, &simulator.ports);
    let outputs = (0..ports.len()).filter(|&port| ports[port].direction != Direction::Input);
    let outputs = Vec::from_iter(outputs.flat_map(|port| Bit::all_of(port, ports)));
    let cone = elaboration.cone(&outputs);
    let mut unused = simulator.inputs().map(|(port, _)| port).collect::<Vec<_>>();
    unused.retain(|&port| !cone.has(elaboration.signal(port)));
    // A board's template declares every input that the board has, so there an unused one means nothing.
    let mut resets = simulator.resets.iter().map(|reset| reset.bit);
    let reset = resets.find(|reset| unused == [reset.port])?;
    let name = board.name(reset);
    let message = format!("the reset {name} does nothing: it reaches no output");
    let mut finding = Finding::warning(Code::Reset, message)
        .help("connect it to the registers that it should clear, or remove the port");
    let place = circuit.signals[elaboration.signal(reset.port)].place;
    if !circuit.is_converted(place) {
        (finding.location, finding.column) = (circuit.location(place), circuit.column(place));
    }
    Some(finding)
}
