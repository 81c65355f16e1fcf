//! When to collect, and how much. None of it can change what is reachable.

use super::tracer::{Scope, Traced};
use crate::ir::Entity;

/// How often a machine collects.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Pace {
    /// Seldom enough for the cost of each entry to be small, and often enough for garbage to stay in the caches.
    Thrifty,
    /// As often as is bearable, to bring out faults.
    Eager,
}

/// After so many minor collections that find next to nothing, the entries pile up until a major one. They may all
/// hang from an old entry that is dead, or else the program is building something that lasts.
const MOST_VAIN_COLLECTIONS: u32 = 6;
const MOST_DOUBLINGS: u32 = 2;

/// What is left of a store after a collection.
#[derive(Clone, Copy)]
pub(super) struct Survivors {
    pub entity: Entity,
    pub first_young: u64,
    /// When the store has this many entries, the old ones are looked at too.
    major_at: usize,
    left: usize,
    vain: u32,
    /// The least interval is doubled this often, once for each major collection that has found much to be dead.
    doublings: u32,
    /// A few survivors are better left young. Once the end of a queue is old, all that follows it survives.
    next_minor_promotes: bool,
    next_major_promotes: bool,
}

/// What one collection has done.
pub(super) struct Sweep {
    pub entity: Entity,
    pub scope: Scope,
    pub traced: Traced,
    /// The numbers of entries.
    pub before: usize,
    pub left: usize,
    /// No term can hold this atom or a later one.
    pub next_atom: u64,
}

impl Survivors {
    pub fn next_scope(last: Option<Survivors>) -> Scope {
        match last {
            Some(it) if it.left < it.major_at && it.vain < MOST_VAIN_COLLECTIONS => {
                Scope { first_young: it.first_young, promotes: it.next_minor_promotes }
            }
            _ => Scope { first_young: 0, promotes: last.is_none_or(|it| it.next_major_promotes) },
        }
    }
}

impl Pace {
    /// How many entries are made before the next collection, if that will visit so many terms again.
    pub(super) fn interval(self, visited: u64) -> i64 {
        let entries = match self {
            Pace::Thrifty => (visited / 4).max(1 << 11),
            Pace::Eager => 1 + visited / 256,
        };
        i64::try_from(entries).unwrap_or(i64::MAX)
    }

    /// How many old entries are added before a major collection, if the last one left and visited so many.
    fn growth(self, entries: usize, visited: u64) -> usize {
        match self {
            Pace::Thrifty => entries.max(visited as usize / 8).max(1 << 15),
            Pace::Eager => 8 + entries / 4,
        }
    }

    /// The most terms that are worth visiting again at each collection.
    fn few_terms(self) -> u64 {
        match self {
            Pace::Thrifty => 1 << 11,
            Pace::Eager => 16,
        }
    }

    /// Gives the interval to the next collection too.
    pub(super) fn after(self, last: Option<Survivors>, sweep: &Sweep) -> (Survivors, i64) {
        let Sweep { entity, scope, before, left, traced: Traced { visited, marked, .. }, .. } = *sweep;
        let first_young = last.filter(|_| !scope.promotes).map_or(sweep.next_atom, |it| it.first_young);
        let reclaimed = before - left;
        let Some(last) = last.filter(|_| scope.first_young > 0) else {
            let next = Survivors {
                entity,
                first_young,
                major_at: left + self.growth(left, visited),
                left,
                vain: 0,
                doublings: last
                    .map_or(0, |it| (it.doublings + u32::from(reclaimed > left / 2)).min(MOST_DOUBLINGS)),
                next_minor_promotes: false,
                next_major_promotes: reclaimed < left / 2,
            };
            return (next, self.interval(0) << next.doublings);
        };
        let vain = if 16 * reclaimed < before.saturating_sub(last.left) { last.vain + 1 } else { 0 };
        // What is promoted is not visited by the next collection.
        let again = visited.saturating_sub(8 * marked);
        let next_minor_promotes =
            if scope.promotes { 4 * marked } else { visited } > self.few_terms() << last.doublings;
        let until_major = if vain == MOST_VAIN_COLLECTIONS { last.major_at.saturating_sub(left) } else { 0 };
        let next = Survivors { first_young, left, vain, next_minor_promotes, ..last };
        (next, self.interval(again).max(self.interval(0) << last.doublings).max(until_major as i64))
    }
}
