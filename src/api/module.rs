use anyhow::Result;
use compile::Options;
use simulation::design::Design;
use simulation::sim::{Script, Simulation};
use std::path::PathBuf;
use std::time::Duration;

/// One module, clocked on its own. It needs a clock, may have a reset, and has its other inputs at 0.
///
/// ```
/// let sync = vgabench::Module::new("rtl/vga_sync.sv").parameter("CLOCKS_PER_PIXEL", 1);
/// let clocks = sync.watch(["x", "video_on"], 800)?;
/// assert_eq!(clocks[639], [639, 1]);
/// assert_eq!(clocks[640], [640, 0]);
/// # anyhow::Ok(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Module {
    file: PathBuf,
    parameters: Vec<(String, String)>,
}

impl Module {
    /// The module in this file.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self {
            file: file.into(),
            parameters: Vec::new(),
        }
    }

    /// Overrides a parameter.
    pub fn parameter(mut self, name: &str, value: impl Into<i64>) -> Self {
        let value = value.into().to_string();
        self.parameters.push((name.to_owned(), value));
        self
    }

    /// The values of some ports, 32 bits in all at most, in each of the first `clocks` clocks.
    /// The first entry is the state that reset leaves.
    pub fn watch<const N: usize>(&self, ports: [&str; N], clocks: usize) -> Result<Vec<[u32; N]>> {
        let options = Options {
            parameters: self.parameters.clone(),
            timeout: Duration::from_secs(60),
            ..Options::default()
        };
        let design = Design::read(std::slice::from_ref(&self.file), options)?;
        let (simulator, fields) = design.watching(&ports)?;
        let unpack = |word: u32| {
            let mut below = fields.concat().len();
            std::array::from_fn(|port| {
                below -= fields[port].len();
                (u64::from(word >> below) & ((1 << fields[port].len()) - 1)) as u32
            })
        };
        let mut simulation = Simulation::start(&simulator, &Script::default())?;
        let mut values = vec![unpack(simulation.levels_in_reset().0)];
        let end = 2 * clocks as u64;
        while simulation.now() < end {
            for (tick, levels) in simulation.advance(end)?.timed() {
                values.resize(tick as usize / 2 + 1, values[values.len() - 1]);
                values.push(unpack(levels.0));
            }
        }
        values.resize(clocks, values[values.len() - 1]);
        Ok(values)
    }
}
