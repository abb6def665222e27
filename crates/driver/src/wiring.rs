//! Which of a design's ports are a lab's inputs, and what `--set` may drive.

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use lab::Input;
use pinout::is_spelled;
use ports::{ActiveBit, Bit, Direction, Port};
use signal::typing::{Line, Lines, connector};
use simulation::sim::{Drive, Simulator};
use std::collections::BTreeMap;
use text::words::count;

#[derive(Clone, Default)]
pub struct Wiring {
    /// A trace has no ports, so there the lab's inputs stand for what its testbench drove.
    pub ports: Vec<Port>,
    pub idle: Vec<u64>,
    pub resets: Vec<ActiveBit>,
    pub(crate) lines: Lines,
    /// Those, and the wires of other such devices.
    pub(crate) wires: Vec<Bit>,
    pub(crate) settable: Vec<usize>,
    /// What releases each of the lab's inputs. So a 1 in its value is a bit that is active low.
    inputs: BTreeMap<String, Drive>,
}

/// The name of the lab's input that `ROLE=PORT` is about, and the port.
pub(crate) fn pinned_input<'a>(inputs: &'a [Input], pin: &'a str) -> Option<(&'a str, &'a str)> {
    let (role, port) = pin.split_once('=')?;
    let role = role.trim().to_lowercase();
    // A single letter could as well be meant for a colour.
    let is_it = |input: &&Input| role.len() > 1 && input.spellings.contains(&role);
    Some((&inputs.iter().find(is_it)?.name, port.trim()))
}

impl Wiring {
    pub fn new(inputs: &[Input], simulator: Option<&Simulator>, pins: &[String]) -> Result<Self> {
        let mut wiring = simulator.map_or_else(|| Self::of_a_trace(inputs), Self::of_a_design);
        let is_plain = |input: &&Input| Line::of_role(&input.name).is_none();
        let plain = inputs.iter().filter(is_plain).collect_vec();
        for input in &plain {
            let mut given = pins.iter().filter_map(|pin| pinned_input(inputs, pin));
            if let Some((_, port)) = given.rfind(|(name, _)| *name == input.name) {
                wiring.connect_given(input, port)?;
            }
        }
        // A name counts for nothing on a port that is given to another input.
        let given = wiring.clone();
        for input in plain.iter().filter(|input| !given.has(&input.name)) {
            if let Some(bits) = wiring.find(input, plain.len() == 1)
                && !bits.iter().any(|&bit| given.is_wired(bit))
            {
                wiring.connect(&input.name, bits, false);
            }
        }
        Ok(wiring)
    }

    fn of_a_design(simulator: &Simulator) -> Self {
        Self {
            ports: simulator.ports.clone(),
            idle: simulator.idle.clone(),
            resets: simulator.resets.clone(),
            lines: simulator.lines.clone(),
            wires: simulator.wires.clone(),
            settable: simulator.inputs().map(|(index, _)| index).collect(),
            inputs: BTreeMap::new(),
        }
    }

    fn of_a_trace(inputs: &[Input]) -> Self {
        let mut wiring = Self::default();
        for (port, Input { name, width, .. }) in inputs.iter().enumerate() {
            wiring.ports.push(Port::new(name, Direction::Input, *width));
            wiring.idle.push(0);
            wiring.settable.push(port);
            if let Some(line) = Line::of_role(name) {
                wiring.lines.insert(line, Bit::lowest(port));
            }
        }
        wiring
    }

    /// Makes `bits` a lab's input. Each is active when it is not at rest, or else all are when low.
    pub fn connect(&mut self, input: &str, bits: Vec<Bit>, is_active_low: bool) {
        let value = if is_active_low {
            (1 << bits.len()) - 1
        } else {
            read(&bits, &self.idle)
        };
        let release = Drive { bits, value };
        release.apply(&mut self.idle);
        self.inputs.insert(input.to_owned(), release);
    }

