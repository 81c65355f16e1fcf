//! The entries of entities that are keyed by atoms, and new atoms. See `running::places` and `running::stores`.

use super::Lowering;
use super::registers::PAYLOAD;
use crate::running::places::{Block, Places};
use crate::running::{Context, entries};
use cbs_specialise::ir::{Label, Op, Operand, Reg};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use funcons_runtime::Term;
use funcons_runtime::ir::Entity;
use funcons_runtime::term::layout::Tag;
use std::mem::offset_of;

const ATOM: usize = offset_of!(Context, stores.atom);
const ATOM_LIMIT: usize = offset_of!(Context, stores.atom_limit);
const USED: usize = offset_of!(Context, stores.used);
/// The tags of the terms that have neither a count nor an atom.
const PLAIN: u32 = Tag::Empty.bit() | Tag::Int.bit() | Tag::Char.bit() | Tag::Const.bit() | Tag::Double.bit();

impl Lowering<'_, '_> {
    pub(super) fn on_store(&mut self, op: Op) -> Option<()> {
        let (store, set) = self.runtime.stores.counted().unzip();
        match op {
            Op::Allocate { dst, entity, set, .. } if self.runtime.stores.counts(entity, set) => {
                let last = self.last_atom();
                let atom = self.cursor.ins().iadd_imm_s(last, 1);
                self.known.last_atom = Some(atom);
                if self.known.written_at.is_none() {
                    self.write_last_atom();
                }
                self.set(dst, Tag::Atom, atom)
            }
            Op::FreshAtom { dst, entity, .. } if Some(entity) == set => {
                let last = self.last_used_atom();
                let atom = self.cursor.ins().iadd_imm_s(last, 1);
                self.set(dst, Tag::Atom, atom)
            }
            Op::Insert { entity, key, value }
                if Some(entity) == set && self.facts(value).tag == Some(Tag::Empty) =>
            {
                self.expect_tag(key, Tag::Atom)?;
                let (last, atom, slow) = (self.last_used_atom(), self.payload(key), self.slow());
                let before = self.cursor.ins().iadd_imm_s(atom, -1);
                let leaves_no_gap = self.cursor.ins().icmp(IntCC::UnsignedLessThanOrEqual, before, last);
                self.require(leaves_no_gap, slow);
                let used = self.cursor.ins().umax(last, atom);
                self.store(used, self.context, USED);
                Some(())
            }
            // A store that is being counted is keyed by atoms.
            Op::GuardAtomKeys { entity, .. } if Some(entity) == store => {
                self.expect_slow_cases();
                self.last_atom();
                Some(())
            }
            Op::Publish { entity, atom, value } if Some(entity) == store => {
                self.expect_slow_cases();
                self.expect_tag(atom, Tag::Atom)?;
                let (last, atom, slow) = (self.last_atom(), self.payload(atom), self.slow());
                let is_counted = self.cursor.ins().icmp(IntCC::UnsignedLessThanOrEqual, atom, last);
                self.require(is_counted, slow);
                let (places, entity) = (self.places(entity), self.number(entity.0 as i64));
                let arguments = [self.context, places, atom, self.tag(value), self.payload(value), entity];
                self.call_helper(entries::publish as *const (), &arguments, false);
                Some(())
            }
            Op::Load { dst, entity, key, none, .. } => self.load_entry(dst, entity, key, none),
            Op::Contains { entity, key, .. } => self.entry(entity, key).map(drop),
            Op::Update { entity, key, value, .. } | Op::Insert { entity, key, value } => {
                if matches!(op, Op::Insert { .. }) {
                    self.expect_slow_cases();
                }
                let entry = self.entry(entity, key)?;
                self.overwrite(entry, value, entity, key)
            }
            _ => self.always_slow(),
        }
    }

    pub(super) fn write_last_atom(&mut self) {
        self.known.last_atom.take().into_iter().for_each(|atom| self.store(atom, self.context, ATOM));
    }

    /// The last atom of the counted store, if it is being counted.
    fn last_atom(&mut self) -> Value {
        if let Some(last) = self.known.last_atom {
            return last;
        }
        let (last, limit, slow) =
            (self.load(self.context, ATOM), self.load(self.context, ATOM_LIMIT), self.slow());
        let is_counting = self.cursor.ins().icmp(IntCC::UnsignedLessThan, last, limit);
        self.require(is_counting, slow);
        last
    }

