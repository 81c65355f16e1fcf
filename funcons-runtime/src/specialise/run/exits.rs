//! Leaving a unit with a signal or blocked, and building the residual term if anything can use it.

use super::Activation;
use crate::machine::Premises;
use crate::specialise::assemble::placed;
use crate::specialise::code::{Cause, Exit, Unit};
use crate::specialise::symbol::{Symbol, outwards};
use crate::term::Skeleton;
use crate::{Machine, Term};

impl Machine<'_> {
    pub(super) fn exit(&mut self, unit: &Unit, exit: &Exit, activation: &mut Activation) {
        let registers = &activation.stack[activation.base..];
        self.signals.extend(exit.signals.iter().map(|(entity, recipe)| (*entity, recipe.fill(registers))));
        if exit.cause != Cause::Call {
            activation.blocked = exit.cause == Cause::Blocked;
        }
        // After a call, the unit only has code for one signal at a time.
        if exit.cause == Cause::Unwinding || (exit.cause == Cause::Call && self.signals.len() > 1) {
            activation.residual = self.unwind(unit, exit, registers);
            return;
        }
        let is_discarded = |(entity, _): &(crate::ir::Entity, Term)| {
            self.ends_runs[entity.0] && self.resumed & entity.bit() == 0
        };
        if !self.signals.is_empty() && self.signals.iter().all(is_discarded) {
            return activation.residual.assign(Term::NULL);
        }
        let recipe = exit.recipe.get_or_init(|| {
            let whole = outwards(&exit.frames)
                .fold(exit.residual.clone(), |inner, frame| frame.around(inner, self.library));
            self.placed_recipe(unit, &whole)
        });
        activation.residual = recipe.fill(registers);
    }

    fn placed_recipe(&mut self, unit: &Unit, symbols: &[Symbol]) -> Skeleton {
        placed(&self.specialised.templates.recipe(&Symbol::sequence(symbols), self.library), &unit.placement)
    }

    /// Takes the current signals out through the frames of `exit`, applying the rules that respond to them.
    #[cold]
    fn unwind(&mut self, unit: &Unit, exit: &Exit, registers: &[Term]) -> Term {
        let mut residual = self.placed_recipe(unit, &exit.residual).fill(registers);
        for frame in outwards(&exit.frames) {
            let [before, after] =
                [&frame.before, &frame.after].map(|side| self.placed_recipe(unit, side).fill(registers));
            let handled = frame.congruence(self.library).map_or(0, |congruence| congruence.handled_signals());
            residual = match frame.head {
                Some(head) if self.signalled() & handled != 0 => {
                    let arguments = Term::sequence([before, Term::app(head, Term::Empty), after]);
                    let next =
                        self.apply_transition_rules(head, &arguments, &mut Premises::answered(residual));
                    next.unwrap_or_else(|| Term::app(head, arguments))
                }
                Some(head) => Term::app(head, Term::sequence([before, residual, after])),
                None => Term::sequence([before, residual, after]),
            };
        }
        residual
    }
}
