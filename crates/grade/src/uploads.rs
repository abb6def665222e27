//! From all that a student handed in to one project: zips are unpacked, and the newest version wins.

use crate::outline::{LARGEST_SOURCE, Outline, is_a_source};
use crate::{WORDS, first_five};
use anyhow::Result;
use host::archive::{self, MOST_BYTES};
use host::files::{self, extension};
use itertools::Itertools;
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

struct Item {
    /// Where it is now.
    path: PathBuf,
    /// Where it belongs in the project.
    name: PathBuf,
    outline: Outline,
    /// Its [`meant_name`], once all uploads are open.
    meant: String,
}

/// Files that were handed in together, and what to call them.
type Upload = (String, Vec<Item>);

/// Moves the files that count from the folders in `uploads` to `project`. Says why a person should look.
pub fn assemble(uploads: &Path, project: &Path) -> Result<Vec<String>> {
    let (mut room, mut damaged) = (MOST_BYTES, Vec::new());
    let mut unzip = |zip: &Path, label: &str, folder: &Path| {
        let unpacked = archive::unpack(zip, label.as_ref(), folder, &mut room);
        unpacked.map_err(|error| damaged.push(error)).is_ok()
    };
    let folders = fs::read_dir(uploads)?.flatten().map(|entry| entry.path());
    let all = (folders.sorted()).flat_map(|folder| open(&folder, None, 0, &mut unzip));
    let (kept, mut review) = newest(all.collect());
    if !damaged.is_empty() && !has_hardware(&kept) {
        return Err(damaged.remove(0));
    }
    review.extend(damaged.iter().map(|error| format!("{error:#}")));
    fs::create_dir_all(project)?;
    for Item { path, name, .. } in kept {
        let (kind, shown) = (extension(&name), name.display());
        if is_bare(&name) && WORDS.has("archives", &kind) {
            review.push(format!("{shown} was not unpacked, since it is no zip"));
        }
        if kind == "zip"
            && !(name.iter()).any(|part| is_output_folder(&part.to_string_lossy()))
            && (archive::names(&path).iter()).any(|inner| is_a_source(inner.as_ref()))
        {
            let reason = format!("{shown} holds sources, but lies too deep to be unpacked");
            review.push(reason);
        }
        let to = project.join(name);
        fs::create_dir_all(files::folder_of(&to))?;
        fs::rename(path, to)?;
    }
    Ok(review)
}

/// Unpacks a zip, under its label, into a folder. Says whether it could.
type Unzip<'a> = dyn FnMut(&Path, &str, &Path) -> bool + 'a;

/// The uploads in a folder, the oldest first: each zip, each numbered copy, and the rest.
fn open(folder: &Path, label: Option<&str>, depth: usize, unzip: &mut Unzip) -> Vec<Upload> {
    let mut rest = Vec::from_iter(files::below(folder).map(|path| Item::new(path, folder)));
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
    for item in rest.extract_if(.., is_apart) {
        let number = unnumbered(&item.name).map_or(0, |(_, number)| number);
        let (label, name) = (item.name.display().to_string(), file_name(&item.name));
        let mut words = name.split(|c: char| !c.is_alphabetic());
        let mut time = latest([&item]);
        if words.any(|word| WORDS.has("earlier", word)) {
            time = -3 * SAME_TIME;
        }
        if extension(&item.path) != "zip" {
            dated.push(((time + 2 * SAME_TIME, number, 0), vec![(label, vec![item])]));
            continue;
        }
        let unpacked = item.path.with_extension("zip unpacked");
        if unzip(&item.path, &label, &unpacked) {
            // Its files take its place, without the folders that only wrap them.
            let unpacked = archive::innermost(&unpacked);
            let mut uploads = open(&unpacked, Some(&label), depth + 1, unzip);
            for inner in uploads.iter_mut().flat_map(|(_, items)| items) {
                inner.name = item.name.with_file_name("").join(&inner.name);
            }
            dated.push(((time, number, latest(items_of(&uploads))), uploads));
        }
    }
    if !rest.is_empty() {
        // A testbench or a report that came later says nothing of the design's age.
        let is_hardware = |it: &Outline| {
            !it.declares.is_empty() && (it.tests.is_empty() || !it.defines.is_empty())
        };
        let sources = Vec::from_iter(rest.iter().filter(|item| is_hardware(&item.outline)));
        let label = match (label, &sources[..], &rest[..]) {
            (Some(label), ..) => label.to_owned(),
            (_, &[only], _) | (_, _, [only]) => only.name.display().to_string(),
            _ => "loose files".to_owned(),
        };
        dated.push(((latest(sources) + SAME_TIME, 0, 0), vec![(label, rest)]));
    }
    dated.sort_by_key(|(date, _)| *date);
    dated.into_iter().flat_map(|(_, uploads)| uploads).collect()
}

