//! Dropping terms: quickly where they are simple, and without deep recursion where they are nested.

use super::map::Contents;
use super::row::Expansion;
use super::{Captured, Items, Map, Row, Term};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::{forget, replace, take};
use std::rc::Rc;

const MOST_NESTED_DROPS: u32 = 64;

thread_local! {
    /// How many drops are under way, as far as one that Rust starts has to know.
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static ANY_DEFERRED: Cell<bool> = const { Cell::new(false) };
    static DEFERRED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

impl Term {
    /// `drop`, without its calls.
    #[inline(always)]
    pub fn discard(self) {
        if let Some(last) = unless_shared(self) {
            discard_last(last);
        }
    }
}

/// Drops the term if that frees nothing. Otherwise gives it back, as one of the rarer kinds is in any case.
#[inline(always)]
fn unless_shared(term: Term) -> Option<Term> {
    if term.is_immediate() {
        forget(term);
        return None;
    }
    match term {
        Term::Data(row) | Term::Seq(row) | Term::App(row) if Rc::strong_count(&row) > 1 => {
            drop(row);
            None
        }
        other => Some(other),
    }
}

#[inline(never)]
fn discard_last(term: Term) {
    at_this_depth(|depth| free_last(term, depth));
}

/// Drops `parts` now, or once the outermost drop has unwound if many drops are already nested.
#[inline]
pub fn release<T: Any>(parts: T) {
    at_this_depth(|depth| free_otherwise(parts, depth));
}

#[inline(always)]
fn at_this_depth(work: impl FnOnce(u32)) {
    let depth = DEPTH.get();
    work(depth);
    if ANY_DEFERRED.get() && depth == 0 {
        drop_deferred();
    }
}

#[inline(always)]
fn free(term: Term, depth: u32) {
    if let Some(last) = unless_shared(term) {
        free_last(last, depth);
    }
}

#[inline(always)]
fn free_last(term: Term, depth: u32) {
    match term {
        Term::Data(row) | Term::Seq(row) | Term::App(row) => free_last_row(row, depth),
        other => free_other_than_row(other, depth),
    }
}

#[inline(never)]
fn free_other_than_row(term: Term, depth: u32) {
    match term {
        Term::Map(map) if Rc::strong_count(&map) == 1 => free_last_map(map, depth),
        Term::Map(map) => drop(map),
        other => free_otherwise(other, depth),
    }
}

#[inline(always)]
fn free_all(terms: &mut [Term], depth: u32) {
    for term in terms {
        if !term.is_immediate() {
            free(take(term), depth + 1);
        }
    }
}

#[inline(never)]
fn free_vector(terms: Vec<Term>, depth: u32) {
    for term in terms {
        free(term, depth + 1);
    }
}

#[inline(always)]
fn free_row(row: Rc<Row>, depth: u32) {
    if Rc::strong_count(&row) == 1 { free_last_row(row, depth) } else { drop(row) }
}

#[inline(never)]
fn free_last_row(mut row: Rc<Row>, depth: u32) {
    match Rc::get_mut(&mut row) {
        Some(own) if depth < MOST_NESTED_DROPS => empty(&mut own.items, depth),
        _ => return defer(row),
    }
    forget(Rc::into_inner(row));
}

/// Leaves nothing in the items that has to be dropped.
#[inline(always)]
fn empty(items: &mut Items, depth: u32) {
    match items {
        Items::None => {}
        Items::One(items) => free_all(items, depth),
        Items::Two(items) => free_all(items, depth),
        Items::Three(items) => free_all(items, depth),
        Items::Many(items) => free_vector(take(items), depth),
        _ => empty_indirect(items, depth),
    }
}

#[inline(never)]
fn empty_indirect(items: &mut Items, depth: u32) {
    match replace(items, Items::None) {
        Items::Joined { parts, expansion } => {
            let (left, right) = parts.into_inner();
            free(left, depth + 1);
            free(right, depth + 1);
            free_expansion(expansion, depth);
        }
        Items::Slice { of, .. } => free_row(of, depth + 1),
        Items::Instance { template, captured, expansion } if Rc::strong_count(&template) > 1 => {
            match captured {
                Captured::One([only]) => free(only, depth + 1),
                Captured::Two([first, second]) => {
                    free(first, depth + 1);
                    free(second, depth + 1);
                }
                Captured::Many(terms) => free_vector(terms, depth),
            }
            free_expansion(expansion, depth);
        }
        Items::Run { first, expansion, .. } if expansion.get().is_none() => first.discard(),
        text @ Items::Text { .. } => drop(text),
        others => free_otherwise(others, depth),
    }
}

#[inline(always)]
fn free_expansion(expansion: Expansion, depth: u32) {
    if let Some(terms) = expansion.into_inner() {
        free_vector(*terms, depth);
    }
}

#[inline(always)]
fn free_last_map(mut map: Rc<Map>, depth: u32) {
    match Rc::get_mut(&mut map) {
        Some(own) if depth < MOST_NESTED_DROPS => empty_map(own, depth),
        _ => return defer(map),
    }
    forget(Rc::into_inner(map));
}

/// Leaves nothing in the map that has to be dropped.
#[inline(always)]
fn empty_map(map: &mut Map, depth: u32) {
    match &mut map.contents {
        Contents::Few(values) => free_all(values, depth),
        Contents::Many(values) => free_vector(take(values), depth),
        large => free_otherwise(take(large), depth),
    }
    if let Some(last) = map.keys.take().filter(|keys| Rc::strong_count(keys) == 1) {
        free_otherwise(last, depth);
    }
}

#[inline(never)]
fn free_otherwise<T: Any>(parts: T, depth: u32) {
    if depth >= MOST_NESTED_DROPS {
        return defer(parts);
    }
    let outer = DEPTH.replace(depth + 1);
    drop(parts);
    DEPTH.set(outer);
}

#[cold]
#[inline(never)]
fn defer(parts: impl Any) {
    ANY_DEFERRED.set(true);
    // While the thread is ending the list may be gone; the parts are then dropped in place.
    let _ = DEFERRED.try_with(|deferred| deferred.borrow_mut().push(Box::new(parts)));
}

#[cold]
fn drop_deferred() {
    while let Ok(Some(parts)) = DEFERRED.try_with(|deferred| deferred.borrow_mut().pop()) {
        free_otherwise(parts, 0);
    }
    ANY_DEFERRED.set(false);
}

impl Drop for Row {
    #[inline]
    fn drop(&mut self) {
        at_this_depth(|depth| empty(&mut self.items, depth));
        forget(replace(&mut self.items, Items::None));
    }
}

impl Drop for Map {
    fn drop(&mut self) {
        at_this_depth(|depth| empty_map(self, depth));
    }
}
