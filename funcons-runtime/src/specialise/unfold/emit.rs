//! Adding operations to the draft, and getting symbols into registers.

use super::facts::Fact;
use super::{Escape, State, Unfolder};
use crate::Term;
use crate::specialise::code::{Code, FIRST_CONSTANT, NONE, Op, Operand};
use crate::specialise::symbol::{Reg, Run, Symbol};
use crate::term::{Form, Part, Skeleton, with_stack};

impl Unfolder<'_, '_> {
    pub(super) fn fresh(&mut self) -> Reg {
        self.draft.registers += 1;
        self.draft.registers as Reg - 1
    }

    pub(super) fn new_block(&mut self) -> usize {
        self.draft.blocks.push(Vec::new());
        self.draft.blocks.len() - 1
    }

    pub(super) fn push(&mut self, state: &State, op: Op) {
        self.draft.blocks[state.block].push(op);
    }

    pub(super) fn learn(&self, state: &mut State, subject: Reg, fact: Fact) {
        state.facts.add(subject, fact, self.draft.registers);
    }

    /// Notes a fact that is about no one register.
    pub(super) fn note(&self, state: &mut State, fact: Fact) {
        self.learn(state, NONE, fact);
    }

    /// Adds an operation that sets a new register.
    pub(super) fn define(&mut self, state: &State, op: Op) -> Reg {
        let dst = self.fresh();
        self.push(state, Op { dst, ..op });
        dst
    }

    /// A path that parts from `state` here. Something has to jump to its block.
    pub(super) fn fork(&mut self, state: &State) -> State {
        State { block: self.new_block(), facts: state.facts.clone() }
    }

    /// Adds an operation that may fail, and gives the path on which it does.
    pub(super) fn branch(&mut self, state: &State, op: Op) -> State {
        let failed = self.fork(state);
        self.push(state, Op { fail: failed.block as u32, ..op });
        failed
    }

    pub(super) fn jump(&mut self, state: State, code: Code, block: usize) {
        self.push(&state, Op { fail: block as u32, ..Op::new(code) });
    }

    /// The block that leaves by `escape`.
    pub(super) fn block_of(&mut self, escape: &Escape) -> u32 {
        let block = escape.block.get().unwrap_or_else(|| {
            let block = self.new_block();
            self.draft.blocks[block].push(Op::new(Code::Exit).with(self.draft.unit.exits.len()));
            self.draft.unit.exits.push(escape.exit.clone());
            block
        });
        escape.block.set(Some(block));
        block as u32
    }

    /// Ends a path by `escape`.
    pub(super) fn leave(&mut self, state: State, escape: &Escape) {
        self.abandoned_paths += 1;
        let block = self.block_of(escape);
        self.jump(state, Code::Jump, block as usize);
    }

    /// The operation, leaving by `escape` if it is stuck.
    pub(super) fn or_escape(&mut self, op: Op, escape: &Escape) -> Op {
        Op { stuck: self.block_of(escape), ..op }
    }

    pub(super) fn constant(&mut self, term: Term) -> Operand {
        let constants = &mut self.draft.unit.constants;
        let recent = constants.iter().rev().take(32).position(|known| known.is_identical(&term));
        let index = recent.map(|back| constants.len() - 1 - back).unwrap_or_else(|| {
            constants.push(term);
            constants.len() - 1
        });
        FIRST_CONSTANT + index as Operand
    }

    pub(super) fn recipe(&mut self, symbol: &Symbol) -> Skeleton {
        self.machine.specialised.templates.recipe(symbol, self.library)
    }

    /// The term, if all of it is known.
    pub(super) fn known_term(&mut self, symbol: &Symbol) -> Option<Term> {
        let mut unknown = symbol.holds_entity();
        symbol.registers(&mut |_| unknown = true);
        (!unknown).then(|| self.recipe(symbol).fill(&[]))
    }

    /// The symbol with each entity that it holds read into a register.
    pub(super) fn detached(&mut self, state: &State, symbol: &Symbol) -> Symbol {
        match symbol {
            Symbol::Held(entity) => Symbol::Value(self.define(state, Op::new(Code::Read).with(entity.0))),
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
            return built;
        }
        let detached = self.detached(state, symbol);
        let op = match self.recipe(&detached) {
            Skeleton::Fixed(term) => return self.constant(term),
            Skeleton::Slot(reg) => return reg as Reg,
            Skeleton::Node(Form::Data(head), _)
                if let Some([first, second]) = detached.parts_of(&Form::Data(head)) =>
            {
                Op::binary(Code::Pair, self.operand(state, first), self.operand(state, second)).with(head.0)
            }
            recipe => {
                self.draft.unit.recipes.push(recipe);
                Op::new(Code::Build).with(self.draft.unit.recipes.len() - 1)
            }
        };
        let reg = self.define(state, op);
        if let (Symbol::Node(node), false) = (symbol, symbol.holds_entity()) {
            self.note(state, Fact::Built(node.clone(), reg));
        }
        reg
    }

    /// A register that holds the whole of `symbol`.
    pub(super) fn register(&mut self, state: &mut State, symbol: &Symbol) -> Reg {
        let operand = self.operand(state, symbol);
        if operand < FIRST_CONSTANT { operand } else { self.define(state, Op::on(Code::Move, operand)) }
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
