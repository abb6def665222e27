//! The judge stage: one finding for each cause, whichever runs it showed in.

use crate::rules;
use crate::run::RunResult;
use diagnostics::{Aspect, Code, Finding};
use driver::Dut;
use std::collections::BTreeSet;

const OF_THE_BLANKING: [Aspect; 4] = [
    Aspect::Blanking,
    Aspect::VideoOnAcross,
    Aspect::VideoOnDown,
    Aspect::VideoOnBothWays,
];

/// The findings, and what was put to the test.
pub fn judge(dut: &Dut, results: &[RunResult]) -> (Vec<Finding>, BTreeSet<Aspect>) {
    let mut tested = BTreeSet::from_iter(results.iter().flat_map(|run| run.tested.clone()));
    if results.iter().any(|result| result.may_spill) {
        tested.retain(|aspect| !OF_THE_BLANKING.contains(aspect));
    }
    let is_lit = results.iter().any(|result| result.placement.is_some());
    let runs = || results.iter().enumerate();
    let of_the_runs = || runs().flat_map(|(run, result)| from_run(run, &result.findings));
    let mut all = rules::before_any_run(dut);
    let mut explained = Vec::from_iter(all.iter().flat_map(|found| found.aspects.clone()));
    explained.extend(of_the_runs().flat_map(|found| found.absorbed));
    for found in of_the_runs() {
        let is_explained = explained.iter().any(|it| found.aspects.first() == Some(it));
        if !(is_explained || is_lit && found.code == Code::BlankScreen) {
            add_by_cause(&mut all, unless_of_the_missing(dut, found));
        }
    }
    if let Some(lab) = dut.file_model() {
        all = lab.file.tally(&mut tested, all);
    }
    // Wrong pixels under three or more requirements have one cause, such as a dead colour pin.
    let is_pixel = |found: &Finding| found.code == Code::Pixel && found.is_error();
    if all.iter().filter(|found| is_pixel(found)).count() >= 3 {
        let mut pixels = Vec::from_iter(all.extract_if(.., |found| is_pixel(found)));
        let mut first = pixels.remove(0);
        for aspect in pixels.into_iter().flat_map(|found| found.aspects) {
            if !first.aspects.contains(&aspect) && !first.absorbed.contains(&aspect) {
                first.absorbed.push(aspect);
            }
        }
        all.push(first);
    }
    if !all.iter().any(Finding::is_error) {
        all.extend(runs().find_map(|(run, result)| from_run(run, &result.unexplained).next()));
    }
    (all, tested)
}

/// The same, or a gap if it is a stop or a failed assertion that may come of an empty box's zeros.
pub fn unless_of_the_missing(dut: &Dut, found: Finding) -> Finding {
    let has_stopped = matches!(found.code, Code::Assertion | Code::Stopped);
    match dut.source.design() {
        Some((design, _))
            if has_stopped && design.may_blame_the_missing(found.location.as_ref()) =>
        {
            let mut gap = Finding::gap(format!("a missing module may be why {}", found.message));
            gap.location = found.location;
            gap
        }
        _ => found,
    }
}

/// Marked as coming from this one of a check's runs.
pub fn from_run(run: usize, findings: &[Finding]) -> impl Iterator<Item = Finding> {
    let copies = findings.iter().cloned();
    copies.map(move |found| Finding { run, ..found })
}

/// The same fault shows in frame after frame and in run after run, and fails whatever it fails in any.
pub fn add_by_cause(findings: &mut Vec<Finding>, found: Finding) {
    match findings.iter_mut().find(|it| it.has_same_cause(&found)) {
        Some(earlier) => *earlier = earlier.clone().about(&found.aspects),
        None => findings.push(found),
    }
}
