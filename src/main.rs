//! The `vgabench` command.

fn main() -> std::process::ExitCode {
    vgabench::main()
}