    fn connect_given(&mut self, input: &Input, port: &str) -> Result<()> {
        let mut bits = self.select(port.trim_start_matches(['!', '~']))?;
        let (name, width, named) = (&input.name, input.width, bits.len());
        if named != width as usize {
            bail!("--pin {name}={port} names {named} bits, but `{name}` has {width}");
        }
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
        self.wires.contains(&bit) || self.inputs.values().any(|input| input.bits.contains(&bit))
    }

    /// The input bits that have no role.
    pub fn spare_bits(&self) -> Vec<Bit> {
        let mut bits = self.switches();
        bits.retain(|&bit| !self.is_wired(bit));
        bits
    }

    /// The input bits that are no wire of a keyboard or a serial line, each port's from the top.
    pub fn by_hand(&self) -> impl Iterator<Item = Bit> {
        let bits = self
            .settable
            .iter()
            .flat_map(|&port| Bit::all_of(port, &self.ports));
        bits.filter(|bit| !self.wires.contains(bit))
    }

    /// The input bits that are no reset, and no wire of a keyboard or a serial line.
    pub fn switches(&self) -> Vec<Bit> {
        let bits_of = |&port: &usize| Bit::all_of(port, &self.ports).into_iter().rev();
        let bits = self.settable.iter().flat_map(bits_of);
        Vec::from_iter(bits.filter(|&bit| !self.is_reset(bit) && !self.wires.contains(&bit)))
    }

    /// A port of its name, or else single bits of its name and a number, or else the one that can be it.
    fn find(&self, input: &Input, is_only_input: bool) -> Option<Vec<Bit>> {
        let width = input.width as usize;
        let (mut numbered, mut by_width) = (BTreeMap::new(), Vec::new());
        for &port in &self.settable {
            let bits = self.bits_for(input, port);
            let low_bits = &bits[bits.len().saturating_sub(width)..];
            let name = self.ports[port].name.to_lowercase().replace('_', "");
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_named = input.spellings.iter().any(|word| is_spelled(stem, word));
            // `btnR` is often the reset, and `r` or `d` alone could be anything.
            let is_no_button = self.is_reset(bits[0]) || bits.len() > 1 || stem.len() == 1;
            if self.wires.contains(&bits[0]) || width == 1 && is_no_button {
                continue;
            } else if is_named && low_bits.len() == width {
                return Some(low_bits.to_vec());
            } else if is_named && bits.len() == 1 {
                let number = name[stem.len()..].parse::<u32>();
                numbered.extend(number.map(|number| (number, bits[0])));
            } else if is_only_input && low_bits.len() == width {
                by_width.push(low_bits.to_vec());
            }
        }
        if numbered.len() >= width {
            return Some(numbered.into_values().take(width).rev().collect());
        }
        by_width.into_iter().exactly_one().ok()
    }

    pub(crate) fn select(&self, text: &str) -> Result<Vec<Bit>> {
        let inputs = self.settable.iter().map(|&port| &self.ports[port]);
        match pinout::select(text, &self.ports) {
            Ok(bits) if bits.iter().all(|bit| self.settable.contains(&bit.port)) => Ok(bits),
            _ if self.ports.is_empty() => bail!(
                "a trace has no input `{text}`; with --lab, --set says what the testbench drove"
            ),
            _ if self.settable.is_empty() => {
                bail!("there is no input `{text}`; the design has none but its clock")
            }
            _ => bail!(
                "there is no input `{text}`; the inputs are {}",
                pinout::list(inputs)
            ),
        }
    }

    /// What sets a lab's input, if the design has it.
    pub fn drive(&self, input: &str, value: u64) -> Option<Drive> {
        let mut drive = self.inputs.get(input)?.clone();
        drive.value ^= value;
        Some(drive)
    }

