//! What machine code has not seen yet, and values that only its registers still have.

use super::{assert_every_engine_gives, list};

#[test]
fn integers_overflow_and_divisors_change_sign() {
    let term = r#"scope(bind("n", alloc-init(integers, 1)), sequential(
        effect left-to-right-repeat(assign(bound "n", integer-add(integer-multiply(assigned bound "n", 3), 1)), 1, 50),
        tuple(assigned bound "n",
          integer-add left-to-right-repeat(integer-add(checked integer-divide(given, 7), checked integer-modulo(given, 10),
            checked integer-divide(given, 4), checked integer-divide(100, integer-subtract(-1, integer-multiply(2, given)))), -40, 40))))"#;
    // Python gives these.
    assert_every_engine_gives("", term, "tuple(1076846981537778883155373, 256)");
}

#[test]
fn division_by_a_constant_is_exact_at_the_ends_of_the_small_integers() {
    let term = r#"[left-to-right-map(tuple(integer-divide(given, 7), integer-modulo(given, 4611686018427387905)),
        n-of(20, 6), 9223372036854775807, -9223372036854775808)]"#;
    assert_every_engine_gives(
        "",
        term,
        &list(&[
            (20, "tuple(0, 6)"),
            (1, "tuple(1317624576693539401, 4611686018427387902)"),
            (1, "tuple(-1317624576693539402, 2)"),
        ]),
    );
}

#[test]
fn a_map_that_has_been_read_does_not_change_with_its_variable() {
    let set = r#"assign(bound "m", map-override({"n" |-> integer-add(1, checked lookup(assigned bound "m", "n"))}, assigned bound "m"))"#;
    let by_call = r#"force assigned assigned bound "f""#;
    for change in [set, by_call] {
        let term = format!(
            r#"scope(bind("m", alloc-init(values, {{"n" |-> 0}})), scope(bind("f", alloc-init(values, alloc-init(values, thunk closure {set}))),
              [left-to-right-repeat(sequential({change}, {change}, give(assigned bound "m", sequential({change},
                integer-subtract(checked lookup(assigned bound "m", "n"), checked lookup(given, "n"))))), 1, 60)]))"#
        );
        assert_every_engine_gives("", &term, &list(&[(60, "1")]));
    }
}

#[test]
fn a_value_outlives_the_entry_that_it_was_read_from() {
    let term = r#"scope(bind("v", alloc-init(values, tuple(0, [0]))), integer-add left-to-right-repeat(
        scope(bind("old", second tuple-elements assigned bound "v"), sequential(
          assign(bound "v", tuple(given, [given])),
          effect left-to-right-repeat(assign(alloc values, [given, given]), 1, 30),
          checked list-head bound "old")), 1, 60))"#;
    assert_every_engine_gives("", term, "1770");
}

#[test]
fn maps_and_values_change_their_shapes() {
    let term = r#"[left-to-right-map(else(checked lookup(given, "k"), 0), n-of(20, {"k" |-> 1}),
        {"a" |-> 9, "k" |-> 2}, map( ), {"k" |-> ( )}, {"a" |-> 1, "b" |-> 1, "c" |-> 1, "d" |-> 1, "k" |-> 3},
        {['k'] |-> 4}, map-unite({"k" |-> 5}, left-to-right-repeat({given |-> 0}, 1, 40)))]"#;
    let expected = list(&[(20, "1"), (1, "2"), (2, "0"), (1, "3"), (1, "4"), (1, "5")]);
    assert_every_engine_gives("", term, &expected);
}

#[test]
fn an_old_variable_keeps_young_ones_alive() {
    let term = r#"scope(bind("cells", vector left-to-right-repeat(alloc-init(values, alloc-init(values, 0)), 1, 200)), sequential(
        effect left-to-right-repeat(sequential(
          assign(checked index(given, vector-elements bound "cells"), alloc-init(values, given)),
          effect(alloc-init(values, [alloc values]))), 1, 200),
        integer-add left-to-right-map(assigned assigned given, vector-elements bound "cells")))"#;
    assert_every_engine_gives("", term, "20100");
}

