//! Which of a design's ports are a lab's inputs, and what `--set` may drive.

use anyhow::{Context, Result, bail, ensure};
use lab::{Input, Lab};
use pinout::is_spelled;
use ports::{ActiveBit, Bit, Direction, Port};
use signal::typing::{Line, Lines};
use simulation::sim::{Drive, Simulator};
use std::collections::BTreeMap;
use text::words::count;

#[derive(Clone)]
pub struct Wiring {
    /// A trace has no ports, so there the lab's inputs stand for what its testbench drove.
    pub ports: Vec<Port>,
    pub idle: Vec<u64>,
    pub resets: Vec<ActiveBit>,
    pub lines: Lines,
    /// Those, and the wires of other such devices.
    pub wires: Vec<Bit>,
    settable: Vec<usize>,
    inputs: BTreeMap<String, Connection>,
}

#[derive(Clone)]
struct Connection {
    bits: Vec<Bit>,
    /// The bits that are active low.
    inverted: u64,
}

impl Wiring {
    /// The lab's input that `ROLE=PORT` is about.
    pub fn role_of<'a>(lab: &'a Lab, pin: &str) -> Option<&'a Input> {
        let role = pin.split_once('=')?.0.trim().to_lowercase();
        // A single letter could as well be meant for a colour.
        lab.inputs
            .iter()
            .find(|input| role.len() > 1 && input.spellings.contains(&role))
    }

    pub fn new(
        lab: Option<&Lab>,
        simulator: Option<&Simulator>,
        given: &[&String],
    ) -> Result<Self> {
        let lab_inputs = lab.map_or(&[][..], |lab| &lab.inputs);
        let mut wiring = match simulator {
            Some(simulator) => Self {
                ports: simulator.ports.clone(),
                idle: simulator.idle.clone(),
                resets: simulator.resets.clone(),
                lines: simulator.lines.clone(),
                wires: simulator.wires.clone(),
                settable: simulator.inputs().map(|(index, _)| index).collect(),
                inputs: BTreeMap::new(),
            },
            None => Self {
                ports: lab_inputs
                    .iter()
                    .map(|input| Port::new(&input.name, Direction::Input, input.width))
                    .collect(),
                idle: vec![0; lab_inputs.len()],
                resets: Vec::new(),
                lines: Lines::from_iter((lab_inputs.iter().enumerate()).filter_map(
                    |(port, input)| Some((Line::of_role(&input.name)?, Bit { port, position: 0 })),
                )),
                wires: Vec::new(),
                settable: (0..lab_inputs.len()).collect(),
                inputs: BTreeMap::new(),
            },
        };
        let is_plain = |input: &&Input| Line::of_role(&input.name).is_none();
        let plain = Vec::from_iter(lab_inputs.iter().filter(is_plain));
        for input in &plain {
            let pin = given.iter().rfind(|pin| {
                lab.and_then(|lab| Self::role_of(lab, pin))
                    .is_some_and(|role| role.name == input.name)
            });
            if let Some((_, port)) = pin.and_then(|pin| pin.split_once('=')) {
                wiring.connect_given(input, port.trim())?;
            } else if let Some(bits) = wiring.find(input, plain.len() == 1) {
                wiring.connect(&input.name, bits, false);
            }
        }
        Ok(wiring)
    }

    /// Makes `bits` a lab's input. Each is active when it is not at rest, or else all are when low.
    pub fn connect(&mut self, input: &str, bits: Vec<Bit>, is_active_low: bool) {
        let inverted = if is_active_low {
            (1 << bits.len()) - 1
        } else {
            read(&bits, &self.idle)
        };
        Drive {
            bits: bits.clone(),
            value: inverted,
        }
        .apply(&mut self.idle);
        self.inputs
            .insert(input.to_owned(), Connection { bits, inverted });
    }

    fn connect_given(&mut self, input: &Input, port: &str) -> Result<()> {
        let mut bits = self.select(port.trim_start_matches(['!', '~']))?;
        let (name, width) = (&input.name, input.width);
        ensure!(
            bits.len() == width as usize,
            "--pin {name}={port} names {} bits, but `{name}` has {width}",
            bits.len()
        );
        if !port.contains(['[', ',']) {
            bits = self.bits_for(input, bits[0].port);
        }
        self.connect(name, bits, port.starts_with(['!', '~']));
        Ok(())
    }

    /// A port's bits, the most significant for this input first.
    pub fn bits_for(&self, input: &Input, port: usize) -> Vec<Bit> {
        let mut bits = Bit::all_of(port, &self.ports);
        if input.is_a_row && self.ports[port].ascending {
            bits.reverse();
        }
        bits
    }

    fn is_reset(&self, bit: Bit) -> bool {
        self.resets.iter().any(|reset| reset.bit == bit)
    }

    /// Whether a bit is one of the lab's inputs, or a wire of a keyboard or a serial line.
    pub fn is_wired(&self, bit: Bit) -> bool {
        self.wires.contains(&bit)
            || self
                .inputs
                .values()
                .any(|connection| connection.bits.contains(&bit))
    }

    /// The input bits that have no role.
    pub fn spare_bits(&self) -> Vec<Bit> {
        let mut bits = self.switches();
        bits.retain(|&bit| !self.is_wired(bit));
        bits
    }

    /// The input bits that are no reset, and no wire of a keyboard or a serial line.
    pub fn switches(&self) -> Vec<Bit> {
        let bits = self
            .settable
            .iter()
            .flat_map(|&port| Bit::all_of(port, &self.ports).into_iter().rev());
        bits.filter(|&bit| !self.is_reset(bit) && !self.wires.contains(&bit))
            .collect()
    }

    fn find(&self, input: &Input, is_only_input: bool) -> Option<Vec<Bit>> {
        let width = input.width as usize;
        let mut numbered = BTreeMap::new();
        let mut by_width = Vec::new();
        for &port in &self.settable {
            let bits = self.bits_for(input, port);
            let low_bits = &bits[bits.len().saturating_sub(width)..];
            let name = self.ports[port].name.to_lowercase().replace('_', "");
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_named = input.spellings.iter().any(|word| is_spelled(stem, word));
            // `btnR` is often the reset, and `r` or `d` alone could be anything.
            if self.wires.contains(&bits[0])
                || width == 1 && (self.is_reset(bits[0]) || bits.len() > 1 || stem.len() == 1)
            {
                continue;
            } else if is_named && low_bits.len() == width {
                return Some(low_bits.to_vec());
            } else if is_named && bits.len() == 1 {
                numbered.extend(
                    name[stem.len()..]
                        .parse::<u32>()
                        .ok()
                        .map(|number| (number, bits[0])),
                );
            } else if is_only_input && low_bits.len() == width {
                by_width.push(low_bits.to_vec());
            }
        }
        let separate: Vec<Bit> = numbered.into_values().take(width).rev().collect();
        match by_width.len() {
            _ if separate.len() == width => Some(separate),
            1 => by_width.pop(),
            _ => None,
        }
    }

    pub fn select(&self, text: &str) -> Result<Vec<Bit>> {
        let bits = pinout::select(text, &self.ports).ok();
        bits.filter(|bits| bits.iter().all(|bit| self.settable.contains(&bit.port)))
            .with_context(|| match self.settable[..] {
                [] if self.ports.is_empty() => format!(
                    "a trace has no input `{text}`; with --lab, --set says what the testbench drove"
                ),
                [] => format!("there is no input `{text}`; the design has none but its clock"),
                _ => format!(
                    "there is no input `{text}`; the inputs are {}",
                    pinout::list(self.settable.iter().map(|&port| &self.ports[port]))
                ),
            })
    }

    /// What sets a lab's input, if the design has it.
    pub fn drive(&self, input: &str, value: u64) -> Option<Drive> {
        self.inputs.get(input).map(|connection| Drive {
            bits: connection.bits.clone(),
            value: value ^ connection.inverted,
        })
    }

    /// What sets a port of the design or else, by the lab's name for it, an input of the lab.
    pub fn assign(&self, name: &str, value: u64) -> Result<Drive> {
        let drive = match (self.select(name), self.drive(name, value)) {
            (Ok(bits), _) => Drive { bits, value },
            (Err(_), Some(drive)) => drive,
            (Err(error), None) => return Err(error),
        };
        let most = u64::MAX >> 64usize.saturating_sub(drive.bits.len());
        if value > most {
            let bits = count(drive.bits.len() as f64, "bit");
            bail!(
                "{value} is too wide for `{name}`, which has {bits} and takes 0 to {most} ({most:#x})"
            );
        }
        Ok(drive)
    }

    /// The lab's inputs, given each port's value.
    pub fn inputs(&self, values: &[u64]) -> BTreeMap<String, u32> {
        let value =
            |connection: &Connection| (read(&connection.bits, values) ^ connection.inverted) as u32;
        self.inputs
            .iter()
            .map(|(name, connection)| (name.clone(), value(connection)))
            .collect()
    }

    pub fn has(&self, input: &str) -> bool {
        self.inputs.contains_key(input)
            || Line::of_role(input).is_some_and(|line| self.lines.contains_key(&line))
    }

    /// Fails, with the remedy, unless the design has these lines.
    pub fn require(&self, lines: &[Line]) -> Result<()> {
        let missing = lines.iter().filter(|line| !self.lines.contains_key(line));
        let pins = Vec::from_iter(missing.map(|line| format!("--pin {}=PORT", line.role())));
        let device = if lines == [Line::Uart] {
            "a serial line"
        } else {
            "the wires of a PS/2 keyboard"
        };
        ensure!(
            pins.is_empty(),
            "no input is named like {device}; say which with {}",
            pins.join(" ")
        );
        Ok(())
    }

    pub fn settable(&self) -> &[usize] {
        &self.settable
    }

    /// The inputs that go by another name in this design, as `up = btnU`.
    pub fn renamed(&self) -> Vec<String> {
        let describe = |(name, connection): (&String, &Connection)| {
            let bits = pinout::write_bits(&connection.bits, &self.ports);
            let level = if connection.inverted == 0 {
                ""
            } else {
                " (active low)"
            };
            (bits != *name || !level.is_empty()).then(|| format!("{name} = {bits}{level}"))
        };
        self.inputs.iter().filter_map(describe).collect()
    }
}

pub fn read(bits: &[Bit], values: &[u64]) -> u64 {
    bits.iter().fold(0, |value, bit| {
        value << 1 | values[bit.port] >> bit.position & 1
    })
}
