//! Executes units. Calls between them use a stack of registers on the heap, not the thread's stack.

mod backend;
mod calls;
mod execute;
mod exits;
mod history;
mod memo;
mod operations;
mod sampling;
mod targets;

pub use backend::{Backend, Ran};
pub use history::{History, Seen};
pub use memo::Memo;
pub use operations::{Next, Registers};
pub use targets::{Identity, SiteCache, Target, are_same_code, instance};

use crate::Specialiser;
use crate::ir::{ExitId, Input, Label, Op, PositionId, Reg, SiteId, Unit, UnitId};
use crate::stats::Phase;
use crate::tuning::{MOST_KEPT_REGISTERS, SPARE_REGISTERS};
use crate::units::Units;
use funcons_runtime::reclaim::Tracer;
use funcons_runtime::tier::Flow;
use funcons_runtime::{Listeners, Machine, Term};
use std::rc::Rc;

#[derive(Default)]
pub struct Stacks {
    spare: Vec<Vec<Term>>,
    /// The activations that wait for the generated code or for the collector.
    waiting: Vec<Waiting>,
}

struct Waiting {
    stack: Vec<Term>,
    /// How many of the registers are in use.
    used: usize,
    callers: Rc<Vec<Caller>>,
    innermost: UnitId,
    /// Those that a back end is running.
    others: Vec<UnitId>,
}

impl Stacks {
    pub(crate) fn trace(&self, units: &Units, tracer: &mut Tracer) {
        self.waiting.iter().flat_map(|it| &it.stack[..it.used]).for_each(|term| tracer.trace(term));
        let under_way = self.waiting.iter().flat_map(|it| {
            it.callers
                .iter()
                .map(|caller| caller.unit.id)
                .chain([it.innermost])
                .chain(it.others.iter().copied())
        });
        units.trace(under_way, tracer);
    }
}

/// A unit that waits for a call to end.
struct Caller {
    unit: Rc<Unit>,
    /// The position of its call.
    position: Label,
    /// How far below the callee's its registers start.
    distance: u32,
}

/// One entry into specialised code, with all the calls that it makes.
pub struct Activation<'r, 'a> {
    pub tier: &'r Specialiser,
    pub machine: &'r mut Machine<'a>,
    /// Registers are not cleared after use; what they hold is dropped when they are next written.
    stack: Vec<Term>,
    callers: Vec<Caller>,
    /// The machine's listeners, for each waiting call that added to them.
    outer_listeners: Vec<Listeners>,
    /// Where the running unit's registers start, and where it is.
    base: usize,
    pub position: Label,
    /// What is left of the last call that was cut short, and whether it is blocked.
    residual: Term,
    blocked: bool,
    /// Whether only that call's unit was at fault, so that its callers can stay as they are.
    is_resumable: bool,
}

/// Why a unit has stopped executing operations.
enum Transfer {
    Call(SiteId, Reg),
    Return(Term),
    Exit(ExitId),
    /// A back end has taken an exit.
    Signalled,
    /// It is at the start of a loop, where there may be something to reclaim or to compile.
    Loop,
    /// A profiler wants to know of the operation with this index, which has just run.
    Sample(usize),
    Halted(PositionId),
}

impl Specialiser {
    pub(crate) fn is_watched(&self) -> bool {
        self.sample_is_due.is_some() || self.options.backend.is_some()
    }

    /// Runs a unit with `slots` for its key, in the machine's current contexts.
    pub(crate) fn run_unit(&self, machine: &mut Machine, id: UnitId, slots: &[Term]) -> Flow {
        let (unit, stack) = (self.units.get(id), self.stacks.borrow_mut().spare.pop().unwrap_or_default());
        let spread = unit.key.spread;
        let mut activation = Activation {
            tier: self,
            machine,
            stack,
            callers: Vec::new(),
            outer_listeners: Vec::new(),
            base: 0,
            position: Label::new(0),
            residual: Term::Empty,
            blocked: false,
            is_resumable: false,
        };
        activation.reserve(unit.size);
        for (input, reg) in &unit.tables.inputs {
            activation.stack[reg.index()] = match input {
                Input::Slot(index) => slots[*index].clone(),
                Input::Context(entity) => activation.machine.entity(*entity),
            };
        }
        self.recorder.count_entry();
        let before = self.recorder.switch(Phase::Units);
        self.activations.set(self.activations.get() + 1);
        let flow = activation.run(unit);
        self.activations.set(self.activations.get() - 1);
        self.recorder.switch(before);
        if activation.stack.len() <= MOST_KEPT_REGISTERS {
            activation.stack.fill(Term::Empty);
            self.stacks.borrow_mut().spare.push(activation.stack);
        }
        match flow {
            Flow::Blocked(residual) | Flow::Signalled(residual) if activation.is_resumable => {
                activation.machine.evaluate(residual, spread, true)
            }
            flow => flow,
        }
    }
}

