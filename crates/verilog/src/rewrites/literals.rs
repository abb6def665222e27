//! Numbers that are too long for their place.

use super::Pass;
use crate::lexer::Kind;
use crate::tree::Tree;

pub(super) fn truncate_literals(tree: &Tree, pass: &mut Pass) {
    for at in numbers(tree) {
        if let Ok(size @ 1..) = tree.before(at).parse()
            && let Some(shorter) = truncated(tree.word(at), size)
        {
            pass.replace(tree.span_of(at), shorter);
        }
    }
}

pub(super) fn size_long_literals(tree: &Tree, pass: &mut Pass) {
    for at in numbers(tree) {
        let literal = tree.word(at);
        if !tree.before(at).starts_with(|c: char| c.is_ascii_digit())
            && truncated(literal, 32).is_some()
            && let Some((_, bits)) = sign_and_bits(literal)
        {
            pass.replace(tree.span_of(at), format!("{}{literal}", bits.len()));
        }
    }
}

pub(super) fn limit_shift_counts(tree: &Tree, pass: &mut Pass) {
    let is_a_count = |size: usize| {
        let operator = (0..size).rfind(|&at| !["(", "="].contains(&tree.word(at)));
        let operator = operator.unwrap_or(0);
        // As many brackets close after it as open before it, and no operator that binds tighter follows.
        let end = size + 2 + tree.words(operator..size).filter(|w| *w == "(").count();
        let shift = [tree.before(operator), tree.word(operator)];
        matches!(shift, ["<", "<"] | [">", ">"])
            && tree.words(size + 2..end).all(|word| word == ")")
            && [")", ";", "|", "&", "^", ",", ":"].contains(&tree.word(end))
    };
    let is_huge = |literal: &str| {
        let digits = literal.strip_prefix("'d");
        let decimal = digits.and_then(|digits| digits.replace('_', "").parse::<u128>().ok());
        truncated(literal, 31).is_some() || decimal.is_some_and(|count| count >> 31 > 0)
    };
    for size in numbers(tree) {
        let is_wide = tree.word(size).parse::<u32>().is_ok_and(|width| width > 32);
        if is_wide && is_huge(tree.word(size + 1)) && is_a_count(size) {
            pass.replace(tree.span(size..size + 2), "32'h7fffffff");
        }
    }
}

/// A literal's size is one token, and its base with its digits another.
fn numbers(tree: &Tree) -> impl Iterator<Item = usize> {
    tree.all().filter(|&at| tree.is(at, Kind::Number))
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
