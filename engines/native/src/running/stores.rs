//! What lets code make atoms without a call, and the places of each entity's entries.

use super::places::Places;
use funcons_runtime::ir::Entity;
use funcons_runtime::term::unshared;
use funcons_runtime::{Machine, Term};

#[derive(Default)]
pub struct Stores {
    /// While `atom` is below `atom_limit`, code makes a new atom for the counted store by adding one.
    pub atom: u64,
    pub atom_limit: u64,
    /// With that, the counted set has the atoms up to the greater of this and `atom`.
    pub used: u64,
    /// A store, and the set that its atoms are put in too.
    counted: Option<(Entity, Entity)>,
    atom_at_start: u64,
    /// By entity.
    places: Vec<Option<Box<Places>>>,
}

impl Stores {
    /// Their address never changes.
    pub fn places_of(&mut self, entity: Entity) -> &mut Places {
        self.places.resize_with(self.places.len().max(entity.0 + 1), || None);
        self.places[entity.0].get_or_insert_with(|| Places::new(entity))
    }

    pub fn all_places(&mut self) -> impl Iterator<Item = &mut Places> {
        self.places.iter_mut().flatten().map(Box::as_mut)
    }

    /// Whether code may count these itself. The first pair that is asked about is the one.
    pub fn counts(&mut self, store: Entity, set: Entity) -> bool {
        store != set && *self.counted.get_or_insert((store, set)) == (store, set)
    }

    pub fn counted(&self) -> Option<(Entity, Entity)> {
        self.counted
    }

    /// Lets code count, if the next atom of the store has never been fresh and the set has all before it.
    pub fn start_counting(&mut self, machine: &mut Machine) {
        (self.atom, self.atom_limit) = (0, 0);
        let Some((store, set)) = self.counted else { return };
        let Term::Map(entries) = &machine.entities[store] else { return };
        let Some(atom) =
            entries.last_reserved().filter(|atom| *atom >= machine.collector.greatest_made(store))
        else {
            return;
        };
        if let Term::Set(atoms) = &mut machine.entities[set]
            && let Some(&mut used) = unshared(atoms).last_of_first_atoms()
            && (atom..1 << 61).contains(&used)
        {
            (self.atom, self.atom_at_start, self.used, self.atom_limit) = (atom, atom, used, 1 << 62);
        }
    }

    /// Tells the entities of the atoms and the entries that code has made.
    pub fn finish_counting(&mut self, machine: &mut Machine) {
        self.all_places().for_each(|places| places.report_added(machine));
        let Some((store, set)) = self.counted.filter(|_| std::mem::take(&mut self.atom_limit) != 0) else {
            return;
        };
        if let (Term::Map(entries), true) = (&mut machine.entities[store], self.atom > self.atom_at_start) {
            unshared(entries).reserve(self.atom);
            machine.collector.note_fresh(store, self.atom);
        }
        if let Term::Set(atoms) = &mut machine.entities[set]
            && let Some(last) = unshared(atoms).last_of_first_atoms()
        {
            *last = self.used.max(self.atom);
        }
    }

    /// Whether an entry for this atom leaves the count as it is.
    #[inline(always)]
    pub fn is_within_count(&self, entity: Entity, atom: u64) -> bool {
        self.counted.is_none_or(|(store, _)| store != entity) || (self.atom_limit != 0 && atom <= self.atom)
    }
}
