//! How commands choose a language, and the bundled languages.

use tempfile::{TempDir, tempdir};

use crate::{cbs, output, write};

const SIMPLE: &str = r#"function main() { var a[2]; a[1] = 6; print(a[1] * 7, "\n"); return 5; }"#;

/// A language whose own funcon has the name of a standard one.
fn echo(name: &str) -> String {
    format!(
        r#"Language "{name}"  Lexis W : word ::= ('a'-'z')+
        Funcon reverse(Word:strings) : =>null-type ~> print("{name} ", Word)
        Semantics start[[ W:word ]] : =>null-type = reverse \"W\""#
    )
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempdir().unwrap();
    files.iter().for_each(|(name, contents)| write(&folder, name, contents));
    folder
}

#[test]
fn the_bundled_examples_pass_on_both_engines() {
    for engine in ["compiled", "reference"] {
        assert!(
            output(".", &["test", "--engine", engine, "cbs-src/languages"]).ends_with(" passed, 0 failed\n")
        );
    }
    for language in ["cbs-src/languages/imp", "cbs-src/languages/simple"] {
        assert_eq!(cbs(".", &["check", language]).errors, "");
    }
}

#[test]
fn the_extension_or_an_option_selects_a_bundled_language() {
    let folder = folder(&[("a.simple", SIMPLE), ("a.txt", SIMPLE)]);
    assert_eq!(output(&folder, &["run", "a.simple"]), "42\n");
    assert_eq!(output(&folder, &["run", "--lang", "SIMPLE", "--result", "a.txt"]), "42\n5\n");
    for arguments in
        [&["run", "a.txt"][..], &["translate", "a.txt"], &["run", "--lang", "simpel", "a.simple"]]
    {
        let run = cbs(&folder, arguments);
        assert!(run.status == 2 && run.errors.contains("`--lang simple`"), "{}", run.errors);
    }
}

#[test]
fn a_translation_runs_as_a_term_with_its_language_in_scope() {
    let folder = folder(&[("a.simple", SIMPLE)]);
    write(&folder, "a.fct", output(&folder, &["translate", "a.simple"]));
    assert_eq!(output(&folder, &["run", "--lang", "simple", "a.fct"]), "42\n5\n");
    assert!(cbs(&folder, &["run", "a.fct"]).errors.contains("unknown name `new-array`"));
}

#[test]
fn languages_do_not_clash() {
    let (one, two) = (echo("One"), echo("Two"));
    let folder = folder(&[("spec/1.cbs", &one), ("spec/2.cbs", &two), ("a.two", "hi"), ("a.simple", "ho")]);
    assert_eq!(cbs(&folder, &["check", "spec"]).errors, "");
    assert_eq!(output(&folder, &["run", "--spec", "spec", "a.two"]), "Two hi");
    assert_eq!(output(&folder, &["run", "--spec", "spec", "--lang", "one", "a.two"]), "One hi");
    assert_eq!(output(&folder, &["run", "--spec", "spec/1.cbs", "a.simple"]), "One ho");
}

#[test]
fn a_file_extends_a_bundled_language() {
    let extension = r#"Language "IMP"  Syntax number ::= 'answer!'  Rule compute[[ 'answer!' ]] = 42"#;
    let folder = folder(&[("more.cbs", extension), ("a.imp", "int x; print(answer!);")]);
    assert_eq!(output(&folder, &["run", "--lang", "imp", "--spec", "more.cbs", "a.imp"]), "42\n");
}

#[test]
fn a_config_finds_its_program() {
    let (language, config) = (echo("One"), r#"tests { standard-out: ["One ", "hi"]; }"#);
    let folder = folder(&[("a.cbs", &language), ("a.config", config), ("a.prog", "hi"), ("a.out", "?")]);
    assert_eq!(output(&folder, &["test", "--spec", "a.cbs", "."]), "1 passed, 0 failed\n");
    write(&folder, "a.other", "ho");
    assert!(cbs(&folder, &["test", "--spec", "a.cbs", "."]).out.contains("could be its program"));
}

#[test]
fn faulty_programs_have_the_right_status() {
    let folder = folder(&[("syntax.imp", "int x;\nx = ;"), ("throw.simple", "function main() { throw 1; }")]);
    let run = cbs(&folder, &["run", "syntax.imp"]);
    assert!(run.status == 2 && run.errors.contains("syntax.imp:2:5"), "{}", run.errors);
    assert_eq!(cbs(&folder, &["run", "throw.simple"]).status, 1);
}

#[test]
fn a_guessed_encoding_is_only_accepted_in_comments() {
    let folder = tempdir().unwrap();
    write(&folder, "comment.simple", b"// caf\xe9\r\nfunction main() { print(1); }");
    write(&folder, "string.simple", b"function main() { print(\"caf\xe9\"); }");
    assert_eq!(output(&folder, &["run", "comment.simple"]), "1");
    assert!(cbs(&folder, &["run", "string.simple"]).errors.contains("not UTF-8"));
}
