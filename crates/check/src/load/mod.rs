//! The load stage: from what the command line says to the whole of a check's settings.

pub mod lab_file;
mod settings_file;
mod working_folder;

pub use settings_file::{FILE_NAME, load, load_lab};
pub use working_folder::load_for_a_command;
