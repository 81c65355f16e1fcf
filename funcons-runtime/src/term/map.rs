//! Persistent maps, ordered by key. Sets and multisets are maps too.

mod contents;
mod finder;
mod keys;

pub(super) use contents::Contents;
pub use contents::MOST_INLINE;
pub use finder::Finder;
pub use keys::Keys;

use super::Term;
use super::atoms::{AtomArray, AtomBlock};
use rpds::RedBlackTreeMap;
use std::cell::Cell;
use std::rc::Rc;

/// Up to this many entries are kept as a shape and a row of values.
pub const MOST_SHAPED: usize = 32;

/// A map from ground values to optional values, where `Term::Empty` is an absent value.
///
/// Cloning shares structure, and updates happen in place where nothing is shared.
#[derive(Clone, Default)]
pub struct Map {
    /// Those of a small map that is not empty.
    pub(super) keys: Option<Rc<Keys>>,
    pub(super) contents: Contents,
    /// Whether `contents` is large, where machine code can see that.
    pub(super) is_large: bool,
    /// For a large map: whether a collection has traced it as it is, so that all its atoms are old.
    pub(crate) is_traced: Cell<bool>,
    /// The serial number of the last type that the map passed; see `types`.
    pub passed: Cell<u32>,
}

#[derive(Clone)]
pub(super) enum Large {
    /// With `passed` as it was before the entry with this key was set.
    Tree(RedBlackTreeMap<Term, Term>, Option<(u32, Term)>),
    Atoms(AtomArray),
    /// The atoms from 1 to this one, with no values: the usual set of used atoms.
    FirstAtoms(u64),
}

const ABSENT: &Term = &Term::Empty;

impl Map {
    /// The map from `keys` to as many `values`.
    #[inline(always)]
    pub fn of(keys: &Rc<Keys>, values: impl ExactSizeIterator<Item = Term>) -> Map {
        match keys.len() {
            1..=MOST_SHAPED => Map::new(Some(keys.clone()), Contents::of(values)),
            _ => keys.iter().cloned().zip(values).collect(),
        }
    }

    #[inline(always)]
    pub(super) fn new(keys: Option<Rc<Keys>>, contents: Contents) -> Map {
        let is_large = contents.large().is_some();
        Map { keys, contents, is_large, is_traced: Cell::new(false), passed: Cell::new(0) }
    }

    fn become_large(&mut self, large: Large) {
        *self = Map::new(None, Contents::Large(Box::new(large)));
    }

