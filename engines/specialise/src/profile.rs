//! What units have been seen to do, by the part of the program and the rule that did it.
//!
//! A hot unit is unfolded again with this in hand. Rules that have never applied then become exits, so that
//! nothing is forgotten where their paths would have joined, and a site's few callees are unfolded in its place.
//! None of it proves anything: each use has its exit, and a unit that keeps taking them is retired.

use crate::Specialiser;
use crate::ir::{Op, Reason, RuleId, Site, Unit};
use crate::run::{Seen, Target, are_same_code, instance};
use crate::tuning::{
    EAGER_RIPENING, LEAST_RIPENING, MATURE_RUNS, MOST_INLINED_CALLEES, MOST_REWATCHED_OPERATIONS,
    MOST_RIPENINGS, OPERATIONS_PER_JOIN, RIPENING_GENERATIONS, RIPENING_PER_OPERATION,
};
use crate::unfold::Fate;
use funcons_runtime::ir::Id;
use funcons_runtime::{Place, Term, known};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;

/// A hash that is the same for a rule or a call in each unit that has it. A collision only costs speed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Spot(u64);

impl Spot {
    /// `within` is the rule that has made the term, unless the program has it.
    pub fn of_rule(place: Place, within: Option<RuleId>, rule: RuleId) -> Spot {
        Spot(FxBuildHasher.hash_one((place.index(), within, rule)))
    }

    /// For a call `inside` a funcon of the same phrase, and inside so many `callees` that have been predicted for that.
    pub fn of_call(place: Place, within: Option<RuleId>, inside: Option<Id>, callees: u8) -> Spot {
        Spot(FxBuildHasher.hash_one((place.index(), within, inside, callees)))
    }

    /// For a variable that is made at the place `local`, in the loop at `around`.
    pub fn of_local(around: Place, local: Place) -> Spot {
        Spot(FxBuildHasher.hash_one((around.index(), local.index())))
    }
}

/// How many units for a key have been retired because of the profile, and how many of those count as
/// having been watched to the end.
#[derive(Clone, Copy, Default)]
pub struct Generation {
    pub number: u8,
    ripened: u8,
}

impl Generation {
    /// One that makes no use of the profile.
    pub const LAST: Generation = Generation { number: u8::MAX, ripened: u8::MAX };

    /// Whether its unit is watched for ways to improve.
    pub fn ripens(self) -> bool {
        self.ripened < MOST_RIPENINGS && self.number < RIPENING_GENERATIONS
    }

    fn next(self, is_ripe: bool) -> Generation {
        Generation {
            number: self.number.saturating_add(1),
            ripened: self.ripened.saturating_add(is_ripe.into()),
        }
    }
}

/// A callee of a site. An instance stands for all those of its template.
#[derive(Clone)]
pub struct Sighting {
    pub callee: Term,
    /// How many operations of its unit have run.
    pub size: usize,
}

#[derive(Default)]
pub struct Profile {
    /// False for the first rule on a path that has never been taken.
    has_applied: FxHashMap<Spot, bool>,
    /// Empty if there have been too many.
    callees: FxHashMap<Spot, Vec<Sighting>>,
    /// The sites that are also given code which the generated code has just made.
    open_sites: FxHashSet<Spot>,
    /// What loops were last found to do with local variables.
    locals: FxHashMap<Spot, Fate>,
}

impl Profile {
    pub fn has_never_applied(&self, rule: Spot) -> bool {
        self.has_applied.get(&rule) == Some(&false)
    }

    pub fn is_open(&self, call: Spot) -> bool {
        self.open_sites.contains(&call)
    }

    pub fn fate_of_local(&self, local: Spot) -> Option<Fate> {
        self.locals.get(&local).copied()
    }

    pub fn note_local(&mut self, local: Spot, fate: Fate) {
        self.locals.insert(local, fate);
    }

    /// All the callees of a site, if they are few and have run fewer operations than `room` together.
    pub fn callees_within(&self, call: Spot, room: usize) -> Option<&[Sighting]> {
        let all = self.callees.get(&call)?;
        (!all.is_empty() && all.iter().map(|it| it.size).sum::<usize>() < room).then_some(all)
    }

