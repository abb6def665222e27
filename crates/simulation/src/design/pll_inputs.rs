//! What lies before a PLL's pins, as far as the circuit tells without a run.

use super::Design;
use super::clocks::stand_in_signals;
use circuit::{BlockKind, Circuit, Cone, Follow, Signal, SignalId, Slice};
use compile::verilate::Verilated;
use pinout::{Clock, Pinout};
use ports::{Bit, Direction};
use text::pattern::regex;

pub(super) const INSTANCE: &str = "vgabench_pll__DOT__";
/// Below that.
pub(super) const INPUT_PIN: &str = "input_pin__DOT__vgabench_in";
pub(super) const FEEDBACK_PIN: &str = "feedback_pin__DOT__vgabench_in";

/// All that a stand-in's variable depends on, as far back as the signals that `stop` it.
pub(super) fn behind(circuit: &Circuit, member: &str, stops: impl Fn(SignalId) -> bool) -> Cone {
    let start = circuit
        .signals
        .iter()
        .position(|signal| signal.member == member);
    let slices = Vec::from_iter(start.map(|signal| circuit.whole(signal)));
    circuit.cone_until(&slices, Follow::Everything, stops)
}

/// All that these bits depend on, and what comes to the pins of each PLL among that.
pub(super) fn cone_through_plls(circuit: &Circuit, mut slices: Vec<Slice>) -> Cone {
    let pin = |(id, signal): (SignalId, &'_ Signal)| {
        let (scope, rest) = signal.member.rsplit_once(INSTANCE)?;
        [INPUT_PIN, FEEDBACK_PIN]
            .contains(&rest)
            .then(|| (id, scope.to_owned()))
    };
    let mut pins = Vec::from_iter(circuit.signals.iter().enumerate().filter_map(pin));
    loop {
        let (cone, known) = (circuit.cone(&slices, Follow::Everything), slices.len());
        let is_reached = |(_, scope): &mut (SignalId, String)| {
            cone.signals
                .iter()
                .any(|&id| circuit.signals[id].member.starts_with(scope.as_str()))
        };
        slices.extend(
            pins.extract_if(.., is_reached)
                .map(|(id, _)| circuit.whole(id)),
        );
        if slices.len() == known {
            return cone;
        }
    }
}

pub(super) fn has_storage(circuit: &Circuit, cone: &Cone) -> bool {
    let stores = |&id| {
        matches!(
            circuit.kind_of(id),
            BlockKind::Clocked(_) | BlockKind::MeantAsLatch
        )
    };
    cone.assignments.iter().any(stores)
}

pub(super) fn is_generated(circuit: &Circuit, signal: SignalId) -> bool {
    circuit.signals[signal]
        .member
        .ends_with("__DOT__vgabench_out")
}

/// The top's inputs behind each PLL that no other feeds, and whether any PLL may have more than a wire
/// between it and a clock.
pub(super) fn survey(verilated: &Verilated) -> (Vec<Vec<String>>, bool) {
    let model = &verilated.model;
    let mut pins = stand_in_signals(model, "in");
    pins.retain(|&pin| model.signals[pin].ends_with(INPUT_PIN));
    if pins.is_empty() {
        return (Vec::new(), false);
    }
    let Some(circuit) = verilated.read_circuit() else {
        return (Vec::new(), true);
    };
    let (mut all, mut is_logic_between) = (Vec::new(), false);
    for pin in pins {
        let cone = behind(&circuit, &model.signals[pin], |_| false);
        let signals = || cone.signals.iter().copied();
        let inputs = signals().filter(|&id| circuit.is_input(id));
        let inputs = Vec::from_iter(inputs.map(|id| circuit.signals[id].name.clone()));
        let generated = signals().filter(|&id| is_generated(&circuit, id)).count();
        is_logic_between |= inputs.len() + generated > 1 || has_storage(&circuit, &cone);
        if generated == 0 {
            all.push(inputs);
        }
    }
    (all, is_logic_between)
}

impl Design {
    /// An input that feeds a PLL is a clock, though its name does not say so. But beside a named clock
    /// it is likelier a switch, unless its name hints otherwise.
    pub(super) fn add_clocks_of_plls(&self, pinout: &mut Pinout) {
        let (model, has_none) = (&self.verilated.model, pinout.clocks.is_empty());
        let hint = regex(r"(?i)ck|clk|ref|\d\d");
        for names in &self.pll_inputs {
            let port = |name: &String| {
                model
                    .ports
                    .iter()
                    .position(|port| port.name.eq_ignore_ascii_case(name))
            };
            let ports = Vec::from_iter(names.iter().filter_map(port));
            let mut named = pinout.clocks.iter();
            if let Some(clock) = named.find(|clock| ports.contains(&clock.bit.port)).cloned() {
                // The DE1 has one oscillator on both bits of a port.
                let mut others = Bit::all_of(clock.bit.port, &model.ports);
                others.retain(|bit| {
                    model.ports[bit.port].width == 2
                        && pinout.clocks.iter().all(|clock| clock.bit != *bit)
                });
                pinout.clocks.extend(others.into_iter().map(|bit| Clock {
                    bit,
                    ..clock.clone()
                }));
                continue;
            }
            let may_be_one = |bit: &Bit| {
                let port = &model.ports[bit.port];
                (port.width, port.direction) == (1, Direction::Input)
                    && (has_none || hint.is_match(&port.name))
                    && pinout.resets.iter().all(|reset| reset.bit != *bit)
                    && !pinout.wires.contains(bit)
            };
            let bits = ports.into_iter().map(|port| Bit { port, position: 0 });
            let likeliest = bits
                .filter(may_be_one)
                .min_by_key(|bit| model.edge_memory(bit.port).is_none());
            pinout.clocks.extend(likeliest.map(|bit| Clock {
                bit,
                hz: None,
                hz_from: String::new(),
                is_an_oscillator: false,
            }));
        }
    }
}
