//! The outline of a Verilog file: its modules, their ports and what they use.

use super::lexer::{Kind, Token, after_group, code_tokens, items};
use hdl::outline::{Instance, Unit};
use ports::Direction;
use std::ops::Range;

const KEYWORDS: &str = "always always_comb always_ff always_latch assert assign assume automatic begin \
    bit byte case casex casez const cover default defparam disable do else end endcase endfunction \
    endgenerate endtask enum final for foreach forever function generate genvar if import initial inout \
    input inside int integer localparam logic longint modport negedge output parameter posedge priority \
    property real reg repeat return shortint signed static string struct task time tri typedef unique \
    unsigned var void wait while wire";
/// Only SystemVerilog keeps these for itself.
const NAMES_IN_VERILOG: &str = "bit byte const cover final logic priority static string";
const GATES: &str = "and nand or nor xor xnor not buf bufif0 bufif1 notif0 notif1 pullup pulldown";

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
    /// Ports that have a range.
    pub vectors: Vec<String>,
    /// Ports declared like `[0:3]`.
    pub ascending: Vec<String>,
    /// The module and the name of each parameter that it overrides in an instance.
    pub overrides: Vec<(String, String)>,
    /// Statements like `name (a, b);`, which are instances if `name` is a module, and where the
    /// instance's own name would stand.
    pub unnamed: Vec<(String, usize)>,
}

pub fn scan(text: &str) -> Scan {
    let tokens = code_tokens(text);
    let mut scan = Scan::default();
    for pair in tokens.windows(2) {
        let [token, next] = pair else { continue };
        match (token.text, next.kind) {
            ("`include", Kind::Text) => scan
                .includes
                .push((next.unquoted().to_owned(), next.span())),
            ("`define", _) => scan.macros_defined.push(next.text.to_owned()),
            ("`ifdef" | "`elsif", _) => scan.macros_used.push(next.text.to_owned()),
            ("always_ff" | "always_comb" | "typedef", _) | ("logic", Kind::Word) => {
                scan.is_system_verilog = true
            }
            (name, _) => scan
                .macros_used
                .extend(name.strip_prefix('`').map(str::to_owned)),
        }
    }
    let opens = |at: usize| {
        let is_opener = ["module", "macromodule", "package", "interface", "primitive"]
            .contains(&tokens[at].text);
        let after_statement = at == 0 || !["(", ",", ".", "virtual"].contains(&tokens[at - 1].text);
        is_opener
            && after_statement
            && tokens
                .get(at + 1)
                .is_some_and(|name| name.kind == Kind::Word)
    };
    let starts: Vec<usize> = (0..tokens.len()).filter(|&at| opens(at)).collect();
    let mut outside = 0;
    let mut file_imports = Vec::new();
    for (number, &start) in starts.iter().enumerate() {
        let limit = starts.get(number + 1).copied().unwrap_or(tokens.len());
        let is_end = |token: &Token| {
            ["endmodule", "endpackage", "endinterface", "endprimitive"].contains(&token.text)
        };
        let mut end = tokens[start..limit]
            .iter()
            .position(is_end)
            .map_or(limit, |at| start + at + 1);
        if end + 2 <= limit && tokens[end].text == ":" {
            end += 2;
        }
        file_imports.extend(packages_named(&tokens[outside..start]));
        if end > start + 1 {
            let mut module = module(&tokens[start..end]);
            module.unit.imports.extend(file_imports.iter().cloned());
            scan.modules.push(module);
        }
        outside = end;
    }
    scan
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

fn is_name(token: &Token) -> bool {
    token.kind == Kind::Word && !is_in(KEYWORDS, token.text) && !is_in(GATES, token.text)
}

fn packages_named<'a>(tokens: &'a [Token]) -> impl Iterator<Item = String> + 'a {
    let scoped = tokens.windows(2).filter(|pair| pair[1].text == "::");
    scoped.map(|pair| pair[0].text.to_owned())
}

