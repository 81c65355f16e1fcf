//! Terms as the two words that machine code sees, and frames of them.
//!
//! # Invariant
//!
//! A `Raw` in a live register has the bits of a term that something else owns: a constant of a unit, a part of
//! such a term, an entry of an entity, or the context's list of held values. Whatever would drop a term while
//! machine code runs puts it in that list instead. The list is only emptied once all the live registers of all
//! the frames have been cloned.

use super::Point;
use cbs_specialise::ir::{Operand, Reg};
use funcons_runtime::term::layout::{self, Tag};
use funcons_runtime::term::{Keys, Skeleton, SlotKind, Slots, Template};
use funcons_runtime::{Listeners, Place, Term, known};
use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit, offset_of, transmute, transmute_copy};
use std::rc::Rc;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Raw {
    pub tag: u64,
    /// `( )` has none.
    payload: MaybeUninit<u64>,
}

impl Raw {
    /// The tag that code returns when it has stopped, and when it has left with signals.
    pub const STOPPED: u64 = 127;
    pub const SIGNALLED: u64 = 126;
    pub const EMPTY: Raw = Raw::new(0, 0);

    #[inline(always)]
    pub const fn new(tag: u64, payload: u64) -> Raw {
        Raw { tag, payload: MaybeUninit::new(payload) }
    }

    #[inline(always)]
    pub fn of(term: &Term) -> Raw {
        const { assert!(size_of::<Term>() <= size_of::<Raw>()) };
        // SAFETY: `Term` is `repr(u64)`, with at most one word in each variant.
        unsafe { transmute_copy(term) }
    }

    pub fn payload_of(term: &Term) -> u64 {
        // SAFETY: every other variant has a word.
        if term.is_empty() { 0 } else { unsafe { Raw::of(term).payload.assume_init() } }
    }

    /// # Safety
    /// The invariant holds for it.
    #[inline(always)]
    pub unsafe fn borrowed(self) -> ManuallyDrop<Term> {
        // SAFETY: these are the bits of a term, which is not dropped.
        unsafe { transmute_copy(&self) }
    }
}

/// What comes before the registers of a call.
#[repr(C, align(16))]
pub struct Header {
    /// Where it is, whenever it calls or stops.
    pub point: *const Point,
    /// What the machine had before the call that it waits at added to them.
    pub listeners: Listeners,
}

impl Header {
    pub const POINT: usize = offset_of!(Header, point);
    pub const LISTENERS: usize = offset_of!(Header, listeners);

    /// The offset of a register; or of the next frame, given the number of registers.
    pub const fn offset_of_register(index: usize) -> usize {
        size_of::<Header>() + index * size_of::<Raw>()
    }
}

/// A frame of machine code. Only code makes one, and only its live registers are read.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub struct Frame(pub(super) *mut Header);

impl Frame {
    #[inline(always)]
    pub(super) fn register(self, index: usize) -> *mut Raw {
        self.0.wrapping_byte_add(Header::offset_of_register(index)).cast()
    }

    #[inline(always)]
    pub(super) fn after(self, registers: usize) -> Frame {
        Frame(self.register(registers).cast())
    }

    #[inline(always)]
    pub(super) fn read<'f>(&'f self, operand: Operand, constants: &'f [Term]) -> &'f Term {
        match operand.reg() {
            Some(reg) => self.slot(reg.index()),
            None => operand.of(&[], constants),
        }
    }

    /// Something else has to keep `value` alive.
    #[inline(always)]
    pub(super) fn lend(self, reg: Reg, value: Raw) {
        // SAFETY: code only calls with room for two of the largest frames.
        unsafe { self.register(reg.index()).write(value) }
    }
}

impl Slots for Frame {
    #[inline(always)]
    fn slot(&self, index: usize) -> &Term {
        // SAFETY: an operation only reads registers that are live, so the invariant holds.
        unsafe { &*self.register(index).cast() }
    }
}

/// What Rust does not promise, as it is found to be in this build.
#[derive(Clone, Copy)]
pub struct Layout {
    /// Of the address of the elements in a `Vec<Term>`.
    pub elements: usize,
    /// Of the parts of an instance in its row, if it has captured one term, two, or more.
    pub template: usize,
    pub captured: [usize; 3],
    /// Of the first bytes of a text in its row.
    pub prefix: usize,
}

impl Layout {
    /// An `Rc` points at its strong count, and its value is this far on.
    pub const COUNTS: usize = 16;

    /// None if terms are not laid out as the code would assume.
    pub fn probe() -> Option<Layout> {
        let vector = vec![Term::NULL; 2];
        // SAFETY: a vector is three words without padding; the sizes are checked when this is compiled.
        let words: [usize; 3] = unsafe { transmute::<&Vec<Term>, &[usize; 3]>(&vector) }.to_owned();
        const { assert!(size_of::<Vec<Term>>() == size_of::<[usize; 3]>()) };
        let elements = words.iter().position(|word| *word == vector.as_ptr().addr())? * size_of::<usize>();
        let instance = |slots| {
            let (arguments, kinds) = (vec![Skeleton::Slot(0)], vec![SlotKind::Value; slots]);
            Rc::new(Template {
                head: known::TUPLE,
                place: Place::NONE,
                arguments,
                kinds,
                sealed: None,
                heat: Cell::new(0),
            })
            .blank()
        };
        let offsets =
            |slots| if let Term::App(row) = instance(slots) { layout::instance_offsets(&row) } else { None };
        let (template, captured) = (offsets(1)?.0, [offsets(1)?.1, offsets(2)?.1, offsets(3)?.1]);
        let instance = instance(1);
        let Term::App(row) = &instance else { return None };
        let (counts, _others) = (Raw::payload_of(&instance) as usize, [row.clone(), row.clone()]);
        (counts + Layout::COUNTS == Rc::as_ptr(row).addr()).then_some(())?;
        // SAFETY: the allocation starts there, with two counts.
        let strong = unsafe { Rc::as_ptr(row).byte_sub(Layout::COUNTS).cast::<usize>().read() };
        let samples = [
            Term::Int(1),
            Term::Double(1),
            Term::map(Default::default()),
            Term::string("a"),
            instance.clone(),
        ];
        let tags_agree = samples.iter().all(|term| Raw::of(term).tag == term.tag() as u64);
        const { assert!(size_of::<Option<Rc<Keys>>>() == size_of::<usize>() && Tag::Map as u8 == 8) };
        let Term::Data(text) = Term::string("a") else { return None };
        let prefix = layout::prefix_offset(&text)?;
        (strong == 3 && tags_agree).then_some(Layout { elements, template, captured, prefix })
    }
}
