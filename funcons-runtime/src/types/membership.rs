//! Whether values are in a type. Large values remember the last test that they passed.

use super::{Declared, MOST_UNICODE, Shape, Type, TypeId, Typing};
use crate::ir::{Arity, Count, Kind};
use crate::term::layout::Tag;
use crate::term::{Fact, Items, Map, Packed, with_stack};
use crate::{Term, builtins};
use std::collections::BTreeSet;

impl Typing<'_, '_> {
    /// Whether the sequence `values` is in the type `id`.
    #[inline(always)]
    pub fn is_in(&mut self, values: &Term, id: TypeId) -> bool {
        self.machine.types.get(id).evidence.shows(values) || self.is_in_after_all(values, id)
    }

    /// Whether a glance at its fields shows that a new value is in the type.
    #[inline(always)]
    pub fn is_shown_by_fields(&self, value: &Term, id: TypeId) -> bool {
        matches!(value, Term::Data(row) if self.machine.types.shows_fields(row, self.machine.types.get(id)))
    }

    #[inline(never)]
    fn is_in_after_all(&mut self, values: &Term, id: TypeId) -> bool {
        let ty = self.machine.types.get(id);
        match (&ty.shape, values) {
            (Shape::Wildcard, _) => true,
            _ if ty.evidence.excludes(values) => false,
            (_, Term::Data(row)) if self.machine.types.shows_fields(row, ty) => true,
            (Shape::Repeat(item, _), Term::Seq(row))
                if let item = self.machine.types.get(*item)
                    && item.arity == Count::One.arity()
                    && ty.arity.admits(row.len())
                    && self.machine.types.shows_items(row, item, super::evidence::MOST_DEPTH) =>
            {
                true
            }
            (Shape::Values, _) => values.is_value(),
            (Shape::Atoms, Term::Atom(_)) => true,
            (Shape::Characters { most }, Term::Char(point)) => point <= most,
            (Shape::Integers { least, most }, Term::Int(_) | Term::Big(_)) => {
                least.as_ref().is_none_or(|least| least <= values)
                    && most.as_ref().is_none_or(|most| values <= most)
            }
            _ if !ty.arity.admits(values.len()) => false,
            _ => {
                let (ty, cuts) = (ty.clone(), self.machine.types.cuts);
                let holds = with_stack(|| self.is_in_composite(values, id, &ty));
                // An answer that is found while a cycle is being cut short may not stand alone.
                match holds {
                    _ if self.machine.types.cuts != cuts && !self.machine.types.including.is_empty() => {}
                    true => self.learn_from_member(id, &ty, values),
                    false => self.learn_from_outsider(id, values),
                }
                holds
            }
        }
    }

    fn is_in_composite(&mut self, values: &Term, id: TypeId, ty: &Type) -> bool {
        match (&ty.shape, values) {
            (Shape::Computation, _) => true,
            (Shape::Ground, _) => self.machine.is_ground(values),
            (Shape::Types, _) => {
                let is_type = self.is_type(values);
                // That lists it, so the variable that it may be for is packed.
                if is_type && Packed::can_list(values, self.machine.library) {
                    self.type_id(values);
                }
                is_type
            }
            (Shape::DatatypeValues, _) => {
                values.constructor().is_some_and(|head| self.machine.library.is_algebraic(head))
            }
            (Shape::Floats(format), _) => values.as_float().is_some_and(|float| {
                format.is_none_or(|format| builtins::format_constructor(&float) == format)
            }),
            (Shape::Maps(keys, range), Term::Map(map)) => self.has_entries(map, ty, *keys, Some(*range)),
            (Shape::Sets(keys), Term::Set(map)) | (Shape::Multisets(keys), Term::Multiset(map)) => {
                self.has_entries(map, ty, *keys, None)
            }
            (Shape::Record(types), Term::Map(map)) => {
                map.iter().all(|(key, value)| types.get(&key).is_some_and(|ty| self.is_in(value, *ty)))
            }
            (Shape::Declared(declared), _) => {
                self.is_constructed(values, ty, declared) || self.is_included(values, id, declared)
            }
            (Shape::Union(left, right), _) => self.is_in(values, *left) || self.is_in(values, *right),
            (Shape::Intersection(left, right), _) => self.is_in(values, *left) && self.is_in(values, *right),
            (Shape::Complement(other), _) => !self.is_in(values, *other),
            (Shape::Repeat(item, count), _) => self.is_repetition(values, *item, *count),
            (Shape::Sequence(items), _) => self.is_sequence(values, items),
            _ => false,
        }
    }

