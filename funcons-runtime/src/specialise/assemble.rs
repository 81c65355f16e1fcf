//! Makes a draft a unit: drops dead operations, lets values share registers, and lays the blocks out.

use super::code::{Code, Draft, FIRST_CONSTANT, NONE, Op, Unit};
use super::liveness::{Live, Liveness};
use super::symbol::Reg;
use crate::term::Skeleton;

pub fn assemble(mut draft: Draft) -> Unit {
    let order = successors_first(&draft.blocks);
    let liveness = Liveness::of(&draft, &order);
    let mut conflicts = Conflicts::new(draft.registers);
    let mut at_calls = Vec::new();
    for &block in &order {
        let ops = std::mem::take(&mut draft.blocks[block]);
        let mut needed = Vec::new();
        liveness.walk(&draft.unit, &ops, |index, after, before| {
            let op = ops[index];
            conflicts.note(&op, after);
            if op.code == Code::Call {
                at_calls.push((op.data as usize, before.clone()));
            }
            needed.push(op);
        });
        needed.reverse();
        draft.blocks[block] = needed;
    }
    let at_entry = &liveness.at_start[0];
    at_entry.iter().for_each(|reg| conflicts.note(&Op { dst: *reg, ..Op::new(Code::Residual) }, at_entry));

    let Draft { mut unit, mut blocks, .. } = draft;
    unit.placement = conflicts.placement();
    unit.inputs.retain(|(_, reg)| at_entry.contains(reg));
    place(&mut unit, &mut blocks, &at_calls);
    unit.inputs.sort_by_key(|(_, reg)| *reg);
    blocks.iter_mut().for_each(fuse);
    unit.ops = lay_out(&blocks);
    unit
}

/// The reachable blocks in post-order.
fn successors_first(blocks: &[Vec<Op>]) -> Vec<usize> {
    let (mut order, mut seen, mut pending) = (Vec::new(), vec![false; blocks.len()], vec![(0, false)]);
    while let Some((block, finished)) = pending.pop() {
        if finished {
            order.push(block);
        } else if !std::mem::replace(&mut seen[block], true) {
            pending.push((block, true));
            pending.extend(blocks[block].iter().flat_map(Op::targets).map(|target| (target, false)));
        }
    }
    order
}

/// Which registers hold values at the same time, and which are copied to each other.
struct Conflicts {
    between: Vec<Vec<Reg>>,
    copies: Vec<Vec<Reg>>,
    written: Vec<bool>,
}

impl Conflicts {
    fn new(registers: usize) -> Self {
        Conflicts {
            between: vec![Vec::new(); registers],
            copies: vec![Vec::new(); registers],
            written: vec![false; registers],
        }
    }

    fn note(&mut self, op: &Op, live_after: &Live) {
        if op.dst == NONE {
            return;
        }
        self.written[op.dst as usize] = true;
        let copied = (op.code == Code::Move && op.a < FIRST_CONSTANT).then_some(op.a);
        for &other in live_after.iter().filter(|other| **other != op.dst && Some(**other) != copied) {
            self.between[op.dst as usize].push(other);
            self.between[other as usize].push(op.dst);
        }
        if let Some(source) = copied {
            self.copies[op.dst as usize].push(source);
            self.copies[source as usize].push(op.dst);
        }
    }

    /// The lowest free place for each register, or one that saves a copy.
    fn placement(&self) -> Vec<Reg> {
        let mut places = vec![NONE; self.between.len()];
        for reg in (0..places.len()).filter(|reg| self.written[*reg]) {
            let mut taken: Vec<Reg> = self.between[reg].iter().map(|other| places[*other as usize]).collect();
            taken.sort_unstable();
            let copies = self.copies[reg]
                .iter()
                .flat_map(|other| std::iter::once(other).chain(&self.copies[*other as usize]));
            let preferred = copies.map(|other| places[*other as usize]).filter(|place| *place != NONE);
            places[reg] = preferred.chain(0..).find(|place| taken.binary_search(place).is_err()).unwrap_or(0);
        }
        places
    }
}

