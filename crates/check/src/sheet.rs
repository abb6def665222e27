//! The marking sheet: which requirements a check has, and how each came out.

use diagnostics::{Aspect, Code, Finding, Requirement, Score, Status};
use driver::dut::Dut;
use driver::settings::Test;
use lab::{SheetRow, sheet};
use std::collections::BTreeSet;
use text::words::list;

pub(super) struct Sheet {
    rows: Vec<SheetRow>,
    /// Whether a finding starts with its requirement's label.
    is_a_labs: bool,
}

impl Sheet {
    pub fn new(dut: &Dut, test: &Test) -> Self {
        let mut rows = match &dut.specified {
            Some(timing) => sheet::of_syncs(timing, dut.usual_pixel_hz(timing)),
            None => sheet::of_a_monitor(),
        };
        rows.extend(dut.lab_rows().cloned());
        let is_routine = dut.own.is_some() && test.set.is_empty();
        for (applies, label, aspect, text) in [
            (
                is_routine,
                "reset",
                Aspect::Reset,
                "a reset in mid-frame restarts the picture",
            ),
            (
                is_routine || test.power_up,
                "power-up",
                Aspect::PowerUp,
                "the picture does not depend on how the registers power up",
            ),
            (
                test.golden.is_some(),
                "golden",
                Aspect::Golden,
                "the frames equal the approved ones",
            ),
        ] {
            if applies {
                rows.push(SheetRow::about(label, aspect, text));
            }
        }
        Self {
            rows,
            is_a_labs: dut.lab.is_some(),
        }
    }

    fn labels(&self, aspects: &[Aspect]) -> Vec<String> {
        let rows = aspects.iter().flat_map(|aspect| {
            self.rows
                .iter()
                .filter(move |row| row.aspect == *aspect && row.codes.is_empty())
        });
        rows.map(|row| row.label.clone()).collect()
    }

    pub fn word(&self, finding: Finding) -> Finding {
        let mut labels = self.labels(&finding.aspects);
        let by_code = self
            .rows
            .iter()
            .filter(|row| row.codes.contains(&finding.code));
        labels.extend(by_code.map(|row| row.label.clone()));
        let absorbed = self.labels(&finding.absorbed);
        let is_of_every_check = |label: &String| {
            self.labels(&[Aspect::Reset, Aspect::PowerUp, Aspect::Golden])
                .contains(label)
        };
        let lead = labels
            .first()
            .cloned()
            .filter(|label| self.is_a_labs && !is_of_every_check(label));
        finding.labelled(lead.as_deref(), labels, &absorbed)
    }

    /// Each requirement, and the labels of those that were left unchecked and that a pass needs.
    pub fn mark(&self, evidence: &Evidence) -> (Vec<Requirement>, Vec<String>) {
        let errors = evidence.findings.iter().filter(|found| found.is_error());
        let failed: Vec<_> = errors
            .flat_map(|error| self.word(error.clone()).requirements)
            .collect();
        let (mut requirements, mut open) = (Vec::new(), Vec::new());
        for row in &self.rows {
            let is_wired = row
                .inputs
                .iter()
                .all(|input| evidence.dut.wiring.has(input));
            let is_hearsay =
                row.aspect == Aspect::PixelRate && !evidence.dut.undescribed_wizards().is_empty();
            let status = if failed.contains(&row.label) {
                Status::Failed
            } else if is_wired && !is_hearsay && evidence.tested.contains(&row.aspect) {
                Status::Passed
            } else {
                let gap = evidence.gap(row);
                open.extend(matches!(gap, Gap::Open(_)).then(|| row.label.clone()));
                let (Gap::Allowed(reason) | Gap::Open(reason)) = gap;
                Status::NotChecked(reason)
            };
            requirements.push(Requirement {
                label: row.label.clone(),
                text: row.text.clone(),
                status,
            });
        }
        (requirements, open)
    }
}

