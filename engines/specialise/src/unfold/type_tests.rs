//! Testing that symbols have a type, from their structure and from earlier tests where possible.

use super::conditions::Trial;
use super::facts::Fact;
use super::{State, Unfolder};
use crate::ir::{Op, Reason, Reg};
use crate::symbol::{Symbol, are_single};
use crate::tuning::INCLUSION_FUEL;
use funcons_runtime::ir::{Arity, Count, Id, Kind};
use funcons_runtime::term::{Form, with_stack};
use funcons_runtime::types::{Declared, Shape, TypeId};
use funcons_runtime::{Term, known};
use std::borrow::Cow;

impl Unfolder<'_, '_> {
    pub(super) fn built_in_type(&mut self, id: Id) -> TypeId {
        self.statics.typing().type_id(&Term::Const(id))
    }

    /// The type of strings, or the nearest to it that the library has.
    pub(super) fn string_type(&mut self) -> TypeId {
        match &self.library.declaration(known::LIST).kind {
            Kind::Constructor(list) if let Some(lists) = list.of => {
                self.statics.typing().type_id(&Term::data(lists, Term::Const(known::CHARACTERS)))
            }
            _ => self.built_in_type(known::GROUND_VALUES),
        }
    }

    /// Whether the register is known to hold a list of characters.
    pub(super) fn is_string(&mut self, state: &State, reg: Reg) -> bool {
        let strings = self.string_type();
        matches!(self.statics.typing().get(strings).shape, Shape::Declared(_))
            && state.facts.about(reg).any(|fact| matches!(fact, Fact::Type(ty, true) if *ty == strings))
    }

    pub(super) fn learn_type(&mut self, state: &mut State, value: &Symbol, ty: Id) {
        if let Symbol::Value(reg) = value {
            let ty = self.built_in_type(ty);
            self.learn(state, *reg, Fact::Type(ty, true));
        }
    }

    /// Types that each of the values is known to have on its own path.
    pub(super) fn common_types(&mut self, states: &[State], values: &[Symbol]) -> Vec<TypeId> {
        let mut types = Vec::new();
        for (state, value) in states.iter().zip(values) {
            match value {
                Symbol::Value(reg) => types.extend(
                    state
                        .facts
                        .about(*reg)
                        .filter_map(|fact| if let Fact::Type(ty, true) = fact { Some(*ty) } else { None }),
                ),
                Symbol::Const(Term::Int(_)) => types.push(self.built_in_type(known::INTEGERS)),
                Symbol::Const(Term::Const(head))
                    if let Kind::Constructor(constructor) = &self.library.declaration(*head).kind =>
                {
                    types.extend(constructor.of.map(|ty| self.built_in_type(ty)))
                }
                Symbol::Const(_) => {}
                _ => return Vec::new(),
            }
        }
        types.sort_unstable();
        types.dedup();
        types.retain(|ty| {
            states.iter().zip(values).all(|(state, value)| match value {
                Symbol::Value(reg) => self.recall_type(state, *reg, *ty) == Some(true),
                Symbol::Const(term) => self.statics.typing().is_in(term, *ty),
                _ => false,
            })
        });
        types
    }

    /// Whether the register is known to hold a number, an atom or a character.
    pub(super) fn is_primitive(&mut self, state: &State, reg: Reg) -> bool {
        let mut is_primitive = |ty| {
            matches!(
                self.statics.typing().get(ty).shape,
                Shape::Integers { .. } | Shape::Atoms | Shape::Floats(_) | Shape::Characters { .. }
            )
        };
        state.facts.about(reg).any(|fact| matches!(fact, Fact::Type(ty, true) if is_primitive(*ty)))
    }

