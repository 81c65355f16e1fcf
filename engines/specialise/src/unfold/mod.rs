//! Unfolds a term: applies rules to it as the machine would, to symbols instead of values.
//!
//! Evaluation follows every way that the unknown values may lead. Each way is a [`Path`], with the
//! block of code that it has reached and what it has found out; paths are joined again where they
//! go on with the same term.

mod built_ins;
mod calls;
mod chains;
mod conditions;
mod doubles;
mod effects;
mod emit;
mod equality;
mod escape;
mod evaluate;
mod facts;
mod guards;
mod inlining;
mod join;
mod locals;
mod lookups;
mod loop_locals;
mod maps;
mod matching;
mod premise;
mod recursion;
mod rules;
mod signals;
mod tail_calls;
mod tails;
mod type_tests;
mod typed_fields;

pub use loop_locals::Fate;

use crate::Specialiser;
use crate::ir::{Applied, Graph, Input, Key, Label, Leaving, Locals, Op, Position, Reason, RuleId};
use crate::profile::Generation;
use crate::symbol::{Frame, Frames, Symbol};
use crate::tuning::{FUEL, MOST_UNFOLDINGS};
use escape::Escape;
use facts::{Fact, Facts};
use funcons_runtime::ir::{Count, Entity, EntityKind, Id};
use funcons_runtime::observation::Holds;
use funcons_runtime::term::SlotKind;
use funcons_runtime::{Library, Machine, Place, Term};
use rustc_hash::FxHashSet;
use std::rc::Rc;

struct Unfolder<'m, 'a> {
    tier: &'m Specialiser,
    statics: guards::Statics<'m, 'a>,
    library: &'a Library,
    graph: Graph,
    fuel: usize,
    generation: Generation,
    /// The transitions with signals that are on their way out through the frames.
    signalled: Vec<(State, Rc<signals::Emission>)>,
    /// The addresses of the parts of the program that are being unfolded.
    open_terms: FxHashSet<usize>,
    /// How many edges lead to exits. Code may only be taken back if it has added none.
    ways_out: usize,
    /// The rule and the part of the program that are being unfolded.
    rule: Option<RuleId>,
    place: Place,
    frames: Frames,
    findings: loop_locals::LoopFindings,
    /// What is known of the registers that paths are being joined in.
    joined_types: Vec<(crate::ir::Reg, funcons_runtime::types::TypeId)>,
    any_map: Option<funcons_runtime::types::TypeId>,
}

/// The end of a path so far. Only one path may add to a block.
struct State {
    block: Label,
    facts: Facts,
    /// The last funcon of the program that a rule was applied to, and whether it may have given no value.
    latest: Option<(Rc<Applied>, bool)>,
    locals: Locals,
    tails: tails::Tails,
}

impl State {
    fn at(block: Label) -> State {
        State { block, facts: Facts::default(), latest: None, locals: Locals::default(), tails: None }
    }
}

struct Path {
    state: State,
    terms: Vec<Symbol>,
}

impl Path {
    fn put_between(&mut self, before: &[Symbol], after: &[Symbol]) {
        if !before.is_empty() || !after.is_empty() {
            let mut all = Vec::with_capacity(before.len() + self.terms.len() + after.len());
            all.extend_from_slice(before);
            all.append(&mut self.terms);
            all.extend_from_slice(after);
            self.terms = all;
        }
    }
}

/// `extend`, without an allocation for the first ones. There is mostly one path.
#[inline]
fn append<T>(all: &mut Vec<T>, mut more: Vec<T>) {
    if all.is_empty() { *all = more } else { all.append(&mut more) }
}

/// `flat_map`, likewise.
#[inline]
fn go_on<T, U>(paths: Vec<T>, mut next: impl FnMut(T) -> Vec<U>) -> Vec<U> {
    let mut all = Vec::new();
    paths.into_iter().for_each(|path| append(&mut all, next(path)));
    all
}

/// What is around the term being unfolded.
#[derive(Clone)]
struct Around {
    place: Place,
    /// The rule that has made the term, unless the program has it.
    within: Option<RuleId>,
    /// How many predicted callees it is in, since the last term that the program has.
    predicted: u8,
    frames: Frames,
    depth: usize,
    /// How many known closures are being unfolded.
    closures: usize,
    /// By entity: a context, or the signal that a premise supplies.
    contexts: Rc<Vec<Symbol>>,
    /// Whether a sequence of computations is evaluated here, rather than spliced into the frame.
    spread: bool,
    /// In a rule's conditions, where only rewriting can happen: the way out for the outermost rule.
    condition: Option<Rc<Escape>>,
    /// How many rules wait for their conditions.
    waiting_rules: usize,
    recursion: Option<Rc<recursion::Occurrence>>,
}

impl Around {
    fn position(&self) -> Position {
        Position::new(self.place, &self.frames)
    }

    /// The term that is being unfolded, with its arguments as they are now.
    fn application(&self, head: Id, arguments: Vec<Symbol>) -> Symbol {
        Symbol::node(funcons_runtime::term::Form::App(head, self.place), arguments)
    }

