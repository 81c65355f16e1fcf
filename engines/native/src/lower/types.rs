//! Tests of types and of equality.

use super::Lowering;
use super::emit::EdgeId;
use super::registers::{PAYLOAD, tags_where};
use super::rows::CONSTRUCTED;
use crate::running::{Context, Layout, Point, Raw, helpers};
use cbs_specialise::ir::{Label, Op, Operand};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use funcons_runtime::ir::Id;
use funcons_runtime::term::layout::{self, Tag};
use funcons_runtime::term::{Fact, Items, Packed};
use funcons_runtime::types::evidence::{Evidence, REMEMBERED_HEADS};
use funcons_runtime::{Term, known};
use std::mem::offset_of;
use std::rc::Rc;

/// The tags of the values that are equal only if their words are.
const SIMPLE: u32 = Tag::FIRST_COUNTED.bit() - Tag::Int.bit();

const TWINS: u32 = Tag::Packed.bit() | Tag::Data.bit();

/// Whether it may equal a value with the other of those tags: see `Packed`.
fn may_have_twin(term: &Term) -> bool {
    match term {
        Term::Packed(packed) => packed.has_listed_type(),
        Term::Data(row) => row.len() == 2 && matches!(row.get(0), Term::Atom(_)),
        _ => false,
    }
}

impl Lowering<'_, '_> {
    pub(super) fn test(&mut self, op: Op) -> Option<()> {
        match op {
            Op::IsDouble { value, no } => self.has_tag(value, Tag::Double, no),
            Op::IsAtom { value, no } => self.has_tag(value, Tag::Atom, no),
            Op::IsMap { value, no } => self.has_tag(value, Tag::Map, no),
            Op::IsInteger { value, no } => self.is_integer(value, no),
            Op::IsConstant { value, head, no } => self.is_word(value, &Term::Const(head), no),
            Op::GuardSame { value, expected, wrong, .. } if let Some(term) = self.constant(expected) => {
                self.is_word(value, term, wrong)
            }
            Op::IsEqual { left, right, no } => match self.constant(right) {
                Some(term) if term.is_immediate() && !may_have_twin(term) => self.is_word(left, term, no),
                _ => self.is_equal(left, right, no),
            },
            Op::IsAlgebraic { value, no, .. } => self.is_algebraic(value, no),
            Op::IsGround { value, .. } => self.is_ground(value),
            Op::HasType { values, ty, no } => {
                let ty = self.machine.typing().get(ty).clone();
                if self.is_lowered(no.index()) {
                    self.refuse_excluded(values, &ty.evidence, no)?;
                }
                let whole = ty.evidence.tags.get();
                if self.likely_tags(values) & !whole == 0 {
                    return self.by_likely_tag(values, |_, _| Some(()));
                }
                let evidence: *const Evidence = &ty.evidence;
                self.kept.push(ty);
                self.is_shown(values, whole, |this| this.address(evidence))
            }
            Op::HasTypeOf { values, ty, .. } => {
                self.slow = Some(self.slow.unwrap_or_else(|| self.cold_edge()));
                let (point, slow) = (self.point(self.position), self.slow());
                for (word, offset) in [(self.tag(ty), 0), (self.payload(ty), PAYLOAD)] {
                    let last = self.load(point, offset_of!(Point, last_type) + offset);
                    let is_same = self.cursor.ins().icmp(IntCC::Equal, word, last);
                    self.require(is_same, slow);
                }
                let evidence = self.load(point, offset_of!(Point, evidence));
                let (tags, passed) = (self.load_half(evidence, offset_of!(Evidence, tags)), self.edge());
                let has_all = self.has_tag_in(values, tags);
                self.refuse(has_all, passed);
                self.is_shown(values, 0, |_| evidence).and_then(|()| self.go::<()>(passed));
                self.bind(passed)
            }
            _ => self.always_slow(),
        }
    }

