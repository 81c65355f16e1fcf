//! Executes units. Calls between them use a stack of registers on the heap, not the thread's stack.

mod calls;
mod exits;
mod memo;
mod opaque;
mod operations;
mod reclaim;

pub use memo::Memo;
pub use reclaim::Reclaiming;

use super::code::{Input, Unit};
use crate::machine::Flow;
use crate::{Machine, Term};
use std::rc::Rc;

/// Stacks with more registers than this are freed after use.
const MOST_SPARE_REGISTERS: usize = 256;

/// A unit that waits for a call to end.
struct Caller {
    unit: Rc<Unit>,
    /// The position of its call.
    position: u32,
    /// How far below the callee's its registers start.
    distance: u32,
}

/// One entry into specialised code, with all the calls that it makes.
struct Activation {
    /// Registers are not cleared after use; what they hold is dropped when they are next written.
    stack: Vec<Term>,
    callers: Vec<Caller>,
    /// The machine's sets of signals, for each waiting call that changed them.
    outer_signals: Vec<(u64, u64)>,
    /// Where the running unit's registers start, and where it is.
    base: usize,
    position: usize,
    /// What is left of the last call that was cut short, and whether it is blocked.
    residual: Term,
    blocked: bool,
    young: reclaim::Young,
}

/// Why a unit has stopped executing operations.
enum Transfer {
    Call,
    Return(Term),
    Exit(usize),
    Reclaim,
    Halted,
}

impl Activation {
    #[inline(always)]
    fn reserve(&mut self, end: usize) {
        if self.stack.len() < end {
            self.stack.resize(end + 64, Term::Empty);
        }
    }
}

impl Machine<'_> {
    /// Runs a unit with `slots` for its key, in the machine's current contexts.
    pub(super) fn run_unit(&mut self, index: usize, slots: &[Term]) -> Flow {
        let unit = self.specialised.units[index].clone();
        let mut activation = Activation {
            stack: self.specialised.spare_stacks.pop().unwrap_or_default(),
            callers: Vec::new(),
            outer_signals: Vec::new(),
            base: 0,
            position: 0,
            residual: Term::Empty,
            blocked: false,
            young: reclaim::Young::default(),
        };
        activation.reserve(unit.size);
        for (input, reg) in &unit.inputs {
            activation.stack[*reg as usize] = match input {
                Input::Slot(index) => slots[*index].clone(),
                Input::Context(entity) => self.entity(*entity),
            };
        }
        self.specialised.activations += 1;
        let flow = self.run_activation(unit, &mut activation);
        self.specialised.activations -= 1;
        if activation.stack.len() <= MOST_SPARE_REGISTERS {
            activation.stack.fill(Term::Empty);
            self.specialised.spare_stacks.push(activation.stack);
        }
        let (Flow::Finished(result) | Flow::Signalled(result) | Flow::Blocked(result)) = &flow;
        self.reclaim_at_end(&mut activation.young, result);
        flow
    }

    fn run_activation(&mut self, mut unit: Rc<Unit>, activation: &mut Activation) -> Flow {
        loop {
            let result = match self.execute(&unit, activation) {
                Transfer::Call => {
                    self.call(&mut unit, activation);
                    continue;
                }
                Transfer::Reclaim => {
                    self.reclaim(&mut activation.young, &activation.stack[..activation.base + unit.size]);
                    continue;
                }
                Transfer::Return(values) => Some(values),
                Transfer::Exit(exit) if !self.is_halted() => {
                    self.exit(&unit, &unit.exits[exit], activation);
                    None
                }
                Transfer::Exit(_) | Transfer::Halted => return Flow::Blocked(Term::Empty),
            };
            let Some(caller) = activation.callers.pop() else {
                let residual = std::mem::take(&mut activation.residual);
                return match result {
                    Some(values) => Flow::Finished(values),
                    None if activation.blocked => Flow::Blocked(residual),
                    None => Flow::Signalled(residual),
                };
            };
            unit = caller.unit;
            activation.base -= caller.distance as usize;
            activation.position = caller.position as usize;
            self.end_call(&unit, result, activation);
        }
    }
}
