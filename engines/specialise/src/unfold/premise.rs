//! Transition premises. One step of a known term is unfolded; its effects wait for the conclusion.

use super::conditions::{Attempt, Effects, Trial};
use super::signals::Emission;
use super::{Around, Path, State, Unfolder};
use crate::ir::RuleId;
use crate::symbol::{Frame, Symbol, are_single, are_values};
use crate::tuning::MOST_PREMISE_DEPTH;
use funcons_runtime::ir::{Entity, EntityKind, Id, Kind, Premise};
use funcons_runtime::term::{Form, with_stack};

/// A term after it has been asked for a step.
struct Stepped {
    state: State,
    terms: Vec<Symbol>,
    effects: Effects,
    /// If not, it has only rewritten to values.
    made_transition: bool,
}

impl Unfolder<'_, '_> {
    pub(super) fn premise(
        &mut self,
        premise: &Premise,
        attempt: Attempt,
        emission: Option<&Emission>,
        around: &Around,
        trial: &mut Trial,
    ) -> Option<Attempt> {
        let library = self.library;
        let kind = |entity: &Entity| library.entity(*entity).kind;
        if premise
            .given
            .iter()
            .map(|(entity, _)| entity)
            .chain(premise.observed.iter().map(|(entity, _)| entity))
            .any(|entity| kind(entity) == EntityKind::Input)
        {
            return trial.give_up(attempt.state);
        }
        let (mut attempt, earlier) = match emission {
            Some(emission) => {
                let mut attempt = attempt;
                attempt.bindings[premise.target.0] = emission.seen_residual.clone();
                attempt.effects =
                    emission.signals.iter().map(|(entity, value)| (*entity, vec![value.clone()])).collect();
                (attempt, Vec::new())
            }
            None => self.derive(premise, attempt, around, trial)?,
        };
        for (entity, patterns) in &premise.observed {
            let value = match kind(entity) {
                EntityKind::Mutable => self.read(*entity, &mut attempt, around),
                _ => attempt
                    .effects
                    .extract_if(.., |(labelled, _)| labelled == entity)
                    .flat_map(|(_, value)| value)
                    .collect(),
            };
            attempt = self.match_row(patterns, &value, false, attempt, around, trial)?;
        }
        attempt.effects.retain(|(entity, value)| kind(entity) == EntityKind::Mutable || !value.is_empty());
        attempt.effects.splice(0..0, earlier);
        Some(attempt)
    }

    /// Steps the premise's term. The labels of earlier premises are set aside, and given back.
    fn derive(
        &mut self,
        premise: &Premise,
        attempt: Attempt,
        around: &Around,
        trial: &mut Trial,
    ) -> Option<(Attempt, Effects)> {
        let library = self.library;
        let is_mutable =
            |(entity, _): &(Entity, Vec<Symbol>)| library.entity(*entity).kind == EntityKind::Mutable;
        let (Attempt { state, mut bindings, effects }, given) =
            self.entity_values(&premise.given, attempt, around)?;
        let (mut effects, earlier): (Effects, Effects) = effects.into_iter().partition(is_mutable);
        let (stored, contexts): (Effects, Effects) = given.into_iter().partition(is_mutable);
        effects.extend(stored);
        let around = around.clone().with_contexts(
            contexts.iter().map(|(entity, value)| (*entity, Symbol::sequence(value))).collect(),
        );
        let terms = self.instantiate(&premise.source, &bindings);
        let stepped = self.step(Stepped { state, terms, effects, made_transition: false }, &around, trial)?;
        if !stepped.made_transition {
            return trial.fail(stepped.state);
        }
        bindings[premise.target.0] = stepped.terms;
        Some((Attempt { state: stepped.state, bindings, effects: stepped.effects }, earlier))
    }

