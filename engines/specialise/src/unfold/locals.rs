//! Entries that a unit keeps to itself, as symbols, until something else could reach their atoms.
//!
//! An atom that has never been fresh before equals no key but its own register. So its entry is private for
//! as long as that register goes into no operand. This is partial escape analysis (Stadler et al., 2014).

use super::facts::Fact;
use super::{State, Unfolder};
use crate::ir::{Local, Locals, Op, Reg, Status};
use crate::symbol::Symbol;
use funcons_runtime::Place;
use funcons_runtime::ir::Entity;
use std::rc::Rc;

impl State {
    fn position_of(&self, atom: Reg) -> Option<usize> {
        self.locals.binary_search_by_key(&atom, |local| local.atom).ok()
    }

    pub(super) fn status(&self, atom: Reg) -> Option<&Status> {
        Some(&self.locals[self.position_of(atom)?].status)
    }

    pub(super) fn set_status(&mut self, atom: Reg, status: Status) {
        if let Some(position) = self.position_of(atom) {
            Rc::make_mut(&mut self.locals)[position].status = status;
        }
    }

    pub(super) fn add_local(&mut self, entity: Entity, atom: Reg, place: Place) {
        Rc::make_mut(&mut self.locals).push(Local { entity, atom, place, status: Status::Fresh });
    }

    /// After a transition, an atom that was found fresh but not taken may be taken by anyone.
    pub(super) fn forget_fresh_atoms(&mut self) {
        while let Some(local) = self.locals.iter().find(|it| matches!(it.status, Status::Fresh)) {
            self.set_status(local.atom, Status::Published);
        }
    }

    /// The local of `entity` whose atom `key` is.
    pub(super) fn local(&self, entity: Entity, key: &Symbol) -> Option<&Local> {
        let Symbol::Value(atom) = key else { return None };
        Some(&self.locals[self.position_of(*atom)?]).filter(|local| local.entity == entity)
    }

    /// The private atoms that the symbols hold, themselves or by way of other private entries.
    pub(super) fn reachable_atoms<'s>(&self, symbols: impl IntoIterator<Item = &'s Symbol>) -> Vec<Reg> {
        let (mut reached, mut next) =
            (Vec::from_iter(symbols.into_iter().flat_map(|it| self.private_atoms(it))), 0);
        while let Some(other) = reached.get(next).copied() {
            if let Some(Status::Private(inner)) =
                self.status(other).filter(|_| !reached[..next].contains(&other))
            {
                reached.extend(self.private_atoms(inner));
            }
            next += 1;
        }
        reached
    }

    /// The atoms in `symbol` that nothing else has.
    pub(super) fn private_atoms(&self, symbol: &Symbol) -> Vec<Reg> {
        let mut atoms = Vec::new();
        if !self.locals.is_empty() {
            symbol.registers(&mut |reg| {
                if matches!(self.status(reg), Some(Status::Fresh | Status::Private(_))) {
                    atoms.push(reg)
                }
            });
        }
        atoms
    }
}

impl Unfolder<'_, '_> {
    /// Sets an entry if it is private or can become so, and then gives the operation for that, if any.
    pub(super) fn write_privately(
        &mut self,
        state: &mut State,
        entity: Entity,
        key: &Symbol,
        value: &Symbol,
    ) -> Option<Option<Op>> {
        let Local { atom, status, .. } = *state.local(entity, key).as_ref()?;
        let (atom, op) = match status {
            Status::Fresh => (*atom, Some(Op::Reserve { entity, atom: (*atom).into() })),
            Status::Private(_) => (*atom, None),
            Status::Published => return None,
        };
        state.set_status(atom, Status::Private(value.clone()));
        Some(op)
    }

    /// Before `symbol` goes where the unit cannot follow it: publishes the entries that it can reach.
    pub(super) fn publish_reachable(&mut self, state: &mut State, symbol: &Symbol) {
        for atom in state.private_atoms(symbol) {
            funcons_runtime::with_stack(|| self.publish(state, atom));
        }
    }

    /// Before the entity is read or written as a whole.
    pub(super) fn publish_all(&mut self, state: &mut State, entity: Entity) {
        for local in state.locals.clone().iter().filter(|local| local.entity == entity) {
            self.publish(state, local.atom);
        }
    }

    pub(super) fn publish(&mut self, state: &mut State, atom: Reg) {
        let Some(position) = state.position_of(atom) else { return };
        let Local { entity, status, .. } = state.locals[position].clone();
        let is_in_cycle =
            matches!(&status, Status::Private(value) if state.reachable_atoms([value]).contains(&atom));
        state.set_status(atom, Status::Published);
        let Status::Private(symbol) = status else { return };
        let (value, key) = (self.operand(state, &symbol), atom.into());
        // In a cycle the atom has gone into a value already, so its later uses do not tell whether it is needed.
        self.push(
            state,
            if is_in_cycle {
                Op::Insert { entity, key, value }
            } else {
                Op::Publish { entity, atom: key, value }
            },
        );
        self.note(
            state,
            Fact::Entry {
                entity,
                key: Symbol::Value(atom),
                value: Some(symbol),
                guard: None,
                written: false,
            },
        );
    }

    /// Brings the states to agree on the locals that they all have, and gives those. No other can be used again.
    pub(super) fn join_locals(&mut self, states: &mut [State]) -> Locals {
        if states.iter().all(|state| Rc::ptr_eq(&state.locals, &states[0].locals)) {
            return states[0].locals.clone();
        }
        let is_common = |atom: &Reg| states.iter().all(|state| state.position_of(*atom).is_some());
        let common: Vec<Reg> = states[0].locals.iter().map(|local| local.atom).filter(is_common).collect();
        // Settling one may publish another.
        while common.iter().fold(false, |changed, atom| self.settle(states, *atom) | changed) {}
        Rc::new(
            states[0]
                .locals
                .iter()
                .filter(|local| common.binary_search(&local.atom).is_ok())
                .cloned()
                .collect(),
        )
    }

    /// Tells whether the states differed on this local.
    fn settle(&mut self, states: &mut [State], atom: Reg) -> bool {
        let agree = |state: &State| match (state.status(atom), states[0].status(atom)) {
            (Some(Status::Private(this)), Some(Status::Private(that))) => this.is_same(that),
            (this, that) => this.map(std::mem::discriminant) == that.map(std::mem::discriminant),
        };
        if states.iter().all(agree) {
            return false;
        }
        let value = |state: &State| match state.status(atom)? {
            Status::Private(value) if value.is_value() => Some(value.clone()),
            _ => None,
        };
        let joined = states
            .iter()
            .map(value)
            .collect::<Option<Vec<_>>>()
            .map(|values| self.join_symbols(states, &values));
        for state in states {
            match (&joined, state.status(atom)) {
                (Some(value), Some(Status::Private(_))) => {
                    state.set_status(atom, Status::Private(value.clone()))
                }
                _ => self.publish(state, atom),
            }
        }
        true
    }
}
