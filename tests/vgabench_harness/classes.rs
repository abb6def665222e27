//! `vgabench grade`.

use crate::handed_in::zipped;
use crate::lab_files::example;
use crate::marks::rows;
use std::collections::BTreeMap;
use std::fs;
use testing::project::Project;

/// The bands lab with an empty class, and its solution's text.
pub fn class() -> (Project, String) {
    let project = example("bands");
    let solution = fs::read_to_string(project.source("bands.sv")).unwrap();
    fs::remove_file(project.source("bands.sv")).unwrap();
    (project, solution)
}

/// Each submission's verdict and score, and its first finding.
fn marks(project: &Project) -> BTreeMap<String, (String, String)> {
    let mark = |row: &BTreeMap<String, String>| {
        let name = format!("{} {}", row["submission"], row["id"]);
        let score = format!("{} {}", row["verdict"], row["score"]);
        (name.trim_end().to_owned(), (score, row["finding"].clone()))
    };
    rows(project).iter().map(mark).collect()
}

fn scores(project: &Project) -> Vec<String> {
    Vec::from_iter(
        marks(project)
            .into_iter()
            .map(|(name, (score, _))| format!("{name}: {score}")),
    )
}

#[test]
fn submissions_are_taken_as_each_service_delivers_them() {
    let (project, right) = class();
    let wrong = right.replace("y < 160", "y < 170");
    let (top, rest) = right.split_at(right.find("  always_comb").unwrap());
    let inner = zipped(&[("lab/bands.sv", &right)]);
    let class = zipped(&[
        ("bands-ann/src/bands.sv", wrong.clone().into_bytes()),
        (
            "Bo Li_17_assignsubmission_file_/work.zip",
            zipped(&[("again.zip", &inner)]),
        ),
        (
            "cruzcy_LATE_12_34_top.sv",
            format!("{top}`include \"rest.svh\"\n").into_bytes(),
        ),
        ("cruzcy_LATE_12_35_rest-1.svh", rest.into()),
        ("dee_56_78_lab.zip", inner.clone()),
        ("eve_bands.sv", wrong.into_bytes()),
        ("fay_90_12_report.pdf", Vec::new()),
        ("gus.zip", b"no zip".to_vec()),
        ("index.html", Vec::new()),
    ]);
    let project = project.with_file("class.zip", class);
    project
        .run("grade design/class.zip --lab lab --out marks")
        .exits_with(0)
        .says("no one student's name is on index.html")
        .says("7 submissions: 3 pass, 2 fail, 2 error");
    assert_eq!(
        scores(&project),
        [
            "Bo Li 17: pass 10",
            "bands-ann: fail 7",
            "cruzcy 12: pass 10",
            "dee 56: pass 10",
            "eve: fail 7",
            "fay 90: error 0",
            "gus: error 0"
        ]
    );
    assert!(marks(&project)["gus"].1.contains("cannot unpack gus.zip"));
    for kind in ["html", "json", "png"] {
        assert!(project.path(&format!("marks/reports/eve.{kind}")).is_file());
    }
}

#[test]
fn two_students_are_never_taken_for_one_nor_one_for_two() {
    let (project, right) = class();
    let wrong = right.replace("y < 160", "y < 170");
    let (top, rest) = right.split_at(right.find("  always_comb").unwrap());
    let project = project
        .with_file("vga_640_480_ann.zip", zipped(&[("bands.sv", &right)]))
        .with_file("vga_640_480_bo.zip", zipped(&[("bands.sv", &wrong)]))
        .with_file("lili_11_21_bands.sv", &right)
        .with_file("lili_12_22_bands.sv", &wrong)
        .with_file(
            "Cy_7_assignsubmission_file_vga_640_480_top.sv",
            format!("{top}`include \"rest-1.svh\"\n"),
        )
        .with_file("Cy_7_assignsubmission_file_rest-1.svh", rest);
    project
        .run("grade design --lab lab --out marks")
        .exits_with(0);
    assert_eq!(
        scores(&project),
        [
            "Cy 7: pass 10",
            "lili 11: pass 10",
            "lili 12: fail 7",
            "vga_640_480_ann: pass 10",
            "vga_640_480_bo: fail 7"
        ]
    );
}

