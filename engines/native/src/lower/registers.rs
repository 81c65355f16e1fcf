//! Registers. A value stays in the processor's registers up to the next call or join, and what is known of it is not
//! tested again. See `deferring` for when it is written to the frame.

use super::Lowering;
use super::emit::EdgeId;
use crate::running::{Header, Raw, helpers};
use cbs_specialise::ir::{Operand, Reg};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use funcons_runtime::Term;
use funcons_runtime::ir::Id;
use funcons_runtime::term::layout::Tag;

pub const PAYLOAD: usize = 8;
const ALL_TAGS: [Tag; 15] = {
    use Tag::*;
    [Data, Packed, Int, Const, Double, Map, Atom, Char, Seq, App, Empty, Big, Set, Multiset, Float]
};

#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub tag: Option<Tag>,
    pub head: Option<Id>,
    /// The address of the keys of its map.
    pub shape: Option<usize>,
    /// Its row has its items side by side, and at least this many.
    pub items: u32,
    /// It may be a map that only a store owns, which could be changed in place.
    pub may_be_stored_map: bool,
    tag_word: Option<Value>,
    payload: Option<Value>,
    double: Option<Value>,
    /// Whether the frame lacks the value; and the tag that it has instead.
    is_unwritten: bool,
    stale_tag: Option<Tag>,
}

#[derive(Clone)]
pub struct Known {
    registers: Vec<Facts>,
    /// The position whose registers the frame has, if that is an earlier one.
    pub written_at: Option<usize>,
    /// The last atom that has been made since then, which the context has yet to be told of.
    pub last_atom: Option<Value>,
}

impl Known {
    pub fn nothing(registers: usize) -> Known {
        Known { registers: vec![Facts::default(); registers], written_at: None, last_atom: None }
    }

    pub fn narrow_to(&mut self, other: &Known) {
        fn same<T: PartialEq>(this: Option<T>, that: Option<T>) -> Option<T> {
            if this == that { this } else { None }
        }
        assert!(
            (self.written_at, self.last_atom) == (other.written_at, other.last_atom),
            "paths only join within an operation, or once all is written"
        );
        for (this, that) in self.registers.iter_mut().zip(&other.registers) {
            *this = Facts {
                tag: same(this.tag, that.tag),
                head: same(this.head, that.head),
                shape: same(this.shape, that.shape),
                items: this.items.min(that.items),
                may_be_stored_map: this.may_be_stored_map || that.may_be_stored_map,
                tag_word: same(this.tag_word, that.tag_word),
                payload: same(this.payload, that.payload),
                double: same(this.double, that.double),
                is_unwritten: this.is_unwritten || that.is_unwritten,
                stale_tag: same(this.stale_tag, that.stale_tag),
            };
            assert!(!this.is_unwritten || this.has_words(), "an unwritten value is the same on all paths");
        }
    }

    pub fn forget(&mut self, reg: Reg) {
        self.registers[reg.index()] = Facts::default();
    }

    pub fn forget_words(&mut self) {
        assert!(self.written_at.is_none(), "all is written before a call");
        self.registers
            .iter_mut()
            .for_each(|facts| (facts.tag_word, facts.payload, facts.double) = (None, None, None));
    }
}

impl Facts {
    fn has_words(&self) -> bool {
        (self.tag.is_some() || self.tag_word.is_some()) && (self.payload.is_some() || self.double.is_some())
    }
}

fn offset(reg: Reg) -> usize {
    Header::offset_of_register(reg.index())
}

