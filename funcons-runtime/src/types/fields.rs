//! What follows for a value and its fields from its type and its constructor.

use super::{Shape, TypeId, Typing};
use crate::ir::{Count, Id, Kind};

/// Inclusions are followed this deep.
const MOST_DEPTH: usize = 16;

impl Typing<'_, '_> {
    /// The declared type by whose own constructor `head` each value of `ty` with that constructor is formed, if
    /// there is just one.
    pub fn narrowed(&mut self, ty: TypeId, head: Id) -> Option<TypeId> {
        if let Some(known) = self.machine.types.narrowed.get(&(ty, head)) {
            return *known;
        }
        let (mut visited, mut found) = (Vec::new(), Vec::new());
        let is_complete = self.find_formers(ty, head, MOST_DEPTH, &mut visited, &mut found).is_some();
        let only = if let ([only], true) = (&found[..], is_complete) { Some(*only) } else { None };
        self.machine.types.narrowed.insert((ty, head), only);
        only
    }

    /// None if the type may have such values in some other way.
    fn find_formers(
        &mut self,
        id: TypeId,
        head: Id,
        depth: usize,
        visited: &mut Vec<TypeId>,
        found: &mut Vec<TypeId>,
    ) -> Option<()> {
        if visited.contains(&id) {
            return Some(());
        }
        visited.push(id);
        let (ty, depth) = (self.get(id).clone(), depth.checked_sub(1)?);
        let parts = match &ty.shape {
            Shape::Declared(declared) => {
                found.extend(self.fields_type(declared, head).map(|_| id));
                self.included_types(declared)
            }
            Shape::Union(left, right) => [*left, *right].into(),
            Shape::Nothing
            | Shape::Atoms
            | Shape::Integers { .. }
            | Shape::Characters { .. }
            | Shape::Floats(_)
            | Shape::Maps(..)
            | Shape::Record(_)
            | Shape::Sets(_)
            | Shape::Multisets(_) => return Some(()),
            Shape::Wildcard
            | Shape::Values
            | Shape::Ground
            | Shape::Types
            | Shape::Computation
            | Shape::DatatypeValues
            | Shape::Intersection(..)
            | Shape::Complement(_)
            | Shape::Repeat(..)
            | Shape::Sequence(_) => return None,
        };
        parts.iter().try_for_each(|part| self.find_formers(*part, head, depth, visited, found))
    }

    /// The type of a field of each value of `ty` that has the constructor `head` and so many fields.
    pub fn field_type(&mut self, ty: TypeId, head: Id, index: usize) -> Option<TypeId> {
        let former = self.narrowed(ty, head)?;
        let former = self.get(former).clone();
        let Shape::Declared(declared) = &former.shape else { return None };
        let fields = self.fields_type(declared, head)?;
        self.item_type(fields, index)
    }

    /// The type of one term in each sequence of the type `sequence` that is long enough.
    pub fn item_type(&self, sequence: TypeId, index: usize) -> Option<TypeId> {
        let is_single = |id: TypeId| self.get(id).arity == Count::One.arity();
        match &self.get(sequence).shape {
            Shape::Repeat(item, _) => is_single(*item).then_some(*item),
            Shape::Sequence(items) => match items.iter().position(|item| !is_single(*item)) {
                Some(last) if last <= index && last + 1 == items.len() => {
                    self.item_type(items[last], index - last)
                }
                Some(other) if other <= index => None,
                _ => items.get(index).copied(),
            },
            _ => (is_single(sequence) && index == 0).then_some(sequence),
        }
    }

    /// The type of the fields that the constructor declares, if its type takes no arguments: see `Fact::WellFormed`.
    pub fn plain_fields_type(&mut self, head: Id) -> Option<TypeId> {
        let library = self.machine.library;
        let Kind::Constructor(constructor) = &library.declaration(head).kind else { return None };
        let of = constructor.of.filter(|of| library.declaration(*of).parameters.arity().most == Some(0))?;
        let id = self.type_id(&crate::Term::Const(of));
        let ty = self.get(id).clone();
        let Shape::Declared(declared) = &ty.shape else { return None };
        self.fields_type(declared, head)
    }
}
