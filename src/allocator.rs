//! mimalloc, by its plain functions where they do. The `mimalloc` crate asks for an alignment each time, and
//! that takes five times the instructions for the size of a row.
//!
//! Each thread also keeps its last few small blocks for its next ones, which are then in the processor's caches.
//!
//! Invariant: mimalloc aligns every block to a word, and frees or resizes any block whatever made it. A small block
//! has a whole number of grains.
#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

use libmimalloc_sys as mi;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

pub struct Mimalloc;

/// Small blocks go by their size in these units, as mimalloc's do.
const GRAIN: usize = 16;
const MOST_SMALL: usize = 128;
/// Enough for what machine code frees at one pause. With many more, new values lie scattered.
const MOST_KEPT: usize = 1 << 10;

/// Free blocks of one size. Each starts with the address of the next.
struct FreeList {
    first: Cell<*mut u8>,
    len: Cell<usize>,
}

impl FreeList {
    /// # Safety
    /// Its blocks are free.
    #[inline(always)]
    unsafe fn pop(&self) -> Option<*mut u8> {
        let block = Some(self.first.get()).filter(|block| !block.is_null())?;
        self.first.set(unsafe { block.cast::<*mut u8>().read() });
        self.len.update(|len| len - 1);
        Some(block)
    }

    /// Tells whether there was room for the block.
    ///
    /// # Safety
    /// The block is free, and as large as the others.
    #[inline(always)]
    unsafe fn push(&self, block: *mut u8) -> bool {
        let has_room = self.len.get() < MOST_KEPT;
        if has_room {
            unsafe { block.cast::<*mut u8>().write(self.first.replace(block)) };
            self.len.update(|len| len + 1);
        }
        has_room
    }
}

thread_local! {
    static FREE: [FreeList; MOST_SMALL / GRAIN] =
        const { [const { FreeList { first: Cell::new(std::ptr::null_mut()), len: Cell::new(0) } }; _] };
}

#[inline(always)]
fn list_for(layout: Layout) -> Option<usize> {
    (is_plain(layout) && layout.size().wrapping_sub(1) < MOST_SMALL).then(|| (layout.size() - 1) / GRAIN)
}

#[inline(always)]
fn whole_grains(size: usize) -> usize {
    if size <= MOST_SMALL { size.next_multiple_of(GRAIN) } else { size }
}

#[inline(always)]
fn is_plain(layout: Layout) -> bool {
    layout.align() <= align_of::<usize>()
}

// SAFETY: each function passes on its contract to one of mimalloc's that has the same; see the invariant.
unsafe impl GlobalAlloc for Mimalloc {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if let Some(index) = list_for(layout)
            && let Some(block) = FREE.with(|lists| unsafe { lists[index].pop() })
        {
            return block;
        }
        match is_plain(layout) {
            true => unsafe { mi::mi_malloc(whole_grains(layout.size())) }.cast(),
            false => unsafe { mi::mi_malloc_aligned(layout.size(), layout.align()) }.cast(),
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { mi::mi_zalloc_aligned(whole_grains(layout.size()), layout.align()) }.cast()
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !list_for(layout).is_some_and(|index| FREE.with(|lists| unsafe { lists[index].push(block) })) {
            unsafe { mi::mi_free(block.cast()) }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match is_plain(layout) {
            true => unsafe { mi::mi_realloc(block.cast(), whole_grains(size)) }.cast(),
            false => unsafe { mi::mi_realloc_aligned(block.cast(), size, layout.align()) }.cast(),
        }
    }
}
