//! Types in `.fct` terms.

use crate::{assert_marked, cbs, findings, repository, stderr};

/// Checks each line as a term of its own.
#[track_caller]
fn assert_terms(lines: &str) {
    let item = |line: &str| match line.split_once(" // ") {
        Some((term, codes)) => format!("[{term}], // {codes}\n"),
        None => format!("[{line}],\n"),
    };
    assert_marked("terms.fct", &format!("print({}0)", lines.trim().lines().map(item).collect::<String>()));
}

#[test]
fn arguments_that_can_never_fit_are_errors() {
    assert_terms(
        r#"
        integer-add(true, 1) // argument-type
        scope(1, print(2)) // argument-type
        not("yes") // argument-type
        sequential(1, 2) // argument-type
        sequential(print(1), 2, 3) // argument-type
        while-true(1, null-value) // argument-type
        natural-successor(-1) // argument-type
        natural-successor(-100000000000000000000000000000000000000000) // argument-type
        semaphore-create(0) // argument-type
        bind-value([1], 2) // argument-type
        scope({1 |-> 2}, 3) // argument-type
        scope({"x"}, 3) // argument-type
        recursive({1}, map( )) // argument-type
        string-append("a", ['b', 1]) // argument-type
        apply(thunk(abstraction(1)), 2) // argument-type
        pattern(abstraction(1)) // argument-type
        {abstraction(1)} // argument-type
        {function(abstraction(1)) |-> 2} // argument-type
        allocate-variable(1) // argument-type
        integers-from(true) // argument-type
        dereference(1) // argument-type
        "#,
    );
}

#[test]
fn type_parameters_carry_types_to_the_result() {
    assert_terms(
        r#"
        not(if-true-else(true, 1, 2)) // argument-type
        not(sequential(print(1), scope(map( ), 2))) // argument-type
        not(checked(list-head([1, 2]))) // argument-type
        not(checked(map-lookup({"a" |-> 1}, "a"))) // argument-type
        and(set-elements({1, 2})) // argument-type
        not(apply(function(closure(1)), 2)) // argument-type
        not(force(thunk(abstraction("a")))) // argument-type
        not(checked(dereference(reference(1)))) // argument-type
        not(checked(cast-to-type(read, integers))) // argument-type
        and(topological-sort({1 |-> { }})) // argument-type
        integer-subtract(tuple-elements(tuple(1, true))) // argument-type
        integer-subtract(tuple-elements(tuple(1, 2, 3))) // wrong-arity
        give(1, not(given)) // argument-type
        give(1, sequential(print(2), not(given))) // argument-type
        left-to-right-map(not(given), 1, 2) // argument-type
        left-to-right-repeat(not(given), 1, 2) // argument-type
        "#,
    );
}

#[test]
fn parameters_may_depend_on_arguments() {
    assert_terms(
        r#"
        float-add(binary64, 1.5, 2.5)
        float-add(binary32, float-pi(binary32), 2.5) // argument-type
        allocate-initialised-variable(integers|booleans, true)
        allocate-initialised-variable(lists(integers), [true]) // argument-type
        allocate-initialised-variable(bounded-integers(0, 9), 10) // argument-type
        allocate-initialised-variable(~booleans, true) // argument-type
        allocate-initialised-variable(~natural-numbers, -1)
        allocate-initialised-variable(~integers-from(read), 1)
        allocate-initialised-variable(bytes, integer-to-bit-vector(1, 8))
        allocate-initialised-variable(bytes, integer-to-bit-vector(1, 16)) // argument-type
        allocate-initialised-variable(tuples(integers, booleans*), tuple(1, true, false))
        allocate-initialised-variable(tuples(integers, booleans+), tuple(1)) // argument-type
        "#,
    );
}

#[test]
fn what_may_fit_passes() {
    assert_terms(
        r#"
        integer-add(read, bound-value("x"), fail)
        not(if-true-else(read, 1, true))
        natural-successor(integer-subtract(1, 2))
        bind-value("", 1)
        string-append([ ], "a")
        scope(map( ), 1)
        scope(map-empty, variable(atom("@1"), values))
        integer-add(handle-return(sequential(return(1), null-value)), 1)
        integer-add(delimit-cc(not(control(function(abstraction(1))))), 1)
        give(1, handle-thrown(throw(true), not(given)))
        give(1, function(closure(not(given))))
        give(1, give(true, not(given)))
        fold-left(if-true-else(first(tuple-elements(given)), 1, 2), true, 3)
        fold-left(sequential(effect(not(first(tuple-elements(given)))), true), 1)
        pattern(abstraction(fail))
        list-cons(1, [true])
        "#,
    );
}

#[test]
fn absent_values_need_checking() {
    assert_terms(
        r#"
        integer-negate(integer-divide(1, read)) // possibly-absent
        integer-add(1, integer-divide(1, 0)) // possibly-absent
        else(list-head(read), 1) // possibly-absent
        scope({read |-> 1, "b" |-> 2}, 3) // possibly-absent
        not(if-true-else(read, list-head(read), true)) // possibly-absent
        integer-negate(decimal-natural("1x")) // possibly-absent
        integer-negate(checked(integer-divide(1, read)))
        integer-negate(integer-divide(read, 2))
        integer-negate(decimal-natural("12"))
        scope({"a" |-> 1, "b" |-> 2}, 3)
        is-value(if-true-else(read, list-head(read), true))
        tuple(list-head(read))
        print(when-true(read, 1))
        "#,
    );
}

#[test]
fn a_fault_is_reported_once() {
    assert_terms(
        r#"
        not(not(1)) // argument-type
        not(integer-ad(1, 2)) // unknown-name
        not(true, false) // wrong-arity
        apply(function(1), 2) // argument-type
        "#,
    );
}

#[test]
fn messages() {
    let term =
        "sequential(\n  print(integer-add(true, 1)),\n  scope(1, not(list-head(read))),\n  aply(1, 2))";
    insta::assert_snapshot!(stderr(&cbs(&[("term.fct", term)], &["check", "term.fct"])));
}

#[test]
fn large_terms_are_checked_to_the_end() {
    let nest =
        |open: &str, inner: &str, close: &str, depth| open.repeat(depth) + inner + &close.repeat(depth);
    let numbers: Vec<String> = (0..5000).map(|number| number.to_string()).collect();
    let terms = [
        nest("list(", "not(1)", ")", 5000),
        format!("give(1, {})", nest("give(tuple(given, given), ", "not(given)", ")", 200)),
        format!("integer-add({}, true)", numbers.join(", ")),
    ];
    for term in terms {
        let found = findings(&cbs(&[("a.fct", &term)], &["check", "--format", "json", "a.fct"]));
        assert_eq!(found.iter().map(|finding| &finding["code"]).collect::<Vec<_>>(), ["argument-type"]);
    }
}

/// The tests of the library run to their expected ends, so an error in one would most likely be false.
#[test]
fn terms_that_run_have_no_error() {
    let configs = cbs_parser::find_files(&[repository().join("tests/funcons")], "config").unwrap();
    let mut arguments = vec!["check", "--allow", "warnings"];
    arguments.extend(configs.iter().map(|path| path.to_str().unwrap()));
    assert_eq!(stderr(&cbs(&[], &arguments)), "");
}
