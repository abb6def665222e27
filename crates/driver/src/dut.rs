//! What is being checked: a source, and the lab and timing that it is held to.

use crate::settings::DesignFacts;
use crate::target::by_package_pins;
use crate::wiring::pinned_input;
use crate::{Settings, Wiring};
use anyhow::{Result, bail, ensure};
use compile::{Options, Taps};
use diagnostics::Aspect;
use host::files::folder_of;
use lab::judge::Judge;
use lab::{Build, Case, FileModel, Input, Lab, SheetRow};
use pinout::Override;
use ports::{Bit, Direction, PlotPins, Port};
use project::{Access, supplied};
use signal::Timing;
use signal::typing::Line;
use simulation::{OwnLab, Source};
use std::sync::Arc;
use text::{frequency::parse_frequency, words::list};

pub struct Dut {
    pub name: String,
    pub source: Source,
    pub lab: Option<Arc<Lab>>,
    /// Set if this is our own RTL.
    pub own: Option<Build>,
    /// `None` asks only whether a monitor will show it.
    pub specified: Option<Timing>,
    pub wiring: Wiring,
}

impl Dut {
    /// The builds of our RTL that the settings ask for, or else one `None` for a user's design.
    pub fn builds(settings: &Settings) -> Result<Vec<Option<Build>>> {
        let (Some(lab), []) = (lab_of(settings), &settings.design.paths[..]) else {
            return Ok(vec![None]);
        };
        let mut builds = lab.builds.clone();
        if let Some(timing) = settings.test.asked_timing()? {
            builds.retain(|build| build.timing.has_counts_of(&timing));
            let (name, timings, asked) = (&lab.name, lab.timings().join(" and "), timing.name);
            ensure!(
                !builds.is_empty(),
                "our {name} lab is built for {timings}, not {asked}; to check another design, give its PATH"
            );
        } else {
            builds.retain(|build| build.is_routine);
        }
        Ok(builds.into_iter().map(Some).collect())
    }

    /// The user's design, or the first build of our RTL.
    pub fn first(settings: &Settings) -> Result<Self> {
        Self::open(&settings.shown_part(), Self::builds(settings)?.remove(0))
    }

    pub fn open(settings: &Settings, own: Option<Build>) -> Result<Self> {
        let (file, mut lab) = (settings.lab_file(), lab_of(settings));
        let facts = &file.map_or(settings.design.clone(), |it| settings.design.under(it));
        let asked = settings.test.asked_timing()?;
        if own.is_none() {
            lab = lab.map(|lab| lab.for_others(asked.as_ref())).transpose()?;
        }
        let specified = specified_timing(asked, lab.as_deref(), own.as_ref());
        let specified = specified.filter(|_| !file.is_some_and(|it| it.awaits_its_timing()));
        if let (Some(file), Some(asked)) = (settings.lab_file(), &specified)
            && (file.timing.size(), file.timing.is_of_cells())
                != (asked.size(), asked.is_of_cells())
        {
            let (path, own, asked) = (file.path.display(), &file.timing.name, &asked.name);
            bail!("{path} is for {own}, and {asked} has another size; leave out --timing");
        }
        let options = options(settings, facts, lab.as_deref(), specified.as_ref())?;
        let (name, source) = if let (Some(lab), Some(build)) = (&lab, &own) {
            let overrides = facts.pin.len() + facts.param.len() + facts.define.len();
            ensure!(
                overrides == 0 && facts.top.is_none() && facts.clock.is_none(),
                "--top, --clock, --pin, --param and --define describe your own design; give its PATH too"
            );
            let own = OwnLab {
                rtl: settings.built_in.rtl,
                folder: lab.rtl_folder.clone(),
                parameter: build.parameter.clone(),
                clock_hz: build.clock_hz,
                depth: lab.depth,
            };
            let source = Source::own(own, facts.rtl.as_deref(), options)?;
            (format!("the {} lab's RTL", lab.name), source)
        } else {
            let source = Source::open(&facts.paths, options)?;
            (facts.name().unwrap_or_default(), source)
        };
        let mut dut = Self {
            name,
            source,
            lab,
            own,
            specified,
            wiring: Wiring::default(),
        };
        let placed = (dut.inputs().iter()).filter_map(|it| by_package_pins(it, &dut.source));
        let pins = Vec::from_iter(placed.chain(facts.pin.clone()));
        dut.rewire(Wiring::new(dut.inputs(), dut.source.simulator(), &pins)?);
        if settings.test.timing.is_some() {
            return Ok(dut);
        }
        dut.with_the_likeliest_timing()
    }

    /// Each run then starts with the lab's inputs released, as they are wired now.
    pub fn rewire(&mut self, wiring: Wiring) {
        if let Some(simulator) = self.source.simulator_mut() {
            simulator.idle.clone_from(&wiring.idle);
        }
        self.wiring = wiring;
    }

    pub fn is_a_trace(&self) -> bool {
        self.source.simulator().is_none()
    }

