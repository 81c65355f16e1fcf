//! Unfolds a term: applies rules to it as the machine would, to symbols instead of values.
//!
//! Evaluation follows every way that the unknown values may lead. Each way is a [`Path`], with the
//! block of code that it has reached and what it has found out; paths are joined again where they
//! go on with the same term.

mod built_ins;
mod calls;
mod conditions;
mod effects;
mod emit;
mod equality;
mod evaluate;
mod facts;
mod join;
mod lookups;
mod maps;
mod matching;
mod premise;
mod recursion;
mod rules;
mod signals;
mod type_tests;

use super::code::{Cause, Code, Draft, Exit, Input, Key, Op};
use super::symbol::{Frame, Frames, Symbol};
use crate::ir::{Entity, EntityKind, Expr, Id};
use crate::term::{Form, Skeleton, SlotKind};
use crate::{Library, Machine, Term, known};
use facts::Facts;
use std::cell::{Cell, OnceCell};
use std::collections::HashSet;
use std::rc::Rc;

/// How many funcons and arguments one unit unfolds. What is left goes into units of its own.
const FUEL: usize = 40_000;

struct Unfolder<'m, 'a> {
    machine: &'m mut Machine<'a>,
    library: &'a Library,
    draft: Draft,
    fuel: usize,
    /// The transitions with signals that are on their way out through the frames.
    signalled: Vec<(State, Rc<signals::Emission>)>,
    /// The addresses of the parts of the program that are being unfolded.
    open_terms: HashSet<usize>,
    /// How often a whole path has been handed back to the generated code.
    abandoned_paths: usize,
}

/// The end of a path so far. Only one path may add to a block.
struct State {
    block: usize,
    facts: Facts,
}

struct Path {
    state: State,
    terms: Vec<Symbol>,
}

/// What is around the term being unfolded.
#[derive(Clone)]
struct Around {
    frames: Frames,
    depth: usize,
    /// How many known closures are being unfolded.
    closures: usize,
    /// By entity: a context, or the signal that a premise supplies.
    contexts: Rc<Vec<Symbol>>,
    /// Whether a sequence of computations is evaluated here, rather than spliced into the frame.
    spread: bool,
    /// In a rule's conditions, where only rewriting can happen: the way out for the whole rule.
    condition: Option<Rc<Escape>>,
    recursion: Option<Rc<recursion::Occurrence>>,
}

/// An exit that is only added to the unit if something jumps to it.
struct Escape {
    exit: Exit,
    block: Cell<Option<usize>>,
}

impl Escape {
    fn new(
        cause: Cause,
        signals: Vec<(Entity, Skeleton)>,
        frames: &Frames,
        residual: Vec<Symbol>,
    ) -> Rc<Escape> {
        let exit = Exit { cause, signals, frames: frames.clone(), residual, recipe: OnceCell::new() };
        Rc::new(Escape { exit, block: Cell::new(None) })
    }
}

impl Around {
    /// The way to hand `terms` back to the generated code, or in a condition the term of the rule.
    fn escape(&self, terms: impl FnOnce() -> Vec<Symbol>) -> Rc<Escape> {
        self.condition
            .clone()
            .unwrap_or_else(|| Escape::new(Cause::Blocked, Vec::new(), &self.frames, terms()))
    }

    fn escape_at(&self, head: Id, arguments: &[Symbol]) -> Rc<Escape> {
        self.escape(|| vec![Symbol::node(Form::App(head), arguments.to_vec())])
    }

    fn inside(&self, head: Option<Id>, before: &[Symbol], after: &[Symbol], focused: bool) -> Around {
        let frame = Frame {
            head,
            before: before.to_vec(),
            after: after.to_vec(),
            focused,
            outer: self.frames.clone(),
        };
        Around { frames: Some(Rc::new(frame)), depth: self.depth + 1, spread: !focused, ..self.clone() }
    }

    fn with_contexts(mut self, contexts: Vec<(Entity, Symbol)>) -> Around {
        contexts.into_iter().for_each(|(entity, value)| Rc::make_mut(&mut self.contexts)[entity.0] = value);
        self
    }
}

/// The code for the term and the contexts of `key`.
pub fn unfold(machine: &mut Machine, key: &Key) -> Draft {
    let library = machine.library;
    let mut unfolder = Unfolder {
        machine,
        library,
        draft: Draft::default(),
        fuel: FUEL,
        signalled: Vec::new(),
        open_terms: HashSet::new(),
        abandoned_paths: 0,
    };
    let state = State { block: unfolder.new_block(), facts: Facts::default() };
    let slots: Vec<Symbol> =
        key.kinds.iter().enumerate().map(|(slot, kind)| unfolder.input(Input::Slot(slot), *kind)).collect();
    let contexts =
        (0..library.entities().len()).map(|entity| unfolder.inherited(Entity(entity), key, &slots)).collect();
    let around = Around {
        frames: None,
        depth: 0,
        closures: 0,
        contexts: Rc::new(contexts),
        spread: key.spread,
        condition: None,
        recursion: None,
    };
    let term = Symbol::of_shape(&key.term, &slots);
    unfolder.draft.unit.sealed = term.sealed(library);
    for Path { mut state, terms } in unfolder.evaluate(state, term.spread(), &around) {
        let result = unfolder.operand(&mut state, &Symbol::sequence(&terms));
        unfolder.push(&state, Op::on(Code::Return, result));
    }
    for (state, emission) in std::mem::take(&mut unfolder.signalled) {
        let escape = unfolder.escape_with(&emission, Cause::Signalled);
        unfolder.leave(state, &escape);
    }
    unfolder.draft
}

impl Unfolder<'_, '_> {
    fn input(&mut self, input: Input, kind: SlotKind) -> Symbol {
        let reg = self.fresh();
        self.draft.unit.inputs.push((input, reg));
        Symbol::of_kind(kind, reg)
    }

    fn inherited(&mut self, entity: Entity, key: &Key, slots: &[Symbol]) -> Symbol {
        match key.contexts.iter().find(|(known, _)| *known == entity) {
            Some((_, shape)) => Symbol::of_shape(shape, slots),
            None if self.library.entity(entity).kind != EntityKind::Contextual => Symbol::Const(Term::Empty),
            None if self.holds_collection(entity) => self.input(Input::Context(entity), SlotKind::Value),
            None => self.input(Input::Context(entity), SlotKind::Values),
        }
    }

    /// Whether the entity is declared to hold exactly one value, and that is a map or a set.
    fn holds_collection(&self, entity: Entity) -> bool {
        !matches!(
            self.library.entity(entity).holds,
            Expr::Apply(known::OPTIONAL | known::STAR | known::PLUS | known::UNION, _)
        ) && matches!(self.machine.entities[entity.0], Term::Map(_) | Term::Set(_))
    }
}
