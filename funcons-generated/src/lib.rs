//! The standard library of funcons, compiled from CBS.

pub use funcons_runtime::{Halt, Io, Library, Limits, Machine, Outcome, Progress, Term};

#[doc(hidden)]
pub use funcons_runtime as runtime;

/// Declares `mod $name` with what this package's build script compiled.
#[macro_export]
macro_rules! include_specification {
    ($name:ident) => {
        mod $name {
            use $crate::runtime;
            include!(concat!(env!("OUT_DIR"), "/specification.rs"));
        }
    };
}

include_specification!(standard);

#[doc(hidden)]
pub use standard::SOURCES;

/// The standard library.
pub fn library() -> Library {
    let mut library = Library::default();
    library.add_compiled(&standard::LAYER);
    library
}
