//! Whole messages, as snapshots. Each file in `tests/cases/VERDICT/` is a test.
//!
//! A case is a design in one file, with any options in a comment `options: ...` on its first line,
//! or a `.toml` file that edits one of `tests/designs`. To accept new or changed messages, run
//! `INSTA_UPDATE=always cargo test --test vgabench_cases`, and read `git diff`.

use libtest_mimic::{Arguments, Trial};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::ExitCode;
use testing::project::{Outcome, Project, REPOSITORY, assert_pixels};

/// The folder says what a case must come to, so that accepting a snapshot cannot change that.
const FOLDERS: [&str; 5] = ["pass", "warn", "fail", "incomplete", "error"];

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
struct Case {
    design: String,
    options: String,
    /// A file, the text that stands in it once, and what takes its place.
    edit: Vec<[String; 3]>,
    /// Further files, by name.
    add: BTreeMap<String, String>,
    /// Of the picture: x, y and the colour.
    pixels: Vec<(u32, u32, u32)>,
}

fn check(file: &Path) -> Outcome {
    let text = fs::read_to_string(file).unwrap();
    if file
        .extension()
        .is_some_and(|extension| extension != "toml")
    {
        let options = text
            .lines()
            .next()
            .and_then(|line| line.split_once("options:"));
        let project = Project::empty().with_file(file.file_name().unwrap(), &text);
        return project.check(options.map_or("", |(_, options)| options));
    }
    let case: Case = toml::from_str(&text).unwrap();
    let mut project = Project::of(&case.design);
    for [file, old, new] in &case.edit {
        project = project.edit(file, old, new);
    }
    for (name, contents) in &case.add {
        project = project.with_file(name, contents);
    }
    if !case.pixels.is_empty() {
        assert_pixels(&project.dump(&case.options), &case.pixels);
    }
    project.check(&case.options)
}

fn test(folder: &str, name: &str, file: &Path) {
    let outcome = check(file);
    match folder {
        "pass" => outcome.passes(),
        "warn" => outcome.exits_with(0).says("warning["),
        "fail" => outcome.exits_with(1),
        _ => outcome.exits_with(2),
    };
    assert_eq!(outcome.json["verdict"], folder.replace("warn", "pass"));
    // The table of timings has tests of its own.
    let parts = outcome.printed.split_inclusive("\n\n");
    let message: String = parts.filter(|part| !part.starts_with("timing  ")).collect();
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(file.parent().unwrap());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, message));
}

fn main() -> ExitCode {
    let mut trials = Vec::new();
    for folder in FOLDERS {
        for entry in fs::read_dir(format!("{REPOSITORY}/tests/cases/{folder}")).unwrap() {
            let file = entry.unwrap().path();
            let file_name = file.file_name().unwrap().to_string_lossy().into_owned();
            let (name, kind) = file_name.split_once('.').unwrap();
            if !kind.starts_with("snap") {
                let name = name.to_owned();
                trials.push(Trial::test(format!("{folder}::{name}"), move || {
                    test(folder, &name, &file);
                    Ok(())
                }));
            }
        }
    }
    trials.sort_by(|a, b| a.name().cmp(b.name()));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