    /// Adds to the callees of a site. Only one string is ever predicted.
    fn note_callees(&mut self, call: Spot, sightings: Vec<Sighting>) {
        let is_known = self.callees.contains_key(&call);
        let all = self.callees.entry(call).or_default();
        if is_known && all.is_empty() {
            return;
        }
        for sighting in sightings {
            all.retain(|other| !are_same_code(&other.callee, &sighting.callee));
            all.push(sighting);
        }
        if all.len() > MOST_INLINED_CALLEES
            || (all.len() > 1 && all.iter().any(|it| it.callee.funcon().is_none()))
        {
            all.clear();
        }
    }

    /// Notes which rules have applied in the unit. Only a mature one is believed about what does not happen.
    fn harvest(&mut self, unit: &Unit, tier: &Specialiser) {
        let (history, seen) = (&unit.history, unit.history.seen());
        history.harvested.set(history.work.get());
        history.unapplied.borrow_mut().retain(|(position, rule)| {
            let has_run = seen[position.index()].has_run();
            self.has_applied.extend(has_run.then_some((*rule, true)));
            !has_run
        });
        if !tier.is_eager() && history.work.get() < MATURE_RUNS * history.size() {
            return;
        }
        for rule in self.first_rules_not_reached(unit, &seen) {
            self.has_applied.insert(rule, false);
        }
        for site in unit.tables.sites.iter() {
            let sighting = |(callee, target): (Term, Target)| Sighting {
                callee,
                size: tier.unit(target.unit).history.size() as usize,
            };
            if let Some(callees) = site.cache.recent(MOST_INLINED_CALLEES + 1) {
                self.note_callees(site.spot, callees.into_iter().map(sighting).collect());
            }
        }
    }

    /// On each path that parts from those that have run: the first rule that has not applied elsewhere.
    fn first_rules_not_reached(&self, unit: &Unit, seen: &[Seen]) -> Vec<Spot> {
        let (ops, unapplied) = (unit.ops.as_slice(), unit.history.unapplied.borrow());
        let rules_at = |position: usize| {
            let rest = unapplied[unapplied.partition_point(|(at, _)| at.index() < position)..].iter();
            rest.take_while(move |(at, _)| at.index() == position).map(|(_, rule)| *rule)
        };
        let (mut expected, mut rules) = (FxHashSet::default(), Vec::new());
        let (mut decided, mut others) = (Vec::new(), Vec::new());
        for (position, op) in ops.iter().enumerate().filter(|(position, _)| seen[*position].has_run()) {
            let ways = if is_decision(op) { &mut decided } else { &mut others };
            op.targets(|label| ways.push(label.index()));
            // A call that has not returned yet most likely will.
            let ways = if matches!(op, Op::Call { .. }) { &mut decided } else { ways };
            ways.extend((!op.ends_block()).then_some(position + 1));
        }
        walk_unrun(ops, seen, decided, |position| {
            expected.extend(rules_at(position));
            true
        });
        walk_unrun(ops, seen, others, |position| {
            let is_new = |rule: &Spot| self.has_applied.get(rule) != Some(&true) && !expected.contains(rule);
            // A return may have been copied to the paths that have run.
            let first =
                rules_at(position).find(is_new).filter(|_| !matches!(ops[position], Op::Return { .. }));
            rules.extend(first);
            first.is_none()
        });
        rules
    }

    /// Whether unfolding the unit again would take a callee in, or do away with enough joins.
    fn could_improve(&self, unit: &Unit) -> bool {
        let takes_in = |site: &Site| {
            (site.is_put_off && site.cache.has_called())
                || self.callees_within(site.spot, site.room).is_some()
        };
        let (ops, seen, unapplied) =
            (unit.ops.as_slice(), unit.history.seen(), unit.history.unapplied.borrow());
        let left_out = unapplied.iter().filter(|(_, rule)| self.has_never_applied(*rule));
        let mut joins = FxHashSet::default();
        walk_unrun(ops, &seen, left_out.map(|(at, _)| at.index()).collect(), |position| {
            ops[position].successors(position, |next| joins.extend(seen[next].has_run().then_some(next)));
            true
        });
        unit.tables.sites.iter().any(takes_in)
            || joins.len() as u64 * OPERATIONS_PER_JOIN > unit.history.size()
    }
}

