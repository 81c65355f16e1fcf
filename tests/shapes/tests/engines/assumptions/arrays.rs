//! Variables in a word each, and rows of them in no room at all.

use super::{assert_every_engine_gives, list};

#[test]
fn a_packed_pair_equals_one_that_was_made_before_its_type_was_listed() {
    // The first pair is made before any variable has the type.
    let term = r#"[left-to-right-repeat(give(fresh-atom,
        give(tuple(tuple(given, sets(lists(booleans))), alloc sets(lists(booleans)), give(tuple(given, sets(lists(booleans))),
            sequential(effect alloc second tuple-elements given, tuple(tuple-elements given)))),
          and(is-equal(first tuple-elements given, third tuple-elements given),
            is-equal(third tuple-elements given, first tuple-elements given),
            is-in-set(third tuple-elements given, {first tuple-elements given, 1}),
            is-equal(lookup({third tuple-elements given |-> 7, "a" |-> 1}, first tuple-elements given), 7)))), 1, 40)]"#;
    assert_every_engine_gives("", term, &list(&[(40, "true")]));
}

#[test]
fn packed_variables_keep_their_own_types() {
    let term = r#"[left-to-right-map(else(sequential(assign(given, [1]), 1), 0),
        n-of(30, alloc lists(integers)), alloc lists(booleans), alloc values, alloc sets(integers), alloc lists(values))]"#;
    assert_every_engine_gives("", term, &list(&[(30, "1"), (1, "0"), (1, "1"), (1, "0"), (1, "1")]));
}

#[test]
fn an_array_can_have_a_gap_or_another_type_in_it() {
    for odd_one in
        ["sequential(effect alloc values, alloc-init(values, given))", "alloc-init(integers, given)"]
    {
        for (length, sum) in [(6, 21), (300, 45150)] {
            for position in [4, length - 1] {
                let term = format!(
                    "give(vector left-to-right-repeat(if-else(is-equal(given, {position}), {odd_one}, alloc-init(values, given)), 1, {length}),
                      integer-add left-to-right-map(assigned given, vector-elements given))"
                );
                assert_every_engine_gives("", &term, &sum.to_string());
            }
        }
    }
}

#[test]
fn one_site_indexes_arrays_and_other_rows() {
    let term = r#"scope(bind("a", [left-to-right-repeat(alloc-init(values, given), 1, 8)]),
        [left-to-right-map(current-value checked index(5, list-elements given),
          n-of(30, bound "a"), [n-of(300, 9)], [integer-sequence(11, 400)], [n-of(300, alloc-init(values, 2))],
          checked list-tail bound "a", [1, 1, 1, 1, 3], bound "a")])"#;
    let expected = list(&[(30, "5"), (1, "9"), (1, "15"), (1, "2"), (1, "6"), (1, "3"), (1, "5")]);
    assert_every_engine_gives("", term, &expected);
}

#[test]
fn an_array_keeps_alive_what_each_of_its_variables_holds() {
    let term = r#"scope(bind("a", vector left-to-right-repeat(alloc values, 1, 300)), sequential(
        effect left-to-right-repeat(assign(checked index(given, vector-elements bound "a"), [alloc-init(values, given)]), 1, 300),
        effect left-to-right-repeat(assign(alloc values, alloc values), 1, 300),
        integer-add left-to-right-map(assigned checked list-head assigned given, vector-elements bound "a")))"#;
    assert_every_engine_gives("", term, "45150");
}

#[test]
fn arrays_that_are_joined_need_not_be_consecutive() {
    let array = "[left-to-right-repeat(alloc-init(values, given), 1, 260)]";
    let term = format!(
        r#"scope(bind("a", {array}), scope(bind("b", {array}), [left-to-right-map(assigned checked index(261, list-elements given),
            list-append(bound "a", bound "b"), list-append(bound "b", bound "a"), list-append(bound "a", [alloc-init(values, 7)]),
            list-append([checked index(9, list-elements bound "a")], bound "b"))]))"#
    );
    assert_every_engine_gives("", &term, "[1, 1, 7, 260]");
}

#[test]
fn a_field_that_turns_out_to_be_a_constant_is_packed_with_its_atom() {
    let term = r#"scope(bind("a", fresh-atom), scope(bind("first", tuple(1, tuple(bound "a", [ ]), 2)),
        [left-to-right-map(is-equal(given, bound "first"),
          left-to-right-map(tuple(1, tuple(first tuple-elements given, [list-elements second tuple-elements given]), 2),
            n-of(40, tuple(bound "a", [ ], 0)), tuple(bound "a", [1], 0)))]))"#;
    assert_every_engine_gives("", term, &list(&[(40, "true"), (1, "false")]));
}

#[test]
fn a_lazy_constructor_is_not_ground_for_being_packed() {
    let rules = "Datatype lazy-pairs ::= lazy-pair(_:=>values, _:=>values)
Funcon paired(_:values, _:values) : =>values
Rule paired(A:values, B:values) ~> lazy-pair(A, B)";
    let term = "[left-to-right-map(is-in-type(given, ground-values), n-of(30, alloc values),
        paired(fresh-atom, true), paired(fresh-atom, second tuple-elements give(alloc lists(integers), tuple(0, lists(integers)))),
        paired(1, true))]";
    assert_every_engine_gives(rules, term, &list(&[(30, "true"), (3, "false")]));
}
