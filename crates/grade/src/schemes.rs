//! What a name in a course system's export says. `schemes.toml` has the patterns.

use crate::export::Entry;
use crate::submission::{Order, Part, Student};
use anyhow::{Context, Result};
use regex_lite::Regex;
use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;
use std::sync::LazyLock;
use text::pattern::regex;
use yaml_rust2::{Yaml, YamlLoader};

/// A roster holds each earlier attempt's results too.
const LARGEST_ROSTER: u64 = 512 << 20;

static FILE: LazyLock<BTreeMap<String, Vec<Scheme>>> =
    LazyLock::new(|| toml::from_str(include_str!("schemes.toml")).expect("the tests read it"));

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scheme {
    pub system: String,
    #[serde(deserialize_with = "compiled")]
    patterns: Vec<Regex>,
    /// Whether it makes folders, and not only files.
    folders: bool,
    /// Ordinary names may look like its own.
    pub could_be_chance: bool,
    /// Finds the student's name and id in a `text`, where names start with the assignment's title.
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
pub struct Reading {
    pub scheme: &'static Scheme,
    pub student: Student,
    pub part: Part,
    pub is_text: bool,
}

/// `beside` is all that its folder holds.
pub fn read(entry: &Entry, beside: &[Entry]) -> Option<Reading> {
    let is_beside = |name: &String| beside.iter().any(|other| other.name == *name);
    FILE["scheme"].iter().find_map(|scheme| {
        let mut patterns = scheme.patterns.iter();
        let parts = patterns.find_map(|pattern| pattern.captures(&entry.name))?;
        if !scheme.roster.iter().all(is_beside) || entry.facts.is_folder && !scheme.folders {
            return None;
        }
        let part = |name| parts.name(name).map_or("", |part| part.as_str());
        let number = part("number").replace('-', "").parse();
        let is_text = !part("text").is_empty();
        let own = if is_text { &entry.name } else { part("own") };
        Some(Reading {
            scheme,
            student: Student {
                key: format!("{} {}", part("name"), part("id")),
                name: part("name").to_owned(),
                id: part("id").to_owned(),
                is_late: !part("late").is_empty(),
            },
            part: Part::new(entry, own, number.map_or(Order::ByDate, Order::Number)),
            is_text,
        })
    })
}

/// For each folder in Gradescope's roster, those who handed it in.
pub fn roster(file: &Entry) -> Result<BTreeMap<String, Vec<Student>>> {
    let name = &file.name;
    let damaged = || {
        format!("cannot read {name}, which says whose each folder is; export the submissions again")
    };
    let text = file.text(LARGEST_ROSTER).with_context(damaged)?;
    let documents = YamlLoader::load_from_str(&text).with_context(damaged)?;
    let folders = documents.first().and_then(Yaml::as_hash);
    let folders = folders.with_context(damaged)?;
    let of_folder = |(folder, facts): (&Yaml, &Yaml)| {
        let (folder, all) = (scalar(folder)?, facts[":submitters"].as_vec()?);
        let students = Vec::from_iter(all.iter().filter_map(|who| submitter(who, &folder)));
        (!students.is_empty()).then_some((folder, students))
    };
    Ok(folders.iter().filter_map(of_folder).collect())
}

fn submitter(who: &Yaml, folder: &str) -> Option<Student> {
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
}

fn scalar(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) | Yaml::Real(text) if !text.is_empty() => Some(text.clone()),
        Yaml::Integer(number) => Some(number.to_string()),
        _ => None,
    }
}
