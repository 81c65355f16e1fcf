//! Templates: terms with numbered slots, so that specialised code builds a computation in O(slots).

use super::row::{Fact, Items, Row};
use super::{Keys, Map, Place, Term, with_stack};
use crate::ir::{Entity, Id};
use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::rc::Rc;

/// How a term is put together from parts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Sequence,
    Data(Id),
    /// The same, for single fields that have been proved to have the types which the constructor declares.
    WellFormed(Id),
    App(Id, Place),
    /// A map with these distinct keys. Each part is a value or `( )`.
    Entries(Rc<Keys>),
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
pub struct Part {
    pub fields: bool,
    /// How many terms are left out at the front, and at the back.
    pub skip: usize,
    pub leave: usize,
}

impl Part {
    pub const WHOLE: Part = Part { fields: false, skip: 0, leave: 0 };
    pub const FIELDS: Part = Part { fields: true, ..Part::WHOLE };

    /// The value that `head` forms from this part of one that it has formed, as with the tail of a list.
    #[inline]
    pub fn of_same(self, head: Id, term: &Term) -> Option<Term> {
        let Term::Data(row) = term else { return None };
        (self.fields && row.head() == head && row.knows(Fact::Values)).then_some(())?;
        let len = row.len().checked_sub(self.skip + self.leave)?;
        let (of, start) = match &row.items {
            _ if len == 0 => return Some(Term::Const(head)),
            _ if len == row.len() => return Some(term.clone()),
            Items::Joined { parts, .. } if let (first, Term::Seq(rest)) = &*parts.borrow() => {
                let is_tail =
                    first.len() == self.skip && self.leave == 0 && rest.head() == head && rest.len() > 2;
                return is_tail.then(|| Term::Data(rest.clone()));
            }
            Items::Slice { of, start } if row.is_located() => (of, start + self.skip),
            Items::Two(_) | Items::Three(_) | Items::Many(_) => (row, self.skip),
            _ => return None,
        };
        Some(match &of.as_slice()[start..start + len] {
            [only] => Term::data_of_one(head, only.clone()),
            [first, second] => Term::data_of_two(head, first.clone(), second.clone()),
            _ => Term::Data(row.part(Items::Slice { of: of.clone(), start }, len).headed(head).shared()),
        })
    }

    #[inline]
    pub fn of(self, term: &Term) -> Term {
        match self {
            Part::WHOLE => term.clone(),
            Part::FIELDS => term.fields(),
            _ => self.of_less(term),
        }
    }

