//! Nothing of a user's is replaced or removed.

use crate::lab_files::example;
use std::fs::{self, File};
use std::time::{Duration, SystemTime};
use testing::project::Project;

const THEIRS: [&str; 7] = [
    "0 ns: 1 1 000 000 00\n",
    "module m; endmodule",
    "{\"name\": \"theirs\", \"version\": 1}",
    "<!DOCTYPE html><p>My report on vgabench</p>",
    "<testsuites name=\"theirs\"/>",
    "<svg xmlns=\"http://www.w3.org/2000/svg\"/>",
    "$version Icarus Verilog $end\n$enddefinitions $end\n",
];

#[test]
fn an_output_replaces_only_its_own_kind() {
    let project = Project::empty();
    fs::create_dir(project.path("class")).unwrap();
    fs::write(project.path("class/ann.v"), "").unwrap();
    for (command, name) in [
        ("check --frames 1 --json", "a.json"),
        ("check --frames 1 --junit", "a.xml"),
        ("check --frames 1 --html", "a.html"),
        ("check --frames 1 --waves", "a.vcd"),
        ("check --frames 1 --gradescope", "results.json"),
        ("list --json", "list.json"),
        ("dump --out", "a.png"),
        ("dump --frames 2 --out", "a.gif"),
        ("dump --diagrams", "figures/line.svg"),
        ("grade class --lab objects --out", "marks/marks.csv"),
        ("grade class --lab objects --out", "pages/index.html"),
    ] {
        let (words, path) = (
            format!("{command} {}", name.split('/').next().unwrap()),
            project.path(name),
        );
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        for theirs in THEIRS {
            fs::write(&path, theirs).unwrap();
            project.run(&words).refuses("will not overwrite");
            assert_eq!(fs::read_to_string(&path).unwrap(), theirs, "{words}");
        }
        // First an empty file, as from `mktemp`, and then its own.
        fs::write(&path, "").unwrap();
        for _ in 0..2 {
            project.run(&words).exits_with(0);
            assert!(path.metadata().unwrap().len() > 0, "{words}");
        }
    }
    project
        .run("check --junit a.json")
        .refuses("will not overwrite");
    project
        .run("check --json results.json")
        .refuses("will not overwrite");
    project
        .run("check a.vcd --waves a.vcd")
        .refuses("what is being checked");
}

#[test]
fn nor_does_the_report_of_a_bad_command() {
    let project = Project::empty().with_file("pins.txt", THEIRS[0]);
    project
        .run("check --json design/pins.txt --nonsense")
        .exits_with(2);
    project
        .run("check nowhere --json design/pins.txt")
        .exits_with(2);
    assert_eq!(
        fs::read_to_string(project.source("pins.txt")).unwrap(),
        THEIRS[0]
    );
}

#[test]
fn a_design_sends_nothing_out_of_its_folder() {
    let wrong = example("bands").edit("bands.sv", "y < 160", "y < 170");
    let mut project = wrong.after("mkdir ../elsewhere && ln -s ../elsewhere link");
    let elsewhere = project.path("elsewhere");
    for out in [
        "../elsewhere",
        "new/../../elsewhere",
        "link/new",
        elsewhere.to_str().unwrap(),
    ] {
        project = project.with_file("vgabench.toml", format!("out = {out:?}"));
        project
            .check("--lab lab")
            .exits_with(1)
            .says("outside its own folder");
        project.check("--lab lab --out mine").exits_with(1);
        project = project.with_file("vgabench.toml", format!("golden = {out:?}"));
        project.run("approve design").refuses("--golden");
        assert_eq!(elsewhere.read_dir().unwrap().count(), 0);
    }
}

#[test]
fn the_cache_removes_only_what_it_made() {
    let project = Project::of("nexys4_objects");
    let (cache, long_ago) = (
        project.path("cache"),
        SystemTime::now() - Duration::from_secs(86_400),
    );
    let check = |project: &Project| {
        let mut command = project.command();
        command
            .args(["check", "design"])
            .env("VGABENCH_CACHE", &cache);
        project.finish(&mut command).exits_with(0);
    };
    check(&project);
    let entry = cache.read_dir().unwrap().next().unwrap().unwrap().path();
    let folder = |name: String, is_ours: bool| {
        let path = cache.join(name);
        fs::create_dir(&path).unwrap();
        if is_ours {
            fs::copy(entry.join("CACHEDIR.TAG"), path.join("CACHEDIR.TAG")).unwrap();
        }
        File::open(&path).unwrap().set_modified(long_ago).unwrap();
        path
    };
    let mut theirs =
        Vec::from_iter((0..310).map(|number| folder(format!("model-{number:032x}"), false)));
    theirs.push(folder("draft-thesis".to_owned(), false));
    let ours =
        Vec::from_iter((0..310).map(|number| folder(format!("program-{number:032x}"), true)));
    let killed = folder("draft-killed".to_owned(), true);
    let project = project.edit("pixel_gen.v", "12'hF80", "12'hF81");
    check(&project);
    assert!(theirs.iter().all(|path| path.exists()) && !killed.exists());
    assert!((280..300).contains(&ours.iter().filter(|path| path.exists()).count()));
}
