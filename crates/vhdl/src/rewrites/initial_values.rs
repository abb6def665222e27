//! Constants and initial values that are made of signals. GHDL 2 refuses them, and a later one takes
//! a port's default for them, whatever the port is connected to.

use crate::source::{Class, Edits, Kind, Node, Object, Syntax};
use crate::{Request, WORDS};
use std::collections::{HashMap, HashSet};

/// What becomes of a declaration whose value reads signals.
pub enum Fate {
    /// They stand for their own initial values: for each place that reads one, a subtype and a value.
    Known(Vec<(usize, String, String)>),
    /// Nothing assigns it, so it becomes a wire.
    Follows,
    /// It is a register, which cannot start at what a wire has.
    Dropped,
}

/// A port, a signal, or a constant that has become one.
struct Source {
    is_a_port: bool,
    /// Its subtype and its initial value.
    start: Option<(String, String)>,
}

/// For the first name of each such declaration.
pub fn fates<'a>(request: &Request<'a>, syntax: &'a Syntax) -> Vec<(&'a Object, Fate)> {
    let signals = request.syntaxes().flat_map(|file| &file.objects);
    let signals = signals.filter(|it| matches!(it.class, Class::Signal | Class::Port));
    // Looking up every word of a table would be slow.
    let mut names = HashSet::<_>::from_iter(signals.map(|it| it.key.as_str()));
    let (all, mut fates) = (Vec::from_iter(syntax.declarations()), Vec::new());
    for objects in all.chunk_by(|one, next| one.start == next.start) {
        let (object, owner) = (objects[0], &syntax.nodes[objects[0].owner]);
        if matches!(owner.kind, Kind::Subprogram) || syntax.before(owner.body.start) != "begin" {
            continue;
        }
        let value = object.value.clone();
        let reads = value.filter(|&at| names.contains(syntax.key(at)) && is_read(syntax, at));
        let reads =
            Vec::from_iter(reads.flat_map(|at| Some((at, source(request, syntax, at, &fates)?))));
        if reads.is_empty() {
            continue;
        }
        let is_fixed = !objects.iter().any(|it| may_be_assigned(syntax, it));
        let start = |(at, source): (usize, Source)| {
            let (subtype, value) = source.start.filter(|_| !(is_fixed && source.is_a_port))?;
            Some((at, subtype, value))
        };
        let fate = match reads.into_iter().map(start).collect() {
            Some(starts) => Fate::Known(starts),
            None if is_fixed => Fate::Follows,
            None => Fate::Dropped,
        };
        names.extend(objects.iter().map(|it| it.key.as_str()));
        fates.push((object, fate));
    }
    fates
}

/// Whether it is the value of the name at `at` that is wanted, and not its size or a field of that name.
fn is_read(syntax: &Syntax, at: usize) -> bool {
    let end = syntax.suffixes(at).last().unwrap_or(at + 1);
    let is_last_argument = syntax.before(at) == "," && syntax.key(at + 1) == ")";
    let call = syntax.opener(at + 2).filter(|_| is_last_argument);
    !["'", "."].contains(&syntax.before(at))
        && !syntax.is(end, &["'", "=>", "|"])
        && !call.is_some_and(|open| WORDS.has("sized by their last argument", syntax.before(open)))
}

