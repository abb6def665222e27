//! Just enough of a source to tell which files make one design, and which are versions of each other.

use crate::base::port::Direction;
use crate::hdl::Language;
use crate::project::SourceFile;
use crate::project::pins::looks_like_vga;
use std::collections::BTreeSet;
use std::path::Path;

/// A larger source is a table or a netlist, and is not looked into.
pub(super) const LARGEST_SOURCE: u64 = 2 << 20;

/// Names are in lower case.
#[derive(Clone, Debug, Default)]
pub(super) struct Outline {
    /// Modules, entities and packages, but no testbench and no stub.
    pub defines: BTreeSet<String>,
    /// Those of them with syncs and colour.
    pub tops: BTreeSet<String>,
    /// What those instantiate or import.
    pub uses: BTreeSet<String>,
    pub tests: BTreeSet<String>,
    /// The last part of each string that could name a file.
    pub mentions: BTreeSet<String>,
}

pub(super) fn is_a_source(path: &Path) -> bool {
    Language::of(path).is_some()
}

impl Outline {
    pub fn of(path: &Path, text: String) -> Self {
        let mut outline = Self::default();
        let strings = text
            .lines()
            .flat_map(|line| line.split('"').skip(1).step_by(2));
        let names = strings.filter_map(|string| string.rsplit(['/', '\\']).next());
        outline.mentions.extend(
            names
                .filter(|name| name.contains('.'))
                .map(str::to_lowercase),
        );
        for unit in SourceFile::new(path, text).units {
            let instances = unit.instances.iter().map(|instance| &instance.of);
            let used = instances
                .chain(&unit.imports)
                .map(|name| name.to_lowercase());
            let is_a_package = unit.is_package && !unit.is_only_a_body;
            if !is_a_package && (unit.ports.is_empty() || !unit.has_body) {
                outline.tests.extend(used);
                continue;
            }
            outline.uses.extend(used);
            let outputs = unit
                .ports
                .iter()
                .filter(|(_, way)| *way != Direction::Input);
            if looks_like_vga(&Vec::from_iter(outputs.map(|(name, _)| name.as_str()))) == 2 {
                outline.tops.insert(unit.name.to_lowercase());
            }
            outline.defines.insert(unit.name.to_lowercase());
        }
        outline
    }

    /// Of several files as one.
    pub fn joined<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.defines.extend(part.defines.iter().cloned());
            all.tops.extend(part.tops.iter().cloned());
            all.uses.extend(part.uses.iter().cloned());
            all.tests.extend(part.tests.iter().cloned());
            all.mentions.extend(part.mentions.iter().cloned());
        }
        all
    }

    /// The tops that nothing here is built around.
    pub fn designs(&self) -> usize {
        self.tops.difference(&self.uses).count()
    }

    /// Whether it uses a unit that only the other defines.
    pub fn lacks_part_of(&self, other: &Self) -> bool {
        (self.uses.difference(&self.defines)).any(|name| other.defines.contains(name))
    }
}
