//! `--pin ROLE=PORT`: the user's own word on which port does what.

use super::inputs::is_active_low;
use super::selection::{name_and_range, select_by_way};
use super::video::{MAX_CHANNEL_BITS, unpack, usual_depth};
use anyhow::{Context, Error, Result, bail};
use ports::{ActiveBit, Bit, Direction, Port};
use signal::typing::{Line, Lines};
use std::str::FromStr;

const ROLES: &str = "clock, reset, hsync, vsync, red, green, blue, rgb, bgr, blank, de, tmds, ps2_clock, ps2_data, \
                     mouse_clock, mouse_data, uart and uart_tx";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Clock,
    Reset,
    Sync(usize),
    Channel(usize),
    Packed { blue_first: bool },
    Blank,
    Enable,
    Lanes,
    Line(Line),
    Tx,
}

/// One `ROLE=PORT`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Override {
    text: String,
    role: Role,
    /// `None` stands for the word `none`.
    selection: Option<String>,
    is_active_low: bool,
}

impl FromStr for Override {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (role, port) = text.split_once('=').unwrap_or((text, ""));
        let (role, port) = (role.trim(), port.trim());
        let selection = port.strip_prefix(['!', '~']).unwrap_or(port).trim();
        if selection.is_empty() {
            bail!("`{text}` is not ROLE=PORT, such as hsync=HS; the roles are {ROLES}");
        }
        let unknown = || format!("there is no role `{role}`; the roles are {ROLES}");
        let role = match role.to_ascii_lowercase().as_str() {
            "clock" | "clk" => Role::Clock,
            "reset" | "rst" => Role::Reset,
            "hsync" => Role::Sync(0),
            "vsync" => Role::Sync(1),
            "red" | "r" => Role::Channel(0),
            "green" | "g" => Role::Channel(1),
            "blue" | "b" => Role::Channel(2),
            "rgb" => Role::Packed { blue_first: false },
            "bgr" => Role::Packed { blue_first: true },
            "blank" => Role::Blank,
            "uart_tx" => Role::Tx,
            "mouse_clk" => Role::Line(Line::MouseClock),
            "de" => Role::Enable,
            "tmds" => Role::Lanes,
            "ps2_clk" => Role::Line(Line::KeyboardClock),
            other => Role::Line(Line::of_role(other).with_context(unknown)?),
        };
        let is_active_low = selection != port;
        let is_none = selection.eq_ignore_ascii_case("none");
        if is_active_low && !matches!(role, Role::Reset | Role::Blank) {
            bail!("in `{text}`, only reset and blank can be active low; remove the mark");
        }
        if is_none
            && !matches!(
                role,
                Role::Reset | Role::Blank | Role::Enable | Role::Channel(_)
            )
        {
            bail!("in `{text}`, only reset, blank, de and a colour can be `none`; name a port");
        }
        Ok(Self {
            text: text.to_owned(),
            role,
            selection: (!is_none).then(|| selection.to_owned()),
            is_active_low,
        })
    }
}

/// What the overrides settle. An outer `None` leaves the role open.
#[derive(Default)]
pub(super) struct Given {
    pub clock: Option<Bit>,
    pub reset: Option<Option<ActiveBit>>,
    pub polarity_is_given: bool,
    pub syncs: [Option<Bit>; 2],
    pub colour: [Option<Vec<Bit>>; 3],
    pub blank: Option<Option<ActiveBit>>,
    pub enable: Option<Option<Bit>>,
    pub lanes: Option<[Bit; 4]>,
    pub lines: Lines,
    pub tx: Option<Bit>,
}

impl Given {
    /// Of two overrides for one role, the later wins.
    pub fn new(overrides: &[Override], ports: &[Port]) -> Result<Self> {
        let mut given = Self::default();
        for pin in overrides {
            let applied = given.apply(pin, ports);
            applied.with_context(|| format!("cannot use `--pin {}`", pin.text))?;
        }
        Ok(given)
    }

    fn apply(&mut self, pin: &Override, ports: &[Port]) -> Result<()> {
        let bits = pin.bits(ports)?;
        let count = bits.len();
        let single = || match bits[..] {
            [] => Ok(None),
            [bit] => Ok(Some(bit)),
            [.., last] => {
                let last = last.name(ports);
                bail!("that is {count} bits, and the role takes one, such as {last}")
            }
        };
        let is_low = |bit: Bit| pin.is_active_low || is_active_low(&ports[bit.port]);
        let active = |bit| ActiveBit::new(bit, !is_low(bit));
        match pin.role {
            Role::Clock => self.clock = single()?,
            Role::Reset => {
                self.reset = Some(single()?.map(active));
                self.polarity_is_given = pin.is_active_low;
            }
            Role::Blank => self.blank = Some(single()?.map(active)),
            Role::Tx => self.tx = single()?,
            Role::Enable => self.enable = Some(single()?),
            Role::Lanes => {
                let [clock, red, green, blue] = bits[..] else {
                    bail!(
                        "that is {count} bits, and the role takes four: the positive pins of the clock, red, green and blue"
                    );
                };
                self.lanes = Some([blue, green, red, clock]);
            }
            Role::Sync(axis) => self.syncs[axis] = single()?,
            Role::Line(line) => self.lines.extend(single()?.map(|bit| (line, bit))),
            Role::Channel(_) if count > MAX_CHANNEL_BITS => bail!(
                "that is {count} bits, and a colour has at most {MAX_CHANNEL_BITS}; give a range"
            ),
            Role::Channel(channel) => self.colour[channel] = Some(bits),
            Role::Packed { blue_first } => {
                let depth = usual_depth(count).context(format!(
                    "cannot divide {count} bits among three colours; give each its own, \
                     as in `--pin red=PORT[3:0]`"
                ))?;
                self.colour = unpack(&bits, depth, blue_first).map(Some);
            }
        }
        Ok(())
    }
}

impl Override {
    /// The names of the ports that this selects from.
    pub fn port_names(&self) -> impl Iterator<Item = &str> {
        let items = self.selection.iter().flat_map(|text| text.split(','));
        items.map(|item| name_and_range(item.trim_matches(['{', '}', ' '])).0)
    }

    pub fn is_for_the_clock(&self) -> bool {
        matches!(self.role, Role::Clock)
    }

    /// The bit that it names, if that is for a PS/2 connector or the serial line's input.
    pub fn line(&self) -> Option<&str> {
        let is_for_a_line = matches!(self.role, Role::Line(_));
        self.selection.as_deref().filter(|_| is_for_a_line)
    }

    pub fn is_for_the_video(&self) -> bool {
        !self.is_for_an_input() && self.role != Role::Tx
    }

    fn is_for_an_input(&self) -> bool {
        matches!(self.role, Role::Clock | Role::Reset | Role::Line(_))
    }

    fn bits(&self, ports: &[Port]) -> Result<Vec<Bit>> {
        let Some(selection) = &self.selection else {
            return Ok(Vec::new());
        };
        let (way, wrong, is, needs) = if self.is_for_an_input() {
            (Direction::Input, Direction::Output, "an output", "an input")
        } else {
            (Direction::Output, Direction::Input, "an input", "an output")
        };
        let bits = select_by_way(selection, ports, way)?;
        if let Some(bit) = bits.iter().find(|bit| ports[bit.port].direction == wrong) {
            let name = &ports[bit.port].name;
            bail!("`{name}` is {is}, and the role needs {needs}");
        }
        Ok(bits)
    }
}
