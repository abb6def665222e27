//! What a name in a course system's export says. `schemes.toml` has the patterns.

use super::export::{Entry, Export, Form};
use super::submission::Student;
use anyhow::{Context, Result};
use regex_lite::Regex;
use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;
use std::sync::LazyLock;
use text::pattern::regex;
use yaml_rust2::{Yaml, YamlLoader};

/// A roster holds each earlier attempt's results too.
const LARGEST_ROSTER: u64 = 512 << 20;

static SCHEMES: LazyLock<Vec<Scheme>> = LazyLock::new(|| {
    let mut file: BTreeMap<String, Vec<Scheme>> =
        toml::from_str(include_str!("schemes.toml")).expect("the tests read it");
    file.remove("scheme").unwrap_or_default()
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Scheme {
    pub system: String,
    #[serde(deserialize_with = "compiled")]
    patterns: Vec<Regex>,
    /// Whether it makes folders, and not only files.
    #[serde(default)]
    folders: bool,
    /// Ordinary names may look like its own.
    #[serde(default)]
    pub could_be_chance: bool,
    #[serde(default)]
    pub starts_with_title: bool,
    /// Finds the student's name and id in a `text`.
    pub receipt: Option<String>,
    /// The scheme applies only beside this file.
    pub roster: Option<String>,
}

fn compiled<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Regex>, D::Error> {
    let patterns = Vec::<String>::deserialize(from)?;
    Ok(patterns.iter().map(|pattern| regex(pattern)).collect())
}

/// A name, taken apart as `schemes.toml` says.
#[derive(Clone)]
pub(super) struct Reading {
    pub scheme: &'static Scheme,
    pub name: String,
    pub id: String,
    pub is_late: bool,
    pub upload: Option<u64>,
    pub attempt: Option<u64>,
    pub own: String,
    pub is_text: bool,
}

/// `beside` is all that its folder holds.
pub(super) fn read(entry: &Entry, beside: &[Entry]) -> Option<Reading> {
    SCHEMES.iter().find_map(|scheme| {
        let parts = (scheme.patterns.iter()).find_map(|pattern| pattern.captures(&entry.name))?;
        let has_its_roster =
            (scheme.roster.iter()).all(|roster| beside.iter().any(|other| other.name == *roster));
        if !has_its_roster || entry.form == Form::Folder && !scheme.folders {
            return None;
        }
        let part = |name| parts.name(name).map_or("", |part| part.as_str()).to_owned();
        let number = |name| part(name).replace('-', "").parse().ok();
        Some(Reading {
            scheme,
            name: part("name"),
            id: part("id"),
            is_late: parts.name("late").is_some(),
            upload: number("upload"),
            attempt: number("attempt"),
            own: part("own"),
            is_text: parts.name("text").is_some(),
        })
    })
}

/// For each folder in Gradescope's roster, those who handed it in.
pub(super) fn roster(export: &Export, file: &Entry) -> Result<BTreeMap<String, Vec<Student>>> {
    let damaged = || {
        format!(
            "cannot read {}, which says whose each folder is; export the submissions again",
            file.name
        )
    };
    let text = export.text(file, LARGEST_ROSTER).with_context(damaged)?;
    let documents = YamlLoader::load_from_str(&text).with_context(damaged)?;
    let folders = documents
        .first()
        .and_then(Yaml::as_hash)
        .with_context(damaged)?;
    let scalar = |value: &Yaml| match value {
        Yaml::String(text) | Yaml::Real(text) if !text.is_empty() => Some(text.clone()),
        Yaml::Integer(number) => Some(number.to_string()),
        _ => None,
    };
    let of_folder = |(folder, facts): (&Yaml, &Yaml)| {
        let folder = scalar(folder)?;
        let submitter = |who: &Yaml| {
            let [name, number, email] = [":name", ":sid", ":email"].map(|key| scalar(&who[key]));
            let id = number.or(email.clone());
            let name = name.or(id.clone())?;
            Some(Student {
                // The number may be filled in later. Namesakes with neither must not become one.
                key: email.or(id.clone()).unwrap_or(format!("{name} {folder}")),
                id: id.unwrap_or_default(),
                is_late: false,
                name,
            })
        };
        let submitters = facts[":submitters"]
            .as_vec()?
            .iter()
            .filter_map(submitter)
            .collect();
        Some((folder, submitters))
    };
    Ok(folders.iter().filter_map(of_folder).collect())
}
