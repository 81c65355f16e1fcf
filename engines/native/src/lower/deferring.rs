//! Which results need not be written to the frame at once. Most are dead before anything else could read them.
//!
//! Along a stretch without calls, joins or effects but new atoms, the frame and the count of atoms stay as they were. If the code
//! stops there, the interpreter does the whole stretch again.

use super::Lowering;
use super::rows::CONSTRUCTED;
use cbs_specialise::ir::Op;

/// Whether the runtime does its unusual cases given the words of its operands, and not the frame.
pub fn is_tested_by_words(op: &Op) -> bool {
    matches!(op, Op::HasType { .. } | Op::HasTypeOf { .. } | Op::IsEqual { .. } | Op::IsGround { .. })
}

impl Lowering<'_, '_> {
    /// Before an operation: starts a stretch or goes on with one, or else ends it.
    pub(super) fn defer_or_write(&mut self, op: &Op) {
        let mut leads_to_join = false;
        op.targets(|label| leads_to_join |= self.joins[label.index()] && self.is_lowered(label.index()));
        if matches!(op, Op::Jump { .. }) || (!leads_to_join && self.needs_no_frame(op)) {
            self.known.written_at.get_or_insert(self.position);
        } else {
            self.write_all(self.position);
        }
    }

    /// Whether it has no effect, sets its result on one path, and is not expected to have unusual cases.
    fn needs_no_frame(&self, op: &Op) -> bool {
        use funcons_runtime::term::layout::Tag;
        let seen = self.seen();
        let has_one_of = |of, tags: u32| (self.likely_tags(of) & tags).count_ones() <= 1 && !seen.unlocated();
        match *op {
            _ if is_tested_by_words(op) => true,
            _ if self.calls_runtime[self.position] || seen.tags() & Tag::Big.bit() != 0 => false,
            Op::Move { .. }
            | Op::Lessen { .. }
            | Op::Captured { .. }
            | Op::Add { .. }
            | Op::Subtract { .. }
            | Op::Multiply { .. }
            | Op::Divide { .. }
            | Op::Modulo { .. }
            | Op::IsLess { .. }
            | Op::IsAtMost { .. }
            | Op::AddDoubles { .. }
            | Op::SubtractDoubles { .. }
            | Op::MultiplyDoubles { .. }
            | Op::DivideDoubles { .. }
            | Op::CompareDoubles { .. }
            | Op::IsDouble { .. }
            | Op::IsInteger { .. }
            | Op::IsAtom { .. }
            | Op::IsMap { .. }
            | Op::IsConstant { .. }
            | Op::IsAlgebraic { .. }
            | Op::HasConstructor { .. }
            | Op::HasLength { .. }
            | Op::HasAtLeast { .. }
            | Op::GuardSame { .. }
            | Op::GuardCode { .. }
            | Op::IsCode { .. }
            | Op::IsCurrent { .. }
            | Op::Return { .. } => true,
            Op::Allocate { entity, set, .. } => self.runtime.stores.counted() == Some((entity, set)),
            Op::Open { value, .. } => has_one_of(value, CONSTRUCTED),
            Op::Item { of, .. } | Op::Length { of, .. } | Op::TailItem { of, .. } => has_one_of(of, u32::MAX),
            Op::Select { of, .. } => {
                [Tag::Data.bit(), Tag::Seq.bit()].contains(&self.likely_tags(of)) && !seen.unlocated()
            }
            Op::FindKnown { key, .. } | Op::GuardMissing { key, .. } => {
                let finder = &self.job.unit.tables.finders[key];
                !finder.saw_others() && !finder.shapes().is_empty()
            }
            Op::Load { entity, key, .. } | Op::Contains { entity, key, .. } => self.is_in_array(entity, key),
            _ => false,
        }
    }
}
