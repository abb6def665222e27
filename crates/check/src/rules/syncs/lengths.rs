//! The totals, pulse widths and polarities of a line and a frame.

use super::pixel_clock::pixel_clock;
use super::{SYNCS, SyncNames};
use diagnostics::{Aspect, Clue, Code, Finding, MeasuredAxis, Severity};
use driver::dut::Dut;
use driver::framing::Placement;
use driver::mode::Mode;
use signal::monitor::Lock;
use signal::units::Ticks;
use signal::{Axis, Timing};
use text::words::{count, duration, level, number};

/// A share of the timing's own. An eighth of 640x480's hsync is under half a microsecond.
const SHORTEST_PULSE: f64 = 1.0 / 8.0;

/// The findings on the first `axes` of the line and the frame, and on the pixel clock.
pub(super) fn findings(
    dut: &Dut,
    mode: &Mode,
    axes: usize,
    placement: Option<Placement>,
) -> Vec<Finding> {
    if mode.is_unknown {
        return vec![unknown_timing(mode)];
    }
    let mut departures = Vec::from_iter(no_porches(mode, axes));
    for (axis, (measured, expected)) in mode.axes().iter().enumerate().take(axes) {
        let start = placement.and_then(|placement| placement.known_start(axis));
        departures.extend(departures_of(&SYNCS[axis], measured, expected, start));
    }
    let name = &mode.timing.name;
    let mut accepted = String::new();
    if dut.specified.is_some()
        && !departures.is_empty()
        && let other = mode.nearest()
        && other.is_exact()
    {
        if other.timing.size() != mode.timing.size() || departures.len() > 2 {
            let rate = pixel_clock(dut, mode).filter(Finding::is_error);
            let aspects = rate.map_or(Vec::new(), |rate| rate.aspects);
            return vec![other_mode(&other.timing, &mode.timing).about(&aspects)];
        }
        accepted = accepted_by(&other.timing.name);
    }
    let mut found = Vec::new();
    for departure in departures {
        let is_far = (0..2).any(|axis| departure.code == SYNCS[axis].total.0 && !mode.near()[axis]);
        let (severity, standard) = match dut.specified {
            Some(_) => (Severity::Error, std::mem::take(&mut accepted)),
            None if is_far => (
                Severity::Error,
                format!(" for {name}, and no other known timing is nearer"),
            ),
            None if departure.is_beyond_monitors => (
                Severity::Error,
                format!(" for {name}, and no monitor locks to that"),
            ),
            None => (Severity::Warning, format!(" for {name}")),
        };
        found.push(
            Finding::new(severity, departure.code, departure.what + &standard)
                .about(&departure.aspects)
                .help(departure.help)
                .clue(departure.clue),
        );
    }
    if dut.specified.is_none() && mode.timing.is_for_television() {
        let statement = format!(
            "this is a television raster, {name} in {} lines, which a VGA monitor does not show",
            mode.timing.vertical.total()
        );
        let help = format!(
            "it needs a television or a 15 kHz monitor; `--timing {name}` holds it to that"
        );
        found.push(Finding::warning(Code::VTotal, statement).help(help));
    }
    if axes > 0 {
        found.extend(pixel_clock(dut, mode));
    }
    found
}

/// A count or a polarity that is not the timing's.
struct Departure {
    code: Code,
    aspects: Vec<Aspect>,
    what: String,
    help: String,
    clue: Clue,
    is_beyond_monitors: bool,
}

impl Departure {
    fn new(code: Code, aspect: Aspect, what: String, help: impl Into<String>) -> Self {
        Self {
            code,
            aspects: vec![aspect],
            what,
            help: help.into(),
            clue: Clue::default(),
            is_beyond_monitors: false,
        }
    }
}

fn lacks_porches(measured: &MeasuredAxis, expected: &Axis) -> bool {
    measured.fills_the_blanking() && measured.pulse > f64::from(expected.pulse + 1)
}

/// One departure, on however many axes.
fn no_porches(mode: &Mode, axes: usize) -> Option<Departure> {
    let mut lacking: Vec<_> = SYNCS.iter().zip(mode.axes()).take(axes).collect();
    lacking.retain(|(_, (measured, expected))| lacks_porches(measured, expected));
    let clauses = lacking.iter().map(|(sync, (measured, expected))| {
        format!(
            "{} lasts all {} outside the picture, expected {}",
            sync.pin,
            count(measured.pulse, sync.unit),
            expected.pulse
        )
    });
    let clauses = Vec::from_iter(clauses).join(", and ");
    let help = "a sync pulse is only the middle of the blanking, with a porch before it and another after it";
    let (code, aspect) = &lacking.first()?.0.pulse;
    Some(Departure {
        aspects: lacking
            .iter()
            .map(|(sync, _)| sync.pulse.1.clone())
            .collect(),
        ..Departure::new(
            *code,
            aspect.clone(),
            format!("there are no porches: {clauses}"),
            help,
        )
    })
}

