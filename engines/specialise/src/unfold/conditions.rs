//! A rule's patterns and conditions, and the terms that it instantiates.

use super::signals::Emission;
use super::{Around, Escape, Path, State, Unfolder, go_on};
use crate::ir::{Op, Reason, Reg, RuleId};
use crate::symbol::{Symbol, are_values};
use funcons_runtime::Term;
use funcons_runtime::ir::{Condition, Congruence, Entity, EntityKind, Expr, Id, Rule};

use std::rc::Rc;

/// What a rule will store, output and signal, in order, once it is certain to apply.
pub type Effects = Vec<(Entity, Vec<Symbol>)>;

/// A path on which a rule may yet apply.
pub struct Attempt {
    pub state: State,
    pub bindings: Vec<Vec<Symbol>>,
    pub effects: Effects,
}

impl Attempt {
    pub fn new(state: State, rule: &Rule, effects: Effects) -> Attempt {
        Attempt { state, bindings: rule.variables.iter().map(|_| Vec::new()).collect(), effects }
    }
}

/// Collects the paths on which a test does not pass.
pub struct Trial {
    pub escape: Rc<Escape>,
    pub failed: Vec<State>,
    /// Where it could not be decided, perhaps for want of knowing the computation in a register.
    pub given_up: Vec<(State, Option<Reg>)>,
}

impl Trial {
    pub fn new(escape: &Rc<Escape>) -> Trial {
        Trial { escape: escape.clone(), failed: Vec::new(), given_up: Vec::new() }
    }

    pub fn fail<T>(&mut self, state: State) -> Option<T> {
        self.failed.push(state);
        None
    }

    pub fn give_up<T>(&mut self, state: State) -> Option<T> {
        self.given_up.push((state, None));
        None
    }

    /// Goes on if what is already known says so.
    pub fn require(&mut self, state: State, holds: bool) -> Option<State> {
        if holds { Some(state) } else { self.fail(state) }
    }
}

impl Unfolder<'_, '_> {
    /// Makes a test that is expected to pass. Where it does not, the path leaves by `escape`.
    pub(super) fn or_else_escape<T>(
        &mut self,
        escape: &Rc<Escape>,
        reason: Reason,
        test: impl FnOnce(&mut Self, &mut Trial) -> Option<T>,
    ) -> Option<T> {
        let mut trial = Trial::new(escape);
        let passed = test(self, &mut trial);
        let others = trial.failed.into_iter().chain(trial.given_up.into_iter().map(|(state, _)| state));
        others.for_each(|state| self.leave(state, escape, reason.clone()));
        passed
    }

    /// The opposite of a test.
    pub(super) fn require_not(
        &mut self,
        trial: &mut Trial,
        test: impl FnOnce(&mut Self, &mut Trial) -> Option<State>,
    ) -> Option<State> {
        let mut inner = Trial::new(&trial.escape);
        trial.failed.extend(test(self, &mut inner));
        trial.given_up.append(&mut inner.given_up);
        self.join_states(inner.failed)
    }

    pub(super) fn instantiate(&mut self, exprs: &[Expr], bindings: &[Vec<Symbol>]) -> Vec<Symbol> {
        let mut terms = Vec::with_capacity(exprs.len());
        for expr in exprs {
            match expr {
                Expr::Var(var) => terms.extend_from_slice(&bindings[var.0]),
                Expr::Literal(literal) => terms.push(Symbol::Const(Term::literal(literal))),
                Expr::Apply(head, arguments) => {
                    let (declaration, arguments) =
                        (self.library.declaration(*head), self.instantiate(arguments, bindings));
                    let is_formed = declaration.constructs()
                        && self.fits_arity(*head, &arguments)
                        && (!declaration.parameters.any_strict() || are_values(&arguments));
                    terms.push(if is_formed {
                        self.value(*head, arguments)
                    } else {
                        Symbol::app(*head, arguments)
                    });
                }
            }
        }
        terms
    }

    /// The paths on which `exprs` rewrite to values, with those values.
    pub(super) fn values(
        &mut self,
        exprs: &[Expr],
        attempt: Attempt,
        around: &Around,
    ) -> Vec<(Attempt, Vec<Symbol>)> {
        let Attempt { state, bindings, effects } = attempt;
        let terms = self.instantiate(exprs, &bindings);
        let paths = self.evaluate(state, terms, around);
        let copies = std::iter::repeat_n((bindings, effects), paths.len());
        let resume =
            |(Path { state, terms }, (bindings, effects))| (Attempt { state, bindings, effects }, terms);
        paths.into_iter().zip(copies).map(resume).collect()
    }

    /// The values of `exprs`, on one path.
    pub(super) fn joined_values(
        &mut self,
        state: State,
        exprs: &[Expr],
        bindings: &[Vec<Symbol>],
        around: &Around,
    ) -> Option<Path> {
        let terms = self.instantiate(exprs, bindings);
        let paths = self.evaluate(state, terms, around);
        self.join(paths)
    }

