//! Entering machine code, and taking over when it stops. All the `unsafe` of this tier is in here.
//!
//! Code counts no references in its registers: see the invariant of `raw`. It never calls the interpreter or
//! the machine's evaluator, so while it runs its frames are the innermost calls, and nothing else changes an entity.
#![allow(unsafe_code, reason = "machine code is called, and calls back with the addresses of its frames")]

pub mod building;
pub mod entries;
pub mod helpers;
pub mod places;
mod raw;
mod stores;

pub use raw::{Frame, Header, Layout, Raw};

use crate::code::{Compiled, Entrance};
use crate::tuning::{
    FRAME_BYTES, FUEL, LEAST_HELD, LEAST_USEFUL_WORK, MOST_REGISTERS, MOST_WEIGHT, SPARE_STACK,
    WORK_OF_LEAVING,
};
use cbs_specialise::ir::{Label, Op, Reg, Unit};
use cbs_specialise::run::{Activation, Ran};
use funcons_runtime::term::{Items, Slots};
use funcons_runtime::types::Type;
use funcons_runtime::types::evidence::Evidence;
use funcons_runtime::{Listeners, Machine, Term};
use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use stores::Stores;

/// A position in a unit at which code calls or stops.
pub struct Point {
    pub op: Op,
    pub unit: Rc<Unit>,
    pub position: Label,
    /// Where the interpreter goes on from, and the registers in use there: see `lower::deferring`.
    pub written_at: Label,
    pub live: Vec<Reg>,
    /// Whether the operation had run when the code was made.
    pub had_run: bool,
    /// How often code has stopped here; and the count of its unit, if compiling again could help.
    pub stops: Cell<u32>,
    pub misses: Option<Rc<Cell<u64>>>,
    /// For `HasTypeOf`: the last type as it was given, its evidence, and what keeps them alive.
    pub last_type: Cell<Raw>,
    pub evidence: Cell<*const Evidence>,
    pub keeps_type: Cell<Option<(Term, Rc<Type>)>>,
}

/// What code shares with the runtime. It reads and writes the public fields.
pub struct Context {
    /// How many more calls and rounds it may make before it has to pause.
    pub fuel: i64,
    /// The last frame that may call, and the lowest stack pointer.
    pub frame_limit: usize,
    pub stack_limit: usize,
    pub listeners: *mut Listeners,
    /// The frame that has stopped, or else the result.
    pub stopped: Frame,
    pub result: Raw,
    /// What code adds one to in place of a count, for a term that has none.
    pub no_count: u64,
    /// What a helper has given that was called by way of the keeper.
    pub answer: u64,
    pub stores: Stores,
    pub layout: Layout,
    activation: *mut Activation<'static, 'static>,
    machine: *mut Machine<'static>,
    /// What `fuel` was when it was last set, and the work that the machine has not been told of.
    granted: i64,
    untold_work: u64,
    has_paused: bool,
    /// What keeps the values in registers alive, and how much more it takes before a pause.
    held: Vec<Term>,
    room: i64,
    spare: Vec<Term>,
    frames: Vec<u128>,
    panic: Option<Box<dyn Any + Send>>,
}

impl Context {
    pub fn new() -> Option<Box<Context>> {
        Some(Box::new(Context {
            fuel: 0,
            frame_limit: 0,
            stack_limit: 0,
            listeners: std::ptr::null_mut(),
            stopped: Frame(std::ptr::null_mut()),
            result: Raw::EMPTY,
            no_count: 0,
            answer: 0,
            stores: Stores::default(),
            layout: Layout::probe()?,
            activation: std::ptr::null_mut(),
            machine: std::ptr::null_mut(),
            granted: 0,
            untold_work: 0,
            has_paused: false,
            held: Vec::new(),
            room: 0,
            spare: Vec::new(),
            frames: vec![0; FRAME_BYTES / size_of::<u128>()],
            panic: None,
        }))
    }

