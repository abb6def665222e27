//! What is being checked: a source, and the lab and timing that it is held to.

use super::settings::Settings;
use super::wiring::Wiring;
use anyhow::{Context, Result, bail, ensure};
use compile::Options;
use diagnostics::{Aspect, Severity};
use host::files::folder_of;
use lab::judge::Judge;
use lab::{Audience, Build, Exact, FileModel, FileRequirement, Input, Lab, SheetRow};
use ports::{Bit, Direction};
use project::Access;
use signal::Timing;
use signal::typing::Line;
use simulation::{OwnLab, Source};
use std::sync::Arc;
use text::frequency::parse_frequency;

pub struct Dut {
    pub name: String,
    pub source: Source,
    pub lab: Option<Arc<Lab>>,
    /// Set if this is our own RTL.
    pub own: Option<Build>,
    /// `None` asks only whether a monitor will show it.
    pub specified: Option<Timing>,
    pub wiring: Wiring,
    /// It earns points, so it gets no benefit of the doubt for a file that it lacks.
    is_marked: bool,
}

impl Dut {
    /// The builds of our RTL that the settings ask for, or else one `None` for a user's design.
    pub fn builds(settings: &Settings) -> Result<Vec<Option<Build>>> {
        let (Some(lab), true) = (lab_of(settings), settings.design.paths.is_empty()) else {
            return Ok(vec![None]);
        };
        let timing = settings.test.asked_timing()?;
        let is_asked_for = |build: &&Build| match &timing {
            Some(timing) => build.timing.has_counts_of(timing),
            None => build.is_routine,
        };
        let builds: Vec<_> = lab
            .builds
            .iter()
            .filter(is_asked_for)
            .cloned()
            .map(Some)
            .collect();
        if let Some(timing) = timing
            && builds.is_empty()
        {
            bail!(
                "our {} lab is built for {}, not {}; to check another design, give its PATH",
                lab.name,
                lab.timings().join(" and "),
                timing.name
            );
        }
        Ok(builds)
    }

    /// The user's design, or the first build of our RTL.
    pub fn first(settings: &Settings) -> Result<Self> {
        Self::open(settings, Self::builds(settings)?.remove(0))
    }

    pub fn open(settings: &Settings, own: Option<Build>) -> Result<Self> {
        let shared_lab = lab_of(settings);
        let lab = shared_lab.as_deref();
        let specified = specified_timing(settings.test.asked_timing()?, lab, own.as_ref());
        if let Some((file_model, timing)) = lab
            .and_then(|lab| lab.model.file_model())
            .zip(specified.as_ref())
        {
            let own = &file_model.file.timing;
            ensure!(
                own.size() == timing.size(),
                "{} is for {}, and {} has another size; leave out --timing",
                file_model.file.path.display(),
                own.name,
                timing.name
            );
        }
        let is_lab_input =
            |pin: &&String| lab.is_some_and(|lab| Wiring::role_of(lab, pin).is_some());
        let (input_pins, other_pins): (Vec<_>, Vec<_>) =
            settings.design.pin.iter().partition(is_lab_input);
        let mut options = design_options(settings, lab, &other_pins)?;
        options.labs_clock_hz = lab.map(|lab| lab.build_for(specified.as_ref()).clock_hz);
        let (name, source) = match (lab, &own) {
            (Some(lab), Some(build)) => {
                let overrides = [
                    &settings.design.pin,
                    &settings.design.param,
                    &settings.design.define,
                ]
                .iter()
                .any(|list| !list.is_empty());
                if overrides || settings.design.top.is_some() || settings.design.clock.is_some() {
                    bail!(
                        "--top, --clock, --pin, --param and --define describe your own design; give its PATH too"
                    );
                }
                let own = OwnLab {
                    rtl: settings.built_in.rtl,
                    folder: lab.rtl_folder.clone(),
                    parameter: build.parameter.clone(),
                    clock_hz: build.clock_hz,
                    depth: lab.depth,
                };
                (
                    format!("the {} lab's RTL", lab.name),
                    Source::own(own, settings.design.rtl.as_deref(), options)?,
                )
            }
            _ => (
                settings.design.name().unwrap_or_default(),
                Source::open(&settings.design.paths, options)?,
            ),
        };
        let mut dut = Self {
            is_marked: settings.is_a_submission
                || lab.is_some_and(|lab| lab.model.file_model().is_some()),
            wiring: Wiring::new(lab, source.simulator(), &input_pins)?,
            name,
            source,
            lab: shared_lab,
            own,
            specified,
        };
        dut.rest_inputs();
        Ok(dut)
    }

