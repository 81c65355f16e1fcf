//! Templates: terms with numbered slots, so that specialised code builds a computation in O(slots).

use super::row::{Items, Row};
use super::{Map, Term, with_stack};
use crate::ir::{Entity, Id};
use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::rc::Rc;

/// How a term is put together from parts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    Sequence,
    Data(Id),
    App(Id),
    /// A map with these distinct keys. Each part is a value or `( )`.
    Entries(Rc<[Term]>),
    /// A map with one entry: a ground key, and a value or `( )`.
    Entry,
    /// Maps, of which earlier ones override later ones.
    Override,
    /// The keys of a map.
    Domain,
    /// A ground value and a set.
    Insert,
}

/// A stretch of a sequence, or of the fields of a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) struct Part {
    pub(crate) fields: bool,
    /// How many terms are left out at the front, and at the back.
    pub(crate) skip: usize,
    pub(crate) leave: usize,
}

impl Part {
    pub(crate) const WHOLE: Part = Part { fields: false, skip: 0, leave: 0 };

    pub(crate) fn of(self, term: &Term) -> Term {
        match (term, self.fields) {
            (Term::Data(row), true) | (Term::Seq(row), false) if self.skip + self.leave < row.len() => {
                Row::slice(row, self.skip..row.len() - self.leave)
            }
            _ if self.skip + self.leave > 0 && !(self.fields && matches!(term, Term::Packed(_))) => {
                Term::Empty
            }
            (_, true) => term.fields().slice(self.skip..term.fields().len() - self.leave),
            (_, false) => term.clone(),
        }
    }
}

/// What a slot can hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum SlotKind {
    Value,
    /// One term, which may be a computation.
    Term,
    Values,
    Terms,
}

impl SlotKind {
    pub(crate) fn new(is_single: bool, is_values: bool) -> SlotKind {
        match (is_single, is_values) {
            (true, true) => SlotKind::Value,
            (true, false) => SlotKind::Term,
            (false, true) => SlotKind::Values,
            (false, false) => SlotKind::Terms,
        }
    }
}

/// A term with slots.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Skeleton {
    Fixed(Term),
    Slot(usize),
    Part(usize, Part),
    Node(Form, Vec<Skeleton>),
    Instance(Rc<Template>, Vec<Skeleton>),
}

impl Skeleton {
    /// The term with `slots` filled in.
    #[inline(always)]
    pub(crate) fn fill(&self, slots: &[Term]) -> Term {
        match self {
            Skeleton::Fixed(term) => term.clone(),
            Skeleton::Slot(index) => slots[*index].clone(),
            _ => self.fill_composite(slots),
        }
    }

    #[inline(never)]
    fn fill_composite(&self, slots: &[Term]) -> Term {
        match self {
            Skeleton::Part(index, part) => part.of(&slots[*index]),
            Skeleton::Instance(template, parts) => match &template.wrapping {
                Some((slot, contexts))
                    if let Some(Skeleton::Slot(inner)) = parts.get(*slot)
                        && seals(&slots[*inner], contexts) =>
                {
                    slots[*inner].clone()
                }
                _ => template.instance(parts.iter().map(|part| part.fill(slots)).collect()),
            },
            Skeleton::Node(Form::Sequence, parts) => fill_all(parts, slots),
            Skeleton::Node(Form::Data(head), parts) => match &parts[..] {
                [only] => Term::data_of_one(*head, only.fill(slots)),
                [first, second] => Term::data_of_two(*head, first.fill(slots), second.fill(slots)),
                _ => Term::data(*head, fill_all(parts, slots)),
            },
            Skeleton::Node(Form::App(head), parts) => Term::app(*head, with_stack(|| fill_all(parts, slots))),
            Skeleton::Node(form, parts) => collection(form, parts.iter().map(|part| part.fill(slots))),
            Skeleton::Fixed(_) | Skeleton::Slot(_) => self.fill(slots),
        }
    }