    fn last_used_atom(&mut self) -> Value {
        let (last, used) = (self.last_atom(), self.load(self.context, USED));
        self.cursor.ins().umax(last, used)
    }

    fn places(&mut self, entity: Entity) -> Value {
        let places = std::ptr::from_mut(self.runtime.stores.places_of(entity));
        self.address(places)
    }

    pub(super) fn is_in_array(&self, entity: Entity, key: Operand) -> bool {
        matches!(&self.machine.entities[entity], Term::Map(map) if map.last_reserved().is_some())
            && self.likely_tags(key) == Tag::Atom.bit()
    }

    /// The address of the entry for a key. It is an unusual case if there is none.
    pub(super) fn entry(&mut self, entity: Entity, key: Operand) -> Option<Value> {
        if !self.is_in_array(entity, key) {
            return self.always_slow().and(None);
        }
        self.expect_tag(key, Tag::Atom)?;
        let (places, atom) = (self.places(entity), self.payload(key));
        let (half, last_atom, distance) = match self.constant(key) {
            Some(Term::Atom(atom)) => {
                [atom >> 1, atom | 63, !atom & 63].map(|it| self.number(it as i64)).into()
            }
            _ => (
                self.cursor.ins().ushr_imm_s(atom, 1),
                self.cursor.ins().bor_imm_s(atom, 63),
                self.cursor.ins().bnot(atom),
            ),
        };
        let mask = self.load(places, offset_of!(Places, mask));
        let (offset, first) =
            (self.cursor.ins().band(half, mask), self.load(places, offset_of!(Places, first)));
        let block = self.cursor.ins().iadd(offset, first);
        let (unknown, found) = (self.cold_edge(), self.edge());
        let cached = self.load(block, offset_of!(Block, last_atom));
        let is_cached = self.cursor.ins().icmp(IntCC::Equal, last_atom, cached);
        self.require(is_cached, unknown);
        let present = self.load(block, offset_of!(Block, present));
        let up_to_it = self.cursor.ins().ishl(present, distance);
        let is_present = self.cursor.ins().icmp_imm_s(IntCC::SignedLessThan, up_to_it, 0);
        self.require(is_present, unknown);
        let (count, values) =
            (self.cursor.ins().popcnt(up_to_it), self.load(block, offset_of!(Block, before_values)));
        let entry = self.element(values, count, 4);
        self.go_with(found, entry);

        self.bind(unknown);
        let (places, slow) = (self.places(entity), self.slow());
        let entry = self.call_gently(entries::locate as *const (), [places, atom, atom]);
        self.require(entry, slow);
        self.go_with(found, entry);
        self.bind_with(found)
    }

    fn load_entry(&mut self, dst: Reg, entity: Entity, key: Operand, none: Label) -> Option<()> {
        let (entry, may_be_map) = (self.entry(entity, key)?, self.seen().loaded_map());
        let tag = self.load(entry, 0);
        if may_be_map || self.is_lowered(none.index()) {
            let none = self.way_to(none);
            self.require(tag, none);
        }
        if !may_be_map {
            // Only `( )` and a map have none of these bits.
            let (is_other, slow) = (self.cursor.ins().band_imm_s(tag, 7), self.slow());
            self.require(is_other, slow);
        }
        let payload = self.load(entry, PAYLOAD);
        self.set_words(dst, tag, payload)?;
        self.learn(dst.into(), |it| it.may_be_stored_map = may_be_map);
        Some(())
    }

    /// Puts a term at an address that owns what it has, in the entry for `key`.
    pub(super) fn overwrite(
        &mut self,
        place: Value,
        value: Operand,
        entity: Entity,
        key: Operand,
    ) -> Option<()> {
        let (tag, payload, others, after) = (self.tag(value), self.payload(value), self.edge(), self.edge());
        if self.require_tag_in(value, PLAIN, others).is_some() {
            let old = self.load(place, 0);
            let is_simple =
                self.cursor.ins().icmp_imm_s(IntCC::UnsignedLessThan, old, Tag::FIRST_COUNTED as i64);
            self.require(is_simple, others);
            self.store(tag, place, 0);
            self.store(payload, place, PAYLOAD);
            self.go::<()>(after);
        }
        self.bind(others);
        let (places, atom) = (self.places(entity), self.payload(key));
        self.call_helper(
            entries::overwrite as *const (),
            &[self.context, places, atom, tag, payload, place],
            false,
        );
        self.go::<()>(after);
        self.bind(after)
    }
}
