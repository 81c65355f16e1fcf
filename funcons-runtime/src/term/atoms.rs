//! A persistent array indexed by atoms: a radix tree that is updated in place while unshared.

mod block;

pub use block::AtomBlock;

use super::Term;
use std::cell::Cell;
use std::rc::Rc;

const BITS: u32 = 6;
const WIDTH: usize = 1 << BITS;

#[derive(Clone, Default)]
enum Node {
    #[default]
    Vacant,
    Leaf(Rc<AtomBlock>),
    Branch(Rc<Branch>),
}

#[derive(Clone)]
struct Branch {
    /// A bit for each child in which something may have been set since changes were last forgotten.
    changed: u64,
    children: [Node; WIDTH],
}

impl Branch {
    const VACANT: Branch = Branch { changed: 0, children: [const { Node::Vacant }; WIDTH] };

    #[inline(always)]
    fn child_mut(branch: &mut Rc<Branch>, index: usize) -> &mut Node {
        let branch = unshared(branch);
        branch.changed |= 1 << index;
        &mut branch.children[index]
    }
}

/// The first atoms (a program's globals) and the latest (its current locals) are used most, so their
/// leaves are kept out of the tree.
#[derive(Clone, Default)]
pub struct AtomArray {
    first: Node,
    root: Node,
    /// How many low bits of an atom the root's children cover.
    shift: u32,
    last: Node,
    /// The number of the last leaf, which is beyond all those in the tree.
    last_number: u64,
    len: usize,
    /// The greatest atom held or reserved.
    greatest: u64,
    watch: Watch,
}

/// For someone who keeps the addresses of blocks: its token, and the first atom whose block may have moved, grown
/// or been shared since it was set.
#[derive(Default)]
struct Watch(Cell<(u64, u64)>);

impl Clone for Watch {
    fn clone(&self) -> Watch {
        self.0.take();
        Watch::default()
    }
}

impl Watch {
    #[inline(always)]
    fn note_moved(&self, atom: u64) {
        self.0.update(|(token, first)| (token, first.min(atom)));
    }
}

#[inline(always)]
fn digit(atom: u64, shift: u32) -> usize {
    (atom >> shift) as usize % WIDTH
}

/// The positions of the set bits, ascending.
fn indexes(bits: u64) -> impl Iterator<Item = usize> {
    let lower_cleared = |bits: &u64| Some(bits & bits.wrapping_sub(1));
    let rests = std::iter::successors(Some(bits), lower_cleared).take_while(|rest| *rest != 0);
    rests.map(|rest| rest.trailing_zeros() as usize)
}

/// A bit for each atom of the block that is below `end`.
fn below(end: u64, block: u64) -> u64 {
    match end.saturating_sub(block << BITS) {
        count @ ..64 => (1 << count) - 1,
        _ => u64::MAX,
    }
}

/// `Rc::make_mut`, with the usual case inlined.
#[inline(always)]
pub fn unshared<T: Clone>(shared: &mut Rc<T>) -> &mut T {
    #[cold]
    fn copy<T: Clone>(shared: &mut Rc<T>) {
        Rc::make_mut(shared);
    }
    if Rc::get_mut(shared).is_none() {
        copy(shared);
    }
    Rc::get_mut(shared).expect("it has just been made unique")
}

impl AtomArray {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn greatest(&self) -> u64 {
        self.greatest
    }

    #[inline(always)]
    pub fn get(&self, atom: u64) -> Option<&Term> {
        self.leaf(atom)?.get(digit(atom, 0))
    }

    #[inline(always)]
    pub fn leaf(&self, atom: u64) -> Option<&AtomBlock> {
        let node = match atom >> BITS {
            0 => &self.first,
            number if number == self.last_number => &self.last,
            _ if atom >> self.shift >= WIDTH as u64 => return None,
            _ => {
                let (mut node, mut shift) = (&self.root, self.shift);
                while let Node::Branch(branch) = node {
                    node = &branch.children[digit(atom, shift)];
                    shift -= BITS;
                }
                node
            }
        };
        if let Node::Leaf(leaf) = node { Some(leaf) } else { None }
    }

    #[inline(always)]
    pub fn reserve(&mut self, atom: u64) {
        self.greatest = self.greatest.max(atom);
    }

    #[inline(always)]
    pub fn get_mut(&mut self, atom: u64) -> Option<&mut Term> {
        let leaf = self.leaf_mut(atom, true).filter(|leaf| leaf.present >> digit(atom, 0) & 1 == 1)?;
        leaf.changed |= 1 << digit(atom, 0);
        let position = leaf.position(digit(atom, 0));
        Some(&mut leaf.values[position])
    }