    /// The test against a type that is itself a symbol.
    pub(super) fn require_type_of(
        &mut self,
        mut state: State,
        values: &[Symbol],
        ty: &Symbol,
        trial: &mut Trial,
    ) -> Option<State> {
        if let Some(ty) = self.known_term(ty) {
            let ty = self.statics.typing().type_id(&ty);
            return self.require_type(state, values, ty, trial);
        }
        if let Some([other]) = ty.parts_of(&Form::Data(known::COMPLEMENT))
            && matches!(values, [only] if only.is_single())
        {
            return self.require_not(trial, |this, trial| this.require_type_of(state, values, other, trial));
        }
        // Building a changed map only to test it would copy it, and most variables can hold any value.
        if let ([map], Symbol::Value(_)) = (values, ty)
            && map.parts_of(&Form::Override).is_some()
            && state.private_atoms(map).is_empty()
        {
            let value = self.operand(&mut state, ty);
            let mut other = self.branch(&state, |no| Op::IsConstant { value, head: known::VALUES, no });
            let values = self.operand(&mut other, map);
            trial.failed.push(self.branch(&other, |no| Op::HasTypeOf { values, ty: value, no }));
            return self.join_states(vec![state, other]);
        }
        let (values, ty) =
            (self.operand(&mut state, &Symbol::sequence(values)), self.operand(&mut state, ty));
        trial.failed.push(self.branch(&state, |no| Op::HasTypeOf { values, ty, no }));
        Some(state)
    }

    pub(super) fn require_type(
        &mut self,
        state: State,
        values: &[Symbol],
        id: TypeId,
        trial: &mut Trial,
    ) -> Option<State> {
        let ty = self.statics.typing().get(id).clone();
        let (mut state, terms) = match are_single(values) {
            true => (trial.require(state, ty.arity.admits(values.len()))?, Cow::Borrowed(values)),
            false => self
                .require_items(state, values.to_vec(), ty.arity, trial)
                .map(|it| (it.state, it.terms.into()))?,
        };
        let is_single_type =
            |this: &mut Self, id: &TypeId| this.statics.typing().get(*id).arity == Count::One.arity();
        match (&ty.shape, &terms[..]) {
            _ if self.statics.typing().admits_all(id, ty.arity) => Some(state),
            (Shape::Repeat(item, _), _) if is_single_type(self, item) && are_single(&terms) => {
                terms.iter().try_fold(state, |state, term| {
                    self.require_type(state, std::slice::from_ref(term), *item, trial)
                })
            }
            (Shape::Sequence(items), _)
                if let Some((last, leading)) = items.split_last()
                    && leading.iter().all(|item| is_single_type(self, item))
                    && terms.get(..leading.len()).is_some_and(are_single) =>
            {
                for (term, item) in terms.iter().zip(leading) {
                    state = self.require_type(state, std::slice::from_ref(term), *item, trial)?;
                }
                self.require_type(state, &terms[leading.len()..], *last, trial)
            }
            (_, [only]) if only.is_single() => {
                with_stack(|| self.require_type_of_value(state, only, id, trial))
            }
            _ => self.test_type(state, &Symbol::sequence(&terms), id, trial),
        }
    }

