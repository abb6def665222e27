//! Xilinx's tools also take a part's settings from attributes, in the source or in a constraint file.
//! Here they become the instance's parameters.

use crate::verilate::Job;
use anyhow::{Result, bail};
use diagnostics::{BuildError, Location};
use hdl::Language;
use itertools::Itertools;
use pinout::{Attribute, attributes};
use project::Project;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use text::pattern::regex;
use vendor::idle_settings::{Idle, idleness};
use vendor::parts::{self, Part};
use verilog::lexer::{Kind, edited};
use verilog::tree::{Instance, Tree};
use verilog::{markers::Markers, names::as_written};
use vhdl::source;

/// Of a hierarchy that is walked. A module may instantiate itself.
const MOST_PATHS: usize = 100_000;
const LONGEST_PATH: usize = 1000;

/// An instance of a vendor's part.
struct Use<'a> {
    part: &'static Part,
    instance: &'a Instance,
    /// Each parameter that it sets by name, and the tokens of the value.
    set: Vec<(&'a str, Range<usize>)>,
    /// Those of its attributes that matter, as Verilog.
    given: BTreeMap<String, String>,
}

/// An instance's label, and the name and the value of one of its attributes.
type Labelled = [String; 3];

/// The design's preprocessed Verilog, with its parts set as the vendor's tool would set them.
pub(super) fn applied(tree: Tree, job: &Job) -> Result<Tree> {
    let project = job.project;
    let mut instances = project.units().flat_map(|id| &project.unit(id).instances);
    if !instances.any(|instance| parts::find(&instance.of).is_some()) {
        return Ok(tree);
    }
    let markers = Markers::of(tree.text());
    let mut uses = Vec::from_iter(tree.instances().filter_map(|each| Use::of(&tree, each)));
    let mut by_unit = BTreeMap::new();
    for used in uses.iter_mut().filter(|used| used.part.is_xilinx) {
        let Instance { of, name, .. } = *used.instance;
        let place = job.source_map.locate(markers.locate(tree.line(of)));
        let (is_vhdl, unit) = unit_around(project, &place).unwrap_or_default();
        let read = if is_vhdl { of_labels } else { in_comments };
        let own_label = as_written(tree.word(name));
        for [label, name, value] in by_unit.entry(unit.as_ptr()).or_insert_with(|| read(unit)) {
            if label.eq_ignore_ascii_case(own_label) {
                used.give(name, value, &place)?;
            }
        }
        for (name, value) in before(&tree.text()[..tree.span_of(of).start]) {
            used.give(&name, &value, &place)?;
        }
    }
    let constrained = attributes(&project.files.constraints);
    if !constrained.is_empty() {
        let paths = paths(&tree, &project.unit(job.top).name);
        for attribute in &constrained {
            constrain(&mut uses, &paths, attribute)?;
        }
    }
    let edits = Vec::from_iter(uses.into_iter().flat_map(|used| used.edits(&tree)));
    if edits.is_empty() {
        return Ok(tree);
    }
    Ok(Tree::parse(edited(tree.text(), edits)))
}

/// Whether a line is of VHDL, and the text from the module or entity that it is in up to the next.
fn unit_around<'a>(project: &'a Project, place: &Location) -> Option<(bool, &'a str)> {
    let source = crate::source_at(project, place)?;
    let starts = || source.units.iter().map(|unit| unit.line);
    let first = starts().filter(|&line| line <= place.line).max();
    let next = starts().filter(|&line| line > place.line).min();
    let offset = |line: usize| -> usize {
        let lines = source.text.split_inclusive('\n');
        lines.take(line.saturating_sub(1)).map(str::len).sum()
    };
    let span = first.map_or(0, offset)..next.map_or(source.text.len(), offset);
    Some((source.language == Language::Vhdl, &source.text[span]))
}

/// Each `// synthesis attribute NAME of LABEL is VALUE`.
fn in_comments(verilog: &str) -> Vec<Labelled> {
    let comment = regex(
        r#"(?i)//[ \t]*synthesis attribute[ \t]+(\w+)[ \t]+of[ \t]+(\w+)[ \t]+is[ \t]+"?([-\w.']+)"#,
    );
    let lines = verilog.lines().filter(|line| line.contains("//"));
    let found = lines.filter_map(|line| Some(comment.captures(line)?.extract().1));
    let found = found.map(|[name, label, value]| [label.into(), name.to_uppercase(), value.into()]);
    found.collect()
}

/// Each `attribute NAME of LABEL : label is VALUE`.
fn of_labels(vhdl: &str) -> Vec<Labelled> {
    let tokens = source::lexer::tokens(vhdl);
    let words = Vec::from_iter(tokens.iter().map(|token| token.spelling.to_uppercase()));
    let words = Vec::from_iter(words.iter().map(String::as_str));
    let mut found = Vec::new();
    for statement in words.split(|word| *word == ";") {
        let start = statement.iter().position(|word| *word == "ATTRIBUTE");
        if let ["ATTRIBUTE", name, "OF", ref rest @ ..] = statement[start.unwrap_or(0)..]
            && let Some(colon) = rest.windows(3).position(|w| w == [":", "LABEL", "IS"])
        {
            let value = match rest[colon + 3..] {
                [word @ ("TRUE" | "FALSE")] => word.to_owned(),
                [word] if !word.starts_with(char::is_alphabetic) => {
                    word.trim_matches(['"', '\'']).to_owned()
                }
                // The brackets keep a constant's name from passing for a word.
                ref words => format!("({})", words.concat()),
            };
            for label in &rest[..colon] {
                found.push([label, name, &value].map(str::to_owned));
            }
        }
    }
    found
}

