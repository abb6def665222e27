//! Rewriting copies of the sources, where the vendors' tools accept what GHDL does not, and where GHDL
//! would be wrong. `table.toml` says why and when each rewrite applies, and `apply` has its code.

pub mod branches;
mod choices;
pub mod clocks;
mod components;
pub mod drivers;
mod functions;
pub mod initial_values;
mod instances;
mod libraries;
pub mod missing;
mod numbers;
mod processes;
mod slices;
mod storage;
pub mod table;
mod vectors;

pub use numbers::declare_zero;

use crate::assertions::Assertions;
use crate::source::Edits;
use crate::{Request, data_files, host_access, lost_bits, packages};
use anyhow::{Result, bail};
use components::Components;
use drivers::Contested;
use hdl::Tool;
use table::{TABLE, Trigger};

/// All that decides what the copies are.
pub struct Rewriter<'a> {
    pub request: &'a Request<'a>,
    assertions: &'a Assertions<'a>,
    /// What GHDL's messages have called for so far.
    pub triggers: Vec<Trigger>,
    /// The signals with several drivers, which are split.
    pub contested: Vec<Contested>,
}

impl<'a> Rewriter<'a> {
    pub fn new(request: &'a Request, assertions: &'a Assertions) -> Self {
        Self {
            request,
            assertions,
            triggers: Vec::new(),
            contested: Vec::new(),
        }
    }

    /// The rewritten copy of each file, and then a file of the components and helpers that they need.
    pub fn copies(&self) -> Result<Vec<Vec<u8>>> {
        let request = self.request;
        // What messages call for is applied where their rows stand, in the order of the messages.
        let rows = TABLE.iter().filter(|rewrite| rewrite.suits(request));
        let position = rows.clone().take_while(|row| row.always_applies()).count();
        let always = rows.filter(|rewrite| rewrite.always_applies());
        let mut triggers = Vec::from_iter(always.map(Trigger::anywhere));
        triggers.splice(position..position, self.triggers.iter().cloned());

        let (mut copies, mut components) = (Vec::new(), Components::default());
        let drops_folders = request.opens_files() && data_files::have_distinct_names(request);
        for (index, file) in request.files.iter().enumerate() {
            let mut edits = Edits::default();
            if !request.allow_host_access {
                host_access::refuse(file, request.opens_files())?;
                host_access::confine_reads(file.syntax, drops_folders, &mut edits);
            }
            for trigger @ Trigger { rewrite, place, .. } in &triggers {
                if rewrite.always_applies() || rewrite.every_file || place.file == index {
                    self.apply(trigger, index, &mut components, &mut edits)?;
                }
            }
            copies.push(edits.apply(file.syntax));
        }
        copies.push((components.packages() + packages::HELPERS).into());
        Ok(copies)
    }

    fn apply(
        &self,
        trigger: &Trigger,
        index: usize,
        components: &mut Components,
        edits: &mut Edits,
    ) -> Result<()> {
        let (request, file) = (self.request, &self.request.files[index]);
        let syntax = file.syntax;
        let (line, subject) = (trigger.place.line, trigger.subject.as_str());
        let Some(blamed) = request.syntaxes().nth(trigger.place.file) else {
            return Ok(());
        };
        match trigger.rewrite.name.as_str() {
            "assertions" => self.assertions.mark(file, edits),
            "bound_of_scalar" => numbers::spell_out_bounds(syntax, line, edits),
            "call_impure_functions_late" => functions::call_impure_late(request, syntax, edits),
            "function_as_actual" => instances::call_functions(request, syntax, edits),
            "components" => components.add(request, syntax, edits),
            "conditional_operand" => choices::call_for_operands(syntax, edits),
            "copy_as_driver" => drivers::hide_copies(syntax, edits),
            "data_files" => data_files::redirect(file, request, edits)?,
            "declare_always" => storage::declare_always(syntax, edits),
            "default_before_edge" => processes::clock_defaults_or_reset(syntax, line, edits),
            "hide_branches" => branches::hide(syntax, edits),
            "initial_files" => data_files::fill_memories(file, request, edits)?,
            "join_rams" => drivers::join_rams(syntax, edits),
            "keep_latches" => storage::keep_latches(syntax, edits),
            "lacking" => functions::declare_lacking(syntax, line, subject, edits),
            "late_wait" => processes::wait_first(syntax, line, edits),
            "length" | "length_of_target" => vectors::fit(syntax, line, subject, edits),
            "loose_aggregate" => vectors::build_aggregates(syntax, line, edits),
            "loose_choice" => choices::as_conditions(syntax, line, edits),
            "merge_libraries" => libraries::merge(request, syntax, edits),
            "mismatch" | "expression_as_actual" => {
                instances::adapt(request, syntax, line, subject, edits)
            }
            "moving_slice" => slices::fix_lengths(syntax, line, edits),
            "moving_slice_somewhere" => slices::fix_varying(request, syntax, edits),
            "nest_enables" => clocks::nest_enables(syntax, edits),
            "new_keyword" => libraries::rename_keywords(blamed, line, edits),
            "no_others" => {
                choices::end_with_others(syntax, line, edits);
                instances::connect_rest(request, syntax, line, edits);
            }
            "nonconforming" => functions::conform(syntax, line, edits),
            "odd_clocking" => clocks::hide_edge(syntax, Some(line), edits),
            "odd_clocking_somewhere" => clocks::hide_edge(syntax, None, edits),
            "open_input" | "input_left_out" => instances::default_to_zero(syntax, subject, edits),
            "operators" => functions::replace_operators(request, syntax, edits),
            "other_types" => instances::hide_entity(syntax, blamed, line, edits),
            "out_of_range" => numbers::cut(syntax, line, request.tool != Tool::Quartus, edits),
            "own_packages" => packages::redirect(syntax, edits),
            "part_of_a_constant" => storage::unfold_constants(request, syntax, edits),
            "procedure_outside_process" => processes::move_procedure(syntax, line, edits),
            "replace_reals" => functions::replace_reals(request, syntax, edits),
            "rival_packages" => libraries::choose_package(syntax, edits),
            "save_literals" => lost_bits::save_literals(syntax, edits),
            "second_driver" => drivers::drop_second(request, syntax, subject, edits),
            "separate_generics" => instances::separate_generics(request, syntax, edits),
            "signal_in_initial_value" => initial_values::settle(request, syntax, edits),
            "slice_constants_late" => slices::slice_constants_late(request, syntax, edits),
            "slice_conversions" => slices::slice_conversions(syntax, edits),
            "spell_out_attributes" => functions::spell_out_attributes(syntax, edits),
            "spell_out_ends" => numbers::spell_out_ends(request, syntax, edits),
            "spell_out_waits" => clocks::spell_out_waits(syntax, edits),
            "split_drivers" => drivers::split(&self.contested, file, edits),
            "start_at_left_bounds" => storage::start_at_left_bounds(request, syntax, edits),
            "start_shared_variables" => storage::start_shared_variables(request, syntax, edits),
            "stray_attribute" => instances::drop_attributes(syntax, line, edits),
            "stray_end_label" => processes::drop_end_labels(syntax, line, edits),
            "unconstrained" => vectors::constrain(syntax, line, edits),
            "unequal_vectors" => functions::declare_order(request, syntax, edits),
            "unused_logic" => libraries::use_logic(syntax, line, edits),
            "varying_slice" => slices::compare(syntax, line, edits),
            "zeros_of_no_length" => vectors::size_zeros(syntax, line, edits),
            name => bail!("the rewrite `{name}` has no code"),
        }
        Ok(())
    }
}
