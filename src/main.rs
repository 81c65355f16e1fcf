//! The `cbs` command.

fn main() -> std::process::ExitCode {
    cbs::main()
}
