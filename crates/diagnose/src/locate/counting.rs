//! The slip that keeps the counters from scanning lines: the one without which, for a few lines,
//! hsync has its lengths and the vertical count advances once a line.

use super::guesses::{Guess, Prior};
use super::{Suspect, Suspects, syncs};
use anyhow::Result;
use circuit::{Circuit, Machine, SignalId, Slice};
use signal::Timing;
use simulation::design::Elaboration;
use simulation::sim::Script;

/// Nodes evaluated for one finding.
const MOST_WORK: u64 = 40_000_000;
const MOST_CLOCKS_A_PIXEL: u64 = 5;

/// The clocks a pixel that the design's clock and the timing call for, if that is known.
pub(super) struct Pace {
    pub clocks: Option<u64>,
    /// Otherwise another pace is merely less likely.
    pub is_at_fault: bool,
}

struct Bench<'a> {
    start: Machine<'a>,
    clock: SignalId,
    hsync: Slice,
    /// The vertical counter, and how far it goes in a line. It may count the whole frame's pixels.
    lines: (SignalId, u128),
    timing: &'a Timing,
    most_clocks: u64,
    work: u64,
}

pub(super) fn suspects(
    elaboration: &Elaboration,
    script: &Script,
    timing: &Timing,
    pace: Pace,
) -> Result<Suspects> {
    let (circuit, mut suspects) = (&elaboration.circuit, Suspects::default());
    let ([Some(across), Some(down)], hsync) = (
        elaboration.counters(),
        elaboration.slice(elaboration.sync(0)),
    ) else {
        return Ok(suspects);
    };
    let watched = [hsync.clone(), circuit.whole(down)];
    let probe = elaboration.probe(&watched);
    let Some(clock) = probe.clock() else {
        return Ok(suspects);
    };
    let mut bench = Bench {
        start: probe.states(script, &[0])?.remove(0),
        clock,
        hsync,
        lines: (
            down,
            if across == down {
                timing.horizontal.total().into()
            } else {
                1
            },
        ),
        timing,
        most_clocks: pace.clocks.unwrap_or(0).max(MOST_CLOCKS_A_PIXEL),
        work: 0,
    };

    bench.start.rest();
    let mut as_it_is = bench.start.clone();
    as_it_is.watch_nodes(None);
    if bench.scans_lines(&mut as_it_is).is_some() && !pace.is_at_fault {
        let length = u128::from(timing.vertical.total()) * bench.lines.1;
        suspects.add_best(wrong_ends(circuit, down, length as i128));
        return Ok(suspects);
    }
    let nodes = circuit
        .live_cone(&watched, &as_it_is.seen.unwrap_or_default())
        .nodes();
    let mut guesses = Guess::all(circuit, &nodes, &[1, -1], &[]);
    guesses.retain(|guess| guess.prior(circuit) != Prior::Omitted);
    let (mut at_its_pace, mut at_another) = (Vec::new(), Vec::new());
    for guess in guesses {
        if bench.work > MOST_WORK {
            suspects.likely = at_its_pace;
            return Ok(suspects);
        }
        let mut machine = bench.start.clone();
        machine.alter(guess.node, guess.change);
        match bench.scans_lines(&mut machine) {
            Some(clocks) if pace.clocks == Some(clocks) => at_its_pace.push(guess.suspect(circuit)),
            Some(_) if !pace.is_at_fault => at_another.push(guess.suspect(circuit)),
            _ => {}
        }
    }
    suspects.add_best(if at_its_pace.is_empty() {
        at_another
    } else {
        at_its_pace
    });
    Ok(suspects)
}

/// The limit or the start of a count, if one of them makes it one longer or shorter than `length`.
fn wrong_ends(circuit: &Circuit, counter: SignalId, length: i128) -> Vec<Suspect> {
    let [limit] = &circuit.limits_of(counter)[..] else {
        return Vec::new();
    };
    match length - 1 - limit.threshold() as i128 {
        0 => syncs::starts_but_zero(circuit, counter),
        by @ (1 | -1) => vec![Suspect {
            place: circuit.nodes[limit.node].place,
            by: Some(by),
        }],
        _ => Vec::new(),
    }
}

impl Bench<'_> {
    /// With how many clocks a pixel. `None` as soon as the machine is seen not to.
    fn scans_lines(&mut self, machine: &mut Machine) -> Option<u64> {
        let outcome = self.watch(machine);
        self.work += machine.work - self.start.work;
        outcome
    }

    fn watch(&self, machine: &mut Machine) -> Option<u64> {
        let (total, pulse) = (
            u64::from(self.timing.horizontal.total()),
            u64::from(self.timing.horizontal.pulse),
        );
        let level =
            |machine: &Machine| Some(machine.get(self.hsync.signal)? >> self.hsync.bits.start & 1);
        let (counter, stride) = self.lines;
        let line = |machine: &Machine| machine.get(counter);
        // Whatever reset left in the registers has gone by then.
        (0..32).for_each(|_| machine.tick(self.clock));
        let (first_line, mut edges) = (line(machine)?, Vec::new());
        // From each edge of hsync to the next: a pulse and a gap, in either order, after a part of one.
        while edges.len() < 3 {
            let (before, mut clocks) = (level(machine)?, 0);
            while level(machine)? == before {
                machine.tick(self.clock);
                clocks += 1;
                if clocks > total * self.most_clocks
                    || line(machine)?.abs_diff(first_line) > 2 * stride
                {
                    return None;
                }
            }
            edges.push((clocks, line(machine)?));
        }
        let [(_, before), (one, _), (other, after)] = edges[..] else {
            return None;
        };
        let pixel = (one + other) / total;
        let has_its_lengths = [one.min(other), one + other] == [pulse * pixel, total * pixel];
        (has_its_lengths && after == before + stride).then_some(pixel)
    }
}
