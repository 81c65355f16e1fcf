//! Calls between units, returns and the ends of loops.

use super::Lowering;
use super::emit::EdgeId;
use super::registers::PAYLOAD;
use crate::running::{Context, Header, Layout, Raw, helpers};
use crate::tuning::MOST_INLINE_TARGETS;
use cbs_specialise::ir::{Callee, Input, Label, Operand, Reg, Site, SiteId, Unit};
use cbs_specialise::run::{Identity, Target, instance};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use funcons_runtime::ir::Entity;
use funcons_runtime::term::layout::{self, Tag};
use funcons_runtime::term::{Fact, Skeleton};
use funcons_runtime::{Listeners, Term};
use std::mem::offset_of;

/// Where an input of a callee comes from.
enum Source<'s> {
    Operand(Operand),
    Fixed(&'s Term),
    /// An index among the terms that the callee's instance has captured, and their number.
    Captured(usize, usize),
    /// The runtime builds it.
    Context(Entity),
}

fn sources<'s>(site: &'s Site, callee: &Unit) -> Vec<(Reg, Source<'s>)> {
    let source = |input: &Input| match *input {
        Input::Slot(slot) if let Some(argument) = site.arguments.get(slot) => Source::Operand(*argument),
        Input::Slot(slot) => {
            Source::Captured(slot - site.arguments.len(), callee.key.kinds.len() - site.arguments.len())
        }
        Input::Context(entity) => match site.contexts.iter().find(|(other, _)| *other == entity) {
            Some((_, Skeleton::Slot(reg))) => Source::Operand(Reg::new(*reg).into()),
            Some((_, Skeleton::Fixed(term))) => Source::Fixed(term),
            _ => Source::Context(entity),
        },
    };
    callee.tables.inputs.iter().map(|(input, reg)| (*reg, source(input))).collect()
}

impl Lowering<'_, '_> {
    pub(super) fn give(&mut self, values: Operand) -> Option<()> {
        self.hold_stored_map(values);
        let words = [self.tag(values), self.payload(values)];
        self.write_last_atom();
        self.cursor.ins().return_(&words);
        None
    }

    /// Leaves by an exit that only signals.
    pub(super) fn signal(&mut self) -> Option<()> {
        let (next, stop) = (self.call_at_point(helpers::signal), self.stop_at(self.position));
        self.require_equal(next, helpers::GO_ON, stop);
        let signalled = self.number(Raw::SIGNALLED as i64);
        self.cursor.ins().return_(&[signalled, signalled]);
        None
    }

    pub(super) fn is_code(&mut self, value: Operand, like: Operand, wrong: Label) -> Option<()> {
        let Some(like) = self.constant(like) else { return self.always_slow() };
        let wrong = self.way_to(wrong);
        self.require_tag(value, Tag::App, wrong)?;
        let word = if instance(like).is_some() { self.template(value, wrong) } else { self.payload(value) };
        self.require_equal(word, (Identity::of_code(like).address() - Layout::COUNTS) as i64, wrong);
        Some(())
    }

    /// That of a computation, if it is an instance.
    fn template(&mut self, code: Operand, otherwise: EdgeId) -> Value {
        let (row, facts) = (self.payload(code), self.row_field(code, layout::ROW_HEAD));
        let is_instance = self.cursor.ins().band_imm_s(facts, Fact::Instance as i64);
        self.require(is_instance, otherwise);
        self.load(row, Layout::COUNTS + self.runtime.layout.template)
    }

    /// The instance has been tested to be of a template with so many `slots`.
    fn captured_words(&mut self, instance: Operand, index: usize, slots: usize) -> [Value; 2] {
        let row = self.payload(instance);
        let (terms, start) = self.captured_terms(row, slots);
        [0, PAYLOAD].map(|word| self.load(terms, start + index * size_of::<Term>() + word))
    }

    /// The address and the offset of the first.
    pub(super) fn captured_terms(&mut self, row: Value, slots: usize) -> (Value, usize) {
        let layout = self.runtime.layout;
        match slots {
            1 | 2 => (row, Layout::COUNTS + layout.captured[slots - 1]),
            _ => (self.load(row, Layout::COUNTS + layout.captured[2] + layout.elements), 0),
        }
    }

    pub(super) fn captured(&mut self, dst: Reg, of: Operand, index: u32, slots: u32) -> Option<()> {
        let [tag, payload] = self.captured_words(of, index as usize, slots as usize);
        self.set_words(dst, tag, payload)
    }

