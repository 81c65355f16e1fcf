//! Which registers are still to be read, at each point of a draft.

use super::code::{Code, Draft, FIRST_CONSTANT, NONE, Op, Unit};
use super::symbol::{Frames, Reg, outwards};
use crate::term::Skeleton;
use std::collections::HashMap;
use std::rc::Rc;

/// A sorted set of registers.
pub type Live = Vec<Reg>;

fn add(live: &mut Live, reg: Reg) {
    if let Err(index) = live.binary_search(&reg) {
        live.insert(index, reg);
    }
}

pub struct Liveness {
    /// By block, at its start.
    pub at_start: Vec<Live>,
    /// By exit.
    exits: Vec<Live>,
}

impl Liveness {
    /// `order` has the reachable blocks, each after those that it leads to, loops apart.
    pub fn of(draft: &Draft, order: &[usize]) -> Liveness {
        let mut of_frames = HashMap::new();
        let exits = draft.unit.exits.iter().map(|exit| {
            let mut live = frame_registers(&exit.frames, &mut of_frames);
            exit.residual.iter().for_each(|symbol| symbol.registers(&mut |reg| add(&mut live, reg)));
            exit.signals.iter().for_each(|(_, recipe)| slots(recipe, &mut |reg| add(&mut live, reg)));
            live
        });
        let mut liveness =
            Liveness { at_start: vec![Live::new(); draft.blocks.len()], exits: exits.collect() };
        let has_loops = draft.blocks.iter().flatten().any(|op| op.code == Code::Loop);
        loop {
            let mut changed = false;
            for &block in order {
                let live = liveness.walk(&draft.unit, &draft.blocks[block], |_, _, _| {});
                changed |= live != liveness.at_start[block];
                liveness.at_start[block] = live;
            }
            if !changed || !has_loops {
                return liveness;
            }
        }
    }

    /// Goes through a block backwards, and gives what is live at its start. For each operation that is
    /// needed, `visit` gets its index, and what is live after it and before it.
    pub fn walk(&self, unit: &Unit, ops: &[Op], mut visit: impl FnMut(usize, &Live, &Live)) -> Live {
        let (mut live, mut after) = (Live::new(), Live::new());
        for (index, op) in ops.iter().enumerate().rev() {
            let defined = live.binary_search(&op.dst);
            if op.is_pure() && defined.is_err() {
                continue;
            }
            after.clone_from(&live);
            if let (Ok(position), false) = (defined, op.code == Code::Append) {
                live.remove(position);
            }
            let mut read = |reg: Reg| {
                if reg < FIRST_CONSTANT {
                    add(&mut live, reg);
                }
            };
            op.targets().flat_map(|target| &self.at_start[target]).for_each(|reg| read(*reg));
            [op.a, op.b].into_iter().filter(|operand| *operand != NONE).for_each(&mut read);
            match op.code {
                Code::Build => slots(&unit.recipes[op.data as usize], &mut read),
                Code::Exit => self.exits[op.data as usize].iter().for_each(|reg| read(*reg)),
                Code::Call => {
                    let site = &unit.sites[op.data as usize];
                    site.arguments.iter().for_each(|operand| read(*operand));
                    site.contexts.iter().for_each(|(_, recipe)| slots(recipe, &mut read));
                }
                _ => {}
            }
            visit(index, &after, &live);
        }
        live
    }
}

fn slots(recipe: &Skeleton, read: &mut impl FnMut(Reg)) {
    recipe.walk(&mut |part| {
        if let Skeleton::Slot(reg) | Skeleton::Part(reg, _) = part {
            read(*reg as Reg);
        }
    });
}

fn frame_registers(frames: &Frames, known: &mut HashMap<usize, Live>) -> Live {
    let address = |frame| Rc::as_ptr(frame) as usize;
    let unknown: Vec<_> = outwards(frames).take_while(|frame| !known.contains_key(&address(frame))).collect();
    for frame in unknown.into_iter().rev() {
        let mut live = frame.outer.as_ref().map_or(Live::new(), |outer| known[&address(outer)].clone());
        frame
            .before
            .iter()
            .chain(&frame.after)
            .for_each(|symbol| symbol.registers(&mut |reg| add(&mut live, reg)));
        known.insert(address(frame), live);
    }
    frames.as_ref().map_or(Live::new(), |frame| known[&address(frame)].clone())
}