    fn require_type_of_value(
        &mut self,
        mut state: State,
        value: &Symbol,
        id: TypeId,
        trial: &mut Trial,
    ) -> Option<State> {
        let ty = self.statics.typing().get(id).clone();
        let alone = std::slice::from_ref(value);
        let node = match (value, &ty.shape) {
            (Symbol::Const(term), _) => return trial.require(state, self.statics.typing().is_in(term, id)),
            (Symbol::Value(reg), _) if let Some(holds) = self.recall_type(&state, *reg, id) => {
                return trial.require(state, holds);
            }
            (_, Shape::Complement(other)) => {
                return self.require_not(trial, |this, trial| this.require_type(state, alone, *other, trial));
            }
            (Symbol::Value(_), Shape::Declared(declared))
                if let Some(head) = self.only_constructor(declared) =>
            {
                let fields = self.require_constructor(state, value, head, trial)?;
                return match self.statics.typing().fields_type(declared, head) {
                    _ if let Symbol::Value(reg) = value
                        && self.recall_type(&fields.state, *reg, id) == Some(true) =>
                    {
                        Some(fields.state)
                    }
                    Some(ty) if fields.terms.is_empty() => self.require_type(fields.state, &[], ty, trial),
                    Some(ty)
                        if self
                            .statics
                            .typing()
                            .admits_all(ty, self.library.declaration(head).parameters.arity()) =>
                    {
                        Some(fields.state)
                    }
                    // A constructor seldom has other fields than it declares.
                    _ if declared.bindings.is_empty() => {
                        self.or_else_escape(&trial.escape, Reason::IllFormed, |this, trial| {
                            this.test_type(fields.state, value, id, trial)
                        })
                    }
                    _ => self.test_type(fields.state, value, id, trial),
                };
            }
            (Symbol::Node(node), _) => node,
            _ => return self.test_type(state, value, id, trial),
        };
        let is_map = matches!(node.form, Form::Entries(_) | Form::Entry | Form::Override);
        match (&node.form, &ty.shape) {
            (_, Shape::Intersection(left, right)) => {
                let state = self.require_type(state, alone, *left, trial)?;
                self.require_type(state, alone, *right, trial)
            }
            (_, Shape::Union(left, right)) => {
                self.require_any(state, trial, 2, |this, state, index, trial| {
                    this.require_type(state, alone, [*left, *right][index], trial)
                })
            }
            (Form::Data(head), Shape::Declared(declared))
                if self.statics.typing().included_types(declared).is_empty() =>
            {
                match self.statics.typing().fields_type(declared, *head) {
                    Some(_) if self.library.declaration(*head).parameters.any_lazy() => Some(state),
                    Some(fields) => self.require_type(state, &node.parts, fields, trial),
                    None => trial.fail(state),
                }
            }
            (Form::Data(head), Shape::Ground) if self.library.declaration(*head).is_type() => Some(state),
            (Form::Data(head), Shape::Ground)
                if node.parts.iter().any(|part| part.funcon().is_some())
                    || !self.library.declaration(*head).parameters.any_lazy() =>
            {
                state = trial.require(state, !self.library.declaration(*head).parameters.any_lazy())?;
                let all = self
                    .statics
                    .typing()
                    .type_id(&Term::data(known::STAR, Term::Const(known::GROUND_VALUES)));
                self.require_type(state, &node.parts, all, trial)
            }
            (Form::Data(head), Shape::DatatypeValues) => {
                trial.require(state, self.library.is_algebraic(*head))
            }
            (Form::Data(head), Shape::Types) => {
                trial.require(state, self.library.declaration(*head).is_type())
            }
            (Form::Entries(keys), Shape::Maps(key_type, range)) => {
                state = trial
                    .require(state, keys.iter().all(|key| self.statics.typing().is_in(key, *key_type)))?;
                node.parts
                    .iter()
                    .try_fold(state, |state, value| self.require_type(state, &value.spread(), *range, trial))
            }
            (Form::Entry, Shape::Maps(key_type, range)) => {
                let state = self.require_type(state, &node.parts[..1], *key_type, trial)?;
                self.require_type(state, &node.parts[1].spread(), *range, trial)
            }
            // A value that is overridden would not count, but every key does.
            (Form::Override, Shape::Maps(_, range))
                if self.statics.typing().admits_all(*range, Count::Optional.arity()) =>
            {
                node.parts.iter().try_fold(state, |state, layer| {
                    self.require_type(state, std::slice::from_ref(layer), id, trial)
                })
            }
            (Form::Domain, Shape::Sets(keys))
                if let ([Symbol::Held(entity, _)], Shape::Atoms) =
                    (&node.parts[..], &self.statics.typing().get(*keys).shape) =>
            {
                self.guard_atom_keys(&state, *entity, &trial.escape);
                Some(state)
            }
            (_, Shape::Declared(declared)) if self.statics.typing().included_types(declared).is_empty() => {
                trial.fail(state)
            }
            (
                _,
                Shape::Integers { .. }
                | Shape::Atoms
                | Shape::Characters { .. }
                | Shape::Floats(_)
                | Shape::Nothing,
            )
            | (Form::Data(_), Shape::Maps(..) | Shape::Sets(_) | Shape::Multisets(_)) => trial.fail(state),
            (_, Shape::DatatypeValues) if is_map => trial.fail(state),
            (Form::Data(head), Shape::Declared(declared)) if self.fuel > 0 => {
                self.fuel = self.fuel.saturating_sub(INCLUSION_FUEL);
                let (fields, included) = (
                    self.statics.typing().fields_type(declared, *head),
                    self.statics.typing().included_types(declared),
                );
                let lazy = self.library.declaration(*head).parameters.any_lazy();
                self.require_any(state, trial, 1 + included.len(), |this, state, index, trial| {
                    match (index, fields) {
                        (0, Some(_)) if lazy => Some(state),
                        (0, Some(fields)) => this.require_type(state, &node.parts, fields, trial),
                        (0, None) => trial.fail(state),
                        _ => this.require_type(state, alone, included[index - 1], trial),
                    }
                })
            }
            _ => self.test_type(state, value, id, trial),
        }
    }

