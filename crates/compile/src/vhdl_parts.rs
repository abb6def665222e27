//! The VHDL entities of a design, converted so that they join its Verilog.

use super::stage::Staged;
use super::{Options, missing};
use anyhow::{Context, Result};
use hdl::Language;
use hdl::SourceMap;
use hdl::lints::Lint;
use hdl::outline::{Instance, Unit};
use host::activity;
use host::files;
use ports::Direction;
use ports::Port;
use project::{Project, UnitId};
use std::collections::{BTreeMap, BTreeSet};
use std::time::SystemTime;
use verilog::lexer::edited;
use verilog::scan::scan;
use vhdl::source::lexer::tokens;
use vhdl::source::syntax::Syntax;

/// Names and values.
type Generics = Vec<(String, String)>;

#[derive(Default)]
pub(super) struct VhdlParts {
    /// The module for an entity's name and an instance's parameters, if it is not the first.
    variants: BTreeMap<(String, Generics), String>,
    pub files: Vec<Staged>,
    /// The modules that Verilog can use.
    pub modules: Vec<String>,
    /// The components that have no entity.
    pub foreign: Vec<Unit>,
    /// Empty unless the top is VHDL.
    pub top_ports: Vec<Port>,
    pub lints: Vec<Lint>,
    /// What is to be said of the assertions that had to be left out.
    pub unchecked: Vec<String>,
    /// Of an untested GHDL.
    pub tool_warning: Option<String>,
}

fn files_of(project: &Project, units: &[UnitId]) -> BTreeSet<usize> {
    units
        .iter()
        .filter(|&&id| project.is_vhdl(id))
        .map(|id| id.0)
        .collect()
}

/// What the converted Verilog calls a VHDL file: its rank, since a copy of the project must find
/// the same build in the cache.
fn label(project: &Project, needed: &[UnitId], file: usize) -> String {
    format!(
        "source_{}.vhd",
        files_of(project, needed).range(..file).count()
    )
}

pub(super) fn add_to_map(project: &Project, needed: &[UnitId], source_map: &mut SourceMap) {
    for file in files_of(project, needed) {
        source_map.add(label(project, needed, file), &project.sources[file].path);
    }
}

/// The syntax error in a file that seems to have outputs but shows no entity with any, if that
/// could be the top: no other was found, or it uses the one that was.
pub fn hidden_entity(project: &Project, top: Option<UnitId>) -> Result<()> {
    for file in project
        .sources
        .iter()
        .filter(|file| file.language == Language::Vhdl)
    {
        let mut ports = file.units.iter().flat_map(|unit| &unit.ports);
        if ports.any(|(_, way)| *way != Direction::Input) {
            continue;
        }
        let tokens = tokens(&file.text);
        let has = |word: &str| {
            tokens
                .iter()
                .any(|token| token.key.eq_ignore_ascii_case(word))
        };
        let has_outputs = ["out", "inout", "buffer"].into_iter().any(has);
        if has_outputs && has("entity") && top.is_none_or(|top| has(&project.unit(top).name)) {
            vhdl::check_syntax(&file.path, &file.text)
                .map_err(|error| super::verilator_errors::or_pasted_character(error, project))?;
        }
    }
    Ok(())
}

/// Everything that a conversion depends on. That includes the files that fill a ROM, since GHDL
/// reads them while it converts.
pub(super) fn key(project: &Project, needed: &[UnitId], options: &Options) -> Result<Vec<Vec<u8>>> {
    let sources = files_of(project, needed).into_iter();
    let sources = sources.map(|file| &project.sources[file]);
    let sources = Vec::from_iter(sources.map(|file| (file.path.as_path(), file.text.as_str())));
    let mut key = Vec::from_iter(sources.iter().map(|(_, text)| text.as_bytes().to_vec()));
    let instances = needed.iter().flat_map(|&id| &project.unit(id).instances);
    let generics = instances.flat_map(|instance| &instance.parameters);
    let generics = Vec::from_iter(
        generics
            .chain(&options.parameters)
            .map(|(_, value)| value.as_str()),
    );
    for path in vhdl::data_files::named_in(&sources, &generics, &project.data) {
        project.data.scope.record_read(&path);
        key.push(files::sha256(&path).unwrap_or_default().into_bytes());
    }
    if !key.is_empty() {
        key.push(vhdl::Version::find()?.line.into_bytes());
        key.push(vec![project.tool() as u8]);
        key.extend(stubs(project).map(|text| text.as_bytes().to_vec()));
    }
    // Unconfined, GHDL may read anything at all, so its work cannot be used again.
    let opens_files = |(_, text): &(_, &str)| vhdl::data_files::are_opened(&tokens(text));
    if options.access.is_trusted && sources.iter().any(opens_files) {
        key.push(format!("{:?}", SystemTime::now()).into_bytes());
    }
    Ok(key)
}

