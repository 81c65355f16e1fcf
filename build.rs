//! Compiles whatever has been dropped into `cbs-src/`, beside the standard library.

fn main() {
    cbs_codegen::Build::new().path("cbs-src").exclude("cbs-src/funcons").compile();
}
