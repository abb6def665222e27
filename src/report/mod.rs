//! Showing findings and frames to people and to CI.
