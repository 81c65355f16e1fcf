//! Structural equality, and the total order in which sets and maps are listed.

use super::row::{Items, Row};
use super::{Map, Term, with_stack};
use std::cmp::Ordering;
use std::rc::Rc;

impl Term {
    /// Whether two terms are the same immediate or the same allocation. Equal terms need not be.
    #[inline]
    pub fn is_identical(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Empty, Term::Empty) => true,
            (Term::Int(a), Term::Int(b)) => a == b,
            (Term::Char(a), Term::Char(b))
            | (Term::Atom(a), Term::Atom(b))
            | (Term::Double(a), Term::Double(b)) => a == b,
            (Term::Const(a), Term::Const(b)) => a == b,
            (Term::Packed(a), Term::Packed(b)) => a == b,
            (Term::Data(a), Term::Data(b)) | (Term::Seq(a), Term::Seq(b)) | (Term::App(a), Term::App(b)) => {
                Rc::ptr_eq(a, b)
            }
            (Term::Map(a), Term::Map(b))
            | (Term::Set(a), Term::Set(b))
            | (Term::Multiset(a), Term::Multiset(b)) => Rc::ptr_eq(a, b),
            (Term::Big(a), Term::Big(b)) => Rc::ptr_eq(a, b),
            (Term::Float(a), Term::Float(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// An order in which computations that are equal but for their places differ, also inside values.
    pub fn cmp_with_places(&self, other: &Term) -> Ordering {
        let items = |a: &Term, b: &Term| with_stack(|| a.cmp_with_places(b));
        let first_difference = |mut orders: &mut dyn Iterator<Item = Ordering>| {
            Iterator::find(&mut orders, |order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        match (self, other) {
            _ if self.is_identical(other) => Ordering::Equal,
            (Term::App(a), Term::App(b)) | (Term::Data(a), Term::Data(b)) | (Term::Seq(a), Term::Seq(b)) => {
                let outline = |term: &Term| (term.place(), term.constructor().or(term.funcon()));
                (outline(self), a.len()).cmp(&(outline(other), b.len())).then_with(|| {
                    compare_texts(a, b).unwrap_or_else(|| {
                        first_difference(&mut a.as_slice().iter().zip(b.as_slice()).map(|(a, b)| items(a, b)))
                    })
                })
            }
            (Term::Map(a), Term::Map(b)) => a.len().cmp(&b.len()).then_with(|| {
                let entries = a.iter().zip(b.iter());
                first_difference(&mut entries.map(|((k, a), (l, b))| k.cmp(&l).then_with(|| items(a, b))))
            }),
            _ => self.rank().cmp(&other.rank()).then_with(|| {
                let is_row = |term: &Term| matches!(term, Term::Data(_));
                is_row(self).cmp(&is_row(other)).then_with(|| self.cmp(other))
            }),
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Term::Empty => 0,
            Term::Int(_) | Term::Big(_) => 1,
            Term::Double(_) | Term::Float(_) => 2,
            Term::Char(_) => 3,
            Term::Atom(_) => 4,
            Term::Const(_) | Term::Packed(_) | Term::Data(_) => 5,
            Term::Set(_) => 6,
            Term::Multiset(_) => 7,
            Term::Map(_) => 8,
            Term::App(_) => 9,
            Term::Seq(_) => 10,
        }
    }

    fn equals_deeply(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Data(a), Term::Data(b)) | (Term::App(a), Term::App(b)) => {
                a.head() == b.head() && equal_items(a, b)
            }
            (Term::Seq(a), Term::Seq(b)) => equal_items(a, b),
            (Term::Packed(packed), Term::Data(row)) | (Term::Data(row), Term::Packed(packed)) => {
                packed.has_listed_type() && row.head() == packed.head() && self.fields() == other.fields()
            }
            (Term::Map(a), Term::Map(b))
            | (Term::Set(a), Term::Set(b))
            | (Term::Multiset(a), Term::Multiset(b)) => a.len() == b.len() && self.cmp(other).is_eq(),
            (Term::Big(a), Term::Big(b)) => a == b,
            (Term::Float(a), Term::Float(b)) => a == b,
            _ => false,
        }
    }
}

#[inline]
fn equal_items(a: &Row, b: &Row) -> bool {
    a.len() == b.len()
        && match compare_texts(a, b) {
            Some(order) => order.is_eq(),
            None => with_stack(|| a.as_slice() == b.as_slice()),
        }
}

#[inline]
fn compare_texts(a: &Row, b: &Row) -> Option<Ordering> {
    match (&a.items, &b.items) {
        (Items::Text { text: a, prefix: p, .. }, Items::Text { text: b, prefix: q, .. }) => Some(
            p.cmp(q).then_with(|| if a.len().max(b.len()) <= 8 { a.len().cmp(&b.len()) } else { a.cmp(b) }),
        ),
        _ => None,
    }
}

fn compare_items(a: &Row, b: &Row) -> Ordering {
    compare_texts(a, b).unwrap_or_else(|| with_stack(|| a.as_slice().cmp(b.as_slice())))
}

fn compare_entries(a: &Map, b: &Map) -> Ordering {
    with_stack(|| a.iter().cmp(b.iter()))
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        self.is_identical(other)
            || ((!self.is_immediate() || !other.is_immediate()) && self.equals_deeply(other))
    }
}

impl Eq for Term {}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Term {
    /// Numbers ascend; constructed values go by the order of declaration of their constructors, and
    /// then by their fields from the left, which is lexicographic for strings.
    fn cmp(&self, other: &Term) -> Ordering {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => a.cmp(b),
            (Term::Char(a), Term::Char(b)) | (Term::Atom(a), Term::Atom(b)) => a.cmp(b),
            _ if self.is_identical(other) => Ordering::Equal,
            (Term::Data(a), Term::Data(b)) | (Term::App(a), Term::App(b)) => {
                a.head().cmp(&b.head()).then_with(|| compare_items(a, b))
            }
            (Term::Seq(a), Term::Seq(b)) => compare_items(a, b),
            (Term::Set(a), Term::Set(b)) => with_stack(|| a.keys().cmp(b.keys())),
            (Term::Map(a), Term::Map(b)) | (Term::Multiset(a), Term::Multiset(b)) => compare_entries(a, b),

            _ if self.rank() != other.rank() => self.rank().cmp(&other.rank()),
            (Term::Double(_) | Term::Float(_), _) => self.as_float().cmp(&other.as_float()),
            (Term::Int(_) | Term::Big(_), _) => self.as_integer().cmp(&other.as_integer()),
            _ => (self.constructor().cmp(&other.constructor()))
                .then_with(|| self.fields().as_slice().cmp(other.fields().as_slice())),
        }
    }
}
