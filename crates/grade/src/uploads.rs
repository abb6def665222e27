//! From all that a student handed in to one project: zips are unpacked, and the newest version wins.

use super::outline::{LARGEST_SOURCE, Outline, is_a_source};
use anyhow::Result;
use host::archive::{self, MOST_BYTES};
use host::files::{self, extension};
use pinout::is_constraint_file;
use project::{is_output_folder, is_project_file};
use regex_lite::Regex;
use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use text::pattern::regex;
use text::words::list;

const DEEPEST_ZIP: usize = 3;
/// Files whose dates differ by no more seconds were copied or cloned together.
const SAME_TIME: i64 = 60;
/// Where only dates give the order, these words say more.
const EARLIER: &str = "backup bak old orig original starter";
const OTHER_ARCHIVES: &str = "7z bz2 gz qar rar tar tgz xz";
/// Files that are found by their kind, though no source names them.
const FOUND_BY_KIND: &str = "coe mif toml xci xcix xco";

struct Item {
    /// Where it is now.
    path: PathBuf,
    /// Where it belongs in the project.
    name: PathBuf,
    outline: Outline,
}

/// Files that were handed in together.
struct Upload {
    label: String,
    items: Vec<Item>,
}

#[derive(Default)]
pub(super) struct Assembly {
    pub review: Vec<String>,
    /// Why each zip that could not be unpacked was not.
    damaged: Vec<anyhow::Error>,
    room: u64,
}

/// Moves the files that count from the folders in `uploads` to `project`.
pub(super) fn assemble(uploads: &Path, project: &Path) -> Result<Assembly> {
    let mut assembly = Assembly {
        room: MOST_BYTES,
        ..Assembly::default()
    };
    let folders = BTreeSet::from_iter(fs::read_dir(uploads)?.flatten().map(|entry| entry.path()));
    let all = Vec::from_iter(
        folders
            .iter()
            .flat_map(|folder| assembly.open(folder, None, 0)),
    );
    let kept = assembly.newest(all);
    if !assembly.damaged.is_empty() && kept.iter().all(|item| item.outline.defines.is_empty()) {
        return Err(assembly.damaged.remove(0));
    }
    assembly
        .review
        .extend(assembly.damaged.iter().map(|error| format!("{error:#}")));
    fs::create_dir_all(project)?;
    for Item { path, name, .. } in kept {
        if name.iter().count() == 1
            && OTHER_ARCHIVES
                .split(' ')
                .any(|kind| kind == extension(&name))
        {
            assembly.review.push(format!(
                "{} was not unpacked, since it is no zip",
                name.display()
            ));
        }
        if extension(&name) == "zip"
            && !name
                .iter()
                .any(|part| is_output_folder(&part.to_string_lossy()))
            && archive::names(&path)
                .iter()
                .any(|inner| is_a_source(inner.as_ref()))
        {
            assembly.review.push(format!(
                "{} holds sources, but lies too deep to be unpacked",
                name.display()
            ));
        }
        let to = project.join(name);
        fs::create_dir_all(files::folder_of(&to))?;
        fs::rename(path, to)?;
    }
    Ok(assembly)
}

