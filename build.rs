//! Compiles each lab in `rtl/` with Verilator, and links the models into the library.

use anyhow::{Context, Result, bail};
use ports::{Bit, Port, VideoPins};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs, thread};
use verilator::lab_files::{self, LabFiles};
use verilator::{CPP_FILES, Compiler, Diagnostic, Generated, Glue, Verilator, Watch, diagnostics};

/// A line of a lab's top that starts with this names a parameter to build a second model with.
const VARIANT_MARK: &str = "// Also built with: ";

struct Tools {
    verilator: Verilator,
    compiler: Compiler,
    out: PathBuf,
}

struct Model {
    object: PathBuf,
    /// Its row in the table that `linked.rs` includes.
    row: String,
    warnings: Vec<String>,
}

fn main() {
    println!("cargo::rerun-if-changed=rtl");
    println!("cargo::rerun-if-env-changed=VERILATOR_ROOT");
    if let Err(error) = build() {
        for line in format!("{error:#}").lines() {
            println!("cargo::error={line}");
        }
    }
}

fn build() -> Result<()> {
    let mut archive = cc::Build::new();
    archive.cpp(true).opt_level(2).debug(false).warnings(false);
    let compiler = archive.try_get_compiler()?;
    let tools = Tools {
        verilator: Verilator::find()?,
        compiler: Compiler {
            program: compiler.path().to_owned(),
            options: compiler.args().to_vec(),
        },
        out: env::var_os("OUT_DIR")
            .context("run this through cargo")?
            .into(),
    };
    println!(
        "cargo::rerun-if-changed={}",
        tools.verilator.program.display()
    );
    if tools.compiler.needs_libatomic() {
        println!("cargo::rustc-link-lib=atomic");
    }
    let identity = format!(
        "{}{}{CPP_FILES:?}",
        tools.verilator.identity(),
        tools.compiler.identity()
    );
    unless_current(&tools.out.join("runtime.stamp"), &identity, || {
        tools
            .compiler
            .build_runtime(&tools.verilator, &tools.out, &["runtime"])
    })?;

    let labs = lab_files::all(Path::new("rtl"))?;
    let mut variants = Vec::new();
    for lab in &labs {
        let top = String::from_utf8_lossy(&fs::read(&lab.top_file)?).into_owned();
        let marked = top
            .lines()
            .filter_map(|line| line.strip_prefix(VARIANT_MARK));
        variants.push((lab, String::new()));
        variants.extend(marked.map(|parameter| (lab, parameter.trim().to_owned())));
    }
    let models = thread::scope(|scope| {
        let (tools, identity) = (&tools, &identity);
        let jobs: Vec<_> = (variants.iter().enumerate())
            .map(|(number, (lab, parameter))| {
                scope.spawn(move || compile(tools, identity, lab, parameter, number))
            })
            .collect();
        jobs.into_iter()
            .map(|job| job.join().expect("no panic"))
            .collect::<Result<Vec<_>>>()
    })?;

    let warnings: BTreeSet<_> = models.iter().flat_map(|model| &model.warnings).collect();
    for warning in warnings {
        println!("cargo::warning={warning}");
    }
    archive.objects(models.iter().map(|model| &model.object));
    archive
        .object(tools.out.join("runtime.o"))
        .try_compile("vgabench_labs")?;

    let rows: String = models.iter().map(|model| model.row.as_str()).collect();
    fs::write(tools.out.join("models.rs"), format!("[\n{rows}]"))?;
    let files: BTreeSet<_> = labs.iter().flat_map(|lab| &lab.files).collect();
    let embed = |file: &&PathBuf| {
        format!(
            "({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),\n"
        )
    };
    let embedded: String = files.iter().map(embed).collect();
    Ok(fs::write(
        tools.out.join("rtl.rs"),
        format!("[\n{embedded}]"),
    )?)
}

fn compile(
    tools: &Tools,
    identity: &str,
    lab: &LabFiles,
    parameter: &str,
    number: usize,
) -> Result<Model> {
    let prefix = format!("Vlab{number}");
    let folder = tools.out.join(&prefix);
    let _ = fs::remove_dir_all(&folder);
    let mut arguments = Verilator::model_options(&lab.top, &prefix, &folder.to_string_lossy());
    arguments.push("-Wall".to_owned());
    if !parameter.is_empty() {
        arguments.push(format!("-G{parameter}"));
    }
    arguments.extend(lab.files.iter().map(|file| file.display().to_string()));
    let output = tools.verilator.run(Path::new("."), &arguments, None)?;
    let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics(&output.stderr)
        .into_iter()
        .partition(|d| d.is_error);
    if !output.succeeded {
        let first = errors.first().map_or(output.stderr, with_its_place);
        bail!("the RTL does not compile: {first}");
    }

    let model = Generated::read(&folder, &prefix)?;
    let pin = |name| {
        bits_of(&model.ports, name).with_context(|| format!("`{}` needs a port `{name}`", lab.top))
    };
    let glue = Glue {
        signals: model.signals.clone(),
        clocks: pin("clk")?,
        watch: Watch::Video(VideoPins {
            hsync: pin("hsync")?.pop(),
            vsync: pin("vsync")?.pop(),
            colour: [pin("red")?, pin("green")?, pin("blue")?],
            ..VideoPins::default()
        }),
        records_waves: false,
        portable: false,
        is_second_build: false,
        phases: Vec::new(),
    };
    let mut inputs = format!("{identity}{arguments:?}");
    for file in &lab.files {
        inputs += &String::from_utf8_lossy(&fs::read(file)?);
    }
    let (unit, object) = (
        folder.join("unit.cc"),
        tools.out.join(format!("{prefix}.o")),
    );
    let why_slow = glue.compile(&model, |glue| {
        let cpp = glue.cpp(&model);
        fs::write(&unit, &cpp)?;
        unless_current(&object.with_extension("stamp"), &(cpp + &inputs), || {
            let mut command = tools.compiler.command(&tools.out);
            command.arg("-c").arg(&unit);
            tools.compiler.finish(command, &object, None)
        })
    })?;

    let port = |p: &Port| {
        format!(
            "({:?}, Direction::{:?}, {}), ",
            p.name, p.direction, p.width
        )
    };
    let ports: String = model.ports.iter().map(port).collect();
    Ok(Model {
        object,
        row: format!(
            "model!(vgabench_{prefix}, {:?}, {parameter:?}, [{ports}], {why_slow:?}),\n",
            lab.folder
        ),
        warnings: warnings.iter().map(with_its_place).collect(),
    })
}

fn with_its_place(found: &Diagnostic) -> String {
    match &found.place {
        Some((file, line)) => format!("{file}:{line}: {}", found.message),
        None => found.message.clone(),
    }
}

fn bits_of(ports: &[Port], name: &str) -> Option<Vec<Bit>> {
    let port = ports.iter().position(|port| port.name == name)?;
    Some(Bit::all_of(port, ports))
}

/// Does `work`, unless it last succeeded with the same `inputs`.
fn unless_current(stamp: &Path, inputs: &str, work: impl FnOnce() -> Result<()>) -> Result<()> {
    if fs::read_to_string(stamp).is_ok_and(|last| last == inputs) {
        return Ok(());
    }
    let _ = fs::remove_file(stamp);
    work()?;
    Ok(fs::write(stamp, inputs)?)
}
