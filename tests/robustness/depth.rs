//! Deep, wide and cyclic input: it works, or is refused without taking exponential time.

use crate::{cbs, run};

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), core.into(), close.repeat(depth)].concat()
}

fn check(specification: &str) -> crate::Ended {
    cbs(&[("s.cbs", specification)], &["check", "s.cbs"])
}

#[test]
fn a_term_100_000_levels_deep_runs() {
    run("", &nested("give(true, not(", "given", "))", 50_000), &[]).gave("true\n");
    let list = nested("[", "1", "]", 100_000);
    run("", &list, &[]).gave(&format!("{list}\n"));
}

#[test]
fn a_thread_recurses_deeply() {
    let program = r#"multithread scope(
      bind-recursively("sum", function closure if-else(is-equal(given, 0), 0,
        integer-add(given, handle-thrown(apply(bound "sum", integer-subtract(given, 1)), 0)))),
      apply(bound "sum", 5000))"#;
    run("", program, &[]).gave("12502500\n");
    run("", "multithread length left-to-right-repeat(alloc integers, 1, 10000)", &[]).gave("10000\n");
}

#[test]
fn a_deep_term_is_printed_and_dropped_in_the_middle_of_its_steps() {
    let rule =
        "Funcon one-step(_:=>values) : =>values\nRule\n  X ---> Y\n  ----\n  one-step(X) ---> abstraction(Y)";
    let deep = |core| nested("not(", &format!("sequential({core}, true)"), ")", 100_000);
    let expected = format!("1\nabstraction({})\n", deep("null-value"));
    run(rule, &format!("one-step({})", deep("print(1)")), &[]).gave(&expected);
}

#[test]
fn many_unknown_names_give_a_bounded_report() {
    let ended = run("", &nested("nott(", "true", ")", 20_000), &[]);
    ended.failed(2, &["t.fct:1:1", "did you mean `not`?"]);
    assert_eq!(ended.errors.matches("unknown-name").count(), 50);
}

#[test]
fn brackets_in_a_specification_nest_up_to_the_limit() {
    let defining = |body: String| check(&format!("Funcon f : =>values ~> {body}"));
    for (open, close) in [("(", ")"), ("[", "]"), ("tuple(", ")"), ("{1 |-> ", "}")] {
        defining(nested(open, "1", close, 95)).gave("");
        defining(nested(open, "1 ,,", "", 95)).failed(2, &["s.cbs:1:", "unexpected `,`"]);
        defining(nested(open, "1", close, 1000)).failed(2, &["s.cbs:1:", "more than 100 levels"]);
    }
}

#[test]
fn the_widest_rule_is_generated_and_run_and_a_wider_one_refused() {
    let rule = |width: usize| {
        let patterns: Vec<_> = (0..width).map(|index| format!("X{index}:integers")).collect();
        format!("Funcon f(_:values*) : =>values\nRule f({}) ~> X7", patterns.join(", "))
    };
    let generated = cbs(&[("s.cbs", rule(200))], &["generate", "s.cbs"]);
    assert!(generated.status == Some(0) && generated.out.contains("x199"));
    let premises: String = (0..99).map(|index| format!("not(B{index}) ~> B{}\n", index + 1)).collect();
    run(&format!("Funcon g(_:booleans) : =>booleans\nRule {premises}----\ng(B0) ~> B99"), "g(true)", &[])
        .gave("false\n");
    run(&rule(200), "f(integer-sequence(1, 200))", &[]).gave("8\n");
    check(&rule(201)).failed(2, &["s.cbs:2:", "more than 200 patterns"]);
}

#[test]
fn cycles_are_reported() {
    check("Alias a = b\nAlias b = a").failed(2, &["s.cbs:1:", "cycle"]);
    check("Type a ~> b | booleans\nType b ~> a | atoms").failed(2, &["s.cbs:1:", "defined as itself"]);
    let language = "Language \"l\"\nSyntax E:e ::= 'a' | 'b'\nSemantics start[[ _:e ]] : =>values\n\
        Rule start[[ E ]] = 1\nRule [[ 'a' ]] : e = [[ 'b' ]]\nRule [[ 'b' ]] : e = [[ 'a' ]]";
    cbs(&[("s.cbs", language), ("p.l", "a")], &["run", "--spec", "s.cbs", "p.l"])
        .failed(2, &["p.l:1:1", "end"]);
}

#[test]
fn analysis_does_not_unfold_types_that_double_at_each_level() {
    let levels: String = (0..60).map(|n| format!("Type t{} ~> tuples(t{n}, t{n}) | t{n}\n", n + 1)).collect();
    check(&format!("Type t0 ~> booleans\n{levels}Funcon f(_:t60) : =>t60\nRule f(X:t60) ~> X")).gave("");
}