    /// Whether `value` is a list of characters. A string that has grown is not gone through again.
    pub(crate) fn is_string(&mut self, value: &Term) -> bool {
        let characters = self.type_id(&Term::Const(crate::known::CHARACTERS));
        value
            .fields_of(crate::known::LIST)
            .is_some_and(|items| self.is_repetition(&items, characters, Count::Star.arity()))
    }

    pub fn is_type(&mut self, value: &Term) -> bool {
        match (value, value.constructor()) {
            (_, Some(head)) => matches!(self.machine.library.declaration(head).kind, Kind::Type(_)),
            (Term::Map(map), _) => map.iter().all(|(_, ty)| ty.is_empty() || with_stack(|| self.is_type(ty))),
            _ => false,
        }
    }

    fn has_entries(&mut self, map: &Map, ty: &Type, keys: TypeId, range: Option<TypeId>) -> bool {
        let any_key = match self.machine.types.get(keys).shape {
            Shape::Wildcard | Shape::Values | Shape::Ground => true,
            Shape::Atoms => map.is_keyed_by_atoms(),
            _ => false,
        };
        let range = range.filter(|range| !self.admits_all(*range, Count::Optional.arity()));
        if (any_key && range.is_none()) || ty.is_remembered(map.passed.get()) {
            return true;
        }
        if let (Some((shape, _)), None) = (map.shaped(), range) {
            let passes =
                ty.is_remembered(shape.passed.get()) || shape.iter().all(|key| self.is_in(key, keys));
            shape.passed.set(if passes { ty.serial } else { shape.passed.get() });
            return passes;
        }
        let passes = untested_entries(map, ty.serial).all(|(key, value)| {
            (any_key || self.is_in(&key, keys)) && range.is_none_or(|range| self.is_in(value, range))
        });
        if passes {
            map.passed.set(ty.serial);
        }
        passes
    }

    /// Whether every sequence of values with a length within `arity` is in the type.
    pub fn admits_all(&self, id: TypeId, arity: Arity) -> bool {
        let ty = self.machine.types.get(id);
        let covers = ty.arity.least <= arity.least
            && ty.arity.most.is_none_or(|most| arity.most.is_some_and(|a| a <= most));
        covers
            && match ty.shape {
                Shape::Wildcard | Shape::Values => true,
                Shape::Repeat(item, _) => {
                    matches!(self.machine.types.get(item).shape, Shape::Wildcard | Shape::Values)
                }
                _ => false,
            }
    }

    fn is_constructed(&mut self, value: &Term, ty: &Type, declared: &Declared) -> bool {
        let Some(fields) = value.constructor().and_then(|head| self.fields_type(declared, head)) else {
            return false;
        };
        if let (Term::Packed(packed), Shape::Sequence(items)) = (value, &self.machine.types.get(fields).shape)
            && let [first, second] = items[..]
            && self.is_in(&Term::Atom(packed.atom()), first)
            && self.is_in(&packed.second(), second)
        {
            return true;
        }
        let Term::Data(row) = value else { return self.is_in(&value.fields(), fields) };
        let plain = declared.bindings.is_empty();
        if plain && row.knows(Fact::WellFormed) {
            return true;
        }
        if !self.is_in(&value.fields(), fields) {
            return false;
        }
        if plain {
            row.learn(Fact::WellFormed);
        } else if !matches!(self.machine.types.get(fields).shape, Shape::Repeat(..)) {
            row.passed.set(ty.serial);
        }
        true
    }

    fn is_included(&mut self, value: &Term, id: TypeId, declared: &Declared) -> bool {
        let included = self.included_types(declared);
        let same_value =
            self.machine.types.including.iter().rev().take_while(|(_, tried)| tried.is_identical(value));
        if included.is_empty() {
            return false;
        }
        if same_value.take(100).enumerate().any(|(depth, (tried, _))| *tried == id || depth == 99) {
            self.machine.types.cuts += 1;
            return false;
        }
        self.machine.types.including.push((id, value.clone()));
        let found = included.iter().any(|ty| self.is_in(value, *ty));
        self.machine.types.including.pop();
        found
    }

