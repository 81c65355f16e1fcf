//! The ways out of a unit other than with values: why, and what the generated code is handed.

use super::ids::{HandoverId, Reg};
use crate::predictions::Prediction;
use crate::profile::Spot;
use crate::symbol::{Frames, Symbol, outwards};
use funcons_runtime::ir::{Entity, Id, Rule};
use funcons_runtime::term::Skeleton;
use funcons_runtime::{Library, Machine, Place};
use std::cell::OnceCell;
use std::rc::Rc;

pub struct Exit {
    pub reason: Reason,
    /// The rule that was being unfolded.
    pub rule: Option<RuleId>,
    pub handover: HandoverId,
    pub locals: Locals,
    /// Those that the handover can reach, which have to be put in their entities.
    pub reachable_locals: OnceCell<Vec<Local>>,
    pub local_recipes: OnceCell<Vec<Skeleton>>,
}

impl Exit {
    pub fn new(reason: Reason, rule: Option<RuleId>, handover: HandoverId, locals: Locals) -> Exit {
        Exit {
            reason,
            rule,
            handover,
            locals,
            reachable_locals: OnceCell::new(),
            local_recipes: OnceCell::new(),
        }
    }

    /// Whether it is the way of a signal, and so teaches nothing about the unit.
    pub fn only_signals(&self) -> bool {
        matches!(self.reason, Reason::Signal | Reason::CalleeLeft)
    }
}

/// An entry of an entity whose key the unit has made.
#[derive(Clone)]
pub struct Local {
    pub entity: Entity,
    pub atom: Reg,
    /// Where the program makes it.
    pub place: Place,
    pub status: Status,
}

#[derive(Clone)]
pub enum Status {
    /// The atom is fresh, and has no entry yet.
    Fresh,
    /// The entry has this value or `( )`, but is not in the entity. Nothing outside the unit's symbols has the atom.
    Private(Symbol),
    /// The entry, if there is one, is in the entity.
    Published,
}

/// In ascending order of their registers.
pub type Locals = Rc<Vec<Local>>;

#[derive(Clone, PartialEq)]
pub enum Reason {
    /// A transition has signals that no rule in the unit stops.
    Signal,
    /// A call has ended by one of its own exits.
    CalleeLeft,
    NoRuleApplies,
    /// A built-in is not defined for its arguments.
    BuiltInStuck,
    /// A term in a condition does not rewrite to values.
    NotValues,
    /// There are several values, or none, where the code is for one.
    NotOneTerm,
    WrongArity,
    KeyNotGround,
    NotAMap,
    KeysNotAtoms,
    /// The rule that sets a congruence's contexts does not apply.
    ContextsNotSet,
    /// A value that is taken apart as a datatype's has lazy fields, or no declared constructor.
    UnusualConstructor,
    /// A value has other fields than its constructor declares.
    IllFormed,
    /// Whether a handler applies could not be worked out in advance.
    HandlerUndecided,
    /// Computations are to be spliced into the arguments of a funcon.
    Splice,
    TooLarge,
    Mispredicted(Prediction),
    /// A rule applies that never has here, or a site has a callee that it never had, in this register.
    UnforeseenRule(Spot),
    UnforeseenCallee(Spot, Reg),
    /// The unit is a loop, which is to go on in its successor.
    Retired,
    Stress,
}

impl Reason {
    pub fn name(&self) -> &'static str {
        match self {
            Reason::Signal => "signal",
            Reason::CalleeLeft => "callee-left",
            Reason::NoRuleApplies => "no-rule-applies",
            Reason::BuiltInStuck => "built-in-stuck",
            Reason::NotValues => "not-values",
            Reason::NotOneTerm => "not-one-term",
            Reason::WrongArity => "wrong-arity",
            Reason::KeyNotGround => "key-not-ground",
            Reason::NotAMap => "not-a-map",
            Reason::KeysNotAtoms => "keys-not-atoms",
            Reason::ContextsNotSet => "contexts-not-set",
            Reason::UnusualConstructor => "unusual-constructor",
            Reason::IllFormed => "ill-formed",
            Reason::HandlerUndecided => "handler-undecided",
            Reason::Splice => "splice",
            Reason::TooLarge => "too-large",
            Reason::Mispredicted(Prediction::Kind(_)) => "entity-changed-kind",
            Reason::Mispredicted(Prediction::Kept(_)) => "code-replaced",
            Reason::Mispredicted(Prediction::Unhidden(_)) => "key-hidden",
            Reason::Mispredicted(Prediction::KeptMap(_)) => "map-replaced",
            Reason::Mispredicted(Prediction::KeptEntry(_)) => "entry-replaced",
            Reason::Mispredicted(Prediction::NewAtoms(_)) => "atom-used-again",
            Reason::Mispredicted(Prediction::Sealed(_)) => "callee-needs-contexts",
            Reason::Mispredicted(Prediction::Chain(..)) => "chain-longer",
            Reason::Mispredicted(Prediction::Text(_)) => "not-a-string",
            Reason::UnforeseenRule(_) => "unforeseen-rule",
            Reason::UnforeseenCallee(..) => "unforeseen-callee",
            Reason::Retired => "retired",
            Reason::Stress => "stress",
        }
    }
}