#[test]
fn a_range_that_stops_counting_keeps_its_terms() {
    let term = "give([left-to-right-repeat(if-else(is-equal(given, 290), 0, given), 1, 300)],
        tuple(integer-add list-elements given, index(289, list-elements given), index(290, list-elements given)))";
    assert_every_engine_gives("", term, "tuple(44860, 289, 0)");
}

#[test]
fn characters_under_a_lazy_constructor_are_not_ground() {
    let rules = "Datatype lazy-rows ::= lazy-row(_:(=>values)*)
Funcon with-c(_:values*) : =>values
Rule with-c(V*:values*) ~> lazy-row(V*, 'c')";
    let term = r#"tuple(is-in-type(with-c list-elements "ab", ground-values), is-in-type(with-c('a', 'b'), ground-values))"#;
    assert_every_engine_gives(rules, term, "tuple(false, false)");
}

#[test]
fn a_variable_that_only_running_code_knows_stays_alive() {
    let term = r#"scope(bind("f", alloc-init(values, scope(bind("secret", alloc-init(values, 7)), function closure sequential(
          if-else(is-equal(given, 30), assign(assigned bound-directly "self", 0), null),
          effect left-to-right-repeat(assign(assigned bound "sink", alloc-init(values, [given])), 1, 40),
          assigned bound "secret")))),
        sequential(assign(bound "self", bound "f"), integer-add left-to-right-repeat(apply(assigned bound "f", given), 1, 30)))"#;
    let names = r#"{"self" |-> alloc values, "sink" |-> alloc-init(values, alloc values)}"#;
    assert_every_engine_gives("", &format!("scope({names}, {term})"), "210");
}

#[test]
fn a_stop_does_no_effect_twice_and_makes_no_atom_twice() {
    let term = r#"scope(bind("n", alloc-init(integers, 0)), sequential(
        effect left-to-right-map(sequential(assign(bound "n", integer-add(assigned bound "n", 1)),
          scope(bind("x", alloc-init(values, integer-add(given, 1))), scope(bind("y", alloc-init(values, 2)),
            integer-multiply(assigned bound "x", assigned bound "y", assigned bound "x")))),
          n-of(30, 1), 4611686018427387904, 9223372036854775807, 1),
        tuple(assigned bound "n", alloc values)))"#;
    assert_every_engine_gives("", term, r#"tuple(33, variable(atom("@68"), values))"#);
}

#[test]
fn a_signal_takes_private_variables_with_it_and_restores_the_listeners() {
    let term = r#"scope(bind-recursively("down", function closure scope(bind("x", alloc-init(values, given)),
          if-else(is-equal(given, 0), throw bound "x", integer-add(1, handle-return apply(bound "down", integer-subtract(given, 1)))))),
        integer-add left-to-right-repeat(handle-thrown(apply(bound "down", 3),
          sequential(assign(given, integer-add(assigned given, 2)), assigned given)), 1, 60))"#;
    assert_every_engine_gives("", term, "120");
}

#[test]
fn a_block_of_the_store_can_grow_or_be_shared_between_two_runs_of_code() {
    let rules = "Funcon undone(_:=>values) : =>values
Rule < undone(X), store(Before) > ---> < sequential(effect X, restore(Before)), store(Before) >
Funcon restore(_:values) : =>values
Rule < restore(Before:values), store(_) > ---> < null-value, store(Before) >";
    let count =
        r#"effect left-to-right-repeat(assign(bound "n", integer-add(assigned bound "n", 1)), 1, 20)"#;
    let term = format!(
        r#"scope(bind("n", alloc-init(integers, 0)), scope(bind("count", thunk closure {count}), sequential(
          effect left-to-right-repeat(sequential(force bound "count", effect atomic alloc-init(values, 0),
            undone(force bound "count"), force bound "count"), 1, 20),
          assigned bound "n")))"#
    );
    assert_every_engine_gives(rules, &term, "800");
}
