//! What to tell the user of a run that got stuck or ended on a signal: why, and where in the program.
//!
//! A run keeps no record of where its terms came from. So after it has gone wrong, it is made again
//! under a tracer, on the same input and without output; of a long run, only the last steps are traced.

use crate::job::{self, Job};
use crate::places::{Program, indented, place};
use crate::run::{abnormal_end, abridged};
use cbs_debug::{Explanation, Tracer};
use funcons_runtime::ir::{Entity, EntityKind};
use funcons_runtime::{Halt, Io, Library, Machine, Outcome, Term};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// How many nodes of derivations are traced in place of a compiled run.
const MOST_NODES: usize = 200_000;
/// The most transitions at the end of a long run that are traced.
const LAST_STEPS: usize = 2000;

pub struct Diagnosis {
    pub headline: String,
    details: Vec<String>,
    /// The parts of the program that the term at fault and those around it descend from, innermost first.
    origins: Vec<Term>,
    /// The term at fault, and how many others it lies in.
    culprit: Option<(Term, usize)>,
}

impl Diagnosis {
    /// For the run that `machine` has just made, unless it computed values.
    pub fn of(machine: &mut Machine, outcome: &Outcome) -> Option<Self> {
        let explanation = match outcome {
            Outcome::Stuck(term) => cbs_debug::explain(machine, term),
            _ => None,
        };
        Diagnosis::explained(outcome, explanation.as_ref(), machine.library())
    }

    pub fn explained(
        outcome: &Outcome,
        explanation: Option<&Explanation>,
        library: &Library,
    ) -> Option<Self> {
        let Some(Explanation { term, enclosing, candidates }) = explanation else {
            let headline = abnormal_end(outcome, library)?;
            return Some(Diagnosis { headline, details: Vec::new(), origins: Vec::new(), culprit: None });
        };
        let details = candidates.iter().map(|(origin, reason)| match origin.file.is_empty() {
            true => reason.clone(),
            false => format!("{}: {reason}\n{}", place(origin), indented(&origin.text, "  | ")),
        });
        Some(Diagnosis {
            headline: format!("the run got stuck: no rule applies to {}", abridged(term, library)),
            details: details.collect(),
            origins: Vec::new(),
            culprit: Some((term.clone(), enclosing.len())),
        })
    }

    /// For a traced run, which knows where its terms came from.
    pub fn traced(tracer: &mut Tracer, outcome: &Outcome) -> Option<Self> {
        let library = tracer.machine.library();
        let explanation = matches!(outcome, Outcome::Stuck(_)).then(|| tracer.explain()).flatten();
        let mut diagnosis = Diagnosis::explained(outcome, explanation.as_ref(), library)?;
        if let Some(Explanation { term, enclosing, .. }) = &explanation {
            diagnosis.origins =
                [term].into_iter().chain(enclosing).filter_map(|term| tracer.origin(term)).collect();
        }
        if let (Outcome::Signal(..), Some(raised)) = (outcome, tracer.raised()) {
            let emission = raised.rule.map(|rule| &rule.rule(library).origin).map(|origin| {
                let (redex, rule) = (abridged(&raised.redex, library), indented(&origin.text, "  | "));
                format!("{}: {redex} emitted it\n{rule}", place(origin))
            });
            diagnosis.details.extend(emission);
            (diagnosis.origins, diagnosis.culprit) =
                (raised.origins.clone(), Some((raised.redex.clone(), 0)));
        }
        Some(diagnosis)
    }

    /// Adds the place in the program, if making the run again finds it. The run took so long.
    pub fn located(self, job: &Job, inputs: &Inputs, outcome: &Outcome, took: Duration) -> Self {
        if !matches!(outcome, Outcome::Stuck(_) | Outcome::Signal(..)) {
            return self;
        }
        let mut interpreted = Library::clone(&job.library);
        interpreted.interpret_only();
        let replay = Replay { job, interpreted, outcome, patience: Duration::from_secs(10) + took * 4 };
        let depth = self.culprit.as_ref().map_or(100, |(_, depth)| depth + 1);
        let last_steps = (MOST_NODES / 2 / depth).clamp(2, LAST_STEPS);
        let traced = replay.trace(job.term.clone(), &[], inputs.clone());
        traced.or_else(|| replay.trace_end(inputs, last_steps as u64)).unwrap_or(self)
    }

