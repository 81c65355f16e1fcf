//! What shows at a glance that a value is in a type. It is learnt from the values that pass.

use super::{Shape, Type, TypeId, Types, Typing};
use crate::Term;
use crate::ir::{Count, Id, Kind};
use crate::term::layout::Tag;
use crate::term::{Fact, Items, Row};
use std::cell::{Cell, RefCell};

/// How many constants, and how many constructors, a type remembers. Each has its place by its id.
pub const REMEMBERED_HEADS: usize = 32;

/// Machine code reads this too. No field is ever wrong about a value.
pub struct Evidence {
    /// What a constructed value, and what a map or its keys, have as `passed` if they are in the type.
    pub row_serial: u64,
    pub map_serial: u64,
    /// The tags all of whose terms are.
    pub tags: Cell<u32>,
    /// Bounds of small integers.
    pub least: Cell<i64>,
    pub most: Cell<i64>,
    /// See `Packed::outline`.
    pub packed: Cell<u64>,
    pub constants: [Cell<u64>; REMEMBERED_HEADS],
    /// Each a constructor, above a byte of the facts that its value has to have.
    pub constructors: [Cell<u64>; REMEMBERED_HEADS],
    /// A constructor, above what its row has as `passed` if all its items are right for it.
    pub by_items: Cell<u64>,
    forms: RefCell<Vec<Form>>,
    /// Tags and constructors that no value of the type has.
    pub excluded_tags: Cell<u32>,
    pub excluded_heads: [Cell<u64>; REMEMBERED_HEADS],
}

/// The fields with which a constructor forms values of a type.
#[derive(Clone)]
struct Form {
    head: Id,
    singles: Vec<TypeId>,
    /// The type of each of the others, of which there may be any number.
    rest: Option<TypeId>,
    /// Whether these are the fields that the constructor declares.
    is_plain: bool,
}

/// A new value is looked into this deep, and this far along, before the full test is made.
pub(super) const MOST_DEPTH: usize = 4;
const MOST_FIELDS: usize = 12;

const NONE: u64 = u64::MAX;

impl Evidence {
    pub(super) fn new(shape: &Shape, serial: u32) -> Evidence {
        let small = |bound: &Option<Term>, otherwise| match bound {
            Some(Term::Int(bound)) => Some(*bound),
            Some(big) if big.cmp(&Term::Int(0)) != i64::cmp(&otherwise, &0) => None,
            _ => Some(otherwise),
        };
        let bounds = match shape {
            Shape::Integers { least, most } => small(least, i64::MIN).zip(small(most, i64::MAX)),
            Shape::Wildcard | Shape::Values | Shape::Ground => Some((i64::MIN, i64::MAX)),
            _ => None,
        };
        let (least, most) = bounds.unwrap_or((1, 0));
        let tags = match shape {
            Shape::Wildcard | Shape::Values => Tag::VALUES,
            Shape::Atoms => Tag::Atom.bit(),
            Shape::Characters { most: super::MOST_UNICODE } => Tag::Char.bit(),
            _ if bounds == Some((i64::MIN, i64::MAX)) => Tag::Int.bit(),
            _ => 0,
        };
        let row_serial = if serial == 0 { NONE } else { serial.into() };
        Evidence {
            row_serial,
            map_serial: if let Shape::Maps(..) = shape { row_serial } else { NONE },
            tags: Cell::new(tags),
            least: Cell::new(least),
            most: Cell::new(most),
            packed: Cell::new(NONE),
            constants: [const { Cell::new(NONE) }; _],
            constructors: [const { Cell::new(NONE) }; _],
            by_items: Cell::new(NONE),
            forms: RefCell::default(),
            excluded_tags: Cell::new(0),
            excluded_heads: [const { Cell::new(NONE) }; _],
        }
    }