    /// Runs the activation's unit from its position, which is an entry of `compiled`.
    pub fn run(&mut self, entrance: &Entrance, compiled: &Compiled, activation: &mut Activation) -> Ran {
        let (first, here) = (self.first_frame(), (&raw const compiled).addr());
        let Some(stack) = stacker::remaining_stack().and_then(|left| left.checked_sub(SPARE_STACK)) else {
            return Ran::Declined;
        };
        self.stack_limit = here - stack;
        self.frame_limit = first.0.addr() + FRAME_BYTES - 2 * Header::offset_of_register(MOST_REGISTERS);
        (self.fuel, self.granted, self.room, self.has_paused) = (FUEL, FUEL, LEAST_HELD, false);
        for (index, register) in activation.registers(&compiled.unit).iter_mut().enumerate() {
            first.lend(Reg::new(index), Raw::of(register));
            if !register.is_immediate() {
                self.held.push(std::mem::take(register));
            }
        }
        self.stores.all_places().for_each(|places| places.resume(activation.machine));
        self.stores.start_counting(activation.machine);
        let entry = activation.position.index();
        self.listeners = &raw mut activation.machine.signals.listeners;
        self.machine = std::ptr::from_mut(activation.machine).cast();
        self.activation = std::ptr::from_mut(activation).cast();
        // SAFETY: `lower::entrance` has this signature. The code and all that it has the address of are kept
        // by the `Compiled` of each unit, none of which is dropped meanwhile.
        unsafe {
            let enter: extern "C" fn(*mut Context, Frame, usize, usize) =
                std::mem::transmute(entrance.0.as_ptr());
            enter(self, first, entry, compiled.address());
        }
        self.stores.finish_counting(activation.machine);
        self.stores.all_places().for_each(|places| places.suspend(activation.machine));
        self.ask_for_pause();
        let work = std::mem::take(&mut self.untold_work);
        activation.machine.count_work(work);
        let stopped = (self.result.tag == Raw::STOPPED).then(|| self.frames(self.stopped).last()).flatten();
        let has_exited = stopped.is_some_and(|(_, point)| matches!(point.op, Op::Exit { .. }));
        compiled.note_run(work >= LEAST_USEFUL_WORK || self.has_paused, has_exited);
        let ran = match self.result.tag {
            Raw::STOPPED => Ran::Left(self.hand_back(activation)),
            Raw::SIGNALLED => Ran::Signalled,
            // SAFETY: it was in a live register.
            _ => Ran::Returned(Term::clone(&*unsafe { self.result.borrowed() })),
        };
        Term::discard_all(&mut self.held);
        self.panic.take().map_or(ran, |panic| resume_unwind(panic))
    }

    fn first_frame(&mut self) -> Frame {
        Frame(self.frames.as_mut_ptr().cast())
    }

