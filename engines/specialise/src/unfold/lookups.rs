//! Looking keys up in maps that are layers of symbols, and in the maps of entities.

use super::built_ins::path;
use super::conditions::Trial;
use super::facts::{Fact, Recalled};
use super::maps::entries_of;
use super::{Escape, Path, State, Unfolder};
use crate::ir::{Op, Reason, Status};
use crate::tuning::MOST_COMPARED_KEYS;
use funcons_runtime::ir::Entity;

use crate::symbol::Symbol;
use funcons_runtime::term::Form;
use funcons_runtime::{Term, known};
use std::rc::Rc;

/// The paths of a lookup, by what they find.
#[derive(Default)]
pub struct Lookup {
    pub values: Vec<Path>,
    /// The key is there, without a value.
    pub absent: Vec<State>,
    pub missing: Vec<State>,
}

fn has_known_value(layer: &Symbol, key: &Term) -> bool {
    match layer {
        Symbol::Const(Term::Map(map)) => map.contains(key),
        Symbol::Node(node) if let Form::Entries(keys) = &node.form => {
            keys.index_of(key).is_some_and(|index| matches!(node.parts[index], Symbol::Const(_)))
        }
        _ => false,
    }
}

impl Unfolder<'_, '_> {
    /// Looks for `key` in each layer in turn. With `presence_only`, a key that is there may count as absent.
    pub(super) fn look_up(
        &mut self,
        state: State,
        layers: &[Symbol],
        key: &Symbol,
        presence_only: bool,
        escape: &Rc<Escape>,
    ) -> Lookup {
        let mut lookup = Lookup::default();
        if let [Symbol::Held(entity, _)] = layers {
            self.look_up_in_entity(state, *entity, key, presence_only, escape, &mut lookup);
            return lookup;
        }
        let mut searching = self.expect_ground(state, key, escape);
        for (index, layer) in layers.iter().enumerate() {
            let Some(mut state) = searching else { break };
            searching = match (layer, key) {
                (Symbol::Held(entity, _), _) if index + 1 == layers.len() => {
                    self.look_up_in_entity(state, *entity, key, presence_only, escape, &mut lookup);
                    None
                }
                (Symbol::Value(map), Symbol::Const(known))
                    if layers[index + 1..].iter().any(|lower| has_known_value(lower, known))
                        && state.facts.found(*map, known).is_none()
                        && self.predict_missing(&mut state, *map, known, escape) =>
                {
                    Some(state)
                }
                _ => self.look_up_in_layer(state, layer, key, escape, &mut lookup),
            };
        }
        lookup.missing.extend(searching);
        lookup
    }

    /// Gives the path on which the layer does not have the key.
    fn look_up_in_layer(
        &mut self,
        mut state: State,
        layer: &Symbol,
        key: &Symbol,
        escape: &Rc<Escape>,
        lookup: &mut Lookup,
    ) -> Option<State> {
        let mut found = |state, value: &Symbol| match value.spread() {
            terms if terms.is_empty() => lookup.absent.push(state),
            terms => lookup.values.push(Path { state, terms }),
        };
        let candidates: Vec<(Symbol, Symbol)> = match (layer, key, layer.parts_of(&Form::Entry)) {
            (Symbol::Const(Term::Map(map)), Symbol::Const(known), ..) => {
                Vec::from_iter(map.get(known).map(|value| (key.clone(), Symbol::Const(value.clone()))))
            }
            (Symbol::Value(map), Symbol::Const(known), ..)
                if let Some(found) = state.facts.found(*map, known) =>
            {
                Vec::from_iter(found.map(|value| (key.clone(), value)))
            }
            (Symbol::Node(node), Symbol::Const(known), _) if let Form::Entries(keys) = &node.form => {
                Vec::from_iter(keys.index_of(known).map(|index| (key.clone(), node.parts[index].clone())))
            }
            _ if let Some(entries) = entries_of(layer).filter(|it| it.len() <= MOST_COMPARED_KEYS) => {
                entries.into_iter().map(|(key, value)| (Symbol::Const(key), value)).collect()
            }
            (.., Some([key, value])) => vec![(key.clone(), value.clone())],
            _ => {
                let (map, wanted) = (self.operand(&mut state, layer), self.operand(&mut state, key));
                let known =
                    if let Symbol::Const(known) = key { Some((known, self.finder(known))) } else { None };
                let (absent, dst) = (self.fork(&state), self.fresh());
                let mut missing = self.branch(&state, |missing| match known {
                    Some((_, key)) => Op::FindKnown { dst, map, key, missing, valueless: absent.block },
                    None => Op::Find { dst, map, key: wanted, missing, valueless: absent.block },
                });
                found(absent, &Symbol::Const(Term::Empty));
                let code = known
                    .zip(map.reg())
                    .and_then(|((key, _), map)| self.predict_entry(&state, map, key, dst, escape));
                let value = code.map_or(Symbol::Value(dst), Symbol::Const);
                if let (Symbol::Value(map), Some((key, _))) = (layer, known) {
                    self.learn(&mut missing, *map, Fact::Found(key.clone(), None));
                    self.learn(&mut state, *map, Fact::Found(key.clone(), Some(value.clone())));
                }
                found(state, &value);
                return Some(missing);
            }
        };
        candidates.into_iter().try_fold(state, |state, (candidate, value)| {
            let mut trial = Trial::new(escape);
            if let Some(state) = self.require_equal(state, vec![key.clone()], vec![candidate], &mut trial) {
                found(state, &value);
            }
            self.join_states(trial.failed)
        })
    }

    fn look_up_in_entity(
        &mut self,
        mut state: State,
        entity: Entity,
        key: &Symbol,
        presence_only: bool,
        escape: &Escape,
        lookup: &mut Lookup,
    ) {
        let recalled = match state.local(entity, key).map(|local| &local.status) {
            Some(Status::Private(value)) => Recalled::Value(value.clone(), None),
            Some(Status::Fresh) => return lookup.missing.push(state),
            Some(Status::Published) | None => state.facts.entry(entity, key),
        };
        match recalled {
            Recalled::Value(Symbol::Const(Term::Empty), _) => return lookup.absent.push(state),
            Recalled::Value(value, guard) => {
                guard.into_iter().for_each(|guard| self.push(&state, Op::Assume { guard }));
                return lookup.values.push(path(state, value));
            }
            Recalled::Present if presence_only => return lookup.absent.push(state),
            Recalled::Present | Recalled::Unknown => {}
        }
        let (wanted, dst) = (self.operand(&mut state, key), self.fresh());
        let stuck = self.exit(&state, escape, Reason::KeyNotGround);
        self.learn_type(&mut state, key, known::GROUND_VALUES);
        lookup.missing.push(self.branch(&state, |no| match presence_only {
            true => Op::Contains { entity, key: wanted, no, stuck },
            false => Op::Load { dst, entity, key: wanted, none: no, stuck },
        }));
        let (value, guard) =
            match (!presence_only).then(|| self.predict_kept(&mut state, entity, key, dst, escape)) {
                Some(Some((code, guard))) => (Some(Symbol::Const(code)), Some(guard)),
                Some(None) => (Some(Symbol::Value(dst)), None),
                None => (None, None),
            };
        self.note(
            &mut state,
            Fact::Entry { entity, key: key.clone(), value: value.clone(), guard, written: false },
        );
        match value {
            Some(value) => lookup.values.push(path(state, value)),
            None => lookup.absent.push(state),
        }
    }
}