/// The files that no newer upload replaces, and each choice that was made.
fn newest(uploads: Vec<Upload>) -> (Vec<Item>, Vec<String>) {
    let mentions = outline(items_of(&uploads)).mentions;
    let (mut kept, mut labels, mut choices) = (Vec::<Item>::new(), Vec::new(), Vec::new());
    for (label, mut items) in uploads.into_iter().rev() {
        for item in &mut items {
            item.meant = meant_name(&item.name, &mentions);
        }
        let newer = outline(&kept);
        let is_whole = replaces_all(&kept, &newer, &items);
        let is_replaced = |old: &mut Item| {
            let units = &old.outline.declares;
            let has_its_units = !units.is_empty() && units.is_subset(&newer.declares);
            is_whole || has_its_units || kept.iter().any(|new| new.succeeds(old))
        };
        let replaced = items.extract_if(.., is_replaced).collect_vec();
        let are_copies = || sums(&replaced).is_subset(&sums(&kept));
        if !replaced.is_empty() && (has_hardware(&items) || !are_copies()) {
            let names = first_five(replaced.iter().map(|item| &item.name));
            let older = match items[..] {
                [] => label.clone(),
                _ => format!("{names} of {label}"),
            };
            let newer = list(&labels);
            let choice = format!("of several uploads, {newer} counted, and not {older}");
            choices.push(choice);
        }
        if has_hardware(&items) || labels.is_empty() && !items.is_empty() {
            labels.push(label);
        }
        kept.extend(items);
    }
    for at in 0..kept.len() {
        if let Some((plain, _)) = unnumbered(&kept[at].name)
            && file_name(&plain) == kept[at].meant
            && kept.iter().all(|other| other.name != plain)
        {
            kept[at].name = plain;
        }
    }
    (kept, choices)
}

/// Whether both are designs, and the newer, whose outline is `new`, needs nothing of the older.
fn replaces_all(newer: &[Item], new: &Outline, older: &[Item]) -> bool {
    let is_wanted = |Item { name, meant, .. }: &Item| {
        let unit = meant.split('.').next().unwrap_or_default();
        let is_a_core = extension(name).starts_with("xc") && new.uses.contains(unit);
        (is_a_core || new.mentions.contains(meant)) && newer.iter().all(|it| it.meant != *meant)
    };
    let old = outline(older);
    // A top that the older one is built around is only a part of it.
    !old.tops.is_empty()
        && !new.tops.is_subset(&old.uses)
        && new.lacking().is_disjoint(&old.defines)
        && !older.iter().any(is_wanted)
}

impl Item {
    fn new(path: PathBuf, folder: &Path) -> Self {
        let mut outline = Outline::default();
        if is_a_source(&path) && path.metadata().is_ok_and(|it| it.len() <= LARGEST_SOURCE) {
            outline = Outline::of(&path, text::read(&path).unwrap_or_default());
        }
        Self {
            name: path.strip_prefix(folder).unwrap_or(&path).to_owned(),
            meant: String::new(),
            outline,
            path,
        }
    }

    /// Whether it takes an older file's place by its name.
    fn succeeds(&self, old: &Self) -> bool {
        let is_in_its_place = self.name.parent() == old.name.parent() || is_bare(&self.name);
        let (units, others) = (&self.outline.declares, &old.outline.declares);
        let is_unrelated = !units.is_empty() && !others.is_empty() && units.is_disjoint(others);
        self.name == old.name || self.meant == old.meant && is_in_its_place && !is_unrelated
    }
}

fn items_of(uploads: &[Upload]) -> impl Iterator<Item = &Item> {
    uploads.iter().flat_map(|(_, items)| items)
}

fn outline<'a>(items: impl IntoIterator<Item = &'a Item>) -> Outline {
    Outline::joined(items.into_iter().map(|item| &item.outline))
}

fn has_hardware(items: &[Item]) -> bool {
    items.iter().any(|item| !item.outline.defines.is_empty())
}

fn sums(items: &[Item]) -> BTreeSet<Option<String>> {
    BTreeSet::from_iter(items.iter().map(|item| files::sha256(&item.path).ok()))
}

fn latest<'a>(items: impl IntoIterator<Item = &'a Item>) -> i64 {
    let modified = |item: &Item| item.path.metadata().map_or(0, |facts| facts.mtime());
    items.into_iter().map(modified).max().unwrap_or(0)
}

/// Whether it names no folder.
fn is_bare(name: &Path) -> bool {
    name.iter().count() == 1
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().to_lowercase()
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
    let Some((plain, _)) = unnumbered(path).filter(|_| is_bare(path) && !mentions.contains(&own))
    else {
        return own;
    };
    let is_found = is_a_source(path)
        || is_constraint_file(&plain)
        || is_project_file(&plain)
        || WORDS.has("found-by-kind", &extension(path))
        || mentions.contains(&file_name(&plain));
    if is_found { file_name(&plain) } else { own }
}