    fn is_repetition(&mut self, values: &Term, item: TypeId, count: Arity) -> bool {
        let ty = self.machine.types.get(item).clone();
        match ty.shape {
            Shape::Wildcard | Shape::Values => true,
            Shape::Characters { most: MOST_UNICODE } if matches!(values, Term::Seq(row) if matches!(row.items, Items::Text { .. })) => {
                true
            }
            _ if ty.arity == Count::One.arity() => self.are_all_in(values, item, &ty),
            _ => self.splits_into(values, item, count),
        }
    }

    /// Tests the items of a sequence, apart from any part of it that has passed before.
    fn are_all_in(&mut self, values: &Term, item: TypeId, ty: &Type) -> bool {
        let serial = if ty.serial == 0 { 0 } else { ty.serial + 1 };
        let (mut pending, mut part) = (Vec::new(), (values.clone(), false));
        loop {
            let (terms, halves_passed) = part;
            if halves_passed || !self.has_passed(&terms, item, ty) {
                if let Some((left, right)) = terms.halves().filter(|_| !halves_passed) {
                    pending.extend([(terms, true), (right, false)]);
                    part = (left, false);
                    continue;
                }
                let is_range = matches!(&terms, Term::Seq(row) if row.is_range());
                // No type tells one atom from another.
                let is_evident = halves_passed
                    || (is_range && ty.evidence.tags.get() & Tag::Int.bit() != 0)
                    || matches!(&terms, Term::Seq(row) if row.first_of_array().is_some_and(|it| self.is_in(&Term::Packed(it), item)));
                if !is_evident && !terms.as_slice().iter().all(|value| self.is_in(value, item)) {
                    return false;
                }
                if let Term::Seq(row) = &terms {
                    row.passed.set(serial);
                }
            }
            let Some(next) = pending.pop() else { return true };
            part = next;
        }
    }

    /// Whether all the items of `part` have passed this type or a narrower one, which is then what they keep.
    fn has_passed(&mut self, part: &Term, item: TypeId, ty: &Type) -> bool {
        let Term::Seq(row) = part else { return false };
        let Some(serial) = row.passed.get().checked_sub(1).filter(|serial| serial % 2 == 0) else {
            return matches!(row.items, Items::Text { .. }) && self.has_every_character(item);
        };
        ty.is_remembered(serial) || self.is_implied_by_serial(serial, item)
    }

    /// Whether the type with this serial number is evidently within `ty`.
    pub(super) fn is_implied_by_serial(&mut self, serial: u32, ty: TypeId) -> bool {
        let found = self.machine.types.table.binary_search_by_key(&serial, |other| other.serial);
        serial != 0
            && found.is_ok_and(|other| {
                other == ty.0 as usize || self.is_evidently_within(TypeId(other as u32), ty)
            })
    }

    pub(super) fn has_every_character(&mut self, ty: TypeId) -> bool {
        let characters = self.type_id(&Term::Const(crate::known::CHARACTERS));
        self.is_evidently_within(characters, ty)
    }

    /// Whether `values` is a permitted number of sequences in the type `item`, one after the other.
    fn splits_into(&mut self, values: &Term, item: TypeId, count: Arity) -> bool {
        let mut ends = BTreeSet::from([0]);
        for rounds in 0..=values.len() + 1 {
            let may_pad = rounds <= count.least && self.is_in(&Term::Empty, item);
            if ends.contains(&values.len()) && (count.admits(rounds) || may_pad) {
                return true;
            }
            if ends.is_empty() || count.most == Some(rounds) {
                break;
            }
            ends = self.ends_after(values, &ends, item);
        }
        false
    }

    fn is_sequence(&mut self, values: &Term, items: &[TypeId]) -> bool {
        let is_single = |id: &TypeId| self.machine.types.get(*id).arity == Count::One.arity();
        let singles = items.iter().take_while(|id| is_single(id)).count();
        if singles + 1 < items.len() {
            let ends =
                items.iter().fold(BTreeSet::from([0]), |ends, item| self.ends_after(values, &ends, *item));
            return ends.contains(&values.len());
        }
        (0..singles).all(|index| self.is_in(&values.at(index), items[index]))
            && items.get(singles).is_none_or(|last| self.is_in(&values.slice(singles..values.len()), *last))
    }

