//! Templates: terms with numbered slots, so that specialised code builds a computation in O(slots).

use super::row::{Items, Row};
use super::{Map, Term, with_stack};
use crate::ir::Id;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// A term with slots.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Skeleton {
    Fixed(Term),
    Slot(usize),
    Sequence(Vec<Skeleton>),
    Data(Id, Vec<Skeleton>),
    App(Id, Vec<Skeleton>),
    /// Fixed, distinct keys and their values.
    Entries(Vec<(Term, Skeleton)>),
    /// Maps, of which earlier ones override later ones.
    Override(Vec<Skeleton>),
}

impl Skeleton {
    /// The term with `slot(n)` in each slot.
    pub(crate) fn fill(&self, slot: &impl Fn(usize) -> Term) -> Term {
        let all = |parts: &[Skeleton]| match parts {
            [] => Term::Empty,
            [only] => only.fill(slot),
            [first, second] => Term::sequence([first.fill(slot), second.fill(slot)]),
            [first, second, third] => Term::sequence([first.fill(slot), second.fill(slot), third.fill(slot)]),
            _ => parts.iter().map(|part| part.fill(slot)).collect(),
        };
        match self {
            Skeleton::Fixed(term) => term.clone(),
            Skeleton::Slot(index) => slot(*index),
            Skeleton::Sequence(parts) => all(parts),
            Skeleton::Data(head, fields) => Term::data(*head, all(fields)),
            Skeleton::App(head, arguments) => Term::app(*head, with_stack(|| all(arguments))),
            Skeleton::Entries(entries) => {
                Term::map(entries.iter().map(|(key, value)| (key.clone(), value.fill(slot))).collect())
            }
            Skeleton::Override(layers) => {
                let maps = layers.iter().rev().filter_map(|layer| match layer.fill(slot) {
                    Term::Map(map) => Some(map),
                    _ => None,
                });
                Term::Map(maps.reduce(|below, above| Map::overriding(&above, &below)).unwrap_or_default())
            }
        }
    }
}

/// A computation with slots. Each argument of its root is exactly one term.
pub(crate) struct Template {
    pub(crate) head: Id,
    pub(crate) arguments: Vec<Skeleton>,
    /// Hints at where a machine keeps the code that it specialised for the instances.
    pub(crate) slot: Cell<u32>,
}

impl Template {
    /// The computation, whose arguments are only built if something looks at them.
    pub(crate) fn instance(self: &Rc<Self>, captured: Vec<Term>) -> Term {
        let values = self.arguments.iter().all(|argument| match argument {
            Skeleton::Fixed(term) => term.is_value(),
            Skeleton::Slot(index) => captured[*index].is_value(),
            Skeleton::App(..) => false,
            _ => true,
        });
        let items = Items::Instance { template: self.clone(), captured, expansion: OnceCell::new() };
        Term::App(Rc::new(Row::new(items, self.arguments.len(), u8::from(values)).headed(self.head)))
    }

    pub(super) fn arguments(&self, captured: &[Term]) -> Vec<Term> {
        self.arguments.iter().map(|argument| argument.fill(&|index| captured[index].clone())).collect()
    }
}