    #[inline(always)]
    pub fn shows(&self, value: &Term) -> bool {
        match value {
            _ if self.tags.get() & value.tag().bit() != 0 => true,
            Term::Int(number) => (self.least.get()..=self.most.get()).contains(number),
            Term::Const(Id(constant)) => {
                self.constants[constant % REMEMBERED_HEADS].get() == *constant as u64
            }
            Term::Packed(packed) => self.packed.get() == packed.outline(),
            Term::Data(row) => {
                let wanted = self.constructors[row.head().0 % REMEMBERED_HEADS].get();
                u64::from(row.head_and_facts()) & (wanted | !0xff) == wanted
                    || u64::from(row.passed.get()) == self.row_serial
                    || by_items(row) == self.by_items.get()
            }
            Term::Map(map) => {
                map.shaped().is_some_and(|(keys, _)| u64::from(keys.passed.get()) == self.map_serial)
                    || u64::from(map.passed.get()) == self.map_serial
            }
            _ => false,
        }
    }

    #[inline(always)]
    pub fn excludes(&self, value: &Term) -> bool {
        match value.constructor() {
            Some(Id(head)) => self.excluded_heads[head % REMEMBERED_HEADS].get() == head as u64,
            None => self.excluded_tags.get() & value.tag().bit() != 0,
        }
    }

    fn bounds(&self) -> (i64, i64) {
        (self.least.get(), self.most.get())
    }
}

fn by_items(row: &Row) -> u64 {
    (row.head().0 as u64) << 32 | u64::from(row.passed.get())
}

impl Types {
    /// Whether the evidence for its fields shows that a new value is in the type. It then remembers that.
    #[inline]
    pub(super) fn shows_fields(&self, row: &Row, ty: &Type) -> bool {
        self.shows_fields_within(row, ty, MOST_DEPTH)
    }

    /// Whether a glance shows that all the items of a row are in a type of single values, as it does when a few
    /// have been joined to others that have passed. It then remembers that.
    pub(super) fn shows_items(&self, row: &Row, item: &Type, depth: usize) -> bool {
        let shows_part = |part: &Term| match part {
            Term::Seq(row) => depth > 0 && self.shows_items(row, item, depth - 1),
            Term::Data(row) if depth > 0 => {
                item.evidence.shows(part) || self.shows_fields_within(row, item, depth - 1)
            }
            _ => item.evidence.shows(part),
        };
        let passes = match &row.items {
            _ if item.serial != 0 && row.passed.get() == item.serial + 1 => return true,
            _ if matches!(item.shape, Shape::Ground) && row.knows(Fact::Ground) => return true,
            Items::Text { .. } => return item.evidence.tags.get() & Tag::Char.bit() != 0,
            // What has passed another type may be within this one, and should then go on remembering that.
            _ if row.passed.get() != 0 => false,
            Items::Joined { parts, expansion } if expansion.get().is_none() => {
                let (left, right) = &*parts.borrow();
                shows_part(left) && shows_part(right)
            }
            _ => row.is_located() && row.len() <= MOST_FIELDS && row.as_slice().iter().all(shows_part),
        };
        if passes && item.serial != 0 {
            row.passed.set(item.serial + 1);
        }
        passes
    }

    fn shows_fields_within(&self, row: &Row, ty: &Type, depth: usize) -> bool {
        let forms = ty.evidence.forms.borrow();
        let Some(form) = forms.iter().find(|form| form.head == row.head()) else { return false };
        if form.is_plain && row.knows(Fact::WellFormed) {
            let head = row.head().0;
            ty.evidence.constructors[head % REMEMBERED_HEADS]
                .set((head as u64) << 8 | Fact::WellFormed as u64);
            return true;
        }
        let fits = row.len() == form.singles.len() || (row.len() > form.singles.len() && form.rest.is_some());
        if let (Some(item), true, false) = (form.rest, form.singles.is_empty(), row.is_located()) {
            return self.shows_items(row, self.get(item), depth);
        }
        if !fits || row.len() > MOST_FIELDS || !row.is_located() {
            return false;
        }
        let passes = row.as_slice().iter().enumerate().all(|(index, field)| {
            let Some(ty) = form.singles.get(index).or(form.rest.as_ref()).map(|id| self.get(*id)) else { return false };
            ty.evidence.shows(field)
                || matches!(field, Term::Data(row) if depth > 0 && self.shows_fields_within(row, ty, depth - 1))
                || matches!((field, &ty.shape), (Term::Map(map), Shape::Maps(..)) if map.is_empty())
        });
        match form.rest.filter(|_| form.singles.is_empty()).map(|item| self.get(item).serial) {
            _ if !passes => {}
            _ if form.is_plain => row.learn(Fact::WellFormed),
            Some(serial @ 1..) => row.passed.set(serial + 1),
            _ => row.passed.set(ty.serial),
        }
        passes
    }
}

