//! Edits to preprocessed Verilog that synthesis tools accept and Verilator does not.

mod assignments;
mod cases;
mod code;
mod lists;
mod parameters;
mod ports;
mod spelling;
mod statements;
mod syntax;
pub mod tables;
mod tasks;

use super::lexer::edited;
use code::Parsed;
pub use lists::List;

/// Options that make Verilator as lenient as the vendors' tools.
pub const LENIENT: &str = "-Wno-lint -Wno-style -Wno-BLKANDNBLK -Wwarn-PROCASSWIRE -Wno-CONTASSREG \
    -Wno-ENUMVALUE -Wno-MODDUP -Wno-TIMESCALEMOD -Wno-ASSIGNIN -Wno-UNOPTFLAT --timescale-override 1ns/1ps \
    --unroll-count 4200 --unroll-stmts 200000";

/// Gives the text of a vendor's part, by its name in any case, if it has these ports.
pub type StandIn = fn(&str, &[&str]) -> Option<&'static str>;

pub struct Adapted {
    pub text: String,
    pub lists: Vec<List>,
    /// The files that the text now reads, each with its name.
    pub tables: Vec<(String, String)>,
    /// The line and the name of each variable, since one that repeats a port is no longer declared.
    pub variables: Vec<(usize, String)>,
    /// The same of each assignment in a process to an output that is declared as a wire.
    pub wires_in_processes: Vec<(usize, String)>,
}

/// `caseless` are the modules that VHDL or a schematic defines or uses, where letter case means
/// nothing.
pub fn adapt(preprocessed: &str, caseless: &[String], stand_in: StandIn) -> Adapted {
    // A table may be most of the text, and what is dropped may leave a comma.
    let code = Parsed::new(preprocessed);
    let (looked_up, tables) = tables::of_cases(&code);
    let preprocessed = &edited(
        preprocessed,
        [looked_up, ports::drop_idle_connections(&code)].concat(),
    );

    // The last round copies expressions, so this one must have mended them.
    let code = Parsed::new(preprocessed);
    let edits = [
        syntax::drop_dump_tasks(&code),
        syntax::drop_spare_commas(&code),
        syntax::drop_wire_in_functions(&code),
        syntax::rename_blocks(&code),
        syntax::join_part_selects(&code),
        syntax::truncate_literals(&code),
        syntax::size_long_literals(&code),
        assignments::ground_floating_registers(&code),
        ports::drop_repeated_names(&code),
        spelling::match_case(&code, caseless, stand_in),
    ];
    let text = edited(preprocessed, edits.concat());
    let code = Parsed::new(&text);
    let edits = [
        assignments::follow_initial_values(&code),
        assignments::assign_arrays_of_wires(&code),
        cases::compare_without_signs(&code),
        syntax::limit_shift_counts(&code),
        tasks::buffer_outputs(&code),
    ];
    let text = edited(&text, edits.concat());

    let code = Parsed::new(&text);
    let (starred, lists) = lists::complete(&code);
    let edits = [
        starred,
        ports::pass_colour_widths(&code),
        assignments::keep_blocking_writes(&code),
        ports::move_input_defaults(&code),
        ports::drop_redeclarations(&code),
        parameters::mend_unused_defaults(&code),
        parameters::reach_outer_namesakes(&code),
        parameters::inline_other_modules(&code),
    ];
    Adapted {
        text: edited(&text, edits.concat()),
        lists,
        tables,
        variables: ports::variables(&code),
        wires_in_processes: ports::wires_in_processes(&code),
    }
}

#[cfg(test)]
mod tests {
    use super::adapt;
    use proptest::prelude::*;
    use testing::seeded::seeded;

    proptest! {
        #![proptest_config(seeded(20000))]
        #[test]
        fn any_text_keeps_its_lines(body in r"((module m|endmodule|always @\(posedge c\)|always @|input|output|reg|parameter|defparam|task a|a\(|import|begin|end|m|m\.a|a|a =|a <=|m u\(|\$dumpvars|4|'hFF|é|[#(){}\[\]:;;,.=\n]) ){0,40}") {
            let text = format!("module m {body} endmodule");
            let adapted = adapt(&text, &["m".to_owned()], |_, _| None).text;
            prop_assert_eq!(adapted.matches('\n').count(), text.matches('\n').count());
        }
    }
}