    pub fn len(&self) -> usize {
        match self.contents.large() {
            None => self.keys.as_ref().map_or(0, |keys| keys.len()),
            Some(Large::Tree(tree, _)) => tree.size(),
            Some(Large::Atoms(array)) => array.len(),
            Some(Large::FirstAtoms(last)) => *last as usize,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The keys and the values side by side, if the map is small and not empty.
    #[inline(always)]
    pub fn shaped(&self) -> Option<(&Rc<Keys>, &[Term])> {
        self.keys.as_ref().map(|keys| (keys, &self.contents.places()[..keys.len()]))
    }

    /// What `key` is mapped to, or `None` if it is not in the domain.
    #[inline(always)]
    pub fn get(&self, key: &Term) -> Option<&Term> {
        match (self.contents.large(), key) {
            (Some(Large::Atoms(array)), Term::Atom(atom)) => array.get(*atom),
            _ => self.search(key),
        }
    }

    fn search(&self, key: &Term) -> Option<&Term> {
        match (self.contents.large(), key) {
            (None, _) => Some(&self.contents.places()[self.keys.as_ref()?.index_of(key)?]),
            (Some(Large::Tree(tree, _)), _) => tree.get(key),
            (Some(Large::FirstAtoms(last)), Term::Atom(atom)) if (1..=*last).contains(atom) => Some(ABSENT),
            _ => None,
        }
    }

    /// Before its values are changed in place.
    #[inline(always)]
    pub fn forget_passed_tests(&mut self) {
        self.passed.set(0);
        self.is_traced.set(false);
    }

    #[inline(always)]
    fn array_mut(&mut self) -> Option<&mut AtomArray> {
        self.forget_passed_tests();
        if let Large::Atoms(array) = self.contents.large_mut()? { Some(array) } else { None }
    }

    /// The value for an atom, to be changed in place.
    #[inline(always)]
    pub fn value_of_atom_mut(&mut self, atom: u64) -> Option<&mut Term> {
        self.array_mut()?.get_mut(atom)
    }

    /// `insert` for a map that has `last_reserved`. Gives the value that the atom had.
    #[inline(always)]
    pub fn replace_atom(&mut self, atom: u64, value: Term) -> Option<Term> {
        self.array_mut()?.insert(atom, value)
    }

    /// The entries of the 64 atoms around this one, if there are any. Whoever puts a young atom in an old entry has
    /// to tell the collector, and whoever adds entries has to call `count_added`.
    #[inline]
    pub fn block_mut(&mut self, atom: u64) -> Option<&mut AtomBlock> {
        self.array_mut()?.block_mut(atom)
    }

    /// Starts to note which blocks move, under a `token` that has not been used before.
    pub fn watch_blocks(&self, token: u64) {
        if let Some(Large::Atoms(array)) = self.contents.large() {
            array.watch(token);
        }
    }

    /// The first atom whose block may have moved, grown or been shared since `watch_blocks` with this token.
    pub fn first_moved(&self, token: u64) -> u64 {
        if let Some(Large::Atoms(array)) = self.contents.large() { array.first_moved(token) } else { 0 }
    }

    pub fn count_added(&mut self, entries: usize) {
        self.array_mut().into_iter().for_each(|array| array.count_added(entries));
    }

    #[inline(always)]
    pub fn contains(&self, key: &Term) -> bool {
        self.get(key).is_some()
    }

    /// The only key whose entry may not have the type with this serial number, if that is known.
    pub(crate) fn changed_since(&self, serial: u32) -> Option<&Term> {
        match self.contents.large()? {
            Large::Tree(_, Some((passed, key))) if *passed == serial => Some(key),
            _ => None,
        }
    }

    /// Maps `key` to `value`, which is `Term::Empty` for an element of a set.
    #[inline(always)]
    pub fn insert(&mut self, key: Term, value: Term) {
        let passed = self.passed.take();
        self.is_traced.set(false);
        match (self.contents.large_mut(), &key) {
            (Some(Large::Atoms(array)), Term::Atom(atom)) => {
                array.insert(*atom, value).into_iter().for_each(Term::discard);
            }
            (Some(Large::FirstAtoms(last)), Term::Atom(atom))
                if value.is_empty() && (1..=*last + 1).contains(atom) =>
            {
                *last = (*last).max(*atom);
            }
            _ => return self.insert_slowly(key, value, passed),
        }
        // The key is an atom, so there is nothing to free.
        std::mem::forget(key);
    }

    fn insert_slowly(&mut self, key: Term, value: Term, passed: u32) {
        match (self.contents.large_mut(), &key) {
            (None, Term::Atom(1)) if self.keys.is_none() && value.is_empty() => {
                self.become_large(Large::FirstAtoms(1));
            }
            (None, Term::Atom(_)) if self.keys.is_none() => self.become_array_with(key, value),
            (Some(Large::FirstAtoms(_)), Term::Atom(_)) => self.become_array_with(key, value),
            (None, _) => match self.keys.as_ref().map_or(Err(0), |keys| keys.binary_search(&key)) {
                Ok(index) => self.contents.places_mut()[index] = value,
                Err(index) if self.len() < MOST_SHAPED => {
                    self.contents.insert(self.len(), index, value);
                    Keys::insert(&mut self.keys, index, key);
                }
                Err(_) => self.become_tree_with(key, value),
            },
            (Some(Large::Tree(tree, before)), _) => {
                *before = (passed != 0).then(|| (passed, key.clone()));
                tree.insert_mut(key, value);
            }
            _ => self.become_tree_with(key, value),
        }
    }

    fn become_tree_with(&mut self, key: Term, value: Term) {
        let mut tree: RedBlackTreeMap<_, _> = self.iter().map(|(k, v)| (k, v.clone())).collect();
        if let Some(Large::Atoms(array)) = self.contents.large()
            && array.greatest() > 0
            && array.get(array.greatest()).is_none()
        {
            tree.insert_mut(Term::Atom(array.greatest()), Term::Empty);
        }
        tree.insert_mut(key, value);
        self.become_large(Large::Tree(tree, None));
    }

    fn become_array_with(&mut self, key: Term, value: Term) {
        self.become_array();
        self.insert(key, value);
    }

    /// Changes the representation of a map that has no keys, or the first atoms.
    fn become_array(&mut self) {
        let mut array = AtomArray::default();
        (1..=self.len() as u64).for_each(|atom| drop(array.insert(atom, Term::Empty)));
        self.become_large(Large::Atoms(array));
    }

    pub fn remove(&mut self, key: &Term) {
        match (self.contents.large_mut(), key) {
            (None, _) => {
                let Some((keys, index)) = self.keys.as_ref().and_then(|it| Some((it, it.index_of(key)?)))
                else {
                    return;
                };
                let others = |all: &[Term]| [&all[..index], &all[index + 1..keys.len()]].concat();
                self.contents = Contents::of(others(self.contents.places()).into_iter());
                self.keys = (keys.len() > 1).then(|| Keys::new(&others(keys)));
            }
            (Some(Large::Tree(tree, _)), _) => drop(tree.remove_mut(key)),
            (Some(Large::Atoms(array)), Term::Atom(atom)) => array.remove(*atom),
            (Some(Large::FirstAtoms(_)), Term::Atom(_)) => {
                self.become_array();
                self.remove(key);
            }
            _ => {}
        }
    }

    /// The entries in ascending order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (Term, &Term)> {
        let small =
            self.keys.as_ref().map_or(&[][..], |keys| keys).iter().cloned().zip(self.contents.places());
        small.chain(self.contents.large().into_iter().flat_map(Large::iter))
    }

    /// A copy that can take so many more entries without growing.
    fn with_room(&self, more: usize) -> Map {
        let copy = Map::new(self.keys.clone(), self.contents.with_room(more));
        copy.passed.set(self.passed.get());
        copy
    }

    /// The keys in ascending order.
    pub fn keys(&self) -> impl Iterator<Item = Term> {
        self.iter().map(|(key, _)| key)
    }

    /// The entries of `above`, and those of `below` for other keys.
    pub fn overriding(above: &Rc<Map>, below: &Rc<Map>) -> Rc<Map> {
        if above.is_empty() {
            return below.clone();
        }
        // An array also knows of atoms that are taken without an entry.
        let must_stay = matches!(below.contents.large(), Some(Large::Atoms(_)));
        if below.is_empty() && !must_stay {
            return above.clone();
        }
        let mut result;
        if must_stay || above.len() <= below.len() {
            result = below.with_room(above.len());
            above.iter().for_each(|(key, value)| result.insert(key, value.clone()));
        } else {
            result = above.with_room(below.len());
            let missing = below.iter().filter(|(key, _)| !above.contains(key));
            missing.for_each(|(key, value)| result.insert(key, value.clone()));
        }
        if above.passed == below.passed {
            result.passed.set(above.passed.get());
        }
        Rc::new(result)
    }

    /// The number of the atom after the greatest one among the keys. O(1) when all keys are atoms.
    #[inline(always)]
    pub fn fresh_atom(&self) -> Option<u64> {
        match self.contents.large() {
            Some(Large::Atoms(array)) => array.greatest(),
            Some(Large::FirstAtoms(last)) => *last,
            _ => self.greatest_atom(),
        }
        .checked_add(1)
    }

    #[inline(never)]
    fn greatest_atom(&self) -> u64 {
        self.keys().fold(0, |last, key| if let Term::Atom(atom) = key { atom } else { last })
    }

    /// Takes a fresh atom without giving it an entry, in a map that no entry is ever removed from.
    #[inline(always)]
    pub fn reserve(&mut self, atom: u64) {
        match self.contents.large_mut() {
            Some(Large::Atoms(array)) => array.reserve(atom),
            Some(Large::FirstAtoms(_)) => self.become_array_with(Term::Atom(atom), Term::Empty),
            _ => self.insert(Term::Atom(atom), Term::Empty),
        }
    }

    /// The greatest atom that is held or reserved, if `reserve` only has to count.
    #[inline]
    pub fn last_reserved(&self) -> Option<u64> {
        if let Large::Atoms(array) = self.contents.large()? { Some(array.greatest()) } else { None }
    }

    /// The last of the atoms from 1 on, if the map is known to be the set of those. Raising it adds more.
    #[inline]
    pub fn last_of_first_atoms(&mut self) -> Option<&mut u64> {
        self.passed.set(0);
        if let Large::FirstAtoms(last) = self.contents.large_mut()? { Some(last) } else { None }
    }

    /// Whether the representation guarantees that all keys are atoms.
    pub fn is_keyed_by_atoms(&self) -> bool {
        matches!(self.contents.large(), Some(Large::Atoms(_) | Large::FirstAtoms(_)))
    }

    /// Drops the entries for the atoms from `first` on that `keep` rejects: `keep(n)` has a bit for each of the 64 from `64 * n`.
    /// The greatest of them only loses its value, so no atom is ever fresh that would not have been.
    pub(crate) fn reclaim(&mut self, first: u64, keep: &impl Fn(u64) -> u64) {
        if let Some(array) = self.array_mut() {
            array.reclaim(first, keep);
        }
    }

    /// The entries of the 64 atoms around this one, if there are any.
    #[inline(always)]
    pub(crate) fn block(&self, atom: u64) -> Option<&AtomBlock> {
        if let Large::Atoms(array) = self.contents.large()? { array.leaf(atom) } else { None }
    }

    /// Once all the atoms that old entries lead to are old.
    pub(crate) fn forget_changes(&mut self) {
        self.array_mut().into_iter().for_each(AtomArray::forget_changes);
    }

    /// Visits at least those values of atoms below `end` that have been set since `forget_changes`.
    pub(crate) fn visit_changed(&self, end: u64, mut visit: impl FnMut(&Term)) {
        if let Some(Large::Atoms(array)) = self.contents.large() {
            array.visit_changed(end, &mut visit);
        }
    }
}

impl Large {
    fn iter(&self) -> Box<dyn Iterator<Item = (Term, &Term)> + '_> {
        match self {
            Large::Tree(tree, _) => Box::new(tree.iter().map(|(key, value)| (key.clone(), value))),
            Large::Atoms(array) => Box::new(array.iter().map(|(atom, value)| (Term::Atom(atom), value))),
            Large::FirstAtoms(last) => Box::new((1..=*last).map(|atom| (Term::Atom(atom), ABSENT))),
        }
    }
}

impl FromIterator<(Term, Term)> for Map {
    /// Later entries replace earlier ones.
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(entries: I) -> Map {
        let mut map = Map::default();
        entries.into_iter().for_each(|(key, value)| map.insert(key, value));
        map
    }
}
