//! Limits on a run, and the counting that enforces them.

use super::Machine;
use super::memory::{self, Watch};
use crate::Term;
use std::fmt;

/// How far a run may go.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most transitions. With this limit, endless rewriting ends too.
    pub steps: Option<u64>,
    /// The most elements of one sequence, and the most bytes of one integer. At most 2^30 takes effect.
    pub size: usize,
    /// The most bytes that the whole process may hold in memory.
    pub memory: Option<usize>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: None, size: 1 << 26, memory: Some(memory::default_limit()) }
    }
}

/// Why a run was stopped from outside its rules.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// It reached this limit on transitions.
    Steps(u64),
    /// It used this many rules without completing a transition.
    Rewrites(u64),
    /// A value would have exceeded this size.
    Size(usize),
    /// The process held more than this many bytes.
    Memory(usize),
    /// Input or output failed, or the host ended the run.
    Host(String),
}

impl fmt::Display for Halt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Halt::Steps(limit) => write!(out, "stopped at the limit of {limit} transitions"),
            Halt::Rewrites(limit) => write!(out, "stopped after {limit} rewrites without a transition"),
            Halt::Size(limit) => {
                write!(out, "stopped because a value would exceed the size limit of {limit}")
            }
            Halt::Memory(limit) => {
                write!(out, "stopped at the memory limit of {} MiB", limit.div_ceil(1 << 20))
            }
            Halt::Host(reason) => out.write_str(reason),
        }
    }
}

/// How many rules are applied between two calls of `Io::poll`.
const POLL_INTERVAL: u64 = 1 << 14;

/// How many rules are applied on trial.
const TRIAL_WORK: u64 = 500;

/// From this size on, making a value can take as much time and memory as many rules do.
const BULKY: usize = 1 << 10;

/// How many elements or bytes of bulky values are made between two calls of `Io::poll`.
const BULK_INTERVAL: usize = 1 << 20;

/// What a run has used of its limits.
pub struct Meter {
    pub(crate) limits: Limits,
    pub(crate) halt: Option<Halt>,
    pub(crate) transitions: u64,
    /// Rules applied, in all.
    work: u64,
    work_at_last_transition: u64,
    /// The count of work at which to poll, or to give up on a trial.
    next_poll: u64,
    /// During a trial, what it has set aside.
    outside_trial: Option<Allowance>,
    /// The greatest size that is neither bulky nor over the limit.
    ordinary_size: usize,
    bulk_since_poll: usize,
    memory: Watch,
}

/// What a trial narrows.
#[derive(Clone, Copy)]
struct Allowance {
    size: usize,
    work: u64,
    next_poll: u64,
}

/// A trial that has been set aside, and why it had failed if it had.
pub(crate) struct SuspendedTrial(Allowance, Option<Halt>);

impl Meter {
    pub(super) fn new(mut limits: Limits) -> Self {
        limits.size = limits.size.min(1 << 30);
        Meter {
            limits,
            halt: None,
            transitions: 0,
            work: 0,
            work_at_last_transition: 0,
            next_poll: POLL_INTERVAL,
            outside_trial: None,
            ordinary_size: limits.size.min(BULKY),
            bulk_since_poll: 0,
            memory: Watch::default(),
        }
    }

    #[inline]
    pub fn count_transition(&mut self) {
        self.transitions += 1;
        self.allow_more_rewrites();
    }

    #[inline]
    pub(super) fn allow_more_rewrites(&mut self) {
        self.work_at_last_transition = self.work;
    }

    /// Whether transitions have to be counted.
    pub fn limits_steps(&self) -> bool {
        self.limits.steps.is_some()
    }

    /// Checks a length that may have cost nothing to reach.
    #[inline]
    pub fn allow_length(&mut self, length: usize) -> Option<()> {
        if length > self.limits.size {
            self.halt.get_or_insert(Halt::Size(self.limits.size));
            return None;
        }
        Some(())
    }

    pub fn size_limit(&self) -> usize {
        self.limits.size
    }

    /// Checks the length of a term that a rule has made. Sharing can double a length at no cost.
    #[inline]
    pub fn allow_term(&mut self, term: &Term) -> Option<()> {
        match term {
            Term::Data(row) | Term::Seq(row) | Term::App(row) => self.allow_length(row.len()),
            _ => Some(()),
        }
    }

