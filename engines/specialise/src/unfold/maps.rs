//! Maps and sets on symbols. An environment is layers of known keys, so most lookups leave no code.

use super::built_ins::{outcomes, path};
use crate::ir::{Collection, Op, Reason};
use crate::tuning::{KEPT_LAYERS, MOST_COMPARED_KEYS, MOST_LAYERS};

use super::lookups::Lookup;
use super::{Escape, Path, State, Unfolder};
use crate::symbol::Symbol;
use funcons_runtime::ir::Id;
use funcons_runtime::term::{Form, Keys};
use funcons_runtime::types::TypeId;
use funcons_runtime::{Term, known};
use std::rc::Rc;

pub type Entries = Vec<(Term, Symbol)>;

pub fn entries_symbol(mut entries: Entries) -> Symbol {
    entries.sort_by(|(a, _), (b, _)| a.cmp(b));
    let (keys, values): (Vec<Term>, Vec<Symbol>) = entries.into_iter().unzip();
    Symbol::node(Form::Entries(Keys::new(&keys)), values)
}

pub fn entries_of(layer: &Symbol) -> Option<Entries> {
    match layer {
        Symbol::Node(node) if let Form::Entries(keys) = &node.form => {
            Some(keys.iter().cloned().zip(node.parts.iter().cloned()).collect())
        }
        _ => None,
    }
}

pub fn layers_of(map: &Symbol) -> &[Symbol] {
    match map {
        Symbol::Const(Term::Map(map)) if map.is_empty() => &[],
        _ => map.parts_of(&Form::Override).unwrap_or(std::slice::from_ref(map)),
    }
}

impl Unfolder<'_, '_> {
    /// Gives the state back if `head` on these arguments is left to the built-in.
    pub(super) fn map_operation(
        &mut self,
        head: Id,
        state: State,
        arguments: &[Symbol],
        escape: &Rc<Escape>,
    ) -> Result<Vec<Path>, State> {
        let is_held_set = |set: &Symbol| matches!(set, Symbol::Held(_, Collection::Set));
        let held_keys = |set: &Symbol| match (set, set.parts_of(&Form::Domain)) {
            (Symbol::Held(entity, Collection::Set), _) | (_, Some([Symbol::Held(entity, _)])) => {
                Some(*entity)
            }
            _ => None,
        };
        let paths = match (head, arguments) {
            (known::MAP, _) => return self.map(state, arguments, escape),
            (known::MAP_UNITE, _) => return self.unite(state, arguments, escape),
            (known::MAP_OVERRIDE, _) => self.expect_maps(state, arguments, escape).map(|mut state| {
                let map = self.overriding(&mut state, arguments);
                vec![path(state, map)]
            }),
            (known::MAP_DOMAIN, [_]) => self
                .expect_maps(state, arguments, escape)
                .map(|state| vec![path(state, Symbol::node(Form::Domain, arguments.to_vec()))]),
            (known::MAP_LOOKUP, [map, key]) => {
                self.expect_maps(state, &arguments[..1], escape).map(|state| {
                    let Lookup { mut values, absent, missing } =
                        self.look_up(state, layers_of(map), key, false, escape);
                    values.extend(
                        absent.into_iter().chain(missing).map(|state| Path { state, terms: Vec::new() }),
                    );
                    values
                })
            }
            (known::IS_IN_SET, [key, set]) if is_held_set(set) || set.parts_of(&Form::Domain).is_some() => {
                let map = set.parts_of(&Form::Domain).map_or(set, |parts| &parts[0]);
                let Lookup { values, absent, missing } =
                    self.look_up(state, layers_of(map), key, true, escape);
                Some(outcomes(values.into_iter().map(|path| path.state).chain(absent), missing))
            }
            (known::ELEMENT_NOT_IN, [Symbol::Const(Term::Const(known::ATOMS)), set])
                if let Some(entity) = held_keys(set) =>
            {
                let mut state = state;
                let atom =
                    Symbol::Value(self.predict_new_atom(&mut state, entity, escape).unwrap_or_else(|| {
                        let stuck = self.exit(&state, escape, Reason::BuiltInStuck);
                        self.define(&state, |dst| Op::FreshAtom { dst, entity, stuck })
                    }));
                self.learn_type(&mut state, &atom, known::ATOMS);
                Some(vec![path(state, atom)])
            }
            (known::SET_INSERT, [element, set]) if is_held_set(set) => self
                .expect_ground(state, element, escape)
                .map(|state| vec![path(state, Symbol::node(Form::Insert, arguments.to_vec()))]),
            _ => return Err(state),
        };
        Ok(paths.unwrap_or_default())
    }

    pub(super) fn expect_ground(
        &mut self,
        state: State,
        value: &Symbol,
        escape: &Rc<Escape>,
    ) -> Option<State> {
        let ground = self.built_in_type(known::GROUND_VALUES);
        self.or_else_escape(escape, Reason::KeyNotGround, |this, trial| {
            this.require_type(state, std::slice::from_ref(value), ground, trial)
        })
    }

    pub(super) fn map_type(&mut self) -> TypeId {
        *self.any_map.get_or_insert_with(|| {
            let any = Term::Const(known::WILDCARD);
            self.statics.typing().type_id(&Term::data(known::MAPS, Term::pair(any.clone(), any)))
        })
    }

