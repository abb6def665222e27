//! Taking the picture at the ports of an inner module. Each is copied to a variable that then
//! stands for an output of the design.

use super::verilate::Job;
use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use verilog::lexer::edited;
use verilog::scan::{Scan, ScannedModule};
use verilog::tree::Tree;

/// What the names of those outputs start with, until the model is read.
pub(super) const PREFIX: &str = "tap_";

#[derive(Clone, Debug, Hash)]
pub struct Taps {
    pub module: String,
    /// The ports that are wanted, beside any that is named as a sync or a colour.
    pub ports: Vec<String>,
}

/// The design's preprocessed Verilog, with the copies on the module's last line.
pub(super) fn added(design: &Tree, taps: &Taps, job: &Job) -> Result<Tree> {
    let (name, top) = (&taps.module, &job.project.unit(job.top).name);
    let modules = Scan::of(design).modules;
    let is_it = |module: &&ScannedModule| {
        unit_of(&module.unit.name, job).is_some_and(|unit| unit.eq_ignore_ascii_case(name))
    };
    let mut edits = Vec::new();
    for module in modules.iter().filter(is_it) {
        let ports = module.unit.ports.iter().map(|(port, _)| port);
        for wanted in &taps.ports {
            ensure!(
                ports.clone().any(|port| port.eq_ignore_ascii_case(wanted)),
                "the lab takes the picture at `{name}`, which has no port `{wanted}`; its ports are {}",
                ports.clone().join(", ")
            );
        }
        let is_wanted = |port: &&String| {
            pinout::is_named_as_video(port)
                || taps.ports.iter().any(|it| it.eq_ignore_ascii_case(port))
        };
        let copy = |port| {
            format!(
                "wire [$bits({port})-1:0] vgabench_pin_{PREFIX}{port} /*verilator public_flat_rd*/ = {port}; "
            )
        };
        let end = design.text()[..module.span.end].rfind("endmodule");
        let end = end.unwrap_or(module.span.end);
        edits.push((end..end, ports.filter(is_wanted).map(copy).collect()));
    }
    if edits.is_empty() {
        bail!("the lab takes the picture at `{name}`, but `{top}` has no such module in it");
    }
    Ok(Tree::parse(edited(design.text(), edits)))
}

/// The unit that a module was made from. The conversion of VHDL writes `OUTER__ENTITY_GENERICS`,
/// and `ENTITY__2` for a further set of generics from Verilog.
fn unit_of<'a>(module: &str, job: &'a Job) -> Option<&'a str> {
    let words = module.split("__").filter(|it| it.parse::<u32>().is_err());
    let last = words.last()?.to_lowercase();
    let is_its = |&&id: &&_| {
        let name = &job.project.unit(id).name;
        let rest = last.strip_prefix(&name.to_lowercase());
        let is_inner = job.project.is_vhdl(id) && module.contains("__");
        name == module || rest.is_some_and(|it| it.is_empty() || is_inner && it.starts_with('_'))
    };
    let units = job.needed.iter().filter(is_its);
    let names = units.map(|&id| job.project.unit(id).name.as_str());
    names.max_by_key(|name| name.len())
}
