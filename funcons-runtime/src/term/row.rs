//! The shared storage behind constructed values, computations and sequences.
//!
//! One row can be viewed as all three, so taking the arguments of a term allocates nothing.

use super::runs::{LEAST_RUN, continues};
use super::{Captured, Frame, Place, Template, Term};
use crate::ir::Id;
use crate::known;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// A head and a sequence of terms.
pub struct Row {
    /// The head, above a byte of facts.
    pub(super) tag: Cell<u32>,
    pub(super) len: u32,
    /// The serial number of the last type that the row passed; see `types`.
    pub passed: Cell<u32>,
    /// The place of a computation or the hint of a type, above a byte of heat.
    note: Cell<u32>,
    /// The address of the first item if that has been noted. Otherwise null.
    pub(super) first: Cell<*const Term>,
    pub items: Items,
}

/// Something known to hold of a row.
#[derive(Clone, Copy)]
pub enum Fact {
    /// All items are values. Unlike the others, this is always set when it holds.
    Values = 1,
    /// All items are ground values.
    Ground = 2,
    /// As a computation, it cannot be rewritten.
    Normal = 4,
    /// As a value, its fields have the types that its constructor declares.
    WellFormed = 8,
    /// Some item is not ground.
    HoldsCode = 16,
    /// Its items are `Items::Instance`. This is always set when it holds.
    Instance = 32,
    /// It is a string as it was made: its items are `Items::Text`, and its head has not been replaced.
    Text = 64,
    /// A collection has traced it, so all its atoms are old.
    Traced = 128,
}

/// A slice of fewer items takes more room than a copy, and is slower to use.
const MOST_COPIED: usize = 6;
const NO_HEAD: u32 = u32::MAX << 8;
/// In the hint of a type: the rest of it is a listing.
const LISTED: u32 = 1 << 15;

/// The facts that hold for every part of a sequence if they hold for the whole.
const HEREDITARY: u8 = Fact::Values as u8 | Fact::Ground as u8;

/// The items of a row that stores them in some other form, once something has asked for a slice.
#[allow(clippy::box_collection, reason = "a thin pointer keeps every row a word smaller")]
pub(super) type Expansion = OnceCell<Box<Vec<Term>>>;

pub(super) const RUN: u8 = 7;

#[repr(u8)]
pub enum Items {
    None,
    One([Term; 1]),
    Two([Term; 2]),
    Three([Term; 3]),
    Many(Vec<Term>),
    /// Part of another row, which is not itself a slice.
    Slice {
        of: Rc<Row>,
        start: usize,
    },
    /// Two sequences one after the other. Expanding empties `parts`.
    Joined {
        parts: RefCell<(Term, Term)>,
        expansion: Expansion,
    },
    /// One immediate term again and again, or with `counts` the integers or the packed atoms from it upwards.
    Run {
        first: Term,
        counts: bool,
        /// Long copies share it.
        expansion: OnceCell<Rc<Expansion>>,
    } = RUN,
    /// Characters. `prefix` holds the first eight bytes, so most comparisons are one instruction.
    Text {
        text: Box<str>,
        prefix: u64,
        expansion: Expansion,
    },
    /// The arguments of a template's root, with `captured` in its slots.
    Instance {
        template: Rc<Template>,
        captured: Captured,
        expansion: Expansion,
    },
    /// The arguments of the outermost of some frames, with the computation `part` in the innermost.
    Opened {
        frame: Rc<Frame>,
        part: Term,
        expansion: Expansion,
    },
}

impl Items {
    /// Those that are stored one by one.
    #[inline(always)]
    fn own(&self) -> Option<&[Term]> {
        match self {
            Items::None => Some(&[]),
            Items::One(items) => Some(items),
            Items::Two(items) => Some(items),
            Items::Three(items) => Some(items),
            Items::Many(items) => Some(items),
            _ => None,
        }
    }
}

impl Row {
    /// A row without a meaningful head. Lengths stay far below 2^32: see `Limits::size`.
    #[inline(always)]
    pub(super) fn new(items: Items, len: usize, facts: u8) -> Row {
        Row {
            tag: Cell::new(NO_HEAD | u32::from(facts)),
            len: u32::try_from(len).unwrap_or(u32::MAX),
            passed: Cell::new(0),
            note: Cell::new(0),
            first: Cell::new(std::ptr::null()),
            items,
        }
    }

    /// A row of items that are stored one by one.
    #[inline(always)]
    pub(super) fn flat(items: Items) -> Row {
        let terms = items.own().unwrap_or_default();
        let (len, values) = (terms.len(), terms.iter().all(Term::is_value));
        Row::new(items, len, u8::from(values))
    }

    pub(super) fn text(text: &str) -> Row {
        Row::of_text(text.into(), text.chars().count())
    }

