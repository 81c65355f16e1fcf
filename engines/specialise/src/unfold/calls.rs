//! Calls: to another unit, or to the generated code.

use super::built_ins::path;
use super::facts::Fact;
use super::signals::Emission;
use super::{Around, Escape, Path, State, Unfolder, go_on};
use crate::ir::{Callee, Handover, Key, Leaving, Op, Reason, Reg, SignalOrigin, Site, View};
use crate::profile::Spot;
use crate::skeletons::Shaper;
use crate::symbol::{Symbol, are_values, outwards};
use crate::tuning::MOST_KEY_SIZE;
use funcons_runtime::ir::{Condition, Count, Declaration, Entity, EntityKind, Expr, Id, Pattern};
use funcons_runtime::term::{Form, Skeleton, SlotKind};
use funcons_runtime::{Library, Listeners};
use rustc_hash::FxHashSet;
use std::rc::Rc;

impl Unfolder<'_, '_> {
    /// Calls a unit for `term` itself, specialised on what is known of the contexts too.
    pub(super) fn call_known(&mut self, state: State, term: &Symbol, around: &Around) -> Vec<Path> {
        let is_pure = term.funcon().is_some_and(|head| {
            self.library.native(head).is_some() || self.library.declaration(head).plan.idiom.is_some()
        }) && self.is_pure(term);
        if is_pure || around.condition.is_some() {
            return self.rewrite_term(state, term, around);
        }
        self.call_with_contexts(state, term, Callee::Known, around)
    }

    /// Whether the funcon hands its one argument to recursions over it, which are worth not repeating.
    pub(super) fn starts_recursion(&self, head: Id) -> bool {
        let takes_one_value = |id| {
            let Declaration { parameters, plan, .. } = self.library.declaration(id);
            parameters.arity() == Count::One.arity() && !parameters.any_lazy() && !plan.pure
        };
        let declaration = self.library.declaration(head);
        let ([rule], true) =
            (&declaration.rewrites[..], takes_one_value(head) && !declaration.plan.recursive)
        else {
            return false;
        };
        let mut found = false;
        for expr in &rule.target {
            expr.walk(&mut |part| found |= matches!(part, Expr::Apply(id, _) if self.library.declaration(*id).plan.recursive && takes_one_value(*id)));
        }
        found
    }

    pub(super) fn call_with_contexts(
        &mut self,
        state: State,
        term: &Symbol,
        callee: Callee,
        around: &Around,
    ) -> Vec<Path> {
        let sealed = match self.may_read_contexts(term) {
            true => term.sealed(self.library).unwrap_or_default(),
            false => self.contextual_entities().collect(),
        };
        let mut shaper = Shaper::default();
        let shape = shaper.call(term);
        let contexts = self
            .contextual_entities()
            .filter(|entity| !sealed.contains(entity))
            .map(|entity| (entity, shaper.context(&around.contexts[entity.0])))
            .collect();
        let key = Key { term: shape, contexts, kinds: shaper.kinds(), spread: self.spreads(term, around) };
        self.call(state, term, callee, key, &shaper.leaves, around)
    }

    /// Calls a unit for `term` that is specialised on the computation in the register `callee`.
    pub(super) fn call_unknown(
        &mut self,
        state: State,
        term: &Symbol,
        callee: Reg,
        around: &Around,
    ) -> Vec<Path> {
        let mut shaper = Shaper { hole: Some(callee), ..Shaper::default() };
        let shape = shaper.call(term);
        let hole = shaper.leaves.iter().position(|leaf| leaf.is_same(&Symbol::Code(callee)));
        let Some(hole) = hole.filter(|_| {
            around.condition.is_none() && term.size() <= MOST_KEY_SIZE + self.size_of_arguments(term, callee)
        }) else {
            return self.call_generic(state, term, around);
        };
        let (predicted, others) = self.predict_callees(state, term, callee, around);
        let is_polymorphic = predicted.len() + others.iter().len() > 1;
        let mut paths =
            go_on(predicted, |(state, known)| self.call_predicted(state, term, callee, &known, around));
        if let Some(state) = others {
            paths.extend(self.call_by_hole(state, term, shaper, shape, hole, around));
        }
        if is_polymorphic { self.join_alike(paths) } else { paths }
    }