#[test]
fn a_submission_reaches_nothing_outside_itself_and_sets_no_rules() {
    let (project, right) = class();
    let including = |path: &std::path::Path| {
        format!(
            "`include \"{}\"\nmodule top (input clk, board, output hsync, vsync, output [11:0] rgb); bands inner (.*); endmodule",
            path.display()
        )
    };
    let [neighbour, reference] = [
        project.source("right/bands.sv"),
        project.path("lab/solution/bands.sv"),
    ];
    let project = project
        .with_file("right/bands.sv", &right)
        .with_file("neighbour/top.sv", including(&neighbour))
        .with_file("beside/top.sv", including("../right/bands.sv".as_ref()))
        .with_file("reference/top.sv", including(&reference))
        .with_file("rules/bands.sv", right.replace("x[5] ^ y[5]", "x[5]"))
        .with_file(
            "rules/vgabench.toml",
            "set = [\"board=0\"]\nlab = \"objects\"\nframes = 1",
        )
        .with_file("facts/bands.sv", right.replace("rgb", "lamp"))
        .with_file("facts/vgabench.toml", "pin = [\"rgb=lamp\"]")
        .after("mkdir link && ln -s ../right/bands.sv link/bands.sv");
    project
        .run("check design/neighbour --lab lab --allow-host-access")
        .exits_with(0);
    project
        .run("grade design --lab lab --out marks")
        .exits_with(0);
    assert_eq!(
        scores(&project),
        [
            "beside: error 0",
            "facts: pass 10",
            "link: error 0",
            "neighbour: error 0",
            "reference: error 0",
            "right: pass 10",
            "rules: fail 8"
        ]
    );
}

#[test]
fn one_that_meets_a_limit_stops_no_other() {
    let (project, right) = class();
    let with = |statement: &str| right.replace("endmodule", &format!("{statement}\nendmodule"));
    let huge = "logic [63:0] store[1 << 28]; always @(posedge clk) begin store[{x, y, 8'd0}] <= store[{y, x, 8'd0}] + 1; if (store[x] == 77) $display(x); end";
    let project = project
        .with_file("huge/bands.sv", with(huge))
        .with_file("right/bands.sv", &right);
    project
        .run("grade design --lab lab --out marks --memory-limit 1500 --jobs 3")
        .exits_with(0);
    assert_eq!(scores(&project), ["huge: fail 0", "right: pass 10"]);
    let endless = "int n = 0; always @(posedge clk) while (n >= 0) begin n = n & 7; if (y == 600) $display(n); end";
    let project = project.with_file("endless/bands.sv", with(endless));
    project
        .run("grade design --lab lab --out marks --memory-limit 1500 --time-limit 2")
        .exits_with(0);
    assert_eq!(
        scores(&project),
        ["endless: error 0", "huge: fail 0", "right: pass 10"]
    );
    assert!(marks(&project)["endless"].1.contains("the limit of 2 s"));
}

#[test]
fn only_what_has_changed_is_marked_again() {
    let (project, right) = class();
    let project = project
        .with_file("a/bands.sv", &right)
        .with_file("b/bands.sv", &right)
        .with_file("c/bands.sv", &right);
    let grade = |project: &Project| project.run("grade design --lab lab --out marks");
    assert!(
        !grade(&project)
            .exits_with(0)
            .printed
            .contains("had not changed")
    );
    // A kill may leave a report missing.
    fs::remove_file(project.path("marks/reports/c.json")).unwrap();
    let project = project.edit("b/bands.sv", "y < 160", "y < 170");
    grade(&project).says("1 had not changed");
    assert_eq!(scores(&project), ["a: pass 10", "b: fail 7", "c: pass 10"]);
    let project = project.edit("../lab/lab.toml", "points = 3", "points = 5");
    grade(&project).says("12 of 12");
    project
        .run("grade design --lab lab --out design/marks")
        .refuses("lies among the submissions");
}

#[test]
fn names_stay_text() {
    let names = ["=1+1", "-x", "<img src=x>&\"#?%", "a,\"b\"\nc"];
    let project = names.iter().fold(Project::empty(), |project, name| {
        project.with_file(format!("{name}/notes.txt"), "")
    });
    project
        .run("grade design --lab objects --out marks")
        .exits_with(0);
    assert_eq!(
        Vec::from_iter(marks(&project).into_keys()),
        ["'-x", "'=1+1", "<img src=x>&\"#?%", "a,\"b\"\\nc"]
    );
    let page = fs::read_to_string(project.path("marks/index.html")).unwrap();
    assert!(page.contains("&lt;img src=x&gt;&amp;") && !page.contains("<img"));
    assert!(
        page.contains("href=\"reports/%3D1%2B1.html\"")
            && project.path("marks/reports/=1+1.html").is_file()
    );
}
