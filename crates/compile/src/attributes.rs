//! Xilinx's tools also take a part's settings from attributes, in the source or in a constraint file.
//! Here they become the instance's parameters.

use anyhow::{Result, bail};
use diagnostics::{BuildError, Location};
use hdl::Language;
use hdl::SourceMap;
use pinout::{Attribute, attributes};
use project::Project;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use text::pattern::regex;
use vendor::idle_settings::{Idle, idleness};
use vendor::parts::{self, Part};
use verilog::lexer::{Kind, Token, after_group, code_tokens, edited, items};
use verilog::markers::Markers;
use verilog::names::as_written;
use verilog::scan::{ScannedModule, scan};
use vhdl::source;

/// Of a hierarchy that is walked. A module may instantiate itself.
const MOST_PATHS: usize = 100_000;

/// An instance of a vendor's part.
struct Use<'a> {
    part: &'static Part,
    of: Token<'a>,
    label: &'a str,
    /// Where its list of parameters opens.
    list: Option<Token<'a>>,
    has_listed: bool,
    /// Each parameter that it sets, there or by `defparam`, and the value.
    set: Vec<(&'a str, &'a [Token<'a>])>,
    /// Those of its attributes that matter, as Verilog.
    given: BTreeMap<&'a str, String>,
}

/// The design's preprocessed Verilog, with its parts set as the vendor's tool would set them.
pub(super) fn applied(
    text: String,
    project: &Project,
    top: &str,
    source_map: &SourceMap,
) -> Result<String> {
    let mut instances = project.units().flat_map(|id| &project.unit(id).instances);
    if !instances.any(|instance| parts::find(&instance.of).is_some()) {
        return Ok(text);
    }
    let (tokens, modules, markers) = (code_tokens(&text), scan(&text).modules, Markers::of(&text));
    let mut uses = Vec::from_iter(
        modules
            .iter()
            .flat_map(|module| uses_in(module, &modules, &tokens)),
    );
    let mut by_unit = BTreeMap::new();
    let mut own = Vec::new();
    for (number, used) in uses
        .iter()
        .enumerate()
        .filter(|(_, used)| used.part.is_xilinx)
    {
        let place = source_map.locate(markers.locate(used.of.line));
        let (is_vhdl, unit) = unit_around(project, &place).unwrap_or_default();
        let labelled = by_unit.entry(unit.as_ptr()).or_insert_with(|| {
            if is_vhdl {
                of_labels(unit)
            } else {
                in_comments(unit)
            }
        });
        let labelled = labelled
            .iter()
            .filter(|(label, ..)| label.eq_ignore_ascii_case(as_written(used.label)));
        let pairs = labelled.map(|(_, name, value)| (name.clone(), value.clone()));
        let pairs = pairs.chain(before(&text[..used.of.start]));
        own.extend(pairs.map(|(name, value)| (number, name, value, place.clone())));
    }
    for (number, name, value, place) in &own {
        uses[*number].give(name, value, place)?;
    }
    let constrained = attributes(&project.files.constraints);
    if !constrained.is_empty() {
        let paths = paths(&modules, top, &tokens);
        for attribute in &constrained {
            constrain(&mut uses, &paths, attribute)?;
        }
    }
    let edits = uses.iter().flat_map(Use::edits).collect();
    Ok(edited(&text, edits))
}

/// The position of an instance's label, from the offset of its module's name.
fn label_of(tokens: &[Token], start: usize) -> usize {
    let next = tokens.partition_point(|token| token.start <= start);
    if tokens[next].text == "#" {
        after_group(tokens, next + 1)
    } else {
        next
    }
}

fn uses_in<'a>(
    module: &ScannedModule,
    all: &[ScannedModule],
    tokens: &'a [Token<'a>],
) -> Vec<Use<'a>> {
    let position = |offset: usize| tokens.partition_point(|token| token.start < offset);
    let body = &tokens[position(module.span.start)..position(module.span.end)];
    let statements = body.split(|token| token.text == ";");
    let lists = statements.filter_map(|words| {
        Some(&words[words.iter().position(|word| word.text == "defparam")? + 1..])
    });
    let defparams = Vec::from_iter(lists.flat_map(at_commas));
    let mut uses = Vec::new();
    for instance in &module.unit.instances {
        let is_users = || all.iter().any(|module| module.unit.name == instance.of);
        let Some(part) = parts::find(&instance.of).filter(|_| !is_users()) else {
            continue;
        };
        let (at, label) = (
            position(instance.start),
            tokens[label_of(tokens, instance.start)].text,
        );
        let list = (tokens[at + 1].text == "#").then(|| tokens[at + 2]);
        let listed = list.map_or(Vec::new(), |_| items(tokens, at + 2));
        let has_listed = !listed.is_empty();
        let listed = listed.into_iter().filter_map(|item| match item {
            [dot, name, _, value @ .., _] if dot.text == "." => Some((name.text, value)),
            _ => None,
        });
        let apart = defparams.iter().filter_map(|&item| match item {
            [of, _, name, equals, value @ ..] if of.text == label && equals.text == "=" => {
                Some((name.text, value))
            }
            _ => None,
        });
        let set = listed
            .chain(apart)
            .filter(|(_, value)| !value.is_empty())
            .collect();
        uses.push(Use {
            part,
            of: tokens[at],
            label,
            list,
            has_listed,
            set,
            given: BTreeMap::new(),
        });
    }
    uses
}