/// The texts that declare entities which have no body.
fn stubs(project: &Project) -> impl Iterator<Item = &str> {
    let stubs = (project.units()).filter(|&id| project.is_vhdl(id) && !project.has_body(id));
    stubs.map(|id| project.sources[id.0].text.as_str())
}

/// Converts the top if it is VHDL, and every entity that Verilog instantiates, which includes the
/// Verilog that conversion makes.
pub(super) fn convert(
    project: &Project,
    top: UnitId,
    needed: &[UnitId],
    options: &Options,
) -> Result<VhdlParts> {
    let verilog = needed.iter().filter(|&&id| !project.is_vhdl(id));
    let mut instances = Vec::from_iter(verilog.flat_map(|&id| project.unit(id).instances.clone()));
    let (mut converted, mut done) = (VhdlParts::default(), BTreeSet::new());
    // Users come before what they use.
    for &id in needed.iter().rev() {
        let unit = project.unit(id);
        if !project.is_vhdl(id) || unit.ports.is_empty() || !done.insert(unit.name.to_lowercase()) {
            continue;
        }
        let uses = Vec::from_iter(
            instances
                .iter()
                .filter(|instance| instance.of.eq_ignore_ascii_case(&unit.name))
                .cloned(),
        );
        let mut variants =
            Vec::from_iter((id == top).then(|| (unit.name.clone(), options.parameters.clone())));
        for (number, parameters) in
            BTreeSet::from_iter(uses.iter().map(|instance| &instance.parameters))
                .into_iter()
                .enumerate()
        {
            let mut module = uses[0].of.clone();
            if number > 0 {
                module += &format!("__{number}");
                converted.variants.insert(
                    (unit.name.to_lowercase(), parameters.clone()),
                    module.clone(),
                );
            }
            variants.push((module, generics(project, id, parameters)?));
        }
        for (module, generics) in variants {
            let (version, _doing) = (
                vhdl::Version::find()?,
                activity::start("converting the VHDL with GHDL"),
            );
            converted.tool_warning = version.tool_warning();
            let result =
                convert_entity(project, (id, &module, &generics), needed, options, &version)
                    .map_err(|error| or_missing(error, project, top))?;
            if result.foreign.iter().any(|unit| {
                project
                    .named(&unit.name)
                    .any(|id| project.is_vhdl(id) && project.has_body(id))
            }) {
                instances.extend(
                    scan(&result.verilog)
                        .modules
                        .into_iter()
                        .flat_map(|module| module.unit.instances),
                );
            }
            converted.files.push(Staged {
                name: format!("{module}.vhd.sv"),
                text: result.verilog,
                is_listed: true,
                has_needed_units: true,
                is_plain_verilog: false,
            });
            converted.modules.push(module);
            converted.foreign.extend(result.foreign);
            converted.lints.extend(result.lints);
            for place in result.unchecked {
                let (file, line) = (
                    place.file.file_name().unwrap_or_default().display(),
                    place.line,
                );
                let note = format!(
                    "the assertion at {file}:{line} was not checked: GHDL could make no circuit of it"
                );
                if !converted.unchecked.contains(&note) {
                    converted.unchecked.push(note);
                }
            }
            if id == top {
                converted.top_ports = result.ports;
            }
        }
    }
    Ok(converted)
}

