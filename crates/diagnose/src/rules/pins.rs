//! Ports that the constraint files put on the wrong pin, or on none.

use crate::board::Board;
use diagnostics::{Code, Finding, Location, Severity};
use host::files::extension;
use pinout::{CHANNEL_ROLES, Fit, Layout, Placed, SYNC_ROLES, write_bits};
use ports::{Bit, Port};
use text::words::list;

struct Pins<'a> {
    board: &'a Board<'a>,
    layout: &'a Layout,
    ports: &'a [Port],
}

/// A bit that needs a pin.
struct Need<'a> {
    bit: Bit,
    /// What the pin is for, as in "the Basys3's hsync".
    role: &'static str,
    /// The pins that would do, the usual one first. Empty on an unknown board.
    pins: Vec<&'a String>,
}

pub fn check(board: &mut Board) -> Vec<Finding> {
    let Some(layout) = &board.connected.pinout.layout else {
        return Vec::new();
    };
    let pins = Pins {
        board,
        layout,
        ports: &board.connected.simulator.ports,
    };
    let (needs, colours) = (pins.needs(), pins.stray_colours());
    let wrong_pin = |need, severity| pins.wrong_pin(need, severity);
    let mut findings = pins.without_pins(&needs, Severity::Error);
    findings.extend(pins.dropped(&needs));
    findings.extend(needs.iter().flat_map(|one| wrong_pin(one, Severity::Error)));
    findings.extend(pins.exchanged_colours().or_else(|| pins.reversed_bits()));
    for colour in &colours {
        findings.extend(wrong_pin(colour, Severity::Warning));
    }
    findings.extend(pins.without_pins(&colours, Severity::Warning));
    findings
}

fn need<'a>(bit: Bit, role: &'static str, pins: impl IntoIterator<Item = &'a String>) -> Need<'a> {
    let pins = pins.into_iter().collect();
    Need { bit, role, pins }
}

