//! Calls that can replace their caller, since its frames make no difference around the callee.

use super::{Around, State, Unfolder};
use crate::ir::{LastFrames, Op};
use crate::symbol::{Frame, Symbol, outwards};
use crate::tuning::MOST_KEY_SIZE;
use funcons_runtime::ir::{Arity, Condition, Count, Expr, Focus, Id, Pattern, Rule, TypeTest};
use funcons_runtime::{Library, Place};

/// Whether `head(X, Y)` gives the value of `X`; and by the signal alone, either passes it on or drops `X` for `Y`.
fn is_fallback(library: &Library, head: Id) -> bool {
    let declaration = library.declaration(head);
    let Some(congruence) = &declaration.plan.congruence else { return false };
    let two = Arity { least: 2, most: Some(2) };
    let is_any = |it: &Pattern| {
        matches!(it, Pattern::Bind { count: Count::One, test: TypeTest::None | TypeTest::Computation, .. })
    };
    let is_whatever = |it: &Pattern| matches!(it, Pattern::Bind { test: TypeTest::None, .. });
    let goes_on_with = |rule: &Rule, argument: &Pattern| {
        argument.var().is_some_and(|var| rule.target == [Expr::Var(var)])
            && rule.effects.iter().all(|(_, value)| value.is_empty())
    };
    let gives_value = |rule: &Rule| {
        matches!(&rule.source[..], [value, other] if value.count() == Count::One && value.accepts_any_values()
            && is_whatever(other) && rule.conditions.is_empty() && goes_on_with(rule, value))
    };
    let is_plain = |(index, rule): (usize, &Rule)| {
        let passes = index == congruence.quiet_rule || congruence.passing_rules.contains(&index);
        let is_closed = |row: &[Pattern]| !funcons_runtime::observation::has_open_type(row);
        matches!((&rule.source[..], &rule.conditions[..]), ([first, other], [Condition::Transition(_)])
            if is_any(first) && is_any(other) && is_whatever(other)
                && rule.pattern_rows().into_iter().all(is_closed) && (passes || goes_on_with(rule, other)))
    };
    // The argument may come to be none or several, and no other rule may then let a signal out.
    let nests = |rule: &Rule| {
        let [first, second, rest] = &rule.source[..] else { return false };
        let [Some(x), Some(y), Some(z)] = [first, second, rest].map(|it| it.var().map(Expr::Var)) else {
            return false;
        };
        [first.count(), second.count(), rest.count()] == [Count::One, Count::One, Count::Plus]
            && rule.target == [Expr::Apply(head, vec![x, Expr::Apply(head, vec![y, z])])]
    };
    congruence.focus == Focus::At(0)
        && congruence.arity == two
        && congruence.contexts.is_empty()
        && !congruence.resumes
        && !declaration.parameters.is_strict(1, 2)
        && declaration.rewrites.iter().any(gives_value)
        && declaration.rewrites.iter().all(|rule| gives_value(rule) || nests(rule))
        && declaration.transitions.iter().enumerate().all(is_plain)
}

impl Unfolder<'_, '_> {
    /// What the frames do, if that is only to set contexts and to fall back in one way.
    pub(super) fn tail(&self, around: &Around) -> Option<LastFrames> {
        let mut tail = LastFrames::default();
        for frame in outwards(&around.frames) {
            let head = frame.head.filter(|_| frame.focused)?;
            match self.library.observers().hideable_contexts(head) {
                Some(contexts) => tail.contexts.extend(contexts),
                None if *tail.handler.get_or_insert(head) == head && is_fallback(self.library, head) => {}
                None => return None,
            }
        }
        (around.frames.is_none() || !tail.contexts.is_empty() || tail.handler.is_some()).then_some(tail)
    }

