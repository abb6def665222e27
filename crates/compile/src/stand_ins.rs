//! Standing in for the vendor parts that a design uses. What cannot be modelled becomes an empty
//! box, which `missing.rs` allows only where it can change nothing.

use super::{Options, missing};
use hdl::outline::{Instance, Unit};
use host::archive;
use host::files;
use pinout::attributes;
use ports::Direction;
use project::{Project, UnitId};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use vendor::cores::Core;
use vendor::description::Description;
use vendor::idle_settings;
use vendor::parts::{self, Part};
use vendor::ranges;
use verilog::lexer::{after_group, tokens};
use verilog::scan::ScannedModule;

const DESCRIPTIONS: [&str; 3] = ["xci", "xcix", "xco"];

#[derive(Default)]
pub(super) struct StandIns {
    pub verilog: String,
    pub notes: Vec<String>,
    /// The modules that have none.
    pub missing: Vec<String>,
    /// The clock wizards that stand in with no description to go by.
    pub undescribed: Vec<String>,
}

/// What stand-ins depend on beyond the design's own text: stubs, IP descriptions and constraints.
pub(super) fn key(project: &Project) -> Vec<String> {
    let stubs = project.units().filter(|&id| !project.has_body(id));
    let stubs = Vec::from_iter(stubs.map(|id| project.unit(id)));
    let names = BTreeSet::from_iter(stubs.iter().map(|unit| &unit.name));
    let described = names
        .into_iter()
        .map(|name| format!("{:?}", description(project, name)));
    let stubs = stubs
        .iter()
        .map(|unit| format!("{unit:?}"))
        .chain(described);
    let descriptions = project.files.with_extension(&DESCRIPTIONS);
    stubs
        .chain(descriptions.map(|path| format!("{:?}", (project.lists(path), name_and_text(path)))))
        .chain(
            attributes(&project.files.constraints)
                .into_iter()
                .map(|set| {
                    format!(
                        "{:?}",
                        (
                            set.instance,
                            set.is_hierarchical,
                            set.name,
                            set.value,
                            set.is_beside_pins
                        )
                    )
                }),
        )
        .collect()
}

/// `modules` are those of the preprocessed design, and `declared` its VHDL components.
pub(super) fn stand_ins(
    project: &Project,
    modules: &[ScannedModule],
    declared: &[Unit],
    options: &Options,
) -> StandIns {
    let instances = || modules.iter().flat_map(|module| &module.unit.instances);
    let mut used = BTreeSet::from_iter(instances().map(|instance| instance.of.as_str()));
    used.retain(|name| modules.iter().all(|module| module.unit.name != *name));
    let (mut result, mut primitives) = (StandIns::default(), Vec::new());
    for name in used {
        let uses = Vec::from_iter(instances().filter(|instance| instance.of == name));
        let core = core(project, name, &uses, declared);
        let named = Vec::from_iter(
            uses.iter()
                .flat_map(|instance| &instance.ports)
                .map(String::as_str),
        );
        let part = parts::fitting(name, &named, core.positional).filter(|part| {
            let by_position = |instance: &&Instance| {
                instance
                    .parameters
                    .iter()
                    .filter(|(name, _)| name.is_empty())
                    .count()
            };
            part.name == name
                && uses
                    .iter()
                    .map(by_position)
                    .all(|count| part.takes_by_position(count))
        });
        let verilog = if let Some(verilog) = part.and_then(|part| as_connected(project, part)) {
            primitives.push(name);
            verilog
        } else if let Some((verilog, note)) = core.stand_in() {
            result.notes.push(note);
            if core.description.is_none() && verilog.contains("vgabench_pll") {
                result.undescribed.push(name.to_owned());
            }
            verilog
        } else {
            result.missing.push(name.to_owned());
            missing::empty_box(&core, &uses, result.missing.len() - 1)
        };
        let overrides = modules.iter().flat_map(|module| &module.overrides);
        result.verilog += &with_parameters(
            verilog,
            overrides
                .filter(|(of, _)| of == name)
                .map(|(_, parameter)| parameter)
                .collect(),
            primitives.contains(&name)
                || !result.missing.iter().any(|missing| missing == name) && !core.is_only_watched(),
        );
    }
    if !primitives.is_empty() {
        result.notes.push(format!(
            "stand-ins take the place of {}",
            primitives.join(", ")
        ));
    }
    result.verilog += &parts::building_blocks(&result.verilog, options.watches_plls);
    result
}

