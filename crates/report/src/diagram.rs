//! Timing diagrams of a line and of a frame, as SVG.

use super::comparison::{Part, Sweep};
use diagnostics::Measured;
use maud::{Markup, html};
use signal::Timing;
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

/// A part of a sweep. Its bar is to scale; its label has a column of its own and so always fits.
struct Stretch {
    part: Part,
    start: f64,
    length: f64,
    bar: (f64, f64),
    label: (f64, f64),
}

/// The standalone SVG of a `line` and of a `frame`, each with that name.
pub fn timing_diagrams(measured: &Measured, timing: &Timing) -> [(&'static str, String); 2] {
    Sweep::both(measured, timing).map(|sweep| (sweep.name, diagram(&sweep).into_string()))
}

fn diagram(sweep: &Sweep) -> Markup {
    let stretches = stretches(sweep);
    let total = sweep.cell(sweep.axis.total);
    let title = format!("One {}: {}, {}", sweep.name, total.value, total.time);
    let remark = if sweep.parts().is_none() {
        "the porches do not show, since the picture's edges are dark".to_owned()
    } else if stretches.iter().any(|stretch| stretch.length < 0.0) {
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
            @for stretch in &stretches { (labelled(stretch, sweep)) }
            path d=(waveform(&stretches, sweep)) fill="none" stroke=(INK) stroke-width="1.5" {}
        }
    }
}

fn stretches(sweep: &Sweep) -> Vec<Stretch> {
    let pulse = sweep.axis.pulse;
    let parts = match sweep.parts() {
        Some(parts) => parts.to_vec(),
        None => vec![(Part::Pulse, pulse), (Part::Rest, sweep.axis.total - pulse)],
    };
    let weight = |length: f64| if length > 0.0 { length.min(1e12) } else { 0.0 };
    let whole = parts.iter().map(|&(_, n)| weight(n)).sum::<f64>().max(1e-9);
    let width = |length: f64| match weight(length) / whole * SPAN {
        0.0 => 0.0,
        width => width.max(THINNEST),
    };
    let column = SPAN / parts.len() as f64;
    let (mut start, mut x, mut label) = (0.0, LEFT, LEFT);
    let place = |&(part, length): &(Part, f64)| {
        let stretch = Stretch {
            part,
            start,
            length,
            bar: (x, x + width(length)),
            label: (label + 2.0, label + column - 2.0),
        };
        (start, x, label) = (start + length, stretch.bar.1, label + column);
        stretch
    };
    parts.iter().map(place).collect()
}

fn waveform(stretches: &[Stretch], sweep: &Sweep) -> String {
    let height = |in_pulse| {
        if in_pulse == sweep.axis.pulse_high {
            SYNC_HIGH
        } else {
            SYNC_LOW
        }
    };
    let mut path = format!("M{LEFT} {}", height(false));
    for Stretch { part, bar, .. } in stretches {
        path += &format!("V{}H{:.1}", height(*part == Part::Pulse), bar.1);
    }
    path + &format!("V{}", height(false))
}

fn labelled(stretch: &Stretch, sweep: &Sweep) -> Markup {
    let (start, length) = (stretch.start, stretch.length);
    let (bar, label) = (stretch.bar, stretch.label);
    let (strong, pale) = match stretch.part {
        Part::Visible => ("#3b78c4", "#e1ecf9"),
        Part::Pulse => ("#dd8a12", "#fcecd0"),
        Part::FrontPorch => ("#9aa5b3", "#e9ecf0"),
        Part::BackPorch | Part::Rest => ("#b9c1cc", "#f0f2f5"),
    };
    let funnel = format!(
        "M{:.1} {BAR_BOTTOM}H{:.1}L{} {LABEL_TOP}v62H{}v-62z",
        bar.0, bar.1, label.1, label.0
    );
    let middle = (label.0 + label.1) / 2.0;
    let cell = sweep.cell(length);
    let is_whole = |n: f64| n.fract() == 0.0 && (0.0..1e6).contains(&n);
    // Counts start at the picture, so they are known only if it was found.
    let counted = sweep.parts().is_some() && is_whole(start) && is_whole(length - 1.0);
    html! {
        path d=(funnel) fill=(pale) {}
        rect x=(number(bar.0)) y=(BAR_TOP) width=(number(bar.1 - bar.0))
            height=(BAR_BOTTOM - BAR_TOP) fill=(strong) {}
        g text-anchor="middle" {
            text x=(middle) y=(LABEL_TOP + 18) font-weight="bold" { (sweep.name_of(stretch.part)) }
            text x=(middle) y=(LABEL_TOP + 35) {
                (cell.value)
                @if counted {
                    tspan fill=(FAINT) { " (" (start) ".." (start + length - 1.0) ")" }
                }
            }
            text x=(middle) y=(LABEL_TOP + 52) { (cell.time) }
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
        let [(_, line), (name, frame)] = timing_diagrams(&measured, &samples::timing());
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
            for (_, svg) in timing_diagrams(&measured, &samples::timing()) {
                let path = waveform_of(&svg);
                let mut numbers = path.split(['M', 'V', 'H', ' ']).skip(1);
                let on_sheet = |n: &str| (0.0..=720.0).contains(&n.parse::<f64>().unwrap());
                assert!(numbers.all(on_sheet), "{path}");
                assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
            }
        }
    }
}
