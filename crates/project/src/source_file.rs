//! One source file, read and outlined.

use super::schematic;
use anyhow::Result;
use hdl::Language;
use hdl::outline::Unit;
use std::path::{Path, PathBuf};
use vendor::hdmi::is_hdmi_core;
use vendor::{memory_file, plain_cores};
use verilog::rewrites::as_synthesised;
use verilog::scan::Scan;

const NETLIST_NAMES: [&str; 9] = [
    "_stub.",
    "_bb.",
    "_netlist.",
    "_funcsim.",
    "_timesim.",
    "_synthesis.",
    "_time_impl.",
    "_func_synth.",
    "_func_impl.",
];
const NETLIST_MARKS: [&str; 3] = [
    "netlist is a functional simulation",
    "netlist is a timing simulation",
    "pragma protect",
];
const MEMORY_GENERATORS: [&str; 3] = ["blk_mem_gen_v", "dist_mem_gen_v", "fifo_generator_v"];

pub struct SourceFile {
    pub path: PathBuf,
    pub language: Language,
    pub text: String,
    /// Empty for VHDL.
    pub scan: Scan,
    /// Empty for Verilog.
    pub vhdl: vhdl::Syntax,
    pub units: Vec<Unit>,
    /// Why a schematic could not be read.
    pub unread: Option<String>,
}

impl SourceFile {
    pub fn read(path: &Path) -> Result<Self> {
        let text = super::source_text::read(path)?;
        if !schematic::is_schematic(path) {
            return Ok(Self::new(path, text));
        }
        Ok(match schematic::as_verilog(path, &text).transpose() {
            Ok(verilog) => Self::new(path, verilog.unwrap_or_default()),
            Err(error) => Self {
                unread: Some(format!("it cannot be read: {error:#}")),
                ..Self::new(path, String::new())
            },
        })
    }

    pub fn is_drawn(&self) -> bool {
        schematic::is_schematic(&self.path)
    }

    pub fn new(path: &Path, mut text: String) -> Self {
        let language = Language::of(path).unwrap_or(Language::Verilog);
        let mut vhdl = vhdl::Syntax::default();
        let (scan, mut units) = if language == Language::Vhdl {
            vhdl = vhdl::Syntax::parse(&text);
            (Scan::default(), vhdl.outline())
        } else {
            let tree = as_synthesised(text, |file| memory_file::request("", file));
            text = tree.text().to_owned();
            let scan = Scan::of(&tree);
            let units = Vec::from_iter(scan.modules.iter().map(|module| module.unit.clone()));
            (scan, units)
        };
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        // A generated core's wrapper leads only to the vendor's library, so a stand-in replaces it.
        let mut instances = units.iter().flat_map(|unit| &unit.instances);
        let wraps_a_core = instances.any(|instance| {
            let of = instance.of.to_lowercase();
            plain_cores::is_in_the_vendors_library(&of)
                || MEMORY_GENERATORS.iter().any(|name| of.starts_with(name))
                    && text.to_lowercase().contains("c_family")
        });
        if wraps_a_core
            || units.iter().any(|unit| is_hdmi_core(&unit.ports))
            || NETLIST_NAMES.iter().any(|part| name.contains(part))
            || NETLIST_MARKS.iter().any(|mark| text.contains(mark))
        {
            for unit in &mut units {
                (unit.has_body, unit.instances) = (false, Vec::new());
            }
        }
        Self {
            path: path.to_owned(),
            language,
            text,
            scan,
            vhdl,
            units,
            unread: None,
        }
    }
}
