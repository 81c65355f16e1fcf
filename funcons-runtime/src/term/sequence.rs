//! Terms as sequences. Joining, head and tail are O(1), amortised; so is indexing.

use super::Term;
use super::row::{Fact, Items, Row};
use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

/// Up to this many items are copied rather than shared.
const SHORT: usize = 8;
/// An item deeper than this in a joined row is a sign of random access, which wants a flat row.
const MOST_DESCENTS: usize = 4;
/// So is being asked this often for an item that is not at one of its ends.
const MOST_INNER_ACCESSES: u8 = 32;
/// Texts are copied into one up to this many bytes, so that a string which grows takes little room.
const MOST_COPIED_TEXT: usize = 192;

impl Term {
    /// The number of terms in the sequence.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Term::Empty => 0,
            Term::Seq(row) => row.len(),
            _ => 1,
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self, Term::Empty)
    }

    /// The terms of the sequence side by side.
    #[inline]
    pub fn as_slice(&self) -> &[Term] {
        match self {
            Term::Empty => &[],
            Term::Seq(row) => row.as_slice(),
            single => std::slice::from_ref(single),
        }
    }

    /// The term at `index`, which is less than the length.
    #[inline]
    pub fn at(&self, index: usize) -> Term {
        match self {
            Term::Seq(row) => row.get(index),
            single => single.clone(),
        }
    }

    /// The terms in `range`, which lies within the sequence.
    pub fn slice(&self, range: Range<usize>) -> Term {
        match self {
            _ if range.is_empty() => Term::Empty,
            Term::Seq(row) => Row::slice(row, range),
            single => single.clone(),
        }
    }

    /// The sequence of two single terms.
    #[inline]
    pub fn pair(first: Term, second: Term) -> Term {
        Term::Seq(Row::flat(Items::Two([first, second])).shared())
    }

    /// The sequence of `items`, which are single terms.
    pub fn from_items(mut items: Vec<Term>) -> Term {
        if items.len() > 3 {
            return Term::Seq(Row::flat(Items::Many(items)).shared());
        }
        Term::short(items.len(), |index| std::mem::take(&mut items[index]))
    }

    /// The sequence of at most three single terms.
    #[inline]
    pub fn short(len: usize, mut item: impl FnMut(usize) -> Term) -> Term {
        match len {
            0 => Term::Empty,
            1 => item(0),
            2 => Term::pair(item(0), item(1)),
            _ => Term::Seq(Row::flat(Items::Three([item(0), item(1), item(2)])).shared()),
        }
    }

    /// The concatenation of `parts`, each of which is a sequence.
    #[inline]
    pub fn sequence<const N: usize>(mut parts: [Term; N]) -> Term {
        Term::concat(&mut parts)
    }

    /// The concatenation of `parts`, which it takes, leaving empty sequences.
    pub fn concat(parts: &mut [Term]) -> Term {
        if parts.len() <= 3 && parts.iter().all(|part| part.len() == 1) {
            return Term::short(parts.len(), |index| std::mem::take(&mut parts[index]));
        }
        // Single terms before a long sequence are gathered first, so that the long one stays whole.
        parts.iter_mut().fold(Term::Empty, |all, part| all.followed_by(std::mem::take(part)))
    }

    /// The concatenation of two sequences.
    pub fn followed_by(mut self, next: Term) -> Term {
        let (front, back) = (self.len(), next.len());
        if front == 0 {
            return next;
        }
        if back == 0 {
            return self;
        }
        if let Some(text) = self.with_more_text(&next) {
            return text;
        }
        if front + back <= 3 {
            return Term::short(front + back, |i| if i < front { self.at(i) } else { next.at(i - front) });
        }
        if back <= SHORT && front > 1 {
            if let Term::Seq(row) = &mut self
                && Rc::get_mut(row).is_some_and(|row| row.extend(next.as_slice()))
            {
                return self;
            }
            if front <= SHORT {
                return Term::from_items([self.as_slice(), next.as_slice()].concat());
            }
        }
        self.continued_array(&next).unwrap_or_else(|| self.joined(next))
    }

    #[inline]
    pub(super) fn as_text(&self) -> Option<&str> {
        if let Term::Seq(row) = self { row.as_text() } else { None }
    }

    /// The characters of a text or of a very short sequence, which are put in the `buffer`.
    #[inline]
    fn as_characters<'t>(&'t self, buffer: &'t mut [u8; 12]) -> Option<&'t str> {
        let items = match self {
            Term::Seq(row) if let Some(text) = row.as_text() => return Some(text),
            Term::Seq(row) if row.len() > 3 || !row.is_located() => return None,
            _ => self.as_slice(),
        };
        let mut len = 0;
        for item in items {
            let Term::Char(point) = item else { return None };
            len += char::from_u32(*point as u32)?.encode_utf8(&mut buffer[len..]).len();
        }
        str::from_utf8(&buffer[..len]).ok()
    }

    /// The concatenation, if a little text comes after text.
    #[inline]
    fn with_more_text(&self, next: &Term) -> Option<Term> {
        let (mut buffer, mut own_buffer) = ([0; _], [0; _]);
        let more = next.as_characters(&mut buffer)?;
        let mut longer = |terms: &Term| {
            let text = terms
                .as_characters(&mut own_buffer)
                .filter(|it| it.len() + more.len() <= MOST_COPIED_TEXT)?;
            let mut both = String::with_capacity(text.len() + more.len());
            both.extend([text, more]);
            Some(Term::Seq(Rc::new(Row::of_text(both.into(), terms.len() + next.len()))))
        };
        match self.halves() {
            Some((left, right)) => longer(&right).map(|right| left.joined(right)),
            None if self.len() + next.len() <= 3 && self.as_text().or(next.as_text()).is_none() => None,
            // A list of characters grows at its front, and is taken apart there.
            None if self.len() == 1 && next.len() > SHORT => None,
            None => longer(self),
        }
    }

    fn joined(self, next: Term) -> Term {
        Term::Seq(Rc::new(self.joined_row(next)))
    }

    #[inline(always)]
    pub(super) fn joined_row(self, next: Term) -> Row {
        let (front, back) = (self.len(), next.len());
        let facts = self.hereditary_facts() & next.hereditary_facts();
        let items = Items::Joined { parts: RefCell::new((self, next)), expansion: OnceCell::new() };
        Row::new(items, front + back, facts)
    }

    /// The sequence with the term at `index` replaced by the sequence `replacement`.
    pub fn replaced(&self, index: usize, replacement: Term) -> Term {
        let len = self.len();
        if len <= 3 && replacement.len() == 1 {
            let mut replacement = replacement;
            return Term::short(
                len,
                |i| if i == index { std::mem::take(&mut replacement) } else { self.at(i) },
            );
        }
        self.slice(0..index).followed_by(replacement).followed_by(self.slice(index + 1..len))
    }

    /// The index of the first computation at or after `from`.
    pub fn first_computation(&self, from: usize) -> Option<usize> {
        let (mut rest, mut offset) = (self.clone(), 0);
        while !rest.is_values() {
            let Some((left, right)) = rest.halves().filter(|(left, _)| left.halves().is_none()) else {
                let skipped = from.saturating_sub(offset);
                let found = rest.as_slice().iter().skip(skipped).position(|item| !item.is_value())?;
                return Some(offset + skipped + found);
            };
            if let Some(found) = left.first_computation(from.saturating_sub(offset)) {
                return Some(offset + found);
            }
            offset += left.len();
            rest = right;
        }
        None
    }

    /// The index of the last computation before `end`.
    pub fn last_computation(&self, end: usize) -> Option<usize> {
        if self.is_values() { None } else { self.as_slice()[..end].iter().rposition(|item| !item.is_value()) }
    }

    #[inline]
    pub fn halves(&self) -> Option<(Term, Term)> {
        match self {
            Term::Seq(row) => row.halves(),
            _ => None,
        }
    }

    #[inline(always)]
    fn hereditary_facts(&self) -> u8 {
        match self {
            Term::Seq(row) => row.hereditary_facts(),
            Term::App(_) => 0,
            Term::Int(_) | Term::Char(_) | Term::Double(_) => Fact::Values as u8 | Fact::Ground as u8,
            _ => Fact::Values as u8,
        }
    }
}