impl Typing<'_, '_> {
    /// Remembers what shows that values like `value` are in the type.
    pub(super) fn learn_from_member(&mut self, id: TypeId, ty: &Type, value: &Term) {
        let evidence = &ty.evidence;
        match value {
            Term::Int(number) => self.learn_bounds(ty, *number),
            Term::Const(Id(constant)) => {
                evidence.constants[constant % REMEMBERED_HEADS].set(*constant as u64)
            }
            // No type tells one atom, or one `binary64`, from another.
            Term::Packed(packed) => evidence.packed.set(packed.outline()),
            Term::Char(_) if self.has_every_character(id) => {
                evidence.tags.update(|tags| tags | Tag::Char.bit())
            }
            Term::Atom(_) | Term::Double(_) => evidence.tags.update(|tags| tags | value.tag().bit()),
            Term::Data(row) => {
                self.learn_constructor(ty, row);
                // Longer rows do better to remember what their items have passed.
                if (row.len() == 1 || matches!(row.items, Items::Text { .. }))
                    && matches!(ty.shape, Shape::Declared(_) | Shape::Union(..))
                    && !evidence.shows(value)
                {
                    row.passed.set(ty.serial)
                }
            }
            _ => {}
        }
    }

    /// Remembers it if no value with the tag or the constructor of this one is in the type.
    pub(super) fn learn_from_outsider(&mut self, id: TypeId, value: &Term) {
        if value.is_value() && !self.may_have_like(id, value, MOST_DEPTH + 2) {
            let evidence = &self.get(id).evidence;
            match value.constructor() {
                Some(Id(head)) => evidence.excluded_heads[head % REMEMBERED_HEADS].set(head as u64),
                None => evidence.excluded_tags.update(|tags| tags | value.tag().bit()),
            }
        }
    }

    fn may_have_like(&mut self, id: TypeId, value: &Term, depth: usize) -> bool {
        let (ty, library, Some(depth)) = (self.get(id).clone(), self.machine.library, depth.checked_sub(1))
        else {
            return true;
        };
        match &ty.shape {
            _ if ty.evidence.excludes(value) => false,
            Shape::Nothing => false,
            Shape::Atoms => matches!(value, Term::Atom(_)),
            Shape::Integers { .. } => matches!(value, Term::Int(_) | Term::Big(_)),
            Shape::Characters { .. } => matches!(value, Term::Char(_)),
            Shape::Floats(_) => matches!(value, Term::Double(_) | Term::Float(_)),
            Shape::Maps(..) | Shape::Record(_) => matches!(value, Term::Map(_)),
            Shape::Sets(_) => matches!(value, Term::Set(_)),
            Shape::Multisets(_) => matches!(value, Term::Multiset(_)),
            Shape::DatatypeValues => value.constructor().is_some_and(|head| library.is_algebraic(head)),
            Shape::Declared(declared) => {
                let forms_it = |head| matches!(&library.declaration(head).kind, Kind::Constructor(it) if it.of == Some(declared.id));
                value.constructor().is_some_and(forms_it)
                    || self
                        .included_types(declared)
                        .iter()
                        .any(|part| self.may_have_like(*part, value, depth))
            }
            Shape::Union(left, right) => {
                [left, right].iter().any(|side| self.may_have_like(**side, value, depth))
            }
            Shape::Intersection(left, right) => {
                [left, right].iter().all(|side| self.may_have_like(**side, value, depth))
            }
            Shape::Wildcard
            | Shape::Values
            | Shape::Ground
            | Shape::Types
            | Shape::Computation
            | Shape::Complement(_)
            | Shape::Repeat(..)
            | Shape::Sequence(_) => true,
        }
    }