    /// Lets each run start with the lab's inputs released, as they are wired now.
    pub fn rest_inputs(&mut self) {
        if let Some(simulator) = self.source.simulator_mut() {
            simulator.idle.clone_from(&self.wiring.idle);
        }
    }

    /// Those of some input bits whose ports feed the colour, as far as that is known.
    pub fn reaching_the_colour(&self, mut bits: Vec<Bit>) -> Vec<Bit> {
        if let Some((design, connected)) = self.source.design()
            && let Some(elaboration) = design.elaboration(connected)
        {
            let cone = elaboration.cone(&elaboration.colour_bits());
            bits.retain(|&bit| cone.has(elaboration.slice(bit).signal));
        }
        bits
    }

    pub fn judge(&self) -> Option<Box<dyn Judge>> {
        let lab = self.lab.as_ref()?;
        lab.model
            .judge(Exact::new(lab.clone(), self.source.depth), self.audience())
    }

    pub fn file_model(&self) -> Option<&Arc<FileModel>> {
        self.lab.as_ref()?.model.file_model()
    }

    /// Frames that the design may take to show a change of an input of this width: someone else's may
    /// latch a switch once a frame, and debounce a button. A lab file allows for that by itself.
    pub fn settling_frames(&self, width: u32) -> u64 {
        match width {
            _ if self.own.is_some() || self.file_model().is_some() => 0,
            1 => 3,
            _ => 2,
        }
    }

    /// Whether the lab has a requirement about this.
    pub fn requires(&self, aspect: Aspect) -> bool {
        self.lab
            .as_ref()
            .is_some_and(|lab| lab.requirements.iter().any(|row| row.aspect == aspect))
    }

    /// The lab's inputs, if there is a lab.
    pub fn inputs(&self) -> &[Input] {
        self.lab.as_ref().map_or(&[], |lab| &lab.inputs)
    }

    pub fn audience(&self) -> Audience {
        match self.own {
            Some(_) => Audience::OurRtl,
            None => Audience::AnyDesign,
        }
    }

    /// The timing to go by until the syncs are found.
    pub fn presumed_timing(&self) -> Timing {
        self.specified.clone().unwrap_or_else(Timing::standard)
    }

    /// Of a fault that a monitor would put up with, and a lab or a timing does not.
    pub fn severity_of_a_blemish(&self) -> Severity {
        if self.specified.is_some() {
            Severity::Error
        } else {
            Severity::Warning
        }
    }

    /// The pixel clock that the lab gives a timing, or else the standard one.
    pub fn usual_pixel_hz(&self, timing: &Timing) -> f64 {
        let build = self
            .build()
            .filter(|build| build.timing.name == timing.name);
        build.map_or(timing.pixel_hz, Build::pixel_hz)
    }

    /// The build that this is, or the one that it ought to be like.
    pub fn build(&self) -> Option<&Build> {
        let lab = self.lab.as_ref()?;
        Some(
            self.own
                .as_ref()
                .unwrap_or(lab.build_for(self.specified.as_ref())),
        )
    }

    /// The lab's requirements that this design is held to.
    pub fn lab_rows(&self) -> impl Iterator<Item = &SheetRow> {
        let rows = self.lab.iter().flat_map(|lab| &lab.requirements);
        rows.filter(|row| self.own.is_some() || !row.is_ours_alone)
    }

    /// Whether the design has every input that a lab file's requirement needs.
    pub fn can_drive(&self, requirement: &FileRequirement) -> bool {
        let rows = self.lab_rows().filter(|row| row.label == requirement.label);
        rows.flat_map(|row| &row.inputs)
            .all(|input| self.wiring.has(input))
    }

    /// The inputs that those need, and for which no port was found.
    fn missing_inputs(&self) -> Vec<&Input> {
        let is_needed = |input: &Input| self.lab_rows().any(|row| row.inputs.contains(&input.name));
        self.inputs()
            .iter()
            .filter(|input| is_needed(input) && !self.wiring.has(&input.name))
            .collect()
    }

