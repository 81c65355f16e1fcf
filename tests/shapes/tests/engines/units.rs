//! A term and its unit, for each optimisation: these fail if one stops firing.

use cbs_shapes::adversary::Specification;
use cbs_shapes::engine::Recorder;
use cbs_specialise::{Dump, Options, Specialiser};
use funcons_runtime::reclaim::Pace;
use funcons_runtime::{Limits, Machine};
use std::cell::RefCell;
use std::rc::Rc;

/// The first units that are made for `term`, without the lines of their rules, after `setup` has run in
/// generated code. If that gives an environment, `term` runs in it. `given` is 3.
fn units(rules: &str, setup: &str, term: &str, count: usize) -> String {
    all_units(rules, setup, term, Options { threshold: 0, ..Options::default() })
        .into_iter()
        .take(count)
        .collect()
}

/// The last unit for the loop `term`, when each is unfolded again after a few operations.
fn successor(term: &str) -> String {
    successor_with(Options::default().threshold, term)
}

fn successor_with(threshold: u8, term: &str) -> String {
    let options = Options { threshold, is_eager: true, ..Options::default() };
    let is_loop =
        |unit: &String| unit.lines().next().is_some_and(|line| line.contains(": left-to-right-map("));
    all_units("", "map( )", term, options).into_iter().rfind(is_loop).unwrap_or_default()
}

fn all_units(rules: &str, setup: &str, term: &str, options: Options) -> Vec<String> {
    let loaded = Specification(vec![vec![rules.to_owned()]]).load().unwrap_or_else(|error| panic!("{error}"));
    let (library, parse) =
        (&loaded.compiled, |text| loaded.term(text).unwrap_or_else(|error| panic!("{error}")));
    let mut recorder = Recorder::default();
    let mut machine = Machine::new(library, &mut recorder, Limits::default());
    let funcons_runtime::Outcome::Values(environment) = machine.run(parse(setup)) else {
        panic!("the setup fails")
    };
    for (name, value) in [("environment", environment), ("given-value", funcons_runtime::Term::Int(3))] {
        machine.set_entity(library.find_entity(name).expect("it is declared"), value);
    }
    machine.allow_reclaiming(Pace::Thrifty);
    let texts = Rc::new(RefCell::new(Vec::new()));
    let written = texts.clone();
    let dump = Dump {
        write: Box::new(move |text| written.borrow_mut().push(text.to_owned())),
        locate: Box::new(|_| None),
    };
    Specialiser::attach(&mut machine, Options { dump: Some(dump), ..options });
    machine.run(parse(term));
    let code = |unit: &String| {
        unit.lines().filter(|line| !line.starts_with("  //")).map(|line| format!("{line}\n")).collect()
    };
    texts.take().iter().map(code).collect()
}

fn unit(term: &str) -> String {
    units("", "map( )", term, 1)
}

#[test]
fn bindings_tuples_and_matching_leave_no_code() {
    insta::assert_snapshot!(unit(
        r#"scope(match(tuple(given, 1), tuple(pattern-bind "a", pattern-bind "b")), integer-add(bound "b", bound "b"))"#
    ));
}

