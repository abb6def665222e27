//! Modules that no source defines and that have no stand-in. One that cannot reach the monitor is
//! left out. Any other is an error, so that it is never simulated as empty.

use super::stand_ins::{description, description_file, parameters_by_position};
use super::{verilate::Job, verilator_errors::HEADING};
use circuit::{BlockKind, Circuit, Cone, Follow, Op, SignalId};
use diagnostics::{BuildError, Finding, Location};
use hdl::outline::Instance;
use host::files::stem;
use itertools::Itertools;
use project::{Project, UnitId, schematic::how_to_export};
use vendor::{cores::Core, parts};
use verilog::names::identifier;

const MARK: &str = "vgabench_missing_";
/// Parts of the names of soft and hard processors.
const PROCESSORS: &str = "microblaze picoblaze kcpsm nios processing_system zynq _mcs _hps";

/// A module with only inputs, which is the `number`th that is missing. Empty if its ports are not known.
pub(super) fn empty_box(core: &Core, uses: &[&Instance], number: usize) -> String {
    let needs_ports =
        |it: &&Instance| it.has_wildcard || it.positional > 0 && !core.ports.is_empty();
    if uses.iter().any(needs_ports) && !core.is_declared {
        return String::new();
    }
    let parameter = |number| format!("parameter p{number} = 0");
    let parameters = match uses.iter().map(|each| parameters_by_position(each)).max() {
        Some(count @ 1..) => format!("#({}) ", (0..count).map(parameter).join(", ")),
        _ => String::new(),
    };
    let port = |name| format!("input [1023:0] {name}");
    let ports = core.port_names().iter().map(port).join(", ");
    let name = identifier(core.name);
    format!("module {name} {parameters}({ports});\nwire {MARK}{number};\nendmodule\n")
}

/// Whether an empty box is connected to something in `cone` that nothing else drives.
pub fn is_needed(circuit: &Circuit, cone: &Cone) -> bool {
    let signals = || circuit.signals.iter();
    let marks = signals().filter(|signal| signal.name.starts_with(MARK));
    let boxes = Vec::from_iter(marks.map(|mark| mark.scope));
    let ports = signals().filter(|port| boxes.contains(&port.scope));
    let connections = ports.flat_map(|port| &port.writers);
    let cone_of = |id| circuit.cone_of_node(id, Follow::Data, |_| true);
    let mut pieces = connections.flat_map(|&id| cone_of(circuit.assignments[id].value).pieces);
    let is_driven = |id: SignalId, bit: u32| {
        // A box may drive a variable that has an initial value.
        let drives = |&writer: &usize| {
            *circuit.kind_of(writer) != BlockKind::Initial
                && (circuit.bits_written(writer)).is_none_or(|bits| bits.contains(&bit))
        };
        let signal = &circuit.signals[id];
        circuit.is_input(id) || signal.words.is_none() && signal.writers.iter().any(drives)
    };
    pieces.any(|(node, mut bits)| match circuit.nodes[node].op {
        Op::Signal(id) | Op::Word(id) => cone.has(id) && !bits.all(|bit| is_driven(id, bit)),
        _ => false,
    })
}

/// The same error of Verilator's, unless it is about one of these empty boxes.
pub(super) fn or_its_cause(refusal: anyhow::Error, job: &Job, names: &[String]) -> anyhow::Error {
    let signs = ["stand_ins.sv", "Cannot find file containing module"];
    if !names.is_empty() && signs.iter().any(|sign| refusal.to_string().contains(sign)) {
        return error(job.project, job.top, names).into();
    }
    refusal
}

/// Names them all, each where it is first used.
pub fn error(project: &Project, top: UnitId, names: &[String]) -> BuildError {
    let needed = project.needed_by(top).unwrap_or_default();
    let finding = |name: &String| {
        let first_use = needed.iter().find_map(|&id| {
            let mut instances = project.unit(id).instances.iter();
            let instance = instances.find(|instance| instance.of.eq_ignore_ascii_case(name))?;
            Some(Location::new(&project.sources[id.0].path, instance.line))
        });
        Finding::of_a_tool(first_use, explain(project, name))
    };
    BuildError {
        lacks_a_file: true,
        ..BuildError::several(HEADING, names.iter().map(finding).collect())
    }
}

fn explain(project: &Project, name: &str) -> String {
    let remedy = "add a Verilog or VHDL model of it to the folder, or check a trace from the vendor's simulator";
    let files = project.files.others.iter().chain(&project.files.sources);
    let mut namesakes = files.filter(|path| stem(path).eq_ignore_ascii_case(name));
    let drawing = namesakes.find_map(|path| Some((path, how_to_export(path)?)));
    let inside = drawing.and_then(|(path, _)| text::read(path).ok());
    let is_a_processor = |text: &str| PROCESSORS.split(' ').any(|word| text.contains(word));
    if is_a_processor(&name.to_lowercase()) || inside.as_deref().is_some_and(is_a_processor) {
        return format!(
            "`{name}` is, or holds, a processor, and vgabench runs no software; check a trace from the vendor's simulator, or the video's own module with --top"
        );
    }
    if let Some((path, how)) = drawing {
        let source = project.sources.iter().find(|source| source.path == *path);
        let why = source.and_then(|source| source.unread.as_deref());
        let why = why.unwrap_or("that kind of drawing is not read");
        return format!("`{name}` is drawn in {}, and {why}; {how}", path.display());
    }
    let of_a_core = |file: &str, fault: &str| {
        format!("`{name}` is a vendor's IP core ({file}) {fault}; {remedy}")
    };
    if let Some(core) = description(project, name)
        && let Some(setting) = core.unmodelled_setting()
    {
        let fault = format!("with {setting}, which is not modelled");
        return of_a_core(&core.file, &fault);
    }
    if let Some(path) = description_file(project, name) {
        let fault = "that has no stand-in, or none with its options";
        return of_a_core(&path.to_string_lossy(), fault);
    }
    if let Some(id) = project.named(name).next() {
        let (spelt, place) = (&project.unit(id).name, project.place(id));
        if spelt != name && project.has_body(id) {
            return format!("there is no module `{name}`; did you mean `{spelt}`?");
        }
        return format!("`{name}` is only declared ({place}), with no body to simulate; {remedy}");
    }
    let rest = if parts::find(name).is_some_and(|part| part.name == name) {
        ", and the vendor's part of that name is connected otherwise, or needs its parameters by name; add its file to the folder"
    } else {
        "; add its file to the folder or, if it is a vendor's part, a model of it"
    };
    format!("no source defines `{name}`{rest}")
}