/// `open` are the requirements that a pass needs and that were not checked.
pub(super) fn award(
    mut score: Score,
    requirements: &[Requirement],
    open: &[String],
    falls_short: bool,
) -> Score {
    let is_met = |label: &String| {
        !open.contains(label)
            && requirements
                .iter()
                .any(|row| row.label == *label && row.status != Status::Failed)
    };
    for mark in &mut score.0 {
        mark.is_earned = mark.labels.iter().all(is_met);
    }
    // An error of no requirement, such as a sync on the wrong pin, leaves the board with no picture.
    if falls_short && score.0.iter().all(|mark| mark.is_earned) {
        score.0[0].is_earned = false;
    }
    score
}

/// What the runs came to.
pub(super) struct Evidence<'a> {
    pub dut: &'a Dut,
    pub is_narrowed: bool,
    /// `--timing` chose some of our RTL's builds, and left out the others.
    pub omits_builds: bool,
    pub tested: BTreeSet<Aspect>,
    pub findings: &'a [Finding],
}

/// Why a requirement was not checked.
enum Gap {
    /// It cannot show on the pins, the command line left it out, or it would take too long.
    Allowed(String),
    /// The design cannot pass without it.
    Open(String),
}

impl Evidence<'_> {
    fn gap(&self, row: &SheetRow) -> Gap {
        let (allowed, open) = (
            |reason: &str| Gap::Allowed(reason.to_owned()),
            |reason: &str| Gap::Open(reason.to_owned()),
        );
        let dut = self.dut;
        let has = |wanted: &dyn Fn(&Finding) -> bool| self.findings.iter().any(wanted);
        let has_errors = has(&Finding::is_error);
        let missing = dut.names_of_missing_inputs();
        let lacks_input = dut.may_have_unknown_setting()
            || row.inputs.iter().any(|input| missing.contains(input));
        match row.aspect {
            _ if !self.tested.contains(&Aspect::Signal) => open("the design gave no whole frames"),
            Aspect::PixelRate if !dut.undescribed_wizards().is_empty() => Gap::Open(format!(
                "the file that says what {} makes is missing; add the wizard's .xci, or the HDL that it wrote",
                list(dut.undescribed_wizards())
            )),
            Aspect::PixelRate if self.tested.contains(&Aspect::LineLength) => {
                allowed("the clock's frequency is unknown; give it with --clock")
            }
            Aspect::PixelRate
            | Aspect::LineLength
            | Aspect::HsyncPulse
            | Aspect::FrameLength
            | Aspect::LineAdvance
            | Aspect::VsyncPulse => open("the syncs must be steady first"),
            _ if has_errors && !self.tested.contains(&Aspect::Blanking) => {
                open("the other faults must be mended first")
            }
            Aspect::VideoOnAcross
            | Aspect::VideoOnDown
            | Aspect::VideoOnBothWays
            | Aspect::Blanking => {
                allowed("an edge of the picture is black, so video-on does not show on the pins")
            }
            _ if has(&|found| {
                found.code == Code::NotChecked && found.aspects.contains(&row.aspect)
            }) =>
            {
                allowed("waiting for it would take too long")
            }
            Aspect::Lab(_) if lacks_input => Gap::Open(format!(
                "no port is named or acts like {}; name each as in --pin {}=PORT",
                list(&missing),
                missing[0]
            )),
            _ if self.is_narrowed && row.aspect != Aspect::Golden => allowed(
                "these inputs do not exercise it; without --set the lab's own stimulus runs",
            ),
            Aspect::Lab(_) | Aspect::BlackInReset if dut.source.simulator().is_none() => {
                open("a trace does not show the inputs; say what they were with --set")
            }
            Aspect::BlackInReset if dut.misses_a_reset() => {
                open("no port is named or acts like a reset; name it with --pin reset=PORT")
            }
            _ if has_errors => open("the other faults must be mended first"),
            Aspect::Lab(_) if self.omits_builds => {
                allowed("only another build shows it; without --timing all of them run")
            }
            _ => open("the run did not show it"),
        }
    }
}
