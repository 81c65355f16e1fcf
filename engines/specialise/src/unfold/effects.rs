//! A rule's conclusion: storing, output and signals. An entity's map is updated in place.

use super::conditions::{Attempt, Trial};
use super::emit::one_more_entry;
use super::facts::{Fact, Recalled};
use super::{Around, Path, State, Unfolder};
use crate::ir::Op;
use crate::symbol::Symbol;
use funcons_runtime::Term;
use funcons_runtime::ir::{Entity, EntityKind, Rule};
use funcons_runtime::term::Form;

enum Change {
    Output(Entity, Symbol),
    Whole(Entity, Symbol),
    Element(Entity, Symbol),
    Entry(Entity, Symbol, Symbol),
}

/// The entries to add, last first, if `value` is the entity's own map or set with some added.
fn insertions(entity: Entity, value: &Symbol) -> Option<Vec<(Symbol, Symbol)>> {
    let is_own = |symbol: &Symbol| matches!(symbol, Symbol::Held(held, _) if *held == entity);
    let Symbol::Node(node) = value else { return is_own(value).then(Vec::new) };
    let (_, added) = node.parts.split_last().filter(|(base, _)| is_own(base))?;
    let entries = |layer: &Symbol| match (&node.form, layer) {
        (Form::Insert, element) => Some(vec![(element.clone(), Symbol::Const(Term::Empty))]),
        (Form::Override, Symbol::Node(layer)) => match (&layer.form, &layer.parts[..]) {
            (Form::Entry, [key, value]) => Some(vec![(key.clone(), value.clone())]),
            (Form::Entries(keys), values) => {
                Some(keys.iter().cloned().map(Symbol::Const).zip(values.iter().cloned()).collect())
            }
            _ => None,
        },
        _ => None,
    };
    matches!(node.form, Form::Insert | Form::Override).then_some(())?;
    Some(added.iter().map(entries).collect::<Option<Vec<_>>>()?.concat())
}

impl Unfolder<'_, '_> {
    /// Works out the values of the rule's effects, which is the last thing that can keep it from applying.
    pub(super) fn prepare_effects(
        &mut self,
        rule: &Rule,
        attempt: Attempt,
        around: &Around,
        trial: &mut Trial,
    ) -> Option<Attempt> {
        let (mut attempt, values) = self.entity_values(&rule.effects, attempt, around)?;
        for (entity, value) in values {
            let kind = self.library.entity(entity).kind;
            if kind == EntityKind::Control
                && !matches!(&value[..], [] | [_] if value.iter().all(Symbol::is_single))
            {
                return trial.give_up(attempt.state);
            }

            attempt.effects.retain(|(other, _)| *other != entity || kind == EntityKind::Output);
            attempt.effects.push((entity, value));
        }
        Some(attempt)
    }

    /// Puts the effects in force. Gives the path with the target, unless a signal takes it elsewhere.
    pub(super) fn conclude(
        &mut self,
        rule: &Rule,
        attempt: Attempt,
        is_new_transition: bool,
        around: &Around,
    ) -> Option<Path> {
        let Attempt { mut state, bindings, effects } = attempt;
        let mut target = self.instantiate(&rule.target, &bindings);
        if around.condition.is_some() {
            return Some(Path { state, terms: target });
        }
        // Everything is worked out from the entities as they were, before any is changed.
        for term in target.iter_mut().filter(|term| term.holds_entity()) {
            *term = self.detached(&mut state, term);
        }
        let (mut changes, mut signals) = (Vec::new(), Vec::new());
        for (index, (entity, value)) in effects.iter().enumerate() {
            let (entity, value) = (*entity, Symbol::sequence(value));
            match (self.library.entity(entity).kind, insertions(entity, &value)) {
                (EntityKind::Output, _) => {
                    changes.push(Change::Output(entity, self.detached(&mut state, &value)))
                }
                _ if effects[index + 1..].iter().any(|(later, _)| *later == entity) => {}
                (EntityKind::Control, _) => {
                    signals.extend(value.is_single().then(|| (entity, self.detached(&mut state, &value))))
                }
                (_, Some(added)) => {
                    let is_set = value.parts_of(&Form::Insert).is_some();
                    for (key, value) in added.into_iter().rev() {
                        let key = self.detached(&mut state, &key);
                        changes.push(if is_set {
                            Change::Element(entity, key)
                        } else {
                            Change::Entry(entity, key, self.detached(&mut state, &value))
                        });
                    }
                }
                (_, None) => changes.push(Change::Whole(entity, self.detached(&mut state, &value))),
            }
        }
        if is_new_transition && self.statics.counts_transitions() {
            let at = self.graph.tables.positions.push(around.position());
            self.push(&state, Op::Tick { at });
        }
        changes.into_iter().for_each(|change| self.make(&mut state, change));
        state.forget_fresh_atoms();
        self.emit_signals(state, signals, target, around)
    }

