//! Reclaims the entries of stores whose atoms nothing can reach any more.
//!
//! A collection happens between transitions of the whole term, or inside a higher tier. The roots are the
//! term in hand, the machine's frames, entities and signals, and whatever the tier holds. It is only done
//! to entities that `observation::can_lose_entries_unseen` allows.
//!
//! Most collections are minor: they only look for the atoms that have been made since one last promoted
//! all that it found. An old entry can only lead to those if it has been set since, which the store notes, and a row
//! that was traced then cannot.

mod pacing;
mod tracer;

pub use pacing::Pace;
pub use tracer::Tracer;

use crate::ir::{Entity, EntityKind};
use crate::observation::{Mentions, can_delete_keys, can_lose_entries_unseen};
use crate::{Halt, Library, Machine, Term};
use pacing::{Survivors, Sweep};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// What the collections of a run came to.
#[derive(Clone, Copy, Default, Debug)]
pub struct Collections {
    pub count: u64,
    pub entries_reclaimed: u64,
    pub time: Duration,
}

impl Collections {
    pub fn add(&mut self, more: Collections) {
        self.count += more.count;
        self.entries_reclaimed += more.entries_reclaimed;
        self.time += more.time;
    }
}

pub struct Collector {
    pace: Option<Pace>,
    entries_until_due: i64,
    /// The program and the entities that it starts with, until the first collection looks into them.
    unread: Vec<Term>,
    mentions: Mentions,
    /// The entities that can be collected, once that is worked out.
    stores: Option<Vec<Entity>>,
    /// Of those, once asked about: whether a tier may keep entries out of it altogether.
    bypassed: Vec<(Entity, bool)>,
    /// By entity: the greatest atom that has ever been found fresh for it.
    greatest_made: Vec<u64>,
    /// If there is just one store, and its atoms are never used again.
    survivors: Option<Survivors>,
    pub done: Collections,
}

impl Collector {
    pub(crate) fn new(entities: usize) -> Self {
        Collector {
            bypassed: Vec::new(),
            greatest_made: vec![0; entities],
            pace: None,
            entries_until_due: i64::MAX,
            unread: Vec::new(),
            mentions: Mentions::new(),
            stores: None,
            survivors: None,
            done: Collections::default(),
        }
    }

    /// Notes that `atom` has been found fresh for `entity`. Tells whether that is the first time, so that no
    /// term can be holding it from before the entity was cleared or put back.
    #[inline(always)]
    pub fn note_fresh(&mut self, entity: Entity, atom: u64) -> bool {
        let is_new = atom > self.greatest_made[entity.0];
        if is_new {
            self.greatest_made[entity.0] = atom;
        }
        is_new
    }

    /// The greatest atom that has ever been found fresh for `entity`.
    #[inline]
    pub fn greatest_made(&self, entity: Entity) -> u64 {
        self.greatest_made[entity.0]
    }

    /// The entries of earlier atoms are old: a collection only looks into those that it knows to have been set.
    #[inline]
    pub fn first_young(&self, entity: Entity) -> u64 {
        self.survivors.filter(|it| it.entity == entity).map_or(0, |it| it.first_young)
    }

    /// Notes that a store has gained an entry.
    #[inline(always)]
    pub fn count_entry(&mut self) {
        self.entries_until_due -= 1;
    }

    /// Whether a higher tier may keep the entry of a new atom to itself until something else can reach it.
    pub fn allow_bypassing(&mut self, library: &Library, entity: Entity) -> bool {
        if self.bypassed.iter().all(|(asked, _)| *asked != entity) {
            let is_allowed = self.pace.is_some()
                && self.stores(library).contains(&entity)
                && !can_delete_keys(library, entity, &self.mentions);
            self.bypassed.push((entity, is_allowed));
        }
        self.bypassed.contains(&(entity, true))
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.entries_until_due <= 0
    }

    /// Notes terms that come from outside the run. It is an error if they could miss what is gone already.
    pub(crate) fn admit(&mut self, library: &Library, terms: &Term) -> Result<(), Halt> {
        let known = self.mentions.len();
        if self.pace.is_some() {
            tracer::add_mentions(terms, &mut self.mentions);
        }
        let Some(stores) = self.stores.as_mut().filter(|_| self.mentions.len() > known) else {
            return Ok(());
        };
        self.survivors = None;
        let lost = stores
            .extract_if(.., |entity| !can_lose_entries_unseen(library, *entity, &self.mentions))
            .count();
        let is_broken = |(entity, is_bypassed): &(Entity, bool)| {
            *is_bypassed && (lost > 0 || can_delete_keys(library, *entity, &self.mentions))
        };
        match (lost > 0 && self.done.entries_reclaimed > 0) || self.bypassed.iter().any(is_broken) {
            true => Err(Halt::Host("was given a variable or code that could use variables which it has reclaimed; the reference engine reclaims none".into())),
            false => Ok(()),
        }
    }