    /// `shape` is that of `term`, and has the callee in the slot `hole`.
    fn call_by_hole(
        &mut self,
        state: State,
        term: &Symbol,
        mut shaper: Shaper,
        shape: Skeleton,
        hole: usize,
        around: &Around,
    ) -> Vec<Path> {
        // An argument that is given in a context need not be built either.
        let sealed = term.sealed(self.library).unwrap_or_default();
        let is_unbuilt = |entity: &Entity| {
            let context = &around.contexts[entity.0];
            matches!(context, Symbol::Node(node) if matches!(node.form, Form::Data(_)))
                && !sealed.contains(entity)
                && state.private_atoms(context).is_empty()
        };
        let contexts = self
            .contextual_entities()
            .filter(is_unbuilt)
            .map(|entity| (entity, shaper.argument(&around.contexts[entity.0])))
            .collect();
        let key = Key { term: shape, contexts, kinds: shaper.kinds(), spread: self.spreads(term, around) };
        self.call(state, term, Callee::Slot(hole), key, &shaper.leaves, around)
    }

    fn call_predicted(
        &mut self,
        state: State,
        term: &Symbol,
        callee: Reg,
        known: &Symbol,
        around: &Around,
    ) -> Vec<Path> {
        // A known closure in a frame is counted when that is entered.
        let is_counted = matches!((term, known), (Symbol::Node(_), Symbol::Const(_)));
        let around = Around {
            closures: around.closures + usize::from(!is_counted),
            predicted: around.predicted.saturating_add(1),
            ..around.clone()
        };
        self.evaluate(state, vec![term.with_code(callee, known)], &around)
    }

    /// A sealed term gives one value, and so needs only one unit.
    fn spreads(&self, term: &Symbol, around: &Around) -> bool {
        around.spread && term.sealed(self.library).is_none()
    }

    /// The size of the values in `term` that are passed rather than specialised on.
    fn size_of_arguments(&self, term: &Symbol, callee: Reg) -> usize {
        let Symbol::Node(node) = term else { return 0 };
        node.parts.iter().filter(|part| part.is_values() && !part.mentions(callee)).map(Symbol::size).sum()
    }

    pub(super) fn call_generic(&mut self, state: State, term: &Symbol, around: &Around) -> Vec<Path> {
        if around.condition.is_some() {
            return self.rewrite_term(state, term, around);
        }
        let key = Key {
            term: Skeleton::Slot(0),
            contexts: Vec::new(),
            kinds: vec![term.kind()],
            spread: around.spread,
        };
        self.call(state, term, Callee::Generic, key, std::slice::from_ref(term), around)
    }

    fn rewrite_term(&mut self, state: State, term: &Symbol, around: &Around) -> Vec<Path> {
        match term.application() {
            Some((head, arguments)) => self.rewrite_natively(state, head, &arguments, around),
            None => self.abandon(state, vec![term.clone()], Reason::NotValues, around),
        }
    }

    /// False if `term` applies a funcon to values, and no rule that it leads to reads a context or takes
    /// a computation out of a value.
    fn may_read_contexts(&self, term: &Symbol) -> bool {
        fn opens_code(library: &Library, patterns: &[Pattern]) -> bool {
            patterns.iter().any(|pattern| {
                matches!(pattern, Pattern::Construct(head, fields)
                    if library.declaration(*head).parameters.any_lazy() || opens_code(library, fields))
            })
        }
        let library = self.library;
        let reads = |condition: &Condition| match condition {
            Condition::Read { entity, .. } if library.entity(*entity).kind == EntityKind::Contextual => true,
            Condition::Read { patterns, .. }
            | Condition::Match { patterns, .. }
            | Condition::Input { patterns, .. } => opens_code(library, patterns),
            Condition::Transition(premise) => {
                premise.observed.iter().any(|(_, patterns)| opens_code(library, patterns))
            }
            Condition::Equal { .. } => false,
        };
        let Some((head, _)) = term.application().filter(|(_, arguments)| are_values(arguments)) else {
            return true;
        };
        let (mut seen, mut pending) = (FxHashSet::from_iter([head]), vec![head]);
        while let Some(head) = pending.pop() {
            for rule in library.declaration(head).rules() {
                if opens_code(library, &rule.source) || rule.conditions.iter().any(reads) {
                    return true;
                }
                for expr in rule.expressions() {
                    expr.walk(&mut |part| {
                        pending.extend(if let Expr::Apply(id, _) = part {
                            seen.insert(*id).then_some(*id)
                        } else {
                            None
                        })
                    });
                }
            }
        }
        false
    }

    fn contextual_entities(&self) -> impl Iterator<Item = Entity> + use<> {
        self.statics.contextual().into_iter()
    }

    pub(super) fn call_spot(&self, around: &Around) -> Spot {
        let own_frame = around.frames.as_ref().filter(|frame| frame.place.index() == self.place.index());
        Spot::of_call(self.place, around.within, own_frame.and_then(|frame| frame.head), around.predicted)
    }