fn at_commas<'a>(list: &'a [Token<'a>]) -> Vec<&'a [Token<'a>]> {
    let mut depth = 0;
    let parts = list.split(|token| {
        depth += i32::from(["(", "{"].contains(&token.text))
            - i32::from([")", "}"].contains(&token.text));
        depth == 0 && token.text == ","
    });
    parts.collect()
}

/// Whether a line is of VHDL, and the text from the module or entity that it is in up to the next.
fn unit_around<'a>(project: &'a Project, place: &Location) -> Option<(bool, &'a str)> {
    let source = project
        .sources
        .iter()
        .find(|source| source.path == place.file)?;
    let starts = || source.units.iter().map(|unit| unit.line);
    let first = starts()
        .filter(|&line| line <= place.line)
        .max()
        .unwrap_or(1);
    let next = starts()
        .filter(|&line| line > place.line)
        .min()
        .unwrap_or(usize::MAX);
    let offset = |line: usize| -> usize {
        source
            .text
            .split_inclusive('\n')
            .take(line.saturating_sub(1))
            .map(str::len)
            .sum()
    };
    Some((
        source.language == Language::Vhdl,
        &source.text[offset(first)..offset(next)],
    ))
}

/// The label, the name and the value of each `// synthesis attribute NAME of LABEL is VALUE`.
fn in_comments(verilog: &str) -> Vec<(String, String, String)> {
    let comment = regex(
        r#"(?i)//[ \t]*synthesis attribute[ \t]+(\w+)[ \t]+of[ \t]+(\w+)[ \t]+is[ \t]+"?([-\w.']+)"#,
    );
    let lines = verilog.lines().filter(|line| line.contains("//"));
    let found = lines.filter_map(|line| comment.captures(line));
    found
        .map(|parts| {
            (
                parts[2].to_owned(),
                parts[1].to_uppercase(),
                parts[3].to_owned(),
            )
        })
        .collect()
}

/// The same of each `attribute NAME of LABEL : label is VALUE`.
fn of_labels(vhdl: &str) -> Vec<(String, String, String)> {
    let tokens = source::lexer::tokens(vhdl);
    let mut found = Vec::new();
    for statement in tokens.split(|token| token.spelling == ";") {
        let words = Vec::from_iter(statement.iter().map(|token| token.spelling.to_uppercase()));
        let words = Vec::from_iter(
            words
                .iter()
                .map(String::as_str)
                .skip_while(|word| *word != "ATTRIBUTE"),
        );
        let ["ATTRIBUTE", name, "OF", ref rest @ ..] = words[..] else {
            continue;
        };
        let Some(colon) = rest
            .windows(3)
            .position(|words| words == [":", "LABEL", "IS"])
        else {
            continue;
        };
        let value = match rest[colon + 3..] {
            [word]
                if ["TRUE", "FALSE"].contains(&word) || !word.starts_with(char::is_alphabetic) =>
            {
                word.trim_matches(['"', '\'']).to_owned()
            }
            // The brackets keep a constant's name from passing for a word.
            ref words => format!("({})", words.concat()),
        };
        found.extend(
            rest[..colon]
                .iter()
                .map(|&label| (label.to_owned(), name.to_owned(), value.clone())),
        );
    }
    found
}

/// The names and values in the `(* *)` at the end of this Verilog.
fn before(mut text: &str) -> Vec<(String, String)> {
    let mut found = Vec::new();
    while let Some((rest, inside)) = text
        .trim_end()
        .strip_suffix("*)")
        .and_then(|rest| rest.rsplit_once("(*"))
    {
        let pairs = inside.split(',').filter_map(|pair| pair.split_once('='));
        found.extend(
            pairs.map(|(name, value)| (name.trim().to_uppercase(), value.trim().replace('"', ""))),
        );
        text = rest;
    }
    found
}

