//! The totals, pulse widths and polarities of a line and a frame.

use super::SYNCS;
use super::pixel_clock::pixel_clock;
use diagnostics::Aspect::{self, FrameLength, HsyncPulse, LineLength, VsyncPulse};
use diagnostics::{Clue, Code, Finding, Severity};
use driver::{Dut, Mode, Placement};
use itertools::Itertools;
use signal::Timing;
use signal::units::Ticks;
use text::words::{count, duration, level, number};

/// A share of the timing's own. An eighth of 640x480's hsync is under half a microsecond.
const SHORTEST_PULSE: f64 = 1.0 / 8.0;

/// The findings on the first `axes` of the line and the frame, and on the pixel clock.
pub fn findings(dut: &Dut, mode: &Mode, axes: usize, picture: Option<Placement>) -> Vec<Finding> {
    if mode.is_unknown {
        return vec![unknown_timing(mode)];
    }
    let mut findings = Vec::from_iter(no_porches(mode, axes));
    for axis in 0..axes {
        let start = picture.and_then(|picture| picture.known_start(axis));
        findings.extend(total(mode, axis));
        findings.extend(pulse(mode, axis, start));
        findings.extend(polarity(mode, axis));
    }
    if dut.specified.is_none() {
        findings = against_a_monitor(mode, findings);
    } else if !findings.is_empty() {
        let nearest = mode.nearest();
        let other = &nearest.timing;
        let accepted = format!(
            "; if that is intended, `--timing {}` accepts it",
            other.name
        );
        if nearest.is_exact() {
            if other.size() != mode.timing.size() || findings.len() > 2 {
                let rate = pixel_clock(dut, mode).filter(Finding::is_error);
                let aspects = rate.map_or(Vec::new(), |rate| rate.aspects);
                return vec![other_mode(other, &mode.timing, &accepted).about(&aspects)];
            }
            findings[0].message += &accepted;
        }
        for found in &mut findings {
            found.severity = Severity::Error;
        }
    }
    findings.extend(pixel_clock(dut, mode).filter(|_| axes > 0));
    findings
}

/// With no timing asked for, a departure is an error only if a monitor would not put up with it.
fn against_a_monitor(mode: &Mode, mut findings: Vec<Finding>) -> Vec<Finding> {
    let (name, lines) = (&mode.timing.name, mode.timing.vertical.total());
    for found in &mut findings {
        found.message += &format!(" for {name}");
        if (0..2).any(|axis| found.code == SYNCS[axis].total.0 && !mode.near()[axis]) {
            found.message += ", and no other known timing is nearer";
            found.severity = Severity::Error;
        } else if found.is_error() {
            found.message += ", and no monitor locks to that";
        }
    }
    if mode.timing.is_for_television() {
        let statement = format!(
            "this is a television raster, {name} in {lines} lines, which a VGA monitor does not show"
        );
        let help = format!(
            "it needs a television or a 15 kHz monitor; `--timing {name}` holds it to that"
        );
        findings.push(Finding::warning(Code::VTotal, statement).help(help));
    }
    findings
}

/// A count or a polarity that is not the timing's.
fn departure((code, aspect): &(Code, Aspect), statement: String, help: &str) -> Finding {
    let found = Finding::warning(*code, statement).help(help);
    found.about(std::slice::from_ref(aspect))
}

fn lacks_porches(mode: &Mode, axis: usize) -> bool {
    let (measured, expected) = mode.axes()[axis];
    measured.fills_the_blanking() && measured.pulse > f64::from(expected.pulse + 1)
}

/// One departure, on however many axes.
fn no_porches(mode: &Mode, axes: usize) -> Option<Finding> {
    let lacking = || (0..axes).filter(|&axis| lacks_porches(mode, axis));
    let clause = |axis: usize| {
        let (sync, (measured, expected)) = (&SYNCS[axis], mode.axes()[axis]);
        let (pin, length, expected) = (sync.pin, count(measured.pulse, sync.unit), expected.pulse);
        format!("{pin} lasts all {length} outside the picture, expected {expected}")
    };
    let statement = "there are no porches: ".to_owned() + &lacking().map(clause).join(", and ");
    let help = "a sync pulse is only the middle of the blanking, with a porch before it and another after it";
    let aspects = Vec::from_iter(lacking().map(|axis| SYNCS[axis].pulse.1.clone()));
    Some(departure(&SYNCS[lacking().next()?].pulse, statement, help).about(&aspects))
}

fn total(mode: &Mode, axis: usize) -> Option<Finding> {
    let (sync, (measured, expected)) = (&SYNCS[axis], mode.axes()[axis]);
    let (total, last) = (expected.total(), expected.total() - 1);
    let help = match measured.total - f64::from(total) {
        0.0 => return None,
        1.0 => &format!("a count from 0 must wrap after {last}, not after {total}"),
        _ if measured.total.fract() != 0.0 => {
            "the counter is reset at another moment than it is advanced"
        }
        _ if (measured.total as u32).is_power_of_two() => &format!(
            "a power of two means that the counter overflows: it is too narrow, or never equals {last}"
        ),
        _ => &format!("the count must run from 0 to {last}"),
    };
    let length = count(measured.total, sync.unit);
    let statement = format!("a {} is {length}, expected {total}", sync.whole);
    Some(departure(&sync.total, statement, help))
}

