//! Predictions from the present state of the run. Making one is emitting its guard.
//!
//! Only this file can see that state. All the rest of unfolding has `Statics`, whose answers never change.

use super::facts::Fact;
use super::{Around, Escape, State, Unfolder};
use crate::ir::{Collection, Guard, Label, Op, Reason, Reg};
use crate::predictions::Prediction;
use crate::run::instance;
use crate::symbol::Symbol;
use crate::tuning::{INLINING_GENERATIONS, MOST_LINKS};
use funcons_runtime::ir::{Entity, Id};
use funcons_runtime::observation::Holds;
use funcons_runtime::term::Form;
use funcons_runtime::types::Typing;
use funcons_runtime::{Machine, Term};

pub struct Statics<'m, 'a>(&'m mut Machine<'a>);

impl<'m, 'a> Statics<'m, 'a> {
    pub fn new(machine: &'m mut Machine<'a>) -> Self {
        Statics(machine)
    }

    pub fn typing(&mut self) -> Typing<'_, 'a> {
        self.0.typing()
    }

    pub fn is_ground(&mut self, value: &Term) -> bool {
        self.0.is_ground(value)
    }

    /// The values that `term` rewrites to, if that takes little time and space.
    pub fn values(&mut self, term: Term) -> Option<Term> {
        self.0.on_trial(|machine| machine.values(term))
    }

    pub fn counts_transitions(&self) -> bool {
        self.0.meter.limits_steps()
    }

    pub fn contextual(&self) -> Vec<Entity> {
        self.0.entities.contextual().to_vec()
    }

    pub fn ends_runs(&self, signal: Entity) -> bool {
        self.0.signals.ends_runs(signal)
    }
}

impl Unfolder<'_, '_> {
    fn guard(
        &mut self,
        state: &State,
        escape: &Escape,
        reason: Reason,
        test: impl FnOnce(Guard, Label) -> Op,
    ) -> Guard {
        let (guard, wrong) = (Guard::new(self.graph.guards), self.exit(state, escape, reason));
        self.graph.guards += 1;
        self.push(state, test(guard, wrong));
        self.push(state, Op::Assume { guard });
        guard
    }

    fn may_predict(&self, prediction: Prediction) -> Option<Reason> {
        self.tier.predictions.borrow().allow(&prediction).then_some(Reason::Mispredicted(prediction))
    }

    /// Whether a mutable entity holds a map or a set: as the rules prove, or else as it does now.
    pub(super) fn collection_in(
        &mut self,
        state: &mut State,
        entity: Entity,
        escape: &Escape,
    ) -> Option<Collection> {
        let kind = match (self.library.observers().holds(entity), &self.statics.0.entities[entity]) {
            (Holds::Map, _) => return Some(Collection::Map),
            (Holds::Set, _) => return Some(Collection::Set),
            (_, Term::Map(_)) => Collection::Map,
            (_, Term::Set(_)) => Collection::Set,
            _ => return None,
        };
        let reason = self.may_predict(Prediction::Kind(entity))?;
        if !state.facts.is_collection(entity) {
            self.guard(state, escape, reason, |guard, wrong| Op::GuardKind { guard, entity, kind, wrong });
            self.note(state, Fact::Collection(entity));
        }
        Some(kind)
    }

    /// Goes on only if all the keys of the entity's map are atoms.
    pub(super) fn guard_atom_keys(&mut self, state: &State, entity: Entity, escape: &Escape) {
        self.guard(state, escape, Reason::KeysNotAtoms, |guard, wrong| Op::GuardAtomKeys {
            guard,
            entity,
            wrong,
        });
    }

    /// A known entry that holds code, such as a function or a class, seldom changes. So what has been
    /// `loaded` from it is taken to be what it holds now.
    pub(super) fn predict_kept(
        &mut self,
        state: &mut State,
        entity: Entity,
        key: &Symbol,
        loaded: Reg,
        escape: &Escape,
    ) -> Option<(Term, Guard)> {
        let (Symbol::Const(key), Term::Map(entries)) = (key, &self.statics.0.entities[entity]) else {
            return None;
        };
        let held = entries.get(key).cloned().filter(Term::is_value)?;
        let prediction = match &held {
            Term::Map(_) => Prediction::KeptMap(key.clone()),
            _ if self.statics.is_ground(&held) => return None,
            _ => Prediction::Kept(key.clone()),
        };
        self.tier.predictions.borrow_mut().sample(&prediction, &held);
        self.learn(state, loaded, Fact::Sample(held.clone()));
        self.predict_same(state, loaded, held, prediction, escape)
    }

    /// Even in a map that changes, such as that of the globals, an entry with code seldom does.
    pub(super) fn predict_entry(
        &mut self,
        state: &State,
        map: Reg,
        key: &Term,
        found: Reg,
        escape: &Escape,
    ) -> Option<Term> {
        let sampled = |fact: &Fact| {
            if let Fact::Sample(Term::Map(sample)) = fact { sample.get(key).cloned() } else { None }
        };
        let code = state
            .facts
            .about(map)
            .find_map(sampled)
            .filter(|held| held.is_value() && !self.statics.is_ground(held))?;
        self.predict_same(state, found, code, Prediction::KeptEntry(key.clone()), escape)
            .map(|(code, _)| code)
    }

    fn predict_same(
        &mut self,
        state: &State,
        value: Reg,
        term: Term,
        prediction: Prediction,
        escape: &Escape,
    ) -> Option<(Term, Guard)> {
        let reason = self.may_predict(prediction)?;
        Some(self.guard_same(state, value, term, reason, escape))
    }

