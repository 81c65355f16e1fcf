//! Rules that apply late, callees that change, and contexts that stop being the usual ones.

use super::{assert_every_engine_gives, list};

#[test]
fn a_rule_that_has_never_applied_can_apply_after_all() {
    let term = r#"[left-to-right-map(scope({"x" |-> given}, else(current-value(bound "x"), -1)),
        n-of(60, 1), alloc-init(values, 2), n-of(3, 1), alloc values, link alloc-init(values, 4))]"#;
    assert_every_engine_gives("", term, &list(&[(60, "1"), (1, "2"), (3, "1"), (1, "-1"), (1, "4")]));
}

#[test]
fn it_can_apply_at_the_bottom_of_a_recursion_whose_callers_have_contexts() {
    let rules = "Entity depth(_:values?) |- _ ---> _
Funcon deeper(_:values, _:=>values) : =>values
Rule deeper(_:values, V:values) ~> V
Rule
  depth(D) |- X ---> X'
  -----------------------------------------------------
  depth(_?) |- deeper(D:values, X) ---> deeper(D, X')
Funcon how-deep : =>values
Rule depth(D:values) |- how-deep ---> D";
    let term = r#"scope(bind-recursively("down", function closure
        else(give(checked tail given, integer-add(1, deeper(integer-add(how-deep, 10), apply(bound "down", given)))), how-deep)),
      deeper(0, apply(bound "down", [n-of(70, 0)])))"#;
    assert_every_engine_gives(rules, term, "770");
}

#[test]
fn the_only_callee_of_a_site_can_be_followed_by_others() {
    let term = r#"scope({"adder" |-> function closure scope({"n" |-> given}, function closure integer-add(given, bound "n"))},
      [left-to-right-map(apply(given, 100),
        left-to-right-map(apply(bound "adder", given), n-of(50, 1), 2),
        function closure 7, apply(bound "adder", 3), function abstraction given)])"#;
    assert_every_engine_gives("", term, &list(&[(50, "101"), (1, "102"), (1, "7"), (1, "103"), (1, "100")]));
}

#[test]
fn the_only_name_that_a_recursion_has_had_can_be_followed_by_others() {
    let rules = r#"Funcon follow(_:values) : =>values
Rule follow(V:values) ~> chase(V)
Funcon chase(_:values) : =>values
Rule chase(N:integers) ~> N
Rule chase(Name:strings) ~> chase(bound-value(Name))"#;
    let term = r#"scope({"a" |-> "b", "b" |-> 1, "c" |-> 2}, give("a",
      [left-to-right-map(follow given, n-of(60, given), "c", 3, ['a'])]))"#;
    assert_every_engine_gives(rules, term, &list(&[(60, "1"), (1, "2"), (1, "3"), (1, "1")]));
}

#[test]
fn more_of_an_environment_can_differ_later_or_its_names_can() {
    // `atomic` keeps the loop from being specialised, so the body is entered from the generated code each time.
    let term = r#"[left-to-right-map(scope(atomic given, integer-add(current-value bound "a", else(bound "b", 100))),
        n-of(25, {"a" |-> 1, "b" |-> 10}), {"a" |-> 2, "b" |-> 10},
        {"a" |-> alloc-init(values, 3), "b" |-> 10}, {"a" |-> alloc-init(integers, 4), "b" |-> 20},
        {"a" |-> 5, "b" |-> ( )}, {"a" |-> 6, "c" |-> 10})]"#;
    assert_every_engine_gives(
        "",
        term,
        &list(&[(25, "11"), (1, "12"), (1, "13"), (1, "24"), (1, "105"), (1, "106")]),
    );
}

#[test]
fn a_value_can_have_other_fields_than_its_constructor_declares() {
    let rules = "Datatype boxes ::= box(_:integers)
Funcon kind(_:values) : =>values
Rule kind(_:boxes) ~> 1
Otherwise kind(_:values) ~> 0";
    let term = "[left-to-right-map(kind given, n-of(30, box 1), box true, 5, box 2)]";
    assert_every_engine_gives(rules, term, &list(&[(30, "1"), (2, "0"), (1, "1")]));
}

#[test]
fn an_old_variable_that_running_code_sets_keeps_a_young_one_alive() {
    let term = r#"scope({"old" |-> vector left-to-right-repeat(alloc-init(values, 0), 1, 150)}, sequential(
        effect left-to-right-repeat(sequential(
          assign(checked index(given, vector-elements bound "old"),
            if-else(is-less(given, 75), alloc-init(values, given), tuple alloc-init(values, given))),
          effect left-to-right-repeat(assign(checked index(150, vector-elements bound "old"), alloc-init(values, 0)), 1, 3)), 1, 149),
        integer-add left-to-right-map(
          give(assigned given, assigned if-else(is-in-type(given, variables), given, first tuple-elements given)),
          vector-elements bound "old")))"#;
    assert_every_engine_gives("", term, "11175");
}

#[test]
fn the_few_callees_of_a_site_can_be_followed_by_others() {
    let term = r#"[left-to-right-map(apply(apply(given, 10), 1),
        left-to-right-repeat(if-else(is-equal(checked integer-modulo(given, 2), 0),
          function abstraction scope({"n" |-> given}, function closure integer-add(given, bound "n")),
          function abstraction scope({"n" |-> given}, function closure integer-subtract(bound "n", given))), 1, 60),
        function abstraction function abstraction 7)]"#;
    assert_every_engine_gives("", term, &list(&[(30, "9, 11"), (1, "7")]));
}
