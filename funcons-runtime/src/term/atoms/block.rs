//! The entries of 64 consecutive atoms.

use super::{WIDTH, indexes};
use crate::Term;
use std::cell::Cell;

/// The values of just those atoms that are present. Most atoms of a run never get an entry.
#[derive(Clone, Default)]
pub struct AtomBlock {
    pub(super) present: u64,
    pub(super) values: Vec<Term>,
    /// Those that may have been set since changes were last forgotten. If there are any, the array knows that.
    pub(super) changed: u64,
    /// Those that a collection has reached. It takes them out again before it ends.
    pub(crate) marks: Cell<u64>,
}

impl AtomBlock {
    /// Where the value for `index` is, or would go.
    #[inline(always)]
    pub(super) fn position(&self, index: usize) -> usize {
        match self.present {
            u64::MAX => index,
            present if present >> index <= 1 => self.values.len() - (present >> index) as usize,
            present => (present & ((1 << index) - 1)).count_ones() as usize,
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Option<&Term> {
        if self.present >> index & 1 == 1 { self.values.get(self.position(index)) } else { None }
    }

    pub(crate) fn values(&self) -> &[Term] {
        &self.values
    }

    /// A bit for each atom that has an entry, and their values in ascending order.
    #[inline(always)]
    pub fn entries_mut(&mut self) -> (u64, &mut [Term]) {
        (self.present, &mut self.values)
    }

    /// Adds the entry of an atom that has none.
    #[inline(always)]
    pub fn add(&mut self, atom: u64, value: Term) {
        let index = atom as usize % WIDTH;
        let mut later = self.present >> index;
        self.present |= 1 << index;
        self.values.push(value);
        // Entries come nearly in order.
        let mut position = self.values.len() - 1;
        while later != 0 {
            self.values.swap(position - 1, position);
            (later, position) = (later & (later - 1), position - 1);
        }
    }

    /// Notes that the atom's entry has been set, unless the array has to be told: see `Map::value_of_atom_mut`.
    #[inline(always)]
    pub fn try_to_note_change(&mut self, atom: u64) -> bool {
        let is_known = self.changed != 0;
        self.changed |= u64::from(is_known) << (atom % WIDTH as u64);
        is_known
    }

    pub(super) fn remove_all(&mut self, unwanted: u64) {
        let mut kept = Vec::with_capacity((self.present & !unwanted).count_ones() as usize);
        for (value, index) in self.values.drain(..).zip(indexes(self.present)) {
            if unwanted >> index & 1 == 0 { kept.push(value) } else { value.discard() }
        }
        (self.values, self.present) = (kept, self.present & !unwanted);
    }
}

impl Drop for AtomBlock {
    fn drop(&mut self) {
        Term::discard_all(&mut self.values);
    }
}