/// An error if no monitor locks to it.
fn pulse(mode: &Mode, axis: usize, picture_start: Option<i32>) -> Option<Finding> {
    let (sync, (measured, expected)) = (&SYNCS[axis], mode.axes()[axis]);
    let (width, usual_start) = (expected.pulse, f64::from(expected.pulse_start()));
    let excess = measured.pulse - f64::from(width);
    let help = match excess {
        _ if excess == 0.0 || lacks_porches(mode, axis) => return None,
        1.0 => "one too many usually means `<=` where `<` was meant",
        -1.0 => "one too few usually means `<` where `<=` was meant, or `>` for `>=`",
        _ if excess.fract() != 0.0 => {
            "the pulse's two edges take different numbers of clocks to reach the pin"
        }
        _ => "check the two counts at which the pulse starts and ends",
    };
    let range = |first: f64, length: f64| {
        let last = first + length.ceil() - 1.0;
        format!(" ({}..{})", number(first), number(last))
    };
    let start = picture_start.map(|start| measured.total - f64::from(start));
    let place = start.map_or(String::new(), |start| range(start, measured.pulse));
    let (pin, level) = (sync.pin, level(measured.pulse_high));
    let (length, usual) = (
        count(measured.pulse, sync.unit),
        range(usual_start, width.into()),
    );
    let statement = format!("{pin} is {level} for {length}{place}, expected {width}{usual}");
    let mut found = departure(&sync.pulse, statement, help);
    if let Some(late) = start.map(|start| start - usual_start)
        && (late == 0.0 || late == -excess)
    {
        let is_its_start = late != 0.0;
        found.clue = Clue::PulseEnd { is_its_start };
    }
    let shortest = (f64::from(width) * SHORTEST_PULSE).max(0.5);
    let blanking = measured.total - f64::from(expected.visible);
    if measured.pulse < shortest || blanking > 0.0 && measured.pulse > blanking + 2.0 {
        found.severity = Severity::Error;
    }
    Some(found)
}

fn polarity(mode: &Mode, axis: usize) -> Option<Finding> {
    let (sync, (measured, expected)) = (&SYNCS[axis], mode.axes()[axis]);
    let (pin, wrong, right) = (
        sync.pin,
        level(!expected.pulse_high),
        level(expected.pulse_high),
    );
    let statement = format!("{pin} pulses {wrong}, expected {right}");
    let help = format!("invert it: {pin} must be {wrong} outside its pulse");
    let is_wrong = measured.pulse_high != expected.pulse_high;
    is_wrong.then(|| departure(&sync.polarity, statement, &help))
}

/// Describes the signal, with no advice toward any timing.
fn unknown_timing(mode: &Mode) -> Finding {
    let (line, [_, (frame, _)]) = (mode.lock.line, mode.axes());
    let length = |ticks: Ticks| match (mode.clock_ticks, mode.tick_seconds) {
        (Some(clock), _) => count(ticks as f64 / clock as f64, "clock"),
        (None, Some(seconds)) => duration(ticks as f64 * seconds),
        (None, None) => number(100.0 * ticks as f64 / line.period as f64) + "% of a line",
    };
    let [period, width] = [line.period, line.width].map(length);
    let [lines, pulse] = [frame.total, frame.pulse].map(|lines| count(lines, "line"));
    let [hsync, vsync] = [line.high, frame.pulse_high].map(level);
    let mut statement = format!(
        "no known timing is near this signal: a line takes {period}, with hsync {hsync} for {width}, \
         and a frame {lines}, with vsync {vsync} for {pulse}"
    );
    if let Some(seconds) = mode.tick_seconds {
        let line_hz = 1.0 / (line.mean_period * seconds);
        let [line_khz, frame_hz] = [line_hz / 1e3, line_hz / frame.total].map(number);
        statement += &format!("; that is {line_khz} kHz and {frame_hz} Hz");
    }
    Finding::error(Code::VTotal, statement)
        .help("if it is meant for a particular screen, give that screen's modeline with --timing")
}

/// The one finding for a design that is exactly some other mode.
fn other_mode(actual: &Timing, expected: &Timing, accepted: &str) -> Finding {
    let totals = |timing: &Timing| (timing.horizontal.total(), timing.vertical.total());
    let ((pixels, lines), (width, height)) = (totals(actual), totals(expected));
    let statement = format!(
        "the timing is {} ({pixels} pixels a line, {lines} lines a frame), expected {} ({width}, {height}){accepted}",
        actual.name, expected.name
    );
    let (code, _) = SYNCS[usize::from(pixels == width)].total;
    Finding::error(code, statement).about(&[LineLength, HsyncPulse, FrameLength, VsyncPulse])
}
