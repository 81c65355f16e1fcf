//! Adds a host's own `.cbs` files, and its built-in funcons, to the standard library.

use crate::runtime::{self, Halt, Machine, ir::Id};
use crate::{Library, Term};

/// Declares a module whose function `library()` gives the standard [`Library`] extended with the `.cbs`
/// files that this package's build script compiled:
///
/// ```text
/// // build.rs, with `cbs-codegen` under [build-dependencies]
/// fn main() {
///     cbs_codegen::Build::new().path("specification").compile();
/// }
///
/// // src/lib.rs
/// funcons_generated::include_specification!(pub turtle);
/// ```
///
/// If the files declare built-in funcons, name a module beside the macro that implements them:
///
/// ```text
/// funcons_generated::include_specification!(pub turtle, built_ins = native);
///
/// mod native {
///     use funcons_generated::Term;
///
///     /// Built-in Funcon is-even(_:integers) : =>booleans
///     pub fn is_even(arguments: &[Term]) -> Option<Term> {
///         Some((arguments[0].as_integer::<i64>()? % 2 == 0).into())
///     }
/// }
/// ```
///
/// A function has its funcon's name in lower case, with `_` for `-` and a final `_` after a Rust
/// keyword. If two funcons get the same name, the second ends in `_2`. A missing one is a compile-time
/// error. It is called with as many arguments as the signature allows, the strict ones evaluated. It
/// gives values, or `None` to be stuck, as it should for arguments of the wrong type.
///
/// A built-in is a rewrite, which may be done early, once for many uses, or several times. So its result
/// must depend only on its arguments. Effects belong in input and output entities.
#[macro_export]
macro_rules! include_specification {
    ($visibility:vis $name:ident) => {
        $crate::include_specification!(@ $visibility $name, mod built_ins {});
    };
    ($visibility:vis $name:ident, built_ins = $module:ident) => {
        $crate::include_specification!(@ $visibility $name, use super::$module as built_ins;);
    };
    (@ $visibility:vis $name:ident, $built_ins:item) => {
        /// The funcons that the build script compiled from CBS.
        #[allow(dead_code, unused_imports)]
        $visibility mod $name {
            use $crate::runtime;
            $built_ins
            include!(concat!(env!("OUT_DIR"), "/specification.rs"));

            /// The standard library together with these funcons. The first call loads it.
            pub fn library() -> $crate::Library {
                static LIBRARY: ::std::sync::LazyLock<runtime::Library> = ::std::sync::LazyLock::new(|| {
                    let mut library = $crate::library();
                    library.add_compiled(&LAYER);
                    library
                });
                $crate::Library::extended(&LIBRARY)
            }

            fn call_built_in(
                id: runtime::ir::Id,
                function: fn(&[$crate::Term]) -> ::std::option::Option<$crate::Term>,
                arguments: &runtime::Term,
                machine: &mut runtime::Machine,
            ) -> ::std::option::Option<runtime::Term> {
                $crate::call_built_in(&library(), id, function, arguments, machine)
            }
        }
    };
}

/// Applies a host's built-in funcon, which `library` declares as `id`.
pub fn call_built_in(
    library: &Library,
    id: Id,
    function: fn(&[Term]) -> Option<Term>,
    arguments: &runtime::Term,
    machine: &mut Machine,
) -> Option<runtime::Term> {
    let declaration = library.0.declaration(id);
    if !declaration.parameters.arity().admits(arguments.len()) {
        return None;
    }
    let result = function(&library.term(arguments.clone()).items())?;
    let values = library.admit(result).ok().filter(runtime::Term::is_values);
    if values.is_none() {
        let name = &declaration.name;
        machine.halt(Halt::Host(format!("the built-in `{name}` did not give values of its own library")));
    }
    values
}
