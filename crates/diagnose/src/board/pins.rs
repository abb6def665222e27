//! Ports that the constraint files put on the wrong pin, or on none.

use diagnostics::{Code, Finding, Location, Severity};
use host::files::extension;
use pinout::{CHANNEL_ROLES, Fit, Layout, Placed, SYNC_ROLES, write_bits};
use ports::{Bit, Port};
use simulation::design::{Connected, Design};
use text::words::list;

struct Pins<'a> {
    design: &'a Design,
    layout: &'a Layout,
    ports: &'a [Port],
}

/// A bit that needs a pin.
struct Need {
    bit: Bit,
    /// What the pin is for, as in "the Basys3's hsync".
    role: &'static str,
    /// The pins that would do, the usual one first. Empty on an unknown board.
    pins: Vec<String>,
}

/// The constraints, and how they fit their board, if that is known.
pub(super) fn on_a_board(connected: &Connected) -> Option<(&Layout, &Fit)> {
    let layout = connected.pinout.layout.as_ref()?;
    Some((layout, layout.fit.as_ref()?))
}

/// For a design whose syncs the monitor saw on each other's pins.
pub fn swapped_syncs(design: &Design, connected: &Connected) -> Option<Finding> {
    let pins = Pins::of(design, connected)?;
    pins.swapped_syncs(pins.layout.fit.as_ref()?)
}

pub fn findings(design: &Design, connected: &Connected) -> Vec<Finding> {
    let Some(pins) = Pins::of(design, connected) else {
        return Vec::new();
    };
    let needs = pins.needs(connected);
    let mut found = pins.without_pins(&needs, Severity::Error);
    found.extend(pins.dropped(&needs));
    if let Some(fit) = &pins.layout.fit {
        found.extend(needs.iter().filter_map(|need| pins.wrong_pin(fit, need)));
        found.extend(
            pins.exchanged_colours(fit)
                .or_else(|| pins.reversed_bits(fit)),
        );
    }
    found.extend(pins.colours_without_pins(connected));
    found
}

/// Without the maker's name, which keeps it apart from other makers' pins.
fn shown(pin: &str) -> &str {
    pin.rsplit(' ').next().unwrap_or(pin)
}

impl<'a> Pins<'a> {
    fn of(design: &'a Design, connected: &'a Connected) -> Option<Self> {
        Some(Self {
            design,
            layout: connected.pinout.layout.as_ref()?,
            ports: &connected.simulator.ports,
        })
    }

    fn name(&self, bit: Bit) -> String {
        format!("`{}`", bit.name(self.ports))
    }

    /// The syncs, and the clock if one input is plainly it.
    fn needs(&self, connected: &Connected) -> Vec<Need> {
        let fit = self.layout.fit.as_ref();
        let syncs = [connected.video.hsync, connected.video.vsync]
            .into_iter()
            .flatten();
        let mut needs = Vec::from_iter(syncs.enumerate().map(|(axis, bit)| Need {
            bit,
            role: SYNC_ROLES[axis],
            pins: Vec::from_iter(fit.map(|fit| fit.connector.syncs()[axis].clone())),
        }));
        let mut clocks = Vec::from_iter(connected.pinout.clocks.iter().map(|clock| clock.bit));
        if clocks.len() > 1 {
            clocks.retain(|bit| connected.glue.clocks.contains(bit));
        }
        if let [bit] = clocks[..] {
            let pins = fit.iter().flat_map(|Fit { board, .. }| {
                let oscillators = board.oscillators.iter().map(|oscillator| &oscillator.pin);
                oscillators.chain(&board.other_clocks).cloned()
            });
            needs.push(Need {
                bit,
                role: "oscillator",
                pins: pins.collect(),
            });
        }
        needs
    }

    /// The statement for a bit, if Vivado will not take it because its letters' case differs.
    fn miscased(&self, bit: Bit) -> Option<&Placed> {
        let placed = self.layout.placed.get(&bit)?;
        let is_exact = placed.port.starts_with(&self.ports[bit.port].name);
        (extension(&placed.location.file) == "xdc" && !self.design.is_vhdl() && !is_exact)
            .then_some(placed)
    }

    /// The statement that was meant for a bit, and names something else.
    fn misnamed(&self, need: &Need) -> Option<&Placed> {
        let plain = |name: &str| {
            name.to_lowercase()
                .replace(|c: char| !c.is_alphanumeric(), "")
        };
        let is_meant = |stranger: &&Placed| {
            need.pins.first() == Some(&stranger.pin)
                || plain(&stranger.port) == plain(&need.bit.name(self.ports))
        };
        self.layout
            .strangers
            .iter()
            .find(is_meant)
            .or(self.miscased(need.bit))
    }

