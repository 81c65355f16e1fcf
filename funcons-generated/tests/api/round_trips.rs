//! What is printed reads back as the same thing.

use crate::random::{Generator, seeds};
use crate::{parse, run};
use cbs_parser::{Source, parse_term};
use fastrand::Rng;
use funcons_generated::{Limits, Outcome};

#[test]
fn a_printed_value_reads_back_as_a_term_that_computes_it() {
    let (mut generator, mut checked) = (Generator::new(), 0);
    for seed in seeds() {
        generator.random.seed(seed);
        let value = generator.value(3);
        if value.is_value() {
            let read = run(parse(&value.to_string()), Limits::default().steps(0));
            assert_eq!(read, Outcome::Value(value), "seed {seed}");
            checked += 1;
        }
    }
    assert!(checked > seeds().end / 2);
}

#[test]
fn a_printed_computation_reads_back_as_itself() {
    let mut generator = Generator::new();
    for seed in seeds() {
        generator.random.seed(seed);
        let term = generator.application(4, |generator| generator.random.i64(..).into());
        // The parser also counts the values that arguments will compute, which a random term gets wrong.
        match funcons_generated::Library::standard().parse(&term.to_string()) {
            Ok(read) => assert_eq!(read, term, "seed {seed}"),
            Err(error) => {
                assert!(error.to_string().starts_with("error[wrong-arity]"), "seed {seed}: {error}")
            }
        }
    }
}

/// Term notation with every operator, bracketed at random.
fn notation(random: &mut Rng, depth: usize) -> String {
    const LEAVES: [&str; 8] = ["integers", "-1", "2.5e-3", "'\\''", "\"a\\\"\\n\"", "( )", "[ ]", "{ }"];
    const FORMS: [&str; 14] = [
        "A | B",
        "A & B",
        "~A",
        "(=>A)",
        "(A => B)",
        "(A)*",
        "(A)+",
        "(A)?",
        "(A)^2",
        "(A)",
        "tuple(A, B)",
        "[A, B]",
        "{A, B}",
        "{(A) |-> (B)}",
    ];
    if depth == 0 {
        return LEAVES[random.usize(..LEAVES.len())].into();
    }
    let form = FORMS[random.usize(..FORMS.len())];
    let part = |mark: char| if "AB".contains(mark) { notation(random, depth - 1) } else { mark.into() };
    form.chars().map(part).collect()
}

#[test]
fn notation_keeps_its_meaning_when_printed_from_a_syntax_tree_or_a_term() {
    for seed in seeds() {
        let text = notation(&mut Rng::with_seed(seed), 3);
        let (tree, term) = (parse_term(&Source::new("random.fct", &text)).unwrap(), parse(&text));
        assert_eq!(parse(&tree.to_string()), term, "seed {seed}: {text}");
        assert_eq!(parse(&term.to_string()), term, "seed {seed}: {text}");
    }
}
