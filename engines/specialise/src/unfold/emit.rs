//! Adding operations to the graph, and getting symbols into registers.

use super::facts::Fact;
use super::{Escape, State, Unfolder};
use crate::ir::{ConstantId, Exit, FinderId, Label, Op, Operand, Position, Reason, Reg};
use crate::symbol::{Run, Symbol};
use crate::tuning::MOST_RECALLED_CONSTANTS;
use funcons_runtime::Term;
use funcons_runtime::term::{Finder, Form, Part, Skeleton, with_stack};

impl State {
    fn copy_in(&self, block: Label) -> State {
        State {
            block,
            facts: self.facts.clone(),
            latest: self.latest.clone(),
            locals: self.locals.clone(),
            tails: self.tails.clone(),
        }
    }
}

pub struct Checkpoint {
    state: State,
    length: usize,
    ways_out: usize,
}

/// A map, and the known key and the value that `symbol` overrides it with.
pub fn one_more_entry(symbol: &Symbol) -> Option<(&Symbol, &Term, &Symbol)> {
    match symbol.parts_of(&Form::Override)? {
        [Symbol::Node(above), below]
            if let (Form::Entries(keys), [value]) = (&above.form, &above.parts[..]) =>
        {
            Some((below, &keys[0], value))
        }
        _ => None,
    }
}

impl Unfolder<'_, '_> {
    pub(super) fn fresh(&mut self) -> Reg {
        self.graph.registers += 1;
        Reg::new(self.graph.registers - 1)
    }

    pub(super) fn new_block(&mut self) -> Label {
        self.graph.blocks.push(Vec::new())
    }

    pub(super) fn push(&mut self, state: &State, op: Op) {
        if self.tier.options.dump.is_some() || self.tier.sample_is_due.is_some() {
            let source = self.graph.sources.push((self.rule, Position::new(self.place, &self.frames)));
            self.graph.blocks[state.block].push(Op::From { source });
        }
        let op = state.tails.as_ref().and_then(|_| self.on_tail(state, op)).unwrap_or(op);
        self.graph.blocks[state.block].push(op);
    }

    pub(super) fn learn(&self, state: &mut State, subject: Reg, fact: Fact) {
        state.facts.add(Some(subject), fact, self.graph.registers);
    }

    /// Notes a fact that is about no one register.
    pub(super) fn note(&self, state: &mut State, fact: Fact) {
        state.facts.add(None, fact, self.graph.registers);
    }

    /// Adds an operation that sets a new register.
    pub(super) fn define(&mut self, state: &State, op: impl FnOnce(Reg) -> Op) -> Reg {
        let dst = self.fresh();
        self.push(state, op(dst));
        dst
    }

    /// A path that parts from `state` here. Something has to jump to its block.
    pub(super) fn fork(&mut self, state: &State) -> State {
        state.copy_in(self.new_block())
    }

    /// Adds an operation that may go elsewhere, and gives the path on which it does.
    pub(super) fn branch(&mut self, state: &State, op: impl FnOnce(Label) -> Op) -> State {
        let other = self.fork(state);
        self.push(state, op(other.block));
        other
    }

    pub(super) fn jump(&mut self, state: State, to: Label) {
        self.push(&state, Op::Jump { to });
    }

    /// Where the next operation on this path goes to leave by `escape`.
    pub(super) fn exit(&mut self, state: &State, escape: &Escape, reason: Reason) -> Label {
        self.may_leave_under_stress(state, escape);
        self.ways_out += 1;
        self.exit_block(state, escape, reason)
    }

    /// Ends a path by `escape`.
    pub(super) fn leave(&mut self, state: State, escape: &Escape, reason: Reason) {
        self.ways_out += 1;
        let block = self.exit_block(&state, escape, reason);
        self.jump(state, block);
    }

    /// Nothing depends on this way out, so it does not count as one.
    pub(super) fn may_leave_under_stress(&mut self, state: &State, escape: &Escape) {
        if self.tier.stress.is_some() {
            let leave = self.exit_block(state, escape, Reason::Stress);
            self.push(state, Op::Stress { leave });
        }
    }

    fn exit_block(&mut self, state: &State, escape: &Escape, reason: Reason) -> Label {
        let (mut exits, rule, tables) = (escape.exits.borrow_mut(), self.rule, &mut self.graph.tables);
        let is_same = |exit: &Exit| {
            exit.reason == reason && exit.rule == rule && std::rc::Rc::ptr_eq(&exit.locals, &state.locals)
        };
        if let Some((_, block)) = exits.iter().find(|(exit, _)| is_same(&tables.exits[*exit])) {
            return *block;
        }
        let handover = escape.id.get().unwrap_or_else(|| tables.handovers.push(escape.handover()));
        escape.id.set(Some(handover));
        let exit = tables.exits.push(Exit::new(reason, rule, handover, state.locals.clone()));
        let block = self.graph.blocks.push(state.cut_tails().chain([Op::Exit { exit }]).collect());
        exits.push((exit, block));
        block
    }

