//! A design is judged as synthesis builds it, and as the board starts it.

use crate::bare_scan::{assert_fails_at, assert_line, drawing};
use testing::project::{Project, assert_pixels};

#[test]
fn code_for_verilator_alone_is_left_out() {
    let body = "`ifdef VERILATOR\nassign rgb = 0;\n`elsif verilator\nassign rgb = 0;\n`else
                assign rgb = visible ? 12'hFF0 : 0;\n`endif";
    assert_pixels(&drawing("", body).dump(""), &[(0, 0, 0xffff00)]);
}

fn with_a_register(blocks: &str) -> Project {
    let body = format!(
        "logic [3:0] n = 0, m = 0, k = 0;\n{blocks}\nassign rgb = visible ? {{4'hF, n, m ^ k}} : 0;"
    );
    drawing(" input rst_n, input [1:0] btn,", &body)
}

#[test]
fn edges_that_describe_no_flip_flop_are_errors() {
    let blocks = "always @(posedge clk or negedge clk) n <= y[8:5];
                  always @(posedge clk or posedge btn[0]) m <= y[8:5];
                  always @(posedge clk or btn) k <= btn[1] ? 0 : y[8:5];";
    with_a_register(blocks)
        .check("")
        .fails(&["synthesis"; 3])
        .says("both edges of `clk`")
        .says("clocked by `clk` and `btn`")
        .says("any change of `btn`");
    let against = "always @(posedge clk or posedge btn[1] or negedge rst_n) if (btn[1]) n <= 1;
                   else if (rst_n == 1) n <= 0; else n <= y[8:5];";
    assert_fails_at(&with_a_register(against), "", "synthesis", "rst_n == 1")
        .says("listed with `negedge`, but tested as a reset that is active high");
}

#[test]
fn a_reset_may_be_tested_in_any_way_that_agrees_with_its_edge() {
    let blocks = "wire rst = ~rst_n;
        always @(posedge clk or negedge rst_n) if (rst_n) n <= y[8:5]; else n <= 0;
        always @(negedge clk or negedge rst_n) m <= rst ? 0 : y[8:5];
        always @(posedge clk or posedge btn[0]) if (btn[0]) k <= 0; else if (!btn[1]) k <= y[8:5];";
    with_a_register(blocks).check("").passes();
}

#[test]
fn an_assertion_fails_with_its_text_and_frame_and_the_run_goes_on() {
    let body =
        "logic [3:0] age = 0; always_ff @(posedge clk) if (x == 0 && y == 100) age <= age + 1;
        assert property (@(posedge clk) age < 3) else begin
          $fatal(1, \"age is %0d\", age); end
        assign rgb = visible ? {8'hFF, age} : 0;";
    let project = drawing("", body);
    assert_fails_at(&project, "", "assertion", "assert property")
        .says("failed in frame 1: age is 3");
    assert_pixels(&project.dump("--skip 3"), &[(0, 0, 0xffff44)]);
}

#[test]
fn a_concurrent_assertion_sees_the_values_before_the_edge() {
    let check = |claim: &str| {
        let body =
            format!("assert property (@(posedge clk) {claim});\nassign rgb = {{12{{visible}}}};");
        drawing("", &body).check("")
    };
    check("x == 799 |=> x == 0 && $past(x) == 799").passes();
    check("x == 799 |=> x == 1").fails(&["assertion"]);
}

#[test]
fn an_assertion_that_verilator_cannot_read_leaves_the_verdict_incomplete() {
    let body = "property wraps; @(posedge clk) (x == 798 ##1 x == 799)[->2] within (y < 600)[*1:$]; endproperty
        labelled: assert property (wraps) else $error(\"no wrap\");
        assign rgb = visible ? 12'h48C : 0;";
    let outcome = drawing("", body).check("");
    assert_eq!(
        outcome.says("assertions were not checked").json["verdict"],
        "incomplete"
    );
}

#[test]
fn only_an_initial_assertion_counts_before_reset() {
    let body = "logic [1:0] state = 0; always_ff @(posedge clk) if (rst) state <= 1;
        always_comb assert (state == 1) else $error(\"no state\");
        always_ff @(posedge clk) assert (x != 5) else $warning(\"harmless\");
        logic [3:0] red; always_comb begin red = 1; unique case (x[1:0]) 0: red = 2; 1: red = 3; endcase end
        assign rgb = visible ? {red, 6'h3F, state} : 0;";
    let project = drawing(" input rst,", body);
    project.check("").passes();
    let project = project.edit(
        "screen.sv",
        "endmodule",
        "initial assert ($bits(x) == 11);\nendmodule",
    );
    assert_fails_at(&project, "", "assertion", "initial").says("at power-up");
}

#[test]
fn a_design_that_needs_its_reset_pressed_draws_a_warning() {
    let body = "logic [3:0] ring;
        always_ff @(posedge clk) if (rst) ring <= 1; else if (x == 799) ring <= {ring[2:0], ring[3]};
        assign rgb = visible ? {3{ring}} : 0;";
    let project = drawing(" input rst,", body);
    let outcome = project.check("");
    outcome
        .warns(&["power-up"])
        .says("until `rst` is pressed")
        .says("the picture is black");
    assert_line(&project, &outcome, "power-up", "logic [3:0] ring");
    project
        .edit("screen.sv", "ring;", "ring = 1;")
        .check("")
        .passes();
}

/// A wire of so many terms, beside a register that two blocks drive.
fn beside_a_table(terms: usize) -> Project {
    let bits = Vec::from_iter((0..terms).map(|n| format!("1'b{}", n * n / 7 % 2))).join(",\n");
    let body = format!(
        "wire [{}:0] dots = {{{bits}}};
         logic [11:0] ink = 1;
         always @(posedge clk) if (y == 500) ink <= 12'hF00;
         always @(posedge clk) if (y == 240) ink <= 12'h00F;
         assign rgb = !visible ? 0 : dots[{{y[5:0], x[5:0]}}] ? ink : 12'h0F0;",
        terms - 1
    );
    drawing("", &body)
}

#[test]
fn a_large_design_is_judged_or_else_is_incomplete() {
    assert_fails_at(&beside_a_table(5_000), "", "drivers", "ink <=");
    let outcome = beside_a_table(20_001).check("");
    assert_eq!(
        outcome.exits_with(2).says("too large").json["verdict"],
        "incomplete"
    );
}
