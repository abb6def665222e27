//! What keeps the counters from scanning lines: the place of the edit with which, for a few lines,
//! hsync has its lengths and the vertical count advances once a line.

use super::{Run, Suspect, Suspects, edits, syncs};
use anyhow::Result;
use circuit::{Circuit, Machine, SignalId, Slice};
use signal::Axis;

/// Nodes evaluated for one finding.
const MOST_WORK: u64 = 40_000_000;
const MOST_CLOCKS_A_PIXEL: u64 = 5;

/// What the counters must do.
struct Scan {
    hsync: Slice,
    horizontal: Axis,
    lines: SignalId,
    /// How far that counter goes in a line. It may count the whole frame's pixels.
    stride: u128,
    most_clocks: u64,
}

/// Unless the pace `is_at_fault`, an edit that gives another pace than the timing's is merely less likely.
pub fn suspects(run: Run, is_at_fault: bool) -> Result<Suspects> {
    let (elaboration, circuit, replay) = (run.elaboration, run.circuit, run.replay);
    let mut suspects = Suspects::default();
    let [Some(across), Some(down)] = elaboration.counters() else {
        return Ok(suspects);
    };
    let watched = [elaboration.sync_pin(0), circuit.whole(down)];
    let probe = elaboration.probe(&watched);
    let start = probe.at_rest(&replay.script, &[0])?.remove(0);
    let (timing, source) = (replay.timing(), &replay.dut.source);
    let period = (source.tick_seconds).map(|seconds| seconds * start.period() as f64);
    let pace = period.map(|seconds| (1.0 / (seconds * timing.pixel_hz)).round() as u64);
    let pixels = timing.horizontal.total().into();
    let scan = Scan {
        hsync: elaboration.sync_pin(0),
        horizontal: timing.horizontal,
        lines: down,
        stride: if across == down { pixels } else { 1 },
        most_clocks: pace.unwrap_or(0).max(MOST_CLOCKS_A_PIXEL),
    };

    let (mut as_it_is, limit) = (start.clone(), start.work() + MOST_WORK);
    as_it_is.watch_nodes(None);
    if scan.pace_of(&mut as_it_is).is_some() && !is_at_fault {
        let length = u128::from(timing.vertical.total()) * scan.stride;
        suspects.best = wrong_ends(circuit, down, length as i128);
        return Ok(suspects);
    }
    let live = circuit.live_cone(&watched, &as_it_is.seen.unwrap_or_default());
    let mut at_another_pace = Vec::new();
    for edit in edits::likely(circuit, &live.nodes(), &[1, -1]) {
        if start.work() > limit {
            suspects.likely.append(&mut suspects.best);
            return Ok(suspects);
        }
        let mut machine = start.clone();
        edit.apply(&mut machine);
        match scan.pace_of(&mut machine) {
            Some(clocks) if pace == Some(clocks) => suspects.best.extend(edit.suspect(circuit)),
            Some(_) if !is_at_fault => at_another_pace.extend(edit.suspect(circuit)),
            _ => {}
        }
    }
    if suspects.best.is_empty() {
        suspects.best = at_another_pace;
    }
    Ok(suspects)
}

/// The limit or the start of a count, if one of them makes it one longer or shorter than `length`.
fn wrong_ends(circuit: &Circuit, counter: SignalId, length: i128) -> Vec<Suspect> {
    let [limit] = &circuit.limits_of(counter)[..] else {
        return Vec::new();
    };
    match length - 1 - limit.threshold() as i128 {
        0 => syncs::starts_but_zero(circuit, counter),
        by @ (1 | -1) => vec![Suspect::off_by(limit.place, by)],
        _ => Vec::new(),
    }
}

impl Scan {
    /// With how many clocks a pixel a machine scans lines. `None` as soon as it is seen not to.
    fn pace_of(&self, machine: &mut Machine) -> Option<u64> {
        let [total, pulse] = [self.horizontal.total(), self.horizontal.pulse].map(u64::from);
        let level = |machine: &Machine| machine.bit(self.hsync.signal, self.hsync.bits.start);
        let line = |machine: &Machine| machine.get(self.lines);
        // Whatever reset left in the registers has gone by then.
        machine.tick(32);
        let (first_line, mut edges) = (line(machine)?, [(0, 0); 3]);
        // From each edge of hsync to the next: a pulse and a gap, in either order, after a part of one.
        for edge in &mut edges {
            let (before, mut clocks) = (level(machine)?, 0);
            while level(machine)? == before {
                machine.tick(1);
                clocks += 1;
                if clocks > total * self.most_clocks
                    || line(machine)?.abs_diff(first_line) > 2 * self.stride
                {
                    return None;
                }
            }
            *edge = (clocks, line(machine)?);
        }
        let [(_, before), (one, _), (other, after)] = edges;
        let pixel = (one + other) / total;
        let has_its_lengths = [one.min(other), one + other] == [pulse * pixel, total * pixel];
        (has_its_lengths && after == before + self.stride).then_some(pixel)
    }
}
