//! `cbs check`: its findings and its options.

mod codes;
mod command;
mod languages;
mod published;
mod rules;
mod terms;

use std::path::Path;
use std::process::Output;

/// Runs `cbs` in a new folder that holds `files`.
fn cbs(files: &[(&str, &str)], arguments: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    assert_cmd::Command::new(env!("CARGO_BIN_EXE_cbs")).current_dir(&folder).args(arguments).output().unwrap()
}

fn stderr(output: &Output) -> &str {
    std::str::from_utf8(&output.stderr).unwrap()
}

fn findings(output: &Output) -> Vec<serde_json::Value> {
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("no JSON: {}", stderr(output)))
}

/// Checks a file whose faulty lines end in `// code`, and asserts that exactly those are found.
#[track_caller]
fn assert_marked(name: &str, text: &str) {
    let output = cbs(&[(name, text)], &["check", "--format", "json", name]);
    let place =
        |finding: &serde_json::Value| format!("{} {}", finding["line"], finding["code"].as_str().unwrap());
    let found: Vec<String> = findings(&output).iter().map(place).collect();
    let marks =
        text.lines().enumerate().filter_map(|(index, line)| Some((index + 1, line.split_once("// ")?.1)));
    let marked: Vec<String> =
        marks.flat_map(|(line, codes)| codes.split(' ').map(move |code| format!("{line} {code}"))).collect();
    assert_eq!(found, marked, "\n{}", stderr(&cbs(&[(name, text)], &["check", name])));
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}
