//! Snapshots of each diagnostic of analysis. A test is named after the code that it must give.

use cbs_analysis::{Options, analyse};
use cbs_parser::Source;
use funcons_runtime::Library;

fn diagnostics(code: &str, text: &str, library: &Library) -> String {
    let unindented: Vec<&str> = text.lines().skip(1).map(|line| line.get(8..).unwrap_or("")).collect();
    let (file, errors) = cbs_parser::parse_cbs(&Source::new("faulty.cbs", unindented.join("\n")));
    assert!(errors.is_empty(), "{}", errors[0]);
    let found = analyse(&[file], library, Options::default()).diagnostics;
    let report: String = found.iter().map(|diagnostic| format!("{diagnostic}\n\n")).collect();
    assert!(report.contains(&format!("[{}]", code.replace('_', "-"))), "{report}");
    report
}

macro_rules! faults {
    (in $library:expr; $($code:ident: $text:literal)*) => {
        $(#[test]
        fn $code() {
            let report = diagnostics(stringify!($code), $text, &$library);
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(report) });
        })*
    };
}

faults! {
    in funcons_generated::library();

    unknown_name: "
        Funcon f(N:integrs) : =>values ~> sequental(N, zzz)
        Alias g = h-of-nothing"

    duplicate_name: "
        Funcon f : =>values ~> 1
        Datatype things ::= f
        Funcon print : =>values ~> 2"

    wrong_arity: "
        Funcon f(_:values, _:values?) : =>values
        Rule f(A, B, C) ~> not(A, B)
        Rule f(thrown( )) ~> else(1)"

    unbound_variable: "
        Funcon f(_:values) : =>values
        Rule f(Value) ~> tuple(Valeu, W, _)"

    undeclared_entity: "
        Funcon f : =>values
        Rule < f, stor(S) > ---> < S, stor(S) >"

    wrong_entity_kind: "
        Funcon f : =>values
        Rule store(S) |- f ---> S
        Rule f --standard-in!(1)-> 1"

    entity_as_term: "
        Funcon f : =>values ~> store"

    funcon_as_entity: "
        Funcon f : =>values
        Rule f --abrupt(1)-> 1"

    single_wildcard: "
        Entity < _ , queue(_:values*) > ---> < _ , queue(_:values*) >
        Funcon f : =>values
        Rule < f, queue(_) > ---> < 1, queue( ) >"

    undeclared_variable: "
        Funcon f(V:T) : =>values ~> V"

    bad_conclusion: "
        Funcon f(_:values) : =>values
        Rule f(V) == V
        Rule [V] ~> V"

    transition_in_rewrite: "
        Funcon f(_:=>values) : =>values
        Rule
          X ---> X'
          ----
          f(X) ~> X'"

    static_premise: "
        Funcon f(_:values) : =>values
        Rule
          environment(Env) |- V : integers
          ----
          f(V) ~> V"

    closed_funcon: "
        Datatype boxes ::= box(_:values)
        Rule box(V) ~> V
        Rule not(0) ~> 1
        Rule integer-add(true) ~> 1"

    not_a_pattern: "
        Funcon f(_:integers) : =>integers
        Rule f(integer-add(N, 1)) ~> N"

    not_a_type: "
        Funcon f(_:set(integers)) : =>true ~> 1"

    phrase_in_rule: "
        Funcon f(X:values) : =>values ~> eval[[ X ]]"

    type_cycle: "
        Type evens ~> odds | integers
        Type odds ~> evens"

    alias_cycle: "
        Alias a = b
        Alias b = a"

    unknown_built_in: "
        Built-in Funcon integer-ad(_:integers*) : =>integers"
}

faults! {
    in Library::default();

    unmarked_built_in: "
        Built-in Type integers
        Funcon integer-add(_:integers*) : =>integers"

    result_without_arrow: "
        Built-in Type integers
        Built-in Funcon integer-add(_:integers*) : integers"
}