    /// Has the runtime make a test. Its second operand, if any, goes in the context's `result`.
    pub(super) fn test_by_words(&mut self, op: Op) -> Value {
        let (first, second) = match op {
            Op::HasTypeOf { values: first, ty: second, .. }
            | Op::IsEqual { left: first, right: second, .. } => (first, Some(second)),
            Op::HasType { values: first, .. } | Op::IsGround { value: first, .. } => (first, None),
            _ => unreachable!("no other operation is tested by words"),
        };
        if let Some(second) = second {
            for (word, offset) in [(self.tag(second), 0), (self.payload(second), PAYLOAD)] {
                self.store(word, self.context, offset_of!(Context, result) + offset);
            }
        }
        let words = [self.tag(first), self.payload(first), self.point(self.position)];
        self.call_gently(helpers::test as *const (), words)
    }

    fn has_tag(&mut self, value: Operand, tag: Tag, no: Label) -> Option<()> {
        let no = self.way_to(no);
        self.require_tag(value, tag, no)
    }

    fn is_integer(&mut self, value: Operand, no: Label) -> Option<()> {
        let no = self.way_to(no);
        match self.likely_tags(value) {
            tags if tags == Tag::Int.bit() => self.expect_tag(value, Tag::Int),
            tags if tags & Tag::Big.bit() != 0 => {
                self.require_tag_in(value, Tag::Int.bit() | Tag::Big.bit(), no)
            }
            _ => self.by_tag(
                value,
                Tag::Int.bit(),
                |_, _| Some(()),
                |this| {
                    this.require_tag(value, Tag::Big, no)?;
                    let slow = this.slow();
                    this.go(slow)
                },
            ),
        }
    }

    /// Whether the operand is identical to `term`, which the unit keeps alive.
    fn is_word(&mut self, value: Operand, term: &Term, no: Label) -> Option<()> {
        let no = self.way_to(no);
        self.require_tag(value, term.tag(), no)?;
        if let (Term::Const(wanted), Some(known)) = (term, self.facts(value).head) {
            return self.require_now(*wanted == known, no);
        }
        if !term.is_empty() {
            let payload = self.payload(value);
            self.require_equal(payload, Raw::payload_of(term) as i64, no);
            self.learn(value, |it| it.head = term.constructor());
        }
        Some(())
    }

    fn is_equal(&mut self, left: Operand, right: Operand, no: Label) -> Option<()> {
        let no = self.way_to(no);
        self.by_likely_tag(left, |this, tag| {
            if TWINS & tag.bit() != 0
                && [left, right].iter().all(|it| this.constant(*it).is_none_or(may_have_twin))
            {
                this.refuse_twin(right, tag)?;
            }
            this.require_tag(right, tag, no)?;
            if tag == Tag::Empty {
                return Some(());
            }
            let (a, b) = (this.payload(left), this.payload(right));
            let is_same = this.cursor.ins().icmp(IntCC::Equal, a, b);
            if tag.bit() & SIMPLE != 0 {
                this.require(is_same, no);
                return Some(());
            }
            let same = this.edge();
            this.refuse(is_same, same);
            if tag == Tag::Data {
                let [a, b] = [left, right].map(|row| this.head(row, tag));
                let [c, d] = [left, right].map(|row| this.row_field(row, layout::ROW_LENGTH));
                for (this_one, that_one) in [(a, b), (c, d)] {
                    let is_same = this.cursor.ins().icmp(IntCC::Equal, this_one, that_one);
                    this.require(is_same, no);
                }
            }
            if tag == Tag::Data {
                this.compare_texts(left, right, same, no);
            }
            this.always_slow();
            this.bind(same)
        })
    }

    /// It is an unusual case if the operand is packed and the other is not, or the reverse.
    fn refuse_twin(&mut self, operand: Operand, other: Tag) -> Option<()> {
        let (twin, others) = (if other == Tag::Data { Tag::Packed } else { Tag::Data }, self.edge());
        if self.require_tag(operand, twin, others).is_some() {
            let slow = self.slow();
            self.go::<()>(slow);
        }
        self.bind(others)
    }

