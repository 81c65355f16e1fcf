//! Pipes, Ctrl-C, completions and help.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

fn cbs(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cbs"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Starts a run, and waits until it has written `expected`.
fn started(term: &str, expected: &str) -> Child {
    let (mut child, mut start) = (cbs(&["run", "-e", term]).spawn().unwrap(), vec![0; expected.len()]);
    child.stdout.as_mut().unwrap().read_exact(&mut start).unwrap();
    assert_eq!(start, expected.as_bytes());
    child
}

#[test]
fn ctrl_c_ends_a_loop_a_wait_for_input_or_a_long_built_in_after_its_output() {
    const SIGINT: i32 = 2;
    for rest in ["while-true(true, null-value)", "read", "integer-power(3, 100000000)"] {
        let mut child = started(&format!("sequential(print(\"kept\"), {rest})"), "kept");
        let _input = child.stdin.take();
        assert!(
            Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap().success()
        );
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.signal(), ended.stderr.len()), (Some(SIGINT), 0), "{rest}");
    }
}

#[test]
fn a_value_too_long_to_hold_is_printed_until_the_reader_stops() {
    let doubled = format!("give(1, {}given{})", "give([given, given], ".repeat(60), ")".repeat(60));
    let mut child = started(&format!("print({doubled})"), &format!("{}1, 1]", "[".repeat(60)));
    drop(child.stdout.take());
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr.len()), (Some(0), 0));
}

#[test]
fn commands_end_quietly_when_nothing_reads_their_output() {
    let (specification, program) = ("cbs-src/languages/imp", "cbs-src/languages/imp/examples/sum.imp");
    for arguments in [
        &["--help"][..],
        &["list"],
        &["completions", "bash"],
        &["run", program],
        &["translate", program],
        &["generate", specification],
        &["test", specification],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = cbs(arguments).stdout(writer).output().unwrap();
        let errors = String::from_utf8_lossy(&ended.stderr);
        assert_eq!((ended.status.code(), &*errors), (Some(0), ""), "{arguments:?}");
    }
}

fn output(arguments: &[&str]) -> String {
    let ended = cbs(arguments).output().unwrap();
    assert!(ended.status.success(), "{arguments:?}");
    String::from_utf8(ended.stdout).unwrap()
}

#[test]
fn each_shell_gets_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = output(&["completions", shell]);
        assert!(script.contains("translate") && script.contains("max-memory"), "{shell}");
    }
}

#[test]
fn the_help_has_examples_and_states_the_limits() {
    assert!(output(&["--help"]).contains("cbs run -e 'integer-add(1, 2)'"));
    let help = output(&["run", "--help"]);
    assert!(
        help.contains("Examples:\n  cbs run")
            && help.contains("default: 6G")
            && help.contains("default: 64M")
    );
}
