//! The `runfct` command.

fn main() -> std::process::ExitCode {
    cbs::runfct::main()
}
