//! The student's pages of the manual, held to what the command does.

use regex_lite::Regex;
use std::collections::BTreeSet;
use std::fs;
use testing::project::{Project, REPOSITORY};
use vgabench::Frame;

fn read(path: &str) -> String {
    fs::read_to_string(format!("{REPOSITORY}/{path}")).unwrap()
}

/// The two groups of each match.
fn pairs<'a>(pattern: &str, text: &'a str) -> Vec<[&'a str; 2]> {
    let pattern = Regex::new(pattern).unwrap();
    Vec::from_iter(pattern.captures_iter(text).map(|found| found.extract().1))
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> Vec<[&str; 2]> {
    pairs(r"(?s)```(\w+)\n(.*?)```", page)
}

const WRONG: char = '-';
const RIGHT: char = '+';

/// The lines of a diff that have this mark or none.
fn side(diff: &str, mark: char) -> Vec<&str> {
    Vec::from_iter(
        diff.lines()
            .filter_map(|line| line.strip_prefix([mark, ' '])),
    )
}

/// Turns one side of a diff into the other. A diff leaves out the indentation that its lines share.
fn edited(project: Project, diff: &str, from: char, to: char) -> Project {
    diff.split(" ...\n").fold(project, |project, hunk| {
        let mut places = Vec::new();
        for (file, bytes) in project.files("") {
            let text = String::from_utf8(bytes).unwrap();
            for indent in ["", "  ", "    ", "      "] {
                let [old, new] = [from, to].map(|mark| {
                    let lines = side(hunk, mark).into_iter();
                    String::from_iter(lines.flat_map(|line| ["\n", indent, line])) + "\n"
                });
                if text.contains(&old) {
                    places.push((file.clone(), old, new));
                }
            }
        }
        let [(file, old, new)] = &places[..] else {
            panic!("this must fit one place in the design:\n{hunk}");
        };
        project.edit(file, old, new)
    })
}

fn as_handed_out() -> Project {
    Project::empty()
        .with_copy("examples/walkthrough", "")
        .in_folder("lab3")
}

/// The chapters on the lab, and the one on the game.
fn walkthrough() -> [String; 2] {
    let page = read("docs/walkthrough.md");
    let (lab, game) = page.split_once("\n## 7.").unwrap();
    [lab, game].map(str::to_owned)
}

fn finished() -> Project {
    let [page, _] = walkthrough();
    let diffs = blocks(&page)
        .into_iter()
        .filter(|[language, _]| *language == "diff");
    diffs.fold(as_handed_out(), |project, [_, diff]| {
        edited(project, diff, WRONG, RIGHT)
    })
}

/// Makes a page's edits and runs its commands, which must print what it shows.
fn follow(page: &str, mut project: Project) -> Project {
    for [language, block] in blocks(page) {
        if language == "diff" {
            project = edited(project, block, WRONG, RIGHT);
            continue;
        }
        let (command, shown) = block.split_once('\n').unwrap();
        let printed = project
            .run(command.strip_prefix("$ vgabench ").unwrap())
            .printed;
        let pieces = Vec::from_iter(shown.split("...\n").map(regex_lite::escape));
        let pattern = Regex::new(&format!("^{}$", pieces.join(r"(?:.*\n)+"))).unwrap();
        assert!(
            pattern.is_match(&printed),
            "the page has:\n{block}\nbut it prints:\n{printed}"
        );
    }
    project
}

#[test]
fn the_walkthrough_prints_what_its_page_shows() {
    let project = follow(&walkthrough()[0], as_handed_out());
    let report = fs::read_to_string(project.path("report.html")).unwrap();
    assert!(report.contains("15 of 15 passed"));
}

#[test]
fn the_chapter_on_the_game_prints_what_it_shows() {
    let game = Project::empty().with_copy("examples/bricks", "");
    let project = follow(&walkthrough()[1], game.in_folder("bricks"));
    let shown = Frame::open(format!("{REPOSITORY}/docs/pictures/sheet.png"));
    assert!(Frame::open(project.path("sheet.png")).unwrap() == shown.unwrap());
}

#[test]
fn s1_to_s10_are_listed_in_the_reports_words() {
    let outcome = finished().check("--lab objects");
    let requirements = outcome.json["requirements"].as_array().unwrap()[..10].iter();
    let reported = requirements.map(|row| ["label", "text"].map(|key| row[key].as_str().unwrap()));
    assert_eq!(
        pairs(r"(?m)^\| (S\d+) \| (.*) \|$", &read("docs/labs.md")),
        Vec::from_iter(reported)
    );
}

/// Each code and its diff. A section has a diff for each code in its heading, in the same order.
fn examples(page: &str) -> Vec<(&str, &str)> {
    let sections = page.split("\n## ").skip(1).flat_map(|section| {
        let heading = section.lines().next().unwrap();
        let codes = Vec::from_iter(heading.split('`').skip(1).step_by(2));
        let diffs = blocks(section);
        assert_eq!(diffs.len(), codes.len(), "examples under {heading}");
        codes
            .into_iter()
            .zip(diffs.into_iter().map(|[_, diff]| diff))
    });
    sections.collect()
}

#[test]
fn every_code_has_an_example() {
    let (source, page) = (
        read("crates/diagnostics/src/code.rs"),
        read("docs/findings.md"),
    );
    let codes = pairs(r#"Self::(\w+) => "(.+)""#, &source);
    assert_eq!(
        BTreeSet::from_iter(examples(&page).into_iter().map(|(code, _)| code)),
        BTreeSet::from_iter(codes.into_iter().map(|[_, code]| code))
    );
}

#[test]
fn each_example_draws_its_finding_when_wrong_and_passes_when_right() {
    for (code, diff) in examples(&read("docs/findings.md")) {
        let (project, options) = match code {
            "dac" => (Project::of("de1_bars"), ""),
            _ if code.starts_with("tmds") => (Project::of("dvi_ramps"), "--frames 1"),
            "power-up" => (Project::of("basys2_shapes"), "--power-up"),
            "clocks" => (crate::lab_files::example("outline"), "--lab lab"),
            "clocking" | "signed" | "range" | "latency" | "step" => (Project::of("sprites"), ""),
            "blank-screen" => (finished(), ""),
            "no-fix" => (finished(), "--explain --timeout 300"),
            _ => (finished(), "--lab objects"),
        };
        let [right, wrong] = if diff.starts_with("-vgabench ") {
            [RIGHT, WRONG].map(|mark| {
                let words = side(diff, mark)[0].strip_prefix("vgabench ").unwrap();
                project.run(&format!("{words} --json result.json"))
            })
        } else {
            [
                project.check(options),
                edited(project, diff, RIGHT, WRONG).check(options),
            ]
        };
        let [in_right, in_wrong] = [&right, &wrong].map(|outcome| {
            let severities = ["error", "warning", "note"];
            severities
                .iter()
                .any(|severity| outcome.codes(severity).contains(&code))
        });
        right.passes();
        assert!(in_wrong, "no `{code}` in:\n{}", wrong.printed);
        // Some choice is always left to vgabench.
        assert!(
            !in_right || code == "assumed",
            "`{code}` in:\n{}",
            right.printed
        );
    }
}
