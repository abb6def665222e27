//! ROMs that are written as a long `case`. Each becomes a memory that is filled from a file.

use super::Pass;
use crate::lexer::{Kind, tokens};
use crate::tree::{Arm, Case, Process, Tree};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

/// What the names of those files start with.
pub const TABLE_PREFIX: &str = "vgabench-table-";
const FEWEST_ARMS: usize = 100;
const MOST_ADDRESSES: u128 = 1 << 23;

/// A `case` whose arms all give numbers to the same targets.
#[derive(Default)]
struct Table {
    /// Each with its operator, as in `q <=`.
    targets: Vec<String>,
    rows: BTreeMap<u128, Vec<u128>>,
    /// The highest address.
    last: u128,
    /// Of the widest label.
    label_width: u32,
    /// Unless every label is a plain decimal.
    is_unsigned: bool,
    /// The statement of `default`.
    otherwise: Option<Range<usize>>,
}

pub(super) fn look_up_cases(tree: &Tree, pass: &mut Pass) {
    for module in tree.modules() {
        let mut declarations = String::new();
        // A function may be called for a constant, before any file is read.
        for process in (module.processes.iter()).filter(|each| each.keyword != "function") {
            for case in &process.cases {
                if tree.word(case.extent.start) == "case"
                    && !["unique", "priority"].contains(&tree.before(case.extent.start))
                    && let Some(table) = Table::read(tree, process, case)
                {
                    declarations += &table.replace(tree, case.extent.clone(), pass);
                }
            }
        }
        if !declarations.is_empty() {
            let end = tree.find(module.ports..module.extent.end, &[";"]);
            pass.replace(tree.span_of(end), format!(";{declarations}"));
        }
    }
}

impl Table {
    fn read(tree: &Tree, process: &Process, case: &Case) -> Option<Self> {
        let mut table = Self::default();
        for arm in &case.arms {
            if arm.is_default {
                let nests = ["begin", "if", "case", "casez", "casex", "for"];
                if tree.has(without_block(tree, arm), &nests) {
                    return None;
                }
                table.otherwise = Some(arm.body.clone());
                continue;
            }
            let (targets, values) = row(tree, process, arm)?;
            if table.rows.is_empty() {
                table.targets = targets;
            } else if table.targets != targets {
                return None;
            }
            for label in &arm.labels {
                let (address, width) = literal(tree, label.clone())?;
                table.label_width = table.label_width.max(width.unwrap_or(32));
                table.is_unsigned |= width.is_some();
                table.rows.entry(address).or_insert_with(|| values.clone());
            }
        }
        let (&last, _) = table.rows.last_key_value()?;
        let fits = table.rows.len() >= FEWEST_ARMS
            && last < MOST_ADDRESSES
            && table.widths().iter().sum::<u32>() < u128::BITS;
        // Each target looks the subject up anew, so no other may change it first.
        let blocking = table.targets.iter().filter(|each| !each.ends_with("<="));
        let words = blocking.flat_map(|target| tokens(target));
        let names = Vec::from_iter(words.filter(|it| it.kind == Kind::Word).map(|it| it.text));
        let changes_subject = table.targets.len() > 1 && tree.has(case.subject.clone(), &names);
        (fits && !changes_subject).then_some(Self { last, ..table })
    }

    /// Puts a look-up in the place of its `case`, and gives the memory's declaration.
    fn replace(&self, tree: &Tree, case: Range<usize>, pass: &mut Pass) -> String {
        let memory = format!("vgabench_table_{}", pass.tables.len());
        let file = format!("{TABLE_PREFIX}{}", pass.tables.len());
        let (last, size, widths) = (self.last, self.last + 1, self.widths());
        // The subject is widened as the labels would widen it, and by nothing around it.
        let subject = tree.spell(case.start + 1..tree.skip(case.start + 1));
        let address = if self.is_unsigned {
            format!("$unsigned({subject} + {}'d0)", self.label_width)
        } else {
            format!("({subject} + 0)")
        };
        let (mut statements, mut top) = (String::new(), 0);
        for (target, width) in self.targets.iter().zip(&widths) {
            statements += &format!("{target} {memory}[{address}][{top} +: {width}]; ");
            top += width;
        }
        let is_listed =
            format!("{address} >= 0 && {address} < {size} && {memory}[{address}][{top}]");
        let test = format!("if ({is_listed}) begin {statements}end");
        if let Some(Range { start, end }) = self.otherwise {
            replace_lines(tree, case.start..start, format!("{test} else "), pass);
            replace_lines(tree, end..case.end, String::new(), pass);
        } else {
            replace_lines(tree, case, format!("begin {test} end"), pass);
        }
        pass.tables.push((file.clone(), self.contents(&widths)));
        format!(" reg [{top}:0] {memory} [0:{last}]; initial $readmemh(\"{file}\", {memory});")
    }

