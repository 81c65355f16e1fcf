//! The allocator of the command: mimalloc for small blocks, and the system's for large ones.
//!
//! Terms are many small blocks, at which mimalloc is much quicker. But it copies a large block to grow it
//! and keeps the old one, where the system remaps pages: see `docs/performance.md` for the measured gain.
//!
//! Invariant: a block belongs to the allocator that `is_large` picks for its current layout. Callers pass
//! that layout whenever they free or resize a block, and a resize across the boundary moves the block.

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout, System};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

#[inline]
fn is_large(size: usize) -> bool {
    size >= 1 << 20
}

// SAFETY: each method forwards to the allocator that owns the block, by the invariant above.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { if is_large(layout.size()) { System.alloc(layout) } else { MiMalloc.alloc(layout) } }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if is_large(layout.size()) {
                System.dealloc(block, layout)
            } else {
                MiMalloc.dealloc(block, layout)
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe {
            match (is_large(layout.size()), is_large(size)) {
                (true, true) => System.realloc(block, layout, size),
                (false, false) => MiMalloc.realloc(block, layout, size),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}