    /// The frames from the first to `last`, with where they are. Each has set that.
    fn frames<'f>(&mut self, last: Frame) -> impl Iterator<Item = (Frame, &'f Point)> + use<'f> {
        // SAFETY: code sets its point before it calls, pauses or stops, and its `Compiled` keeps that alive.
        let with_point = |frame: Frame| (frame, unsafe { &*(*frame.0).point });
        std::iter::successors(Some(with_point(self.first_frame())), move |(frame, point)| {
            (*frame != last).then(|| with_point(frame.after(point.unit.size)))
        })
    }

    /// Puts the frames on the interpreter's stack, and gives the unit of the last.
    fn hand_back(&mut self, activation: &mut Activation) -> Rc<Unit> {
        for (depth, (frame, point)) in self.frames(self.stopped).enumerate() {
            let values = point.live.iter().map(|reg| (*reg, frame.slot(reg.index()).clone()));
            activation.resume(&point.unit, point.written_at, values);
            if frame == self.stopped {
                activation.tier.recorder.count_handed_back(&point.op);
                point.stops.update(|stops| stops.saturating_add(1));
                point.misses.iter().for_each(|misses| misses.update(|count| count + 1));
                // A callee without code costs its callers theirs.
                let callee = (point.written_at == point.position).then(|| point.callee(&frame)).flatten();
                let callee = callee.map(|target| activation.tier.unit(target.unit));
                let (to_blame, cost) = callee.as_ref().map_or((&point.unit, 1), |callee| (callee, depth + 2));
                to_blame.history.work.update(|work| work + cost.min(8) as u64 * WORK_OF_LEAVING);
                // A unit that only code calls would never be compiled again.
                if point.misses.is_some() {
                    point.unit.history.withdraw_code_if_due();
                }
                return point.unit.clone();
            }
            let is_added = matches!(point.op, Op::Call { site, .. } if point.unit.tables.sites[site].listeners != Listeners::default());
            // SAFETY: code saves them at each call that adds to them.
            let outer = if is_added { unsafe { (*frame.0).listeners } } else { Listeners::default() };
            activation.wait(point.unit.clone(), outer);
        }
        unreachable!("the frames end with the one that has stopped")
    }

    /// Only for helpers, during which `run` does not use it.
    #[inline(always)]
    fn activation<'r>(&self) -> &'r mut Activation<'static, 'static> {
        // SAFETY: `run` has set it, and each helper takes it once or for one call at a time.
        unsafe { &mut *self.activation }
    }

    #[inline(always)]
    fn machine<'r>(&self) -> &'r mut Machine<'static> {
        // SAFETY: as for the activation, whose machine it is.
        unsafe { &mut *self.machine }
    }

    /// Keeps `value` alive until the next pause.
    #[inline(always)]
    fn hold(&mut self, value: Term) {
        let weight = match &value {
            _ if value.is_immediate() => return std::mem::forget(value),
            Term::Data(row) | Term::Seq(row) if row.len() < 16 => 1,
            _ => weight(&value),
        };
        self.hold_weighing(value, weight);
    }

    #[inline(always)]
    fn hold_weighing(&mut self, value: Term, weight: i64) {
        self.held.push(value);
        self.room -= weight;
        if self.room < 0 {
            self.ask_for_pause();
        }
    }

    /// Has the code pause at its next call or round.
    #[inline]
    fn ask_for_pause(&mut self) {
        self.untold_work += (self.granted - self.fuel) as u64;
        (self.fuel, self.granted) = (0, 0);
    }

    /// Does what may wait for a call or a round. Tells whether the code can go on.
    fn pause(&mut self, last: Frame) -> bool {
        self.ask_for_pause();
        let (activation, is_due) = (self.activation(), self.machine().collector.is_due());
        if self.room < 0 || is_due {
            let mut live = std::mem::take(&mut self.spare);
            let mut registers = 0;
            for (frame, point) in self.frames(last) {
                let values = point.live.iter().map(|reg| frame.slot(reg.index()));
                // The collector has to see atoms too.
                live.extend(values.filter(|value| is_due || !value.is_immediate()).cloned());
                registers += 1 + point.live.len() as i64;
            }
            Term::discard_all(&mut self.held);
            (self.spare, self.room) = (std::mem::replace(&mut self.held, live), LEAST_HELD + 4 * registers);
        }
        if is_due {
            self.stores.finish_counting(activation.machine);
            let units = self.frames(last).map(|(_, point)| point.unit.id).collect();
            self.stores.all_places().for_each(|places| places.suspend(activation.machine));
            activation.reclaim_with(units, &self.held);
            self.stores.all_places().for_each(|places| places.resume(activation.machine));
            self.stores.start_counting(activation.machine);
        }
        (self.fuel, self.granted, self.has_paused) = (FUEL, FUEL, true);
        activation.machine.count_work(std::mem::take(&mut self.untold_work)).is_some()
    }

    /// Does `work`, which may call the host. A panic cannot unwind through code, so it waits until that has stopped.
    #[inline(always)]
    fn catching<T>(&mut self, stopped: T, work: impl FnOnce(&mut Context) -> T) -> T {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|panic| {
            self.panic = Some(panic);
            stopped
        })
    }
}

/// How many small values take as much room as may be new in this one. Large values are only made by the runtime,
/// which holds each. So few of them can pile up between two pauses, whatever they are put in.
fn weight(value: &Term) -> i64 {
    let size = match value {
        // These share most of their items.
        Term::Data(row) | Term::Seq(row)
            if matches!(row.items, Items::Slice { .. } | Items::Joined { .. }) =>
        {
            row.len().min(MOST_WEIGHT as usize)
        }
        Term::Data(row) | Term::Seq(row) => row.len(),
        Term::Map(map) | Term::Set(map) | Term::Multiset(map) => map.len() * 4,
        Term::Big(number) => (number.bits() / 128) as usize,
        _ => 0,
    };
    (1 + size as i64 / 16).min(MOST_WEIGHT)
}
