//! Where the parts of terms are in memory, for a tier that makes machine code.

pub use super::map::{MOST_INLINE, MOST_SHAPED};

use super::map::Contents;
use super::{Items, Map, Row, Term};
use std::mem::offset_of;

macro_rules! tags {
    ($($name:ident)*) => {
        /// The first word of a term. The second is its payload.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
        pub enum Tag { $($name,)* }

        impl Term {
            #[inline(always)]
            pub fn tag(&self) -> Tag {
                match self { $(Term::$name { .. } => Tag::$name,)* }
            }
        }
    };
}

tags! { Empty Int Char Atom Const Packed Double Big Map Set Multiset Float Data Seq App }

impl Tag {
    /// This one and all after it have a counted pointer for their payload.
    pub const FIRST_COUNTED: Tag = Tag::Big;
    /// The set of those of one value.
    pub const VALUES: u32 = Tag::Seq.bit() - Tag::Int.bit();

    /// Its place in a set of tags.
    #[inline(always)]
    pub const fn bit(self) -> u32 {
        1 << self as u32
    }
}

const _: () = assert!(size_of::<Term>() == 16 && align_of::<Term>() == 8 || size_of::<usize>() < 8);

/// 32 bits: the head, above a byte of facts.
pub const ROW_HEAD: usize = offset_of!(Row, tag);
/// 32 bits.
pub const ROW_LENGTH: usize = offset_of!(Row, len);
/// 32 bits.
pub const ROW_PASSED: usize = offset_of!(Row, passed);
/// The address of the first item, or null.
pub const ROW_FIRST: usize = offset_of!(Row, first);
/// An `Option<Rc<Keys>>`.
pub const MAP_KEYS: usize = offset_of!(Map, keys);
/// 8 bits.
pub const MAP_IS_LARGE: usize = offset_of!(Map, is_large);
/// 32 bits.
pub const MAP_PASSED: usize = offset_of!(Map, passed);
/// 32 bits.
pub const KEYS_PASSED: usize = offset_of!(super::Keys, passed);

/// The offsets in a small map of its values if it has at most `MOST_INLINE`, and else of their `Vec<Term>`.
pub fn values_offsets() -> [usize; 2] {
    [Contents::default(), Contents::Many(Vec::new())].map(|contents| {
        let values = match &contents {
            Contents::Many(values) => std::ptr::from_ref(values).addr(),
            _ => contents.places().as_ptr().addr(),
        };
        offset_of!(Map, contents) + values - std::ptr::from_ref(&contents).addr()
    })
}

/// The offset of the prefix in the row of any text, given one.
pub fn prefix_offset(row: &Row) -> Option<usize> {
    let Items::Text { prefix, .. } = &row.items else { return None };
    Some(std::ptr::from_ref(prefix).addr() - std::ptr::from_ref(row).addr())
}

/// Where any row has the byte that tells how its items are stored.
pub const ROW_KIND: usize = offset_of!(Row, items);

/// For a run: its byte at `ROW_KIND`, and the offsets of its first term and of whether it counts.
pub fn run_offsets() -> (u8, usize, usize) {
    let run = Items::Run { first: Term::NULL, counts: true, expansion: Default::default() };
    let Items::Run { first, counts, .. } = &run else { unreachable!("it has just been made") };
    let offset = |address: usize| ROW_KIND + address - std::ptr::from_ref(&run).addr();
    (super::row::RUN, offset(std::ptr::from_ref(first).addr()), offset(std::ptr::from_ref(counts).addr()))
}

/// The offsets of the `Rc<Template>` and of the captured terms, or their `Vec` if there are more than two, in the row of an instance.
pub fn instance_offsets(row: &Row) -> Option<(usize, usize)> {
    let Items::Instance { template, captured, .. } = &row.items else { return None };
    let start = std::ptr::from_ref(row).addr();
    let captured = match captured {
        super::Captured::Many(terms) => std::ptr::from_ref(terms).addr(),
        few => few.as_ptr().addr(),
    };
    Some((std::ptr::from_ref(template).addr() - start, captured - start))
}
