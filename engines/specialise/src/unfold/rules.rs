//! Trying a funcon's rules in order. Each path on which a rule fails goes on to the next rule.

use super::conditions::{Attempt, Trial};
use super::signals::Emission;
use super::{Around, Escape, Path, State, Unfolder, append, go_on};
use crate::ir::{Op, Reason, Reg, RuleId};
use crate::profile::Spot;
use crate::symbol::{Symbol, are_single, are_values};
use crate::tuning::{MOST_CASES, MOST_REPEATED_SIZE, PRUNED_GENERATIONS};
use funcons_runtime::ir::{Count, Id, Pattern};
use funcons_runtime::known;
use std::rc::Rc;

/// A path on which a rule is wanted for these arguments.
pub struct Case {
    pub state: State,
    pub arguments: Rc<[Symbol]>,
    pub escape: Rc<Escape>,
    /// For the rules of a congruence: the transition that its argument has made.
    pub emission: Option<Rc<Emission>>,
}

/// Whether funcons are applied to nothing but constants, so that no part of the program is in `term`.
fn has_only_values_inside(term: &Symbol) -> bool {
    match term {
        Symbol::Node(node) => node.parts.iter().all(has_only_values_inside),
        _ => matches!(term, Symbol::Const(funcons_runtime::Term::Const(_))),
    }
}

/// Whether a glance at the number of arguments, or at their known constructors, shows that.
fn cannot_match(patterns: &[Pattern], arguments: &[Symbol]) -> bool {
    let differs = |(pattern, argument): (&Pattern, &Symbol)| match (pattern, argument.constructor()) {
        (Pattern::Construct(head, _), Some(own)) => {
            *head != own && *head != known::DATATYPE_VALUE && !known::is_pattern(*head)
        }
        _ => false,
    };
    are_single(arguments)
        && (!Pattern::arity(patterns).admits(arguments.len())
            || patterns.iter().take_while(|it| it.count() == Count::One).zip(arguments).any(differs))
}

impl Unfolder<'_, '_> {
    pub(super) fn apply_rules(&mut self, head: Id, mut cases: Vec<Case>, around: &Around) -> Vec<Path> {
        let declaration = self.library.declaration(head);
        let responds = cases.iter().any(|case| case.emission.is_some());
        let first_transition = declaration.rewrites.len();
        let applies =
            |index: usize| if index < first_transition { !responds } else { around.condition.is_none() };
        let (mut results, outer) = (Vec::new(), self.rule);
        cases.iter().for_each(|case| self.may_leave_under_stress(&case.state, &case.escape));
        for (index, rule) in declaration.rules().enumerate().filter(|(index, _)| applies(*index)) {
            if cases.is_empty() {
                break;
            }
            if cases.iter().all(|case| cannot_match(&rule.source, &case.arguments)) {
                continue;
            }
            let transition = index.checked_sub(first_transition);
            self.rule = Some(RuleId(head, index));
            let passes_on = |congruence: &funcons_runtime::ir::Congruence| {
                transition.is_some_and(|index| congruence.passing_rules.contains(&index))
            };
            let passes_on = declaration.plan.congruence.as_ref().is_some_and(passes_on);
            let spot = Spot::of_rule(self.place, around.within, RuleId(head, index));
            // Without a place, the uses of a rule all over the program would be one.
            let has_choice = first_transition + declaration.transitions.len() > 1
                && (!self.place.is_none() || self.tier.is_eager());
            let mut targets = Vec::new();
            for Case { state, arguments, escape, emission } in std::mem::take(&mut cases) {
                let mut trial = Trial::new(&escape);
                let attempt = Attempt::new(state, rule, Vec::new());
                for applied in self.try_rule(
                    RuleId(head, index),
                    attempt,
                    &arguments,
                    emission.as_deref(),
                    around,
                    &mut trial,
                ) {
                    if has_choice && self.generation.number < PRUNED_GENERATIONS {
                        if self.tier.profile.borrow().has_never_applied(spot) {
                            self.leave(applied.state, &escape, Reason::UnforeseenRule(spot));
                            continue;
                        }
                        if self.generation.ripens() {
                            self.graph.blocks[applied.state.block].push(Op::Applies { rule: spot });
                        }
                    }
                    match &emission {
                        _ if rule.defers => trial.given_up.push((applied.state, None)),
                        Some(emission) if passes_on => self.signalled.push((applied.state, emission.clone())),
                        _ => {
                            emission.iter().for_each(|emission| {
                                self.leave_trail(&applied.state, emission, rule, around)
                            });
                            targets.extend(self.conclude(
                                rule,
                                applied,
                                transition.is_some() && !responds,
                                around,
                            ));
                        }
                    }
                }
                let Trial { mut failed, given_up, .. } = trial;
                if responds {
                    given_up
                        .into_iter()
                        .for_each(|(state, _)| self.leave(state, &escape, Reason::HandlerUndecided));
                } else {
                    results.extend(self.give_up(given_up, head, &arguments, around));
                }
                if cases.len() + failed.len() > MOST_CASES {
                    failed = Vec::from_iter(self.join_states(failed));
                }
                let case = |state| Case {
                    state,
                    arguments: arguments.clone(),
                    escape: escape.clone(),
                    emission: emission.clone(),
                };
                cases.extend(failed.into_iter().map(case));
            }
            append(&mut results, self.evaluate_targets(head, targets, around));
        }
        cases.into_iter().for_each(|case| self.leave(case.state, &case.escape, Reason::NoRuleApplies));
        self.rule = outer;
        results
    }

