//! Those of GHDL's errors that the vendors' tools do not make.

use super::library::{WorkLibrary, copy_name, place_in_copy};
use super::packages;
use crate::source::edits::Edits;
use crate::source::liberties::Liberty;
use diagnostics::Location;
use hdl::Tool;

/// Parts of GHDL's messages.
const MESSAGES: &[(&str, Liberty)] = &[
    (
        "requires clocked logic on else part",
        Liberty::DefaultBeforeEdge,
    ),
    (
        "is not a formal parameter",
        Liberty::ProcedureOutsideProcess,
    ),
    (
        "synchronous code does not expect else part",
        Liberty::OddClocking,
    ),
    ("with unconstrained array", Liberty::Unconstrained),
    ("ill-formed clock", Liberty::OddClocking),
    ("checked on else branch of an edge", Liberty::OddClocking),
    (
        "intermediate value of the FF is read",
        Liberty::OddClockingSomewhere,
    ),
    ("is expected instead of 'when'", Liberty::ConditionalOperand),
    ("for default port binding", Liberty::OtherTypes),
    ("identifier or character expected", Liberty::NewKeyword),
    ("\"small_int\" (due to conflicts)", Liberty::NewKeyword),
    ("identifier is expected", Liberty::NewKeyword),
    ("actual must be a static name", Liberty::ExpressionAsActual),
    ("'others' choice not allowed", Liberty::ZerosOfNoLength),
    ("'\" is not visible", Liberty::UnusedLogic),
    ("choice exclude others choice", Liberty::LooseAggregate),
    (
        "choice for an aggregate is allowed only",
        Liberty::LooseAggregate,
    ),
    ("bounds of a slice must be", Liberty::VaryingSlice),
    (
        "does not conform with specification",
        Liberty::Nonconforming,
    ),
    ("expect wait as the first statement", Liberty::LateWait),
    ("end label for an unlabeled", Liberty::StrayEndLabel),
    ("for attribute specification", Liberty::StrayAttribute),
    ("cannot extract same variable part", Liberty::MovingSlice),
    ("wait must be the last statement", Liberty::LateWait),
    ("missing wait statement at end", Liberty::LateWait),
    ("locally static", Liberty::LooseChoice),
    ("missing choice", Liberty::NoOthers),
    ("no choices for", Liberty::NoOthers),
    ("non consecutive individual association", Liberty::NoOthers),
    ("cannot associate individually with open", Liberty::NoOthers),
    ("choice is out of index range", Liberty::LooseChoice),
    ("signal assignment not allowed here", Liberty::LateWait),
    ("expect wait condition", Liberty::LateWait),
    ("wait statement must have no clauses", Liberty::LateWait),
    ("range expression out of index range", Liberty::LooseChoice),
    (
        "signals cannot be used in default value",
        Liberty::SignalInInitialValue,
    ),
    (
        "cannot use signal value during elaboration",
        Liberty::SignalInInitialValue,
    ),
    ("prefix must be", Liberty::BoundOfScalar),
    (
        "actual expression must be globally static",
        Liberty::ExpressionAsActual,
    ),
];

/// Parts of the names of GHDL's own sources, where it crashes.
const CRASHES: [(&str, Liberty); 4] = [
    ("-vhdl_objtypes", Liberty::MovingSliceSomewhere),
    ("-vhdl_expr", Liberty::MovingSliceSomewhere),
    ("netlists-builders", Liberty::OddClockingSomewhere),
    ("netlists-inference", Liberty::OddClockingSomewhere),
];

const OUT_OF_RANGE: [&str; 3] = [
    "value out of range",
    "out of bound expression",
    "static expression violates bounds",
];

#[derive(PartialEq, Eq)]
pub(super) struct Objection {
    /// In a copy.
    place: Location,
    liberty: Liberty,
}

impl Objection {
    /// `line` is one that GHDL printed. Some liberties are not taken by every tool.
    pub fn read(line: &str, tool: Tool) -> Option<Self> {
        let crash = CRASHES
            .iter()
            .find(|(part, _)| line.starts_with("raised ") && line.contains(part));
        if let Some((_, liberty)) = crash {
            // A crash has no place, so any will do.
            return Some(Self {
                place: Location::new(copy_name(0), 1),
                liberty: liberty.clone(),
            });
        }
        if line.starts_with("raised ") && line.contains("synth-vhdl_oper") {
            let liberty = Liberty::UnequalVectors(packages::in_place_of(
                "ARRAY_LESS_EQUAL ARRAY_GREATER_EQUAL",
            ));
            return Some(Self {
                place: Location::new(copy_name(0), 1),
                liberty,
            });
        }
        let is_for_ise = tool == Tool::Ise;
        let is_error = !line.contains(":warning:");
        let known = MESSAGES
            .iter()
            .find(|(part, _)| is_error && line.contains(part))
            .cloned();
        let is_unsupported = ["unhandled", "not supported", "rotation quantity"]
            .iter()
            .any(|part| line.contains(part));
        let lacking = packages::in_place_of(line);
        let liberty = if is_error && is_unsupported && !lacking.is_empty() {
            Liberty::Lacking(lacking)
        } else if let Some((_, liberty)) = known {
            liberty
        } else if is_error && OUT_OF_RANGE.iter().any(|part| line.contains(part)) {
            Liberty::OutOfRange {
                even_alone: tool != Tool::Quartus,
            }
        } else if line.contains("must be connected") && (tool != Tool::Other || !is_error) {
            // It is a warning where a component leaves out a port of its entity.
            Liberty::OpenInput(line.split('"').nth(1)?.to_lowercase())
        } else if is_error
            && [
                "of actual don't match with",
                "with actual port of mode",
                "is different from formal range",
            ]
            .iter()
            .any(|part| line.contains(part))
        {
            Liberty::Mismatch(line.split('"').nth(1)?.to_lowercase())
        } else if line.contains("multiple assignments for") {
            Liberty::SecondDriver(line.split('"').nth(1)?.to_lowercase())
        } else if line.contains("signed\" (due to conflicts)") && is_for_ise {
            Liberty::RivalPackages
        } else if line.contains("mismatching vector length") && is_for_ise {
            Liberty::Length(Some(line.rsplit(' ').next()?.parse().ok()?))
        } else {
            return None;
        };
        // GHDL may blame a line of our own packages, and this needs none.
        let anywhere =
            (liberty == Liberty::OddClockingSomewhere).then(|| Location::new(copy_name(0), 1));
        Some(Self {
            place: place_in_copy(line).or(anywhere)?,
            liberty,
        })
    }

    /// What to try if it comes again in spite of its answer.
    pub fn or_else(self, answered: &[Self], tool: Tool) -> Self {
        let liberty = match self.liberty {
            _ if !answered.contains(&self) => return self,
            Liberty::Mismatch(_) => Liberty::OtherTypes,
            Liberty::DefaultBeforeEdge => Liberty::OddClocking,
            Liberty::OutOfRange { .. } if tool == Tool::Ise => Liberty::Length(None),
            _ => return self,
        };
        Self { liberty, ..self }
    }

    pub fn answer(&self, project: &WorkLibrary, source: usize, edits: &mut Edits) {
        let all = Vec::from_iter(project.syntaxes());
        if let Some(blamed) =
            (0..all.len()).find(|&other| self.place.file.as_os_str() == copy_name(other).as_str())
        {
            self.liberty
                .mend(all[source], &all, (blamed, self.place.line), edits);
        }
    }
}