    /// Passes if one of so many tests does.
    fn require_any(
        &mut self,
        state: State,
        trial: &mut Trial,
        tests: usize,
        test: impl Fn(&mut Self, State, usize, &mut Trial) -> Option<State>,
    ) -> Option<State> {
        self.require_not(trial, |this, trial| {
            (0..tests).try_fold(state, |state, index| {
                this.require_not(trial, |this, trial| test(this, state, index, trial))
            })
        })
    }

    /// The constructor that all values of the type have, if there is one.
    pub(super) fn only_constructor(&mut self, declared: &Declared) -> Option<Id> {
        let [only] = self.statics.typing().constructors_of(declared.id)[..] else { return None };
        self.statics.typing().included_types(declared).is_empty().then_some(only)
    }

    /// Whether the register has the type, if earlier tests decide that.
    pub(super) fn recall_type(&mut self, state: &State, reg: Reg, id: TypeId) -> Option<bool> {
        let constructor = state.facts.constructor(reg);
        for fact in state.facts.about(reg) {
            match fact {
                Fact::Type(known, true)
                    if let Some(narrower) =
                        constructor.and_then(|it| self.statics.typing().narrowed(*known, it))
                        && self.statics.typing().is_evidently_within(narrower, id) =>
                {
                    return Some(true);
                }
                Fact::Type(known, true) if self.statics.typing().is_evidently_within(*known, id) => {
                    return Some(true);
                }
                Fact::Type(known, false) if *known == id => return Some(false),
                _ => {}
            }
        }
        let primitive = self.is_primitive(state, reg);
        let ty = self.statics.typing().get(id).clone();
        match (&ty.shape, constructor) {
            (Shape::DatatypeValues, Some(head)) => Some(self.library.is_algebraic(head)),
            (
                Shape::Integers { .. } | Shape::Atoms | Shape::Floats(_) | Shape::Maps(..) | Shape::Sets(_),
                Some(_),
            ) => Some(false),
            (Shape::DatatypeValues | Shape::Maps(..) | Shape::Sets(_), None) if primitive => Some(false),
            (Shape::Declared(declared), None)
                if primitive && self.statics.typing().included_types(declared).is_empty() =>
            {
                Some(false)
            }
            (_, Some(head)) if self.library.declaration(head).parameters.arity() == Arity::sum([]) => {
                Some(self.statics.typing().is_in(&Term::Const(head), id))
            }
            _ => None,
        }
    }

    /// Leaves the test to run time.
    fn test_type(
        &mut self,
        mut state: State,
        values: &Symbol,
        id: TypeId,
        trial: &mut Trial,
    ) -> Option<State> {
        if let Some(known) = self.known_term(values) {
            return trial.require(state, self.statics.typing().is_in(&known, id));
        }
        let reg = self.register(&mut state, values);
        let (typing, value) = (self.statics.typing(), reg.into());
        let is_anything = |id| matches!(typing.get(id).shape, Shape::Wildcard);
        let test: fn(_, _, _) -> Op = match typing.get(id).shape {
            Shape::Integers { least: None, most: None } => |value, _, no| Op::IsInteger { value, no },
            Shape::Atoms => |value, _, no| Op::IsAtom { value, no },
            Shape::Floats(Some(known::BINARY64)) => |value, _, no| Op::IsDouble { value, no },
            Shape::Ground => |value, _, no| Op::IsGround { value, no },
            Shape::Maps(keys, range) if is_anything(keys) && is_anything(range) => {
                |value, _, no| Op::IsMap { value, no }
            }
            _ => |values, ty, no| Op::HasType { values, ty, no },
        };
        let mut failed = self.branch(&state, |no| test(value, id, no));
        self.learn(&mut failed, reg, Fact::Type(id, false));
        self.learn(&mut state, reg, Fact::Type(id, true));
        trial.failed.push(failed);
        Some(state)
    }
}
