//! VESA's formulas for a timing of any size: GTF with its default parameters, and CVT.

use super::{MAX_TOTAL, Timing, axis};
use itertools::iproduct;

/// The counts across and down, and the pixel clock.
type Counts = ([f64; 4], [f64; 4], f64);
/// From the width, the height and the refresh rate.
type Formula = fn(f64, f64, f64) -> Counts;

/// Each with the end of its timings' names, and whether its hsync pulses high. Vsync is the opposite.
const FORMULAS: [(&str, Formula, bool); 5] = [
    ("gtf", gtf, false),
    ("cvt", cvt, false),
    ("cvt-xorg", cvt_of_xorg, false),
    ("cvt-rb", reduced_blanking, true),
    ("cvt-rb2", reduced_blanking_2, true),
];

const RATES: [u32; 13] = [60, 50, 56, 70, 72, 75, 85, 90, 100, 120, 144, 30, 24];

fn down(value: f64, step: f64) -> f64 {
    (value / step).floor() * step
}

fn nearest(value: f64, step: f64) -> f64 {
    (value / step).round() * step
}

/// The share of a line that is blank, in percent.
fn blank_share(line_seconds: f64) -> f64 {
    30.0 - 300e3 * line_seconds
}

fn gtf(width: f64, height: f64, rate: f64) -> Counts {
    let estimate = (1.0 / rate - 550e-6) / (height + 1.0);
    let after_picture = (550e-6 / estimate).round();
    let line = 1.0 / (rate * (height + 1.0 + after_picture));
    let share = blank_share(line);
    let blank = nearest(width * share / (100.0 - share), 16.0);
    let pulse = nearest(0.08 * (width + blank), 8.0);
    let across = [width, blank / 2.0 - pulse, pulse, blank / 2.0];
    let lines = [height, 1.0, 3.0, after_picture - 3.0];
    (across, lines, (width + blank) / line)
}

/// CVT tells the aspect ratio by the length of vsync.
fn vsync_lines(width: f64, height: f64) -> f64 {
    let aspects = [(4, 3, 4), (16, 9, 5), (16, 10, 6), (5, 4, 7), (15, 9, 7)];
    let fits = |wide: u8, high: u8| down(height * f64::from(wide) / f64::from(high), 8.0) == width;
    let fitting = aspects.iter().find(|(wide, high, _)| fits(*wide, *high));
    fitting.map_or(10, |(.., lines)| *lines).into()
}

fn cvt(width: f64, height: f64, rate: f64) -> Counts {
    let line = (1.0 / rate - 550e-6) / (height + 3.0);
    let vsync = vsync_lines(width, height);
    let after_porch = ((550e-6 / line).floor() + 1.0).max(vsync + 6.0);
    let share = blank_share(line).max(20.0);
    let blank = down(width * share / (100.0 - share), 16.0);
    let pulse = down((width + blank) * 8.0 / 100.0, 8.0);
    let across = [width, blank / 2.0 - pulse, pulse, blank / 2.0];
    let lines = [height, 3.0, vsync, after_porch - vsync];
    (across, lines, down((width + blank) / line, 0.25e6))
}

/// Designs copy what X.org's older `cvt` command prints, whose pulse is sometimes 8 pixels shorter.
fn cvt_of_xorg(width: f64, height: f64, rate: f64) -> Counts {
    let (mut across, vertical, hz) = cvt(width, height, rate);
    if (across.iter().sum::<f64>() * 8.0 / 100.0).floor() % 8.0 == 0.0 {
        (across[1], across[2]) = (across[1] + 8.0, across[2] - 8.0);
    }
    (across, vertical, hz)
}

fn reduced_blank_lines(height: f64, rate: f64) -> f64 {
    (460e-6 * height / (1.0 / rate - 460e-6)).floor() + 1.0
}

fn reduced_blanking(width: f64, height: f64, rate: f64) -> Counts {
    let vsync = vsync_lines(width, height);
    let blank = reduced_blank_lines(height, rate).max(3.0 + vsync + 6.0);
    let across = [width, 48.0, 32.0, 80.0];
    let lines = [height, 3.0, vsync, blank - 3.0 - vsync];
    (
        across,
        lines,
        down(rate * (width + 160.0) * (height + blank), 0.25e6),
    )
}

