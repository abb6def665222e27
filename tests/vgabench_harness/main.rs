//! Tests of vgabench itself: that it passes right designs, and says what is wrong with others.

mod as_built;
mod bare_scan;
mod blanking;
mod boards;
mod causes;
mod classes;
mod command_line;
#[cfg(target_os = "linux")]
mod confinement;
mod dialects;
mod exports;
mod faulty_rtl;
mod files;
mod golden;
mod handed_in;
mod lab_allowances;
mod lab_files;
mod layers;
mod library;
mod manual;
mod marks;
mod other_labs;
mod other_tools;
mod outputs;
mod pins;
mod plls;
mod primitives;
mod project;
mod properties;
mod released;
mod reports;
#[path = "../../src/base/seeded.rs"]
mod seeded;
mod settings_of_parts;
mod shortcuts;
mod small_design;
mod survival;
mod traces;
mod typing;
mod vendor_parts;
mod verdicts;
mod vhdl;
mod waking;
mod window;
