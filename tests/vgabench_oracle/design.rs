//! Many pieces in one design, and its picture as vgabench and as a second simulator draw it.
//!
//! Each piece is a column of the picture. Each line has its own input, and ends with one edge of the pieces' clock.

use crate::generator::{INPUT_BITS, Random};
use std::fs;
use testing::project::Project;

const LINES: usize = 48;
const BLANK_LINES: usize = 6;
const BLANK_PIXELS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Verilog,
    Vhdl93,
    Vhdl2008,
}

/// A module or an entity `piece`, with the ports `clk`, `a` and `q`.
#[derive(Clone)]
pub struct Piece {
    /// Enough to find it or to make it again.
    pub origin: String,
    /// In `«one¦other»`, vgabench reads the one and the oracle the other.
    pub text: String,
}

pub struct Design<'a> {
    pub language: Language,
    pub pieces: &'a [Piece],
    /// An empty file that tells which vendor's tool it is for.
    pub project_file: Option<&'a str>,
}

impl Design<'_> {
    /// What is wrong with each piece that vgabench refuses, or draws otherwise than the oracle.
    pub fn faults(&self) -> Vec<String> {
        let fault =
            |piece: &Piece, what: &str| format!("{}: {what}\n{}\n", piece.origin, piece.text);
        let drawn = match (self.drawn(), self.pieces) {
            (Ok(drawn), _) => drawn,
            (Err(refusal), [piece]) => return vec![fault(piece, &refusal)],
            (Err(refusal), pieces) => {
                let named = (0..pieces.len()).find(|x| {
                    refusal.lines().any(|line| {
                        line.contains(&format!("piece_{x}."))
                            && !line.contains("-->")
                            && !line.ends_with("(as VHDL-93)")
                    })
                });
                let (faults, parts) = match named {
                    Some(x) => (
                        vec![fault(&pieces[x], &refusal)],
                        vec![[&pieces[..x], &pieces[x + 1..]].concat()],
                    ),
                    None => (
                        Vec::new(),
                        pieces
                            .chunks(pieces.len().div_ceil(2))
                            .map(<[_]>::to_vec)
                            .collect(),
                    ),
                };
                let others = parts
                    .iter()
                    .flat_map(|pieces| Design { pieces, ..*self }.faults());
                let faults = Vec::from_iter(faults.into_iter().chain(others));
                assert!(!faults.is_empty(), "only together: {refusal}");
                return faults;
            }
        };
        let expected = self.simulated();
        assert_eq!(drawn.len(), expected.len());
        let column = |(x, piece)| {
            let mut pixels = (0..LINES).map(|y| (y, y * self.width() + x));
            let (y, at) = pixels.find(|&(_, at)| drawn[at] != expected[at])?;
            let what = format!(
                "line {y} is\n{} in vgabench, and\n{} in the oracle",
                drawn[at], expected[at]
            );
            Some(fault(piece, &what))
        };
        self.pieces.iter().enumerate().filter_map(column).collect()
    }

    fn width(&self) -> usize {
        self.pieces.len().max(64)
    }

    fn drawn(&self) -> Result<Vec<String>, String> {
        let mut project = self.project(0);
        if let Some(name) = self.project_file {
            project = project.with_file(name, "");
        }
        let w = self.width();
        let across = format!("{w} {} {} {}", w + 4, w + 12, w + BLANK_PIXELS);
        let down = format!(
            "{LINES} {} {} {}",
            LINES + 2,
            LINES + 4,
            LINES + BLANK_LINES
        );
        let output = (project.command())
            .args([
                "dump",
                "design",
                "--top",
                "top",
                "--out",
                "frame.png",
                "--timing",
            ])
            .arg(format!("25 {across} {down} -hsync -vsync"))
            .output()
            .unwrap();
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into_owned());
        }
        let frame = vgabench::Frame::open(project.path("frame.png")).unwrap();
        let pixel = |at: usize| {
            let [r, g, b] = frame.pixel((at % w) as u32, (at / w) as u32).channels();
            format!("{r:08b}{g:08b}{b:08b}")
        };
        Ok((0..w * LINES).map(pixel).collect())
    }

    /// The second raster, which is the first after a vsync.
    fn simulated(&self) -> Vec<String> {
        let command = match self.language {
            Language::Verilog => {
                "iverilog -g2012 -gstrict-expr-width -s bench -o bench *.sv && vvp -n bench"
            }
            Language::Vhdl93 => {
                "${ORACLE_GHDL:-ghdl} -c --std=93c -fsynopsys -fexplicit *.vhd -r bench --ieee-asserts=disable"
            }
            Language::Vhdl2008 => {
                "${ORACLE_GHDL:-ghdl} -c --std=08 -fsynopsys -frelaxed *.vhd -r bench --ieee-asserts=disable"
            }
        };
        let is_too_new = "${ORACLE_GHDL:-ghdl} --version | grep -q '^GHDL [5-9]'";
        let remedy = "the simulator of GHDL 5 has the faults of its synthesis; run .ci/ghdl bookworm DIR, and set ORACLE_GHDL=DIR/ghdl";
        let command = match self.language {
            Language::Verilog => command.to_owned(),
            _ => format!("if {is_too_new}; then echo '{remedy}'; false; else {command}; fi"),
        };
        let (name, bench) = self.fill("bench", "");
        let project = self.project(1).with_file(name, bench);
        let project = project.after(&format!(
            "{{ {command}; }} > pixels || {{ grep -v ^pixel pixels >&2; false; }}"
        ));
        let pixels = fs::read_to_string(project.source("pixels")).unwrap();
        let pixels = pixels
            .lines()
            .filter_map(|line| line.strip_prefix("pixel "));
        pixels.map(str::to_owned).collect()
    }

    /// With the first or the second of each pair of alternatives.
    fn project(&self, reading: usize) -> Project {
        let (mut project, mut instances) = (Project::empty(), String::new());
        for (x, piece) in self.pieces.iter().enumerate() {
            let parts = piece.text.split(['«', '»']);
            let text =
                String::from_iter(parts.map(|part| part.split('¦').nth(reading).unwrap_or(part)));
            let name = format!("piece_{x}");
            project = project.with_file(self.file(&name), text.replace("piece", &name));
            instances += &match self.language {
                Language::Verilog => format!("{name} column_{x} (tick, a, shown[{x}]);\n"),
                _ => format!("column_{x} : entity work.{name} port map (tick, a, shown({x}));\n"),
            };
        }
        if self.language != Language::Verilog {
            // A line that VHDL-2008 forbids makes vgabench take the whole design for VHDL-93.
            let (name, text) = self.fill("showing", "");
            let is_wanted =
                |line: &&str| self.language == Language::Vhdl93 || !line.contains("-- 93 only");
            project = project.with_file(
                name,
                String::from_iter(text.split_inclusive('\n').filter(is_wanted)),
            );
        }
        let (name, top) = self.fill("top", &instances);
        project.with_file(name, top)
    }

    fn file(&self, name: &str) -> String {
        match self.language {
            Language::Verilog => format!("{name}.sv"),
            _ => format!("{name}.vhd"),
        }
    }

    /// The name and the text of a file of `raster/`.
    fn fill(&self, name: &str, instances: &str) -> (String, String) {
        let name = self.file(name);
        let path = format!("{}/tests/vgabench_oracle/raster/{name}", crate::REPOSITORY);
        let mut random = Random(0);
        let inputs = Vec::from_iter((0..LINES + BLANK_LINES).map(|y| {
            let bits = match y {
                10 | 11 => (y - 10).to_string().repeat(INPUT_BITS as usize),
                _ => random.bits(INPUT_BITS),
            };
            match self.language {
                Language::Verilog => format!("{INPUT_BITS}'b{bits}"),
                _ => format!("\"{bits}\""),
            }
        }));
        let text = fs::read_to_string(path)
            .unwrap()
            .replace("@width", &self.width().to_string())
            .replace("@count", &self.pieces.len().to_string())
            .replace("@inputs", &inputs.join(",\n"))
            .replace("@instances", instances);
        (name, text)
    }
}
