//! `cbs explore`. The expected outcomes are worked out from the rules.

use crate::{Folder, assert_has, cbs};
use std::collections::BTreeSet;

/// Schedulers and step counters, which can tell apart orders that the standard funcons cannot.
const RULES: &str = "
Funcon coin : =>integers
Rule coin ~> 1
Rule coin ~> 2
Otherwise coin ~> 3

Funcon toss : =>integers
Rule toss ---> 1
Rule toss ---> 2

Funcon first-step(_:=>values) : =>null-type
Rule
  X ---> X'
  -----
  first-step(X) ---> null-value

Funcon forever : =>null-type
Rule forever ---> forever

Funcon count-from(_:integers) : =>null-type
Rule count-from(N:integers) ---> count-from(integer-add(N, 1))

Entity < _ , queue(_:values*) > ---> < _ , queue(_:values*) >
Funcon start(_:values*) : =>null-type
Rule < start(Job*:values*), queue(_*) > ---> < in-turn, queue(Job*) >
Funcon in-turn : =>null-type
Rule < in-turn, queue( ) > ---> < null-value, queue( ) >
Rule
  X ---> X'
  -----
  < in-turn, queue(abstraction(X), Rest*) > ---> < in-turn, queue(Rest*, abstraction(X')) >
Rule
  X ~> null-value
  -----
  < in-turn, queue(abstraction(X), Rest*) > ---> < in-turn, queue(Rest*) >
";

fn explore(term: &str, options: &[&str]) -> crate::Ran {
    Folder::with(&[("rules.cbs", RULES)])
        .cbs(&[&["explore", "--spec", "rules.cbs", "-e", term], options].concat())
}

/// Each outcome as its first line and its output, with its witness.
fn outcomes(report: &str) -> Vec<(String, String)> {
    let outcome = |block: &str| {
        let field = |name| block.lines().find_map(|line| line.trim().strip_prefix(name));
        let headline = block.lines().next().unwrap().split_once(": ").unwrap().1;
        let text = format!("{headline} {}", field("standard-out: ").unwrap_or_default());
        (text.trim().replace("null-value ", ""), field("witness: --replay ").unwrap().to_owned())
    };
    format!("\n{report}").split("\noutcome ").skip(1).map(outcome).collect()
}

/// Checks the outcomes, with and without reduction.
#[track_caller]
fn assert_outcomes(term: &str, expected: &[&str]) {
    for options in [&[][..], &["--no-reduce"]] {
        let ran = explore(term, options);
        assert_has(&ran.stdout, &["the search is complete"]);
        let mut found: Vec<String> = outcomes(&ran.stdout).into_iter().map(|(text, _)| text).collect();
        found.sort();
        assert_eq!(found, expected, "{options:?}");
    }
}

fn threads(bodies: &[&str]) -> String {
    let start = |body: &&str| format!("effect thread-activate thread-detached thunk closure {body}");
    format!("multithread sequential({})", bodies.iter().map(start).collect::<Vec<_>>().join(", "))
}

#[test]
fn arguments_interleave_unless_atomic() {
    assert_outcomes(
        "effect(sequential(print 1, print 2), print 3)",
        &["[1, 2, 3]", "[1, 3, 2]", "[3, 1, 2]"],
    );
    assert_outcomes("effect(atomic sequential(print 1, print 2), print 3)", &["[1, 2, 3]", "[3, 1, 2]"]);
    assert_outcomes("atomic effect(print 1, give(2, print given))", &["[1, 2]", "[2, 1]"]);
}

#[test]
fn rules_splits_and_elements_are_chosen() {
    assert_outcomes("coin", &["1", "2"]);
    assert_outcomes("int-add(toss, toss)", &["2", "3", "4"]);
    assert_outcomes("choice(1, 2, print 3)", &["1", "2", "[3]"]);
    assert_outcomes("some-element{1, 2, 3}", &["1", "2", "3"]);
    assert_outcomes(
        "give(1, tuple(print 0, choice(2, given)))",
        &["tuple(null-value, 1) [0]", "tuple(null-value, 2) [0]"],
    );
}

#[test]
fn a_race_loses_an_update() {
    let increment = "assign(given, int-add(assigned given, 1))";
    let race = format!(
        "give(alloc-init(integers, 0), sequential(effect({increment}, {increment}), assigned given))"
    );
    assert_outcomes(&race, &["1", "2"]);
}

#[test]
fn threads_are_scheduled_in_every_order() {
    let term = threads(&["give(1, sequential(print given, print 2))", "give(3, effect(given, print given))"]);
    assert_outcomes(&term, &["[1, 2, 3]", "[1, 3, 2]", "[3, 1, 2]"]);
}

#[test]
fn rules_that_count_steps_see_every_order() {
    assert_outcomes("give(0, first-step effect(given, print 1))", &["[1]", "null-value"]);
    assert_outcomes(
        "give(0, start(abstraction effect(given, print 1), abstraction print 2))",
        &["[1, 2]", "[2, 1]"],
    );
}

#[test]
fn a_local_loop_does_not_hide_its_neighbour() {
    assert_outcomes("handle-abrupt(effect(forever, abrupt 1), given)", &["1"]);
    assert_outcomes(&threads(&["forever", "abrupt 1"]), &["1"]);
}

#[test]
fn locks_taken_in_opposite_orders_can_deadlock() {
    let take = |first, second| {
        let lock = |action, name| format!("exclusive-lock-{action} bound \"{name}\"");
        let steps = [
            lock("sync-else-wait", first),
            lock("sync-else-wait", second),
            lock("release", first),
            lock("release", second),
        ];
        format!("sequential({})", steps.join(", "))
    };
    let locks = "{\"a\" |-> exclusive-lock-create, \"b\" |-> exclusive-lock-create}";
    let ran = explore(&format!("scope({locks}, {})", threads(&[&take("a", "b"), &take("b", "a")])), &[]);
    let found: BTreeSet<_> = outcomes(&ran.stdout).into_iter().map(|(text, _)| text).collect();
    assert_eq!(Vec::from_iter(found), ["deadlock, with the result failed", "null-value"]);
    assert_eq!(ran.status, 1);
}

#[test]
fn a_stuck_state_is_explained() {
    let ran = explore("not choice(true, 7)", &[]);
    assert_has(
        &ran.stdout,
        &["outcome 1: false", "outcome 2: the run got stuck: no rule applies to not(7)", "booleans.cbs:"],
    );
    assert_eq!(ran.status, 1);
}

#[test]
fn every_witness_replays_its_outcome() {
    let term = threads(&["give(1, effect(print given, print choice(2, 3)))", "give(4, print given)"]);
    for options in [&[][..], &["--no-reduce"]] {
        let found = outcomes(&cbs(&[&["explore", "-e", &term], options].concat()).stdout);
        assert_eq!(found.len(), 12);
        for (output, witness) in found {
            let replayed = cbs(&["run", "--replay", &witness, "-e", &term]);
            assert_eq!((replayed.status, replayed.stdout), (0, output.replace(['[', ']', ',', ' '], "")));
        }
    }
    let traced = cbs(&["trace", "--rewrites", "--replay", "1", "-e", "print choice(1, 2)"]).stdout;
    assert_has(&traced, &["choice(1, 2) ~> 2", "1  print(2) ---> null-value"]);
    assert!(!traced.contains("~> 1"));
    for misfit in ["2", "1.1"] {
        assert_has(
            &cbs(&["run", "--replay", misfit, "-e", "choice(1, 2)"]).stderr,
            &["not one of this program"],
        );
    }
}

#[test]
fn equal_states_are_merged() {
    // There are 12! / 2^6 orders, and 3^6 states.
    let term = format!(
        "give(alloc-init(integers, 0), effect({}))",
        ["sequential(assign(given, 1), assign(given, 1))"; 6].join(", ")
    );
    assert_has(&explore(&term, &["--max-states", "5000"]).stdout, &["1 outcome in", "is complete"]);
    // The orders of allocation differ only in their atoms.
    let term = format!("effect({})", ["alloc integers"; 7].join(", "));
    assert_has(&explore(&term, &["--max-states", "1000"]).stdout, &["1 outcome in", "is complete"]);
}

#[test]
fn endless_runs_and_limits_are_reported() {
    assert_has(
        &explore("choice(forever, 1)", &[]).stdout,
        &["outcome 1: 1", "some runs can never end", "is complete"],
    );
    let ran = explore("choice(count-from 0, 1)", &["--max-states", "40000"]);
    assert_has(&ran.stdout, &["outcome 1: 1", "incomplete: it stopped at the limit of 40000 states"]);
    assert_eq!(ran.status, 1);
    assert_has(
        &explore("count-from 0", &["--max-steps", "9"]).stdout,
        &["0 outcomes", "incomplete", "9 transitions"],
    );
}

#[test]
fn input_is_read_in_either_order() {
    let ran = Folder::with(&[]).feed(&["explore", "-e", "int-sub(read, read)"], "5 3");
    assert_has(&ran.stdout, &["outcome 1: 2\n", "outcome 2: -2\n", "2 outcomes"]);
}

#[test]
fn a_store_can_tell_outcomes_apart() {
    let term = "give(alloc integers, effect(assign(given, 1), assign(given, 2)))";
    assert_has(&explore(term, &[]).stdout, &["1 outcome "]);
    assert_has(&explore(term, &["--show", "store"]).stdout, &["|-> 2}", "|-> 1}", "2 outcomes"]);
}

#[test]
fn a_program_has_its_outputs_as_text() {
    let folder = Folder::with(&[("race.simple", "function main() { var x = 1; print(++x * x, \"\\n\"); }")]);
    assert_has(&folder.cbs(&["explore", "race.simple"]).stdout, &["\"4\\n\"", "\"2\\n\"", "2 outcomes"]);
}

#[test]
fn the_graph_has_a_path_to_each_outcome() {
    let folder = Folder::with(&[]);
    folder.cbs(&["explore", "--dot", "graph.dot", "-e", "effect(print 1, print \"a\")"]);
    let graph = folder.read("graph.dot");
    assert_has(&graph, &["digraph", r#"label="null-value\nstandard-out: [1, \"a\"]""#, r#"[\"a\", 1]"#]);
    assert_eq!(graph.matches(" -> ").count(), 3);
    assert_has(&graph, &[r#"[label="(1, \"a\")"]"#, r#"[label="(\"a\", 1)"]"#]);
}

#[test]
fn the_first_choices_are_those_of_a_run() {
    let folders = ["controlling", "failing", "flowing", "indexing", "interacting", "postponing", "threads"];
    for folder in folders.map(|name| format!("{}/tests/funcons/{name}", env!("CARGO_MANIFEST_DIR"))) {
        for config in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let config = config.to_str().unwrap();
            let (run, replay) = (cbs(&["run", config]), cbs(&["run", "--replay", "all:0", config]));
            assert_eq!((run.status, run.stdout), (replay.status, replay.stdout), "{config}");
        }
    }
}
