//! The Rust for `hostile.cbs` must compile without a warning, and mean what the file says.
//!
//! It compiles with all of its built-ins:
//!
//! ```
//! funcons_generated::include_specification!(hostile, built_ins = native);
//! mod native {
//!     pub use test_hostile_names::native::{host_name, host_name_2, mod_, no_value};
//! }
//! fn main() {}
//! ```
//!
//! It does not compile if one is missing:
//!
//! ```compile_fail,E0425
//! funcons_generated::include_specification!(hostile, built_ins = native);
//! mod native {
//!     pub use test_hostile_names::native::{host_name, host_name_2, mod_};
//! }
//! fn main() {}
//! ```
#![deny(warnings)]

funcons_generated::include_specification!(pub hostile, built_ins = native);

pub mod native {
    use funcons_generated::{Library, Term};

    pub fn mod_(arguments: &[Term]) -> Option<Term> {
        Some(arguments[0].as_integer::<i64>()?.checked_rem(arguments[1].as_integer()?)?.into())
    }

    pub fn host_name(_: &[Term]) -> Option<Term> {
        Some(21.into())
    }

    pub fn host_name_2(_: &[Term]) -> Option<Term> {
        Some(22.into())
    }

    pub fn no_value(_: &[Term]) -> Option<Term> {
        Library::standard().apply("read", []).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::hostile::library;
    use funcons_generated::{Library, Outcome, Run, Term};

    fn run(text: &str) -> Outcome {
        Run::new(&library(), library().parse(text).unwrap()).finish()
    }

    fn list(numbers: &[i32]) -> Outcome {
        Outcome::Value(Term::list(numbers.iter().copied()))
    }

    #[test]
    fn names_stay_apart() {
        assert_eq!(
            run("[type, self, fn, crate, super, layer, generated, library]"),
            list(&[1, 2, 3, 4, 5, 6, 7, 8])
        );
        assert_eq!(run("all-spellings"), list(&[11, 12, 13, 14, 15]));
        assert_eq!(run("keywords(3, 4, 5, 6, 7, 8)"), list(&[3, 4, 5, 6, 7, 8, 2, 1]));
        assert_eq!(run("locals(1, 2, 3, 4, 5, 6)"), list(&[1, 2, 3, 4, 5, 9]));
        assert_eq!(run("spelled(1, 2, 3, 4, 5, 6)"), list(&[1, 2, 3, 4, 5, 6]));
        assert_eq!(run("[impl(some(1)), impl(ok(2)), impl(ok(3))]"), list(&[1, 2]));
        assert_eq!(run("[mod(7, 4), host-name, host-Name]"), list(&[3, 21, 22]));
    }

    #[test]
    fn text_stays_text() {
        let texts =
            [r##"*/ /* " \ {} {0} "# r#"x"#"##, "\"); panic!(\"``` \n// /// \\", "'\"\\{", "é\u{202e}λ😀"];
        assert_eq!(run("[text(1), text(2), text(3), text(4)]"), Outcome::Value(Term::list(texts)));
        assert_eq!(
            run(r#"[is-hostile("\"}*/"), is-hostile("")]"#),
            Outcome::Value(Term::list([true, false]))
        );
    }

    #[test]
    fn a_built_in_gets_its_number_of_arguments_and_must_give_values() {
        assert!(matches!(run("mod(list-elements([1]))"), Outcome::Stuck(_)));
        assert!(matches!(run("no-value"), Outcome::Error(error) if error.to_string().contains("`no-value`")));
    }

    #[test]
    fn a_term_of_another_library_is_refused() {
        let turtle = example_own_funcons::turtle::library();
        let (own, foreign) = (library().parse("some(1)").unwrap(), turtle.parse("point(1, 2)").unwrap());
        assert!(library().apply("some", [foreign.clone()]).is_err());
        let mixed = Term::set([own.clone(), foreign.clone()]);
        for (library, term) in [(library(), foreign.clone()), (Library::standard(), own), (turtle, mixed)] {
            assert!(matches!(Run::new(&library, term).finish(), Outcome::Error(_)));
        }
        let read = Library::standard().parse("read").unwrap();
        let mut run = Run::new(&library(), read).on_input(|_| Some(foreign.clone()));
        assert!(matches!(run.finish(), Outcome::Error(_)));
    }
}
