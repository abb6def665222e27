//! A user's design.

pub(crate) mod outline;