    /// Rewrites until there are values or one transition has been made. Where the way is not certain, gives up.
    fn step(&mut self, mut progress: Stepped, around: &Around, trial: &mut Trial) -> Option<Stepped> {
        let mut around = around.clone();
        while !progress.made_transition && !are_values(&progress.terms) {
            around.depth += 1;
            self.fuel = self.fuel.saturating_sub(1);
            let (head, arguments) = match &progress.terms[..] {
                _ if around.depth > MOST_PREMISE_DEPTH || self.fuel == 0 => {
                    return trial.give_up(progress.state);
                }
                [Symbol::Code(wanted)] => {
                    trial.given_up.push((progress.state, Some(*wanted)));
                    return None;
                }
                [only]
                    if let Some(application) =
                        only.application().filter(|(_, arguments)| are_single(arguments)) =>
                {
                    application
                }
                _ => return trial.give_up(progress.state),
            };
            progress = with_stack(|| self.step_application(progress, head, arguments, &around, trial))?;
        }
        Some(progress)
    }

    /// Steps an argument, or applies one rule.
    fn step_application(
        &mut self,
        progress: Stepped,
        head: Id,
        arguments: Vec<Symbol>,
        around: &Around,
        trial: &mut Trial,
    ) -> Option<Stepped> {
        let (declaration, place) = (self.library.declaration(head), progress.terms[0].place());
        let is_pending = |index: &usize| {
            !arguments[*index].is_values() && declaration.parameters.is_strict(*index, arguments.len())
        };
        let (mut inside, mut state, mut handles) = (around.clone(), progress.state, &[][..]);
        let (index, focused) = match ((0..arguments.len()).find(is_pending), self.focus_of(head, &arguments))
        {
            (Some(index), _) => (index, false),
            (None, Some((_, index))) if let Symbol::Code(wanted) = arguments[index] => {
                trial.given_up.push((state, Some(wanted)));
                return None;
            }
            (None, Some((congruence, index))) => {
                let contexts;
                (state, contexts) = self.enter(state, head, &arguments, congruence, around)?;
                (inside, handles) = (inside.with_contexts(contexts), &congruence.handles);
                (index, true)
            }
            (None, None) if self.inspects_computation(head, &arguments) => return trial.give_up(state),
            (None, None) if matches!(declaration.kind, Kind::Funcon) && !declaration.plan.pure => {
                return self.step_by_rule(state, progress.effects, head, &arguments, around, trial);
            }
            (None, None) => {
                let paths = self.evaluate(state, progress.terms, around);
                let Path { state, terms } = self.join(paths)?;
                return Some(Stepped { state, terms, ..progress });
            }
        };
        let mut inner =
            self.step(Stepped { state, terms: vec![arguments[index].clone()], ..progress }, &inside, trial)?;
        if inner.effects.iter().any(|(entity, value)| handles.contains(entity) && !value.is_empty()) {
            return trial.give_up(inner.state);
        }
        let frame = Frame {
            head: Some(head),
            place,
            before: arguments[..index].to_vec(),
            after: arguments[index + 1..].to_vec(),
            focused,
            outer: None,
        };
        inner.terms = match inner.made_transition {
            true => frame.around(inner.terms, self.library),
            false => vec![Symbol::node(Form::App(head, place), frame.arguments(&inner.terms))],
        };
        Some(inner)
    }

    /// Applies the first rule that can apply. Where it turns out not to, gives up.
    fn step_by_rule(
        &mut self,
        mut state: State,
        effects: Effects,
        head: Id,
        arguments: &[Symbol],
        around: &Around,
        trial: &mut Trial,
    ) -> Option<Stepped> {
        let declaration = self.library.declaration(head);
        for (index, rule) in declaration.rules().enumerate() {
            let mut inner = Trial::new(&trial.escape);
            let mut applied = self.try_rule(
                RuleId(head, index),
                Attempt::new(state, rule, effects.clone()),
                arguments,
                None,
                around,
                &mut inner,
            );
            if applied.is_empty() && inner.given_up.is_empty() {
                state = self.join_states(inner.failed)?;
                continue;
            }
            let chosen = applied.pop_if(|_| !rule.defers);
            trial.given_up.append(&mut inner.given_up);
            trial.given_up.extend(
                inner
                    .failed
                    .into_iter()
                    .chain(applied.into_iter().map(|other| other.state))
                    .map(|state| (state, None)),
            );
            let Attempt { state, bindings, effects } = chosen?;
            let terms = self.instantiate(&rule.target, &bindings);
            return Some(Stepped {
                state,
                terms,
                effects,
                made_transition: index >= declaration.rewrites.len(),
            });
        }
        trial.give_up(state)
    }
}
