//! Seeded exports in each course system's scheme. Each student must get one row, for the newest upload.

use crate::handed_in::zipped;
use crate::marks::rows;
use fastrand::Rng;
use std::io::{Cursor, Write};
use testing::project::Project;
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipWriter};

type Files = Vec<(String, Vec<u8>)>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Scheme {
    Canvas,
    AnonymousCanvas,
    MoodleFolders,
    MoodleFiles,
    Blackboard,
    Gradescope,
    Folders,
    Zips,
    Prefixes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Packing {
    Loose,
    Zip,
    ZipInAZip,
    ZipBesideATestbench,
}

#[derive(Clone, Debug)]
struct Student {
    name: &'static str,
    is_late: bool,
    has_text: bool,
    /// The oldest first.
    uploads: Vec<Packing>,
}

fn student(random: &mut Rng) -> Student {
    use Packing::*;
    let names = ["leeann", "leeann", "de_la_cruz", "ángel", "team7"];
    let packings = [Loose, Loose, Zip, ZipInAZip, ZipBesideATestbench];
    let uploads = 0..random.usize(1..=3);
    Student {
        name: random.choice(names).unwrap(),
        is_late: random.bool(),
        has_text: random.bool(),
        uploads: uploads.filter_map(|_| random.choice(packings)).collect(),
    }
}

/// Each file lacks an include that is named after `token`, so the report tells at once which were built.
fn upload(token: &str, packing: Packing) -> Files {
    let top = format!(
        "`include \"top-{token}.vh\"\nmodule top (input clk, output hsync, vsync, output [11:0] rgb); part p (clk, rgb); endmodule"
    );
    let part = format!(
        "`include \"part-{token}.vh\"\nmodule part (input clk, output [11:0] q); assign q = 0; endmodule"
    );
    let zip = zipped(&[("work/top.v", &top), ("work/src/part.v", &part)]);
    let files = match packing {
        Packing::Loose => vec![("top.v", top.into()), ("part.v", part.into())],
        Packing::Zip => vec![("lab3.zip", zip)],
        Packing::ZipInAZip => vec![("lab3.zip", zipped(&[("lab3.zip", zip)]))],
        Packing::ZipBesideATestbench => vec![
            ("lab3.zip", zip),
            ("top_tb.v", "module top_tb; top dut (); endmodule".into()),
        ],
    };
    Vec::from_iter(
        files
            .into_iter()
            .map(|(name, bytes)| (name.to_owned(), bytes)),
    )
}

/// What a student's row must hold.
#[derive(Debug)]
struct Expected {
    name: String,
    id: String,
    is_late: bool,
    token: String,
    had_a_choice: bool,
}

/// A path, its contents, and the day on which it was handed in.
type Upload = (String, Vec<u8>, u8);

fn export(scheme: Scheme, class: &[Student]) -> (Vec<Upload>, Vec<Expected>) {
    use Scheme::*;
    let (mut files, mut expected, mut roster) = (Vec::new(), Vec::new(), String::new());
    for (student, number) in class.iter().zip(1..) {
        let Student { name, uploads, .. } = student;
        let is_late = student.is_late && [Canvas, AnonymousCanvas].contains(&scheme);
        let late = if is_late { "LATE_" } else { "" };
        let (name, id) = match scheme {
            AnonymousCanvas => ("anon".to_owned(), format!("aB{number}xQ")),
            Blackboard => (
                name.to_string(),
                format!("{}_smith", ["jo", "al", "cy", "di"][number - 1]),
            ),
            Folders | Zips => (format!("{name}-{number}"), String::new()),
            Prefixes => (format!("s{number}"), String::new()),
            _ => (name.to_string(), (9_990 + 7 * number).to_string()),
        };
        let skipped = if [Prefixes, Zips].contains(&scheme) {
            uploads.len() - 1
        } else {
            0
        };
        let mut seen = Vec::new();
        for (&packing, version) in uploads.iter().zip(0..).skip(skipped) {
            let packing = if scheme == Prefixes {
                Packing::Loose
            } else {
                packing
            };
            let mut own_files = upload(&format!("{number}v{version}"), packing);
            if scheme == Zips {
                own_files = vec![(format!("{name}.zip"), zipped(&own_files))];
            }
            // Numbers that gain a digit must still come last.
            let attempt = 100 * number + 450 * usize::from(version);
            let stamp = format!("Lab_3_{id}_attempt_2026-03-0{}-10-11-12", version + 1);
            for (own, bytes) in own_files {
                let (stem, kind) = own.rsplit_once('.').unwrap();
                let [dashed, bracketed] = match seen.iter().filter(|other| **other == own).count() {
                    0 => [own.clone(), own.clone()],
                    again => [
                        format!("{stem}-{again}.{kind}"),
                        format!("{stem} ({again}).{kind}"),
                    ],
                };
                let file = attempt + seen.len();
                let path = match scheme {
                    Canvas => format!("{name}_{late}{id}_{file}_{dashed}"),
                    AnonymousCanvas => format!("{late}anon_{id}_{file}_{dashed}"),
                    MoodleFolders => format!("{name}_{id}_assignsubmission_file_/{bracketed}"),
                    MoodleFiles => format!("{name}_{id}_assignsubmission_file_{bracketed}"),
                    Blackboard => format!("{stamp}_{own}"),
                    Gradescope => format!("submission_{attempt}/{own}"),
                    Folders => format!("{name}/{bracketed}"),
                    Zips => own.clone(),
                    Prefixes => format!("lab3_{name}_{own}"),
                };
                // Canvas dates every file with the download.
                let is_dated = ![Canvas, AnonymousCanvas].contains(&scheme);
                files.push((path, bytes, if is_dated { version + 1 } else { 9 }));
                seen.push(own);
            }
            roster += &format!(
                "submission_{attempt}:\n  :submitters:\n  - :name: {name}\n    :sid: '{id}'\n  :created_at: 2026-03-01 10:11:12.000000000 Z\n"
            );
            if scheme == Blackboard {
                files.push((
                    format!("{stamp}.txt"),
                    format!("Name: {name} ({id})\r\nAssignment: Lab_3\r\n").into(),
                    version + 1,
                ));
            }
        }
        let text = match scheme {
            MoodleFolders => Some(format!(
                "{name}_{id}_assignsubmission_onlinetext_/onlinetext.html"
            )),
            MoodleFiles => Some(format!(
                "{name}_{id}_assignsubmission_onlinetext_onlinetext.html"
            )),
            _ => None,
        };
        files.extend(
            text.filter(|_| student.has_text)
                .map(|path| (path, "<p>See my files</p>".into(), 9)),
        );
        expected.push(Expected {
            name: if scheme == Prefixes {
                format!("lab3_{name}")
            } else {
                name
            },
            id,
            is_late,
            token: format!("{number}v{}", uploads.len() - 1),
            had_a_choice: uploads.len() - skipped > 1,
        });
    }
    if scheme == Gradescope {
        files.push((
            "submission_metadata.yml".to_owned(),
            format!("---\n{roster}").into(),
            9,
        ));
    }
    (files, expected)
}

fn each_student_gets_one_right_row(scheme: Scheme, class: &[Student], wrapping: usize) {
    let (files, expected) = export(scheme, class);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes, day) in &files {
        let date = DateTime::from_date_and_time(2026, 3, *day, 10, 0, 0).unwrap();
        let name = ["", "export/", "Downloads/Lab 3/", ""][wrapping].to_owned() + name;
        zip.start_file(name, SimpleFileOptions::default().last_modified_time(date))
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    let mut zip = zip.finish().unwrap().into_inner();
    if wrapping == 3 {
        zip = zipped(&[("class.zip", zip)]);
    }
    let project = Project::empty().with_file("class.zip", zip);
    let outcome = project.run("grade design/class.zip --lab objects --out marks");
    assert!(
        !outcome.exits_with(0).printed.contains("was not marked"),
        "{}",
        outcome.printed
    );
    let rows = rows(&project);
    assert_eq!(rows.len(), expected.len(), "{rows:#?}");
    let mut built = Vec::new();
    for report in project.path("marks/reports").read_dir().unwrap() {
        let path = report.unwrap().path();
        if path.extension().unwrap() == "json" {
            built.push(std::fs::read_to_string(path).unwrap());
        }
    }
    for student in expected {
        let row = rows
            .iter()
            .find(|row| row["submission"] == student.name && row["id"] == student.id);
        let row = row.unwrap_or_else(|| panic!("{student:?} is not in {rows:#?}"));
        assert!(
            row["finding"].contains(&format!("-{}.vh", student.token)),
            "{student:?}: {row:#?}"
        );
        assert_eq!(row["late"] == "yes", student.is_late, "{row:#?}");
        assert_eq!(
            row["review"].contains("several uploads"),
            student.had_a_choice,
            "{row:#?}"
        );
        let has_both = |report: &String| {
            ["top", "part"]
                .iter()
                .all(|file| report.contains(&format!("{file}-{}.vh", student.token)))
        };
        assert!(built.iter().any(has_both), "{student:?}: {built:#?}");
    }
}

macro_rules! in_each_scheme {
    ($($test:ident: $scheme:ident, $fewest:literal;)*) => {
        $(
            #[test]
            fn $test() {
                for mut random in (0..12).map(Rng::with_seed) {
                    let students = 0..random.usize($fewest..=4);
                    let class = Vec::from_iter(students.map(|_| student(&mut random)));
                    each_student_gets_one_right_row(Scheme::$scheme, &class, random.usize(0..4));
                }
            }
        )*
    };
}

// Without a course system's names, nothing tells a class of one from that student's own files.
in_each_scheme! {
    canvas: Canvas, 1;
    anonymous_canvas: AnonymousCanvas, 1;
    moodle_folders: MoodleFolders, 1;
    moodle_files: MoodleFiles, 1;
    blackboard: Blackboard, 1;
    gradescope: Gradescope, 1;
    folders: Folders, 2;
    zips: Zips, 2;
    prefixes: Prefixes, 2;
}
