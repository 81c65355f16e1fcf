//! Compiles the standard library, or the library that `CBS_SRC` lists in its place.

use cbs_codegen::Build;
use std::path::Path;
use std::{env, process};

/// The root of the workspace, as seen from this package. Cargo does not say where it was started.
const ROOT: &str = "..";

fn main() {
    println!("cargo::rerun-if-env-changed=CBS_SRC");
    let Some(listed) = env::var_os("CBS_SRC").filter(|paths| !paths.is_empty()) else {
        // A packaged crate has a copy in place of the symbolic link `funcons`, which not every checkout has.
        let shared = Path::new(ROOT).join("cbs-src/funcons");
        return Build::standalone().path(if shared.is_dir() { shared } else { "funcons".into() }).compile();
    };
    let mut build = Build::standalone();
    for path in env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty()) {
        let resolved = Path::new(ROOT).join(&path);
        if !resolved.exists() {
            eprintln!("error: CBS_SRC lists `{}`, which does not exist", path.display());
            eprintln!("help: a relative path starts at the root of the workspace, where Cargo.lock is");
            process::exit(1);
        }
        build = build.path(resolved);
    }
    build.compile();
}