    fn of_less(self, term: &Term) -> Term {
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
pub enum SlotKind {
    Value,
    /// One term, which may be a computation.
    Term,
    Values,
    Terms,
}

impl SlotKind {
    pub fn new(is_single: bool, is_values: bool) -> SlotKind {
        match (is_single, is_values) {
            (true, true) => SlotKind::Value,
            (true, false) => SlotKind::Term,
            (false, true) => SlotKind::Values,
            (false, false) => SlotKind::Terms,
        }
    }
}

/// A term with slots.
#[derive(Clone)]
pub enum Skeleton {
    Fixed(Term),
    Slot(usize),
    Part(usize, Part),
    Node(Form, Vec<Skeleton>),
    Instance(Rc<Template>, Vec<Skeleton>),
    /// Funcons that only set these contexts around the computation in a slot: that slot, and the whole.
    /// They are left out if the computation is sealed against the contexts.
    Wrapped(Rc<[Entity]>, Vec<Skeleton>),
}

/// What the slots of a skeleton are filled from.
pub trait Slots {
    fn slot(&self, index: usize) -> &Term;
}

impl Slots for [Term] {
    #[inline(always)]
    fn slot(&self, index: usize) -> &Term {
        &self[index]
    }
}

impl Skeleton {
    /// The term with `slots` filled in.
    #[inline(always)]
    pub fn fill(&self, slots: &[Term]) -> Term {
        self.fill_from(slots)
    }

    #[inline(always)]
    pub fn fill_from(&self, slots: &(impl Slots + ?Sized)) -> Term {
        match self {
            Skeleton::Fixed(term) => term.clone(),
            Skeleton::Slot(index) => slots.slot(*index).clone(),
            _ => self.fill_composite(slots),
        }
    }

    #[inline(never)]
    fn fill_composite(&self, slots: &(impl Slots + ?Sized)) -> Term {
        match self {
            Skeleton::Part(index, part) => part.of(slots.slot(*index)),
            Skeleton::Instance(template, parts) => {
                template.instance(parts.iter().map(|part| part.fill_from(slots)))
            }
            Skeleton::Wrapped(contexts, parts) => match &parts[0] {
                Skeleton::Slot(inner) if seals(slots.slot(*inner), contexts) => slots.slot(*inner).clone(),
                _ => parts[1].fill_from(slots),
            },
            Skeleton::Node(Form::Sequence, parts) => fill_all(parts, slots),
            Skeleton::Node(Form::Data(head), parts) => fill_data(*head, parts, slots),
            Skeleton::Node(Form::WellFormed(head), parts) => {
                let value = fill_data(*head, parts, slots);
                if let Term::Data(row) = &value {
                    row.learn(Fact::WellFormed);
                }
                value
            }
            Skeleton::Node(Form::App(head, place), parts) => {
                Term::app_at(*head, with_stack(|| fill_all(parts, slots)), *place)
            }
            Skeleton::Node(form, parts) => collection(form, parts.iter().map(|part| part.fill_from(slots))),
            Skeleton::Fixed(_) | Skeleton::Slot(_) => self.fill_from(slots),
        }
    }

    /// Calls `visit` on this skeleton and all those inside it, apart from those of templates.
    pub fn walk(&self, visit: &mut impl FnMut(&Skeleton)) {
        visit(self);
        if let Skeleton::Node(_, parts) | Skeleton::Instance(_, parts) | Skeleton::Wrapped(_, parts) = self {
            parts.iter().for_each(|part| with_stack(|| part.walk(visit)));
        }
    }

    /// The skeleton with each slot replaced. A part of a slot can only become that part of another.
    pub fn substituted(&self, replacement: &impl Fn(usize) -> Skeleton) -> Skeleton {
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
            Skeleton::Wrapped(contexts, parts) => Skeleton::Wrapped(contexts.clone(), all(parts)),
            Skeleton::Fixed(_) | Skeleton::Part(..) => self.clone(),
        }
    }
}

impl Ord for Skeleton {
    /// Computations that are equal but for their places differ here, so that each gets its own code.
    fn cmp(&self, other: &Skeleton) -> Ordering {
        use Skeleton::{Fixed, Instance, Node, Part, Slot, Wrapped};
        let rank = |skeleton: &Skeleton| match skeleton {
            Fixed(_) => 0,
            Slot(_) => 1,
            Part(..) => 2,
            Node(..) => 3,
            Instance(..) => 4,
            Wrapped(..) => 5,
        };
        match (self, other) {
            (Fixed(a), Fixed(b)) => a.cmp_with_places(b),
            (Slot(a), Slot(b)) => a.cmp(b),
            (Part(a, these), Part(b, those)) => (a, these).cmp(&(b, those)),
            (Node(a, these), Node(b, those)) => with_stack(|| (a, these).cmp(&(b, those))),
            (Instance(a, these), Instance(b, those)) => (a, these).cmp(&(b, those)),
            (Wrapped(a, these), Wrapped(b, those)) => (a, these).cmp(&(b, those)),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl PartialOrd for Skeleton {
    fn partial_cmp(&self, other: &Skeleton) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Skeleton {
    fn eq(&self, other: &Skeleton) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Skeleton {}

/// Whether `term` is an instance on which the outer values of `contexts` have no effect.
fn seals(term: &Term, contexts: &[Entity]) -> bool {
    matches!(term, Term::App(row) if matches!(&row.items, Items::Instance { template, .. }
        if template.sealed.as_ref().is_some_and(|sealed| contexts.iter().all(|entity| sealed.contains(entity)))))
}

#[inline(never)]
fn fill_data(head: Id, parts: &[Skeleton], slots: &(impl Slots + ?Sized)) -> Term {
    match parts {
        [Skeleton::Part(index, part)] if let Some(rest) = part.of_same(head, slots.slot(*index)) => rest,
        [only] => Term::data_of_one(head, only.fill_from(slots)),
        [first, Skeleton::Part(index, Part::FIELDS)] => {
            Term::data_with_first(head, first.fill_from(slots), slots.slot(*index))
        }
        [first, second] => Term::data_of_two(head, first.fill_from(slots), second.fill_from(slots)),
        [a, b, c] => Term::data_of_three(head, [a.fill_from(slots), b.fill_from(slots), c.fill_from(slots)]),
        _ => {
            let mut fields = Vec::with_capacity(parts.len());
            parts.iter().for_each(|part| fields.push(part.fill_from(slots)));
            Term::data_of_many(head, fields)
        }
    }
}

fn fill_all(parts: &[Skeleton], slots: &(impl Slots + ?Sized)) -> Term {
    match parts {
        [] => Term::Empty,
        [only] => only.fill_from(slots),
        [first, second] => first.fill_from(slots).followed_by(second.fill_from(slots)),
        [first, second, third] => {
            Term::sequence([first.fill_from(slots), second.fill_from(slots), third.fill_from(slots)])
        }
        _ => {
            let items: Vec<Term> = parts.iter().map(|part| part.fill_from(slots)).collect();
            if items.iter().all(|item| item.len() == 1) {
                Term::from_items(items)
            } else {
                items.into_iter().collect()
            }
        }
    }
}

fn collection(form: &Form, mut parts: impl DoubleEndedIterator<Item = Term> + ExactSizeIterator) -> Term {
    let entries = |term: Option<Term>| match term {
        Some(Term::Map(map) | Term::Set(map)) => map,
        _ => Rc::default(),
    };
    match form {
        Form::Entries(keys) => Term::map(Map::of(keys, parts)),
        Form::Entry => Term::map(parts.next().zip(parts.next()).into_iter().collect()),
        Form::Domain => Term::Set(entries(parts.next())),
        Form::Insert => {
            let mut set = entries(parts.next_back());
            parts.for_each(|element| Rc::make_mut(&mut set).insert(element, Term::Empty));
            Term::Set(set)
        }
        _ => {
            let layers = parts.rev().map(|layer| entries(Some(layer)));
            Term::Map(layers.reduce(|below, above| Map::overriding(&above, &below)).unwrap_or_default())
        }
    }
}

/// A computation with slots. Each argument of its root is one term.
pub struct Template {
    pub head: Id,
    pub place: Place,
    pub arguments: Vec<Skeleton>,
    pub kinds: Vec<SlotKind>,
    /// See `observation::sealed`.
    pub sealed: Option<Vec<Entity>>,

    /// How often its instances were called, saturating.
    pub heat: Cell<u8>,
}

/// What an instance has in the slots of its template. Most have so few that they are in its own row.
pub enum Captured {
    One([Term; 1]),
    Two([Term; 2]),
    Many(Vec<Term>),
}

impl std::ops::Deref for Captured {
    type Target = [Term];

    #[inline(always)]
    fn deref(&self) -> &[Term] {
        match self {
            Captured::One(terms) => terms,
            Captured::Two(terms) => terms,
            Captured::Many(terms) => terms,
        }
    }
}

impl Template {
    /// An instance that has nothing of a run in it.
    pub fn blank(self: &Rc<Self>) -> Term {
        self.instance(self.kinds.iter().map(|_| Term::NULL))
    }

    /// The computation, whose arguments are only built if something looks at them.
    #[inline]
    pub fn instance(self: &Rc<Self>, mut terms: impl ExactSizeIterator<Item = Term>) -> Term {
        let (len, mut next) = (terms.len(), || terms.next().unwrap_or_default());
        let captured = match len {
            1 => Captured::One([next()]),
            2 => Captured::Two([next(), next()]),
            _ => Captured::Many(terms.collect()),
        };
        let mut values = true;
        for argument in &self.arguments {
            values &= match argument {
                Skeleton::Slot(index) if captured[*index].len() != 1 => {
                    return Term::app_at(self.head, fill_all(&self.arguments, &captured[..]), self.place);
                }
                Skeleton::Slot(index) => captured[*index].is_value(),
                Skeleton::Fixed(term) => term.is_value(),
                Skeleton::Node(form, _) => !matches!(form, Form::App(..)),
                Skeleton::Part(..) | Skeleton::Instance(..) | Skeleton::Wrapped(..) => false,
            };
        }
        let items = Items::Instance { template: self.clone(), captured, expansion: OnceCell::new() };
        let row = Row::new(items, self.arguments.len(), Fact::Instance as u8 | u8::from(values));
        row.set_place(self.place);
        Term::App(Rc::new(row.headed(self.head)))
    }

    pub(super) fn arguments(&self, captured: &[Term]) -> Vec<Term> {
        self.arguments.iter().map(|argument| argument.fill(captured)).collect()
    }
}

// A tier makes one template of each shape, so identity will do.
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
