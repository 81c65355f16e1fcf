//! The eight languages of plancomps/CBS-beta, each with the programs in its folder under `published/`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::output;

/// Checks the specification, and runs each `X.config` and each program with an `X.out`.
fn conforms(language: &str, options: &[&str], keeps_line: fn(&str) -> bool) {
    let checkout = PathBuf::from(std::env::var_os("CBS_BETA").expect("CBS_BETA is set"));
    let specification = fs::canonicalize(checkout.join(language)).unwrap();
    let specification = specification.to_str().unwrap();
    let folder = Path::new("tests/languages/published").join(Path::new(language).file_name().unwrap());
    output(&folder, &["check", specification]);
    let mut programs = 0;
    for entry in fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        let (name, expected) = (path.file_name().unwrap().to_str().unwrap(), path.with_extension("out"));
        if name.ends_with(".config") {
            assert_eq!(output(&folder, &["test", "--spec", specification, name]), "1 passed, 0 failed\n");
        } else if path != expected && expected.exists() {
            let printed = output(&folder, &[&["run", "--spec", specification, name], options].concat());
            let printed: Vec<_> = printed.lines().filter(|line| keeps_line(line)).collect();
            assert_eq!(printed, fs::read_to_string(expected).unwrap().lines().collect::<Vec<_>>(), "{name}");
        } else {
            continue;
        }
        programs += 1;
    }
    assert!(programs > 0);
}

macro_rules! published {
    ($($test:ident: $language:literal,)*) => {$(
        #[test]
        #[ignore = "needs CBS_BETA, a checkout of plancomps/CBS-beta"]
        fn $test() {
            conforms($language, &["--result"], |_| true);
        }
    )*};
}

published! {
    imp: "Languages-beta/IMP",
    simple: "Languages-beta/SIMPLE",
    mini_java: "Languages-beta/MiniJava",
    sl: "Languages-beta/SL",
    imp_plus_plus: "Unstable-Languages-beta/IMP-Plus-Plus",
    simple_threads: "Unstable-Languages-beta/SIMPLE-Threads",
    lang_dev: "Unstable-Languages-beta/LangDev-2019",
}

/// The expected output is that of `ocaml` on a script, which does not echo definitions as OCaml Light does.
#[test]
#[ignore = "needs CBS_BETA, a checkout of plancomps/CBS-beta"]
fn ocaml_light() {
    conforms("Languages-beta/OCaml-Light", &[], |line| !line.contains(" = "));
}
