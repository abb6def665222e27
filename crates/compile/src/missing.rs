//! Modules that no source defines and that have no stand-in. One that cannot reach the monitor is
//! left out. Any other is an error, so that it is never simulated as empty.

use super::stand_ins::{description, description_file, parameters_by_position};
use circuit::{BlockKind, Circuit, Cone, Follow, Op, SignalId};
use diagnostics::{BuildError, Finding, Location};
use hdl::outline::Instance;
use project::schematic::how_to_export;
use project::{Project, UnitId};
use vendor::cores::Core;
use vendor::parts;
use verilog::names::identifier;

const MARK: &str = "vgabench_missing_";
/// Parts of the names of soft and hard processors.
const PROCESSORS: &str = "microblaze picoblaze kcpsm nios processing_system zynq _mcs _hps";

/// A module with only inputs, which is the `number`th that is missing. Empty if its ports are not known.
pub(super) fn empty_box(core: &Core, uses: &[&Instance], number: usize) -> String {
    let needs_ports = |instance: &&Instance| {
        instance.has_wildcard || instance.positional > 0 && !core.ports.is_empty()
    };
    if uses.iter().any(needs_ports) && !core.is_declared {
        return String::new();
    }
    let count = uses.iter().map(|each| parameters_by_position(each)).max();
    let list = Vec::from_iter((0..count.unwrap_or(0)).map(|n| format!("parameter p{n} = 0")));
    let parameters = if list.is_empty() {
        String::new()
    } else {
        format!("#({}) ", list.join(", "))
    };
    let port = |name| format!("input [1023:0] {name}");
    let ports = Vec::from_iter(core.port_names().iter().map(port)).join(", ");
    let name = identifier(core.name);
    format!("module {name} {parameters}({ports});\nwire {MARK}{number};\nendmodule\n")
}

/// Whether an empty box is connected to something in `cone` that nothing else drives.
pub fn is_needed(circuit: &Circuit, cone: &Cone) -> bool {
    let signals = || circuit.signals.iter();
    let marks = signals().filter(|signal| signal.name.starts_with(MARK));
    let boxes = Vec::from_iter(marks.map(|mark| mark.scope));
    let ports = signals().filter(|port| boxes.contains(&port.scope));
    let values = ports
        .flat_map(|port| &port.writers)
        .map(|&id| circuit.assignments[id].value);
    let mut pieces =
        values.flat_map(|value| circuit.cone_of_node(value, Follow::Data, |_| true).pieces);
    let is_driven = |signal: SignalId, bit: u32| {
        let mut writers = circuit.signals[signal].writers.iter();
        circuit.is_input(signal)
            || circuit.signals[signal].words.is_none()
                && writers.any(|&id| {
                    // A box may drive a variable that has an initial value.
                    *circuit.kind_of(id) != BlockKind::Initial
                        && circuit
                            .bits_written(id)
                            .is_none_or(|bits| bits.contains(&bit))
                })
    };
    pieces.any(|(node, mut bits)| match circuit.nodes[node].op {
        Op::Signal(signal) | Op::Word(signal) => {
            cone.has(signal) && !bits.all(|bit| is_driven(signal, bit))
        }
        _ => false,
    })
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
        ..BuildError::several(
            "the design does not compile",
            names.iter().map(finding).collect(),
        )
    }
}

fn explain(project: &Project, name: &str) -> String {
    let remedy = "add a Verilog or VHDL model of it to the folder, or check a trace from the vendor's simulator";
    let drawings = project.files.others.iter().chain(&project.files.sources);
    let mut drawings = drawings.filter(|path| {
        path.file_stem()
            .is_some_and(|stem| stem.eq_ignore_ascii_case(name))
    });
    let drawing = drawings.find_map(|path| Some((path, how_to_export(path)?)));
    let inside = drawing
        .and_then(|(path, _)| text::read(path).ok())
        .unwrap_or_default();
    let is_a_processor = |text: &str| PROCESSORS.split(' ').any(|word| text.contains(word));
    if is_a_processor(&name.to_lowercase()) || is_a_processor(&inside) {
        return format!(
            "`{name}` is, or holds, a processor, and vgabench runs no software; check a trace from the vendor's simulator, or the video's own module with --top"
        );
    }
    if let Some((path, how)) = drawing {
        let source = project.sources.iter().find(|source| source.path == *path);
        let reason = source
            .and_then(|source| source.unread.as_deref())
            .unwrap_or("that kind of drawing is not read");
        return format!(
            "`{name}` is drawn in {}, and {reason}; {how}",
            path.display()
        );
    }
    if let Some(core) = description(project, name)
        && let Some(setting) = core.unmodelled_setting()
    {
        return format!(
            "`{name}` is a vendor's IP core ({}) with {setting}, which is not modelled; {remedy}",
            core.file
        );
    }
    match (description_file(project, name), project.named(name).next()) {
        (Some(path), _) => format!(
            "`{name}` is a vendor's IP core ({}) that has no stand-in, or none with its options; {remedy}",
            path.display()
        ),
        (_, Some(id)) if project.unit(id).name != name && project.has_body(id) => format!(
            "there is no module `{name}`; did you mean `{}`?",
            project.unit(id).name
        ),
        (_, Some(id)) => format!(
            "`{name}` is only declared ({}), with no body to simulate; {remedy}",
            project.place(id)
        ),
        _ if parts::find(name).is_some_and(|part| part.name == name) => format!(
            "no source defines `{name}`, and the vendor's part of that name is connected otherwise, or needs its parameters by name; add its file to the folder"
        ),
        _ => format!(
            "no source defines `{name}`; add its file to the folder or, if it is a vendor's part, a model of it"
        ),
    }
}
