//! Values that fit in a word: a constructor applied to an atom and a constant or a type, as variables are.
//!
//! A type with arguments stands in the word as its number in a table of the thread. Only a type that has been
//! listed is packed, so a packed value can equal one that has a row.

use super::{Row, Term};
use crate::Library;
use crate::ir::Id;
use std::cell::RefCell;

/// The constructor, above the number of the second field, above the atom.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Packed(u64);

const MOST_LISTED: usize = 1 << 10;
/// The most types that a listed one is made of, itself included.
const MOST_PARTS: usize = 12;

thread_local! {
    /// None is ever removed or moved. They hold nothing but types, so all that they remember is true in any library.
    static LISTED: RefCell<Vec<Term>> = RefCell::new(Vec::with_capacity(MOST_LISTED));
}

impl Packed {
    pub const ID_BITS: u32 = 13;
    /// Machine code can make 2^32 atoms in a minute.
    pub const ATOM_BITS: u32 = 64 - 2 * Packed::ID_BITS;
    pub const HEAD_SHIFT: u32 = 64 - Packed::ID_BITS;
    /// The numbers of second fields below this are the ids of constants.
    pub const FIRST_LISTED: usize = (1 << Packed::ID_BITS) - MOST_LISTED;

    #[inline]
    pub fn new(head: Id, atom: u64, second: &Term) -> Option<Packed> {
        let second = match second {
            Term::Const(Id(constant @ ..Packed::FIRST_LISTED)) => *constant,
            Term::Data(ty) => Packed::FIRST_LISTED + ty.listing()?,
            _ => return None,
        };
        (head.0 >> Packed::ID_BITS == 0 && atom >> Packed::ATOM_BITS == 0).then_some(Packed(
            (head.0 as u64) << Packed::HEAD_SHIFT | (second as u64) << Packed::ATOM_BITS | atom,
        ))
    }

    /// The constructor and the second field together.
    #[inline]
    pub fn outline(self) -> u64 {
        self.0 >> Packed::ATOM_BITS
    }

    #[inline]
    pub fn head(self) -> Id {
        Id((self.0 >> Packed::HEAD_SHIFT) as usize)
    }

    #[inline]
    pub fn atom(self) -> u64 {
        self.0 % (1 << Packed::ATOM_BITS)
    }

    /// The same with a later atom, if that fits.
    #[inline]
    pub fn later_by(self, atoms: u64) -> Option<Packed> {
        (self.atom().checked_add(atoms)? >> Packed::ATOM_BITS == 0).then(|| Packed(self.0 + atoms))
    }

    #[inline]
    fn number(self) -> usize {
        (self.outline() % (1 << Packed::ID_BITS)) as usize
    }

    /// Whether a value with a row can be equal to it.
    #[inline]
    pub fn has_listed_type(self) -> bool {
        self.number() >= Packed::FIRST_LISTED
    }

    #[inline]
    pub fn second(self) -> Term {
        match self.number().checked_sub(Packed::FIRST_LISTED) {
            None => Term::Const(Id(self.number())),
            Some(listing) => listed(listing),
        }
    }

    /// The address of this thread's first listed type. The others follow it, now and later.
    pub fn listed_types() -> *const Term {
        LISTED.with_borrow(|types| types.as_ptr())
    }

    /// Whether it is a small type with arguments, all of which are such types or constant ones.
    pub(crate) fn can_list(ty: &Term, library: &Library) -> bool {
        matches!(ty, Term::Data(_)) && is_small_type(ty, library, &mut { MOST_PARTS })
    }

    /// Numbers such a type, if there is room.
    pub(crate) fn list(ty: &Term, library: &Library) -> Option<usize> {
        let copy = Packed::can_list(ty, library).then(|| copy_of(ty))?;
        let Term::Data(row) = &copy else { return None };
        LISTED.with_borrow_mut(|types| {
            let listing = types.iter().position(|other| other == ty).unwrap_or(types.len());
            if listing == types.len() && listing < MOST_LISTED {
                row.set_listing(listing);
                types.push(copy.clone());
            }
            (listing < MOST_LISTED).then_some(listing)
        })
    }
}

#[inline(never)]
fn listed(listing: usize) -> Term {
    LISTED.try_with(|types| types.borrow()[listing].clone()).unwrap_or_default()
}

fn is_small_type(ty: &Term, library: &Library, parts_left: &mut usize) -> bool {
    let Some(left) = parts_left.checked_sub(1) else { return false };
    *parts_left = left;
    match ty {
        Term::Const(head) => library.declaration(*head).is_type(),
        Term::Data(row) if library.declaration(row.head()).is_type() && row.len() <= left => {
            row.as_slice().iter().all(|argument| is_small_type(argument, library, parts_left))
        }
        _ => false,
    }
}

/// A row of a run may be part of a larger one, which the table must not keep alive.
fn copy_of(ty: &Term) -> Term {
    let Term::Data(row) = ty else { return ty.clone() };
    Term::Data(Row::with_head(row.head(), row.as_slice().iter().map(copy_of).collect()))
}