    /// A statement that names no port is an error, whatever the `severity` of a missing one.
    fn without_pins(&self, needs: &[Need], severity: Severity) -> Vec<Finding> {
        let lacks = |need: &&Need| {
            self.layout.pinless.contains(&need.bit) || self.miscased(need.bit).is_some()
        };
        let (misnamed, absent): (Vec<&Need>, Vec<&Need>) = needs
            .iter()
            .filter(lacks)
            .partition(|need| self.misnamed(need).is_some());
        let have = |needs: &[&Need]| {
            let names = Vec::from_iter(needs.iter().map(|need| self.name(need.bit)));
            format!(
                "{} {} no pin",
                list(&names),
                if needs.len() == 1 { "has" } else { "have" }
            )
        };
        let mut found = Vec::new();
        if let Some(first) = misnamed.first()
            && let Some(stranger) = self.misnamed(first)
        {
            let statement = format!(
                "`{}` has no port `{}`, so {}",
                self.design.top_name(),
                stranger.port,
                have(&misnamed)
            );
            let help = format!("write {} here, or rename the port", self.name(first.bit));
            found.push(
                Finding::error(Code::Constraint, statement)
                    .help(help)
                    .on_line(stranger.location.clone()),
            );
        }
        if let Some(first) = absent.first() {
            let statement = format!("{} in {}", have(&absent), self.layout.file.display());
            let mut pinless = Finding::new(severity, Code::Constraint, statement);
            pinless.location = self.commented_line(first);
            pinless.help = match (&pinless.location, &self.layout.fit) {
                (Some(_), _) => Some("this line is still a comment".to_owned()),
                (None, Some(fit)) => first.pins.first().map(|pin| {
                    format!(
                        "on the {}, {} belongs on {pin}",
                        fit.board.name,
                        self.name(first.bit)
                    )
                }),
                (None, None) => None,
            };
            found.push(pinless);
        }
        found
    }

    /// One finding for all commands that a `#` spoils, which is an error if the picture needs one.
    fn dropped(&self, needs: &[Need]) -> Option<Finding> {
        let all = &self.layout.dropped;
        let vital = all
            .iter()
            .find(|(port, _)| needs.iter().any(|need| need.bit.port == *port));
        let (port, location) = vital.or(all.first())?;
        let mut statement = format!(
            "a `#` after a Tcl command starts no comment: Vivado takes it for one more argument, and drops this constraint on `{}`",
            self.ports[*port].name
        );
        if all.len() > 1 {
            statement += &format!(", and {} more like it", all.len() - 1);
        }
        let severity = if vital.is_some() {
            Severity::Error
        } else {
            Severity::Warning
        };
        let found = Finding::new(severity, Code::Constraint, statement);
        Some(
            found
                .help("write `;#`, or give the comment a line of its own")
                .on_line(location.clone()),
        )
    }

    /// The line that would place a bit, were it not a comment.
    fn commented_line(&self, need: &Need) -> Option<Location> {
        let words = |line: &str| {
            Vec::from_iter(
                line.split(|c: char| !c.is_alphanumeric() && c != '_')
                    .map(str::to_lowercase),
            )
        };
        let port = &self.ports[need.bit.port];
        let wanted = match need.pins.first() {
            Some(pin) => pin.to_lowercase(),
            None if port.width == 1 => port.name.to_lowercase(),
            None => return None,
        };
        let is_it = |line: &str| {
            let places = |word: &String| {
                ["package_pin", "loc", "set_io", "set_location_assignment"].contains(&word.as_str())
            };
            line.trim_start().starts_with('#')
                && words(line).contains(&wanted)
                && words(line).iter().any(places)
        };
        let line = text::read(&self.layout.file)
            .ok()?
            .lines()
            .position(is_it)?;
        Some(Location::new(&self.layout.file, line + 1))
    }

    fn wrong_pin(&self, fit: &Fit, need: &Need) -> Option<Finding> {
        let placed = self
            .layout
            .placed
            .get(&need.bit)
            .filter(|placed| !need.pins.contains(&placed.pin))?;
        let statement = format!(
            "{} is on pin {}, but the {}'s {} is on {}",
            self.name(need.bit),
            shown(&placed.pin),
            fit.board.name,
            need.role,
            need.pins.first()?
        );
        Some(Finding::error(Code::Constraint, statement).on_line(placed.location.clone()))
    }

