//! The outline of a Verilog file: its modules, their ports and what they use.

use crate::lexer::Kind;
use crate::names::{bare, is_in, is_name};
use crate::tree::{self, DIRECTIONS, Declaration, Level, Scope, Tree};
use hdl::outline::{Instance, Unit};
use itertools::Itertools;
use ports::Direction;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Debug, Default)]
pub struct Scan {
    pub modules: Vec<ScannedModule>,
    /// The file named by each `` `include ``, and where its quoted name stands.
    pub includes: Vec<(String, Range<usize>)>,
    pub macros_defined: Vec<String>,
    pub macros_used: Vec<String>,
    /// Whether it has constructs that plain Verilog lacks, whatever its extension.
    pub is_system_verilog: bool,
}

#[derive(Debug, Default)]
pub struct ScannedModule {
    pub unit: Unit,
    pub span: Range<usize>,
    /// Ports that have a range, with their widths if the bounds are numbers.
    pub vectors: BTreeMap<String, Option<u64>>,
    /// Ports declared like `[0:3]`.
    pub ascending: Vec<String>,
    /// The module and the name of each parameter that it overrides in an instance.
    pub overrides: Vec<(String, String)>,
    /// Statements like `name (a, b);`, which are instances if `name` is a module, and where the
    /// instance's own name would stand.
    pub unnamed: Vec<(String, usize)>,
}

pub fn scan(text: &str) -> Scan {
    Scan::of(&Tree::parse(text.to_owned()))
}

impl Scan {
    pub fn of(tree: &Tree) -> Self {
        let mut scan = Self {
            macros_defined: tree.defined.clone(),
            macros_used: tree.tested.clone(),
            ..Self::default()
        };
        for at in tree.all() {
            match tree.word(at) {
                "`include" if tree.is(at + 1, Kind::Text) => {
                    let file = tree.word(at + 1).trim_matches('"').to_owned();
                    scan.includes.push((file, tree.span_of(at + 1)));
                }
                "always_ff" | "always_comb" | "typedef" => scan.is_system_verilog = true,
                "logic" => scan.is_system_verilog |= tree.is(at + 1, Kind::Word),
                word => (scan.macros_used).extend(word.strip_prefix('`').map(str::to_owned)),
            }
        }
        let mut file_imports = Vec::new();
        for scope in &tree.scopes {
            if scope.keyword.is_empty() {
                file_imports.extend(packages_named(tree, scope));
            } else {
                let mut module = module(tree, scope);
                module.unit.imports.extend(file_imports.iter().cloned());
                scan.modules.push(module);
            }
        }
        scan
    }
}

fn packages_named(tree: &Tree, scope: &Scope) -> Vec<String> {
    let scoped = scope.extent.clone().filter(|&at| tree.word(at + 1) == "::");
    scoped.map(|at| tree.word(at).to_owned()).collect()
}

fn module(tree: &Tree, scope: &Scope) -> ScannedModule {
    let mut module = ScannedModule {
        span: tree.span(scope.extent.clone()),
        overrides: overrides(tree, scope),
        ..ScannedModule::default()
    };
    for &(name, arguments) in scope.bodies().flat_map(|body| &body.calls) {
        if let Some(open) = arguments
            && [";", "begin", "end", "endgenerate"].contains(&tree.before(name))
            && is_name(tree.word(name))
        {
            (module.unnamed).push((tree.word(name).to_owned(), tree.span_of(open).start));
        }
    }
    module.unnamed.sort_by_key(|(_, open)| *open);
    let has_instances = !scope.instances.is_empty() || !module.unnamed.is_empty();
    module.unit = Unit {
        name: bare(&scope.name).to_owned(),
        line: tree.line(scope.extent.start),
        is_package: ["package", "interface"].contains(&scope.keyword.as_str()),
        has_body: scope.keyword != "module" || has_instances || has_logic(tree, scope),
        imports: packages_named(tree, scope),
        instances: Vec::from_iter(scope.instances.iter().map(|each| instance(tree, each))),
        ..Unit::default()
    };
    add_ports(tree, scope, &mut module);
    let maybe_modules = module.unnamed.iter().map(|(name, _)| name.clone());
    module.unit.imports.extend(maybe_modules);
    module
}

