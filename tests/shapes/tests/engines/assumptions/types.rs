//! Types that are inferred from others, or remembered, rather than tested.

use super::{assert_every_engine_gives, list};

const BOXES: &str = "Datatype boxes(T) ::= box(_:T)
Datatype tagged ::= tag(_:integers, _:booleans*)
Funcon opened(_:values) : =>values
Rule opened(box(V:values)) ~> V
Rule opened(tag(_:values, V:values, _*:values*)) ~> V";

#[test]
fn a_constructor_may_form_values_of_several_types_in_a_union() {
    let term = "[left-to-right-map(if-else(is-in-type(given, boxes(integers) | boxes(booleans)), is-in-type(opened given, integers), 0),
        n-of(30, box 1), box true, box 'c')]";
    assert_every_engine_gives(BOXES, term, &list(&[(30, "true"), (1, "false"), (1, "0")]));
}

#[test]
fn a_union_may_have_a_part_that_says_nothing_of_the_fields() {
    for other in ["~boxes(characters)", "datatype-values", "ground-values"] {
        let term = format!(
            "[left-to-right-map(if-else(is-in-type(given, boxes(integers) | {other}), is-in-type(opened given, integers), 0),
              n-of(30, box 1), box true)]"
        );
        assert_every_engine_gives(BOXES, &term, &list(&[(30, "true"), (1, "false")]));
    }
}

#[test]
fn a_later_field_has_the_type_of_its_own_place() {
    let term = "[left-to-right-map(if-else(is-in-type(given, tagged), is-in-type(opened given, integers), 0),
        n-of(30, tag(1, true)), tag(1, 2))]";
    assert_every_engine_gives(BOXES, term, &list(&[(30, "false"), (1, "0")]));
}

#[test]
fn a_value_that_is_built_from_untested_fields_may_be_ill_formed() {
    let term = "[left-to-right-map(is-in-type(given, tagged),
        left-to-right-map(tag(given, true), n-of(30, 1), 'c'), left-to-right-map(tag(integer-add(given, 1), given), n-of(30, 1)))]";
    assert_every_engine_gives(BOXES, term, &list(&[(30, "true"), (31, "false")]));
}

#[test]
fn a_list_that_has_passed_can_gain_an_item_that_does_not() {
    let term = r#"scope(bind("l", alloc-init(lists(characters), "abcdefghijk")), [left-to-right-map(
        else(sequential(assign(bound "l", list-cons(given, assigned bound "l")), 1), 0), n-of(30, 'x'), 5, 'y', "z")])"#;
    assert_every_engine_gives("", term, &list(&[(30, "1"), (1, "0"), (1, "1"), (1, "0")]));
}

#[test]
fn a_changed_map_is_tested_where_its_variable_does_not_hold_every_value() {
    let term = r#"[left-to-right-map(else(sequential(assign(given, map-override({"n" |-> true}, assigned given)), 1), 0),
        n-of(30, alloc-init(values, {"n" |-> 0})), alloc-init(maps(strings, integers), {"n" |-> 0}))]"#;
    assert_every_engine_gives("", term, &list(&[(30, "1"), (1, "0")]));
}
