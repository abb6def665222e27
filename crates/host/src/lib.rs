//! This machine's files and processes. In: paths and commands. Out: files that are written whole, a
//! cache of builds, and tools that are confined and that end in time.

pub mod activity;
pub mod archive;
pub mod cache;
pub mod confinement;
pub mod files;
pub mod journal;
pub mod output;
pub mod patience;
pub mod threads;
pub mod tool;