/// Whether its body does more than declare ports and parameters.
fn has_logic(tree: &Tree, scope: &Scope) -> bool {
    let is_in_a_parameter = |at: usize| {
        let around = scope.declarations.partition_point(|each| each.end < at);
        scope.declarations.get(around).is_some_and(|each| {
            each.prefix.start < at && ["parameter", "localparam"].contains(&tree.keyword(each))
        })
    };
    let body = match tree.word(scope.ports) {
        "(" => tree.skip(scope.ports),
        _ => scope.ports,
    };
    (body..scope.extent.end).any(|at| match tree.word(at) {
        "=" => !is_in_a_parameter(at),
        "assign" | "initial" | "`include" => true,
        word => word.starts_with("always") || is_in("gates", word),
    })
}

fn add_ports(tree: &Tree, scope: &Scope, module: &mut ScannedModule) {
    let declares_ports = |each: &&Declaration| match each.level {
        Level::Header => true,
        Level::Argument => false,
        _ => tree.is_declared(each, &DIRECTIONS),
    };
    // In a header, one that states no direction follows the one before.
    let (mut direction, mut is_ascending, mut vector) = (Direction::Either, false, None);
    for declaration in scope.declarations.iter().filter(declares_ports) {
        let (prefix, first) = (declaration.prefix.clone(), &declaration.names[0]);
        if tree.is_declared(declaration, &DIRECTIONS) {
            direction = match tree.word(tree.find(prefix.clone(), &DIRECTIONS)) {
                "input" => Direction::Input,
                "output" => Direction::Output,
                _ => Direction::Either,
            };
            let mut ranges = (prefix.start..first.value.start).filter(|&at| tree.word(at) == "[");
            let only = ranges.clone().exactly_one().ok();
            vector = ranges.clone().next().map(|_| width(tree, only?));
            is_ascending = ranges.any(|open| ascends(tree, open));
        }
        // The type of a port may be an interface.
        let mut words = tree.outer(prefix).filter(|&at| tree.is(at, Kind::Word));
        let its_type = words.find(|&at| is_name(tree.word(at)));
        (module.unit.imports).extend(its_type.map(|at| tree.word(at).to_owned()));
        for word in declaration.names.iter().map(|each| tree.word(each.name)) {
            let (name, is_a_port) = (bare(word), is_name(word) || is_in("names_in_verilog", word));
            let ports = &mut module.unit.ports;
            match ports.iter_mut().find(|(known, _)| known == name) {
                Some(port) if port.1 == Direction::Either => port.1 = direction,
                None if declaration.level == Level::Header && is_a_port => {
                    ports.push((name.to_owned(), direction))
                }
                _ => continue,
            }
            (module.vectors).extend(vector.map(|width| (name.to_owned(), width)));
            (module.ascending).extend(is_ascending.then(|| name.to_owned()));
        }
    }
}

/// Of a range such as `[7:0]`.
fn width(tree: &Tree, open: usize) -> Option<u64> {
    let [left, ":", right] = Vec::from_iter(tree.words(tree.inside(open)))[..] else {
        return None;
    };
    Some(left.parse::<i32>().ok()?.abs_diff(right.parse().ok()?) as u64 + 1)
}

/// Whether a range is like `[1:4]` or `[0:N]`.
fn ascends(tree: &Tree, open: usize) -> bool {
    let bound = |at: usize| tree.word(at).parse::<i64>().ok();
    let is_lower = |left: i64| bound(open + 3).map_or(left == 0, |right| left < right);
    tree.word(open + 2) == ":" && bound(open + 1).is_some_and(is_lower)
}

