//! Reading and changing entities, as rules do.

use super::Machine;
use crate::ir::{Entity, EntityKind};
use crate::{Map, Term, known};

impl Machine<'_> {
    pub(super) fn initial_value(&mut self, entity: Entity) -> Term {
        let declaration = self.library.entity(entity);
        match declaration.kind {
            EntityKind::Input => return Term::Int(0),
            EntityKind::Output | EntityKind::Control => return Term::Empty,
            EntityKind::Contextual | EntityKind::Mutable => {}
        }
        let holds = self.library.instantiate(std::slice::from_ref(&declaration.holds), &[]);
        let empties = [
            Term::map(Map::default()),
            Term::set(Map::default()),
            Term::Multiset(Default::default()),
            Term::string(""),
        ];
        if self.has_open_type(&Term::Empty, holds.clone()) {
            return Term::Empty;
        }
        let mut fitting = empties.into_iter().filter(|empty| self.has_open_type(empty, holds.clone()));
        // A type as wide as `values` has no one empty value.
        fitting.next().filter(|_| fitting.next().is_none()).unwrap_or_default()
    }

    /// Makes the current transition final: counts it, and hands over its output.
    pub(crate) fn commit(&mut self) {
        self.meter.count_transition();
        if !self.output.is_empty() {
            for (entity, values) in std::mem::take(&mut self.output) {
                self.write(entity, &values);
            }
        }
    }

    pub(crate) fn write(&mut self, entity: Entity, values: &Term) {
        for value in values.as_slice() {
            if !self.is_halted()
                && let Err(reason) = self.io.write(entity, value)
            {
                self.halt(reason);
            }
        }
    }

    /// The input that was consumed between two states of an input entity.
    pub(super) fn consumed(&self, entity: Entity, before: &Term, after: &Term) -> Term {
        match (before, after) {
            (Term::Int(from), Term::Int(to)) => {
                Term::from_items(self.input[entity.0][*from as usize..*to as usize].to_vec())
            }
            _ => {
                let available = before.fields();
                available.slice(0..available.len() - after.fields().len())
            }
        }
    }

    /// The state of an input entity that holds exactly `values`.
    pub(super) fn supplied_input(values: Term) -> Term {
        Term::data(known::TUPLE, values)
    }

    /// Forgets input that has been consumed for good.
    fn trim_input(&mut self, entity: Entity) {
        if let Term::Int(position) = self.entities[entity.0]
            && self.search.open_premises == 0
        {
            self.input[entity.0].drain(..position as usize);
            self.entities[entity.0] = Term::Int(0);
        }
    }
}

#[doc(hidden)]
impl Machine<'_> {
    /// The value of a contextual or mutable entity, or the signal supplied by an enclosing premise.
    #[inline]
    pub fn entity(&self, entity: Entity) -> Term {
        self.entities[entity.0].clone()
    }

    /// Replaces the value of a mutable entity, or of a contextual one at the root.
    #[inline]
    pub fn set_entity(&mut self, entity: Entity, value: Term) {
        self.entities[entity.0] = value;
    }

    /// Sets a contextual entity for as long as a congruence evaluates its argument.
    #[inline]
    pub fn enter_context(&mut self, entity: Entity, value: Term) {
        let outer = std::mem::replace(&mut self.entities[entity.0], value);
        self.outer_contexts.push((entity, outer));
    }

    pub(crate) fn leave_contexts(&mut self, count: usize) {
        for _ in 0..count {
            if let Some((entity, outer)) = self.outer_contexts.pop() {
                self.entities[entity.0] = outer;
            }
        }
    }

    pub fn output(&mut self, entity: Entity, values: Term) {
        if !values.is_empty() {
            self.output.push((entity, values));
        }
    }

    /// Sets what the current transition signals; `( )` is no signal.
    pub fn signal(&mut self, entity: Entity, value: Term) {
        self.signals.retain(|(signalled, _)| *signalled != entity);
        if !value.is_empty() {
            self.signals.push((entity, value));
        }
    }

    pub(crate) fn signalled(&self) -> u64 {
        self.signals.iter().fold(0, |set, (entity, _)| set | entity.bit())
    }

    /// The next `count` values of an input entity, of which the last may be the `null-value` that ends it.
    pub fn peek_input(&mut self, entity: Entity, count: usize) -> Option<Term> {
        let Term::Int(position) = self.entities[entity.0] else {
            let supplied = self.entities[entity.0].fields();
            return (count <= supplied.len()).then(|| supplied.slice(0..count));
        };
        let position = position as usize;
        for index in position..position + count {
            if index > position && self.input[entity.0][index - 1] == Term::NULL {
                return None;
            }
            if index == self.input[entity.0].len() {
                let value = self.io.read(entity).map_err(|reason| self.halt(reason)).ok()?;
                self.input[entity.0].push(value.unwrap_or(Term::NULL));
            }
        }
        Some(Term::from_items(self.input[entity.0][position..position + count].to_vec()))
    }

    /// The values that were read from outside for a rule that then did not consume them.
    pub fn unconsumed_input(&self, entity: Entity) -> Term {
        let read = &self.input[entity.0];
        let Term::Int(position) = self.entities[entity.0] else { return Term::Empty };
        read.iter().skip(position as usize).take_while(|value| **value != Term::NULL).cloned().collect()
    }

    /// Consumes `count` values that `peek_input` has given.
    pub fn consume_input(&mut self, entity: Entity, count: usize) {
        self.entities[entity.0] = match &self.entities[entity.0] {
            Term::Int(position) => {
                Term::Int((position + count as i64).min(self.input[entity.0].len() as i64))
            }
            supplied => {
                let values = supplied.fields();
                Machine::supplied_input(values.slice(count.min(values.len())..values.len()))
            }
        };
        self.trim_input(entity);
    }
}