    fn make(&mut self, state: &mut State, change: Change) {
        let (entity, key, value, op) = match change {
            Change::Output(entity, values) => {
                let values = self.operand(state, &values);
                return self.push(state, Op::Output { entity, values });
            }
            Change::Whole(entity, value) => {
                self.publish_all(state, entity);
                let value = self.operand(state, &value);
                self.push(state, Op::Write { entity, value });
                return self.note(state, Fact::Clobbered);
            }
            Change::Element(entity, element) => {
                // A bare atom in a set cannot become the key of an entry again, so its entry stays private.
                let key =
                    if let Symbol::Value(reg) = element { reg.into() } else { self.operand(state, &element) };
                (
                    entity,
                    element,
                    Symbol::Const(Term::Empty),
                    Op::Insert { entity, key, value: self.constant(Term::Empty) },
                )
            }
            Change::Entry(entity, key, value) => {
                if let Some(op) = self.write_privately(state, entity, &key, &value) {
                    return op.into_iter().for_each(|op| self.push(state, op));
                }
                let op = self.insertion(state, entity, &key, &value);
                // What a map has been changed to is in no register.
                if matches!(op, Op::InsertWith { .. }) {
                    self.push(state, op);
                    return self
                        .note(state, Fact::Entry { entity, key, value: None, guard: None, written: true });
                }
                (entity, key, value, op)
            }
        };
        self.push_effect(state, op);
        self.note(state, Fact::Entry { entity, key, value: Some(value), guard: None, written: true });
    }

    fn insertion(&mut self, state: &mut State, entity: Entity, key: &Symbol, value: &Symbol) -> Op {
        let at = self.operand(state, key);
        match (one_more_entry(value), state.facts.entry(entity, key)) {
            (Some((below @ Symbol::Value(old), key, value)), Recalled::Value(held, _))
                if held.is_same(below) =>
            {
                Op::InsertWith {
                    entity,
                    at,
                    old: (*old).into(),
                    key: self.finder(key),
                    value: self.operand(state, value),
                    old_is_dead: false,
                }
            }
            _ => Op::Insert { entity, key: at, value: self.operand(state, value) },
        }
    }

    /// Adds the operation, in place of an insertion that it makes pointless.
    fn push_effect(&mut self, state: &State, op: Op) {
        let ops = &mut self.graph.blocks[state.block];
        let cannot_see = |earlier: &&Op| {
            matches!(earlier, Op::Insert { .. }) || (earlier.is_quiet() && earlier.effects().reads.is_empty())
        };
        if let Op::Insert { entity, key, .. } = op
            && let is_overwritten = (|earlier: &Op| matches!(earlier, Op::Insert { entity: same, key: at, .. } if (*same, *at) == (entity, key)))
            && let Some(back) = ops.iter().rev().take_while(cannot_see).position(is_overwritten)
        {
            ops.remove(ops.len() - 1 - back);
        }
        self.push(state, op);
    }
}