    /// The values that `entities` are to have.
    pub(super) fn entity_values(
        &mut self,
        entities: &[(Entity, Vec<Expr>)],
        mut attempt: Attempt,
        around: &Around,
    ) -> Option<(Attempt, Effects)> {
        let mut values = Vec::new();
        for (entity, exprs) in entities {
            let Path { state, terms } =
                self.joined_values(attempt.state, exprs, &attempt.bindings, around)?;
            attempt.state = state;
            values.push((*entity, terms));
        }
        Some((attempt, values))
    }

    /// Matches the rule's source, and then goes through `conditions`.
    #[expect(clippy::too_many_arguments, reason = "these are the parts of one attempt")]
    pub(super) fn satisfy(
        &mut self,
        rule: &Rule,
        conditions: &[Condition],
        attempt: Attempt,
        arguments: &[Symbol],
        emission: Option<&Emission>,
        around: &Around,
        trial: &mut Trial,
    ) -> Vec<Attempt> {
        let may_split = rule.conditions.is_empty();
        let Some(attempt) = self.match_row(&rule.source, arguments, may_split, attempt, around, trial) else {
            return Vec::new();
        };
        conditions.iter().fold(vec![attempt], |attempts, condition| {
            go_on(attempts, |attempt| self.condition(condition, attempt, emission, around, trial))
        })
    }

    fn condition(
        &mut self,
        condition: &Condition,
        mut attempt: Attempt,
        emission: Option<&Emission>,
        around: &Around,
        trial: &mut Trial,
    ) -> Vec<Attempt> {
        match condition {
            Condition::Match { terms, patterns } => {
                let results = self.values(terms, attempt, around).into_iter();
                results
                    .filter_map(|(attempt, values)| {
                        self.match_row(patterns, &values, false, attempt, around, trial)
                    })
                    .collect()
            }
            Condition::Equal { left, right, expected } => {
                let mut passed = Vec::new();
                for (attempt, left) in self.values(left, attempt, around) {
                    for (Attempt { state, bindings, effects }, right) in self.values(right, attempt, around) {
                        let test = |this: &mut Self, trial: &mut Trial| {
                            this.require_equal(state, left.clone(), right, trial)
                        };
                        let state = if *expected { test(self, trial) } else { self.require_not(trial, test) };
                        passed.extend(state.map(|state| Attempt { state, bindings, effects }));
                    }
                }
                passed
            }
            Condition::Read { entity, patterns } => {
                let value = self.read(*entity, &mut attempt, around);
                Vec::from_iter(self.match_row(patterns, &value, false, attempt, around, trial))
            }
            Condition::Input { .. } => Vec::from_iter(trial.give_up(attempt.state)),
            Condition::Transition(premise) => {
                Vec::from_iter(self.premise(premise, attempt, emission, around, trial))
            }
        }
    }

    /// What an entity holds, as far as the attempt has got.
    pub(super) fn read(&mut self, entity: Entity, attempt: &mut Attempt, around: &Around) -> Vec<Symbol> {
        if self.library.entity(entity).kind != EntityKind::Mutable {
            return around.contexts[entity.0].spread();
        }
        if let Some((_, value)) = attempt.effects.iter().rfind(|(written, _)| *written == entity) {
            return value.clone();
        }
        let kind = around
            .condition
            .as_ref()
            .and_then(|escape| self.collection_in(&mut attempt.state, entity, escape));
        vec![kind.map(|kind| Symbol::Held(entity, kind)).unwrap_or_else(|| {
            let reg = self.define(&attempt.state, |dst| Op::Read { dst, entity });
            self.as_held_by(&mut attempt.state, entity, reg)
        })]
    }

    /// The contexts in which a congruence steps its argument.
    pub(super) fn enter(
        &mut self,
        state: State,
        head: Id,
        arguments: &[Symbol],
        congruence: &Congruence,
        around: &Around,
    ) -> Option<(State, Vec<(Entity, Symbol)>)> {
        let rule = &self.library.declaration(head).transitions[congruence.quiet_rule];
        let (Condition::Transition(premise), leading) = rule.conditions.split_last()? else { return None };
        let escape = around.escape_at(head, arguments);
        let around = around.in_conditions(&escape);
        let outer = self
            .rule
            .replace(RuleId(head, self.library.declaration(head).rewrites.len() + congruence.quiet_rule));
        let entered = self.or_else_escape(&escape, Reason::ContextsNotSet, |this, trial| {
            let attempts = this.satisfy(
                rule,
                leading,
                Attempt::new(state, rule, Vec::new()),
                arguments,
                None,
                &around,
                trial,
            );
            let mut paths = Vec::new();
            for attempt in attempts {
                let Some((attempt, values)) = this.entity_values(&premise.given, attempt, &around) else {
                    continue;
                };
                paths.push(Path {
                    state: attempt.state,
                    terms: values.iter().map(|(_, value)| Symbol::sequence(value)).collect(),
                });
            }
            this.join(paths)
        });
        self.rule = outer;
        entered.map(|Path { state, terms }| (state, congruence.contexts.iter().copied().zip(terms).collect()))
    }
}
