//! What there is to say about one transition, whatever the format.

use cbs_debug::{Derivation, Rewrite, Transition};
use cbs_parser::Span;
use funcons_runtime::ir::{Entity, EntityKind};
use funcons_runtime::{Library, Map, Term};

pub struct Step {
    pub number: u64,
    /// Those that led up to it, and those of its side conditions.
    pub rewrites: Vec<Rewrite>,
    /// Where its redex is in a translated program.
    pub phrase: Option<Span>,
    pub transition: Transition,
}

/// A difference between two values of an entity. Maps and sets differ key by key.
pub enum Change {
    Whole(Term),
    Entry(Term, Term),
    Added(Term),
    Removed(Term),
}

impl Step {
    pub fn redex(&self) -> &Derivation {
        self.transition.derivation.redex()
    }

    /// The input, the output, and the signals of the redex even if something around it handles them.
    pub fn labels(&self, library: &Library) -> Vec<(Entity, Term)> {
        let root = &self.transition.derivation;
        let is_handled = |label: &&(Entity, Term)| {
            library.entity(label.0).kind == EntityKind::Control && !root.labels.contains(label)
        };
        let emitted = self.redex().labels.iter().filter(is_handled).chain(&root.labels);
        root.input(library).into_iter().chain(emitted.cloned()).collect()
    }

    pub fn changes(&self, library: &Library) -> Vec<(Entity, Change)> {
        let states = self.transition.derivation.entities.iter().zip(&self.transition.entities).enumerate();
        let mutable = states.filter(|(index, _)| library.entity(Entity(*index)).kind == EntityKind::Mutable);
        mutable
            .flat_map(|(index, (old, new))| changes(old, new).into_iter().map(move |it| (Entity(index), it)))
            .collect()
    }
}

pub fn changes(old: &Term, new: &Term) -> Vec<Change> {
    let removed =
        |old: &Map, new: &Map| old.keys().filter(|key| !new.contains(key)).map(Change::Removed).collect();
    match (old, new) {
        _ if old.is_identical(new) => Vec::new(),
        (Term::Map(old), Term::Map(new)) => {
            let mut changes: Vec<Change> = removed(old, new);
            let entries = new.iter().filter(|(key, value)| old.get(key) != Some(value));
            changes.extend(entries.map(|(key, value)| Change::Entry(key, value.clone())));
            changes
        }
        (Term::Set(old), Term::Set(new)) => {
            let mut changes: Vec<Change> = removed(old, new);
            changes.extend(new.keys().filter(|key| !old.contains(key)).map(Change::Added));
            changes
        }
        _ if old == new => Vec::new(),
        _ => vec![Change::Whole(new.clone())],
    }
}
