//! A piece for each rewrite, in `fixtures/`.

use crate::REPOSITORY;
use crate::design::{Design, Language, Piece};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

#[derive(Deserialize)]
struct Fixture {
    /// The units that it needs, and in VHDL its own context clause.
    #[serde(default)]
    before: String,
    body: String,
    /// Why the second simulator cannot run it.
    uncompared: Option<String>,
}

fn read(name: &str) -> BTreeMap<String, Fixture> {
    let path = match name {
        "verilog" => "crates/verilog/rewrites.toml".to_owned(),
        _ => format!("tests/vgabench_oracle/fixtures/{name}.toml"),
    };
    let text = fs::read_to_string(format!("{REPOSITORY}/{path}")).unwrap();
    let mut fixtures: BTreeMap<String, Fixture> = toml::from_str(&text).unwrap();
    fixtures.retain(|_, fixture| fixture.uncompared.is_none());
    fixtures
}

fn compare(name: &str, language: Language, project_file: Option<&str>) {
    let piece = |(rewrite, Fixture { before, body, .. })| {
        Piece {
        origin: format!("the {name} rewrite {rewrite}"),
        text: match language {
            Language::Verilog => format!("{before}\nmodule piece (input clk, input [79:0] a, output [23:0] q);\n{body}\nendmodule\n"),
            _ => format!(
                "{before}\nlibrary ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all, work.showing.all;
                 entity piece is generic (G : natural := 4);
                   port (clk : in std_logic; a : in std_logic_vector(79 downto 0); q : out std_logic_vector(23 downto 0));
                 end;
                 architecture rtl of piece is\n{body}\nend;\n"
            ),
        },
    }
    };
    let pieces = &Vec::from_iter(read(name).into_iter().map(piece));
    let faults = Design {
        language,
        pieces,
        project_file,
    }
    .faults();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn verilog_rewrites_keep_the_meaning() {
    compare("verilog", Language::Verilog, None);
}

#[test]
fn vhdl_rewrites_keep_the_meaning() {
    compare("vhdl", Language::Vhdl93, None);
}

#[test]
fn vhdl_rewrites_for_ise_keep_the_meaning() {
    compare("ise", Language::Vhdl93, Some("pins.ucf"));
}

#[test]
fn no_vhdl_rewrite_lacks_a_fixture() {
    let table = fs::read_to_string(format!("{REPOSITORY}/crates/vhdl/src/rewrites/table.toml"));
    let table: toml::Table = table.unwrap().parse().unwrap();
    let fixtures = ["vhdl", "ise"].map(read);
    for row in table["rewrite"].as_array().unwrap() {
        let fixture = row.get("fixture").unwrap_or(&row["name"]).as_str().unwrap();
        assert!(
            fixtures.iter().any(|file| file.contains_key(fixture))
                || Path::new(REPOSITORY).join(fixture).is_file(),
            "add `[{fixture}]` to tests/vgabench_oracle/fixtures/vhdl.toml"
        );
    }
}
