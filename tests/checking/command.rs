//! The options of `cbs check`, the paths that it takes, and its exit status.

use crate::{cbs, findings, repository, stderr};

const FILES: &[(&str, &str)] = &[
    ("error.fct", "print(\"é\", not(1))"),
    ("warning.fct", "not(list-head(read))"),
    (
        "spec/double.cbs",
        "Funcon double(N:integers) : =>integers ~> if-true-else(true, integer-add(N, N), not(N))",
    ),
    ("terms/use.fct", "double(true)"),
    ("empty/notes.txt", ""),
];

/// The exit status, and the severity and code of each finding.
fn summary(arguments: &str) -> String {
    let arguments: Vec<&str> =
        ["check", "--format", "json"].into_iter().chain(arguments.split(' ')).collect();
    let output = cbs(FILES, &arguments);
    let shown =
        findings(&output).into_iter().map(|found| format!(" {}:{}", found["severity"], found["code"]));
    format!("{}{}", output.status.code().unwrap(), shown.collect::<String>().replace('"', ""))
}

#[test]
fn our_specifications_have_no_finding() {
    let output = cbs(&[], &["check", repository().join("cbs-src").to_str().unwrap()]);
    assert_eq!((output.status.code(), stderr(&output)), (Some(0), ""));
}

#[test]
fn codes_can_be_allowed_and_denied() {
    assert_eq!(summary("error.fct"), "2 error:argument-type");
    assert_eq!(summary("warning.fct"), "0 warning:possibly-absent");
    assert_eq!(summary("error.fct warning.fct --allow argument-type,possibly-absent"), "0");
    assert_eq!(summary("error.fct warning.fct --allow warnings"), "2 error:argument-type");
    assert_eq!(summary("warning.fct --deny possibly-absent --allow warnings"), "2 error:possibly-absent");
    assert_eq!(summary("warning.fct --deny warnings"), "2 error:possibly-absent");
    assert_eq!(summary("warning.fct --deny warnings --allow possibly-absent"), "0");
    let misspelt = cbs(FILES, &["check", "warning.fct", "--deny", "posibly-absent"]);
    assert_eq!(misspelt.status.code(), Some(2));
    assert!(stderr(&misspelt).contains("did you mean `possibly-absent`?"));
}

#[test]
fn terms_are_checked_against_the_specification() {
    assert_eq!(summary("terms"), "2 error:unknown-name");
    assert_eq!(summary("terms spec"), "2 error:argument-type error:argument-type");
    assert_eq!(summary("terms/use.fct --spec spec"), "2 error:argument-type error:argument-type");
    assert_eq!(summary("empty"), "2 error:no-files");
    assert_eq!(summary("absent.fct"), "2 error:unreadable");
}

#[test]
fn type_errors_do_not_stop_a_run() {
    let output = cbs(FILES, &["run", "--spec", "spec", "-e", "double(4)"]);
    assert_eq!((output.status.code(), &output.stdout[..], stderr(&output)), (Some(0), &b"8\n"[..], ""));
}

#[test]
fn json() {
    let output = cbs(FILES, &["check", "--format", "json", "error.fct"]);
    assert_eq!(stderr(&output), "");
    let expected = serde_json::json!([{
        "code": "argument-type", "severity": "error", "message": "`not` needs `booleans` here",
        "file": "error.fct", "line": 1, "column": 16, "end_line": 1, "end_column": 17,
        "label": "", "related": [], "hints": ["the signature is `not(_:booleans) : =>booleans`"],
    }]);
    assert_eq!(serde_json::Value::from(findings(&output)), expected);
}

#[test]
fn only_a_whole_part_of_the_library_can_be_replaced() {
    let datatype = "Meta-variables T <: values\nDatatype vectors(T) ::= vector(_:(T)*)\n";
    let funcon =
        "Funcon vector-elements(_:vectors(T)) : =>(T)*\nRule vector-elements(vector(V*)) ~> reverse(V*)\n";
    let files = [("whole.cbs", &format!("{datatype}{funcon}")[..]), ("half.cbs", datatype)];
    assert_eq!(stderr(&cbs(&files, &["check", "whole.cbs"])), "");
    let run = cbs(&files, &["run", "--spec", "whole.cbs", "-e", "print(vector-elements(vector(1, 2)))"]);
    assert_eq!(String::from_utf8_lossy(&run.stdout).trim_end(), "21");
    let half = cbs(&files, &["check", "half.cbs"]);
    assert_eq!(half.status.code(), Some(2));
    assert!(stderr(&half).contains("`vector` is declared twice"));
    assert!(stderr(&half).contains("declare `vector-elements` as well"));
}
