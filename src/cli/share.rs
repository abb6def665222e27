use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;
use host::output::cannot_write;
use std::fs::{self, File};
use std::path::PathBuf;

/// Where each shell looks, below a `share` folder.
const COMPLETIONS: [(Shell, &str, &str); 3] = [
    (Shell::Bash, "bash-completion/completions", "vgabench"),
    (Shell::Fish, "fish/vendor_completions.d", "vgabench.fish"),
    (Shell::Zsh, "zsh/site-functions", "_vgabench"),
];

/// Write the manual pages and the shells' completions, for `scripts/package`
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// It must not be there yet, so that nothing is overwritten.
    folder: PathBuf,
}

pub(super) fn run(Arguments { folder }: Arguments) -> Result<()> {
    fs::create_dir(&folder).with_context(|| cannot_write(&folder))?;
    let (whole, pages) = (super::Command::command(), folder.join("man/man1"));
    fs::create_dir_all(&pages)?;
    clap_mangen::generate_to(whole.clone(), pages)?;

    // Completions would offer the hidden commands too.
    let shown = whole.get_subcommands().filter(|it| !it.is_hide_set());
    let command = clap::Command::new("vgabench").version(env!("CARGO_PKG_VERSION"));
    let mut command = command.subcommands(shown);
    for (shell, place, name) in COMPLETIONS {
        fs::create_dir_all(folder.join(place))?;
        let mut file = File::create(folder.join(place).join(name))?;
        clap_complete::generate(shell, &mut command, "vgabench", &mut file);
    }
    Ok(())
}
