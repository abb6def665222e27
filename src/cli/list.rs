use super::say;
use anyhow::Result;
use check::lab_file;
use host::output::Kind;
use lab::Lab;
use serde_json::json;
use signal::{Axis, Timing};
use std::path::{Path, PathBuf};
use text::words::one_line;
use text::words::{level, number};

const BOLD: anstyle::Style = anstyle::Style::new().bold();

/// List the labs, their inputs, and the timings
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Show this lab file, or this one of the labs, with its requirements and points
    #[arg(long, value_name = "NAME|FILE")]
    lab: Option<String>,
    /// Write the list as JSON; - is the standard output
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    json: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let chosen = arguments
        .lab
        .as_deref()
        .map(|name| lab_file::open(name, &crate::BUILT_IN))
        .transpose()?;
    let is_one = chosen.is_some();
    let labs = chosen.map_or_else(crate::model::labs, |lab| vec![lab]);
    match &arguments.json {
        None if is_one => say(&(of_labs(&labs) + &of_points(&labs[0]))),
        None => say(&(of_labs(&labs) + &of_timings())),
        Some(path) if path == Path::new("-") => say(&as_json(&labs)),
        Some(path) => Kind::ListOfLabs.write(path, as_json(&labs))?,
    }
    if is_one {
        super::warn_of(&labs[0]);
    }
    Ok(())
}

fn of_points(lab: &Lab) -> String {
    let score = lab.score(&lab.builds[0].timing);
    let rows = score.0.iter().map(|mark| {
        format!(
            "  {:10}{:>6}  {}\n",
            mark.name,
            number(mark.points),
            one_line(&mark.text)
        )
    });
    format!(
        "\n{BOLD}Points{BOLD:#}, {} in all\n{}",
        number(score.most()),
        String::from_iter(rows)
    )
}

fn of_labs(labs: &[Lab]) -> String {
    let mut text = format!("{BOLD}Labs{BOLD:#} (--lab), and their inputs (--set)\n");
    for lab in labs {
        text += &format!(
            "  {BOLD}{:9}{BOLD:#} {}; {}\n",
            lab.name,
            lab.summary,
            lab.timings().join(" or ")
        );
        for input in &lab.inputs {
            let range = if input.width > 1 {
                format!("[{}:0]", input.width - 1)
            } else {
                String::new()
            };
            text += &format!(
                "    {:14}{}\n",
                format!("{}{range}", input.name),
                input.meaning
            );
        }
    }
    text
}

fn of_timings() -> String {
    let mut text = format!(
        "\n{BOLD}Timings{BOLD:#} (--timing, which also takes an X11 modeline): visible/front porch/sync/back porch\n"
    );
    let axis = |axis: Axis| {
        let level = level(axis.pulse_high);
        format!(
            "{}/{}/{}/{} {level}",
            axis.visible, axis.front_porch, axis.pulse, axis.back_porch
        )
    };
    for timing in Timing::common() {
        let (name, mhz) = (timing.name, timing.pixel_hz / 1e6);
        text += &format!(
            "  {name:16}{mhz:7.3} MHz   {:23}{}\n",
            axis(timing.horizontal),
            axis(timing.vertical)
        );
    }
    text += "\nAlso, with their numbers in `vgabench list --json`:\n";
    for row in Timing::rare().chunks(5) {
        let names: String = row
            .iter()
            .map(|timing| format!("{:19}", timing.name))
            .collect();
        text += &format!("  {}\n", names.trim_end());
    }
    text + "and any size by formula, as in 1024x600@60-gtf, -cvt, -cvt-rb or -cvt-rb2\n"
}

fn as_json(labs: &[Lab]) -> String {
    let labs = labs.iter().map(|lab| {
        let inputs = lab.inputs.iter().map(|input| json!({"name": input.name, "width": input.width, "meaning": input.meaning}));
        let marks = lab.score(&lab.builds[0].timing).0.into_iter().map(|mark| json!({"name": mark.name, "text": mark.text, "points": mark.points}));
        json!({"marks": marks.collect::<Vec<_>>(), "name": lab.name, "summary": lab.summary, "timings": lab.timings(), "inputs": inputs.collect::<Vec<_>>()})
    });
    let axis = |axis: Axis| {
        json!({
            "visible": axis.visible, "front_porch": axis.front_porch, "pulse": axis.pulse, "back_porch": axis.back_porch,
            "total": axis.total(), "polarity": level(axis.pulse_high),
        })
    };
    let timings = Timing::known().into_iter().map(|timing| {
        json!({"name": timing.name, "pixel_clock_hz": timing.pixel_hz.round() as u64, "horizontal": axis(timing.horizontal), "vertical": axis(timing.vertical)})
    });
    format!(
        "{:#}\n",
        json!({"version": 1, "labs": labs.collect::<Vec<_>>(), "timings": timings.collect::<Vec<_>>()})
    )
}
