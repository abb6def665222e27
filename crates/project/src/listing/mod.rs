//! What a vendor tool's project file says: the top, the files in use, and macros.

#[cfg(test)]
mod tests;

use super::gather::is_source;
use super::{DataFiles, NAMES, Scope};
use anyhow::{Context, Result, ensure};
use host::files::{extension, folder_of, stem};
use pinout::is_constraint_file;
use regex_lite::Regex;
use roxmltree::Node;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use text::pattern::regex;
use text::xml::{self, attribute, elements, elements_with};

#[derive(Default)]
pub struct Listing {
    pub file: PathBuf,
    pub top: Option<String>,
    /// Those that could be found.
    pub used: Vec<PathBuf>,
    pub(super) disabled: Vec<PathBuf>,
    pub defines: Vec<String>,
    /// Of the top.
    pub parameters: Vec<(String, String)>,
}

/// Fills in a listing from its file's text, with the files named as they are there.
type Reader = fn(&mut Listing, &str, &Scope) -> Result<()>;

fn reader(path: &Path) -> Option<Reader> {
    match extension(path).as_str() {
        "xpr" => Some(vivado),
        "qsf" => Some(quartus),
        "xise" => Some(ise),
        "ldf" | "rdf" => Some(lattice),
        "gprj" => Some(gowin),
        "yaml" if path.ends_with("info.yaml") => Some(tiny_tapeout),
        _ => None,
    }
}

pub fn is_project_file(path: &Path) -> bool {
    reader(path).is_some() || extension(path) == "qpf"
}

impl Listing {
    /// `None` for any other kind of file. A file that has been moved is sought among `nearby`.
    pub(super) fn read(path: &Path, nearby: &mut DataFiles) -> Result<Option<Self>> {
        let Some(reader) = reader(path) else {
            return Ok(None);
        };
        let text = text::read(path)?;
        // A project is wherever its project file has its sources, constraints and cores. The empty
        // scope keeps the further files that it leads to from having a say in that.
        for name in Self::parse(reader, path, &text, &Scope::default())?.used {
            let listed = folder_of(path).join(name.to_string_lossy().trim().replace('\\', "/"));
            let is_a_core = NAMES.has("core_extension", &extension(&listed));
            let is_a_part = is_source(&listed) || is_constraint_file(&listed) || is_a_core;
            if is_a_part && listed.is_file() {
                nearby.scope.widen(folder_of(&listed));
            }
        }
        let mut listing = Self::parse(reader, path, &text, &nearby.scope)?;
        listing.top.take_if(|top| top.is_empty());
        let find = |name: &PathBuf| nearby.find(&name.to_string_lossy(), Some(path));
        listing.used = listing.used.iter().filter_map(find).collect();
        // A file of the same name elsewhere may be the very one that took a disabled one's place.
        let beside = |name| Some(path.with_file_name(name)).filter(|path| path.is_file());
        listing.disabled = listing.disabled.iter().filter_map(beside).collect();
        Ok(Some(listing))
    }

    fn parse(reader: Reader, file: &Path, text: &str, scope: &Scope) -> Result<Self> {
        let mut listing = Self::default();
        file.clone_into(&mut listing.file);
        let read = reader(&mut listing, text, scope);
        read.with_context(|| format!("cannot read {}", file.display()))?;
        Ok(listing)
    }

    pub fn has_top(&self, name: &str) -> bool {
        let (top, name) = (self.top.as_deref(), name.trim_start_matches('\\'));
        top.is_some_and(|top| top.eq_ignore_ascii_case(name))
    }

    fn add(&mut self, file: &str, is_used: bool) {
        if is_used {
            self.used.push(file.into());
        } else {
            self.disabled.push(file.into());
        }
    }

    /// A further file that the project file leads to.
    fn text_beside(&self, name: &str, scope: &Scope) -> Option<String> {
        let path = self.file.with_file_name(name);
        scope.admits(&path).then(|| text::read(&path).ok())?
    }
}

