//! From a project's sources to Verilator's C++, by way of the guard and the vendor stand-ins.

use super::lints;
use super::stage::{Staged, stage};
use super::{Options, attributes, missing, outside, stand_ins, tree, verilator_errors, vhdl_parts};
use anyhow::{Result, bail};
use circuit::Circuit;
use diagnostics::BuildError;
use hdl::SourceMap;
use hdl::lints::Lint;
use host::activity;
use host::cache;
use host::confinement::Confinement;
use host::files;
use host::tool::Output;
use ports::Port;
use project::{Project, UnitId};
use serde::{Deserialize, Serialize};
use std::fs;
use std::path::{Path, PathBuf};
use vendor::parts;
use verilator::{Generated, Verilator};
use verilog::lexer::{edited, tokens};
use verilog::markers::{self, Markers};
use verilog::scan::Scan;
use verilog::tree::Tree;
use verilog::{guard, names, rewrites};

pub const PREFIX: &str = "Vdesign";

/// What a cache entry knows beyond Verilator's own output.
#[derive(Default, Serialize, Deserialize)]
struct Record {
    notes: Vec<String>,
    tool_warning: Option<String>,
    unchecked: Vec<String>,
    digest: String,
    missing: Vec<String>,
    undescribed: Vec<String>,
    /// Name, index of the least significant bit and whether it ascends, where Verilator's
    /// header differs from the user's source.
    ports: Vec<(String, i32, bool)>,
    /// The `inout` pins that are driven from outside.
    outside: Vec<String>,
    lints: Vec<Lint>,
    tree: tree::Key,
}

pub struct Verilated {
    pub folder: PathBuf,
    /// Of the C++ in that folder. An edit that leaves that as it was needs no new program.
    pub digest: String,
    pub model: Generated,
    pub notes: Vec<String>,
    /// What speaks against trusting the tools.
    pub tool_warning: Option<String>,
    /// What is to be said of the assertions that had to be left out.
    pub unchecked: Vec<String>,
    /// The modules that are empty boxes here.
    pub missing: Vec<String>,
    pub source_map: SourceMap,
    pub lints: Vec<Lint>,
    /// The clock wizards whose descriptions are not there.
    pub undescribed: Vec<String>,
    /// Whether its compiler and its simulation are to be.
    pub is_confined: bool,
    tree: tree::Key,
}

impl Verilated {
    /// `None` if the design is too large to be followed.
    pub fn read_circuit(&self) -> Option<Circuit> {
        tree::read(&self.folder, &self.tree, &self.source_map)
    }
}

pub fn verilate(
    project: &Project,
    top: UnitId,
    options: &Options,
    waves: bool,
) -> Result<Verilated> {
    let verilator = Verilator::find()?;
    let needed = project.needed_by(top)?;
    let (staged, mut source_map) = stage(project, &needed);
    vhdl_parts::add_to_map(project, &needed, &mut source_map);
    let job = Job {
        project,
        top,
        needed: &needed,
        options,
        verilator: &verilator,
        source_map: &source_map,
        waves,
    };
    let key = (
        (cache::own_identity(), verilator.identity()),
        (&staged, &project.unit(top).name, waves),
        (
            &options.parameters,
            &options.defines,
            options.access.is_trusted,
            options.watches_plls,
            outside::given(options),
        ),
        vhdl_parts::key(project, &needed, options)?,
        stand_ins::key(project),
    );
    let folder = cache::entry("model", &key, |folder| job.run(staged.clone(), folder))
        .map_err(|error| verilator_errors::or_pasted_character(error, project))?;
    let record: Record = serde_json::from_slice(&fs::read(folder.join("record.json"))?)?;
    let mut model = Generated::read(&folder, PREFIX)?;
    for (name, lsb_index, ascending) in record.ports {
        let is_it = |port: &&mut Port| {
            port.name == name || project.is_vhdl(top) && port.name.eq_ignore_ascii_case(&name)
        };
        if let Some(port) = model.ports.iter_mut().find(is_it) {
            port.lsb_index = if project.is_vhdl(top) {
                lsb_index
            } else {
                port.lsb_index + port.width as i32 - 1
            };
            (port.name, port.ascending) = (name, ascending);
        }
    }
    for (number, pin) in record.outside.iter().enumerate() {
        model.make_an_input(pin, &format!("{}{number}", outside::VARIABLE));
    }
    let in_users_file = |lint: Lint| {
        let file = source_map.file(&lint.file)?.to_owned();
        Some(Lint { file, ..lint })
    };
    Ok(Verilated {
        folder,
        digest: record.digest,
        model,
        lints: record.lints.into_iter().filter_map(in_users_file).collect(),
        tree: record.tree,
        notes: record.notes,
        tool_warning: record.tool_warning,
        unchecked: record.unchecked,
        missing: record.missing,
        undescribed: record.undescribed,
        is_confined: !options.access.is_trusted,
        source_map,
    })
}