    /// For rows with the same head and length. Goes on unless both are texts whose first bytes decide it.
    fn compare_texts(&mut self, left: Operand, right: Operand, same: EdgeId, no: EdgeId) {
        let is_short = match self.constant(right) {
            Some(Term::Data(row)) if let Items::Text { text, .. } = &row.items => text.len() <= 8,
            Some(_) => return,
            None => false,
        };
        let ([a, b], undecided) =
            ([left, right].map(|row| self.row_field(row, layout::ROW_HEAD)), self.edge());
        let both = self.cursor.ins().band(a, b);
        let are_texts = self.cursor.ins().band_imm_s(both, Fact::Text as i64);
        self.require(are_texts, undecided);
        let [a, b] = [left, right].map(|row| {
            let row = self.payload(row);
            self.load(row, Layout::COUNTS + self.runtime.layout.prefix)
        });
        let start_alike = self.cursor.ins().icmp(IntCC::Equal, a, b);
        self.require(start_alike, no);
        self.go::<()>(if is_short { same } else { undecided });
        self.bind(undecided);
    }

    /// Not zero if `holds` of the constructor. The table is made once for each unit that needs it.
    fn head_is(&mut self, value: Operand, tag: Tag, holds: impl Fn(Id) -> bool) -> Value {
        let table: Rc<Vec<bool>> =
            Rc::new((0..self.machine.library.declaration_count()).map(Id).map(holds).collect());
        let (first, head) = (self.address(table.as_ptr()), self.head(value, tag));
        // A host may have made a term for another library.
        let (is_declared, slow) =
            (self.cursor.ins().icmp_imm_s(IntCC::UnsignedLessThan, head, table.len() as i64), self.slow());
        self.require(is_declared, slow);
        self.kept.push(table);
        let entry = self.cursor.ins().iadd(first, head);
        self.load_byte(entry, 0)
    }

    fn is_algebraic(&mut self, value: Operand, no: Label) -> Option<()> {
        let (library, no) = (self.machine.library, self.way_to(no));
        let is_plain = |head| {
            let declaration = library.declaration(head);
            head != known::DATATYPE_VALUE
                && library.is_algebraic(head)
                && !declaration.parameters.any_lazy()
                && !declaration.is_type()
        };
        if self.facts(value).head.is_some_and(is_plain) {
            return Some(());
        }
        self.by_likely_tag(value, |this, tag| {
            this.require_now(tag.bit() & CONSTRUCTED != 0, no)?;
            let (is_plain, slow) = (this.head_is(value, tag, is_plain), this.slow());
            this.require(is_plain, slow);
            Some(())
        })
    }

    fn is_ground(&mut self, value: Operand) -> Option<()> {
        let (library, likely) = (self.machine.library, self.likely_tags(value));
        if likely & !SIMPLE != 0 {
            self.expect_slow_cases();
        }
        let constructed = |this: &mut Self, tag| {
            let slow = this.slow();
            if tag == Tag::Data {
                let facts = this.row_field(value, layout::ROW_HEAD);
                let has_ground_items = this.cursor.ins().band_imm_s(facts, Fact::Ground as i64);
                this.require(has_ground_items, slow);
            }
            let is_strict = this.head_is(value, tag, |head| !library.declaration(head).parameters.any_lazy());
            this.require(is_strict, slow);
            Some(())
        };
        self.by_tag(value, likely & TWINS, constructed, |this| {
            let slow = this.slow();
            this.require_tag_in(value, SIMPLE & !TWINS, slow)
        })
    }

    /// `Evidence::excludes`, as it is now.
    fn refuse_excluded(&mut self, value: Operand, evidence: &Evidence, no: Label) -> Option<()> {
        let (no, likely) = (self.way_to(no), self.likely_tags(value));
        if likely & evidence.excluded_tags.get() != 0 {
            self.require_tag_in(value, !evidence.excluded_tags.get(), no)?;
        }
        let heads: Vec<i64> =
            evidence.excluded_heads.iter().map(|it| it.get() as i64).filter(|it| *it >= 0).collect();
        let case = |this: &mut Self, tag| {
            let head = this.head(value, tag);
            for excluded in &heads {
                let is_it = this.equals(head, *excluded);
                this.refuse(is_it, no);
            }
            Some(())
        };
        self.by_tag(value, if heads.is_empty() { 0 } else { likely & CONSTRUCTED }, case, |_| Some(()))
    }

