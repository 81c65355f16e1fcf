//! What the interpreter has seen a unit do, so that only that is unfolded again and compiled.

use crate::ir::{Label, Op, Reg, Role};
use crate::profile::{Generation, Spot};
use funcons_runtime::Term;
use funcons_runtime::term::Items;
use funcons_runtime::term::layout::Tag;
use std::cell::{Cell, RefCell};

/// What one operation has been given. None of it proves anything.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seen(u32);

impl Seen {
    const RAN: u32 = 1 << 16;
    const UNLOCATED: u32 = 1 << 17;
    const LOADED_MAP: u32 = 1 << 18;
    const ARRAY: u32 = 1 << 19;

    pub fn has_run(self) -> bool {
        self.0 != 0
    }

    /// The tags of its first operand, if that is a register.
    pub fn tags(self) -> u32 {
        self.0 & (Seen::RAN - 1)
    }

    /// Whether that has been a row whose items are not side by side.
    pub fn unlocated(self) -> bool {
        self.0 & Seen::UNLOCATED != 0
    }

    /// Whether it has been a run of variables. That does not count as `unlocated`.
    pub fn array(self) -> bool {
        self.0 & Seen::ARRAY != 0
    }

    pub fn loaded_map(self) -> bool {
        self.0 & Seen::LOADED_MAP != 0
    }
}

#[derive(Default)]
pub struct History {
    /// For each operation, with its first operand.
    seen: Vec<(Cell<Seen>, Option<Reg>)>,
    pub(crate) is_watched: Cell<bool>,
    /// How many operations have been interpreted, and how many make it worth asking the back end.
    pub work: Cell<u64>,
    pub due: Cell<u64>,
    /// The address of its machine code, or zero.
    pub code: Cell<usize>,
    /// Whether it is yet to be asked if unfolding it again would pay.
    pub(crate) is_ripening: Cell<bool>,
    /// The rules that are not known to have applied, by the position that would show it, ascending.
    pub(crate) unapplied: RefCell<Vec<(Label, Spot)>>,
    /// What `work` was when the profile last looked.
    pub(crate) harvested: Cell<u64>,
    /// Whether its key is to get another unit. The calls that are under way go on.
    pub is_retired: Cell<bool>,
    /// Its own, or once it is retired that of its successor.
    pub(crate) generation: Cell<Generation>,
    /// How many more exits that the profile has not foreseen cost less than a successor.
    pub(crate) exits_left: Cell<usize>,
    /// Whether a memo rests on what its operations do.
    pub(crate) is_relied_on: Cell<bool>,
}

impl History {
    pub fn new(ops: &[Op], rules: Vec<(Label, Spot)>) -> History {
        let subject = |op: &Op| {
            let mut first = None;
            op.visit(|_, role| {
                if let Role::Operand(operand) = role {
                    first.get_or_insert(*operand);
                }
            });
            (Cell::default(), first.and_then(|operand| operand.reg()))
        };
        History {
            seen: ops.iter().map(subject).collect(),
            is_watched: Cell::new(true),
            unapplied: RefCell::new(rules),
            ..History::default()
        }
    }

    #[inline(always)]
    pub(super) fn note(&self, position: usize, registers: &[Term]) {
        let (seen, subject) = &self.seen[position];
        let given = subject.map(|reg| &registers[reg.index()]);
        seen.set(Seen(seen.get().0 | given.map_or(Seen::RAN, |term| term.tag().bit())));
        // Seeing through this, the compiler makes one indirect jump of both tests.
        if let Some(Term::Data(row) | Term::Seq(row)) = std::hint::black_box(given)
            && !row.is_located()
        {
            let is_array = matches!(row.items, Items::Run { first: Term::Packed(_), counts: true, .. });
            seen.set(Seen(seen.get().0 | if is_array { Seen::ARRAY } else { Seen::UNLOCATED }));
        }
        self.work.set(self.work.get() + 1);
    }

    #[inline(always)]
    pub(super) fn note_loaded(&self, position: usize, value: &Term) {
        if value.tag() == Tag::Map {
            self.seen[position].0.update(|seen| Seen(seen.0 | Seen::LOADED_MAP));
        }
    }

    #[inline(always)]
    pub(super) fn is_hot(&self) -> bool {
        self.is_watched.get() && (self.code.get() != 0 || self.work.get() >= self.due.get())
    }

    /// Has the next call go by way of the interpreter, if that would offer the unit to the back end again.
    pub fn withdraw_code_if_due(&self) {
        if self.is_watched.get() && self.work.get() >= self.due.get() {
            self.code.set(0);
        }
    }

    /// How many of the operations have run.
    pub fn size(&self) -> u64 {
        self.seen.iter().filter(|(seen, _)| seen.get().has_run()).count() as u64
    }

    pub fn seen(&self) -> Vec<Seen> {
        self.seen.iter().map(|(seen, _)| seen.get()).collect()
    }
}
