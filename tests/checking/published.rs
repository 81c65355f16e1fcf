//! The published specifications have no error, and their known mistakes get warnings.

use crate::{cbs, findings};
use std::path::Path;

#[test]
#[ignore = "needs CBS_BETA, a checkout of plancomps/CBS-beta"]
fn cbs_beta() {
    let root = std::path::absolute(std::env::var("CBS_BETA").expect("CBS_BETA is set")).unwrap();
    let folders = [
        "Funcons-beta",
        "Unstable-Funcons-beta",
        "Languages-beta/IMP/IMP-cbs",
        "Languages-beta/MiniJava/MiniJava-cbs",
        "Languages-beta/OCaml-Light/OC-L-cbs",
        "Languages-beta/SIMPLE/SIMPLE-cbs",
        "Languages-beta/SL/SL-cbs",
        "Unstable-Languages-beta/IMP-Plus-Plus/IMPPP-cbs",
        "Unstable-Languages-beta/LangDev-2019/LD-cbs",
        "Unstable-Languages-beta/SIMPLE-Threads/SIMPLE-THR-cbs",
    ];
    let mut warnings = String::new();
    for folder in folders {
        let output = cbs(&[], &["check", "--format", "json", root.join(folder).to_str().unwrap()]);
        assert_eq!(output.status.code(), Some(0), "{folder}");
        for finding in findings(&output) {
            let file = Path::new(finding["file"].as_str().unwrap()).file_name().unwrap().display();
            warnings += &format!("{file}:{} {}\n", finding["line"], finding["code"].as_str().unwrap());
        }
    }
    insta::assert_snapshot!(warnings);
}
