//! For random timings, offsets and pictures, the monitor recovers exactly what was sent, and one
//! random fault gives one finding. The signal is written as a text log by code of its own.

use fastrand::Rng;
use std::fmt::Write;
use tempfile::TempDir;
use vgabench::{Check, Colour, Frame, Report, Severity};

/// Visible, front porch, pulse, back porch, and the pulse's level.
#[derive(Clone, Copy, Debug)]
struct Axis([u32; 4], bool);

impl Axis {
    fn total(self) -> u32 {
        self.0.iter().sum()
    }

    fn sync(self, count: u32) -> bool {
        let [visible, front, pulse, _] = self.0;
        (visible + front..visible + front + pulse).contains(&count) == self.1
    }

    fn modeline(self) -> String {
        let [visible, front, pulse, _] = self.0;
        format!(
            "{visible} {} {} {}",
            visible + front,
            visible + front + pulse,
            self.total()
        )
    }
}

#[derive(Clone, Debug)]
struct Signal {
    h: Axis,
    v: Axis,
    /// Each lasts 10 ns.
    clocks_per_pixel: u32,
    /// Pixels that have gone by when the log starts.
    start: u32,
    /// Clocks by which the colour, and vsync, lag hsync.
    colour_lag: i32,
    vsync_lag: i32,
    picture_seed: u32,
    fault: Option<(Fault, u32, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    LongLine,
    LongFrame,
    WideHsync,
    WideVsync,
    InvertedHsync,
    InvertedVsync,
    HsyncGlitch,
    VsyncGlitch,
    DeadVsync,
    SlowClock,
    LineLate,
    LitPorch,
    WrongPixel,
}

const FAULTS: [(Fault, &str); 13] = [
    (Fault::LongLine, "h-total"),
    (Fault::LongFrame, "v-total"),
    (Fault::WideHsync, "h-pulse"),
    (Fault::WideVsync, "v-pulse"),
    (Fault::InvertedHsync, "h-polarity"),
    (Fault::InvertedVsync, "v-polarity"),
    (Fault::HsyncGlitch, "unsteady-sync"),
    (Fault::VsyncGlitch, "unsteady-sync"),
    (Fault::DeadVsync, "no-sync"),
    (Fault::SlowClock, "pixel-clock"),
    (Fault::LineLate, "offset"),
    (Fault::LitPorch, "blanking"),
    (Fault::WrongPixel, "pixel"),
];

impl Signal {
    /// Never black, so that the picture's edges show.
    fn colour(&self, x: u32, y: u32) -> u16 {
        ((x ^ self.picture_seed)
            .wrapping_mul(2_654_435_761)
            .wrapping_add(y.wrapping_mul(40_503 << 12))
            >> 20) as u16
            | 1
    }

    fn picture(&self) -> Frame {
        Frame::from_fn(self.h.0[0], self.v.0[0], |x, y| {
            Colour::rgb12(self.colour(x, y))
        })
    }

    fn log(&self) -> String {
        let is = |wanted| self.fault.is_some_and(|(fault, ..)| fault == wanted);
        let (width, height) = (self.h.0[0], self.v.0[0]);
        let spot = self
            .fault
            .map(|(_, x, y)| (1 + x % (width - 2), 1 + y % (height - 2)));
        let bend = |Axis([visible, front, pulse, back], level),
                    [long, wide, inverted]: [Fault; 3]| {
            let (longer, wider) = (u32::from(is(long)), u32::from(is(wide)));
            Axis(
                [visible, front, pulse + wider, back + longer - wider],
                level != is(inverted),
            )
        };
        let h = bend(
            self.h,
            [Fault::LongLine, Fault::WideHsync, Fault::InvertedHsync],
        );
        let v = bend(
            self.v,
            [Fault::LongFrame, Fault::WideVsync, Fault::InvertedVsync],
        );
        let frame = h.total() * v.total() * self.clocks_per_pixel;
        let line_late = if is(Fault::LineLate) {
            (h.total() * self.clocks_per_pixel) as i32
        } else {
            0
        };

        let (mut text, mut last) = (String::new(), None);
        for tick in 0..4 * frame {
            let clock = tick + frame + self.start * self.clocks_per_pixel;
            let place = |lag: i32| {
                let pixel = clock.wrapping_add_signed(-lag) % frame / self.clocks_per_pixel;
                (pixel % h.total(), pixel / h.total())
            };
            let glitch = |fault| {
                is(fault) && Some(place(0)) == spot && clock.is_multiple_of(self.clocks_per_pixel)
            };
            let (x, y) = place(self.colour_lag + line_late);
            let colour = if x < width && y < height {
                self.colour(x, y)
                    ^ if is(Fault::WrongPixel) && Some((x, y)) == spot {
                        0x10
                    } else {
                        0
                    }
            } else {
                u16::from(
                    is(Fault::LitPorch)
                        && spot.is_some_and(|(_, line)| (x, y) == (width + 1, line)),
                )
            };
            let vsync = if is(Fault::DeadVsync) {
                !v.1
            } else {
                v.sync(place(self.vsync_lag).1)
            };
            let pins = (
                h.sync(place(0).0) != glitch(Fault::HsyncGlitch),
                vsync != glitch(Fault::VsyncGlitch),
                colour,
            );
            if last.replace(pins) != Some(pins) {
                let time = u64::from(tick) * if is(Fault::SlowClock) { 11 } else { 10 };
                let (hsync, vsync) = (u8::from(pins.0), u8::from(pins.1));
                writeln!(
                    text,
                    "{time} ns: {hsync} {vsync} {:04b} {:04b} {:04b}",
                    colour >> 8,
                    colour >> 4 & 15,
                    colour & 15
                )
                .unwrap();
            }
        }
        text
    }

