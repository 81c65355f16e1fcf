//! Known keys in small maps, which are found by the shapes that have been seen.

use super::Lowering;
use super::emit::EdgeId;
use crate::running::Layout;
use cbs_specialise::ir::{FinderId, Label, Operand, Reg};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use funcons_runtime::Term;
use funcons_runtime::ir::Entity;
use funcons_runtime::term::Keys;
use funcons_runtime::term::layout::{self, Tag};
use std::rc::Rc;

impl Lowering<'_, '_> {
    /// Goes on with the address of the key's value if the map at `address` has it, and else goes to `missing`.
    /// What is known of the map is that of `operand`.
    fn place_of_key(
        &mut self,
        address: Value,
        operand: Option<Operand>,
        key: FinderId,
        missing: EdgeId,
    ) -> Option<Value> {
        let finder = &self.job.unit.tables.finders[key];
        let shapes = finder.shapes();
        let place = |this: &mut Self, keys: &Keys, index: Option<usize>| match index {
            Some(index) => Some(this.value_at(address, keys.len(), index)),
            None => this.go(missing),
        };
        let word = |keys: &Rc<Keys>| Rc::as_ptr(keys).expose_provenance() - Layout::COUNTS;
        let known = operand.and_then(|map| self.facts(map).shape);
        if let Some((keys, index)) = shapes.iter().find(|(keys, _)| Some(word(keys)) == known) {
            return place(self, keys, *index);
        }
        if finder.saw_others() || shapes.is_empty() {
            self.expect_slow_cases();
        }
        let (own, found) = (self.load(address, Layout::COUNTS + layout::MAP_KEYS), self.edge());
        let is_only = shapes.len() == 1 && self.slow.is_none();
        for (keys, index) in &shapes {
            let others = if is_only { self.slow() } else { self.edge() };
            self.kept.push(keys.clone());
            self.require_equal(own, word(keys) as i64, others);
            operand.into_iter().for_each(|map| self.learn(map, |it| it.shape = Some(word(keys))));
            match place(self, keys, *index) {
                only if is_only => return only,
                place => place.into_iter().for_each(|place| self.go_with(found, place)),
            }
            self.bind(others);
        }
        let (large, slow) = (self.load_byte(address, Layout::COUNTS + layout::MAP_IS_LARGE), self.slow());
        let has_entries = self.cursor.ins().bor(own, large);
        self.refuse(has_entries, slow);
        self.go::<()>(missing);
        self.bind_with(found)
    }

    pub(super) fn value_at(&mut self, map: Value, len: usize, index: usize) -> Value {
        let [inline, apart] = layout::values_offsets().map(|offset| Layout::COUNTS + offset);
        let (values, start) = match len {
            ..=layout::MOST_INLINE => (map, inline),
            _ => (self.load(map, apart + self.runtime.layout.elements), 0),
        };
        self.cursor.ins().iadd_imm_s(values, (start + index * size_of::<Term>()) as i64)
    }

    pub(super) fn find(
        &mut self,
        dst: Reg,
        map: Operand,
        key: FinderId,
        missing: Label,
        valueless: Label,
    ) -> Option<()> {
        self.expect_tag(map, Tag::Map)?;
        let (address, missing, valueless) = (self.payload(map), self.way_to(missing), self.way_to(valueless));
        let value = self.place_of_key(address, Some(map), key, missing)?;
        let tag = self.load(value, 0);
        self.require(tag, valueless);
        let payload = self.load(value, super::registers::PAYLOAD);
        self.set_words(dst, tag, payload)
    }

    pub(super) fn guard_missing(&mut self, map: Operand, key: FinderId, wrong: Label) -> Option<()> {
        self.expect_tag(map, Tag::Map)?;
        let (address, missing, wrong) = (self.payload(map), self.edge(), self.way_to(wrong));
        self.place_of_key(address, Some(map), key, missing).and_then(|_| self.go::<()>(wrong));
        self.bind(missing)
    }

    /// Changes the map in an entry in place, if it has the key already and no other owner.
    pub(super) fn insert_with(
        &mut self,
        entity: Entity,
        at: Operand,
        key: FinderId,
        value: Operand,
    ) -> Option<()> {
        self.expect_slow_cases();
        // A map may be put inside itself.
        self.hold_stored_map(value);
        let (entry, slow) = (self.entry(entity, at)?, self.slow());
        let tag = self.load(entry, 0);
        self.require_equal(tag, Tag::Map as i64, slow);
        let map = self.load(entry, super::registers::PAYLOAD);
        let owners = self.load(map, 0);
        self.require_equal(owners, 1, slow);
        let (place, zero) = (self.place_of_key(map, None, key, slow)?, self.number(0));
        self.cursor.ins().istore32(
            MemFlagsData::trusted(),
            zero,
            map,
            (Layout::COUNTS + layout::MAP_PASSED) as i32,
        );
        self.overwrite(place, value, entity, at)
    }
}