/// Describes the signal, with no advice toward any timing.
fn unknown_timing(mode: &Mode) -> Finding {
    let (Lock { line, .. }, [_, (frame, _)]) = (mode.lock, mode.axes());
    let length = |ticks: Ticks| match (mode.clock_ticks, mode.tick_seconds) {
        (Some(clock), _) => count(ticks as f64 / clock as f64, "clock"),
        (None, Some(seconds)) => duration(ticks as f64 * seconds),
        (None, None) => format!(
            "{}% of a line",
            number(100.0 * ticks as f64 / line.period as f64)
        ),
    };
    let rates = mode.tick_seconds.map_or(String::new(), |seconds| {
        let line_hz = 1.0 / (line.mean_period * seconds);
        format!(
            "; that is {} kHz and {} Hz",
            number(line_hz / 1e3),
            number(line_hz / frame.total)
        )
    });
    let statement = format!(
        "no known timing is near this signal: a line takes {}, with hsync {} for {}, and a frame {}, with vsync {} for {}{rates}",
        length(line.period),
        level(line.high),
        length(line.width),
        count(frame.total, "line"),
        level(frame.pulse_high),
        count(frame.pulse, "line")
    );
    Finding::error(Code::VTotal, statement)
        .help("if it is meant for a particular screen, give that screen's modeline with --timing")
}

fn departures_of(
    sync: &SyncNames,
    measured: &MeasuredAxis,
    expected: &Axis,
    picture_start: Option<i32>,
) -> Vec<Departure> {
    let SyncNames {
        pin, unit, whole, ..
    } = *sync;
    let mut found = Vec::new();
    let excess = measured.total - f64::from(expected.total());
    if excess != 0.0 {
        let message = format!(
            "a {whole} is {}, expected {}",
            count(measured.total, unit),
            expected.total()
        );
        let last = expected.total() - 1;
        let help = if excess == 1.0 {
            format!(
                "a count from 0 must wrap after {last}, not after {}",
                last + 1
            )
        } else if measured.total.fract() != 0.0 {
            "the counter is reset at another moment than it is advanced".to_owned()
        } else if (measured.total as u32).is_power_of_two() {
            format!(
                "a power of two means that the counter overflows: it is too narrow, or never equals {last}"
            )
        } else {
            format!("the count must run from 0 to {last}")
        };
        found.push(Departure::new(
            sync.total.0,
            sync.total.1.clone(),
            message,
            help,
        ));
    }
    let excess = measured.pulse - f64::from(expected.pulse);
    if excess != 0.0 && !lacks_porches(measured, expected) {
        let range = |first: f64, length: f64| {
            format!(
                "({}..{})",
                number(first),
                number(first + length.ceil() - 1.0)
            )
        };
        let place = picture_start.map_or(String::new(), |start| {
            format!(
                " {}",
                range(measured.total - f64::from(start), measured.pulse)
            )
        });
        let message = format!(
            "{pin} is {} for {}{place}, expected {} {}",
            level(measured.pulse_high),
            count(measured.pulse, unit),
            expected.pulse,
            range(expected.pulse_start().into(), expected.pulse.into()),
        );
        let help = match excess {
            1.0 => "one too many usually means `<=` where `<` was meant",
            -1.0 => "one too few usually means `<` where `<=` was meant, or `>` for `>=`",
            _ if excess.fract() != 0.0 => {
                "the pulse's two edges take different numbers of clocks to reach the pin"
            }
            _ => "check the two counts at which the pulse starts and ends",
        };
        let late = picture_start
            .map(|start| measured.total - f64::from(start) - f64::from(expected.pulse_start()));
        let clue = match late {
            Some(late) if late == 0.0 || late == -excess => Clue::PulseEnd {
                is_its_start: late != 0.0,
            },
            _ => Clue::default(),
        };
        let shortest = f64::from(expected.pulse) * SHORTEST_PULSE;
        let blanking = measured.total - f64::from(expected.visible);
        found.push(Departure {
            clue,
            is_beyond_monitors: measured.pulse < shortest.max(0.5)
                || blanking > 0.0 && measured.pulse > blanking + 2.0,
            ..Departure::new(sync.pulse.0, sync.pulse.1.clone(), message, help)
        });
    }
    if measured.pulse_high != expected.pulse_high {
        let message = format!(
            "{pin} pulses {}, expected {}",
            level(measured.pulse_high),
            level(expected.pulse_high)
        );
        let help = format!(
            "invert it: {pin} must be {} outside its pulse",
            level(!expected.pulse_high)
        );
        found.push(Departure::new(
            sync.polarity,
            sync.pulse.1.clone(),
            message,
            help,
        ));
    }
    found
}

fn accepted_by(timing: &str) -> String {
    format!("; if that is intended, `--timing {timing}` accepts it")
}

/// The one finding for a design that is exactly some other mode.
fn other_mode(actual: &Timing, expected: &Timing) -> Finding {
    let totals = |timing: &Timing| (timing.horizontal.total(), timing.vertical.total());
    let ((pixels, lines), wanted) = (totals(actual), totals(expected));
    let statement = format!(
        "the timing is {} ({pixels} pixels a line, {lines} lines a frame), expected {} ({}, {}){}",
        actual.name,
        expected.name,
        wanted.0,
        wanted.1,
        accepted_by(&actual.name)
    );
    let code = if pixels == wanted.0 {
        Code::VTotal
    } else {
        Code::HTotal
    };
    Finding::error(code, statement).about(&[
        Aspect::LineLength,
        Aspect::HsyncPulse,
        Aspect::FrameLength,
        Aspect::VsyncPulse,
    ])
}
