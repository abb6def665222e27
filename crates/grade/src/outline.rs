//! Just enough of a source to tell which files make one design, and which are versions of each other.

use hdl::Language;
use pinout::looks_like_vga;
use ports::Direction;
use project::SourceFile;
use regex_lite::Regex;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;
use text::pattern::regex;

/// A larger source is a table or a netlist, and is not looked into.
pub const LARGEST_SOURCE: u64 = 2 << 20;

/// Names are in lower case.
#[derive(Default)]
pub struct Outline {
    /// Modules, entities and packages, but no testbench and no stub.
    pub defines: BTreeSet<String>,
    /// Every unit that the text starts on, even if it is too broken to be read.
    pub declares: BTreeSet<String>,
    /// Of those that it defines, the ones with syncs and colour.
    pub tops: BTreeSet<String>,
    /// What those instantiate or import.
    pub uses: BTreeSet<String>,
    pub tests: BTreeSet<String>,
    /// The last part of each string that could name a file.
    pub mentions: BTreeSet<String>,
}

pub fn is_a_source(path: &Path) -> bool {
    Language::of(path).is_some()
}

impl Outline {
    pub fn of(path: &Path, text: String) -> Self {
        static HEADING: LazyLock<Regex> = LazyLock::new(|| {
            regex(
                r"(?ims)/\*.*?\*/|^[ \t]*(module|entity|package(?:\s+body)?|architecture)\s+(?:\w+\s+of\s+)?(\w+)",
            )
        });
        let (mut outline, stem) = (Self::default(), host::files::stem(path));
        for parts in HEADING.captures_iter(&text) {
            if let Some((kind, name)) = parts.get(1).zip(parts.get(2)) {
                let heading = format!("{} {}", kind.as_str(), name.as_str());
                outline.declares.insert(heading.to_lowercase());
            }
        }
        let is_a_stub = stem.ends_with("_stub") || stem.ends_with("_bb");
        (outline.declares).retain(|heading| !is_a_stub && heading != "entity work");
        for line in text.lines() {
            let strings = line.split('"').skip(1).step_by(2);
            let names = strings.filter_map(|string| string.rsplit(['/', '\\']).next());
            let names = names.filter(|name| name.contains('.'));
            outline.mentions.extend(names.map(str::to_lowercase));
        }
        for unit in SourceFile::new(path, text).units {
            let instances = unit.instances.iter().map(|instance| &instance.of);
            let used = instances.chain(&unit.imports).map(|it| it.to_lowercase());
            let is_a_package = unit.is_package && !unit.is_only_a_body;
            if !is_a_package && (unit.ports.is_empty() || !unit.has_body) {
                outline.tests.extend(used);
                continue;
            }
            outline.uses.extend(used);
            let outputs = unit.ports.iter().filter(|it| it.1 != Direction::Input);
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
            all.declares.extend(part.declares.iter().cloned());
            all.tops.extend(part.tops.iter().cloned());
            all.uses.extend(part.uses.iter().cloned());
            all.tests.extend(part.tests.iter().cloned());
            all.mentions.extend(part.mentions.iter().cloned());
        }
        all
    }

    /// The units that it uses and does not define.
    pub fn lacking(&self) -> BTreeSet<String> {
        &self.uses - &self.defines
    }
}
