//! A persistent array indexed by atoms: a radix tree that is updated in place while unshared.

use super::Term;
use std::rc::Rc;

const BITS: u32 = 6;
const WIDTH: usize = 1 << BITS;

#[derive(Clone)]
struct Leaf {
    present: u64,
    values: [Term; WIDTH],
}

#[derive(Clone, Default)]
enum Node {
    #[default]
    Vacant,
    Leaf(Rc<Leaf>),
    Branch(Rc<[Node; WIDTH]>),
}

#[derive(Clone, Default)]
pub struct AtomArray {
    root: Node,
    /// How many low bits of an atom the root's children cover.
    shift: u32,
    len: usize,
    /// The greatest atom held, or reclaimed while held.
    greatest: u64,
}

#[inline(always)]
fn digit(atom: u64, shift: u32) -> usize {
    (atom >> shift) as usize % WIDTH
}

impl AtomArray {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn greatest(&self) -> u64 {
        self.greatest
    }

    #[inline(always)]
    fn covers(&self, atom: u64) -> bool {
        atom >> self.shift < WIDTH as u64
    }

    #[inline(always)]
    pub fn get(&self, atom: u64) -> Option<&Term> {
        if !self.covers(atom) {
            return None;
        }
        let (mut node, mut shift) = (&self.root, self.shift);
        while let Node::Branch(children) = node {
            node = &children[digit(atom, shift)];
            shift -= BITS;
        }
        match node {
            Node::Leaf(leaf) if leaf.present >> digit(atom, 0) & 1 == 1 => Some(&leaf.values[digit(atom, 0)]),
            _ => None,
        }
    }

    #[inline(always)]
    fn leaf_mut(&mut self, atom: u64) -> &mut Leaf {
        while !self.covers(atom) {
            self.deepen();
        }
        let (mut node, mut shift) = (&mut self.root, self.shift);
        loop {
            match node {
                Node::Branch(children) => {
                    node = &mut Rc::make_mut(children)[digit(atom, shift)];
                    shift -= BITS;
                }
                Node::Leaf(leaf) => return Rc::make_mut(leaf),
                Node::Vacant => node.populate(shift),
            }
        }
    }

    #[cold]
    fn deepen(&mut self) {
        if !matches!(self.root, Node::Vacant) {
            let mut children: [Node; WIDTH] = std::array::from_fn(|_| Node::Vacant);
            children[0] = std::mem::take(&mut self.root);
            self.root = Node::Branch(Rc::new(children));
        }
        self.shift += BITS;
    }

    #[inline(always)]
    pub fn insert(&mut self, atom: u64, value: Term) {
        let leaf = self.leaf_mut(atom);
        let bit = 1 << digit(atom, 0);
        leaf.values[digit(atom, 0)].assign(value);
        if leaf.present & bit == 0 {
            leaf.present |= bit;
            self.len += 1;
            self.greatest = self.greatest.max(atom);
        }
    }

    pub fn remove(&mut self, atom: u64) {
        if self.get(atom).is_none() {
            return;
        }
        self.root.retain(0, self.shift, &(atom..=atom), &|_| 0, &mut self.len);
        if atom == self.greatest {
            self.greatest = self.root.last(0, self.shift).unwrap_or(0);
        }
    }

    /// See `Map::reclaim`.
    pub fn reclaim(&mut self, first: u64, keep: &impl Fn(u64) -> u64) {
        self.root.retain(0, self.shift, &(first..=u64::MAX), keep, &mut self.len);
    }

    /// The entries in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &Term)> {
        let mut pending = vec![(&self.root, 0, self.shift)];
        let leaves = std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    (Node::Leaf(leaf), base, _) => return Some((base, leaf)),
                    (Node::Branch(children), base, shift) => {
                        let occupied =
                            children.iter().enumerate().filter(|(_, c)| !matches!(c, Node::Vacant));
                        pending.extend(
                            occupied.rev().map(|(i, c)| (c, base | (i as u64) << shift, shift - BITS)),
                        );
                    }
                    (Node::Vacant, ..) => {}
                }
            }
        });
        leaves.flat_map(|(base, leaf)| {
            (0..WIDTH).filter(|i| leaf.present >> i & 1 == 1).map(move |i| (base | i as u64, &leaf.values[i]))
        })
    }
}

impl Node {
    #[cold]
    fn populate(&mut self, shift: u32) {
        *self = match shift {
            0 => Node::Leaf(Rc::new(Leaf { present: 0, values: [const { Term::Empty }; WIDTH] })),
            _ => Node::Branch(Rc::new([const { Node::Vacant }; WIDTH])),
        };
    }

    fn last(&self, base: u64, shift: u32) -> Option<u64> {
        match self {
            Node::Vacant => None,
            Node::Leaf(leaf) => Some(base | u64::from(leaf.present.checked_ilog2()?)),
            Node::Branch(children) => children
                .iter()
                .enumerate()
                .rev()
                .find_map(|(i, c)| c.last(base | (i as u64) << shift, shift - BITS)),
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
        let emptied = match self {
            Node::Vacant => false,
            Node::Leaf(leaf) => {
                let leaf = Rc::make_mut(leaf);
                let unwanted = leaf.present & !keep(base >> BITS);
                for (index, value) in leaf.values.iter_mut().enumerate() {
                    let atom = base | index as u64;
                    if unwanted >> index & 1 == 1 && range.contains(&atom) {
                        value.assign(Term::Empty);
                        leaf.present &= !(1 << index);
                        *len -= 1;
                    }
                }
                leaf.present == 0
            }
            Node::Branch(children) => {
                let children = Rc::make_mut(children);
                for (index, child) in children.iter_mut().enumerate() {
                    let first = base | (index as u64) << shift;
                    if first <= *range.end() && first | ((1 << shift) - 1) >= *range.start() {
                        child.retain(first, shift - BITS, range, keep, len);
                    }
                }
                children.iter().all(|child| matches!(child, Node::Vacant))
            }
        };
        if emptied {
            *self = Node::Vacant;
        }
    }
}
