//! Choosing the top: the outermost unit that has VGA pins.

use super::listing::Listing;
use super::schematic::how_to_export;
use super::{Project, UnitId, is_spare};
use anyhow::{Result, bail, ensure};
use pinout::best;
use pinout::looks_like_vga;
use ports::Direction;
use text::words::list;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::PathBuf;

pub fn choose(project: &Project, given: Option<&str>, lab: Option<&str>) -> Result<UnitId> {
    let hardware = hardware(project);
    let mut candidates: Vec<UnitId> = match given {
        Some(name) => project
            .named(name)
            .filter(|id| hardware.contains(id))
            .collect(),
        None => {
            let listed = listed_tops(project, &hardware);
            if listed.is_empty() {
                outermost(project, &hardware)
            } else {
                listed
            }
        }
    };
    if given.is_none() {
        refuse_an_unread_top(project, &candidates)?;
    }
    if candidates.is_empty() {
        let names: BTreeSet<_> = hardware
            .iter()
            .map(|&id| project.unit(id).name.as_str())
            .collect();
        let names = Vec::from_iter(names).join(", ");
        match given {
            Some(name) if !hardware.is_empty() => {
                bail!("--top: there is no module `{name}` with outputs; the design has {names}")
            }
            _ => bail!(
                "no module or entity with outputs and a body was found in {}; \
                 a testbench or a stub alone cannot be checked, so add the design's sources",
                project.sources[0].path.display()
            ),
        }
    }

    let name = |id| project.unit(id).name.to_lowercase();
    let path = |id: UnitId| project.relative(id.0);
    candidates = best(candidates, |&id| vga_score(project, id));
    candidates = best(candidates, |&id| {
        lab.is_some_and(|lab| name(id).contains(lab) || path(id).iter().any(|part| part == lab))
    });
    candidates = best(candidates, |&id| {
        (project.standing(id.0), !is_spare(&name(id)))
    });
    let constrained = constrained_words(project);
    candidates = best(candidates, |&id| {
        project
            .unit(id)
            .ports
            .iter()
            .all(|(port, _)| constrained.contains(&port.to_lowercase()))
    });
    candidates = best(candidates, |&id| Reverse(path(id).iter().count()));
    candidates = best(candidates, |&id| !is_named_as_a_test(&name(id)));
    if candidates.len() > 1 {
        let mut seen = BTreeSet::new();
        candidates.retain(|&id| {
            let needed = project.needed_by(id).unwrap_or_else(|_| vec![id]);
            seen.insert(
                needed
                    .into_iter()
                    .map(|id| project.normalised_text(id))
                    .collect::<Vec<_>>(),
            )
        });
    }
    if let [only] = candidates[..] {
        return Ok(only);
    }
    if given.is_none() {
        // Where each part has a project file for trying it out, the whole may have none.
        let holders = holders(project, &hardware, &candidates);
        match holders[..] {
            [(whole, held)] if held == candidates.len() => return Ok(whole),
            _ => candidates.extend(holders.iter().map(|(whole, _)| whole)),
        }
    }
    let list = candidates
        .iter()
        .take(20)
        .map(|&id| format!("\n  {} ({})", project.unit(id).name, project.place(id)));
    let remedy = if candidates.iter().all(|&id| name(id) == name(candidates[0])) {
        "name the folder or the files of one of them"
    } else {
        "choose one with --top NAME"
    };
    bail!(
        "{} modules could be the top; {remedy}:{}",
        candidates.len(),
        list.collect::<String>()
    )
}