    /// Calls `visit` on this skeleton and all those inside it, apart from those of templates.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Skeleton)) {
        visit(self);
        if let Skeleton::Node(_, parts) | Skeleton::Instance(_, parts) = self {
            parts.iter().for_each(|part| with_stack(|| part.walk(visit)));
        }
    }

    /// The skeleton with each slot replaced. A part of a slot can only become that part of another.
    pub(crate) fn substituted(&self, replacement: &impl Fn(usize) -> Skeleton) -> Skeleton {
        let all = |parts: &[Skeleton]| {
            parts.iter().map(|part| with_stack(|| part.substituted(replacement))).collect()
        };
        match self {
            Skeleton::Slot(index) => replacement(*index),
            Skeleton::Part(index, part) if let Skeleton::Slot(index) = replacement(*index) => {
                Skeleton::Part(index, *part)
            }
            Skeleton::Node(form, parts) => Skeleton::Node(form.clone(), all(parts)),
            Skeleton::Instance(template, parts) => Skeleton::Instance(template.clone(), all(parts)),
            Skeleton::Fixed(_) | Skeleton::Part(..) => self.clone(),
        }
    }
}

/// Whether `term` is an instance on which the outer values of `contexts` have no effect.
fn seals(term: &Term, contexts: &[Entity]) -> bool {
    matches!(term, Term::App(row) if matches!(&row.items, Items::Instance { template, .. }
        if template.sealed.as_ref().is_some_and(|sealed| contexts.iter().all(|entity| sealed.contains(entity)))))
}

fn fill_all(parts: &[Skeleton], slots: &[Term]) -> Term {
    match parts {
        [] => Term::Empty,
        [only] => only.fill(slots),
        [first, second] => first.fill(slots).followed_by(second.fill(slots)),
        [first, second, third] => Term::sequence([first.fill(slots), second.fill(slots), third.fill(slots)]),
        _ => parts.iter().map(|part| part.fill(slots)).collect(),
    }
}

fn collection(form: &Form, mut parts: impl DoubleEndedIterator<Item = Term>) -> Term {
    let entries = |term: Option<Term>| match term {
        Some(Term::Map(map) | Term::Set(map)) => map,
        _ => Rc::default(),
    };
    match form {
        Form::Entries(keys) => Term::map(keys.iter().cloned().zip(parts).collect()),
        Form::Entry => Term::map(parts.next().zip(parts.next()).into_iter().collect()),
        Form::Domain => Term::Set(entries(parts.next())),
        Form::Insert => {
            let mut set = entries(parts.next_back());
            parts.for_each(|element| Rc::make_mut(&mut set).insert(element, Term::Empty));
            Term::Set(set)
        }
        _ => Term::Map(
            parts.rev().fold(Rc::default(), |below, above| Map::overriding(&entries(Some(above)), &below)),
        ),
    }
}

/// A computation with slots. Each argument of its root is one term.
pub(crate) struct Template {
    pub(crate) head: Id,
    pub(crate) arguments: Vec<Skeleton>,
    pub(crate) kinds: Vec<SlotKind>,
    /// See `hiding::sealed`.
    pub(crate) sealed: Option<Vec<Entity>>,
    /// If all that it does is set contexts around the computation in one slot: that slot, and those contexts.
    pub(crate) wrapping: Option<(usize, Vec<Entity>)>,
    /// How often its instances were called, saturating.
    pub(crate) heat: Cell<u8>,
}

impl Template {
    /// The computation, whose arguments are only built if something looks at them.
    pub(crate) fn instance(self: &Rc<Self>, captured: Vec<Term>) -> Term {
        let mut values = true;
        for argument in &self.arguments {
            values &= match argument {
                Skeleton::Slot(index) if captured[*index].len() != 1 => {
                    return Term::app(self.head, fill_all(&self.arguments, &captured));
                }
                Skeleton::Slot(index) => captured[*index].is_value(),
                Skeleton::Fixed(term) => term.is_value(),
                Skeleton::Node(form, _) => !matches!(form, Form::App(_)),
                Skeleton::Part(..) | Skeleton::Instance(..) => false,
            };
        }
        let items = Items::Instance { template: self.clone(), captured, expansion: OnceCell::new() };
        Term::App(Rc::new(Row::new(items, self.arguments.len(), u8::from(values)).headed(self.head)))
    }

    pub(super) fn arguments(&self, captured: &[Term]) -> Vec<Term> {
        self.arguments.iter().map(|argument| argument.fill(captured)).collect()
    }
}

// A machine makes one template of each shape, so identity will do.
impl Ord for Template {
    fn cmp(&self, other: &Template) -> Ordering {
        std::ptr::from_ref(self).cmp(&std::ptr::from_ref(other))
    }
}

impl PartialOrd for Template {
    fn partial_cmp(&self, other: &Template) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Template {
    fn eq(&self, other: &Template) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Template {}
