//! The hook for a third tier, which runs units as machine code and hands them back in any state.

use super::{Activation, Caller, Transfer};
use crate::ir::{Label, Op, Reg, Unit, UnitId};
use funcons_runtime::{Listeners, Term};
use std::rc::Rc;

pub trait Backend {
    /// How many operations of a unit are interpreted before it is first offered.
    fn least_work(&self) -> u64;

    /// Goes on with a unit that is at its start, or at that of a loop, and whose `History` is hot.
    fn run(&self, activation: &mut Activation, unit: &Rc<Unit>) -> Ran;

    /// Forgets the code of all the units, which has their callees in it. None is running.
    fn discard(&self);
}

pub enum Ran {
    Declined,
    /// The unit need not be watched or offered any more.
    NeverAgain,
    Returned(Term),
    /// It has left by `Activation::signal`.
    Signalled,
    /// It has put its calls on the activation's stack, with this unit last.
    Left(Rc<Unit>),
}

impl Activation<'_, '_> {
    /// Gives how the unit has ended, unless the interpreter is to go on.
    #[inline(never)]
    pub(super) fn offer(&mut self, unit: &mut Rc<Unit>) -> Option<Transfer> {
        if unit.history.is_ripening.get() {
            self.tier.ripen(unit);
            return None;
        }
        match self.tier.options.backend.as_ref()?.run(self, unit) {
            Ran::Declined => {}
            Ran::NeverAgain => unit.history.is_watched.set(self.tier.sample_is_due.is_some()),
            Ran::Returned(values) => return Some(Transfer::Return(values)),
            Ran::Signalled => return Some(Transfer::Signalled),
            Ran::Left(last) => *unit = last,
        }
        None
    }

    /// The registers of the running unit.
    #[inline]
    pub fn registers(&mut self, unit: &Unit) -> &mut [Term] {
        &mut self.stack[self.base..][..unit.size]
    }

    /// Makes `unit` the one that runs, at `position` and with these values.
    pub fn resume(&mut self, unit: &Unit, position: Label, values: impl Iterator<Item = (Reg, Term)>) {
        self.reserve(self.base + unit.size);
        values.for_each(|(reg, value)| self.stack[self.base + reg.index()].assign(value));
        self.position = position;
    }

    /// Has the running unit wait at its call, which found the listeners `outer`.
    pub fn wait(&mut self, unit: Rc<Unit>, outer: Listeners) {
        let Op::Call { site, .. } = unit.ops[self.position] else {
            unreachable!("a caller waits at its call")
        };
        let site = &unit.tables.sites[site];
        self.outer_listeners.extend((site.listeners != Listeners::default()).then_some(outer));
        self.base += site.kept;
        self.callers.push(Caller { distance: site.kept as u32, unit, position: self.position });
    }

    /// Collects, when the back end is running `units` and has the terms `live` in their registers.
    pub fn reclaim_with(&mut self, mut units: Vec<UnitId>, live: &[Term]) {
        if let Some(innermost) = units.pop() {
            self.while_waiting(0, innermost, units, |machine, _| machine.reclaim(live));
        }
    }
}
