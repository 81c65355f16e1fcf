//! Lowers a unit to Cranelift IR.
//!
//! Each operation has a fast path for what it has been seen to be given. Its other cases go to `self.slow`,
//! which either stops the code or, where they are not rare, calls the runtime.

mod building;
mod calls;
mod deferring;
mod emit;
mod maps;
mod numbers;
mod registers;
mod rows;
mod stops;
mod stores;
mod trampolines;
mod types;

use crate::code::Compiled;
use crate::flow::{self, Liveness};
use crate::running::{Context, Point, helpers};
use crate::tuning::{MISSES_FOR_A_CALL, OPERATIONS_PER_SAMPLE};
use cbs_specialise::Specialiser;
use cbs_specialise::ir::{Label, Op, Unit};
use cbs_specialise::run::Seen;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Function, InstBuilder, SigRef, Value};
use cranelift_codegen::isa::CallConv;
use emit::{Edge, EdgeId};
use funcons_runtime::Machine;
use registers::Known;
use std::any::Any;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;
use trampolines::{keeper_signature, signature, unit_signature};

pub use trampolines::{entrance, keeper};

pub struct Job<'j> {
    pub tier: &'j Specialiser,
    pub unit: &'j Rc<Unit>,
    pub seen: &'j [Seen],
    pub earlier: Option<&'j Compiled>,
    /// The address of `trampolines::keeper`.
    pub keeper: usize,
}

/// See `Compiled`.
pub struct Lowered {
    pub function: Function,
    pub entries: Vec<Label>,
    pub points: Vec<Rc<Point>>,
    pub callees: Vec<Rc<Unit>>,
    pub kept: Vec<Rc<dyn Any>>,
    pub misses: Rc<Cell<u64>>,
    pub calls_runtime: Vec<bool>,
}

struct Lowering<'l, 'a> {
    job: Job<'l>,
    machine: &'l mut Machine<'a>,
    runtime: &'l mut Context,
    cursor: FuncCursor<'l>,
    liveness: Liveness,
    /// The parameters of the function.
    context: Value,
    frame: Value,
    /// By their numbers of parameters and of results, those of helpers; and that of units.
    helper_signatures: [[SigRef; 2]; 7],
    unit_signature: SigRef,
    keeper_signature: SigRef,
    edges: Vec<Edge>,
    /// By position: the way to the operation, the start of its loop, and whether paths join there.
    ways_to: Vec<Option<EdgeId>>,
    loops: Vec<Option<Block>>,
    joins: Vec<bool>,
    /// By the position of the operation, and the one that the interpreter goes on from.
    stops: BTreeMap<(usize, usize), EdgeId>,
    points: BTreeMap<(usize, usize), Rc<Point>>,
    /// Where to go when a callee has stopped.
    callee_stopped: EdgeId,
    callees: Vec<Rc<Unit>>,
    kept: Vec<Rc<dyn Any>>,
    misses: Rc<Cell<u64>>,
    calls_runtime: Vec<bool>,
    /// The operation in hand, and the way to its unusual cases if they call the runtime.
    position: usize,
    slow: Option<EdgeId>,
    known: Known,
    /// The operations since a profiler's timer was last looked at.
    unsampled: Vec<usize>,
}

pub fn lower(job: Job, machine: &mut Machine, runtime: &mut Context, convention: CallConv) -> Lowered {
    let mut function = Function::with_name_signature(Default::default(), unit_signature());
    let helper_signatures = std::array::from_fn(|parameters| {
        [0, 1].map(|results| function.import_signature(signature(convention, parameters, results)))
    });
    let (first, unit_signature) = (function.dfg.make_block(), function.import_signature(unit_signature()));
    let [context, frame, entry] = [(); 3].map(|()| function.dfg.append_block_param(first, I64));
    let keeper_signature = function.import_signature(keeper_signature());
    let length = job.unit.ops.len();
    let mut calls_runtime = job.earlier.map_or(vec![false; length], |it| it.calls_runtime.clone());
    for point in job.earlier.iter().flat_map(|it| &it.points) {
        calls_runtime[point.position.index()] |= point.had_run && point.stops.get() >= MISSES_FOR_A_CALL;
    }
    let mut lowering = Lowering {
        machine,
        runtime,
        cursor: FuncCursor::new(&mut function),
        liveness: Liveness::of(job.unit),
        context,
        frame,
        helper_signatures,
        unit_signature,
        keeper_signature,
        edges: vec![Edge::last()],
        callee_stopped: EdgeId::FIRST,
        ways_to: vec![None; length],
        stops: BTreeMap::new(),
        joins: Vec::new(),
        loops: vec![None; length],
        points: BTreeMap::new(),
        callees: Vec::new(),
        kept: Vec::new(),
        misses: Rc::default(),
        calls_runtime,
        position: 0,
        slow: None,
        known: Known::nothing(job.unit.size),
        unsampled: Vec::new(),
        job,
    };
    lowering.cursor.insert_block(first);
    let entries = lowering.unit(entry);
    let Lowering { points, callees, kept, misses, calls_runtime, .. } = lowering;
    Lowered {
        function,
        entries,
        points: points.into_values().collect(),
        callees,
        kept,
        misses,
        calls_runtime,
    }
}