    /// Whether another transition is within the limit.
    #[inline]
    pub fn may_step(&mut self) -> bool {
        if let Some(limit) = self.limits.steps
            && self.transitions >= limit
        {
            self.halt.get_or_insert(Halt::Steps(limit));
        }
        self.halt.is_none()
    }

    fn replace_allowance(&mut self, new: Allowance) -> Allowance {
        let old = Allowance { size: self.limits.size, work: self.work, next_poll: self.next_poll };
        (self.limits.size, self.work, self.next_poll) = (new.size, new.work, new.next_poll);
        old
    }

    /// Puts the run's own limits back in force, if there is a trial.
    pub(crate) fn suspend_trial(&mut self) -> Option<SuspendedTrial> {
        let outside = self.outside_trial.take()?;
        Some(SuspendedTrial(self.replace_allowance(outside), self.halt.take()))
    }

    pub(crate) fn resume_trial(&mut self, trial: Option<SuspendedTrial>) {
        // If the run itself has been halted meanwhile, the trial is over and the halt stands.
        if let Some(SuspendedTrial(allowance, failure)) = trial.filter(|_| self.halt.is_none()) {
            (self.outside_trial, self.halt) = (Some(self.replace_allowance(allowance)), failure);
        }
    }
}

impl Machine<'_> {
    /// The number of transitions made. Specialised code only counts them under a limit on steps.
    #[doc(hidden)]
    pub fn transitions(&self) -> u64 {
        self.meter.transitions
    }

    /// Ends the run. Whatever is under way fails, and the first reason given is the run's outcome.
    #[doc(hidden)]
    pub fn halt(&mut self, reason: Halt) {
        self.meter.halt.get_or_insert(reason);
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_halted(&self) -> bool {
        self.meter.halt.is_some()
    }

    /// Checks the size of a value that is about to be made, in elements or bytes.
    #[doc(hidden)]
    #[inline]
    pub fn allow_size(&mut self, size: usize) -> Option<()> {
        if size > self.meter.ordinary_size { self.allow_bulk(size) } else { Some(()) }
    }

    #[cold]
    fn allow_bulk(&mut self, size: usize) -> Option<()> {
        self.meter.allow_length(size)?;
        self.meter.bulk_since_poll += size;
        if self.meter.bulk_since_poll >= BULK_INTERVAL {
            self.meter.bulk_since_poll = 0;
            self.poll();
        }
        (!self.is_halted()).then_some(())
    }

    /// Does `work` if it takes only a little time and space. If not, the run is as if it had not been tried.
    pub fn on_trial<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.is_halted() {
            return None;
        }
        let Meter { ordinary_size: size, work: done, .. } = self.meter;
        self.meter.resume_trial(Some(SuspendedTrial(
            Allowance { size, work: done, next_poll: done + TRIAL_WORK },
            None,
        )));
        let result = work(self);
        let SuspendedTrial(_, failure) = self.meter.suspend_trial()?;
        result.filter(|_| failure.is_none())
    }

    /// Counts one attempt to apply a funcon's rules; `None` once the run is halted.
    #[doc(hidden)]
    #[inline]
    pub fn work(&mut self) -> Option<()> {
        self.count_work(1)
    }

    /// The same for several attempts.
    #[doc(hidden)]
    #[inline]
    pub fn count_work(&mut self, attempts: u64) -> Option<()> {
        self.meter.work += attempts;
        if self.meter.work >= self.meter.next_poll {
            self.poll();
        }
        (!self.is_halted()).then_some(())
    }

    #[cold]
    fn poll(&mut self) {
        if self.meter.outside_trial.is_some() {
            return self.halt(Halt::Rewrites(self.meter.work));
        }
        self.meter.next_poll = self.meter.work + POLL_INTERVAL;
        if let Err(reason) = self.streams.io.poll() {
            self.halt(reason);
        }
        if let Some(limit) = self.meter.limits.memory
            && self.meter.memory.is_over(limit)
        {
            self.halt(Halt::Memory(limit));
        }
        // A long rewrite such as `n-of(100000, 0)` is no transition, so even a small limit leaves room.
        let Some(allowed) =
            self.meter.limits.steps.map(|steps| steps.saturating_mul(10).saturating_add(2_000_000))
        else {
            return;
        };
        if self.meter.work - self.meter.work_at_last_transition > allowed {
            self.halt(Halt::Rewrites(allowed));
        }
    }
}
