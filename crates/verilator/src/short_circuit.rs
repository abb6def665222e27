//! Verilator writes `&&` as `&`, so all of `x >= 32 && x < 40 && y >= top && ...` is worked out for
//! every pixel, though the first test or two nearly always fail. This puts the short cut back.

use itertools::Itertools;
use text::pattern::regex;

const SIGNED: [&str; 4] = ["VL_LTS_III", "VL_LTES_III", "VL_GTS_III", "VL_GTES_III"];

/// What stands between two brackets.
#[derive(Default)]
struct Group {
    text: String,
    /// The same without spaces, and with a `?` for each inner group that is 0 or 1, and a `#` for any other.
    shape: String,
    /// Where its last `&` stands in `text`.
    and: usize,
}

/// Turns each `((a < b) & (c))` into `((a < b) ? 1 & (c) : 0)`, which has the same value and type.
/// The expressions must have no side effects.
pub(super) fn applied(code: &str) -> String {
    let pieces = regex(r#""(?:\\.|[^"\\])*"|//.*|vlSelf->|vlSelfRef\.|\s+|\w+|."#);
    let comparison = regex(r"^[\w#?]+(?:[<>]=?|[=!]=)[\w#?]+$");
    let conjunction = regex(r"^\?&[#?]{1,2}$");
    let (mut around, mut group) = (Vec::new(), Group::default());
    for piece in pieces.find_iter(code).map(|piece| piece.as_str()) {
        if piece == "(" {
            around.push(std::mem::take(&mut group));
        } else if piece == ")"
            && let Some(outer) = around.pop()
        {
            let mut inner = std::mem::replace(&mut group, outer);
            let is_a_conjunction = conjunction.is_match(&inner.shape);
            if is_a_conjunction {
                inner.text.insert_str(inner.and, "? 1 ");
                inner.text += " : 0";
            }
            let signed = SIGNED
                .iter()
                .find_map(|name| group.shape.strip_suffix(name));
            let is_a_truth =
                is_a_conjunction || signed.is_some() || comparison.is_match(&inner.shape);
            group.shape.truncate(signed.map_or(usize::MAX, str::len));
            group.shape.push(if is_a_truth { '?' } else { '#' });
            group.text += &format!("({})", inner.text);
        } else {
            match piece {
                "&" => group.and = group.text.len(),
                // Neither may be taken for a group.
                "?" | "#" => group.shape.push(':'),
                _ => {}
            }
            group.text += piece;
            if !piece.starts_with("vlSelf") {
                group.shape += piece.trim();
            }
        }
    }
    around.push(group);
    around.iter().map(|group| &group.text).join("(")
}

#[cfg(test)]
mod tests {
    use super::applied;

    #[test]
    fn what_follows_a_comparison_waits_for_it() {
        for expected in [
            "on = ((0x20U <= (IData)(vlSelf->x)) \n ? 1 & ((9U > vlSelf->y) ? 1 & (IData)(vlSelf->a) : 0) : 0);",
            "(VL_LTS_III(32, 9U, x) ? 1 & VL_GTES_III(32, 20U, x) : 0)",
            "(((a == b) ? 1 & (c) : 0) ? 1 & (d) : 0)",
        ] {
            let written = expected.replace("? 1 ", "").replace(" : 0", "");
            assert_eq!(applied(&written), expected);
        }
    }

    #[test]
    fn anything_else_stays() {
        for code in [
            "((a << b) & (c))",
            "((a >> b) & (c))",
            "((vlSelf->a) & (c))",
            "((a) & (b < c))",
            "(f(a < b) & (c))",
            "((a < b ? c : d) & (e))",
            "(((a) ? (b) : (c < d)) & (e))",
            "((a < b) & (c) | (d))",
            "((a < b) && (c))",
            "f((a < b) & (c), d)",
            "print(\"((a < b) & (c))\"); // ((a < b) & (c))\n",
            ") ((a < b) & (c",
        ] {
            assert_eq!(applied(code), code);
        }
    }
}