    /// Evaluates the targets of one rule: together, unless they are too small for that to matter.
    fn evaluate_targets(&mut self, head: Id, mut targets: Vec<Path>, around: &Around) -> Vec<Path> {
        if targets.len() <= 1 {
            return targets.pop().map_or_else(Vec::new, |only| self.evaluate(only.state, only.terms, around));
        }
        let is_small = around.condition.is_some()
            && self.library.declaration(head).plan.pure
            && targets.len() <= MOST_CASES;
        // Joining `true` and `false` here would mean telling them apart again at once.
        let is_short = |target: &Path| {
            target.terms.iter().all(|term| term.size() <= MOST_REPEATED_SIZE && has_only_values_inside(term))
        };
        let is_short = !self.library.declaration(head).plan.recursive
            && targets.len() == 2
            && targets.iter().all(is_short);
        if !is_small && !is_short && !targets.iter().all(|target| are_values(&target.terms)) {
            targets = Vec::from_iter(self.join(targets));
        }
        go_on(targets, |target| self.evaluate(target.state, target.terms, around))
    }

    /// Goes on where the rules could not be unfolded: in a unit that is specialised on the computation
    /// that they needed to know, if there is one, or else in the generated code.
    fn give_up(
        &mut self,
        paths: Vec<(State, Option<Reg>)>,
        head: Id,
        arguments: &[Symbol],
        around: &Around,
    ) -> Vec<Path> {
        if paths.is_empty() {
            return Vec::new();
        }
        let term = Symbol::app(head, arguments.to_vec());
        let (mut results, mut others) = (Vec::new(), Vec::new());
        for (state, wanted) in paths {
            match wanted.and_then(|callee| Some((self.exposing(&state, &term, callee)?, callee))) {
                Some((exposed, callee)) => results.extend(self.call_unknown(state, &exposed, callee, around)),
                None => others.push(state),
            }
        }
        if let Some(state) = self.join_states(others) {
            results.extend(self.call_generic(state, &term.or_at(around.place), around));
        }
        results
    }

    /// The paths on which a rule applies. If it is certain to fail, no code is left for it.
    pub(super) fn try_rule(
        &mut self,
        id: RuleId,
        attempt: Attempt,
        arguments: &[Symbol],
        emission: Option<&Emission>,
        around: &Around,
        trial: &mut Trial,
    ) -> Vec<Attempt> {
        let (rule, start, outer) =
            (id.rule(self.library), self.checkpoint(&attempt.state), self.rule.replace(id));
        let around = around.in_conditions(&trial.escape);
        let applied = self.satisfy(rule, &rule.conditions, attempt, arguments, emission, &around, trial);
        let applied = match rule.effects.is_empty() {
            true => applied,
            false => {
                applied.into_iter().filter_map(|it| self.prepare_effects(rule, it, &around, trial)).collect()
            }
        };
        if applied.is_empty()
            && trial.given_up.is_empty()
            && let Some(start) = self.rewind(start)
        {
            trial.failed = vec![start];
        }
        self.rule = outer;
        applied
    }
}