/// Each instance's path below the top, and where its module's name stands.
fn paths(modules: &[ScannedModule], top: &str, tokens: &[Token]) -> Vec<(String, usize)> {
    let (mut all, mut left) = (Vec::new(), VecDeque::from([(String::new(), top)]));
    while let Some((above, name)) = left
        .pop_front()
        .filter(|(above, _)| all.len() < MOST_PATHS && above.len() < 1000)
    {
        let module = modules
            .iter()
            .filter(|module| module.unit.name == name)
            .take(1);
        for instance in module.flat_map(|module| &module.unit.instances) {
            let path = above.clone() + as_written(tokens[label_of(tokens, instance.start)].text);
            left.push_back((format!("{path}/"), &instance.of));
            all.push((path, instance.start));
        }
    }
    all
}

fn constrain<'a>(
    uses: &mut [Use<'a>],
    paths: &[(String, usize)],
    attribute: &'a Attribute,
) -> Result<()> {
    let Attribute {
        instance,
        name,
        value,
        location,
        ..
    } = attribute;
    let glob = regex_lite::escape(instance)
        .replace(r"\*", ".*")
        .replace(r"\?", ".");
    let glob = regex(&format!(
        "(?i)^{}{glob}$",
        if attribute.is_hierarchical {
            "(.*/)?"
        } else {
            ""
        }
    ));
    let mut is_applied = false;
    for used in uses.iter_mut() {
        let own = paths.iter().filter(|(_, start)| *start == used.of.start);
        let fits = Vec::from_iter(own.map(|(path, _)| glob.is_match(path)));
        if !fits.contains(&true) {
            continue;
        }
        is_applied = true;
        if used.give(name, value, location)? && fits.contains(&false) {
            bail!(refusal(
                location,
                &format!("{name} for only one copy of a module")
            ));
        }
    }
    if !is_applied && attribute.is_beside_pins && parts::is_a_parameter_of_xilinx(name) {
        bail!(refusal(
            location,
            &format!("{name} for `{instance}`, which names no instance of a vendor's primitive,")
        ));
    }
    Ok(())
}

fn refusal(location: &Location, what: &str) -> BuildError {
    let message = format!(
        "setting {what} is not modelled; set it in the source, as a parameter or an initial value"
    );
    BuildError::at(Some(location.clone()), message)
}

impl<'a> Use<'a> {
    /// Whether the attribute matters. Most only place the part.
    fn give(&mut self, name: &'a str, value: &str, location: &Location) -> Result<bool> {
        if !self.part.has_parameter(name) && !matches!(idleness(self.part.name, name), Idle::At(_))
        {
            return Ok(false);
        }
        let is = |pattern: &str| regex(&format!("(?i)^(?:{pattern})$")).is_match(value);
        let is_bits = name.starts_with("INIT") || name.starts_with("SRVAL");
        let literal = match value.to_uppercase().as_str() {
            "R" | "S" if name == "INIT" => u8::from(is("S")).to_string(),
            _ if is(r"\d+'[bdh][\da-f_]+") => value.to_owned(),
            _ if is_bits && is(r"[\da-f]+") => format!("{}'h{value}", 4 * value.len()),
            number if !is_bits && is(r"-?\d+(\.\d+)?( ?ns)?") && name != "BUFR_DIVIDE" => {
                number.replace("NS", "")
            }
            word if !is_bits && is(r"\w+") => format!("\"{word}\""),
            // VHDL often gives one constant to an attribute and to its generic.
            _ if value.starts_with('(')
                && self
                    .set
                    .iter()
                    .any(|(own, _)| own.eq_ignore_ascii_case(name)) =>
            {
                return Ok(false);
            }
            _ => bail!(refusal(location, &format!("{name} to `{value}`"))),
        };
        self.given.insert(name, literal);
        Ok(true)
    }

    fn edits(&self) -> Vec<(Range<usize>, String)> {
        let (mut edits, mut left) = (Vec::new(), self.given.clone());
        for (name, value) in &self.set {
            let span = value[0].start..value[value.len() - 1].span().end;
            let given = left.remove(name.to_uppercase().as_str());
            // The tools take a word such as "true" in either case, and a stand-in in one.
            let respelt = || match value {
                [word] if word.kind == Kind::Text && !name.to_lowercase().contains("file") => {
                    self.part.spelling_of_text(word.text)
                }
                _ => None,
            };
            edits.extend(
                given
                    .or_else(|| respelt().map(str::to_owned))
                    .map(|literal| (span, literal)),
            );
        }
        let added = Vec::from_iter(
            left.iter()
                .map(|(name, literal)| format!(".{name}({literal})")),
        )
        .join(", ");
        match self.list {
            _ if added.is_empty() => {}
            Some(open) => edits.push((
                open.span(),
                format!("({added}{}", if self.has_listed { ", " } else { "" }),
            )),
            None => edits.push((self.of.span(), format!("{} #({added})", self.of.text))),
        }
        edits
    }
}
