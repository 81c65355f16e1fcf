//! The embedding API, as a host sees it.

mod random;
mod round_trips;
mod runs;

use funcons_generated::{Library, Limits, Outcome, Run, Term};

fn parse(text: &str) -> Term {
    Library::standard().parse(text).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn run(term: Term, limits: Limits) -> Outcome {
    Run::with_limits(&Library::standard(), term, limits).finish()
}
