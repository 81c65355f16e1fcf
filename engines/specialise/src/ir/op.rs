//! The operations. Each is declared once, with its fields and its effects, and all else asks that.
//!
//! An operation either goes to one of its labels, or sets its register and goes on.

use super::field::{Field, Role};
use super::ids::{
    ExitId, FinderId, Guard, HandoverId, Label, Operand, PositionId, RecipeId, Reg, SiteId, SourceId,
};
use crate::profile::Spot;
use funcons_runtime::Place;
use funcons_runtime::ir::{Entity, Id};
use funcons_runtime::types::TypeId;

bitflags::bitflags! {
    /// What there is to read or write, beside registers.
    #[derive(Clone, Copy, PartialEq, Eq, Debug)]
    pub struct State: u8 {
        /// The entries of the map or set in the operation's entity. This needs its kind to be certain.
        const ENTRIES = 1;
        /// All that an entity holds, which may be of any kind.
        const ENTITY = 2;
        /// The signals and the residual of the last call.
        const CALLEE = 4;
        /// Which signals the terms around the unit respond to.
        const LISTENERS = 8;
        /// Output, the count of transitions and the trail.
        const WORLD = 16;
    }
}

#[derive(Clone, Copy)]
pub struct Effects {
    pub reads: State,
    pub writes: State,
}

/// Whether an operation is about a sequence of terms, or about the fields of a value.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum View {
    Terms,
    Fields,
}

/// What a mutable entity holds, when its entries are read and written in place.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Collection {
    Map,
    Set,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Order {
    Less,
    AtMost,
    Equal,
}

