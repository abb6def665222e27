//! What a lab is. In: a lab file, or a model in Rust. Out: its requirements, its stimulus, and a judge
//! of its pictures.

mod difference;
mod exact;
mod figure;
pub mod geometry;
pub mod judge;
mod lab;
mod lab_file;
mod scene;
pub mod sheet;
mod stimulus;

pub use difference::difference;
pub use exact::Exact;
pub use figure::Figure;
pub use lab::{Build, Input, Lab, Model};
pub use lab_file::{FileModel, FileRequirement, LabFile, Recording};
pub use scene::Scene;
pub use sheet::SheetRow;
pub use stimulus::{Audience, Scenario, Step};
