//! The control flow of a unit: the order in which to lower its operations, and the registers in use at each.

use cbs_specialise::ir::{Label, Op, Reg, Unit};

/// Where the operation at `position` may lead, with the next one last. A jump back is left out.
fn forward_successors(ops: &[Op], position: usize, visit: impl FnMut(usize)) {
    if !matches!(ops[position], Op::Loop { .. }) {
        ops[position].successors(position, visit);
    }
}

/// The wanted operations that `entries` lead to, each after all that lead to it other than by a loop.
pub fn order(ops: &[Op], entries: &[Label], is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
    let (mut order, mut visited) = (Vec::new(), vec![false; ops.len()]);
    let mut pending: Vec<_> = entries.iter().rev().map(|entry| (entry.index(), false)).collect();
    while let Some((position, is_finished)) = pending.pop() {
        if is_finished {
            order.push(position);
        } else if is_wanted(position) && !std::mem::replace(&mut visited[position], true) {
            pending.push((position, true));
            // The next operation is visited last, and so comes straight after this one.
            let first = pending.len();
            forward_successors(ops, position, |next| pending.push((next, false)));
            pending[first..].reverse();
        }
    }
    order.reverse();
    order
}

/// For each operation: whether a loop starts there, or several of the wanted ones lead to it.
pub fn joins(ops: &[Op], is_wanted: impl Fn(usize) -> bool) -> Vec<bool> {
    let (mut joins, mut sources) = (vec![false; ops.len()], vec![None; ops.len()]);
    for position in (0..ops.len()).filter(|position| is_wanted(*position)) {
        let is_loop = matches!(ops[position], Op::Loop { .. });
        ops[position].targets(|label| joins[label.index()] |= is_loop || label.index() == position + 1);
        ops[position].successors(position, |next| {
            joins[next] |= sources[next].replace(position).is_some_and(|other| other != position)
        });
    }
    joins
}

/// For each operation, a bit for each register that may be read from there on.
pub struct Liveness {
    words: usize,
    bits: Vec<u64>,
}

impl Liveness {
    pub fn of(unit: &Unit) -> Liveness {
        let (ops, words) = (unit.ops.as_slice(), unit.size.div_ceil(64));
        let mut bits = vec![0; ops.len() * words];
        for (position, op) in ops.iter().enumerate() {
            unit.reads(op, |reg| bits[position * words + reg.index() / 64] |= 1 << (reg.index() % 64));
        }
        let (order, mut changed) = (order(ops, &[Label::new(0)], |_| true), true);
        while std::mem::take(&mut changed) {
            for &position in order.iter().rev() {
                let mut add = |from: usize, set: Option<Reg>| {
                    for word in 0..words {
                        let set = set
                            .filter(|reg| reg.index() / 64 == word)
                            .map_or(0, |reg| 1 << (reg.index() % 64));
                        let more = bits[from * words + word] & !set & !bits[position * words + word];
                        bits[position * words + word] |= more;
                        changed |= more != 0;
                    }
                };
                ops[position].targets(|label| add(label.index(), None));
                if !ops[position].ends_block() {
                    add(position + 1, ops[position].result());
                }
            }
        }
        Liveness { words, bits }
    }

    pub fn is_live(&self, position: usize, reg: Reg) -> bool {
        self.bits[position * self.words + reg.index() / 64] >> (reg.index() % 64) & 1 == 1
    }

    pub fn at(&self, position: usize) -> Vec<Reg> {
        let bits = &self.bits[position * self.words..][..self.words];
        (0..self.words * 64).filter(|reg| bits[reg / 64] >> (reg % 64) & 1 == 1).map(Reg::new).collect()
    }
}
