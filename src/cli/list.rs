use super::{say, warn_of};
use crate::run::BUILT_IN;
use anyhow::Result;
use check::lab_file;
use diagnostics::Mark;
use host::output::Kind;
use itertools::Itertools;
use lab::{Input, Lab, LabFile, Need};
use serde_json::{Value, json};
use signal::{Axis, Timing};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use text::words::{level, number, one_line};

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

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let labs = match &arguments.lab {
        Some(name) => vec![lab_file::open(name, &BUILT_IN)?],
        None => crate::model::labs(),
    };
    let labs = labs.into_iter().map(|lab| Arc::new(lab).for_others(None));
    let labs: Vec<_> = labs.try_collect()?;
    match &arguments.json {
        None if arguments.lab.is_some() => say(of_labs(&labs) + &of_points(&labs[0])),
        None => say(of_labs(&labs) + &of_timings()),
        Some(path) if path == Path::new("-") => say(as_json(&labs)),
        Some(path) => Kind::ListOfLabs.write(path, as_json(&labs))?,
    }
    labs.iter().for_each(|lab| warn_of(lab));
    Ok(())
}

fn of_points(lab: &Lab) -> String {
    let score = lab.score(&lab.builds[0].timing);
    let mut text = format!("\n{BOLD}Points{BOLD:#}, {} in all\n", number(score.most()));
    for mark in score.0 {
        let (points, what) = (number(mark.points), one_line(&mark.text));
        text += &format!("  {:10}{points:>6}  {what}\n", mark.name);
        for step in steps(lab, &mark) {
            text += &format!("{:20}{}\n", "", one_line(&step));
        }
    }
    text
}

/// What is done to a design for a mark, and how its points are given.
fn steps(lab: &Lab, mark: &Mark) -> Vec<String> {
    let Some(row) = lab.requirements.iter().find(|row| row.label == mark.name) else {
        return Vec::new();
    };
    let cases = lab
        .model
        .file_model()
        .into_iter()
        .flat_map(|lab| &lab.file.cases);
    let its = cases.filter(|case| row.cases.contains(&case.aspect()));
    let mut steps = Vec::from_iter(its.map(|case| format!("- {}", case.words())));
    let mut parts = lab
        .model
        .file_model()
        .into_iter()
        .flat_map(|it| it.file.each_part());
    let has_it = |it: &&LabFile| it.requirements.iter().any(|own| own.label == row.label);
    if let Some(part) = parts.find(has_it).filter(|_| !row.is_by_hand) {
        if row.cases.is_empty() {
            steps.push(format!("- the syncs are those of {}", part.timing.name));
        }
        if !part.part.is_empty() {
            steps.insert(
                0,
                format!("{}; {}", part.target, part.timing.name)
                    .trim_start_matches("; ")
                    .to_owned(),
            );
        }
    }
    match row.need {
        Need::All => {}
        Need::Some(some) => steps.push(format!("{some} of these must hold")),
        Need::Share => steps.push("each earns its share of the points".to_owned()),
    }
    steps.extend(row.is_by_hand.then(|| "marked by hand".to_owned()));
    steps.extend(row.is_bonus.then(|| "a bonus, beyond the total".to_owned()));
    steps
}

fn of_labs(labs: &[Arc<Lab>]) -> String {
    let mut text = format!("{BOLD}Labs{BOLD:#} (--lab), and their inputs (--set)\n");
    for lab in labs {
        let (name, timings) = (&lab.name, lab.timings().join(" or "));
        text += &format!("  {BOLD}{name:9}{BOLD:#} {}; {timings}\n", lab.summary);
        let file = lab.model.file_model().map(|it| &it.file);
        let target = file
            .filter(|it| it.part.is_empty())
            .map(|it| it.target.to_string());
        if let Some(target) = target.filter(|words| !words.is_empty()) {
            text += &format!("    {}\n", one_line(&target));
        }
        for input in &lab.inputs {
            let port = match input.width {
                1 => input.name.clone(),
                width => format!("{}[{}:0]", input.name, width - 1),
            };
            text += &format!("    {port:14}{}\n", input.meaning);
        }
    }
    text
}

fn of_timings() -> String {
    let mut text = format!("\n{BOLD}Timings{BOLD:#} (--timing, which also takes an X11 modeline)");
    text += ": visible/front porch/sync/back porch\n";
    for timing in Timing::common() {
        let [across, down] = [timing.horizontal, timing.vertical].map(|axis| {
            let parts = [axis.visible, axis.front_porch, axis.pulse, axis.back_porch];
            format!("{} {}", parts.iter().join("/"), level(axis.pulse_high))
        });
        let (name, mhz) = (timing.name, timing.pixel_hz / 1e6);
        text += &format!("  {name:16}{mhz:7.3} MHz   {across:23}{down}\n");
    }
    text += "\nAlso, with their numbers in `vgabench list --json`:\n";
    for row in Timing::rare().chunks(5) {
        let names = String::from_iter(row.iter().map(|timing| format!("{:19}", timing.name)));
        text += &format!("  {}\n", names.trim_end());
    }
    text + "and any size by formula, as in 1024x600@60-gtf, -cvt, -cvt-rb or -cvt-rb2\n"
}

fn as_json(labs: &[Arc<Lab>]) -> String {
    let input = |it: &Input| json!({"name": it.name, "width": it.width, "meaning": it.meaning});
    let labs = Value::from_iter(labs.iter().map(|lab| {
        let mark = |it: &Mark| json!({"name": it.name, "text": it.text, "points": it.points, "steps": steps(lab, it)});
        json!({
            "marks": Value::from_iter(lab.score(&lab.builds[0].timing).0.iter().map(mark)),
            "name": lab.name, "summary": lab.summary, "timings": lab.timings(),
            "inputs": Value::from_iter(lab.inputs.iter().map(input)),
        })
    }));
    let axis = |axis: Axis| {
        json!({
            "visible": axis.visible, "front_porch": axis.front_porch, "pulse": axis.pulse,
            "back_porch": axis.back_porch, "total": axis.total(), "polarity": level(axis.pulse_high),
        })
    };
    let timings = Value::from_iter(Timing::known().into_iter().map(|timing| {
        json!({
            "name": timing.name, "pixel_clock_hz": timing.pixel_hz.round() as u64,
            "horizontal": axis(timing.horizontal), "vertical": axis(timing.vertical),
        })
    }));
    let list = json!({"version": 1, "labs": labs, "timings": timings});
    format!("{list:#}\n")
}