struct Job<'a> {
    project: &'a Project,
    top: UnitId,
    needed: &'a [UnitId],
    options: &'a Options,
    verilator: &'a Verilator,
    source_map: &'a SourceMap,
    waves: bool,
}

impl Job<'_> {
    fn run(&self, mut staged: Vec<Staged>, folder: &Path) -> Result<()> {
        let (project, top_name) = (self.project, &self.project.unit(self.top).name);
        let mut converted = vhdl_parts::convert(project, self.top, self.needed, self.options)?;
        let _doing = activity::start("translating the design with Verilator");
        staged.append(&mut converted.files);
        let text = converted.choose_variants(self.preprocess_all(staged, folder)?);

        let mut caseless = converted.modules;
        caseless.extend(converted.foreign.iter().map(|unit| unit.name.clone()));
        for &id in (self.needed.iter()).filter(|id| project.sources[id.0].is_drawn()) {
            caseless.extend(
                project
                    .unit(id)
                    .instances
                    .iter()
                    .map(|each| each.of.clone()),
            );
        }
        let adapted = rewrites::adapt(text, &caseless, |name, ports| {
            Some(parts::fitting(name, ports, 0)?.text())
        });
        for (name, contents) in &adapted.tables {
            fs::write(folder.join(name), contents)?;
        }
        let mut design = attributes::applied(adapted.tree, project, top_name, self.source_map)?;
        let (markers, modules) = (Markers::of(design.text()), Scan::of(&design).modules);
        let stand_ins = stand_ins::stand_ins(project, &modules, &converted.foreign, self.options);
        self.guard(design.text())?;
        self.guard(&stand_ins.verilog)?;
        fs::write(folder.join("stand_ins.sv"), stand_ins.verilog)?;

        let ports = converted.top_ports.into_iter();
        let mut record = Record {
            ports: ports.map(|p| (p.name, p.lsb_index, p.ascending)).collect(),
            lints: converted.lints,
            tool_warning: converted.tool_warning,
            unchecked: converted.unchecked,
            notes: stand_ins.notes,
            missing: stand_ins.missing,
            undescribed: stand_ins.undescribed,
            ..Record::default()
        };
        (record.tree.top, record.tree.files) = (free(top_name), markers.files());
        let mut tops = modules.iter().filter(|each| each.unit.name == *top_name);
        if !project.is_vhdl(self.top) {
            let ascending = tops.clone().flat_map(|top| &top.ascending);
            (record.ports).extend(ascending.map(|name| (name.clone(), 0, true)));
        }
        if let Some(top) = tops.next() {
            record.tree.file_of_the_top = markers.locate(top.unit.line).file.display().to_string();
            record.outside = outside::pins(top, self.options);
            if !record.outside.is_empty() {
                design = Tree::parse(outside::driven(design.text(), top, &record.outside));
            }
        }

        let output = self.compile_leniently(&design, folder, &mut record.unchecked);
        let output = output.map_err(|error| self.or_missing_modules(error, &record.missing))?;
        (record.lints).extend(lints::of_verilog(
            &adapted.noticed,
            &markers,
            &output.stderr,
        ));
        let is_cpp = |file: &PathBuf| ["cpp", "h"].contains(&&*files::extension(file));
        let digests = (files::below(folder).filter(is_cpp)).map(|file| files::sha256(&file));
        record.digest = cache::digest(&digests.collect::<Result<Vec<_>>>()?);
        fs::write(folder.join("record.json"), serde_json::to_vec(&record)?)?;
        Ok(())
    }

    /// The same error, unless it is about an empty box.
    fn or_missing_modules(&self, error: anyhow::Error, names: &[String]) -> anyhow::Error {
        let said = error.to_string();
        let is_of_a_box =
            said.contains("stand_ins.sv") || said.contains("Cannot find file containing module");
        if is_of_a_box && !names.is_empty() {
            return missing::error(self.project, self.top, names).into();
        }
        error
    }

    fn guard(&self, text: &str) -> Result<()> {
        if !self.options.access.is_trusted
            && let Some((location, what)) = guard::host_access(text)
        {
            let message = format!(
                "{what}, so the design was not run; if you trust it, add --allow-host-access"
            );
            let location = self.source_map.locate(location);
            bail!(BuildError::at(Some(location), message));
        }
        Ok(())
    }

    fn preprocess_all(&self, mut staged: Vec<Staged>, folder: &Path) -> Result<String> {
        let text = self.preprocess(&staged, folder)?;
        // An `include` that is meant for a simulator may stand under a false `ifdef`.
        let read = Markers::of(&text).files();
        let is_left_out = |file: &Staged| file.has_needed_units && !read.contains(&file.name);
        if !staged.iter().any(is_left_out) {
            return Ok(text);
        }
        for file in &mut staged {
            file.is_listed |= is_left_out(file);
        }
        self.preprocess(&staged, folder)
    }

    fn preprocess(&self, staged: &[Staged], folder: &Path) -> Result<String> {
        let mut arguments = Vec::from_iter(AS_FOR_SYNTHESIS.split(' ').map(str::to_owned));
        arguments.extend(self.options.defines.iter().map(|each| format!("-D{each}")));
        for file in staged {
            let keywords = if file.is_plain_verilog {
                OLD_KEYWORDS
            } else {
                NEW_KEYWORDS
            };
            let text = if file.is_listed {
                format!(
                    "`default_nettype wire\n{keywords}\n`line 1 \"{}\" 0\n{}\n`end_keywords\n",
                    file.name, file.text
                )
            } else {
                format!("{}\n", file.text)
            };
            fs::write(folder.join(&file.name), text)?;
            arguments.extend(file.is_listed.then(|| file.name.clone()));
        }
        let output = self.run_verilator(folder, &arguments)?;
        // Verilator found this one by itself, so neither the scope nor the cache knows of it.
        let is_foreign = |file: &Path| {
            folder.join(file).is_file() && staged.iter().all(|own| file != Path::new(&own.name))
        };
        if let Some((place, file)) =
            markers::includes(&output.stdout).find(|(_, file)| is_foreign(file))
        {
            let message = format!(
                "`{}` was not included: name a file of the project, in quotes and not through a macro",
                file.display()
            );
            bail!(BuildError::at(Some(self.source_map.locate(place)), message));
        }
        Ok(self.or_its_errors(output)?.stdout)
    }

    /// If Verilator refuses the design, it is tried without its concurrent assertions.
    fn compile_leniently(
        &self,
        design: &Tree,
        folder: &Path,
        unchecked: &mut Vec<String>,
    ) -> Result<Output> {
        self.compile_either_way(design, folder).or_else(|first| {
            if let Some(finding) = verilator_errors::first_finding(&first)
                && let Some(at) = &finding.location
                && let Some(plain) = rewrites::without_properties(design)
            {
                // The record outlives the project's path.
                let file = at.file.file_name().unwrap_or_default().display();
                unchecked.push(format!(
                    "the design's concurrent assertions were not checked: Verilator cannot read {file}:{} ({})",
                    at.line, finding.message
                ));
                return self.compile_either_way(&Tree::parse(plain), folder);
            }
            Err(first)
        })
    }

    /// A `.v` file is Verilog to Vivado, where `bit` and `final` are names, and may be SystemVerilog
    /// to other tools. This tries the first reading first, and complains in its terms.
    fn compile_either_way(&self, design: &Tree, folder: &Path) -> Result<Output> {
        let reporting = rewrites::with_reports(design);
        let text = reporting.as_deref().unwrap_or(design.text());
        let compile = |text: &str| self.compile(text, reporting.is_some(), folder);
        compile(text).or_else(|first| {
            if !text.contains(OLD_KEYWORDS) {
                return Err(first);
            }
            compile(&text.replace(OLD_KEYWORDS, NEW_KEYWORDS)).map_err(|_| first)
        })
    }

    fn compile(&self, text: &str, has_assertions: bool, folder: &Path) -> Result<Output> {
        let is_a_module = |name| (self.needed.iter()).any(|&id| self.project.unit(id).name == name);
        let reserved = tokens(text)
            .into_iter()
            .filter(|token| free(token.text) != token.text && is_a_module(token.text));
        let renamed = reserved.map(|token| (token.span(), free(token.text)));
        fs::write(folder.join("design.sv"), edited(text, renamed.collect()))?;
        let mut arguments =
            Verilator::model_options(&free(&self.project.unit(self.top).name), PREFIX, ".");
        arguments.extend(rewrites::LENIENT.split_whitespace().map(str::to_owned));
        arguments.extend(lints::WARNINGS.map(str::to_owned));
        if !self.waves && tree::is_shallow(text) {
            arguments.extend(tree::OPTIONS.map(str::to_owned));
        }
        arguments.extend(self.waves.then(|| "--trace".to_owned()));
        arguments.extend(has_assertions.then(|| "--assert".to_owned()));
        if !self.project.is_vhdl(self.top) {
            let parameters = self.options.parameters.iter();
            arguments.extend(parameters.map(|(name, value)| format!("-G{name}={value}")));
        }
        arguments.extend(["stand_ins.sv", "design.sv"].map(str::to_owned));
        let output = self.or_its_errors(self.run_verilator(folder, &arguments)?)?;
        tree::compact(folder)?;
        Ok(output)
    }

    fn run_verilator(&self, folder: &Path, arguments: &[String]) -> Result<Output> {
        let confinement = (!self.options.access.is_trusted).then(|| Confinement::to(folder));
        self.verilator.run(folder, arguments, confinement.as_ref())
    }

    fn or_its_errors(&self, output: Output) -> Result<Output> {
        if output.succeeded {
            return Ok(output);
        }
        let error =
            verilator_errors::of(&output.stderr, self.project, self.needed, self.source_map);
        Err(error.into())
    }
}

/// Verilator keeps the name `TOP` for itself, and finds no top whose name is escaped.
fn free(name: &str) -> String {
    if name == "TOP" || name.starts_with('\\') {
        format!("vgabench_{}", names::plain(name))
    } else {
        name.to_owned()
    }
}

/// What is written for Verilator alone never reaches the board.
const AS_FOR_SYNTHESIS: &str = "-E -Wno-fatal -DSYNTHESIS -UVERILATOR -Uverilator -Uverilator3";
const OLD_KEYWORDS: &str = "`begin_keywords \"1364-2005\"";
const NEW_KEYWORDS: &str = "`begin_keywords \"1800-2017\"";
