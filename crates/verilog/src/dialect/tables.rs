//! ROMs that are written as a long `case`, as image converters write them. Verilator and the C++
//! compiler take minutes over those, so each becomes a memory that is filled from a file.

use super::code::{Edits, Parsed};
use crate::lexer::tokens;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

/// What the names of those files start with.
pub const FILE_PREFIX: &str = "vgabench-table-";
const FEWEST_ARMS: usize = 100;
const MOST_ADDRESSES: u128 = 1 << 23;

/// A number that is written out.
#[derive(Clone, Copy)]
struct Literal {
    value: u128,
    /// `None` for a plain decimal, which is signed.
    width: Option<u32>,
}

/// A `case` whose arms all give numbers to the same targets.
#[derive(Default)]
struct Table {
    /// Each with its operator, as in `q <=`.
    targets: Vec<String>,
    rows: BTreeMap<u128, Vec<u128>>,
    /// Of the widest label.
    label_width: u32,
    /// Unless every label is a plain decimal.
    is_unsigned: bool,
    /// The statement of `default`.
    otherwise: Option<Range<usize>>,
    end: usize,
}

/// The edits, and the name and the text of each file.
pub fn of_cases(code: &Parsed) -> (Edits, Vec<(String, String)>) {
    let (mut edits, mut files) = (Edits::new(), Vec::new());
    for module in &code.modules {
        let (mut declarations, mut is_in_function) = (String::new(), false);
        for at in module.extent.clone() {
            // A function may be called for a constant, before any file is read.
            is_in_function =
                (is_in_function || code.text(at) == "function") && code.text(at) != "endfunction";
            let is_case = code.text(at) == "case"
                && code.text(at + 1) == "("
                && !["unique", "priority"].contains(&code.before(at));
            let Some(table) = (is_case && !is_in_function)
                .then(|| Table::read(code, code.skip(at + 1)))
                .flatten()
            else {
                continue;
            };
            let is_a_target = |at: usize| {
                let mut blocking = table
                    .targets
                    .iter()
                    .filter(|target| !target.ends_with("<="));
                code.is_word(at)
                    && blocking.any(|target| {
                        tokens(target)
                            .iter()
                            .any(|token| token.text == code.text(at))
                    })
            };
            // Each target looks the subject up anew, so none may change it.
            if table.targets.len() > 1 && (at + 1..code.skip(at + 1)).any(is_a_target) {
                continue;
            }
            let (memory, file) = (
                format!("vgabench_table_{}", files.len()),
                format!("{FILE_PREFIX}{}", files.len()),
            );
            let (size, widths) = (table.size(), table.widths());
            let top = widths.iter().sum::<u32>();
            declarations += &format!(
                " reg [{top}:0] {memory} [0:{}]; initial $readmemh(\"{file}\", {memory});",
                size - 1
            );
            // The subject is widened as the labels would widen it, and by nothing around it.
            let (subject, width) = (code.spell(at + 1..code.skip(at + 1)), table.label_width);
            let address = if table.is_unsigned {
                format!("$unsigned({subject} + {width}'d0)")
            } else {
                format!("({subject} + 0)")
            };
            let (mut statements, mut start) = (String::new(), 0);
            for (target, width) in table.targets.iter().zip(&widths) {
                statements += &format!("{target} {memory}[{address}][{start} +: {width}]; ");
                start += width;
            }
            let test = format!(
                "if ({address} >= 0 && {address} < {size} && {memory}[{address}][{top}]) begin {statements}end"
            );
            match &table.otherwise {
                Some(statement) => {
                    edits.push((code.span(at..statement.start), format!("{test} else ")));
                    edits.push((code.span(statement.end..table.end + 1), String::new()));
                }
                None => edits.push((code.span(at..table.end + 1), format!("begin {test} end"))),
            }
            files.push((file, table.contents(&widths)));
        }
        if !declarations.is_empty() {
            let end = code.find(module.ports, &[";"]);
            edits.push((code.span(end..end + 1), format!(";{declarations}")));
        }
    }
    (edits, files)
}

