//! Runs a job and compares what happened with the `tests` group of its config.

use crate::job::{self, Job};
use crate::run::{abnormal_end, abridged};
use cbs_parser::Diagnostic;
use funcons_runtime::ir::{Entity, EntityKind};
use funcons_runtime::{Halt, Io, Machine, Outcome, Progress, Term};
use std::collections::VecDeque;

/// The key for the expected result.
pub const RESULT: &str = "result-term";

/// What a config expects, each thing as a sequence of terms.
pub struct Expectations {
    pub result: Option<Term>,
    pub entities: Vec<(Entity, Term)>,
}

/// What a run did.
pub struct Observed {
    pub outcome: Outcome,
    /// The term that the run ended with.
    pub result: Term,
    /// By entity: all the output, the input left over, the last signal, or the final value.
    pub entities: Vec<Term>,
}

/// One expectation that does not hold.
pub struct Mismatch {
    pub key: String,
    pub expected: Term,
    pub actual: Term,
}

impl Observed {
    /// Records the run that `drive` makes. It gives the outcome, and the term that the run ended with.
    pub fn of(job: &Job, drive: impl FnOnce(&mut Machine) -> (Outcome, Term)) -> Self {
        let entities = job.library.entities();
        let mut recorder =
            Recorder { inputs: job.inputs.clone(), outputs: vec![Term::Empty; entities.len()] };
        let mut machine = job.machine(&mut recorder);
        let (outcome, result) = drive(&mut machine);
        let held = |index: usize| match entities[index].kind {
            EntityKind::Input => machine.unconsumed_input(Entity(index)),
            _ => machine.entity(Entity(index)),
        };
        let mut values: Vec<Term> = (0..entities.len()).map(held).collect();
        drop(machine);
        for (index, (value, entity)) in values.iter_mut().zip(entities).enumerate() {
            *value = match (entity.kind, &outcome) {
                (EntityKind::Output, _) => std::mem::take(&mut recorder.outputs[index]),
                (EntityKind::Input, _) => {
                    let unread = std::iter::from_fn(|| job::next_input(&mut recorder.inputs, Entity(index))?);
                    std::mem::take(value).followed_by(unread.collect())
                }
                (EntityKind::Control, Outcome::Signal(signalled, value)) if signalled.0 == index => {
                    value.clone()
                }
                _ => continue,
            };
        }
        Observed { outcome, result, entities: values }
    }
}

impl Expectations {
    pub fn of(job: &Job) -> Result<Self, Vec<Diagnostic>> {
        use EntityKind::{Control, Input, Mutable, Output};
        let (source, library) = (&job.source, &*job.library);
        let mut expectations = Expectations { result: None, entities: Vec::new() };
        for setting in &job.expected {
            if setting.key.text == RESULT {
                expectations.result = Some(job::rewritten(&setting.value, source, library)?);
                continue;
            }
            let entity =
                job::entity_named(&setting.key, &[Mutable, Input, Output, Control], source, library)?;
            let values = job::constant_values(&setting.value, source, library)?;
            let is_stream = matches!(library.entity(entity).kind, Input | Output);
            expectations.entities.push((entity, if is_stream { job::listed(values) } else { values }));
        }
        Ok(expectations)
    }

    /// Runs the job, keeping whatever these expectations are about.
    pub fn observe(&self, job: &Job) -> Observed {
        Observed::of(job, |machine| {
            // Only small steps keep the whole term that a signal leaves behind.
            let outcome = if self.result.as_ref().is_some_and(|result| !result.is_values()) {
                let mut progress = Progress::Stepped(job.term.clone());
                loop {
                    match progress {
                        Progress::Stepped(term) => progress = machine.advance(term),
                        Progress::Ended(outcome) => break outcome,
                    }
                }
            } else {
                machine.run(job.term.clone())
            };
            let result = match &outcome {
                Outcome::Values(term) | Outcome::Stuck(term) => term.clone(),
                _ => machine.abandoned().clone(),
            };
            (outcome, result)
        })
    }

    pub fn mismatches(&self, job: &Job, observed: &Observed) -> Vec<Mismatch> {
        let result = self.result.iter().map(|expected| (RESULT, expected, &observed.result));
        let entities = self.entities.iter().map(|(entity, expected)| {
            (job.library.entity(*entity).name.as_str(), expected, &observed.entities[entity.0])
        });
        let differing = result.chain(entities).filter(|(_, expected, actual)| expected != actual);
        differing
            .map(|(key, expected, actual)| Mismatch {
                key: key.into(),
                expected: expected.clone(),
                actual: actual.clone(),
            })
            .collect()
    }

    /// Why the test fails, a line for each reason.
    pub fn complaints(&self, job: &Job, observed: &Observed) -> Vec<String> {
        let expects_this_end = match &observed.outcome {
            Outcome::Signal(entity, _) if self.entities.iter().any(|(expected, _)| expected == entity) => {
                true
            }
            Outcome::Signal(..) | Outcome::Stuck(_) => {
                self.result.as_ref() == Some(&observed.result) && !observed.result.is_values()
            }
            _ => false,
        };
        let ending = abnormal_end(&observed.outcome, &job.library).filter(|_| !expects_this_end);
        let mut mismatches = self.mismatches(job, observed);
        mismatches.retain(|mismatch| mismatch.key != RESULT || ending.is_none());
        let show = |term| abridged(term, &job.library);
        let lines = mismatches.iter().map(|Mismatch { key, expected, actual }| {
            format!("{key}: expected {}, got {}", show(expected), show(actual))
        });
        ending.into_iter().chain(lines).collect()
    }
}

/// Supplies a config's input, and keeps the output.
struct Recorder {
    inputs: Vec<(Entity, VecDeque<Term>)>,
    outputs: Vec<Term>,
}

impl Io for Recorder {
    fn read(&mut self, entity: Entity) -> Result<Option<Term>, Halt> {
        Ok(job::next_input(&mut self.inputs, entity).flatten())
    }

    fn write(&mut self, entity: Entity, value: &Term) -> Result<(), Halt> {
        let output = &mut self.outputs[entity.0];
        *output = std::mem::take(output).followed_by(value.clone());
        Ok(())
    }
}