fn convert_entity(
    project: &Project,
    (entity, module, generics): (UnitId, &str, &Generics),
    needed: &[UnitId],
    options: &Options,
    version: &vhdl::Version,
) -> Result<vhdl::Converted> {
    let sources = files_of(project, &project.needed_by(entity)?).into_iter();
    let files = Vec::from_iter(sources.map(|file| vhdl::File {
        path: &project.sources[file].path,
        text: &project.sources[file].text,
        label: label(project, needed, file),
    }));
    let modules = needed
        .iter()
        .filter_map(|&(file, unit)| project.sources[file].scan.modules.get(unit));
    vhdl::convert(&vhdl::Request {
        files: &files,
        version,
        top: &project.unit(entity).name,
        module,
        generics,
        stubs: &Vec::from_iter(stubs(project)),
        modules: &Vec::from_iter(modules),
        tool: project.tool(),
        data_files: &project.data,
        allow_host_access: options.access.is_trusted,
        work: tempfile::tempdir()?.path(),
    })
}

/// The list of all that is missing, if GHDL has met one of them.
fn or_missing(error: anyhow::Error, project: &Project, top: UnitId) -> anyhow::Error {
    let (names, said) = (Vec::from_iter(project.missing(top)), error.to_string());
    if names
        .iter()
        .any(|name| said.contains(&format!("\"{name}\" not found in library")))
    {
        return missing::error(project, top, &names).into();
    }
    error
}

/// An instance's parameters, as GHDL takes them.
fn generics(project: &Project, entity: UnitId, parameters: &Generics) -> Result<Generics> {
    let (name, syntax) = (
        &project.unit(entity).name,
        Syntax::new(&project.sources[entity.0].text),
    );
    let declared = syntax
        .declaration_of("entity", name)
        .map_or(Vec::new(), |at| syntax.interface(at, "generic"));
    let generic = |(position, (generic, value)): (usize, &(String, String))| {
        let generic = if generic.is_empty() {
            syntax.key(declared.get(position)?.name)
        } else {
            generic.trim_start_matches('\\')
        };
        let own = declared
            .iter()
            .find(|own| syntax.key(own.name).eq_ignore_ascii_case(generic));
        let bits = value.split_once("'b").map(|(_, bits)| bits);
        let kind = own.map_or("", |own| syntax.key(own.subtype.start));
        let is_a_vector = kind.ends_with("vector") || kind.ends_with("signed");
        let value = match (kind, bits.unwrap_or(value)) {
            ("boolean", bit @ ("0" | "1")) => (bit == "1").to_string(),
            ("std_logic" | "bit", bit) => format!("'{}'", bit.trim_matches(['"', '\''])),
            ("integer" | "natural" | "positive", digits) if bits.is_some() => {
                u32::from_str_radix(&digits.replace('_', ""), 2)
                    .ok()?
                    .to_string()
            }
            _ if bits.is_some() && !is_a_vector => return None,
            (_, value) if value.starts_with('"') || value.parse::<f64>().is_ok() => {
                value.to_owned()
            }
            _ => return None,
        };
        Some((generic.to_owned(), value))
    };
    parameters.iter().enumerate().map(generic).collect::<Option<_>>().with_context(|| {
        format!("the entity `{name}` gets its generics from Verilog or a schematic, where they must be plain numbers or strings; wrap it in an entity that sets them")
    })
}

impl VhdlParts {
    /// The same Verilog, with each instance of an entity pointed at the module that has its generics.
    pub fn choose_variants(&self, text: String) -> String {
        if self.variants.is_empty() {
            return text;
        }
        let instances = scan(&text)
            .modules
            .into_iter()
            .flat_map(|module| module.unit.instances);
        let edit = |instance: Instance| {
            let module = self
                .variants
                .get(&(instance.of.to_lowercase(), instance.parameters))?;
            Some((
                instance.start..instance.start + instance.of.len(),
                module.clone(),
            ))
        };
        edited(&text, instances.filter_map(edit).collect())
    }
}
