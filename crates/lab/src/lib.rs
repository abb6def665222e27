//! What a lab is. In: a lab file, or an assignment with its model in Rust. Out: its requirements,
//! its stimulus, and a judge of its pictures.

mod difference;
mod exact;
mod figure;
pub mod geometry;
pub mod judge;
mod lab;
mod lab_file;
mod model;
pub mod sheet;

pub use difference::difference;
pub use exact::Exact;
pub use figure::Figure;
pub use lab::{Build, Input, Lab};
pub use lab_file::{FileModel, FileRequirement, LabFile, Recording};
pub use model::{Audience, Model, Scenario, Scene, Step};
pub use sheet::SheetRow;