/// A register that is read and then written.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Updated(pub Reg);

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $ty:ty),* } reads($($reads:ident)*) writes($($writes:ident)*);)*) => {
        #[derive(Clone, Copy, PartialEq, Debug)]
        pub enum Op { $($(#[$doc])* $name { $($field: $ty),* },)* }

        impl Op {
            pub fn name(&self) -> &'static str { match self { $(Op::$name { .. } => stringify!($name),)* } }

            pub fn effects(&self) -> Effects {
                match self {
                    $(Op::$name { .. } => Effects {
                        reads: State::empty()$(.union(State::$reads))*,
                        writes: State::empty()$(.union(State::$writes))*,
                    },)*
                }
            }

            /// Calls `visit` with the name and the role of each field.
            #[inline]
            pub fn visit_mut(&mut self, mut visit: impl FnMut(&'static str, Role)) {
                match self { $(Op::$name { $($field),* } => { $(visit(stringify!($field), $field.role());)* })* }
            }
        }
    };
}

operations! {
    Move { dst: Reg, from: Operand } reads() writes();
    Build { dst: Reg, recipe: RecipeId } reads() writes();
    /// The value whose fields are these two values.
    Pair { dst: Reg, head: Id, first: Operand, second: Operand } reads() writes();
    Append { to: Updated, more: Operand } reads() writes();
    /// The term at an index that is known to be there.
    Item { dst: Reg, view: View, of: Operand, index: u32 } reads() writes();
    ItemFromBack { dst: Reg, view: View, of: Operand, index: u32 } reads() writes();
    /// The term at the index `number - first`.
    Select { dst: Reg, view: View, of: Operand, number: Operand, first: u32, outside: Label } reads() writes();
    Length { dst: Reg, view: View, of: Operand, less: u32 } reads() writes();
    /// The last `left` terms, of which there are that many; and the one at an index among them.
    Tail { dst: Reg, of: Operand, left: Operand } reads() writes();
    TailItem { dst: Reg, of: Operand, left: Operand, index: u32 } reads() writes();
    /// The difference of two counts of terms.
    Lessen { dst: Reg, count: Operand, by: Operand } reads() writes();
    /// What an instance has in one of the so many slots of its template.
    Captured { dst: Reg, of: Operand, index: u32, slots: u32 } reads() writes();
    /// The name of a value's constructor.
    Name { dst: Reg, of: Operand } reads() writes();

    // These are stuck unless both operands are integers. A divisor is not zero.
    Add { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    Subtract { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    Multiply { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    Divide { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    Modulo { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    IsLess { left: Operand, right: Operand, no: Label, stuck: Label } reads() writes();
    IsAtMost { left: Operand, right: Operand, no: Label, stuck: Label } reads() writes();

    // These are stuck unless the operands are `binary64`.
    AddDoubles { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    SubtractDoubles { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    MultiplyDoubles { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    DivideDoubles { dst: Reg, left: Operand, right: Operand, stuck: Label } reads() writes();
    CompareDoubles { order: Order, left: Operand, right: Operand, no: Label, stuck: Label } reads() writes();

    IsDouble { value: Operand, no: Label } reads() writes();
    IsEqual { left: Operand, right: Operand, no: Label } reads() writes();
    IsConstant { value: Operand, head: Id, no: Label } reads() writes();
    HasConstructor { value: Operand, head: Id, no: Label } reads() writes();
    /// Whether a value has a datatype's constructor with strict fields; stuck if it is constructed otherwise.
    IsAlgebraic { value: Operand, no: Label, stuck: Label } reads() writes();
    HasLength { view: View, of: Operand, length: u32, no: Label } reads() writes();
    HasAtLeast { view: View, of: Operand, length: u32, no: Label } reads() writes();
    IsInteger { value: Operand, no: Label } reads() writes();
    IsAtom { value: Operand, no: Label } reads() writes();
    IsMap { value: Operand, no: Label } reads() writes();
    IsGround { value: Operand, no: Label } reads() writes();
    HasType { values: Operand, ty: TypeId, no: Label } reads() writes();
    /// Whether it is the computation `like`, or an instance of the same template.
    IsCode { value: Operand, like: Operand, no: Label } reads() writes();
    HasTypeOf { values: Operand, ty: Operand, no: Label } reads() writes();

    /// The value for a ground key in a map.
    Find { dst: Reg, map: Operand, key: Operand, missing: Label, valueless: Label } reads() writes();
    /// The same for a constant key.
    FindKnown { dst: Reg, map: Operand, key: FinderId, missing: Label, valueless: Label } reads() writes();
    /// The map with a constant key mapped to a value.
    With { dst: Reg, map: Operand, key: FinderId, value: Operand } reads() writes();
    BuiltIn { dst: Reg, head: Id, first: Operand, second: Operand, stuck: Label } reads() writes();
    BuiltInOnSequence { dst: Reg, head: Id, arguments: Operand, stuck: Label } reads() writes();
    /// What the generated code rewrites a funcon to; stuck unless that is values.
    Rewrite { dst: Reg, head: Id, arguments: Operand, stuck: Label } reads() writes();

    // The first two are stuck unless the key is ground.
    Load { dst: Reg, entity: Entity, key: Operand, none: Label, stuck: Label } reads(ENTRIES) writes();
    Contains { entity: Entity, key: Operand, no: Label, stuck: Label } reads(ENTRIES) writes();
    /// Also the point at which variables are reclaimed.
    FreshAtom { dst: Reg, entity: Entity, stuck: Label } reads(ENTRIES) writes();
    Insert { entity: Entity, key: Operand, value: Operand } reads() writes(ENTRIES);
    /// Changes the map that an entry holds, as `With` does. `old` is that map, and is given up if nothing reads it later.
    InsertWith { entity: Entity, at: Operand, old: Operand, key: FinderId, value: Operand, old_is_dead: bool } reads(ENTRIES) writes(ENTRIES);
    /// Takes a fresh atom, whose entry the unit keeps to itself.
    Reserve { entity: Entity, atom: Operand } reads() writes(ENTRIES);
    /// Inserts such an entry after all. It is dead code if the atom is not read later.
    Publish { entity: Entity, atom: Operand, value: Operand } reads() writes(ENTRIES);
    Read { dst: Reg, entity: Entity } reads(ENTITY) writes();
    Write { entity: Entity, value: Operand } reads() writes(ENTITY);
    Output { entity: Entity, values: Operand } reads() writes(WORLD);
    /// Counts a transition, or halts at the limit.
    Tick { at: PositionId } reads(WORLD) writes(WORLD);

    /// Goes to `unsealed`, without calling, if the callee needs a context that the site withholds.
    Call { dst: Reg, site: SiteId, cut_short: Label, unsealed: Label } reads(ENTITY LISTENERS WORLD) writes(ENTITY CALLEE WORLD);
    /// The residual of a call that was cut short.
    Residual { dst: Reg, place: Place } reads(CALLEE) writes();
    /// Takes a signal, if it is all that a call was cut short by.
    TakeSignal { dst: Reg, signal: Entity, other: Label } reads(CALLEE) writes(CALLEE);
    IsWatched { signal: Entity, no: Label } reads(LISTENERS) writes();
    /// Leaves the trail of signals that the unit is about to handle itself.
    LeaveTrail { of: HandoverId, handler: Place } reads() writes(WORLD);

    // Guards go to an exit when a prediction is wrong. Only `unfold::guards` makes them.
    GuardKind { guard: Guard, entity: Entity, kind: Collection, wrong: Label } reads(ENTITY) writes();
    GuardAtomKeys { guard: Guard, entity: Entity, wrong: Label } reads(ENTRIES) writes();
    GuardSame { guard: Guard, value: Operand, expected: Operand, wrong: Label } reads() writes();
    /// `IsCode`, for the last of the callees that a site has had.
    GuardCode { guard: Guard, value: Operand, like: Operand, wrong: Label } reads() writes();
    GuardMissing { guard: Guard, map: Operand, key: FinderId, wrong: Label } reads() writes();
    /// `FreshAtom`, for an atom that no term can be holding.
    GuardNewAtom { guard: Guard, dst: Reg, entity: Entity, wrong: Label } reads(ENTRIES) writes();
    /// Leaves if the unit has been retired. Going on is always right too.
    IsCurrent { no: Label } reads() writes();
    /// Leaves at random.
    Stress { leave: Label } reads() writes();

    // Notes, which are left out of a unit.
    /// The code from here on depends on what a guard has shown.
    Assume { guard: Guard } reads() writes();
    /// The code from here on is for this rule and this part of the program.
    From { source: SourceId } reads() writes();
    /// A rule applies here.
    Applies { rule: Spot } reads() writes();

    // One of these ends each block.
    Jump { to: Label } reads() writes();
    /// Jumps back, which counts as work. So every loop can be halted.
    Loop { to: Label, at: PositionId } reads() writes();
    Return { values: Operand } reads() writes();
    Exit { exit: ExitId } reads(CALLEE) writes(CALLEE WORLD);

    // Pairs that `assemble` makes one. A graph has none of them.
    /// `HasConstructor` and `Item`.
    Open { dst: Reg, value: Operand, head: Id, index: u32, no: Label } reads() writes();
    /// `GuardNewAtom`, `Insert` into a set and `Reserve`.
    Allocate { dst: Reg, entity: Entity, set: Entity, wrong: Label } reads(ENTRIES) writes(ENTRIES);
    /// `Contains` and `Insert`.
    Update { entity: Entity, key: Operand, value: Operand, no: Label, stuck: Label } reads(ENTRIES) writes(ENTRIES);
}

const _: () = assert!(size_of::<Op>() <= 32);

impl Op {
    #[inline]
    pub fn visit(&self, visit: impl FnMut(&'static str, Role)) {
        let mut copy = *self;
        copy.visit_mut(visit);
    }

    /// Calls `visit` with each label that it may go to.
    #[inline]
    pub fn targets(&self, mut visit: impl FnMut(Label)) {
        self.visit(|_, role| {
            if let Role::Target(label) = role {
                visit(*label)
            }
        });
    }

    /// In a unit, where it is at `position`: the positions that it may lead to, with the next one last.
    #[inline]
    pub fn successors(&self, position: usize, mut visit: impl FnMut(usize)) {
        self.targets(|label| visit(label.index()));
        if !self.ends_block() {
            visit(position + 1);
        }
    }

    /// The register that it sets.
    #[inline]
    pub fn result(&self) -> Option<Reg> {
        let mut result = None;
        self.visit(|_, role| {
            if let Role::Result(reg) | Role::Updated(reg) = role {
                result = Some(*reg)
            }
        });
        result
    }

    /// Whether it changes nothing but a register, and always goes on.
    #[inline]
    pub fn is_quiet(&self) -> bool {
        self.always_goes_on() && self.effects().writes.is_empty()
    }

    #[inline]
    pub fn always_goes_on(&self) -> bool {
        let mut goes_on = !self.ends_block();
        self.targets(|_| goes_on = false);
        goes_on
    }

    pub fn ends_block(&self) -> bool {
        matches!(self, Op::Jump { .. } | Op::Loop { .. } | Op::Return { .. } | Op::Exit { .. })
    }

    pub fn is_note(&self) -> bool {
        matches!(self, Op::Assume { .. } | Op::From { .. } | Op::Applies { .. })
    }
}
