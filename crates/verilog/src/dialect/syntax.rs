//! Small liberties with the syntax.

use super::code::{Edits, Parsed};
use crate::lexer::Kind;

/// With --waves these would write wherever the design says.
pub fn drop_dump_tasks(code: &Parsed) -> Edits {
    let calls = (0..code.tokens.len()).filter(|&at| code.text(at).starts_with("$dump"));
    let end = |at: usize| match code.text(at + 1) {
        "(" => code.skip(at + 1),
        _ => at + 1,
    };
    calls
        .map(|at| (code.span(at..end(at)), String::new()))
        .collect()
}

/// Yosys and Quartus ignore a comma too many in a module's header and between named connections.
/// Between positional ones it leaves a port open, so there it stays.
pub fn drop_spare_commas(code: &Parsed) -> Edits {
    let headers = code.modules.iter().flat_map(|module| {
        let parameters = module.extent.start + 3;
        [
            Some(module.ports),
            (parameters < module.ports).then_some(parameters),
        ]
    });
    let connections = (code.instances.iter())
        .flat_map(|instance| [Some(instance.ports), instance.parameters])
        .map(|open| {
            open.filter(|&open| {
                (open + 1..)
                    .map(|at| code.text(at))
                    .find(|word| *word != ",")
                    == Some(".")
            })
        });
    let lists = headers.chain(connections).flatten();
    let is_spare = |open: usize, at: usize| {
        [",", ")"].contains(&code.text(at + 1))
            || (open + 1..at).all(|before| code.text(before) == ",")
    };
    lists
        .flat_map(|open| {
            (open..code.skip(open)).filter(move |&at| code.text(at) == "," && is_spare(open, at))
        })
        .map(|at| (code.tokens[at].span(), String::new()))
        .collect()
}

/// `4'h1F` loses its upper bits, as the standard says.
pub fn truncate_literals(code: &Parsed) -> Edits {
    let numbers = code.tokens.windows(2).filter(|t| t[1].kind == Kind::Number);
    let edit = numbers.filter_map(|pair| {
        let size = pair[0].text.parse().ok().filter(|&size| size > 0)?;
        Some((pair[1].span(), truncated(pair[1].text, size)?))
    });
    edit.collect()
}

/// A literal with no size is as wide as its digits need, where Verilator allows it 32 bits.
pub fn size_long_literals(code: &Parsed) -> Edits {
    let mut edits = Edits::new();
    for (at, token) in code.tokens.iter().enumerate() {
        let has_a_size = code.before(at).starts_with(|c: char| c.is_ascii_digit());
        if token.kind == Kind::Number
            && !has_a_size
            && truncated(token.text, 32).is_some()
            && let Some((_, bits)) = sign_and_bits(token.text)
        {
            edits.push((token.span(), format!("{}{}", bits.len(), token.text)));
        }
    }
    edits
}

/// Verilator refuses a shift by a number of over 32 bits. Any such count shifts everything out.
pub fn limit_shift_counts(code: &Parsed) -> Edits {
    // As many brackets close after it as open before it, and no operator that binds tighter follows.
    let is_alone = |operator: usize, size: usize| {
        let end = size + 2 + (operator..size).filter(|&at| code.text(at) == "(").count();
        (size + 2..end).all(|at| code.text(at) == ")")
            && [")", ";", "|", "&", "^", ",", ":"].contains(&code.text(end))
    };
    let is_a_count = |&size: &usize| {
        let end = (0..size).rfind(|&at| !["(", "="].contains(&code.text(at)));
        end.is_some_and(|at| matches!([code.before(at), code.text(at)], ["<", "<"] | [">", ">"]))
            && is_alone(end.unwrap_or(0), size)
            && code.text(size).parse::<u32>().is_ok_and(|width| width > 32)
    };
    let is_huge = |literal: &str| {
        let decimal = literal
            .strip_prefix("'d")
            .and_then(|digits| digits.replace('_', "").parse::<u128>().ok());
        truncated(literal, 31).is_some() || decimal.is_some_and(|count| count >> 31 > 0)
    };
    let counts = (0..code.tokens.len())
        .filter(|&at| code.tokens[at].kind == Kind::Number && is_huge(code.text(at + 1)));
    counts
        .filter(is_a_count)
        .map(|at| (code.span(at..at + 2), "32'h7fffffff".to_owned()))
        .collect()
}

/// `None` if it fits.
fn truncated(literal: &str, size: usize) -> Option<String> {
    let (sign, bits) = sign_and_bits(literal)?;
    let (lost, kept) = bits.split_at(bits.len().checked_sub(size)?);
    lost.contains(['1', 'x', 'z'])
        .then(|| format!("'{sign}b{kept}"))
}

/// The `s` of a literal such as `'shF`, if it has one, and its digits in binary.
fn sign_and_bits(literal: &str) -> Option<(String, String)> {
    let literal = literal.strip_prefix('\'')?.to_lowercase().replace('_', "");
    let (sign, based) = literal.split_at(usize::from(literal.starts_with('s')));
    let (width, digits) = match based.split_at_checked(1)? {
        ("b", digits) => (1, digits),
        ("o", digits) => (3, digits),
        ("h", digits) => (4, digits),
        _ => return None,
    };
    let bits = digits.chars().map(|digit| match digit {
        'x' | 'z' => Some(digit.to_string().repeat(width)),
        _ => Some(format!("{:0width$b}", digit.to_digit(1 << width)?)),
    });
    Some((sign.to_owned(), bits.collect::<Option<_>>()?))
}

/// Vivado lets a function's input be a `wire`.
pub fn drop_wire_in_functions(code: &Parsed) -> Edits {
    let (mut edits, mut is_inside) = (Edits::new(), false);
    for (at, token) in code.tokens.iter().enumerate() {
        match token.text {
            "function" | "task" => is_inside = true,
            "endfunction" | "endtask" | "endmodule" => is_inside = false,
            "wire" if is_inside && code.before(at) == "input" => {
                edits.push((token.span(), String::new()))
            }
            _ => {}
        }
    }
    edits
}

/// ISE reads `[7 - : 4]` as `[7 -: 4]`.
pub fn join_part_selects(code: &Parsed) -> Edits {
    let pairs = code.tokens.windows(2);
    let split = pairs.filter(|pair| {
        ["+", "-"].contains(&pair[0].text) && pair[1].text == ":" && pair[0].line == pair[1].line
    });
    split
        .map(|pair| {
            (
                pair[0].start..pair[1].span().end,
                format!("{}:", pair[0].text),
            )
        })
        .collect()
}

/// ISE lets a block have the name of the signal that it tests, as in `if (reset) begin : reset`.
pub fn rename_blocks(code: &Parsed) -> Edits {
    let is_label = |&at: &usize| {
        code.before(at) == ":"
            && code.before(at - 1) == "begin"
            && code.before(at - 2) == ")"
            && code.before(at - 3) == code.text(at)
    };
    let labels = (4..code.tokens.len()).filter(is_label);
    labels
        .map(|at| {
            (
                code.tokens[at].span(),
                format!("{}_block_{at}", code.text(at)),
            )
        })
        .collect()
}