    fn inside(&self, head: Option<Id>, before: &[Symbol], after: &[Symbol], focused: bool) -> Around {
        let frame = Frame {
            head,
            place: self.place,
            before: before.to_vec(),
            after: after.to_vec(),
            focused,
            outer: self.frames.clone(),
        };
        Around {
            place: Place::NONE,
            frames: Some(Rc::new(frame)),
            depth: self.depth + 1,
            spread: !focused,
            ..self.clone()
        }
    }

    /// Around the conditions of a rule, which is left by `escape`.
    fn in_conditions(&self, escape: &Rc<Escape>) -> Around {
        Around {
            condition: Some(escape.clone()),
            waiting_rules: self.waiting_rules + 1,
            spread: true,
            ..self.clone()
        }
    }

    fn with_contexts(mut self, contexts: Vec<(Entity, Symbol)>) -> Around {
        contexts.into_iter().for_each(|(entity, value)| Rc::make_mut(&mut self.contexts)[entity.0] = value);
        self
    }
}

/// The code for the term and the contexts of `key`.
pub fn unfold(tier: &Specialiser, machine: &mut Machine, key: &Key, generation: Generation) -> Graph {
    let (mut findings, mut unfoldings) = (loop_locals::LoopFindings::default(), 0);
    loop {
        unfoldings += 1;
        findings.publishes_all = unfoldings >= MOST_UNFOLDINGS;
        let graph;
        (graph, findings) = unfold_once(tier, machine, key, generation, findings);
        if !findings.is_refuted {
            findings.add_to(&mut tier.profile.borrow_mut());
            return graph;
        }
        findings = findings.for_next_unfolding();
    }
}

fn unfold_once(
    tier: &Specialiser,
    machine: &mut Machine,
    key: &Key,
    generation: Generation,
    findings: loop_locals::LoopFindings,
) -> (Graph, loop_locals::LoopFindings) {
    let library = machine.library;
    let mut unfolder = Unfolder {
        tier,
        statics: guards::Statics::new(machine),
        library,
        graph: Graph::default(),
        fuel: FUEL,
        generation,
        signalled: Vec::new(),
        open_terms: FxHashSet::default(),
        ways_out: 0,
        rule: None,
        frames: None,
        place: Place::NONE,
        findings,
        joined_types: Vec::new(),
        any_map: None,
    };
    let mut state = State::at(unfolder.new_block());
    let slots: Vec<Symbol> =
        key.kinds.iter().enumerate().map(|(slot, kind)| unfolder.input(Input::Slot(slot), *kind)).collect();
    let contexts = (0..library.entities().len())
        .map(|entity| unfolder.inherited(&mut state, Entity(entity), key, &slots))
        .collect();
    let around = Around {
        place: Place::NONE,
        within: None,
        predicted: 0,
        frames: None,
        depth: 0,
        closures: 0,
        contexts: Rc::new(contexts),
        spread: key.spread,
        condition: None,
        waiting_rules: 0,
        recursion: None,
    };
    let term = Symbol::of_shape(&key.term, &slots);
    unfolder.graph.tables.sealed = term.sealed(library);
    unfolder.graph.tables.spared_handler = unfolder.spared_handler(&term, &around);
    for Path { mut state, terms } in unfolder.evaluate(state, term.spread(), &around) {
        let values = unfolder.operand(&mut state, &Symbol::sequence(&terms));
        unfolder.push(&state, Op::Return { values });
    }
    for (state, emission) in std::mem::take(&mut unfolder.signalled) {
        unfolder.rule = emission.rule;
        unfolder.leave(state, &emission.escape(Leaving::Signalled), Reason::Signal);
    }
    unfolder.graph.fuel_used = FUEL - unfolder.fuel;
    (unfolder.graph, unfolder.findings)
}

impl Unfolder<'_, '_> {
    fn input(&mut self, input: Input, kind: SlotKind) -> Symbol {
        let reg = self.fresh();
        self.graph.tables.inputs.push((input, reg));
        Symbol::of_kind(kind, reg)
    }

    fn inherited(&mut self, state: &mut State, entity: Entity, key: &Key, slots: &[Symbol]) -> Symbol {
        if let Some((_, shape)) = key.contexts.iter().find(|(known, _)| *known == entity) {
            return Symbol::of_shape(shape, slots);
        }
        if self.library.entity(entity).kind != EntityKind::Contextual {
            return Symbol::Const(Term::Empty);
        }
        let reg = self.fresh();
        self.graph.tables.inputs.push((Input::Context(entity), reg));
        self.as_held_by(state, entity, reg)
    }

    /// The symbol for a register that has what `entity` held, with all that the rules prove of that.
    fn as_held_by(&mut self, state: &mut State, entity: Entity, reg: crate::ir::Reg) -> Symbol {
        match self.library.observers().holds(entity) {
            Holds::Map => {
                let maps = self.map_type();
                self.learn(state, reg, Fact::Type(maps, true));
                return Symbol::Value(reg);
            }
            Holds::Set => return Symbol::Value(reg),
            Holds::AtMostOne => {
                self.learn(state, reg, Fact::Length { fields: false, arity: Count::Optional.arity() })
            }
            Holds::Anything => {}
        }
        Symbol::of_kind(SlotKind::Values, reg)
    }
}