impl Assembly {
    /// The uploads in a folder, the oldest first: each zip, each numbered copy, and the rest.
    fn open(&mut self, folder: &Path, label: Option<&str>, depth: usize) -> Vec<Upload> {
        let item = |path: PathBuf| {
            let is_read = is_a_source(&path)
                && path
                    .metadata()
                    .is_ok_and(|facts| facts.len() <= LARGEST_SOURCE);
            let outline =
                is_read.then(|| Outline::of(&path, text::read(&path).unwrap_or_default()));
            Item {
                name: path.strip_prefix(folder).unwrap_or(&path).to_owned(),
                outline: outline.unwrap_or_default(),
                path,
            }
        };
        let mut rest = Vec::from_iter(files::below(folder).map(item));
        let (root, has_a_top) = (archive::innermost(folder), !outline(&rest).tops.is_empty());
        let is_apart = |item: &mut Item| {
            let is_on_top = item.path.parent() == Some(&root);
            // Deep within a project, a zip is a tool's.
            if extension(&item.path) == "zip" {
                return depth < DEEPEST_ZIP && (is_on_top || !has_a_top);
            }
            is_on_top && unnumbered(&item.path).is_some_and(|(plain, _)| plain.exists())
        };
        let mut dated = Vec::new();
        for item in Vec::from_iter(rest.extract_if(.., is_apart)) {
            let number = unnumbered(&item.name).map_or(0, |(_, number)| number);
            let (label, name) = (item.name.display().to_string(), file_name(&item.name));
            let mut words = name.split(|c: char| !c.is_alphabetic());
            let is_earlier = words.any(|word| EARLIER.split(' ').any(|known| known == word));
            let time = if is_earlier {
                -3 * SAME_TIME
            } else {
                modified(&item.path)
            };
            if extension(&item.path) != "zip" {
                dated.push((
                    (time + 2 * SAME_TIME, number, 0),
                    vec![Upload {
                        label,
                        items: vec![item],
                    }],
                ));
                continue;
            }
            let inner = self.unzip(&item, &label, depth);
            let items = inner.iter().flat_map(|upload| &upload.items);
            let latest = items.map(|item| modified(&item.path)).max().unwrap_or(0);
            dated.push(((time, number, latest), inner));
        }
        if !rest.is_empty() {
            // A testbench or a report that came later says nothing of the design's age.
            let is_hardware = |item: &&Item| {
                !item.outline.declares.is_empty()
                    && (item.outline.tests.is_empty() || !item.outline.defines.is_empty())
            };
            let sources = Vec::from_iter(rest.iter().filter(is_hardware));
            let time = sources
                .iter()
                .map(|item| modified(&item.path))
                .max()
                .unwrap_or(0);
            let label = match (label, &sources[..], &rest[..]) {
                (Some(label), ..) => label.to_owned(),
                (_, &[only], _) | (_, _, [only]) => only.name.display().to_string(),
                _ => "loose files".to_owned(),
            };
            dated.push((
                (time + SAME_TIME, 0, 0),
                vec![Upload { label, items: rest }],
            ));
        }
        dated.sort_by_key(|(date, _)| *date);
        dated.into_iter().flat_map(|(_, uploads)| uploads).collect()
    }

    /// Its files take its place, without the folders that only wrap them.
    fn unzip(&mut self, zip: &Item, label: &str, depth: usize) -> Vec<Upload> {
        let folder = zip.path.with_extension("zip unpacked");
        if let Err(error) = archive::unpack(&zip.path, label.as_ref(), &folder, &mut self.room) {
            self.damaged.push(error);
            return Vec::new();
        }
        let mut uploads = self.open(&archive::innermost(&folder), Some(label), depth + 1);
        for item in uploads.iter_mut().flat_map(|upload| &mut upload.items) {
            item.name = zip.name.with_file_name("").join(&item.name);
        }
        uploads
    }

    /// The files that no newer upload replaces.
    fn newest(&mut self, uploads: Vec<Upload>) -> Vec<Item> {
        let mentions = outline(uploads.iter().flat_map(|upload| &upload.items)).mentions;
        let (mut kept, mut labels) = (Vec::<Item>::new(), Vec::<String>::new());
        for Upload { label, mut items } in uploads.into_iter().rev() {
            let newer = Newer::of(&kept, &mentions);
            let is_whole = newer.replaces_all(&items);
            let replaced =
                Vec::from_iter(items.extract_if(.., |item| is_whole || newer.replaces(item)));
            let has_hardware = items.iter().any(|item| !item.outline.defines.is_empty());
            if !replaced.is_empty() && (has_hardware || !newer.has_copies_of(&replaced)) {
                let names = Vec::from_iter(
                    replaced
                        .iter()
                        .take(5)
                        .map(|item| item.name.display().to_string()),
                );
                let older = if items.is_empty() {
                    label.clone()
                } else {
                    format!("{} of {label}", list(&names))
                };
                self.review.push(format!(
                    "of several uploads, {} counted, and not {older}",
                    list(&labels)
                ));
            }
            if has_hardware || labels.is_empty() && !items.is_empty() {
                labels.push(label);
            }
            kept.extend(items);
        }
        for at in 0..kept.len() {
            let meant = meant_name(&kept[at].name, &mentions);
            if let Some((plain, _)) = unnumbered(&kept[at].name)
                && file_name(&plain) == meant
                && kept.iter().all(|other| other.name != plain)
            {
                kept[at].name = plain;
            }
        }
        kept
    }
}

