//! Reclaims the entries of a store whose atoms nothing can reach any more.
//!
//! Terms never change, so an atom that an activation has made cannot be in the terms that are waiting
//! for that activation to end. Its registers, the entities and specialised code are all the roots.

use super::opaque::is_opaque;
use crate::ir::Entity;
use crate::term::{Items, Map, Row, Skeleton};
use crate::{Machine, Term};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// The fewest atoms that are made between two collections.
const LEAST_INTERVAL: u64 = 1 << 15;
/// An activation that has made fewer since its last collection leaves them when it ends.
const LEAST_AT_END: u64 = 1 << 10;

#[derive(Default)]
pub struct Reclaiming {
    allowed: bool,
    /// By entity, once worked out.
    opaque: HashMap<Entity, bool>,
}

/// For each entity that an activation has taken fresh atoms for, which ones they are.
#[derive(Default)]
pub(super) struct Young(Vec<Generation>);

struct Generation {
    entity: Entity,
    first: u64,
    /// The next atom at the time of the last collection, and at which the next one is due.
    collected: u64,
    due: u64,
}

impl Young {
    /// Notes that `atom` is about to be made for `entity`, and tells if a collection comes first.
    #[inline(always)]
    pub(super) fn is_due(&mut self, entity: Entity, atom: u64) -> bool {
        match self.0.iter().find(|generation| generation.entity == entity) {
            Some(generation) => atom >= generation.due,
            None => {
                self.0.push(Generation {
                    entity,
                    first: atom,
                    collected: atom,
                    due: atom.saturating_add(LEAST_INTERVAL),
                });
                false
            }
        }
    }
}

impl Machine<'_> {
    /// Promises that the host will not look into mutable entities, nor run another term with them, so
    /// that unreachable variables can be reclaimed.
    #[doc(hidden)]
    pub fn allow_reclaiming(&mut self) {
        self.specialised.reclaiming.allowed = true;
    }

    fn is_opaque(&mut self, entity: Entity) -> bool {
        let reclaiming = &mut self.specialised.reclaiming;
        reclaiming.allowed
            && *reclaiming.opaque.entry(entity).or_insert_with(|| is_opaque(self.library, entity))
    }

    /// The next atom for the entity, and how many entries it has.
    fn extent(&self, entity: Entity) -> (u64, u64) {
        match &self.entities[entity.0] {
            Term::Map(entries) | Term::Set(entries) => {
                (entries.fresh_atom().unwrap_or(u64::MAX), entries.len() as u64)
            }
            _ => (0, 0),
        }
    }

    #[cold]
    pub(super) fn reclaim(&mut self, young: &mut Young, registers: &[Term]) {
        for generation in &mut young.0 {
            let (next, _) = self.extent(generation.entity);
            if next >= generation.due {
                // Waiting twice as long as this took keeps the cost for each atom constant.
                let interval =
                    self.collect(generation, registers).map_or(u64::MAX, |work| LEAST_INTERVAL.max(2 * work));
                (generation.collected, generation.due) = (next, next.saturating_add(interval));
            }
        }
    }

    pub(super) fn reclaim_at_end(&mut self, young: &mut Young, result: &Term) {
        for generation in &young.0 {
            let (next, entries) = self.extent(generation.entity);
            let made = next.saturating_sub(generation.collected);
            if made >= LEAST_AT_END && made >= entries / 2 {
                self.collect(generation, std::slice::from_ref(result));
            }
        }
    }

    /// Gives the amount of work done, or `None` if the entity cannot be collected.
    fn collect(&mut self, generation: &Generation, roots: &[Term]) -> Option<u64> {
        let opaque: Vec<bool> =
            (0..self.entities.len()).map(|entity| self.is_opaque(Entity(entity))).collect();
        let store = match &self.entities[generation.entity.0] {
            Term::Map(store) if opaque[generation.entity.0] && store.is_keyed_by_atoms() => store,
            _ => return None,
        };
        let mut tracer = Tracer {
            store,
            first: generation.first,
            marks: HashMap::new(),
            seen: HashSet::new(),
            pending: Vec::new(),
            work: 0,
        };
        roots.iter().chain(self.signals.iter().map(|(_, value)| value)).for_each(|root| tracer.trace(root));
        for (index, value) in self.entities.iter().enumerate() {
            match value {
                // The keys of an opaque entity cannot be got out of it.
                Term::Set(_)
                    if opaque[index]
                        && self.library.entity(Entity(index)).kind == crate::ir::EntityKind::Mutable => {}
                _ if index == generation.entity.0 => {
                    store
                        .iter()
                        .take_while(|(key, _)| *key < Term::Atom(generation.first))
                        .for_each(|(_, old)| tracer.trace(old));
                }
                _ => tracer.trace(value),
            }
        }
        for key in self.specialised.by_key.keys() {
            key.contexts
                .iter()
                .map(|(_, shape)| shape)
                .chain([&key.term])
                .for_each(|shape| tracer.add_skeleton(shape));
            tracer.trace(&Term::Empty);
        }
        self.specialised
            .units
            .iter()
            .flat_map(|unit| &unit.constants)
            .for_each(|constant| tracer.trace(constant));
        let Tracer { marks, work, .. } = tracer;
        if let Term::Map(store) = &mut self.entities[generation.entity.0] {
            Rc::make_mut(store).reclaim(generation.first, &|block| marks.get(&block).copied().unwrap_or(0));
        }
        Some(work)
    }
}