/// Renames the registers everywhere but in the symbols of exits.
fn place(unit: &mut Unit, blocks: &mut [Vec<Op>], at_calls: &[(usize, Live)]) {
    let placement = &unit.placement;
    let rename = |operand: &mut u32| *operand = placement.get(*operand as usize).copied().unwrap_or(*operand);
    let rename_slots = |recipe: &mut Skeleton| *recipe = placed(recipe, placement);
    for ops in blocks {
        ops.iter_mut().flat_map(|op| [&mut op.dst, &mut op.a, &mut op.b]).for_each(rename);
        ops.retain(|op| op.code != Code::Move || op.dst != op.a);
    }
    unit.recipes.iter_mut().for_each(rename_slots);
    unit.inputs.iter_mut().for_each(|(_, reg)| rename(reg));
    for site in &mut unit.sites {
        site.arguments.iter_mut().for_each(rename);
        site.contexts.iter_mut().for_each(|(_, recipe)| rename_slots(recipe));
    }
    unit.exits.iter_mut().flat_map(|exit| &mut exit.signals).for_each(|(_, recipe)| rename_slots(recipe));
    let extent = |places: &mut dyn Iterator<Item = Reg>| {
        places.filter(|place| *place != NONE).max().map_or(0, |last| last as usize + 1)
    };
    for (site, live) in at_calls {
        unit.sites[*site].kept = extent(&mut live.iter().map(|reg| placement[*reg as usize]));
    }
    unit.size = extent(&mut placement.iter().copied());
}

/// Makes one operation of pairs that are common.
fn fuse(ops: &mut Vec<Op>) {
    ops.dedup_by(|second, first| {
        let same_place = (first.data, first.a) == (second.data, second.a);
        *first = match (first.code, second.code) {
            (Code::HasConstructor, Code::Item) if second.fields && first.a == second.a => {
                Op { code: Code::Open, dst: second.dst, b: second.data, ..*first }
            }
            (Code::Contains, Code::Insert) if same_place => Op { code: Code::Update, b: second.b, ..*first },
            (Code::IsCollection, Code::Insert) if first.data == second.data => {
                Op { stuck: first.stuck, ..*second }
            }
            _ => return false,
        };
        true
    });
}

/// A recipe with its registers renamed.
pub fn placed(recipe: &Skeleton, placement: &[Reg]) -> Skeleton {
    recipe.substituted(&|reg| Skeleton::Slot(placement[reg] as usize))
}

/// Puts blocks in a row, each after one that jumps to it if possible, and makes targets positions.
fn lay_out(blocks: &[Vec<Op>]) -> Vec<Op> {
    let beyond_jumps = |mut block: usize| {
        while let [Op { code: Code::Jump, fail, .. }] = blocks[block][..] {
            block = fail as usize;
        }
        block
    };
    let (mut ops, mut positions, mut pending) = (Vec::new(), vec![NONE; blocks.len()], vec![0]);
    while let Some(block) = pending.pop().map(beyond_jumps) {
        if positions[block] != NONE {
            continue;
        }
        positions[block] = ops.len() as u32;
        ops.extend_from_slice(&blocks[block]);
        pending.extend(blocks[block].iter().flat_map(Op::targets));
        if let Some(&Op { code: Code::Jump, fail, .. }) = ops.last() {
            let next = beyond_jumps(fail as usize);
            if let [last @ Op { code: Code::Return, .. }] = blocks[next][..] {
                ops.pop();
                ops.push(last);
            } else if positions[next] == NONE {
                ops.pop();
            }
        }
    }
    for target in
        ops.iter_mut().flat_map(|op| [&mut op.fail, &mut op.stuck]).filter(|target| **target != NONE)
    {
        *target = positions[beyond_jumps(*target as usize)];
    }
    ops
}
