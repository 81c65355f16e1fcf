//! Times `cbs` from a cold start on short programs, and `cbs translate` on long ones of two sizes.
//!
//! `cargo bench --bench translation`. With `CBS_BETA` set, it times the published languages too.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const LINES: usize = 10_000;

fn simple_functions(lines: usize) -> String {
    let function = |index| {
        format!(
            r#"function f{index}(a, b) {{
  var total = 0, items[10];
  for (var i = 0; i < 10; ++i) {{
    items[i] = a * i + b % 7 - (i / 2);
    if (items[i] >= 3 && !(a == b)) {{ total = total + items[i]; }} else {{ print("small ", i, "\n"); }}
  }}
  // A comment.
  while (total > 100) {{ total = total - f0(a - 1, b); }}
  return total;
}}
"#
        )
    };
    (0..lines / 10).map(function).collect()
}

fn imp_statements(count: usize) -> String {
    format!("int x;\n{}", "x = x + 1;\n".repeat(count))
}

fn imp_operands(count: usize) -> String {
    format!("int x; x = {};", vec!["1"; count].join(" + "))
}

fn ocaml_sequence(count: usize) -> String {
    format!("let () = let x = ref 0 in\n{}()", "x := !x + 1;\n".repeat(count))
}

/// The least of some times for `command` on `program`, in the bundled language or else with `specification`.
fn seconds(command: &str, extension: &str, specification: Option<&Path>, program: &str) -> f64 {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("program").with_extension(extension);
    std::fs::write(&path, program).expect("the target folder is writable");
    let mut cbs = Command::new(env!("CARGO_BIN_EXE_cbs"));
    cbs.arg(command).arg(path).stdout(Stdio::null());
    cbs.args(specification.map(|folder| ["--spec".as_ref(), folder]).into_iter().flatten());
    let time = |_| {
        let start = Instant::now();
        assert!(cbs.status().expect("cbs starts").success());
        start.elapsed().as_secs_f64()
    };
    (0..3).map(time).fold(f64::INFINITY, f64::min)
}

fn main() {
    let published =
        std::env::var_os("CBS_BETA").map(|checkout| PathBuf::from(checkout).join("Languages-beta"));
    let variants = |folder: &str, extension: &str| {
        let bundled = (extension != "ml").then(|| (format!("bundled {folder}"), None));
        bundled
            .into_iter()
            .chain(published.as_ref().map(|all| (format!("published {folder}"), Some(all.join(folder)))))
    };
    println!("{:<50} seconds", "cold start to result");
    for (folder, extension, program) in [
        ("SIMPLE", "simple", "function main() { print(6 * 7); }"),
        ("OCaml-Light", "ml", "print_int (6 * 7)"),
    ] {
        for (name, specification) in variants(folder, extension) {
            println!("{name:<50} {:7.3}", seconds("run", extension, specification.as_deref(), program));
        }
    }
    println!("\n{:<50} {LINES:>7} {:>7}  growth", "seconds to translate", 10 * LINES);
    for (folder, extension, unit, program) in [
        ("SIMPLE", "simple", "lines", simple_functions as fn(usize) -> String),
        ("IMP", "imp", "statements", imp_statements),
        ("IMP", "imp", "operands of +", imp_operands),
        ("OCaml-Light", "ml", "operands of ;", ocaml_sequence),
    ] {
        for (name, specification) in variants(folder, extension) {
            let [small, large] = [LINES, 10 * LINES]
                .map(|size| seconds("translate", extension, specification.as_deref(), &program(size)));
            println!("{:<50} {small:7.3} {large:7.3} {:7.1}", format!("{name}, {unit}"), large / small);
        }
    }
}
