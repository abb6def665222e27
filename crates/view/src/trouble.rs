//! Why there is no new picture.

use driver::is_the_designs_fault;
use host::files::as_shown;
use serde::Serialize;
use std::fmt;

/// The findings have the rest.
const MOST_LINES: usize = 3;

/// The lab has a plot interface, so that there is nothing to mend.
#[derive(Debug)]
pub struct NoVideo;

impl fmt::Display for NoVideo {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a plot interface has no video signal; `vgabench dump` saves its cells")
    }
}

#[derive(PartialEq, Serialize)]
pub struct Trouble {
    kind: &'static str,
    message: String,
}

impl Trouble {
    pub const END_OF_A_TRACE: Self = Self {
        kind: "ended",
        message: String::new(),
    };

    pub fn of_a_build(error: &anyhow::Error) -> Self {
        let kind = if error.is::<NoVideo>() {
            "no-video"
        } else if is_the_designs_fault(error) {
            "no-signal"
        } else {
            "build"
        };
        Self::new(kind, error)
    }

    pub fn of_a_run(error: &anyhow::Error) -> Self {
        Self::new("stopped", error)
    }

    fn new(kind: &'static str, error: &anyhow::Error) -> Self {
        let text = as_shown(&format!("{error:#}"));
        let message = Vec::from_iter(text.lines().take(MOST_LINES)).join("\n");
        Self { kind, message }
    }
}
