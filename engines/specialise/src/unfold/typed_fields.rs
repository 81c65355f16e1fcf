//! Types that need no test: those of the fields of a tested value, and those of a value built from tested fields.

use super::facts::Fact;
use super::{State, Unfolder};
use crate::ir::Reg;
use crate::symbol::{Symbol, are_single};
use funcons_runtime::ir::Count;
use funcons_runtime::term::{Form, Skeleton, with_stack};
use funcons_runtime::types::{Shape, TypeId};

/// A value is looked into this deep for a proof of its type.
const MOST_DEPTH: usize = 6;

impl Unfolder<'_, '_> {
    /// `field` has been taken from the value in `whole`.
    pub(super) fn learn_types_of_field(&mut self, state: &mut State, whole: Reg, index: usize, field: Reg) {
        let Some(head) = state.facts.constructor(whole) else { return };
        for fact in state.facts.clone().about(whole) {
            if let Fact::Type(ty, true) = fact
                && let Some(ty) = self.statics.typing().field_type(*ty, head, index)
                && !self.statics.typing().admits_all(ty, Count::One.arity())
            {
                self.learn(state, field, Fact::Type(ty, true));
            }
        }
    }

    /// Marks the values in the `recipe` for `symbol` that are certain to be well formed.
    pub(super) fn certify(&mut self, state: &State, symbol: &Symbol, recipe: &mut Skeleton) {
        let (Symbol::Node(node), Skeleton::Node(form, parts)) = (symbol, recipe) else { return };
        if !are_single(&node.parts) {
            return;
        }
        if let Form::Data(head) = *form
            && let Some(fields) = self.statics.typing().plain_fields_type(head)
            && self.are_certainly_in(state, &node.parts, fields, MOST_DEPTH)
        {
            *form = Form::WellFormed(head);
        }
        node.parts
            .iter()
            .zip(parts)
            .for_each(|(part, recipe)| with_stack(|| self.certify(state, part, recipe)));
    }

    fn are_certainly_in(&mut self, state: &State, values: &[Symbol], ty: TypeId, depth: usize) -> bool {
        let is_in = |(index, value): (usize, &Symbol)| {
            let item = self.statics.typing().item_type(ty, index);
            item.is_some_and(|item| self.is_certainly_in(state, value, item, depth))
        };
        values.iter().enumerate().all(is_in) && self.statics.typing().get(ty).arity.admits(values.len())
    }

    fn is_certainly_in(&mut self, state: &State, value: &Symbol, id: TypeId, depth: usize) -> bool {
        let (ty, Some(depth), true) =
            (self.statics.typing().get(id).clone(), depth.checked_sub(1), value.is_value())
        else {
            return false;
        };
        match (value, &ty.shape) {
            _ if self.statics.typing().admits_all(id, Count::One.arity()) => true,
            (Symbol::Const(term), _) => self.statics.typing().is_in(term, id),
            (Symbol::Value(reg), _) => self.recall_type(state, *reg, id) == Some(true),
            (Symbol::Node(node), Shape::Declared(declared)) if let Form::Data(head) = node.form => {
                let fields = self.statics.typing().fields_type(declared, head);
                fields.is_some_and(|fields| self.are_certainly_in(state, &node.parts, fields, depth))
            }
            (Symbol::Node(node), Shape::Maps(key_type, range)) if let Form::Entries(keys) = &node.form => {
                self.statics.typing().admits_all(*range, Count::Optional.arity())
                    && keys.iter().all(|key| self.statics.typing().is_in(key, *key_type))
            }
            _ => false,
        }
    }
}
