//! What lets code reach the entries of one entity without a call: a table of where its blocks of 64 atoms are.
//!
//! # Invariant
//!
//! A `Block` with a `last_atom` has the addresses of a block that only the entity's map owns. It is forgotten
//! before a helper moves the block or its values, or shares them. Between `suspend` and `resume` it is not used.

use crate::tuning::{LEAST_CACHED_BLOCKS, MOST_CACHED_BLOCKS};
use funcons_runtime::ir::Entity;
use funcons_runtime::term::{AtomBlock, Fact, unshared};
use funcons_runtime::{Machine, Map, Term};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Block {
    /// The greatest atom of the block, or `FORGOTTEN`, or zero if this has not been used.
    pub last_atom: u64,
    /// A bit for each atom that has an entry. Their values are side by side, from one place after this address.
    pub present: u64,
    pub before_values: *mut Term,
    owner: *mut AtomBlock,
}

const UNUSED: Block =
    Block { last_atom: 0, present: 0, before_values: std::ptr::null_mut(), owner: std::ptr::null_mut() };
const FORGOTTEN: u64 = 1;

pub struct Places {
    /// The offset of an atom's `Block` from `first` is half the atom, with this mask.
    pub mask: u64,
    pub first: *const Block,
    entity: Entity,
    blocks: Vec<Block>,
    filled: Vec<u32>,
    /// How often one block has taken the place of another, since the table last grew.
    evictions: usize,
    /// How many entries the map has yet to be told of.
    added: usize,
    /// The greatest atom of any block that it has had, and what the map is being watched under.
    greatest: u64,
    token: u64,
}

const _: () = assert!(size_of::<Block>() * 2 == 64);

impl Places {
    pub fn new(entity: Entity) -> Box<Places> {
        let (first, blocks, filled) = (std::ptr::null(), Vec::new(), Vec::new());
        let mut places = Box::new(Places {
            mask: 0,
            first,
            entity,
            blocks,
            filled,
            evictions: 0,
            added: 0,
            greatest: 0,
            token: 0,
        });
        places.resize(LEAST_CACHED_BLOCKS);
        places
    }

    fn resize(&mut self, blocks: usize) {
        let old = std::mem::replace(&mut self.blocks, vec![UNUSED; blocks]);
        (self.mask, self.evictions) = (((blocks - 1) * size_of::<Block>()) as u64, 0);
        self.filled.clear();
        old.into_iter().filter(|block| block.last_atom > FORGOTTEN).for_each(|block| self.fill(block));
        self.first = self.blocks.as_ptr();
    }

    #[inline(always)]
    fn index(&self, atom: u64) -> usize {
        (atom >> 6) as usize & (self.blocks.len() - 1)
    }

    #[inline(always)]
    fn cached(&mut self, atom: u64) -> Option<&mut Block> {
        let index = self.index(atom);
        self.blocks.get_mut(index).filter(|block| block.last_atom == atom | 63)
    }

    #[inline(always)]
    fn fill(&mut self, block: Block) {
        let index = self.index(block.last_atom);
        self.greatest = self.greatest.max(block.last_atom);
        match std::mem::replace(&mut self.blocks[index], block).last_atom {
            0 => self.filled.push(index as u32),
            other => self.evictions += usize::from(other != FORGOTTEN && other != block.last_atom),
        }
    }