#[test]
fn a_loop_updates_the_store_in_place() {
    let term =
        r#"while(is-less(assigned bound "i", 9), assign(bound "i", integer-add(assigned bound "i", 1)))"#;
    insta::assert_snapshot!(units("", r#"bind("i", alloc-init(integers, 0))"#, term, 1));
}

#[test]
fn a_signal_that_is_handled_in_the_unit_is_a_jump() {
    insta::assert_snapshot!(unit(
        "handle-thrown(if-else(is-less(given, 2), throw 1, 2), integer-add(given, 10))"
    ));
}

#[test]
fn code_in_a_variable_is_predicted_and_inlined() {
    let setup = r#"bind("f", alloc-init(values, function closure integer-multiply(given, 2)))"#;
    insta::assert_snapshot!(units("", setup, r#"apply(assigned bound "f", given)"#, 1));
}

#[test]
fn unknown_keys_are_predicted_not_to_hide_a_name() {
    let setup = r#"{"x" |-> 1, "more" |-> alloc-init(values, alloc-init(values, {"y" |-> 2}))}"#;
    insta::assert_snapshot!(units("", setup, r#"scope(assigned assigned bound "more", bound "x")"#, 1));
}

#[test]
fn a_known_variable_is_predicted_to_keep_its_map() {
    let setup = r#"bind("globals", alloc-init(values, {"y" |-> 2}))"#;
    insta::assert_snapshot!(units("", setup, r#"lookup(assigned bound "globals", "y")"#, 1));
}

#[test]
fn a_call_in_the_last_place_replaces_its_caller() {
    let setup = r#"bind-recursively("down", function closure if-else(is-equal(given, 0), 0, apply(bound "down", integer-subtract(given, 1))))"#;
    insta::assert_snapshot!(units("", setup, r#"apply(bound "down", given)"#, 2));
}

#[test]
fn length_and_index_have_closed_forms() {
    let setup = r#"bind("v", alloc-init(values, [4, 5, 6]))"#;
    let term = r#"give(assigned bound "v", index(length list-elements given, list-elements given))"#;
    insta::assert_snapshot!(units("", setup, term, 1));
}

#[test]
fn an_entity_that_may_change_its_kind_is_guarded() {
    let rules = "Entity < _ , cache(_:values?) > ---> < _ , cache(_:values?) >
Funcon keep(_:values?) : =>null-type
Rule < keep(V?:values?), cache(_?) > ---> < null-value, cache(V?) >
Funcon note(_:values) : =>null-type
Rule < note(V:values), cache(M) > ---> < null-value, cache(map-override({1 |-> V}, M)) >";
    insta::assert_snapshot!(units(rules, "sequential(keep map( ), map( ))", "note given", 1));
}

#[test]
fn a_recursion_over_one_value_is_remembered() {
    let rules = "Funcon total(_:values) : =>integers
Rule total(V:values) ~> sum-up(V)
Funcon sum-up(_:values) : =>integers
Rule sum-up(N:integers) ~> N
Rule sum-up(tuple(A, B)) ~> give(sum-up(A), integer-add(given, sum-up(B)))";
    insta::assert_snapshot!(units(rules, "map( )", "tuple total given", 1));
}

#[test]
fn a_recursion_over_a_short_chain_builds_nothing() {
    let setup = r#"bind("o", alloc-init(values, object(fresh-atom, "A", {"x" |-> 1})))"#;
    let term = r#"tuple lookup(object-single-inheritance-feature-map assigned bound "o", "x")"#;
    insta::assert_snapshot!(units("", setup, term, 1));
}

#[test]
fn matching_a_tag_calls_nothing() {
    let setup = r#"bind("t", alloc-init(values, "ab"))"#;
    insta::assert_snapshot!(units(
        "",
        setup,
        r#"match(variant(assigned bound "t", 1), variant("ab", 1))"#,
        1
    ));
}

#[test]
fn a_curried_function_makes_no_closures() {
    let setup = r#"bind("f", function closure scope(bind("a", given), function closure scope(bind("b", given),
        function closure integer-add(bound "a", bound "b", given))))"#;
    let term = r#"apply(function closure apply(function closure apply(apply(apply(bound "f", given), 2), 3), given), given)"#;
    insta::assert_snapshot!(units("", setup, term, 1));
}

#[test]
fn a_variable_that_does_not_escape_is_a_register() {
    insta::assert_snapshot!(unit(
        r#"scope(bind("i", alloc-init(integers, 0)), sequential(
            while(is-less(assigned bound "i", 9), assign(bound "i", integer-add(assigned bound "i", 2))),
            assigned bound "i"))"#
    ));
}

#[test]
fn a_variable_is_stored_only_on_the_path_where_it_escapes() {
    insta::assert_snapshot!(unit(
        r#"scope(bind("v", alloc-init(values, 1)), if-else(is-equal(given, 0), bound "v", assigned bound "v"))"#
    ));
}

#[test]
fn arithmetic_on_binary64_has_operations_of_its_own() {
    insta::assert_snapshot!(unit("float-is-less(binary64, float-multiply(binary64, given, given), given)"));
}

#[test]
fn a_map_in_a_variable_is_updated_in_place() {
    let setup = r#"bind("o", alloc-init(values, alloc-init(values, {"n" |-> 1})))"#;
    let term = r#"give(assigned bound "o", assign(given, map-override({"n" |-> 2}, assigned given)))"#;
    insta::assert_snapshot!(units("", setup, term, 1));
}

#[test]
fn a_loop_counts_what_is_left_of_a_range() {
    insta::assert_snapshot!(unit("left-to-right-map(integer-add(given, 1), integer-sequence(1, given))"));
}

#[test]
fn comparing_with_a_constant_does_not_ask_what_is_ground() {
    insta::assert_snapshot!(unit("is-equal(given, [ ])"));
}

#[test]
fn a_rule_that_has_never_applied_is_an_exit() {
    insta::assert_snapshot!(successor(
        "left-to-right-map(integer-add(current-value given, 1), integer-sequence(1, 50))"
    ));
}

#[test]
fn the_only_callee_of_a_site_is_unfolded_there() {
    let term = "left-to-right-map(apply(given, 1), n-of(50, function abstraction integer-add(given, given)))";
    insta::assert_snapshot!(successor(term));
}

#[test]
fn a_call_under_a_fallback_that_only_throws_replaces_its_caller() {
    let setup = r#"bind-recursively("down", function closure else(
        if-else(is-equal(given, 0), 0, apply(bound "down", integer-subtract(given, 1))), throw 1))"#;
    insta::assert_snapshot!(units("", setup, r#"apply(bound "down", given)"#, 1));
}

#[test]
fn the_few_callees_of_a_site_are_unfolded_there() {
    let either = "if-else(is-equal(integer-modulo(given, 2), 0),
        function abstraction integer-add(given, given), function abstraction integer-multiply(given, 3))";
    let term = format!("left-to-right-map(apply(given, 1), left-to-right-repeat({either}, 1, 90))");
    insta::assert_snapshot!(successor_with(1, &term));
}

#[test]
fn the_fields_of_a_tested_value_are_not_tested() {
    let term = "is-in-type(object-class-name checked cast(given, objects | integers), identifiers)";
    insta::assert_snapshot!(unit(term));
}

#[test]
fn a_value_that_is_built_from_tested_fields_is_known_to_be_well_formed() {
    insta::assert_snapshot!(unit(
        r#"tuple(object(fresh-atom, "A", {"x" |-> given}), object(given, "B", map( )))"#
    ));
}