/// In words, each choice that no project file settled: of the top among other designs, unless it
/// `is_given`, and of a unit's file among others that define it differently.
pub fn choices(project: &Project, top: UnitId, is_given: bool) -> Vec<String> {
    let needed = project.needed_by(top).unwrap_or_default();
    let file = |id: UnitId| project.relative(id.0).display().to_string();
    let hardware = hardware(project);
    let mut choices = Vec::new();
    for &own in needed.iter().filter(|id| !project.standing(id.0).is_listed) {
        let name = &project.unit(own).name;
        let mut rivals = Vec::from_iter(project.named(name).filter(|id| hardware.contains(id)));
        if own == top && !is_given {
            let is_a_design =
                |id: &UnitId| vga_score(project, *id) >= vga_score(project, top).max(1);
            rivals.extend(
                outermost(project, &hardware)
                    .into_iter()
                    .filter(is_a_design),
            );
        }
        rivals.retain(|&id| {
            !needed.contains(&id) && project.normalised_text(id) != project.normalised_text(own)
        });
        let others = BTreeSet::from_iter(rivals.into_iter().map(file));
        if !others.is_empty() {
            let others = list(&Vec::from_iter(others));
            choices.push(format!(
                "`{name}` in {} was marked, and not what is in {others}",
                file(own)
            ));
        }
    }
    choices
}

/// The units that have a body and outputs.
fn hardware(project: &Project) -> Vec<UnitId> {
    let is_hardware = |id: &UnitId| {
        let unit = project.unit(*id);
        !unit.is_package
            && project.has_body(*id)
            && unit.ports.iter().any(|(_, way)| *way != Direction::Input)
    };
    project.units().filter(is_hardware).collect()
}

/// The tops with a picture that project files name. A project inside another's folder is a trial
/// of one of its parts.
fn listed_tops(project: &Project, hardware: &[UnitId]) -> Vec<UnitId> {
    let folder_of = |id: UnitId| {
        let own = project
            .listings
            .iter()
            .filter(|listing| listing.has_top(&project.unit(id).name));
        own.map(|listing| listing.file.with_file_name("")).min()
    };
    let listed = Vec::from_iter(
        hardware
            .iter()
            .filter_map(|&id| Some((id, folder_of(id).filter(|_| vga_score(project, id) > 0)?))),
    );
    let is_inner = |folder: &PathBuf| {
        listed
            .iter()
            .any(|(_, other)| folder != other && folder.starts_with(other))
    };
    listed
        .iter()
        .filter(|(_, folder)| !is_inner(folder))
        .map(|(id, _)| *id)
        .collect()
}

/// The outermost units with VGA pins that hold some of `parts`, and how many each holds.
fn holders(project: &Project, hardware: &[UnitId], parts: &[UnitId]) -> Vec<(UnitId, usize)> {
    let mut holders = Vec::new();
    for whole in outermost(project, hardware) {
        let needed = project.needed_by(whole).unwrap_or_default();
        let held = parts.iter().filter(|part| needed.contains(part)).count();
        let has_the_pins = vga_score(project, whole) >= vga_score(project, parts[0]);
        if held > 0 && has_the_pins && !parts.contains(&whole) {
            holders.push((whole, held));
        }
    }
    holders
}

/// Students run words together, as in `synctest`, so only the rest of a word can tell otherwise.
fn is_named_as_a_test(name: &str) -> bool {
    let rest_of_a_word = ["la", "con", "fas", "grea"];
    name.match_indices("test")
        .any(|(at, _)| !rest_of_a_word.iter().any(|rest| name[..at].ends_with(rest)))
}

/// The units that no other hardware uses. A testbench's use does not count.
fn outermost(project: &Project, hardware: &[UnitId]) -> Vec<UnitId> {
    let mut used = BTreeSet::new();
    for name in hardware
        .iter()
        .map(|&id| &project.unit(id).name)
        .filter(|name| !is_spare(name))
    {
        for unit in project.named(name).map(|id| project.unit(id)) {
            let names = unit
                .instances
                .iter()
                .map(|instance| &instance.of)
                .chain(&unit.imports);
            used.extend(
                names
                    .filter(|used| *used != name)
                    .map(|name| name.to_lowercase()),
            );
        }
    }
    let is_unused = |id: &UnitId| !used.contains(&project.unit(*id).name.to_lowercase());
    hardware.iter().copied().filter(is_unused).collect()
}