fn vivado(listing: &mut Listing, text: &str, _: &Scope) -> Result<()> {
    let (document, project) = (xml::parse(text)?, stem(&listing.file).into_owned());
    // Of several sets of constraints, the synthesis run says which is in use.
    let runs = elements_with(document.root(), "Run", ("SrcSet", "sources_1"));
    let run = runs.min_by_key(|run| attribute(*run, "State") != "current");
    for set in elements(document.root(), "FileSet") {
        let kind = attribute(set, "Type");
        let is_run = run.is_none_or(|run| attribute(run, "ConstrsSet") == attribute(set, "Name"));
        if !(["DesignSrcs", "BlockSrcs"].contains(&kind) || kind == "Constrs" && is_run) {
            continue;
        }
        for file in elements(set, "File") {
            let name = attribute(file, "Path")
                .replace("$PPRDIR/", "")
                .replace("$PSRCDIR", &format!("{project}.srcs"))
                .replace("$PGENDIR", &format!("{project}.gen"));
            let stages = values(file, "Attr", "UsedIn");
            let is_built = stages.is_empty() || stages.iter().any(|stage| *stage != "simulation");
            if !is_built || values(file, "Attr", "UserDisabled") == ["1"] {
                listing.disabled.push(name.into());
            } else if values(file, "Attr", "AutoDisabled") != ["1"] {
                listing.used.push(name.into());
            }
        }
        if kind == "DesignSrcs" {
            let pair = |node| ["Name", "Val"].map(|key| attribute(node, key).to_owned());
            listing.top = values(set, "Option", "TopModule").pop().map(str::to_owned);
            for generic in elements(set, "Generic") {
                listing.parameters.push(pair(generic).into());
            }
            for define in elements(set, "Define").chain(elements(set, "VerilogDefine")) {
                let [name, value] = pair(define);
                let sign = if value.is_empty() { "" } else { "=" };
                listing.defines.push(format!("{name}{sign}{value}"));
            }
        }
    }
    Ok(())
}

fn values<'a>(within: Node<'a, '_>, element: &'a str, name: &'a str) -> Vec<&'a str> {
    let named = elements_with(within, element, ("Name", name));
    named.map(|node| attribute(node, "Val")).collect()
}

fn ise(listing: &mut Listing, text: &str, _: &Scope) -> Result<()> {
    let document = xml::parse(text)?;
    for file in elements(document.root(), "file") {
        let mut built = elements_with(file, "association", ("name", "Implementation"));
        let is_used = built.next().is_some() || elements(file, "association").next().is_none();
        listing.add(attribute(file, "name"), is_used);
    }
    let property = |name| {
        let found = elements_with(document.root(), "property", ("name", name)).next();
        found.map_or("", |property| attribute(property, "value"))
    };
    // `Module|top`, or `Architecture|top|rtl`.
    let top = property("Implementation Top").split('|').nth(1);
    listing.top = top.map(str::to_owned);
    let list = |name| property(name).split(['|', ' ']).filter(|s| !s.is_empty());
    listing.defines = list("Verilog Macros").map(str::to_owned).collect();
    for (name, value) in list("Generics, Parameters").filter_map(|entry| entry.split_once('=')) {
        listing.parameters.push((name.into(), value.into()));
    }
    Ok(())
}

/// Diamond's and Radiant's.
fn lattice(listing: &mut Listing, text: &str, _: &Scope) -> Result<()> {
    let document = xml::parse(text)?;
    let chosen = attribute(document.root_element(), "default_implementation");
    for implementation in elements_with(document.root(), "Implementation", ("title", chosen)) {
        let top = elements(implementation, "Options").find_map(|options| options.attribute("top"));
        listing.top = top.map(str::to_owned);
        for source in elements(implementation, "Source") {
            let is = |key, value| attribute(source, key) == value;
            let is_off = is("excluded", "TRUE") || is("syn_sim", "SimOnly");
            listing.add(attribute(source, "name"), !is_off);
        }
    }
    Ok(())
}