    pub fn render(&self, program: Option<&Program>, library: &Library) -> String {
        let excerpt = program.and_then(|program| {
            Some(program.excerpt(self.origins.iter().find_map(|origin| program.phrase(origin))?))
        });
        let is_news = |origin: &&Term| self.culprit.as_ref().is_none_or(|(culprit, _)| culprit != *origin);
        let origin = self.origins.first().filter(is_news).filter(|_| excerpt.is_none());
        let origin =
            origin.map(|origin| format!("  it comes from {}", cbs_debug::abridged(origin, library, 200)));
        let details = self.details.iter().map(|detail| indented(detail, "  "));
        [self.headline.clone()]
            .into_iter()
            .chain(excerpt)
            .chain(origin)
            .chain(details)
            .collect::<Vec<_>>()
            .join("\n")
    }
}

pub type Inputs = Vec<(Entity, VecDeque<Term>)>;

struct Replay<'a> {
    job: &'a Job<'a>,
    interpreted: Library,
    outcome: &'a Outcome,
    /// How long each run may take.
    patience: Duration,
}

impl Replay<'_> {
    /// Traces `term` from a state, which is the initial one if it is empty.
    fn trace(&self, term: Term, state: &[Term], inputs: Inputs) -> Option<Diagnosis> {
        let deadline = Instant::now() + self.patience;
        let mut io = Recording { inputs, deadline };
        let mut machine = Machine::new(&self.interpreted, &mut io, self.job.limits);
        self.job.seed.inspect(|seed| machine.set_seed(*seed));
        for (index, (value, entity)) in state.iter().zip(self.interpreted.entities()).enumerate() {
            if entity.kind == EntityKind::Mutable {
                machine.set_entity(Entity(index), value.clone());
            }
        }
        let (mut tracer, mut nodes) = (Tracer::new(&mut machine, &self.job.term, term), 0);
        loop {
            match tracer.step() {
                Ok(transition) => nodes += transition.derivation.nodes().count(),
                Err(outcome) if outcome == *self.outcome => return Diagnosis::traced(&mut tracer, &outcome),
                Err(_) => return None,
            }
            if (nodes > MOST_NODES && self.job.library.takes_shortcuts()) || Instant::now() > deadline {
                return None;
            }
        }
    }

    /// Lets compiled code count the transitions and make all but the last of them.
    fn trace_end(&self, inputs: &Inputs, last_steps: u64) -> Option<Diagnosis> {
        let run = |steps| {
            let (mut io, mut limits) = (
                Recording { inputs: inputs.clone(), deadline: Instant::now() + self.patience },
                self.job.limits,
            );
            limits.steps = Some(steps);
            let mut machine = Machine::new(&self.job.library, &mut io, limits);
            let outcome = machine.run(self.job.term.clone());
            let entities = 0..self.interpreted.entities().len();
            let state: Vec<Term> = entities.map(|index| machine.entity(Entity(index))).collect();
            let peeked: Vec<Term> =
                inputs.iter().map(|(entity, _)| machine.unconsumed_input(*entity)).collect();
            let (count, residual) = (machine.transitions(), machine.abandoned().clone());
            drop(machine);
            for ((_, unread), peeked) in io.inputs.iter_mut().zip(peeked) {
                peeked.as_slice().iter().rev().for_each(|value| unread.push_front(value.clone()));
            }
            (outcome, count, residual, state, io.inputs)
        };
        if !self.job.library.takes_shortcuts() {
            return None;
        }
        let (outcome, count, ..) = run(u64::MAX);
        let before = count.checked_sub(last_steps).filter(|_| outcome == *self.outcome)?;
        match run(before) {
            (Outcome::Halted(Halt::Steps(_)), _, residual, state, inputs) => {
                self.trace(residual, &state, inputs)
            }
            _ => None,
        }
    }
}

/// Input that a run has had before, and nowhere for output to go.
struct Recording {
    inputs: Inputs,
    deadline: Instant,
}

impl Io for Recording {
    fn read(&mut self, entity: Entity) -> Result<Option<Term>, Halt> {
        Ok(job::next_input(&mut self.inputs, entity).flatten())
    }

    fn write(&mut self, _: Entity, _: &Term) -> Result<(), Halt> {
        Ok(())
    }

    fn poll(&mut self) -> Result<(), Halt> {
        if Instant::now() > self.deadline { Err(Halt::Host("took too long".into())) } else { Ok(()) }
    }
}