/// The names and values in the `(* *)` at the end of this Verilog.
fn before(mut text: &str) -> Vec<(String, String)> {
    let mut found = Vec::new();
    while let Some(open) = text.trim_end().strip_suffix("*)")
        && let Some((rest, inside)) = open.rsplit_once("(*")
    {
        for (name, value) in inside.split(',').filter_map(|pair| pair.split_once('=')) {
            found.push((name.trim().to_uppercase(), value.trim().replace('"', "")));
        }
        text = rest;
    }
    found
}

/// Each instance's path below the top, and where its module's name stands.
fn paths(tree: &Tree, top: &str) -> Vec<(String, usize)> {
    let (mut all, mut left) = (Vec::new(), VecDeque::from([(String::new(), top)]));
    while let Some((above, name)) = left.pop_front()
        && all.len() < MOST_PATHS
        && above.len() < LONGEST_PATH
    {
        let module = tree.scopes.iter().find(|scope| scope.name == name);
        for instance in module.iter().flat_map(|module| &module.instances) {
            let path = above.clone() + as_written(tree.word(instance.name));
            left.push_back((format!("{path}/"), tree.word(instance.of)));
            all.push((path, instance.of));
        }
    }
    all
}

fn constrain(uses: &mut [Use], paths: &[(String, usize)], attribute: &Attribute) -> Result<()> {
    let (pattern, name, location) = (&attribute.instance, &attribute.name, &attribute.location);
    let glob = regex_lite::escape(pattern);
    let mut glob = glob.replace(r"\*", ".*").replace(r"\?", ".");
    if attribute.is_hierarchical {
        glob.insert_str(0, "(.*/)?");
    }
    let glob = regex(&format!("(?i)^{glob}$"));
    let mut is_applied = false;
    for used in uses {
        let own = paths.iter().filter(|(_, of)| *of == used.instance.of);
        let fits = Vec::from_iter(own.map(|(path, _)| glob.is_match(path)));
        is_applied |= fits.contains(&true);
        let matters = fits.contains(&true) && used.give(name, &attribute.value, location)?;
        if matters && fits.contains(&false) {
            return refuse(location, format!("{name} for only one copy of a module"));
        }
    }
    if !is_applied && attribute.is_beside_pins && parts::is_a_parameter_of_xilinx(name) {
        let fault = "which names no instance of a vendor's primitive";
        return refuse(location, format!("{name} for `{pattern}`, {fault},"));
    }
    Ok(())
}

fn refuse<T>(location: &Location, what: String) -> Result<T> {
    let remedy = "set it in the source, as a parameter or an initial value";
    let message = format!("setting {what} is not modelled; {remedy}");
    bail!(BuildError::at(Some(location.clone()), message))
}

impl<'a> Use<'a> {
    fn of(tree: &'a Tree, instance: &'a Instance) -> Option<Self> {
        let of = tree.word(instance.of);
        let part = parts::find(of).filter(|_| tree.scopes.iter().all(|own| own.name != of))?;
        let set = tree.overrides(instance).into_iter();
        let set = set.filter(|(_, value)| !value.is_empty());
        Some(Self {
            part,
            instance,
            set: set.map(|(name, value)| (tree.word(name), value)).collect(),
            given: BTreeMap::new(),
        })
    }

    /// Whether the attribute matters. Most only place the part.
    fn give(&mut self, name: &str, value: &str, location: &Location) -> Result<bool> {
        let may_matter = matches!(idleness(self.part.name, name), Idle::At(_));
        if !self.part.has_parameter(name) && !may_matter {
            return Ok(false);
        }
        let is = |pattern: &str| regex(&format!("(?i)^(?:{pattern})$")).is_match(value);
        let is_bits = name.starts_with("INIT") || name.starts_with("SRVAL");
        let is_set = (self.set.iter()).any(|(own, _)| own.eq_ignore_ascii_case(name));
        let literal = match value.to_uppercase().as_str() {
            "R" | "S" if name == "INIT" => u8::from(is("S")).to_string(),
            _ if is(r"\d+'[bdh][\da-f_]+") => value.to_owned(),
            _ if is_bits && is(r"[\da-f]+") => format!("{}'h{value}", 4 * value.len()),
            number if !is_bits && is(r"-?\d+(\.\d+)?( ?ns)?") && name != "BUFR_DIVIDE" => {
                number.replace("NS", "")
            }
            word if !is_bits && is(r"\w+") => format!("\"{word}\""),
            // VHDL often gives one constant to an attribute and to its generic.
            _ if value.starts_with('(') && is_set => return Ok(false),
            _ => return refuse(location, format!("{name} to `{value}`")),
        };
        self.given.insert(name.to_owned(), literal);
        Ok(true)
    }

    fn edits(mut self, tree: &Tree) -> Vec<(Range<usize>, String)> {
        let mut edits = Vec::new();
        for (name, value) in self.set {
            let is_a_word = value.len() == 1
                && tree.is(value.start, Kind::Text)
                && !name.to_lowercase().contains("file");
            if let Some(literal) = self.given.remove(&name.to_uppercase()) {
                edits.push((tree.span(value), literal));
            } else if is_a_word
                && let Some(spelt) = self.part.spelling_of_text(tree.word(value.start))
                && spelt != tree.word(value.start)
            {
                // The tools take a word such as "true" in either case, and a stand-in in one.
                edits.push((tree.span(value), spelt.to_owned()));
            }
        }
        if !self.given.is_empty() {
            let mut added =
                (self.given.iter()).map(|(name, literal)| format!(".{name}({literal})"));
            edits.push(tree.add_parameters(self.instance, &added.join(", ")));
        }
        edits
    }
}
