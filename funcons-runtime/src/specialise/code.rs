//! Specialised code: operations on registers, and the tables that they refer to.

use super::symbol::{Frames, Reg, Symbol};
use crate::Term;
use crate::ir::Entity;
use crate::term::{Map, Skeleton, SlotKind};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A register, or from `FIRST_CONSTANT` on a constant.
pub type Operand = u32;
pub const FIRST_CONSTANT: Operand = 1 << 30;
/// For a field that an operation does not use.
pub const NONE: u32 = u32::MAX;

/// What an operation does. Unless it jumps to `fail` or `stuck`, it sets `dst` and goes on.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Code {
    Move,
    /// Fills recipe `data`.
    Build,
    /// The value with constructor `data` and the fields `a` and `b`.
    Pair,
    /// Adds the sequence `a` at the end of `dst`.
    Append,
    /// The term at index `data` from the front, or from the back, of the sequence `a`.
    Item,
    ItemFromBack,
    /// The term of `a` at the integer `b` less `data`; fails if there is none.
    Select,
    /// The length of `a` less `data`.
    Length,
    /// The name of the constructor of `a`.
    Name,

    /// These are stuck unless both operands are integers. A divisor is not zero.
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Less,
    LessOrEqual,

    Equal,
    Identical,
    /// Notes that the prediction `data` about the key `a` is wrong.
    Mispredicted,
    /// `a` is the constant `data`.
    IsConstant,
    /// `a` has the constructor `data`.
    HasConstructor,
    /// The same, and gives its field at index `b`.
    Open,
    /// `a` has a datatype's constructor; stuck if it is constructed in another way.
    IsAlgebraic,
    /// The length of `a` is `data`; or is at least that.
    HasLength,
    HasAtLeast,
    IsInteger,
    IsAtom,
    IsMap,
    IsGround,
    /// `a` has the type with id `data`; or the type `b`.
    HasType,
    HasTypeOf,

    /// The value for the ground key `b` in the map `a`, by way of cache `data`. Fails if the key is
    /// missing, and is stuck if it has no value.
    Find,
    /// Applies the built-in with id `data` to `a` and `b`, or to the sequence `a`.
    BuiltIn,
    BuiltInOnSequence,
    /// What the funcon with id `data` rewrites to with the arguments `a`; stuck unless that is values.
    Rewrite,

    /// These work on the entity `data`. The first five are stuck unless it holds a map or a set.
    Load,
    Contains,
    FreshAtom,
    IsKeyedByAtoms,
    IsCollection,
    Insert,
    /// Inserts, but fails unless the key is there already.
    Update,
    Read,
    Write,
    Output,
    /// Takes the signal `data`, if it is all that a call was cut short by.
    TakeSignal,
    /// The residual of a call that was cut short.
    Residual,
    /// Goes on if something responds to the signal `data`.
    IsWatched,
    /// Counts a transition; stuck at the limit.
    Tick,

    /// Calls by site `data`. Fails if the callee is cut short.
    Call,
    /// These go to `fail`. A loop counts as work.
    Jump,
    Loop,
    Return,
    /// Leaves by exit `data`.
    Exit,
}

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub struct Op {
    pub code: Code,
    /// Whether "the sequence `a`" is the fields of `a`.
    pub fields: bool,
    pub dst: Reg,
    pub a: Operand,
    pub b: Operand,
    pub data: u32,
    /// Blocks while code is being built, and then positions.
    pub fail: u32,
    pub stuck: u32,
}

impl Op {
    pub fn new(code: Code) -> Op {
        Op { code, fields: false, dst: NONE, a: NONE, b: NONE, data: NONE, fail: NONE, stuck: NONE }
    }

    pub fn on(code: Code, a: Operand) -> Op {
        Op { a, ..Op::new(code) }
    }

    pub fn binary(code: Code, a: Operand, b: Operand) -> Op {
        Op { a, b, ..Op::new(code) }
    }

    pub fn with(self, data: usize) -> Op {
        Op { data: data as u32, ..self }
    }

    /// Whether all that it does is set `dst`.
    pub fn is_pure(&self) -> bool {
        use Code::*;
        matches!(
            self.code,
            Move | Build | Pair | Append | Item | ItemFromBack | Length | Name | Read | Residual
        )
    }

    pub fn targets(&self) -> impl Iterator<Item = usize> {
        [self.fail, self.stuck].into_iter().filter(|target| *target != NONE).map(|target| target as usize)
    }
}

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
    /// Recipes for all the contextual entities, which are only filled if the callee needs them.
    pub contexts: Vec<(Entity, Skeleton)>,
    /// The signals that the frames around the call respond to, apart from those always watched; and resume.
    pub watched: u64,
    pub resumed: u64,
    /// If nothing is left to do after the call but leave these contexts.
    pub tail: Option<Vec<Entity>>,
    /// The number of the caller's registers that the call must leave alone.
    pub kept: usize,
    /// How often a callee was evaluated without a unit.
    pub heat: Cell<u8>,
    pub memo: super::run::Memo,
    /// The address of the last callee, and its target.
    pub last: Cell<(usize, Target)>,
    /// By address. Each keeps its callee alive, so that the address is not reused.
    pub targets: RefCell<BTreeMap<usize, (Target, Term)>>,
}

#[derive(Clone, Copy, Default)]
pub struct Target {
    pub unit: u32,
    /// Whether the callee can take the place of the caller.
    pub replaces: bool,
}

/// A way out of a unit other than with values.
#[derive(Clone)]
pub struct Exit {
    pub cause: Cause,
    /// Recipes for the signals.
    pub signals: Vec<(Entity, Skeleton)>,
    pub frames: Frames,
    /// What is inside the innermost frame.
    pub residual: Vec<Symbol>,
    /// The recipe for the whole residual, made when it is first wanted.
    pub recipe: OnceCell<Skeleton>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The generated code has to take over.
    Blocked,
    /// A transition emitted the exit's signals, and the frames here let them through.
    Signalled,
    /// The same, but the generated code has to apply the rules of the frames that respond.
    Unwinding,
    /// A call was cut short, by something that no frame here was specialised for.
    Call,
}

/// The last map that a lookup saw, and what it found for its constant key.
pub type LookupCache = RefCell<Option<(Rc<Map>, Option<Term>)>>;

#[derive(Default)]
pub struct Unit {
    pub ops: Vec<Op>,
    pub constants: Vec<Term>,
    pub recipes: Vec<Skeleton>,
    pub sites: Vec<Site>,
    pub exits: Vec<Exit>,
    pub caches: Vec<LookupCache>,
    pub inputs: Vec<(Input, Reg)>,
    /// The number of registers.
    pub size: usize,
    /// Where each of the registers in the symbols of exits has been put.
    pub placement: Vec<Reg>,
    /// The contextual entities whose outer values cannot affect it, if it is transparent.
    pub sealed: Option<Vec<Entity>>,
}

/// A unit whose operations are still in blocks, each ending in a jump, a return or an exit.
#[derive(Default)]
pub struct Draft {
    pub unit: Unit,
    pub blocks: Vec<Vec<Op>>,
    pub registers: usize,
}
