//! The shortcuts that `cpp/clocking.h` describes, each only where the generated code allows it.

use super::{Fact, Generated, Glue, short_circuit};
use std::collections::BTreeSet;

impl Glue {
    fn is_direct(&self, model: &Generated) -> bool {
        !self.records_waves && !self.portable && model.has_evaluate_function()
    }

    /// For each clock whose falling edge changes nothing else, where Verilator remembers its level.
    fn edge_memories<'a>(&self, model: &'a Generated) -> Vec<Option<&'a str>> {
        let watched = self.watched();
        let memory = |port: usize| {
            let is_hidden = self.is_direct(model) && watched.iter().all(|bit| bit.port != port);
            if is_hidden {
                model.rising_edge_memory(port, &watched)
            } else {
                None
            }
        };
        Vec::from_iter(self.clocks.iter().map(|clock| memory(clock.port)))
    }

    /// The outputs that nobody looks at. Their values in the simulation may be stale.
    pub fn dead_ends(&self, model: &Generated) -> Vec<usize> {
        let watched = self.watched();
        Vec::from_iter((0..model.ports.len()).filter(|&port| model.is_a_dead_end(port, &watched)))
    }

    /// The members that a run takes with it to a second build, if there can be one.
    pub fn movable_members<'a>(&self, model: &'a Generated) -> Option<BTreeSet<&'a str>> {
        if !self.is_direct(model) || !model.can_be_tuned() {
            return None;
        }
        model.for_a_copy().map(|(_, members)| members)
    }

    /// Whether each clock of a pixel can be compiled by itself.
    pub fn can_have_phases(&self, model: &Generated) -> bool {
        matches!(self.edge_memories(model)[..], [Some(_)]) && model.scheduler_steps().is_some()
    }

    pub(super) fn shortcuts(&self, model: &Generated) -> String {
        let memories = self.edge_memories(model);
        let mut cpp = self.skip_fall(&memories);
        if !self.is_direct(model) {
            return cpp;
        }
        let mut owner = format!("{}___024root", model.prefix);
        if let Some((mut functions, members)) = model.for_a_copy() {
            if self.is_second_build {
                functions = short_circuit::applied(&functions);
            }
            if functions.contains("Triggered.at(") {
                functions = functions.replace("VlTriggerVec<", "Flags<");
                cpp += "#define SPLITS_FLAGS\n#include \"flags.h\"\n";
            } else {
                cpp += "template <typename Value> using Copy = Value;\n";
            }
            owner = "State".to_owned();
            cpp += &self.state(model, members);
            cpp += &format!("FLATTEN_FROM_HERE\n{functions}\nFLATTEN_TO_HERE");
        }
        cpp += &format!("\n#define EVALUATE {owner}___eval\n");
        if let (Some([find, update]), false) = (model.scheduler_steps(), memories.contains(&None)) {
            cpp += &format!(
                "#define FIND_TRIGGERS {owner}___{find}\n#define UPDATE_REGISTERS {owner}___{update}\n"
            );
        }
        if !self.phases.is_empty() {
            cpp += &self.is_in_phase();
        }
        cpp
    }

    fn skip_fall(&self, memories: &[Option<&str>]) -> String {
        let mut cases = String::new();
        for (index, (clock, memory)) in self.clocks.iter().zip(memories).enumerate() {
            if let Some(memory) = memory {
                let name = &self.signals[clock.port];
                cases += &format!(
                    "if (clock == {index}) {{ root.{name} = root.{memory} = 0; return true; }}\n"
                );
            }
        }
        let mark = if cases.is_empty() {
            ""
        } else {
            "#define SKIPS_FALLS\n"
        };
        format!(
            "{mark}template <typename State> bool skip_fall(State& root, int clock) {{\n{cases}return false; }}\n"
        )
    }

    /// Numbers and triggers are copied, and memories are used where they are. An output that nobody
    /// looks at is not put back, so the compiler drops its logic; nor is a register's next value, which
    /// lives for one edge. No two members share a word, or GCC would store both just to test them with
    /// one load, which stalls the processor.
    fn state<'a>(&'a self, model: &Generated, mut members: BTreeSet<&'a str>) -> String {
        let driven_or_watched = self.clocks.iter().copied().chain(self.watched());
        members.extend(driven_or_watched.map(|bit| self.signals[bit.port].as_str()));
        let dead_ends = Vec::from_iter(
            self.dead_ends(model)
                .into_iter()
                .map(|port| self.signals[port].as_str()),
        );
        let member = |name: &&str| {
            format!(
                " EACH_MEMBER({name}, {})",
                if name.ends_with("Triggered") {
                    "Copy"
                } else {
                    "Held"
                }
            )
        };
        let kept = members
            .iter()
            .filter(|name| !dead_ends.contains(name) && !name.starts_with("__Vdly__"));
        let mark = if dead_ends.is_empty() {
            ""
        } else {
            "#define DROPS_OUTPUTS\n"
        };
        format!(
            "{mark}#define MEMBERS(EACH_MEMBER){}
#define KEPT(EACH_MEMBER){}
template <typename Value> using Held = std::conditional_t<std::is_arithmetic_v<Value> && !std::is_const_v<Value>, Value, Value&>;
#define DECLARE(name, Held) alignas(8) Held<decltype(Root::name)> name;
struct State {{ decltype(Root::vlSymsp) vlSymsp; MEMBERS(DECLARE) }};
",
            String::from_iter(members.iter().map(member)), String::from_iter(kept.map(member))
        )
    }

    fn is_in_phase(&self) -> String {
        let test = |Fact {
                        signal,
                        mask,
                        value,
                    }: &Fact| {
            format!(
                "if (!has(state.{}, {mask}ULL, {value}ULL)) return false;\n",
                self.signals[*signal]
            )
        };
        let case = |(phase, facts): (usize, &Vec<Fact>)| {
            format!(
                "if (phase == {phase}) {{\n{}}}\n",
                String::from_iter(facts.iter().map(test))
            )
        };
        format!(
            "#define PHASES {}
inline bool has(uint64_t signal, uint64_t mask, uint64_t value) {{ return (signal & mask) == value; }}
inline bool is_in_phase(const State& state, int phase) {{\n{}return true; }}
",
            self.phases.len(),
            String::from_iter(self.phases.iter().enumerate().map(case))
        )
    }
}
