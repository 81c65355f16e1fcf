//! Constructors, fields and sequences.

use super::Lowering;
use super::registers::PAYLOAD;
use crate::running::Layout;
use cbs_specialise::ir::{Label, Operand, Reg, View};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use funcons_runtime::Term;
use funcons_runtime::ir::Id;
use funcons_runtime::term::Packed;
use funcons_runtime::term::layout::{self, Tag};

pub const CONSTRUCTED: u32 = Tag::Const.bit() | Tag::Packed.bit() | Tag::Data.bit();

/// The number of terms, unless that is the length of the row.
fn fixed_length(view: View, tag: Tag) -> Option<u32> {
    match (view, tag) {
        (View::Fields, Tag::Data) | (View::Terms, Tag::Seq) => None,
        (View::Fields, Tag::Packed) => Some(2),
        (View::Fields, _) | (View::Terms, Tag::Empty) => Some(0),
        (View::Terms, _) => Some(1),
    }
}

impl Lowering<'_, '_> {
    /// One of the 32-bit fields of the operand's row.
    pub(super) fn row_field(&mut self, row: Operand, field: usize) -> Value {
        let row = self.payload(row);
        self.load_half(row, Layout::COUNTS + field)
    }

    /// For a tag in `CONSTRUCTED`.
    pub(super) fn head(&mut self, value: Operand, tag: Tag) -> Value {
        let (word, shift) = match tag {
            Tag::Data => (self.row_field(value, layout::ROW_HEAD), 8),
            Tag::Packed => (self.payload(value), Packed::HEAD_SHIFT),
            _ => return self.payload(value),
        };
        self.cursor.ins().ushr_imm_s(word, i64::from(shift))
    }

    /// With `opened`, it then takes a field.
    pub(super) fn has_constructor(
        &mut self,
        value: Operand,
        head: Id,
        no: Label,
        opened: Option<(Reg, u32)>,
    ) -> Option<()> {
        let (has_failed, no) = (self.is_lowered(no.index()), self.way_to(no));
        let case = |this: &mut Self, tag: Tag| {
            this.require_now(tag.bit() & CONSTRUCTED != 0 && !(opened.is_some() && tag == Tag::Const), no)?;
            if let Some(known) = this.facts(value).head {
                this.require_now(known == head, no)?;
            } else {
                let found = this.head(value, tag);
                this.require_equal(found, head.0 as i64, no);
                this.learn(value, |it| it.head = Some(head));
            }
            opened.map_or(Some(()), |(dst, index)| this.item_of(dst, View::Fields, value, tag, index))
        };
        if !has_failed {
            return self.by_likely_tag(value, case);
        }
        let likely = self.likely_tags(value) & CONSTRUCTED;
        self.by_tag(value, likely, case, |this| {
            this.require_tag_in(value, CONSTRUCTED & !likely, no)?;
            let slow = this.slow();
            this.go(slow)
        })
    }

    pub(super) fn item(&mut self, dst: Reg, view: View, of: Operand, index: u32) -> Option<()> {
        self.by_likely_tag(of, |this, tag| this.item_of(dst, view, of, tag, index))
    }