/// By its own pins or, if they have other names, by those of a module inside it.
fn vga_score(project: &Project, id: UnitId) -> u32 {
    let own = |id: UnitId| {
        let outputs = project
            .unit(id)
            .ports
            .iter()
            .filter(|(_, way)| *way != Direction::Input);
        looks_like_vga(&outputs.map(|(name, _)| name.as_str()).collect::<Vec<_>>())
    };
    let inner = project
        .needed_by(id)
        .unwrap_or_default()
        .into_iter()
        .filter(|&inner| inner != id);
    match own(id) {
        2 => 4,
        partial => partial + 2 * inner.map(own).max().unwrap_or(0).min(1),
    }
}

/// A part of a design must not be checked in place of a top that is only drawn, or is not there.
fn refuse_an_unread_top(project: &Project, candidates: &[UnitId]) -> Result<()> {
    let is_listed = |id: &UnitId| {
        project
            .listings
            .iter()
            .any(|listing| listing.has_top(&project.unit(*id).name))
    };
    if candidates.iter().any(is_listed) {
        return Ok(());
    }
    let drawn = project
        .sources
        .iter()
        .filter_map(|source| Some((&source.path, source.unread.as_deref()?)));
    let block_designs = project
        .files
        .with_extension(&["bd"])
        .map(|path| (path, "block designs are not read"));
    for (path, reason) in drawn.chain(block_designs) {
        let (stem, text) = (
            path.file_stem().unwrap_or_default().to_string_lossy(),
            text::read(path).unwrap_or_default(),
        );
        let is_the_top = |listing: &Listing| {
            listing.has_top(&stem) || listing.has_top(&format!("{stem}_wrapper"))
        };
        let is_inside = |id: &UnitId| text.contains(&format!("\"{}\"", project.unit(*id).name));
        if project.named(&stem).next().is_none()
            && (project.listings.iter().any(is_the_top) || candidates.iter().all(is_inside))
        {
            bail!(
                "the top is drawn in {}, and {reason}; {}",
                path.display(),
                how_to_export(path).unwrap_or_default()
            );
        }
    }
    for (listing, top) in project
        .listings
        .iter()
        .filter_map(|listing| Some((listing, listing.top.as_ref()?)))
    {
        if let Some(id) = project.named(top).next() {
            ensure!(
                project.named(top).any(|id| project.has_body(id)),
                "{} names `{top}` as the top, but that is only declared ({}), with no body to simulate; add its source, or check a part of the design with --top",
                listing.file.display(),
                project.place(id)
            );
        }
    }
    if let [
        Listing {
            top: Some(top),
            file,
            ..
        },
    ] = &project.listings[..]
        && project.named(top).next().is_none()
        && !candidates.is_empty()
    {
        let constrained = constrained_words(project);
        let fits = |id: &UnitId| {
            let ports = &project.unit(*id).ports;
            2 * ports
                .iter()
                .filter(|(port, _)| constrained.contains(&port.to_lowercase()))
                .count()
                > ports.len()
        };
        ensure!(
            candidates.iter().any(fits)
                || !constrained.contains("set_location_assignment")
                    && project.files.constraints.iter().all(|path| path == file),
            "{} names `{top}` as the top, but no source defines it; add its file, or check a part of the design with --top",
            file.display()
        );
    }
    Ok(())
}

/// Every word of the constraint files, outside comments.
fn constrained_words(project: &Project) -> BTreeSet<String> {
    let texts = project
        .files
        .constraints
        .iter()
        .filter_map(|path| text::read(path).ok());
    let all = texts.collect::<Vec<_>>().join("\n").to_lowercase();
    let code = all.lines().filter_map(|line| line.split('#').next());
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    words.map(str::to_owned).collect()
}
