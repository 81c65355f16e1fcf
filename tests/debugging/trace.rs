//! `cbs trace` as text and as JSON Lines.

use crate::{Folder, assert_has, cbs};
use serde_json::{Value, json};

const ASSIGNING: &str =
    "give(alloc(integers), sequential(assign(given, int-add(1, 2)), print assigned given))";

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_transition_has_its_rule_redex_and_changes() {
    let ran = cbs(&["trace", "-e", ASSIGNING]);
    assert_eq!(ran.status, 0);
    assert_has(
        &ran.stdout,
        &[
            "1  allocate-variable(integers) ---> variable(atom(\"@1\"), integers)  [cbs-src/funcons/storing.cbs:",
            "2  given ---> ",
            "3  assign(variable(atom(\"@1\"), integers), 3) ---> null-value",
            "store: atom(\"@1\") |-> 3\n",
            "6  print(3) ---> null-value",
            "standard-out!(3)\nresult: null-value\n",
        ],
    );
    assert!(!ran.stdout.contains("~>"));
}

#[test]
fn rewrites_and_derivations_come_on_request() {
    assert_has(
        &cbs(&["trace", "--rewrites", "--derivations", "-e", "else(check-true not true, int-add(1, 2))"])
            .stdout,
        &[
            "not(true) ~> false  [cbs-src/funcons/booleans.cbs:",
            "1  abrupt(failed) ---> stuck",
            "| else(abrupt(failed), integer-add(1, 2)) ---> integer-add(1, 2)  [cbs-src/funcons/failing.cbs:",
            "| | abrupt(failed) --abrupted(failed)-> stuck",
            "integer-add(1, 2) ~> 3  [built-in]\nresult: 3\n",
        ],
    );
}

#[test]
fn json_lines_name_the_line_of_the_rule_that_applied() {
    let rules = "Funcon sign(_:integers) : =>integers\nRule sign(0) ---> 0\nOtherwise sign(N:integers) --standard-out!(N)-> 1\n";
    let folder = Folder::with(&[("sign.cbs", rules)]);
    let trace =
        lines(&folder.feed(&["trace", "--json", "--spec", "sign.cbs", "-e", "sign read"], "7").stdout);
    assert_eq!(trace[0]["labels"], json!([{ "entity": "standard-in", "values": ["7"] }]));
    assert_eq!(
        trace[1..],
        [
            json!({
                "step": 2,
                "rule": { "funcon": "sign", "file": "sign.cbs", "line": 3 },
                "redex": "sign(7)",
                "residual": "1",
                "labels": [{ "entity": "standard-out", "values": ["7"] }],
                "changes": [],
            }),
            json!({ "end": "values", "result": "1" }),
        ]
    );
}

#[test]
fn a_program_has_source_lines() {
    let folder = Folder::with(&[("two.imp", "int x;\nx = 1;\nprint(x);\n")]);
    let trace =
        lines(&folder.cbs(&["trace", "--json", "--only", "assign", "--only", "print", "two.imp"]).stdout);
    let places: Vec<_> = trace.iter().map(|line| line["source"]["line"].as_u64()).collect();
    assert_eq!(places, [Some(2), Some(3), None]);
}

#[test]
fn a_seed_means_the_same_as_in_a_run() {
    let term = "effect(print 1, print 2, print 3, print 4, print choice(5, 6))";
    for seed in ["1", "2", "3"] {
        let trace = lines(&cbs(&["trace", "--json", "--seed", seed, "-e", term]).stdout);
        let output: String =
            trace.iter().filter_map(|line| line["labels"][0]["values"][0].as_str()).collect();
        assert_eq!(output, cbs(&["run", "--seed", seed, "-e", term]).stdout);
    }
}

#[test]
fn a_window_of_an_endless_run() {
    let ran =
        cbs(&["trace", "--json", "--from", "999", "--max-steps", "1000", "-e", "while-true(true, print 1)"]);
    let steps: Vec<_> = lines(&ran.stdout).iter().map(|line| line["step"].as_u64()).collect();
    assert_eq!((ran.status, steps), (1, vec![Some(999), Some(1000), None]));
}

#[test]
fn bad_options_are_bad_input() {
    for options in [["--only", "asign"], ["--replay", "one"], ["--html", "no/such/folder.html"]] {
        let ran = cbs(&[&["trace", "-e", "1"], &options[..]].concat());
        assert_eq!(ran.status, 2);
        assert_has(&ran.stderr, &[options[1]]);
    }
}