    /// Whether an input can affect anything, as far as that is known.
    pub fn reads(&self, port: usize) -> bool {
        self.source
            .design()
            .is_none_or(|(design, _)| design.reads(port))
    }

    /// If its video may depend on missing modules, the words for that.
    pub fn why_unknown(&self) -> Option<String> {
        let modules = self.source.design()?.0.lack().modules.iter();
        let names = Vec::from_iter(modules.map(|name| format!("`{name}`")));
        let verb = if names.len() == 1 { "is" } else { "are" };
        let words = format!("it may depend on {}, which {verb} missing", list(&names));
        (!names.is_empty()).then_some(words)
    }

    pub fn note_on_unknown_pixels(&self) -> Option<String> {
        Some(format!(
            "a pixel is hatched in grey where {}",
            self.why_unknown()?
        ))
    }

    pub fn has_unknown_syncs(&self) -> bool {
        let design = self.source.design();
        design.is_some_and(|(design, _)| design.lack().reaches_the_syncs)
    }

    /// Whether its lab has a plot interface in place of a video signal.
    pub fn plots(&self) -> bool {
        self.specified.as_ref().is_some_and(Timing::is_of_cells)
    }

    pub(crate) fn plot_pins(&self) -> Option<&PlotPins> {
        self.source.design()?.1.plot.as_ref()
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

    pub fn shows_what_is_typed(&self) -> bool {
        let data = self.wiring.lines.get(&Line::KeyboardData);
        data.is_some_and(|&bit| !self.reaching_the_colour(vec![bit]).is_empty())
    }

    pub fn judge(&self) -> Option<Box<dyn Judge>> {
        let lab = self.lab.as_ref()?;
        Some(lab.model.judge(lab.clone(), self.source.depth))
    }

    pub fn file_model(&self) -> Option<&Arc<FileModel>> {
        self.lab.as_ref()?.model.file_model()
    }

    /// The cases of a lab file, if there is one.
    pub fn cases(&self) -> &[Case] {
        self.file_model().map_or(&[], |lab| &lab.file.cases)
    }

    /// The lab's file, if it is one of our own. Its cases hold under any inputs.
    pub fn built_in_file(&self) -> Option<&Arc<FileModel>> {
        self.file_model().filter(|lab| lab.painter.is_some())
    }

    /// Whether the lab has a requirement about this.
    pub fn requires(&self, aspect: Aspect) -> bool {
        self.lab_rows().any(|row| row.aspect == aspect)
    }

    /// The lab's inputs, if there is a lab.
    pub fn inputs(&self) -> &[Input] {
        self.lab.as_ref().map_or(&[], |lab| &lab.inputs)
    }

    /// The timing to go by until the syncs are found.
    pub(crate) fn presumed_timing(&self) -> Timing {
        self.specified.clone().unwrap_or_else(Timing::standard)
    }

    /// The pixel clock that the lab gives a timing, or else the standard one.
    pub fn usual_pixel_hz(&self, timing: &Timing) -> f64 {
        match self.build() {
            Some(build) if build.timing.name == timing.name => build.pixel_hz(),
            _ => timing.pixel_hz,
        }
    }

    /// The build that this is, or the one that it ought to be like.
    pub fn build(&self) -> Option<&Build> {
        let like = self.lab.as_ref()?.build_for(self.specified.as_ref());
        Some(self.own.as_ref().unwrap_or(like))
    }

    /// The lab's requirements that this design is held to.
    pub fn lab_rows(&self) -> impl Iterator<Item = &SheetRow> {
        self.lab.iter().flat_map(|lab| &lab.requirements)
    }

    /// Whether the design has all these inputs of the lab.
    pub fn can_drive(&self, inputs: &[String]) -> bool {
        inputs.iter().all(|input| self.wiring.has(input))
    }

    /// The inputs that some requirement needs, and for which no port was found.
    pub fn missing_inputs(&self) -> Vec<&Input> {
        let is_needed = |name| self.lab_rows().any(|row| row.inputs.contains(name));
        let needed = self.inputs().iter().filter(|input| is_needed(&input.name));
        Vec::from_iter(needed.filter(|input| !self.wiring.has(&input.name)))
    }

    pub fn names_of_missing_inputs(&self) -> Vec<&String> {
        Vec::from_iter(self.missing_inputs().iter().map(|input| &input.name))
    }

    /// Those whose package pins the design's constraints do not place, so that they are found otherwise.
    pub fn unplaced_inputs(&self) -> Vec<&String> {
        let is_unplaced = |input: &&Input| {
            !input.pins.is_empty() && by_package_pins(input, &self.source).is_none()
        };
        let unplaced = self.inputs().iter().filter(is_unplaced);
        unplaced.map(|input| &input.name).collect()
    }

    pub fn notes_on_files(&self) -> Vec<String> {
        let design = self.source.design().filter(|_| self.own.is_none());
        design.map_or(Vec::new(), |(design, _)| design.notes_on_files())
    }

    /// Whether the lab needs a reset, and none was found.
    pub fn misses_a_reset(&self) -> bool {
        self.requires(Aspect::BlackInReset) && !self.is_a_trace() && self.wiring.resets.is_empty()
    }

    /// Whether the design has enough other input bits for `--pin` to name every missing input.
    pub fn may_have_missing_inputs(&self) -> bool {
        let missing = self.missing_inputs();
        let needed: u32 = missing.iter().map(|input| input.width).sum();
        // A keyboard may be on pins of an `inout` port.
        let is_a_line = |input: &&Input| Line::of_role(&input.name).is_some();
        let is_inout = |port: &Port| port.direction == Direction::Either;
        missing.iter().all(is_a_line) && self.wiring.ports.iter().any(is_inout)
            || self.wiring.spare_bits().len() >= needed as usize
    }

    /// Whether some port that was not recognised may be choosing the picture.
    pub fn may_have_unknown_setting(&self) -> bool {
        self.may_have_missing_inputs() && self.missing_inputs().iter().any(|input| input.width > 1)
    }
}

fn lab_of(settings: &Settings) -> Option<Arc<Lab>> {
    if settings.loaded_lab.is_none() && settings.design.paths.is_empty() {
        return Some(Arc::new(settings.built_in.labs[0]()));
    }
    settings.loaded_lab.clone()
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

fn options(
    settings: &Settings,
    facts: &DesignFacts,
    lab: Option<&Lab>,
    timing: Option<&Timing>,
) -> Result<Options> {
    let file = settings.lab_file();
    let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let is_name = |name: &str| !name.is_empty() && name.chars().all(is_letter);
    for entry in &facts.define {
        if !entry.split('=').next().is_some_and(is_name) {
            bail!("--define takes NAME or NAME=VALUE, not `{entry}`");
        }
    }
    let parameter = |entry: &String| match entry.split_once('=') {
        Some((name, value)) if is_name(name.trim()) && !value.trim().is_empty() => {
            Ok((name.trim().to_owned(), value.trim().to_owned()))
        }
        _ => bail!("--param takes NAME=VALUE, not `{entry}`"),
    };
    let is_left = |pin: &&String| lab.is_none_or(|lab| pinned_input(&lab.inputs, pin).is_none());
    let plot = file.and_then(|file| file.target.picture.plot_ports());
    let colour = file.and_then(|file| file.target.picture.rgb.as_ref().filter(|_| plot.is_some()));
    let colour = colour.map(|port| format!("rgb={port}"));
    let pins = facts.pin.iter().filter(is_left).chain(&colour);
    let pins: Vec<Override> = pins.map(|pin| pin.parse()).collect::<Result<_>>()?;
    let of_the_video = pins.iter().filter(|pin| pin.is_for_the_video());
    let mut tapped = Vec::from_iter(
        of_the_video
            .flat_map(Override::port_names)
            .map(str::to_owned),
    );
    for selection in plot.iter().flat_map(|it| [&it.x, &it.y, &it.plot]) {
        tapped.extend(selection.split('[').next().map(str::to_owned));
    }
    let at = file.and_then(|file| file.target.picture.at.clone());
    let supplied = file.map(|file| supplied::copies_of(&file.target.supplied));
    let starter = file.map(|file| supplied::copies_of(&file.target.starter));
    let has_no_clock_yet = file.is_some_and(|it| it.awaits_its_timing() && !it.states_a_clock);
    let timed = lab.filter(|_| !has_no_clock_yet);
    Ok(Options {
        top: facts.top.clone(),
        may_be_inner: file.is_some_and(|file| file.has_own_top),
        is_a_sync_module: match file {
            Some(file) if file.awaits_measurement() => None,
            Some(file) => Some(file.is_of_a_sync_module()),
            None => lab.map(|_| false),
        },
        taps: at.map(|module| Taps {
            module,
            ports: tapped,
        }),
        lab: lab.map(|lab| lab.name.clone()),
        clock_hz: facts.clock.as_deref().map(parse_frequency).transpose()?,
        labs_clock_hz: timed.map(|lab| lab.build_for(timing).clock_hz),
        labs_clock_is_stated: file.is_some_and(|file| file.states_a_clock),
        plot,
        pins,
        parameters: facts.param.iter().map(parameter).collect::<Result<_>>()?,
        defines: facts.define.clone(),
        timeout: facts.timeout()?,
        access: Access {
            is_trusted: facts.allow_host_access,
            is_a_submission: settings.is_a_submission,
            reference: file
                .and_then(|file| Some((file.reference.clone()?, folder_of(&file.path).to_owned()))),
            supplied: supplied.transpose()?.flatten(),
            starter: starter.transpose()?.flatten(),
            journal: settings.journal.clone(),
        },
        fixes: facts.fixes.clone(),
        watched: facts.watched.clone(),
        prints: facts.prints,
        is_followed: facts.is_followed,
        receives: facts.receives,
        shows_lamps: facts.shows_lamps,
        ..Options::default()
    })
}