/// A funcon, and an index among its `rules`.
#[derive(Clone, Copy, PartialEq, Hash)]
pub struct RuleId(pub Id, pub usize);

impl RuleId {
    pub fn rule(self, library: &Library) -> &Rule {
        let declaration = library.declaration(self.0);
        declaration
            .rewrites
            .get(self.1)
            .unwrap_or_else(|| &declaration.transitions[self.1 - declaration.rewrites.len()])
    }

    pub fn place(self, library: &Library) -> String {
        let origin = &self.rule(library).origin;
        format!(
            "{} at {}:{}",
            library.declaration(self.0).name,
            origin.file.trim_start_matches("../"),
            origin.line
        )
    }
}

/// Where in the unit's term evaluation has got to.
#[derive(Clone)]
pub struct Position {
    pub place: Place,
    pub frames: Frames,
    places: OnceCell<Rc<[Place]>>,
}

impl Position {
    pub fn new(place: Place, frames: &Frames) -> Position {
        Position { place, frames: frames.clone(), places: OnceCell::new() }
    }

    /// The same, without the places of `outer`, which is around it.
    pub fn within(&self, outer: &Position) -> Position {
        let own = self.places().len().saturating_sub(outer.places().len());
        Position { places: OnceCell::from(Rc::from(&self.places()[..own])), ..self.clone() }
    }

    /// The places around it, innermost first.
    #[inline]
    pub fn places(&self) -> &Rc<[Place]> {
        self.places.get_or_init(|| {
            let all = [self.place].into_iter().chain(outwards(&self.frames).map(|frame| frame.place));
            all.filter(|place| !place.is_none()).collect()
        })
    }
}

/// A funcon of the program with the arguments that a rule was applied to; see `funcons_runtime::Cause`.
pub struct Applied {
    pub place: Place,
    pub head: Id,
    pub arguments: Symbol,
    /// An earlier one that may have given no value, if this one may lack an argument.
    pub valueless: Option<Rc<Applied>>,
}

/// The state that the rules would have had at some point of a unit.
#[derive(Clone)]
pub struct Handover {
    pub how: Leaving,
    pub position: Position,
    /// What is inside the innermost frame.
    pub residual: Vec<Symbol>,
    pub signals: Vec<(Entity, Symbol)>,
    pub origin: SignalOrigin,
    /// These are made when they are first wanted.
    pub signal_recipes: OnceCell<SignalRecipes>,
    pub residual_recipe: OnceCell<Skeleton>,
}

#[derive(Clone)]
pub enum SignalOrigin {
    Callee,
    Here(Option<Rc<Applied>>),
}

#[derive(Clone)]
pub struct SignalRecipes {
    pub values: Vec<(Entity, Skeleton)>,
    /// For the arguments of the application that led to them, and of the one before it.
    pub cause: Vec<(Place, Id, Skeleton)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Leaving {
    /// The generated code has to take over.
    Blocked,
    /// A transition emitted the signals, and the frames here let them through.
    Signalled,
    /// The same, but the generated code has to apply the rules of the frames that respond.
    Unwinding,
    /// A call was cut short. The generated code applies the rules of the frames if one of these signals did it.
    AfterCall { handled: u64 },
}

impl Handover {
    pub fn new(how: Leaving, position: Position, residual: Vec<Symbol>) -> Handover {
        Handover {
            how,
            position,
            residual,
            signals: Vec::new(),
            origin: SignalOrigin::Callee,
            signal_recipes: OnceCell::new(),
            residual_recipe: OnceCell::new(),
        }
    }

    /// Whether the generated code has to apply the rules of frames that respond to the signals.
    #[inline]
    pub fn unwinds(&self, machine: &Machine) -> bool {
        match self.how {
            Leaving::Blocked | Leaving::Signalled => false,
            Leaving::Unwinding => true,
            Leaving::AfterCall { handled } => machine.signals.any_in(handled),
        }
    }

    /// The application that led to the signals, and the one that may have left it short of an argument.
    pub fn cause(&self) -> impl Iterator<Item = &Rc<Applied>> {
        let latest = if let SignalOrigin::Here(latest) = &self.origin { latest.as_ref() } else { None };
        latest.into_iter().chain(latest.and_then(|latest| latest.valueless.as_ref()))
    }
}
