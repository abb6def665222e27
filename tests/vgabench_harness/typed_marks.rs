//! What an instructor types into `marks.csv`, and what the class page makes of a class.

use crate::classes::class;
use crate::marks::rows;
use std::fs;
use testing::project::Project;

const GRADE: &str = "grade design --lab lab --out marks";
const STYLE: &str =
    "\n[[requirement]]\nlabel = \"style\"\ntext = \"it is tidy\"\npoints = 2\nby_hand = true\n";

/// The bands lab, with two more points that are given by hand.
fn class_with_style() -> (Project, String) {
    let (project, right) = class();
    let lab = fs::read_to_string(project.path("lab/lab.toml")).unwrap();
    (project.with_file("../lab/lab.toml", lab + STYLE), right)
}

fn read(project: &Project, name: &str) -> String {
    fs::read_to_string(project.path(&format!("marks/{name}"))).unwrap()
}

fn column(project: &Project, heading: &str) -> Vec<String> {
    Vec::from_iter(rows(project).iter().map(|row| row[heading].clone()))
}

/// The table in a spreadsheet. Row 0 has the headings.
struct Spreadsheet(Vec<Vec<String>>);

impl Spreadsheet {
    fn open(project: &Project) -> Self {
        let mut reader = csv::ReaderBuilder::new();
        let mut reader = reader
            .has_headers(false)
            .from_path(project.path("marks/marks.csv"))
            .unwrap();
        Self(reader.deserialize().map(Result::unwrap).collect())
    }

    fn set(mut self, row: usize, heading: &str, cell: &str) -> Self {
        if !self.0[0].iter().any(|it| it == heading) {
            self.0.iter_mut().for_each(|row| row.push(String::new()));
            *self.0[0].last_mut().unwrap() = heading.to_owned();
        }
        let column = self.0[0].iter().position(|it| it == heading).unwrap();
        self.0[row][column] = cell.to_owned();
        self
    }

