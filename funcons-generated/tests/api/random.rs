//! Seeded random terms over every name in the library, well-typed or not.

use crate::{parse, run};
use fastrand::Rng;
use funcons_generated::runtime::ir::Named;
use funcons_generated::{Library, Limits, Outcome, Run, Term};

/// How many seeds each property tries; `CBS_TEST_SEEDS` asks for more.
pub fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("CBS_TEST_SEEDS").map_or(2000, |count| count.parse().unwrap())
}

pub struct Generator {
    pub random: Rng,
    /// Each name, with the least and the most arguments to give it.
    names: Vec<(String, usize, usize)>,
    samples: Vec<Term>,
}

/// Values that Rust types do not convert to.
const SAMPLES: &str = r#"(atom("@1"), atom("@4000000000"), integer-power(-7, 99), unicode-character(0),
    binary32, binary64, decimal128, float-pi(binary128), float-e(binary32), float-e(decimal64),
    quiet-not-a-number(binary32), signaling-not-a-number(binary64), negative-infinity(decimal128),
    multiset( ), multiset(1, 1, 'a'), multiset-insert(2, 5000, multiset(1)), map(tuple(1)),
    integer-to-bit-vector(5, 4), bit-vector( ), integers, values, maps(_, _), lists(~booleans | atoms),
    tuples(integers*, booleans?), integers-from(-3), functions(values, values), abstractions(=>values),
    variable(atom("@1"), integers), function(abstraction(given)), pattern(abstraction(map( ))),
    thunk(abstraction(print(1))), record({"a" |-> 1}), variant("a", 1), vector(1, 2), "12", "ff")"#;

impl Generator {
    pub fn new() -> Self {
        let library = funcons_generated::library();
        let arities = library.names().filter_map(|(name, named)| {
            let Named::Declaration(id) = named else { return None };
            let arity = library.declaration(id).parameters.arity();
            let is_alias = library.declaration(id).name != name;
            (!is_alias).then(|| (name.to_owned(), arity.least, arity.most.unwrap_or(arity.least + 3)))
        });
        let mut names: Vec<_> = arities.collect();
        names.sort();
        let Outcome::Value(samples) = run(parse(SAMPLES), Limits::default()) else { panic!("not values") };
        Generator { random: Rng::with_seed(0), names, samples: samples.items() }
    }

    fn character(&mut self) -> char {
        let awkward =
            ['"', '\'', '\\', '\n', '\r', '\t', '\0', ' ', '/', '*', '“', '\u{a0}', '\u{feff}', 'n'];
        if self.random.bool() { awkward[self.random.usize(..awkward.len())] } else { self.random.char(..) }
    }

    fn several(&mut self, mut one: impl FnMut(&mut Self) -> Term) -> Vec<Term> {
        (0..self.random.usize(..4)).map(|_| one(self)).collect()
    }

    /// A value, or a set or map that cannot be formed.
    pub fn value(&mut self, depth: usize) -> Term {
        match self.random.u8(..if depth == 0 { 10 } else { 14 }) {
            0 | 1 => self.random.i8(-2..6).into(),
            2 => (self.random.i128(..) >> self.random.u8(..128)).into(),
            3 => [i64::MIN, i64::MAX, 1 << 32, 1 << 31][self.random.usize(..4)].into(),
            4 => self.random.bool().into(),
            5 => self.character().into(),
            6 => (0..self.random.u8(..5)).map(|_| self.character()).collect::<String>().into(),
            7 => f64::from_bits(self.random.u64(..)).into(),
            8 | 9 => self.samples[self.random.usize(..self.samples.len())].clone(),
            10 => Term::list(self.several(|this| this.value(depth - 1))),
            11 => Term::tuple(self.several(|this| this.value(depth - 1))),
            12 => Term::set(self.several(|this| this.value(depth - 1))),
            _ => {
                let keys = self.several(|this| this.value(depth - 1));
                Term::map(keys.into_iter().map(|key| (key, self.value(depth - 1))))
            }
        }
    }

    /// An application of any name, whose arguments are applications or `leaf`s.
    pub fn application(&mut self, depth: usize, leaf: fn(&mut Self) -> Term) -> Term {
        let (name, least, most) = self.names[self.random.usize(..self.names.len())].clone();
        let arguments: Vec<_> = (0..self.random.usize(least..=most))
            .map(|_| {
                if depth > 0 && self.random.u8(..3) == 0 {
                    self.application(depth - 1, leaf)
                } else {
                    leaf(self)
                }
            })
            .collect();
        Library::standard().apply(&name, arguments).unwrap_or_else(|_| leaf(self))
    }
}

#[test]
fn any_term_ends_without_a_panic_and_alike_by_steps_and_at_once() {
    let (mut generator, library) = (Generator::new(), Library::standard());
    let limits = Limits::default().steps(200).size(1000);
    for seed in seeds() {
        generator.random.seed(seed);
        let term = generator.application(3, |generator| generator.value(1));
        let mut stepped = Run::with_limits(&library, term.clone(), limits.clone());
        while stepped.step().is_none() {}
        match (run(term.clone(), limits.clone()), stepped.finish()) {
            (Outcome::Stuck(_), Outcome::Stuck(_)) | (Outcome::Limit(_), Outcome::Limit(_)) => {}
            (at_once, by_steps) => assert_eq!(at_once, by_steps, "seed {seed}: {term}"),
        }
    }
}