    #[inline]
    pub(super) fn of_text(text: Box<str>, len: usize) -> Row {
        let mut prefix = [0; 8];
        prefix.iter_mut().zip(text.bytes()).for_each(|(slot, byte)| *slot = byte);
        let items = Items::Text { text, prefix: u64::from_be_bytes(prefix), expansion: OnceCell::new() };
        Row::new(items, len, HEREDITARY | Fact::Text as u8).headed(known::LIST)
    }

    #[inline]
    pub(super) fn headed(self, head: Id) -> Row {
        self.tag.set((head.0 as u32) << 8 | self.tag.get() & 0xff);
        self
    }

    /// A row with `head` and the items of `sequence`, sharing as much as it can.
    pub(super) fn with_head(head: Id, sequence: Term) -> Rc<Row> {
        let mut row = match sequence {
            Term::Empty => return Row::flat(Items::None).headed(head).shared(),
            Term::Seq(row) => row,
            single => return Row::flat(Items::One([single])).headed(head).shared(),
        };
        if row.head() == head {
            return row;
        }
        if let Some(unshared) = Rc::get_mut(&mut row)
            && !matches!(unshared.items, Items::Instance { .. } | Items::Opened { .. })
        {
            unshared.replace_head(head);
            return row;
        }
        let items = match &row.items {
            Items::Two(items) => Items::Two(items.clone()),
            Items::Three(items) => Items::Three(items.clone()),
            Items::Many(items) if items.len() <= MOST_COPIED => Items::Many(items.clone()),
            Items::Slice { of, start } => Items::Slice { of: of.clone(), start: *start },
            Items::Run { first, counts, expansion } => {
                if row.len() >= LEAST_RUN {
                    expansion.get_or_init(Rc::default);
                }
                Items::Run { first: first.clone(), counts: *counts, expansion: expansion.clone() }
            }
            Items::Joined { parts, expansion } if expansion.get().is_none() => {
                Items::Joined { parts: parts.clone(), expansion: OnceCell::new() }
            }
            _ => Items::Slice { of: row.clone(), start: 0 },
        };
        row.part(items, row.len()).headed(head).shared()
    }

    /// Drops what was known of the row as a value or a computation, and keeps what is known of its items.
    fn replace_head(&self, head: Id) {
        self.tag.set((head.0 as u32) << 8 | u32::from(self.hereditary_facts()));
        self.passed.set(self.passed_by_items());
        self.note.set(0);
    }

    /// A row for some of this row's items, which inherits what is known of them all.
    pub(super) fn part(&self, items: Items, len: usize) -> Row {
        let part = Row::new(items, len, self.hereditary_facts());
        part.passed.set(self.passed_by_items());
        part
    }

    pub(super) fn hereditary_facts(&self) -> u8 {
        self.tag.get() as u8 & HEREDITARY
    }

    /// Odd serial numbers are about each item, even ones about the row as a value.
    fn passed_by_items(&self) -> u32 {
        if self.passed.get() % 2 == 1 { self.passed.get() } else { 0 }
    }

    /// Adds `more` at the end of a row that owns its items, or reports that it cannot.
    #[inline]
    pub fn extend(&mut self, more: &[Term]) -> bool {
        match (&mut self.items, more) {
            (Items::Many(items), [one]) if one.is_value() && items.len() + 1 != LEAST_RUN => {
                items.push(one.clone());
                self.first.set(items.as_ptr());
                self.note_extended(1);
                true
            }
            _ => self.extend_run(more) || self.extend_otherwise(more),
        }
    }

    /// After so many values have been added: forgets all but whether the others are values.
    #[inline]
    pub(super) fn note_extended(&mut self, more: usize) {
        self.len += more as u32;
        self.tag.set(NO_HEAD | self.tag.get() & Fact::Values as u32);
        self.passed.set(0);
        self.note.set(0);
    }

    fn extend_otherwise(&mut self, more: &[Term]) -> bool {
        let mut items = match &mut self.items {
            Items::Many(items) => std::mem::take(items),
            Items::Run { .. } => self.run_items(),
            Items::Two(items) => with_room(items),
            Items::Three([Term::Packed(first), others @ ..])
                if let first = Term::Packed(*first)
                    && continues(&first, true, 1, others)
                    && continues(&first, true, 3, more) =>
            {
                *self = Row::run(first, true, 3 + more.len());
                return true;
            }
            Items::Three(items) => with_room(items),
            _ => return false,
        };
        items.extend_from_slice(more);
        let (len, values) = (items.len(), self.knows(Fact::Values) && more.iter().all(Term::is_value));
        *self = Row::new(Items::compact(items, more.len()), len, u8::from(values));
        self.locate_items();
        true
    }

    /// The items as a sequence.
    #[inline]
    pub fn sequence(row: &Rc<Row>) -> Term {
        match row.len {
            0 => Term::Empty,
            1 => row.as_slice()[0].clone(),
            _ => Term::Seq(row.clone()),
        }
    }

    #[inline]
    pub fn head(&self) -> Id {
        Id(self.tag.get() as usize >> 8)
    }

