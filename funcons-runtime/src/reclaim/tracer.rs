//! Finds the atoms that some terms can reach, also by way of a store.

use crate::Term;
use crate::observation::Mentions;
use crate::term::{AtomBlock, Fact, Form, Items, Map, Row, Skeleton};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::rc::Rc;

/// A bit for each atom, in blocks of 64.
type Marks = FxHashMap<u64, u64>;

/// Parts are visited at once this deep, and then put off.
const MOST_DEPTH: u32 = 24;
const RECENT_BLOCKS: usize = 32;

/// What a collection looks for, and what becomes of what it finds.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// Earlier atoms are taken to be reachable, and so are all those in rows that have been traced before.
    pub first_young: u64,
    /// Whether all the atoms that it finds will be old.
    pub promotes: bool,
}

pub(super) struct Traced {
    pub marks: Marks,
    /// How many terms it has looked at, and how many entries it has reached.
    pub visited: u64,
    pub marked: u64,
}

pub struct Tracer<'s> {
    store: &'s Map,
    scope: Scope,
    /// The blocks that have marks, and those that were last asked for, by their numbers.
    blocks: Vec<(u64, &'s AtomBlock)>,
    recent: [Option<(u64, &'s AtomBlock)>; RECENT_BLOCKS],
    /// The addresses of the shared parts that have been visited.
    seen: FxHashSet<usize>,
    pending: Vec<Term>,
    visited: u64,
    marked: u64,
}

impl<'s> Tracer<'s> {
    pub(super) fn new(store: &'s Map, scope: Scope) -> Self {
        let mut tracer = Tracer {
            store,
            scope,
            blocks: Vec::new(),
            recent: [None; _],
            seen: FxHashSet::default(),
            pending: Vec::new(),
            visited: 0,
            marked: 0,
        };
        store.visit_changed(scope.first_young, |value| tracer.trace(value));
        tracer
    }

    #[inline]
    fn is_minor(&self) -> bool {
        self.scope.first_young > 0
    }

    pub(super) fn finish(self) -> Traced {
        let marks = self.blocks.iter().map(|(number, block)| (*number, block.marks.take())).collect();
        Traced { marks, visited: self.visited, marked: self.marked }
    }

    #[inline]
    pub fn trace(&mut self, root: &Term) {
        self.add(root, 0);
        if !self.pending.is_empty() {
            self.drain();
        }
    }

    pub fn trace_skeleton(&mut self, root: &Skeleton) {
        self.add_skeleton(root);
        self.drain();
    }

    fn drain(&mut self) {
        while let Some(term) = self.pending.pop() {
            match &term {
                Term::Data(row) | Term::Seq(row) | Term::App(row) => self.add_items(row, 0),
                Term::Map(map) | Term::Set(map) | Term::Multiset(map) => self.add_entries(map, 0),
                _ => self.add(&term, 0),
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, term: &Term, depth: u32) {
        self.visited += 1;
        match term {
            Term::Packed(packed) => self.mark(packed.atom(), depth),
            Term::Atom(atom) => self.mark(*atom, depth),
            _ if term.is_immediate() => {}
            _ => self.add_shared(term, depth),
        }
    }

    fn add_shared(&mut self, term: &Term, depth: u32) {
        match term {
            Term::Data(row) | Term::Seq(row) | Term::App(row) => match self.is_new_row(row) {
                true if depth < MOST_DEPTH => self.add_items(row, depth + 1),
                true => self.pending.push(term.clone()),
                false => {}
            },
            // A bare atom among keys is in no carrier, and cannot be put in one.
            Term::Set(atoms) if atoms.is_keyed_by_atoms() => {}
            Term::Map(map) | Term::Set(map) | Term::Multiset(map) => match self.is_new_map(map) {
                true if depth < MOST_DEPTH => self.add_entries(map, depth + 1),
                true => self.pending.push(term.clone()),
                false => {}
            },
            Term::Empty
            | Term::Atom(_)
            | Term::Packed(_)
            | Term::Int(_)
            | Term::Char(_)
            | Term::Const(_)
            | Term::Big(_)
            | Term::Double(_)
            | Term::Float(_) => {}
        }
    }

    #[inline(always)]
    fn is_new_row(&mut self, row: &Rc<Row>) -> bool {
        if row.knows(Fact::Text) || (self.is_minor() && row.knows(Fact::Traced)) {
            return false;
        }
        if self.scope.promotes {
            row.learn(Fact::Traced);
        }
        (self.scope.promotes && self.is_minor()) || self.is_first_visit(row)
    }

    #[inline(always)]
    fn is_new_map(&mut self, map: &Rc<Map>) -> bool {
        if map.shaped().is_none() {
            if map.is_empty() || (self.is_minor() && map.is_traced.get()) {
                return false;
            }
            map.is_traced.update(|it| it || self.scope.promotes);
        }
        self.is_first_visit(map)
    }

    #[inline(always)]
    fn is_first_visit<T>(&mut self, shared: &Rc<T>) -> bool {
        Rc::strong_count(shared) == 1 || self.seen.insert(Rc::as_ptr(shared).addr())
    }

    #[inline(always)]
    fn mark(&mut self, atom: u64, depth: u32) {
        if atom >= self.scope.first_young {
            self.mark_young(atom, depth);
        }
    }

    fn mark_young(&mut self, atom: u64, depth: u32) {
        let (number, index) = (atom / 64, atom as usize % 64);
        let block = match &mut self.recent[number as usize % RECENT_BLOCKS] {
            Some((other, block)) if *other == number => *block,
            place if let Some(block) = self.store.block(atom) => place.insert((number, block)).1,
            _ => return,
        };
        let marks = block.marks.get();
        let Some(value) = (marks >> index & 1 == 0).then(|| block.get(index)).flatten() else { return };
        if block.marks.replace(marks | 1 << index) == 0 {
            self.blocks.push((number, block));
        }
        self.marked += 1;
        self.add_entry(value, depth);
    }

    #[inline(always)]
    fn add_entry(&mut self, value: &Term, depth: u32) {
        match value {
            Term::Atom(_) | Term::Packed(_) if depth >= MOST_DEPTH => self.pending.push(value.clone()),
            _ => self.add(value, depth + 1),
        }
    }

    /// A block at a time.
    fn mark_all(&mut self, atoms: Range<u64>, depth: u32) {
        let mut atom = atoms.start.max(self.scope.first_young);
        while atom < atoms.end {
            let end = atoms.end.min((atom | 63) + 1);
            match self.store.block(atom) {
                Some(block) if end - atom == 64 && block.marks.get() == 0 => {
                    block.marks.set(u64::MAX);
                    self.blocks.push((atom / 64, block));
                    self.marked += block.values().len() as u64;
                    block.values().iter().for_each(|value| self.add_entry(value, depth));
                }
                Some(_) => (atom..end).for_each(|atom| self.mark_young(atom, depth)),
                None => {}
            }
            atom = end;
        }
    }

    #[inline(always)]
    fn add_items(&mut self, row: &Row, depth: u32) {
        match &row.items {
            Items::One(_) | Items::Two(_) | Items::Three(_) | Items::Many(_) => {
                row.as_slice().iter().for_each(|item| self.add(item, depth))
            }
            _ => self.add_indirect_items(row, depth),
        }
    }

    #[inline(never)]
    fn add_indirect_items(&mut self, row: &Row, depth: u32) {
        match &row.items {
            Items::Run { first: Term::Packed(first), counts: true, .. } => {
                self.mark_all(first.atom()..first.atom() + row.len() as u64, depth)
            }
            Items::Run { first, .. } => self.add(first, depth),
            Items::Text { .. } => {}
            Items::Slice { of, .. } => self.add(&Term::Seq(of.clone()), depth),
            Items::Joined { parts, expansion } if expansion.get().is_none() => {
                let (left, right) = &*parts.borrow();
                [left, right].into_iter().for_each(|half| self.add(half, depth));
            }
            Items::Instance { template, captured, .. } => {
                captured.iter().for_each(|item| self.add(item, depth));
                if self.seen.insert(Rc::as_ptr(template).addr()) {
                    template.arguments.iter().for_each(|argument| self.add_skeleton(argument));
                }
            }
            Items::Opened { frame, part, .. } => {
                self.add(part, depth);
                for frame in std::iter::successors(Some(frame), |frame| frame.outer.as_ref()) {
                    if !self.seen.insert(Rc::as_ptr(frame).addr()) {
                        break;
                    }
                    [&frame.before, &frame.after].into_iter().for_each(|side| self.add(side, depth));
                }
            }
            _ => row.as_slice().iter().for_each(|item| self.add(item, depth)),
        }
    }

    #[inline(always)]
    fn add_entries(&mut self, map: &Map, depth: u32) {
        match map.shaped() {
            Some((keys, values)) if keys.are_names() => {
                values.iter().for_each(|value| self.add(value, depth))
            }
            _ => self.add_keys_and_values(map, depth),
        }
    }

    #[inline(never)]
    fn add_keys_and_values(&mut self, map: &Map, depth: u32) {
        for (key, value) in map.iter() {
            if !matches!(key, Term::Atom(_)) {
                self.add(&key, depth);
            }
            self.add(value, depth);
        }
    }

    fn add_skeleton(&mut self, skeleton: &Skeleton) {
        skeleton.walk(&mut |part| match part {
            Skeleton::Fixed(term) => self.add(term, MOST_DEPTH),
            Skeleton::Node(Form::Entries(keys), _) => keys.iter().for_each(|key| self.add(key, MOST_DEPTH)),
            _ => {}
        });
    }
}

/// Adds the funcons and constructors in `terms`.
pub(super) fn add_mentions(terms: &Term, mentions: &mut Mentions) {
    let (mut pending, mut seen) = (vec![terms.clone()], FxHashSet::default());
    while let Some(term) = pending.pop() {
        mentions.extend(term.constructor().or(term.funcon()));
        match &term {
            Term::Data(row) if matches!(row.items, Items::Text { .. }) => {}
            Term::Data(row) | Term::Seq(row) | Term::App(row) if seen.insert(Rc::as_ptr(row).addr()) => {
                pending.extend_from_slice(row.as_slice())
            }
            Term::Map(map) | Term::Set(map) | Term::Multiset(map) if seen.insert(Rc::as_ptr(map).addr()) => {
                pending.extend(map.iter().flat_map(|(key, value)| [key, value.clone()]));
            }
            _ => {}
        }
    }
}
