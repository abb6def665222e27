//! Which GHDL is installed, and so what it needs.

use super::ghdl::INSTALL;
use anyhow::{Result, bail};
use host::tool;
use std::process::Command;

const TESTED: [u32; 3] = [2, 4, 5];

pub struct Version {
    /// The first line of `ghdl --version`.
    pub line: String,
    /// 0 if the line does not say.
    pub(crate) major: u32,
}

impl Version {
    pub fn find() -> Result<Self> {
        let output = tool::run(Command::new("ghdl").arg("--version"), INSTALL, None, None)?;
        let reason = output.stderr.trim();
        match output.stdout.lines().next() {
            Some(line) if output.succeeded => Self::parse(line),
            _ => bail!("`ghdl --version` failed: {reason}; install GHDL with {INSTALL}"),
        }
    }

    pub(crate) fn parse(line: &str) -> Result<Self> {
        let major = line.split([' ', '.']).nth(1).and_then(|it| it.parse().ok());
        if matches!(major, Some(0 | 1)) {
            bail!(
                "{} is too old; install GHDL 2 or later, which Debian 12 and Ubuntu 24.04 have, \
                 or a release from https://github.com/ghdl/ghdl",
                name(line)
            );
        }
        Ok(Self {
            line: line.to_owned(),
            major: major.unwrap_or(0),
        })
    }

    /// What to say if vgabench is not tested with it.
    pub fn tool_warning(&self) -> Option<String> {
        let reason = "VHDL is known to be converted faithfully only with GHDL 2, 4 and 5";
        (!TESTED.contains(&self.major))
            .then(|| format!("{} is untested: {reason}", name(&self.line)))
    }

    /// Those of GHDL 2. Version 3 is taken to have them too.
    pub(crate) fn has_old_faults(&self) -> bool {
        self.major < 4
    }
}

fn name(line: &str) -> &str {
    line.split(" (").next().unwrap_or_default()
}