impl<'a> Pins<'a> {
    /// The syncs, and the clock if one input is plainly it.
    fn needs(&self) -> Vec<Need<'a>> {
        let (connected, fit) = (self.board.connected, self.layout.fit.as_ref());
        let (syncs, mut needs) = ([connected.video.hsync, connected.video.vsync], Vec::new());
        for (axis, bit) in syncs.into_iter().flatten().enumerate() {
            let pin = fit.map(|fit| fit.connector.syncs()[axis]);
            needs.push(need(bit, SYNC_ROLES[axis], pin));
        }
        let mut clocks = Vec::from_iter(connected.pinout.clocks.iter().map(|clock| clock.bit));
        if clocks.len() > 1 {
            clocks.retain(|bit| connected.glue.clocks.contains(bit));
        }
        if let [bit] = clocks[..] {
            let pins = fit.into_iter().flat_map(|Fit { board, .. }| {
                let oscillators = board.oscillators.iter().map(|oscillator| &oscillator.pin);
                oscillators.chain(&board.other_clocks)
            });
            needs.push(need(bit, "oscillator", pins));
        }
        needs
    }

    /// The colour's bits that are not on the connector, as long as that has a pin left for them.
    /// On an unknown board any may be.
    fn stray_colours(&self) -> Vec<Need<'a>> {
        let Some(fit) = &self.layout.fit else {
            let bits = self.board.connected.video.colour.concat().into_iter();
            return bits.map(|bit| need(bit, "colour", None)).collect();
        };
        let mut needs = Vec::new();
        for (channel, bits) in self.layout.named.colour.iter().enumerate() {
            let pins = fit.connector.colour()[channel].iter();
            let free = pins.filter(|pin| self.layout.on(pin).is_none());
            let strays = bits.iter().filter(|bit| !fit.video.bits().contains(bit));
            for (&bit, pin) in strays.zip(free) {
                needs.push(need(bit, CHANNEL_ROLES[channel], [pin]));
            }
        }
        needs
    }

    /// The statement for a bit, if Vivado will not take it because its letters' case differs.
    fn miscased(&self, bit: Bit) -> Option<&Placed> {
        let placed = self.layout.placed.get(&bit)?;
        let is_exact = placed.port.starts_with(&self.ports[bit.port].name);
        let is_vivado = extension(&placed.location.file) == "xdc";
        (is_vivado && !self.board.design.is_vhdl() && !is_exact).then_some(placed)
    }

    /// The statement that was meant for a bit, and names something else.
    fn misnamed(&self, need: &Need) -> Option<&Placed> {
        let is_a_mark = |c: char| !c.is_alphanumeric();
        let plain = |name: &str| name.to_lowercase().replace(is_a_mark, "");
        let is_meant = |stranger: &&Placed| {
            need.pins.first() == Some(&&stranger.pin)
                || plain(&stranger.port) == plain(&need.bit.name(self.ports))
        };
        let stranger = self.layout.strangers.iter().find(is_meant);
        stranger.or(self.miscased(need.bit))
    }

    /// A statement that names no port is an error, whatever the `severity` of a missing one.
    fn without_pins(&self, needs: &[Need], severity: Severity) -> Vec<Finding> {
        let lacks_one = |need: &&Need| {
            self.layout.pinless.contains(&need.bit) || self.miscased(need.bit).is_some()
        };
        let pinless = needs.iter().filter(lacks_one);
        let (misnamed, absent): (Vec<_>, _) = pinless.partition(|one| self.misnamed(one).is_some());
        let have_no_pin = |needs: &[&Need]| {
            let names = Vec::from_iter(needs.iter().map(|need| self.board.name(need.bit)));
            let verb = if needs.len() == 1 { "has" } else { "have" };
            format!("{} {verb} no pin", list(&names))
        };
        let mut findings = Vec::new();
        if let Some(first) = misnamed.first()
            && let Some(Placed { port, location, .. }) = self.misnamed(first)
        {
            let (top, outcome) = (self.board.design.top_name(), have_no_pin(&misnamed));
            let message = format!("`{top}` has no port `{port}`, so {outcome}");
            let help = format!(
                "write {} here, or rename the port",
                self.board.name(first.bit)
            );
            let finding = Finding::error(Code::Constraint, message).help(help);
            findings.push(finding.on_line(location.clone()));
        }
        if let Some(first) = absent.first() {
            let message = format!("{} in {}", have_no_pin(&absent), self.layout.file.display());
            let mut finding = Finding::new(severity, Code::Constraint, message);
            finding.location = self.commented_line(first);
            if finding.location.is_some() {
                finding = finding.help("this line is still a comment");
            } else if let (Some(fit), Some(pin)) = (&self.layout.fit, first.pins.first()) {
                let (board, name) = (&fit.board.name, self.board.name(first.bit));
                finding = finding.help(format!("on the {board}, {name} belongs on {pin}"));
            }
            findings.push(finding);
        }
        findings
    }

    /// One finding for all commands that a `#` spoils, which is an error if the picture needs one.
    fn dropped(&self, needs: &[Need]) -> Option<Finding> {
        let all = &self.layout.dropped;
        let is_needed = |port| needs.iter().any(|need| need.bit.port == port);
        let vital = all.iter().find(|(port, _)| is_needed(*port));
        let (port, location) = vital.or(all.first())?;
        let mut message = format!(
            "a `#` after a Tcl command starts no comment: Vivado takes it for one more argument, and drops this constraint on `{}`",
            self.ports[*port].name
        );
        if all.len() > 1 {
            message += &format!(", and {} more like it", all.len() - 1);
        }
        let severity = vital.map_or(Severity::Warning, |_| Severity::Error);
        let finding = Finding::new(severity, Code::Constraint, message)
            .help("write `;#`, or give the comment a line of its own");
        Some(finding.on_line(location.clone()))
    }

    /// The line that would place a bit, were it not a comment.
    fn commented_line(&self, need: &Need) -> Option<Location> {
        const PLACING: [&str; 4] = ["package_pin", "loc", "set_io", "set_location_assignment"];
        let port = &self.ports[need.bit.port];
        let wanted = match need.pins.first() {
            Some(pin) => pin.to_lowercase(),
            None if port.width == 1 => port.name.to_lowercase(),
            None => return None,
        };
        let is_it = |line: &str| {
            let words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
            let has = |word: &str| words.clone().any(|other| other.to_lowercase() == word);
            line.trim_start().starts_with('#') && has(&wanted) && PLACING.into_iter().any(has)
        };
        let text = text::read(&self.layout.file).ok()?;
        let line = text.lines().position(is_it)?;
        Some(Location::new(&self.layout.file, line + 1))
    }

    fn wrong_pin(&self, need: &Need, severity: Severity) -> Option<Finding> {
        let Placed { pin, location, .. } = self.layout.placed.get(&need.bit)?;
        let message = format!(
            "{} is on pin {}, but the {}'s {} is on {}",
            self.board.name(need.bit),
            // Without the maker's name, which keeps it apart from other makers' pins.
            pin.rsplit(' ').next()?,
            self.layout.fit.as_ref()?.board.name,
            need.role,
            need.pins.first()?
        );
        let finding = Finding::new(severity, Code::Constraint, message).on_line(location.clone());
        (!need.pins.contains(&pin)).then_some(finding)
    }

    /// The channels whose ports say which they are.
    fn named_channels(&self) -> impl Iterator<Item = (usize, &Vec<Bit>)> {
        let named = &self.layout.named;
        let channels = named.colour.iter().enumerate();
        channels.filter(|_| !named.order_is_guessed)
    }

    fn exchanged_colours(&self) -> Option<Finding> {
        let fit = self.layout.fit.as_ref()?;
        let (mut strays, mut clauses) = (Vec::new(), Vec::new());
        for (channel, bits) in self.named_channels() {
            for (other, wired) in fit.video.colour.iter().enumerate() {
                let here = Vec::from_iter(bits.iter().copied().filter(|bit| wired.contains(bit)));
                if other != channel && !here.is_empty() {
                    let name = write_bits(&here, self.ports);
                    clauses.push(format!("`{name}` is on {} pins", CHANNEL_ROLES[other]));
                    strays.extend(here);
                }
            }
        }
        let (board, clauses) = (&fit.board.name, list(&clauses));
        let message = format!("the colours' pins are exchanged: on the {board}, {clauses}");
        let finding = Finding::warning(Code::Constraint, message)
            .help("the picture was taken as the board would show it");
        Some(finding.on_line(self.layout.placed[strays.first()?].location.clone()))
    }

    fn reversed_bits(&self) -> Option<Finding> {
        let fit = self.layout.fit.as_ref()?;
        self.named_channels().find_map(|(channel, bits)| {
            let wired = &fit.video.colour[channel];
            let in_order = Vec::from_iter(bits.iter().filter(|bit| wired.contains(bit)));
            // Which end of `[0:3]`, or of separate ports, is meant to weigh most cannot be told.
            let is_plain = |bit: &Bit| bit.port == bits[0].port && !self.ports[bit.port].ascending;
            if !bits.iter().all(is_plain) {
                return None;
            }
            let (lesser, greater) = wired.iter().zip(in_order).find(|(is, meant)| is != meant)?;
            let message = format!(
                "bits are exchanged: {} is on a more significant pin of the {}'s {} than {}",
                self.board.name(*lesser),
                fit.board.name,
                CHANNEL_ROLES[channel],
                self.board.name(*greater)
            );
            let pins = fit.connector.colour()[channel].join(", ");
            let help = format!("from the most significant down, its pins are {pins}");
            let finding = Finding::warning(Code::Constraint, message).help(help);
            Some(finding.on_line(self.layout.placed.get(lesser)?.location.clone()))
        })
    }
}
