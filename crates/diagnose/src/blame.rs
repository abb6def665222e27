//! Putting an error on the pins down to the faults in the source that feed it.

use crate::locate::{Pin, behind_the_blanking, behind_the_colour};
use anyhow::Result;
use circuit::Cone;
use diagnostics::{Code, Finding};
use driver::waves::Replay;
use simulation::design::Elaboration;

/// Marks the faults that take part in a symptom, unless a line accounts for it. Says whether it did.
pub fn on_faults(
    elaboration: &Elaboration,
    replay: &Replay,
    faults: &mut [Finding],
    symptom: &mut Finding,
) -> Result<bool> {
    let has_a_rival = symptom.code == Code::NoSync
        || symptom.mismatch.is_some() && faults.iter().any(|fault| fault.is_cause);
    let is_accounted_for = symptom.location.is_some() && !has_a_rival;
    let is_serious = symptom.is_error() || symptom.code == Code::BlankScreen;
    let Some(pin) = Pin::behind(symptom).filter(|_| is_serious && !is_accounted_for) else {
        return Ok(false);
    };
    let mut cone = pin.cone(elaboration);
    let spoilt =
        |fault: &Finding, cone: &Cone| fault.spoils.iter().copied().find(|&id| cone.has(id));
    if symptom.code == Code::Blanking && elaboration.video().video_on.is_none() {
        cone = behind_the_blanking(elaboration);
    } else if pin == Pin::Colour && faults.iter().any(|fault| spoilt(fault, &cone).is_some()) {
        cone = behind_the_colour(elaboration, replay, symptom)?;
    }
    let mut first = None;
    for fault in faults {
        if let Some(signal) = spoilt(fault, &cone) {
            fault.is_cause = true;
            symptom.leads.splice(..0, fault.leads.iter().cloned());
            first.get_or_insert(signal);
        }
    }
    if let Some(signal) = first {
        let (name, pin) = (elaboration.circuit.name(signal), pin.name());
        symptom.help = Some(format!("mend `{name}` first, since it feeds {pin}"));
        (symptom.location, symptom.column) = (None, None);
    }
    Ok(first.is_some())
}
