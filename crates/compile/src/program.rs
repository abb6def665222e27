//! From Verilator's C++ to a program that can be run.

use super::verilate::Verilated;
use anyhow::Result;
use host::{activity, cache, confinement::Confinement};
use signal::units::Clocks;
use std::fs;
use std::path::{Path, PathBuf};
use verilator::{Compiler, Glue, Verilator};

const NAME: &str = "simulator";
const NOTE: &str = "why-slow.txt";
/// The counts go beside the object file.
const COUNTING: [&str; 2] = ["-fprofile-generate", "-fprofile-update=single"];

/// The folder of what all simulations share.
pub fn runtime() -> Result<PathBuf> {
    let (verilator, compiler) = (Verilator::find()?, Compiler::find()?);
    cache::entry("runtime", &compiler.identity(&verilator), |runtime| {
        compiler.build_runtime(&verilator, runtime, &["runtime", "child"])
    })
}

/// The program, and a note if it is not on the tuned path.
pub fn build(verilated: &Verilated, glue: &Glue) -> Result<(PathBuf, Option<String>)> {
    let verilator = Verilator::find()?;
    let tools = Compiler::find()?.identity(&verilator);
    let cpp = glue.cpp(&verilated.model);
    let key = (tools, &verilated.digest, cpp, glue.portable);
    let folder = cache::entry("program", &key, |folder| {
        let _doing = activity::start("compiling the simulation");
        let attempt = |glue: &Glue| compile(verilated, glue, folder, &[]);
        if let Some(note) = glue.compile(&verilated.model, attempt)? {
            fs::write(folder.join(NOTE), note)?;
        }
        Ok(())
    })?;
    let note = fs::read_to_string(folder.join(NOTE)).ok();
    Ok((folder.join(NAME), note))
}

/// A second build of the program `first`, for so many clocks a pixel. `glue` is asked only if that
/// is not in the cache. `try_out` gives a program a typical run, from which the compiler learns
/// which way each branch goes.
pub fn build_second(
    verilated: &Verilated,
    first: (&Path, Clocks),
    glue: impl FnOnce() -> Result<Glue>,
    try_out: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let folder = cache::entry("program", &(first, cache::own_identity()), |folder| {
        let glue = glue()?;
        let has_counts = Compiler::find()?.can_learn_from_a_run()
            && compile(verilated, &glue, folder, &COUNTING).is_ok()
            && try_out(&folder.join(NAME)).is_ok();
        let options: &[_] = if has_counts { &["-fprofile-use"] } else { &[] };
        compile(verilated, &glue, folder, options)
    })?;
    Ok(folder.join(NAME))
}

pub fn has_second(first: (&Path, Clocks)) -> bool {
    cache::path_of("program", &(first, cache::own_identity())).is_dir()
}

fn compile(verilated: &Verilated, glue: &Glue, folder: &Path, options: &[&str]) -> Result<()> {
    let (compiler, runtime) = (Compiler::find()?, runtime()?);
    let confined = || Confinement::to(folder).reading(&verilated.folder);
    let confinement = verilated.is_confined.then(|| confined().reading(&runtime));
    let mut unit = folder.join("unit.cc");
    fs::write(&unit, glue.cpp(&verilated.model))?;
    let command = || {
        let mut command = compiler.command(&runtime);
        command.arg("-I").arg(&verilated.folder).args(options);
        if glue.records_waves || verilated.model.is_large() {
            // Optimising this much code in one piece would take longer than it saves.
            command.args(["-O1", "-DNO_FLATTEN"]);
        }
        command
    };
    // Without an object file, older versions of GCC would put the counts in the working folder.
    if !options.is_empty() {
        let mut compiling = command();
        compiling.arg("-c").arg(&unit);
        unit.set_extension("o");
        compiler.finish(compiling, &unit, confinement.as_ref())?;
    }
    let mut linking = command();
    linking.arg(unit);
    linking.args(["runtime.o", "child.o"].map(|object| runtime.join(object)));
    linking.args(compiler.needs_libatomic().then_some("-latomic"));
    compiler.finish(linking, &folder.join(NAME), confinement.as_ref())
}
