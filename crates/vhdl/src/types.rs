//! How GHDL lays out a declared type in bits, which its netlist does not say. Nothing here is sure
//! until the width agrees with the net's.

use crate::source::{Class, Kind, Node, Span, Syntax, TokenKind};
use crate::{Request, WORDS};
use hdl::variables::{Shape, Type};
use std::cell::Cell;
use std::collections::HashMap;

/// Names and operators in one type. It also ends a circle of names.
const MOST_STEPS: u32 = 1000;

/// Some tokens of a file.
type Text<'a> = (&'a Syntax, Span);
/// The left and the right bound, as far as they are known, and whether they rise.
type Range = (Option<i64>, Option<i64>, bool);

pub struct Types<'a> {
    request: &'a Request<'a>,
    generics: &'a HashMap<&'a str, i64>,
    steps: Cell<u32>,
}

impl<'a> Types<'a> {
    pub fn new(request: &'a Request, generics: &'a HashMap<&'a str, i64>) -> Self {
        Self {
            request,
            generics,
            steps: Cell::new(0),
        }
    }

    /// A subtype, with the `given` constraints of its indices unless it has its own. Its `width`
    /// makes up for one bound that cannot be worked out.
    pub fn of(&self, text: Text<'a>, given: &[Text<'a>], width: Option<u64>) -> Option<Type> {
        let (syntax, mark) = (text.0, last_of_the_name(text.0, text.1.start));
        let mut given = given.to_vec();
        if syntax.key(mark + 1) == "(" {
            let lists = syntax.suffixes(mark).filter_map(|end| syntax.opener(end));
            let ranges = lists.flat_map(|open| syntax.split(syntax.inside(open), ","));
            given = ranges.map(|range| (syntax, range)).collect();
        }
        if syntax.is(mark, &["range"]) || syntax.is(mark + 1, &["range"]) {
            return integer(self.range(text)?, width);
        }
        if let Some((syntax, node)) = self.declared_type(syntax, mark) {
            return self.definition(syntax, node, &given, width);
        }
        match syntax.key(mark) {
            "std_logic" | "std_ulogic" | "bit" => Some(Type::scalar(1, false)),
            "boolean" => Some(enumeration(["false", "true"].map(str::to_owned).into())),
            "character" => Some(Type::scalar(8, false)),
            "string" => {
                let ends = ends(self.range(given.first()?.clone())?, width.map(|it| it / 8))?;
                Some(Type::row(Shape::Array, ends, Type::scalar(8, false)))
            }
            "integer" => Some(Type::scalar(32, true)),
            "natural" | "positive" => Some(Type::scalar(31, false)),
            name if WORDS.has("vectors", name) => {
                let range = given.first().and_then(|it| self.range(it.clone()));
                match range.and_then(|range| ends(range, width)) {
                    Some(ends) => Some(Type::vector(ends, name == "signed")),
                    None => Some(Type::scalar(width?, name == "signed")),
                }
            }
            _ => None,
        }
    }

    fn definition(
        &self,
        syntax: &'a Syntax,
        Node { body, .. }: &Node,
        given: &[Text<'a>],
        width: Option<u64>,
    ) -> Option<Type> {
        match syntax.key(body.start) {
            "(" => {
                let items = syntax.split(syntax.inside(body.start), ",").into_iter();
                let names = items.map(|item| syntax.spelling(item.start).to_owned());
                Some(enumeration(names.collect()))
            }
            "array" => {
                let own = syntax.split(syntax.inside(body.start + 1), ",");
                let dimensions = own.len();
                let mut ranges = Vec::from_iter(own.into_iter().map(|range| (syntax, range)));
                if syntax.has(syntax.inside(body.start + 1), &["<"]) {
                    ranges.clear();
                }
                ranges.extend_from_slice(given);
                let element = (syntax, syntax.skip(body.start + 1) + 1..body.end);
                self.array(&ranges, dimensions, element, width)
            }
            "record" => {
                let (mut fields, mut width) = (Vec::new(), 0_u64);
                for field in syntax.split(body.start + 1..syntax.find(body, &["end"]), ";") {
                    let colon = syntax.find(&field, &[":"]);
                    let kind = self.of((syntax, colon + 1..field.end), &[], None)?;
                    for name in (field.start..colon).step_by(2) {
                        fields.push((syntax.spelling(name).to_owned(), width, kind.clone()));
                        width = width.checked_add(kind.width)?;
                    }
                }
                Some(Type {
                    width,
                    is_signed: false,
                    shape: Shape::Record(fields),
                })
            }
            _ => self.of((syntax, body.clone()), given, width),
        }
    }

    /// The ranges beyond its own `dimensions` are its element's.
    fn array(
        &self,
        ranges: &[Text<'a>],
        dimensions: usize,
        element: Text<'a>,
        width: Option<u64>,
    ) -> Option<Type> {
        if dimensions == 0 {
            return self.of(element, ranges, width);
        }
        let (range, others) = ranges.split_first()?;
        let range = self.range(range.clone())?;
        let count = ends(range, None).map(|(left, right)| left.abs_diff(right) + 1);
        let each = width.zip(count).map(|(width, count)| width / count);
        let element = self.array(others, dimensions - 1, element, each)?;
        let ends = ends(range, width.and_then(|it| it.checked_div(element.width)))?;
        let is_a_bit =
            element.width == 1 && matches!(&element.shape, Shape::Scalar(it) if it.is_empty());
        let shape = if is_a_bit {
            Shape::Vector
        } else {
            Shape::Array
        };
        Some(Type::row(shape, ends, element))
    }

    /// `0 to 7`, `natural range 0 to 7`, or the name of a type.
    pub fn range(&self, (syntax, span): Text<'a>) -> Option<Range> {
        let keyword = syntax.find(&span, &["range"]);
        let start = if keyword < span.end {
            keyword + 1
        } else {
            span.start
        };
        if let Some(bounds) = syntax.bounds(start..span.end) {
            let [left, right] = [bounds.left, bounds.right].map(|it| self.number(syntax, it));
            return Some((left, right, bounds.is_rising));
        }
        let (syntax, Node { body, .. }) = self
            .declared_type(syntax, span.start)
            .filter(|_| span.len() == 1)?;
        if syntax.key(body.start) == "(" {
            let items = syntax.split(syntax.inside(body.start), ",");
            return Some((Some(0), Some(items.len() as i64 - 1), true));
        }
        self.range((syntax, body.clone()))
    }

    /// The value of an expression of numbers, constants and generics.
    pub fn number(&self, syntax: &'a Syntax, span: Span) -> Option<i64> {
        let outer = std::iter::successors(Some(span.start), |&at| Some(syntax.skip(at)));
        let outer = Vec::from_iter(outer.take_while(|&at| at < span.end));
        let operator = |at: usize| match [syntax.before(at), syntax.key(at), syntax.key(at + 1)] {
            [_, "*", "*"] => "**",
            ["*", "*", _] => "",
            [_, key, _] => key,
        };
        let last_of =
            |operators: &&[&str]| outer.iter().rfind(|&&at| operators.contains(&operator(at)));
        let by_precedence: [&[&str]; 3] = [&["+", "-"], &["*", "/"], &["**"]];
        if let Some(&at) = by_precedence.iter().find_map(last_of) {
            self.spend()?;
            let right = self.number(syntax, at + operator(at).len()..span.end)?;
            let is_a_sign = at == span.start;
            let left = if is_a_sign {
                0
            } else {
                self.number(syntax, span.start..at)?
            };
            return match operator(at) {
                "+" => left.checked_add(right),
                "-" => left.checked_sub(right),
                "*" => left.checked_mul(right),
                "/" => left.checked_div(right),
                _ => left.checked_pow(right.try_into().ok()?),
            };
        }
        if let Some(inside) = syntax.unwrapped(&span) {
            self.spend()?;
            return self.number(syntax, inside);
        }
        let at = last_of_the_name(syntax, span.start);
        let name = syntax.tokens.get(at).filter(|_| at + 1 == span.end)?;
        if name.kind == TokenKind::Number {
            return name.key.replace('_', "").parse::<i32>().ok().map(i64::from);
        }
        let objects = self.request.syntaxes().flat_map(|file| {
            let named = file.objects.iter().filter(|it| it.key == name.key);
            named.map(move |object| (file, object.owner, object))
        });
        match self.visible(syntax, at, objects)? {
            (_, object) if object.class == Class::Generic => self.generics.get(&*name.key).copied(),
            (file, object) if object.class == Class::Constant => {
                self.number(file, object.value.clone())
            }
            _ => None,
        }
    }

    fn declared_type(&self, syntax: &'a Syntax, at: usize) -> Option<(&'a Syntax, &'a Node)> {
        let types = self.request.all(Kind::Type);
        let named = types.filter(|(file, node)| file.key(node.name) == syntax.key(at));
        self.visible(
            syntax,
            at,
            named.filter_map(|(file, it)| Some((file, it.parent?, it))),
        )
    }

    /// Of some declarations, each with its file and the node that holds it, the one that the name at `at` means.
    fn visible<T>(
        &self,
        syntax: &Syntax,
        at: usize,
        declarations: impl Iterator<Item = (&'a Syntax, usize, T)>,
    ) -> Option<(&'a Syntax, T)> {
        self.spend()?;
        let distance = |file: &Syntax, holder: &Node| {
            let name = file.key(holder.name);
            if std::ptr::eq(file, syntax) && holder.extent.contains(&at) {
                return Some((0, holder.extent.len()));
            }
            let unit = syntax.around(at).last()?;
            match holder.kind {
                Kind::Entity if syntax.key(unit.name) == name => Some((1, 0)),
                Kind::Package if syntax.has(&unit.extent, &[name]) => Some((2, 0)),
                Kind::Package if syntax.mentions(name) => Some((3, 0)),
                _ => None,
            }
        };
        let ranked = declarations.filter_map(|(file, holder, it)| {
            Some((distance(file, &file.nodes[holder])?, (file, it)))
        });
        Some(ranked.min_by_key(|(distance, _)| *distance)?.1)
    }

    fn spend(&self) -> Option<()> {
        self.steps.set(self.steps.get() + 1);
        (self.steps.get() < MOST_STEPS).then_some(())
    }
}

/// Past `work.package.`.
fn last_of_the_name(syntax: &Syntax, mut at: usize) -> usize {
    while syntax.key(at + 1) == "." {
        at += 2;
    }
    at
}

fn ends((left, right, is_rising): Range, count: Option<u64>) -> Option<(i64, i64)> {
    let step = count.map(|count| (count as i64 - 1) * if is_rising { 1 } else { -1 });
    let from_the_right = || right?.checked_sub(step?);
    let left = left.or_else(from_the_right)?;
    let right = right.or_else(|| left.checked_add(step?))?;
    (left.abs_diff(right) < 1 << 32).then_some((left, right))
}

fn integer((left, right, is_rising): Range, width: Option<u64>) -> Option<Type> {
    let (low, high) = if is_rising {
        (left, right)
    } else {
        (right, left)
    };
    let is_signed = low? < 0;
    let bits = |bound: i64| u64::from(i64::BITS - bound.max(!bound).leading_zeros());
    let needed = low
        .zip(high)
        .map(|(low, high)| bits(low).max(bits(high)) + u64::from(is_signed));
    Some(Type::scalar(needed.or(width)?, is_signed))
}

fn enumeration(names: Vec<String>) -> Type {
    Type {
        width: names.len().next_power_of_two().ilog2().into(),
        is_signed: false,
        shape: Shape::Scalar((0..).zip(names).collect()),
    }
}
