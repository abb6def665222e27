//! The `vgabench` command.

fn main() {}
