//! The third tier: compiles the hottest units to machine code, with Cranelift.
//!
//! `lower` translates the operations that the interpreter has seen run, for the kinds of values that it has
//! seen. At anything else the code stops, and `running` hands all its calls back to the interpreter, which
//! does that operation again. So the code needs no errors of its own, and no exits but for signals.
#![doc(hidden)]

mod code;
mod flow;
mod lower;
mod running;
mod tuning;

use cbs_specialise::Phase;
use cbs_specialise::ir::Unit;
use cbs_specialise::run::{Activation, Backend, Ran};
use code::{Compiled, Compiler};
use funcons_runtime::sampling::Task;
use running::Context;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

#[derive(Default)]
pub struct Options {
    /// Whether to compile units as soon as they have run, to bring out faults.
    pub is_eager: bool,
    /// Where the Cranelift IR of each unit goes.
    pub dump: Option<Box<Dump>>,
    /// Is told the address, the length and the name of each piece of code.
    pub announce: Option<Box<Announce>>,
}

pub type Dump = dyn Fn(&str);
pub type Announce = dyn Fn(usize, usize, &str);

/// The machine code of one run, which is freed with it.
pub struct Native {
    options: Options,
    /// Made when the first unit gets hot. None if machine code cannot be run here.
    state: OnceCell<Option<RefCell<State>>>,
}

struct State {
    compiler: Compiler,
    context: Box<Context>,
    /// By the number of the unit.
    units: Vec<Option<Compiled>>,
    /// How many units the specialiser had retired when `drop_callers_of_retired` last looked.
    retirements: u64,
}

impl State {
    /// Code has its callees in it, and so has to be made again for their successors.
    #[cold]
    fn drop_callers_of_retired(&mut self) {
        let is_stale = |it: &mut Compiled| it.callees.iter().any(|callee| callee.history.is_retired.get());
        for Compiled { unit, .. } in self.units.iter_mut().filter_map(|it| it.take_if(is_stale)) {
            unit.history.code.set(0);
            unit.history.work.set(unit.history.due.get() / 2);
        }
    }
}

/// The back end for a specialiser, unless this processor is not supported.
pub fn backend(options: Options) -> Option<Box<dyn Backend>> {
    cfg!(all(target_arch = "x86_64", unix)).then(|| Box::new(Native { options, state: OnceCell::new() }) as _)
}

impl Backend for Native {
    fn least_work(&self) -> u64 {
        if self.options.is_eager { tuning::EAGER_WORK } else { tuning::LEAST_WORK }
    }

    fn run(&self, activation: &mut Activation, unit: &Rc<Unit>) -> Ran {
        let make = || {
            Some(State {
                compiler: Compiler::new()?,
                context: Context::new()?,
                units: Vec::new(),
                retirements: 0,
            })
        };
        let Some(state) = self.state.get_or_init(|| make().map(RefCell::new)) else {
            return Ran::NeverAgain;
        };
        let state = &mut *state.borrow_mut();
        if std::mem::replace(&mut state.retirements, activation.tier.retirements()) != state.retirements {
            state.drop_callers_of_retired();
        }
        if unit.history.work.get() >= unit.history.due.get() {
            self.consider(state, activation, unit);
        }
        let Some(Some(compiled)) = state.units.get(unit.id.index()) else { return Ran::Declined };
        if !unit.history.is_retired.get() {
            unit.history.code.set(compiled.address());
        }
        if !compiled.has_entry(activation.position) {
            compiled.misses.update(|misses| misses + 1);
            return Ran::Declined;
        }
        if !compiled.is_worth_entering() {
            return Ran::NeverAgain;
        }
        let before = activation.tier.recorder.switch(Phase::MachineCode);
        let ran = state.context.run(&state.compiler.entrance, compiled, activation);
        activation.tier.recorder.switch(before);
        ran
    }

    fn discard(&self) {
        if let Some(Some(state)) = self.state.get() {
            state
                .borrow_mut()
                .units
                .drain(..)
                .flatten()
                .for_each(|compiled| compiled.unit.history.code.set(0));
        }
    }
}

impl Native {
    /// Compiles the unit if interpreting it has cost about what that will, or else says when to ask again.
    #[cold]
    fn consider(&self, state: &mut State, activation: &mut Activation, unit: &Rc<Unit>) {
        let (history, index) = (&unit.history, unit.id.index());
        state.units.resize_with(state.units.len().max(index + 1), || None);
        let (seen, earlier) = (history.seen(), &state.units[index]);
        let cost = match self.options.is_eager {
            true => tuning::EAGER_WORK,
            false => tuning::LEAST_WORK + history.size() * tuning::WORK_PER_OPERATION,
        };
        let cost = cost.saturating_mul(1 << earlier.as_ref().map_or(0, |it| it.generation.min(40)));
        history.due.set(cost);
        if history.work.get() < cost {
            return;
        }
        history.work.set(0);
        if earlier.as_ref().is_some_and(|it| it.misses.get() == 0) {
            return;
        }
        let before = activation.tier.recorder.switch(Phase::Compiling);
        let (tier, State { compiler, context, units, .. }) = (activation.tier, state);
        // No machine code is running, since it never calls the interpreter. So the old code can go.
        let earlier = units[index].take();
        units[index] = activation.machine.doing(Task::Compiling, |machine| {
            let job =
                lower::Job { tier, unit, seen: &seen, earlier: earlier.as_ref(), keeper: compiler.keeper() };
            compiler.compile(job, machine, context, &self.options)
        });
        drop(earlier);
        history.code.set(units[index].as_ref().map_or(0, Compiled::address));
        match &units[index] {
            Some(compiled) => tier.recorder.count_compiled(compiled.len()),
            None => history.due.set(u64::MAX),
        }
        tier.recorder.switch(before);
    }
}
