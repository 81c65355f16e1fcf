//! Terms: values, computations, and sequences of either.

mod atoms;
pub mod blank;
pub mod layout;
mod map;
mod opened;
mod order;
mod packed;
mod place;
mod print;
mod release;
mod row;
mod runs;
mod sequence;
mod template;
mod unchecked;

pub use atoms::{AtomBlock, unshared};
pub use map::{Finder, Keys, Map};
pub(crate) use opened::{Contexts, Frame, Root};
pub use packed::Packed;
pub use place::Place;
pub use row::Row;
pub use row::{Fact, Items};
pub use template::{Captured, Form, Part, Skeleton, SlotKind, Slots, Template};

use crate::float::Float;
use crate::ir::{Id, Literal};
use crate::known;
use num_bigint::BigInt;
use std::borrow::Cow;
use std::rc::Rc;

/// A value, a computation, or a flat sequence of them. Cloning is O(1).
///
/// A sequence of one term is that term, so the sequence operations work on every `Term`.
/// The constructor functions keep one representation for each value; use them rather than the variants.
#[derive(Default)]
#[repr(u64)]
pub enum Term {
    /// The empty sequence, `( )`.
    #[default]
    Empty,
    Int(i64),
    /// A Unicode code point.
    Char(u64),
    Atom(u64),
    /// A constructor or a type without arguments.
    Const(Id),
    /// A constructor applied to an atom and a constant or a type, as variables are, without an allocation.
    Packed(Packed),
    /// The bits of a `binary64`.
    Double(u64),
    /// An integer that does not fit `Int`.
    Big(Rc<BigInt>),
    Map(Rc<Map>),
    /// The keys of a map.
    Set(Rc<Map>),
    /// A map from elements to their positive numbers of occurrences.
    Multiset(Rc<Map>),
    /// A float of another format.
    Float(Rc<Float>),
    /// A constructor or a type with arguments.
    Data(Rc<Row>),
    /// Two or more terms, none of them a sequence.
    Seq(Rc<Row>),
    /// A computation: a funcon applied to arguments.
    App(Rc<Row>),
}

impl Term {
    pub const NULL: Term = Term::Const(known::NULL_VALUE);

    #[inline]
    pub const fn boolean(value: bool) -> Term {
        Term::Const(if value { known::TRUE } else { known::FALSE })
    }

    pub fn integer(value: BigInt) -> Term {
        i64::try_from(&value).map_or_else(|_| Term::Big(Rc::new(value)), Term::Int)
    }

    pub fn natural(value: usize) -> Term {
        i64::try_from(value).map_or_else(|_| Term::integer(value.into()), Term::Int)
    }

    pub const fn character(value: char) -> Term {
        Term::Char(value as u64)
    }

    /// A list of characters, stored compactly.
    pub fn string(text: &str) -> Term {
        if text.is_empty() { Term::Const(known::LIST) } else { Term::Data(Rc::new(Row::text(text))) }
    }

    pub fn float(value: Float) -> Term {
        value.binary64_bits().map_or_else(|| Term::Float(Rc::new(value)), Term::Double)
    }

    /// A `binary64` that arithmetic has given, which has only one NaN.
    #[inline(always)]
    pub fn double(value: f64) -> Term {
        Term::Double(if value.is_nan() { crate::float::QUIET_NAN_BITS } else { value.to_bits() })
    }

    #[inline]
    pub fn as_float(&self) -> Option<Float> {
        match self {
            Term::Double(bits) => Some(Float::from_binary64_bits(*bits)),
            Term::Float(float) => Some(**float),
            _ => None,
        }
    }

    pub fn map(entries: Map) -> Term {
        Term::Map(Rc::new(entries))
    }

    /// The set of the keys of `entries`.
    pub fn set(entries: Map) -> Term {
        Term::Set(Rc::new(entries))
    }

    pub fn literal(literal: &Literal) -> Term {
        match literal {
            Literal::Integer(value) => Term::Int(*value),
            Literal::BigInteger(digits) => Term::integer(digits.parse().unwrap_or_default()),
            Literal::Character(value) => Term::character(*value),
            Literal::String(text) => Term::string(text),
            Literal::Atom(number) => Term::Atom(*number),
        }
    }

    /// The value formed by the constructor `head`, whose strict `fields` are values.
    pub fn data(head: Id, fields: Term) -> Term {
        match &fields {
            Term::Empty => return Term::Const(head),
            Term::Seq(row) if row.len() == 2 => {
                if let [Term::Atom(atom), second] = row.as_slice()
                    && let Some(packed) = Packed::new(head, *atom, second)
                {
                    return Term::Packed(packed);
                }
            }
            _ => {}
        }
        Term::Data(Row::with_head(head, fields))
    }

    /// `data` for fields that are usually one term.
    #[inline(always)]
    pub fn data_of_one(head: Id, field: Term) -> Term {
        match field {
            Term::Empty | Term::Seq(_) => Term::data(head, field),
            _ => {
                let values = u8::from(field.is_value());
                Term::Data(Row::new(Items::One([field]), 1, values).headed(head).shared())
            }
        }
    }

    /// `data` for the fields of two sequences, without an allocation where the value can be packed.
    #[inline]
    pub fn data_of_two(head: Id, first: Term, second: Term) -> Term {
        if let Term::Atom(atom) = &first
            && let Some(packed) = Packed::new(head, *atom, &second)
        {
            return Term::Packed(packed);
        }
        if first.is_value() && second.is_value() {
            return Term::Data(
                Row::new(Items::Two([first, second]), 2, Fact::Values as u8).headed(head).shared(),
            );
        }
        Term::data(head, first.followed_by(second))
    }

