//! The streams, exit statuses and options of `cbs`.

use crate::support::{CBS, ENGINES, Folder, ROOT, cbs, execute};
use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const DOUBLE: &str = "Funcon double(N:integers) : =>integers ~> integer-add(N, N)\n";

#[test]
fn output_is_bare_and_a_result_has_its_own_line() {
    let cases = [
        ("null-value", ""),
        ("integer-add(1, 2)", "3\n"),
        ("-1", "-1\n"),
        (r#"print("a\n", 1, [true, "b"], "c")"#, "a\n1[true, \"b\"]c"),
        (r#"sequential(print("a"), "b")"#, "a\n\"b\"\n"),
        (r#"sequential(print("a\n"), 1)"#, "a\n1\n"),
        ("reverse(1, 2)", "(2, 1)\n"),
        (r#"tuple(bind("x", 1), alloc(values))"#, "tuple({\"x\" |-> 1}, variable(atom(\"@1\"), values))\n"),
    ];
    for engine in ENGINES {
        for (term, expected) in cases {
            assert_eq!(cbs(&["run", "--engine", engine, "-e", term]).success(), expected);
        }
    }
}

#[test]
fn read_takes_values_from_stdin_or_from_the_config() {
    let run = |term, stdin| execute(CBS, ROOT, &["run", "-e", term], stdin);
    let read = run("[read, read, read, else(read, 0)]", " -7\n\"a b\"\ttuple(1, [2])\n");
    assert_eq!(read.success(), "[-7, \"a b\", tuple(1, [2]), 0]\n");
    assert_eq!(run("read", "1 ) not a term").success(), "1\n");
    run("read", "nonsense").failure(2, "unknown name `nonsense`");

    let config = "general { funcon-term: [read, else(read, 0)]; } inputs { standard-in: 5; }";
    let folder = Folder::with(&[("a.config", config)]);
    assert_eq!(execute(CBS, folder.path(), &["run", "a.config"], "8 9").success(), "[5, 0]\n");
}

#[test]
fn a_prompt_is_written_before_input_is_awaited() {
    let mut command = Command::new(CBS);
    command.args(["run", "-e", r#"sequential(print("number?\n"), integer-add(read, 1))"#]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "number?");
    child.stdin.as_mut().unwrap().write_all(b"41\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "42");
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_endless_run_ends_quietly_when_its_reader_does() {
    let mut command = Command::new(CBS);
    command.args(["run", "-e", r#"while-true(true, print("y\n"))"#]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "y");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_run_that_goes_wrong_has_status_1_and_keeps_its_output() {
    for engine in ENGINES {
        for (term, complaint) in [
            ("integer-add(1, true)", "integer-add(1, true)"),
            ("throw(7)", "abrupted(thrown(7))"),
            ("control(function(abstraction(1)))", "control-signal"),
        ] {
            let ended = cbs(&["run", "--engine", engine, "-e", &format!("sequential(print(1), {term})")]);
            assert_eq!(ended.failure(1, complaint), "1");
        }
        assert_eq!(cbs(&["run", "--engine", engine, "-e", "sequential(yield, 2)"]).success(), "2\n");
    }
}

#[test]
fn bad_input_has_status_2_and_says_where() {
    let folder = Folder::with(&[
        ("syntax.fct", "print(1,\n  2))"),
        ("name.fct", "sequential(print(1),\n  prnt(2))"),
        ("group.config", "generl { }"),
        ("bad.cbs", "Funcon f : =>values\n  ~> X\n"),
    ]);
    let cases: [(&[&str], &str); 11] = [
        (&[], "Usage"),
        (&["run"], "Usage"),
        (&["run", "--engine", "fast", "-e", "1"], "fast"),
        (&["run", "missing.fct"], "missing.fct"),
        (&["run", "syntax.fct"], "syntax.fct:2:5"),
        (&["run", "name.fct"], "name.fct:2:3"),
        (&["run", "group.config"], "group.config:1:1"),
        (&["run", "--spec", "bad.cbs", "-e", "1"], "bad.cbs:2:6"),
        (&["check", "bad.cbs"], "bad.cbs:2:6"),
        (&["generate", "bad.cbs"], "bad.cbs:2:6"),
        (&["test", "missing"], "missing"),
    ];
    for (arguments, complaint) in cases {
        let ended = folder.cbs(arguments);
        assert!(!ended.stderr.contains('\x1b'), "colour is for terminals");
        assert_eq!(ended.failure(2, complaint), "");
    }
}

#[test]
fn a_warning_is_no_failure() {
    let folder = Folder::with(&[("w.cbs", "Funcon f(V:T) : =>T ~> V\n")]);
    assert_eq!(folder.cbs(&["check", "w.cbs"]).failure(0, "w.cbs:1:12"), "");
    assert_eq!(folder.cbs(&["run", "--spec", "w.cbs", "-e", "f(1)"]).success(), "1\n");
}

#[test]
fn max_steps_counts_transitions() {
    for engine in ENGINES {
        let run = |limit, term| cbs(&["run", "--engine", engine, "--max-steps", limit, "-e", term]);
        assert_eq!(run("3", "while-true(true, print(0))").failure(1, "3 transitions"), "000");
        assert_eq!(run("2", "sequential(print(1), print(2))").success(), "12");
        assert_eq!(run("0", "length(n-of(1000, 0))").success(), "1000\n");
    }
}

#[test]
fn max_steps_ends_endless_rewriting() {
    let folder = Folder::with(&[("spin.cbs", "Funcon spin : =>values ~> spin\n")]);
    for (engine, term) in [("compiled", "while-true(true, null-value)"), ("reference", "spin")] {
        let ended = folder.cbs(&["run", "--spec", ".", "--engine", engine, "--max-steps", "5", "-e", term]);
        ended.failure(1, "rewrites without a transition");
    }
}

#[test]
fn a_seed_varies_each_kind_of_choice_repeatably() {
    let thread = |n| format!("effect(thread-activate(thread-joinable(thunk(closure(print({n}))))))");
    let threads = format!("effect(multithread(sequential({}, {})))", thread(1), thread(2));
    let cases = [
        ("print(choice(1, 2))", ["1", "2"]),
        ("print(some-element({1, 2}))", ["1", "2"]),
        ("effect(print(1), print(2))", ["12", "21"]),
        (&threads, ["12", "21"]),
    ];
    for (term, possible) in cases {
        assert_eq!(cbs(&["run", "-e", term]).success(), possible[0], "the default order");
        let mut seen = BTreeSet::new();
        for seed in (0..100).map(|seed: u32| seed.to_string()) {
            let run = |engine| cbs(&["run", "--engine", engine, "--seed", &seed, "-e", term]).success();
            let output = run("compiled");
            if seen.insert(output.clone()) {
                assert_eq!([run("compiled"), run("reference")], [output.as_str(); 2]);
            }
            if seen.len() == possible.len() {
                break;
            }
        }
        assert!(seen.iter().eq(possible), "{term} gave {seen:?}");
    }
}

#[test]
fn test_reports_each_failure_in_order_and_then_the_count() {
    let folder = Folder::with(&[
        ("a.config", "general { funcon-term: print(1); } tests { standard-out: [2]; }"),
        ("b/c.config", "tests { result-term: 3; }"),
        ("b/c.fct", "integer-add(1, 2)"),
        ("d.CONFIG", "general { funcon-term: fail; } tests { abrupted: failed; }"),
        ("e.config", "general { funcon-term: fail; }"),
        ("f.config", "general { funcon-term: two; } funcons { two = 2; } tests { result-term: 2; }"),
    ]);
    let report = folder.cbs(&["test", ".", "d.CONFIG"]).failure(1, "");
    let failed: Vec<&str> = report.lines().filter_map(|line| line.strip_prefix("FAIL ./")).collect();
    assert_eq!(failed, ["a.config", "e.config"]);
    assert!(report.contains("standard-out: expected 2, got 1"), "{report}");
    assert!(report.ends_with("\n3 passed, 2 failed\n"), "{report}");
    assert_eq!(folder.cbs(&["test", "b"]).success(), "1 passed, 0 failed\n");
}

#[test]
fn spec_adds_files_and_no_std_leaves_the_library_out() {
    let tiny = "Built-in Type integers\nBuilt-in Funcon integer-add(_:integers*) : =>integers\n";
    let folder = Folder::with(&[("more/double.cbs", DOUBLE), ("tiny.cbs", tiny)]);
    let twice = ["--spec", "more", "--spec", "more/double.cbs"];
    assert_eq!(folder.cbs(&[&["run", "-e", "give(4, double(given))"], &twice[..]].concat()).success(), "8\n");

    let alone = |arguments: &[&str]| folder.cbs(&[arguments, &["--no-std", "--spec", "."]].concat());
    assert_eq!(alone(&["run", "-e", "double(4)"]).success(), "8\n");
    alone(&["run", "-e", "print(4)"]).failure(2, "unknown name `print`");
    let listed = alone(&["list"]).success();
    assert!(listed.lines().map(|line| line.split('\t').next().unwrap()).eq([
        "double",
        "integer-add",
        "integers"
    ]));
}

#[cfg(unix)]
#[test]
fn links_to_folders_are_not_followed() {
    let folder = Folder::with(&[("spec/double.cbs", DOUBLE), ("other/double.cbs", DOUBLE)]);
    std::os::unix::fs::symlink("../other", folder.path().join("spec/link")).unwrap();
    folder.cbs(&["check", "spec"]).success();
    folder.cbs(&["check", "."]).failure(2, "`double` is declared twice");
}

#[test]
fn list_shows_every_kind_of_name() {
    let listed = cbs(&["list"]).success();
    for start in [
        "print\tfuncon print(_:values*) : =>null-type",
        "seq\talias seq = sequential",
        "true\tconstructor true",
        "store\tentity store(_:stores)",
        "booleans\tdatatype booleans",
        "integers\ttype integers",
    ] {
        assert!(listed.lines().any(|line| line.starts_with(start)), "no line starts with {start}");
    }
}

#[test]
fn generate_prints_rust_that_cites_the_rule() {
    let rust = Folder::with(&[("double.cbs", DOUBLE)]).cbs(&["generate", "double.cbs"]).success();
    assert!(rust.contains("fn rewrite_double(") && rust.contains("`double.cbs:1`"), "{rust}");
}
