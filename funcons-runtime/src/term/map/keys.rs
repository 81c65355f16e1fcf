//! The keys of a small map, which maps with the same names share: their shape.

use crate::term::Items;
use crate::{Term, known};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::rc::Rc;

/// When there are more shapes than this, they are forgotten. That only costs a miss in each cache.
const MOST_SHARED: usize = 4096;
/// The longest name, in characters.
const LONGEST_NAME: usize = 64;

thread_local! {
    static SHARED: RefCell<FxHashMap<u64, Rc<Keys>>> = RefCell::default();
}

/// Ground values in ascending order.
#[derive(Clone)]
pub struct Keys {
    sorted: Vec<Term>,
    /// Has the `signature` of each key.
    signatures: u64,
    /// The sum of the hashes of the keys, if all are names.
    hash: Option<u64>,
    /// The serial number of the last type that holds every map with these keys; see `types`.
    pub(crate) passed: Cell<u32>,
}

/// A bit that equal keys share. A string is equal to a list of characters in any form, so it goes by its length
/// and its ends.
#[inline]
fn signature(key: &Term) -> u64 {
    let Term::Data(row) = key else { return 1 };
    let (first, last) = match row.as_text() {
        Some(text) => (text.chars().next(), text.chars().next_back()),
        None => (row.get(0).as_character(), row.get(row.len() - 1).as_character()),
    };
    if first.is_none() {
        return 1;
    }
    let code = |character: Option<char>| character.map_or(0, u64::from);
    1 << ((code(first) << 16 ^ code(last) << 8 ^ row.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58)
}

fn hash_of_name(key: &Term) -> Option<u64> {
    let Term::Data(row) = key else { return None };
    let Items::Text { text, prefix, .. } = &row.items else { return None };
    (row.head() == known::LIST && row.len() <= LONGEST_NAME).then_some(())?;
    let whole = text.bytes().skip(8).fold(*prefix, |hash, byte| hash.rotate_left(7) ^ u64::from(byte));
    let mixed = (whole ^ whole >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Some((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9))
}

impl Keys {
    /// The shape with the keys `sorted`.
    pub fn new(sorted: &[Term]) -> Rc<Keys> {
        let hash = sorted.iter().try_fold(0_u64, |sum, key| Some(sum.wrapping_add(hash_of_name(key)?)));
        Keys::shared(hash, sorted.iter(), || sorted.iter().fold(0, |all, key| all | signature(key)))
    }

    fn shared<'k>(
        hash: Option<u64>,
        sorted: impl Iterator<Item = &'k Term> + Clone,
        signatures: impl Fn() -> u64,
    ) -> Rc<Keys> {
        let make = || {
            let sorted = sorted.clone().cloned().collect();
            Rc::new(Keys { sorted, signatures: signatures(), hash, passed: Cell::new(0) })
        };
        let Some(hash) = hash else { return make() };
        let found = SHARED.try_with(|shared| {
            let mut shared = shared.borrow_mut();
            if let Some(known) = shared.get(&hash).filter(|known| known.iter().eq(sorted.clone())) {
                return known.clone();
            }
            if shared.len() >= MOST_SHARED {
                shared.clear();
            }
            shared.entry(hash).insert_entry(make()).get().clone()
        });
        found.unwrap_or_else(|_| make())
    }

    /// Adds `key`, which belongs at `index`.
    pub(super) fn insert(keys: &mut Option<Rc<Keys>>, index: usize, key: Term) {
        let Some(keys) = keys else { return *keys = Some(Keys::new(&[key])) };
        let hash = keys.hash.zip(hash_of_name(&key)).map(|(sum, more)| sum.wrapping_add(more));
        if let (None, Some(own)) = (hash, Rc::get_mut(keys)) {
            (own.signatures, own.hash) = (own.signatures | signature(&key), None);
            own.passed.set(0);
            return own.sorted.insert(index, key);
        }
        let sorted = keys[..index].iter().chain([&key]).chain(&keys[index..]);
        *keys = Keys::shared(hash, sorted, || keys.signatures | signature(&key));
    }

    /// Whether all are known to be short strings.
    #[inline]
    pub fn are_names(&self) -> bool {
        self.hash.is_some()
    }

    #[inline]
    pub fn index_of(&self, key: &Term) -> Option<usize> {
        (self.signatures & signature(key) != 0).then(|| self.binary_search(key).ok())?
    }
}

impl std::ops::Deref for Keys {
    type Target = [Term];

    #[inline(always)]
    fn deref(&self) -> &[Term] {
        &self.sorted
    }
}

impl Ord for Keys {
    fn cmp(&self, other: &Keys) -> Ordering {
        if std::ptr::eq(self, other) { Ordering::Equal } else { self.sorted.cmp(&other.sorted) }
    }
}

impl PartialOrd for Keys {
    fn partial_cmp(&self, other: &Keys) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Keys {
    fn eq(&self, other: &Keys) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Keys {}