impl<'l> Lowering<'l, '_> {
    fn ops(&self) -> &'l [Op] {
        self.job.unit.ops.as_slice()
    }

    fn seen(&self) -> Seen {
        self.job.seen[self.position]
    }

    /// Whether only the interpreter can do the operation.
    fn is_interpreted(&self, position: usize) -> bool {
        match self.ops()[position] {
            Op::Call { site, .. } => {
                self.job.unit.tables.sites[site].callee == cbs_specialise::ir::Callee::Generic
            }
            // A profiler notes what each exit is to blame for.
            Op::Exit { exit } => {
                !self.job.unit.tables.exits[exit].only_signals() || self.job.tier.sample_is_due.is_some()
            }
            _ => false,
        }
    }

    fn is_lowered(&self, position: usize) -> bool {
        self.job.seen[position].has_run() && !self.is_interpreted(position)
    }

    /// Gives the positions at which the code can be entered.
    fn unit(&mut self, entry: Value) -> Vec<Label> {
        let starts =
            self.ops().iter().filter_map(|op| if let Op::Loop { to, .. } = op { Some(*to) } else { None });
        let mut entries = vec![Label::new(0)];
        for start in starts {
            if self.is_lowered(start.index()) && self.loops[start.index()].is_none() {
                self.loops[start.index()] = Some(self.cursor.func.dfg.make_block());
                entries.extend((start.index() > 0).then_some(start));
            }
        }
        self.joins = flow::joins(self.ops(), |position| self.is_lowered(position));
        if entries.len() > 1 {
            self.enter_loops(entry, &entries[1..]);
        }
        // Whether control is at the end of the code so far, and where it goes from there.
        let mut flows_to = Some(0);
        for position in flow::order(self.ops(), &entries, |position| self.is_lowered(position)) {
            let mut is_reached = flows_to == Some(position) && self.ways_to[position].is_none();
            if !is_reached {
                flows_to.into_iter().for_each(|next| self.flow_to(next));
                is_reached = self.ways_to[position].is_some_and(|way| self.bind(way).is_some());
            }
            self.position = position;
            if let Some(start) = self.loops[position] {
                if is_reached {
                    self.write_all(position);
                    self.hold_stored_maps(position);
                    self.cursor.ins().jump(start, &[]);
                }
                self.cursor.insert_block(start);
                (self.known, is_reached) = (Known::nothing(self.job.unit.size), true);
            }
            flows_to = if is_reached { self.operation() } else { None };
        }
        flows_to.into_iter().for_each(|next| self.flow_to(next));
        self.emit_stops();
        entries
    }

    fn enter_loops(&mut self, entry: Value, starts: &[Label]) {
        let (others, first) = (self.cold_edge(), self.edge());
        let is_first = self.cursor.ins().icmp_imm_s(IntCC::Equal, entry, 0);
        self.require(is_first, others);
        self.go::<()>(first);
        self.bind(others);
        for (index, start) in starts.iter().enumerate() {
            let Some(block) = self.loops[start.index()] else { continue };
            if index + 1 == starts.len() {
                self.cursor.ins().jump(block, &[]);
                break;
            }
            let (is_it, next) = (self.equals(entry, start.index() as i64), self.cursor.func.dfg.make_block());
            self.cursor.ins().brif(is_it, block, &[], next, &[]);
            self.cursor.insert_block(next);
        }
        self.bind(first);
    }

    fn flow_to(&mut self, position: usize) {
        if self.joins[position] && self.is_lowered(position) {
            self.write_all(position);
        }
        let way = self.way_to(Label::new(position));
        self.go::<()>(way);
    }

    /// Gives where control goes from the end of its code.
    fn operation(&mut self) -> Option<usize> {
        let op = self.ops()[self.position];
        self.defer_or_write(&op);
        self.look_at_timer(&op);
        match op {
            Op::Exit { .. } => return self.signal().and(None),
            Op::Jump { to } => return Some(to.index()),
            Op::Loop { to, .. } => return self.repeat(to).and(None),
            Op::Return { values } => return self.give(values).and(None),
            Op::Call { dst, site, cut_short, .. } => {
                return self.call(dst, site, cut_short).map(|()| self.position + 1);
            }
            Op::InsertWith { .. } => self.hold_stored_maps(self.position + 1),
            _ => {}
        }
        self.slow = None;
        if self.calls_runtime[self.position] {
            self.expect_slow_cases();
        }
        let goes_on = self.fast_path(op);
        let Some(slow) = self.slow.filter(|slow| self.is_used(*slow)) else {
            return goes_on.map(|()| self.position + 1);
        };
        let after = self.edge();
        goes_on.and_then(|()| self.go::<()>(after));
        self.bind(slow);
        self.call_runtime(op).and_then(|()| self.go::<()>(after));
        self.bind(after).map(|()| self.position + 1)
    }

    /// None if it never goes on to the next operation.
    fn fast_path(&mut self, op: Op) -> Option<()> {
        match op {
            Op::Move { dst, from } => self.copy(dst, from),
            Op::Add { .. }
            | Op::Subtract { .. }
            | Op::Multiply { .. }
            | Op::Divide { .. }
            | Op::Modulo { .. } => self.arithmetic(op),
            Op::IsLess { left, right, no, .. } => self.compare(IntCC::SignedLessThan, left, right, no),
            Op::IsAtMost { left, right, no, .. } => {
                self.compare(IntCC::SignedLessThanOrEqual, left, right, no)
            }
            Op::AddDoubles { dst, left, right, .. }
            | Op::SubtractDoubles { dst, left, right, .. }
            | Op::MultiplyDoubles { dst, left, right, .. }
            | Op::DivideDoubles { dst, left, right, .. } => self.on_doubles(op, dst, left, right),
            Op::CompareDoubles { order, left, right, no, .. } => self.compare_doubles(order, left, right, no),

            Op::Build { dst, recipe } => self.build(dst, &self.job.unit.tables.recipes[recipe]),
            Op::Pair { dst, head, first, second } => self.pair(dst, head, first, second),
            Op::Item { dst, view, of, index } => self.item(dst, view, of, index),
            Op::Select { dst, view, of, number, first, outside } => {
                self.select(dst, view, of, number, first, outside)
            }
            Op::TailItem { dst, of, left, index } => self.tail_item(dst, of, left, index),
            Op::Lessen { dst, count, by } => {
                let (count, by) = (self.payload(count), self.payload(by));
                let left = self.cursor.ins().isub(count, by);
                self.set(dst, funcons_runtime::term::layout::Tag::Int, left)
            }
            Op::GuardCode { value, like, wrong, .. } | Op::IsCode { value, like, no: wrong } => {
                self.is_code(value, like, wrong)
            }
            Op::Captured { dst, of, index, slots } => self.captured(dst, of, index, slots),
            Op::IsCurrent { .. } => Some(()),
            Op::Length { dst, view, of, less } => self.length(dst, view, of, less),
            Op::HasLength { view, of, length, no } => self.has_length(IntCC::Equal, view, of, length, no),
            Op::HasAtLeast { view, of, length, no } => {
                self.has_length(IntCC::UnsignedGreaterThanOrEqual, view, of, length, no)
            }
            Op::HasConstructor { value, head, no } => self.has_constructor(value, head, no, None),
            Op::Open { dst, value, head, index, no } => {
                self.has_constructor(value, head, no, Some((dst, index)))
            }

            Op::IsDouble { .. }
            | Op::IsInteger { .. }
            | Op::IsAtom { .. }
            | Op::IsMap { .. }
            | Op::IsConstant { .. }
            | Op::IsEqual { .. }
            | Op::GuardSame { .. }
            | Op::IsAlgebraic { .. }
            | Op::IsGround { .. }
            | Op::HasType { .. }
            | Op::HasTypeOf { .. } => self.test(op),

            Op::FindKnown { dst, map, key, missing, valueless } => {
                self.find(dst, map, key, missing, valueless)
            }
            Op::GuardMissing { map, key, wrong, .. } => self.guard_missing(map, key, wrong),
            Op::InsertWith { entity, at, key, value, .. } => self.insert_with(entity, at, key, value),
            Op::Load { .. }
            | Op::Contains { .. }
            | Op::Update { .. }
            | Op::Insert { .. }
            | Op::Publish { .. }
            | Op::Allocate { .. }
            | Op::FreshAtom { .. }
            | Op::GuardAtomKeys { .. } => self.on_store(op),

            // The runtime can do any operation.
            _ => self.always_slow(),
        }
    }

    fn call_runtime(&mut self, op: Op) -> Option<()> {
        let next = match deferring::is_tested_by_words(&op) {
            true => self.test_by_words(op),
            false => self.call_at_point(helpers::for_operation(&op)),
        };
        let mut ways = Vec::new();
        op.targets(|label| ways.extend((!ways.contains(&label)).then_some(label)));
        if !matches!(op, Op::Build { .. }) {
            let (others, goes_on) = (self.edge(), self.equals(next, helpers::GO_ON));
            self.require(goes_on, others);
            let after = self.edge();
            self.go::<()>(after);
            self.bind(others);
            for label in ways {
                let (is_other, way) = (
                    self.cursor.ins().icmp_imm_s(IntCC::NotEqual, next, label.index() as i64),
                    self.way_to(label),
                );
                self.require(is_other, way);
            }
            let stop = self.stop_at(self.position);
            self.go::<()>(stop);
            self.bind(after);
        }
        op.result().into_iter().for_each(|reg| self.known.forget(reg));
        Some(())
    }

    /// The way to an operation, or to stop there if it is not lowered.
    fn way_to(&mut self, label: Label) -> EdgeId {
        match self.ways_to[label.index()] {
            _ if !self.is_lowered(label.index()) => self.stop_at(label.index()),
            Some(way) => way,
            None => {
                let way = self.edge();
                *self.ways_to[label.index()].insert(way)
            }
        }
    }

    /// The way to the unusual cases of the operation in hand.
    fn slow(&mut self) -> EdgeId {
        self.slow.unwrap_or_else(|| self.stop_at(self.position))
    }

    /// Says that those are not rare.
    fn expect_slow_cases(&mut self) {
        let has_frame =
            self.known.written_at.is_none() || deferring::is_tested_by_words(&self.ops()[self.position]);
        if self.slow.is_none() && has_frame {
            self.slow = Some(self.edge());
        }
    }

    fn always_slow(&mut self) -> Option<()> {
        self.expect_slow_cases();
        let slow = self.slow();
        self.go(slow)
    }

    /// Under a profiler: charges the operations so far, now and then and before control goes elsewhere.
    fn look_at_timer(&mut self, op: &Op) {
        let Some(due) = &self.job.tier.sample_is_due else { return };
        let place = |position: usize| Some(self.job.unit.sources.get(position)?.as_ref()?.1.place.index());
        let is_new_phrase = self.unsampled.last().is_some_and(|last| place(*last) != place(self.position));
        let transfers = matches!(op, Op::Call { .. } | Op::Loop { .. } | Op::Return { .. });
        if transfers || (is_new_phrase && self.unsampled.len() >= OPERATIONS_PER_SAMPLE) {
            self.unsampled.extend(transfers.then_some(self.position));
            let (recent, flag) = (Rc::new(std::mem::take(&mut self.unsampled)), self.address(due.as_ptr()));
            let is_due = self.load_byte(flag, 0);
            self.now_and_then(is_due, |this| {
                this.set_point(this.position);
                let recent = this.keep(recent);
                this.call_gently(helpers::sample as *const (), [this.frame, recent, recent]);
                Some(())
            });
        }
        self.unsampled.extend((!transfers).then_some(self.position));
    }
}