    /// A check against the timing that was meant, with the picture that was meant as the golden frame.
    fn check(&self, folder: &TempDir) -> Check {
        let (log, golden) = (
            folder.path().join("pins.txt"),
            folder.path().join("golden.png"),
        );
        std::fs::write(&log, self.log()).unwrap();
        self.picture().save(&golden).unwrap();
        let sign = |axis: Axis| if axis.1 { '+' } else { '-' };
        let mhz = 100.0 / f64::from(self.clocks_per_pixel);
        let modeline = format!(
            "{mhz} {} {} {}hsync {}vsync",
            self.h.modeline(),
            self.v.modeline(),
            sign(self.h),
            sign(self.v)
        );
        Check::design(log)
            .timing(&modeline)
            .golden(golden)
            .out(folder.path())
    }
}

/// The same ones on every run, each with a source of more numbers.
fn signals() -> impl Iterator<Item = (Signal, Rng)> {
    (0..300).map(Rng::with_seed).map(|mut random| {
        let h = Axis(
            [64..120, 3..8, 4..14, 4..14].map(|counts| random.u32(counts)),
            random.bool(),
        );
        let v = Axis(
            [24..48, 2..6, 1..5, 3..9].map(|counts| random.u32(counts)),
            random.bool(),
        );
        let clocks_per_pixel = random.u32(1..=5);
        let to_hsync = random.u32(0..2) * (h.0[2] + h.0[3]) * clocks_per_pixel;
        let signal = Signal {
            h,
            v,
            clocks_per_pixel,
            start: random.u32(0..5000),
            colour_lag: 0,
            vsync_lag: random.i32(-1..=1) - to_hsync as i32,
            picture_seed: random.u32(..),
            fault: None,
        };
        (signal, random)
    })
}

fn complaints(report: &Report) -> Vec<(Severity, &str)> {
    let findings = report
        .findings()
        .iter()
        .filter(|finding| finding.severity != Severity::Note);
    findings
        .map(|finding| (finding.severity, finding.code.name()))
        .collect()
}

#[test]
fn the_monitor_recovers_what_was_sent() {
    for (mut signal, mut random) in signals() {
        let (pixels, clocks) = (random.i32(-2..=2), signal.clocks_per_pixel as i32);
        signal.colour_lag = pixels * clocks + random.i32(0..2) * (clocks / 4);
        let folder = TempDir::new().unwrap();
        let check = signal.check(&folder);
        let shown = check.clone().bench().unwrap().frame().unwrap();
        assert!(shown == signal.picture(), "{signal:?}");
        let report = check.run().unwrap();
        let expected = Vec::from_iter((pixels != 0).then_some((Severity::Warning, "offset")));
        assert_eq!(complaints(&report), expected, "{signal:?}\n{report}");
    }
}

#[test]
fn one_fault_gives_one_finding() {
    for (mut signal, mut random) in signals() {
        let (fault, code) = random.choice(FAULTS).unwrap();
        signal.fault = Some((fault, random.u32(..), random.u32(..)));
        let folder = TempDir::new().unwrap();
        let report = signal.check(&folder).run().unwrap();
        assert_eq!(
            complaints(&report),
            [(Severity::Error, code)],
            "{signal:?}\n{report}"
        );
    }
}