    /// What sets a port of the design or else, by the lab's name for it, an input of the lab.
    pub(crate) fn assign(&self, name: &str, value: u64) -> Result<Drive> {
        let drive = match self.select(name) {
            Ok(bits) => Drive { bits, value },
            Err(error) => self.drive(name, value).ok_or(error)?,
        };
        let most = u64::MAX >> 64usize.saturating_sub(drive.bits.len());
        let bits = count(drive.bits.len() as f64, "bit");
        ensure!(
            value <= most,
            "{value} is too wide for `{name}`, which has {bits} and takes 0 to {most} ({most:#x})"
        );
        Ok(drive)
    }

    /// The lab's inputs, given each port's value.
    pub fn inputs(&self, values: &[u64]) -> BTreeMap<String, u32> {
        let value = |release: &Drive| (read(&release.bits, values) ^ release.value) as u32;
        let inputs = self.inputs.iter();
        BTreeMap::from_iter(inputs.map(|(name, release)| (name.clone(), value(release))))
    }

    pub fn has(&self, input: &str) -> bool {
        self.inputs.contains_key(input)
            || Line::of_role(input).is_some_and(|line| self.lines.contains_key(&line))
    }

    /// Fails, with the remedy, unless the design has these lines.
    pub fn require(&self, lines: &[Line]) -> Result<()> {
        let missing = lines.iter().filter(|line| !self.lines.contains_key(line));
        let option = |line: &Line| format!("--pin {}=PORT", line.role());
        let pins = missing.map(option).join(" ");
        let device = match lines {
            [Line::Uart] => "a serial line",
            [Line::MouseClock, _] => "the wires of a PS/2 mouse",
            _ => "the wires of a PS/2 keyboard",
        };
        if !pins.is_empty() && lines == Line::KEYBOARD && self.require(&Line::MOUSE).is_ok() {
            bail!("the design's PS/2 connector has a mouse on it; for a keyboard, give {pins}");
        }
        if !pins.is_empty() {
            bail!("no input is named like {device}; say which with {pins}");
        }
        Ok(())
    }

    pub(crate) fn shares_a_connector(&self) -> bool {
        let [keyboard, mouse] = [Line::KEYBOARD, Line::MOUSE].map(|it| connector(&self.lines, it));
        keyboard.is_some() && keyboard == mouse
    }

    /// Fails, with the remedy, unless the design can have all these devices at once.
    pub fn can_take(&self, devices: &[&[Line]]) -> Result<()> {
        ensure!(
            !self.shares_a_connector() || !devices.starts_with(&[&Line::KEYBOARD, &Line::MOUSE]),
            "one PS/2 connector cannot take both a keyboard and a mouse; \
             name a second with --pin ps2_clock=PORT --pin ps2_data=PORT"
        );
        devices.iter().try_for_each(|lines| self.require(lines))
    }

    /// The inputs that go by another name in this design, as `up = btnU`.
    pub fn renamed(&self) -> Vec<String> {
        let describe = |(name, release): (&String, &Drive)| {
            let bits = pinout::write_bits(&release.bits, &self.ports);
            match release.value {
                0 => (bits != *name).then(|| format!("{name} = {bits}")),
                _ => Some(format!("{name} = {bits} (active low)")),
            }
        };
        self.inputs.iter().filter_map(describe).collect()
    }
}

/// The number that these bits make, given each port's value.
pub fn read(bits: &[Bit], values: &[u64]) -> u64 {
    let levels = bits.iter().map(|bit| values[bit.port] >> bit.position & 1);
    levels.fold(0, |value, level| value << 1 | level)
}

#[cfg(test)]
mod tests {
    use super::{Input, Wiring};

    #[test]
    fn an_input_that_is_active_low_rests_high_and_is_driven_low() {
        let inputs = [Input::new("up", 1, "")];
        let wiring = Wiring::new(&inputs, None, &["up=!up".to_owned()]).unwrap();
        assert_eq!(wiring.idle, [1]);
        assert_eq!(wiring.drive("up", 1).unwrap().value, 0);
        assert_eq!(wiring.renamed(), ["up = up (active low)"]);
    }
}
