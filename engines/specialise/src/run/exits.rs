//! Leaving a unit with a signal or blocked, and building the residual term if anything can use it.

use super::Activation;
use crate::Specialiser;
use crate::assemble::placed;
use crate::ir::{Exit, Handover, Leaving, Reason, SignalOrigin, SignalRecipes, Status, Unit};
use crate::symbol::{Symbol, outwards};
use funcons_runtime::ir::Entity;
use funcons_runtime::term::{Skeleton, Slots};
use funcons_runtime::{Application, Cause, Library, Machine, Place, Premises, Term};

impl Specialiser {
    fn placed_recipe(&self, library: &Library, unit: &Unit, symbols: &[Symbol]) -> Skeleton {
        placed(&self.templates.borrow_mut().recipe(&Symbol::sequence(symbols), library), &unit.placement)
    }

    /// Emits the handover's signals, and starts their trail unless a callee has.
    #[inline]
    pub(super) fn emit_signals(
        &self,
        machine: &mut Machine,
        unit: &Unit,
        handover: &Handover,
        registers: &(impl Slots + ?Sized),
    ) {
        let library = machine.library;
        let recipes = handover.signal_recipes.get_or_init(|| {
            let recipe = |symbol| self.placed_recipe(library, unit, std::slice::from_ref(symbol));
            SignalRecipes {
                values: handover.signals.iter().map(|(entity, value)| (*entity, recipe(value))).collect(),
                cause: handover.cause().map(|it| (it.place, it.head, recipe(&it.arguments))).collect(),
            }
        });
        machine
            .signals
            .emitted
            .extend(recipes.values.iter().map(|(entity, recipe)| (*entity, recipe.fill_from(registers))));
        if let SignalOrigin::Here(_) = handover.origin {
            let mut cause = recipes.cause.iter().map(|(place, head, recipe)| Application {
                place: *place,
                head: *head,
                arguments: recipe.fill_from(registers),
            });
            machine.trail.close();
            machine.trail.set_cause(Cause::new(library, cause.next(), cause.next()));
        }
        if !machine.signals.emitted.is_empty() {
            machine.trail.pass_all(&machine.signals.emitted, handover.position.places());
        }
    }
}

impl Specialiser {
    /// Gives `publish` the private entries that the handover can reach.
    #[inline]
    fn publish_locals(
        &self,
        library: &Library,
        unit: &Unit,
        exit: &Exit,
        registers: &(impl Slots + ?Sized),
        mut publish: impl FnMut(Entity, Term, Term),
    ) {
        let Some(locals) = exit.reachable_locals.get().filter(|locals| !locals.is_empty()) else { return };
        let recipes = exit.local_recipes.get_or_init(|| {
            let values = locals.iter().filter_map(|local| {
                if let Status::Private(value) = &local.status { Some(value) } else { None }
            });
            values.map(|value| self.placed_recipe(library, unit, std::slice::from_ref(value))).collect()
        });
        for (local, recipe) in locals.iter().zip(recipes) {
            let atom = registers.slot(unit.placement[local.atom].index()).clone();
            publish(local.entity, atom, recipe.fill_from(registers));
        }
    }

    /// The whole term, unless the signals that have been emitted discard it.
    #[inline]
    fn residual(
        &self,
        machine: &Machine,
        unit: &Unit,
        handover: &Handover,
        registers: &(impl Slots + ?Sized),
    ) -> Term {
        let (signals, library) = (&machine.signals, machine.library);
        let is_discarded = |(entity, _): &(Entity, Term)| {
            signals.ends_runs(*entity) && signals.listeners.resumed & entity.bit() == 0
        };
        if !signals.emitted.is_empty() && signals.emitted.iter().all(is_discarded) {
            return Term::NULL;
        }
        let recipe = handover.residual_recipe.get_or_init(|| {
            let whole = outwards(&handover.position.frames)
                .fold(handover.residual.clone(), |inner, frame| frame.around(inner, library));
            self.placed_recipe(library, unit, &whole)
        });
        recipe.fill_from(registers)
    }
}