fn instance(tree: &Tree, instance: &tree::Instance) -> Instance {
    let parameters = instance.parameters.iter().flat_map(|&at| tree.items(at));
    let parameters = parameters.map(|(name, value)| {
        let name = name.map_or("", |at| tree.word(at));
        (name.to_owned(), tree.words(value).collect())
    });
    let named = tree.names(instance.ports).map(|at| bare(tree.word(at)));
    let named = Vec::from_iter(named.map(str::to_owned));
    let (word, start) = (tree.word(instance.of), tree.span_of(instance.of).start);
    Instance {
        of: bare(word).to_owned(),
        start: start + word.len() - bare(word).len(),
        line: tree.line(instance.of),
        positional: tree.items(instance.ports).count() - named.len(),
        has_wildcard: named.iter().any(|port| port == "*"),
        ports: named.into_iter().filter(|port| port != "*").collect(),
        parameters: parameters.collect(),
    }
}

fn overrides(tree: &Tree, scope: &Scope) -> Vec<(String, String)> {
    let spelt = |of, name| (tree.word(of).to_owned(), tree.word(name).to_owned());
    let mut found = Vec::new();
    for instance in &scope.instances {
        let names = instance.parameters.iter().flat_map(|&at| tree.names(at));
        found.extend(names.map(|name| spelt(instance.of, name)));
    }
    for (path, _) in &scope.defparams {
        let (label, mut instances) = (path.end - 3, scope.instances.iter());
        let instance = instances.find(|each| tree.word(each.name) == tree.word(label));
        found.push(spelt(instance.map_or(label, |each| each.of), path.end - 1));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use testing::seeded;

    #[test]
    fn both_port_styles_and_every_instance_style_are_found() {
        let scan = scan(
            "`include \"a.vh\" // module no;
             module old(a, b); input a; output [0:3] b; (* keep *) sub #(8) u[1:0] (a, b);
               always @(*) begin : named if (a) b = f(a); end
               pll p(.in(a),\n`line 9 \"a.v\" 0\n.out()); defparam p.M = 2;
             endmodule
             module new_style import p::*; #(parameter N = 1) (input logic [N-1:0] x, y, output t z);
             endmodule : new_style",
        );
        let [old, new_style] = &scan.modules[..] else {
            panic!("{scan:?}")
        };
        let ports = [("a", Direction::Input), ("b", Direction::Output)];
        assert_eq!(old.unit.ports, ports.map(|(name, way)| (name.into(), way)));
        assert_eq!(old.ascending, ["b"]);
        let uses = old.unit.instances.iter();
        let uses = Vec::from_iter(uses.map(|each| (each.of.as_str(), each.line, each.positional)));
        assert_eq!(uses, [("sub", 2, 2), ("pll", 4, 0)]);
        assert_eq!(old.overrides, [("pll".into(), "M".into())]);
        assert_eq!(new_style.unit.ports.len(), 3);
        assert!(new_style.unit.imports.contains(&"p".into()) && !new_style.unit.has_body);
        assert_eq!(scan.includes[0].0, "a.vh");
    }

    #[test]
    fn a_mistake_or_a_macro_hides_no_instance() {
        for before in [
            "assign a = b",
            "wire [3:0 a;",
            "always @(posedge c) begin if (a b = 1;",
            "always @* case (a) 0: b = 1;",
            "function f; input a; f = a;",
            "`ifdef A always @* begin `else initial begin `endif end",
            "`CHECK(a, b)",
        ] {
            let scan = scan(&format!("module m; {before} sub u (.a(a)); endmodule"));
            assert_eq!(scan.modules[0].unit.instances[0].of, "sub", "{before}");
        }
    }

    proptest! {
        #![proptest_config(seeded!(4000))]
        #[test]
        fn any_text_gives_spans_inside_it(text in r#"((module|endmodule|package|import|input|defparam|function|begin|`include|a|é|[-#(){}\[\]:;,.=*/"\\`$'\n]) ?){0,60}"#) {
            for module in scan(&text).modules {
                prop_assert!(text.get(module.span).is_some());
            }
        }
    }
}
