//! The form of specialised code: a graph of blocks of operations on registers, with tables beside it.
//!
//! `assemble` makes a [`Graph`] a [`Unit`], which `run` interprets and a back end lowers.

mod exits;
mod field;
mod ground_tests;
mod ids;
mod liveness;
mod op;
mod text;
mod verify;

pub use exits::{
    Applied, Exit, Handover, Leaving, Local, Locals, Position, Reason, RuleId, SignalOrigin, SignalRecipes,
    Status,
};
pub use field::Role;
pub use ground_tests::remove_ground_tests;
pub use ids::{
    ConstantId, ExitId, FinderId, Guard, HandoverId, Label, Operand, PositionId, RecipeId, Reg, SiteId,
    SourceId, Table, UnitId,
};
pub use liveness::{Live, Liveness, remove_dead_code};
pub use op::{Collection, Op, Order, State, Updated, View};
pub use text::text;
pub use verify::verify;

use crate::profile::Spot;
use crate::run::SiteCache;
use funcons_runtime::ir::{Entity, Id};
use funcons_runtime::term::{Finder, Skeleton, SlotKind};
use funcons_runtime::{Listeners, Term};

/// What a unit is specialised for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub term: Skeleton,
    /// Contexts of which something is known. Their slots are numbered along with the term's.
    pub contexts: Vec<(Entity, Skeleton)>,
    pub kinds: Vec<SlotKind>,
    /// Whether a sequence of computations is to be evaluated, as in a strict argument.
    pub spread: bool,
}

/// Where a unit takes the first value of a register from.
#[derive(Clone, Copy)]
pub enum Input {
    Slot(usize),
    Context(Entity),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Callee {
    /// The key is complete.
    Known,
    /// The key's slot with this number holds a computation to specialise on.
    Slot(usize),
    /// The key is complete, and its slot with this number holds the one argument of a recursion. It is
    /// specialised on a string there, such as a name to look up; for other values its results are kept.
    Value(usize),
    /// The generated code evaluates the term.
    Generic,
}

/// A place that calls.
pub struct Site {
    pub callee: Callee,
    pub key: Key,
    /// What goes in the key's slots.
    pub arguments: Vec<Operand>,
    /// Recipes for the contextual entities, which are only filled if the callee needs them.
    pub contexts: Vec<(Entity, Skeleton)>,
    /// The contexts that are not passed, since the callee is predicted to be sealed against them.
    pub withheld: Vec<Entity>,
    /// The slots that are not passed, since the callee is predicted not to read them.
    pub unneeded: Vec<usize>,
    /// What the frames around the call add to the machine's.
    pub listeners: Listeners,
    pub tail: Option<LastFrames>,
    pub spot: Spot,
    /// A callee with fewer operations would be unfolded here, if it were known.
    pub room: usize,
    /// Whether its callee is known, and would be unfolded in the unit's successor.
    pub is_put_off: bool,
    pub position: Position,
    /// The number of the caller's registers that the call must leave alone.
    pub kept: usize,
    pub cache: SiteCache,
}

/// The frames around a call, if all that is left to do is to leave them.
#[derive(Clone, Default)]
pub struct LastFrames {
    /// The contexts that they set.
    pub contexts: Vec<Entity>,
    /// The funcon of those that handle signals.
    pub handler: Option<Id>,
}

/// What operations refer to.
#[derive(Default)]
pub struct Tables {
    pub constants: Table<ConstantId, Term>,
    /// Their slots are registers.
    pub recipes: Table<RecipeId, Skeleton>,
    pub sites: Table<SiteId, Site>,
    pub exits: Table<ExitId, Exit>,
    pub handovers: Table<HandoverId, Handover>,
    pub positions: Table<PositionId, Position>,
    pub finders: Table<FinderId, Finder>,
    pub inputs: Vec<(Input, Reg)>,
    /// The contextual entities whose outer values cannot affect the unit, if its term is transparent.
    pub sealed: Option<Vec<Entity>>,
    /// A handler that makes no difference around its term.
    pub spared_handler: Option<Id>,
}

/// The rule that an operation comes from, and where that was applied.
pub type Source = (Option<RuleId>, Position);

#[derive(Default)]
pub struct Graph {
    pub blocks: Table<Label, Vec<Op>>,
    pub tables: Tables,
    /// How many registers and guards there are.
    pub registers: usize,
    pub guards: usize,
    /// A measure of the time that unfolding has taken.
    pub fuel_used: usize,
    pub sources: Table<SourceId, Source>,
}

impl Graph {
    pub const ENTRY: Label = Label::new(0);

    /// Whether the block only leaves, with the sequences that it has to hand over.
    pub fn is_exit(&self, block: Label) -> bool {
        matches!(&self.blocks[block][..], [tails @ .., Op::Exit { .. }] if tails.iter().all(|op| matches!(op, Op::Tail { .. })))
    }

    /// The reachable blocks, each after those that it leads to, loops apart.
    pub fn successors_first(&self) -> Vec<Label> {
        let (mut order, mut seen) = (Vec::new(), Table::<Label, _>::filled(self.blocks.len(), false));
        let mut pending = vec![(Graph::ENTRY, false)];
        while let Some((block, finished)) = pending.pop() {
            if finished {
                order.push(block);
            } else if !std::mem::replace(&mut seen[block], true) {
                pending.push((block, true));
                self.blocks[block].iter().for_each(|op| op.targets(|target| pending.push((target, false))));
            }
        }
        order
    }
}

/// A graph laid out in a row, with its registers shared.
pub struct Unit {
    pub id: UnitId,
    pub key: Key,
    pub history: crate::run::History,
    /// The registers of the graph that each exit and each handover reads.
    pub(crate) handed_over: liveness::HandedOver,
    pub ops: Table<Label, Op>,
    /// For each operation, if the graph has any.
    pub sources: Vec<Option<Source>>,
    pub tables: Tables,
    /// The number of registers.
    pub size: usize,
    /// Where each of the graph's registers has been put. The symbols of handovers are not renamed.
    pub placement: Table<Reg, Reg>,
    /// Its results, if it has been found to be a function of one value.
    pub memo: std::cell::OnceCell<std::rc::Rc<crate::run::Memo>>,
}