    pub(super) fn repeat(&mut self, start: Label) -> Option<()> {
        self.hold_stored_maps(self.position);
        self.count_work(true);
        match self.loops[start.index()] {
            Some(block) => drop(self.cursor.ins().jump(block, &[])),
            None => self.flow_to(start.index()),
        }
        None
    }

    /// Pauses if the fuel has run out.
    fn count_work(&mut self, must_set_point: bool) {
        let fuel = self.load(self.context, offset_of!(Context, fuel));
        let left = self.cursor.ins().iadd_imm_s(fuel, -1);
        self.store(left, self.context, offset_of!(Context, fuel));
        let has_run_out = self.cursor.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
        self.now_and_then(has_run_out, |this| {
            if must_set_point {
                this.set_point(this.position);
            }
            let next = this.call_gently(helpers::pause as *const (), [this.frame; 3]);
            let stop = this.stop_at(this.position);
            this.require_equal(next, helpers::GO_ON, stop);
            Some(())
        });
    }

    pub(super) fn call(&mut self, dst: Reg, site: SiteId, cut_short: Label) -> Option<()> {
        let site = &self.job.unit.tables.sites[site];
        self.hold_stored_maps(self.position);
        self.set_point(self.position);
        self.count_work(false);
        let (stop, ready, after) = (self.stop_at(self.position), self.edge(), self.edge());
        for (word, order, limit) in [
            (self.frame, IntCC::UnsignedLessThan, offset_of!(Context, frame_limit)),
            (
                self.cursor.ins().get_stack_pointer(I64),
                IntCC::UnsignedGreaterThan,
                offset_of!(Context, stack_limit),
            ),
        ] {
            let limit = self.load(self.context, limit);
            let has_room = self.cursor.ins().icmp(order, word, limit);
            self.require(has_room, stop);
        }
        if self.call_known_targets(site, ready).is_some() {
            self.call_any_target(site, dst, ready, after);
        }
        if let Some(code) = self.bind_with(ready) {
            self.call_code(site, dst, code, cut_short);
            self.go::<()>(after);
        }
        self.bind(after)
    }

    /// Goes on where the callee is none of those that the site has had.
    fn call_known_targets(&mut self, site: &Site, ready: EdgeId) -> Option<()> {
        let (slot, targets) = match (site.callee, site.cache.all()) {
            (Callee::Known, targets) => {
                return match targets.first() {
                    Some((_, target, _)) => self.call_target(site, *target, ready),
                    None => Some(()),
                };
            }
            (Callee::Slot(slot) | Callee::Value(slot), targets) => (slot, targets),
            (Callee::Generic, _) => return Some(()),
        };
        let (callee, rest) = (site.arguments[slot], self.edge());
        let targets = targets
            .into_iter()
            .filter(|(identity, ..)| *identity != Identity::OWN && !site.cache.is_pinned());
        for (identity, target, term) in targets.take(MOST_INLINE_TARGETS) {
            let others = self.edge();
            if self.require_tag(callee, term.tag(), rest).is_none() {
                return self.bind(rest);
            }
            let word =
                if instance(&term).is_some() { self.template(callee, others) } else { self.payload(callee) };
            self.require_equal(word, (identity.address() - Layout::COUNTS) as i64, others);
            self.call_target(site, target, ready).and_then(|()| self.go::<()>(rest));
            self.bind(others);
        }
        self.go::<()>(rest);
        self.bind(rest)
    }

    /// Goes on if the runtime has to make the call.
    fn call_target(&mut self, site: &Site, target: Target, ready: EdgeId) -> Option<()> {
        let callee = self.job.tier.unit(target.unit);
        if !target.is_sealed || callee.history.is_retired.get() {
            return Some(());
        }
        let (cell, stop) = (self.address(callee.history.code.as_ptr()), self.stop_at(self.position));
        let code = self.load(cell, 0);
        self.require(code, stop);
        let start = if target.replaces { 0 } else { Header::offset_of_register(self.job.unit.size) };
        // All are read before any is written, since the callee may take over this frame.
        let inputs: Vec<_> = sources(site, &callee)
            .into_iter()
            .map(|(reg, source)| (reg, self.words_of(site, source)))
            .collect();
        for (reg, [tag, payload]) in inputs {
            let offset = start + Header::offset_of_register(reg.index());
            self.store(tag, self.frame, offset);
            self.store(payload, self.frame, offset + PAYLOAD);
        }
        self.callees.push(callee);
        match target.replaces {
            true => self.replace_by(code),
            false => self.go_with(ready, code),
        }
        None
    }