    /// Where a sequence of the type `item` can end if it begins at one of `starts`.
    fn ends_after(&mut self, values: &Term, starts: &BTreeSet<usize>, item: TypeId) -> BTreeSet<usize> {
        let arity = self.machine.types.get(item).arity;
        let mut ends = BTreeSet::new();
        for &start in starts {
            let last = arity.most.map_or(values.len(), |most| values.len().min(start + most));
            for end in start + arity.least..=last {
                if !ends.contains(&end) && self.is_in(&values.slice(start..end), item) {
                    ends.insert(end);
                }
            }
        }
        ends
    }

    /// Every joined part remembers its answer, so that the tail of a list is not gone through again.
    fn are_ground(&mut self, values: &Term) -> bool {
        let learn = |part: &Term, fact| {
            if let Term::Seq(row) = part {
                row.learn(fact)
            }
        };
        if values.halves().is_none() && values.len() <= 8 {
            return values.as_slice().iter().all(|value| self.machine.is_ground(value));
        }
        let mut pending = vec![(values.clone(), false)];
        while let Some((part, halves_are_ground)) = pending.pop() {
            let is_ground = match (&part, part.halves()) {
                (Term::Seq(row), _) if halves_are_ground || row.knows(Fact::Ground) => true,
                (Term::Seq(row), _) if let Some(first) = row.first_of_array() => {
                    self.machine.is_ground(&Term::Packed(first))
                }
                (Term::Seq(row), _) if row.knows(Fact::HoldsCode) => false,
                (_, Some((left, right))) => {
                    pending.extend([(part, true), (right, false), (left, false)]);
                    continue;
                }
                // What keeps a long list from being ground is mostly at one of its ends.
                (_, None) => part
                    .as_slice()
                    .last()
                    .into_iter()
                    .chain(part.as_slice())
                    .all(|value| self.machine.is_ground(value)),
            };
            learn(&part, if is_ground { Fact::Ground } else { Fact::HoldsCode });
            if !is_ground {
                pending
                    .iter()
                    .filter(|(_, is_around)| *is_around)
                    .for_each(|(whole, _)| learn(whole, Fact::HoldsCode));
                return false;
            }
        }
        true
    }

    pub(super) fn is_deeply_ground(&mut self, value: &Term) -> bool {
        match value {
            // `value-types <: ground-values`, whatever the arguments of a type are.
            Term::Data(row) if self.machine.library.declaration(row.head()).is_type() => true,
            Term::Data(row) if self.machine.library.declaration(row.head()).parameters.any_lazy() => false,
            Term::Data(row) if row.knows(Fact::Ground) => true,
            Term::Data(row) if row.knows(Fact::HoldsCode) => false,
            Term::Data(row) => {
                let ground = with_stack(|| self.are_ground(&value.fields()));
                row.learn(if ground { Fact::Ground } else { Fact::HoldsCode });
                ground
            }
            Term::Map(map) if map.passed.get() == GROUND_MAP => true,
            Term::Map(map) => {
                let ground = with_stack(|| {
                    untested_entries(map, GROUND_MAP)
                        .all(|(_, value)| value.is_empty() || self.machine.is_ground(value))
                });
                if ground {
                    map.passed.set(GROUND_MAP);
                }
                ground
            }
            _ => true,
        }
    }
}

/// The entries of a map, apart from those that have passed the type with this serial number.
fn untested_entries(map: &Map, serial: u32) -> impl Iterator<Item = (Term, &Term)> {
    let changed = map.changed_since(serial);
    let all = changed.is_none().then(|| map.iter()).into_iter().flatten();
    all.chain(changed.and_then(|key| Some((key.clone(), map.get(key)?))))
}

/// What a map remembers when it has been found ground. No type has this serial number.
const GROUND_MAP: u32 = 1;

impl Type {
    #[inline(always)]
    fn is_remembered(&self, passed: u32) -> bool {
        self.serial != 0 && passed == self.serial
    }
}
