//! Types in translation rules, and productions without a rule.

use crate::{assert_marked, cbs, stderr};

const HEAD: &str = r#"Language "calc"
Lexis N : number ::= ('0'-'9')+
Syntax START : start ::= exp
Semantics start[[ _:start ]] : =>values
Rule start[[ E ]] = value[[ E ]]
Semantics value[[ _:exp ]] : =>integers
Rule value[[ N ]] = decimal-natural(\"N\")
"#;

#[test]
fn bodies_are_checked() {
    let rest = r#"Syntax E : exp ::= number | 'a' exp | 'b' exp | 'c' exp | 'd' exp | 'e' exp | 'f' number | 'g' exp
    Rule value[[ 'a' E ]] = if-true-else(value[[ E ]], 1, 2) // argument-type
    Rule value[[ 'b' E ]] = is-less(value[[ E ]], 1) // translation-type
    Rule value[[ 'c' E ]] = integer-subtract(value[[ E ]]) // wrong-arity
    Rule value[[ 'd' E ]] = integer-divide(1, value[[ E ]]) // possibly-absent
    Rule value[[ 'e' E ]] = integer-subtract(twice[[ E ]])
    Rule value[[ 'f' N ]] = integer-negate(\"N\") // argument-type
    Rule value[[ 'g' E ]] = plus[[ E ]](true) // argument-type
    Semantics twice[[ E:exp ]] : (=>integers)+ = value[[ E ]], value[[ E ]]
    Semantics plus[[ E:exp ]](More:integers) : =>integers = integer-add(value[[ E ]], More)"#;
    assert_marked("calc.cbs", &format!("{HEAD}{rest}"));
}

#[test]
fn productions_need_rules() {
    let rest = r#"Syntax E : exp ::= number | '(' exp ')' | '[' exp* ']' | atom | '-' sign
      | '!' exp // missing-rule
    A : atom ::= 'zero'
      | 'one' // missing-rule
    S : sign ::= 'plus' | 'minus'
    Rule [[ '(' E ')' ]] : exp = [[ E ]]
    Rule value[[ 'zero' ]] = 0
    Rule value[[ '[' E* ']' ]] = sum[[ E* ]]
    Rule value[[ '-' 'plus' ]] = 1
    Rule value[[ '-' S ]] = other[[ S ]]
    Semantics other[[ _:sign ]] : =>integers
    Rule other[[ 'minus' ]] = -1
    Semantics sum[[ _:exp* ]] : =>integers // missing-rule
    Rule sum[[ E E* ]] = integer-add(value[[ E ]], sum[[ E* ]])"#;
    assert_marked("calc.cbs", &format!("{HEAD}{rest}"));
}

#[test]
fn rules_that_can_never_fire() {
    let rest = r#"Syntax E : exp ::= number | '(' exp ')' | '{' exp ',' exp '}'
    Rule [[ '(' E ')' ]] : exp = [[ E ]]
    Rule value[[ '(' E ')' ]] = 0 // dead-rule
    Rule value[[ '{' E ',' E '}' ]] = 0
    Rule value[[ '{' E1 ',' E2 '}' ]] = 1
    Rule value[[ '{' N ',' E '}' ]] = 2 // dead-rule"#;
    assert_marked("calc.cbs", &format!("{HEAD}{rest}"));
}

#[test]
fn messages() {
    let rest = "Syntax E : exp ::= number | '!' exp | '?' exp\nRule value[[ '!' E ]] = not(value[[ E ]])\n";
    insta::assert_snapshot!(stderr(&cbs(&[("calc.cbs", &format!("{HEAD}{rest}"))], &["check", "calc.cbs"])));
}