    /// `data` for `first` and then the fields of `rest`, as a list is made.
    #[inline]
    pub fn data_with_first(head: Id, first: Term, rest: &Term) -> Term {
        match rest {
            Term::Data(row) if first.is_value() && row.knows(Fact::Values) && row.len() > 2 => {
                Term::Data(first.joined_row(Term::Seq(row.clone())).headed(head).shared())
            }
            Term::Data(row) if row.len() == 2 => Term::data_of_three(head, [first, row.get(0), row.get(1)]),
            _ => Term::data_of_two(head, first, rest.fields()),
        }
    }

    /// `data` for three sequences.
    #[inline]
    pub fn data_of_three(head: Id, fields: [Term; 3]) -> Term {
        match fields.iter().all(Term::is_value) {
            true => Term::Data(Row::new(Items::Three(fields), 3, Fact::Values as u8).headed(head).shared()),
            false => Term::data(head, Term::sequence(fields)),
        }
    }

    /// `data` for any number of sequences.
    #[inline]
    fn data_of_many(head: Id, fields: Vec<Term>) -> Term {
        match fields.len() {
            len @ 4.. if fields.iter().all(Term::is_value) => {
                Term::Data(Row::new(Items::Many(fields), len, Fact::Values as u8).headed(head).shared())
            }
            _ => Term::data(head, fields.into_iter().collect()),
        }
    }

    /// The computation `head(arguments)`.
    pub fn app(head: Id, arguments: Term) -> Term {
        Term::App(Row::with_head(head, arguments))
    }

    /// `head(arguments)` for a strict constructor: a value if the arguments are.
    pub fn construct(head: Id, arguments: Term) -> Term {
        if arguments.is_values() { Term::data(head, arguments) } else { Term::app(head, arguments) }
    }

    /// Whether this is one value.
    #[inline]
    pub fn is_value(&self) -> bool {
        !matches!(self, Term::Empty | Term::Seq(_) | Term::App(_))
    }

    /// Whether this is a sequence of values, of any length.
    #[inline]
    pub fn is_values(&self) -> bool {
        match self {
            Term::App(_) => false,
            Term::Seq(row) => row.knows(Fact::Values),
            _ => true,
        }
    }

    /// The constructor of a constructed value.
    #[inline]
    pub fn constructor(&self) -> Option<Id> {
        match self {
            Term::Const(head) => Some(*head),
            Term::Packed(packed) => Some(packed.head()),
            Term::Data(row) => Some(row.head()),
            _ => None,
        }
    }

    /// The funcon of a computation.
    #[inline]
    pub fn funcon(&self) -> Option<Id> {
        match self {
            Term::App(row) => Some(row.head()),
            _ => None,
        }
    }

    /// The arguments of a constructed value or a computation, as a sequence.
    pub fn fields(&self) -> Term {
        match self {
            Term::Packed(packed) => Term::pair(Term::Atom(packed.atom()), packed.second()),
            Term::Data(row) | Term::App(row) => Row::sequence(row),
            _ => Term::Empty,
        }
    }

    /// The fields, if this is a value constructed by `head`.
    #[inline]
    pub fn fields_of(&self, head: Id) -> Option<Term> {
        (self.constructor() == Some(head)).then(|| self.fields())
    }

    pub fn as_boolean(&self) -> Option<bool> {
        match self {
            Term::Const(known::TRUE) => Some(true),
            Term::Const(known::FALSE) => Some(false),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<Cow<'_, BigInt>> {
        match self {
            Term::Int(value) => Some(Cow::Owned(BigInt::from(*value))),
            Term::Big(value) => Some(Cow::Borrowed(value)),
            _ => None,
        }
    }

    /// The text of a list of characters. A surrogate code point becomes U+FFFD.
    pub fn as_string(&self) -> Option<Cow<'_, str>> {
        match self {
            Term::Const(known::LIST) => Some(Cow::Borrowed("")),
            Term::Data(row) if row.head() == known::LIST => match row.as_text() {
                Some(text) => Some(Cow::Borrowed(text)),
                None if !matches!(row.get(0), Term::Char(_)) => None,
                None => {
                    row.as_slice().iter().map(Term::as_character).collect::<Option<String>>().map(Cow::Owned)
                }
            },
            _ => None,
        }
    }

    /// A surrogate code point becomes U+FFFD.
    pub fn as_character(&self) -> Option<char> {
        let Term::Char(point) = self else { return None };
        Some(u32::try_from(*point).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    /// Whether dropping it has nothing to free.
    #[inline(always)]
    pub fn is_immediate(&self) -> bool {
        matches!(
            self,
            Term::Empty
                | Term::Int(_)
                | Term::Char(_)
                | Term::Atom(_)
                | Term::Const(_)
                | Term::Packed(_)
                | Term::Double(_)
        )
    }

    /// Drops the terms and keeps their room.
    #[inline]
    pub fn discard_all(terms: &mut Vec<Term>) {
        while let Some(term) = terms.pop() {
            term.discard();
        }
    }

    /// `*self = value`, without the call that dropping an immediate term would cost.
    #[inline(always)]
    pub fn assign(&mut self, value: Term) {
        std::mem::replace(self, value).discard();
    }
}

/// Runs `work` with room on the stack, which grows on the heap so that depth is bounded by memory.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, work)
}
