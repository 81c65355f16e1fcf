//! `cbs test` tries the `Assert` declarations of a specification.

use crate::support::Folder;

fn test(specification: &str) -> crate::support::Ended {
    Folder::with(&[("laws.cbs", specification)]).cbs(&["test", "laws.cbs"])
}

#[test]
fn true_assertions_pass() {
    let laws = "
        Datatype chains(T) ::= end | chained(_:T, _:chains(T))
        Meta-variables T <: ground-values
        Funcon links-of(_:chains(T)) : =>natural-numbers
        Rule links-of(end) ~> 0
        Rule links-of(chained(_, Rest)) ~> integer-add(1, links-of(Rest))
        Assert links-of(chained(V:T, C:chains(T))) == integer-add(1, links-of(C))
        Assert links-of(C:chains(booleans)) : natural-numbers
        Assert integer-add(N:integers, 1) =/= N
        Assert set(set-elements(S)) == S
        Assert length(V+:values+) =/= 0
        Assert give(V:values, given) ---> V
        Assert is-in-type(F:floats(binary32), floats(binary64)) == false
        Assert length(list-elements(bit-vector-elements(B:bit-vectors(5)))) == 5
        Assert positive-integers <: integers
        Funcon bit-vector-elements(_:values) : =>lists(booleans)
        Rule bit-vector-elements(bit-vector(B*)) ~> [B*]";
    assert_eq!(test(laws).success(), "9 passed, 0 failed\n");
}

#[test]
fn false_assertions_fail_with_a_counterexample_that_is_always_the_same() {
    let laws = "\
Assert integer-multiply(N:natural-numbers, N) == N
Assert [reverse(B*:booleans*)] == [B*]
Assert integer-is-less(N:integers, 18446744073709551615) == true
Assert integer-subtract(1, N:natural-numbers) : natural-numbers
Assert integer-add(V:integers | booleans) == V
Assert not(N:integers) == not(N)
Assert is-equal(V:empty-type, V) == true
Assert integers <: natural-numbers
";
    let report = test(laws).failure(1, "");
    assert!(report.ends_with("\n0 passed, 8 failed\n"), "{report}");
    assert_eq!(report, test(laws).stdout);
    insta::assert_snapshot!(report);
}

#[test]
fn only_the_assertions_at_the_paths_are_tried() {
    let folder = Folder::with(&[
        ("base.cbs", "Funcon one : =>integers ~> 1\nAssert one == 2\n"),
        ("own/laws.cbs", "Assert one == 1\n"),
        ("own/one.config", "general { funcon-term: one; } tests { result-term: 1; }"),
    ]);
    assert_eq!(folder.cbs(&["test", "--spec", "base.cbs", "own"]).success(), "2 passed, 0 failed\n");
    folder.cbs(&["test", "own"]).failure(2, "unknown name `one`");
}
