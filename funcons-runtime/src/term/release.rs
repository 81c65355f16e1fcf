//! Dropping deeply nested terms without deep recursion.

use std::any::Any;
use std::cell::{Cell, RefCell};

const MOST_NESTED_DROPS: u32 = 64;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static ANY_DEFERRED: Cell<bool> = const { Cell::new(false) };
    static DEFERRED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// Drops `parts` now, or once the outermost drop has unwound if many drops are already nested.
#[inline]
pub fn release<T: Any>(parts: T) {
    let depth = DEPTH.get();
    if depth >= MOST_NESTED_DROPS {
        return defer(Box::new(parts));
    }
    DEPTH.set(depth + 1);
    drop(parts);
    if depth == 0 && ANY_DEFERRED.get() {
        drop_deferred();
    }
    DEPTH.set(depth);
}

#[cold]
fn defer(parts: Box<dyn Any>) {
    ANY_DEFERRED.set(true);
    // While the thread is ending the list may be gone; the parts are then dropped in place.
    let _ = DEFERRED.try_with(|deferred| deferred.borrow_mut().push(parts));
}

#[cold]
fn drop_deferred() {
    while let Ok(Some(parts)) = DEFERRED.try_with(|deferred| deferred.borrow_mut().pop()) {
        drop(parts);
    }
    ANY_DEFERRED.set(false);
}
