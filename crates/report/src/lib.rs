//! Rendering, the last stage of a check. In: a report, or frames. Out: text for a terminal, JSON, JUnit,
//! a page, and picture files. Nothing here changes what it is given.

mod canvas;
mod comparison;
mod diagram;
mod diff;
mod explanation;
mod film;
mod gradescope;
mod json;
mod junit;
mod page;
mod points;
mod progress;
#[cfg(test)]
mod samples;
mod terminal;

pub use diagram::timing_diagrams;
pub use diff::save_mismatches;
pub use explanation::{Row, explanation, explanation_json, explanation_rows, shortened};
pub use film::{Animation, Band, Film, blanking};
pub use gradescope::gradescope;
pub use json::json;
pub use junit::junit;
pub use page::{Panels, document, html, prose, with_notice};
pub use progress::Progress;
pub use terminal::{failure, finding, plain, terminal};