impl Activation<'_, '_> {
    #[inline(always)]
    fn reserve(&mut self, end: usize) {
        if self.stack.len() < end {
            self.stack.resize(end + SPARE_REGISTERS, Term::Empty);
        }
    }

    /// Does `work`, which may collect, when so many registers of the `innermost` unit are in use.
    fn while_waiting<T>(
        &mut self,
        registers: usize,
        innermost: UnitId,
        others: Vec<UnitId>,
        work: impl FnOnce(&mut Machine, &Rc<Vec<Caller>>) -> T,
    ) -> T {
        let (stack, callers) = (std::mem::take(&mut self.stack), Rc::new(std::mem::take(&mut self.callers)));
        let waiting =
            Waiting { stack, used: self.base + registers, callers: callers.clone(), innermost, others };
        self.tier.stacks.borrow_mut().waiting.push(waiting);
        let result = work(self.machine, &callers);
        self.stack = self.tier.stacks.borrow_mut().waiting.pop().map(|it| it.stack).unwrap_or_default();
        self.callers = Rc::into_inner(callers).expect("the machine has let go of the calls");
        result
    }

    fn run(&mut self, mut unit: Rc<Unit>) -> Flow {
        // Whether it is at the start of a unit or of a loop.
        let mut is_at_start = true;
        loop {
            let mut returned = None;
            if std::mem::take(&mut is_at_start) {
                if self.machine.collector.is_due() {
                    self.while_waiting(unit.size, unit.id, Vec::new(), |machine, _| machine.reclaim(&[]));
                }
                if unit.history.is_hot() {
                    returned = self.offer(&mut unit);
                }
            }
            let transfer = match returned {
                Some(ending) => ending,
                None if unit.history.is_watched.get() => self.execute::<true>(&unit),
                None => self.execute::<false>(&unit),
            };
            let result = match transfer {
                Transfer::Call(site, _) if self.machine.work().is_none() => {
                    return self.halted(&unit.tables.sites[site].position);
                }
                Transfer::Call(site, dst) => {
                    self.call(&mut unit, site, dst);
                    is_at_start = self.position.index() == 0;
                    continue;
                }
                Transfer::Loop => {
                    is_at_start = true;
                    continue;
                }
                Transfer::Sample(operation) => {
                    self.sample(&unit, operation);
                    continue;
                }
                Transfer::Return(values) => Some(values),
                Transfer::Signalled => None,
                Transfer::Exit(exit) if self.machine.is_halted() => {
                    return self.halted(&unit.tables.handovers[unit.tables.exits[exit].handover].position);
                }
                Transfer::Exit(exit) => {
                    if self.tier.sample_is_due.is_some() {
                        self.blame(&unit.tables.exits[exit]);
                    }
                    self.exit(&unit, &unit.tables.exits[exit]);
                    None
                }
                Transfer::Halted(position) => return self.halted(&unit.tables.positions[position]),
            };
            let Some(caller) = self.callers.pop() else {
                let residual = std::mem::take(&mut self.residual);
                return match result {
                    Some(values) => Flow::Finished(values),
                    None if self.blocked => Flow::Blocked(residual),
                    None => Flow::Signalled(residual),
                };
            };
            (unit, self.position) = (caller.unit, caller.position);
            self.base -= caller.distance as usize;
            match result {
                None if std::mem::take(&mut self.is_resumable) => self.resume_callee(&unit),
                result => self.end_call(&unit, result),
            }
        }
    }

    /// Nothing can go on, so all that is wanted is the trail.
    #[cold]
    fn halted(&mut self, position: &crate::ir::Position) -> Flow {
        self.machine.trail.pass_all(&[], position.places());
        for caller in self.callers.iter().rev() {
            if let Op::Call { site, .. } = caller.unit.ops[caller.position] {
                self.machine.trail.pass_all(&[], caller.unit.tables.sites[site].position.places());
            }
        }
        self.machine.signals.listeners =
            self.outer_listeners.first().copied().unwrap_or(self.machine.signals.listeners);
        Flow::Blocked(Term::Empty)
    }
}
