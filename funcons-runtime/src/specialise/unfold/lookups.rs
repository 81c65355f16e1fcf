//! Looking keys up in maps that are layers of symbols, and in the maps of entities.

use super::built_ins::path;
use super::conditions::Trial;
use super::facts::{Fact, Recalled};
use super::maps::{MOST_COMPARED_KEYS, entries_of};
use super::{Escape, Path, State, Unfolder};
use crate::ir::Entity;
use crate::specialise::code::{Code, NONE, Op};
use crate::specialise::predictions::Prediction;
use crate::specialise::symbol::{Reg, Symbol};
use crate::term::Form;
use crate::{Term, known};
use std::rc::Rc;

/// The paths of a lookup, by what they find.
#[derive(Default)]
pub struct Lookup {
    pub values: Vec<Path>,
    /// The key is there, without a value.
    pub absent: Vec<State>,
    pub missing: Vec<State>,
}

/// Whether nothing is known of the layer's keys.
fn is_opaque(layer: &Symbol) -> bool {
    matches!(layer, Symbol::Value(_))
}

fn has_known_value(layer: &Symbol, key: &Term) -> bool {
    match (layer, entries_of(layer)) {
        (Symbol::Const(Term::Map(map)), _) => map.contains(key),
        (_, Some(entries)) => {
            entries.iter().any(|(other, value)| other == key && matches!(value, Symbol::Const(_)))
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
        if let [Symbol::Held(entity)] = layers {
            self.look_up_in_entity(state, *entity, key, presence_only, escape, &mut lookup);
            return lookup;
        }
        let mut searching = self.expect_ground(state, key, escape);
        for (index, layer) in layers.iter().enumerate() {
            let Some(state) = searching else { break };
            searching = match key {
                // Unknown keys, such as an object's fields, seldom hide a known one, such as a class's name.
                Symbol::Const(known)
                    if is_opaque(layer)
                        && layers[index + 1..].iter().any(|lower| has_known_value(lower, known))
                        && self.machine.specialised.predictions.allow(Prediction::Unhidden, known) =>
                {
                    let mut hidden = Lookup::default();
                    let missing = self.look_up_in_layer(state, layer, key, escape, &mut hidden);
                    for wrong in hidden.values.into_iter().map(|path| path.state).chain(hidden.absent) {
                        self.mispredict(wrong, Prediction::Unhidden, known, escape);
                    }
                    missing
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
        let candidates: Vec<(Symbol, Symbol)> =
            match (layer, key, entries_of(layer), layer.parts_of(&Form::Entry)) {
                (Symbol::Const(Term::Map(map)), Symbol::Const(known), ..) => {
                    Vec::from_iter(map.get(known).map(|value| (key.clone(), Symbol::Const(value.clone()))))
                }
                (.., Some(entries), _)
                    if matches!(key, Symbol::Const(_)) || entries.len() <= MOST_COMPARED_KEYS =>
                {
                    entries.into_iter().map(|(key, value)| (Symbol::Const(key), value)).collect()
                }
                (.., Some([key, value])) => vec![(key.clone(), value.clone())],
                _ => {
                    let cache = matches!(key, Symbol::Const(_)).then(|| {
                        self.draft.unit.caches.push(Default::default());
                        self.draft.unit.caches.len() as u32 - 1
                    });
                    let find = Op::binary(
                        Code::Find,
                        self.operand(&mut state, layer),
                        self.operand(&mut state, key),
                    );
                    let (absent, dst) = (self.fork(&state), self.fresh());
                    let missing = self.branch(
                        &state,
                        Op { dst, data: cache.unwrap_or(NONE), stuck: absent.block as u32, ..find },
                    );
                    found(absent, &Symbol::Const(Term::Empty));
                    found(state, &Symbol::Value(dst));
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
        match state.facts.entry(entity, key) {
            Recalled::Value(Symbol::Const(Term::Empty)) => return lookup.absent.push(state),
            Recalled::Value(value) => return lookup.values.push(path(state, value)),
            Recalled::Present if presence_only => return lookup.absent.push(state),
            Recalled::Present | Recalled::Unknown => {}
        }
        let (code, dst) = if presence_only { (Code::Contains, NONE) } else { (Code::Load, self.fresh()) };
        let op = Op { dst, ..Op::on(code, self.operand(&mut state, key)) }.with(entity.0);
        let op = self.or_escape(op, escape);
        self.learn_type(&mut state, key, known::GROUND_VALUES);
        lookup.missing.push(self.branch(&state, op));
        let value = (!presence_only).then(|| self.predicted(&state, entity, key, dst, escape));
        self.note(&mut state, Fact::Entry { entity, key: key.clone(), value: value.clone(), written: false });
        match value {
            Some(value) => lookup.values.push(path(state, value)),
            None => lookup.absent.push(state),
        }
    }

    /// What has been loaded into `reg`. A known place that holds code, such as a function or a class,
    /// seldom changes, so it is taken to hold what it does now. A test makes sure.
    fn predicted(
        &mut self,
        state: &State,
        entity: Entity,
        key: &Symbol,
        reg: Reg,
        escape: &Escape,
    ) -> Symbol {
        let (Symbol::Const(key), Term::Map(entries)) = (key, &self.machine.entities[entity.0]) else {
            return Symbol::Value(reg);
        };
        let current = entries
            .get(key)
            .filter(|_| self.machine.specialised.predictions.allow(Prediction::Kept, key))
            .cloned();
        let Some(current) = current.filter(|current| current.is_value() && !self.machine.is_ground(current))
        else {
            return Symbol::Value(reg);
        };
        let test = Op::binary(Code::Identical, reg, self.constant(current.clone()));
        let wrong = self.branch(state, test);
        self.mispredict(wrong, Prediction::Kept, key, escape);
        Symbol::Const(current)
    }

    /// Ends the path on which a prediction about `key` is wrong.
    fn mispredict(&mut self, wrong: State, prediction: Prediction, key: &Term, escape: &Escape) {
        let report = Op::on(Code::Mispredicted, self.constant(key.clone())).with(prediction as usize);
        self.push(&wrong, report);
        let exit = self.block_of(escape);
        self.jump(wrong, Code::Jump, exit as usize);
    }
}