fn module(tokens: &[Token]) -> ScannedModule {
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let name_at = if ["automatic", "static"].contains(&text(1)) {
        2
    } else {
        1
    };
    let mut module = ScannedModule {
        unit: Unit {
            name: text(name_at).to_owned(),
            line: tokens[0].line,
            is_package: ["package", "interface"].contains(&text(0)),
            has_body: text(0) != "module",
            imports: packages_named(tokens).collect(),
            ..Unit::default()
        },
        span: tokens[0].start..tokens[tokens.len() - 1].span().end,
        ..ScannedModule::default()
    };
    let mut at = name_at + 1;
    while text(at) == "import" {
        at += tokens[at..]
            .iter()
            .position(|token| token.text == ";")
            .map_or(1, |end| end + 1);
    }
    if text(at) == "#" {
        at = after_group(tokens, at + 1);
    }
    if text(at) == "(" {
        declare(&mut module, &items(tokens, at), true);
        at = after_group(tokens, at);
    }
    read_body(&mut module, tokens.get(at..).unwrap_or_default());
    module
}

/// Takes in a list such as `input [0:3] a, b, output c = 0`.
fn declare(module: &mut ScannedModule, items: &[&[Token]], in_header: bool) {
    let (mut direction, mut ascending, mut is_vector) = (Direction::Either, false, false);
    for item in items {
        let item = item
            .split(|token| token.text == "=")
            .next()
            .unwrap_or_default();
        let mut depth = 0;
        let outside_brackets = item.iter().filter(|token| {
            depth += i32::from(token.text == "[") - i32::from(token.text == "]");
            depth == 0
        });
        let names: Vec<&Token> = outside_brackets.filter(|token| is_name(token)).collect();
        let stated = item.iter().find_map(|token| match token.text {
            "input" => Some(Direction::Input),
            "output" => Some(Direction::Output),
            "inout" => Some(Direction::Either),
            _ => None,
        });
        if let Some(stated) = stated {
            let bound = |token: &Token| token.text.parse::<i64>().ok();
            let rises = |t: &[Token]| {
                t[0].text == "["
                    && t[2].text == ":"
                    && bound(&t[1])
                        .is_some_and(|left| bound(&t[3]).map_or(left == 0, |right| left < right))
            };
            (direction, ascending) = (stated, item.windows(4).any(rises));
            is_vector = item.iter().any(|token| token.text == "[");
        }
        let Some((name, types)) = names.split_last() else {
            continue;
        };
        // The type of a port may be an interface.
        module
            .unit
            .imports
            .extend(types.first().map(|name| name.text.to_owned()));
        let ports = &mut module.unit.ports;
        match ports.iter_mut().find(|(known, _)| known == name.text) {
            Some(port) if port.1 == Direction::Either => port.1 = direction,
            None if in_header => ports.push((name.text.to_owned(), direction)),
            _ => continue,
        }
        module
            .vectors
            .extend(is_vector.then(|| name.text.to_owned()));
        module
            .ascending
            .extend(ascending.then(|| name.text.to_owned()));
    }
}