impl Table {
    /// From its first arm on.
    fn read(code: &Parsed, mut at: usize) -> Option<Self> {
        let mut table = Self::default();
        while code.text(at) != "endcase" {
            if code.text(at) == "default" {
                let start = at + 1 + usize::from(code.text(at + 1) == ":");
                at = match code.text(start) {
                    "begin" => code.find(start, &["end"]),
                    _ => code.find(start, &[";"]),
                } + 1;
                let first = start + usize::from(code.text(start) == "begin");
                let nests = ["begin", "if", "case", "casez", "casex", "for"];
                if (first..at).any(|at| nests.contains(&code.text(at))) {
                    return None;
                }
                table.otherwise = Some(start..at);
                continue;
            }
            let mut labels = vec![literal(code, &mut at)?];
            while code.text(at) == "," {
                at += 1;
                labels.push(literal(code, &mut at)?);
            }
            let (targets, values) = assignments(code, &mut at)?;
            if table.rows.is_empty() {
                table.targets = targets;
            } else if table.targets != targets {
                return None;
            }
            for label in labels {
                table.label_width = table.label_width.max(label.width.unwrap_or(32));
                table.is_unsigned |= label.width.is_some();
                table
                    .rows
                    .entry(label.value)
                    .or_insert_with(|| values.clone());
            }
        }
        table.end = at;
        let fits = table.rows.len() >= FEWEST_ARMS
            && table.size() <= MOST_ADDRESSES
            && table.widths().iter().sum::<u32>() < u128::BITS;
        fits.then_some(table)
    }

    fn size(&self) -> u128 {
        self.rows
            .keys()
            .next_back()
            .map_or(0, |last| last.saturating_add(1))
    }

    fn widths(&self) -> Vec<u32> {
        let width = |index: usize| {
            self.rows
                .values()
                .fold(1, |all, row| all | row[index])
                .ilog2()
                + 1
        };
        (0..self.targets.len()).map(width).collect()
    }

    /// Each word has the first target's value at the bottom, and a 1 at the top if an arm gives it.
    fn contents(&self, widths: &[u32]) -> String {
        let mut text = String::new();
        for address in 0..self.size() {
            let pack = |row: &Vec<u128>| {
                row.iter()
                    .zip(widths)
                    .rfold(1, |word, (value, width)| word << width | value)
            };
            let _ = writeln!(text, "{:x}", self.rows.get(&address).map_or(0, pack));
        }
        text
    }
}

/// Reads `: a <= 1;` or `: begin a = 1; b = 2; end`.
fn assignments(code: &Parsed, at: &mut usize) -> Option<(Vec<String>, Vec<u128>)> {
    let is_block = code.text(*at + 1) == "begin";
    let (mut targets, mut values) = (Vec::new(), Vec::new());
    if code.text(*at) != ":" {
        return None;
    }
    *at += 1 + usize::from(is_block);
    loop {
        let equals = code.find(*at, &["=", ";"]);
        let is_plain = (*at..equals).all(|at| !["(", "begin", "end"].contains(&code.text(at)));
        if code.text(equals) != "=" || !is_plain {
            return None;
        }
        targets.push(
            code.spell(*at..equals + 1)
                .trim()
                .replace(" <=", "<=")
                .replace(" =", "="),
        );
        *at = equals + 1;
        values.push(literal(code, at)?.value);
        if code.text(*at) != ";" {
            return None;
        }
        *at += 1;
        if !is_block || code.text(*at) == "end" {
            *at += usize::from(is_block);
            return Some((targets, values));
        }
    }
}

/// Reads `12`, `'hF` or `4'b0101`, but nothing with a sign or an `x`.
fn literal(code: &Parsed, at: &mut usize) -> Option<Literal> {
    let digits = |text: &str, radix| u128::from_str_radix(&text.replace('_', ""), radix).ok();
    let size = digits(code.text(*at), 10).filter(|size| *size < 1 << 31);
    *at += usize::from(size.is_some());
    let Some(based) = code.text(*at).strip_prefix('\'') else {
        return Some(Literal {
            value: size?,
            width: None,
        });
    };
    let (base, mut written) = based.split_at_checked(1)?;
    if written.is_empty() {
        *at += 1;
        written = code.text(*at);
    }
    *at += 1;
    let radix = [("b", 2), ("o", 8), ("d", 10), ("h", 16)]
        .into_iter()
        .find(|(letter, _)| base.eq_ignore_ascii_case(letter))?
        .1;
    let width = Some(size.unwrap_or(32) as u32).filter(|width| (1..u128::BITS).contains(width))?;
    Some(Literal {
        value: digits(written, radix)? & ((1 << width) - 1),
        width: Some(width),
    })
}