    fn call(
        &mut self,
        mut state: State,
        term: &Symbol,
        callee: Callee,
        key: Key,
        leaves: &[Symbol],
        around: &Around,
    ) -> Vec<Path> {
        let library = self.library;
        let handled = self.handled_signals(&around.frames);
        let congruences = outwards(&around.frames).filter_map(|frame| frame.congruence(library));
        let resumed = congruences.fold(0, |set, congruence| set | congruence.listeners().resumed);
        let watched = Entity::set(handled.iter().filter(|entity| !self.statics.ends_runs(**entity)));
        // A look-up by name passes on all the bindings, and seldom needs the local ones.
        let is_private =
            |leaf: &Symbol| matches!(leaf, Symbol::Value(_)) && !state.private_atoms(leaf).is_empty();
        let mut unneeded: Vec<usize> = (1..leaves.len()).filter(|slot| is_private(&leaves[*slot])).collect();
        let needed = (callee == Callee::Value(0) && !unneeded.is_empty())
            .then(|| self.predict_sealed(&state, &around.escape(|| vec![term.clone()])))
            .flatten();
        unneeded.retain(|_| needed.is_some());
        let argument = |(slot, leaf)| match unneeded.contains(&slot) {
            true => self.constant(funcons_runtime::Term::NULL),
            false => self.operand(&mut state, leaf),
        };
        let arguments = leaves.iter().enumerate().map(argument).collect();
        let is_open =
            matches!(callee, Callee::Slot(_)) || (callee == Callee::Generic && self.may_read_contexts(term));
        let mut passed: Vec<Entity> = self
            .contextual_entities()
            .filter(|entity| is_open && key.contexts.iter().all(|(keyed, _)| keyed != entity))
            .collect();
        let has_locals = |entity: &Entity| !state.private_atoms(&around.contexts[entity.0]).is_empty();
        let unsealed = (matches!(callee, Callee::Slot(_)) && passed.iter().any(has_locals))
            .then(|| self.predict_sealed(&state, &around.escape(|| vec![term.clone()])))
            .flatten();
        let withheld = passed.extract_if(.., |entity| unsealed.is_some() && has_locals(entity)).collect();
        passed.iter().for_each(|entity| self.publish_reachable(&mut state, &around.contexts[entity.0]));
        let site = Site {
            callee,
            key,
            arguments,
            withheld,
            unneeded,
            contexts: passed
                .into_iter()
                .map(|entity| (entity, self.recipe(&around.contexts[entity.0])))
                .collect(),
            listeners: Listeners { watched, resumed },
            tail: self.tail(around).filter(|_| !matches!(callee, Callee::Value(_))),
            spot: self.call_spot(around),
            room: self.room_for_callee(around),
            is_put_off: false,
            position: around.position(),
            kept: 0,
            cache: Default::default(),
        };
        let (dst, site) = (self.fresh(), self.graph.tables.sites.push(site));
        self.note(&mut state, Fact::Clobbered);
        state.latest = None;
        let cut_short = self.branch(&state, |cut_short| Op::Call {
            dst,
            site,
            cut_short,
            unsealed: unsealed.or(needed).unwrap_or(cut_short),
        });
        self.catch(cut_short, &handled, resumed != 0, around);
        if term.sealed(library).is_some() {
            return vec![path(state, Symbol::Value(dst))];
        }
        let result = path(state, Symbol::of_kind(SlotKind::Values, dst));
        if around.frames.is_none() { vec![result] } else { self.as_declared(result, term.funcon(), around) }
    }

    /// After a call that was cut short: takes each signal that a frame here responds to, and passes on the rest.
    fn catch(&mut self, mut state: State, handled: &[Entity], resumes: bool, around: &Around) {
        let reg = self.define(&state, |dst| Op::Residual { dst, place: around.place.derived() });
        let how = Leaving::AfterCall { handled: Entity::set(handled) };
        let escape =
            |kind| Escape::new(Handover::new(how, around.position(), vec![Symbol::of_kind(kind, reg)]));
        if resumes {
            let no = self.exit(&state, &escape(SlotKind::Terms), Reason::NotOneTerm);
            self.push(&state, Op::HasLength { view: View::Terms, of: reg.into(), length: 1, no });
        }
        for &signal in handled {
            let dst = self.fresh();
            let other = self.branch(&state, |other| Op::TakeSignal { dst, signal, other });
            let emission = Emission {
                signals: vec![(signal, Symbol::Value(dst))],
                origin: SignalOrigin::Callee,
                rule: None,
                position: around.position(),
                residual: vec![Symbol::Code(reg)],
                seen_residual: Vec::new(),
            };
            self.signalled.push((std::mem::replace(&mut state, other), Rc::new(emission)));
        }
        // Frames take any sequence in their hole, so the residual need not be one term after all.
        self.leave(state, &escape(SlotKind::Term), Reason::CalleeLeft);
    }
}
