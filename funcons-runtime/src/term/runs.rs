//! Sequences that take no room for each term: ranges of integers, repetitions, and the variables of an array.

use super::{Fact, Items, Packed, Row, Term};
use std::cell::OnceCell;

/// A sequence that grows past this length is looked at once for being a run.
pub(super) const LEAST_RUN: usize = 256;

/// The term at `index` of a run, unless that is beyond those that fit in a word.
#[inline]
fn nth(first: &Term, counts: bool, index: usize) -> Option<Term> {
    match first {
        Term::Int(first) if counts => first.checked_add(index as i64).map(Term::Int),
        Term::Packed(first) if counts => first.later_by(index as u64).map(Term::Packed),
        _ => Some(first.clone()),
    }
}

#[inline]
pub(super) fn continues(first: &Term, counts: bool, start: usize, more: &[Term]) -> bool {
    more.iter()
        .zip(start..)
        .all(|(item, index)| nth(first, counts, index).is_some_and(|it| it.is_identical(item)))
}

impl Term {
    /// A value so many times; or with `counts`, so many small integers from it upwards.
    pub(crate) fn run(first: Term, counts: bool, len: usize) -> Term {
        let item = |index| nth(&first, counts, index).unwrap_or_default();
        match len {
            ..=3 => Term::short(len, item),
            LEAST_RUN.. if matches!(first, Term::Int(_) | Term::Const(_)) => {
                Term::Seq(Row::run(first, counts, len).shared())
            }
            _ => Term::from_items((0..len).map(item).collect()),
        }
    }

    /// The concatenation as one run, if one of the two is a long array and they fit together.
    #[inline]
    pub(super) fn continued_array(&self, next: &Term) -> Option<Term> {
        let is_long_array = |terms: &Term| terms.len() >= LEAST_RUN && terms.first_of_array().is_some();
        if !is_long_array(self) && !is_long_array(next) {
            return None;
        }
        let [first, later] = [self, next].map(Term::first_of_array);
        (first?.later_by(self.len() as u64)? == later?)
            .then_some(Term::Packed(first?))
            .map(|first| Term::Seq(Row::run(first, true, self.len() + next.len()).shared()))
    }

    /// `Row::first_of_array`, also for a short sequence that is not stored as a run.
    fn first_of_array(&self) -> Option<Packed> {
        match self {
            Term::Seq(row) if row.len() >= LEAST_RUN || row.as_run().is_some() => row.first_of_array(),
            _ => match self.as_slice() {
                [first @ Term::Packed(packed), others @ ..] => {
                    continues(first, true, 1, others).then_some(*packed)
                }
                _ => None,
            },
        }
    }
}

impl Items {
    /// `items`, of which the last so many are new.
    #[inline]
    pub(super) fn compact(items: Vec<Term>, new: usize) -> Items {
        if (LEAST_RUN..LEAST_RUN + new).contains(&items.len())
            && let first @ (Term::Int(_) | Term::Const(_) | Term::Packed(_)) = &items[0]
            && let Some(counts) =
                [false, true].into_iter().find(|counts| continues(first, *counts, 0, &items))
        {
            return Items::Run { first: first.clone(), counts, expansion: OnceCell::new() };
        }
        Items::Many(items)
    }
}

impl Row {
    pub(super) fn run(first: Term, counts: bool, len: usize) -> Row {
        Row::new(Items::Run { first, counts, expansion: OnceCell::new() }, len, Fact::Values as u8)
    }

    /// Adds `more` if the row is a run that goes on that way.
    #[inline]
    pub(super) fn extend_run(&mut self, more: &[Term]) -> bool {
        let Items::Run { first, counts, expansion } = &self.items else { return false };
        let goes_on = expansion.get().is_none() && continues(first, *counts, self.len(), more);
        if goes_on {
            self.note_extended(more.len());
        }
        goes_on
    }

    /// For a run or a part of one: the first term of the run, whether it counts, and where the part starts.
    #[inline]
    pub(super) fn as_run(&self) -> Option<(&Term, bool, usize)> {
        let (whole, start) =
            if let Items::Slice { of, start } = &self.items { (&**of, *start) } else { (self, 0) };
        if let Items::Run { first, counts, .. } = &whole.items { Some((first, *counts, start)) } else { None }
    }

    /// Whether it is known to be consecutive integers.
    pub(crate) fn is_range(&self) -> bool {
        matches!(self.as_run(), Some((Term::Int(_), true, _)))
    }

    /// The first item, if they are known to be packed values that differ only in their consecutive atoms.
    #[inline]
    pub fn first_of_array(&self) -> Option<Packed> {
        let (Term::Packed(first), true, start) = self.as_run()? else { return None };
        first.later_by(start as u64)
    }

    #[inline]
    pub(super) fn run_item(&self, index: usize) -> Option<Term> {
        self.as_run().and_then(|(first, counts, start)| nth(first, counts, start + index))
    }

    pub(super) fn run_items(&self) -> Vec<Term> {
        (0..self.len()).filter_map(|index| self.run_item(index)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tails_of_a_range_share_one_expansion() {
        let range: Term = (1..=1000).map(Term::Int).collect();
        let tail = range.slice(1..1000).slice(1..999);
        assert!(matches!(&tail, Term::Seq(row) if row.is_range() && !row.is_located()));
        assert!(
            tail.at(0) == Term::Int(3) && tail.slice(996..998) == Term::pair(Term::Int(999), Term::Int(1000))
        );
        assert!(std::ptr::eq(tail.as_slice(), &range.as_slice()[2..]));
    }
}