    /// `term` inside the frames that it depends on, if that hides all the frames. A call to it can then
    /// replace its caller, as when the body of a curried function comes round to itself.
    pub(super) fn as_tail_call(&self, term: &Symbol, around: &Around) -> Option<Symbol> {
        let tail = self.tail(around).filter(|_| around.condition.is_none())?;
        let mut whole = term.clone();
        for frame in outwards(&around.frames).take_while(|frame| frame.head != tail.handler) {
            // With the place of the call, each call would have a unit of its own.
            let place = if frame.place.is_written() { frame.place } else { Place::NONE };
            let bare = Frame {
                place,
                before: frame.before.clone(),
                after: frame.after.clone(),
                outer: None,
                ..**frame
            };
            whole = Symbol::sequence(&bare.around(vec![whole], self.library));
        }
        let sealed = whole.sealed(self.library)?;
        (whole.size() <= MOST_KEY_SIZE && tail.contexts.iter().all(|entity| sealed.contains(entity)))
            .then_some(whole)
    }

    /// The fallback that `term` starts with inside its contexts, if no signal that it takes can get out of it.
    /// Then another around `term` only passes everything on.
    pub(super) fn spared_handler(&mut self, term: &Symbol, around: &Around) -> Option<Id> {
        let (mut head, mut arguments) = term.application()?;
        while self.library.observers().hideable_contexts(head).is_some() {
            let (_, focus) = self.focus_of(head, &arguments)?;
            let inner = arguments.swap_remove(focus);
            (head, arguments) = inner.application().filter(|_| arguments.iter().all(Symbol::is_value))?;
        }
        let [first, fallback] = &arguments[..] else { return None };
        let is_small = fallback.size() <= MOST_KEY_SIZE && !fallback.is_values();
        (first.is_single()
            && is_small
            && is_fallback(self.library, head)
            && self.only_passes(head, fallback, around))
        .then_some(head)
    }

    /// Whether `term` at once emits a signal that `handler` passes on, and then can do nothing more.
    fn only_passes(&mut self, handler: Id, term: &Symbol, around: &Around) -> bool {
        let unknown = |_| Symbol::of_kind(funcons_runtime::term::SlotKind::Values, self.fresh());
        let contexts = std::rc::Rc::new((0..around.contexts.len()).map(unknown).collect());
        let (registers, fuel, generation) = (self.graph.registers, self.fuel, self.generation);
        let graph = std::mem::replace(&mut self.graph, crate::ir::Graph { registers, ..Default::default() });
        let (findings, ways_out) = (std::mem::take(&mut self.findings), self.ways_out);
        (self.fuel, self.generation) = (crate::tuning::PROOF_FUEL, crate::profile::Generation::LAST);
        let start = State::at(self.new_block());
        // Had the handler taken the signal, its fallback would have given a value.
        let tried = Symbol::app(handler, vec![term.clone(), Symbol::boolean(true)]);
        let results = self.evaluate(start, vec![tried], &Around { contexts, ..around.clone() });
        let signalled = std::mem::take(&mut self.signalled);
        let is_idle =
            |op: &Op| op.is_note() || matches!(op, Op::Jump { .. } | Op::Tick { .. } | Op::Stress { .. });
        let is_certain = self.ways_out == ways_out
            && self.graph.blocks.iter().flatten().all(|op| is_idle(op) || matches!(op, Op::Exit { .. }));
        (self.graph, self.findings, self.fuel, self.generation) = (graph, findings, fuel, generation);
        let is_dead = |residual: &Symbol| {
            residual.application().is_some_and(|(head, arguments)| {
                let declaration = self.library.declaration(head);
                arguments.is_empty()
                    && declaration.rules().next().is_none()
                    && !declaration.constructs()
                    && !matches!(declaration.kind, funcons_runtime::ir::Kind::BuiltIn)
            })
        };
        is_certain
            && results.is_empty()
            && matches!(&signalled[..], [(_, emission)] if matches!(&emission.residual[..], [only] if is_dead(only))
                && outwards(&emission.position.frames).count() == 1)
    }
}
