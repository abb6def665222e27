//! Which GHDL is installed, and so what it needs.

use super::ghdl::INSTALL;
use anyhow::{Result, bail};
use host::tool;
use std::process::Command;

const TESTED: [u32; 2] = [2, 5];

pub struct Version {
    /// The first line of `ghdl --version`.
    pub line: String,
    pub major: u32,
}

impl Version {
    pub fn find() -> Result<Self> {
        let output = tool::run(Command::new("ghdl").arg("--version"), INSTALL, None)?;
        let (Some(line), true) = (output.stdout.lines().next(), output.succeeded) else {
            bail!(
                "`ghdl --version` failed: {}; install GHDL with {INSTALL}",
                output.stderr.trim()
            );
        };
        let major = line
            .split([' ', '.'])
            .nth(1)
            .and_then(|number| number.parse().ok());
        Ok(Self {
            line: line.to_owned(),
            major: major.unwrap_or(0),
        })
    }

    /// What to say if vgabench is not tested with it.
    pub fn tool_warning(&self) -> Option<String> {
        let name = self.line.split(" (").next().unwrap_or_default();
        (!TESTED.contains(&self.major)).then(|| format!("{name} is untested: VHDL is known to be converted faithfully only with GHDL 2 and 5"))
    }

    pub fn has_latches_option(&self) -> bool {
        self.major >= 2
    }

    /// What `--out` calls the netlist written as VHDL.
    pub fn vhdl_format(&self) -> &'static str {
        if self.major >= 2 { "raw-vhdl" } else { "vhdl" }
    }

    /// Before that a latch becomes a loop at best.
    pub fn infers_latches(&self) -> bool {
        self.major >= 3
    }

    /// Those of `docs/vhdl.md`. The versions between the tested ones are taken to have them too.
    pub fn has_old_faults(&self) -> bool {
        self.major < 5
    }
}