/// The top is in a JSON file beside the results.
fn gowin(listing: &mut Listing, text: &str, scope: &Scope) -> Result<()> {
    for file in elements(xml::parse(text)?.root(), "File") {
        listing.add(attribute(file, "path"), attribute(file, "enable") != "0");
    }
    let top_in = |name: &str| {
        let text = listing.text_beside(&format!("impl/{name}_process_config.json"), scope)?;
        let settings: Value = serde_json::from_str(&text).ok()?;
        settings["TopModule"].as_str().map(str::to_owned)
    };
    listing.top = top_in(&stem(&listing.file)).or_else(|| top_in("project"));
    Ok(())
}

fn tiny_tapeout(listing: &mut Listing, text: &str, _: &Scope) -> Result<()> {
    for (key, value) in pinout::yaml_entries(text) {
        match key.as_str() {
            "top_module" if listing.top.is_none() => listing.top = Some(value),
            "source_files" if !value.is_empty() => listing.add(&format!("src/{value}"), true),
            _ => {}
        }
    }
    Ok(())
}

/// A `.qsf`, and the `.qip` files that it lists for its cores.
fn quartus(listing: &mut Listing, text: &str, scope: &Scope) -> Result<()> {
    listing.used = Vec::from_iter(listing.file.file_name().map(PathBuf::from));
    for line in text.lines() {
        match tcl_words(line)[..] {
            ["set_global_assignment", "-name", name, value, ..] => match name {
                "TOP_LEVEL_ENTITY" => listing.top = Some(value.to_owned()),
                "VERILOG_MACRO" => listing.defines.push(value.to_owned()),
                _ => {}
            },
            ["set_parameter", "-name", name, value] => {
                listing.parameters.push((name.into(), value.into()))
            }
            _ => {}
        }
    }
    for file in text.lines().filter_map(file_in) {
        if file.ends_with(".qip")
            && let Some(core) = listing.text_beside(&file, scope)
        {
            for inner in core.lines().filter_map(file_in) {
                listing.used.push(Path::new(&file).with_file_name(inner));
            }
        }
        listing.used.push(file.into());
    }
    Ok(())
}

/// The file that holds a project's settings. Quartus's `.qpf` only names the revision that does.
pub(super) fn settings_of(path: &Path, scope: &Scope) -> Result<PathBuf> {
    if extension(path) != "qpf" {
        return Ok(path.to_owned());
    }
    let revision = |line: &str| match tcl_words(line)[..] {
        ["PROJECT_REVISION", "=", name] => Some(path.with_file_name(format!("{name}.qsf"))),
        _ => None,
    };
    let named = text::read(path)?.lines().find_map(revision);
    let file = named.unwrap_or_else(|| path.with_extension("qsf"));
    ensure!(scope.admits(&file), "cannot read {}", file.display());
    Ok(file)
}

/// The file that a line adds to a project of Quartus's.
fn file_in(line: &str) -> Option<String> {
    let words = tcl_words(line);
    let at = words.iter().position(|word| *word == "-name")?;
    // A `.qip` has `[file join $::quartus(qip_path) "pll.v"]`.
    let ([kind, "[file", _, _, name, ..] | [kind, name, ..]) = words[at + 1..] else {
        return None;
    };
    let adds_it = words[0] == "set_global_assignment" && NAMES.has("quartus_file", kind);
    adds_it.then(|| name.trim_end_matches(']').replace('\\', "/"))
}

/// Not as in a shell, a `'` or a `\` is a letter like any other: `8'hFF`, `src\top.v`.
fn tcl_words(line: &str) -> Vec<&str> {
    static WORD: LazyLock<Regex> = LazyLock::new(|| regex(r#""[^"]*"?|[^\s"]+"#));
    let words = WORD.find_iter(line);
    words.map(|word| word.as_str().trim_matches('"')).collect()
}
