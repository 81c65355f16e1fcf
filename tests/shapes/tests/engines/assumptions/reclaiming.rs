//! Ways to notice that an entry of the store has gone.

use super::{assert_every_engine_gives, ending, load};
use cbs_shapes::engine::{Engine, Inputs};
use funcons_runtime::Term;

const GARBAGE: &str = "effect left-to-right-repeat(effect alloc-init(values, given), 1, 60)";

#[track_caller]
fn assert_after_garbage(rules: &str, term: &str, expected: &str) {
    assert_every_engine_gives(rules, &format!("sequential({GARBAGE}, {term})"), expected);
}

#[test]
fn recycling_makes_no_reclaimed_atom_fresh() {
    let term = r#"initialise-binding initialise-storing
scope(collateral(bind("i", alloc-init(integers, 0)), bind("keep", alloc values)),
 sequential(
  while(is-less(assigned bound "i", 1100),
    scope(bind("v", alloc-init(values, 0)), sequential(
      if-else(is-equal(assigned bound "i", 500), assign(bound "keep", bound "v"), null),
      assign(bound "i", integer-add(1, assigned bound "i"))))),
  recycle assigned bound "keep",
  recycle alloc values,
  effect left-to-right-repeat(alloc-init(values, "someone else's"), 1, 600),
  else(assigned assigned bound "keep", "freed")))"#;
    assert_eq!(ending(Engine::SpecialisedReclaiming, &load(""), term, None), "\"freed\"");
    assert_after_garbage("", "recycle alloc values, alloc values", r#"variable(atom("@61"), values)"#);
}

#[test]
fn a_helper_can_test_the_type_of_the_whole_store() {
    let rules = "Funcon only-integers(_:values) : =>booleans
Rule only-integers(_:maps(atoms, integers?)) ~> true
Otherwise only-integers(_:values) ~> false
Funcon store-has-only-integers : =>booleans
Rule
  only-integers(S) ~> B
  ---------------------
  < store-has-only-integers, store(S) > ---> < B, store(S) >";
    let term = format!("sequential(effect alloc-init(values, true), {GARBAGE}, store-has-only-integers)");
    assert_every_engine_gives(rules, &term, "false");
}

#[test]
fn a_rule_can_search_the_domain_or_guess_a_key() {
    let rule =
        |body: &str| format!("Funcon look : =>values\nRule < look, store(S) > ---> < {body}, store(S) >");
    assert_after_garbage(&rule("element-not-in(atoms & values, dom(S))"), "look", r#"atom("@61")"#);
    assert_after_garbage(&rule("map-lookup(S, element-not-in(atoms, { }))"), "look", "1");
    assert_after_garbage(&rule("set-size(dom(S))"), "look", "60");
}

#[test]
fn a_variable_can_be_forged() {
    assert_after_garbage("", r#"assigned variable(atom("@7"), values)"#, "7");
    assert_after_garbage("", r#"assigned datatype-value("variable", atom("@7"), values)"#, "7");
    assert_after_garbage("", "assigned element-not-in(variables, { })", "1");
    assert_after_garbage(
        "Funcon forged(A:atoms) : =>variables ~> variable(A, values)",
        r#"assigned forged atom("@7")"#,
        "7",
    );
    let rebuilt = "Funcon moved(_:values, _:atoms) : =>values\nRule moved(datatype-value(Tag, _, T), A:atoms) ~> datatype-value(Tag, A, T)";
    assert_after_garbage(rebuilt, r#"assigned moved(alloc values, atom("@7"))"#, "7");
}

#[test]
fn a_dangling_variable_outside_hot_code_keeps_its_new_entry() {
    let term = format!("give(alloc values, sequential(store-clear, {GARBAGE}, assigned given))");
    assert_every_engine_gives("", &term, "1");
}

#[test]
fn a_variable_from_the_input_is_refused_rather_than_misread() {
    let loaded = load("");
    let (library, term) = (&loaded.compiled, |text: &str| loaded.term(text).expect("it is a term"));
    let forged: Term = Engine::Native.normalise(term(r#"variable(atom("@7"), values)"#));
    let inputs =
        Inputs::from([(library.find_entity("standard-in").expect("it is declared"), [forged].into())]);
    let run = |text: String| Engine::Reclaiming.run_in(library, &term(&text), &inputs, None);
    assert_eq!(run(format!("give(read, sequential({GARBAGE}, assigned given))")).seen["result-term"], "7");
    assert!(
        run(format!("sequential({GARBAGE}, assigned read)"))
            .halt
            .is_some_and(|why| why.to_string().contains("reclaimed"))
    );
}

#[test]
fn a_queue_survives_collections_that_leave_it_young() {
    // Each cell holds its number and the variable for the next cell. The head follows the tail, five behind.
    let term = r#"scope(bind("tail", alloc-init(values, alloc values)), scope(bind("head", alloc-init(values, assigned bound "tail")),
        integer-add left-to-right-repeat(sequential(
          give(tuple(alloc-init(values, given), alloc values), sequential(
            assign(assigned bound "tail", given), assign(bound "tail", second tuple-elements given))),
          if-else(is-greater(given, 5), give(assigned assigned bound "head", sequential(
            assign(bound "head", second tuple-elements given), assigned first tuple-elements given)), 0)), 1, 405)))"#;
    assert_every_engine_gives("", term, "80200");
}
