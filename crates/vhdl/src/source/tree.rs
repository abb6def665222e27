//! The tree of design units, declarations and statements, and walking it.

use super::{Span, Syntax};
use hdl::outline::unescaped;
use ports::Direction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Entity,
    /// Its name is its entity's.
    Architecture,
    Package,
    PackageBody,
    Component,
    /// Or a subtype. Its body is its definition.
    Type,
    /// Its head is its parameter list, with the parentheses.
    Subprogram,
    /// A subprogram that is declared with no body.
    Prototype,
    /// Its head is its sensitivity list, with the parentheses.
    Process,
    Block,
    Loop,
    /// The children of these three are branches. The head of a `case` is its subject.
    Generate,
    If,
    Case,
    /// `with head select`. Its children are an assignment, and a branch for each `when`.
    Select,
    /// Its head is its condition or its choices.
    Branch,
    /// `head <= body` or `head := body`.
    Assignment,
    Wait,
    /// An `assert` or a `report`.
    Assertion,
    Other,
}

pub struct Node {
    pub kind: Kind,
    /// Its place among the file's nodes.
    pub id: usize,
    /// A design unit has none.
    pub parent: Option<usize>,
    /// From its label through its `;`. A unit's is from its context clause to the next unit's.
    pub extent: Span,
    /// Its first word after any label.
    pub keyword: usize,
    /// Of a unit or a declaration.
    pub name: usize,
    pub head: Span,
    pub declarations: Span,
    /// The statements that it holds; or else what lies between its keyword and its `;`.
    pub body: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Constant,
    Signal,
    Variable,
    Shared,
    Generic,
    Port,
    Parameter,
}

/// One name of an object declaration or of an interface list.
pub struct Object {
    /// Its name in lower case.
    pub key: String,
    /// The first word of its subtype in lower case.
    pub mark: String,
    pub class: Class,
    /// The id of the node that declares it.
    pub owner: usize,
    /// Where its declaration starts.
    pub start: usize,
    pub name: usize,
    pub direction: Direction,
    pub subtype: Span,
    /// Empty if it has no initial value.
    pub value: Span,
}

pub struct Instance {
    /// From its label through its `;`.
    pub extent: Span,
    /// The last part of the name of what it instantiates.
    pub name: usize,
    /// Of an entity, and not of a component.
    pub is_direct: bool,
    pub generics: Vec<Association>,
    pub ports: Vec<Association>,
}

pub struct Association {
    pub extent: Span,
    /// Where its formal is named. None if it goes by position.
    pub name: Option<usize>,
    pub actual: Span,
}

/// `for all : brush use entity work.painter;`, which makes a component stand for an entity.
pub struct Binding {
    pub extent: Span,
    pub component: usize,
    pub entity: usize,
}

/// An entity or a component, with its file.
#[derive(Clone, Copy)]
pub struct Interface<'a> {
    pub syntax: &'a Syntax,
    pub node: &'a Node,
}

impl<'a> Interface<'a> {
    pub fn generics(self) -> impl Iterator<Item = &'a Object> {
        self.syntax.objects_of(self.node, Class::Generic)
    }

    pub fn ports(self) -> impl Iterator<Item = &'a Object> {
        self.syntax.objects_of(self.node, Class::Port)
    }

    pub fn has_inout(self) -> bool {
        self.ports().any(|port| port.direction == Direction::Either)
    }

    /// As they are spelt.
    pub fn port_names(self) -> Vec<(String, Direction)> {
        let name = |port: &Object| unescaped(self.syntax.spelling(port.name)).to_owned();
        Vec::from_iter(self.ports().map(|port| (name(port), port.direction)))
    }
}

impl Syntax {
    pub(crate) fn all(&self, kind: Kind) -> impl DoubleEndedIterator<Item = &Node> {
        self.nodes.iter().filter(move |node| node.kind == kind)
    }

    pub(crate) fn all_of(&self, kinds: &[Kind]) -> impl DoubleEndedIterator<Item = &Node> {
        self.nodes.iter().filter(|node| kinds.contains(&node.kind))
    }

    pub(crate) fn units(&self) -> impl DoubleEndedIterator<Item = &Node> {
        self.nodes.iter().filter(|node| node.parent.is_none())
    }

    /// An entity with its architectures, or a package with its body.
    pub(crate) fn units_named(&self, key: &str) -> impl Iterator<Item = &Node> {
        self.units().filter(move |unit| self.key(unit.name) == key)
    }

    /// The last unit that starts on `line` or before it.
    pub(crate) fn unit_on(&self, line: usize) -> Option<&Node> {
        self.units().rfind(|unit| self.line(unit.keyword) <= line)
    }

    pub(crate) fn instances_in(&self, unit: &Node) -> impl Iterator<Item = &Instance> {
        let is_inside = |instance: &&Instance| unit.extent.contains(&instance.name);
        self.instances.iter().filter(is_inside)
    }