/// What was kept of the uploads that came after some other.
struct Newer<'a> {
    items: &'a [Item],
    whole: Outline,
    /// Of each item, by [`meant_name`] and the `mentions` of all uploads.
    names: Vec<String>,
    mentions: &'a BTreeSet<String>,
}

impl<'a> Newer<'a> {
    fn of(items: &'a [Item], mentions: &'a BTreeSet<String>) -> Self {
        let names = items
            .iter()
            .map(|item| meant_name(&item.name, mentions))
            .collect();
        Self {
            items,
            whole: outline(items),
            names,
            mentions,
        }
    }

    /// Whether both are designs, and this one needs nothing of the older.
    fn replaces_all(&self, older: &[Item]) -> bool {
        let is_wanted = |item: &Item| {
            let name = meant_name(&item.name, self.mentions);
            let is_a_core = extension(&item.name).starts_with("xc")
                && self
                    .whole
                    .uses
                    .contains(name.split('.').next().unwrap_or_default());
            !self.names.contains(&name) && (is_a_core || self.whole.mentions.contains(&name))
        };
        let whole = outline(older);
        // A top that the older one is built around is only a part of it.
        !whole.tops.is_empty()
            && !self.whole.tops.is_subset(&whole.uses)
            && !self.whole.lacks_part_of(&whole)
            && !older.iter().any(is_wanted)
    }

    /// By having all of its units, or its name.
    fn replaces(&self, old: &Item) -> bool {
        let (units, name) = (&old.outline.declares, meant_name(&old.name, self.mentions));
        let is_its_successor = |(new, new_name): (&Item, &String)| {
            let is_in_its_place =
                new.name.parent() == old.name.parent() || new.name.iter().count() == 1;
            let others = &new.outline.declares;
            let is_unrelated = !units.is_empty() && !others.is_empty() && units.is_disjoint(others);
            new.name == old.name || *new_name == name && is_in_its_place && !is_unrelated
        };
        !units.is_empty() && units.is_subset(&self.whole.declares)
            || self.items.iter().zip(&self.names).any(is_its_successor)
    }

    fn has_copies_of(&self, older: &[Item]) -> bool {
        let sums = |items: &[Item]| {
            BTreeSet::from_iter(items.iter().map(|item| files::sha256(&item.path).ok()))
        };
        sums(older).is_subset(&sums(self.items))
    }
}

fn outline<'a>(items: impl IntoIterator<Item = &'a Item>) -> Outline {
    Outline::joined(items.into_iter().map(|item| &item.outline))
}

fn modified(path: &Path) -> i64 {
    path.metadata().map_or(0, |facts| facts.mtime())
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Canvas calls a file that is handed in again `top-1.v`, and a browser `top (1).v`.
fn unnumbered(path: &Path) -> Option<(PathBuf, u32)> {
    static NUMBERED: LazyLock<Regex> =
        LazyLock::new(|| regex(r"^(.+?)(?:-(\d\d?)| ?\((\d\d?)\))(\.\w+)$"));
    let parts = NUMBERED.captures(path.file_name()?.to_str()?)?;
    let number = parts.get(2).or(parts.get(3))?.as_str().parse().ok()?;
    Some((path.with_file_name([&parts[1], &parts[4]].concat()), number))
}

/// In lower case, and without such a number unless the design means the file to have it.
fn meant_name(path: &Path, mentions: &BTreeSet<String>) -> String {
    let own = file_name(path);
    let Some((plain, _)) =
        unnumbered(path).filter(|_| !mentions.contains(&own) && path.iter().count() == 1)
    else {
        return own;
    };
    let is_found = is_a_source(path)
        || is_constraint_file(&plain)
        || is_project_file(&plain)
        || FOUND_BY_KIND.split(' ').any(|kind| kind == extension(path))
        || mentions.contains(&file_name(&plain));
    if is_found { file_name(&plain) } else { own }
}
