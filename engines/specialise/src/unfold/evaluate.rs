//! Evaluating symbols: strict arguments first, then a congruence's focus, then the rules.

use super::rules::Case;
use super::{Around, Path, State, Unfolder, append, go_on};
use crate::ir::{Applied, Callee, Reason};
use crate::symbol::{Symbol, are_single, are_values};
use crate::tuning::{FUEL, MOST_ARGUMENTS, MOST_FRAMES, MOST_PATHS, MOST_SIZE, MOST_UNBUILT_SIZE};
use funcons_runtime::ir::{Congruence, Count, Focus, Id, Kind, Parameters, Position};
use funcons_runtime::term::{Form, with_stack};
use funcons_runtime::{Term, known};
use std::rc::Rc;

/// How many parameters are lazy, if those are single and come first.
fn lazy_front(parameters: &Parameters) -> Option<usize> {
    let lazy = parameters.iter().take_while(|parameter| *parameter == (Count::One, true)).count();
    parameters.iter().skip(lazy).all(|(_, is_lazy)| !is_lazy).then_some(lazy)
}

impl<'a> Unfolder<'_, 'a> {
    /// The paths on which `terms` evaluate to values.
    pub(super) fn evaluate(&mut self, state: State, terms: Vec<Symbol>, around: &Around) -> Vec<Path> {
        match &terms[..] {
            _ if are_values(&terms) => vec![Path { state, terms }],
            [only] if only.is_single() => self.evaluate_one(state, only, around),
            [only] if around.spread => self.call_generic(state, only, around),
            _ if around.spread || terms.iter().all(|term| self.is_pure(term)) => {
                self.arguments(state, None, terms, &|_| true, around)
            }
            _ => self.abandon(state, terms, Reason::Splice, around),
        }
    }

    fn evaluate_one(&mut self, state: State, term: &Symbol, around: &Around) -> Vec<Path> {
        if term.is_values() || !term.is_single() {
            return self.evaluate(state, vec![term.clone()], around);
        }
        let within = self.rule.filter(|_| !term.place().is_written());
        let predicted = if term.place().is_written() { 0 } else { around.predicted };
        let around =
            Around { place: term.place().or(around.place.derived()), within, predicted, ..around.clone() };
        let outer = std::mem::replace(&mut self.place, around.place);
        let outer_frames = std::mem::replace(&mut self.frames, around.frames.clone());
        self.place = self.place.or(outer);
        let paths = with_stack(|| self.computation(state, term, &around));
        (self.place, self.frames) = (outer, outer_frames);
        paths
    }

    /// Hands the path back to the generated code.
    pub(super) fn abandon(
        &mut self,
        state: State,
        terms: Vec<Symbol>,
        reason: Reason,
        around: &Around,
    ) -> Vec<Path> {
        self.leave(state, &around.escape(|| terms), reason);
        Vec::new()
    }

    pub(super) fn is_pure(&self, symbol: &Symbol) -> bool {
        symbol.is_values()
            || matches!(symbol, Symbol::Node(node) if symbol.funcon().is_some_and(|head| self.library.declaration(head).plan.pure)
                && node.parts.iter().all(|part| with_stack(|| self.is_pure(part))))
    }

    fn computation(&mut self, state: State, term: &Symbol, around: &Around) -> Vec<Path> {
        let exhausted = self.fuel == 0 || around.depth > MOST_FRAMES;
        match term {
            Symbol::Code(callee) => self.call_unknown(state, term, *callee, around),
            _ if term.size() > MOST_SIZE => self.abandon(state, vec![term.clone()], Reason::TooLarge, around),
            Symbol::Const(Term::App(row)) if row.len() > MOST_ARGUMENTS => {
                self.call_generic(state, term, around)
            }
            Symbol::Node(node) if node.parts.len() > MOST_ARGUMENTS => self.call_generic(state, term, around),
            _ if exhausted && around.condition.is_none() => self.call_known(state, term, around),
            Symbol::Const(Term::App(row)) => {
                let address = Rc::as_ptr(row) as usize;
                if !self.open_terms.insert(address) {
                    let sealed = self.as_tail_call(term, around);
                    return self.call_known(state, sealed.as_ref().unwrap_or(term), around);
                }
                // Recursion through the program is caught above, so that through rules starts afresh.
                let paths = self.application(state, term, &Around { recursion: None, ..around.clone() });
                self.open_terms.remove(&address);
                paths
            }
            _ if around.depth > 2 * MOST_FRAMES => self.call_generic(state, term, around),
            _ => self.application(state, term, around),
        }
    }

    fn application(&mut self, state: State, term: &Symbol, around: &Around) -> Vec<Path> {
        let Some((head, arguments)) = term.application() else {
            return self.call_generic(state, term, around);
        };
        let is_root = self.fuel == FUEL;
        self.fuel = self.fuel.saturating_sub(1 + arguments.len());
        let declaration = self.library.declaration(head);
        if declaration.plan.collects {
            return self.arguments(state, Some(head), arguments, &|_| true, around);
        }
        if !self.has_known_strictness(head, &arguments) {
            return self.call_generic(state, term, around);
        }
        let length = arguments.len().max(if are_single(&arguments) {
            0
        } else {
            declaration.parameters.arity().least
        });
        let strict = |index| declaration.parameters.is_strict(index, length);
        let mut paths = self.arguments(state, Some(head), arguments, &strict, around);
        paths.iter_mut().for_each(|path| self.note_application(path, head, around));
        let results = match &declaration.kind {
            Kind::Constructor(_) | Kind::Type(_) => {
                paths.into_iter().filter_map(|path| self.construct(head, path, around)).collect()
            }
            Kind::BuiltIn if head == known::INITIALISE_GENERATING => {
                paths.into_iter().flat_map(|path| self.evaluate(path.state, path.terms, around)).collect()
            }
            Kind::BuiltIn => go_on(paths, |path| self.built_in(head, path, around)),
            _ if declaration.plan.recursive => self.recurse(head, paths, around),
            _ if let ([Path { terms, .. }], false, None) = (&paths[..], is_root, &around.condition)
                && let [argument @ Symbol::Value(_)] = &terms[..]
                && self.starts_recursion(head) =>
            {
                let argument = &argument.clone();
                let term = Symbol::app(head, vec![argument.clone()]);
                paths
                    .into_iter()
                    .flat_map(|path| {
                        self.on_chain(path.state, head, &path.terms[0], around).unwrap_or_else(|state| {
                            match self.predict_string(&state, &term, argument, around) {
                                Some(text) => {
                                    self.reduce(head, vec![Path { state, terms: vec![text] }], around)
                                }
                                None => self.call_with_contexts(state, &term, Callee::Value(0), around),
                            }
                        })
                    })
                    .collect()
            }
            _ => self.reduce(head, paths, around),
        };
        let mut results = self.join_alike(results);
        for Path { state, terms } in &mut results {
            if let Some((applied, may_be_valueless)) = &mut state.latest
                && applied.place == around.place
            {
                *may_be_valueless = !terms.iter().any(Symbol::is_single);
            }
        }
        results
    }

    /// Keeps what a signal would have to name as its cause.
    fn note_application(&self, Path { state, terms }: &mut Path, head: Id, around: &Around) {
        if around.place.is_written() && around.condition.is_none() && are_values(terms) {
            let parameters = self.library.declaration(head).parameters.counts().count();
            let may_lack_one = terms.iter().filter(|term| term.is_single()).count() < parameters;
            let valueless = state
                .latest
                .take()
                .filter(|(_, may_be_valueless)| *may_be_valueless && may_lack_one)
                .map(|(it, _)| it);
            state.latest = Some((
                Rc::new(Applied { place: around.place, head, arguments: Symbol::sequence(terms), valueless }),
                false,
            ));
        }
    }

    /// Whether it is certain which arguments are strict, however long the runs among them are.
    fn has_known_strictness(&self, head: Id, arguments: &[Symbol]) -> bool {
        let parameters = &self.library.declaration(head).parameters;
        let singles = arguments.iter().filter(|argument| argument.is_single()).count();
        let is_settled = |lazy: usize| {
            let stays_within_arity = singles >= parameters.arity().least && parameters.arity().most.is_none();
            arguments.get(..lazy).is_some_and(are_single)
                && (stays_within_arity || are_values(&arguments[lazy..]))
        };
        are_single(arguments) || !parameters.any_lazy() || lazy_front(parameters).is_some_and(is_settled)
    }

    /// Whether any other number of values than one for this argument could change which others are strict.
    fn must_be_single(&self, head: Option<Id>, arguments: &[Symbol], index: usize) -> bool {
        let Some(declaration) = head.map(|head| self.library.declaration(head)) else { return false };
        let (parameters, arity) = (&declaration.parameters, declaration.parameters.arity());
        match lazy_front(parameters) {
            _ if declaration.plan.collects || !parameters.any_lazy() => false,
            Some(_) => !are_values(&arguments[index + 1..]) && (index < arity.least || arity.most.is_some()),
            None => !are_values(&arguments[..index]) || !are_values(&arguments[index + 1..]),
        }
    }

    /// Whether an argument may have moved to a strict place, because another was not one term.
    fn may_await_argument(&self, head: Id, arguments: &[Symbol]) -> bool {
        let parameters = &self.library.declaration(head).parameters;
        let awaited = |(index, argument): (usize, &Symbol)| {
            !argument.is_values() && parameters.is_strict(index, arguments.len())
        };
        match are_single(arguments) {
            _ if !parameters.any_lazy() || !parameters.any_strict() || are_values(arguments) => false,
            true => arguments.iter().enumerate().any(awaited),
            false => !lazy_front(parameters)
                .and_then(|lazy| arguments.split_at_checked(lazy))
                .is_some_and(|(lazy, strict)| are_single(lazy) && are_values(strict)),
        }
    }

    /// Evaluates the `strict` arguments from the left.
    fn arguments(
        &mut self,
        state: State,
        head: Option<Id>,
        arguments: Vec<Symbol>,
        strict: &dyn Fn(usize) -> bool,
        around: &Around,
    ) -> Vec<Path> {
        let is_awaited = |(index, argument): (usize, &Symbol)| !argument.is_values() && strict(index);
        let Some(first) = arguments.iter().enumerate().position(is_awaited) else {
            return vec![Path { state, terms: arguments }];
        };
        let mut terms = Vec::with_capacity(arguments.len());
        terms.extend_from_slice(&arguments[..first]);
        let mut paths = vec![Path { state, terms }];
        for (index, argument) in arguments.iter().enumerate().skip(first) {
            if !is_awaited((index, argument)) {
                paths.iter_mut().for_each(|path| path.terms.push(argument.clone()));
                continue;
            }
            if paths.len() > 1
                && (around.condition.is_none() || paths.len() > MOST_PATHS || !self.is_pure(argument))
            {
                paths = Vec::from_iter(self.join(paths));
            }
            let must_be_single = self.must_be_single(head, &arguments, index);
            for Path { state, terms: before } in std::mem::take(&mut paths) {
                let inner = around.inside(head, &before, &arguments[index + 1..], false);
                let mut results = self.evaluate_one(state, argument, &inner);
                if must_be_single {
                    results = results.into_iter().filter_map(|it| self.expect_single(it, &inner)).collect();
                }
                results.iter_mut().for_each(|path| path.put_between(&before, &[]));
                append(&mut paths, results);
            }
        }
        paths
    }

    /// The path on which the result is one value. Any other is handed back.
    pub(super) fn expect_single(&mut self, Path { state, terms }: Path, around: &Around) -> Option<Path> {
        if matches!(&terms[..], [only] if only.is_single()) {
            return Some(Path { state, terms });
        }
        let escape = around.escape(|| terms.clone());
        self.or_else_escape(&escape, Reason::NotOneTerm, |this, trial| {
            this.require_items(state, terms, Count::One.arity(), trial)
        })
    }

    fn construct(&mut self, head: Id, Path { mut state, terms }: Path, around: &Around) -> Option<Path> {
        let arity = self.library.declaration(head).parameters.arity();
        let mut terms = self.resolved(&mut state, terms);
        if !self.fits_arity(head, &terms) {
            let escape = around.escape_at(head, &terms);
            Path { state, terms } = self.or_else_escape(&escape, Reason::WrongArity, |this, trial| {
                this.require_items(state, terms, arity, trial)
            })?;
        }
        let value = self.value(head, terms);
        let terms = vec![self.bounded(&mut state, value)];
        Some(Path { state, terms })
    }

    pub(super) fn fits_arity(&self, head: Id, arguments: &[Symbol]) -> bool {
        let arity = self.library.declaration(head).parameters.arity();
        arity.admits(arguments.iter().filter(|argument| argument.is_single()).count())
            && (are_single(arguments) || arity.most.is_none())
    }

    /// The value that a constructor forms from evaluated arguments.
    pub(super) fn value(&mut self, head: Id, fields: Vec<Symbol>) -> Symbol {
        let known = fields
            .iter()
            .map(|field| if let Symbol::Const(term) = field { Some(term.clone()) } else { None });
        match known.collect::<Option<Term>>() {
            Some(fields) => Symbol::Const(Term::data(head, fields)),
            None => Symbol::node(Form::Data(head), fields),
        }
    }

    pub(super) fn bounded(&mut self, state: &mut State, value: Symbol) -> Symbol {
        if value.size() > MOST_UNBUILT_SIZE { self.built(state, &value) } else { value }
    }

    /// Goes on with a funcon whose strict arguments are evaluated, on each path.
    pub(super) fn reduce(&mut self, head: Id, mut paths: Vec<Path>, around: &Around) -> Vec<Path> {
        if paths.iter().any(|path| {
            self.inspects_computation(head, &path.terms) || self.may_await_argument(head, &path.terms)
        }) {
            let Some(Path { state, terms }) = self.join(std::mem::take(&mut paths)) else {
                return Vec::new();
            };
            return match self.focus_of(head, &terms).filter(|_| !self.may_await_argument(head, &terms)) {
                Some((congruence, index)) => {
                    with_stack(|| self.focus(state, head, terms, congruence, index, around))
                }
                None => self.call_generic(state, &around.application(head, terms), around),
            };
        }
        let case = |Path { state, terms }| {
            let arguments = terms.into();
            Case { state, escape: around.escape_with(head, &arguments), arguments, emission: None }
        };
        self.apply_rules(head, paths.into_iter().map(case).collect(), around)
    }

    /// Whether a lazy argument that the rules look at may be a computation.
    pub(super) fn inspects_computation(&self, head: Id, arguments: &[Symbol]) -> bool {
        let (inspected, length) = (&self.library.declaration(head).inspected, arguments.len());
        inspected.iter().any(|inspection| match inspection.position {
            _ if are_single(arguments) && !inspection.arity.admits(length) => false,
            Position::Front(index) if arguments.get(..=index).is_some_and(are_single) => {
                !arguments[index].is_values()
            }
            Position::Back(after) if are_single(arguments) => !arguments[length - 1 - after].is_values(),
            _ => !are_values(arguments),
        })
    }

    /// The congruence that steps one of the arguments, and which.
    pub(super) fn focus_of(&self, head: Id, arguments: &[Symbol]) -> Option<(&'a Congruence, usize)> {
        let congruence = self.library.declaration(head).plan.congruence.as_ref()?;
        let index = match congruence.focus {
            _ if !are_single(arguments) || !congruence.arity.admits(arguments.len()) => None,
            Focus::At(index) => Some(index).filter(|index| !arguments[*index].is_values()),
            Focus::FirstUnevaluated => arguments.iter().position(|argument| !argument.is_values()),
            Focus::LastUnevaluated => arguments.iter().rposition(|argument| !argument.is_values()),
        }?;
        // The rules that respond to a signal would need the contexts outside, which an exit does not keep.
        (congruence.handles.is_empty() || (congruence.contexts.is_empty() && congruence.reads.is_empty()))
            .then_some((congruence, index))
    }

    /// Whether the funcon takes more than the computation that it steps, which the head of a closure does not.
    fn sets_from_argument(&self, head: Id) -> bool {
        self.library.declaration(head).parameters.any_strict()
    }

    fn focus(
        &mut self,
        state: State,
        head: Id,
        arguments: Vec<Symbol>,
        congruence: &Congruence,
        index: usize,
        around: &Around,
    ) -> Vec<Path> {
        if let Symbol::Code(callee) = arguments[index] {
            return self.call_unknown(state, &Symbol::app(head, arguments), callee, around);
        }
        let mut around = around.clone();
        let callee = &arguments[index];
        let is_closure = congruence.transparent
            && !callee.funcon().is_some_and(|inner| self.sets_from_argument(inner))
            && callee
                .sealed(self.library)
                .is_some_and(|sealed| sealed.iter().any(|entity| !congruence.contexts.contains(entity)));
        let is_called = match callee {
            Symbol::Const(Term::App(body))
                if is_closure && self.open_terms.contains(&(Rc::as_ptr(body) as usize)) =>
            {
                return self.call_known(state, &Symbol::app(head, arguments), &around);
            }
            Symbol::Const(body) => is_closure && !self.is_worth_inlining(body, &around),
            _ => is_closure && self.is_better_called(callee),
        };
        if is_called {
            return self.call_closure(state, &Symbol::app(head, arguments), &around);
        }
        around.closures += usize::from(is_closure && matches!(callee, Symbol::Const(_)));
        let around = &around;
        let Some((state, contexts)) = self.enter(state, head, &arguments, congruence, around) else {
            return Vec::new();
        };
        let (before, after) = (&arguments[..index], &arguments[index + 1..]);
        let inner = around.inside(Some(head), before, after, true).with_contexts(contexts);
        let earlier = self.signalled.len();
        let mut paths = self.evaluate_one(state, &arguments[index], &inner);
        let signalled = self.signalled.split_off(earlier);
        let responses = self.respond(signalled, head, &arguments, &inner, around);
        paths.iter_mut().for_each(|path| path.put_between(before, after));
        let mut results = self.reduce(head, paths, around);
        append(&mut results, responses);
        results
    }
}