    /// Sorted the other way, with semicolons and quotes, and in Windows-1252.
    fn save(mut self, project: &Project) {
        self.0[1..].reverse();
        let line = |row: &Vec<String>| {
            let cells = Vec::from_iter(row.iter().map(|it| it.replace('"', "\"\"")));
            format!("\"{}\"\r\n", cells.join("\";\""))
        };
        let text = String::from_iter(self.0.iter().map(line));
        let bytes = Vec::from_iter(text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')));
        fs::write(project.path("marks/marks.csv"), bytes).unwrap();
    }
}

#[test]
fn typed_marks_count_and_outlast_every_rerun() {
    let (project, right) = class_with_style();
    let wrong = right.replace("y < 160", "y < 170");
    let project = project
        .with_file("ann/bands.sv", &wrong)
        .with_file("李/bands.sv", &wrong);
    project
        .run(GRADE)
        .exits_with(0)
        .says("2 still to mark by hand");
    assert_eq!(column(&project, "style points"), ["", ""]);
    let left_open = Spreadsheet::open(&project);
    Spreadsheet::open(&project)
        .set(1, "B1 points", "1")
        .set(1, "remarks", "très bien")
        .set(2, "style points", "1,5")
        .set(2, "timing points", "4,00")
        .set(2, "score", "8,5")
        .save(&project);
    for _ in 0..2 {
        assert!(
            !project
                .run(GRADE)
                .exits_with(0)
                .printed
                .contains("nothing was taken")
        );
        assert_eq!(column(&project, "score"), ["8", "8.5"]);
        assert_eq!(
            column(&project, "typed marks"),
            ["B1 1 in place of 0", "style 1.5"]
        );
        assert_eq!(column(&project, "remarks"), ["très bien", ""]);
        assert_eq!(column(&project, "review"), ["", ""]);
        assert_eq!(
            read(&project, "reports/ann.html")
                .matches("Your score is 8 of 12")
                .count(),
            1
        );
    }

    let project = project.with_file("李/bands.sv", &right);
    project.run(GRADE).exits_with(0);
    assert_eq!(column(&project, "score"), ["8", "11.5"]);
    assert!(column(&project, "review")[1].contains("changed since you typed `style points`"));
    let page = read(&project, "index.html");
    assert!(page.find(">李<").unwrap() < page.find(">ann<").unwrap());

    // Its old points are no overrides, and its empty cells take nothing back.
    left_open.set(1, "style points", "2").save(&project);
    let outcome = project.run(GRADE);
    outcome.exits_with(0).says("`B1 points` of row 3");
    assert_eq!(column(&project, "score"), ["10", "11.5"]);

    Spreadsheet::open(&project)
        .set(1, "B1 points", "")
        .set(1, "style points", "")
        .set(2, "review", "")
        .save(&project);
    project.run(GRADE).exits_with(0);
    assert_eq!(column(&project, "score"), ["7", "11.5"]);
    assert_eq!(column(&project, "review"), ["", ""]);
    assert!(!read(&project, "reports/ann.html").contains("Your score"));
}

#[test]
fn a_typed_score_stands_beside_a_column_of_ones_own_and_stays_with_its_student() {
    let (project, right) = class_with_style();
    let project = project
        .with_file("ledger/bands.sv", &right)
        .with_file("zoe/bands.sv", &right);
    project.run(GRADE).exits_with(0);
    Spreadsheet::open(&project)
        .set(1, "late points", "-2")
        .set(1, "score", "8")
        .save(&project);
    project.run(GRADE).exits_with(0);
    assert_eq!(column(&project, "score"), ["8", "10"]);

    let sheet = Spreadsheet::open(&project)
        .set(1, "submission", "zoe")
        .set(1, "id", "1.2E+11");
    sheet.set(1, "style points", "2").save(&project);
    project.run(GRADE).says("is not its own");
    assert_eq!(column(&project, "style points"), ["", ""]);
}

#[test]
fn what_cannot_be_taken_is_kept_and_goes_to_nobody_else() {
    let project = ["ann", "bo", "cy"]
        .iter()
        .fold(class_with_style().0, |project, name| {
            project.with_file(format!("{name}/notes.txt"), "")
        });
    assert!(!project.run(GRADE).exits_with(0).printed.contains("median"));
    let mut sheet = Spreadsheet::open(&project);
    sheet.0.push(sheet.0[1].clone());
    sheet
        .set(4, "submission", "dee")
        .set(4, "style points", "2")
        .set(1, "verdict", "pass")
        .set(2, "style points", "good")
        .set(3, "score", "90")
        .save(&project);
    let saved = fs::read(project.path("marks/marks.csv")).unwrap();
    let outcome = project.run(GRADE);
    outcome.says("row 2 (its `row stamp` is not its own) and `verdict` of row 5");
    outcome.says("the median of the 1 with a mark is 90");
    let copy = outcome.printed.split_once("kept as ").unwrap().1;
    assert_eq!(
        fs::read(project.path(copy.lines().next().unwrap())).unwrap(),
        saved
    );
    assert_eq!(column(&project, "style points"), ["", "good", ""]);
    let review = column(&project, "review");
    assert!(review[1].contains("not a number") && review[2].contains("outside 0 to 12"));

    let wide = read(&project, "marks.csv").replace(",good,", ",1,");
    let wide = Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes));
    fs::write(project.path("marks/marks.csv"), wide).unwrap();
    project.run(GRADE).exits_with(0);
    assert_eq!(column(&project, "score"), ["0", "1", "90"]);
}

#[test]
fn the_class_page_shows_films_the_costliest_finding_and_a_common_stop() {
    let ball = crate::lab_files::example("ball");
    let right = fs::read_to_string(ball.source("ball.sv")).unwrap();
    fs::remove_file(ball.source("ball.sv")).unwrap();
    let wrong = right
        .replace("12'h04C", "12'h900")
        .replace("STEP_X = 7", "STEP_X = 0");
    let project = (1..=3).fold(ball.with_file("ann/ball.sv", wrong), |project, n| {
        project.with_file(
            format!("s{n}/ball.sv"),
            "\n".repeat(n) + &right.replace("endmodule", "= endmodule"),
        )
    });
    project
        .run(GRADE)
        .says("3 of 4 submissions stop at the same place")
        .says("the median of the 1 with a mark is 7 of 11");
    assert!(column(&project, "finding")[0].contains("does not move across"));
    assert!(read(&project, "index.html").contains("in the 1 that could be checked"));
    // Each frame of a GIF starts with a graphic control extension.
    let frames = |name: &str| {
        let film = fs::read(project.path(&format!("marks/{name}"))).unwrap();
        film.windows(3).filter(|it| it == b"\x21\xf9\x04").count()
    };
    assert!(frames("solution.gif") >= 30 && frames("reports/ann.gif") >= 30);

    project.run("approve --lab lab/lab.toml").exits_with(0);
    fs::remove_dir_all(project.path("lab/solution")).unwrap();
    project.run(GRADE).exits_with(0);
    assert_eq!(frames("solution.gif"), 1);
}