    #[inline(always)]
    fn store<'m>(&self, machine: &'m mut Machine) -> Option<&'m mut Map> {
        if let Term::Map(store) = &mut machine.entities[self.entity] { Some(unshared(store)) } else { None }
    }

    /// The entry for an atom, whose block is remembered.
    pub fn locate<'m>(&mut self, machine: &'m mut Machine, atom: u64) -> Option<&'m mut Term> {
        let store = self.store(machine)?;
        // A table with more blocks than the store has entries would be mostly gaps.
        if self.evictions > self.blocks.len() / 2
            && self.blocks.len() < (store.len() / 2).min(MOST_CACHED_BLOCKS)
        {
            self.resize(2 * self.blocks.len());
        }
        let owner = store.block_mut(atom)?;
        let address = std::ptr::from_mut(owner);
        let (present, values) = owner.entries_mut();
        let before_values = values.as_mut_ptr().wrapping_sub(1);
        self.fill(Block { last_atom: atom | 63, present, before_values, owner: address });
        let up_to_it = present << (63 - atom % 64);
        (up_to_it >> 63 == 1).then(|| &mut values[up_to_it.count_ones() as usize - 1])
    }

    /// Gives a young atom its first entry, if its block is remembered. Otherwise gives the value back.
    #[inline(always)]
    pub fn try_to_add(&mut self, atom: u64, value: Term) -> Result<(), Term> {
        let Some(block) = self.cached(atom).filter(|block| block.present >> (atom % 64) & 1 == 0) else {
            return Err(value);
        };
        // SAFETY: see the invariant.
        let owner = unsafe { &mut *block.owner };
        owner.add(atom, value);
        let (present, values) = owner.entries_mut();
        (block.present, block.before_values) = (present, values.as_mut_ptr().wrapping_sub(1));
        self.added += 1;
        Ok(())
    }

    /// Sets any entry of a map that is an array, and gives the value that it had.
    pub fn insert(&mut self, machine: &mut Machine, atom: u64, value: Term) -> Option<Term> {
        let old = self.store(machine)?.replace_atom(atom, value);
        self.forget_block(atom);
        self.locate(machine, atom);
        old
    }

    /// Tells the collector that an entry may now lead to young atoms, if `value` can.
    #[inline(always)]
    pub fn note_written(&mut self, machine: &mut Machine, atom: u64, value: &Term) {
        let first_young = machine.collector.first_young(self.entity);
        let is_old = match value {
            _ if atom >= first_young => return,
            Term::Data(row) => row.knows(Fact::Traced) || row.knows(Fact::Text),
            Term::Packed(packed) => packed.atom() < first_young,
            _ => value.is_immediate() && !matches!(value, Term::Atom(_)),
        };
        // SAFETY: see the invariant.
        if !is_old
            && !self.cached(atom).is_some_and(|block| unsafe { &mut *block.owner }.try_to_note_change(atom))
        {
            self.note_change(machine, atom);
        }
    }

    #[inline(never)]
    fn note_change(&mut self, machine: &mut Machine, atom: u64) {
        self.store(machine).and_then(|store| store.value_of_atom_mut(atom));
    }

    /// Before anything else looks at the map.
    pub fn report_added(&mut self, machine: &mut Machine) {
        if let added @ 1.. = std::mem::take(&mut self.added) {
            self.store(machine).into_iter().for_each(|store| store.count_added(added));
        }
    }

    fn forget_block(&mut self, atom: u64) {
        self.cached(atom).into_iter().for_each(|block| block.last_atom = FORGOTTEN);
    }

    /// Before anything but code and its helpers may use the map.
    pub fn suspend(&mut self, machine: &Machine) {
        static LAST_TOKEN: AtomicU64 = AtomicU64::new(0);
        if let (Term::Map(store), false) = (&machine.entities[self.entity], self.filled.is_empty()) {
            self.token = LAST_TOKEN.fetch_add(1, Ordering::Relaxed) + 1;
            store.watch_blocks(self.token);
        }
    }

    /// Afterwards: forgets the blocks that may have changed.
    pub fn resume(&mut self, machine: &mut Machine) {
        let Term::Map(store) = &mut machine.entities[self.entity] else { return self.forget_all() };
        let Some(store) = Rc::get_mut(store).filter(|_| !self.filled.is_empty()) else {
            return self.forget_all();
        };
        let (first, last) = (store.first_moved(self.token), self.greatest);
        store.forget_passed_tests();
        match first > 0 && last.saturating_sub(first) >> 6 < self.filled.len() as u64 {
            true => (first >> 6..=last >> 6).for_each(|block| self.forget_block(block << 6)),
            false => self.forget_all(),
        }
    }

    pub fn forget_all(&mut self) {
        self.filled.drain(..).for_each(|index| self.blocks[index as usize].last_atom = 0);
    }
}
