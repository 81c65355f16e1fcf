//! The machine: the entities of one run, and the drivers that take a term from step to step.

mod arguments;
mod datatypes;
mod entities;
pub(crate) mod hiding;
mod limits;
mod memory;
mod observe;
mod premise;
mod refocus;
mod resume;
mod rewrite;
mod search;
mod small_step;

pub use limits::{Halt, Limits};
pub use observe::{Event, Observer};
pub use premise::{Premises, Step};
pub(crate) use refocus::Flow;
pub use search::Chooser;

use crate::ir::{Entity, EntityKind};
use crate::specialise::Specialised;
use crate::types::Types;
use crate::{Library, Term};
use limits::Meter;
use search::Search;

/// A run's connection to the world.
pub trait Io {
    /// The next value of an input entity, or `None` at the end of the input.
    fn read(&mut self, entity: Entity) -> Result<Option<Term>, Halt>;

    /// Receives a value of an output entity, once the transition that emitted it is certain.
    fn write(&mut self, entity: Entity, value: &Term) -> Result<(), Halt>;

    /// Called every few milliseconds of work. An error ends the run.
    fn poll(&mut self) -> Result<(), Halt> {
        Ok(())
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// It computed this sequence of values.
    Values(Term),
    /// A signal that ends runs was not handled.
    Signal(Entity, Term),
    /// No rule applies to this term.
    Stuck(Term),
    Halted(Halt),
}

/// The result of asking for one transition.
#[derive(Clone, Debug)]
pub enum Progress {
    Stepped(Term),
    Ended(Outcome),
}

/// The state of one run.
pub struct Machine<'a> {
    pub(crate) library: &'a Library,
    io: &'a mut dyn Io,
    /// By entity: the value of a contextual or mutable one, the signal that an enclosing premise
    /// supplies for a control one, and the position in the input for an input one.
    pub(crate) entities: Vec<Term>,
    pub(crate) contextual: Vec<Entity>,
    /// The outer values of the contextual entities that congruences have set.
    outer_contexts: Vec<(Entity, Term)>,
    /// What the current transition has signalled.
    pub(crate) signals: Vec<(Entity, Term)>,
    /// What the current transition has output.
    output: Vec<(Entity, Term)>,
    /// By entity: values that were read from outside, and may yet be put back.
    input: Vec<Vec<Term>>,
    /// By entity: whether it is a signal that ends a run.
    pub(crate) ends_runs: Vec<bool>,
    /// The signals that an enclosing congruence, or the end of the run, responds to.
    pub(crate) watched: u64,
    /// The signals after which an enclosing congruence goes on with the residual term.
    pub(crate) resumed: u64,
    pub(crate) meter: Meter,
    search: Search,
    pub(crate) types: Types,
    pub(crate) specialised: Specialised,
    /// What was left of the term when a signal ended a run that went by `advance`.
    abandoned: Term,
    /// By id: constructors' names as strings, made on demand.
    constructor_names: Vec<Term>,
}

impl<'a> Machine<'a> {
    /// A machine in which every entity has the empty value of its type.
    pub fn new(library: &'a Library, io: &'a mut dyn Io, limits: Limits) -> Self {
        let entities = (0..library.entities().len()).map(Entity);
        let mut machine = Machine {
            library,
            io,
            entities: Vec::new(),
            contextual: entities
                .clone()
                .filter(|e| library.entity(*e).kind == EntityKind::Contextual)
                .collect(),
            outer_contexts: Vec::new(),
            signals: Vec::new(),
            output: Vec::new(),
            input: vec![Vec::new(); library.entities().len()],
            watched: entities
                .clone()
                .filter(|e| library.is_final(*e))
                .fold(0, |set, entity| set | entity.bit()),
            resumed: 0,
            ends_runs: entities.clone().map(|entity| library.is_final(entity)).collect(),
            meter: Meter::new(limits),
            search: Search::default(),
            types: Types::default(),
            specialised: Specialised::default(),
            abandoned: Term::Empty,
            constructor_names: Vec::new(),
        };
        machine.entities = entities.map(|entity| machine.initial_value(entity)).collect();
        machine
    }

    pub fn library(&self) -> &'a Library {
        self.library
    }

    /// Runs `term` to its end.
    pub fn run(&mut self, mut term: Term) -> Outcome {
        loop {
            if self.library.takes_shortcuts() {
                term = match self.evaluate(term, true, false) {
                    Flow::Finished(values) => return self.unless_halted(Outcome::Values(values)),
                    Flow::Blocked(residual) => residual,
                    Flow::Signalled(residual) => match self.take_final_signal() {
                        Some(outcome) => return self.unless_halted(outcome),
                        None => residual,
                    },
                };
            }
            match self.advance(term) {
                Progress::Stepped(next) => term = next,
                Progress::Ended(outcome) => return outcome,
            }
        }
    }

    /// Rewrites `term` as far as it goes, and then makes one transition.
    pub fn advance(&mut self, term: Term) -> Progress {
        let term = self.normalise(term);
        if term.is_values() {
            return Progress::Ended(self.unless_halted(Outcome::Values(term)));
        }
        let Some(next) = self.may_step().then(|| self.find_transition(&term)).flatten() else {
            self.abandoned = term.clone();
            return Progress::Ended(self.unless_halted(Outcome::Stuck(term)));
        };
        self.commit();
        match self.take_final_signal() {
            Some(outcome) => {
                self.abandoned = next;
                Progress::Ended(self.unless_halted(outcome))
            }
            None => Progress::Stepped(next),
        }
    }

    /// The residual term, after `advance` has ended on a signal or at the limit on steps.
    #[doc(hidden)]
    pub fn abandoned(&self) -> &Term {
        &self.abandoned
    }

    fn unless_halted(&self, outcome: Outcome) -> Outcome {
        self.meter.halt.clone().map_or(outcome, Outcome::Halted)
    }

    /// Clears the signals of a transition that has reached the root.
    fn take_final_signal(&mut self) -> Option<Outcome> {
        let ending = self.signals.drain(..).filter(|(entity, _)| self.library.is_final(*entity));
        ending.min_by_key(|(entity, _)| *entity).map(|(entity, value)| Outcome::Signal(entity, value))
    }
}