    /// See `Map::block_mut`.
    #[inline]
    pub fn block_mut(&mut self, atom: u64) -> Option<&mut AtomBlock> {
        self.leaf_mut(atom, false)
    }

    pub fn watch(&self, token: u64) {
        self.watch.0.set((token, u64::MAX));
    }

    pub fn first_moved(&self, token: u64) -> u64 {
        let (own, first) = self.watch.0.get();
        if own == token { first } else { 0 }
    }

    pub fn count_added(&mut self, entries: usize) {
        self.len += entries;
    }

    #[inline(always)]
    fn leaf_mut(&mut self, atom: u64, notes_change: bool) -> Option<&mut AtomBlock> {
        let (mut node, mut shift) = match atom >> BITS {
            0 => (&mut self.first, 0),
            number if number == self.last_number => (&mut self.last, 0),
            _ if atom >> self.shift >= WIDTH as u64 => return None,
            _ => (&mut self.root, self.shift),
        };
        loop {
            match node {
                Node::Vacant => return None,
                Node::Leaf(leaf) => return Some(unshared(leaf)),
                Node::Branch(branch) => {
                    node = match notes_change {
                        true => Branch::child_mut(branch, digit(atom, shift)),
                        false => &mut unshared(branch).children[digit(atom, shift)],
                    }
                }
            }
            shift -= BITS;
        }
    }

    /// The place in the tree for the leaf with `atom`.
    fn place_in_tree(&mut self, atom: u64) -> &mut Node {
        while atom >> self.shift >= WIDTH as u64 {
            if !matches!(self.root, Node::Vacant) {
                let mut branch = Rc::new(Branch::VACANT);
                *Branch::child_mut(&mut branch, 0) = std::mem::take(&mut self.root);
                self.root = Node::Branch(branch);
            }
            self.shift += BITS;
        }
        let (mut node, mut shift) = (&mut self.root, self.shift);
        while shift > 0 {
            match node {
                Node::Branch(branch) => {
                    node = Branch::child_mut(branch, digit(atom, shift));
                    shift -= BITS;
                }
                _ => *node = Node::Branch(Rc::new(Branch::VACANT)),
            }
        }
        node
    }

    #[cold]
    fn start_last_leaf(&mut self, number: u64) -> &mut Node {
        if let Node::Leaf(full) = std::mem::take(&mut self.last) {
            // The next atoms are likely to get as many entries.
            let mut next = AtomBlock::default();
            next.values.reserve_exact(full.values.len().next_multiple_of(4));
            *self.place_in_tree(self.last_number << BITS) = Node::Leaf(full);
            self.last = Node::Leaf(Rc::new(next));
        }
        self.last_number = number;
        &mut self.last
    }

    #[inline(always)]
    pub fn insert(&mut self, atom: u64, value: Term) -> Option<Term> {
        let node = match atom >> BITS {
            0 => &mut self.first,
            number if number == self.last_number => &mut self.last,
            number if number > self.last_number => self.start_last_leaf(number),
            _ => self.place_in_tree(atom),
        };
        let leaf = loop {
            match node {
                Node::Leaf(leaf) => break unshared(leaf),
                _ => *node = Node::Leaf(Rc::default()),
            }
        };
        let bit = 1 << digit(atom, 0);
        leaf.changed |= bit;
        if leaf.present & bit != 0 {
            let position = leaf.position(digit(atom, 0));
            return Some(std::mem::replace(&mut leaf.values[position], value));
        }
        leaf.add(atom, value);
        self.watch.note_moved(atom);
        self.len += 1;
        self.greatest = self.greatest.max(atom);
        None
    }

    /// The three parts in ascending order, each with its first atom and its shift.
    fn parts(&self) -> [(&Node, u64, u32); 3] {
        [(&self.first, 0, 0), (&self.root, 0, self.shift), (&self.last, self.last_number << BITS, 0)]
    }

    fn retain(&mut self, range: &std::ops::RangeInclusive<u64>, keep: &impl Fn(u64) -> u64) {
        self.watch.note_moved(*range.start());
        self.first.retain(0, 0, range, keep, &mut self.len);
        self.root.retain(0, self.shift, range, keep, &mut self.len);
        self.last.retain(self.last_number << BITS, 0, range, keep, &mut self.len);
    }

    pub fn remove(&mut self, atom: u64) {
        if self.get(atom).is_none() {
            return;
        }
        self.retain(&(atom..=atom), &|_| 0);
        if atom == self.greatest {
            self.greatest = self.last(&|_| u64::MAX).unwrap_or(0);
        }
    }

    /// The greatest atom held of those for which `wanted` has a bit.
    fn last(&self, wanted: &impl Fn(u64) -> u64) -> Option<u64> {
        self.parts().iter().rev().find_map(|(node, base, shift)| node.last(*base, *shift, wanted))
    }

