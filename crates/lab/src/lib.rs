//! What a lab is. In: a lab file, and for our own RTL a model in Rust. Out: its requirements,
//! its stimulus, and a judge of its pictures.

mod exact;
pub mod judge;
mod lab;
mod lab_file;
mod model;
pub mod sheet;

pub use exact::Exact;
pub use lab::{Build, Input, Lab};
pub use lab_file::{Breach, Drawing, MOST_DRAWINGS};
pub use lab_file::{
    Case, Chatter, FileModel, Forgiven, LabFile, LabTiming, Measurement, Picture, Recording, Target,
};
pub use model::{Model, Scenario, Scene, Step};
pub use picture::{Figure, difference, geometry};
pub use sheet::{Need, SheetRow};