struct Tracer<'a> {
    store: &'a Map,
    first: u64,
    /// The reachable young atoms: a bit for each, in blocks of 64.
    marks: HashMap<u64, u64>,
    /// The addresses of the shared parts that have been visited.
    seen: HashSet<usize>,
    pending: Vec<Term>,
    work: u64,
}

impl Tracer<'_> {
    fn trace(&mut self, root: &Term) {
        self.add(root);
        while let Some(term) = self.pending.pop() {
            match &term {
                Term::Data(row) | Term::Seq(row) | Term::App(row) => self.add_items(row),
                Term::Map(map) | Term::Set(map) | Term::Multiset(map) => {
                    map.iter()
                        .for_each(|(key, value)| [&key, value].into_iter().for_each(|part| self.add(part)));
                }
                _ => self.add(&term),
            }
        }
    }

    fn add(&mut self, term: &Term) {
        self.work += 1;
        let (address, holders) = match term {
            Term::Atom(atom) => return self.mark(*atom),
            Term::Packed(packed) => return self.mark(packed.atom()),
            Term::Data(row) | Term::Seq(row) | Term::App(row) => {
                (Rc::as_ptr(row) as usize, Rc::strong_count(row))
            }
            Term::Map(map) | Term::Set(map) | Term::Multiset(map) => {
                (Rc::as_ptr(map) as usize, Rc::strong_count(map))
            }
            _ => return,
        };
        if holders == 1 || self.seen.insert(address) {
            self.pending.push(term.clone());
        }
    }

    fn mark(&mut self, atom: u64) {
        if atom < self.first {
            return;
        }
        let block = self.marks.entry(atom / 64).or_default();
        if *block >> (atom % 64) & 1 == 0 {
            *block |= 1 << (atom % 64);
            match self.store.get(&Term::Atom(atom)) {
                Some(value @ (Term::Atom(_) | Term::Packed(_))) => self.pending.push(value.clone()),
                Some(value) => self.add(value),
                None => {}
            }
        }
    }

    fn add_items(&mut self, row: &Row) {
        match &row.items {
            Items::Text { .. } => {}
            Items::Slice { of, .. } if self.seen.insert(Rc::as_ptr(of) as usize) => self.add_items(of),
            Items::Slice { .. } => {}
            Items::Joined { parts, expansion } if expansion.get().is_none() => {
                let (left, right) = &*parts.borrow();
                [left, right].into_iter().for_each(|half| self.add(half));
            }
            Items::Instance { template, captured, .. } => {
                captured.iter().for_each(|item| self.add(item));
                if self.seen.insert(Rc::as_ptr(template) as usize) {
                    template.arguments.iter().for_each(|argument| self.add_skeleton(argument));
                }
            }
            _ => row.as_slice().iter().for_each(|item| self.add(item)),
        }
    }

    fn add_skeleton(&mut self, skeleton: &Skeleton) {
        skeleton.walk(&mut |part| match part {
            Skeleton::Fixed(term) => self.add(term),
            Skeleton::Node(crate::term::Form::Entries(keys), _) => keys.iter().for_each(|key| self.add(key)),
            _ => {}
        });
    }
}
