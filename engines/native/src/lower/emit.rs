//! Branches, joins, memory and calls of helpers.
//!
//! A function that gives `None` has ended the path: nothing may be added until another is bound.

use super::Lowering;
use super::registers::Known;
use crate::running::Context;
use crate::running::helpers::Helper;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, MemFlagsData, Value};
use std::any::Any;
use std::mem::offset_of;
use std::rc::Rc;

const TRUSTED: MemFlagsData = MemFlagsData::trusted();

#[derive(Clone, Copy, PartialEq)]
pub struct EdgeId(usize);

/// A place that paths go to, before its code is made.
#[derive(Default)]
pub struct Edge {
    /// Once a path has come.
    block: Option<Block>,
    /// What all of them know.
    known: Option<Known>,
    is_cold: bool,
    needs_nothing: bool,
}

impl EdgeId {
    pub const FIRST: EdgeId = EdgeId(0);
}

impl Edge {
    pub fn last() -> Edge {
        Edge { is_cold: true, needs_nothing: true, ..Edge::default() }
    }
}

impl Lowering<'_, '_> {
    fn add_edge(&mut self, edge: Edge) -> EdgeId {
        self.edges.push(edge);
        EdgeId(self.edges.len() - 1)
    }

    pub(super) fn edge(&mut self) -> EdgeId {
        self.add_edge(Edge::default())
    }

    pub(super) fn cold_edge(&mut self) -> EdgeId {
        self.add_edge(Edge { is_cold: true, ..Edge::default() })
    }

    /// One after which no register is read.
    pub(super) fn last_edge(&mut self) -> EdgeId {
        self.add_edge(Edge::last())
    }

    pub(super) fn is_used(&self, edge: EdgeId) -> bool {
        self.edges[edge.0].block.is_some()
    }

    fn arrive(&mut self, edge: EdgeId) -> Block {
        let edge = &mut self.edges[edge.0];
        match &mut edge.known {
            _ if edge.needs_nothing => {}
            Some(known) => known.narrow_to(&self.known),
            None => edge.known = Some(self.known.clone()),
        }
        *edge.block.get_or_insert_with(|| self.cursor.func.dfg.make_block())
    }

    /// Goes on from where the paths have come together, if there are any.
    pub(super) fn bind(&mut self, edge: EdgeId) -> Option<()> {
        let Edge { block, known, is_cold, .. } = &mut self.edges[edge.0];
        self.cursor.insert_block((*block)?);
        if *is_cold {
            self.cursor.func.layout.set_cold((*block)?);
        }
        known.take().into_iter().for_each(|known| self.known = known);
        Some(())
    }

    pub(super) fn go<T>(&mut self, edge: EdgeId) -> Option<T> {
        let block = self.arrive(edge);
        self.cursor.ins().jump(block, &[]);
        None
    }

    /// Goes to an edge with one word, which `bind_with` gives.
    pub(super) fn go_with(&mut self, edge: EdgeId, word: Value) {
        self.go_with_all(edge, &[word]);
    }

    pub(super) fn go_with_all(&mut self, edge: EdgeId, words: &[Value]) {
        let block = self.arrive(edge);
        self.cursor.ins().jump(block, &Vec::from_iter(words.iter().copied().map(BlockArg::Value)));
    }

    pub(super) fn bind_with(&mut self, edge: EdgeId) -> Option<Value> {
        self.bind_with_all(edge).map(|[word]| word)
    }

    pub(super) fn bind_with_all<const N: usize>(&mut self, edge: EdgeId) -> Option<[Value; N]> {
        let block = self.edges[edge.0].block?;
        let words = [(); N].map(|()| self.cursor.func.dfg.append_block_param(block, I64));
        self.bind(edge).map(|()| words)
    }

    fn branch(&mut self, condition: Value, edge: EdgeId, if_set: bool) {
        let (other, next) = (self.arrive(edge), self.cursor.func.dfg.make_block());
        let (set, clear) = if if_set { (other, next) } else { (next, other) };
        self.cursor.ins().brif(condition, set, &[], clear, &[]);
        let is_cold = self.cursor.current_block().is_some_and(|block| self.cursor.func.layout.is_cold(block));
        self.cursor.insert_block(next);
        if is_cold {
            self.cursor.func.layout.set_cold(next);
        }
    }

