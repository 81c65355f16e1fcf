//! The points at which code calls or stops, and the ways to stop.

use super::Lowering;
use super::emit::EdgeId;
use crate::running::{Context, Header, Point, Raw};
use cbs_specialise::ir::{Label, Op};
use cranelift_codegen::ir::{InstBuilder, Value};
use std::cell::Cell;
use std::mem::offset_of;
use std::rc::Rc;

impl Lowering<'_, '_> {
    pub(super) fn stop_at(&mut self, position: usize) -> EdgeId {
        let key = (position, self.known.written_at.unwrap_or(position));
        let way = self.stops.get(&key).copied().unwrap_or_else(|| self.last_edge());
        *self.stops.entry(key).or_insert(way)
    }

    pub(super) fn point(&mut self, position: usize) -> Value {
        self.point_from(position, self.known.written_at.unwrap_or(position))
    }

    fn point_from(&mut self, position: usize, written_at: usize) -> Value {
        if !self.points.contains_key(&(position, written_at)) {
            let op = self.ops()[position];
            // Code stops at a call for want of stack or of the callee's code, and at a loop when it is halted.
            let is_futile = self.is_interpreted(position)
                || (self.is_lowered(position)
                    && matches!(op, Op::Call { .. } | Op::Loop { .. } | Op::Exit { .. }));
            let point = Point {
                op,
                unit: self.job.unit.clone(),
                position: Label::new(position),
                written_at: Label::new(written_at),
                live: self.liveness.at(written_at),
                had_run: self.job.seen[position].has_run(),
                stops: Cell::new(0),
                misses: (!is_futile).then(|| self.misses.clone()),
                last_type: Cell::new(Raw::new(Raw::STOPPED, 0)),
                evidence: Cell::new(std::ptr::null()),
                keeps_type: Cell::new(None),
            };
            self.points.insert((position, written_at), Rc::new(point));
        }
        self.address(Rc::as_ptr(&self.points[&(position, written_at)]))
    }

    pub(super) fn set_point(&mut self, position: usize) {
        let point = self.point(position);
        self.store(point, self.frame, Header::POINT);
    }

    pub(super) fn emit_stops(&mut self) {
        let common = self.last_edge();
        for ((position, written_at), stop) in std::mem::take(&mut self.stops) {
            if self.bind(stop).is_some() {
                let point = self.point_from(position, written_at);
                self.go_with(common, point);
            }
        }
        if let Some(point) = self.bind_with(common) {
            self.store(point, self.frame, Header::POINT);
            self.store(self.frame, self.context, offset_of!(Context, stopped));
            self.go::<()>(self.callee_stopped);
        }
        if self.bind(self.callee_stopped).is_some() {
            let stopped = self.number(Raw::STOPPED as i64);
            self.cursor.ins().return_(&[stopped, stopped]);
        }
    }
}