    /// `Evidence::shows`, for the likely tags. The type is known to have all terms with the tags `whole`.
    fn is_shown(&mut self, value: Operand, whole: u32, evidence: impl Fn(&mut Self) -> Value) -> Option<()> {
        self.slow = Some(self.slow.unwrap_or_else(|| self.cold_edge()));
        let (slow, has_evidence) =
            (self.slow(), tags_where(|tag| matches!(tag, Tag::Int | Tag::Map)) | CONSTRUCTED);
        let case = |this: &mut Self, tag: Tag| {
            if tag.bit() & whole == 0 {
                let evidence = evidence(this);
                this.evidence_for(value, tag, evidence, slow)?;
            }
            Some(())
        };
        self.by_tag(value, self.likely_tags(value) & (whole | has_evidence), case, |this| this.go(slow))
    }

    fn evidence_for(&mut self, value: Operand, tag: Tag, evidence: Value, slow: EdgeId) -> Option<()> {
        let (payload, shown) = (self.payload(value), self.edge());
        let is_at = |this: &mut Self, word: Value, address: Value, offset: usize| {
            let wanted = this.load(address, offset);
            this.cursor.ins().icmp(IntCC::Equal, word, wanted)
        };
        let by_head = |this: &mut Self| {
            let head = this.head(value, tag);
            let index = this.cursor.ins().band_imm_s(head, REMEMBERED_HEADS as i64 - 1);
            this.element(evidence, index, 3)
        };
        let last = match tag {
            Tag::Int => {
                let least = self.load(evidence, offset_of!(Evidence, least));
                let is_above = self.cursor.ins().icmp(IntCC::SignedGreaterThanOrEqual, payload, least);
                self.require(is_above, slow);
                let most = self.load(evidence, offset_of!(Evidence, most));
                self.cursor.ins().icmp(IntCC::SignedLessThanOrEqual, payload, most)
            }
            Tag::Const => {
                let entry = by_head(self);
                is_at(self, payload, entry, offset_of!(Evidence, constants))
            }
            Tag::Packed => {
                let outline = self.cursor.ins().ushr_imm_s(payload, i64::from(Packed::ATOM_BITS));
                is_at(self, outline, evidence, offset_of!(Evidence, packed))
            }
            Tag::Data => {
                let entry = by_head(self);
                let wanted = self.load(entry, offset_of!(Evidence, constructors));
                let (mask, own) =
                    (self.cursor.ins().bor_imm_s(wanted, !0xff), self.row_field(value, layout::ROW_HEAD));
                let masked = self.cursor.ins().band(own, mask);
                let is_admitted = self.cursor.ins().icmp(IntCC::Equal, masked, wanted);
                self.refuse(is_admitted, shown);
                let passed = self.row_field(value, layout::ROW_PASSED);
                let has_passed = is_at(self, passed, evidence, offset_of!(Evidence, row_serial));
                self.refuse(has_passed, shown);
                let head = self.head(value, tag);
                let above = self.cursor.ins().ishl_imm_s(head, 32);
                let both = self.cursor.ins().bor(above, passed);
                is_at(self, both, evidence, offset_of!(Evidence, by_items))
            }
            Tag::Map => {
                let (keys, unshaped) = (self.load(payload, Layout::COUNTS + layout::MAP_KEYS), self.edge());
                self.require(keys, unshaped);
                let passed = self.load_half(keys, Layout::COUNTS + layout::KEYS_PASSED);
                let has_passed = is_at(self, passed, evidence, offset_of!(Evidence, map_serial));
                self.refuse(has_passed, shown);
                self.go::<()>(unshaped);
                self.bind(unshaped);
                let passed = self.load_half(payload, Layout::COUNTS + layout::MAP_PASSED);
                is_at(self, passed, evidence, offset_of!(Evidence, map_serial))
            }
            _ => return self.go(slow),
        };
        self.require(last, slow);
        if self.is_used(shown) {
            self.go::<()>(shown);
            self.bind(shown);
        }
        Some(())
    }
}