    pub fn names_of_missing_inputs(&self) -> Vec<String> {
        self.missing_inputs()
            .iter()
            .map(|input| input.name.clone())
            .collect()
    }

    pub fn notes_on_files(&self) -> Vec<String> {
        let design = self.source.design().filter(|_| self.own.is_none());
        design.map_or(Vec::new(), |(design, _)| design.notes_on_files())
    }

    /// The clock wizards for want of whose files the pixel clock cannot be marked.
    pub fn undescribed_wizards(&self) -> &[String] {
        let design = self.source.design().filter(|_| self.is_marked);
        design.map_or(&[], |(design, _)| design.undescribed_wizards())
    }

    /// Whether the lab needs a reset, and none was found.
    pub fn misses_a_reset(&self) -> bool {
        self.requires(Aspect::BlackInReset)
            && self.source.simulator().is_some()
            && self.wiring.resets.is_empty()
    }

    /// Whether the design has enough other input bits for `--pin` to name every missing input.
    pub fn may_have_missing_inputs(&self) -> bool {
        let needed: u32 = self.missing_inputs().iter().map(|input| input.width).sum();
        // A keyboard may be on pins of an `inout` port.
        let is_a_line = |input: &&Input| Line::of_role(&input.name).is_some();
        if self.missing_inputs().iter().all(is_a_line)
            && self
                .wiring
                .ports
                .iter()
                .any(|port| port.direction == Direction::Either)
        {
            return true;
        }
        self.wiring.spare_bits().len() >= needed as usize
    }

    /// Whether some port that was not recognised may be choosing the picture.
    pub fn may_have_unknown_setting(&self) -> bool {
        self.may_have_missing_inputs() && self.missing_inputs().iter().any(|input| input.width > 1)
    }
}

fn lab_of(settings: &Settings) -> Option<Arc<Lab>> {
    let ours = || {
        settings
            .design
            .paths
            .is_empty()
            .then(|| Arc::new((settings.built_in.labs)().remove(0)))
    };
    settings.loaded_lab.clone().or_else(ours)
}

/// The timing that was asked for, or else that of our own build, or else the lab's.
pub fn specified_timing(
    asked: Option<Timing>,
    lab: Option<&Lab>,
    own: Option<&Build>,
) -> Option<Timing> {
    let usual = own.or(lab.map(|lab| lab.build_for(None)));
    asked.or(usual.map(|build| build.timing.clone()))
}

fn design_options(settings: &Settings, lab: Option<&Lab>, pins: &[&String]) -> Result<Options> {
    let facts = &settings.design;
    let file = lab
        .and_then(|lab| lab.model.file_model())
        .map(|lab| &lab.file);
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let parameter = |entry: &String| {
        let parts = entry
            .split_once('=')
            .filter(|(name, value)| is_name(name.trim()) && !value.trim().is_empty());
        let (name, value) =
            parts.with_context(|| format!("--param takes NAME=VALUE, not `{entry}`"))?;
        Ok((name.trim().to_owned(), value.trim().to_owned()))
    };
    if let Some(bad) = facts
        .define
        .iter()
        .find(|entry| !entry.split('=').next().is_some_and(is_name))
    {
        bail!("--define takes NAME or NAME=VALUE, not `{bad}`");
    }
    Ok(Options {
        top: facts.top.clone(),
        lab: lab.map(|lab| lab.name.clone()),
        clock_hz: facts.clock.as_deref().map(parse_frequency).transpose()?,
        labs_clock_hz: None,
        labs_clock_is_stated: file.is_some_and(|file| file.states_a_clock),
        pins: pins.iter().map(|pin| pin.parse()).collect::<Result<_>>()?,
        parameters: facts.param.iter().map(parameter).collect::<Result<_>>()?,
        defines: facts.define.clone(),
        timeout: facts.timeout()?,
        access: Access {
            is_trusted: facts.allow_host_access,
            is_a_submission: settings.is_a_submission,
            reference: file
                .and_then(|file| Some((file.reference.clone()?, folder_of(&file.path).to_owned()))),
            journal: settings.journal.clone(),
        },
        trusts_names: false,
        watches_plls: false,
        fixes: facts.fixes.clone(),
    })
}
