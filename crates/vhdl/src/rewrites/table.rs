//! Reading `table.toml`, and finding the rewrite that a message of GHDL's calls for.

use crate::Request;
use crate::request::Place;
use hdl::Tool;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

pub static TABLE: LazyLock<Vec<Rewrite>> = LazyLock::new(|| {
    let file = toml::from_str::<BTreeMap<String, Vec<Rewrite>>>(include_str!("table.toml"));
    let arrays = file.expect("the unit tests read it").into_values();
    arrays.flatten().collect()
});

/// A row. The table's own heading explains the fields.
#[derive(Default, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields)]
pub struct Rewrite {
    pub name: String,
    reason: String,
    since_ghdl: u32,
    before_ghdl: Option<u32>,
    tools: Vec<String>,
    errors: Vec<String>,
    warnings: Vec<String>,
    crashes: Vec<String>,
    subject: Option<Subject>,
    pub every_file: bool,
    fallback: String,
    is_fallback: bool,
    fixture: String,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Subject {
    Quoted,
    LastNumber,
    Text,
}

impl Rewrite {
    pub fn always_applies(&self) -> bool {
        let messages = [&self.errors, &self.warnings, &self.crashes];
        !self.is_fallback && messages.iter().all(|parts| parts.is_empty())
    }

    /// Whether it is for this GHDL and this vendor's tool.
    pub fn suits(&self, request: &Request) -> bool {
        let tool = match request.tool {
            Tool::Ise => "ise",
            Tool::Quartus => "quartus",
            Tool::Other => "other",
        };
        (self.since_ghdl..self.before_ghdl.unwrap_or(u32::MAX)).contains(&request.version.major)
            && (self.tools.is_empty() || self.tools.iter().any(|each| each == tool))
    }

    fn matches(&self, line: &str) -> bool {
        let parts = if line.starts_with("raised ") {
            &self.crashes
        } else if line.contains(":warning:") {
            &self.warnings
        } else {
            &self.errors
        };
        parts.iter().any(|part| line.contains(part))
    }
}

/// A rewrite, with the line that it is for and what the message said of it.
#[derive(Clone, PartialEq)]
pub struct Trigger {
    pub rewrite: &'static Rewrite,
    pub place: Place,
    pub subject: String,
}

impl Trigger {
    /// For a rewrite that needs no place and no subject.
    pub fn anywhere(rewrite: &'static Rewrite) -> Self {
        Self {
            rewrite,
            place: Place { file: 0, line: 1 },
            subject: String::new(),
        }
    }

    /// What a line that GHDL printed calls for, given what has been `tried` already.
    pub fn read(line: &str, request: &Request, tried: &[Self]) -> Option<Self> {
        let mut suitable = TABLE.iter().filter(|rewrite| rewrite.suits(request));
        let rewrite = suitable.clone().find(|rewrite| rewrite.matches(line))?;
        let mut trigger = Self::anywhere(rewrite);
        if rewrite.crashes.is_empty() {
            trigger.place = Place::parse(line)?;
        }
        trigger.subject = match rewrite.subject {
            Some(Subject::Quoted) => line.split('"').nth(1)?.to_lowercase(),
            Some(Subject::LastNumber) => line.rsplit(' ').next()?.parse::<u64>().ok()?.to_string(),
            Some(Subject::Text) => line.to_owned(),
            None => String::new(),
        };
        if tried.contains(&trigger)
            && let Some(fallback) = suitable.find(|other| other.name == rewrite.fallback)
        {
            (trigger.rewrite, trigger.subject) = (fallback, String::new());
        }
        Some(trigger)
    }
}