fn read_body(module: &mut ScannedModule, tokens: &[Token]) {
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let statement = |at: usize| {
        tokens[at..]
            .split(|token| token.text == ";")
            .next()
            .unwrap_or_default()
    };
    let mut instance_names = Vec::new();
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        match token.text {
            "input" | "output" | "inout" => {
                let list = statement(at);
                declare(
                    module,
                    &list.split(|token| token.text == ",").collect::<Vec<_>>(),
                    false,
                );
                module.unit.has_body |= list.iter().any(|token| token.text == "=");
                at += list.len() - 1;
            }
            "parameter" | "localparam" | "function" | "task" | "modport" => {
                at += statement(at).len() - 1
            }
            "defparam" => {
                for path in statement(at)
                    .windows(4)
                    .filter(|path| path[1].text == "." && path[3].text == "=")
                {
                    module
                        .overrides
                        .push((path[0].text.to_owned(), path[2].text.to_owned()));
                }
            }
            "`ifdef" | "`ifndef" | "`elsif" | "`define" | "`undef" => at += 1,
            "begin" | "end" if text(at + 1) == ":" => at += 2,
            word if ["=", "assign", "initial", "`include"].contains(&word)
                || word.starts_with("always")
                || is_in(GATES, word) =>
            {
                module.unit.has_body = true;
            }
            _ if is_name(token) => {
                if let Some((name, end)) = instance(module, tokens, at) {
                    instance_names.push((name, token.text));
                    at = end - 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
    // So far a `defparam` names the instance; what matters is its module.
    for (of, _) in &mut module.overrides {
        if let Some((_, module_name)) = instance_names.iter().find(|(name, _)| name == of) {
            *of = (*module_name).to_owned();
        }
    }
}

/// Records the instance that starts at `start`, if one does, and gives its name and its end.
fn instance<'a>(
    module: &mut ScannedModule,
    tokens: &[Token<'a>],
    start: usize,
) -> Option<(&'a str, usize)> {
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let named = |item: &&[Token]| {
        item.windows(2)
            .next()
            .filter(|t| t[0].text == ".")
            .map(|t| t[1].text.to_owned())
    };
    let of = tokens[start].text.to_owned();
    let mut at = start + 1;
    let mut parameters = Vec::new();
    if text(at) == "#" {
        let value = |item: &[Token]| item.iter().map(|token| token.text).collect::<String>();
        let pair = |item: &&[Token]| match named(item) {
            Some(name) => (name, value(item.get(3..item.len() - 1).unwrap_or_default())),
            None => (String::new(), value(item)),
        };
        parameters = items(tokens, at + 1).iter().map(pair).collect();
        at = after_group(tokens, at + 1);
    }
    if text(at) == "("
        && start > 0
        && [";", "begin", "end", "endgenerate"].contains(&text(start - 1))
    {
        module.unit.has_body = true;
        module.unit.imports.push(of.clone());
        module.unnamed.push((of, tokens[at].start));
        return None;
    }
    let may_name_it = |token: &&Token| is_name(token) || is_in(NAMES_IN_VERILOG, token.text);
    let name = tokens.get(at).filter(may_name_it)?.text;
    at += 1;
    while text(at) == "[" {
        at = after_group(tokens, at);
    }
    if text(at) != "(" {
        return None;
    }
    let connections = items(tokens, at);
    let ports: Vec<String> = connections.iter().filter_map(named).collect();
    module.overrides.extend(
        parameters
            .iter()
            .filter(|(name, _)| !name.is_empty())
            .map(|(name, _)| (of.clone(), name.clone())),
    );
    module.unit.has_body = true;
    module.unit.instances.push(Instance {
        of,
        start: tokens[start].start,
        line: tokens[start].line,
        positional: connections.len() - ports.len(),
        has_wildcard: ports.iter().any(|port| port == "*"),
        ports: ports.into_iter().filter(|port| port != "*").collect(),
        parameters,
    });
    Some((name, after_group(tokens, at)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use testing::seeded::seeded;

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
        assert_eq!(
            old.unit.ports,
            [
                ("a".into(), Direction::Input),
                ("b".into(), Direction::Output)
            ]
        );
        assert_eq!(old.ascending, ["b"]);
        let uses: Vec<_> = old
            .unit
            .instances
            .iter()
            .map(|i| (i.of.as_str(), i.line, i.positional))
            .collect();
        assert_eq!(uses, [("sub", 2, 2), ("pll", 4, 0)]);
        assert_eq!(old.overrides, [("pll".into(), "M".into())]);
        assert_eq!(new_style.unit.ports.len(), 3);
        assert!(new_style.unit.imports.contains(&"p".into()) && !new_style.unit.has_body);
        assert_eq!(scan.includes[0].0, "a.vh");
    }

    proptest! {
        #![proptest_config(seeded(4000))]
        #[test]
        fn any_text_gives_spans_inside_it(text in r#"((module|endmodule|package|import|input|defparam|function|begin|`include|a|é|[-#(){}\[\]:;,.=*/"\\`$'\n]) ?){0,60}"#) {
            for module in scan(&text).modules {
                prop_assert!(text.get(module.span).is_some());
            }
        }
    }
}