/// Visits the operations that have not run, from those at `pending` on, as far as `goes_on` says.
fn walk_unrun(ops: &[Op], seen: &[Seen], mut pending: Vec<usize>, mut goes_on: impl FnMut(usize) -> bool) {
    let mut is_visited: Vec<bool> = seen.iter().map(|it| it.has_run()).collect();
    while let Some(position) = pending.pop() {
        if !std::mem::replace(&mut is_visited[position], true) && goes_on(position) {
            ops[position].successors(position, |next| pending.push(next));
        }
    }
}

/// Whether it has no template, and has never been run. The next one will be another.
fn is_new_code(callee: &Term) -> bool {
    matches!(callee, Term::App(row) if row.heat() == 0 && instance(callee).is_none())
}

/// Whether a program decides something by this test, which may well come out otherwise later. Most others
/// only ask what kind of value it has, or whether a name is bound.
fn is_decision(op: &Op) -> bool {
    matches!(
        op,
        Op::IsLess { .. }
            | Op::IsAtMost { .. }
            | Op::CompareDoubles { .. }
            | Op::IsEqual { .. }
            | Op::IsConstant { head: known::TRUE | known::FALSE, .. }
    )
}

impl Specialiser {
    pub(crate) fn least_ripening(&self) -> u64 {
        if self.is_eager() { EAGER_RIPENING } else { LEAST_RIPENING }
    }

    /// Retires the unit if it has run for long enough to repay unfolding it again. Or says when to ask again.
    #[cold]
    pub(crate) fn ripen(&self, unit: &Unit) {
        let history = &unit.history;
        let per_operation = if self.is_eager() { 1 } else { RIPENING_PER_OPERATION };
        history.due.set(self.least_ripening() + per_operation * history.size());
        if history.work.get() < history.due.get() {
            return;
        }
        let mut profile = self.profile.borrow_mut();
        let has_news = |it: &Unit| it.history.work.get() > 2 * it.history.harvested.get() && it.id != unit.id;
        self.units.each(|other| {
            if has_news(other) {
                profile.harvest(other, self)
            }
        });
        profile.harvest(unit, self);
        self.stop_ripening(unit);
        if !history.is_relied_on.get() && (self.is_eager() || profile.could_improve(unit)) {
            self.retire(unit, history.generation.get().next(true));
        }
    }

    /// Learns from an exit. Tells whether the unit alone was at fault, as its successor will not be.
    #[inline]
    pub(crate) fn learn_from_exit(&self, unit: &Unit, reason: &Reason, registers: &[Term]) -> bool {
        match reason {
            Reason::UnforeseenRule(rule) => drop(self.profile.borrow_mut().has_applied.insert(*rule, true)),
            Reason::UnforeseenCallee(call, callee)
                if is_new_code(&registers[unit.placement[*callee].index()]) =>
            {
                self.profile.borrow_mut().open_sites.insert(*call);
            }
            Reason::UnforeseenCallee(call, callee) => {
                let (mut profile, callee) =
                    (self.profile.borrow_mut(), &registers[unit.placement[*callee].index()]);
                let callee =
                    instance(callee).map_or_else(|| callee.clone(), |(template, _)| template.blank());
                let size = profile.callees.get(call).and_then(|all| all.first()).map_or(0, |it| it.size);
                profile.note_callees(*call, vec![Sighting { callee, size }]);
            }
            Reason::Mispredicted(prediction) => self.predictions.borrow_mut().note_wrong(prediction),
            Reason::Retired => {}
            _ => return false,
        }
        // Other surprises often follow, and some never come again.
        let is_unforeseen = matches!(reason, Reason::UnforeseenRule(_) | Reason::UnforeseenCallee(..));
        if is_unforeseen && let Some(fewer) = unit.history.exits_left.get().checked_sub(1) {
            unit.history.exits_left.set(fewer);
            return !unit.history.is_relied_on.get();
        }
        // A memo rests on what the unit does, and its successor may do more.
        match unit.history.is_relied_on.get() {
            true => self.units.is_stale.set(true),
            false if let Reason::Mispredicted(_) = reason => self.retire(unit, unit.history.generation.get()),
            false => self
                .retire(unit, unit.history.generation.get().next(unit.ops.len() > MOST_REWATCHED_OPERATIONS)),
        }
        unit.history.is_retired.get()
    }
}
