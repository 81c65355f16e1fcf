//! Private entries in loops. One that a round changes needs a register of the loop, before the round is unfolded.
//!
//! So what becomes of each is guessed, and checked at the jump back. After a wrong guess the unit is unfolded again.

use super::{State, Unfolder};
use crate::ir::{Local, Locals, Op, Operand, Reg, Status};
use crate::profile::{Profile, Spot};
use crate::symbol::Symbol;
use rustc_hash::FxHashMap;

/// What becomes of a private entry in the rounds of a loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    Unchanged,
    Changed,
    Published,
}

/// One local in one loop. Taking one for another only costs speed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    /// The same in every unit.
    Placed(Spot),
    /// The number of the loop in its unit, and the position of the local.
    Numbered(usize, usize),
}

/// What this and earlier unfoldings of the same key have found out about its loops.
#[derive(Default)]
pub struct LoopFindings {
    fates: FxHashMap<Subject, Fate>,
    /// For each register of a loop that holds an entry: which, and the value that it starts with.
    origins: FxHashMap<Reg, (Subject, Symbol)>,
    /// The loops that put terms back in their sequences, and so cannot count what is left.
    pub uncounted: Vec<usize>,
    pub loops: usize,
    /// Whether a loop has been started on wrong terms, so that the graph is no good.
    pub is_refuted: bool,
    pub publishes_all: bool,
}

impl LoopFindings {
    pub fn for_next_unfolding(self) -> LoopFindings {
        LoopFindings { fates: self.fates, uncounted: self.uncounted, ..LoopFindings::default() }
    }

    pub fn add_to(&self, profile: &mut Profile) {
        for (subject, fate) in &self.fates {
            if let Subject::Placed(spot) = subject {
                profile.note_local(*spot, *fate);
            }
        }
    }

    /// Whether `now` is `before`, perhaps by way of the registers of inner loops that leave it alone.
    fn is_copy(&self, now: &Symbol, before: &Symbol) -> bool {
        let origin = |value: &&Symbol| {
            let Symbol::Value(reg) = value else { return None };
            let (subject, start) = self.origins.get(reg)?;
            (self.fates.get(subject) == Some(&Fate::Unchanged)).then_some(start)
        };
        std::iter::successors(Some(now), origin).any(|value| value.is_same(before))
    }
}

/// The private entries at the start of a loop.
pub struct LoopLocals {
    locals: Locals,
    subjects: Vec<Subject>,
    /// The positions of those that have a register of the loop for their value.
    changing: Vec<(usize, Reg)>,
}

impl Unfolder<'_, '_> {
    /// At the start of a loop that can reach the `roots`: gives a register to each entry that is expected to change.
    pub(super) fn enter_loop<'s>(
        &mut self,
        state: &mut State,
        roots: impl Iterator<Item = &'s Symbol>,
    ) -> LoopLocals {
        let (number, place, reachable) = (self.findings.loops, self.place, state.reachable_atoms(roots));
        let subject = |(position, local): (usize, &Local)| match place.is_none()
            || local.place.is_none()
            || !reachable.contains(&local.atom)
        {
            true => Subject::Numbered(number, position),
            false => Subject::Placed(Spot::of_local(place, local.place)),
        };
        let subjects = state.locals.iter().enumerate().map(subject).collect();
        let (mut start, mut changing) =
            (LoopLocals { locals: state.locals.clone(), subjects, changing: Vec::new() }, Vec::new());
        self.findings.loops += 1;
        for (position, local) in start.locals.iter().enumerate() {
            match state.status(local.atom).cloned() {
                Some(Status::Published) => {}
                Some(Status::Private(value)) if !self.findings.publishes_all => {
                    match self.expected_fate(
                        start.subjects[position],
                        &value,
                        reachable.contains(&local.atom),
                    ) {
                        Fate::Unchanged => {}
                        Fate::Changed if value.is_value() => {
                            changing.push((position, self.operand(state, &value), value))
                        }
                        Fate::Changed | Fate::Published => self.publish(state, local.atom),
                    }
                }
                _ => self.publish(state, local.atom),
            }
        }
        changing.retain(|(position, ..)| matches!(state.locals[*position].status, Status::Private(_)));
        let mut in_register = |(position, from, value): (usize, Operand, Symbol)| {
            let reg = self.define(state, |dst| Op::Move { dst, from });
            state.set_status(state.locals[position].atom, Status::Private(Symbol::Value(reg)));
            self.findings.origins.insert(reg, (start.subjects[position], value));
            (position, reg)
        };
        start.changing = changing.into_iter().map(&mut in_register).collect();
        LoopLocals { locals: state.locals.clone(), ..start }
    }

    /// A register costs less than unfolding again, unless the entry holds code or a value that is not built.
    fn expected_fate(&mut self, subject: Subject, value: &Symbol, is_reachable: bool) -> Fate {
        let profiled = match subject {
            Subject::Placed(spot) => self.tier.profile.borrow().fate_of_local(spot),
            Subject::Numbered(..) => None,
        };
        // A successor may unfold the call that the entry has escaped to.
        let known = self.findings.fates.get(&subject).copied();
        known
            .or(profiled.filter(|fate| *fate != Fate::Published || self.generation.number == 0))
            .unwrap_or_else(|| match value {
                Symbol::Const(term) if is_reachable && self.statics.is_ground(term) => Fate::Changed,
                Symbol::Value(_) if is_reachable => Fate::Changed,
                _ => Fate::Unchanged,
            })
    }

    /// At the end of a round: the registers of the changing entries, with their next values.
    pub(super) fn next_round(&self, state: &State, start: &LoopLocals) -> Vec<(Reg, Symbol)> {
        let next = |(position, reg): &(usize, Reg)| match state.status(start.locals[*position].atom)? {
            Status::Private(value) if value.is_value() => Some((*reg, value.clone())),
            _ => None,
        };
        start.changing.iter().filter_map(next).collect()
    }

    /// Just before the jump back: notes what has become of each entry, and whether the start of the loop allows for it.
    pub(super) fn check_round(&mut self, state: &State, start: &LoopLocals) {
        for (position, local) in start.locals.iter().enumerate() {
            let Status::Private(before) = &local.status else { continue };
            let is_changing = start.changing.iter().any(|(other, _)| *other == position);
            let fate = match state.status(local.atom) {
                Some(Status::Private(now)) if now.is_same(before) => Fate::Unchanged,
                Some(Status::Private(now)) if is_changing && self.findings.is_copy(now, before) => {
                    Fate::Unchanged
                }
                Some(Status::Private(now)) if now.is_value() && before.is_value() => Fate::Changed,
                _ => Fate::Published,
            };
            self.findings.is_refuted |= fate > if is_changing { Fate::Changed } else { Fate::Unchanged };
            let known = self.findings.fates.entry(start.subjects[position]).or_insert(fate);
            *known = fate.max(*known);
        }
    }
}