    fn expect_maps(&mut self, state: State, maps: &[Symbol], escape: &Rc<Escape>) -> Option<State> {
        let ty = self.map_type();
        let mut unknown = maps
            .iter()
            .flat_map(layers_of)
            .filter(|layer| !matches!(layer, Symbol::Held(_, Collection::Map)));
        self.or_else_escape(escape, Reason::NotAMap, |this, trial| {
            unknown
                .try_fold(state, |state, map| this.require_type(state, std::slice::from_ref(map), ty, trial))
        })
    }

    fn map(&mut self, mut state: State, tuples: &[Symbol], escape: &Rc<Escape>) -> Result<Vec<Path>, State> {
        let mut entries = Vec::new();
        for tuple in tuples {
            let is_tuple = self.constructor_of(&state, tuple) == Some(known::TUPLE);
            match &if is_tuple { self.fields_of(&mut state, tuple, known::TUPLE) } else { Vec::new() }[..] {
                [key, value @ ..]
                    if key.is_single() && value.len() <= 1 && value.iter().all(Symbol::is_single) =>
                {
                    entries.push((key.clone(), Symbol::sequence(value)));
                }
                _ => return Err(state),
            }
        }
        let mut known_key = |(key, value): &(Symbol, Symbol)| match key {
            Symbol::Const(key) if self.statics.is_ground(key) && !matches!(key, Term::Atom(_)) => {
                Some((key.clone(), value.clone()))
            }
            _ => None,
        };
        match (entries.iter().map(&mut known_key).collect::<Option<Entries>>(), &entries[..]) {
            (Some(known), _) => Ok(vec![self.distinct(state, known)]),
            (None, [(key, value)]) => {
                let entry = Symbol::node(Form::Entry, vec![key.clone(), value.clone()]);
                Ok(Vec::from_iter(self.expect_ground(state, key, escape).map(|state| path(state, entry))))
            }
            _ => Err(state),
        }
    }

    /// The map with these entries, or `( )` if a key is repeated.
    fn distinct(&mut self, mut state: State, entries: Entries) -> Path {
        let map = entries_symbol(entries);
        if matches!(&map, Symbol::Node(node) if matches!(&node.form, Form::Entries(keys) if keys.windows(2).any(|pair| pair[0] == pair[1])))
        {
            return Path { state, terms: Vec::new() };
        }
        let map = self.bounded(&mut state, map);
        path(state, map)
    }

    pub(super) fn overriding(&mut self, state: &mut State, maps: &[Symbol]) -> Symbol {
        let mut layers: Vec<Symbol> = Vec::new();
        for layer in maps.iter().flat_map(layers_of) {
            match (layers.last().and_then(entries_of), entries_of(layer)) {
                (Some(mut above), Some(mut below)) => {
                    below.retain(|(key, _)| above.iter().all(|(other, _)| other != key));
                    above.append(&mut below);
                    layers.pop();
                    layers.push(entries_symbol(above));
                }
                _ => layers.push(layer.clone()),
            }
        }
        if layers.len() > MOST_LAYERS {
            let lower = Symbol::node(Form::Override, layers.split_off(KEPT_LAYERS));
            layers.push(self.built(state, &lower));
        }
        match layers.len() {
            0 => Symbol::Const(Term::map(funcons_runtime::Map::default())),
            1 => layers.remove(0),
            _ => self.bounded(state, Symbol::node(Form::Override, layers)),
        }
    }

    /// With at most one map whose keys are unknown, uniting is overriding and a few lookups.
    fn unite(&mut self, state: State, maps: &[Symbol], escape: &Rc<Escape>) -> Result<Vec<Path>, State> {
        let (known, others): (Vec<&Symbol>, Vec<&Symbol>) =
            maps.iter().filter(|map| !layers_of(map).is_empty()).partition(|map| entries_of(map).is_some());
        let entries: Entries = known.into_iter().filter_map(entries_of).flatten().collect();
        let keys: Vec<Term> = entries.iter().map(|(key, _)| key.clone()).collect();
        let other = match others[..] {
            [] if entries.is_empty() => {
                return Ok(vec![path(state, Symbol::Const(Term::map(funcons_runtime::Map::default())))]);
            }
            [] => return Ok(vec![self.distinct(state, entries)]),
            [other] if keys.len() <= MOST_COMPARED_KEYS => other,
            _ => return Err(state),
        };
        let Some(state) = self.expect_maps(state, std::slice::from_ref(other), escape) else {
            return Ok(Vec::new());
        };
        if keys.is_empty() {
            return Ok(vec![path(state, other.clone())]);
        }
        let Path { state, terms } = self.distinct(state, entries);
        let [known] = &terms[..] else { return Ok(vec![Path { state, terms }]) };
        let (mut disjoint, mut paths) = (Some(state), Vec::new());
        for key in keys {
            let Some(state) = disjoint else { break };
            let Lookup { values, absent, missing } =
                self.look_up(state, layers_of(other), &Symbol::Const(key), true, escape);
            paths.extend(
                values
                    .into_iter()
                    .map(|path| path.state)
                    .chain(absent)
                    .map(|state| Path { state, terms: Vec::new() }),
            );
            disjoint = self.join_states(missing);
        }
        if let Some(mut state) = disjoint {
            let united = self.overriding(&mut state, &[known.clone(), other.clone()]);
            paths.insert(0, path(state, united));
        }
        Ok(paths)
    }
}