fn source(
    request: &Request,
    syntax: &Syntax,
    at: usize,
    fates: &[(&Object, Fate)],
) -> Option<Source> {
    let counts_with_it = |it: &Node| syntax.reads(it.keyword, &["for", syntax.key(at)]);
    if syntax.around(at).any(counts_with_it) {
        return None;
    }
    let is_it = |it: &&Object| it.key == syntax.key(at);
    let in_node = |node: &Node| {
        let mut earlier = syntax.declarations().filter(|it| it.name < at);
        earlier.rfind(|it| it.owner == node.id && is_it(it))
    };
    let start = |file: &Syntax, it: &Object| {
        (!it.value.is_empty()).then(|| (file.spell(&it.subtype), file.spell(&it.value)))
    };
    let Some(object) = syntax.around(at).find_map(in_node) else {
        let entity = request.named(Kind::Entity, syntax.key(syntax.around(at).last()?.name))?;
        let start = start(entity.syntax, entity.ports().find(is_it)?);
        return Some(Source {
            is_a_port: true,
            start,
        });
    };
    let start = match fates.iter().find(|(it, _)| it.start == object.start) {
        Some((_, Fate::Follows | Fate::Dropped)) => None,
        _ if object.class != Class::Signal => return None,
        Some((_, Fate::Known(starts))) => {
            let twins = HashMap::<_, _>::from_iter(starts.iter().map(|it| (it.0, twin(it.0))));
            let word = |at| twins.get(&at).cloned().unwrap_or(syntax.spell(at..at + 1));
            Some((
                syntax.spell(&object.subtype),
                object.value.clone().map(word).collect(),
            ))
        }
        None => start(syntax, object),
    };
    Some(Source {
        is_a_port: false,
        start,
    })
}

/// The constant that stands for the signal which is read at `at`.
fn twin(at: usize) -> String {
    format!(" vgabench_start_{at}")
}

/// As a target, or by an instance, a procedure or an alias.
fn may_be_assigned(syntax: &Syntax, object: &Object) -> bool {
    let assigns = |node: &Node| match node.kind {
        Kind::Assignment if syntax.is_word(node.keyword) => syntax.key(node.keyword) == object.key,
        Kind::Assignment => syntax.has(&node.head, &[&object.key]),
        Kind::Other => {
            !syntax.is(node.keyword, &["constant", "signal", "variable", "return"])
                && syntax.has(&node.extent, &[&object.key])
        }
        _ => false,
    };
    let scope = &syntax.nodes[object.owner].extent;
    object.class != Class::Constant && syntax.within(scope).iter().any(assigns)
}

pub fn settle(request: &Request, syntax: &Syntax, edits: &mut Edits) {
    for (object, fate) in fates(request, syntax) {
        let Fate::Known(starts) = fate else {
            edits.omit(object.subtype.end..object.value.end, "");
            if matches!(fate, Fate::Follows) {
                assign(syntax, object, edits);
            }
            continue;
        };
        for (at, subtype, value) in starts {
            let constant = format!("constant {} : {subtype} := {value};", twin(at));
            edits.insert_before(object.start, &constant);
            edits.replace(at, &twin(at));
        }
    }
}

/// Gives each name of a declaration its value in a statement.
fn assign(syntax: &Syntax, object: &Object, edits: &mut Edits) {
    let owner = &syntax.nodes[object.owner];
    let (class, operator) = match owner.kind {
        Kind::Process => ("variable", ":="),
        _ => ("signal", "<="),
    };
    edits.replace_all(object.start..object.name, class);
    // A process's `wait` must stay first.
    let first = syntax.within(&owner.body).first();
    let wait = first.filter(|it| it.kind == Kind::Wait);
    let at = wait.map_or(owner.body.start, |it| it.extent.end);
    for each in syntax.declarations().filter(|it| it.start == object.start) {
        let (name, value) = (syntax.spelling(each.name), syntax.spell(&each.value));
        edits.insert_after(at - 1, &format!("{name} {operator} {value};"));
    }
}

/// What is to be said of those that VHDL gives another meaning.
pub fn notes(request: &Request) -> Vec<String> {
    let mut notes = Vec::new();
    for file in request.files {
        for (object, fate) in fates(request, file.syntax) {
            let outcome = match fate {
                Fate::Known(_) => continue,
                Fate::Follows => "so it is taken to follow that signal",
                Fate::Dropped => "which a register cannot start at, so it is ignored",
            };
            let (name, line) = (
                file.syntax.spelling(object.name),
                file.syntax.line(object.name),
            );
            let path = file.path.file_name().unwrap_or_default().display();
            notes.push(format!(
                "the value that `{name}` is declared with ({path}:{line}) reads a signal, {outcome}"
            ));
        }
    }
    notes
}