fn reduced_blanking_2(width: f64, height: f64, rate: f64) -> Counts {
    let blank = reduced_blank_lines(height, rate).max(15.0);
    let across = [width, 8.0, 32.0, 40.0];
    let lines = [height, blank - 14.0, 8.0, 6.0];
    (
        across,
        lines,
        down(rate * (width + 80.0) * (height + blank), 1e3),
    )
}

fn timing(
    (suffix, formula, hsync_high): (&str, Formula, bool),
    (width, height): (u32, u32),
    rate: u32,
) -> Option<Timing> {
    let (across, down, pixel_hz) = formula(width.into(), height.into(), rate.into());
    let is_possible = |counts: &[f64; 4]| {
        counts.iter().all(|&count| count > 0.0)
            && counts.iter().sum::<f64>() <= f64::from(MAX_TOTAL)
    };
    (rate > 0 && [across, down].iter().all(is_possible)).then(|| Timing {
        name: format!("{width}x{height}@{rate}-{suffix}"),
        pixel_hz,
        horizontal: axis(across.map(|count| count as u32), hsync_high),
        vertical: axis(down.map(|count| count as u32), !hsync_high),
    })
}

/// The timing with a name such as `1680x1050@60-gtf`.
pub(super) fn named(name: &str) -> Option<Timing> {
    let (width, rest) = name.split_once('x')?;
    let (height, rest) = rest.split_once('@')?;
    let (rate, suffix) = rest.split_once('-')?;
    let formula = FORMULAS.into_iter().find(|(known, ..)| *known == suffix)?;
    let size = (width.parse().ok()?, height.parse().ok()?);
    timing(formula, size, rate.parse().ok()?)
}

/// Every timing of a usual refresh rate and a screen's proportions that has these lines a frame,
/// and whose hsync pulse takes this share of a line. The commonest rates come first.
pub fn with_frame(lines: u32, hsync_share: f64) -> Vec<Timing> {
    let mut found = Vec::new();
    for (rate, formula, height) in iproduct!(RATES, FORMULAS, lines - lines / 8..lines) {
        let counts = |width: u32| formula.1(width.into(), height.into(), rate.into());
        let lines_off = |down: [f64; 4]| (down.iter().sum::<f64>() - f64::from(lines)).abs();
        if height.is_multiple_of(2) && height >= 240 && lines_off(counts(1).1) <= 6.0 {
            for width in (height.next_multiple_of(8)..=height * 5 / 2).step_by(8) {
                let (across, down, _) = counts(width);
                let pulse = hsync_share * across.iter().sum::<f64>();
                if lines_off(down) == 0.0 && (pulse - across[2]).abs() < 0.5 {
                    found.extend(timing(formula, (width, height), rate));
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_formula_gives_the_published_modelines() {
        let published = "\
            1680x1050@60-gtf     147.14 1680 1784 1968 2256 1050 1051 1054 1087 +vsync
            800x600@75-gtf       48.91 800 840 920 1040 600 601 604 627 +vsync
            800x600@60-cvt       38.25 800 832 912 1024 600 603 607 624 +vsync
            1440x900@60-cvt      106.5 1440 1520 1672 1904 900 903 909 934 +vsync
            640x480@60-cvt-xorg  23.75 640 664 720 800 480 483 487 500 +vsync
            1920x1080@60-cvt-rb  138.5 1920 1968 2000 2080 1080 1083 1088 1111 +hsync
            1920x1080@75-cvt-rb2 167.85 1920 1928 1960 2000 1080 1105 1113 1119 +hsync";
        for row in published.lines() {
            let (name, modeline) = row.trim().split_once(' ').unwrap();
            let [ours, theirs] = [name, modeline].map(|text| text.parse::<Timing>().unwrap());
            assert!(ours.has_counts_of(&theirs), "{name}");
            assert!((ours.pixel_hz - theirs.pixel_hz).abs() < 1e4, "{name}");
            let share = f64::from(ours.horizontal.pulse) / f64::from(ours.horizontal.total());
            let found = with_frame(ours.vertical.total(), share);
            assert!(found.contains(&ours), "{name}");
        }
    }
}