    fn item_of(&mut self, dst: Reg, view: View, of: Operand, tag: Tag, index: u32) -> Option<()> {
        match (fixed_length(view, tag), index) {
            (None, _) => {
                let first = if self.seen().array() { None } else { Some(self.first_item(of)) };
                // The unit has shown that the item is there, but memory must not depend on that.
                if self.facts(of).items <= index {
                    let (length, slow) = (self.row_field(of, layout::ROW_LENGTH), self.slow());
                    let is_there =
                        self.cursor.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, length, i64::from(index));
                    self.require(is_there, slow);
                    self.learn(of, |it| it.items = first.map_or(0, |_| index + 1));
                }
                match first {
                    Some(first) => self.set_from(dst, first, index as usize * size_of::<Term>()),
                    None => {
                        let index = self.number(index.into());
                        self.item_at(dst, of, index)
                    }
                }
            }
            (Some(2), 0) => {
                let packed = self.payload(of);
                let atom = self.cursor.ins().band_imm_s(packed, (1 << Packed::ATOM_BITS) - 1);
                self.set(dst, Tag::Atom, atom)
            }
            (Some(2), 1) => {
                let packed = self.payload(of);
                let outline = self.cursor.ins().ushr_imm_s(packed, i64::from(Packed::ATOM_BITS));
                let constant = self.cursor.ins().band_imm_s(outline, (1 << Packed::ID_BITS) - 1);
                let (listed, after) = (self.edge(), self.edge());
                let is_listed = self.cursor.ins().icmp_imm_s(
                    IntCC::UnsignedGreaterThanOrEqual,
                    constant,
                    Packed::FIRST_LISTED as i64,
                );
                self.refuse(is_listed, listed);
                let tag = self.number(Tag::Const as i64);
                self.go_with_all(after, &[tag, constant]);
                self.bind(listed);
                let table = self.address(Packed::listed_types().wrapping_sub(Packed::FIRST_LISTED));
                let ty = self.element(table, constant, 4);
                let words = [0, PAYLOAD].map(|word| self.load(ty, word));
                self.go_with_all(after, &words);
                let [tag, payload] = self.bind_with_all(after)?;
                self.set_words(dst, tag, payload)
            }
            (Some(1), 0) => self.copy(dst, of),
            _ => self.always_slow(),
        }
    }

    /// The row has an item at `index`.
    fn item_at(&mut self, dst: Reg, of: Operand, index: Value) -> Option<()> {
        if !self.seen().array() {
            let first = self.first_item(of);
            let item = self.element(first, index, 4);
            return self.set_from(dst, item, 0);
        }
        if self.seen().unlocated() {
            self.expect_slow_cases();
        }
        let (row, located, found, slow) = (self.payload(of), self.edge(), self.edge(), self.slow());
        let first = self.load(row, Layout::COUNTS + layout::ROW_FIRST);
        self.refuse(first, located);
        let (run, start, counts) = layout::run_offsets();
        let kind = self.load_byte(row, Layout::COUNTS + layout::ROW_KIND);
        self.require_equal(kind, run.into(), slow);
        let (tag, counts) =
            (self.load(row, Layout::COUNTS + start), self.load_byte(row, Layout::COUNTS + counts));
        self.require_equal(tag, Tag::Packed as i64, slow);
        self.require(counts, slow);
        let start = self.load(row, Layout::COUNTS + start + PAYLOAD);
        let packed = self.cursor.ins().iadd(start, index);
        self.go_with_all(found, &[tag, packed]);
        self.bind(located);
        let item = self.element(first, index, 4);
        let words = [0, PAYLOAD].map(|word| self.load(item, word));
        self.go_with_all(found, &words);
        let [tag, payload] = self.bind_with_all(found)?;
        self.set_words(dst, tag, payload)
    }

    fn first_item(&mut self, of: Operand) -> Value {
        let row = self.payload(of);
        let first = self.load(row, Layout::COUNTS + layout::ROW_FIRST);
        if self.facts(of).items == 0 {
            if self.seen().unlocated() {
                self.expect_slow_cases();
            }
            let slow = self.slow();
            self.require(first, slow);
        }
        first
    }

    pub(super) fn select(
        &mut self,
        dst: Reg,
        view: View,
        of: Operand,
        number: Operand,
        first: u32,
        outside: Label,
    ) -> Option<()> {
        self.expect_tag(number, Tag::Int)?;
        self.by_likely_tag(of, |this, tag| {
            if fixed_length(view, tag).is_some() {
                return this.always_slow();
            }
            let (number, length) = (this.payload(number), this.row_field(of, layout::ROW_LENGTH));
            let index = this.cursor.ins().iadd_imm_s(number, -i64::from(first));
            let (is_within, outside) =
                (this.cursor.ins().icmp(IntCC::UnsignedLessThan, index, length), this.way_to(outside));
            this.require(is_within, outside);
            this.item_at(dst, of, index)
        })
    }

    pub(super) fn tail_item(&mut self, dst: Reg, of: Operand, left: Operand, index: u32) -> Option<()> {
        self.by_likely_tag(of, |this, tag| {
            if tag != Tag::Seq {
                return this.copy(dst, of);
            }
            let (left, length) = (this.payload(left), this.row_field(of, layout::ROW_LENGTH));
            let start = this.cursor.ins().isub(length, left);
            let index = this.cursor.ins().iadd_imm_s(start, i64::from(index));
            let (is_within, slow) =
                (this.cursor.ins().icmp(IntCC::UnsignedLessThan, index, length), this.slow());
            this.require(is_within, slow);
            this.item_at(dst, of, index)
        })
    }

    pub(super) fn length(&mut self, dst: Reg, view: View, of: Operand, less: u32) -> Option<()> {
        self.by_likely_tag(of, |this, tag| {
            let length = match fixed_length(view, tag) {
                Some(length) => this.number(length.into()),
                None => this.row_field(of, layout::ROW_LENGTH),
            };
            let rest = this.cursor.ins().iadd_imm_s(length, -i64::from(less));
            this.set(dst, Tag::Int, rest)
        })
    }

    pub(super) fn has_length(
        &mut self,
        order: IntCC,
        view: View,
        of: Operand,
        wanted: u32,
        no: Label,
    ) -> Option<()> {
        let (no, row) = (self.way_to(no), if view == View::Fields { Tag::Data } else { Tag::Seq });
        let holds = |length: u32| if order == IntCC::Equal { length == wanted } else { length >= wanted };
        let passing = super::registers::tags_where(|tag| fixed_length(view, tag).is_some_and(holds));
        let of_row = |this: &mut Self, _| {
            let length = this.row_field(of, layout::ROW_LENGTH);
            let holds = this.cursor.ins().icmp_imm_s(order, length, i64::from(wanted));
            this.require(holds, no);
            Some(())
        };
        // A sequence in a row has at least two terms.
        if view == View::Terms && order == IntCC::Equal && wanted < 2 {
            return self.require_tag_in(of, passing, no);
        }
        if self.likely_tags(of) == row.bit() {
            return self.by_likely_tag(of, of_row);
        }
        self.by_tag(of, row.bit(), of_row, |this| this.require_tag_in(of, passing, no))
    }
}