    /// The present end of a path, to come back to.
    pub(super) fn checkpoint(&self, state: &State) -> Checkpoint {
        let state = state.copy_in(state.block);
        Checkpoint { length: self.graph.blocks[state.block].len(), ways_out: self.ways_out, state }
    }

    /// Takes back all the code since `checkpoint`, whose paths have all come to the same thing. That cannot
    /// be done if some have left the unit, since nothing is known of what becomes of those.
    pub(super) fn rewind(&mut self, checkpoint: Checkpoint) -> Option<State> {
        (checkpoint.ways_out == self.ways_out).then(|| {
            self.graph.blocks[checkpoint.state.block].truncate(checkpoint.length);
            checkpoint.state
        })
    }

    pub(super) fn constant(&mut self, term: Term) -> Operand {
        let constants = &mut self.graph.tables.constants;
        let recent =
            constants.iter().rev().take(MOST_RECALLED_CONSTANTS).position(|known| known.is_identical(&term));
        recent
            .map(|back| ConstantId::new(constants.len() - 1 - back))
            .unwrap_or_else(|| constants.push(term))
            .into()
    }

    pub(super) fn finder(&mut self, key: &Term) -> FinderId {
        self.graph.tables.finders.push(Finder::new(key.clone()))
    }

    pub(super) fn recipe(&mut self, symbol: &Symbol) -> Skeleton {
        self.tier.templates.borrow_mut().recipe(symbol, self.library)
    }

    /// The term, if all of it is known.
    pub(super) fn known_term(&mut self, symbol: &Symbol) -> Option<Term> {
        let mut unknown = symbol.holds_entity();
        symbol.registers(&mut |_| unknown = true);
        (!unknown).then(|| self.recipe(symbol).fill(&[]))
    }

    /// The symbol with each entity that it holds read into a register.
    pub(super) fn detached(&mut self, state: &mut State, symbol: &Symbol) -> Symbol {
        match symbol {
            Symbol::Held(entity, _) => {
                self.publish_all(state, *entity);
                Symbol::Value(self.define(state, |dst| Op::Read { dst, entity: *entity }))
            }
            Symbol::Node(node) if symbol.holds_entity() => Symbol::node(
                node.form.clone(),
                node.parts.iter().map(|part| with_stack(|| self.detached(state, part))).collect(),
            ),
            _ => symbol.clone(),
        }
    }

    /// An operand that holds the whole of `symbol`, which is built if need be.
    pub(super) fn operand(&mut self, state: &mut State, symbol: &Symbol) -> Operand {
        if let Symbol::Node(node) = symbol
            && let Some(built) = state.facts.built(node)
        {
            return built.into();
        }
        self.publish_reachable(state, symbol);
        let detached = self.detached(state, symbol);
        let mut recipe = self.recipe(&detached);
        self.certify(state, &detached, &mut recipe);
        let reg = match recipe {
            Skeleton::Fixed(term) => return self.constant(term),
            Skeleton::Slot(reg) => return Reg::new(reg).into(),
            Skeleton::Node(Form::Data(head), _)
                if let Some([first, second]) = detached.parts_of(&Form::Data(head))
                    && first.is_value()
                    && second.is_value() =>
            {
                let (first, second) = (self.operand(state, first), self.operand(state, second));
                self.define(state, |dst| Op::Pair { dst, head, first, second })
            }
            Skeleton::Node(Form::Override, _) if let Some((map, key, value)) = one_more_entry(&detached) => {
                let (map, key, value) =
                    (self.operand(state, map), self.finder(key), self.operand(state, value));
                self.define(state, |dst| Op::With { dst, map, key, value })
            }
            recipe => {
                let recipe = self.graph.tables.recipes.push(recipe);
                self.define(state, |dst| Op::Build { dst, recipe })
            }
        };
        if let (Symbol::Node(node), false) = (symbol, symbol.holds_entity()) {
            self.note(state, Fact::Built(node.clone(), reg));
        }
        reg.into()
    }

    /// A register that holds the whole of `symbol`.
    pub(super) fn register(&mut self, state: &mut State, symbol: &Symbol) -> Reg {
        let from = self.operand(state, symbol);
        from.reg().unwrap_or_else(|| self.define(state, |dst| Op::Move { dst, from }))
    }

    /// A symbol for the same terms that is just a register.
    pub(super) fn built(&mut self, state: &mut State, symbol: &Symbol) -> Symbol {
        Symbol::of_kind(symbol.kind(), self.register(state, symbol))
    }

    /// The sequence as one run.
    pub(super) fn run_of(&mut self, state: &mut State, terms: &[Symbol]) -> Run {
        match terms {
            [Symbol::Run(run)] => *run,
            _ => {
                let whole = Symbol::sequence(terms);
                Run { base: self.register(state, &whole), part: Part::WHOLE, values: whole.is_values() }
            }
        }
    }
}
