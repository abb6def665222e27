//! What a stand-in does not model ends the run, and is never simulated as something else.

use super::bench::{self, Instance, Language, STEPS};
use testing::project::Project;

/// Parts with a pin that they refuse, and what the message calls that.
const PINS: [(&str, &str, &str); 8] = [
    ("DCM", "PSEN", "a DCM's variable phase shift"),
    ("DCM_SP", "PSEN", "a DCM's variable phase shift"),
    ("DCM_CLKGEN", "PROGEN", "reprogramming DCM_CLKGEN"),
    ("MMCME2_ADV", "PSEN", "reconfiguring MMCME2_ADV"),
    ("PLLE2_ADV", "DEN=1 DWE", "reconfiguring PLLE2_ADV"),
    ("altpll", "clkswitch", "reconfiguring altpll"),
    ("altpll", "configupdate", "reconfiguring altpll"),
    ("lpm_mult", "sclr", "lpm_mult's sclr"),
];

#[track_caller]
fn assert_refused(design: &Project, what: &str) {
    design.check("").refuses(&format!("{what} is not modelled"));
}

#[test]
fn a_pin_that_is_not_modelled_is_refused_once_it_rises() {
    let all = PINS.map(|(part, pins, _)| Instance::new(part, "", &format!("{pins} >")));
    let all = Vec::from_iter(&all);
    // Only the script changes, so the design is built once.
    let mut design = bench::design(Language::Verilog, &all, &[]);
    for (chosen, (.., what)) in PINS.iter().enumerate() {
        let values = |step| {
            let own = |(at, instance): (usize, &&Instance)| {
                vec![u64::from(at == chosen && step > 9); instance.inputs.len()]
            };
            Vec::from_iter(all.iter().enumerate().flat_map(own))
        };
        design = design.with_file(
            "script.hex",
            bench::script_text(&all, &Vec::from_iter((0..STEPS).map(values))),
        );
        assert_refused(&design, what);
    }
}

/// Each takes a build, so these are a few of each vendor's.
#[test]
fn a_setting_that_is_not_modelled_is_refused() {
    let settings = [
        (
            "RAMB18E1",
            "RAM_MODE=\"SDP\"",
            "ENARDEN",
            "RAMB18E1's RAM_MODE SDP",
        ),
        (
            "altpll",
            "m=12",
            "areset",
            "an altpll that is given by its counters",
        ),
        (
            "SB_PLL40_PAD",
            "FEEDBACK_PATH=\"EXTERNAL\"",
            "RESETB",
            "an iCE40 PLL's external feedback",
        ),
        (
            "rPLL",
            "DYN_IDIV_SEL=\"true\"",
            "RESET",
            "a Gowin PLL's dynamic divider",
        ),
        ("ODDR", "IS_C_INVERTED=1'b1", "C", "ODDR's IS_C_INVERTED"),
        (
            "SRL16E",
            "IS_CLK_INVERTED=1'b1",
            "CLK",
            "SRL16E's IS_CLK_INVERTED",
        ),
        ("DCM_SP", "CLKFX_DIVIDER=4", "RST", "DCM_SP's CLKFX_DIVIDER"),
        ("MMCME2_ADV", "SS_EN=\"TRUE\"", "RST", "MMCME2_ADV's SS_EN"),
        // A pin that is tied never changes.
        ("DCM", "", "PSEN=1", "a DCM's variable phase shift"),
    ];
    for ((part, generics, pin, what), &language) in
        settings.into_iter().zip(bench::LANGUAGES.iter().cycle())
    {
        let instance = Instance::new(part, generics, &format!("{pin} >"));
        assert_refused(&bench::design(language, &[&instance], &[vec![0]]), what);
    }
}