    /// The nodes that start in `span`, at any depth.
    pub(crate) fn within(&self, span: &Span) -> &[Node] {
        let count_before = |at| self.nodes.partition_point(|node| node.extent.start < at);
        &self.nodes[count_before(span.start)..count_before(span.end.max(span.start))]
    }

    pub(crate) fn children(&self, node: &Node) -> Vec<&Node> {
        let nodes = self.within(&node.extent).iter();
        nodes.filter(|each| each.parent == Some(node.id)).collect()
    }

    /// The nodes around a token, from the innermost to its unit.
    pub(crate) fn around(&self, at: usize) -> impl Iterator<Item = &Node> {
        let innermost = self.nodes.iter().rfind(|node| node.extent.contains(&at));
        std::iter::successors(innermost, |node| self.nodes.get(node.parent?))
    }

    /// Whether `line` is one of a node's.
    pub(crate) fn covers(&self, node: &Node, line: usize) -> bool {
        (self.line(node.extent.start)..=self.line(node.extent.end - 1)).contains(&line)
    }

    pub(crate) fn all_in(&self, span: &Span, kind: Kind) -> Vec<&Node> {
        Vec::from_iter(self.within(span).iter().filter(|node| node.kind == kind))
    }

    /// Whether a node is an assignment with `<=`.
    pub(crate) fn assigns_signal(&self, node: &Node) -> bool {
        node.kind == Kind::Assignment && self.key(node.head.end) == "<="
    }

    /// The unit, component or other declaration of this kind and name.
    pub(crate) fn named(&self, kind: Kind, name: &str) -> Option<Interface<'_>> {
        let is_it =
            |node: &&Node| unescaped(self.key(node.name)).eq_ignore_ascii_case(unescaped(name));
        let node = self.all(kind).find(is_it)?;
        Some(Interface { syntax: self, node })
    }

    /// The name and the type of each generic of an entity, in lower case.
    pub fn generics_of(&self, entity: &str) -> Vec<(&str, &str)> {
        let entity = self.named(Kind::Entity, entity).into_iter();
        let generics = entity.flat_map(Interface::generics);
        Vec::from_iter(generics.map(|each| (each.key.as_str(), each.mark.as_str())))
    }

    pub(crate) fn objects_of(&self, node: &Node, class: Class) -> impl Iterator<Item = &Object> {
        self.of_class(class).filter(|each| each.owner == node.id)
    }

    pub(crate) fn of_class(&self, class: Class) -> impl Iterator<Item = &Object> {
        self.objects.iter().filter(move |each| each.class == class)
    }

    /// Every constant, signal and variable that has a declaration of its own.
    pub(crate) fn declarations(&self) -> impl DoubleEndedIterator<Item = &Object> {
        let is_listed = |class| matches!(class, Class::Generic | Class::Port | Class::Parameter);
        self.objects.iter().filter(move |it| !is_listed(it.class))
    }

    /// Those, and the ports of the entities.
    pub(crate) fn declarations_and_ports(&self) -> impl Iterator<Item = &Object> {
        let entities = self.all(Kind::Entity);
        let ports = entities.flat_map(|entity| self.objects_of(entity, Class::Port));
        ports.chain(self.declarations())
    }

    /// The latest of those with the name at `at`.
    pub(crate) fn declaration(&self, at: usize) -> Option<&Object> {
        let is_it = |object: &&Object| object.name < at && object.key == self.key(at);
        let earlier = self.declarations_and_ports().filter(is_it);
        earlier.max_by_key(|object| object.name)
    }

    /// What a map gives to the whole of the formal of this name and position.
    pub(crate) fn actual(&self, map: &[Association], formal: &str, index: usize) -> Option<Span> {
        let names_it = |each: &&Association| self.reads(each.extent.start, &[formal, "=>"]);
        let by_position = map.get(index).filter(|each| each.name.is_none());
        Some(map.iter().find(names_it).or(by_position)?.actual.clone())
    }

    /// The formals that a map names.
    pub(crate) fn formals(&self, map: &[Association]) -> Vec<&str> {
        Vec::from_iter(map.iter().filter_map(|each| Some(self.key(each.name?))))
    }

    /// The position of `lib` in each `use lib.package...` of `span`.
    pub(crate) fn uses(&self, span: &Span) -> Vec<usize> {
        let end = |at| self.find(at..span.end, &[";", "entity", "configuration"]);
        let clauses = self.each_in(span, &["use"]).into_iter();
        let names = clauses.flat_map(|at| self.split(at + 1..end(at), ","));
        let starts = names.map(|name| name.start);
        starts.filter(|at| self.key(at + 1) == ".").collect()
    }

    /// Whether a `use` at one of those positions reads `use package.all`, as ISE allows.
    pub(crate) fn lacks_its_library(&self, at: usize) -> bool {
        let name = self.key(at);
        let declares = |other| self.is(other, &["library", ","]) && self.key(other + 1) == name;
        self.key(at + 2) == "all" && name != "work" && !(0..at - 1).any(declares)
    }
}