impl Activation<'_, '_> {
    pub(super) fn exit(&mut self, unit: &Unit, exit: &Exit) {
        let (tier, handover) = (self.tier, &unit.tables.handovers[exit.handover]);
        tier.recorder.count_exit(exit, self.machine.library);
        let is_alone_at_fault = tier.learn_from_exit(unit, &exit.reason, &self.stack[self.base..]);
        if exit.reason == Reason::Stress && tier.stress.as_ref().is_some_and(|it| it.discards()) {
            tier.units.is_stale.set(true);
        }
        let (machine, registers) = (&mut *self.machine, &self.stack[self.base..]);
        tier.publish_locals(machine.library, unit, exit, registers, |entity, atom, value| {
            machine.collector.count_entry();
            if let Term::Map(entries) = &mut machine.entities[entity] {
                std::rc::Rc::make_mut(entries).insert(atom, value);
            }
        });
        tier.emit_signals(machine, unit, handover, registers);
        self.blocked = match handover.how {
            Leaving::Blocked => true,
            Leaving::Signalled | Leaving::Unwinding => false,
            Leaving::AfterCall { .. } => self.blocked,
        };
        let residual = match handover.unwinds(machine) {
            true => self.unwind(unit, handover),
            false => tier.residual(machine, unit, handover, registers),
        };
        self.residual.assign(residual);
        self.is_resumable = is_alone_at_fault && self.machine.signals.emitted.is_empty();
    }

    /// For a back end: takes an exit that `only_signals`, unless that needs the generated code. Tells whether it has.
    #[inline]
    pub fn signal(
        &mut self,
        unit: &Unit,
        exit: &Exit,
        registers: &impl Slots,
        publish: impl FnMut(Entity, Term, Term),
    ) -> bool {
        let (tier, handover) = (self.tier, &unit.tables.handovers[exit.handover]);
        if handover.how == Leaving::Blocked || handover.unwinds(self.machine) || self.machine.is_halted() {
            return false;
        }
        tier.recorder.count_exit(exit, self.machine.library);
        tier.publish_locals(self.machine.library, unit, exit, registers, publish);
        tier.emit_signals(self.machine, unit, handover, registers);
        self.residual.assign(tier.residual(self.machine, unit, handover, registers));
        (self.blocked, self.is_resumable) = (false, false);
        true
    }

    /// What is left of the last call that was cut short.
    #[inline]
    pub fn take_residual(&mut self, place: Place) -> Term {
        std::mem::take(&mut self.residual).or_at(place)
    }

    /// Takes the current signals out through the frames, applying the rules that respond to them.
    #[cold]
    fn unwind(&mut self, unit: &Unit, handover: &Handover) -> Term {
        let (library, registers) = (self.machine.library, &self.stack[self.base..]);
        let build = |symbols| self.tier.placed_recipe(library, unit, symbols).fill(registers);
        let mut residual = build(&handover.residual);
        for frame in outwards(&handover.position.frames) {
            let (before, after) = (build(&frame.before), build(&frame.after));
            let handled = frame.congruence(library).map_or(0, |congruence| congruence.handled_signals());
            residual = match frame.head {
                Some(head) if self.machine.signals.any_in(handled) => {
                    let arguments = Term::sequence([before, Term::app(head, Term::Empty), after]);
                    let next = self.machine.apply_transition_rules(
                        head,
                        &arguments,
                        &mut Premises::answered(residual),
                    );
                    next.unwrap_or_else(|| Term::app(head, arguments)).or_at(frame.place.derived())
                }
                Some(head) => Term::app_at(head, Term::sequence([before, residual, after]), frame.place),
                None => Term::sequence([before, residual, after]),
            };
        }
        residual
    }
}
