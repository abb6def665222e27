use super::{say, warn};
use crate::run::BUILT_IN;
use anyhow::{Result, ensure};
use driver::settings::Settings;
use std::path::{Path, PathBuf};
use view::Server;

const EXAMPLES: &str = "\
Examples:
  vgabench view my-project
  vgabench view my-project --lab shapes
  vgabench view my-project --no-open --port 8080    over `ssh -L 8080:127.0.0.1:8080`";

/// Play, check and debug the design in a browser; it is built again whenever you save it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// Only print the page's address
    #[arg(long, help_heading = "Page")]
    no_open: bool,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N", help_heading = "Page")]
    port: Option<u16>,
    /// Start with each pixel N by N [default: as large as fits]
    #[arg(long, value_name = "N", help_heading = "Page")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=4))]
    scale: Option<u32>,
    /// Where screenshots, films and settings go
    #[arg(long, value_name = "DIR", default_value = "vgabench-out")]
    #[arg(help_heading = "Page")]
    out: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let mut settings = arguments.settings;
    settings.built_in = BUILT_IN;
    // What no save can mend is said before a browser opens.
    let design = super::load(settings.clone())?.design;
    for path in design.paths.iter().chain(&design.rtl) {
        let name = path.display();
        ensure!(
            path.exists(),
            "there is no file or folder {name}; give your design's PATH"
        );
    }
    // In a checkout, it is `rtl/` that will be edited.
    if design.paths.is_empty() && BUILT_IN.rtl.is_in(Path::new("rtl")) {
        settings.design.rtl.get_or_insert("rtl".into());
    }
    // Without its only source, the working folder would give way to our own RTL.
    if design.paths == [PathBuf::from(".")] {
        settings.design.paths = design.paths;
    }
    let mut server = Server::bind(arguments.port.unwrap_or(0))?;
    say(server.url()? + "\n");
    if arguments.no_open || server.open_a_browser().is_err() {
        warn("Open that address in a browser. Ctrl-C here quits.\n");
    } else {
        warn("If no browser opens, open that address in one. Ctrl-C here quits.\n");
    }
    view::view(server, settings, arguments.scale, arguments.out)
}