    /// Takes over the bounds that the parts of the type have around one of its members.
    fn learn_bounds(&mut self, ty: &Type, member: i64) {
        let parts: Vec<TypeId> = match &ty.shape {
            Shape::Union(left, right) | Shape::Intersection(left, right) => vec![*left, *right],
            Shape::Declared(declared) => self.included_types(declared).to_vec(),
            _ => return,
        };
        let mut bounds = parts.iter().map(|part| self.get(*part).evidence.bounds());
        let found = match ty.shape {
            Shape::Intersection(..) => bounds.reduce(|(a, b), (c, d)| (a.max(c), b.min(d))),
            _ => bounds.find(|(least, most)| (*least..=*most).contains(&member)),
        };
        let Some((least, most)) = found else { return };
        ty.evidence.least.set(least);
        ty.evidence.most.set(most);
        if (least, most) == (i64::MIN, i64::MAX) {
            ty.evidence.tags.update(|tags| tags | Tag::Int.bit());
        }
    }

    /// Learns from the type's own constructor, or takes over what the types within it have learnt.
    fn learn_constructor(&mut self, ty: &Type, row: &Row) {
        let (library, head, evidence) = (self.machine.library, row.head(), &ty.evidence);
        let (admitted, word) = (&evidence.constructors[head.0 % REMEMBERED_HEADS], (head.0 as u64) << 8);
        let has_form = evidence.forms.borrow().iter().any(|form| form.head == head);
        let parts = match &ty.shape {
            Shape::DatatypeValues => return admitted.set(word),
            Shape::Declared(declared) if matches!(&library.declaration(head).kind, Kind::Constructor(it) if it.of == Some(declared.id)) =>
            {
                let Some(fields) = self.fields_type(declared, head) else { return };
                if self.admits_all(fields, Count::Plus.arity()) {
                    return admitted.set(word);
                }
                let is_plain = declared.bindings.is_empty();
                if is_plain {
                    admitted.set(word | Fact::WellFormed as u64);
                }
                if row.knows(Fact::Text)
                    && self.repeated(fields).is_some_and(|item| self.has_every_character(item))
                {
                    admitted.set(word | Fact::Text as u64);
                }
                if let Some(item) = self.repeated(fields)
                    && row.passed.get() % 2 == 1
                    && self.is_implied_by_serial(row.passed.get() - 1, item)
                {
                    evidence.by_items.set(by_items(row));
                }
                let form = (!has_form).then(|| self.form(head, fields, is_plain)).flatten();
                return evidence.forms.borrow_mut().extend(form);
            }
            Shape::Declared(declared) => self.included_types(declared),
            Shape::Union(left, right) => [*left, *right].into(),
            _ => return,
        };
        for part in
            parts.iter().map(|part| &self.get(*part).evidence).filter(|part| !std::ptr::eq(*part, evidence))
        {
            let theirs = part.constructors[head.0 % REMEMBERED_HEADS].get();
            if theirs & !0xff == word {
                admitted.set(theirs);
            }
            if part.by_items.get() == by_items(row) {
                evidence.by_items.set(by_items(row));
            }
            if !has_form {
                evidence
                    .forms
                    .borrow_mut()
                    .extend(part.forms.borrow().iter().find(|form| form.head == head).cloned());
            }
        }
    }

    fn is_single(&self, ty: TypeId) -> bool {
        self.get(ty).arity == Count::One.arity()
    }

    /// The type of each value, if `ty` has any number of them.
    fn repeated(&self, ty: TypeId) -> Option<TypeId> {
        match self.get(ty).shape {
            Shape::Repeat(item, count) if count == Count::Star.arity() && self.is_single(item) => Some(item),
            _ => None,
        }
    }

    fn form(&self, head: Id, fields: TypeId, is_plain: bool) -> Option<Form> {
        let mut singles =
            if let Shape::Sequence(items) = &self.get(fields).shape { items.clone() } else { vec![fields] };
        let rest = singles.last().and_then(|last| self.repeated(*last));
        singles.truncate(singles.len() - usize::from(rest.is_some()));
        singles.iter().all(|ty| self.is_single(*ty)).then_some(Form { head, singles, rest, is_plain })
    }
}