    fn widths(&self) -> Vec<u32> {
        let bits = |index: usize| self.rows.values().fold(1, |all, row| all | row[index]);
        Vec::from_iter((0..self.targets.len()).map(|index| bits(index).ilog2() + 1))
    }

    /// Each word has the first target's value at the bottom, and a 1 at the top if an arm gives it.
    fn contents(&self, widths: &[u32]) -> String {
        let pack = |row: &Vec<u128>| {
            let values = row.iter().zip(widths);
            values.rfold(1, |word, (value, width)| word << width | value)
        };
        let mut text = String::new();
        for address in 0..=self.last {
            let _ = writeln!(text, "{:x}", self.rows.get(&address).map_or(0, pack));
        }
        text
    }
}

/// The line markers among these tokens stay, or arms from an `include` would shift all later lines.
fn replace_lines(tree: &Tree, tokens: Range<usize>, mut text: String, pass: &mut Pass) {
    let Range { mut start, end } = tree.span(tokens);
    for line in tree.text()[start..end].split_inclusive('\n') {
        if !line.starts_with("`line ") {
            pass.replace(start..start + line.len(), std::mem::take(&mut text));
        }
        start += line.len();
    }
}

fn without_block(tree: &Tree, arm: &Arm) -> Range<usize> {
    let is_block = usize::from(tree.word(arm.body.start) == "begin");
    arm.body.start + is_block..arm.body.end - is_block
}

/// The targets and the values of an arm like `a <= 1;` or `begin a = 1; b = 2; end`.
fn row(tree: &Tree, process: &Process, arm: &Arm) -> Option<(Vec<String>, Vec<u128>)> {
    let (mut targets, mut values, mut rest) = (Vec::new(), Vec::new(), without_block(tree, arm));
    for assignment in &process.assignments[arm.assignments.clone()] {
        let target = rest.start..assignment.value.start;
        if tree.has(target.clone(), &["(", ";", "begin", "end"]) {
            return None;
        }
        let target = tree.spell(target);
        targets.push(target.trim().replace(" <=", "<=").replace(" =", "="));
        values.push(literal(tree, assignment.value.clone())?.0);
        rest.start = assignment.extent.end;
    }
    let is_whole = rest.is_empty() && !targets.is_empty() && !arm.labels.is_empty();
    is_whole.then_some((targets, values))
}

/// The value and the width of `12`, `'hF` or `4'b0101`, but of nothing with a sign or an `x`. A plain
/// decimal has no width, and is signed.
fn literal(tree: &Tree, range: Range<usize>) -> Option<(u128, Option<u32>)> {
    let digits = |text: &str, radix| u128::from_str_radix(&text.replace('_', ""), radix).ok();
    let words = Vec::from_iter(tree.words(range));
    let size = digits(words.first()?, 10).filter(|size| *size < 1 << 31);
    let (base, written) = match words[usize::from(size.is_some())..] {
        [] => return Some((size?, None)),
        [based] => based.split_at_checked(2)?,
        [base, written] => (base, written),
        _ => return None,
    };
    let radix = match base {
        "'b" | "'B" => 2,
        "'o" | "'O" => 8,
        "'d" | "'D" => 10,
        "'h" | "'H" => 16,
        _ => return None,
    };
    let width = Some(size.unwrap_or(32) as u32).filter(|width| (1..u128::BITS).contains(width))?;
    Some((digits(written, radix)? & ((1 << width) - 1), Some(width)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn arms_from_an_included_file_shift_no_later_line() {
        let arms = String::from_iter((0..100).map(|n| format!("{n}: q = {n};\n")));
        let arms = format!("`line 1 \"arms.vh\" 1\n{arms}`line 3 \"m.v\" 0");
        let text = format!("module m; always @* case (a)\n{arms}\nendcase endmodule");
        let adapted = crate::rewrites::adapt(text, &[], |_, _| None);
        let text = adapted.tree.text();
        let last = crate::markers::Markers::of(text).locate(text.lines().count());
        assert_eq!((adapted.tables.len(), &*last.to_string()), (1, "m.v:3"));
    }
}
