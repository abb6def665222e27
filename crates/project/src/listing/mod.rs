//! What a vendor tool's project file says: the top, the files in use, and macros.

mod gowin;
mod ise;
mod lattice;
mod quartus;
mod tiny_tapeout;
mod vivado;

use super::gather::is_source;
use super::{DataFiles, Scope};
use anyhow::{Context, Result, ensure};
use host::files::{extension, folder_of};
use pinout::is_constraint_file;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

type Reader = fn(&Path, &str, &Scope) -> Result<Entries>;

/// The files are named as the project file names them, from its own folder.
#[derive(Default)]
struct Entries {
    top: Option<String>,
    used: Vec<String>,
    disabled: Vec<String>,
    defines: Vec<String>,
    parameters: Vec<(String, String)>,
}

impl Entries {
    fn add(&mut self, file: &str, is_used: bool) {
        if is_used {
            self.used.push(file.to_owned());
        } else {
            self.disabled.push(file.to_owned());
        }
    }
}

pub struct Listing {
    pub file: PathBuf,
    pub top: Option<String>,
    /// Those that could be found. Compare them with [`same_file`].
    pub used: Vec<PathBuf>,
    pub disabled: Vec<PathBuf>,
    pub defines: Vec<String>,
    /// Of the top.
    pub parameters: Vec<(String, String)>,
}

fn reader(path: &Path) -> Option<Reader> {
    match extension(path).as_str() {
        "xpr" => Some(vivado::read),
        "qsf" => Some(quartus::read),
        "xise" => Some(ise::read),
        "ldf" | "rdf" => Some(lattice::read),
        "gprj" => Some(gowin::read),
        "yaml" if path.ends_with("info.yaml") => Some(tiny_tapeout::read),
        _ => None,
    }
}

pub fn is_project_file(path: &Path) -> bool {
    reader(path).is_some() || extension(path) == "qpf"
}

/// The file that holds a project's settings. Quartus's `.qpf` only names the revision that does.
pub(super) fn settings_of(path: &Path, scope: &Scope) -> Result<PathBuf> {
    if extension(path) != "qpf" {
        return Ok(path.to_owned());
    }
    let settings = quartus::revision(path, &text::read(path)?);
    let shown = settings.display();
    ensure!(scope.admits(&settings), "cannot read {shown}");
    Ok(settings)
}

/// A further file that a project file leads to.
fn text_beside(project: &Path, name: &str, scope: &Scope) -> Option<String> {
    let path = project.with_file_name(name);
    scope.admits(&path).then(|| text::read(&path).ok())?
}

/// One spelling for each file.
pub(super) fn same_file(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

pub(super) fn file_set<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> BTreeSet<PathBuf> {
    paths.into_iter().map(|path| same_file(path)).collect()
}

impl Listing {
    /// `None` for any other kind of file. A file that has been moved is sought among `nearby`.
    pub fn read(path: &Path, nearby: &mut DataFiles) -> Result<Option<Self>> {
        let Some(reader) = reader(path) else {
            return Ok(None);
        };
        let text = text::read(path)?;
        let read = |scope: &Scope| {
            reader(path, &text, scope).with_context(|| format!("cannot read {}", path.display()))
        };
        // A project is wherever its project file has its sources, constraints and cores.
        for name in read(&Scope::default())?.used {
            let listed = folder_of(path).join(name.trim().replace('\\', "/"));
            let is_a_core = ["qip", "xci", "xcix", "xco"].contains(&extension(&listed).as_str());
            if listed.is_file() && (is_source(&listed) || is_constraint_file(&listed) || is_a_core)
            {
                nearby.scope.widen(folder_of(&listed));
            }
        }
        let entries = read(&nearby.scope)?;
        let find = |name: &String| nearby.find(name, Some(path));
        // A file of the same name elsewhere may be the very one that took a disabled one's place.
        let beside = |name| Some(path.with_file_name(name)).filter(|path| path.is_file());
        Ok(Some(Self {
            file: path.to_owned(),
            top: entries.top.filter(|top| !top.is_empty()),
            used: entries.used.iter().filter_map(find).collect(),
            disabled: entries.disabled.iter().filter_map(beside).collect(),
            defines: entries.defines,
            parameters: entries.parameters,
        }))
    }

    pub fn has_top(&self, name: &str) -> bool {
        let (top, name) = (self.top.as_deref(), name.trim_start_matches('\\'));
        top.is_some_and(|top| top.eq_ignore_ascii_case(name))
    }
}

#[cfg(test)]
mod tests;