    /// Like `admit`, but a run that is too short to collect never pays for looking.
    pub(crate) fn admit_program(&mut self, library: &Library, program: &Term) -> Result<(), Halt> {
        match (self.pace, &self.stores) {
            (Some(_), None) => {
                self.unread.push(program.clone());
                Ok(())
            }
            _ => self.admit(library, program),
        }
    }

    fn stores(&mut self, library: &Library) -> Vec<Entity> {
        self.unread.drain(..).for_each(|term| tracer::add_mentions(&term, &mut self.mentions));
        let mutable = (0..library.entities().len())
            .map(Entity)
            .filter(|it| library.entity(*it).kind == EntityKind::Mutable);
        let stores = self.stores.get_or_insert_with(|| {
            mutable.filter(|it| can_lose_entries_unseen(library, *it, &self.mentions)).collect()
        });
        stores.clone()
    }
}

impl Machine<'_> {
    /// Notes that `atom` has been found to be outside `set`, which may be the domain of an entity.
    pub(crate) fn note_fresh_for(&mut self, set: &Rc<crate::Map>, atom: u64) {
        let is_its_own =
            |held: &Term| matches!(held, Term::Map(own) | Term::Set(own) if Rc::ptr_eq(own, set));
        let owners = self
            .entities
            .all()
            .iter()
            .position(is_its_own)
            .map_or(0..self.entities.all().len(), |it| it..it + 1);
        for entity in owners {
            self.collector.note_fresh(Entity(entity), atom);
        }
        self.collector.count_entry();
    }

    /// Promises that the host will not look into mutable entities, nor set them or run another term with
    /// them, so that unreachable variables can be reclaimed.
    pub fn allow_reclaiming(&mut self, pace: Pace) {
        (self.collector.pace, self.collector.entries_until_due) = (Some(pace), pace.interval(0));
        self.collector.unread.extend_from_slice(self.entities.all());
    }

    /// Collects. `in_hand` has all the live terms that neither the machine nor its tier holds.
    #[cold]
    pub fn reclaim(&mut self, in_hand: &[Term]) {
        self.doing(crate::sampling::Task::Reclaiming, |machine| machine.drop_unreachable(in_hand));
    }

    fn drop_unreachable(&mut self, in_hand: &[Term]) {
        let (start, mut visited) = (Instant::now(), 0);
        let stores = self.collector.stores(self.library);
        let is_array =
            |entity: &Entity| matches!(&self.entities[*entity], Term::Map(it) if it.is_keyed_by_atoms());
        let arrays: Vec<Entity> = stores.iter().copied().filter(is_array).collect();
        let survivors = self.collector.survivors.take().filter(|it| arrays == [it.entity]);
        let mut interval = None;
        for &entity in &arrays {
            let Term::Map(store) = &self.entities[entity] else { continue };
            let young = store.fresh_atom().zip(self.collector.greatest_made(entity).checked_add(1));
            let scope = Survivors::next_scope(survivors);
            let mut tracer = Tracer::new(store, scope);
            in_hand
                .iter()
                .chain(self.signals.emitted.iter().map(|(_, value)| value))
                .for_each(|root| tracer.trace(root));
            self.entities.all_but(entity).chain(self.frames.terms()).for_each(|root| tracer.trace(root));
            self.tier.iter().for_each(|tier| tier.trace(&mut tracer));
            let traced = tracer.finish();
            visited += traced.visited;
            let Term::Map(store) = &mut self.entities[entity] else { continue };
            let (before, store, collector) = (store.len(), Rc::make_mut(store), &mut self.collector);
            store.reclaim(scope.first_young, &|block| traced.marks.get(&block).copied().unwrap_or(0));
            if scope.promotes {
                store.forget_changes();
            }
            collector.done.entries_reclaimed += (before - store.len()) as u64;
            if let (Some(pace), Some((fresh, unmade)), 1) = (collector.pace, young, arrays.len())
                && (survivors.is_some() || !can_delete_keys(self.library, entity, &collector.mentions))
            {
                let sweep =
                    Sweep { entity, scope, traced, before, left: store.len(), next_atom: fresh.max(unmade) };
                (collector.survivors, interval) = Some(pace.after(survivors, &sweep)).unzip();
            }
        }
        let pace = self.collector.pace.filter(|_| !stores.is_empty());
        self.collector.entries_until_due =
            pace.map_or(i64::MAX, |pace| interval.unwrap_or(pace.interval(visited)));
        self.collector.done.count += 1;
        self.collector.done.time += start.elapsed();
    }
}
