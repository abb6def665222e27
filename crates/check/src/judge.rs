//! The judge stage: one finding for each cause, whichever runs it showed in.

use crate::rules::missing_inputs;
use crate::run::{RunResult, add_by_cause};
use diagnostics::{Code, Finding};
use driver::Dut;

pub fn judge(dut: &Dut, results: &[RunResult]) -> Vec<Finding> {
    let is_lit = results.iter().any(|result| result.placement.is_some());
    let of_the_runs = results.iter().flat_map(|result| &result.findings);
    let mut all = missing_inputs(dut);
    let mut explained = Vec::from_iter(all.iter().flat_map(|found| found.aspects.clone()));
    explained.extend(of_the_runs.clone().flat_map(|found| found.absorbed.clone()));
    for found in of_the_runs.cloned() {
        let is_explained = found
            .aspects
            .first()
            .is_some_and(|chief| explained.contains(chief));
        if !(is_explained || is_lit && found.code == Code::BlankScreen) {
            add_by_cause(&mut all, found);
        }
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
        let mut unexplained = results.iter().flat_map(|result| &result.unexplained);
        all.extend(unexplained.next().cloned());
    }
    all
}