    fn guard_same(
        &mut self,
        state: &State,
        value: Reg,
        term: Term,
        reason: Reason,
        escape: &Escape,
    ) -> (Term, Guard) {
        let (value, expected) = (value.into(), self.constant(term.clone()));
        (
            term,
            self.guard(state, escape, reason, |guard, wrong| Op::GuardSame { guard, value, expected, wrong }),
        )
    }

    fn callees(&self, around: &Around) -> Vec<Term> {
        let profile = self.tier.profile.borrow();
        let all = profile.callees_within(self.call_spot(around), self.room_for_callee(around));
        all.filter(|_| self.generation.number < INLINING_GENERATIONS)
            .into_iter()
            .flatten()
            .map(|it| it.callee.clone())
            .collect()
    }

    /// A path for each computation that `callee`, a part of `term`, has been. Also the one for any other, unless that leaves.
    pub(super) fn predict_callees(
        &mut self,
        mut state: State,
        term: &Symbol,
        callee: Reg,
        around: &Around,
    ) -> (Vec<(State, Symbol)>, Option<State>) {
        let (mut tested, spot) = (self.callees(around), self.call_spot(around));
        tested.retain(|code| code.funcon().is_some());
        let guarded = tested.pop_if(|_| !self.tier.profile.borrow().is_open(spot));
        let (value, mut paths) = (callee.into(), Vec::new());
        for code in tested {
            let like = self.constant(code.clone());
            let rest = self.branch(&state, |no| Op::IsCode { value, like, no });
            let known = self.opened_code(&state, callee, code);
            paths.push((std::mem::replace(&mut state, rest), known));
        }
        let Some(code) = guarded else { return (paths, Some(state)) };
        let (escape, like) = (around.escape(|| vec![term.clone()]), self.constant(code.clone()));
        let reason = Reason::UnforeseenCallee(spot, callee);
        self.guard(&state, &escape, reason, |guard, wrong| Op::GuardCode { guard, value, like, wrong });
        let known = self.opened_code(&state, callee, code);
        paths.push((state, known));
        (paths, None)
    }

    /// The symbol for the computation in `callee`, which has been tested to be like `code`.
    fn opened_code(&mut self, state: &State, callee: Reg, code: Term) -> Symbol {
        let Some((template, _)) = instance(&code) else { return Symbol::Const(code) };
        let (of, slots) = (callee.into(), template.kinds.len() as u32);
        let slot = |(kind, index): (&_, u32)| {
            Symbol::of_kind(*kind, self.define(state, |dst| Op::Captured { dst, of, index, slots }))
        };
        let slots: Vec<Symbol> = template.kinds.iter().zip(0..).map(slot).collect();
        let arguments = template.arguments.iter().map(|it| Symbol::of_shape(it, &slots)).collect();
        Symbol::node(Form::App(template.head, template.place), arguments)
    }

    /// The string that the `argument` of `term` has always been, as the name of a class is at most calls.
    pub(super) fn predict_string(
        &mut self,
        state: &State,
        term: &Symbol,
        argument: &Symbol,
        around: &Around,
    ) -> Option<Symbol> {
        let text = self.callees(around).pop().filter(Term::is_value)?;
        let Symbol::Value(value) = *argument else { return None };
        let (escape, reason) =
            (around.escape(|| vec![term.clone()]), Reason::UnforeseenCallee(self.call_spot(around), value));
        Some(Symbol::Const(self.guard_same(state, value, text, reason, &escape).0))
    }

    /// A fresh atom for the entity whose entry can be kept private, if no rule could tell.
    pub(super) fn predict_new_atom(
        &mut self,
        state: &mut State,
        entity: Entity,
        escape: &Escape,
    ) -> Option<Reg> {
        let reason = self.may_predict(Prediction::NewAtoms(entity))?;
        let is_map = self.library.observers().holds(entity) == Holds::Map;
        let dst = (is_map && self.statics.0.collector.allow_bypassing(self.library, entity))
            .then(|| self.fresh())?;
        self.guard(state, escape, reason, |guard, wrong| Op::GuardNewAtom { guard, dst, entity, wrong });
        state.add_local(entity, dst, self.place);
        Some(dst)
    }

    /// A closure sets its own contexts. Gives where its call goes if it does not after all.
    pub(super) fn predict_sealed(&mut self, state: &State, escape: &Escape) -> Option<Label> {
        let reason = self.may_predict(Prediction::Sealed(self.place))?;
        Some(self.exit(state, escape, reason))
    }

    /// The most links that chains have had, and why to leave if one has more.
    pub(super) fn predict_chain(&self, head: Id) -> Option<(usize, Reason)> {
        (1..=MOST_LINKS).find_map(|most| Some((most, self.may_predict(Prediction::Chain(head, most))?)))
    }

    /// Why to leave if the recursion compares a string with something else.
    pub(super) fn predict_text(&self, head: Id) -> Option<Reason> {
        self.may_predict(Prediction::Text(head))
    }

    /// Unknown keys, such as an object's fields, seldom hide a known one, such as a class's name.
    /// Tells whether `map` is taken not to have `key`.
    pub(super) fn predict_missing(
        &mut self,
        state: &mut State,
        map: Reg,
        key: &Term,
        escape: &Escape,
    ) -> bool {
        let Some(reason) = self.may_predict(Prediction::Unhidden(key.clone())) else { return false };
        let finder = self.finder(key);
        self.guard(state, escape, reason, |guard, wrong| Op::GuardMissing {
            guard,
            map: map.into(),
            key: finder,
            wrong,
        });
        self.learn(state, map, Fact::Found(key.clone(), None));
        true
    }
}