impl Row {
    /// The item at `index`, which is less than the length.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Term {
        match (self.located(), &self.items) {
            (Some(items), _) => items[index].clone(),
            (_, Items::Run { first: Term::Packed(first), counts: true, .. })
                if let Some(item) = first.later_by(index as u64) =>
            {
                Term::Packed(item)
            }
            _ => self.get_indirectly(index),
        }
    }

    fn get_indirectly(&self, index: usize) -> Term {
        if index == 0 {
            if let Items::Joined { parts, .. } = &self.items
                && let (first, _) = &*parts.borrow()
                && first.is_value()
            {
                return first.clone();
            }
            self.lean_right();
        }
        let is_an_array = matches!(self.items, Items::Joined { .. })
            && index > SHORT
            && index + 1 < self.len()
            && self.warm() > MOST_INNER_ACCESSES;
        let found = if is_an_array { None } else { self.descend(index, MOST_DESCENTS) };
        found.unwrap_or_else(|| self.as_slice()[index].clone())
    }

    fn descend(&self, index: usize, descents: usize) -> Option<Term> {
        let Items::Joined { parts, expansion } = &self.items else {
            return Some(match self.as_text() {
                Some(ascii) if ascii.len() == self.len() && self.len() > 2 * SHORT => {
                    Term::Char(ascii.as_bytes()[index].into())
                }
                _ => self.run_item(index).unwrap_or_else(|| self.as_slice()[index].clone()),
            });
        };
        if let Some(items) = expansion.get() {
            return Some(items[index].clone());
        }
        let (left, right) = &*parts.borrow();
        let (part, index) = if index < left.len() { (left, index) } else { (right, index - left.len()) };
        match part {
            Term::Seq(row) => row.descend(index, descents.checked_sub(1)?),
            single => Some(single.clone()),
        }
    }

    /// Rotates a joined row until its left half is flat, so that a queue is never flattened whole.
    fn lean_right(&self) {
        let Items::Joined { parts, .. } = &self.items else { return };
        loop {
            let Some((first, second)) = parts.borrow().0.halves() else { return };
            let (_, right) = parts.take();
            parts.replace((first, second.followed_by(right)));
        }
    }

    /// The items in `range`, which is not empty.
    pub fn slice(row: &Rc<Row>, range: Range<usize>) -> Term {
        Row::slice_within(row, range, MOST_DESCENTS)
    }

    fn slice_within(row: &Rc<Row>, range: Range<usize>, descents: usize) -> Term {
        let len = range.len();
        if len == row.len() {
            return Row::sequence(row);
        }
        if len == 1 {
            return row.get(range.start);
        }
        if range.end == row.len() && range.start <= SHORT {
            row.lean_right();
        }
        if let Some((left, right)) = row.halves() {
            let split = left.len();
            if let (Some(start), Term::Seq(right)) = (range.start.checked_sub(split), &right)
                && (start <= SHORT || descents > 0)
            {
                return Row::slice_within(right, start..start + len, descents.saturating_sub(1));
            }
            if range.end == row.len() && range.start < split && left.halves().is_none() {
                return left.slice(range.start..split).followed_by(right);
            }
            if range.start == 0 && range.end <= split && (range.end == split || left.halves().is_none()) {
                return left.slice(range);
            }
        }
        // The parts of a run share its expansion, if that is ever needed.
        if len <= 3 {
            return Term::short(len, |index| {
                row.run_item(range.start + index)
                    .unwrap_or_else(|| row.as_slice()[range.start + index].clone())
            });
        }
        let items = if row.as_run().is_some() { &[] } else { &row.as_slice()[range.clone()] };
        let (of, start) = match &row.items {
            Items::Slice { of, start } => (of.clone(), start + range.start),
            _ => (row.clone(), range.start),
        };
        let part = row.part(Items::Slice { of, start }, len);
        if !part.knows(Fact::Values) && items.iter().all(Term::is_value) {
            part.learn(Fact::Values);
        }
        Term::Seq(part.shared())
    }
}

impl FromIterator<Term> for Term {
    /// The concatenation of sequences.
    fn from_iter<I: IntoIterator<Item = Term>>(parts: I) -> Term {
        parts.into_iter().fold(Term::Empty, Term::followed_by)
    }
}
