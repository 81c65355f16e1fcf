//! Compiles CBS to Rust. A whole build script:
//!
//! ```no_run
//! cbs_codegen::Build::new().path("specification").compile();
//! ```
//!
//! The stages: `cbs-analysis` gives the rule IR; `plan` turns each funcon's rules into one decision
//! tree; `emit` prints the trees as Rust.

mod build;
mod emit;
mod languages;
mod plan;
mod sources;

pub use build::Build;
#[doc(hidden)]
pub use emit::generate;
