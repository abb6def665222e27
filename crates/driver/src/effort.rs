//! The work of a search, counted and not timed, so that a busy machine gives the same report.

use crate::Dut;
use anyhow::Result;
use host::threads::with_a_deep_stack;
use signal::units::Clocks;

/// Nodes of a circuit times its clocks: about what one core simulates in a second.
const A_SECOND: u64 = 60_000_000_000;
/// Below this the monitor sets the pace, and above it most nodes are a table's or seldom run.
const NODES: (u64, u64) = (300, 20_000);

/// How many of its clocks count as a second of simulating this design.
pub fn clocks_a_second(dut: &Dut) -> Result<Clocks> {
    let nodes = with_a_deep_stack(|| {
        let (design, connected) = dut.source.design()?;
        Some(design.elaboration(connected)?.video_cone().nodes().len() as u64)
    })?;
    Ok(A_SECOND / nodes.unwrap_or(NODES.1).clamp(NODES.0, NODES.1))
}
