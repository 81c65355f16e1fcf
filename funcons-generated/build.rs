//! Compiles the standard library, or the library that `CBS_SRC` lists in its place.

use std::env;

fn main() {
    println!("cargo::rerun-if-env-changed=CBS_SRC");
    let paths =
        env::var_os("CBS_SRC").filter(|paths| !paths.is_empty()).unwrap_or("../cbs-src/funcons".into());
    env::split_paths(&paths).fold(cbs_codegen::Build::standalone(), cbs_codegen::Build::path).compile();
}
