//! Entering specialised code from the generated code, once a term has become hot.

use super::code::Key;
use crate::ir::{Arity, Declaration, Entity, Iteration};
use crate::machine::{Flow, hiding};
use crate::term::{Fact, Form, Row, Skeleton, SlotKind};
use crate::{Machine, Term};
use std::rc::Rc;

/// The units for one hot term.
pub struct Entry {
    /// The term or the argument whose address finds the entry, which this keeps alive.
    _anchor: Term,
    general: Key,
    /// The maps that contextual entities held the first time, as environments often do again.
    guards: Vec<(Entity, Term)>,
    guarded_unit: usize,
    general_unit: Option<usize>,
}

impl Machine<'_> {
    /// Evaluates `term` by specialised code, if it is worth having.
    #[inline]
    pub(crate) fn run_if_hot(&mut self, term: &Term, spread: bool) -> Option<Flow> {
        let Term::App(row) = term else { return None };
        if let Some(iteration) = self.library.declaration(row.head()).plan.iteration
            && let Some(flow) = self.run_if_looping(row, iteration, spread)
        {
            return Some(flow);
        }
        if let Some(flow) = self.run_if_recurring(row, spread) {
            return Some(flow);
        }
        if !self.specialised.warms(&row.heat) {
            return None;
        }
        let key =
            Key { term: Skeleton::Fixed(term.clone()), contexts: Vec::new(), kinds: Vec::new(), spread };
        self.enter(term, false, key, &[])
    }

    /// Each round of a loop is a new term, but its lazy arguments are the same and get hot.
    fn run_if_looping(&mut self, row: &Rc<Row>, iteration: Iteration, spread: bool) -> Option<Flow> {
        let (arguments, lazy) = (Row::sequence(row), iteration.lazy);
        let parameters = &self.library.declaration(row.head()).parameters;
        // The loop is specialised before its parts are, which would be in vain.
        let is_warm = |term: &Term| matches!(term, Term::App(part) if self.specialised.is_hot(part.heat.get().saturating_mul(2)));
        let anchor = (0..lazy.min(arguments.len())).map(|index| arguments.at(index)).find(is_warm)?;
        if !parameters.arity().admits(arguments.len()) {
            return None;
        }
        let singles = parameters.arity().least.max(lazy);
        let mut slots: Vec<Term> = (lazy..singles).map(|index| self.normalise(arguments.at(index))).collect();
        let mut kinds = vec![SlotKind::Value; slots.len()];
        if !slots.iter().all(Term::is_value) {
            return None;
        }
        if parameters.arity().most != Some(singles) {
            slots.push(Some(arguments.slice(singles..arguments.len())).filter(Term::is_values)?);
            kinds.push(SlotKind::Values);
        }
        let parts = (0..lazy)
            .map(|index| Skeleton::Fixed(arguments.at(index)))
            .chain((0..slots.len()).map(Skeleton::Slot));
        let key = Key {
            term: Skeleton::Node(Form::App(row.head()), parts.collect()),
            contexts: Vec::new(),
            kinds,
            spread,
        };
        self.enter(&anchor, true, key, &slots)
    }

    /// A funcon that recurses on values has no part that gets hot, so its own uses are counted.
    #[inline]
    fn run_if_recurring(&mut self, row: &Rc<Row>, spread: bool) -> Option<Flow> {
        let (head, library) = (row.head(), self.library);
        let Declaration { plan, parameters, .. } = library.declaration(head);
        let is_fixed = parameters.arity() == Arity { least: row.len(), most: Some(row.len()) };
        // The generated code of a pure funcon builds no terms as it is.
        let is_direct = plan.pure && library.native(head).is_some();
        if !plan.recursive || parameters.any_lazy() || !is_fixed || is_direct || !row.knows(Fact::Values) {
            return None;
        }
        let anchor =
            self.specialised.anchors.entry(head).or_insert_with(|| Term::app(head, Term::Empty)).clone();
        if !matches!(&anchor, Term::App(counter) if self.specialised.warms(&counter.heat)) {
            return None;
        }
        let term = Skeleton::Node(Form::App(head), (0..row.len()).map(Skeleton::Slot).collect());
        let key = Key { term, contexts: Vec::new(), kinds: vec![SlotKind::Value; row.len()], spread };
        self.enter(&anchor, false, key, row.as_slice())
    }

    fn enter(&mut self, anchor: &Term, looping: bool, general: Key, slots: &[Term]) -> Option<Flow> {
        let Term::App(row) = anchor else { return None };
        self.specialised.discard_stale_code();
        let address = (Rc::as_ptr(row) as usize, looping);
        if !self.specialised.entries.contains_key(&address) {
            let entry = self.new_entry(anchor, &general)?;
            self.specialised.entries.insert(address, entry);
        }
        let entry = &self.specialised.entries[&address];
        let holds = |(entity, value): &(Entity, Term)| self.entities[entity.0].is_identical(value);
        let unit = match entry.general_unit {
            // The anchor is shared with another loop, whose parts can be specialised by themselves.
            _ if entry.general.term != general.term => return None,
            _ if entry.general.spread != general.spread => self.unit_for(&general)?,
            _ if entry.guards.iter().all(holds) => entry.guarded_unit,
            Some(unit) => unit,
            None => {
                let unit = self.unit_for(&general)?;
                self.specialised.entries.get_mut(&address)?.general_unit = Some(unit);
                unit
            }
        };
        Some(crate::with_stack(|| self.run_unit(unit, slots)))
    }

    fn new_entry(&mut self, anchor: &Term, general: &Key) -> Option<Entry> {
        let sealed = match &general.term {
            Skeleton::Fixed(term) => hiding::sealed_in_term(self.library, term).unwrap_or_default(),
            _ => Vec::new(),
        };
        let open = self.contextual.iter().filter(|entity| !sealed.contains(entity));
        let contexts = open.map(|entity| (*entity, self.entity(*entity)));
        let guards: Vec<_> = contexts.filter(|(_, value)| matches!(value, Term::Map(_))).collect();
        let contexts =
            guards.iter().map(|(entity, value)| (*entity, Skeleton::Fixed(value.clone()))).collect();
        let guarded_unit = self.unit_for(&Key { contexts, ..general.clone() })?;
        Some(Entry {
            _anchor: anchor.clone(),
            general: general.clone(),
            guards,
            guarded_unit,
            general_unit: None,
        })
    }
}