    /// See `Map::reclaim`.
    pub fn reclaim(&mut self, first: u64, keep: &impl Fn(u64) -> u64) {
        // The search ends at the first old atom, if no young one is dead.
        let greatest_dead = self.last(&|block| !keep(block) | below(first, block));
        if let Some(greatest_dead) = greatest_dead.filter(|atom| *atom >= first) {
            self.insert(greatest_dead, Term::Empty);
            if greatest_dead > first {
                self.retain(&(first..=greatest_dead - 1), keep);
            }
        }
    }

    pub fn forget_changes(&mut self) {
        [&mut self.first, &mut self.root, &mut self.last].into_iter().for_each(Node::forget_changes);
    }

    /// See `Map::visit_changed`.
    pub fn visit_changed(&self, end: u64, visit: &mut impl FnMut(&Term)) {
        self.parts().into_iter().for_each(|(node, base, shift)| node.visit_changed(base, shift, end, visit));
    }

    /// The entries in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &Term)> {
        let mut pending: Vec<_> = self.parts().into_iter().rev().collect();
        let leaves = std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    (Node::Leaf(leaf), base, _) => return Some((base, leaf)),
                    (Node::Branch(branch), base, shift) => {
                        let occupied =
                            branch.children.iter().enumerate().filter(|(_, c)| !matches!(c, Node::Vacant));
                        pending.extend(
                            occupied.rev().map(|(i, c)| (c, base | (i as u64) << shift, shift - BITS)),
                        );
                    }
                    (Node::Vacant, ..) => {}
                }
            }
        });
        leaves.flat_map(|(base, leaf)| indexes(leaf.present).map(move |i| base | i as u64).zip(&leaf.values))
    }
}

impl Node {
    fn visit_changed(&self, base: u64, shift: u32, end: u64, visit: &mut impl FnMut(&Term)) {
        match self {
            Node::Leaf(leaf) if base < end => indexes(leaf.changed & below(end, base >> BITS))
                .filter_map(|index| leaf.get(index))
                .for_each(visit),
            Node::Branch(branch) if base < end => indexes(branch.changed).for_each(|index| {
                branch.children[index].visit_changed(base | (index as u64) << shift, shift - BITS, end, visit)
            }),
            _ => {}
        }
    }

    fn forget_changes(&mut self) {
        match self {
            Node::Branch(branch) => {
                let branch = unshared(branch);
                indexes(std::mem::take(&mut branch.changed))
                    .for_each(|index| branch.children[index].forget_changes());
            }
            Node::Leaf(leaf) if leaf.changed != 0 => unshared(leaf).changed = 0,
            _ => {}
        }
    }

    fn last(&self, base: u64, shift: u32, wanted: &impl Fn(u64) -> u64) -> Option<u64> {
        match self {
            Node::Vacant => None,
            Node::Leaf(leaf) => {
                Some(base | u64::from((leaf.present & wanted(base >> BITS)).checked_ilog2()?))
            }
            Node::Branch(branch) => branch
                .children
                .iter()
                .enumerate()
                .rev()
                .find_map(|(i, c)| c.last(base | (i as u64) << shift, shift - BITS, wanted)),
        }
    }

    /// Removes the atoms within `range` that `keep` rejects, and the nodes that this empties.
    fn retain(
        &mut self,
        base: u64,
        shift: u32,
        range: &std::ops::RangeInclusive<u64>,
        keep: &impl Fn(u64) -> u64,
        len: &mut usize,
    ) {
        match self {
            Node::Vacant => {}
            Node::Leaf(leaf) => {
                let mut unwanted = leaf.present & !keep(base >> BITS);
                if !range.contains(&base) || !range.contains(&(base | (WIDTH as u64 - 1))) {
                    let within = indexes(unwanted).filter(|index| range.contains(&(base | *index as u64)));
                    unwanted = within.fold(0, |bits, index| bits | 1 << index);
                }
                *len -= unwanted.count_ones() as usize;
                if unwanted == leaf.present {
                    *self = Node::Vacant;
                } else if unwanted != 0 {
                    unshared(leaf).remove_all(unwanted);
                }
            }
            Node::Branch(branch) => {
                let children = &mut unshared(branch).children;
                for (index, child) in children.iter_mut().enumerate() {
                    let first = base | (index as u64) << shift;
                    if !matches!(child, Node::Vacant)
                        && first <= *range.end()
                        && first | ((1 << shift) - 1) >= *range.start()
                    {
                        child.retain(first, shift - BITS, range, keep, len);
                    }
                }
                if children.iter().all(|child| matches!(child, Node::Vacant)) {
                    *self = Node::Vacant;
                }
            }
        }
    }
}
