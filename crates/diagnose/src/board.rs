//! What a rule on the board looks at: the design's pins, and how its first run went.

use crate::rules::Explains;
use diagnostics::{Finding, Location};
use driver::mode::Mode;
use pinout::{Fit, Layout};
use ports::Bit;
use simulation::design::{Connected, Design, Elaboration};
use simulation::sim::Script;

pub struct Board<'a> {
    pub design: &'a Design,
    pub connected: &'a Connected,
    /// `None` if the design is too large to be followed.
    pub elaboration: Option<&'a Elaboration<'a>>,
    /// `None` if the monitor found no syncs.
    pub mode: Option<&'a Mode>,
    pub script: &'a Script,
    /// The runs' findings that no cause has taken the place of.
    pub symptoms: Vec<Finding>,
}

impl Board<'_> {
    /// The constraints, and how they fit their board, if that is known.
    pub fn fit(&self) -> Option<(&Layout, &Fit)> {
        let layout = self.connected.pinout.layout.as_ref()?;
        Some((layout, layout.fit.as_ref()?))
    }

    pub fn name(&self, bit: Bit) -> String {
        bit.name(&self.connected.simulator.ports)
    }

    /// The line that drives a pin, or else declares it.
    pub fn driver_of(&self, bit: Bit) -> Option<Location> {
        let (circuit, signal) = (
            self.elaboration?.circuit,
            self.elaboration?.signal(bit.port),
        );
        let declaration = circuit.signals[signal].place;
        match circuit.writers(signal).next() {
            Some(writer) => circuit.location(writer.place),
            None if circuit.is_converted(declaration) => None,
            None => circuit.location(declaration),
        }
    }

    /// `cause` takes the place of the symptoms that it explains, and fails what they fail.
    pub fn absorb_symptoms(&mut self, mut cause: Finding, explains: Explains) -> Finding {
        let symptoms = &mut self.symptoms;
        let explained = Vec::from_iter(symptoms.extract_if(.., |other| explains(&cause, other)));
        for symptom in explained.into_iter().filter(Finding::is_error) {
            cause = cause.about(&symptom.aspects).about(&symptom.absorbed);
        }
        cause
    }
}
