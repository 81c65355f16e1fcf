//! For each thing that an optimisation assumes, rules that break it. The answers follow from the rules.

mod arrays;
mod chains;
mod contexts;
mod guards;
mod locals;
mod machine_code;
mod profile;
mod reclaiming;
mod sequences;
mod shapes;
mod tail_calls;
mod types;

use cbs_shapes::adversary::{Loaded, Specification};
use cbs_shapes::engine::{Engine, Inputs};

const STEPS: u64 = 100_000;

pub fn load(rules: &str) -> Loaded {
    Specification(vec![vec![rules.to_owned()]]).load().unwrap_or_else(|error| panic!("{error}"))
}

/// The result, or how else the run ended, and then any output.
fn ending(engine: Engine, loaded: &Loaded, term: &str, steps: Option<u64>) -> String {
    let library = if engine == Engine::Reference { &loaded.interpreted } else { &loaded.compiled };
    let term = loaded.term(term).unwrap_or_else(|error| panic!("{error}"));
    let run = engine.run_in(library, &term, &Inputs::new(), steps);
    let end = match (run.halt, run.seen.get("result-term")) {
        (Some(halt), _) => halt.to_string(),
        (None, Some(_)) if run.stuck => "stuck".into(),
        (None, Some(result)) => result.clone(),
        (None, None) => "a signal".into(),
    };
    match run.seen["standard-out"].as_str() {
        "( )" => end,
        output => format!("{end} after {output}"),
    }
}

#[track_caller]
pub fn assert_every_engine_gives(rules: &str, term: &str, expected: &str) {
    let loaded = load(rules);
    for engine in [Engine::Reference].into_iter().chain(Engine::COMPILED) {
        for steps in
            [Some(STEPS), None].into_iter().filter(|steps| steps.is_some() || engine != Engine::Reference)
        {
            assert_eq!(ending(engine, &loaded, term, steps), expected, "{engine:?}, limit {steps:?}");
        }
    }
}

/// A list of so many of each item.
fn list(runs: &[(usize, &str)]) -> String {
    format!("[{}]", runs.iter().flat_map(|(count, item)| vec![*item; *count]).collect::<Vec<_>>().join(", "))
}
