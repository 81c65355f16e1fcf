//! The LaTeX document.

use crate::site::between;
use crate::{MARKUP, SUMS, document, folder_with, published};
use assert_cmd::Command;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

fn latex(paths: &[&Path]) -> String {
    fs::read_to_string(document(paths, &["--latex"]).path().join("specification.tex")).unwrap()
}

/// The text of the PDF, which has no broken link and nothing in the margin.
fn typeset(paths: &[&Path]) -> String {
    let out = document(paths, &["--latex"]);
    for _ in 0..2 {
        let options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "specification.tex"];
        Command::new("pdflatex").args(options).current_dir(&out).assert().success();
    }
    let log = fs::read(out.path().join("specification.log")).unwrap();
    let log = String::from_utf8_lossy(&log);
    let faults = ["pdfTeX warning", "undefined", "Missing character", "Overfull \\hbox", "Token not allowed"];
    assert_eq!(log.lines().find(|line| faults.iter().any(|fault| line.contains(fault))), None);
    let text =
        Command::new("pdftotext").args(["-layout", "specification.pdf", "-"]).current_dir(&out).output();
    String::from_utf8(text.unwrap().stdout).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn every_link_has_its_target() {
    for tex in [latex(&[]), latex(&[folder_with(&SUMS).path()])] {
        let targets: BTreeSet<&str> = between(&tex, "\\cbsanchor{", "}").collect();
        let links: BTreeSet<&str> = between(&tex, "\\hyperlink{", "}").collect();
        assert!(links.len() > 20 && links.is_subset(&targets), "{:?}", links.difference(&targets));
    }
}

#[test]
fn text_is_escaped() {
    let tex = latex(&[folder_with(&[("a.cbs", MARKUP)]).path()]);
    assert!(["\\input", "\\bye", "\\verb", "^^", "javascript:"].iter().all(|command| !tex.contains(command)));
    assert_eq!(tex.matches("\\end{document}").count(), 1);
    assert!(tex.contains(r"\textbackslash{}input\{x\} \& 50\%"));
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn text_stays_text_in_the_pdf() {
    let text = typeset(&[folder_with(&[("a.cbs", MARKUP)]).path()]);
    for written in [
        r"<b>L</b> \input{x} & 50%",
        "<i>Title</i> $x^2_3$ #1 ~ {",
        r"and \end{document} and </code><u> \verb|x| %",
        "é λ [U+6F22] [U+1F600] -- << ^^5c",
        r"</pre><u> \end{verbatim}",
        "deep",
        "[x] item",
        r"'<u>' '\\bye' '%$&'",
        r#""</span><u>\\bye{%#_^~é[U+6F22]""#,
    ] {
        assert!(text.contains(written), "{written} in {}", &text[..text.floor_char_boundary(3000)]);
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn the_standard_library_compiles() {
    assert!(typeset(&[]).contains("bound-value"));
}

#[test]
#[ignore = "needs pdflatex, pdftotext and CBS_BETA"]
fn published_specifications_compile() {
    assert!(typeset(&[&published("Languages-beta/OCaml-Light")]).contains("Funcons used by OCaml Light"));
    assert!(
        typeset(&[&published("Funcons-beta"), &published("Unstable-Funcons-beta")]).contains("thread-join")
    );
}