fn core<'a>(project: &Project, name: &'a str, uses: &[&Instance], declared: &[Unit]) -> Core<'a> {
    let components = declared.iter().filter(|unit| unit.name == name);
    // One with a body is only a namesake, or it would have been built.
    let mut namesakes = Vec::from_iter(project.named(name));
    namesakes.sort_by_key(|&id| project.has_body(id));
    let stub = components
        .chain(namesakes.into_iter().map(|id| project.unit(id)))
        .find(|unit| !unit.ports.is_empty());
    let mut ports = stub.map_or(Vec::new(), |stub| stub.ports.clone());
    for connected in BTreeSet::from_iter(uses.iter().flat_map(|instance| &instance.ports)) {
        match ports
            .iter_mut()
            .find(|(port, _)| port.eq_ignore_ascii_case(connected))
        {
            Some((port, _)) => port.clone_from(connected),
            None => ports.push((connected.clone(), Direction::Either)),
        }
    }
    Core {
        name,
        ports,
        is_declared: stub.is_some(),
        positional: uses
            .iter()
            .map(|instance| instance.positional)
            .max()
            .unwrap_or(0),
        description: description(project, name),
    }
}

/// A part whose open port has no one value learns from `vgabench_has_PORT` whether it is connected.
/// `None` if its instances differ in that.
fn as_connected(project: &Project, part: &'static Part) -> Option<String> {
    let mut text = part.text().to_owned();
    text.insert_str(text.rfind("endmodule")?, &ranges::probes(part.name));
    for port in part
        .ports()
        .iter()
        .filter(|port| part.spelling(&format!("vgabench_has_{port}")).is_some())
    {
        let instances = project.units().flat_map(|id| &project.unit(id).instances);
        let own = instances.filter(|instance| instance.of.eq_ignore_ascii_case(part.name));
        let answers = BTreeSet::from_iter(own.map(|instance| {
            instance
                .ports
                .iter()
                .any(|name| name.eq_ignore_ascii_case(port))
        }));
        let [is_connected] = Vec::from_iter(answers)[..] else {
            return None;
        };
        text = text.replace(
            &format!("vgabench_has_{port} = 0"),
            &format!("vgabench_has_{port} = {}", u8::from(is_connected)),
        );
    }
    Some(text)
}

/// The real parts have hundreds of parameters. This declares the others that a design sets and, if they
/// `may_matter`, refuses those that are not known to be idle.
fn with_parameters(mut verilog: String, mut set: BTreeSet<&String>, may_matter: bool) -> String {
    let words = tokens(&verilog);
    let has_list = words.get(2).is_some_and(|word| word.text == "#");
    let end = if has_list {
        after_group(&words, 3) - 1
    } else {
        2
    };
    set.retain(|name| {
        !words
            .windows(2)
            .take(end)
            .any(|pair| pair[0].text == *name && pair[1].text == "=")
    });
    if let Some(at) = words
        .get(end)
        .map(|word| word.start)
        .filter(|_| !set.is_empty())
    {
        let (mut others, mut refusals) = (Vec::new(), String::new());
        for name in set {
            let (default, refusal) = idle_settings::guard(words[1].text, name);
            others.push(format!("parameter {name} = {default}"));
            refusals += &refusal;
        }
        let others = others.join(", ");
        if may_matter && let Some(end) = verilog.rfind("endmodule") {
            verilog.insert_str(end, &refusals);
        }
        verilog.insert_str(
            at,
            &if has_list {
                format!(", {others}")
            } else {
                format!("#({others}) ")
            },
        );
    }
    verilog
}

/// From a file of its own, or else from what a wizard left in its HDL.
pub(super) fn description(project: &Project, name: &str) -> Option<Description> {
    let read = |path: &PathBuf| {
        let (file, text) = name_and_text(path)?;
        Description::read(&file, &text)
    };
    let written = project.named(name).map(|id| &project.sources[id.0].path);
    description_file(project, name)
        .into_iter()
        .chain(written)
        .find_map(read)
}

/// Vivado's core container is a zip, with the `.xci` inside.
fn name_and_text(path: &Path) -> Option<(String, String)> {
    if files::extension(path) != "xcix" {
        return Some((
            path.file_name()?.to_string_lossy().into_owned(),
            text::read(path).ok()?,
        ));
    }
    let core = path.file_stem()?.to_string_lossy();
    let file = format!("{core}.xci");
    let text = archive::text_of(path, &format!("{core}/{file}"))?;
    Some((file, text))
}

pub(super) fn description_file<'a>(project: &'a Project, name: &str) -> Option<&'a PathBuf> {
    let is_its = |path: &&PathBuf| {
        path.file_stem()
            .is_some_and(|stem| stem.eq_ignore_ascii_case(name))
    };
    // Vivado leaves a deleted core's folder beside that of its successor.
    let files = project.files.with_extension(&DESCRIPTIONS).filter(is_its);
    files.min_by_key(|path| !project.lists(path))
}

/// The files that describe the cores in a design.
pub fn descriptions_used(project: &Project, top: UnitId) -> Vec<PathBuf> {
    let needed = project.needed_by(top).unwrap_or_default();
    let instances = needed.iter().flat_map(|&id| &project.unit(id).instances);
    Vec::from_iter(
        instances.filter_map(|instance| description_file(project, &instance.of).cloned()),
    )
}
