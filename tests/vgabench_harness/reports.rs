//! The files that a real run writes, read back with readers that share nothing with the writers.

use std::fs::{self, File};
use std::io::BufReader;
use testing::project::Project;

fn narrow_ball() -> Project {
    Project::of("nexys4_objects").edit("pixel_gen.v", "x <= 588", "x < 588")
}

/// The names in a VCD, and each value of the signal `name` with its time in picoseconds.
pub fn read_vcd(project: &Project, name: &str) -> (Vec<String>, Vec<(u64, u32)>) {
    let mut parser = vcd::Parser::new(BufReader::new(
        File::open(project.path("waves.vcd")).unwrap(),
    ));
    let header = parser.parse_header().unwrap();
    assert_eq!(header.timescale, Some((1, vcd::TimescaleUnit::PS)));
    let (mut items, mut variables) = (header.items, Vec::new());
    while let Some(item) = items.pop() {
        match item {
            vcd::ScopeItem::Scope(scope) => items.extend(scope.items),
            vcd::ScopeItem::Var(variable) => variables.push(variable),
            _ => {}
        }
    }
    let code = variables
        .iter()
        .find(|variable| variable.reference == name)
        .unwrap()
        .code;
    let (mut time, mut values) = (0, Vec::new());
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(now) => time = now,
            vcd::Command::ChangeVector(id, bits) if id == code => {
                values.push((time, u32::from_str_radix(&bits.to_string(), 2).unwrap()))
            }
            _ => {}
        }
    }
    (
        variables
            .into_iter()
            .map(|variable| variable.reference)
            .collect(),
        values,
    )
}

#[test]
fn waves_show_the_inside_of_the_design_around_the_first_error() {
    let project = narrow_ball();
    project
        .check("--lab objects --waves waves.vcd")
        .fails(&["object"]);
    let (names, lines) = read_vcd(&project, "vcount");
    assert!(
        ["hsync", "rgb", "div", "ball"]
            .iter()
            .all(|name| names.iter().any(|known| known == name)),
        "{names:?}"
    );
    assert_eq!(
        Vec::from_iter(lines.iter().map(|(_, line)| *line)),
        [236, 237, 238, 239, 240]
    );
    assert_eq!(lines[2].0 - lines[1].0, 32_000_000);
    assert!(project.path("waves.vcd").metadata().unwrap().len() < 1 << 20);
}

#[test]
fn waves_of_a_passing_lab_are_around_vsync() {
    let project = Project::empty();
    project.run("check --waves waves.vcd").exits_with(0);
    let (_, lines) = read_vcd(&project, "y");
    assert!(
        [489, 490, 491, 492]
            .iter()
            .all(|wanted| lines.iter().any(|(_, line)| line == wanted)),
        "{lines:?}"
    );
}

#[test]
fn junit_has_a_case_for_each_requirement_and_names_stay_text() {
    let project = narrow_ball().in_folder("<script>&\"lab\"");
    project
        .check("--lab objects --junit junit.xml --html page.html")
        .fails(&["object"]);
    let text = fs::read_to_string(project.path("junit.xml")).unwrap();
    let xml = roxmltree::Document::parse(&text).unwrap();
    let cases: Vec<_> = xml
        .descendants()
        .filter(|node| node.has_tag_name("testcase"))
        .collect();
    let failed: Vec<_> = cases
        .iter()
        .filter(|case| case.children().any(|child| child.has_tag_name("failure")))
        .collect();
    assert_eq!((cases.len(), failed.len()), (15, 1));
    assert!(failed[0].attribute("name").unwrap().contains("O5"));
    let page = fs::read_to_string(project.path("page.html")).unwrap();
    assert!(
        page.contains("&lt;script&gt;")
            && !page.contains("<script>")
            && page.contains("data:image/png")
    );
}

#[test]
fn a_gif_moves_at_the_speed_of_the_design() {
    let project = Project::empty();
    project
        .run("dump --lab stripes --set right=1 --frames 12 --out box.gif --diagrams figures")
        .exits_with(0);
    let decoder = gif::Decoder::new(File::open(project.path("box.gif")).unwrap());
    let steps = Vec::from_iter(decoder.unwrap().into_iter().map(Result::unwrap));
    assert_eq!(steps.iter().map(|step| step.delay).sum::<u16>(), 20);
    assert!(steps[0].buffer != steps[steps.len() - 1].buffer);
    roxmltree::Document::parse(&fs::read_to_string(project.path("figures/line.svg")).unwrap())
        .unwrap();
}
