//! Connecting to a plot interface, which writes cells to a frame buffer and has no syncs.

use super::{Connected, Design};
use anyhow::{Context, Result, ensure};
use pinout::Pinout;
use ports::{ActiveBit, Bit, Direction, PlotPins, PlotPorts};
use text::words::level;
use verilator::Watch;

/// With more bits a channel, a cell could have the colour that stands for an unwritten one.
const MOST_CHANNEL_BITS: u32 = 7;

impl Design {
    /// The reset is as it is named, since no syncs can confirm it.
    pub(super) fn connect_plot(&self, names: &PlotPorts) -> Result<Connected> {
        let name = self.top_name();
        let unfit = || format!("`{name}` must have the ports that the lab's `picture` names");
        let pinout = &self.pinout().with_context(unfit)?;
        let pins = self.plot_pins(names, pinout).with_context(unfit)?;
        let watched = pins.outputs().concat();
        ensure!(
            watched.len() <= 32 && pinout.video.depth()[0] <= MOST_CHANNEL_BITS,
            "`x`, `y`, `rgb`, `plot` and `done` have {} bits, and at most 32 can be watched, {MOST_CHANNEL_BITS} of each colour; \
             narrow the ports, or give ranges such as \"x[7:0]\" in the lab's `picture`",
            watched.len()
        );
        self.require_its_outputs()?;
        let left_out = self.notes_on_the_left_out();
        let mut connected = self.clocked(pinout, Watch::Bits(watched))?;
        let simulator = &mut connected.simulator;
        // It is no switch, and rests low whatever it is called.
        if let Some(start) = pins.start {
            simulator.wires.push(start);
            simulator.idle[start.port] &= !(1 << start.position);
        }
        let describe = |reset: &ActiveBit| {
            let name = reset.bit.name(&simulator.ports);
            format!("reset = {name} (active {})", level(reset.active_high))
        };
        let mut resets = Vec::from_iter(simulator.resets.iter().map(describe));
        if resets.is_empty() {
            resets.push("no reset, so registers start at zero as on an FPGA".to_owned());
        }
        let top = format!("top = {name} ({})", self.project.place(self.top));
        let (project, verilated) = (&self.project.notes[..], &self.verilated.notes[..]);
        connected.notes = [&[top], project, verilated, &left_out, &resets].concat();
        connected.plot = Some(pins);
        Ok(connected)
    }

    fn plot_pins(&self, names: &PlotPorts, pinout: &Pinout) -> Result<PlotPins> {
        let ports = &self.named_ports()?;
        let bits = |name: &String, way: Direction| {
            let bits = pinout::select_by_way(name, ports, way)?;
            let is_right = |bit: &Bit| ports[bit.port].direction == way;
            let kind = if way == Direction::Input {
                "input"
            } else {
                "output"
            };
            ensure!(bits.iter().all(is_right), "`{name}` is no {kind}");
            Ok(bits)
        };
        let bit = |name: &String, way: Direction| {
            let bits = bits(name, way)?;
            ensure!(bits.len() == 1, "`{name}` has more than one bit");
            Ok(bits[0])
        };
        let optional =
            |name: &Option<String>, way| name.as_ref().map(|it| bit(it, way)).transpose();
        Ok(PlotPins {
            x: bits(&names.x, Direction::Output)?,
            y: bits(&names.y, Direction::Output)?,
            colour: pinout.video.colour.clone(),
            plot: bit(&names.plot, Direction::Output)?,
            start: optional(&names.start, Direction::Input)?,
            done: optional(&names.done, Direction::Output)?,
        })
    }
}