    #[inline(always)]
    pub(crate) fn head_and_facts(&self) -> u32 {
        self.tag.get()
    }

    #[inline]
    pub fn place(&self) -> Place {
        Place(self.note.get() >> 8)
    }

    #[inline]
    pub(super) fn set_place(&self, place: Place) {
        self.note.set(place.0 << 8 | self.note.get() & 0xff);
    }

    /// For a type: a guess at where a machine keeps what it made of it.
    #[inline]
    pub(crate) fn hint(&self) -> usize {
        (self.place().0 & !Place::HINTS) as usize
    }

    pub(crate) fn set_hint(&self, hint: usize) {
        self.set_place(Place(Place::HINTS | if hint < LISTED as usize { hint as u32 } else { 0 }));
    }

    /// For a type: its number, if it is known to be one of those that `Packed` has listed.
    #[inline]
    pub(crate) fn listing(&self) -> Option<usize> {
        self.place().0.checked_sub(Place::HINTS | LISTED).map(|listing| listing as usize)
    }

    pub(crate) fn set_listing(&self, listing: usize) {
        self.set_place(Place(Place::HINTS | LISTED | listing as u32));
    }

    /// How often a higher tier was offered the computation, saturating.
    #[inline]
    pub fn heat(&self) -> u8 {
        self.note.get() as u8
    }

    /// Counts one more offer, and gives the heat.
    #[inline]
    pub fn warm(&self) -> u8 {
        self.note.set(self.note.get() + u32::from(self.heat() < u8::MAX));
        self.heat()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn knows(&self, fact: Fact) -> bool {
        self.tag.get() & fact as u32 != 0
    }

    #[inline]
    pub fn learn(&self, fact: Fact) {
        self.tag.set(self.tag.get() | fact as u32);
    }

    #[inline(always)]
    pub(super) fn shared(self) -> Rc<Row> {
        let row = Rc::new(self);
        row.locate_items();
        row
    }

    /// Notes where the items are, if they are side by side. A shared row never moves, so they stay there.
    #[inline(always)]
    fn locate_items(&self) {
        self.first.set(match &self.items {
            Items::One(items) => items.as_ptr(),
            Items::Two(items) => items.as_ptr(),
            Items::Three(items) => items.as_ptr(),
            Items::Many(items) => items.as_ptr(),
            Items::Slice { of, start } if of.is_located() => of.first.get().wrapping_add(*start),
            _ => return,
        });
    }

    #[inline(always)]
    pub fn is_located(&self) -> bool {
        !self.first.get().is_null()
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        match &self.items {
            Items::Text { text, .. } => Some(text),
            _ => None,
        }
    }

    /// The two halves of a row that is still joined.
    #[inline]
    pub fn halves(&self) -> Option<(Term, Term)> {
        match &self.items {
            Items::Joined { parts, expansion } if expansion.get().is_none() => Some(parts.borrow().clone()),
            _ => None,
        }
    }

    /// All items side by side. The first call on a row that stores them in another form is O(n).
    #[inline]
    pub fn as_slice(&self) -> &[Term] {
        self.located().unwrap_or_else(|| self.find_items())
    }

    #[inline(never)]
    fn find_items(&self) -> &[Term] {
        self.items.own().unwrap_or_else(|| {
            let items = self.expansion();
            assert_eq!(items.len(), self.len());
            self.first.set(items.as_ptr());
            items
        })
    }

    fn expansion(&self) -> &[Term] {
        match &self.items {
            Items::Slice { of, start } => &of.as_slice()[*start..*start + self.len()],
            Items::Joined { parts, expansion } => {
                expansion.get_or_init(|| Box::new(flatten(parts.take(), self.len())))
            }
            Items::Run { expansion, .. } => {
                expansion.get_or_init(Rc::default).get_or_init(|| Box::new(self.run_items()))
            }
            Items::Text { text, expansion, .. } => {
                expansion.get_or_init(|| Box::new(text.chars().map(Term::character).collect()))
            }
            Items::Instance { template, captured, expansion } => {
                expansion.get_or_init(|| Box::new(template.arguments(captured)))
            }
            Items::Opened { frame, part, expansion } => {
                expansion.get_or_init(|| Box::new(frame.root_arguments(part.clone())))
            }
            _ => self.as_slice(),
        }
    }
}

/// Takes the items, into a vector that the next few fit in too.
fn with_room(items: &mut [Term]) -> Vec<Term> {
    let mut all = Vec::with_capacity(items.len() + 3);
    all.extend(items.iter_mut().map(std::mem::take));
    all
}

fn flatten((left, right): (Term, Term), len: usize) -> Vec<Term> {
    let mut items = Vec::with_capacity(len);
    let mut pending = vec![right, left];
    while let Some(part) = pending.pop() {
        match part.halves() {
            Some((left, right)) => pending.extend([right, left]),
            None if let Some(text) = part.as_text() => items.extend(text.chars().map(Term::character)),
            None => items.extend_from_slice(part.as_slice()),
        }
    }
    items
}