    fn swapped_syncs(&self, fit: &Fit) -> Option<Finding> {
        let (hsync, vsync) = self.layout.named.hsync.zip(self.layout.named.vsync)?;
        let [hsync_pin, vsync_pin] = fit.connector.syncs();
        let statement = format!(
            "the syncs' pins are exchanged: {} is on {vsync_pin}, the {}'s vsync, and {} on {hsync_pin}, its hsync",
            self.name(hsync),
            fit.board.name,
            self.name(vsync)
        );
        let found = Finding::error(Code::Constraint, statement)
            .on_line(self.layout.placed.get(&hsync)?.location.clone());
        ((fit.video.hsync, fit.video.vsync) == (Some(vsync), Some(hsync))).then_some(found)
    }

    /// The channels whose ports say which they are.
    fn named_channels(&self) -> impl Iterator<Item = (usize, &Vec<Bit>)> {
        let named = &self.layout.named;
        named
            .colour
            .iter()
            .enumerate()
            .filter(|_| !named.order_is_guessed)
    }

    fn exchanged_colours(&self, fit: &Fit) -> Option<Finding> {
        let mut strays = Vec::new();
        for (channel, bits) in self.named_channels() {
            for (other, wired) in fit
                .video
                .colour
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != channel)
            {
                let here = Vec::from_iter(bits.iter().copied().filter(|bit| wired.contains(bit)));
                strays.extend(here.first().map(|first| {
                    (
                        *first,
                        format!(
                            "`{}` is on {} pins",
                            write_bits(&here, self.ports),
                            CHANNEL_ROLES[other]
                        ),
                    )
                }));
            }
        }
        let clauses = Vec::from_iter(strays.iter().map(|(_, clause)| clause));
        let statement = format!(
            "the colours' pins are exchanged: on the {}, {}",
            fit.board.name,
            list(&clauses)
        );
        let found = Finding::warning(Code::Constraint, statement)
            .help("the picture was taken as the board would show it");
        Some(found.on_line(self.layout.placed[&strays.first()?.0].location.clone()))
    }

    fn reversed_bits(&self, fit: &Fit) -> Option<Finding> {
        self.named_channels().find_map(|(channel, bits)| {
            let wired = &fit.video.colour[channel];
            let in_order = Vec::from_iter(bits.iter().filter(|bit| wired.contains(bit)));
            // Which end of `[0:3]`, or of separate ports, is meant to weigh most cannot be told.
            let is_plain = bits
                .iter()
                .all(|bit| bit.port == bits[0].port && !self.ports[bit.port].ascending);
            let (lesser, greater) = wired
                .iter()
                .zip(in_order)
                .find(|(wired, meant)| is_plain && wired != meant)?;
            let statement = format!(
                "bits are exchanged: {} is on a more significant pin of the {}'s {} than {}",
                self.name(*lesser),
                fit.board.name,
                CHANNEL_ROLES[channel],
                self.name(*greater)
            );
            let help = format!(
                "from the most significant down, its pins are {}",
                fit.connector.colour()[channel].join(", ")
            );
            let found = Finding::warning(Code::Constraint, statement).help(help);
            Some(found.on_line(self.layout.placed.get(lesser)?.location.clone()))
        })
    }

    /// A port may well have more bits than the connector has pins, as long as those are all used.
    fn colours_without_pins(&self, connected: &Connected) -> Vec<Finding> {
        let (named, mut needs, mut found) = (&self.layout.named, Vec::new(), Vec::new());
        let Some(fit) = &self.layout.fit else {
            let bits = connected.video.colour.concat().into_iter();
            let needs = Vec::from_iter(bits.map(|bit| Need {
                bit,
                role: "colour",
                pins: Vec::new(),
            }));
            return self.without_pins(&needs, Severity::Warning);
        };
        for (channel, bits) in named.colour.iter().enumerate() {
            let pins = fit.connector.colour()[channel].iter();
            let mut free = pins.filter(|pin| self.layout.on(pin).is_none());
            for &bit in bits.iter().filter(|bit| !fit.video.bits().contains(bit)) {
                let need = free.next().map(|pin| Need {
                    bit,
                    role: CHANNEL_ROLES[channel],
                    pins: vec![pin.clone()],
                });
                found.extend(need.as_ref().and_then(|need| self.wrong_pin(fit, need)));
                needs.extend(need);
            }
        }
        for wrong in &mut found {
            wrong.severity = Severity::Warning;
        }
        found.extend(self.without_pins(&needs, Severity::Warning));
        found
    }
}
