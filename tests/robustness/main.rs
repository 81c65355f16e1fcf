//! The command under awkward files, extreme input, runaway programs and interruptions.

mod depth;
mod files;
mod runaways;
#[cfg(unix)]
mod shell;

use std::time::Duration;
use tempfile::TempDir;

/// What the command did.
#[derive(Debug, PartialEq)]
struct Ended {
    status: Option<i32>,
    out: String,
    errors: String,
}

impl Ended {
    #[track_caller]
    fn gave(&self, out: &str) {
        assert_eq!((self.status, self.errors.as_str()), (Some(0), ""));
        assert!(self.out == out, "expected {out:.200}, got {:.200}", self.out);
    }

    #[track_caller]
    fn failed(&self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, Some(status), "{}", self.errors);
        assert!(parts.iter().all(|part| self.errors.contains(part)), "{parts:?} in {}", self.errors);
    }
}

/// Runs `cbs` in a new folder that holds `files`.
fn cbs<T: AsRef<[u8]>>(files: &[(&str, T)], arguments: &[&str]) -> Ended {
    let folder = TempDir::new().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_cbs"));
    // The time-out only turns a hang into a failure.
    let output =
        command.current_dir(&folder).args(arguments).timeout(Duration::from_secs(300)).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ended { status: output.status.code(), out: text(output.stdout), errors: text(output.stderr) }
}

/// Runs a term, with the funcons of `specification`.
fn run(specification: &str, term: &str, options: &[&str]) -> Ended {
    cbs(
        &[("s.cbs", specification), ("t.fct", term)],
        &[&["run", "--spec", "s.cbs", "t.fct"], options].concat(),
    )
}
