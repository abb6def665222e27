//! Timing diagrams of a line and of a frame, as SVG.

use crate::comparison::{Part, Sweep};
use diagnostics::Measured;
use maud::{Markup, html};
use text::words::{level, number};

const LEFT: f64 = 62.0;
const SPAN: f64 = 650.0;
/// So that a pulse of two lines in a thousand still shows.
const THINNEST: f64 = 2.0;
const INK: &str = "#1c2430";
const FAINT: &str = "#5b6675";

const SYNC_HIGH: u32 = 42;
const SYNC_LOW: u32 = 68;
const BAR_TOP: u32 = 82;
const BAR_BOTTOM: u32 = 106;
const LABEL_TOP: u32 = 134;

/// The standalone SVG of a `line` and of a `frame`, each with that name.
pub fn timing_diagrams(measured: &Measured) -> [(&'static str, String); 2] {
    Sweep::both(measured).map(|sweep| (sweep.name, diagram(&sweep).into_string()))
}

fn diagram(sweep: &Sweep) -> Markup {
    let bars = bars(sweep);
    let (total, time) = sweep.cell(sweep.axis.total);
    let title = format!("One {}: {total}, {time}", sweep.name);
    let remark = if sweep.parts().is_none() {
        "the porches do not show, since the picture's edges are dark".to_owned()
    } else if bars.iter().any(|&(_, length, _)| length < 0.0) {
        "not to scale: the picture overlaps the pulse".to_owned()
    } else {
        format!("{} is active {}", sweep.sync, level(sweep.axis.pulse_high))
    };
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 200" width="720" height="200"
            role="img" font-family="system-ui, sans-serif" font-size="12" fill=(INK) {
            title { (title) }
            rect width="720" height="200" fill="#fff" {}
            text x=(LEFT) y="22" font-size="14" font-weight="bold" { (title) }
            text x=(LEFT + SPAN) y="22" text-anchor="end" fill=(FAINT) { (remark) }
            text x="4" y=(SYNC_LOW - 9) { (sweep.sync) }
            text x="4" y=(BAR_BOTTOM - 8) { "video" }
            g font-size="10" fill=(FAINT) {
                text x=(LEFT - 11.0) y=(SYNC_HIGH + 4) { "1" }
                text x=(LEFT - 11.0) y=(SYNC_LOW + 4) { "0" }
            }
            @for index in 0..bars.len() { (labelled(&bars, index, sweep)) }
            path d=(waveform(&bars, sweep)) fill="none" stroke=(INK) stroke-width="1.5" {}
        }
    }
}

/// From one place to another, across the sheet.
type Span = (f64, f64);

/// Each part with its length, and its bar, which is to scale.
fn bars(sweep: &Sweep) -> Vec<(Part, f64, Span)> {
    let pulse = sweep.axis.pulse;
    let parts = match sweep.parts() {
        Some(parts) => parts.to_vec(),
        None => vec![(Part::Pulse, pulse), (Part::Rest, sweep.axis.total - pulse)],
    };
    let weight = |length: f64| if length > 0.0 { length.min(1e12) } else { 0.0 };
    let whole = parts.iter().map(|&(_, n)| weight(n)).sum::<f64>().max(1e-9);
    let (mut bars, mut right) = (Vec::new(), LEFT);
    for (part, length) in parts {
        let (left, width) = (right, weight(length) / whole * SPAN);
        if width > 0.0 {
            right += width.max(THINNEST);
        }
        bars.push((part, length, (left, right)));
    }
    bars
}

fn waveform(bars: &[(Part, f64, Span)], sweep: &Sweep) -> String {
    let (idle, pulse) = if sweep.axis.pulse_high {
        (SYNC_LOW, SYNC_HIGH)
    } else {
        (SYNC_HIGH, SYNC_LOW)
    };
    let mut path = format!("M{LEFT} {idle}");
    for &(part, _, (_, right)) in bars {
        let height = if part == Part::Pulse { pulse } else { idle };
        path += &format!("V{height}H{right:.1}");
    }
    format!("{path}V{idle}")
}

/// One of the bars. Its label has a column of its own, and so always fits.
fn labelled(bars: &[(Part, f64, Span)], index: usize, sweep: &Sweep) -> Markup {
    let (part, length, (left, right)) = bars[index];
    let start = bars[..index].iter().fold(0.0, |sum, bar| sum + bar.1);
    let column = SPAN / bars.len() as f64;
    let middle = LEFT + column * (index as f64 + 0.5);
    let (from, to) = (middle - column / 2.0 + 2.0, middle + column / 2.0 - 2.0);
    let (strong, pale) = match part {
        Part::Visible => ("#3b78c4", "#e1ecf9"),
        Part::Pulse => ("#dd8a12", "#fcecd0"),
        Part::FrontPorch => ("#9aa5b3", "#e9ecf0"),
        Part::BackPorch | Part::Rest => ("#b9c1cc", "#f0f2f5"),
    };
    let funnel = format!("M{left:.1} {BAR_BOTTOM}H{right:.1}L{to} {LABEL_TOP}v62H{from}v-62z");
    let (value, time) = sweep.cell(length);
    let is_whole = |n: f64| n.fract() == 0.0 && (0.0..1e6).contains(&n);
    // Counts start at the picture, so they are known only if it was found.
    let counted = sweep.parts().is_some() && is_whole(start) && is_whole(length - 1.0);
    html! {
        path d=(funnel) fill=(pale) {}
        rect x=(number(left)) y=(BAR_TOP) width=(number(right - left))
            height=(BAR_BOTTOM - BAR_TOP) fill=(strong) {}
        g text-anchor="middle" {
            text x=(middle) y=(LABEL_TOP + 18) font-weight="bold" { (sweep.name_of(part)) }
            text x=(middle) y=(LABEL_TOP + 35) {
                (value)
                @if counted {
                    tspan fill=(FAINT) { " (" (start) ".." (start + length - 1.0) ")" }
                }
            }
            text x=(middle) y=(LABEL_TOP + 52) { (time) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples;

    fn waveform_of(svg: &str) -> String {
        let document = roxmltree::Document::parse(svg).unwrap();
        let path = document.root_element().last_element_child().unwrap();
        path.attribute("d").unwrap().to_owned()
    }

    #[test]
    fn the_edges_are_where_they_were_measured() {
        let mut measured = samples::measured();
        measured.horizontal.pulse = 104.0;
        measured.vertical.pulse_high = true;
        let [(_, line), (name, frame)] = timing_diagrams(&measured);
        // Pixels 656 and 760 of 800, across 650 units from 62.
        assert!(waveform_of(&line).contains("H595.0V68H679.5V42"), "{line}");
        for label in ["104 pixels", "(656..759)", "4.160 µs"] {
            assert!(line.contains(label), "{label}");
        }
        assert_eq!(name, "frame");
        assert!(waveform_of(&frame).starts_with("M62 68") && frame.contains("2 lines"));
    }

    #[test]
    fn absurd_measures_stay_on_the_sheet() {
        for measured in samples::absurd_measures() {
            for (_, svg) in timing_diagrams(&measured) {
                let path = waveform_of(&svg);
                let mut numbers = path.split(['M', 'V', 'H', ' ']).skip(1);
                let on_sheet = |n: &str| (0.0..=720.0).contains(&n.parse::<f64>().unwrap());
                assert!(numbers.all(on_sheet), "{path}");
                assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
            }
        }
    }
}