    fn words_of(&mut self, site: &Site, source: Source) -> [Value; 2] {
        match (source, site.callee) {
            (Source::Operand(operand), _) => [self.tag(operand), self.payload(operand)],
            (Source::Fixed(term), _) => {
                [self.number(term.tag() as i64), self.number(Raw::payload_of(term) as i64)]
            }
            (Source::Captured(index, slots), Callee::Slot(hole)) => {
                self.captured_words(site.arguments[hole], index, slots)
            }
            (Source::Context(entity), _) => {
                let (point, entity) = (self.point(self.position), self.number(entity.0 as i64));
                self.call_helper(
                    helpers::build_context as *const (),
                    &[self.context, self.frame, point, entity],
                    false,
                );
                [0, PAYLOAD].map(|word| self.load(self.context, offset_of!(Context, result) + word))
            }
            (Source::Captured(..), _) => [self.number(Tag::Empty as i64); 2],
        }
    }

    fn replace_by(&mut self, code: Value) {
        let start = self.number(0);
        self.cursor.ins().return_call_indirect(self.unit_signature, code, &[self.context, self.frame, start]);
    }

    fn call_any_target(&mut self, site: &Site, dst: Reg, ready: EdgeId, after: EdgeId) {
        let (code, stop) = (self.call_at_point(helpers::prepare_call), self.stop_at(self.position));
        let has_stopped = self.equals(code, helpers::STOP);
        self.refuse(has_stopped, stop);
        if let Callee::Value(_) = site.callee {
            let unknown = self.edge();
            self.require_equal(code, helpers::GO_ON, unknown);
            self.known.forget(dst);
            self.go::<()>(after);
            self.bind(unknown);
        }
        if site.tail.is_some() {
            let (stays, replaces) = (self.edge(), self.cursor.ins().band_imm_s(code, helpers::REPLACES));
            self.require(replaces, stays);
            let code = self.cursor.ins().iadd_imm_s(code, -helpers::REPLACES);
            self.replace_by(code);
            self.bind(stays);
        }
        self.go_with(ready, code);
    }

    fn call_code(&mut self, site: &Site, dst: Reg, code: Value, cut_short: Label) {
        let added = [
            (offset_of!(Listeners, watched), site.listeners.watched),
            (offset_of!(Listeners, resumed), site.listeners.resumed),
        ];
        let added = if site.listeners == Listeners::default() { &[] } else { &added[..] };
        for (offset, more) in added {
            let listeners = self.load(self.context, offset_of!(Context, listeners));
            let outer = self.load(listeners, *offset);
            self.store(outer, self.frame, Header::LISTENERS + offset);
            if *more != 0 {
                let inner = self.cursor.ins().bor_imm_s(outer, *more as i64);
                self.store(inner, listeners, *offset);
            }
        }
        let next =
            self.cursor.ins().iadd_imm_s(self.frame, Header::offset_of_register(self.job.unit.size) as i64);
        let start = self.number(0);
        let call = self.cursor.ins().call_indirect(self.unit_signature, code, &[self.context, next, start]);
        let (tag, payload) =
            (self.cursor.func.dfg.inst_results(call)[0], self.cursor.func.dfg.inst_results(call)[1]);
        self.known.forget_words();
        let restore_listeners = |this: &mut Self| {
            for (offset, _) in added.iter().filter(|(_, more)| *more != 0) {
                let listeners = this.load(this.context, offset_of!(Context, listeners));
                let outer = this.load(this.frame, Header::LISTENERS + offset);
                this.store(outer, listeners, *offset);
            }
        };
        let has_left =
            self.cursor.ins().icmp_imm_s(IntCC::UnsignedGreaterThanOrEqual, tag, Raw::SIGNALLED as i64);
        self.now_and_then(has_left, |this| {
            let callee_stopped = this.callee_stopped;
            this.require_equal(tag, Raw::SIGNALLED as i64, callee_stopped);
            restore_listeners(this);
            let way = this.way_to(cut_short);
            this.go(way)
        });
        restore_listeners(self);
        if matches!(site.callee, Callee::Value(_)) && site.cache.memo.get().is_some() {
            let point = self.point(self.position);
            self.call_helper(helpers::remember as *const (), &[self.frame, point, tag, payload], false);
        }
        self.set_words(dst, tag, payload);
    }
}
