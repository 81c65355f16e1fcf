//! Programs without an end stop at a limit, name the option that moves it, and keep their output.

use crate::{cbs, run};

const RECURSION: &str =
    "give(function(abstraction(integer-add(1, apply(given, given)))), apply(given, given))";
const LITTLE_MEMORY: [&str; 2] = ["--max-memory", "48M"];

#[track_caller]
fn stops(specification: &str, term: &str, options: &[&str], parts: &[&str]) {
    let ended = run(specification, &format!("sequential(print(\"kept\"), effect({term}))"), options);
    ended.failed(1, parts);
    assert_eq!(ended.out, "kept");
}

#[test]
fn endless_recursion_of_each_kind_stops_at_the_memory_limit() {
    let message = ["memory limit of 48 MiB", "--max-memory"];
    stops("", RECURSION, &LITTLE_MEMORY, &message);
    stops("Funcon f : =>integers ~> integer-add(1, f)", "f", &LITTLE_MEMORY, &message);
    stops("Funcon f : =>integers\nRule\n  f ---> X\n  ----\n  f ---> X", "f", &LITTLE_MEMORY, &message);
    let program = "function f() { return 1 + f(); } function main() { print(\"kept\"); f(); }";
    let ended = cbs(&[("p.simple", program)], &["run", "p.simple", "--max-memory", "48M"]);
    ended.failed(1, &message);
    assert_eq!(ended.out, "kept");
}

#[test]
fn tail_calls_stay_within_the_memory_limit() {
    let with_n = |body: &str| format!(r#"function closure scope({{"n" |-> given}}, {body})"#);
    let unless_done = |call: &str| format!(r#"if-else(is-equal(bound "n", 0), "done", {call})"#);
    let again = r#"apply(bound "f", integer-subtract(bound "n", 1))"#;
    let curried = format!("function closure {}", unless_done(&format!("apply({again}, given)")));
    let start = r#"apply(bound "f", 1500000)"#;
    for (body, start) in [(unless_done(again), start.into()), (curried, format!("apply({start}, 0)"))] {
        let program = format!(r#"scope(bind-recursively("f", {}), print {start})"#, with_n(&body));
        run("", &program, &LITTLE_MEMORY).gave("done");
    }
}

#[test]
fn a_few_large_values_stop_at_the_memory_limit() {
    // This applies too few rules for an ordinary poll.
    let hoard = "left-to-right-map(integer-to-bit-vector(given, 200000), integer-sequence(1, 50))";
    stops("", hoard, &LITTLE_MEMORY, &["memory limit"]);
}

#[test]
fn huge_values_stop_at_the_size_limit() {
    let message = ["size limit of 67108864", "--max-size"];
    stops("", "integer-power(3, 1000000000000)", &[], &message);
    stops("", "integer-power(integer-power(10, 400), integer-power(10, 400))", &[], &message);
    stops("", "integer-to-bit-vector(1, 1000000000000)", &[], &message);
    stops("Funcon f(X*:values*) : =>values ~> f(X*, X*)", "f(1)", &[], &message);
    for engine in ["compiled", "reference"] {
        stops("", "n-of(1000000000000, 0)", &["--max-size", "10K", "--engine", engine], &["limit of 10240"]);
        run("", "length(n-of(10000, 0))", &["--max-size", "10K", "--engine", engine]).gave("10000\n");
    }
}

#[test]
fn a_search_through_exponentially_many_splits_is_subject_to_limits() {
    let variables: String = (0..30).map(|index| format!("X{index}*, ")).collect();
    let rule = format!("Funcon f(_:values*) : =>values\nRule f({variables}true, Y*) ~> 1");
    stops(&rule, "f(n-of(40, 1))", &["--max-steps", "10"], &["without a transition"]);
}

#[test]
fn a_limit_without_a_unit_or_with_an_unknown_one_is_refused() {
    run("", "1", &["--max-memory", "500"]).failed(2, &["--max-memory", "add a unit"]);
    run("", "1", &["--max-size", "lots"]).failed(2, &["--max-size", "K, M, G"]);
}

#[test]
fn a_runaway_test_fails_alone() {
    let config = |term: &str| format!("general {{ funcon-term: {term}; }} tests {{ result-term: 100000; }}");
    let files = [("a.config", config(RECURSION)), ("b.config", config("length(n-of(100000, 0))"))];
    let ended = cbs(&files, &["test", ".", "--max-memory", "64M"]);
    assert_eq!(ended.status, Some(1));
    assert!(
        ended.out.contains("memory limit") && ended.out.ends_with("1 passed, 1 failed\n"),
        "{}",
        ended.out
    );
}
