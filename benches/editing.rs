//! How soon `cbs lsp` answers while OCaml Light is edited: `CBS_BETA=... cargo bench --bench editing`.

#[allow(dead_code)]
#[path = "../tests/workbench/client.rs"]
mod client;

use client::Client;
use serde_json::json;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const FILE: &str = "OC-L-cbs/OC-L/OC-L-07-Expressions/OC-L-07-Expressions.cbs";
const ROUNDS: usize = 60;

/// Prints the median, the 95th percentile and the longest time, and returns the first.
fn measure(name: &str, mut round: impl FnMut(usize)) -> f64 {
    let timed = |number| {
        let start = Instant::now();
        round(number);
        start.elapsed().as_secs_f64() * 1000.0
    };
    let mut times: Vec<f64> = (0..ROUNDS).map(timed).collect();
    times.sort_by(f64::total_cmp);
    let (median, high, most) = (times[ROUNDS / 2], times[ROUNDS * 95 / 100], times[ROUNDS - 1]);
    println!("{name:<36}{median:>8.1}{high:>8.1}{most:>8.1}");
    median
}

fn main() {
    let Some(checkout) = std::env::var_os("CBS_BETA") else {
        return println!("skipped: set CBS_BETA to a checkout of plancomps/CBS-beta");
    };
    let root = std::path::absolute(Path::new(&checkout).join("Languages-beta/OCaml-Light")).unwrap();
    let text = std::fs::read_to_string(root.join(FILE)).unwrap();
    println!("{:<36}{:>8}{:>8}{:>8}", "milliseconds", "median", "95%", "most");
    let check = measure("cbs check", |_| {
        assert!(
            Command::new(env!("CARGO_BIN_EXE_cbs"))
                .arg("check")
                .arg(&root)
                .output()
                .unwrap()
                .status
                .success()
        );
    });
    measure("start, open, first diagnostics", |_| drop(Client::start(&root).open(FILE)));
    let mut client = Client::start(&root);
    client.open(FILE);
    let mut edits = |name, has_error, edit: &dyn Fn(usize) -> String| {
        measure(name, |round| {
            let found = client.edit(FILE, &edit(round));
            assert_eq!(found.iter().any(|one| one["severity"] == 1), has_error);
        })
    };
    let times = [
        edits("edit: misspell a funcon", true, &|round| {
            text.replacen("if-true-else", &format!("if-true{round}"), 1)
        }),
        edits("edit: add a production", false, &|round| {
            text.replacen("| constant", &format!("| constant | 'k{round}'"), 1)
        }),
        edits("edit: leave a bracket open", true, &|round| format!("{text}\nRule f({round}")),
    ];
    client.edit(FILE, &text);
    for method in ["completion", "hover", "references", "semanticTokens/full"] {
        measure(method, |_| {
            assert!(client.ask(method, FILE, "if-tr@ue-else", json!({})).get("code").is_none())
        });
    }
    println!(
        "the slowest kind of edit takes {:.2} of `cbs check`",
        times.into_iter().fold(0.0, f64::max) / check
    );
}
