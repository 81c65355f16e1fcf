//! Calls: to another unit, or to the generated code.

use super::built_ins::path;
use super::facts::Fact;
use super::signals::Emission;
use super::{Around, Escape, Path, State, Unfolder};
use crate::Library;
use crate::ir::{Condition, Count, Declaration, Entity, EntityKind, Expr, Id, Pattern};
use crate::specialise::code::{Callee, Cause, Code, Key, Op, Site};
use crate::specialise::skeletons::Shaper;
use crate::specialise::symbol::{Reg, Symbol, are_values, outwards};
use crate::term::{Skeleton, SlotKind};
use std::collections::HashSet;
use std::rc::Rc;

/// A term that is larger than this around an unknown computation is not worth specialising on.
const MOST_KEY_SIZE: usize = 120;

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
        let key = Key { term: shape, contexts, kinds: shaper.kinds(), spread: around.spread };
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
        let key = Key { term: shape, contexts: Vec::new(), kinds: shaper.kinds(), spread: around.spread };
        self.call(state, term, Callee::Slot(hole), key, &shaper.leaves, around)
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
            None => self.abandon(state, vec![term.clone()], around),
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
        let (mut seen, mut pending) = (HashSet::from([head]), vec![head]);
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
        self.machine.contextual.clone().into_iter()
    }

    /// The contexts that the frames set, if that is all that they do.
    fn tail_contexts(&self, around: &Around) -> Option<Vec<Entity>> {
        let congruences = outwards(&around.frames)
            .map(|frame| frame.congruence(self.library).filter(|congruence| congruence.transparent));
        let contexts: Vec<Entity> = congruences
            .collect::<Option<Vec<_>>>()?
            .iter()
            .flat_map(|c| c.contexts.iter().copied())
            .collect();
        (around.frames.is_none() || !contexts.is_empty()).then_some(contexts)
    }

    /// `term` inside the frames that it depends on, if that hides all the frames. A call to it can then
    /// replace its caller, as when the body of a curried function comes round to itself.
    pub(super) fn as_tail_call(&self, term: &Symbol, around: &Around) -> Option<Symbol> {
        let contexts = self.tail_contexts(around).filter(|_| around.condition.is_none())?;
        let mut whole = term.clone();
        for frame in outwards(&around.frames) {
            whole = Symbol::sequence(&frame.around(vec![whole], self.library));
        }
        let sealed = whole.sealed(self.library)?;
        (whole.size() <= MOST_KEY_SIZE && contexts.iter().all(|entity| sealed.contains(entity)))
            .then_some(whole)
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
        let resuming = outwards(&around.frames)
            .filter_map(|frame| frame.congruence(library))
            .filter(|congruence| congruence.resumes);
        let passed =
            self.contextual_entities().filter(|_| matches!(callee, Callee::Slot(_) | Callee::Generic));
        let site = Site {
            callee,
            key,
            arguments: leaves.iter().map(|leaf| self.operand(&mut state, leaf)).collect(),
            contexts: passed.map(|entity| (entity, self.recipe(&around.contexts[entity.0]))).collect(),
            watched: Entity::set(handled.iter().filter(|entity| !self.machine.ends_runs[entity.0])),
            resumed: Entity::set(resuming.flat_map(|congruence| &congruence.handles)),
            tail: self.tail_contexts(around).filter(|_| !matches!(callee, Callee::Value(_))),
            memo: Default::default(),
            kept: 0,
            heat: Default::default(),
            last: Default::default(),
            targets: Default::default(),
        };
        let dst = self.fresh();
        self.note(&mut state, Fact::Clobbered);
        let cut_short =
            self.branch(&state, Op { dst, ..Op::new(Code::Call).with(self.draft.unit.sites.len()) });
        self.draft.unit.sites.push(site);
        self.catch(cut_short, &handled, around);
        if term.sealed(library).is_some() {
            return vec![path(state, Symbol::Value(dst))];
        }
        let result = path(state, Symbol::of_kind(SlotKind::Values, dst));
        if around.frames.is_none() { vec![result] } else { self.as_declared(result, term.funcon(), around) }
    }

    /// After a call that was cut short: takes each signal that a frame here responds to, and passes on the rest.
    fn catch(&mut self, mut state: State, handled: &[Entity], around: &Around) {
        let residual = vec![Symbol::Code(self.define(&state, Op::new(Code::Residual)))];
        for entity in handled {
            let dst = self.fresh();
            let other = self.branch(&state, Op { dst, ..Op::new(Code::TakeSignal).with(entity.0) });
            let signals = vec![(*entity, Symbol::Value(dst))];
            let emission = Emission {
                signals,
                frames: around.frames.clone(),
                residual: residual.clone(),
                seen_residual: Vec::new(),
            };
            self.signalled.push((std::mem::replace(&mut state, other), Rc::new(emission)));
        }
        self.leave(state, &Escape::new(Cause::Call, Vec::new(), &around.frames, residual));
    }
}