    /// Goes on if `condition` is not zero.
    pub(super) fn require(&mut self, condition: Value, otherwise: EdgeId) {
        self.branch(condition, otherwise, false);
    }

    /// Goes on if `condition` is zero.
    pub(super) fn refuse(&mut self, condition: Value, otherwise: EdgeId) {
        self.branch(condition, otherwise, true);
    }

    pub(super) fn require_equal(&mut self, word: Value, wanted: i64, otherwise: EdgeId) {
        let is_equal = self.equals(word, wanted);
        self.require(is_equal, otherwise);
    }

    /// Goes on if what is known while lowering holds.
    pub(super) fn require_now(&mut self, holds: bool, otherwise: EdgeId) -> Option<()> {
        if holds { Some(()) } else { self.go(otherwise) }
    }

    /// Does `work` out of line if `condition` is not zero, and then goes on.
    pub(super) fn now_and_then(&mut self, condition: Value, work: impl FnOnce(&mut Self) -> Option<()>) {
        let (seldom, after) = (self.cold_edge(), self.edge());
        self.refuse(condition, seldom);
        self.go::<()>(after);
        self.bind(seldom);
        work(self).and_then(|()| self.go::<()>(after));
        self.bind(after);
    }

    pub(super) fn number(&mut self, number: i64) -> Value {
        self.cursor.ins().iconst(I64, number)
    }

    pub(super) fn address<T>(&mut self, address: *const T) -> Value {
        self.number(address.expose_provenance() as i64)
    }

    /// The address of something that lives as long as the code from now on.
    pub(super) fn keep<T: Any>(&mut self, shared: Rc<T>) -> Value {
        let address = self.address(Rc::as_ptr(&shared));
        self.kept.push(shared);
        address
    }

    pub(super) fn equals(&mut self, word: Value, number: i64) -> Value {
        self.cursor.ins().icmp_imm_s(IntCC::Equal, word, number)
    }

    pub(super) fn load(&mut self, address: Value, offset: usize) -> Value {
        self.cursor.ins().load(I64, TRUSTED, address, offset as i32)
    }

    pub(super) fn load_half(&mut self, address: Value, offset: usize) -> Value {
        self.cursor.ins().uload32(TRUSTED, address, offset as i32)
    }

    pub(super) fn load_byte(&mut self, address: Value, offset: usize) -> Value {
        self.cursor.ins().uload8(I64, TRUSTED, address, offset as i32)
    }

    pub(super) fn store(&mut self, word: Value, address: Value, offset: usize) {
        self.cursor.ins().store(TRUSTED, word, address, offset as i32);
    }

    /// The address of element `index`, of `1 << shift` bytes each.
    pub(super) fn element(&mut self, first: Value, index: Value, shift: i64) -> Value {
        let offset = self.cursor.ins().ishl_imm_s(index, shift);
        self.cursor.ins().iadd(first, offset)
    }

    /// Registers are loaded again after a call, which is cheaper than saving them around it.
    pub(super) fn call_helper(
        &mut self,
        helper: *const (),
        arguments: &[Value],
        gives: bool,
    ) -> Option<Value> {
        let (helper, signature) =
            (self.address(helper), self.helper_signatures[arguments.len()][usize::from(gives)]);
        let call = self.cursor.ins().call_indirect(signature, helper, arguments);
        self.known.forget_words();
        self.cursor.func.dfg.inst_results(call).first().copied()
    }

    /// Calls a helper with the context and three words, and keeps all registers. That is for calls which are rare.
    pub(super) fn call_gently(&mut self, helper: *const (), [a, b, c]: [Value; 3]) -> Value {
        let (helper, keeper) = (self.address(helper), self.number(self.job.keeper as i64));
        self.cursor.ins().call_indirect(self.keeper_signature, keeper, &[self.context, a, b, c, helper]);
        self.load(self.context, offset_of!(Context, answer))
    }

    pub(super) fn call_at_point(&mut self, helper: Helper) -> Value {
        let point = self.point(self.position);
        self.call_helper(helper as *const (), &[self.context, self.frame, point], true).unwrap_or(point)
    }
}
