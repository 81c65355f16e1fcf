//! Cloning a term and reading a row, without the indirect jump that a `match` on their variants compiles to.
//!
//! Invariants: every variant of a term has either plain bits or one `Rc`, so a copy of its two words is a clone once
//! that `Rc` has been counted again. A row's `first` is null, or the address of all its items, which it keeps alive.
#![allow(unsafe_code, reason = "these are done more often than anything else")]

use super::{Row, Term};
use std::mem::forget;

impl Clone for Term {
    #[inline(always)]
    fn clone(&self) -> Term {
        if !self.is_immediate() {
            match self {
                Term::Data(row) | Term::Seq(row) | Term::App(row) => forget(row.clone()),
                Term::Map(map) => forget(map.clone()),
                other => count_again(other),
            }
        }
        // SAFETY: the copy owns the count that has just been added, if there is any.
        unsafe { std::ptr::read(self) }
    }
}

impl Row {
    /// The items, if it is known where they are side by side.
    #[inline(always)]
    pub(super) fn located(&self) -> Option<&[Term]> {
        // SAFETY: see the invariant. They only move when the row is changed, which needs it unshared.
        self.is_located().then(|| unsafe { std::slice::from_raw_parts(self.first.get(), self.len()) })
    }
}

#[inline(never)]
fn count_again(term: &Term) {
    match term {
        Term::Data(row) | Term::Seq(row) | Term::App(row) => forget(row.clone()),
        Term::Map(map) | Term::Set(map) | Term::Multiset(map) => forget(map.clone()),
        Term::Big(number) => forget(number.clone()),
        Term::Float(number) => forget(number.clone()),
        Term::Empty
        | Term::Int(_)
        | Term::Char(_)
        | Term::Atom(_)
        | Term::Const(_)
        | Term::Packed(_)
        | Term::Double(_) => {}
    }
}
