//! ROMs that are written as a long `case`. Each becomes a memory that is filled from a file.

use super::Pass;
use crate::lexer::{Kind, tokens};
use crate::tree::{Arm, Case, Process, StatementKind, Tree};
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
        let processes = module.processes.iter();
        for process in processes.filter(|each| tree.word(each.extent.start) != "function") {
            for (extent, case) in process.cases() {
                if tree.word(extent.start) == "case"
                    && !["unique", "priority"].contains(&tree.before(extent.start))
                    && let Some(table) = Table::read(tree, process, case)
                {
                    declarations += &table.replace(tree, extent, pass);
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
        let fits = table.rows.len() >= FEWEST_ARMS
            && table.size() <= MOST_ADDRESSES
            && table.widths().iter().sum::<u32>() < u128::BITS;
        (fits && !table.changes_subject(tree, case)).then_some(table)
    }

    /// Each target looks the subject up anew, so no other may change it first.
    fn changes_subject(&self, tree: &Tree, case: &Case) -> bool {
        let blocking = self.targets.iter().filter(|each| !each.ends_with("<="));
        let mut words = blocking.flat_map(|target| tokens(target));
        self.targets.len() > 1
            && words
                .any(|word| word.kind == Kind::Word && tree.has(case.subject.clone(), &[word.text]))
    }

    /// Puts a look-up in the place of its `case`, and gives the memory's declaration.
    fn replace(&self, tree: &Tree, case: Range<usize>, pass: &mut Pass) -> String {
        let memory = format!("vgabench_table_{}", pass.tables.len());
        let file = format!("{TABLE_PREFIX}{}", pass.tables.len());
        let (size, widths) = (self.size(), self.widths());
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
        match &self.otherwise {
            Some(statement) => {
                pass.replace(
                    tree.span(case.start..statement.start),
                    format!("{test} else "),
                );
                pass.replace(tree.span(statement.end..case.end), "");
            }
            None => pass.replace(tree.span(case), format!("begin {test} end")),
        }
        let (last, fill) = (size - 1, format!("$readmemh(\"{file}\", {memory})"));
        pass.tables.push((file, self.contents(&widths)));
        format!(" reg [{top}:0] {memory} [0:{last}]; initial {fill};")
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

fn without_block(tree: &Tree, arm: &Arm) -> Range<usize> {
    let is_block = usize::from(tree.word(arm.body.start) == "begin");
    arm.body.start + is_block..arm.body.end - is_block
}

/// The targets and the values of an arm like `a <= 1;` or `begin a = 1; b = 2; end`.
fn row(tree: &Tree, process: &Process, arm: &Arm) -> Option<(Vec<String>, Vec<u128>)> {
    let (mut targets, mut values, mut rest) = (Vec::new(), Vec::new(), without_block(tree, arm));
    for statement in &process.statements[arm.statements.clone()] {
        let StatementKind::Assignment(assignment) = &statement.kind else {
            return None;
        };
        let target = rest.start..assignment.value.start;
        if tree.has(target.clone(), &["(", ";", "begin", "end"]) {
            return None;
        }
        let target = tree.spell(target);
        targets.push(target.trim().replace(" <=", "<=").replace(" =", "="));
        values.push(literal(tree, assignment.value.clone())?.0);
        rest.start = statement.extent.end;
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
