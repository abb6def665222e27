//! Whole pictures from vgabench, against those that Icarus and `ghdl -r` draw from the same source.
//!
//! `ORACLE_SEEDS=1000..3000` says which pieces to generate for each test.

mod design;
mod fixtures;
mod generator;

use design::{Design, Language, Piece};
use generator::Grammar;
use std::ops::Range;
use testing::project::REPOSITORY;

const QUICK_SAMPLE: Range<u64> = 0..60;
const PIECES_IN_A_DESIGN: usize = 100;

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("ORACLE_SEEDS") else {
        return QUICK_SAMPLE;
    };
    let ends = range.split_once("..");
    let ends = ends.and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    ends.expect("ORACLE_SEEDS must be a range, such as 1000..3000")
}

/// The seeds take turns among `dialects`, each of which lists its files in `grammars/`.
fn compare(language: Language, dialects: &[&str]) {
    let grammars = Vec::from_iter(dialects.iter().map(|files| Grammar::read(files)));
    let pieces = Vec::from_iter(seeds().map(|seed| Piece {
        origin: format!("ORACLE_SEEDS={seed}..{}", seed + 1),
        text: grammars[seed as usize % grammars.len()].generate(seed),
    }));
    let designs = pieces.chunks(PIECES_IN_A_DESIGN).map(|pieces| Design {
        language,
        pieces,
        project_file: None,
    });
    let faults = Vec::from_iter(designs.flat_map(|design| design.faults()));
    let tally = format!(
        "{language:?}: {} of {} agree",
        pieces.len() - faults.len(),
        pieces.len()
    );
    assert!(faults.is_empty(), "{}\n{tally}", faults.join("\n"));
    println!("{tally}");
}

#[test]
fn generated_verilog_agrees_with_icarus() {
    compare(Language::Verilog, &["verilog"]);
}

#[test]
fn generated_vhdl_93_agrees_with_ghdl() {
    compare(
        Language::Vhdl93,
        &[
            "vhdl numeric numeric_signed numeric_std",
            "vhdl numeric numeric_signed numeric_bit",
            "vhdl std_logic_arith",
            "vhdl synopsys std_logic_unsigned",
            "vhdl synopsys std_logic_signed",
        ],
    );
}

#[test]
fn generated_vhdl_2008_agrees_with_ghdl() {
    compare(
        Language::Vhdl2008,
        &[
            "vhdl vhdl_2008 numeric numeric_2008 numeric_signed numeric_signed_2008 numeric_std",
            "vhdl vhdl_2008 numeric numeric_2008 numeric_signed numeric_signed_2008 numeric_bit",
            "vhdl vhdl_2008 numeric numeric_2008 numeric_std_unsigned",
            "vhdl vhdl_2008 numeric numeric_2008 numeric_bit_unsigned",
            "vhdl vhdl_2008 std_logic_arith",
            "vhdl vhdl_2008 synopsys std_logic_unsigned",
            "vhdl vhdl_2008 synopsys std_logic_signed",
        ],
    );
}