impl<'l> Lowering<'l, '_> {
    pub(super) fn constant(&self, operand: Operand) -> Option<&'l Term> {
        Some(&self.job.unit.tables.constants[operand.constant()?])
    }

    pub(super) fn facts(&self, operand: Operand) -> Facts {
        match (operand.reg(), self.constant(operand)) {
            (Some(reg), _) => self.known.registers[reg.index()],
            (_, term) => {
                Facts { tag: term.map(Term::tag), head: term.and_then(Term::constructor), ..Facts::default() }
            }
        }
    }

    pub(super) fn learn(&mut self, operand: Operand, change: impl FnOnce(&mut Facts)) {
        operand
            .reg()
            .into_iter()
            .zip([change])
            .for_each(|(reg, change)| change(&mut self.known.registers[reg.index()]));
    }

    pub(super) fn tag(&mut self, operand: Operand) -> Value {
        match (self.facts(operand), operand.reg()) {
            (Facts { tag: None, tag_word: Some(word), .. }, _) => word,
            (Facts { tag: None, .. }, Some(reg)) => {
                let word = self.load(self.frame, offset(reg));
                *self.known.registers[reg.index()].tag_word.insert(word)
            }
            (Facts { tag, .. }, _) => self.number(tag.map_or(0, |tag| tag as i64)),
        }
    }

    pub(super) fn payload(&mut self, operand: Operand) -> Value {
        match operand.reg() {
            Some(reg) => self.payload_as(reg, I64),
            None => self.number(self.constant(operand).map_or(0, Raw::payload_of) as i64),
        }
    }

    pub(super) fn double(&mut self, operand: Operand) -> Value {
        match (operand.reg(), self.constant(operand).map_or(0, Raw::payload_of)) {
            (Some(reg), _) => self.payload_as(reg, F64),
            (None, bits) => self.cursor.ins().f64const(f64::from_bits(bits)),
        }
    }

    fn payload_as(&mut self, reg: Reg, ty: cranelift_codegen::ir::Type) -> Value {
        let Facts { payload, double, .. } = &mut self.known.registers[reg.index()];
        let (wanted, other) = if ty == F64 { (double, payload) } else { (payload, double) };
        *wanted.get_or_insert_with(|| match *other {
            Some(word) => self.cursor.ins().bitcast(ty, MemFlagsData::new(), word),
            None => self.cursor.ins().load(
                ty,
                MemFlagsData::trusted(),
                self.frame,
                (offset(reg) + PAYLOAD) as i32,
            ),
        })
    }

    /// Sets a register to a term whose tag is known.
    pub(super) fn set(&mut self, dst: Reg, tag: Tag, word: Value) -> Option<()> {
        let is_double = self.cursor.func.dfg.value_type(word) == F64;
        let (payload, double) = ((!is_double).then_some(word), is_double.then_some(word));
        self.assign(dst, Facts { tag: Some(tag), payload, double, ..Facts::default() })
    }

    pub(super) fn set_words(&mut self, dst: Reg, tag: Value, payload: Value) -> Option<()> {
        self.assign(dst, Facts { tag_word: Some(tag), payload: Some(payload), ..Facts::default() })
    }

    fn assign(&mut self, dst: Reg, facts: Facts) -> Option<()> {
        let old = &mut self.known.registers[dst.index()];
        let stale_tag = if old.is_unwritten { old.stale_tag } else { old.tag };
        *old = Facts { is_unwritten: true, stale_tag, ..facts };
        if self.known.written_at.is_none() {
            self.write(dst);
        }
        Some(())
    }

    fn write(&mut self, reg: Reg) {
        let facts = self.known.registers[reg.index()];
        if facts.tag.is_none() || facts.tag != facts.stale_tag {
            let tag = self.tag(reg.into());
            self.store(tag, self.frame, offset(reg));
        }
        facts
            .payload
            .or(facts.double)
            .into_iter()
            .for_each(|word| self.store(word, self.frame, offset(reg) + PAYLOAD));
        self.learn(reg.into(), |it| (it.is_unwritten, it.stale_tag) = (false, None));
    }

    /// Gives the frame all that is in use at `position`.
    pub(super) fn write_all(&mut self, position: usize) {
        if self.known.written_at.take().is_none() {
            return;
        }
        self.write_last_atom();
        for reg in (0..self.known.registers.len()).map(Reg::new) {
            match self.known.registers[reg.index()].is_unwritten {
                true if self.liveness.is_live(position, reg) => self.write(reg),
                true => self.known.forget(reg),
                false => {}
            }
        }
    }

    /// Sets a register to the term at an address.
    pub(super) fn set_from(&mut self, dst: Reg, address: Value, offset: usize) -> Option<()> {
        let (tag, payload) = (self.load(address, offset), self.load(address, offset + PAYLOAD));
        self.set_words(dst, tag, payload)
    }

    pub(super) fn copy(&mut self, dst: Reg, from: Operand) -> Option<()> {
        let (tag_word, mut facts) =
            (self.facts(from).tag.is_none().then(|| self.tag(from)), self.facts(from));
        if facts.double.is_none() {
            facts.payload = Some(self.payload(from));
        }
        self.assign(dst, Facts { tag_word, ..facts })
    }

    pub(super) fn require_tag(&mut self, operand: Operand, wanted: Tag, otherwise: EdgeId) -> Option<()> {
        if let Some(tag) = self.facts(operand).tag {
            return self.require_now(tag == wanted, otherwise);
        }
        let tag = self.tag(operand);
        self.require_equal(tag, wanted as i64, otherwise);
        self.learn(operand, |it| it.tag = Some(wanted));
        Some(())
    }

    /// The same, where any other tag is an unusual case.
    pub(super) fn expect_tag(&mut self, operand: Operand, wanted: Tag) -> Option<()> {
        if self.facts(operand).tag == Some(wanted) {
            return Some(());
        }
        let slow = self.slow();
        self.require_tag(operand, wanted, slow)
    }

    /// Not zero if the operand's tag is in the set that `tags` has.
    pub(super) fn has_tag_in(&mut self, operand: Operand, tags: Value) -> Value {
        let tag = self.tag(operand);
        let shifted = self.cursor.ins().ushr(tags, tag);
        self.cursor.ins().band_imm_s(shifted, 1)
    }

    pub(super) fn require_tag_in(&mut self, operand: Operand, tags: u32, otherwise: EdgeId) -> Option<()> {
        if let Some(tag) = self.facts(operand).tag {
            return self.require_now(tags & tag.bit() != 0, otherwise);
        }
        let tags = self.number(tags.into());
        let has_one = self.has_tag_in(operand, tags);
        self.require(has_one, otherwise);
        Some(())
    }

    /// The tags that the first operand is expected to have.
    pub(super) fn likely_tags(&self, operand: Operand) -> u32 {
        self.facts(operand).tag.map_or(self.seen().tags(), Tag::bit)
    }

    /// Lowers `case` for each of the `tags`, and `otherwise` for the rest. Their paths are joined.
    pub(super) fn by_tag(
        &mut self,
        operand: Operand,
        tags: u32,
        mut case: impl FnMut(&mut Self, Tag) -> Option<()>,
        otherwise: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        if let Some(tag) = self.facts(operand).tag {
            return if tags & tag.bit() != 0 { case(self, tag) } else { otherwise(self) };
        }
        let after = self.edge();
        for tag in ALL_TAGS.into_iter().filter(|tag| tags & tag.bit() != 0) {
            let others = self.edge();
            self.require_tag(operand, tag, others)
                .and_then(|()| case(self, tag))
                .and_then(|()| self.go::<()>(after));
            self.bind(others);
        }
        otherwise(self).and_then(|()| self.go::<()>(after));
        self.bind(after)
    }

    /// Lowers `case` for each likely tag of the first operand. Any other is an unusual case.
    pub(super) fn by_likely_tag(
        &mut self,
        operand: Operand,
        mut case: impl FnMut(&mut Self, Tag) -> Option<()>,
    ) -> Option<()> {
        let tags = self.likely_tags(operand);
        match ALL_TAGS.into_iter().find(|tag| tag.bit() == tags) {
            Some(only) => self.expect_tag(operand, only).and_then(|()| case(self, only)),
            None => self.by_tag(operand, tags, case, |this| {
                let slow = this.slow();
                this.go(slow)
            }),
        }
    }

    /// Has the context hold each map that is live at `position`, before it could be changed in place.
    pub(super) fn hold_stored_maps(&mut self, position: usize) {
        if self.known.registers.iter().any(|facts| facts.may_be_stored_map) {
            self.liveness.at(position).into_iter().for_each(|reg| self.hold_stored_map(reg.into()));
        }
    }

    pub(super) fn hold_stored_map(&mut self, operand: Operand) {
        let facts = self.facts(operand);
        if facts.may_be_stored_map && facts.tag.is_none_or(|tag| tag == Tag::Map) {
            let (tag, payload) = (self.tag(operand), self.payload(operand));
            let is_map = self.equals(tag, Tag::Map as i64);
            self.now_and_then(is_map, |this| {
                this.call_gently(helpers::hold as *const (), [tag, payload, payload]);
                Some(())
            });
        }
        self.learn(operand, |it| it.may_be_stored_map = false);
    }
}

pub fn tags_where(holds: impl Fn(Tag) -> bool) -> u32 {
    ALL_TAGS.into_iter().filter(|tag| holds(*tag)).map(Tag::bit).sum()
}
